#include "io/grib/fields/stack.hpp"

#include "io/values/calendar.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace frostgrid::io::grib {
namespace {

using Use = Parameter::Use;

constexpr double screen_height = 2;      // m
constexpr double surface_serves_to = 20; // m

template <class Value> std::optional<std::size_t> index_in(const std::vector<Value>& sorted, const Value& value) {
    const auto found = std::ranges::lower_bound(sorted, value);
    return found != sorted.end() && *found == value ? std::optional(static_cast<std::size_t>(found - sorted.begin()))
                                                    : std::nullopt;
}

template <class Value> void sort_and_thin(std::vector<Value>& values) {
    std::ranges::sort(values);
    values.erase(std::unique(values.begin(), values.end()), values.end());
}

bool overlap(const std::vector<When>& sorted) {
    return std::ranges::adjacent_find(sorted, {}, &When::valid) != sorted.end();
}

Times by_run_and_step(const std::vector<When>& whens) {
    std::vector<std::int64_t> runs;
    std::vector<std::int64_t> steps;
    for (const When& when : whens) {
        runs.push_back(when.start);
        steps.push_back(when.valid - when.start);
    }
    sort_and_thin(runs);
    sort_and_thin(steps);
    if (runs.size() * steps.size() > std::size_t{1} << 24) {
        throw Error("the inputs' runs and steps make over 2^24 times; read fewer forecasts at once");
    }
    Times times = {{}, steps.size()};
    for (const std::int64_t run : runs) {
        for (const std::int64_t step : steps) {
            times.all.push_back({run + step, run});
        }
    }
    return times;
}

/// A field takes the form of its `lead`, the temperature's times. On one axis, the lead's run has its valid time.
Times times_of(std::vector<When> whens, const Times* lead) {
    sort_and_thin(whens);
    if (lead == nullptr ? overlap(whens) : lead->steps > 0) {
        return by_run_and_step(whens);
    }
    Times times;
    for (const When& when : whens) {
        if (times.all.empty() || times.all.back().valid != when.valid) {
            times.all.push_back(when);
        } else if (lead->index_of(when)) {
            times.all.back() = when;
        }
    }
    return times;
}

/// The same whatever the order of the inputs: the finer edition, and then the first place.
const Record* first_of(const std::vector<const Record*>& records, bool (*is_wanted)(const Record&)) {
    return std::ranges::min(records, {}, [&](const Record* r) {
        return std::tuple(!is_wanted(*r), -r->sections.edition, r->product.when, r->product.member,
                          r->product.level.value);
    });
}
bool has_a_grid(const Record& record) { return record.grid->kind != Grid::Kind::unusable; }
bool has_coefficients(const Record& record) { return record.coefficients != nullptr; }

std::vector<Stack> gather(const Catalog& catalog) {
    using Key = std::tuple<bool, LevelKind, int, Processing, const Parameter*, ParameterCode>;
    std::map<Key, std::vector<const Record*>> groups;
    for (const Record& record : catalog.records) {
        const Product& product = record.product;
        const bool is_other = record.parameter == nullptr;
        groups[{is_other, product.level.kind, product.level.type, product.processing, record.parameter,
                is_other ? product.parameter : ParameterCode()}]
            .push_back(&record);
    }
    std::vector<Stack> stacks;
    for (const auto& [key, records] : groups) {
        const Record& first = *records[0];
        Stack stack = {first.parameter, first.product.level.kind, first.product.processing, records};
        stacks.push_back(stack);
        // Beside other heights, 2 m is a field of its own too, as users know it.
        std::erase_if(stack.records, [](const Record* r) { return r->product.level.value != screen_height; });
        if (stack.kind == LevelKind::height && stack.parameter != nullptr && !stack.parameter->name_at_2_m.empty() &&
            !stack.records.empty() && stack.records.size() < records.size()) {
            stacks.push_back(stack);
        }
    }
    return stacks;
}

class Arranger {
  public:
    Arranger(Catalog& catalog, std::vector<Stack>& stacks, bool in_archive)
        : catalog_(catalog), stacks_(stacks), in_archive_(in_archive) {}

