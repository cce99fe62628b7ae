// Where would cirrus and contrails persist? Two columns on three pressure levels.
#include <frostgrid/plan.hpp>

#include <cstdio>

int main() {
    using frostgrid::Output;
    const std::vector<float> levels = {20000, 25000, 30000};
    const std::vector<float> temperature = {214, 216, 220, 223, 229, 232};
    const std::vector<float> humidity = {2e-5F, 5.5e-5F, 5e-5F, 1.1e-4F, 2.1e-4F, 1e-4F};
    std::vector<float> rh(temperature.size());
    std::vector<float> contrail(temperature.size());

    const frostgrid::Plan plan({.outputs = {Output::rh_ice, Output::persistent_contrail}});
    const frostgrid::Counts counts =
        plan.evaluate<float>({temperature, humidity, frostgrid::Pressure<float>::levels(levels, 2)}, {rh, contrail});

    for (std::size_t i = 0; i < rh.size(); ++i) {
        std::printf("%.0f hPa: %5.1f %% over ice%s\n", levels[i / 2] / 100, rh[i],
                    contrail[i] == 1 ? ", contrails persist" : "");
    }
    return counts.missing(Output::rh_ice) == 0 ? 0 : 1;
}
