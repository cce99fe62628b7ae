#include "io/write/format.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace frostgrid::io {

void check_written(int status, const std::string& label) {
    const int reason = status > 0 ? status : errno;
    if (status == NC_NOERR) {
        return;
    }
    if (status == NC_EVARSIZE || status == NC_EDIMSIZE) {
        throw Error(label + ": the output is too large for this format; use -f nc4 or -f nc5");
    }
    if (status > 0 || status == NC_EHDFERR) {
        const bool known = reason == ENOSPC || reason == EFBIG || reason == EDQUOT || status > 0;
        throw Error(fmt::format(
            "{}: cannot write it ({}); the disk may be full. Free some space, or shrink the output with -z and "
            "--keep-bits",
            label, known ? std::error_code(reason, std::generic_category()).message() : nc_strerror(status)));
    }
    check_netcdf(status, label + ": cannot write it");
}

nc_type Destination::writable(nc_type type) const {
    if (format == Format::nc4 || type <= NC_DOUBLE || (format == Format::nc5 && type != NC_STRING)) {
        return type;
    }
    return type == NC_STRING ? NC_CHAR : type == NC_UBYTE ? NC_SHORT : type == NC_USHORT ? NC_INT : NC_DOUBLE;
}

std::vector<const char*> pointers_to(const std::vector<std::string>& strings) {
    std::vector<const char*> pointers(strings.size());
    std::ranges::transform(strings, pointers.begin(), &std::string::c_str);
    return pointers;
}

} // namespace frostgrid::io
