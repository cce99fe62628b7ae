// Sends the table of check values through frostgrid::core, and checks each of its functions that computes no values.
#include "check.hpp"

#include <frostgrid/scalar.hpp>

#include <algorithm>

namespace {

using namespace frostgrid;
using namespace check;

/// Prints what `call` writes to an array of `cells` values for each output. The arrays begin at the table's cell
/// `first`.
template <class Real, class Call>
void print_outputs(const char* function, const Plan& plan, std::size_t first, std::size_t cells, const Call& call) {
    const std::vector<Output>& wanted = plan.request().outputs;
    std::vector<Real> values(wanted.size() * cells, unwritten);
    call(split<Real>(values, cells));
    print_all(function, wanted, first, values);
}

template <class Real> void through_a_plan(const Table& table, const Plan& plan) {
    const std::vector<Real> t(table.t.begin(), table.t.end()), p(table.p.begin(), table.p.end()),
        q(table.q.begin(), table.q.end());
    const std::size_t cells = t.size();
    const auto evaluate = [&](const char* function, const Inputs<Real>& inputs, std::size_t first = 0) {
        print_outputs<Real>(function, plan, first, inputs.temperature.size(),
                            [&](Outputs<Real> arrays) { plan.evaluate(inputs, arrays); });
    };
    const Inputs<Real> inputs = {t, q, Pressure<Real>::field(p)};
    evaluate("Plan::evaluate", inputs);
    print_outputs<Real>("Plan::evaluate_and_poll", plan, 0, cells,
                        [&](Outputs<Real> arrays) { plan.evaluate_and_poll(inputs, arrays, [] {}); });
    print_outputs<Real>("Plan::evaluate_range", plan, 0, cells, [&](Outputs<Real> arrays) {
        plan.evaluate_range(inputs, arrays, cells / 2, cells);
        plan.evaluate_range(inputs, arrays, 0, cells / 2);
    });

    // Each cell is a level. With a surface pressure of 2^16, a + b surface is exactly p.
    const std::array<Real, 1> surface = {65536};
    std::vector<Real> a(cells), b(cells);
    for (std::size_t i = 0; i < cells; ++i) {
        a[i] = p[i] / 2;
        b[i] = a[i] / surface[0];
        evaluate("Pressure::constant", {{&t[i], 1}, {&q[i], 1}, Pressure<Real>::constant(p[i])}, i);
    }
    evaluate("Pressure::levels", {t, q, Pressure<Real>::levels(p, 1)});
    evaluate("Pressure::hybrid", {t, q, Pressure<Real>::hybrid(a, b, surface, 1)});
    evaluate("Pressure::field", inputs);
}

template <class Real> void through_the_scalar_functions(const Table& table) {
    for (std::size_t i = 0; i < table.t.size(); ++i) {
        const auto t = static_cast<Real>(table.t[i]);
        const Real e = scalar::vapor_pressure(static_cast<Real>(table.q[i]), static_cast<Real>(table.p[i]));
        print("scalar::vapor_pressure", Output::vapor_pressure, i, e);
        print("scalar::svp_ice", Output::svp_ice, i, scalar::svp_ice(t));
        print("scalar::svp_liquid", Output::svp_liquid, i, scalar::svp_liquid(t));
        print("scalar::rh_ice", Output::rh_ice, i, scalar::rh_ice(t, e));
        print("scalar::rh_liquid", Output::rh_liquid, i, scalar::rh_liquid(t, e));
        print("scalar::frost_point", Output::frost_point, i, scalar::frost_point(e));
        print("scalar::dew_point", Output::dew_point, i, scalar::dew_point(e));
    }
}

/// The test hides any GPU. tests/gpu/check_on_device.cpp has the values.
template <class Real> void check_the_lack_of_a_gpu() {
    const Plan plan({.outputs = {Output::svp_ice}});
    std::array<Real, 1> t = {220}, out{};
    DeviceCounts counts{};
    const std::array<CellFlags, 1> flags{};
    checked("Plan::evaluate_on_device",
            throws<DeviceError>([&] { plan.evaluate_on_device<Real>({t}, {out}, nullptr); }));
    checked("Plan::evaluate_and_count_on_device",
            throws<DeviceError>([&] { plan.evaluate_and_count_on_device<Real>({t}, {out}, nullptr, &counts); }));
    checked("Plan::count_on_device", throws<DeviceError>([&] { plan.count_on_device(flags, nullptr); }));
    checked("Plan::fetch_counts", throws<DeviceError>([&] { plan.fetch_counts(&counts, nullptr); }));
    checked("range_on_device", throws<DeviceError>([&] { range_on_device(t, 0, nullptr); }));
    checked("largest_error_on_device", throws<DeviceError>([&] { largest_error_on_device(t, out, true, nullptr); }));
    checked("survey_gpus", !survey_gpus().problem.empty());
}

template <class Real> void check_the_warnings() {
    const std::array<Real, 2> kelvin = {220, 225}, celsius = {-53, -48}, q = {5e-5F, 5e-5F};
    const auto p = Pressure<Real>::constant(25000);
    const Plan plan;
    const std::vector<std::string> warnings = plan.check_inputs<Real>({celsius, q, p});
    checked("Plan::check_inputs", plan.check_inputs<Real>({kelvin, q, p}).empty() && !warnings.empty() &&
                                      warnings[0].find("Celsius") != std::string::npos);
}

void check_names() {
    checked("outputs", outputs().size() == output_count && outputs()[1].name == "rh_liquid");
    checked("formulations", formulations().front().name == "murphy-koop-2005");
    checked("describe",
            describe(Output::dew_point).units == "K" && describe(Phase::ice, "iapws-2011").min_temperature == 50);
    checked("output_named",
            output_named("vpd_ice") == Output::vpd_ice && throws<UsageError>([] { output_named("rh"); }));
    checked("humidity_named", humidity_named("dew_point") == Humidity::dew_point);
    checked("convention_named", convention_named("gfs-17") == RhConvention::gfs_17);
    checked("name_of", name_of(Output::rh_cam) == "rh_cam" && name_of(Humidity::mixing_ratio) == "mixing_ratio" &&
                           name_of(RhConvention::um_liquid) == "um-liquid" && name_of(Phase::liquid) == "liquid" &&
                           name_of(Enhancement::buck_1996) == "buck-1996" && name_of(OutOfRange::error) == "error" &&
                           name_of(Fuel::hydrogen) == "hydrogen" &&
                           name_of(HumidityScaling::teoh_2022) == "teoh-2022" &&
                           name_of(Precision::float32) == "single" && name_of(EdgeCase::undefined) == "undefined");
}

void check_requests() {
    Request request = {.outputs = {Output::svp_ice}};
    const Needs needs = needs_of(request);
    checked("needs_of", needs.temperature && !needs.humidity && !needs.pressure);
    checked("needs_latitude", needs_latitude({.humidity_scaling = HumidityScaling::teoh_2024}) && !needs_latitude({}));
    checked("needs_engine_efficiency",
            needs_engine_efficiency({.outputs = {Output::contrail}, .engine_efficiency_is_input = true}) &&
                !needs_engine_efficiency({.outputs = {Output::contrail}}));
    checked("options", std::ranges::count(options(), "cubic_ice", &OptionInfo::name) == 1);
    checked("set_option", set_option(request, "cubic_ice", "50").empty() && request.cubic_ice == 50);
    checked("Corrections::operator==", Corrections{} == Corrections{} && Corrections{.cubic_ice = 50} != Corrections{});

    const Plan plan(request);
    checked("Plan::Plan Plan::request",
            plan.request().cubic_ice == 50 && throws<UsageError>([] { return Plan({.ice = "none"}); }));
    checked("Plan::device Plan::fallback", plan.device() == "cpu" && plan.fallback().empty());
    checked("Plan::backend simd_targets", plan.backend().find(simd_targets().front()) != std::string::npos);
    checked("available_threads", available_threads() >= 1);
    checked("version", std::ranges::count(std::string_view(version()), '.') == 2);
}

void check_pressures() {
    using Layout = Pressure<double>::Layout;
    const std::array<double, 2> a{}, b{}, surface{};
    const auto hybrid = Pressure<double>::hybrid(a, b, surface, 2);
    checked("Pressure::Pressure Pressure::layout",
            Pressure<double>().layout() == Layout::none && hybrid.layout() == Layout::hybrid);
    checked("Pressure::value", Pressure<double>::constant(25000).value() == 25000);
    checked("Pressure::a Pressure::b", hybrid.a().data() == a.data() && hybrid.b().data() == b.data());
    checked("Pressure::values Pressure::cells_per_level",
            hybrid.values().data() == surface.data() && hybrid.cells_per_level() == 2);
}

/// One cell is too warm for ice, one is dry, and one is far above the scaling's cap.
void check_counts() {
    const std::array<double, 3> t = {280, 220, 220}, e = {100, 0, 10};
    std::array<double, 3> rh{}, frost{};
    const Plan plan({.humidity = Humidity::vapor_pressure, .humidity_scaling = HumidityScaling::teoh_2022});
    const Counts counts = plan.evaluate<double>({t, e}, {rh, frost});
    checked("Outputs::Outputs", rh[1] == 0 && frost[0] > 250);
    checked("Counts::cells Counts::capped", counts.cells() == 3 && counts.capped() == 1);
    checked("Counts::edge_case", counts.edge_case(EdgeCase::zero_humidity) == 1);
    checked("Counts::missing", counts.missing(Output::frost_point) == 1 && counts.missing(Output::rh_ice) == 0);
    checked("Counts::out_of_range", counts.out_of_range(Output::rh_ice) == 1);

    Counts added;
    added.add_cells(3);
    added.add_capped(1);
    added.add_edge_case(EdgeCase::zero_humidity, 1);
    added.add_edge_case(EdgeCase::out_of_range, 1);
    added.add_missing(Output::frost_point, 1);
    added.add_out_of_range(Output::rh_ice, 1);
    checked("Counts::add_cells Counts::add_capped Counts::add_edge_case Counts::add_missing Counts::add_out_of_range",
            added == counts);
    added += counts;
    checked("Counts::operator+= Counts::operator==", added != counts && added.cells() == 6 && added.capped() == 2);
}

} // namespace

int main() {
    const Table table = read_table();
    for (const std::string& vars : table.requests) {
        const Plan plan(request_for(vars));
        through_a_plan<float>(table, plan);
        through_a_plan<double>(table, plan);
    }
    through_the_scalar_functions<float>(table);
    through_the_scalar_functions<double>(table);
    check_the_lack_of_a_gpu<float>();
    check_the_lack_of_a_gpu<double>();
    check_the_warnings<float>();
    check_the_warnings<double>();
    check_names();
    check_requests();
    check_pressures();
    check_counts();
}
