// The header of a classic file (CDF-1, 2 and 5), read to learn where the data lie and whether they are all there.
#pragma once

#include "io/source/local_file.hpp"

#include <vector>

namespace frostgrid::io {

struct ClassicLayout {
    struct Variable {
        std::uint64_t begin;
        bool in_records;
    };
    std::vector<Variable> variables; ///< By NetCDF's variable id.
    std::uint64_t record_bytes = 0;
};

/// Throws `Error` if the header is damaged, or promises more than `file_size` bytes.
ClassicLayout parse_classic_header(const ReadBytes& read, std::uint64_t file_size);

} // namespace frostgrid::io
