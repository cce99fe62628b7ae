// How the command line is stopped.
#pragma once

namespace frostgrid::cli {

/// While it lives, a signal that would end the process makes `check_interrupt` throw instead, so that partial files are
/// removed. A second one from the keyboard ends the process at once.
class InterruptGuard {
  public:
    InterruptGuard();
    InterruptGuard(const InterruptGuard&) = delete;
    InterruptGuard& operator=(const InterruptGuard&) = delete;
    ~InterruptGuard();
};

void check_interrupt();

/// If a guard caught a signal from the keyboard, ends the process by it: only then does a shell leave its loop.
void pass_on_interrupt();

} // namespace frostgrid::cli
