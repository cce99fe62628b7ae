#include "host/cli/interrupts.hpp"

#include <frostgrid/error.hpp>

#include <fmt/format.h>
#include <sys/resource.h>

#include <atomic>
#include <csignal>
#include <cstring>
#include <map>
#include <vector>

namespace frostgrid::cli {
namespace {

std::atomic<int> caught = 0;
std::map<int, struct sigaction> former_actions;

bool is_from_the_keyboard(int number) { return number == SIGINT || number == SIGQUIT; }

void note_signal(int number) {
    if (!is_from_the_keyboard(caught)) {
        caught = number;
    }
}

/// Schedulers differ in which they send, and let their users choose.
std::vector<int> stopping_signals() {
    std::vector<int> numbers = {SIGINT,  SIGQUIT, SIGTERM,   SIGHUP,  SIGUSR1, SIGUSR2,
                                SIGXCPU, SIGALRM, SIGVTALRM, SIGPROF, SIGIO,   SIGPWR};
    for (int number = SIGRTMIN; number <= SIGRTMAX; ++number) {
        numbers.push_back(number);
    }
    return numbers;
}

} // namespace

InterruptGuard::InterruptGuard() {
    caught = 0;
    std::signal(SIGXFSZ, SIG_IGN); // Past a file size limit, a write then fails as on a full disk.
    for (const int number : stopping_signals()) {
        struct sigaction action {};
        sigaction(number, nullptr, &action);
        // The others stay ignored, as under nohup, or with the library that has taken them.
        if (number == SIGINT || number == SIGTERM || action.sa_handler == SIG_DFL) {
            action = {};
            action.sa_handler = note_signal;
            // A batch's workers get SIGTERM from the scheduler and again from the batch, so only the keyboard's count
            // twice.
            action.sa_flags = static_cast<int>(SA_RESTART | (is_from_the_keyboard(number) ? SA_RESETHAND : 0U));
            sigaction(number, &action, &former_actions[number]);
        }
    }
}

InterruptGuard::~InterruptGuard() {
    for (const auto& [number, action] : former_actions) {
        sigaction(number, &action, nullptr);
    }
    former_actions.clear();
}

void check_interrupt() {
    if (caught != 0) {
        throw Error(
            fmt::format("interrupted (signal {}: {}); no partial output is left", caught.load(), strsignal(caught)));
    }
}

void pass_on_interrupt() {
    if (const int number = caught; is_from_the_keyboard(number)) {
        const rlimit no_core = {0, 0}; // The work that it would show is over.
        setrlimit(RLIMIT_CORE, &no_core);
        std::fflush(nullptr);
        std::signal(number, SIG_DFL);
        std::raise(number);
    }
}

} // namespace frostgrid::cli
