#include "io/find/describe/wording.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    const std::string text(data, data + size);
    frostgrid::io::read_name(text);
    frostgrid::io::read_phrase(text);
    return 0;
}
