#include "io/values/udunits.hpp"

#include "io/source/local_file.hpp"
#include "kernels/tables/names.hpp"
#include "kernels/threads.hpp"

#include <fmt/format.h>
#include <udunits2.h>

#include <cstdlib>

namespace frostgrid::io {
namespace {

using Unit = std::unique_ptr<ut_unit, void (*)(ut_unit*)>;

/// UDUNITS2_XML_PATH often outlives the module or the environment that set it, so the installed database comes next.
/// Last is the library's own default.
ut_system* load_database() {
    const std::string installed = installed_path(FROSTGRID_UDUNITS_XML);
    const char* chosen = std::getenv("UDUNITS2_XML_PATH");
    for (const char* path : {chosen != nullptr ? chosen : "", installed.c_str(), static_cast<const char*>(nullptr)}) {
        ut_system* system = ut_read_xml(path);
        if (system != nullptr && Unit(ut_parse(system, "hPa hour", UT_ASCII), ut_free)) {
            return system;
        }
        ut_free_system(system);
    }
    return nullptr;
}

/// Its parser has global state, and it prints its errors.
class Turn {
  public:
    Turn() : lock_(mutex_across_forks<Turn>()), callers_(ut_set_error_message_handler(ut_ignore)) {}
    Turn(const Turn&) = delete;
    Turn& operator=(const Turn&) = delete;
    ~Turn() { ut_set_error_message_handler(callers_); }

  private:
    std::lock_guard<std::mutex> lock_;
    ut_error_message_handler callers_;
};

} // namespace

std::optional<Linear> udunits_conversion(const std::string& from, const char* to) {
    const Turn turn;
    static ut_system* const system = load_database();
    if (system == nullptr) {
        ut_status origin = UT_SUCCESS;
        throw Error(printable(fmt::format("the units '{}' need UDUNITS-2's database, and {} is none. Install it "
                                          "(libudunits2-data), or set UDUNITS2_XML_PATH to a udunits2.xml",
                                          from, ut_get_path_xml(nullptr, &origin))));
    }
    const Unit unit(ut_parse(system, from.c_str(), UT_UTF8), ut_free);
    const Unit target(ut_parse(system, to, UT_ASCII), ut_free);
    const std::unique_ptr<cv_converter, void (*)(cv_converter*)> converter(
        unit && target ? ut_get_converter(unit.get(), target.get()) : nullptr, cv_free);
    if (!converter) {
        return std::nullopt;
    }
    const double offset = cv_convert_double(converter.get(), 0);
    const Linear linear = {cv_convert_double(converter.get(), 1) - offset, offset};
    // It also converts reciprocals and logarithms.
    const bool sound = linear.scale > 0 && std::isfinite(linear(3)) &&
                       std::abs(cv_convert_double(converter.get(), 3) / linear(3) - 1) < 1e-9;
    return sound ? std::optional(linear) : std::nullopt;
}

} // namespace frostgrid::io
