// What the command line shows while it works.
#pragma once

#include <frostgrid/plan.hpp>

#include <chrono>

namespace frostgrid::cli {

/// On standard error, if that is a terminal. It is erased when it ends.
class ProgressBar {
  public:
    explicit ProgressBar(bool wanted);
    ProgressBar(const ProgressBar&) = delete;
    ProgressBar& operator=(const ProgressBar&) = delete;
    ~ProgressBar() { erase(); }

    void show(std::uint64_t cells_done, std::uint64_t total);
    void erase();

  private:
    using Clock = std::chrono::steady_clock;
    bool enabled_;
    bool shown_ = false;
    Clock::time_point start_ = Clock::now();
    Clock::time_point last_;
};

/// "frostgrid: LABEL: text" on standard error.
void tell(std::string_view label, std::string_view text);

/// The cells that were missing, out of range or otherwise at the edge, on standard error.
void print_counts(const Counts& counts, const Request& request);

/// Choices and notes, unless `quiet`, and warnings, on standard error.
void print_remarks(const std::vector<std::string>& choices, const std::vector<std::string>& notes,
                   const std::vector<std::string>& warnings, bool quiet);

} // namespace frostgrid::cli
