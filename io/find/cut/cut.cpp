#include "io/find/cut/cut.hpp"

#include "io/find/choose/grid.hpp"
#include "io/find/cut/pick.hpp"
#include "kernels/tables/names.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>

namespace frostgrid::io {
namespace {

constexpr double same_meridian = 1e-4; // Degrees

struct Condition {
    const Cut* cut;
    Target target;
    Pick pick;

    [[nodiscard]] bool is_of_time() const { return target.axis.kind == AxisKind::time || target.dates; }
    [[nodiscard]] bool is_horizontal() const {
        return !cut->by_index && (target.axis.kind == AxisKind::latitude || target.axis.kind == AxisKind::longitude);
    }
    /// `index` is the temperature's own.
    [[nodiscard]] bool holds_at(const Shape& index) const {
        std::size_t position = 0;
        for (std::size_t d = 0; d < target.shape.size(); ++d) {
            const Placement& placement = target.placements[d];
            const std::size_t at = placement.axis == absent ? placement.first : placement.at(index[placement.axis]);
            if (at == absent) {
                return false;
            }
            position = position * target.shape[d] + at;
        }
        return pick.inside[position];
    }
};

/// Positions count along the temperature's dimension, whichever coordinate named it.
Target by_position(const Cut& cut, Target target, const Selection& selection) {
    const std::vector<std::size_t> axes = target.axes(selection);
    if (axes.size() > 1) {
        throw UsageError(printable(fmt::format("{}: {} spans several dimensions here; name one, such as '{}' or '{}'",
                                               cut.text(), cut.axis, selection.axes[axes[0]].dimension.name,
                                               selection.axes[axes[1]].dimension.name)));
    }
    if (axes.size() == 1 && !target.counts_its_own) {
        target.axis.dimension = selection.axes[axes[0]].dimension;
        target.shape = {target.axis.dimension.length};
        target.placements = {{axes[0]}};
    }
    return target;
}

class Cutter {
  public:
    Cutter(Search& search, Selection& selection) : search_(search), selection_(selection) {}

    void add(const Cut& cut) {
        const bool in_archive = search_.choices.in_archive;
        auto target = find_target(selection_, cut.axis, search_.choices.units);
        if (!target) {
            const std::string message =
                no_such_axis(selection_, cut.axis) +
                (cut.axis == "level" ? ". Where the pressure is only a field, use --select-index" : "");
            in_archive ? throw NothingSelected(message, cut.axis == "time") : throw UsageError(message);
        }
        Condition added = {&cut, cut.by_index ? by_position(cut, *target, selection_) : *target, {}};
        for (const Condition& other : conditions_) {
            if (other.cut->by_index == cut.by_index && target->axis.coordinate != nullptr &&
                other.target.axis.coordinate == target->axis.coordinate) {
                throw UsageError(fmt::format("{} and {} name the same axis; give it once, with a comma list",
                                             other.cut->text(), cut.text()));
            }
        }
        const Pick& pick = added.pick = pick_values(cut, added.target, search_, selection_);
        if (!pick.misses.empty()) {
            const std::string message =
                file_name() + pick.complaint(cut, fmt::format("{}'{}'", cut.by_index ? "the index of " : "",
                                                              added.target.axis.dimension.name));
            if (std::ranges::count(pick.inside, true) == 0) {
                throw NothingSelected(message, added.is_of_time());
            }
            // An archive spreads its times over files, and may have a file for each level or member.
            if (!in_archive || !(added.is_of_time() || pick.inside.size() == 1)) {
                throw Error(message);
            }
            for (const Picked::Miss& miss :
                 added.is_of_time() && !cut.by_index ? std::vector<Picked::Miss>() : pick.misses) {
                selection_.left_to_other_files.push_back(fmt::format("{} of {}", printable(miss.item), cut.text()));
            }
        }
        conditions_.push_back(std::move(added));
    }

    void apply() {
        std::vector<const Condition*> region;
        for (const Condition& one : conditions_) {
            if (one.is_horizontal() && !one.target.is_dimension(selection_)) {
                region.push_back(&one);
            } else {
                keep_where({&one});
            }
        }
        keep_where(region);
        for (const Condition& one : conditions_) {
            if (!one.pick.longitudes.empty()) {
                run_eastward(one.target.placements[0].axis, one.pick);
            }
        }
    }

  private:
    [[nodiscard]] std::string file_name() const { return printable(selection_.anchor.variable().source->name) + ": "; }
    [[nodiscard]] std::size_t own_index(std::size_t axis, std::size_t index) const {
        return selection_.anchor.match.placements[axis].at(index);
    }

