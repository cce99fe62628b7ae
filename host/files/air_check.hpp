// The third step of finding fields: whether a sample of the chosen ones can be air. It reads no file.
#pragma once

#include <frostgrid/request.hpp>

#include <array>
#include <cmath>

namespace frostgrid {

/// One cell's inputs, in SI units with RH in percent. NaN is missing, or not read.
struct AirSample {
    double temperature = NAN;
    double humidity = NAN;
    double pressure = NAN;
};

class AirCheck {
  public:
    /// Only `humidity` and `rh_over` count. `may_be_aloft` is false where cells without a pressure cannot lie in the
    /// upper atmosphere, as at a station.
    AirCheck(const Request& request, bool may_be_aloft);

    void add(const AirSample& sample);
    /// The order of cells and of merges does not matter.
    void merge(const AirCheck& other);
    /// One for each bound that too many cells break.
    [[nodiscard]] std::vector<std::string> warnings() const;

  private:
    struct Tally {
        std::uint64_t judged = 0;
        std::uint64_t broken = 0;
    };
    Humidity measure_;
    bool over_ice_;
    bool may_be_aloft_;
    std::array<Tally, 9> tallies_{};
};

} // namespace frostgrid
