#include "host/cli/terminal.hpp"

#include "kernels/tables/names.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <unistd.h>

#include <algorithm>
#include <utility>

namespace frostgrid::cli {
namespace {

std::string duration_text(double seconds) {
    const auto whole = std::lround(std::min(seconds, 1e9));
    return whole >= 3600 ? fmt::format("{} h {:02} min", whole / 3600, whole / 60 % 60)
           : whole >= 60 ? fmt::format("{} min {:02} s", whole / 60, whole % 60)
                         : fmt::format("{} s", whole);
}

} // namespace

ProgressBar::ProgressBar(bool wanted) : enabled_(wanted && isatty(STDERR_FILENO) == 1) {}

void ProgressBar::show(std::uint64_t cells_done, std::uint64_t total) {
    if (!enabled_ || cells_done == 0 || Clock::now() - last_ < std::chrono::milliseconds(100)) {
        return;
    }
    last_ = Clock::now();
    constexpr std::size_t width = 24;
    const double share = std::min(1.0, static_cast<double>(cells_done) / static_cast<double>(total));
    const double seconds = std::chrono::duration<double>(last_ - start_).count();
    fmt::print(stderr, "\r[{:<{}}] {:3.0f} %  {:.3g} Mcell/s  {} left\x1b[K",
               std::string(static_cast<std::size_t>(share * width), '#'), width, 100 * share,
               static_cast<double>(cells_done) / seconds / 1e6, duration_text(seconds * (1 - share) / share));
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

void print_remarks(const std::vector<std::string>& choices, const std::vector<std::string>& notes,
                   const std::vector<std::string>& warnings, bool quiet) {
    for (const std::string& line : quiet ? std::vector<std::string>() : choices) {
        fmt::print(stderr, "{}\n", line);
    }
    for (const std::string& note : quiet ? std::vector<std::string>() : notes) {
        tell("note", note);
    }
    for (const std::string& warning : warnings) {
        tell("warning", warning);
    }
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
    if (counts.capped() > 0) {
        fmt::print(stderr, "{:<13}{} of {} cells are held to its cap\n", "scaling", counts.capped(), counts.cells());
    }
}

} // namespace frostgrid::cli
