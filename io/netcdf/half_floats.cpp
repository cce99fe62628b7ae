#include "io/netcdf/half_floats.hpp"

#include <cmath>

namespace frostgrid::io {
namespace {

bool is_half_float(const Hdf5Id& type) { return H5Tget_class(type.get()) == H5T_FLOAT && H5Tget_size(type.get()) == 2; }

herr_t add_if_half_float(hid_t object, const char* name, const H5A_info_t* /*info*/, void* to) noexcept try {
    Attributes& attributes = *static_cast<Attributes*>(to);
    if (attributes.contains(name)) {
        return 0;
    }
    const Hdf5Id stored(H5Aopen(object, name, H5P_DEFAULT));
    if (!is_half_float(Hdf5Id(H5Aget_type(stored.get())))) {
        return 0;
    }
    Attribute attribute = {Type::f32, {}, {}};
    attribute.position = attributes.size();
    attribute.numbers.resize(
        static_cast<std::size_t>(H5Sget_simple_extent_npoints(Hdf5Id(H5Aget_space(stored.get())).get())));
    if (!attribute.numbers.empty() && H5Aread(stored.get(), H5T_NATIVE_DOUBLE, attribute.numbers.data()) < 0) {
        return -1;
    }
    attributes[name] = std::move(attribute);
    return 0;
} catch (const std::exception&) {
    return -1;
}

} // namespace

void add_half_float_attributes(const Hdf5Id& object, Attributes& attributes) {
    if (object.valid() &&
        H5Aiterate2(object.get(), H5_INDEX_NAME, H5_ITER_NATIVE, nullptr, add_if_half_float, &attributes) < 0) {
        throw Error("its attributes are damaged; fetch the file again");
    }
}

void mend_half_floats(const Hdf5Id& dataset, Variable& variable, NetcdfId& file) {
    add_half_float_attributes(dataset, variable.attributes);
    if (variable.strings && is_half_float(Hdf5Id(H5Dget_type(dataset.get())))) {
        variable.type = Type::f32;
        variable.strings = false;
        double fill = 0; // HDF5's default.
        H5Pget_fill_value(Hdf5Id(H5Dget_create_plist(dataset.get())).get(), H5T_NATIVE_DOUBLE, &fill);
        variable.prefill = std::abs(fill) > 0 ? std::optional(fill) : std::nullopt;
        if (fill != 0 || std::signbit(fill)) {
            file.leave_open(); // NetCDF holds that value as the address of a string, and would free it.
        }
    }
}

} // namespace frostgrid::io
