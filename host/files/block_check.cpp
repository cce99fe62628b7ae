#include "host/files/block_check.hpp"

#include "kernels/tables/names.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace frostgrid {
namespace {

constexpr std::size_t sampled_cells = 1024; // In all, unless there are very many blocks.
constexpr std::size_t fewest_per_block = 4;
constexpr std::size_t tries_per_cell = 8; // To find one that is not missing.

template <class Real> double pressure_at(const Pressure<Real>& pressure, std::size_t cell) {
    using Layout = typename Pressure<Real>::Layout;
    const std::size_t map = cell / pressure.cells_per_level();
    const std::size_t levels = pressure.a().size();
    switch (pressure.layout()) {
    case Layout::constant: return pressure.value();
    case Layout::field: return pressure.values()[cell];
    case Layout::levels: return pressure.a()[map % levels];
    case Layout::hybrid:
        return pressure.a()[map % levels] +
               double{pressure.b()[map % levels]} *
                   pressure.values()[map / levels * pressure.cells_per_level() + cell % pressure.cells_per_level()];
    default: return NAN;
    }
}

bool may_be_aloft(const io::Place& place) { return place.stated() && !place.near_ground(); }

} // namespace

BlockCheck::BlockCheck(const Job& job)
    : job_(job), air_(job.request, may_be_aloft(job.selection.anchor.candidate.place)) {
    const io::Selection& selection = job.selection;
    const io::Place& place = selection.anchor.candidate.place;
    const std::size_t axis = selection.axis_of_kind([](io::AxisKind kind) { return kind == io::AxisKind::pressure; });
    if (selection.pressure.kind != io::PressureRule::Kind::none) {
        return;
    }
    if (place.kind == io::Place::Kind::pressure) {
        level_pressures_ = {place.value};
    } else if (axis != io::absent && selection.axes[axis].has_values()) {
        const std::vector<double> values = io::read_values(*selection.axes[axis].coordinate);
        level_axis_ = axis;
        for (std::size_t i = 0; i < selection.shape[axis]; ++i) {
            const double p = selection.axes[axis].to_si(values[selection.anchor.match.placements[axis].at(i)]);
            level_pressures_.push_back(p > 0 && p < 1.2e5 ? p : NAN);
        }
    }
}

template <class Real> void BlockCheck::add(const Block<Real>& block, std::size_t blocks) {
    const Inputs<Real>& inputs = block.inputs;
    const std::size_t wanted = std::max(fewest_per_block, sampled_cells / blocks);
    const bool all = block.cells <= wanted;
    const std::size_t per_level =
        level_axis_ == io::absent ? 1 : io::cells_of(std::span(block.box.count).subspan(level_axis_ + 1));
    for (std::size_t i = 0, taken = 0; taken < wanted && i < std::min(block.cells, tries_per_cell * wanted); ++i) {
        // Steps of the golden ratio spread evenly along every axis.
        const double share = std::fmod((static_cast<double>(i) + 0.5) * 0.6180339887498949, 1.0);
        const std::size_t cell = all ? i : static_cast<std::size_t>(share * static_cast<double>(block.cells));
        AirSample sample = {inputs.temperature.empty() ? NAN : double{inputs.temperature[cell]},
                            inputs.humidity.empty() ? NAN : double{inputs.humidity[cell]},
                            pressure_at(inputs.pressure, cell)};
        if ((!inputs.temperature.empty() && std::isnan(sample.temperature)) ||
            (!inputs.humidity.empty() && std::isnan(sample.humidity))) {
            continue;
        }
        if (!level_pressures_.empty()) {
            sample.pressure =
                level_pressures_[level_axis_ == io::absent
                                     ? 0
                                     : block.box.start[level_axis_] + cell / per_level % block.box.count[level_axis_]];
        }
        air_.add(sample);
        ++taken;
    }
}

std::vector<std::string> BlockCheck::warnings() const {
    std::vector<std::string> names;
    for (const io::Field* field : job_.selection.fields()) {
        names.push_back("'" + field->variable().path() + "'");
    }
    std::vector<std::string> found = air_.warnings();
    for (std::string& warning : found) {
        warning = printable(fmt::format("{}: with {}, {}", job_.selection.anchor.variable().source->name,
                                        fmt::join(names, ", "), warning));
    }
    return found;
}

template void BlockCheck::add(const Block<float>&, std::size_t);
template void BlockCheck::add(const Block<double>&, std::size_t);

} // namespace frostgrid
