#include "host/cli/reports.hpp"

#include "host/cli/terminal.hpp"
#include "host/files/inspect.hpp"
#include "kernels/tables/names.hpp"

#include <fmt/format.h>

#include <fstream>

namespace frostgrid::cli {
namespace {

using Rows = std::vector<std::vector<std::string>>;

/// A value as text; lists are joined, and what is unknown is a dash.
std::string text(const Json& value, const char* format = "{:.6g}", double scale = 1) {
    if (value.is_array()) {
        std::vector<std::string> items;
        for (const Json& item : value) {
            items.push_back(text(item, format));
        }
        return fmt::format("{}", fmt::join(items, ", "));
    }
    if (value.is_number_float()) {
        return std::isfinite(value.get<double>()) ? fmt::format(fmt::runtime(format), scale * value.get<double>())
                                                  : "-";
    }
    return value.is_string() ? printable(value.get<std::string>()) : value.is_null() ? "-" : value.dump();
}

std::string line(std::string_view label, const std::string& content) {
    return fmt::format("{:<13}{}\n", label, content);
}

std::string linear_text(const Json& linear) {
    const double offset = linear["offset"];
    return (linear["scale"] == 1 ? "" : " x " + text(linear["scale"])) +
           (offset == 0 ? "" : fmt::format(" {} {:.6g}", offset < 0 ? '-' : '+', std::abs(offset)));
}

/// One character for every two bins, darker for more cells.
std::string sketch(const Json& histogram) {
    constexpr std::string_view shades = " .:-=+*#";
    std::vector<double> pairs((histogram.size() + 1) / 2);
    for (std::size_t i = 0; i < histogram.size(); ++i) {
        pairs[i / 2] += histogram[i].get<double>();
    }
    const double most = std::max(1.0, *std::max_element(pairs.begin(), pairs.end()));
    std::string result = "|";
    for (std::size_t i = 0; i < pairs.size(); ++i) {
        result += i == 10 ? "|" : "";
        result += shades[static_cast<std::size_t>(std::ceil(pairs[i] / most * static_cast<double>(shades.size() - 1)))];
    }
    return result + "|";
}

std::string processor_name() {
    std::ifstream file("/proc/cpuinfo");
    for (std::string entry; std::getline(file, entry);) {
        if (entry.starts_with("model name") && entry.find(": ") != std::string::npos) {
            return entry.substr(entry.find(": ") + 2);
        }
    }
    return "unknown";
}

} // namespace

Json formulas_report() {
    Json report;
    for (const FormulationInfo& f : formulations()) {
        report["formulations"].push_back({{"phase", name_of(f.phase)},
                                          {"name", f.name},
                                          {"default", f.name == Request().ice},
                                          {"min_temperature", f.min_temperature},
                                          {"max_temperature", f.max_temperature},
                                          {"working_range", f.working_range},
                                          {"from_implementation", f.from_implementation},
                                          {"ipts68", f.ipts68},
                                          {"source", f.source}});
    }
    for (const OutputInfo& o : outputs()) {
        report["outputs"].push_back({{"name", o.name},
                                     {"units", o.units},
                                     {"standard_name", o.standard_name.empty() ? Json() : Json(o.standard_name)},
                                     {"long_name", o.long_name}});
    }
    return report;
}

std::string formulas_text(const Json& report, bool markdown) {
    Rows rows = {{"Phase", "Name", "Range (K)", "Source"}};
    for (const Json& f : report["formulations"]) {
        rows.push_back(
            {text(f["phase"]), text(f["name"]) + (f["default"] ? " (default)" : ""),
             fmt::format("{} to {}{}", text(f["min_temperature"]), text(f["max_temperature"]),
                         f["working_range"] ? " (w)" : ""),
             text(f["source"]) + (f["ipts68"] ? "; IPTS-68" : "") + (f["from_implementation"] ? " (i)" : "")});
    }
    Rows output_rows = {{"Output", "Units", "Meaning"}};
    for (const Json& o : report["outputs"]) {
        output_rows.push_back({text(o["name"]), text(o["units"]), text(o["long_name"])});
    }
    return format_table(rows, markdown) +
           "\n(w) frostgrid's working range, not one read in the source.\n(i) Coefficients from published "
           "implementations, not from the paper.\n\n" +
           format_table(output_rows, markdown);
}

Json devices_report() {
    const GpuSurvey survey = survey_gpus();
    Json report = {
        {"version", version()},           {"processor", processor_name()},
        {"simd", simd_targets()[0]},      {"simd_targets", simd_targets()},
        {"threads", available_threads()}, {"cuda_architectures", survey.architectures},
        {"gpus", Json::array()},          {"gpu_problem", survey.problem.empty() ? Json() : Json(survey.problem)}};
    for (const GpuInfo& gpu : survey.gpus) {
        report["gpus"].push_back({{"device", fmt::format("cuda:{}", gpu.index)},
                                  {"name", gpu.name},
                                  {"architecture", gpu.architecture},
                                  {"memory", gpu.memory},
                                  {"peak_bandwidth", gpu.peak_bandwidth},
                                  {"problem", gpu.problem.empty() ? Json() : Json(gpu.problem)}});
    }
    return report;
}

std::string devices_text(const Json& report) {
    std::string result =
        line("processor", text(report["processor"])) +
        line("simd", fmt::format("{} (available: {})", text(report["simd"]), text(report["simd_targets"]))) +
        line("threads", text(report["threads"])) +
        line("cuda", report["cuda_architectures"].empty()
                         ? "not built"
                         : "built for the architectures " + text(report["cuda_architectures"]));
    for (const Json& gpu : report["gpus"]) {
        result += line(text(gpu["device"]),
                       fmt::format("{}, sm_{}, {:.0f} GB, {:.0f} GB/s{}", text(gpu["name"]), text(gpu["architecture"]),
                                   gpu["memory"].get<double>() / 1e9, gpu["peak_bandwidth"].get<double>() / 1e9,
                                   gpu["problem"].is_null() ? "" : "; unusable: " + text(gpu["problem"])));
    }
    return result + (report["gpus"].empty() ? line("gpu", "none usable: " + text(report["gpu_problem"])) : "");
}

std::string inspect_text(const Json& report) {
    if (report.contains("error")) {
        return weighed_text(report);
    }
    std::string result;
    for (const Json& field : report["fields"]) {
        const std::string conversion = linear_text(field["conversion"]);
        result += fmt::format("{}: {}({}) in {}\n", text(field["role"]), text(field["variable"]),
                              text(field["dimensions"]), text(field["file"]));
        result += line("  evidence", text(field["evidence"]));
        for (const char* key : {"place", "statistic"}) {
            const Json& stated = field[key];
            result += stated["evidence"].is_null()
                          ? ""
                          : line(std::string("  ") + key,
                                 fmt::format("{} (by {})", text(stated["value"]), text(stated["evidence"])));
        }
        result += line("  units", fmt::format("'{}' ({}); {}", text(field["units"]), text(field["units_from"]),
                                              conversion.empty() ? "used as they are" : "converted by" + conversion));
        result +=
            linear_text(field["packing"]).empty() ? "" : line("  packing", "stored" + linear_text(field["packing"]));
        result += field["chunks"].empty()
                      ? ""
                      : line("  chunks", text(field["chunks"]) + (field["compressed"] ? "; compressed" : ""));
    }
    result += line("pressure", text(report["pressure"]));
    result += line("input RH", report["rh_over"].is_null()
                                   ? "none is read"
                                   : fmt::format("{} (from {})", text(report["rh_over"]["convention"]),
                                                 text(report["rh_over"]["evidence"])));
    for (const char* key : {"ice", "liquid", "corrections"}) {
        result += report[key].is_null() ? "" : line(key, text(report[key]));
    }
    const Json& output = report["output"];
    result += line("output", fmt::format("{} on ({}) = ({})", text(output["variables"]), text(output["dimensions"]),
                                         text(output["shape"])));
    result +=
        line("", fmt::format("{} cells, {} precision, {:.4g} MB before compression; {}, deflate level {}",
                             text(output["cells"]), text(output["precision"]), output["bytes"].get<double>() / 1e6,
                             text(output["format"]), text(output["deflate"])));
    return result + weighed_text(report);
}

std::string stats_text(const Json& report) {
    const std::string heading =
        report["axis"].is_null()
            ? "level"
            : text(report["axis"]) + (report["axis_units"] == "" ? "" : " (" + text(report["axis_units"]) + ")");
    Rows rows = {
        {heading, "below freezing", "missing", "supersaturated %", "mean", "min", "max", "0 %     100 %     200 %"}};
    Json levels = report["levels"];
    levels.push_back(report["all"]);
    for (const Json& level : levels) {
        rows.push_back({text(level["level"]), text(level["below_freezing"]), text(level["missing"]),
                        text(level["supersaturated_share"], "{:.2f}", 100), text(level["rh_ice_mean"], "{:.1f}"),
                        text(level["rh_ice_min"], "{:.1f}"), text(level["rh_ice_max"], "{:.1f}"),
                        sketch(level["histogram"])});
    }
    return fmt::format("RH over ice (%) in the cells below 273.16 K. Weights of shares and means: {}.\n\n{}",
                       text(report["weights"]), format_table(rows));
}

std::string compare_text(const Json& report) {
    std::string result = fmt::format("Shifts from {}, in the cells below 273.16 K. Weights: {}.\n",
                                     text(report["baseline"]["ice"]), text(report["weights"]));
    const Json& first = report["formulations"][0];
    for (std::size_t band = 0; band <= first["bands"].size(); ++band) {
        const auto of = [&](const Json& entry) -> const Json& {
            return band < entry["bands"].size() ? entry["bands"][band] : entry["all"];
        };
        Rows rows = {{"formulation", "RH mean", "RH largest", "frost point mean (K)", "largest (K)", "supersaturated %",
                      "shift", "cells out of range"}};
        for (const Json& entry : report["formulations"]) {
            const Json& b = of(entry);
            rows.push_back({text(entry["phase"]) + " " + text(entry["name"]), text(b["rh_ice_mean_shift"], "{:+.3f}"),
                            text(b["rh_ice_largest_shift"], "{:+.3f}"), text(b["frost_point_mean_shift"], "{:+.4f}"),
                            text(b["frost_point_largest_shift"], "{:+.4f}"),
                            text(b["supersaturated_share"], "{:.3f}", 100),
                            text(b["supersaturated_share_shift"], "{:+.3f}", 100), text(b["cells_out_of_range"])});
        }
        result += of(first)["cells"] == 0 ? ""
                                          : fmt::format("\n{}: {} cells\n{}", text(of(first)["band"]),
                                                        text(of(first)["cells"]), format_table(rows));
    }
    return result;
}

std::string validate_text(const Json& report) {
    Rows rows = {{"backend", "precision", "output", "largest error", "of tolerance", "result", "where"}};
    for (const Json& r : report["results"]) {
        const Json& at = r["where"];
        rows.push_back({text(r["backend"]), text(r["precision"]), text(r["output"]),
                        text(r["largest_error"], "{:.1e}") + (r["error_is"] == "K" ? " K" : ""),
                        text(r["share_of_tolerance"], "{:.0f} %", 100),
                        r["failures"] == 0 ? "ok" : "FAILED in " + text(r["failures"]),
                        at.is_null() ? ""
                                     : fmt::format("T {}, {} {}, p {}; {}", text(at["temperature"]),
                                                   text(at["measure"]), text(at["humidity"]), text(at["pressure"]),
                                                   at["index"].is_null() ? text(at["ice"]) + " / " + text(at["liquid"])
                                                                         : "index " + text(at["index"]))});
    }
    return format_table(rows) +
           fmt::format("\n{} on {} cells.\n",
                       report["passed"] ? "Every backend is within tolerance" : "BEYOND TOLERANCE",
                       text(report["cells"])) +
           (report["gpu_not_checked"].is_null() ? ""
                                                : "No GPU was checked: " + text(report["gpu_not_checked"]) + ".\n");
}

} // namespace frostgrid::cli
