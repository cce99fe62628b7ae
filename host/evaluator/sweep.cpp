#include "host/evaluator/tolerance.hpp"
#include "kernels/cuda/stage_sets.hpp"
#include "kernels/setup/setup.hpp"
#include "kernels/tables/coefficients.hpp"
#include "kernels/tables/needs.hpp"

#include <algorithm>
#include <cmath>

namespace frostgrid {
namespace {

/// Fills [0, 1) evenly for any number of cells, the same on every machine.
double spread(std::size_t cell, double irrational) {
    return std::fmod(static_cast<double>(cell + 1) * irrational, 1.0);
}

/// Spreads the values over the `usual` range, but for one in each `period`, which is the next of the `odd` ones.
template <class Real>
void fill_with_oddities(std::vector<Real>& values, physics::Range<double> usual, double irrational, std::size_t period,
                        const std::vector<double>& odd) {
    for (std::size_t i = 0; i < values.size(); ++i) {
        values[i] = static_cast<Real>(i % period == 0 ? odd[i / period % odd.size()]
                                                      : std::lerp(usual.low, usual.high, spread(i, irrational)));
    }
}

double humidity_input(Humidity measure, double e, double p, double point, double percent) {
    constexpr double epsilon = physics::molar_mass_ratio;
    switch (measure) {
    case Humidity::specific_humidity: return epsilon * e / (p - (1 - epsilon) * e);
    case Humidity::mixing_ratio: return epsilon * e / (p - e);
    case Humidity::mole_fraction: return e / p;
    case Humidity::vapor_pressure: return e;
    case Humidity::relative_humidity: return percent;
    default: return point;
    }
}

/// The inputs at which some stage of a plan changes its way.
struct Seams {
    std::vector<double> temperatures = {130,
                                        167,
                                        173.15,
                                        180,
                                        231,
                                        physics::liquid_cap_temperature,
                                        236,
                                        238,
                                        physics::zero_celsius,
                                        physics::triple_point_temperature};
    std::vector<double> vapor_pressures;
    std::vector<double> pressures = {printed::hardy_lowest_pressure, physics::triple_point_pressure};

    template <class Real> explicit Seams(const physics::CellPlan<Real>& plan) {
        const auto add_curve = [&](const physics::PureCurve<Real>& curve) {
            add(curve.rest, temperatures, [](double below_origin) { return physics::fit_origin - below_origin; });
        };
        const auto add_rule = [&](const physics::BlendRule<Real>& rule) {
            if (rule.inverse_span > 0) {
                temperatures.insert(temperatures.end(), {rule.held.low, rule.held.high, rule.all_ice,
                                                         rule.all_ice + 1 / rule.inverse_span});
            }
        };
        for (const auto* curve : std::initializer_list<const physics::AirCurve<Real>*>{
                 &plan.ice, &plan.liquid, &plan.input.ice, &plan.input.liquid}) {
            add_curve(curve->pure);
            add(curve->slope, temperatures, setup::temperature_of);
            temperatures.insert(temperatures.end(), {curve->stated.low, curve->stated.high});
        }
        add(plan.ice.inverse, vapor_pressures, setup::pressure_of);
        add(plan.liquid.inverse, vapor_pressures, setup::pressure_of);
        add_rule(plan.input.rule);
        for (const auto& model : plan.models) {
            add_curve(model.ice);
            add_curve(model.liquid);
            add_rule(model.rule);
        }
        std::erase_if(temperatures, [](double t) { return t < 1 || std::isinf(t); });
        add(plan.ice_uncertainty.distance, temperatures, setup::temperature_of);
        add(plan.subgrid.bias, temperatures, setup::temperature_of);
        add(plan.exhaust.tangent, pressures, setup::pressure_of);
        add(plan.melting.temperature, pressures, [](double bar) { return 1e5 * bar; });
        for (std::vector<double>* list : {&temperatures, &vapor_pressures, &pressures}) {
            std::ranges::sort(*list);
            list->erase(std::unique(list->begin(), list->end()), list->end());
        }
    }

