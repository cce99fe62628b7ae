#include "host/cli/values.hpp"
#include "io/find/pressure/level_table.hpp"
#include "kernels/tables/limits.hpp"

#include <frostgrid/files.hpp>

// UDUNITS leaks a little when it meets a syntax error. NOLINTNEXTLINE(bugprone-reserved-identifier)
extern "C" const char* __lsan_default_suppressions() { return "leak:libudunits2"; }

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
        } else {
            io::parse_level_table(text);
        }
    } catch (const Error&) { // A refusal is a right answer.
    }
    return 0;
}
