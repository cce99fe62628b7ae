#include "io/grib/eccodes/library.hpp"

#include "io/grib/message/octets.hpp"
#include "io/source/local_file.hpp"
#include "kernels/tables/options.hpp"

#include <dlfcn.h>
#include <eccodes.h>
#include <eccodes_config.h>
#include <fmt/format.h>
#include <sched.h>

#include <algorithm>
#include <cstdio>
#include <filesystem>

namespace frostgrid::io::grib {
namespace {

#if GRIB_PTHREADS || GRIB_OMP_THREADS
constexpr bool has_locks = true;
#else
constexpr bool has_locks = false;
#endif

void on_assertion(const char* text) {
    if (eccodes_log != nullptr) { // It would go on into a crash if this returned.
        throw Fault(fmt::format("cannot be decoded ({}); if it is damaged, fetch the file again", text));
    }
    std::fprintf(stderr, "%s\n", text);
    std::abort();
}

void on_log(const codes_context*, int level, const char* text) {
    if (eccodes_log == nullptr) {
        std::fprintf(stderr, "ECCODES: %s\n", text);
    } else if (eccodes_log->empty() && (level == GRIB_LOG_ERROR || level == GRIB_LOG_FATAL)) {
        *eccodes_log = text;
    }
    level == GRIB_LOG_FATAL ? on_assertion(text) : void();
}

void* open_library() {
    // A second copy, as in Python's eccodes, may have made its symbols global. Ours must call its own.
    const int flags =
        RTLD_NOW | RTLD_LOCAL | (dlsym(RTLD_DEFAULT, "codes_get_api_version") != nullptr ? RTLD_DEEPBIND : 0);
    // It may bring OpenMP's runtime, which under OMP_PROC_BIND ties the thread that loads it to one core.
    cpu_set_t cores;
    const bool has_cores = sched_getaffinity(0, sizeof(cores), &cores) == 0;
    const std::filesystem::path path = installed_path(FROSTGRID_ECCODES_LIBRARY);
    void* library = dlopen(path.c_str(), flags);
    const std::string problem = library == nullptr ? dlerror() : "";
    library = library != nullptr ? library : dlopen(path.filename().c_str(), flags);
    if (has_cores) {
        sched_setaffinity(0, sizeof(cores), &cores);
    }
    if (library == nullptr) {
        throw Error(fmt::format("it is GRIB, and ecCodes cannot be loaded ({}); install it again, or add its folder to "
                                "LD_LIBRARY_PATH",
                                problem));
    }
    return library;
}

template <class Function> Function symbol_of(void* library, const char* name) {
    void* symbol = dlsym(library, name);
    if (symbol == nullptr) {
        throw Error(fmt::format("it is GRIB, and the installed ecCodes lacks {}; build frostgrid again", name));
    }
    return reinterpret_cast<Function>(symbol);
}

/// Without them ecCodes aborts. Some builds hold them in memory.
void require_definitions(std::string_view folders) {
    if (std::ranges::none_of(split(folders, ':'), [](std::string_view folder) {
            std::error_code error;
            return folder.starts_with("/MEMFS/") || exists(std::filesystem::path(folder) / "boot.def", error);
        })) {
        throw Error(
            fmt::format("it is GRIB, and ecCodes' definitions are not in {}; install them (libeccodes-data), or "
                        "set ECCODES_DEFINITION_PATH to their folder",
                        folders));
    }
}

Eccodes load() {
    void* library = open_library();
#define FROSTGRID_ECCODES(name) symbol_of<decltype(&codes_##name)>(library, "codes_" #name)
    FROSTGRID_ECCODES(set_codes_assertion_failed_proc)(on_assertion);
    codes_context* context = FROSTGRID_ECCODES(context_get_default)();
    FROSTGRID_ECCODES(context_set_logging_proc)(context, on_log);
#ifdef FROSTGRID_ECCODES_DEFINITIONS
    FROSTGRID_ECCODES(context_set_definitions_path)(context, installed_path(FROSTGRID_ECCODES_DEFINITIONS).c_str());
#endif
    require_definitions(FROSTGRID_ECCODES(definition_path)(context));
    return {FROSTGRID_ECCODES(handle_new_from_message),
            FROSTGRID_ECCODES(handle_delete),
            FROSTGRID_ECCODES(get_size),
            FROSTGRID_ECCODES(get_long),
            FROSTGRID_ECCODES(get_double_array),
            FROSTGRID_ECCODES(get_double),
            FROSTGRID_ECCODES(get_string),
            FROSTGRID_ECCODES(set_double),
            FROSTGRID_ECCODES(get_gaussian_latitudes),
            FROSTGRID_ECCODES(get_error_message),
            has_locks};
#undef FROSTGRID_ECCODES
}

} // namespace

const Eccodes& eccodes() {
    static const Eccodes functions = load();
    return functions;
}

std::string describe_support() { return "with GRIB, by ecCodes " ECCODES_VERSION_STR; }

} // namespace frostgrid::io::grib
