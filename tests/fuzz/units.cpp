#include "io/values/units.hpp"

#include "io/values/calendar.hpp"

// UDUNITS leaks a little when it meets a syntax error. NOLINTNEXTLINE(bugprone-reserved-identifier)
extern "C" const char* __lsan_default_suppressions() { return "leak:libudunits2"; }

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    using namespace frostgrid;
    const std::string text(data, data + size);
    io::parse_units(text);
    for (const char* calendar : {"standard", "360_day"}) {
        io::parse_time_units(text, calendar);
    }
    return 0;
}
