// Where and when one field lies, in terms that can be compared between files.
#pragma once

#include "host/batch/scan.hpp"

namespace frostgrid::batch {

/// The same for one set of points in any order, and as floats or doubles.
std::string points_of(const io::Axis& axis);

FieldRecord record_field(const io::Candidate& candidate);

/// Only a field that `gives_the_grid` of a job has a key.
Pile pile_of(const io::Candidate& field, bool gives_the_grid);

} // namespace frostgrid::batch
