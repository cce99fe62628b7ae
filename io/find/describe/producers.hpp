// What is true of one producer's files alone. No other file of io/find names a producer.
#pragma once

#include "io/find/describe/candidate.hpp"

namespace frostgrid::io {

/// How a file shows whose it is. Lists are in lower case. A word of up to four letters must stand alone.
struct Sign {
    enum class Where : std::uint8_t {
        global,    ///< One of the global attributes `keys` has one of `words`, and one of `also`.
        attribute, ///< The same, of the variable's own attributes.
        dimension, ///< The variable has one of the dimensions `keys`.
        variables, ///< All of the variables `keys` lie beside it.
        group,     ///< The variable lies in one of the groups `keys`.
        code,      ///< Its parameter has one of the codes `keys`.
        centre, ///< All its maps are from one of the centres `keys`, and from the processes `words`, if any are given.
    };
    Where where;
    std::string_view keys;
    std::string_view words{};
    std::string_view also{};
};

/// What follows for some variables. The first fact that fits a variable holds.
struct Fact {
    enum class Only : std::uint8_t { anywhere, aloft, on_pressure_levels, in_soundings };

    std::string_view names{};     ///< Empty for every variable.
    std::string_view described{}; ///< Its description must have one of these,
    std::string_view unless{};    ///< and none of these.
    std::string_view beside{};    ///< A variable that must be there too.
    Only only = Only::anywhere;

    std::optional<Role> role{};
    double offset = 0;        ///< K or Pa
    bool adds_beside = false; ///< It is a perturbation of `beside`.
    std::optional<Statistic> statistic{};
    std::optional<RhConvention> convention{}; ///< Such a fact is about relative humidities only.
    std::optional<RhConvention> called{};     ///< What the producer's own description makes it seem.
    std::optional<RhConvention> rival{};      ///< Another that it may be, though no file shows it.
    std::string_view rival_from{};            ///< The date before which it cannot be.
    std::string_view why_unsure{};
    bool near_surface = false;
    bool preferred = false;
    bool over_ice = false; ///< A vapor pressure that is an RH times the saturation over ice, below freezing.
};

struct Producer {
    std::string_view name;
    std::vector<Sign> signs; ///< Any one will do.
    std::vector<Fact> facts;
    std::optional<double> model_top{}; ///< Pa; its layer thicknesses are summed from here, and outrank its levels.
};
std::span<const Producer> producers();

/// Half levels that a producer leaves out of its files.
struct BuiltInLevels {
    std::string_view name; ///< For `--levels`.
    std::string_view producer;
    std::span<const double> a; ///< Pa, top first
    std::span<const double> b;
    std::string_view surface_names;     ///< What it calls the surface pressure.
    std::size_t most_in_other_versions; ///< A higher level number can only be of this table.
};
std::span<const BuiltInLevels> built_in_levels();

/// What a user should know of an RH in this convention; mostly nothing.
std::string_view caveat_of(RhConvention convention);

} // namespace frostgrid::io
