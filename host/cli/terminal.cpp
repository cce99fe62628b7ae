#include "host/cli/terminal.hpp"

#include "kernels/tables/names.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <atomic>
#include <csignal>
#include <utility>

namespace frostgrid::cli {
namespace {

constexpr std::array<int, 3> stopping_signals = {SIGINT, SIGTERM, SIGHUP};
std::atomic<bool> interrupted = false;
std::array<struct sigaction, stopping_signals.size()> former_actions;

void note_interrupt(int /*signal*/) { interrupted = true; }

std::string duration_text(double seconds) {
    const auto whole = std::lround(std::min(seconds, 1e9));
    return whole >= 3600 ? fmt::format("{} h {:02} min", whole / 3600, whole / 60 % 60)
           : whole >= 60 ? fmt::format("{} min {:02} s", whole / 60, whole % 60)
                         : fmt::format("{} s", whole);
}

} // namespace

InterruptGuard::InterruptGuard() {
    interrupted = false;
    std::signal(SIGXFSZ, SIG_IGN); // Past a file size limit, a write then fails as on a full disk.
    for (std::size_t i = 0; i < stopping_signals.size(); ++i) {
        struct sigaction action {};
        action.sa_handler = note_interrupt;
        // A batch's workers get SIGTERM from the scheduler and again from the batch, so only Ctrl-C counts twice.
        action.sa_flags = static_cast<int>(SA_RESTART | (stopping_signals[i] == SIGINT ? SA_RESETHAND : 0U));
        sigaction(stopping_signals[i], nullptr, &former_actions[i]);
        if (stopping_signals[i] != SIGHUP || former_actions[i].sa_handler != SIG_IGN) { // As under nohup.
            sigaction(stopping_signals[i], &action, nullptr);
        }
    }
}

InterruptGuard::~InterruptGuard() {
    for (std::size_t i = 0; i < stopping_signals.size(); ++i) {
        sigaction(stopping_signals[i], &former_actions[i], nullptr);
    }
}

void check_interrupt() {
    if (interrupted) {
        throw Error("interrupted; no partial output is left");
    }
}

ProgressBar::ProgressBar(bool wanted) : enabled_(wanted && isatty(STDERR_FILENO) == 1) {}

void ProgressBar::show(std::uint64_t done, std::uint64_t total) {
    if (!enabled_ || done == 0 || Clock::now() - last_ < std::chrono::milliseconds(100)) {
        return;
    }
    last_ = Clock::now();
    constexpr std::size_t width = 24;
    const double share = std::min(1.0, static_cast<double>(done) / static_cast<double>(total));
    const double seconds = std::chrono::duration<double>(last_ - start_).count();
    fmt::print(stderr, "\r[{:<{}}] {:3.0f} %  {:.3g} Mcell/s  {} left\x1b[K",
               std::string(static_cast<std::size_t>(share * width), '#'), width, 100 * share,
               static_cast<double>(done) / seconds / 1e6, duration_text(seconds * (1 - share) / share));
    shown_ = true;
}

void ProgressBar::erase() {
    if (std::exchange(shown_, false)) {
        std::fputs("\r\x1b[K", stderr);
    }
}

void tell(std::string_view label, std::string_view text) {
    std::vector<std::string> lines;
    for (std::size_t end = 0; end != std::string_view::npos; text.remove_prefix(std::min(text.size(), end + 1))) {
        end = text.find('\n');
        lines.push_back(printable(text.substr(0, end)));
    }
    std::fputs(fmt::format("frostgrid: {}: {}\n", label, fmt::join(lines, "\n")).c_str(), stderr);
}

void print_counts(const Counts& counts, const Request& request) {
    const std::array<const char*, edge_case_count> meanings = {
        "a missing input",
        "an impossible input, taken as missing",
        "negative humidity, taken as zero",
        "zero humidity, and so no frost or dew point",
        "a saturation pressure above the air pressure",
        request.out_of_range == OutOfRange::missing ? "a value out of range, made missing" : "a value out of range",
        "a curve that is undefined there, or an overflow"};
    for (const Output output : request.outputs) {
        fmt::print(stderr, "{:<12} {} missing, {} out of range\n", name_of(output), counts.missing(output),
                   counts.out_of_range(output));
    }
    for (std::size_t i = 0; i < meanings.size(); ++i) {
        if (const std::uint64_t cells = counts.edge_case(static_cast<EdgeCase>(i)); cells > 0) {
            fmt::print(stderr, "{:<13}{} of {} cells with {}\n", "edge case", cells, counts.cells(), meanings[i]);
        }
    }
}

std::string format_table(const std::vector<std::vector<std::string>>& rows, bool markdown) {
    std::vector<std::size_t> widths(rows.at(0).size());
    for (const auto& row : rows) {
        std::ranges::transform(row, widths, widths.begin(), [](const std::string& cell, std::size_t width) {
            return std::max(width, printable(cell).size());
        });
    }
    std::string text;
    for (const auto& row : rows) {
        std::string line;
        for (std::size_t i = 0; i < row.size(); ++i) {
            line += markdown ? fmt::format("| {} ", printable(row[i]))
                             : fmt::format("{:<{}}  ", printable(row[i]), widths[i]);
        }
        text += markdown ? line + "|\n" : line.substr(0, line.find_last_not_of(' ') + 1) + "\n";
        if (markdown && &row == rows.data()) {
            text += fmt::format("|{}|\n", fmt::join(std::vector<std::string>(row.size(), "---"), "|"));
        }
    }
    return text;
}

} // namespace frostgrid::cli
