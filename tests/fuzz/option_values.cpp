#include "host/cli/values.hpp"
#include "io/find/cut/numbers.hpp"
#include "io/find/cut/periods.hpp"
#include "io/find/pressure/level_table.hpp"
#include "kernels/tables/limits.hpp"

#include <frostgrid/files.hpp>

// UDUNITS leaks a little when it meets a syntax error. NOLINTNEXTLINE(bugprone-reserved-identifier)
extern "C" const char* __lsan_default_suppressions() { return "leak:libudunits2"; }

namespace {

void pick_from_each_kind_of_axis(const std::string& what, std::size_t variant) {
    using namespace frostgrid::io;
    const Cut cut = parse_cut("axis", what, variant % 8 == 0);
    pick_labels(cut, {"a", "b", "1"});
    if (is_in_numbers(cut)) {
        Scale scale = scale_of({0, 90, NAN, 270}, 1e-7, "");
        scale.is_circular = variant % 2 == 1;
        pick_numbers(cut, intervals_of(cut, [](const std::string&) { return Linear(); }), scale);
    }
    const char* calendar = std::array{"standard", "julian", "noleap", "360_day"}.at(variant / 2 % 4);
    pick_dates(cut, {0, nullptr, calendar, {0, NAN, 6.3e10}, 0.5, "time", "months since 2000-01-01"});
}

} // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    using namespace frostgrid;
    if (size == 0) {
        return 0;
    }
    const std::string text(data + 1, data + size);
    std::vector<OptionInfo> known = options();
    std::ranges::copy(file_options(), std::back_inserter(known));
    try {
        FileRequest request;
        if (data[0] < 128) {
            set_option(request, known[data[0] % known.size()].name, text);
            check_request(request.request);
        } else if (data[0] < 192) {
            cli::parse_values(text, static_cast<io::Role>(data[0] % 16), 1000);
        } else if (data[0] >= 224) {
            pick_from_each_kind_of_axis(text, data[0]);
        } else {
            io::parse_level_table(text);
        }
    } catch (const Error&) { // A refusal is a right answer.
    }
    return 0;
}
