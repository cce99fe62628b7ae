// libm would take ten times as long as the rest of a cell; the kernels' exp2 and log2 vectorize.
#include "host/files/state_variables.hpp"

#include "io/vectorize.hpp"

#include <frostgrid/physics/elementary.hpp>
#include <frostgrid/physics/scalar_ops.hpp>

namespace frostgrid {
namespace {

using namespace physics;
using V = Pack<ScalarOps<double, false>, 1>;

FROSTGRID_VECTORIZED void apply_exner(double* __restrict theta, const double* __restrict pressure, std::size_t count) {
    for (std::size_t i = 0; i < count; ++i) {
        const V ratio = pressure[i] * 1e-5;
        const double t = scale_normal(V(theta[i]), Log2<V>::split(log2_normal(ratio) * (2.0 / 7))).part[0];
        theta[i] = ((pressure[i] > 1e-30) & (pressure[i] < 1e30)) ? t : Format<double>::nan;
    }
}

FROSTGRID_VECTORIZED void apply_inverse_exner(double* values, std::size_t count) {
    for (std::size_t i = 0; i < count; ++i) {
        const double p = scale_normal(V(1e5), Log2<V>::split(log2_normal(V(values[i])) * 3.5)).part[0];
        values[i] = ((values[i] > 1e-30) & (values[i] < 1e30)) ? p : values[i] * 0; // Impossible, or missing.
    }
}

FROSTGRID_VECTORIZED void apply_exp(double* values, std::size_t count) {
    for (std::size_t i = 0; i < count; ++i) {
        const double power = scale_normal(V(1), Log2<V>::split(V(values[i] / ln_2))).part[0];
        values[i] = std::fabs(values[i]) > 50 ? HUGE_VAL : power; // An impossible pressure, whichever the sign.
    }
}

} // namespace

void potential_to_actual_temperature(std::span<double> theta, std::span<const double> pressure) {
    apply_exner(theta.data(), pressure.data(), theta.size());
}
void exner_to_pressure(std::span<double> values) { apply_inverse_exner(values.data(), values.size()); }
void exponentiate(std::span<double> values) { apply_exp(values.data(), values.size()); }

} // namespace frostgrid
