// Every stage, and the order in which a plan's stages run.
#pragma once

#include "kernels/cell/clouds.hpp"
#include "kernels/cell/heat.hpp"
#include "kernels/cell/inputs.hpp"
#include "kernels/cell/uncertainty.hpp"

#include <utility>

namespace frostgrid::physics {

FROSTGRID_OUTPUT(status) {
    ColumnOf<C> bits;
    cells.fill(bits, 0);
    FROSTGRID_UNROLL
    for (int i = 0; i < edge_case_count; ++i) {
        if (const auto& lanes = cells.flagged(EdgeCase(i)); any(lanes)) {
            cells.map(
                bits, [=](auto sum, auto met) { return sum + select(met, 1 << i, 0); }, bits, lanes);
        }
    }
    cells.put(bits);
}

template <unsigned Need, class C> FROSTGRID_INLINE void run_stage(Stage<Need> stage, C& cells) { run(stage, cells); }

template <Output Which, class C> FROSTGRID_INLINE void run_stage(Stage<Which> stage, C& cells) {
    cells.output = Which;
    run(stage, cells);
}

/// Calls `visit` with each stage of the plan, leaving out at compile time what `Backend` rules out. Every input is
/// read before an output is written, since they may be one array. `status` is last, as the others add to it.
template <class Backend, class Real, class Visit>
FROSTGRID_INLINE void for_each_stage(const CellPlan<Real>& plan, const Visit& visit) {
    const auto shared = [&]<unsigned Need>(Stage<Need> stage) {
        if constexpr ((Backend::possible_needs & Need) != 0) {
            if ((plan.needs & Need) != 0) {
                visit(stage);
            }
        }
    };
    const auto output = [&]<Output Which>(Stage<Which> stage, bool is_due) {
        if constexpr ((Backend::possible_outputs & set_of(Which)) != 0) {
            if (is_due && (plan.outputs & set_of(Which)) != 0) {
                visit(stage);
            }
        }
    };
    [&]<int... I>(std::integer_sequence<int, I...>) { (shared(Stage<(1U << I)>()), ...); }
    (std::make_integer_sequence<int, need::stage_count>());
    [&]<int... I>(std::integer_sequence<int, I...>) { (output(Stage<Output(I)>(), Output(I) != Output::status), ...); }
    (std::make_integer_sequence<int, output_count>());
    output(Stage<Output::status>(), true);
}

} // namespace frostgrid::physics
