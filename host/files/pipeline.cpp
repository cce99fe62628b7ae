#include "host/files/pipeline.hpp"

#include "host/evaluator/environment.hpp"
#include "host/files/block_check.hpp"
#include "host/files/state_variables.hpp"
#include "io/read/block_reader.hpp"
#include "kernels/threads.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <tbb/parallel_pipeline.h>

#include <algorithm>

namespace frostgrid {
namespace {

using Kind = io::PressureRule::Kind;

template <class Value> std::span<Value> sized(io::Buffer& buffer, std::size_t count) {
    buffer.resize(count * sizeof(Value));
    return {buffer.data<Value>(), count};
}

std::size_t cells_read_of(const io::Field& field, const io::Selection& selection) {
    std::size_t cells = 1;
    for (const io::Placement& placement : field.match.placements) {
        cells *= placement.axis == io::absent ? 1 : selection.shape[placement.axis];
    }
    return cells;
}

/// One thread's inputs for one block after another.
template <class Real> class BlockLoader {
  public:
    BlockLoader(const Job& job, io::BlockReader& reader)
        : job_(job), selection_(job.selection), rule_(job.selection.pressure), reader_(reader) {}

    Block<Real> load(std::size_t number) {
        number_ = number;
        Block<Real> block;
        block.box = job_.tiling.box(number);
        block.cells = io::cells_of(block.box.count);
        const bool theta =
            selection_.reads_temperature && selection_.anchor.candidate.role == io::Role::potential_temperature;
        std::span<double> exact_theta;
        if (theta) {
            exact_theta = read<double>(selection_.anchor, theta_, block.cells);
        } else if (selection_.reads_temperature) {
            block.inputs.temperature = view(selection_.anchor, temperature_, block.cells);
        }
        if (selection_.humidity) {
            block.inputs.humidity = view(*selection_.humidity, humidity_, block.cells);
        }
        if (selection_.area) {
            block.area = view(*selection_.area, area_, block.cells);
        }
        if (selection_.latitude) {
            block.inputs.latitude = {view(*selection_.latitude, latitude_, block.cells)};
        }
        if (selection_.engine_efficiency) {
            block.inputs.engine_efficiency = {view(*selection_.engine_efficiency, efficiency_, block.cells)};
        }
        if (const std::size_t axis = selection_.level_axis(); selection_.named_surface_pressure) {
            const std::size_t levels = axis == io::absent ? 1 : block.box.count[axis];
            block.surface_pressure = view(*selection_.named_surface_pressure, surface_, block.cells / levels, axis);
        }
        block.inputs.pressure = load_pressure(block, theta);
        if (rule_.kind == Kind::hybrid) {
            block.surface_pressure = block.inputs.pressure.values();
        }
        if (theta) {
            potential_to_actual_temperature(exact_theta, pressure_of_each_cell(block));
            block.inputs.temperature = rounded(exact_theta, temperature_);
        }
        return block;
    }

  private:
    template <class Value>
    std::span<Value> read(const io::Field& field, io::Buffer& buffer, std::size_t count,
                          std::size_t flattened = io::absent) {
        const std::span<Value> values = sized<Value>(buffer, count);
        reader_.read(field, number_, values.data(), flattened);
        return values;
    }

    /// The same for values that will not be changed, which may stay where they are.
    std::span<const Real> view(const io::Field& field, io::Buffer& buffer, std::size_t count,
                               std::size_t flattened = io::absent) {
        const Real* own = reader_.lend<Real>(field, number_, flattened);
        return {own != nullptr ? own : read<Real>(field, buffer, count, flattened).data(), count};
    }

    static std::span<const Real> rounded(std::span<const double> exact, io::Buffer& buffer) {
        const std::span<Real> values = sized<Real>(buffer, exact.size());
        std::copy(exact.begin(), exact.end(), values.begin());
        return values;
    }

    [[nodiscard]] std::size_t level_count(const io::Box& box) const {
        return rule_.axis == io::absent ? 1 : box.count[rule_.axis];
    }
    [[nodiscard]] std::size_t cells_per_level(const io::Box& box) const {
        return io::cells_of(std::span(box.count).subspan(rule_.axis == io::absent ? 0 : rule_.axis + 1));
    }
    [[nodiscard]] std::span<const double> levels_in(const std::vector<double>& all, const io::Box& box) const {
        return std::span(all).subspan(rule_.axis == io::absent ? 0 : box.start[rule_.axis], level_count(box));
    }

    /// The pressure field or the surface pressure. If it takes arithmetic or is wanted `exact`, it stays in `exact_`.
    std::span<const Real> load_fields(std::size_t count, bool exact) {
        const io::Field& first = rule_.fields[0];
        const io::Role role = first.candidate.role;
        if (!exact && role != io::Role::log_surface_pressure && role != io::Role::exner && rule_.fields.size() == 1) {
            return view(first, pressure_, count, rule_.axis);
        }
        const std::span<double> sum = read<double>(first, exact_, count, rule_.axis);
        if (role == io::Role::log_surface_pressure) {
            exponentiate(sum);
        } else if (role == io::Role::exner) {
            exner_to_pressure(sum);
        }
        if (rule_.fields.size() > 1) {
            const std::span<const double> other = read<double>(rule_.fields[1], scratch_, count);
            std::transform(sum.begin(), sum.end(), other.begin(), sum.begin(), std::plus());
        }
        return rounded(sum, pressure_);
    }

    Pressure<Real> load_pressure(const Block<Real>& block, bool exact) {
        const io::Box& box = block.box;
        switch (rule_.kind) {
        case Kind::none: return {};
        case Kind::constant: return Pressure<Real>::constant(static_cast<Real>(rule_.a[0]));
        case Kind::fields: return Pressure<Real>::field(load_fields(block.cells, exact));
        case Kind::levels: return Pressure<Real>::levels(rounded(levels_in(rule_.a, box), a_), cells_per_level(box));
        default:
            return Pressure<Real>::hybrid(rounded(levels_in(rule_.a, box), a_), rounded(levels_in(rule_.b, box), b_),
                                          load_fields(block.cells / level_count(box), exact), cells_per_level(box));
        }
    }

    std::span<const double> pressure_of_each_cell(const Block<Real>& block) {
        if (rule_.kind == Kind::fields) {
            return {exact_.data<double>(), block.cells};
        }
        const std::span<double> pressure = sized<double>(scratch_, block.cells);
        const std::size_t per_level = cells_per_level(block.box);
        const std::size_t levels = level_count(block.box);
        for (std::size_t map = 0; map < block.cells / per_level; ++map) {
            const double a = levels_in(rule_.a, block.box)[map % levels];
            const double b = rule_.kind == Kind::hybrid ? levels_in(rule_.b, block.box)[map % levels] : 0;
            for (std::size_t i = 0; i < per_level; ++i) {
                const double surface =
                    rule_.kind == Kind::hybrid ? exact_.data<double>()[map / levels * per_level + i] : 1;
                pressure[map * per_level + i] = surface > 0 ? a + b * surface : NAN;
            }
        }
        return pressure;
    }

    const Job& job_;
    const io::Selection& selection_;
    const io::PressureRule& rule_;
    io::BlockReader& reader_;
    std::size_t number_ = 0;
    io::Buffer temperature_, humidity_, pressure_, area_, latitude_, efficiency_, surface_, a_, b_;
    io::Buffer theta_, exact_, scratch_;
};

} // namespace

template <class Real> io::Remarks stream_blocks(const Job& job, const Stages<Real>& stages) {
    io::BlockReader reader(job.selection, job.tiling, job.cache_bytes(),
                           static_cast<std::size_t>(job.resources.threads));
    struct Worker {
        BlockLoader<Real> loader;
        BlockCheck check;
    };
    std::vector<std::optional<Worker>> workers(static_cast<std::size_t>(job.resources.threads));
    BlockCheck check(job);
    const std::size_t blocks = job.tiling.block_count();
    const std::size_t slots = job.resources.threads == 1 || blocks == 1 ? 1 : slot_count(job);
    std::size_t next = 0;
    std::uint64_t done = 0;
    const auto take = [&](tbb::flow_control& control) {
        if (next == blocks) {
            control.stop();
        }
        return next == blocks ? next : next++;
    };
    const auto work = [&](std::size_t number) {
        const DefaultFloatingPoint environment;
        auto& worker =
            workers.at(slots == 1 ? 0 : static_cast<std::size_t>(tbb::this_task_arena::current_thread_index()));
        auto& [loader, own_check] = worker ? *worker : worker.emplace(Worker{{job, reader}, check});
        const Block<Real> block = loader.load(number);
        own_check.add(block, blocks);
        stages.work(block, number % slots);
        return number;
    };
    const auto finish = [&](std::size_t number) {
        const io::Box box = job.tiling.box(number);
        stages.finish(box, number % slots);
        done += io::cells_of(box.count);
        if (job.options.progress) {
            job.options.progress(done, job.cells());
        }
    };
    while (slots == 1 && next < blocks) {
        finish(work(next++));
    }
    if (slots > 1) {
        Threads::run(job.resources.threads, [&] {
            tbb::parallel_pipeline(slots,
                                   tbb::make_filter<void, std::size_t>(tbb::filter_mode::serial_in_order, take) &
                                       tbb::make_filter<std::size_t, std::size_t>(tbb::filter_mode::parallel, work) &
                                       tbb::make_filter<std::size_t, void>(tbb::filter_mode::serial_in_order, finish));
        });
    }
    io::Remarks remarks = job.selection;
    for (const std::optional<Worker>& worker : workers) {
        worker ? check.merge(worker->check) : void();
    }
    std::ranges::move(check.warnings(), std::back_inserter(remarks.warnings));
    for (const io::Field* field : job.selection.fields()) {
        if (const std::uint64_t removed = reader.removed(*field); removed > 0) {
            const bool most = 2 * removed > cells_read_of(*field, job.selection);
            (most ? remarks.warnings : remarks.notes)
                .push_back(fmt::format("{}: its valid range removed {} cells{}", field->variable().label(), removed,
                                       most ? ", which is most of them. If its units were changed, remove its "
                                              "valid_min, valid_max or valid_range"
                                            : ""));
        }
    }
    return remarks;
}

template <class Real>
void visit_blocks(const Job& job, const std::vector<std::size_t>& numbers,
                  const std::function<void(const Block<Real>&)>& visit) {
    const DefaultFloatingPoint environment;
    for (const std::size_t number : numbers) {
        io::BlockReader reader(job.selection, job.tiling, job.cache_bytes(), 1); // It expects every block in turn.
        visit(BlockLoader<Real>(job, reader).load(number));
    }
}

std::vector<std::string> check_some_blocks(const Job& job) {
    const DefaultFloatingPoint environment;
    const std::size_t blocks = job.tiling.block_count();
    std::vector<std::size_t> numbers(std::min<std::size_t>(blocks, 5));
    for (std::size_t i = 0; i < numbers.size(); ++i) {
        numbers[i] = (2 * i + 1) * blocks / (2 * numbers.size());
    }
    BlockCheck check(job);
    visit_blocks<double>(job, numbers, [&](const Block<double>& block) { check.add(block, numbers.size()); });
    return check.warnings();
}

template <class Real>
Counts evaluate_block(const Job& job, const Plan& plan, const Block<Real>& block, std::vector<io::Buffer>& values) {
    values.resize(plan.request().outputs.size());
    for (io::Buffer& buffer : values) {
        buffer.resize(block.cells * sizeof(Real));
    }
    try {
        return plan.evaluate_range<Real>(block.inputs, spans_of<Real>(values), 0, block.cells);
    } catch (const RangeError& error) {
        throw RangeError(fmt::format("{}, in the block at index ({}): {}", job.selection.anchor.variable().label(),
                                     fmt::join(block.box.start, ", "), error.what()));
    }
}

void note_fallback(const Plan& plan, std::vector<std::string>& notes) {
    if (!plan.fallback().empty() && std::ranges::count(notes, plan.fallback()) == 0) {
        notes.push_back(plan.fallback());
    }
}

template io::Remarks stream_blocks(const Job&, const Stages<float>&);
template io::Remarks stream_blocks(const Job&, const Stages<double>&);
template void visit_blocks(const Job&, const std::vector<std::size_t>&,
                           const std::function<void(const Block<float>&)>&);
template void visit_blocks(const Job&, const std::vector<std::size_t>&,
                           const std::function<void(const Block<double>&)>&);
template Counts evaluate_block(const Job&, const Plan&, const Block<float>&, std::vector<io::Buffer>&);
template Counts evaluate_block(const Job&, const Plan&, const Block<double>&, std::vector<io::Buffer>&);

} // namespace frostgrid
