// Data that are already on the GPU: a plan on your stream, and the physics in a kernel of your own.
#include <frostgrid/scalar.hpp>
#include <frostgrid/thrust.hpp>

#include <thrust/sequence.h>
#include <thrust/transform.h>

#include <iostream>

struct SaturationPressure {
    __host__ __device__ float operator()(float temperature) const { return frostgrid::scalar::svp_ice(temperature); }
};

int main() {
    using frostgrid::device_span;
    if (const std::string problem = frostgrid::survey_gpus().problem; !problem.empty()) {
        std::cout << "No usable GPU: " << problem << '\n';
        return 0;
    }
    constexpr std::size_t cells = 1 << 20;
    thrust::device_vector<float> t(cells), q(cells, 5e-5F), rh(cells), frost_point(cells), svp(cells);
    thrust::sequence(t.begin(), t.end(), 200.0F, 40.0F / cells);
    const cudaStream_t stream = nullptr;

    const frostgrid::Plan plan;
    plan.evaluate_on_device<float>({device_span(t), device_span(q), frostgrid::Pressure<float>::constant(25000)},
                                   {device_span(rh), device_span(frost_point)}, stream);
    const frostgrid::ValueRange range = frostgrid::range_on_device(device_span(rh), plan.request().fill_value, stream);
    std::cout << "RH over ice runs from " << range.low << " to " << range.high << " %\n";

    thrust::transform(t.begin(), t.end(), svp.begin(), SaturationPressure());
    std::cout << "At 200 K, ice is saturated at " << svp[0] << " Pa\n";
}
