// Two fields whose axes match may still differ in the coordinates that lie beside those.
#pragma once

#include "io/find/choose/matching.hpp"

namespace frostgrid::io {

/// Throws `Error` if cells that `match` puts together differ in their valid time, their forecast, their place or their
/// name.
void check_agreement(const Candidate& anchor, const Candidate& field, const Match& match);

} // namespace frostgrid::io
