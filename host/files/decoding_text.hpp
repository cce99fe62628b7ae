// How a request decodes and scales its humidity, in words.
#pragma once

#include "io/find/origin.hpp"

namespace frostgrid {

struct InputCurveText {
    Phase phase;
    std::string_view name;
    std::string evidence;
    bool stand_in; ///< For a producer's own curve.
    std::string corrections;

    /// Such as "hyland-wexler-1983 (from the convention sonde, by its producer, Sondes)".
    [[nodiscard]] std::string text() const;
};

/// The curves that the humidity is decoded on; none for a measure that needs none.
std::vector<InputCurveText> describe_input_curves(const Request& request, const io::Origin& origin);

/// The measure, the convention and the curves: the attribute `humidity_input`.
std::string describe_humidity_input(const Request& request, const io::Origin& origin);

/// The name and the numbers of the scaling that the outputs rest on, be it the input's; empty if there is none.
std::string describe_scaling(const Request& request, const io::Origin& origin);

} // namespace frostgrid
