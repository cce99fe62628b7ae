#include "io/netcdf/classic_header.hpp"

#include <frostgrid/error.hpp>

#include <cstring>

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    using namespace frostgrid;
    try {
        io::parse_classic_header(
            [&](std::uint64_t offset, std::span<std::byte> into) {
                std::memcpy(into.data(), data + offset, into.size());
            },
            size);
    } catch (const Error&) { // A refusal is a right answer.
    }
    return 0;
}
