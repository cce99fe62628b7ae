#include "host/cli/layout.hpp"
#include "host/cli/reports.hpp"
#include "host/files/inspect.hpp"

#include <fmt/format.h>

namespace frostgrid::cli {
namespace {

std::string linear_text(const Json& linear) {
    const double offset = linear["offset"];
    return (linear["scale"] == 1 ? "" : " x " + text(linear["scale"])) +
           (offset == 0 ? "" : fmt::format(" {} {:.6g}", offset < 0 ? '-' : '+', std::abs(offset)));
}

} // namespace

std::string inspect_text(const Json& report) {
    if (report.contains("error")) {
        return wrapped(weighed_text(report), 13);
    }
    std::string result;
    for (const Json& field : report["fields"]) {
        const std::string conversion = linear_text(field["conversion"]);
        result += wrapped(
            fmt::format("{}: {}({})", text(field["role"]), text(field["variable"]), text(field["dimensions"])), 13);
        result += labelled("  file", text(field["file"]));
        result += labelled("  evidence", text(field["evidence"]));
        for (const char* key : {"place", "statistic"}) {
            const Json& stated = field[key];
            result += stated["evidence"].is_null()
                          ? ""
                          : labelled(std::string("  ") + key,
                                     fmt::format("{} (by {})", text(stated["value"]), text(stated["evidence"])));
        }
        result +=
            labelled("  units", fmt::format("'{}' ({}); {}", text(field["units"]), text(field["units_from"]),
                                            conversion.empty() ? "used as they are" : "converted by" + conversion));
        result += linear_text(field["packing"]).empty()
                      ? ""
                      : labelled("  packing", "stored" + linear_text(field["packing"]));
        result += field["chunks"].empty()
                      ? ""
                      : labelled("  chunks", text(field["chunks"]) + (field["compressed"] ? "; compressed" : ""));
    }
    result += labelled("pressure", text(report["pressure"]));
    result += labelled("input RH", report["rh_over"].is_null()
                                       ? "none is read"
                                       : fmt::format("{} (from {})", text(report["rh_over"]["convention"]),
                                                     text(report["rh_over"]["evidence"])));
    for (const std::string phase : {"ice", "liquid"}) {
        const Json& curve = report["input_" + phase];
        result += curve.is_null() ? "" : labelled("input " + phase, text(curve["text"]));
    }
    result += report["humidity_scaling"].is_null() ? "" : labelled("scaling", text(report["humidity_scaling"]));
    for (const char* key : {"ice", "liquid", "corrections"}) {
        result += report[key].is_null() ? "" : labelled(key, text(report[key]));
    }
    const Json& output = report["output"];
    result += labelled("output", fmt::format("{} on ({}) = ({})", text(output["variables"]), text(output["dimensions"]),
                                             text(output["shape"])));
    result +=
        labelled("", fmt::format("{} cells, {} precision, {:.4g} MB before compression; {}, deflate level {}",
                                 text(output["cells"]), text(output["precision"]), output["bytes"].get<double>() / 1e6,
                                 text(output["format"]), text(output["deflate"])));
    result += output["copies"].empty() ? "" : labelled("copied", text(output["copies"]));
    for (std::size_t axis = 0; axis < output["extents"].size(); ++axis) {
        result +=
            labelled(axis == 0 ? "axes" : "", text(output["dimensions"][axis]) + ": " + text(output["extents"][axis]));
    }
    result += output["extents"].empty() ? "" : labelled("", "--select AXIS=A..B reads only a part of one");
    return result + wrapped(weighed_text(report), 13);
}

} // namespace frostgrid::cli
