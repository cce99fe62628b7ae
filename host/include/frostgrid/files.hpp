// From NetCDF or GRIB files to a NetCDF file: frostgrid::files. docs/files.md says how the fields are found.
#pragma once

#include <frostgrid/plan.hpp>

#include <functional>
#include <map>

namespace frostgrid {

/// The members are named after the command line's options; new ones are only appended.
struct FileRequest {
    /// Its `humidity` counts only if `humidity_variable` is set, and its `fill_value` not at all.
    Request request{};
    // Each of these is found in the files unless it is set. A variable is "name", "group/name" or "file.nc:name".
    std::string temperature{};
    std::string humidity_variable{};
    std::string pressure{}; ///< A variable, or a value such as "250hPa".
    std::string surface_pressure{};
    std::string levels{};                       ///< "ecmwf-137", or the path of a table.
    std::map<std::string, std::string> units{}; ///< By variable.

    std::optional<Precision> precision{}; ///< By default double if the temperature is stored as double, else single.
    std::string format = "nc4";           ///< nc4, nc4c, nc2 or nc5
    std::optional<int> deflate{};         ///< By default 1 if the temperature is compressed, else 0.
    int keep_bits = 0;                    ///< Of the mantissa; 0 is all.
    bool overwrite = false;
    bool library_io = false; ///< Read and write through NetCDF or ecCodes alone. Slower; the same values.

    std::string command{}; ///< For the output's `history`.
    /// Called often, from one thread at a time. If it throws, the work stops and leaves no file.
    std::function<void(std::uint64_t cells_done, std::uint64_t cells)> progress{};

    std::string latitude{}; ///< A variable, or a value in degrees.

    std::map<std::string, std::string> select{};       ///< By axis, such as {"level", "150..350hPa"}.
    std::map<std::string, std::string> select_index{}; ///< The same by positions from 0.
    std::vector<std::string> copy{};                   ///< Variables that go into the output too, or "all".
};

struct Summary {
    std::vector<std::string> choices; ///< What was read and how, and what evaluated it; a line for each.
    std::vector<std::string> notes;
    std::vector<std::string> warnings;
    std::string device;
    Counts counts;
    double seconds = 0;
    double serial_seconds =
        0; ///< Of those, spent in opening, defining, writing and closing: what threads cannot share.
    std::vector<std::string> left_out{}; ///< What an aggregate with `skip_bad` went on without, and why.
};

/// The options that `set_option` knows for files, beyond those of `options()`.
FROSTGRID_API std::vector<OptionInfo> file_options();
FROSTGRID_API std::string set_option(FileRequest& request, std::string_view name, std::string_view value);

/// Writes the outputs for every cell of the inputs. Throws `Error`, and then leaves `output` as it was.
FROSTGRID_API Summary derive(const std::vector<std::string>& inputs, const std::string& output,
                             const FileRequest& request = {});

/// What `derive` would do, as the JSON of `frostgrid inspect --json`.
FROSTGRID_API std::string inspect(const std::vector<std::string>& inputs, const FileRequest& request = {});

} // namespace frostgrid
