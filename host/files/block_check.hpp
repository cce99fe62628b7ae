// Feeds the check of the air with a few cells of each block, so that it costs no reading of its own.
#pragma once

#include "host/evaluator/air_check.hpp"
#include "host/files/pipeline.hpp"

namespace frostgrid {

/// Where the outputs need no pressure, that of the levels still tells which bounds apply: `constant`, `levels` or
/// `none`.
io::PressureRule pressure_for_check(const io::Selection& selection);

class BlockCheck {
  public:
    explicit BlockCheck(const Job& job);

    /// The same cells whichever thread takes the block. `blocks` is how many will be added in all.
    template <class Real> void add(const Block<Real>& block, std::size_t blocks);
    void merge(const BlockCheck& other) { air_.merge(other.air_); }
    /// They name the fields.
    [[nodiscard]] std::vector<std::string> warnings() const;

  private:
    const Job& job_;
    AirCheck air_;
    io::PressureRule levels_;
};

} // namespace frostgrid
