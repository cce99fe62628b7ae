// Preloaded into the program, it prints at the end how often the function that COUNTED_CALL names was called.
#include "preload.hpp"

#include <sys/types.h>

#include <atomic>
#include <cstdint>
#include <cstdio>

namespace {

struct Counter {
    ~Counter() { std::fprintf(stderr, "calls: %ld\n", calls.load()); }
    std::atomic<long> calls = 0;
} counter;

template <class Result, class... Arguments> Result counted(const char* name, Arguments... arguments) {
    counter.calls += setting("COUNTED_CALL") == name ? 1 : 0;
    return pass_on<Result>(name, arguments...);
}

} // namespace

// NOLINTBEGIN(readability-inconsistent-declaration-parameter-name): the system's are reserved.
extern "C" {

ssize_t write(int descriptor, const void* bytes, size_t count) {
    return counted<ssize_t>("write", descriptor, bytes, count);
}

ssize_t pread(int descriptor, void* bytes, size_t count, off_t offset) {
    return counted<ssize_t>("pread", descriptor, bytes, count, offset);
}

std::int64_t H5Dget_space(std::int64_t dataset) { return counted<std::int64_t>("H5Dget_space", dataset); }

int H5Dget_chunk_info_by_coord(std::int64_t dataset, const void* offset, void* mask, void* address, void* size) {
    return counted<int>("H5Dget_chunk_info_by_coord", dataset, offset, mask, address, size);
}
}
// NOLINTEND(readability-inconsistent-declaration-parameter-name)
