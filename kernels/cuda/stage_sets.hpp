// The kernels, as sets of stages. Each does a plan that its `Grouped` set covers on `vectors` times 16 bytes of each
// array in a thread, and any other plan cell by cell.
#pragma once

#include "kernels/cell/plan.hpp"

namespace frostgrid::cuda {

/// The jobs that are bound by memory.
struct Lean {
    static constexpr unsigned needs = physics::need::saturation | physics::need::pressure | physics::need::ice |
                                      physics::need::humidity | physics::need::frost_point | physics::need::warm;
    static constexpr physics::OutputSet outputs =
        physics::set_of(Output::rh_ice, Output::frost_point, Output::ice_supersaturated, Output::status);
    using Grouped = Lean;
    static constexpr int vectors = 2;
};

/// The same and contrails, without the tests for other stages.
struct Contrails {
    static constexpr unsigned needs =
        Lean::needs | physics::need::liquid | physics::need::liquid_slope | physics::need::mixing_line;
    static constexpr physics::OutputSet outputs =
        Lean::outputs |
        physics::set_of(Output::rh_liquid, Output::contrail_temperature, Output::contrail, Output::persistent_contrail);
    using Grouped = Contrails;
    static constexpr int vectors = 1;
};

/// All but the long stages that few jobs have, which would take long to compile.
struct Common {
    static constexpr unsigned needs = ~physics::need::uncertainty;
    static constexpr physics::OutputSet outputs =
        ~physics::set_of(Output::svp_ice_slope, Output::svp_liquid_slope, Output::frost_point_fit, Output::rh_cmip,
                         Output::rh_gfs, Output::rh_cam, Output::svp_ice_uncertainty, Output::rh_ice_uncertainty,
                         Output::frost_point_uncertainty, Output::subgrid_bias, Output::latent_heat_ice,
                         Output::latent_heat_liquid, Output::heat_capacity_ice, Output::heat_capacity_liquid,
                         Output::melting_pressure_ih, Output::melting_pressure_iii, Output::melting_pressure_v,
                         Output::melting_pressure_vi, Output::melting_pressure_vii, Output::melting_temperature);
};

struct General {
    static constexpr unsigned needs = ~0U;
    static constexpr physics::OutputSet outputs = ~physics::OutputSet{0};
    using Grouped = Common;
    static constexpr int vectors = 1;
};

template <class Stages, class Real> FROSTGRID_INLINE bool covers(const physics::CellPlan<Real>& plan) {
    return (plan.outputs & ~Stages::outputs) == 0 && (plan.needs & ~Stages::needs) == 0;
}

} // namespace frostgrid::cuda
