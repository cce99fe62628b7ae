#pragma once

#include <cfenv>

namespace frostgrid {

/// While it lives, this thread rounds to nearest, keeps subnormal numbers and traps nothing. Afterwards the caller's
/// modes and exception flags are as they were: host models trap on NaN, and a NaN is how a missing cell is carried.
class DefaultFloatingPoint {
  public:
    DefaultFloatingPoint() {
        std::fegetenv(&callers_);
        std::fesetenv(FE_DFL_ENV);
    }
    DefaultFloatingPoint(const DefaultFloatingPoint&) = delete;
    DefaultFloatingPoint& operator=(const DefaultFloatingPoint&) = delete;
    ~DefaultFloatingPoint() { std::fesetenv(&callers_); }

  private:
    std::fenv_t callers_{};
};

} // namespace frostgrid