    void run() {
        for (Stack& stack : stacks_) {
            stack.grid_from = first_of(stack.records, has_a_grid);
            lay(stack, nullptr, false);
        }
        for (Stack& stack : stacks_) {
            if (stack.serves() && !has_a_grid(*stack.grid_from)) {
                borrow_a_grid(stack);
            }
        }
        for (Stack& stack : stacks_) {
            if (const Stack* lead = lead_of(stack); lead != nullptr && lead != &stack) {
                follow(stack, *lead);
            }
        }
        share_coefficients();
    }

  private:
    /// The temperature on a kind of level, or else a humidity.
    [[nodiscard]] const Stack* first_on(LevelKind kind) const {
        const Stack* found = nullptr;
        for (const Stack& stack : stacks_) {
            if (stack.kind == kind && stack.serves() && stack.parameter->use <= Use::humidity &&
                (found == nullptr || stack.parameter->use < found->parameter->use)) {
                found = &stack;
            }
        }
        return found;
    }

    [[nodiscard]] const Stack* lead_of(const Stack& stack) const {
        if (!stack.is_surface_pressure()) {
            return first_on(stack.kind);
        }
        const Stack* aloft = first_on(LevelKind::hybrid);
        const Stack* low = first_on(LevelKind::height);
        const auto fits = [&](const Stack* other) {
            return other != nullptr && lie_alike(stack.grid(), other->grid());
        };
        return aloft == nullptr || (fits(low) && (!fits(aloft) || !needs_surface_pressure(*aloft))) ? low : aloft;
    }

    [[nodiscard]] bool needs_surface_pressure(const Stack& hybrid) const {
        return std::ranges::none_of(
            stacks_, [&](const Stack& s) { return s.kind == hybrid.kind && s.serves() && s.is(Use::pressure); });
    }

    /// A spectral field then pairs as it would on a grid, and is refused if it is chosen.
    void borrow_a_grid(Stack& stack) const {
        for (const Stack& other : stacks_) {
            if (has_a_grid(*other.grid_from) && other.serves() &&
                (other.kind == stack.kind || !has_a_grid(*stack.grid_from))) {
                stack.grid_from = other.grid_from;
            }
        }
    }

    /// With `covers`, its axes have all of the lead's points, so that it is missing where it lacks one.
    static void lay(Stack& stack, const Stack* lead, bool covers) {
        std::vector<When> whens = covers ? lead->times.all : std::vector<When>();
        stack.members = covers ? lead->members : std::vector<long>();
        stack.levels = covers && lead->kind == stack.kind ? lead->levels : std::vector<double>();
        for (const Record* record : stack.records) {
            whens.push_back(record->product.when.value_or(When()));
            stack.members.push_back(record->product.member.value_or(0));
            stack.levels.push_back(record->product.level.value);
        }
        stack.times = times_of(std::move(whens), lead != nullptr ? &lead->times : nullptr);
        sort_and_thin(stack.members);
        sort_and_thin(stack.levels);
    }

    void follow(Stack& stack, const Stack& lead) {
        if (!stack.serves()) {
            return lead.times.steps > 0 ? lay(stack, &lead, false) : void();
        }
        stack.grid_from = lead.grid_from;
        const bool is_pressure = stack.parameter->use > Use::humidity;
        const bool shares_a_file = std::ranges::count(stack.records, lead.records[0]->file, &Record::file) > 0;
        if (is_pressure && stack.kind == LevelKind::height) {
            add_surface_pressure(stack, lead);
        }
        if (!stack.is(Use::temperature) || lead.times.steps > 0) {
            lay(stack, &lead, is_pressure && (shares_a_file || !in_archive_));
        }
    }

