// Turns a request into the plain data that the kernels run on.
#pragma once

#include "kernels/cell/plan.hpp"
#include "kernels/reference/model.hpp"

#include <cmath>
#include <functional>
#include <optional>

namespace frostgrid::setup {

/// The plan for the model's request, with the fits that its stages use.
template <class Real> physics::CellPlan<Real> make_cell_plan(const reference::Model& model);

/// A printed formulation, rearranged into one of the kernels' forms.
template <class Real> physics::Equation<Real> make_equation(const printed::Form& form);

/// These have no fits yet.
template <class Real> physics::AirCurve<Real> make_curve(const reference::Curve& source);
template <class Real> physics::BlendRule<Real> make_blend_rule(const printed::Convention& convention);
template <class Real> void plan_input(physics::InputCurves<Real>& input, const reference::Model& model);

template <class Real> void split_constant(double value, Real& rounded, Real& residual) {
    rounded = static_cast<Real>(value);
    residual = static_cast<Real>(value - rounded);
}

/// Adds the fits that the plan's stages use. Each is made from `exact`, the same plan in double with no fits, and is
/// then checked as the kernels evaluate it. One that misses is left out, and its cells are done without it.
template <class Real>
void add_fits(physics::CellPlan<Real>& plan, const physics::CellPlan<double>& exact, const reference::Model& model);

/// The inverses of the fits' variables x and w.
inline double temperature_of(double x) { return physics::fit_origin / (1 + x); }
inline double pressure_of(double w) { return std::exp2(physics::log2_pole * w / (1 + w)); }

/// The shortest polynomial, whole or in pieces, within `tolerance` of `f` from `low` to `high`. Its domain is not set.
template <class Real>
std::optional<physics::Fit<Real>> make_fit(const std::function<double(double)>& f, double low, double high,
                                           double tolerance);

/// The multiple of `g` that leaves `f` with no Chebyshev term of this degree.
double best_multiple(const std::function<double(double)>& f, const std::function<double(double)>& g, double low,
                     double high, std::size_t degree);

/// Σ c_k x^k as a polynomial in (x - origin)/unit.
template <class Real, class Coefficient, std::size_t N>
void recenter(const std::array<Coefficient, N>& c, long double origin, long double unit, Real (&result)[N]) {
    std::array<long double, N> shifted{};
    std::copy(c.begin(), c.end(), shifted.begin());
    long double scale = 1;
    for (std::size_t k = 0; k < N; ++k, scale *= unit) {
        for (std::size_t j = N - 1; j > k; --j) {
            shifted[j - 1] += origin * shifted[j];
        }
        result[k] = static_cast<Real>(shifted[k] * scale);
    }
}

template <class Real> physics::Range<Real> range_of(double low, double high) {
    return {static_cast<Real>(low), static_cast<Real>(high)};
}

/// The same, rounded inwards: for limits beyond which there is no value.
template <class Real> physics::Range<Real> range_within(double low, double high) {
    const auto [first, last] = range_of<Real>(low, high);
    return {first < low ? std::nextafter(first, last) : first, last > high ? std::nextafter(last, first) : last};
}

} // namespace frostgrid::setup
