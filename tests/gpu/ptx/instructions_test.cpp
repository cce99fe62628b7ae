// What the compiled kernels execute for a cell of the benchmarks' atmosphere. docs/gpu.md has the table that this
// prints.
#include "bench/atmosphere.hpp"
#include "kernels/cuda/stage_sets.hpp"
#include "tests/gpu/device_array.hpp"
#include "tests/gpu/ptx/kernels.hpp"
#include "tests/support/evaluate.hpp"

#include <numeric>

namespace frostgrid::testing {
namespace {

constexpr std::size_t level_count = 8;
constexpr std::size_t columns = 128 * 64;
constexpr std::size_t cells = level_count * columns;

enum class Layout { levels, hybrid, field };

struct Job {
    const char* name;
    const char* vars;
    double most; ///< Instructions for a cell.
    Options options{};
    Layout layout = Layout::levels;
};

/// Runs a job on resident arrays, with counts.
template <class Real> ptx::Executed executed_by(const Job& job) {
    std::vector<Real> levels, t, humidity, field, latitudes;
    for (std::size_t row = 0; row < columns / 128; ++row) {
        latitudes.push_back(static_cast<Real>(2.8 * static_cast<double>(row) - 88));
    }
    for (std::size_t level = 0; level < level_count; ++level) {
        levels.push_back(static_cast<Real>(1e5 * std::pow((static_cast<double>(level) + 0.5) / level_count, 1.5)));
        for (std::size_t column = 0; column < columns; ++column) {
            const std::size_t row = column / 128;
            const bench::Air air = bench::air_at(levels.back(), 2.8 * static_cast<double>(row) - 88,
                                                 2.8 * static_cast<double>(column % 128), 0);
            t.push_back(static_cast<Real>(air.temperature));
            humidity.push_back(static_cast<Real>(air.specific_humidity));
            field.push_back(levels.back());
        }
    }
    const Plan plan(request_for(job.vars, job.options));
    if (const Request& request = plan.request(); request.humidity != Humidity::specific_humidity) {
        const std::string measure = bench::output_like_input(request);
        humidity =
            evaluate<Real>(Plan(request_for(measure)), {t, humidity, Pressure<Real>::field(field)}, cells).values[0];
    }
    const DeviceArray on_t(t), on_humidity(humidity), on_levels(levels), on_field(field);
    const DeviceArray zeros{std::vector<Real>(level_count)}, surface(std::vector<Real>(columns, 1e5));
    const DeviceArray on_latitudes(latitudes);
    const DeviceArray on_efficiencies(std::vector<Real>(cells, Real(0.35)));
    const auto efficiencies = on_efficiencies.span().first(needs_engine_efficiency(plan.request()) ? cells : 0);
    const DeviceArray counts{std::vector<DeviceCounts>(1)};
    const std::array out = {DeviceArray(t), DeviceArray(t), DeviceArray(t)};
    std::vector<std::span<Real>> outputs = {out[0].span(), out[1].span(), out[2].span()};
    outputs.resize(plan.request().outputs.size());
    const auto pressure = job.layout == Layout::levels ? Pressure<Real>::levels(on_levels.span(), columns)
                          : job.layout == Layout::field
                              ? Pressure<Real>::field(on_field.span())
                              : Pressure<Real>::hybrid(on_levels.span(), zeros.span(), surface.span(), columns);
    const cuda::OwnedStream stream = cuda::create_stream();
    ptx::take_executed();
    plan.evaluate_and_count_on_device<Real>(
        {on_t.span(), on_humidity.span(), pressure, {on_latitudes.span(), 128}, {efficiencies}}, outputs, stream.get(),
        counts.span().data());
    EXPECT_EQ(plan.fetch_counts(counts.span().data(), stream.get()).cells(), cells);
    return ptx::take_executed();
}

double per_cell(std::uint64_t count) { return static_cast<double>(count) / cells; }
double all_of(const ptx::Executed& executed) {
    return per_cell(std::accumulate(executed.instructions.begin(), executed.instructions.end(), std::uint64_t{0}));
}

/// From the makers' data sheets. A multiprocessor issues 128 instructions of threads in a clock.
struct Peaks {
    double bytes, issued, single, twice; ///< 1e9 a second; the last two are multiply-adds.
};
constexpr std::array<Peaks, 3> gpus = {
    {{1555, 19490, 9745, 4873}, {3350, 33450, 33450, 16730}, {1008, 41290, 41290, 645}}};

template <class Real> void check_and_print(const Job& job) {
    const ptx::Executed executed = executed_by<Real>(job);
    const auto of = [&](ptx::Kind kind) { return per_cell(executed.instructions[static_cast<std::size_t>(kind)]); };
    const double all = all_of(executed);
    EXPECT_LE(all, job.most) << job.name << " takes too many instructions for a cell";

    const double divisions = per_cell(executed.divisions);
    const double bytes = per_cell(executed.loaded.at(16) + executed.stored.at(16));
    // ptxas makes about ten instructions of a division, of which six are floating-point ones, or eight in double.
    const double issued = all + 9 * divisions;
    const double floating = of(ptx::Kind::floating) + (sizeof(Real) == 4 ? 5 : 7) * divisions;
    std::string row = fmt::format("| {} | {:.0f} | {:.0f} | {:.0f} | {:.0f} |", job.name, bytes, all,
                                  of(ptx::Kind::floating), divisions);
    for (const Peaks& gpu : gpus) {
        const double arithmetic =
            std::min(gpu.issued / issued, (sizeof(Real) == 4 ? gpu.single : gpu.twice) / floating);
        row += fmt::format(" {:.0f}, {:.0f} |", gpu.bytes / bytes, arithmetic);
    }
    fmt::print("{}\n", row);
}

TEST(Instructions, EachJobStaysWithinItsLimit) {
    const char* usual = "rh_ice,frost_point";
    fmt::print("| Job | Bytes | Instructions | Floating-point | Divisions | A100 40 GB | H100 SXM | RTX 4090 |\n");
    check_and_print<float>({"default", usual, 130});
    check_and_print<double>({"default, in double", usual, 210});
    for (const Job& job :
         std::vector<Job>{{"on hybrid levels", usual, 150, {}, Layout::hybrid},
                          {"with a pressure field", usual, 130, {}, Layout::field},
                          {"with `status`", "rh_ice,frost_point,status", 220},
                          {"from a dew point", usual, 300, {{"humidity", "dew_point"}}},
                          {"from the IFS's RH", usual, 300, {{"humidity", "relative_humidity"}, {"rh_over", "ifs"}}},
                          {"from a sonde's RH", usual, 300, {{"humidity", "relative_humidity"}, {"rh_over", "sonde"}}},
                          {"with MK's enhancement", usual, 330, {{"enhancement", "murphy-koop-2005"}}},
                          {"with Hardy's", usual, 450, {{"enhancement", "hardy-1998"}}},
                          {"`rh_ice,ice_supersaturated`", "rh_ice,ice_supersaturated", 150},
                          {"`rh_liquid,dew_point`", "rh_liquid,dew_point", 300},
                          {"`rh_ice,persistent_contrail`", "rh_ice,persistent_contrail", 330},
                          {"the same, scaled by `teoh-2024`",
                           "rh_ice,persistent_contrail",
                           480,
                           {{"humidity_scaling", "teoh-2024"}}},
                          {"the same, unscaled, with an efficiency for each cell",
                           "rh_ice,persistent_contrail",
                           420,
                           {{"engine_efficiency", "input"}}},
                          {"`contrail_temperature`", "contrail_temperature", 600}}) {
        check_and_print<float>(job);
    }
}

TEST(Instructions, EachOutputAloneStaysWithinItsLimit) {
    for (const OutputInfo& info : outputs()) {
        const std::string name(info.name);
        const bool grouped = (cuda::Common::outputs & physics::set_of(info.output)) != 0;
        const double all = all_of(executed_by<float>({"", name.c_str(), 0}));
        fmt::print("{} {:.0f}{}\n", name, all, grouped ? "" : ", cell by cell");
        EXPECT_LE(all, grouped ? 450 : 700) << name;
    }
}

template <class Real> class Traffic : public ::testing::Test {};
using Precisions = ::testing::Types<float, double>;
TYPED_TEST_SUITE(Traffic, Precisions);

TYPED_TEST(Traffic, EachArrayMovesOnceAndSixteenBytesAtATime) {
    constexpr std::size_t array = cells * sizeof(TypeParam);
    for (const char* vars : {"rh_ice,frost_point", "rh_ice,persistent_contrail", "rh_ifs,dew_point"}) {
        ptx::Executed executed = executed_by<TypeParam>({"", vars, 0, {}, Layout::field});
        EXPECT_EQ(executed.loaded, (std::map<unsigned, std::uint64_t>{{16, 3 * array}})) << vars << " has narrow loads";
        EXPECT_EQ(executed.stored[16], 2 * array) << vars << " has narrow stores";
        EXPECT_LT(executed.stored[4] + executed.stored[8], array / 100) << "the counts of " << vars << " cost traffic";
        EXPECT_EQ(executed.local_accesses, 0U) << vars << " keeps columns in local memory";
    }
}

} // namespace
} // namespace frostgrid::testing
