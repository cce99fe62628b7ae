// Preloaded into the program, it stands in for file systems that the tests do not have. FAULTY_FS chooses the fault:
//   no_locks     flock fails, as on NFS without lockd
//   at_close     closing a partial file of more than FAULTY_FS_BYTES reports a full quota, once
//   at_sync      the file system is NFS, and only syncing reports that
//   at_write     a write that would take it past that size fails
#include "preload.hpp"

#include <linux/magic.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <sys/statfs.h>
#include <unistd.h>

#include <atomic>
#include <cerrno>
#include <cstdlib>
#include <filesystem>
#include <string>

namespace {

bool fails(std::string_view fault, int descriptor, long end = 0) {
    std::error_code error;
    struct stat status {};
    return setting("FAULTY_FS") == fault && fstat(descriptor, &status) == 0 &&
           std::max(status.st_size, end) > std::atol(std::string(setting("FAULTY_FS_BYTES")).c_str()) &&
           std::filesystem::read_symlink("/proc/self/fd/" + std::to_string(descriptor), error)
                   .string()
                   .find("partial") != std::string::npos;
}

int fail_with(int reason) {
    errno = reason;
    return -1;
}

} // namespace

// NOLINTBEGIN(readability-inconsistent-declaration-parameter-name): the system's are reserved.
extern "C" {

int flock(int descriptor, int operation) noexcept {
    return setting("FAULTY_FS") == "no_locks" ? fail_with(ENOLCK) : pass_on<int>("flock", descriptor, operation);
}

int close(int descriptor) {
    static std::atomic<bool> told = false;
    const bool late = fails("at_close", descriptor) && !told.exchange(true);
    const int result = pass_on<int>("close", descriptor);
    return late ? fail_with(EDQUOT) : result;
}

int fsync(int descriptor) {
    return fails("at_sync", descriptor) ? fail_with(EDQUOT) : pass_on<int>("fsync", descriptor);
}

int fstatfs(int descriptor, struct statfs* system) noexcept {
    const int result = pass_on<int>("fstatfs", descriptor, system);
    system->f_type = setting("FAULTY_FS") == "at_sync" ? NFS_SUPER_MAGIC : system->f_type;
    return result;
}

ssize_t write(int descriptor, const void* bytes, size_t count) {
    const long end = setting("FAULTY_FS") == "at_write" ? lseek(descriptor, 0, SEEK_CUR) + static_cast<long>(count) : 0;
    return fails("at_write", descriptor, end) ? fail_with(ENOSPC) : pass_on<ssize_t>("write", descriptor, bytes, count);
}
}
// NOLINTEND(readability-inconsistent-declaration-parameter-name)
