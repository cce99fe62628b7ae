// frostgrid-sample: writes a made-up atmosphere laid out like an ERA5 download, for trying frostgrid out.
#include "bench/atmosphere.hpp"

#include <netcdf>

#include <cstdio>

namespace {

netCDF::NcDim add_axis(netCDF::NcFile& file, const char* name, const char* standard_name, const char* units,
                       const std::vector<double>& values) {
    const netCDF::NcDim dimension = file.addDim(name, values.size());
    const netCDF::NcVar coordinate = file.addVar(name, netCDF::ncDouble, dimension);
    coordinate.putAtt("standard_name", standard_name);
    coordinate.putAtt("units", units);
    coordinate.putVar(values.data());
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
    netCDF::NcFile file(path, netCDF::NcFile::replace, netCDF::NcFile::nc4);
    file.putAtt("Conventions", "CF-1.8");
    file.putAtt("title", "A made-up atmosphere for trying frostgrid");
    const std::vector<netCDF::NcDim> dimensions = {
        add_axis(file, "time", "time", "hours since 2020-01-01 00:00:00", hours),
        add_axis(file, "level", "air_pressure", "hPa", levels),
        add_axis(file, "latitude", "latitude", "degrees_north", latitudes),
        add_axis(file, "longitude", "longitude", "degrees_east", longitudes)};
    std::vector<float> temperature;
    std::vector<float> humidity;
    for (const double hour : hours) {
        for (const double level : levels) {
            for (const double latitude : latitudes) {
                for (const double longitude : longitudes) {
                    const auto air = frostgrid::bench::air_at(100 * level, latitude, longitude, hour);
                    temperature.push_back(static_cast<float>(air.temperature));
                    humidity.push_back(static_cast<float>(air.specific_humidity));
                }
            }
        }
    }
    for (const auto& [name, standard_name, units, values] :
         {std::tuple{"t", "air_temperature", "K", &temperature}, {"q", "specific_humidity", "kg kg-1", &humidity}}) {
        const netCDF::NcVar variable = file.addVar(name, netCDF::ncFloat, dimensions);
        variable.putAtt("standard_name", standard_name);
        variable.putAtt("units", units);
        variable.putVar(values->data());
    }
    file.close();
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
    std::fprintf(stderr, "frostgrid-sample: %s\n", error.what());
    return 1;
}
