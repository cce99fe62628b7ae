// The file pipeline from C++: derive_file INPUT.nc OUTPUT.nc
#include <frostgrid/files.hpp>

#include <iostream>

int main(int argc, char** argv) try {
    if (argc != 3) {
        throw frostgrid::UsageError("usage: derive_file INPUT.nc OUTPUT.nc");
    }
    frostgrid::FileRequest request;
    frostgrid::set_option(request, "vars", "rh_ice,frost_point");
    const frostgrid::Summary summary = frostgrid::derive({argv[1]}, argv[2], request);
    std::cout << summary.counts.cells() << " cells on " << summary.device << '\n';
    return 0;
} catch (const frostgrid::Error& error) {
    std::cerr << error.what() << '\n';
    return 1;
}
