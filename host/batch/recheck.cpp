#include "host/batch/recheck.hpp"

#include "host/batch/scan.hpp"
#include "host/evaluator/arrays.hpp"
#include "host/evaluator/tolerance.hpp"
#include "host/files/description.hpp"
#include "host/files/pipeline.hpp"
#include "io/values/derived.hpp"
#include "kernels/tables/outputs.hpp"

#include <algorithm>
#include <atomic>

namespace frostgrid::batch {
namespace {

constexpr std::size_t sampled_blocks = 8;

bool was_misread_in_places(const io::Field* field) {
    const io::Variable& variable = io::original_of(field->variable());
    const auto is_reordered_by_name = [&](const io::Axis& axis) {
        const auto d = static_cast<std::size_t>(&axis - field->candidate.axes.data());
        return axis.labels != nullptr && !field->match.placements[d].indices.empty();
    };
    const bool has_unstated_fill = variable.prefill && variable.prefill != variable.attributes.number("_FillValue");
    return io::Encoding(variable).type != variable.type || has_unstated_fill || !variable.storage().is_customary() ||
           std::ranges::any_of(field->candidate.axes, is_reordered_by_name);
}

/// Whether the physics of an earlier version gave other values in some cells, which a sample may miss.
bool was_miscalculated_in_places(const Request& request) {
    using enum Output;
    const auto has = [&](auto... which) { return (output_set(request) & physics::set_of(which...)) != 0; };
    const auto was_on_another_curve = [&](Phase phase) {
        const auto curve = input_curve(request, phase);
        return curve && curve != chosen_curve(request, phase) && request.rh_over != RhConvention::ifs &&
               request.rh_over != RhConvention::cam;
    };
    return was_on_another_curve(Phase::ice) || was_on_another_curve(Phase::liquid) || request.cubic_ice > 0 ||
           request.particle_diameter > 0 ||
           has(rh_gfs, svp_ice_uncertainty, rh_ice_uncertainty, frost_point_uncertainty) ||
           (has(ice_supersaturated, persistent_contrail) &&
            (has(status) || request.out_of_range != OutOfRange::extrapolate));
}

/// Spread by the golden ratio, so that they do not all fall on one level.
std::vector<std::size_t> some_blocks(std::size_t blocks) {
    std::vector<std::size_t> numbers(sampled_blocks);
    for (std::size_t i = 0; i < numbers.size(); ++i) {
        numbers[i] = static_cast<std::size_t>(std::fmod(0.5 + 0.6180339887 * static_cast<double>(i), 1) *
                                              static_cast<double>(blocks));
    }
    return numbers;
}

/// None if the output is damaged there.
std::vector<double> values_in(const io::Variable& stored, const io::Box& box) {
    try {
        return io::read_values(stored, box.start, box.count);
    } catch (const Error&) {
        return {};
    }
}

double largest_of(const std::vector<double>& values) {
    double largest = 0;
    for (const double value : values) {
        largest = std::fmax(largest, std::abs(value));
    }
    return largest;
}

template <class Real> bool all_agree(const Job& job, const std::vector<const io::Variable*>& stored) {
    // Another processor or device may differ in the last bits. A false alarm only costs writing the output again.
    const double rounding = job.options.keep_bits > 0 ? std::ldexp(1, -job.options.keep_bits) : 0;
    const double tolerance = std::is_same_v<Real, float> ? 2e-5 : 1e-9;
    const Plan plan(job.request);
    const reference::Model model(job.request, job.precision);
    std::atomic<bool> agree = true;
    const auto compare = [&](const Block<Real>& block) {
        std::vector<io::Buffer> values;
        evaluate_block(job, plan, block, values);
        for (std::size_t i = 0; i < stored.size() && agree; ++i) {
            const std::vector<double> old = values_in(*stored[i], block.box);
            const double relative = is_floating(stored[i]->type) ? tolerance + rounding : 0;
            // A difference or a logarithm keeps the error of its terms where it passes zero.
            const bool derived = measure_of(job.request.outputs[i]) == Measure::derived;
            const double least = derived ? largest_of(old) / 4 : 0;
            const auto agrees = [&](std::size_t cell) {
                Real& now = values[i].data<Real>()[cell];
                if (now == static_cast<Real>(io::fill_value) || std::isnan(old[cell])) {
                    return now == static_cast<Real>(io::fill_value) && std::isnan(old[cell]);
                }
                const bool near = std::abs(old[cell] - now) <= relative * std::max<double>(std::abs(now), least);
                if (near || !derived) {
                    return near;
                }
                // Its terms may be larger still. The reference knows, but is slow.
                const double slack = rounding * std::abs(old[cell]);
                now = static_cast<Real>(std::clamp<double>(now, old[cell] - slack, old[cell] + slack));
                const auto arrays = checked_arrays<Real>(job.request, block.inputs, spans_of<Real>(values));
                return deviations<Real>(model, {arrays}, cell, cell + 1)[0][i].failures == 0;
            };
            for (std::size_t cell = 0; cell < block.cells && agree; ++cell) {
                if (old.empty() || !agrees(cell)) {
                    agree = false;
                }
            }
        }
    };
    if (job.tiling.block_count() <= sampled_blocks || was_miscalculated_in_places(job.request) ||
        std::ranges::any_of(job.selection.fields(), was_misread_in_places)) {
        stream_blocks<Real>(
            job, {[&](const Block<Real>& block, std::size_t) { compare(block); }, [](const io::Box&, std::size_t) {}});
    } else {
        visit_blocks<Real>(job, some_blocks(job.tiling.block_count()), compare);
    }
    return agree;
}

} // namespace

bool shares_cells(const Job& job, const io::Source& output) {
    const io::Field& anchor = job.selection.anchor;
    const auto field = std::ranges::find_if(
        output.variables(), [](const io::Variable& v) { return v.attributes.contains(out_of_range_attribute); });
    if (field == output.variables().end() || field->dimensions.size() != job.selection.shape.size() ||
        !io::contradiction_of(run_and_source_of(output), run_and_source_of(*anchor.variable().source)).empty()) {
        return false;
    }
    io::Candidate stored = {&*field};
    stored.axes = io::axes_of(*field, job.options.units);
    const io::Match match = io::match_field(anchor.candidate, stored, job.selection.indices_of(anchor));
    return match.problem.empty() && std::ranges::all_of(match.placements, [&](const io::Placement& placement) {
               const std::size_t axis = placement.axis;
               for (std::size_t i = 0; axis != io::absent && i < job.selection.shape[axis]; ++i) {
                   if (placement.at(anchor.match.placements[axis].at(i)) != io::absent) {
                       return true;
                   }
               }
               return axis == io::absent;
           });
}

bool has_the_same_values(const Job& job, const std::string& output) {
    const io::OpenSources opened = io::open_sources({output});
    std::vector<const io::Variable*> stored;
    for (const Output which : job.request.outputs) {
        const std::string name(name_of(which));
        const io::Variable* renamed = opened[0]->find(name + "_derived");
        stored.push_back(renamed != nullptr ? renamed : opened[0]->find(name));
        if (stored.back() == nullptr || stored.back()->shape() != job.selection.shape) {
            return false;
        }
        static_cast<void>(stored.back()->storage()); // Before the threads meet it.
    }
    return with_precision(job.precision, [&]<class Real>(Real) { return all_agree<Real>(job, stored); });
}

} // namespace frostgrid::batch
