#pragma once

#include "host/evaluator/device_choice.hpp"

#include <frostgrid/plan.hpp>

namespace frostgrid::detail {

/// What the rest of the evaluator may see of a plan's state.
struct PlanAccess {
    static const BothPrecisions& prepared(const Plan& plan);
};

} // namespace frostgrid::detail
