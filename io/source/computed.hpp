// Storage for a variable that no file holds.
#pragma once

#include "io/source/source.hpp"

namespace frostgrid::io {

/// Fills any run of cells, from the position of the first.
using Compute = std::function<void(std::size_t first, std::span<double>)>;

Compute from_values(std::vector<double> values);

/// In the variable's own type.
std::unique_ptr<Storage> computed_storage(const Variable& variable, Compute compute);

} // namespace frostgrid::io
