// One message, as ecCodes reads it. Each thread may have its own. All failures are a `Fault`, and nothing is printed.
#pragma once

#include "io/grib/eccodes/library.hpp"

#include <optional>
#include <span>
#include <vector>

namespace frostgrid::io::grib {

class Handle {
  public:
    explicit Handle(std::string message);
    Handle(const Handle&) = delete;
    Handle& operator=(const Handle&) = delete;
    ~Handle();

    /// Null or empty if the message has no such key.
    [[nodiscard]] std::optional<long> integer(const char* key) const;
    [[nodiscard]] std::optional<double> real(const char* key) const;
    [[nodiscard]] std::string text(const char* key) const;
    /// Empty too unless there are that many.
    [[nodiscard]] std::vector<double> reals(const char* key, std::size_t count) const;

    /// With NaN where there is none.
    void read_values(std::span<double> values);

  private:
    std::string message_;
    grib_handle* handle_ = nullptr;
};

/// Degrees, from north to south, of a grid with so many between a pole and the equator.
std::vector<double> gaussian_latitudes(long parallels);

} // namespace frostgrid::io::grib
