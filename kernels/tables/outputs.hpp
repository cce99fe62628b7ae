// What the table of outputs says beyond `OutputInfo`.
#pragma once

#include "kernels/cell/plan.hpp"

#include <frostgrid/request.hpp>
#include <frostgrid/tables.hpp>

namespace frostgrid {

/// Which tolerance holds for an output.
enum class Measure : unsigned char {
    relative,    ///< Pressures, RH and humidities.
    temperature, ///< Frost point and dew point.
    derived,     ///< As much as the errors of e, ei and ew would move it.
    discrete,    ///< Flags, stored as bytes.
};
Measure measure_of(Output output);

physics::OutputSet output_set(const Request& request);

/// The bits of `physics::need` that an output has, whatever the input.
unsigned needs_of(Output output);

} // namespace frostgrid
