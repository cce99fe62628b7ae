// What must be worked out for a request, as bits of `physics::need`.
#pragma once

#include "kernels/tables/conventions.hpp"
#include "kernels/tables/outputs.hpp"

namespace frostgrid {

/// What the outputs need, and the inputs that this takes.
unsigned work_for(const Request& request);
/// The same for the outputs that look at a curve from the triple point up.
unsigned warm_work_for(const Request& request);

struct PlannedStages {
    unsigned all;  ///< The work, with the stages that decoding and scaling draw on.
    unsigned cold; ///< Those that nothing looks at from the triple point up.
    bool liquid_for_cap_alone;
};
PlannedStages stages_for(const Request& request);

/// Whether an input RH can take its curve of this phase from the stage that the outputs share.
bool is_decoded_from_stage(const Request& request, Phase phase);

/// Whether an output or the scaling evaluates the chosen curve of this phase.
bool evaluates_curve(const Request& request, Phase phase);
/// Whether any output rests on that formulation, be it only through the input.
bool uses_curve(const Request& request, Phase phase);

/// Whether an output rests on a scaled humidity.
bool is_scaled(const Request& request);

} // namespace frostgrid
