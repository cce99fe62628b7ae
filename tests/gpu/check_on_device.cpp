// Sends the table of check values through the C++ and C functions for arrays on a GPU. tests/files/test_gpu_values.py
// runs it, on the PTX.
#include "tests/gpu/device_array.hpp"
#include "tests/packages/check.hpp"

#include <frostgrid.h>

#include <functional>

namespace {

using namespace frostgrid;
using namespace check;
using testing::DeviceArray;

template <class Real> class Job {
  public:
    Job(const Table& table, const std::string& vars)
        : vars_(vars), plan_(request_for(vars)), cells_(table.t.size()), t_({table.t.begin(), table.t.end()}),
          p_({table.p.begin(), table.p.end()}), q_({table.q.begin(), table.q.end()}) {}

    void through_cpp() const {
        const Inputs<Real> inputs = {t_.span(), q_.span(), Pressure<Real>::field(p_.span())};
        const DeviceArray flags{std::vector<CellFlags>(cells_)};
        const DeviceArray totals{std::vector<DeviceCounts>(1)};
        print_outputs("Plan::evaluate_on_device", [&](Outputs<Real> arrays) {
            plan_.evaluate_on_device(inputs, arrays, stream_.get(), flags.span());
        });
        print_outputs("Plan::evaluate_and_count_on_device", [&](Outputs<Real> arrays) {
            plan_.evaluate_and_count_on_device(inputs, arrays, stream_.get(), totals.span().data());
        });
        const Counts counts = plan_.count_on_device(flags.span(), stream_.get());
        checked("Plan::count_on_device Plan::fetch_counts",
                counts.cells() == cells_ && counts == plan_.fetch_counts(totals.span().data(), stream_.get()));
    }

    template <class Plain, class With>
    void through_c(const char* plain_name, Plain plain, const char* with_name, With with) const {
        frostgrid_plan* plan = nullptr;
        require(frostgrid_plan_create(("vars=" + vars_).c_str(), &plan));
        const frostgrid_pressure p = {FROSTGRID_PRESSURE_FIELD, 0, p_.span().data(), nullptr, nullptr, 0, 0};
        const Real *t = t_.span().data(), *q = q_.span().data();
        print_outputs(plain_name, [&](Outputs<Real> arrays) {
            require(plain(plan, cells_, t, q, &p, addresses(arrays).data(), stream_.get()));
        });
        print_outputs(with_name, [&](Outputs<Real> arrays) {
            require(with(plan, cells_, t, q, &p, nullptr, 0, addresses(arrays).data(), stream_.get()));
        });
        frostgrid_plan_destroy(plan);
    }

  private:
    static void require(frostgrid_status status) {
        if (status != FROSTGRID_OK) {
            throw Error(frostgrid_message());
        }
    }

    static std::array<Real*, output_count> addresses(Outputs<Real> arrays) {
        std::array<Real*, output_count> found{};
        for (std::size_t i = 0; i < arrays.size(); ++i) {
            found[i] = arrays[i].data();
        }
        return found;
    }

    void print_outputs(const char* function, const std::function<void(Outputs<Real>)>& call) const {
        const std::vector<Output>& wanted = plan_.request().outputs;
        const DeviceArray<Real> on_device(std::vector<Real>(wanted.size() * cells_, unwritten));
        call(split(on_device.span(), cells_));
        cuda::check(cudaStreamSynchronize(stream_.get()), "finish its work");
        print_all(function, wanted, 0, on_device.download());
    }

    std::string vars_;
    Plan plan_;
    std::size_t cells_;
    DeviceArray<Real> t_, p_, q_;
    cuda::OwnedStream stream_ = cuda::create_stream();
};

} // namespace

int main() {
    const Table table = read_table();
    for (const std::string& vars : table.requests) {
        const Job<float> narrow(table, vars);
        narrow.through_cpp();
        narrow.through_c("frostgrid_evaluate_device_float", frostgrid_evaluate_device_float,
                         "frostgrid_evaluate_device_with_float", frostgrid_evaluate_device_with_float);
        const Job<double> wide(table, vars);
        wide.through_cpp();
        wide.through_c("frostgrid_evaluate_device_double", frostgrid_evaluate_device_double,
                       "frostgrid_evaluate_device_with_double", frostgrid_evaluate_device_with_double);
    }
}
