// The options that only files have.
#include "kernels/tables/options.hpp"

#include "host/files/job.hpp"
#include "kernels/tables/names.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace frostgrid {
namespace {

using Text = std::string_view;
// As the table shows them, so that the parser takes just what the help and the completions offer.
constexpr Text format_names = "nc4|nc4c|nc2|nc5";
constexpr Text precision_names = "single|double";
constexpr std::array<Text, 2> switch_names = {"false", "true"};

int integer(Text value, int low, int high) {
    const double number = whole_number(value).value_or(NAN);
    if (!(number >= low && number <= high) || number != std::floor(number)) {
        throw UsageError(fmt::format("'{}' is not a whole number from {} to {}", printable(value), low, high));
    }
    return static_cast<int>(number);
}

template <Humidity Measure> void set_humidity(FileRequest& request, Text variable) {
    if (!request.humidity_variable.empty() && request.request.humidity != Measure) {
        throw UsageError(
            fmt::format("there is one humidity input, and {} is given already", name_of(request.request.humidity)));
    }
    request.request.humidity = Measure;
    request.humidity_variable = variable;
}

void set_units(FileRequest& request, Text value) {
    const std::size_t equals = value.rfind('=');
    if (equals == Text::npos || equals == 0 || trimmed(value.substr(equals + 1)).empty()) {
        throw UsageError(fmt::format("'{}' is not of the form VAR=UNIT", printable(value)));
    }
    request.units[std::string(value.substr(0, equals))] = trimmed(value.substr(equals + 1));
}

template <bool ByIndex> void set_cut(FileRequest& request, Text value) {
    const std::size_t equals = value.find('=');
    if (equals == Text::npos) {
        throw UsageError(fmt::format("'{}' is not of the form AXIS=WHAT, such as level={}", printable(value),
                                     ByIndex ? "0..9" : "150..350hPa"));
    }
    const Text what = trimmed(value.substr(equals + 1));
    const std::string axis = io::parse_cut(value.substr(0, equals), what, ByIndex).axis;
    const auto [entry, is_new] = (ByIndex ? request.select_index : request.select).emplace(axis, what);
    if (!is_new && entry->second != what) {
        throw UsageError(
            printable(fmt::format("{0} is given twice; for both, write {0}={1},{2}", axis, entry->second, what)));
    }
}

void set_copy(FileRequest& request, Text value) {
    for (const Text name : split(value, ',')) {
        if (name.empty()) {
            throw UsageError(fmt::format("'{}' has an empty name; write a list such as u,v, or all", printable(value)));
        }
        request.copy.emplace_back(name);
    }
}

template <std::string FileRequest::*Member> void set_text(FileRequest& request, Text value) { request.*Member = value; }
template <bool FileRequest::*Member> void set_switch(FileRequest& request, Text value) {
    request.*Member = position_of(value, switch_names, "setting") == 1;
}

struct Option {
    OptionInfo info;
    void (*set)(FileRequest&, Text);
};

constexpr Option table[] = {
    {{"temperature", "VAR", "The air temperature"}, set_text<&FileRequest::temperature>},
    {{"pressure", "VAR|VALUE", "The air pressure, or one value such as 250hPa"}, set_text<&FileRequest::pressure>},
    {{"surface_pressure", "VAR", "The surface pressure, or its logarithm"}, set_text<&FileRequest::surface_pressure>},
    {{"specific_humidity", "VAR", "The humidity, as specific humidity"}, set_humidity<Humidity::specific_humidity>},
    {{"mixing_ratio", "VAR", "The humidity, as a mass mixing ratio"}, set_humidity<Humidity::mixing_ratio>},
    {{"mole_fraction", "VAR", "The humidity, as a mole fraction"}, set_humidity<Humidity::mole_fraction>},
    {{"vapor_pressure", "VAR", "The humidity, as a vapor pressure"}, set_humidity<Humidity::vapor_pressure>},
    {{"relative_humidity", "VAR", "The humidity, as RH; see --rh-over"}, set_humidity<Humidity::relative_humidity>},
    {{"dew_point", "VAR", "The humidity, as a dew point"}, set_humidity<Humidity::dew_point>},
    {{"frost_point", "VAR", "The humidity, as a frost point"}, set_humidity<Humidity::frost_point>},
    {{"latitude", "VAR|VALUE", "For the teoh-2024 scalings; the default is the temperature's latitude"},
     set_text<&FileRequest::latitude>},
    {{"units", "VAR=UNIT", "Overrides the file's units; may be repeated"}, set_units},
    {{"levels", "ecmwf-137|FILE", "Hybrid coefficients for a file that lacks them"}, set_text<&FileRequest::levels>},
    {{"precision", precision_names, "Of arithmetic and output; by default as the temperature is stored"},
     [](FileRequest& r, Text v) {
         r.precision = static_cast<Precision>(position_of(v, split(precision_names, '|'), "precision"));
     }},
    {{"format", format_names, "The output's format; the default is nc4"},
     [](FileRequest& r, Text v) {
         position_of(v, split(format_names, '|'), "format");
         r.format = v;
     }},
    {{"deflate", "0..9", "Deflate level; by default 1 if the temperature is compressed, else 0"},
     [](FileRequest& r, Text v) { r.deflate = integer(v, 0, 9); }},
    {{"keep_bits", "N", "Round to N mantissa bits, so that the file shrinks"},
     [](FileRequest& r, Text v) { r.keep_bits = integer(v, 1, 52); }},
    {{"overwrite", "", "Replace an existing output"}, set_switch<&FileRequest::overwrite>},
    {{"library_io", "", "Read and write through the NetCDF and HDF5 libraries alone: slower, with the same values"},
     set_switch<&FileRequest::library_io>},
    {{"select", "AXIS=WHAT",
      "Read only these values of an axis, as in level=150..350hPa or time=2020-01,2020-07; may be repeated"},
     set_cut<false>},
    {{"select_index", "AXIS=WHAT", "The same by positions from 0, as in level=0..9"}, set_cut<true>},
    {{"copy", "VARS|all", "Variables of the inputs to put in the output too, as a comma list"}, set_copy},
};

} // namespace

std::vector<OptionInfo> file_options() {
    std::vector<OptionInfo> result;
    std::ranges::transform(table, std::back_inserter(result), &Option::info);
    return result;
}

std::string set_option(FileRequest& request, Text name, Text value) {
    std::string key(name);
    std::ranges::replace(key, '-', '_');
    std::vector<Text> names;
    for (const auto& list : {file_options(), options()}) {
        std::ranges::transform(list, std::back_inserter(names), &OptionInfo::name);
    }
    const std::size_t position = position_of(key, names, "option");
    if (position >= std::size(table)) {
        return set_option(request.request, name, value);
    }
    try {
        table[position].set(request, value);
    } catch (const UsageError& error) {
        throw UsageError(fmt::format("{}: {}", name, error.what()));
    }
    return {};
}

io::Format checked_format(const FileRequest& request) {
    const auto format = static_cast<io::Format>(position_of(request.format, split(format_names, '|'), "format"));
    const int level = request.deflate.value_or(0);
    if (level < 0 || level > 9 || request.keep_bits < 0) {
        throw UsageError("the deflate level must be 0 to 9, and the bits to keep 1 or more");
    }
    if (level > 0 && format > io::Format::nc4c) {
        throw UsageError(fmt::format("-f {} cannot be compressed; drop -z, or use -f nc4 or nc4c", request.format));
    }
    return format;
}

} // namespace frostgrid
