#include "host/sums/table.hpp"

#include "host/sums/runs.hpp"

#include <sys/mman.h>

#include <algorithm>
#include <new>

namespace frostgrid::sums {
namespace {

/// The loop that a run follows. It is the innermost unless that is short, as the levels of a column are.
Loop take_inner(std::vector<Loop>& loops) {
    constexpr std::size_t short_loop = 64;
    auto best = loops.end();
    for (auto loop = loops.end(); loop != loops.begin() && (best == loops.end() || best->count < short_loop);) {
        --loop;
        best = loop->step.cell <= 1 && (best == loops.end() || loop->count > best->count) ? loop : best;
    }
    const Loop inner = best != loops.end() ? *best : Loop();
    loops.erase(best, best != loops.end() ? best + 1 : best);
    return inner;
}

Offsets moved(const Offsets& from, const Offsets& step, std::size_t steps) {
    return {from.value + steps * step.value, from.weight + steps * step.weight, from.cell + steps * step.cell};
}

template <class Visit> void for_each_row(const Offsets& first, std::span<const Loop> loops, const Visit& visit) {
    if (loops.empty()) {
        return visit(first);
    }
    for (std::size_t i = 0; i < loops[0].count; ++i) {
        for_each_row(moved(first, loops[0].step, i), loops.subspan(1), visit);
    }
}

template <int Length>
void merge_digits(const DigitPlanes& to, const DigitPlanes& from, std::size_t first, std::size_t cells) {
    for (std::size_t cell = 0; to.places != nullptr && cell < cells; ++cell) {
        Digits<Length> sum = to.load<Length>(cell);
        sum.add(from.load<Length>(first + cell));
        to.store(cell, sum);
    }
}

template <class Value, class Join>
void merge_plane(Value* to, const Value* from, std::size_t first, std::size_t count, const Join& join) {
    if (to != nullptr) {
        std::transform(to, to + count, from + first, to, join);
    }
}

} // namespace

std::size_t bytes_for(std::span<const Recipe> recipes, std::size_t cells) {
    std::size_t bytes = 0;
    for (const Recipe& recipe : recipes) {
        lay_out(recipe, cells, nullptr, bytes);
    }
    return bytes;
}

void Table::Unmap::operator()(std::byte* memory) const { munmap(memory, bytes); }

// Mapped memory comes zeroed, and goes back to the system at once.
Table::Table(std::span<const Recipe> recipes, std::size_t cells) : cells_(cells), memory_(nullptr, {0}) {
    const std::size_t size = bytes_for(recipes, cells);
    void* memory = mmap(nullptr, size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (memory == MAP_FAILED) {
        throw std::bad_alloc();
    }
    memory_ = {static_cast<std::byte*>(memory), {size}};
    madvise(memory, size, MADV_HUGEPAGE); // Fewer page faults; only a hint.
    std::size_t used = 0;
    for (const Recipe& recipe : recipes) {
        planes_.push_back(lay_out(recipe, cells, memory_.get(), used));
    }
}

template <class Real> void Table::add(std::size_t output, const Real* values, const double* weights, const Fold& fold) {
    const Planes& planes = planes_[output];
    std::vector<Loop> outer = fold.loops;
    const Loop inner = take_inner(outer);
    for_each_row(fold.first, outer, [&](const Offsets& row) {
        for (std::size_t done = 0; done < inner.count;) {
            const Offsets at = moved(row, inner.step, done);
            const std::size_t room = longest_run - (inner.step.cell == 0 ? 0 : at.cell % longest_run);
            const Run<Real> run = {values + at.value, inner.step.value,
                                   planes.recipe.weighted ? weights + at.weight : nullptr, inner.step.weight,
                                   std::min(room, inner.count - done)};
            const std::lock_guard lock(locks_[at.cell / longest_run % locks_.size()]);
            inner.step.cell == 0 ? add_to_one_cell(run, planes, at.cell) : add_to_each_cell(run, planes, at.cell);
            done += run.count;
        }
    });
}

template void Table::add(std::size_t, const float*, const double*, const Fold&);
template void Table::add(std::size_t, const double*, const double*, const Fold&);

void Table::merge(const Table& other, std::size_t first) {
    const auto greater = [](std::uint64_t a, std::uint64_t b) { return std::max(a, b); };
    for (std::size_t output = 0; output < planes_.size(); ++output) {
        const Planes& to = planes_[output];
        const Planes& from = other.planes_[output];
        merge_plane(to.count, from.count, first, cells_, std::plus());
        merge_plane(to.set, from.set, first, cells_, std::plus());
        (to.recipe.sum_length() == 2 ? merge_digits<2> : merge_digits<3>)(to.sum, from.sum, first, cells_);
        merge_digits<3>(to.weight, from.weight, first, cells_);
        merge_digits<3>(to.squares, from.squares, first, cells_);
        merge_plane(to.lowest, from.lowest, first, cells_, greater);
        merge_plane(to.highest, from.highest, first, cells_, greater);
        const std::size_t bins = to.recipe.bins.with_open_ends();
        merge_plane(to.bins, from.bins, first * bins, cells_ * bins, std::plus());
    }
}

} // namespace frostgrid::sums
