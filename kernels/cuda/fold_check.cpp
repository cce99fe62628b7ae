// Holds the kernel of the sums to a plain loop on the host, before a GPU is trusted with a table.
#include "kernels/cuda/fold.cuh"
#include "kernels/cuda/handles.hpp"
#include "kernels/cuda/pieces.hpp"

#include <frostgrid/error.hpp>

#include <cstring>

namespace frostgrid::cuda {
namespace {

// Threads sum a few rows of the values into all cells; two warps share all of them, for the first cell.
constexpr std::size_t trial_values = 1100;
constexpr std::size_t trial_columns = 16;
constexpr std::size_t trial_rows = 5;

/// Exact in single precision. Amounts have either sign and sizes that reach several places; some are missing.
double trial_value(const sums::Recipe& recipe, std::size_t i) {
    const double amount = std::ldexp(static_cast<double>(i * 7919 % 10007) - 999, static_cast<int>(i % 41) - 30);
    return i % 13 == 0 ? NAN : recipe.is_flag ? static_cast<double>(i % 3 == 0) : amount;
}

void add_on_the_host(const sums::Planes& planes, std::size_t cell, double value, double weight) {
    const sums::Recipe& recipe = planes.recipe;
    Subtotal one{};
    add_value(recipe, value, recipe.weighted ? weight : 1, one);
    add_to_table(planes, cell, one);
    if (planes.bins != nullptr) {
        ++planes.bins[cell * recipe.bins.with_open_ends() + static_cast<std::size_t>(recipe.bins.index_of(value))];
    }
}

} // namespace

void check_folds(const sums::Recipe& recipe) {
    const auto planes_at = [&](std::byte* memory) {
        std::size_t used = 0;
        const sums::Planes planes = sums::lay_out(recipe, trial_columns, memory, used);
        return std::pair(planes, used);
    };
    const std::size_t table_bytes = planes_at(nullptr).second;
    const std::size_t values_at = padded(table_bytes);
    const std::size_t weights_at = values_at + padded(trial_values * sizeof(double));
    const std::size_t subtotals_at = weights_at + padded(trial_values * sizeof(double));
    const DeviceMemory device = allocate_on_device(subtotals_at + subtotals_for(trial_values) * sizeof(Subtotal));
    const PinnedMemory pinned = allocate_pinned(subtotals_at);
    std::memset(pinned.get(), 0, subtotals_at);

    std::vector<std::byte> expected(table_bytes);
    const sums::Planes on_host = planes_at(expected.data()).first;
    for (std::size_t i = 0; i < trial_values; ++i) {
        const double value = trial_value(recipe, i);
        const double weight = 1 / static_cast<double>(i + 3);
        const auto put = [&](std::size_t at, auto number) {
            std::memcpy(pinned.get() + at + i * sizeof(number), &number, sizeof(number));
        };
        recipe.is_double ? put(values_at, value) : put(values_at, static_cast<float>(value));
        put(weights_at, weight);
        if (!std::isnan(value)) {
            add_on_the_host(on_host, 0, value, weight);
            i < trial_rows* trial_columns ? add_on_the_host(on_host, i % trial_columns, value, weight) : void();
        }
    }

    const DrainedStream stream;
    check(cudaMemcpyAsync(device.get(), pinned.get(), subtotals_at, cudaMemcpyHostToDevice, stream.get()), "upload");
    const sums::Loop rows = {trial_rows, {trial_columns, trial_columns, 0}};
    for (const std::vector<sums::Loop>& loops : {std::vector<sums::Loop>{rows, {trial_columns, {1, 1, 1}}},
                                                 std::vector{sums::Loop{trial_values, {1, 1, 0}}}}) {
        enqueue_fold(planes_at(device.get()).first, device.get() + values_at,
                     reinterpret_cast<const double*>(device.get() + weights_at), {{}, loops},
                     reinterpret_cast<Subtotal*>(device.get() + subtotals_at), stream.get());
    }
    check(cudaMemcpyAsync(pinned.get(), device.get(), table_bytes, cudaMemcpyDeviceToHost, stream.get()), "download");
    stream.wait();
    if (std::memcmp(pinned.get(), expected.data(), table_bytes) != 0) {
        throw DeviceError("its sums of a trial differ from the CPU's; report that, and use --device cpu");
    }
}

} // namespace frostgrid::cuda
