#include "host/files/block_check.hpp"

#include "kernels/tables/names.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace frostgrid {
namespace {

constexpr std::size_t fewest_per_block = 4;

} // namespace

io::PressureRule pressure_for_check(const io::Selection& selection) {
    using Kind = io::PressureRule::Kind;
    const io::Place& place = selection.anchor.candidate.place;
    const std::size_t axis = selection.axis_of_kind([](io::AxisKind kind) { return kind == io::AxisKind::pressure; });
    if (selection.pressure.kind != Kind::none) {
        return {};
    }
    if (place.kind == io::Place::Kind::pressure) {
        return {.kind = Kind::constant, .a = {place.value}};
    }
    if (axis == io::absent || !selection.axes[axis].has_values()) {
        return {};
    }
    io::PressureRule rule = {.kind = Kind::levels, .axis = axis};
    const std::vector<double> values = io::read_values(*selection.axes[axis].coordinate);
    for (std::size_t i = 0; i < selection.shape[axis]; ++i) {
        const double p = selection.axes[axis].to_si(values[selection.anchor.match.placements[axis].at(i)]);
        rule.a.push_back(p > 0 && p < 1.2e5 ? p : NAN);
    }
    return rule;
}

BlockCheck::BlockCheck(const Job& job)
    : job_(job), air_(job.request, job.air_source), levels_(pressure_for_check(job.selection)) {}

template <class Real> void BlockCheck::add(const Block<Real>& block, std::size_t blocks) {
    const std::size_t axis = levels_.axis;
    const std::size_t per_level = axis == io::absent ? 1 : io::cells_of(std::span(block.box.count).subspan(axis + 1));
    const auto add_cell = [&](std::size_t cell, AirSample sample) {
        if (!levels_.a.empty()) {
            sample.pressure =
                levels_.a[axis == io::absent ? 0 : block.box.start[axis] + cell / per_level % block.box.count[axis]];
        }
        air_.add(sample);
    };
    sample_cells<Real>(block.inputs, block.cells, std::max(fewest_per_block, sampled_cells / blocks),
                       static_cast<Real>(io::default_fill(io::Type::f64)), add_cell);
}

std::vector<std::string> BlockCheck::warnings() const {
    if (job_.air_source == AirSource::arrays) {
        return air_.warnings();
    }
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
