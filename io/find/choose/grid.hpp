// The output's grid, once the fields are chosen.
#pragma once

#include "io/find/selection.hpp"

namespace frostgrid::io {

/// Sets the axes and the shape: the anchor's, cut to what every field has.
void narrow_grid(Selection& selection);

/// Cuts the grid down to these of its present indices along an axis, in their order.
void keep_along(Selection& selection, std::size_t axis, const std::vector<std::size_t>& kept);

/// The same for a run of indices, which must lie within the axis.
void keep_run(Selection& selection, std::size_t axis, std::size_t first, std::size_t count);

/// The same for a run of its times, if it has any.
void keep_times(Selection& selection, std::size_t first, std::size_t count);

/// The cells' areas, or else their latitude, if the files have either.
std::optional<Field> find_area(const Survey& survey, const Candidate& anchor);
/// The first variable of the files that its name or standard name shows to be cell areas; null if there is none.
const Variable* any_cell_areas(const Survey& survey);

/// What the formula of a field's levels calls the surface pressure; empty if there is none.
std::string surface_pressure_in_formula(const Variable& field);
/// That variable, if it lies on the grid at all its times.
std::optional<Field> find_named_surface_pressure(const Survey& survey, const Candidate& anchor);

} // namespace frostgrid::io
