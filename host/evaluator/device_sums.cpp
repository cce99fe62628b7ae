#include "host/evaluator/device_sums.hpp"

#include "host/evaluator/arrays.hpp"
#include "host/evaluator/device_name.hpp"
#include "host/evaluator/environment.hpp"
#include "host/evaluator/plan_access.hpp"

#include <fmt/format.h>

namespace frostgrid::detail {
namespace {

class SumsOfPlans final : public DeviceSums {
  public:
    SumsOfPlans(const Plan& plan, std::span<const sums::Recipe> recipes, std::size_t cells,
                std::span<const std::byte> start)
        : device_(plan.device()) {
        const int index = gpu_index(device_).value();
        table_ = naming_the_gpu([&] {
            if (plan.request().check_gpu) {
                cuda::check_sums(index, recipes);
            }
            return cuda::open_table(index, plan.request().outputs, recipes, cells, start);
        });
    }

    Counts add(const Plan& plan, const Inputs<float>& inputs, std::size_t cells,
               const cuda::Summing& summing) override {
        return add_block(plan, inputs, cells, summing);
    }
    Counts add(const Plan& plan, const Inputs<double>& inputs, std::size_t cells,
               const cuda::Summing& summing) override {
        return add_block(plan, inputs, cells, summing);
    }
    Counts download(std::span<std::byte> to) override {
        return naming_the_gpu([&] { return table_->download(to); });
    }

  private:
    template <class Call> std::invoke_result_t<Call> naming_the_gpu(const Call& call) const {
        try {
            return call();
        } catch (const DeviceError& error) {
            throw DeviceError(fmt::format("{} failed: {}", device_, error.what()));
        }
    }

    template <class Real>
    Counts add_block(const Plan& plan, const Inputs<Real>& inputs, std::size_t cells, const cuda::Summing& summing) {
        const DefaultFloatingPoint environment;
        const auto arrays = checked_inputs(plan.request(), work_for(plan.request()), inputs, cells);
        return naming_the_gpu(
            [&] { return table_->add(PlanAccess::prepared(plan).get<Real>().cells, arrays, summing); });
    }

    std::string device_;
    std::unique_ptr<cuda::DeviceTable> table_;
};

} // namespace

std::unique_ptr<DeviceSums> open_device_sums(const Plan& plan, std::span<const sums::Recipe> recipes, std::size_t cells,
                                             std::span<const std::byte> start) {
    return std::make_unique<SumsOfPlans>(plan, recipes, cells, start);
}

} // namespace frostgrid::detail
