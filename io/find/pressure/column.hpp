// The search for one field's pressure, and the fields that may serve it.
#pragma once

#include "io/find/choose/search.hpp"

namespace frostgrid::io {

/// p = a + b ps for each level of an axis.
struct Coefficients {
    std::vector<double> a; ///< Pa
    std::vector<double> b; ///< Empty if no surface pressure is needed.
    std::string description;
    const Variable* surface = nullptr; ///< The surface pressure, if the file names it.
};

class Column {
  public:
    Column(Search& in, const Candidate& of, Remarks& to);

    /// The admitted candidates in a role; of `Evidence::mention` or of stronger evidence.
    [[nodiscard]] Candidates candidates(std::initializer_list<Role> roles, bool mentioned = false) const;

    enum class Levels : std::uint8_t {
        any,   ///< As for a surface pressure.
        same,  ///< It must have the anchor's levels.
        edges, ///< It must have one more, and is averaged.
    };
    /// The best of them that lies on the grid and can be used. A tie is an error.
    std::optional<Field> best(const Candidates& among, Levels levels);
    /// One that a flag or an attribute names. Throws `Error` if it does not fit.
    Field required(const Candidates& named, Levels levels);

    /// By the flag, by `formula_terms` or by search. Throws `Lacking`.
    Field surface_pressure(const Variable* named_by_file);
    PressureRule rule_from(Coefficients found);
    PressureRule rule_from(Field field, const std::string& what);

    /// Whether its cells lie at several levels.
    [[nodiscard]] bool has_levels() const { return vertical != nullptr && vertical->dimension.length > 1; }
    /// A line for the error, should no layout be found.
    void hint(const std::string& line);

    Search& search;
    const Candidate& anchor;
    Remarks& remarks;
    const Axis* vertical;
    std::size_t axis; ///< The position of `vertical`, if it is a dimension.
    std::string hints;
    std::vector<std::string> unusable; ///< Why fields that fit could not be used.

  private:
    /// `problem` is set where it does not lie on the grid, and `failed` too if that is worth telling.
    Partner lay_on_grid(const Candidate& candidate, Levels levels, const RuleText*& failed, std::string& problem) const;
    [[nodiscard]] std::string doubt_about_named(const Candidate& pressure, Levels levels) const;
    [[nodiscard]] bool is_level_of_another(const Candidate& candidate, const Match& match) const;
};

/// For levels or coefficients whose `highest` value contradicts their units.
[[noreturn]] void throw_wrong_units(const Variable& variable, double highest, const std::string& likely);

// Each is null where the files do not have it.

std::optional<Coefficients> from_formula_terms(Column& column);
/// Variables with the customary names, on the axis itself.
std::optional<Coefficients> from_coefficients_on_axis(Column& column);
/// Variables or global attributes with the customary names, or GRIB_pv, that hold a whole model's levels.
std::optional<Coefficients> from_coefficient_tables(Column& column);
/// A coordinate that only its words call sigma; with a warning.
std::optional<Coefficients> from_sigma_in_words(Column& column);
/// `--levels`; throws `Error` if the table cannot be that of these levels.
Coefficients from_given_table(Column& column);
std::optional<Coefficients> from_built_in_table(Column& column);
std::optional<PressureRule> from_thicknesses(Column& column, const Candidates& thicknesses);

} // namespace frostgrid::io
