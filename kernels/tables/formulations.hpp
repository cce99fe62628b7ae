// The formulations as their sources print them. The reference evaluates these forms; the kernels rearrange them.
#pragma once

#include <frostgrid/physics/equation.hpp>
#include <frostgrid/tables.hpp>

#include <array>
#include <variant>

namespace frostgrid::printed {

/// ln(e/unit) is the series; `unit` is in Pa.
struct Series {
    physics::PrintedSeries ln_e;
    double unit = 1;
};
/// log(e/unit) is the sum of the terms that the members name: 1/T, 1, T, T², log T.
struct DecimalSeries {
    double over_t = 0, constant = 0, t = 0, t2 = 0, log_t = 0, unit = 1;
};
/// e = (MK's ei) exp(-μ/(R T)), where μ [J/mol] is the sum of the terms that the members name: 1, T, 1/T, ln T.
struct ChemicalPotential {
    double constant, t, over_t, ln_t;
};
/// e = e0 (Tt/T)^(delta_c/rv) exp((l0/Tt - L/T)/rv), L = l0 - delta_c (T - Tt)
struct RankineKirchhoff {
    double e0, rv, l0, delta_c;
};
/// e = a exp((b - x/d) x/(c + x)), x = T - t0; d = 0 stands for no such term
struct Magnus {
    double t0, a, b, c, d = 0;
};
/// log e = log e0 - a (Tt/T - 1) - b log(Tt/T) + c (1 - T/Tt)
struct GoffIce {
    double e0, a, b, c;
};
/// log e = log e0 + a (1 - t0/T) - b log(T/t0) + c (1 - 10^(-d (T/t0 - 1))) + f (10^(g (1 - t0/T)) - 1)
struct GoffLiquid {
    double e0, a, b, c, d, f = 4.2873e-4, g = 4.76955, t0 = physics::triple_point_temperature;
};
/// ln(e/pt) = Σ a_i θ^b_i / θ, θ = T/Tt
struct Iapws {
    std::array<double, 3> a, b;
};
/// ln(e/pt) = Σ a_i (1 - θ^b_i)
struct Wagner {
    std::array<double, 2> a, b;
};
/// ln(e/pc) = Σ a_i τ^b_i / (1 - τ), τ = 1 - T/Tc, b = 1, 1.5, 3, 3.5, 4, 7.5
struct WagnerPruss {
    double pc;
    std::array<double, 6> a;
};

using Form = std::variant<Series, DecimalSeries, ChemicalPotential, RankineKirchhoff, Magnus, GoffIce, GoffLiquid,
                          Iapws, Wagner, WagnerPruss, physics::MurphyKoopLiquid>;

struct Formulation {
    FormulationInfo info;
    Form form;
};

/// Throws `UsageError` if there is none of that name.
const Formulation& formulation(Phase phase, std::string_view name);

} // namespace frostgrid::printed
