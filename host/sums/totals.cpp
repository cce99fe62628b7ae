#include "host/sums/totals.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace frostgrid::sums {
namespace {

constexpr std::size_t bytes_of_a_small_table = std::size_t{1} << 20;

/// The same planes of every table.
using Parts = std::vector<const Planes*>;

long double unit_at(std::uint32_t place) {
    return same_bits<double>(std::uint64_t{1023 + lowest_exponent + 32 * place} << 52);
}

template <int Length> long double sum_in(const Parts& parts, DigitPlanes Planes::*which, std::size_t cell) {
    std::uint32_t place = 0;
    for (const Planes* part : parts) {
        place = std::max(place, (part->*which).places[cell]);
    }
    std::array<__int128_t, Length> digits{};
    for (const Planes* part : parts) {
        Digits<Length> some = (part->*which).template load<Length>(cell);
        some.raise(place);
        for (int k = 0; k < Length; ++k) {
            digits[k] += static_cast<std::int64_t>(some.digit[k]);
        }
    }
    long double sum = 0;
    for (int k = Length; k-- > 0;) {
        const auto narrow = static_cast<std::int64_t>(digits[k]); // Far quicker to convert.
        sum = sum * 0x1p-32L +
              (narrow == digits[k] ? static_cast<long double>(narrow) : static_cast<long double>(digits[k]));
    }
    return place < overflow_place ? sum * unit_at(place) : NAN;
}

double count_in(const Parts& parts, std::uint32_t* Planes::*which, std::size_t at) {
    double count = 0;
    for (const Planes* part : parts) {
        count += (part->*which)[at];
    }
    return count;
}

double extreme_in(const Parts& parts, std::uint64_t* Planes::*which, std::uint64_t flip, std::size_t cell) {
    std::uint64_t key = 0;
    for (const Planes* part : parts) {
        key = std::max(key, (part->*which)[cell]);
    }
    return key == 0 ? NAN : value_of_key(key ^ flip);
}

double moment_in(const Parts& parts, const Recipe& recipe, Statistic statistic, std::size_t cell) {
    const long double weight =
        recipe.weighted ? sum_in<3>(parts, &Planes::weight, cell) : count_in(parts, &Planes::count, cell);
    if (!(weight > 0)) {
        return NAN;
    }
    const long double mean = (!recipe.keeps_sum()        ? count_in(parts, &Planes::set, cell)
                              : recipe.sum_length() == 2 ? sum_in<2>(parts, &Planes::sum, cell)
                                                         : sum_in<3>(parts, &Planes::sum, cell)) /
                             weight;
    if (statistic == Statistic::mean) {
        return static_cast<double>(mean);
    }
    const long double square = recipe.is_flag ? mean : sum_in<3>(parts, &Planes::squares, cell) / weight;
    const long double variance = square - mean * mean;
    // What rounding leaves of none. It is less than the values can resolve in single, and 1e-9 of them in double.
    const long double noise = square * (recipe.is_double || !recipe.weighted ? 0x1p-60L : 0x1p-50L);
    return variance <= noise ? 0 : static_cast<double>(std::sqrt(variance));
}

} // namespace

Totals::Totals(std::vector<Recipe> recipes, std::size_t cells, std::uint64_t deepest)
    : recipes_(std::move(recipes)), cells_(cells), deepest_(deepest) {}

Table& Totals::enter(std::uint64_t depth) {
    const std::lock_guard lock(mutex_);
    const bool shared = bytes_for(recipes_, cells_) > bytes_of_a_small_table;
    const auto found = std::ranges::find_if(tables_, [&](const auto& table) {
        return table->depth + depth <= deepest_ && (shared || std::ranges::count(in_use_, table.get()) == 0);
    });
    Table& table = found != tables_.end() ? **found : *tables_.emplace_back(std::make_unique<Table>(recipes_, cells_));
    table.depth += depth;
    in_use_.push_back(&table);
    return table;
}

void Totals::leave(const Table& table) {
    const std::lock_guard lock(mutex_);
    in_use_.erase(std::ranges::find(in_use_, &table));
}

template <class Real>
void Totals::add(std::span<const Real* const> outputs, const double* weights, std::span<const Fold> folds) {
    std::uint64_t depth = 0;
    for (const Fold& fold : folds) {
        depth += fold.depth();
    }
    Table& table = enter(depth);
    for (std::size_t output = 0; output < outputs.size(); ++output) {
        for (const Fold& fold : folds) {
            table.add(output, outputs[output], weights, fold);
        }
    }
    leave(table);
}

template void Totals::add(std::span<const float* const>, const double*, std::span<const Fold>);
template void Totals::add(std::span<const double* const>, const double*, std::span<const Fold>);

void Totals::absorb(std::unique_ptr<Table> table) {
    const auto found =
        std::ranges::find_if(tables_, [&](const auto& own) { return own->depth + table->depth <= deepest_; });
    if (found == tables_.end()) {
        return tables_.push_back(std::move(table));
    }
    (*found)->merge(*table);
    (*found)->depth += table->depth;
}

std::unique_ptr<Table> Totals::release(std::uint64_t depth) {
    const auto found = std::ranges::find_if(tables(), [&](const auto& own) { return own->depth + depth <= deepest_; });
    if (found == tables_.end()) {
        return nullptr;
    }
    std::unique_ptr<Table> table = std::move(tables_[static_cast<std::size_t>(found - tables_.cbegin())]);
    tables_.erase(found);
    return table;
}

void Totals::absorb_cells_of(const Totals& other) {
    for (const auto& table : other.tables_) {
        for (std::size_t cell = 0; cell < other.cells_; ++cell) {
            Table& own = enter(table->depth);
            own.merge(*table, cell);
            leave(own);
        }
    }
}

const std::vector<std::unique_ptr<Table>>& Totals::tables() {
    for (std::unique_ptr<Table>& table : std::exchange(tables_, {})) {
        absorb(std::move(table));
    }
    return tables_;
}

void Totals::finish(std::size_t output, Statistic statistic, std::size_t first, std::span<double> to) const {
    Parts parts;
    for (const auto& table : tables_) {
        parts.push_back(&table->planes(output));
    }
    const Recipe recipe = recipes_[output];
    const auto fill = [&](std::size_t from, const auto& value_at) {
        for (std::size_t i = 0; i < to.size(); ++i) {
            to[i] = value_at(from + i);
        }
    };
    switch (statistic) {
    case Statistic::min: return fill(first, [&](auto cell) { return extreme_in(parts, &Planes::lowest, ~0ULL, cell); });
    case Statistic::max: return fill(first, [&](auto cell) { return extreme_in(parts, &Planes::highest, 0, cell); });
    case Statistic::count: return fill(first, [&](auto cell) { return count_in(parts, &Planes::count, cell); });
    case Statistic::set: return fill(first, [&](auto cell) { return count_in(parts, &Planes::set, cell); });
    case Statistic::histogram:
        return fill(first * recipe.bins.with_open_ends(),
                    [&](auto bin) { return count_in(parts, &Planes::bins, bin); });
    default: return fill(first, [&](auto cell) { return moment_in(parts, recipe, statistic, cell); });
    }
}

} // namespace frostgrid::sums
