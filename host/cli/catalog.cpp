// `frostgrid formulas` and `frostgrid devices`: what this build can do.
#include "host/cli/layout.hpp"
#include "host/cli/reports.hpp"

#include <fmt/format.h>

#include <fstream>

namespace frostgrid::cli {
namespace {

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
    const auto table = markdown ? markdown_table : format_list;
    return table(rows) +
           "\n(w) frostgrid's working range, not one read in the source.\n(i) Coefficients from published "
           "implementations, not from the paper.\n\n" +
           table(output_rows);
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
        labelled("processor", text(report["processor"])) +
        labelled("simd", fmt::format("{} (available: {})", text(report["simd"]), text(report["simd_targets"]))) +
        labelled("threads", text(report["threads"])) +
        labelled("cuda", report["cuda_architectures"].empty()
                             ? "not built"
                             : "built for the architectures " + text(report["cuda_architectures"]));
    for (const Json& gpu : report["gpus"]) {
        result +=
            labelled(text(gpu["device"]),
                     fmt::format("{}, sm_{}, {:.0f} GB, {:.0f} GB/s{}", text(gpu["name"]), text(gpu["architecture"]),
                                 gpu["memory"].get<double>() / 1e9, gpu["peak_bandwidth"].get<double>() / 1e9,
                                 gpu["problem"].is_null() ? "" : "; unusable: " + text(gpu["problem"])));
    }
    return result + (report["gpus"].empty() ? labelled("gpu", "none usable: " + text(report["gpu_problem"])) : "");
}

} // namespace frostgrid::cli
