#include "host/batch/batch.hpp"
#include "host/batch/grouping.hpp"
#include "kernels/tables/names.hpp"
#include "kernels/tables/options.hpp"

#include <algorithm>
#include <filesystem>
#include <fstream>
#include <unordered_set>

namespace frostgrid::batch {
namespace {

namespace fs = std::filesystem;

bool looks_like_input(const std::string& name) {
    const std::string extension = io::lowercase(fs::path(name).extension().string());
    return !name.ends_with(output_suffix) &&
           (io::is_any(extension, {".nc", ".nc2", ".nc3", ".nc4", ".nc5", ".cdf", ".netcdf"}) ||
            name.starts_with("wrfout_"));
}

void add_folder(const fs::path& folder, std::vector<std::string>& paths) {
    const std::size_t first = paths.size();
    try {
        for (auto entry = fs::recursive_directory_iterator(folder); entry != fs::end(entry); ++entry) {
            const std::string name = entry->path().filename().string();
            if (name.starts_with('.')) {
                entry.disable_recursion_pending();
            } else if (looks_like_input(name) && !entry->is_directory()) {
                paths.push_back(entry->path().string());
            }
        }
    } catch (const fs::filesystem_error& error) {
        throw Error(printable(folder.string() + ": cannot list all of it: " + error.code().message() +
                              "; check its permissions"));
    }
    std::sort(paths.begin() + static_cast<std::ptrdiff_t>(first), paths.end());
}

std::vector<std::string> read_list(const std::string& path) {
    std::ifstream file(path == "-" ? "/dev/stdin" : path);
    if (!file || fs::is_directory(path)) {
        throw Error(printable(path) + ": cannot read this list of files; check the path");
    }
    std::string text(std::istreambuf_iterator<char>(file), {});
    if (text.find('\0') != std::string::npos) {
        throw Error(printable(path) + " is not a list of files: it must be UTF-8 text with one path on each line");
    }
    std::ranges::replace(text, '\r', '\n');
    std::vector<std::string> entries;
    for (const std::string_view line :
         split(std::string_view(text).substr(text.starts_with("\xef\xbb\xbf") ? 3 : 0), '\n')) {
        if (!line.empty() && !line.starts_with('#')) {
            entries.emplace_back(line);
        }
    }
    return entries;
}

} // namespace

std::vector<std::string> list_inputs(const Options& options) {
    std::vector<std::string> named = options.inputs;
    for (const std::string& list : options.lists) {
        std::ranges::move(read_list(list), std::back_inserter(named));
    }
    std::vector<std::string> paths;
    std::error_code error;
    for (const std::string& name : named) {
        if (fs::is_directory(name, error)) {
            add_folder(name, paths);
        } else if (!name.ends_with(output_suffix) ||
                   !fs::equivalent(fs::absolute(name, error).parent_path(), options.out_dir, error)) {
            paths.push_back(name); // A pattern such as *.nc also matches the outputs of an earlier run.
        }
    }
    std::unordered_set<std::string> seen;
    std::erase_if(paths, [&](const std::string& path) {
        const std::string canonical = fs::canonical(path, error).string();
        return !seen.insert(error ? path : canonical).second;
    });
    if (paths.empty()) {
        throw Error(
            "no input file was found; in a folder, only names that end in .nc, .nc4, .cdf and the like are taken");
    }
    return paths;
}

} // namespace frostgrid::batch
