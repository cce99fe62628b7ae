// The fields that a job reads, and how they lie on the output's grid.
#pragma once

#include "io/find/axes.hpp"

#include <frostgrid/request.hpp>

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
    std::size_t first_time = 0; ///< Of the times that the fields have in common.
    std::size_t time_count = SIZE_MAX;
};

struct Field {
    Candidate candidate;
    Match match;       ///< Once the selection is complete, in terms of the output's indices.
    Encoding encoding; ///< To SI units, with RH in percent.
    std::string units;
    std::string units_origin; ///< "file", "--units" or "inferred".

    [[nodiscard]] const Variable& variable() const { return *candidate.variable; }
};

struct PressureRule {
    enum class Kind : std::uint8_t {
        none,
        constant, ///< a[0]
        fields,   ///< `weight` times their sum
        levels,   ///< a along `axis`
        hybrid,   ///< a + b ps along `axis`; the one field is ps, or its logarithm
    };
    Kind kind = Kind::none;
    std::vector<Field> fields;
    double weight = 1;
    std::size_t axis = absent;
    std::vector<double> a;
    std::vector<double> b;
    std::string description;
};

struct Selection {
    Field anchor; ///< The temperature if there is one. The output takes its dimensions.
    std::vector<Axis> axes;
    Shape shape;
    bool reads_temperature = false;
    std::optional<Field> humidity;
    std::optional<RhConvention> rh_over;
    std::string rh_over_reason;
    PressureRule pressure;
    std::optional<Field> area; ///< Cell areas, or the latitude; only if asked for.
    std::vector<Candidate> alternatives;
    std::vector<std::string> notes;
    std::vector<std::string> warnings;

    [[nodiscard]] std::size_t axis_of_kind(bool (*test)(AxisKind)) const;
    /// Every field that is read.
    [[nodiscard]] std::vector<const Field*> fields() const;
};

/// Throws `Error`, naming the flag that settles it, where the files are ambiguous or lack what the request needs.
Selection select_fields(const Sources& sources, const Choices& choices, Request request, bool with_area = false);

/// What one search has to go on.
struct Search {
    const Sources& sources;
    const Choices& choices;
    std::vector<Candidate> candidates;
    Selection& selection;

    /// The variable that a flag names, in the role that the flag gives it.
    [[nodiscard]] Candidate named(const std::string& reference, Role role, std::string_view flag) const;
    /// Settles a candidate's units, and checks them against its values.
    [[nodiscard]] Field field(const Candidate& candidate, Match match) const;
};

PressureRule find_pressure(const Search& search);

/// Throws `Error` if the file does not show it.
std::pair<RhConvention, std::string> find_rh_convention(const Candidate& humidity, const std::vector<Axis>& axes);

/// To SI units or percent, from units that a user wrote; no text means those already. Throws `UsageError`.
Linear conversion_from(std::string_view text, Role role);

struct HalfLevels {
    std::vector<double> a; ///< Pa, top first
    std::vector<double> b;
};
/// "ecmwf-137", or the path of a table.
HalfLevels load_half_levels(const std::string& name);
HalfLevels parse_half_levels(std::string_view table);

} // namespace frostgrid::io
