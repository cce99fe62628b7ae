// Sends the table of check values through frostgrid::files. Its arguments are the table's inputs as files of each type.
#include "check.hpp"

#include <frostgrid/aggregate.hpp>

#include <netcdf.h>

#include <algorithm>
#include <cmath>

namespace {

using namespace frostgrid;
using namespace check;

void require(int status) {
    if (status != NC_NOERR) {
        throw std::runtime_error(nc_strerror(status));
    }
}

template <class Real>
void print_output(const char* function, const Table& table, const Request& request, const char* suffix) {
    int file = 0;
    require(nc_open("out.nc", NC_NOWRITE, &file));
    for (const Output output : request.outputs) {
        int variable = 0;
        std::vector<double> stored(table.t.size());
        double fill_value = NAN;
        require(nc_inq_varid(file, (std::string(name_of(output)) + suffix).c_str(), &variable));
        require(nc_get_var_double(file, variable, stored.data()));
        if (output != Output::status) {
            require(nc_get_att_double(file, variable, "_FillValue", &fill_value));
        }
        for (std::size_t i = 0; i < stored.size(); ++i) {
            print(function, output, i, static_cast<Real>(stored[i] == fill_value ? NAN : stored[i]));
        }
    }
    require(nc_close(file));
}

template <class Real> void through_files(const Table& table, const std::string& input) {
    for (const std::string& vars : table.requests) {
        const FileRequest request = {.request = request_for(vars), .overwrite = true};
        derive({input}, "out.nc", request);
        print_output<Real>("derive", table, request.request, "");
        if (vars != "status") { // The mean of one value is that value.
            AggregateRequest means;
            means.request = request.request;
            means.overwrite = true;
            aggregate({input}, "out.nc", means);
            print_output<Real>("aggregate", table, request.request, "_mean");
        }
    }
}

} // namespace

int main(int, char** arguments) {
    const Table table = read_table();
    through_files<float>(table, arguments[1]);
    through_files<double>(table, arguments[2]);

    FileRequest request;
    checked("file_options", std::ranges::count(file_options(), "keep_bits", &OptionInfo::name) == 1);
    checked("set_option", set_option(request, "keep_bits", "9").empty() && request.keep_bits == 9);
    AggregateRequest seasons;
    checked("AggregateRequest::AggregateRequest",
            seasons.request.outputs == std::vector{Output::ice_supersaturated, Output::rh_ice});
    checked("aggregate_options", std::ranges::count(aggregate_options(), "skip_bad", &OptionInfo::name) == 1);
    checked("set_option", set_option(seasons, "by", "season").empty() && seasons.by == "season");
    checked("inspect", inspect({arguments[1]}).find("\"specific_humidity\"") != std::string::npos);
}
