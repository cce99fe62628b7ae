// What the command line shows while it works, and how it is stopped.
#pragma once

#include <frostgrid/plan.hpp>

#include <chrono>

namespace frostgrid::cli {

/// While it lives, SIGINT, SIGTERM and SIGHUP make `check_interrupt` throw, so that partial files are removed. A
/// second signal ends the process at once.
class InterruptGuard {
  public:
    InterruptGuard();
    InterruptGuard(const InterruptGuard&) = delete;
    InterruptGuard& operator=(const InterruptGuard&) = delete;
    ~InterruptGuard();
};
void check_interrupt();

/// On standard error, if that is a terminal. It is erased when it ends.
class ProgressBar {
  public:
    explicit ProgressBar(bool wanted);
    ProgressBar(const ProgressBar&) = delete;
    ProgressBar& operator=(const ProgressBar&) = delete;
    ~ProgressBar() { erase(); }

    void show(std::uint64_t done, std::uint64_t total);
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

/// Aligned columns, or Markdown. The first row is the heading.
std::string format_table(const std::vector<std::vector<std::string>>& rows, bool markdown = false);

} // namespace frostgrid::cli
