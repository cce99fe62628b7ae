// Stands in for library.cpp in a build without ecCodes.
#include "io/grib/eccodes/library.hpp"

#include <frostgrid/error.hpp>

namespace frostgrid::io::grib {

const Eccodes& eccodes() {
    throw Error("it is GRIB, and this frostgrid was built without ecCodes. Install that (libeccodes-dev on Debian, "
                "eccodes in conda) and build again, or convert the file with `cdo -f nc4 copy FILE out.nc`");
}

std::string describe_support() { return "without GRIB: built without ecCodes"; }

} // namespace frostgrid::io::grib
