// The options as text, for the command line and every binding.
#include "kernels/tables/options.hpp"

#include "kernels/tables/corrections.hpp"
#include "kernels/tables/names.hpp"

#include <frostgrid/error.hpp>
#include <frostgrid/tables.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <cmath>

namespace frostgrid {
namespace {

using Text = std::string_view;
constexpr std::array<Text, 7> humidity_names = {"specific_humidity", "mixing_ratio", "mole_fraction",
                                                "vapor_pressure",    "frost_point",  "dew_point",
                                                "relative_humidity"};
constexpr std::array<Text, 4> enhancement_names = {"none", "murphy-koop-2005", "buck-1996", "hardy-1998"};
constexpr std::array<Text, 3> policy_names = {"extrapolate", "missing", "error"};
constexpr std::array<Text, 2> fuel_names = {"kerosene", "hydrogen"};
constexpr std::array<Text, 5> scaling_names = {"none", "constant", "teoh-2022", "teoh-2024", "teoh-2024-model"};
// Of every processor, so that what is written from them is the same wherever it is made.
constexpr std::array<Text, 6> simd_names = {"auto", "avx512", "avx2", "sse4", "neon", "portable"};
constexpr std::array<Text, 2> switch_names = {"false", "true"};
constexpr std::array<Text, 7> edge_case_names = {"missing_input", "impossible_input",          "negative_humidity",
                                                 "zero_humidity", "saturation_above_pressure", "out_of_range",
                                                 "undefined"};

double number(Text value) {
    const auto parsed = whole_number(value);
    if (!parsed) {
        throw UsageError(fmt::format("'{}' is not a number; write it without units", printable(value)));
    }
    return *parsed;
}

double count(Text value, double most) {
    const double parsed = number(value);
    if (!(parsed >= 0 && parsed <= most) || parsed != std::floor(parsed)) {
        throw UsageError(fmt::format("'{}' is not a whole number from 0 to {}", printable(value), most));
    }
    return parsed;
}

using Names = std::vector<Text>;

template <const auto& List> Names names_in() { return {List.begin(), List.end()}; }

template <Phase Over> Names names_over() {
    Names names;
    for (const auto& info : formulations()) {
        if (info.phase == Over) {
            names.push_back(info.name);
        }
    }
    return names;
}

Names formulation_names() {
    Names names = {"npl-1999"};
    for (const auto& info : formulations()) {
        if (std::find(names.begin(), names.end(), info.name) == names.end()) {
            names.push_back(info.name);
        }
    }
    return names;
}

template <class Enum, int Count> Names enumerator_names() {
    Names names;
    for (int i = 0; i < Count; ++i) {
        names.push_back(name_of(static_cast<Enum>(i)));
    }
    return names;
}

std::string set_formulation(Request& request, Text name) {
    if (name == "npl-1999") {
        request.ice = "sonntag-1990";
        request.liquid = "wagner-pruss-1993";
        request.enhancement = Enhancement::hardy_1998;
        return {};
    }
    std::vector<Phase> phases;
    for (const auto& info : formulations()) {
        if (info.name == name) {
            (info.phase == Phase::ice ? request.ice : request.liquid) = name;
            phases.push_back(info.phase);
        }
    }
    position_of(name, formulation_names(), "formulation");
    if (phases.size() == 2) {
        return {};
    }
    const bool ice = phases[0] == Phase::ice;
    return fmt::format("{} is a formulation for {} only; {} stays {}", name, name_of(phases[0]), ice ? "liquid" : "ice",
                       ice ? request.liquid : request.ice);
}

void set_outputs(Request& request, Text list) {
    std::vector<Output> chosen;
    for (const Text name : split(list, ',')) {
        const Output output = output_named(name);
        if (std::find(chosen.begin(), chosen.end(), output) == chosen.end()) {
            chosen.push_back(output);
        }
    }
    request.outputs = chosen;
}

/// The numbers of a comma list; none if it starts with a name.
std::vector<double> numbers_in(Text list) {
    std::vector<double> numbers;
    if (const auto pieces = split(list, ','); whole_number(pieces[0])) {
        std::ranges::transform(pieces, std::back_inserter(numbers), number);
    }
    return numbers;
}

/// For an option that takes `numbers` too.
std::size_t position_or_hint(Text name, std::span<const Text> known, Text kind, Text numbers) {
    try {
        return position_of(name, known, kind);
    } catch (const UsageError& unknown) {
        throw UsageError(fmt::format("{} Or give numbers: {}", unknown.what(), numbers));
    }
}

void set_fuel(Request& request, Text value) {
    const std::vector<double> numbers = numbers_in(value);
    if (numbers.empty()) {
        request.fuel = static_cast<Fuel>(position_or_hint(value, fuel_names, "fuel", "EI,Q"));
        return;
    }
    if (numbers.size() != 2) {
        throw UsageError("give the kg of water and the J of heat from a kg of fuel, such as 1.36,44.2e6");
    }
    request.fuel = Fuel::custom;
    request.fuel_emission_index = numbers[0];
    request.fuel_heat = numbers[1];
}

void set_scaling(Request& request, Text value) {
    const std::vector<double> numbers = numbers_in(value);
    if (numbers.empty()) {
        request.humidity_scaling =
            static_cast<HumidityScaling>(position_or_hint(value, scaling_names, "scaling", "A or A,B,CAP"));
        return;
    }
    if (numbers.size() != 1 && numbers.size() != 3) {
        throw UsageError("give a divisor, or a divisor, an exponent and a cap, such as 0.97,1.7,1.7");
    }
    request.humidity_scaling = HumidityScaling::custom;
    request.scaling_divisor = numbers[0];
    request.scaling_exponent = numbers.size() == 3 ? numbers[1] : 1;
    request.scaling_cap = numbers.size() == 3 ? numbers[2] : HUGE_VAL;
}

/// The help leaves "input" out, since the command line and the files show it too.
void set_engine_efficiency(Request& request, Text value) {
    const bool is_input = trimmed(value) == "input";
    request.engine_efficiency = is_input ? request.engine_efficiency : number(value);
    request.engine_efficiency_is_input = is_input;
}

struct Option {
    OptionInfo info;
    void (*set)(Request&, Text);
    Names (*names)() = nullptr;
};

/// In a help, {} stands for the option's names, and {default} for the same with the first marked as the default.
std::string help_with_names(const Option& option) {
    std::string help(option.info.help);
    const std::size_t start = help.find('{');
    if (start == std::string::npos) {
        return help;
    }
    const std::size_t length = help.find('}') + 1 - start;
    const Names names = option.names();
    std::string list = fmt::format("{}{}", names[0], help.substr(start, length) == "{}" ? "" : " (default)");
    const bool ends_help = start + length == help.size();
    for (std::size_t i = 1; i < names.size(); ++i) {
        list += fmt::format("{}{}", ends_help && i + 1 == names.size() ? " or " : ", ", names[i]);
    }
    return help.replace(start, length, list);
}

template <double Request::*Member> void set_number(Request& request, Text value) { request.*Member = number(value); }

constexpr Option table[] = {
    {{"vars", "A,B", "Outputs; the default is rh_ice,frost_point"},
     set_outputs,
     enumerator_names<Output, output_count>},
    {{"formulation", "NAME", "The formulation for each phase that has one of this name, or npl-1999"},
     nullptr,
     formulation_names},
    {{"ice", "NAME", "The formulation over ice"},
     [](Request& r, Text v) { r.ice = describe(Phase::ice, v).name; },
     names_over<Phase::ice>},
    {{"liquid", "NAME", "The formulation over liquid water"},
     [](Request& r, Text v) { r.liquid = describe(Phase::liquid, v).name; },
     names_over<Phase::liquid>},
    {{"enhancement", "NAME", "Enhancement in air: {}"},
     [](Request& r, Text v) { r.enhancement = enhancement_named(v); },
     names_in<enhancement_names>},
    {{"cubic_ice", "J_PER_MOL", "Gibbs energy of cubic over hexagonal ice"}, set_number<&Request::cubic_ice>},
    {{"particle_diameter", "M", "Correct for the curvature of a particle of this diameter"},
     set_number<&Request::particle_diameter>},
    {{"convert_scale", "", "Convert the temperature from ITS-90 for formulations on IPTS-68"},
     [](Request& r, Text v) { r.convert_scale = position_of(v, switch_names, "setting") == 1; }},
    {{"out_of_range", "POLICY", "Outside a formulation's range: {default}"},
     [](Request& r, Text v) { r.out_of_range = static_cast<OutOfRange>(position_of(v, policy_names, "policy")); },
     names_in<policy_names>},
    {{"rh_over", "CONVENTION", "What an input RH means: {}"},
     [](Request& r, Text v) { r.rh_over = convention_named(v); },
     enumerator_names<RhConvention, convention_count>},
    {{"input_ice", "NAME", "The formulation over ice that an input RH or frost point was written on"},
     [](Request& r, Text v) { r.input_ice = describe(Phase::ice, v).name; },
     names_over<Phase::ice>},
    {{"input_liquid", "NAME", "The formulation over liquid that an input RH or dew point was written on"},
     [](Request& r, Text v) { r.input_liquid = describe(Phase::liquid, v).name; },
     names_over<Phase::liquid>},
    {{"input_corrections", "TEXT", "The corrections that it was written with, as in an output's attribute corrections"},
     [](Request& r, Text v) { r.input_corrections = parse_corrections(v); }},
    {{"humidity_scaling", "NAME|A[,B,CAP]", "Correct ERA5's dry bias: {default}, or numbers"},
     set_scaling,
     names_in<scaling_names>},
    {{"latitude", "DEGREES", "Of every cell, for the teoh-2024 scalings"},
     [](Request& r, Text v) { r.latitude = number(v); }},
    {{"temperature_uncertainty", "K", "Of the input temperature, k = 2"},
     set_number<&Request::temperature_uncertainty>},
    {{"humidity_uncertainty", "FRACTION", "Of the input vapor pressure, k = 2"},
     set_number<&Request::humidity_uncertainty>},
    {{"subgrid_sd", "K", "Standard deviation of the temperature within a cell; the default is 1"},
     set_number<&Request::subgrid_sd>},
    {{"nucleation_rate", "J", "The rate per cm3 and s that defines freezing; the default is 1e13"},
     set_number<&Request::nucleation_rate>},
    {{"engine_efficiency", "FRACTION", "Propulsion efficiency for contrails; the default is 0.3"},
     set_engine_efficiency},
    {{"fuel", "NAME|EI,Q", "{default}, or the kg of water and the J of heat from a kg"},
     set_fuel,
     names_in<fuel_names>},
    {{"hno3", "MOLE_FRACTION", "Nitric acid in the air, for nat_temperature; the default is 1e-8"},
     set_number<&Request::hno3>},
    {{"device", "DEVICE", "auto (default), cpu, cuda, cuda:N or reference"},
     [](Request& r, Text v) { r.device = v; },
     names_in<device_kinds>},
    {{"simd", "SET", "Instructions of the CPU path: {default}"},
     [](Request& r, Text v) { r.simd = v; },
     names_in<simd_names>},
    {{"threads", "N", "The default is every core that this process may use"},
     [](Request& r, Text v) { r.threads = static_cast<int>(count(v, 4096)); }},
    {{"memory", "SIZE", "Budget for buffers, such as 2G; the default is 128M a thread"},
     [](Request& r, Text v) { r.memory = parse_size(v); }},
    {{"humidity", "MEASURE", "What the humidity array holds"},
     [](Request& r, Text v) { r.humidity = humidity_named(v); },
     names_in<humidity_names>},
    {{"fill_value", "NUMBER", "Marks missing cells in arrays; the default is nan"}, set_number<&Request::fill_value>},
    {{"expected_cells", "N", "The size of the job, by which device auto chooses"},
     [](Request& r, Text v) { r.expected_cells = static_cast<std::uint64_t>(count(v, 1e18)); }},
};

} // namespace

std::string_view trimmed(Text text) {
    constexpr Text blanks(" \t\r\n\0", 5);
    const std::size_t first = text.find_first_not_of(blanks);
    return first == Text::npos ? Text() : text.substr(first, text.find_last_not_of(blanks) - first + 1);
}

std::vector<std::string_view> split(Text text, char separator) {
    std::vector<Text> pieces;
    for (std::size_t end = 0; end != Text::npos; text.remove_prefix(std::min(text.size(), end + 1))) {
        end = text.find(separator);
        pieces.push_back(trimmed(text.substr(0, end)));
    }
    return pieces;
}

std::optional<double> take_number(Text& text) {
    const Text digits = text.starts_with('+') && !text.starts_with("+-") ? text.substr(1) : text;
    double value = 0;
    const auto [end, error] = std::from_chars(digits.data(), digits.data() + digits.size(), value);
    if (error != std::errc()) {
        return std::nullopt;
    }
    text = digits.substr(static_cast<std::size_t>(end - digits.data()));
    return value;
}

std::optional<double> whole_number(Text text) {
    text = trimmed(text);
    const auto value = take_number(text);
    return text.empty() ? value : std::nullopt;
}

std::size_t parse_size(Text text) {
    Text rest = trimmed(text);
    double bytes = take_number(rest).value_or(0);
    rest = trimmed(rest);
    if (const std::size_t prefix = rest.empty() ? Text::npos : Text("kKmMgGtT").find(rest[0]); prefix != Text::npos) {
        bytes = std::ldexp(bytes, 10 * static_cast<int>(prefix / 2 + 1));
        rest.remove_prefix(1);
    }
    if (!(bytes >= 1 && bytes < 1e18) || !(rest.empty() || rest == "B" || rest == "b" || rest == "iB")) {
        throw UsageError(fmt::format("'{}' is not a size; write it like 512M or 2G", printable(text)));
    }
    return static_cast<std::size_t>(bytes);
}

std::vector<OptionInfo> options() {
    static const auto helps = [] {
        std::array<std::string, std::size(table)> texts;
        std::ranges::transform(table, texts.begin(), help_with_names);
        return texts;
    }();
    std::vector<OptionInfo> result;
    for (const Option& option : table) {
        result.push_back({option.info.name, option.info.value, helps.at(result.size())});
    }
    return result;
}

std::vector<std::string_view> names_taken_by(Text option) {
    const Option* row = std::ranges::find_if(table, [&](const Option& other) { return other.info.name == option; });
    return row != std::end(table) && row->names != nullptr ? row->names() : Names();
}

std::string set_option(Request& request, Text name, Text value) {
    std::vector<Text> names;
    for (const Option& option : table) {
        names.push_back(option.info.name);
    }
    std::string key(name);
    std::replace(key.begin(), key.end(), '-', '_');
    const Option& option = table[position_of(key, names, "option")];
    try {
        if (option.set == nullptr) {
            return set_formulation(request, value);
        }
        option.set(request, value);
    } catch (const UsageError& error) {
        throw UsageError(fmt::format("{}: {}", name, error.what()));
    }
    return {};
}

Humidity humidity_named(Text name) {
    return static_cast<Humidity>(position_of(name, humidity_names, "humidity measure"));
}
Enhancement enhancement_named(Text name) {
    return static_cast<Enhancement>(position_of(name, enhancement_names, "enhancement"));
}

Text name_of(Humidity humidity) { return humidity_names.at(static_cast<std::size_t>(humidity)); }
Text name_of(Phase phase) { return phase == Phase::ice ? "ice" : "liquid"; }
Text name_of(Enhancement enhancement) { return enhancement_names.at(static_cast<std::size_t>(enhancement)); }
Text name_of(OutOfRange policy) { return policy_names.at(static_cast<std::size_t>(policy)); }
Text name_of(Fuel fuel) { return fuel == Fuel::custom ? "custom" : fuel_names.at(static_cast<std::size_t>(fuel)); }
Text name_of(HumidityScaling scaling) {
    return scaling == HumidityScaling::custom ? "custom" : scaling_names.at(static_cast<std::size_t>(scaling));
}
Text name_of(Precision precision) { return precision == Precision::float32 ? "single" : "double"; }
Text name_of(EdgeCase edge_case) { return edge_case_names.at(static_cast<std::size_t>(edge_case)); }

} // namespace frostgrid
