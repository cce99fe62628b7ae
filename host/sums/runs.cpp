#include "host/sums/runs.hpp"

#include "io/vectorize.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <span>

#ifdef __clang__
#define FROSTGRID_INDEPENDENT
#else
#define FROSTGRID_INDEPENDENT _Pragma("GCC ivdep")
#endif

namespace frostgrid::sums {
namespace {

template <class Value> using Row = std::array<Value, longest_run>;

/// A missing value is 0 here, which adds nothing to a sum.
struct Loaded {
    alignas(64) Row<double> values;
    alignas(64) Row<double> weights;
    alignas(64) Row<double> terms;
    alignas(64) Row<std::uint32_t> known;
    alignas(64) Row<std::int32_t> bins;
    std::size_t count;
};

template <class Real> FROSTGRID_INLINE bool is_known(Real value) {
    return std::abs(value) <= std::numeric_limits<Real>::max();
}
template <class Real> FROSTGRID_INLINE bool is_set(Real value) { return is_known(value) && value != 0; }

template <class Real> FROSTGRID_VECTORIZED void load_values(const Real* __restrict values, Loaded& __restrict to) {
    for (std::size_t i = 0, count = to.count; i < count; ++i) {
        const bool known = is_known(values[i]);
        to.values[i] = known ? values[i] : 0;
        to.known[i] = known ? 1 : 0;
    }
}

FROSTGRID_VECTORIZED void load_weights(const double* __restrict weights, std::size_t step, Loaded& __restrict to) {
    const std::size_t count = to.count;
    const double first = weights[0];
    for (std::size_t i = 0; step == 0 && i < count; ++i) {
        to.weights[i] = to.known[i] != 0 ? first : 0;
    }
    for (std::size_t i = 0; step > 0 && i < count; ++i) {
        const double weight = weights[i * step];
        to.weights[i] = to.known[i] != 0 ? weight : 0;
    }
}

template <double (*Term)(double, double), bool Weighted> FROSTGRID_VECTORIZED const double* make_terms(Loaded& run) {
    for (std::size_t i = 0, count = run.count; i < count; ++i) {
        run.terms[i] = Term(run.values[i], Weighted ? run.weights[i] : 1);
    }
    return run.terms.data();
}

FROSTGRID_VECTORIZED void find_bins(Bins bins, Loaded& run) {
    for (std::size_t i = 0, count = run.count; i < count; ++i) {
        run.bins[i] = bins.index_of(run.values[i]);
    }
}

// The two ways to add a run. Each has a function for each kind of plane.

struct ToEachCell {
    template <int Length>
    FROSTGRID_VECTORIZED static void terms(DigitPlanes to, std::size_t cell, const double* terms, std::size_t count) {
        FROSTGRID_INDEPENDENT
        for (std::size_t i = 0; i < count; ++i) {
            Digits<Length> sum = to.load<Length>(cell + i);
            sum.add(terms[i]);
            to.store(cell + i, sum);
        }
    }
    template <class Real, bool (*Counts)(Real)>
    FROSTGRID_VECTORIZED static std::uint32_t count(std::uint32_t* __restrict to, std::span<const Real> values) {
        for (std::size_t i = 0; i < values.size(); ++i) {
            to[i] += Counts(values[i]) ? 1 : 0;
        }
        return 0;
    }
    FROSTGRID_VECTORIZED static void extreme(std::uint64_t* __restrict to, std::uint64_t flip,
                                             const Loaded& __restrict run) {
        for (std::size_t i = 0, count = run.count; i < count; ++i) {
            to[i] = std::max(to[i], (key_of(run.values[i]) ^ flip) & (0 - std::uint64_t{run.known[i]}));
        }
    }
    static void bins(std::uint32_t* to, std::size_t bins, const Loaded& run) {
        for (std::size_t i = 0; i < run.count; ++i) {
            to[i * bins + static_cast<std::size_t>(run.bins[i])] += run.known[i];
        }
    }
};

struct ToOneCell {
    template <int Length>
    FROSTGRID_VECTORIZED static void terms(DigitPlanes to, std::size_t cell, const double* terms, std::size_t count) {
        std::uint64_t bits = 0;
        for (std::size_t i = 0; i < count; ++i) {
            bits = std::max(bits, same_bits<std::uint64_t>(terms[i]) << 1);
        }
        Digits<Length> sum = {place_of(same_bits<double>(bits >> 1)), {}};
        for (std::size_t i = 0; i < count; ++i) {
            const Digits<Length> cut = Digits<Length>::of(terms[i], sum.place);
            for (int k = 0; k < Length; ++k) {
                sum.digit[k] += cut.digit[k];
            }
        }
        sum.add(to.load<Length>(cell));
        to.store(cell, sum);
    }
    template <class Real, bool (*Counts)(Real)>
    FROSTGRID_VECTORIZED static std::uint32_t count(std::uint32_t* to, std::span<const Real> values) {
        std::uint32_t found = 0;
        for (const Real value : values) {
            found += Counts(value) ? 1 : 0;
        }
        *to += found;
        return found;
    }
    FROSTGRID_VECTORIZED static void extreme(std::uint64_t* to, std::uint64_t flip, const Loaded& run) {
        std::uint64_t best = *to;
        for (std::size_t i = 0; i < run.count; ++i) {
            best = std::max(best, (key_of(run.values[i]) ^ flip) & (0 - std::uint64_t{run.known[i]}));
        }
        *to = best;
    }
    static void bins(std::uint32_t* to, std::size_t /*bins*/, const Loaded& run) {
        // Neighbors mostly share a bin, and would wait for each other on its counter.
        const std::size_t quarter = run.count / 4;
        for (std::size_t i = 0; i < quarter; ++i) {
            for (std::size_t at = i; at < 4 * quarter; at += quarter) {
                to[run.bins[at]] += run.known[at];
            }
        }
        for (std::size_t at = 4 * quarter; at < run.count; ++at) {
            to[run.bins[at]] += run.known[at];
        }
    }
};

void add_repeatedly(const DigitPlanes& to, std::size_t cell, double term, std::uint32_t count) {
    Digits<3> sum = Digits<3>::of(term, place_of(term)).times(count);
    sum.add(to.load<3>(cell));
    to.store(cell, sum);
}

template <class Way, bool Weighted> void add_squares(const Planes& planes, std::size_t cell, Loaded& run) {
    Way::template terms<3>(planes.squares, cell, make_terms<square_term, Weighted>(run), run.count);
    if (planes.recipe.is_double) {
        Way::template terms<3>(planes.squares, cell, make_terms<square_term_error, Weighted>(run), run.count);
    }
}

template <class Way, class Real> void add_run(const Run<Real>& from, const Planes& planes, std::size_t cell) {
    const Recipe& recipe = planes.recipe;
    Row<Real> gathered;
    for (std::size_t i = 0; from.value_step != 1 && i < from.count; ++i) {
        gathered[i] = from.values[i * from.value_step];
    }
    const std::span<const Real> values(from.value_step == 1 ? from.values : gathered.data(), from.count);
    const std::uint32_t known = Way::template count<Real, is_known>(planes.count + cell, values);
    const std::uint32_t set = recipe.is_flag ? Way::template count<Real, is_set>(planes.set + cell, values) : 0;
    // As along a latitude. The counts then give the sum of weights, and that of a flag.
    const bool one_weight = recipe.keeps_weight() && std::is_same_v<Way, ToOneCell> && from.weight_step == 0;
    if (one_weight) {
        add_repeatedly(planes.weight, cell, from.weights[0], known);
        recipe.is_flag ? add_repeatedly(planes.sum, cell, from.weights[0], set) : void();
    }
    const bool has_terms = recipe.keeps_sum() && !(one_weight && recipe.is_flag);
    if (!has_terms && !recipe.lowest && !recipe.highest && recipe.bins.count == 0) {
        return;
    }
    Loaded run;
    run.count = from.count;
    load_values(values.data(), run);
    if (has_terms && recipe.keeps_weight()) {
        load_weights(from.weights, from.weight_step, run);
        one_weight ? void() : Way::template terms<3>(planes.weight, cell, run.weights.data(), run.count);
        Way::template terms<3>(planes.sum, cell, make_terms<sum_term, true>(run), run.count);
        if (recipe.is_double && !recipe.is_flag) {
            Way::template terms<3>(planes.sum, cell, make_terms<sum_term_error, true>(run), run.count);
        }
    } else if (has_terms) {
        recipe.sum_length() == 2 ? Way::template terms<2>(planes.sum, cell, run.values.data(), run.count)
                                 : Way::template terms<3>(planes.sum, cell, run.values.data(), run.count);
    }
    if (recipe.keeps_squares()) {
        recipe.weighted ? add_squares<Way, true>(planes, cell, run) : add_squares<Way, false>(planes, cell, run);
    }
    if (recipe.lowest) {
        Way::extreme(planes.lowest + cell, ~std::uint64_t{0}, run);
    }
    if (recipe.highest) {
        Way::extreme(planes.highest + cell, 0, run);
    }
    if (const std::size_t bins = recipe.bins.with_open_ends(); bins > 0) {
        find_bins(recipe.bins, run);
        Way::bins(planes.bins + cell * bins, bins, run);
    }
}

} // namespace

template <class Real> void add_to_each_cell(const Run<Real>& run, const Planes& planes, std::size_t cell) {
    add_run<ToEachCell>(run, planes, cell);
}
template <class Real> void add_to_one_cell(const Run<Real>& run, const Planes& planes, std::size_t cell) {
    add_run<ToOneCell>(run, planes, cell);
}

template void add_to_each_cell(const Run<float>&, const Planes&, std::size_t);
template void add_to_each_cell(const Run<double>&, const Planes&, std::size_t);
template void add_to_one_cell(const Run<float>&, const Planes&, std::size_t);
template void add_to_one_cell(const Run<double>&, const Planes&, std::size_t);

} // namespace frostgrid::sums
