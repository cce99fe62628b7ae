// The stacks' axes as CF coordinates. Stacks with the same axis share its variables.
#pragma once

#include "io/grib/fields/stack.hpp"
#include "io/grib/listing.hpp"

namespace frostgrid::io::grib {

/// What some axes add to a field.
struct Placing {
    std::vector<Dimension> dimensions;
    std::string coordinates{}; ///< Each after a blank.
    Attributes attributes{};

    Placing& operator+=(const Placing& more);
    void apply_to(Variable& variable) const;
};

class Coordinates {
  public:
    /// `open_map` gives the first map of a stack, as a variable of the grid's dimensions.
    Coordinates(Listing& listing, const std::vector<Stack>& stacks, std::function<Opener(const Stack&)> open_map);

    Placing of(const Stack& stack);

    /// A `ps` that the formula of some levels names, and that is still to be worked out from its stack's variable.
    struct SurfacePressure {
        std::size_t variable;
        const Stack* from;
    };
    std::vector<SurfacePressure> surface_pressures;

  private:
    const Placing& of_times(const Times& times);
    const Placing& of_members(const std::vector<long>& members);
    const Placing& of_grid(const Grid& grid);
    Placing of_cells(const Grid& grid);
    Placing of_rectangle(const Grid& grid);
    Placing of_levels(const Stack& stack);
    Placing of_hybrid_levels(const Stack& stack, const Stack& surface, const Placing& of_a_map);
    [[nodiscard]] const Stack* surface_pressure_for(const Stack& stack) const;

    Listing& listing_;
    const std::vector<Stack>& stacks_;
    std::function<Opener(const Stack&)> open_map_;
    std::map<Times, Placing> times_;
    std::map<std::vector<long>, Placing> members_;
    std::deque<std::pair<const Grid*, Placing>> grids_;
    std::map<std::tuple<std::string, std::vector<double>, std::vector<const Placing*>>, Placing> levels_;
};

} // namespace frostgrid::io::grib
