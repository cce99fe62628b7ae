#include "io/write/bin_axis.hpp"

#include <array>
#include <cmath>

namespace frostgrid::io {

int BinAxis::define(const Destination& output) const {
    constexpr const char* ends = "nv_bin";
    int dimension = 0;
    int of_ends = 0;
    output.check(nc_def_dim(output.id, name.c_str(), length(), &dimension));
    if (nc_inq_dimid(output.id, ends, &of_ends) != NC_NOERR) {
        output.check(nc_def_dim(output.id, ends, 2, &of_ends));
    }
    const std::string bounds = name + "_bounds";
    int id = 0;
    output.check(nc_def_var(output.id, name.c_str(), NC_DOUBLE, 1, &dimension, &id));
    for (const auto& [attribute, text] :
         {std::pair("units", units), std::pair("long_name", long_name + ": middle of a bin"),
          std::pair("bounds", bounds),
          std::pair("comment",
                    std::string("A bin has its lower bound, and not its upper. The first and the last are open"))}) {
        output.check(nc_put_att_text(output.id, id, attribute, text.size(), text.data()));
    }
    output.check(nc_def_var(output.id, bounds.c_str(), NC_DOUBLE, 2, std::array{dimension, of_ends}.data(), &id));
    return dimension;
}

void BinAxis::write(const Destination& output) const {
    const double half = (edges[1] - edges[0]) / 2;
    std::vector<double> middles = {edges[0] - half};
    std::vector<double> bounds = {-HUGE_VAL};
    for (const double edge : edges) {
        middles.push_back(edge + half);
        bounds.insert(bounds.end(), {edge, edge});
    }
    bounds.push_back(HUGE_VAL);
    for (const auto& [variable, values] : {std::pair(name, &middles), std::pair(name + "_bounds", &bounds)}) {
        int id = 0;
        output.check(nc_inq_varid(output.id, variable.c_str(), &id));
        output.check(nc_put_var(output.id, id, values->data()));
    }
}

} // namespace frostgrid::io
