// The block pipeline: blocks are read and worked on by all threads, and finished one at a time, in order.
#pragma once

#include "host/files/job.hpp"

namespace frostgrid {

template <class Real> struct Block {
    io::Box box;
    std::size_t cells = 0;
    Inputs<Real> inputs;
    std::span<const Real> area;             ///< Cell areas or latitudes, if the job has them.
    std::span<const Real> surface_pressure; ///< Likewise; it has one level.
};

/// `slot` is below `slot_count(job)`, and belongs to one block from the start of `work` to the end of `finish`.
template <class Real> struct Stages {
    std::function<void(const Block<Real>&, std::size_t slot)> work;
    std::function<void(const io::Box&, std::size_t slot)> finish;
};

/// Enough that the others can work on while one thread inflates a large chunk.
inline std::size_t slot_count(const Job& job) { return 4 * static_cast<std::size_t>(job.resources.threads); }

/// Returns the selection's remarks, and those on what the reader met.
template <class Real> io::Remarks stream_blocks(const Job& job, const Stages<Real>& stages);

/// Reads just these blocks, on the caller's thread.
template <class Real>
void visit_blocks(const Job& job, const std::vector<std::size_t>& numbers,
                  const std::function<void(const Block<Real>&)>& visit);

/// The warnings that `stream_blocks` would be likely to give, from a few blocks.
std::vector<std::string> check_some_blocks(const Job& job);

/// Evaluates a block into `values`, one buffer for each output. A `RangeError` gains the name of the file.
template <class Real>
Counts evaluate_block(const Job& job, const Plan& plan, const Block<Real>& block, std::vector<io::Buffer>& values);

template <class Real> std::vector<std::span<Real>> spans_of(const std::vector<io::Buffer>& values) {
    std::vector<std::span<Real>> spans;
    spans.reserve(values.size());
    for (const io::Buffer& buffer : values) {
        spans.emplace_back(buffer.data<Real>(), buffer.size() / sizeof(Real));
    }
    return spans;
}

/// Adds why the CPU took the place of a GPU, if it did.
void note_fallback(const Plan& plan, std::vector<std::string>& notes);

} // namespace frostgrid
