#include "host/batch/inputs.hpp"

#include "host/batch/outputs.hpp"
#include "io/source/container.hpp"
#include "kernels/tables/names.hpp"
#include "kernels/tables/options.hpp"

#include <algorithm>
#include <deque>
#include <filesystem>
#include <fstream>
#include <unordered_set>

namespace frostgrid::batch {
namespace {

namespace fs = std::filesystem;

/// GRIB files have all sorts of names, such as gfs.t00z.pgrb2.0p25.f006.
bool looks_like_input(const fs::path& path) {
    const std::string name = path.filename().string();
    const std::string extension = io::lowercase(path.extension().string());
    return !name.ends_with(output_suffix) &&
           (io::is_any(extension, {".nc", ".nc2", ".nc3", ".nc4", ".nc5", ".cdf", ".netcdf"}) ||
            io::listed(grib_extensions, extension) || name.starts_with("wrfout_") || io::begins_as_grib(path.string()));
}

/// For a download that failed or is still packed, such as t.grib2.bz2; empty for a file with no such name.
std::string why_it_is_no_grib(const fs::path& path) {
    if (!io::mentions(io::lowercase(path.filename().string()), "grib|grb") ||
        io::listed(".idx|.index|.inv|.ctl|.json|.log|.txt|.md5|.sha256|.py|.sh", path.extension().string())) {
        return "";
    }
    try {
        return io::identify(io::LocalFile(path.string())) == io::Container::grib
                   ? "its first message lies far from its start; name the file itself"
                   : "";
    } catch (const Error& error) {
        return error.what();
    }
}

/// Lists each folder once, however many links lead to it.
class Walk {
  public:
    explicit Walk(Listing& listing) : listing_(listing) {}

    /// What lies in the folder itself comes before what is linked, so that a file has its own name where it has two.
    void add_tree(const fs::path& root) {
        std::error_code error;
        root_ = (fs::canonical(root, error) / "").string();
        for (linked_ = {root}; !linked_.empty(); linked_.pop_front()) {
            const auto first = static_cast<std::ptrdiff_t>(listing_.paths.size());
            const auto known = static_cast<std::ptrdiff_t>(linked_.size());
            add_folder(linked_.front());
            std::sort(listing_.paths.begin() + first, listing_.paths.end());
            std::sort(linked_.begin() + known, linked_.end());
        }
    }

  private:
    void add_folder(const fs::path& folder) {
        std::error_code error;
        const std::string canonical = fs::canonical(folder, error).string();
        if (!error && !seen_.insert(canonical).second) {
            return;
        }
        for (fs::directory_iterator entry(folder, error); entry != fs::end(entry); entry.increment(error)) {
            if (!entry->path().filename().string().starts_with('.')) {
                add_entry(*entry);
            }
        }
        if (error) {
            listing_.failures.push_back({folder.string(), printable(folder.string() + ": cannot list all of it: " +
                                                                    error.message() + "; check its permissions")});
        }
    }

    void add_entry(const fs::directory_entry& entry) {
        const fs::path& path = entry.path();
        std::error_code error;
        const bool is_link = entry.is_symlink(error);
        if (!entry.is_directory(error)) {
            if (looks_like_input(path)) {
                listing_.paths.push_back(path.string());
            } else if (const std::string problem = why_it_is_no_grib(path); !problem.empty()) {
                listing_.misnamed.push_back({path.string(), problem});
            } else if (is_link && error) { // It may be meant for a folder that is not mounted.
                listing_.unused.push_back({path.string(), "the link leads nowhere: " + error.message()});
            }
        } else if (!is_link) {
            add_folder(path);
        } else if (const std::string target = (fs::canonical(path, error) / "").string();
                   root_.starts_with(target) && root_ != target) {
            listing_.unused.push_back(
                {path.string(), "the link leads to a folder around the archive, and is not followed"});
        } else {
            linked_.push_back(path);
        }
    }

    Listing& listing_;
    std::string root_;
    std::deque<fs::path> linked_;
    std::unordered_set<std::string> seen_;
};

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

Listing list_inputs(const Options& options) {
    std::vector<std::string> named = options.inputs;
    for (const std::string& list : options.lists) {
        std::ranges::move(read_list(list), std::back_inserter(named));
    }
    Listing listing;
    std::vector<std::string>& paths = listing.paths;
    Walk walk(listing);
    std::error_code error;
    for (const std::string& name : named) {
        if (fs::is_directory(name, error)) {
            walk.add_tree(name);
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
    if (paths.empty() && listing.failures.empty()) {
        throw Error("no input file was found; in a folder, only GRIB and names that end in .nc, .nc4, .cdf and the "
                    "like are taken" +
                    (listing.misnamed.empty()
                         ? ""
                         : printable(". " + listing.misnamed[0].path + ": " + listing.misnamed[0].reason)));
    }
    return listing;
}

} // namespace frostgrid::batch
