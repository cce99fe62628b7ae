// The fields that a job reads, and how they lie on the output's grid.
#pragma once

#include "io/find/choose/dates.hpp"
#include "io/find/choose/matching.hpp"
#include "io/find/cut/what.hpp"
#include "io/find/describe/survey.hpp"
#include "io/find/origin.hpp"

namespace frostgrid::io {

/// The user's flags. A variable is "name", "group/name" or "file.nc:name".
struct Choices {
    std::string temperature;
    std::string humidity;
    std::optional<Humidity> measure; ///< Of `humidity`.
    std::string pressure;            ///< A variable, or a value with optional units.
    std::string surface_pressure;
    std::string levels;
    std::optional<RhConvention> rh_over;
    UnitOverrides units;
    std::string latitude;       ///< A variable, or a value.
    std::size_t first_time = 0; ///< Of the times that the fields have in common, and that the cuts keep.
    std::size_t time_count = SIZE_MAX;
    std::vector<Cut> cuts{};
    std::vector<std::string> copy{};
    /// Other files may have the times of a list, and files that lack an axis are left empty by a cut along it.
    bool in_archive = false;
    /// No values are read to check units that are stated. The caller then asks `values_bear_out`, and chooses again
    /// without trust if they do not, or if the choice is `Undecided`.
    bool trusts_units = false;
    /// That which the formula of the levels names is read, though the outputs may do without it.
    bool wants_surface_pressure = false;
};

struct Field {
    Candidate candidate;
    Match match;       ///< Once the selection is complete, in terms of the output's indices.
    Encoding encoding; ///< To SI units, with RH in percent.
    std::string units;
    std::string units_origin; ///< "file", "--units" or "inferred".
    bool all_missing = false;

    [[nodiscard]] const Variable& variable() const { return *candidate.variable; }
};

struct PressureRule {
    enum class Kind : std::uint8_t {
        none,
        constant, ///< a[0]
        fields,   ///< Their sum, or what follows from the one that is a logarithm or the Exner function.
        levels,   ///< a along `axis`
        hybrid,   ///< a + b ps along `axis`; the one field is ps, or its logarithm
    };
    Kind kind = Kind::none;
    std::vector<Field> fields;
    std::string description;
    std::size_t axis = absent;
    std::vector<double> a;
    std::vector<double> b;
};

/// A variable that was considered and is not read, and why.
struct Weighed {
    Candidate candidate;
    std::string_view rule; ///< Its name; empty if none had to decide.
    std::string reason;
};

struct Selection : Remarks {
    Field anchor; ///< The temperature if there is one. The output takes its dimensions.
    std::vector<Axis> axes;
    Shape shape;
    bool reads_temperature = false;
    std::optional<Field> humidity;
    bool humidity_is_second_best = false; ///< A better one lacks something.
    Origin origin;                        ///< Of the humidity.
    PressureRule pressure;
    std::optional<Field> area; ///< Cell areas, or the latitude; only if asked for.
    std::optional<Field> latitude;
    std::optional<Field> engine_efficiency;
    std::optional<Field> named_surface_pressure; ///< In its own units; only if asked for, and if `pressure` lacks it.
    std::optional<double> fixed_latitude;        ///< Degrees, in place of a field.
    std::vector<Weighed> alternatives;
    Sources sources;
    std::vector<const Variable*> copies; ///< By `--copy`.
    /// Those of their dimensions, by source and id, that are not the anchor's and lie on the grid all the same.
    std::map<std::pair<const Source*, int>, Placement> copied_dimensions;
    /// What the cuts list and this file of an archive lacks, other than dates.
    std::vector<std::string> left_to_other_files;

    [[nodiscard]] std::size_t axis_of_kind(bool (*test)(AxisKind)) const;
    /// That of hybrid levels, or the named one; null if there is neither. And the axis of levels, which it lacks.
    [[nodiscard]] const Field* surface_pressure() const;
    [[nodiscard]] std::size_t level_axis() const;
    /// The request that evaluates these fields.
    [[nodiscard]] Request applied_to(Request request) const;
    /// For each dimension of a field, the indices that are read.
    [[nodiscard]] std::vector<Shape> indices_of(const Field& field) const;
    /// Every field that is read.
    [[nodiscard]] std::vector<const Field*> fields() const;
    [[nodiscard]] std::vector<Field*> fields_with_anchor();
};

/// The files are ambiguous, or lack what the request needs. The message names the flag that settles it.
struct Undecided : Error {
    Undecided(const std::string& message, std::vector<Weighed> all) : Error(message), weighed(std::move(all)) {}
    std::vector<Weighed> weighed; ///< They point into the sources.
};

/// The cuts leave the files empty.
struct NothingSelected : Error {
    NothingSelected(const std::string& message, bool by_time) : Error(message), of_time(by_time) {}
    bool of_time;
};

/// Throws `Undecided` or `NothingSelected`. The survey must be one of `choices.units`.
Selection select_fields(const Survey& survey, const Choices& choices, const Request& request, bool with_area = false);

/// Makes the checks that `trusts_units` put off, on chunks that the selection reads anyway. False if anything is in
/// doubt; the remarks are then left as they were.
bool values_bear_out(const Selection& selection, Remarks& remarks);

/// The axes that a user means by a name; none for a scalar coordinate. Throws `UsageError` if it means nothing.
std::vector<std::size_t> axes_named(const Selection& selection, std::string_view name);

/// Which of the dates the `--select` of time keeps; all if there is none.
std::vector<bool> times_selected(const Choices& choices, const Dates& dates);
/// Throws `Error` if it lists a time or a range that these dates lack.
void require_times_named(const Choices& choices, const Dates& dates);

} // namespace frostgrid::io
