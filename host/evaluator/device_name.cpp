#include "host/evaluator/device_name.hpp"

#include "kernels/simd/targets.hpp"
#include "kernels/tables/names.hpp"
#include "kernels/tables/options.hpp"

#include <frostgrid/error.hpp>

#include <fmt/format.h>

#include <cmath>

namespace frostgrid {

std::optional<int> gpu_index(std::string_view device) {
    const std::size_t colon = device.find(':');
    const std::string_view kind = device.substr(0, colon);
    const bool numbered = position_of(kind, device_kinds, "device") < 2;
    if (colon == std::string_view::npos) {
        return std::nullopt;
    }
    const double index = whole_number(device.substr(colon + 1)).value_or(-1);
    if (!numbered || !(index >= 0 && index < 4096) || index != std::floor(index)) {
        throw UsageError(
            fmt::format("'{}' is no device; write auto, cpu, cuda, cuda:N or reference", printable(device)));
    }
    return static_cast<int>(index);
}

void check_device_name(const Request& request) {
    gpu_index(request.device);
    simd::target_named(request.simd);
}

std::string fallback_note(const std::string& reason) { return "the CPU took the place of a GPU: " + reason; }

} // namespace frostgrid
