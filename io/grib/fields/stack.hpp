// A field: the maps of one parameter on one kind of level, from all the files, and the axes on which they lie.
#pragma once

#include "io/grib/fields/catalog.hpp"

namespace frostgrid::io::grib {

struct Times {
    std::vector<When> all; ///< In order of validity; or with `steps`, each run's steps in turn.
    std::size_t steps = 0; ///< Not 0 where runs share a valid time, so that run and step are two axes.

    auto operator<=>(const Times&) const = default; // NOLINT(modernize-use-nullptr)
    [[nodiscard]] std::optional<std::size_t> index_of(When when) const;
};

struct Stack {
    const Parameter* parameter; ///< Null if no job reads it.
    LevelKind kind;
    Processing processing;
    std::vector<const Record*> records;

    Times times{};
    std::vector<long> members{};
    std::vector<double> levels{};
    /// That of the temperature on its kind of level, if it could be read with one. Its own maps are held against it
    /// when it is read, and not before.
    const Record* grid_from = nullptr;
    const Record* coefficients_from = nullptr; ///< Null unless its pressure is a + b ps.

    std::string name{}, short_name{}, long_name{}, units{}, level_name{};

    /// Whether a job may take it of its own accord.
    [[nodiscard]] bool serves() const;
    [[nodiscard]] bool is(Parameter::Use use) const { return parameter != nullptr && parameter->use == use; }
    [[nodiscard]] bool is_surface_pressure() const;
    [[nodiscard]] const Grid& grid() const { return *grid_from->grid; }
    /// Among its maps, in the order of time, member and level; null if it is off the axes.
    [[nodiscard]] std::optional<std::size_t> place_of(const Record& record) const;
    /// Such as "2020-01-01T06:00, member 2, 500 hPa".
    [[nodiscard]] std::string describe_place(std::size_t place) const;
};

/// The preferred ones first. With `in_archive`, other files may hold the pressure for other times. It may add records.
std::vector<Stack> stack_maps(Catalog& catalog, bool in_archive);

/// Short names, with the kind of level added where one repeats.
void give_names(std::vector<Stack>& stacks);

} // namespace frostgrid::io::grib
