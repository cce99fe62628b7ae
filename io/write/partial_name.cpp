#include "io/write/partial_name.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <csignal>
#include <fstream>
#include <random>

namespace frostgrid::io {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view marker = ".frostgrid-partial-";
constexpr std::size_t longest_stem = 200; // The whole name must stay within 255 bytes.
constexpr auto longest_pause = std::chrono::hours(24);

std::string first_line_of(const std::string& path) {
    std::string line;
    std::getline(std::ifstream(path), line);
    return line;
}

/// Stands for all the processes whose numbers mean the same: one boot of one machine, and one container.
const std::string& machine() {
    static const std::string name = [] {
        std::array<char, 256> host{};
        ::gethostname(host.data(), host.size() - 1);
        std::error_code error;
        const std::string all = host.data() + first_line_of("/proc/sys/kernel/random/boot_id") +
                                fs::read_symlink("/proc/self/ns/pid", error).string();
        return fmt::format("{:08x}-", std::hash<std::string>()(all) & 0xffffffffU);
    }();
    return name;
}

bool has_ended(pid_t process) {
    // One that has ended stays listed, in state Z, until its parent asks after it.
    const std::string status = first_line_of(fmt::format("/proc/{}/stat", process));
    return (::kill(process, 0) != 0 && errno == ESRCH) || status.substr(status.rfind(')') + 1).starts_with(" Z");
}

bool is_abandoned(const fs::path& path) {
    const std::string name = path.filename().string();
    const std::size_t at = name.rfind(marker);
    const std::string writer = at == std::string::npos ? "" : name.substr(at + marker.size());
    if (!name.starts_with('.') || writer.size() < 8 ||
        writer.find_first_not_of("0123456789abcdef-") != std::string::npos) {
        return false;
    }
    if (pid_t process = 0; writer.starts_with(machine())) {
        std::from_chars(writer.data() + machine().size(), writer.data() + writer.size(), process);
        return process > 0 && has_ended(process);
    }
    std::error_code error;
    const auto changed = fs::last_write_time(path, error);
    return !error && fs::file_time_type::clock::now() - changed > longest_pause;
}

} // namespace

std::string partial_name(const std::string& target) {
    std::string stem = target.substr(0, longest_stem);
    std::ranges::replace(stem, '\\', '_'); // NetCDF would take it for a folder's end.
    return fmt::format(".{}{}{}{}-{:08x}", stem, marker, machine(), ::getpid(), std::random_device()());
}

void remove_abandoned(const fs::path& folder, std::size_t most_entries) {
    std::error_code error;
    for (fs::directory_iterator entry(folder, error); entry != fs::end(entry) && most_entries-- > 0;
         entry.increment(error)) {
        if (is_abandoned(entry->path())) {
            fs::remove(entry->path(), error);
        }
    }
}

} // namespace frostgrid::io
