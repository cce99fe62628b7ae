#include "host/batch/recheck.hpp"

#include "host/files/description.hpp"
#include "host/files/pipeline.hpp"
#include "io/values/derived.hpp"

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
    const bool has_unstated_fill = variable.prefill && *variable.prefill != io::default_fill(variable.type) &&
                                   !variable.attributes.contains("_FillValue");
    return io::Encoding(variable).type != variable.type || has_unstated_fill || !variable.storage().is_customary() ||
           std::ranges::any_of(field->candidate.axes, is_reordered_by_name);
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

template <class Real> bool all_agree(const Job& job, const std::vector<const io::Variable*>& stored) {
    // Another processor or device may differ in the last bits. A false alarm only costs writing the output again.
    const double rounding = job.options.keep_bits > 0 ? std::ldexp(1, -job.options.keep_bits) : 0;
    const double tolerance = std::is_same_v<Real, float> ? 2e-5 : 1e-9;
    const Plan plan(job.request);
    std::atomic<bool> agree = true;
    const auto compare = [&](const Block<Real>& block) {
        std::vector<io::Buffer> values;
        evaluate_block(job, plan, block, values);
        for (std::size_t i = 0; i < stored.size() && agree; ++i) {
            const std::vector<double> old = io::read_values(*stored[i], block.box.start, block.box.count);
            const double relative = is_floating(stored[i]->type) ? tolerance + rounding : 0;
            if (!std::equal(old.begin(), old.end(), values[i].data<Real>(), [&](double before, Real now) {
                    return now == static_cast<Real>(io::fill_value)
                               ? std::isnan(before)
                               : std::abs(before - now) <= relative * std::abs(now);
                })) {
                agree = false;
            }
        }
    };
    if (job.tiling.block_count() <= sampled_blocks ||
        std::ranges::any_of(job.selection.fields(), was_misread_in_places)) {
        stream_blocks<Real>(
            job, {[&](const Block<Real>& block, std::size_t) { compare(block); }, [](const io::Box&, std::size_t) {}});
    } else {
        visit_blocks<Real>(job, some_blocks(job.tiling.block_count()), compare);
    }
    return agree;
}

} // namespace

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
