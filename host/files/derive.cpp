#include "host/evaluator/environment.hpp"
#include "host/files/description.hpp"
#include "host/files/pipeline.hpp"
#include "io/write/partial_name.hpp"
#include "kernels/tables/names.hpp"
#include "kernels/tables/needs.hpp"

#include <fmt/chrono.h>
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <chrono>

namespace frostgrid {
namespace {

using Clock = std::chrono::steady_clock;
double seconds_since(Clock::time_point start) { return std::chrono::duration<double>(Clock::now() - start).count(); }

void check_free_space(const io::PendingFile& file, std::uint64_t bytes) {
    std::error_code error;
    const auto space = std::filesystem::space(file.folder(), error);
    if (!error && space.capacity > 0 && space.free < bytes) {
        throw Error(fmt::format("{}: the output needs {} bytes, and the disk has {} free. Free some space, or shrink "
                                "the output with -z and --keep-bits",
                                file.label(), bytes, space.free));
    }
}

io::OutputOptions output_options(const Job& job, const std::vector<std::string>& inputs, const io::Attributes& marks) {
    const FileRequest& options = job.options;
    const std::string command =
        options.command.empty() ? fmt::format("frostgrid derive {}", fmt::join(inputs, " ")) : options.command;
    return {checked_format(options), job.deflate_level(), options.keep_bits, options.library_io,
            with_provenance(marks, fmt::format("{:%Y-%m-%dT%H:%M:%SZ}: {}", fmt::gmtime(std::time(nullptr)), command))};
}

std::vector<io::OutputVariable> output_variables(const Job& job) {
    std::vector<io::OutputVariable> variables;
    for (const Output output : job.request.outputs) {
        io::OutputVariable& variable =
            variables.emplace_back(describe_output(job.request, job.selection.origin, output, job.precision));
        variable.attributes.emplace_back(out_of_range_attribute, io::Attribute{io::Type::f64, "", {0}});
        if (is_scaled(request_behind(job.request, output))) {
            variable.attributes.emplace_back(capped_attribute, io::Attribute{io::Type::f64, "", {0}});
        }
        if (job.options.keep_bits > 0 && variable.type != io::Type::i8) {
            variable.attributes.emplace_back(
                "mantissa_bits_kept", io::Attribute{io::Type::i32, "", {static_cast<double>(job.options.keep_bits)}});
        }
    }
    return variables;
}

template <class Real> void write_blocks(const Job& job, const Plan& plan, io::OutputFile& file, Summary& summary) {
    struct Slot {
        std::vector<io::Buffer> values;
        Counts counts;
    };
    std::vector<Slot> slots(slot_count(job));
    const auto work = [&](const Block<Real>& block, std::size_t slot) {
        auto& [values, counts] = slots[slot];
        counts = evaluate_block(job, plan, block, values);
        for (std::size_t i = 0; i < values.size(); ++i) {
            file.encode<Real>(i, block.box, values[i]);
        }
    };
    const auto finish = [&](const io::Box& box, std::size_t slot) {
        const auto start = Clock::now();
        summary.counts += slots[slot].counts;
        for (std::size_t i = 0; i < slots[slot].values.size(); ++i) {
            file.write(i, box, slots[slot].values[i]);
        }
        summary.serial_seconds += seconds_since(start);
    };
    io::Remarks remarks = stream_blocks<Real>(job, {work, finish});
    summary.notes.insert(summary.notes.begin(), remarks.notes.begin(), remarks.notes.end());
    summary.warnings = std::move(remarks.warnings);
}

} // namespace

Plan plan_for(const Request& request, std::optional<Plan>* last) {
    if (last == nullptr) {
        return Plan(request);
    }
    // The jobs of a batch differ only in what their files decide.
    const auto decided = [](const Request& r) {
        return std::tie(r.humidity, r.rh_over, r.input_ice, r.input_liquid, r.input_corrections, r.latitude);
    };
    if (!*last || decided((*last)->request()) != decided(request)) {
        last->reset();
        *last = Plan(request);
    }
    return **last;
}

Summary derive(const std::vector<std::string>& inputs, const std::string& output, const FileRequest& request,
               const DeriveExtras& extras) {
    const DefaultFloatingPoint environment;
    const auto start = Clock::now();
    check_before_reading(request);
    io::PendingFile pending(output, request.overwrite, inputs);
    if (extras.marks.empty()) { // A batch does this once for all its jobs.
        io::remove_abandoned(pending.folder(), io::entries_at_a_glance);
    }
    const Job job(inputs, request, extras.job);
    const Plan plan = plan_for(job.request, extras.last_plan);
    // Deflate shrinks nothing by more than a factor of 1032.
    check_free_space(pending, job.output_bytes() / (job.deflate_level() > 0 ? 1032 : 1));

    Summary summary = {describe_choices(job), {}, {}, {}, {}, 0};
    const auto poll = [&] { request.progress ? request.progress(summary.counts.cells(), job.cells()) : void(); };
    io::OutputFile file(pending, job.selection, job.tiling.block(), output_variables(job),
                        output_options(job, inputs, extras.marks), poll);
    std::ranges::copy(file.notes, std::back_inserter(summary.notes));
    summary.serial_seconds = seconds_since(start);
    with_precision(job.precision, [&]<class Real>(Real) { write_blocks<Real>(job, plan, file, summary); });
    const auto closing = Clock::now();
    summary.device = plan.device();
    summary.choices.push_back(fmt::format("{:<13}{}; {} precision, {} thread{}", "backend", plan.backend(),
                                          name_of(job.precision), job.resources.threads,
                                          job.resources.threads == 1 ? "" : "s"));
    note_fallback(plan, summary.notes);
    for (std::size_t i = 0; i < job.request.outputs.size(); ++i) {
        const Output which = job.request.outputs[i];
        const std::uint64_t cells = which == Output::status ? summary.counts.edge_case(EdgeCase::out_of_range)
                                                            : summary.counts.out_of_range(which);
        file.update_attribute(i, out_of_range_attribute, static_cast<double>(cells));
        if (is_scaled(request_behind(job.request, which))) {
            file.update_attribute(i, capped_attribute, static_cast<double>(summary.counts.capped()));
        }
    }
    poll();
    file.commit();
    summary.serial_seconds += seconds_since(closing);
    summary.seconds = seconds_since(start);
    return summary;
}

Summary derive(const std::vector<std::string>& inputs, const std::string& output, const FileRequest& request) {
    return derive(inputs, output, request, {});
}

} // namespace frostgrid