    /// Keeps the cells where all hold, or the smallest box around them if they lie along several axes.
    void keep_where(const std::vector<const Condition*>& all) {
        const Shape whole = selection_.anchor.variable().shape();
        Shape extent(whole.size(), 1);
        std::vector<std::vector<bool>> held(whole.size());
        bool boxed = false;
        for (const Condition* one : all) {
            for (const Placement& placement : one->target.placements) {
                if (placement.axis != absent) {
                    extent[placement.axis] = whole[placement.axis];
                }
            }
            const std::vector<std::size_t> axes = one->target.axes(selection_);
            std::ranges::for_each(axes, [&](std::size_t axis) { held[axis].resize(whole[axis]); });
            boxed = boxed || axes.size() > 1;
        }
        // A grid that moves counts only at the times that are kept.
        const std::size_t time = selection_.axis_of_kind([](AxisKind kind) { return kind == AxisKind::time; });
        std::vector<bool> is_kept(time != absent && extent[time] > 1 && held[time].empty() ? whole[time] : 0);
        for (std::size_t i = 0; !is_kept.empty() && i < selection_.shape[time]; ++i) {
            is_kept[own_index(time, i)] = true;
        }
        Shape index(whole.size());
        do {
            if ((is_kept.empty() || is_kept[index[time]]) &&
                std::ranges::all_of(all, [&](const Condition* one) { return one->holds_at(index); })) {
                for (std::size_t axis = 0; axis < held.size(); ++axis) {
                    if (!held[axis].empty()) {
                        held[axis][index[axis]] = true;
                    }
                }
            }
        } while (advance(index, extent));
        for (std::size_t axis = 0; axis < held.size(); ++axis) {
            std::vector<bool>& marks = held[axis];
            if (const auto first = std::find(marks.begin(), marks.end(), true); boxed && first != marks.end()) {
                std::fill(first, std::find(marks.rbegin(), marks.rend(), true).base(), true);
            }
            if (!marks.empty()) {
                keep_marked(axis, marks, *all[0]);
            }
        }
        if (boxed) {
            selection_.notes.push_back(
                fmt::format("'{}' spans several dimensions, so the smallest box of indices around the "
                            "selected cells is kept",
                            printable(all[0]->target.axis.dimension.name)));
        }
    }

    void keep_marked(std::size_t axis, const std::vector<bool>& marks, const Condition& cause) {
        std::vector<std::size_t> kept;
        for (std::size_t i = 0; i < selection_.shape[axis]; ++i) {
            if (marks[own_index(axis, i)]) {
                kept.push_back(i);
            }
        }
        if (kept.empty()) {
            std::string message = file_name() + "no cell lies in all that is selected; widen one of these";
            for (const Condition& one : conditions_) {
                if (std::ranges::count(one.target.axes(selection_), axis) > 0) {
                    message += printable(fmt::format(": {}, where '{}' {}", one.cut->text(),
                                                     one.target.axis.dimension.name, one.pick.extent));
                }
            }
            throw NothingSelected(message, cause.is_of_time());
        }
        keep_along(selection_, axis, kept);
    }

    /// Joins the two ends of an axis where the range runs across them.
    void run_eastward(std::size_t axis, const Pick& pick) {
        const auto longitude = [&](std::size_t i) { return pick.longitudes[own_index(axis, i)]; };
        std::vector<std::size_t> order(selection_.shape[axis]);
        std::iota(order.begin(), order.end(), std::size_t{0});
        std::vector<double> shifts;
        std::ranges::transform(order, std::back_inserter(shifts),
                               [&](std::size_t i) { return pick.shifts[own_index(axis, i)]; });
        const auto [least, most] = std::ranges::minmax(shifts);
        if (least != most || !std::ranges::is_sorted(order, std::greater(), longitude)) {
            std::ranges::stable_sort(order, {}, longitude);
            const auto is_repeated = [&](std::size_t a, std::size_t b) {
                return shifts[a] != shifts[b] && std::abs(longitude(a) - longitude(b)) < same_meridian;
            };
            order.erase(std::unique(order.begin(), order.end(), is_repeated), order.end());
        }
        selection_.axes[axis].shifts = least != 0 || most != 0 ? shifts : std::vector<double>();
        keep_along(selection_, axis, order);
    }

    Search& search_;
    Selection& selection_;
    std::vector<Condition> conditions_;
};

/// Time first: a file of other times is passed over whatever else it lacks.
std::vector<const Cut*> cuts_in_order(const Choices& choices, const Selection& selection) {
    std::vector<const Cut*> cuts;
    std::ranges::transform(choices.cuts, std::back_inserter(cuts), [](const Cut& cut) { return &cut; });
    const std::size_t time = selection.axis_of_kind([](AxisKind kind) { return kind == AxisKind::time; });
    std::stable_partition(cuts.begin(), cuts.end(), [&](const Cut* cut) {
        return cut->axis == "time" || (time != absent && cut->axis == selection.axes[time].dimension.name);
    });
    return cuts;
}

} // namespace

void cut_grid(Search& search, Selection& selection) {
    Cutter cutter(search, selection);
    for (const Cut* cut : cuts_in_order(search.choices, selection)) {
        cutter.add(*cut);
    }
    cutter.apply();
}

Selection cut_alone(const Survey& survey, const Choices& choices, const Candidate& field) {
    Search search(survey, choices);
    Selection selection;
    selection.anchor = {field, identity_of(*field.variable), {}};
    narrow_grid(selection);
    Cutter cutter(search, selection);
    for (const Cut* cut : cuts_in_order(choices, selection)) {
        try {
            cutter.add(*cut);
        } catch (const NothingSelected&) {
            throw;
        } catch (const Error&) { // Another file may have what it takes; if none does, the job will say so.
            continue;
        }
    }
    cutter.apply();
    return selection;
}

} // namespace frostgrid::io
