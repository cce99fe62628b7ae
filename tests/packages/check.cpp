// Reads the table of check values from standard input, and prints what the C++ interface makes of each row.
#include <frostgrid/plan.hpp>
#include <frostgrid/scalar.hpp>

#include <iomanip>
#include <iostream>

int main() {
    using namespace frostgrid;
    const Plan plan({.outputs = {Output::rh_ice, Output::frost_point, Output::rh_liquid, Output::dew_point}});
    std::array<double, 4> out{};
    for (double t = 0, p = 0, q = 0; std::cin >> t >> p >> q >> out[0] >> out[1] >> out[2] >> out[3];) {
        out = {};
        plan.evaluate<double>({{&t, 1}, {&q, 1}, Pressure<double>::constant(p)},
                              {{out.data(), 1}, {&out[1], 1}, {&out[2], 1}, {&out[3], 1}});
        const auto narrow = static_cast<float>(t);
        const float e = scalar::vapor_pressure(static_cast<float>(q), static_cast<float>(p));
        std::cout << std::setprecision(17) << out[0] << ' ' << out[1] << ' ' << out[2] << ' ' << out[3] << ' '
                  << scalar::rh_ice(narrow, e) << ' ' << scalar::frost_point(e) << ' ' << scalar::rh_liquid(narrow, e)
                  << ' ' << scalar::dew_point(e) << '\n';
    }
}
