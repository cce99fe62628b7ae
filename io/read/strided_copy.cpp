#include "io/read/strided_copy.hpp"

#include <algorithm>

namespace frostgrid::io {
namespace {

/// Drops loops of one turn, and joins those that together run straight on.
std::vector<CopyLoop> simplified(const std::vector<CopyLoop>& loops) {
    std::vector<CopyLoop> result;
    for (const CopyLoop& loop : loops) {
        const auto count = static_cast<std::ptrdiff_t>(loop.count);
        if (loop.count > 1 && !result.empty() && result.back().from == loop.from * count &&
            result.back().to == loop.to * count) {
            result.back() = {result.back().count * loop.count, loop.from, loop.to};
        } else if (loop.count > 1) {
            result.push_back(loop);
        }
    }
    return result.empty() ? std::vector<CopyLoop>{{1, 1, 1}} : result;
}

/// Calls `row(from, to)` for each turn of all loops but the last.
template <class Row>
void for_each_row(const std::vector<CopyLoop>& loops, const Row& row, std::size_t depth = 0, std::ptrdiff_t from = 0,
                  std::ptrdiff_t to = 0) {
    if (depth + 1 == loops.size()) {
        return row(from, to);
    }
    for (std::size_t i = 0; i < loops[depth].count; ++i, from += loops[depth].from, to += loops[depth].to) {
        if (depth + 2 == loops.size()) {
            row(from, to);
        } else {
            for_each_row(loops, row, depth + 1, from, to);
        }
    }
}

template <class Value>
void copy_row(const Value* from, std::ptrdiff_t from_stride, Value* to, std::ptrdiff_t to_stride, std::size_t count) {
    if (from_stride == 1 && to_stride == 1) {
        std::copy_n(from, count, to);
        return;
    }
    for (std::ptrdiff_t i = 0; i < static_cast<std::ptrdiff_t>(count); ++i) {
        to[i * to_stride] = from[i * from_stride];
    }
}

} // namespace

template <class Real>
std::size_t decode_strided(const Encoding& encoding, const std::byte* from, Real* to,
                           const std::vector<CopyLoop>& all_loops) {
    constexpr std::size_t long_row = 256;
    const std::vector<CopyLoop> loops = simplified(all_loops);
    const CopyLoop inner = loops.back();
    std::size_t removed = 0;
    if (inner.from == 1 && inner.to == 1 && (inner.count >= long_row || loops.size() == 1)) {
        const auto size = static_cast<std::ptrdiff_t>(size_of(encoding.type));
        for_each_row(loops, [&](std::ptrdiff_t source, std::ptrdiff_t target) {
            removed += encoding.decode(from + source * size, inner.count, to + target);
        });
        return removed;
    }
    // Short or scattered rows are gathered first, so that the decoder still works on whole vectors.
    thread_local Buffer gathered;
    thread_local Buffer decoded;
    std::size_t cells = 1;
    for (const CopyLoop& loop : loops) {
        cells *= loop.count;
    }
    gathered.resize(cells * size_of(encoding.type));
    decoded.resize(cells * sizeof(Real));
    with_type(encoding.type, [&]<class Stored>(Stored) {
        Stored* next = gathered.data<Stored>();
        for_each_row(loops, [&](std::ptrdiff_t source, std::ptrdiff_t) {
            copy_row(reinterpret_cast<const Stored*>(from) + source, inner.from, next, 1, inner.count);
            next += inner.count;
        });
    });
    removed = encoding.decode(gathered.data(), cells, decoded.data<Real>());
    const Real* next = decoded.data<Real>();
    for_each_row(loops, [&](std::ptrdiff_t, std::ptrdiff_t target) {
        copy_row(next, 1, to + target, inner.to, inner.count);
        next += inner.count;
    });
    return removed;
}

template <class Real> void fill_missing(Real* to, const std::vector<CopyLoop>& all_loops) {
    const std::vector<CopyLoop> loops = simplified(all_loops);
    const Real missing = NAN;
    for_each_row(loops, [&](std::ptrdiff_t, std::ptrdiff_t target) {
        copy_row(&missing, 0, to + target, loops.back().to, loops.back().count);
    });
}

template void fill_missing(float*, const std::vector<CopyLoop>&);
template void fill_missing(double*, const std::vector<CopyLoop>&);
template std::size_t decode_strided(const Encoding&, const std::byte*, float*, const std::vector<CopyLoop>&);
template std::size_t decode_strided(const Encoding&, const std::byte*, double*, const std::vector<CopyLoop>&);

} // namespace frostgrid::io
