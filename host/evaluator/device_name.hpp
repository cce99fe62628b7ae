// What a request says about the device, before any is looked at.
#pragma once

#include <frostgrid/request.hpp>

namespace frostgrid {

/// The N of "cuda:N" or "auto:N". Throws `UsageError` for what is no device.
std::optional<int> gpu_index(std::string_view device);

/// Throws `UsageError` unless `device` and `simd` name something.
void check_device_name(const Request& request);

/// What `auto` tells when it wanted a GPU and could not use it.
std::string fallback_note(const std::string& reason);

} // namespace frostgrid
