// Short ways to run a plan in a test.
#pragma once

#include "host/evaluator/arrays.hpp"
#include "host/evaluator/tolerance.hpp"

#include <frostgrid/plan.hpp>

#include <fmt/format.h>
#include <gmock/gmock.h>

#include <cmath>
#include <cstring>
#include <map>

namespace frostgrid::testing {

using Options = std::vector<std::pair<std::string, std::string>>;

inline Request request_for(std::string_view vars, const Options& options = {}) {
    Request request;
    request.device = "cpu";
    set_option(request, "vars", vars);
    for (const auto& [name, value] : options) {
        set_option(request, name, value);
    }
    return request;
}

inline std::string all_outputs() {
    std::string list;
    for (const auto& info : outputs()) {
        list += (list.empty() ? "" : ",") + std::string(info.name);
    }
    return list;
}

template <class Real> struct Evaluated {
    std::vector<std::vector<Real>> values;
    Counts counts;

    [[nodiscard]] std::vector<std::span<Real>> spans() { return {values.begin(), values.end()}; }
};

template <class Real> Evaluated<Real> evaluate(const Plan& plan, const Inputs<Real>& inputs, std::size_t cells) {
    Evaluated<Real> result = {std::vector(plan.request().outputs.size(), std::vector<Real>(cells)), {}};
    result.counts = plan.evaluate<Real>(inputs, result.spans());
    return result;
}

/// The outputs of one cell.
template <class Real = double>
std::vector<Real> cell(const Request& request, double t, double humidity = NAN, double p = NAN) {
    const std::array<Real, 2> given = {static_cast<Real>(t), static_cast<Real>(humidity)};
    const Inputs<Real> inputs = {
        {given.data(), 1}, {given.data() + 1, 1}, Pressure<Real>::constant(static_cast<Real>(p))};
    std::vector<Real> result;
    for (const auto& values : evaluate(Plan(request), inputs, 1).values) {
        result.push_back(values[0]);
    }
    return result;
}

/// For tests that run on the reference and on the CPU, in both precisions.
class OnEachPath : public ::testing::TestWithParam<std::tuple<const char*, bool>> {
  public:
    static std::string name(const ::testing::TestParamInfo<ParamType>& test) {
        return std::string(std::get<0>(test.param)) + (std::get<1>(test.param) ? "_single" : "_double");
    }

  protected:
    static std::vector<double> at(std::string_view vars, double t, double humidity = NAN, double p = NAN,
                                  Options options = {}) {
        options.emplace_back("device", std::get<0>(GetParam()));
        if (!single()) {
            return cell<double>(request_for(vars, options), t, humidity, p);
        }
        const auto values = cell<float>(request_for(vars, options), t, humidity, p);
        return {values.begin(), values.end()};
    }
    static bool single() { return std::get<1>(GetParam()); }
};

template <class Real> bool same_bits(const std::vector<Real>& a, const std::vector<Real>& b) {
    return a.size() == b.size() && (a.empty() || std::memcmp(a.data(), b.data(), a.size() * sizeof(Real)) == 0);
}

/// Fails the test where some backend's results for `inputs` are beyond the tolerances.
template <class Real>
void expect_agreement(const Request& request, const Inputs<Real>& inputs,
                      std::map<std::string, Evaluated<Real>>& results) {
    const reference::Model model(request, reference::precision_of<Real>);
    std::vector<physics::Arrays<Real>> arrays;
    arrays.reserve(results.size());
    for (auto& [name, result] : results) {
        arrays.push_back(checked_arrays<Real>(request, inputs, result.spans()));
    }
    const auto worst = deviations(model, arrays, 0, arrays[0].cells);
    auto backend = results.begin();
    for (const auto& of_backend : worst) {
        for (std::size_t i = 0; i < of_backend.size(); ++i) {
            const Deviation& d = of_backend[i];
            EXPECT_EQ(d.failures, 0U) << fmt::format("{} {} {}/{} {}: {} for {} ({:.3g} tolerances) at T {} h {} p {}",
                                                     backend->first, sizeof(Real), request.ice, request.liquid,
                                                     name_of(request.outputs[i]), d.value, d.expected, d.share,
                                                     d.temperature, d.humidity, d.pressure);
        }
        ++backend;
    }
}

} // namespace frostgrid::testing

#define FROSTGRID_ON_EACH_PATH(Suite)                                                                                  \
    INSTANTIATE_TEST_SUITE_P(Devices, Suite,                                                                           \
                             ::testing::Combine(::testing::Values("reference", "cpu"), ::testing::Bool()),             \
                             OnEachPath::name)

#define EXPECT_FAILS(statement, Exception, text)                                                                       \
    EXPECT_THAT([&] { statement; }, ::testing::ThrowsMessage<Exception>(::testing::HasSubstr(text)))
