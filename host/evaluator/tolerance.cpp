#include "host/evaluator/tolerance.hpp"

#include "kernels/tables/outputs.hpp"

#include <algorithm>
#include <cmath>
#include <map>

namespace frostgrid {
namespace {

using reference::Result;

bool beyond_core(double t) { return t < physics::fit_low_temperature || t > physics::fit_high_temperature; }

/// A model's own curves have ranges, but set no flag.
bool is_beyond(const reference::CurvePair& curves, double t) {
    return (curves.ice && t < curves.ice->info().min_temperature) ||
           (curves.liquid && t > curves.liquid->info().max_temperature);
}

/// The reference's answer for one cell and, when they are needed, its answers with errors of the size allowed.
class Expectation {
  public:
    Expectation(const reference::Model& model, const reference::Air& air)
        : model_(model), air_(air), exact_(model.evaluate(air)) {
        const Humidity measure = model.request.humidity;
        const bool point = (model.needs & physics::need::humidity) != 0 &&
                           (measure == Humidity::frost_point || measure == Humidity::dew_point);
        inputs_beyond_core_ = ((model.needs & physics::need::saturation) != 0 && beyond_core(air.temperature)) ||
                              (point && beyond_core(air.humidity));
    }

    Deviation judge(Output output, double value) {
        const auto index = static_cast<std::size_t>(output);
        const double expected = exact_.values[index];
        const Measure measure = measure_of(output);
        const bool beyond = inputs_beyond_core_ || rests_on_extreme_point(output);
        const double difference = std::abs(value - expected);
        const double smallest = model_.single ? std::numeric_limits<float>::min() : std::numeric_limits<double>::min();
        const double scale = measure == Measure::temperature || measure == Measure::discrete
                                 ? 1
                                 : std::max(std::abs(expected), smallest);
        Deviation found = {0, 0, difference / scale, value, expected, air_.temperature, air_.humidity, air_.pressure};
        const bool unbounded = beyond && is_out_of_range(output);
        if (value == expected || (std::isnan(value) && std::isnan(expected)) || unbounded) {
            return {};
        }
        const double widening = beyond ? 10 : 1;
        const double flat = measure == Measure::discrete
                                ? 0
                                : widening * (measure == Measure::temperature ? kelvin() : relative() * scale);
        found.share = difference / flat;
        if (!(found.share <= 1)) {
            found.share = share_of_spread(output, value, flat, widening);
        }
        if (std::isnan(difference) || measure == Measure::discrete) {
            found.error = found.share > 1 ? HUGE_VAL : 0;
        }
        found.failures = found.share > 1 ? 1 : 0;
        return found;
    }

  private:
    [[nodiscard]] double relative() const { return model_.single ? 4e-6 : 1e-12; }
    [[nodiscard]] double kelvin() const { return model_.single ? 1e-4 : 1e-10; }

    [[nodiscard]] bool is_out_of_range(Output output) const {
        const bool of_a_model = output >= Output::rh_ifs && output <= Output::rh_cam;
        const auto model = static_cast<std::size_t>(output) - static_cast<std::size_t>(Output::rh_ifs);
        if (of_a_model && is_beyond(model_.models.at(model), air_.temperature)) {
            return true;
        }
        return (exact_.out_of_range & (output == Output::status ? ~physics::OutputSet{0} : physics::set_of(output))) !=
               0;
    }

    [[nodiscard]] bool rests_on_extreme_point(Output output) const {
        if (output == Output::frost_point_uncertainty) {
            return beyond_core(exact_.frost_point);
        }
        return (measure_of(output) == Measure::temperature || output == Output::contrail_temperature) &&
               beyond_core(exact_.values[static_cast<std::size_t>(output)]);
    }

    /// Bits 0 to 3 of `signs` are those of the errors in e, ei, ew and solved temperatures.
    const Result& perturbed(unsigned signs, bool only_e, double widening) {
        const auto [entry, is_new] = perturbed_.try_emplace({signs, only_e, widening});
        if (is_new) {
            const auto error = [&](unsigned bit, double size) {
                return only_e && bit > 0 ? 0 : widening * (((signs >> bit) & 1U) != 0 ? size : -size);
            };
            entry->second = model_.evaluate(
                air_, {error(0, relative()), error(1, relative()), error(2, relative()), error(3, kelvin())});
        }
        return entry->second;
    }

    double share_of_spread(Output output, double value, double flat, double widening) {
        const auto index = static_cast<std::size_t>(output);
        const double expected = exact_.values[index];
        const Measure measure = measure_of(output);
        const bool on_threshold = std::isnan(value) || std::isnan(expected);
        // Pressures, humidities and their temperatures get more than the flat tolerance only where e itself decides.
        const bool strict = measure <= Measure::temperature && !on_threshold;
        double spread = 0;
        unsigned bits_explained = 0;
        for (unsigned signs = 0; signs < (strict ? 2U : 16U); ++signs) {
            const double moved = perturbed(signs, strict, widening).values[index];
            if (on_threshold ? std::isnan(moved) == std::isnan(value)
                             : measure == Measure::discrete && moved == value) {
                return 0;
            }
            if (output == Output::status && !on_threshold) {
                bits_explained |= static_cast<unsigned>(moved) ^ static_cast<unsigned>(expected);
            }
            spread = std::fmax(spread, std::abs(moved - expected));
        }
        if (on_threshold || measure == Measure::discrete) {
            const bool explained =
                output == Output::status && !on_threshold && value >= 0 && value < 128 &&
                ((static_cast<unsigned>(value) ^ static_cast<unsigned>(expected)) & ~bits_explained) == 0;
            return explained ? 0 : HUGE_VAL;
        }
        return std::abs(value - expected) / (strict ? std::max(flat, spread) : flat + spread);
    }

    const reference::Model& model_;
    reference::Air air_;
    Result exact_;
    bool inputs_beyond_core_;
    std::map<std::tuple<unsigned, bool, double>, Result> perturbed_;
};

} // namespace

void Deviation::merge(const Deviation& other) {
    const std::uint64_t total = failures + other.failures;
    if (other.share > share || (other.share == share && share > 0 && other.cell < cell)) {
        *this = other;
    }
    failures = total;
}

template <class Real>
std::vector<std::vector<Deviation>> deviations(const reference::Model& model,
                                               const std::vector<physics::Arrays<Real>>& results, std::size_t begin,
                                               std::size_t end) {
    const auto& outputs = model.request.outputs;
    const auto fill_value = static_cast<Real>(model.request.fill_value);
    std::vector<std::vector<Deviation>> worst(results.size(), std::vector<Deviation>(outputs.size()));
    const physics::Arrays<Real>& inputs = results.at(0);
    for (std::size_t cell = begin; cell < end; ++cell) {
        Expectation expectation(model, reference::air_at(inputs, cell, fill_value));
        for (std::size_t backend = 0; backend < results.size(); ++backend) {
            for (std::size_t i = 0; i < outputs.size(); ++i) {
                const Real value = results[backend].outputs[static_cast<int>(outputs[i])][cell];
                Deviation found = expectation.judge(outputs[i], value == fill_value ? NAN : value);
                found.cell = cell;
                worst[backend][i].merge(found);
            }
        }
    }
    return worst;
}

template std::vector<std::vector<Deviation>>
deviations(const reference::Model&, const std::vector<physics::Arrays<float>>&, std::size_t, std::size_t);
template std::vector<std::vector<Deviation>>
deviations(const reference::Model&, const std::vector<physics::Arrays<double>>&, std::size_t, std::size_t);

} // namespace frostgrid
