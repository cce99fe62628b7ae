#include "io/grib/eccodes/handle.hpp"

#include "io/grib/message/octets.hpp"
#include "kernels/tables/names.hpp"
#include "kernels/threads.hpp"

#include <fmt/format.h>

#include <array>

namespace frostgrid::io::grib {
namespace {

/// Held for each call into the library.
class Call {
  public:
    Call() : api(eccodes()), lock_(mutex_across_forks<Call>(), std::defer_lock) {
        api.is_thread_safe ? void() : lock_.lock();
        eccodes_log = &log_;
    }
    Call(const Call&) = delete;
    Call& operator=(const Call&) = delete;
    ~Call() { eccodes_log = nullptr; }

    [[noreturn]] void fail(int status) const {
        throw Fault(fmt::format("cannot be decoded: it is damaged, or has a packing or a template that this ecCodes "
                                "lacks ({}). Fetch the file again, or repack it with `grib_set -r -s "
                                "packingType=grid_simple` where it opens",
                                printable(log_.empty() && status != 0 ? api.get_error_message(status) : log_)));
    }

    const Eccodes& api;

  private:
    std::unique_lock<std::mutex> lock_;
    std::string log_;
};

} // namespace

Handle::Handle(std::string message) : message_(std::move(message)) {
    const Call call;
    handle_ = call.api.handle_new_from_message(nullptr, message_.data(), message_.size());
    if (handle_ == nullptr) {
        call.fail(0);
    }
}

Handle::~Handle() { Call().api.handle_delete(handle_); }

std::optional<long> Handle::integer(const char* key) const {
    long value = 0;
    return Call().api.get_long(handle_, key, &value) == 0 ? std::optional(value) : std::nullopt;
}

std::optional<double> Handle::real(const char* key) const {
    double value = 0;
    const bool found = Call().api.get_double(handle_, key, &value) == 0;
    return found && std::abs(value) < 1e99 ? std::optional(value) : std::nullopt; // -1e100 stands for a missing key.
}

std::string Handle::text(const char* key) const {
    std::array<char, 1024> characters{};
    std::size_t length = characters.size() - 1;
    return Call().api.get_string(handle_, key, characters.data(), &length) == 0 ? characters.data() : "";
}

std::vector<double> Handle::reals(const char* key, std::size_t count) const {
    const Call call;
    std::size_t size = 0;
    std::vector<double> values(call.api.get_size(handle_, key, &size) == 0 && size == count ? count : 0);
    const bool found = !values.empty() && call.api.get_double_array(handle_, key, values.data(), &size) == 0;
    return found && size == count ? values : std::vector<double>();
}

void Handle::read_values(std::span<double> values) {
    constexpr double absent = 1e300; // Its default, 9999, is a possible pressure.
    {
        const Call call;
        std::size_t size = 0;
        int status = call.api.set_double(handle_, "missingValue", absent);
        status = status != 0 ? status : call.api.get_size(handle_, "values", &size);
        if (status == 0 && size == values.size()) {
            status = call.api.get_double_array(handle_, "values", values.data(), &size);
        }
        if (status != 0) {
            call.fail(status);
        }
        if (size != values.size()) {
            throw_damaged(fmt::format("it has {} values for {} points", size, values.size()));
        }
    }
    for (double& value : values) {
        value = value == absent ? NAN : value;
    }
}

std::vector<double> gaussian_latitudes(long parallels) {
    std::vector<double> latitudes(static_cast<std::size_t>(2 * parallels));
    const Call call;
    if (const int status = call.api.get_gaussian_latitudes(parallels, latitudes.data()); status != 0) {
        call.fail(status);
    }
    return latitudes;
}

} // namespace frostgrid::io::grib
