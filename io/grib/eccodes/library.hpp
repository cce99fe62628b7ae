// ecCodes, which is loaded when the first GRIB file is met. A job on other files pays nothing for it.
#pragma once

#include <cstddef>
#include <string>

struct grib_context;
struct grib_handle;

namespace frostgrid::io::grib {

/// Each is its function codes_NAME.
struct Eccodes {
    grib_handle* (*handle_new_from_message)(grib_context*, const void*, std::size_t);
    int (*handle_delete)(grib_handle*);
    int (*get_size)(const grib_handle*, const char*, std::size_t*);
    int (*get_long)(const grib_handle*, const char*, long*);
    int (*get_double_array)(const grib_handle*, const char*, double*, std::size_t*);
    int (*get_double)(const grib_handle*, const char*, double*);
    int (*get_string)(const grib_handle*, const char*, char*, std::size_t*);
    int (*set_double)(grib_handle*, const char*, double);
    int (*get_gaussian_latitudes)(long, double*);
    const char* (*get_error_message)(int);

    bool is_thread_safe;
};

/// Throws `Error` if the build lacks it, or it or its definitions are gone.
const Eccodes& eccodes();

/// While it is not null, what ecCodes would print on this thread goes there, and a failed assertion throws `Fault`.
/// Other users of the library in the process keep its own behavior.
inline thread_local std::string* eccodes_log = nullptr;

/// For `--version`. It loads nothing.
std::string describe_support();

} // namespace frostgrid::io::grib
