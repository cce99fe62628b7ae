#include "io/write/pending_file.hpp"

#include "kernels/tables/names.hpp"

#include <frostgrid/error.hpp>

#include <fcntl.h>
#include <fmt/format.h>
#include <unistd.h>

#include <random>

namespace frostgrid::io {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view marker = ".frostgrid-partial-";
constexpr std::size_t longest_stem = 220; // The whole name must stay within 255 bytes.

std::string last_error() { return std::error_code(errno, std::generic_category()).message(); }
Error already_exists(const std::string& label) { return Error(label + " exists; use -O to replace it"); }

} // namespace

PendingFile::PendingFile(const std::string& target, bool overwrite, const std::vector<std::string>& inputs)
    : label_(printable(target)), overwrite_(overwrite) {
    std::error_code error;
    target_ = fs::weakly_canonical(fs::absolute(target, error), error);
    for (const std::string& input : inputs) {
        if (fs::equivalent(input, target_, error)) {
            throw Error(label_ + " is also an input; write the output to another file");
        }
    }
    const fs::file_status status = fs::status(target_, error);
    if (!target_.has_filename() || (fs::exists(status) && !fs::is_regular_file(status))) {
        throw Error(label_ + " is not a regular file; give the output the name of one");
    }
    if (fs::exists(status) && !overwrite) {
        throw already_exists(label_);
    }
    temporary_ = target_.parent_path() / fmt::format(".{}{}{:08x}", target_.filename().string().substr(0, longest_stem),
                                                     marker, std::random_device()());
    const int descriptor = ::open(temporary_.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
    if (descriptor < 0) {
        throw Error(fmt::format("{}: cannot write there: {}; check that the folder exists and is yours to write to",
                                label_, last_error()));
    }
    ::close(descriptor);
    ::unlink(temporary_.c_str()); // On ext4, a file that was truncated is flushed when it is closed, which takes time.
}

PendingFile::~PendingFile() {
    if (!temporary_.empty()) {
        ::unlink(temporary_.c_str());
    }
}

void PendingFile::commit() {
    // Unlike a rename, a link fails if the target has appeared meanwhile. Not every file system has links.
    if (!overwrite_ && ::link(temporary_.c_str(), target_.c_str()) == 0) {
        ::unlink(temporary_.c_str());
    } else if (!overwrite_ && (errno == EEXIST || fs::exists(target_))) {
        throw already_exists(label_);
    } else if (::rename(temporary_.c_str(), target_.c_str()) != 0) {
        throw Error(fmt::format("{}: cannot give the output its name: {}", label_, last_error()));
    }
    temporary_.clear();
}

std::string PendingFile::target_of(const std::string& file_name) {
    const std::size_t at = file_name.rfind(marker);
    return file_name.starts_with('.') && at != std::string::npos && at > 0 && at + marker.size() + 8 == file_name.size()
               ? file_name.substr(1, at - 1)
               : "";
}

} // namespace frostgrid::io
