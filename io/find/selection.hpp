// The fields that a job reads, and how they lie on the output's grid.
#pragma once

#include "io/find/choose/matching.hpp"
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
    std::size_t first_time = 0; ///< Of the times that the fields have in common.
    std::size_t time_count = SIZE_MAX;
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
    std::optional<double> fixed_latitude; ///< Degrees, in place of a field.
    std::vector<Weighed> alternatives;

    [[nodiscard]] std::size_t axis_of_kind(bool (*test)(AxisKind)) const;
    /// The request that evaluates these fields.
    [[nodiscard]] Request applied_to(Request request) const;
    /// Every field that is read.
    [[nodiscard]] std::vector<const Field*> fields() const;
    [[nodiscard]] std::vector<Field*> fields_with_anchor();
};

/// The files are ambiguous, or lack what the request needs. The message names the flag that settles it.
struct Undecided : Error {
    Undecided(const std::string& message, std::vector<Weighed> all) : Error(message), weighed(std::move(all)) {}
    std::vector<Weighed> weighed; ///< They point into the sources.
};

/// Throws `Undecided`. The survey must be one of `choices.units`.
Selection select_fields(const Survey& survey, const Choices& choices, const Request& request, bool with_area = false);

} // namespace frostgrid::io
