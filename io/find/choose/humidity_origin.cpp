// The convention of the chosen humidity, between the flags and the file.
#include "io/find/choose/humidity_origin.hpp"

#include "io/find/choose/times.hpp"
#include "io/find/describe/convention.hpp"
#include "io/values/calendar.hpp"
#include "kernels/tables/conventions.hpp"

#include <frostgrid/tables.hpp>

#include <fmt/format.h>

namespace frostgrid::io {
namespace {

using Convention = Stated<std::optional<RhConvention>>;

/// By when its forecasts began, if it says, or else by when it holds.
bool is_dated_before(const Variable& field, std::string_view date) {
    const Timing timing = timing_of(field);
    const auto starts = start_times(timing);
    const auto times = starts ? starts : valid_times(timing);
    const auto limit = parse_time_units(fmt::format("seconds since {}", date), "standard");
    return times && limit && times->scale == fmt::format("dates of the {} calendar", calendar_family("standard")) &&
           std::ranges::all_of(times->values, [&](double seconds) { return seconds < limit->offset; });
}

Convention convention_of_rh(const Candidate& humidity, std::optional<RhConvention> asked, Remarks& remarks) {
    const auto& [stated, evidence] = humidity.convention;
    const std::string label = humidity.variable->label();
    if (asked) {
        if (stated && stated != asked) {
            remarks.notes.push_back(
                fmt::format("--rh-over outranks the file, where {} is {} by {}", label, name_of(*stated), evidence));
        }
        return {asked, "--rh-over"};
    }
    if (const Fact* fact = humidity.convention_fact; fact != nullptr && fact->convention && fact->rival) {
        const std::string choice =
            fmt::format("{}, and no file shows which it is. Say so with --rh-over {} or --rh-over {}", fact->why_unsure,
                        name_of(*fact->convention), name_of(*fact->rival));
        if (!stated) {
            throw Lacking(fmt::format("{} is a relative humidity; {}", label, choice));
        }
        if (!is_dated_before(*humidity.variable, fact->rival_from)) {
            remarks.warnings.push_back(fmt::format("{} is taken as {}, but is not dated before {}: {}", label,
                                                   name_of(*stated), fact->rival_from, choice));
        }
    }
    if (!stated) {
        throw Lacking(label +
                      " is a relative humidity, and the file does not show what it is relative to; at 200 K the "
                      "readings differ by 86 %. Say which with --rh-over liquid, ice, sonde, or a model's "
                      "convention such as ifs, gfs or cam");
    }
    return humidity.convention;
}

Convention convention_of_other(const Candidate& humidity, std::optional<RhConvention> asked, Remarks& remarks) {
    if (asked && humidity.role == Role::dew_point && printed::convention(*asked).measured) {
        return {asked, "--rh-over"};
    }
    if (asked) {
        remarks.notes.emplace_back("--rh-over has no effect: no relative humidity is read");
    }
    return humidity.convention;
}

/// A model's values at a sonde's places name both.
void doubt_sonde_beside_model(const Candidate& humidity, Remarks& remarks) {
    const auto is_of_a_model = [](const Fact& fact) {
        return fact.convention && printed::convention(*fact.convention).is_of_a_model();
    };
    const auto model = std::ranges::find_if(humidity.producers, [&](const Producer* producer) {
        return std::ranges::any_of(producer->facts, is_of_a_model);
    });
    if (model != humidity.producers.end()) {
        remarks.warnings.push_back(
            fmt::format("{} is taken for a sonde's, but the file also names {}. Say whose it is with {}",
                        humidity.variable->label(), (*model)->name,
                        humidity.role == Role::dew_point ? "--input-liquid, or --rh-over sonde" : "--rh-over"));
    }
}

} // namespace

void settle_origin(const Choices& choices, Request request, Selection& selection) {
    const Candidate humidity = selection.humidity ? selection.humidity->candidate : Candidate();
    const bool is_rh = humidity.role == Role::relative_humidity;
    const Convention convention =
        (is_rh ? convention_of_rh : convention_of_other)(humidity, choices.rh_over, selection);
    if (humidity.variable == nullptr) {
        return;
    }
    const Variable& variable = *humidity.variable;
    request.humidity = static_cast<Humidity>(humidity.role);
    request.rh_over = choices.rh_over;
    selection.origin =
        origin_of(request, convention, variable.attributes, variable.source->attributes, variable.label(), selection);
    if (convention.value == RhConvention::sonde && !choices.rh_over && selection.origin.curves[1].value.empty() &&
        !convention_in(variable.attributes)) {
        doubt_sonde_beside_model(humidity, selection);
    }
    // frostgrid's own outputs have no cap.
    if (is_rh && convention.value && !convention_in(variable.attributes) && !caveat_of(*convention.value).empty()) {
        selection.warnings.emplace_back(caveat_of(*convention.value));
    }
}

} // namespace frostgrid::io
