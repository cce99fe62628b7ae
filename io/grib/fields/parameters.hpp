// The parameters that a job can read, by their numbers. Names never decide: `lsp` is rain.
#pragma once

#include "io/grib/message/product.hpp"

namespace frostgrid::io::grib {

struct Parameter {
    enum class Use : std::uint8_t { temperature, humidity, pressure, log_surface_pressure, latitude, longitude };

    Use use;
    std::string_view name, name_at_2_m; ///< Those of ecCodes.
    std::string_view standard_name, long_name, units;
    int category, number;                                  ///< Edition 2, discipline 0.
    int wmo = 0;                                           ///< Edition 1, tables 1 to 3 and 253.
    int ecmwf = 0, ecmwf_at_2_m = 0, ecmwf_at_surface = 0; ///< Its table 128.
};

/// Null for any other. Where the number itself says the level, that replaces the product's.
const Parameter* recognize(Product& product);

} // namespace frostgrid::io::grib