    /// At heights near the ground that the pressure lacks.
    void add_surface_pressure(Stack& pressure, const Stack& lead) {
        const auto surface = std::ranges::find_if(
            stacks_, [](const Stack& s) { return s.is_surface_pressure() && s.is(Use::pressure); });
        for (const double height : surface != stacks_.end() ? lead.levels : std::vector<double>()) {
            for (std::size_t i = 0;
                 height <= surface_serves_to && !index_in(pressure.levels, height) && i < surface->records.size();
                 ++i) {
                pressure.records.push_back(&catalog_.records.emplace_back(*surface->records[i]));
                catalog_.records.back().product.level.value = height;
            }
        }
    }

    void share_coefficients() {
        const Stack* lead = first_on(LevelKind::hybrid);
        if (lead == nullptr || !needs_surface_pressure(*lead)) {
            return;
        }
        const Record* table = first_of(lead->records, has_coefficients);
        for (const Stack& stack : stacks_) {
            if (!has_coefficients(*table) && stack.serves() &&
                (stack.kind == LevelKind::hybrid || stack.is(Use::log_surface_pressure))) {
                table = first_of(stack.records, has_coefficients);
            }
        }
        for (Stack& stack : stacks_) {
            stack.coefficients_from = stack.kind == LevelKind::hybrid && has_coefficients(*table) ? table : nullptr;
        }
    }

    Catalog& catalog_;
    std::vector<Stack>& stacks_;
    bool in_archive_;
};

} // namespace

std::optional<std::size_t> Times::index_of(When when) const {
    const auto key = [&](const When& w) {
        return steps > 0 ? std::pair(w.start, w.valid) : std::pair(w.valid, w.start);
    };
    const auto found = std::ranges::lower_bound(all, key(when), {}, key);
    return found != all.end() && *found == when ? std::optional(static_cast<std::size_t>(found - all.begin()))
                                                : std::nullopt;
}

bool Stack::serves() const {
    // The pressure of an isobaric level is the level itself, and a temperature at the surface is the skin's.
    return parameter != nullptr && parameter->use < Use::latitude && kind != LevelKind::other &&
           processing <= Processing::ensemble_mean && !(is(Use::pressure) && kind == LevelKind::isobaric) &&
           !(is(Use::temperature) && kind == LevelKind::surface);
}

bool Stack::is_surface_pressure() const {
    return serves() && kind == LevelKind::surface && parameter->use > Use::humidity;
}

std::optional<std::size_t> Stack::place_of(const Record& record) const {
    const auto time = times.index_of(record.product.when.value_or(When()));
    const auto member = index_in(members, record.product.member.value_or(0));
    const auto level = index_in(levels, record.product.level.value);
    return time && member && level ? std::optional((*time * members.size() + *member) * levels.size() + *level)
                                   : std::nullopt;
}

std::string Stack::describe_place(std::size_t place) const {
    const auto date = [](std::int64_t seconds) {
        return date_text(seconds_of({1970, 1, 1, static_cast<double>(seconds)}, "standard"), "standard");
    };
    const When when = times.all[place / levels.size() / members.size()];
    const double level = levels[place % levels.size()];
    return date(when.valid) + (when.start == when.valid ? "" : " from the run of " + date(when.start)) +
           (members == std::vector{0L} ? ""
                                       : fmt::format(", member {}", members[place / levels.size() % members.size()])) +
           (kind == LevelKind::isobaric  ? fmt::format(", {:g} hPa", level / 100)
            : kind == LevelKind::height  ? fmt::format(", {:g} m", level)
            : kind == LevelKind::surface ? ""
                                         : fmt::format(", level {:g}", level));
}

std::vector<Stack> stack_maps(Catalog& catalog, bool in_archive) {
    std::vector<Stack> stacks = gather(catalog);
    Arranger(catalog, stacks, in_archive).run();
    return stacks;
}

} // namespace frostgrid::io::grib