  private:
    /// The ends of a fit and of its pieces.
    template <class Real>
    static void add(const physics::Fit<Real>& fit, std::vector<double>& list, double (*argument_of)(double)) {
        if (fit.terms > 0 && fit.domain.low < fit.domain.high) {
            list.insert(list.end(), {fit.domain.low, fit.domain.high});
            for (int piece = 1; fit.in_pieces && piece < fit.piece_count; ++piece) {
                list.push_back(argument_of(fit.origin + (piece - 0.5) * fit.width));
            }
        }
    }
};

using Options = std::vector<std::pair<std::string, std::string>>;

Request request_for(std::string_view vars, const Options& options) {
    Request request;
    request.device = "cpu";
    set_option(request, "vars", vars);
    for (const auto& [name, value] : options) {
        set_option(request, name, value);
    }
    return request;
}

/// The outputs that tell how an input was decoded.
constexpr const char* of_the_input =
    "vapor_pressure,rh_ice,frost_point,rh_ice_uncertainty,frost_point_uncertainty,ice_supersaturated,status";

constexpr const char* contrails = "contrail_temperature,contrail,persistent_contrail,ice_supersaturated,status";
constexpr std::pair own_engines = {"engine_efficiency", "input"};

std::string all_outputs() {
    std::string list;
    for (const auto& info : outputs()) {
        list += (list.empty() ? "" : ",") + std::string(info.name);
    }
    return list;
}

/// A GPU has other code for a request that keeps to one of its sets of stages.
template <class Set> void add_part_for(Request request, std::vector<Request>& requests) {
    const std::size_t whole = request.outputs.size();
    std::erase_if(request.outputs, [](Output output) { return (Set::outputs & physics::set_of(output)) == 0; });
    if (request.outputs.size() < whole && (stages_for(request).all & ~Set::needs) == 0) {
        requests.push_back(request);
    }
}

} // namespace

std::vector<Request> requests_for_each_formulation() {
    std::vector<Request> requests;
    for (const auto& info : formulations()) {
        const bool ice = info.phase == Phase::ice;
        const Options options = {{std::string(name_of(info.phase)), std::string(info.name)}};
        requests.push_back(request_for(ice ? "rh_ice,frost_point,svp_ice" : "rh_liquid,dew_point,svp_liquid", options));
        requests.push_back(request_for(ice ? "svp_ice_slope,svp_ice_uncertainty,subgrid_bias,status"
                                           : "svp_liquid_slope,contrail_temperature,persistent_contrail,status",
                                       options));
        if (!ice) {
            requests.push_back(request_for(contrails, {options[0], own_engines}));
        }
    }
    return requests;
}

std::vector<Request> requests_for_every_output() {
    const std::vector<Options> variants = {
        {},
        {{"humidity", "mixing_ratio"}, {"out_of_range", "missing"}, {"fill_value", "-999"}},
        {{"humidity", "mole_fraction"}, {"enhancement", "murphy-koop-2005"}, {"fuel", "hydrogen"}},
        {{"humidity", "vapor_pressure"}, {"enhancement", "buck-1996"}, {"subgrid_sd", "3"}},
        {{"humidity", "frost_point"}, {"cubic_ice", "160"}, {"particle_diameter", "1e-7"}},
        {{"humidity", "dew_point"}, {"formulation", "npl-1999"}},
        {{"ice", "wexler-1977"}, {"liquid", "wexler-1976"}, {"convert_scale", "true"}},
        {{"ice", "iapws-2011"}, {"hno3", "15e-9"}, {"nucleation_rate", "1e8"}, {"engine_efficiency", "0.4"}},
    };
    std::vector<Request> requests;
    requests.reserve(variants.size());
    for (const Options& options : variants) {
        requests.push_back(request_for(all_outputs(), options));
    }
    const Options uncertain = {{"temperature_uncertainty", "0.3"}, {"humidity_uncertainty", "0.02"}};
    const auto add_rh = [&](std::string_view vars, std::string_view convention, Options options) {
        options.insert(options.end(), {{"humidity", "relative_humidity"}, {"rh_over", std::string(convention)}});
        requests.push_back(request_for(vars, options));
    };
    for (int i = 0; i < convention_count; ++i) {
        const auto convention = static_cast<RhConvention>(i);
        add_rh(convention <= RhConvention::cam ? all_outputs() : of_the_input, name_of(convention), uncertain);
    }
    add_rh(of_the_input, "ice",
           {{"cubic_ice", "155"}, {"enhancement", "hardy-1998"}, {"temperature_uncertainty", "1"}});
    add_rh(of_the_input, "cmip", {{"input_ice", "goff-1957"}, {"input_corrections", "enhancement buck-1996"}});
    add_rh(of_the_input, "um", {{"ice", "goff-1957"}, {"input_liquid", "sonntag-1990"}});
    requests.push_back(request_for(of_the_input, {{"humidity", "dew_point"}, {"rh_over", "sonde"}}));
    requests.push_back(request_for(of_the_input, {{"humidity", "frost_point"}, {"input_ice", "murray-1967"}}));

    // Alone, the flags and the scaling consult a curve in some cells only.
    add_rh("ice_supersaturated,status", "liquid", {{"out_of_range", "missing"}, {"liquid", "koop-2000"}});
    for (const Options& options : std::vector<Options>{{}, {{"out_of_range", "missing"}, {"fuel", "9,1.2e7"}}}) {
        requests.push_back(request_for("ice_supersaturated,contrail,persistent_contrail,status", options));
    }
    const char* scaled = "rh_ice,frost_point,specific_humidity,contrail,persistent_contrail,status";
    for (const char* scaling : {"constant", "teoh-2022", "teoh-2024", "1.1,0.8,0.9"}) {
        requests.push_back(request_for(scaled, {{"humidity_scaling", scaling}}));
    }
    add_rh(scaled, "ifs",
           {{"humidity_scaling", "teoh-2024-model"}, {"cubic_ice", "155"}, {"particle_diameter", "1e-7"}});
    requests.push_back(request_for(
        "vapor_pressure,status",
        {{"humidity_scaling", "teoh-2024"}, {"latitude", "-37"}, {"liquid", "ifs"}, {"out_of_range", "missing"}}));
    requests.push_back(request_for(scaled, {own_engines, {"humidity_scaling", "teoh-2024"}}));
    requests.push_back(request_for(contrails, {own_engines, {"fill_value", "-999"}}));
    requests.push_back(request_for(
        contrails, {own_engines, {"enhancement", "hardy-1998"}, {"fuel", "hydrogen"}, {"out_of_range", "missing"}}));
    for (const Request& whole : std::vector(requests)) {
        add_part_for<cuda::Lean>(whole, requests);
        add_part_for<cuda::Contrails>(whole, requests);
        add_part_for<cuda::Common>(whole, requests);
    }
    requests.push_back(
        request_for("rh_ice,rh_liquid,frost_point,dew_point,vapor_pressure", {{"out_of_range", "missing"}}));
    return requests;
}

template <class Real>
Sweep<Real>::Sweep(const Request& request, std::size_t cells)
    : temperature(cells), humidity(cells), pressure(cells), latitude(needs_latitude(request) ? cells : 0),
      engine_efficiency(needs_engine_efficiency(request) ? cells : 0) {
    const reference::Curve ice(Phase::ice, "murphy-koop-2005");
    const double coldest = std::min({physics::fit_low_temperature, describe(Phase::ice, request.ice).min_temperature,
                                     describe(Phase::liquid, request.liquid).min_temperature});
    const double warmest =
        std::max(physics::fit_high_temperature, describe(Phase::liquid, request.liquid).max_temperature);
    const auto set = [&](std::size_t i, double t, double point, double p) {
        const double e = std::exp(ice.ln_without_air(point));
        temperature[i] = static_cast<Real>(t);
        pressure[i] = static_cast<Real>(p);
        humidity[i] =
            static_cast<Real>(humidity_input(request.humidity, e, p, point, 160 * spread(i, 0.2360679774997897)));
    };
    const auto set_around = [&](std::size_t i, double t, double low) {
        const double point = std::max(low + 0.5, t + std::lerp(-25.0, 5.0, spread(i, 0.4142135623730951)));
        const double p = std::exp(std::lerp(std::log(100.0), std::log(1.1e5), spread(i, 0.7320508075688772)));
        set(i, t, point, std::max(p, 3 * std::exp(ice.ln_without_air(point))));
    };
    for (std::size_t i = 0; i < cells; ++i) {
        // The last quarter spans the whole of the ranges.
        const double low = i < cells / 4 * 3 ? physics::fit_low_temperature : coldest;
        const double high = i < cells / 4 * 3 ? physics::fit_high_temperature : warmest;
        set_around(i, std::lerp(low, high, spread(i, 0.6180339887498949)), low);
    }

    fill_with_oddities(latitude, {-90, 90}, 0.6457513110645906, 37, {NAN, 90, -90.001, HUGE_VAL, request.fill_value});
    fill_with_oddities(engine_efficiency, {0, 0.7}, 0.3166247903553998, 23,
                       {NAN, 0, -1e-7, 0.95, 1, 30, HUGE_VAL, request.fill_value});

    // Up to half of the cells lie on the seams and just to either side.
    const Seams seams(setup::make_cell_plan<Real>(reference::Model(request, reference::precision_of<Real>)));
    std::size_t next = cells / 4;
    const auto on_each = [&](const std::vector<double>& list, double ulps, const auto& place) {
        for (std::size_t i = 0; i < 3 * list.size() && next < cells / 4 * 3; ++i) {
            const double side = static_cast<double>(i % 3) - 1;
            place(next++, list[i / 3] * (1 + side * ulps * std::numeric_limits<Real>::epsilon()));
        }
    };
    on_each(seams.temperatures, 1, [&](std::size_t i, double t) {
        set_around(i, t, std::min(t, physics::fit_low_temperature));
        if (request.humidity == Humidity::frost_point || request.humidity == Humidity::dew_point) {
            humidity[i] = temperature[i];
        }
    });
    on_each(seams.vapor_pressures, 4, [&](std::size_t i, double e) {
        const double point = ice.temperature_at(e, 0);
        set(i, point + 3, point, std::max(3e4, 3 * e));
    });
    on_each(seams.pressures, 1, [&](std::size_t i, double p) {
        set(i, 225, 180, p);
        if (!engine_efficiency.empty()) { // The fit's seams are those of this engine.
            engine_efficiency[i] = static_cast<Real>(physics::nominal_efficiency);
        }
    });

    // 27 kinds of bad cell, 7 cells apart: in a long sweep, each kind meets each lane of every vector of a pack.
    const std::array<double, 9> odd = {NAN, HUGE_VAL, -HUGE_VAL, 0, -1e-7, 49, 651, request.fill_value, 1};
    const std::array<std::vector<Real>*, 3> inputs = {&temperature, &humidity, &pressure};
    for (std::size_t i = 0; 7 * i < cells / 4; ++i) {
        (*inputs[i % inputs.size()])[cells - 1 - 7 * i] = static_cast<Real>(odd[i / inputs.size() % odd.size()]);
    }
}

template struct Sweep<float>;
template struct Sweep<double>;

} // namespace frostgrid
