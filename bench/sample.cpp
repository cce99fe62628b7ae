// frostgrid-sample: writes a made-up atmosphere laid out like an ERA5 download, for trying frostgrid out.
#include "bench/atmosphere.hpp"

#include <netcdf.h>

#include <cstdio>
#include <stdexcept>
#include <string_view>
#include <vector>

namespace {

void check(int status) {
    if (status != NC_NOERR) {
        throw std::runtime_error(nc_strerror(status));
    }
}

void put_text(int file, int variable, const char* name, std::string_view text) {
    check(nc_put_att_text(file, variable, name, text.size(), text.data()));
}

void add_variable(int file, const char* name, const char* standard_name, const char* units, nc_type type,
                  const std::vector<int>& dimensions, const std::vector<double>& values) {
    int variable = 0;
    check(nc_def_var(file, name, type, static_cast<int>(dimensions.size()), dimensions.data(), &variable));
    put_text(file, variable, "standard_name", standard_name);
    put_text(file, variable, "units", units);
    check(nc_put_var_double(file, variable, values.data()));
}

int add_axis(int file, const char* name, const char* standard_name, const char* units,
             const std::vector<double>& values) {
    int dimension = 0;
    check(nc_def_dim(file, name, values.size(), &dimension));
    add_variable(file, name, standard_name, units, NC_DOUBLE, {dimension}, values);
    return dimension;
}

std::vector<double> steps(double first, double step, std::size_t count) {
    std::vector<double> values(count);
    for (std::size_t i = 0; i < count; ++i) {
        values[i] = first + step * static_cast<double>(i);
    }
    return values;
}

void write_sample(const char* path) {
    const std::vector<double> hours = {0, 6};
    const std::vector<double> levels = {30,  50,  70,  100, 125, 150, 175, 200, 225, 250,
                                        300, 350, 400, 500, 600, 700, 850, 925, 1000};
    const std::vector<double> latitudes = steps(90, -1, 181);
    const std::vector<double> longitudes = steps(0, 1, 360);
    int file = 0;
    check(nc_create(path, NC_NETCDF4 | NC_CLOBBER, &file));
    put_text(file, NC_GLOBAL, "Conventions", "CF-1.8");
    put_text(file, NC_GLOBAL, "title", "A made-up atmosphere for trying frostgrid");
    const std::vector<int> dimensions = {add_axis(file, "time", "time", "hours since 2020-01-01 00:00:00", hours),
                                         add_axis(file, "level", "air_pressure", "hPa", levels),
                                         add_axis(file, "latitude", "latitude", "degrees_north", latitudes),
                                         add_axis(file, "longitude", "longitude", "degrees_east", longitudes)};
    std::vector<double> temperature;
    std::vector<double> humidity;
    for (const double hour : hours) {
        for (const double level : levels) {
            for (const double latitude : latitudes) {
                for (const double longitude : longitudes) {
                    const auto air = frostgrid::bench::air_at(100 * level, latitude, longitude, hour);
                    temperature.push_back(air.temperature);
                    humidity.push_back(air.specific_humidity);
                }
            }
        }
    }
    add_variable(file, "t", "air_temperature", "K", NC_FLOAT, dimensions, temperature);
    add_variable(file, "q", "specific_humidity", "kg kg-1", NC_FLOAT, dimensions, humidity);
    check(nc_close(file));
}

} // namespace

int main(int argc, char** argv) try {
    if (argc != 2 || argv[1][0] == '-') {
        std::fputs("Usage: frostgrid-sample OUTPUT.nc\n", stderr);
        return 2;
    }
    write_sample(argv[1]);
    return 0;
} catch (const std::exception& error) {
    std::fprintf(stderr, "frostgrid-sample: %s: %s\n", argv[1], error.what());
    return 1;
}
