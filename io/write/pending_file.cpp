#include "io/write/pending_file.hpp"

#include "io/source/local_file.hpp"
#include "io/write/format.hpp"
#include "io/write/partial_name.hpp"
#include "kernels/tables/names.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <linux/magic.h>
#include <sys/statfs.h>
#include <unistd.h>

#include <algorithm>

namespace frostgrid::io {
namespace {

namespace fs = std::filesystem;

TargetExists already_exists(const std::string& label) { return TargetExists(label + " exists; use -O to replace it"); }

/// These refuse the write itself if there is no room, so waiting for the disk would only cost time.
bool is_on_a_local_disk(int descriptor) {
    constexpr std::uint32_t zfs = 0x2fc12fc1;
    constexpr std::array<std::uint32_t, 7> local = {EXT4_SUPER_MAGIC,
                                                    XFS_SUPER_MAGIC,
                                                    BTRFS_SUPER_MAGIC,
                                                    F2FS_SUPER_MAGIC,
                                                    TMPFS_MAGIC,
                                                    OVERLAYFS_SUPER_MAGIC,
                                                    zfs};
    struct statfs system {};
    return ::fstatfs(descriptor, &system) == 0 &&
           std::ranges::count(local, static_cast<std::uint32_t>(system.f_type)) > 0;
}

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
    folder_descriptor_ = ::open(folder().c_str(), O_PATH | O_DIRECTORY | O_CLOEXEC);
    const std::string name = partial_name(target_.filename().string());
    temporary_ = (fs::path(path_for_library(folder().string(), folder_descriptor_)) / name).string();
    const int descriptor =
        folder_descriptor_ < 0 ? -1 : ::open(temporary_.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
    if (descriptor < 0) {
        const std::string reason = last_error();
        ::close(folder_descriptor_);
        throw Error(fmt::format("{}: cannot write there: {}; check that the folder exists and is yours to write to",
                                label_, reason));
    }
    ::close(descriptor);
    ::unlink(temporary_.c_str()); // On ext4, a file that was truncated is flushed when it is closed, which takes time.
}

PendingFile::~PendingFile() {
    if (descriptor_ >= 0) {
        ::close(descriptor_);
    }
    if (!temporary_.empty()) {
        ::unlink(temporary_.c_str());
    }
    ::close(folder_descriptor_);
}

void PendingFile::watch() {
    descriptor_ = ::open(temporary_.c_str(), O_WRONLY | O_CLOEXEC);
    check_written(descriptor_ < 0 ? errno : 0, label_);
}

void PendingFile::settle() const {
    const bool synced =
        is_on_a_local_disk(descriptor_) || ::fsync(descriptor_) == 0 || errno == EINVAL || errno == ENOSYS;
    check_written(synced && ::close(::dup(descriptor_)) == 0 ? 0 : errno, label_);
}

void PendingFile::commit() {
    settle();
    check_written(::close(std::exchange(descriptor_, -1)) == 0 ? 0 : errno, label_);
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

} // namespace frostgrid::io
