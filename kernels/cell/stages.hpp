// Every stage, and the order in which a plan's stages run.
#pragma once

#include "kernels/cell/clouds.hpp"
#include "kernels/cell/heat.hpp"
#include "kernels/cell/inputs.hpp"
#include "kernels/cell/scaling.hpp"
#include "kernels/cell/uncertainty.hpp"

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

template <unsigned Need, class C> FROSTGRID_INLINE void run_stage(Stage<Need> stage, C& cells) {
    cells.stage = Need;
    run(stage, cells);
    cells.stage = 0;
}

template <Output Which, class C> FROSTGRID_INLINE void run_stage(Stage<Which> stage, C& cells) {
    cells.output = Which;
    run(stage, cells);
}

template <class Backend, int Place, class Real, class Visit>
FROSTGRID_INLINE void visit_shared(const CellPlan<Real>& plan, const Visit& visit) {
    if constexpr ((Backend::possible_needs & (1U << Place)) != 0) {
        if ((plan.needs & (1U << Place)) != 0) {
            visit(Stage<(1U << Place)>());
        }
    }
    if constexpr (Place + 1 < need::stage_count) {
        visit_shared<Backend, Place + 1>(plan, visit);
    }
}

/// Visits those of the plan's outputs that are in `Among`, from `First` on. One test passes over `Count` of them.
template <OutputSet Among, int First, int Count, class Visit>
FROSTGRID_INLINE void visit_outputs(OutputSet planned, const Visit& visit) {
    constexpr OutputSet some = Among & (~OutputSet{0} >> (64 - Count) << First) & ((OutputSet{1} << output_count) - 1);
    if constexpr (some != 0) {
        if ((planned & some) == 0) {
            return;
        }
        if constexpr (Count == 1) {
            visit(Stage<Output(First)>());
        } else {
            visit_outputs<Among, First, Count / 4>(planned, visit);
            visit_outputs<Among, First + Count / 4, Count / 4>(planned, visit);
            visit_outputs<Among, First + Count / 4 * 2, Count / 4>(planned, visit);
            visit_outputs<Among, First + Count / 4 * 3, Count / 4>(planned, visit);
        }
    }
}

/// Calls `visit` with each stage of the plan, leaving out at compile time what `Backend` rules out. Every input is
/// read before an output is written, since they may be one array. `status` is last, as the others add to it.
template <class Backend, class Real, class Visit>
FROSTGRID_INLINE void for_each_stage(const CellPlan<Real>& plan, const Visit& visit) {
    constexpr OutputSet last = set_of(Output::status);
    visit_shared<Backend, 0>(plan, visit);
    visit_outputs<Backend::possible_outputs & ~last, 0, 64>(plan.outputs, visit);
    visit_outputs<Backend::possible_outputs & last, static_cast<int>(Output::status), 1>(plan.outputs, visit);
}

} // namespace frostgrid::physics
