#include "io/write/output_file.hpp"

#include "io/netcdf/codec.hpp"
#include "io/vectorize.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <cstring>

namespace frostgrid::io {
namespace {

/// Rounds to the nearest number with `kept` mantissa bits, ties to even. Fill values stay, and nothing becomes
/// infinite.
template <class Real> FROSTGRID_VECTORIZED void round_mantissas(Real* values, std::size_t count, int kept) {
    using Bits = std::conditional_t<sizeof(Real) == 4, std::uint32_t, std::uint64_t>;
    const int dropped = std::numeric_limits<Real>::digits - 1 - kept;
    if (dropped <= 0) {
        return;
    }
    const Bits unit = Bits{1} << dropped;
    for (std::size_t i = 0; i < count; ++i) {
        const auto bits = std::bit_cast<Bits>(values[i]);
        const auto rounded = std::bit_cast<Real>((bits + unit / 2 - 1 + ((bits >> dropped) & 1)) & ~(unit - 1));
        values[i] = std::abs(values[i]) < static_cast<Real>(fill_value / 2) ? rounded : values[i];
    }
}

/// Spreads a block from the grid's edge out to the whole chunk that HDF5 stores.
void pad_to_chunk(const Buffer& values, const Shape& count, const Shape& chunk, std::size_t size, Buffer& padded) {
    padded.resize(cells_of(chunk) * size);
    std::memset(padded.data(), 0, padded.size());
    Shape rows = count;
    const std::size_t row_bytes = std::exchange(rows.at(rows.size() - 1), 1) * size;
    Shape row(rows.size());
    const std::byte* from = values.data();
    do {
        std::size_t to = 0;
        for (std::size_t d = 0; d < chunk.size(); ++d) {
            to = to * chunk[d] + row[d];
        }
        std::memcpy(padded.data() + to * size, from, row_bytes);
        from += row_bytes;
    } while (advance(row, rows));
}

template <class Value> std::vector<Value> without_axis(std::vector<Value> values, std::size_t axis) {
    if (axis != absent) {
        values.erase(values.begin() + static_cast<std::ptrdiff_t>(axis));
    }
    return values;
}

} // namespace

OutputFile::OutputFile(PendingFile& file, const Selection& selection, const Shape& chunk,
                       std::vector<OutputVariable> variables, OutputOptions options, const std::function<void()>& poll)
    : file_(file), variables_(std::move(variables)), options_(std::move(options)) {
    raw_chunks_ = options_.format <= Format::nc4c && !options_.library_only;
    for (OutputVariable& variable : variables_) {
        variable.chunk = variable.chunk.empty() ? chunk : variable.chunk;
        raw_chunks_ = raw_chunks_ && !variable.chunk.empty();
    }
    const LibraryLock lock;
    try {
        define(selection, poll);
    } catch (...) {
        release();
        throw;
    }
}

OutputFile::~OutputFile() { release(); }

void OutputFile::release() noexcept {
    const LibraryLock lock;
    datasets_.clear();
    static_cast<void>(netcdf_.close()); // The file is being abandoned for an earlier error.
    hdf5_ = Hdf5Id();
}

void OutputFile::put_attribute(int variable, const std::string& name, const Attribute& attribute) const {
    const int id = netcdf_.get();
    check(attribute.type == Type::text
              ? nc_put_att_text(id, variable, name.c_str(), attribute.text.size(), attribute.text.data())
              : nc_put_att_double(id, variable, name.c_str(), netcdf_type(attribute.type), attribute.numbers.size(),
                                  attribute.numbers.data()));
}

void OutputFile::define_variable(OutputVariable& variable, const Carried& carried) {
    if (carried.companions.uses_name(variable.name)) {
        notes.push_back(
            fmt::format("a coordinate is named {0} already, so that output is named {0}_derived", variable.name));
        variable.name += "_derived";
    }
    const int file = netcdf_.get();
    std::vector<int> dimensions = without_axis(carried.grid_dimensions(), variable.lacked_axis);
    if (variable.bins) {
        dimensions.push_back(variable.bins->define(destination()));
    }
    int& id = ids_.emplace_back();
    check(nc_def_var(file, variable.name.c_str(), netcdf_type(variable.type), static_cast<int>(dimensions.size()),
                     dimensions.data(), &id));
    if (options_.format <= Format::nc4c && !variable.chunk.empty()) {
        check(nc_def_var_chunking(file, id, NC_CHUNKED, variable.chunk.data()));
        check(options_.deflate_level > 0 ? nc_def_var_deflate(file, id, 1, 1, options_.deflate_level) : NC_NOERR);
    }
    if (variable.may_be_missing) { // Otherwise xarray would turn integers into floats.
        put_attribute(id, "_FillValue", {variable.type, "", {variable.type == Type::i8 ? NC_FILL_BYTE : fill_value}});
    }
    for (const auto& [name, attribute] : variable.attributes) {
        put_attribute(id, name, attribute);
    }
    for (const auto& [name, attribute] : carried.companions.placing_attributes()) {
        put_attribute(id, name, attribute);
    }
}

void OutputFile::define(const Selection& selection, const std::function<void()>& poll) {
    constexpr std::array<int, 4> modes = {NC_NETCDF4, NC_NETCDF4 | NC_CLASSIC_MODEL, NC_64BIT_OFFSET, NC_64BIT_DATA};
    errno = 0;
    if (netcdf_.create(file_.path(), modes.at(static_cast<std::size_t>(options_.format)) | NC_NOCLOBBER) != NC_NOERR) {
        if (errno == ENOLCK || errno == ENOSYS || errno == EOPNOTSUPP) {
            throw Error(file_.label() + ": its file system has no locks, and HDF5 wants one; start the program with "
                                        "HDF5_USE_FILE_LOCKING=FALSE");
        }
        check(NC_EHDFERR);
    }
    file_.watch();
    if (int former = 0; options_.format > Format::nc4c) {
        check(nc_set_fill(netcdf_.get(), NC_NOFILL, &former));
    } else { // This handle is the last to close, since NetCDF crashes if the system's close fails.
        hdf5_ = open_beside_netcdf(file_.path(), H5F_ACC_RDWR);
        if (!hdf5_.valid()) {
            netcdf_.leave_open();
            check(NC_EHDFERR);
        }
    }
    const Carried carried(selection, destination(), options_.deflate_level);
    notes = carried.notes;
    for (OutputVariable& variable : variables_) {
        define_variable(variable, carried);
    }
    for (const auto& [name, attribute] : carried.companions.continued(options_.globals)) {
        put_attribute(NC_GLOBAL, name, attribute);
    }
    check(nc_enddef(netcdf_.get()));
    carried.copy_values(poll, raw_chunks_);
    for (const OutputVariable& variable : variables_) {
        variable.bins ? variable.bins->write(destination()) : void();
    }
    if (!raw_chunks_) {
        return;
    }
    check(netcdf_.close());
    carried.copy_raw_chunks(hdf5_, poll);
    for (const OutputVariable& variable : variables_) {
        auto extent = without_axis<hsize_t>({selection.shape.begin(), selection.shape.end()}, variable.lacked_axis);
        if (variable.bins) {
            extent.push_back(variable.bins->length());
        }
        datasets_.push_back(open_dataset(hdf5_, "", variable.name));
        check_hdf5(H5Dset_extent(datasets_.back().get(), extent.data()) >= 0);
    }
}

template <class Real> void OutputFile::encode(std::size_t variable, const Box& box, Buffer& values) const {
    thread_local Buffer scratch;
    const std::size_t cells = cells_of(box.count);
    const std::size_t size = size_of(variables_[variable].type);
    if (variables_[variable].type == Type::i8) {
        scratch.resize(cells);
        std::transform(values.data<Real>(), values.data<Real>() + cells, scratch.data<std::int8_t>(), [](Real value) {
            return static_cast<std::int8_t>(value == static_cast<Real>(fill_value) ? NC_FILL_BYTE : value);
        });
        std::swap(values, scratch);
    } else if (options_.keep_bits > 0 && !variables_[variable].is_a_count) {
        round_mantissas(values.data<Real>(), cells, options_.keep_bits);
    }
    if (const Shape& chunk = variables_[variable].chunk; raw_chunks_ && box.count != chunk) {
        pad_to_chunk(values, box.count, chunk, size, scratch);
        std::swap(values, scratch);
    }
    if (raw_chunks_ && options_.deflate_level > 0) {
        scratch.resize(values.size());
        shuffle(values.data(), scratch.data(), values.size() / size, size);
        deflate({scratch.data(), scratch.size()}, size, options_.deflate_level, values);
    }
}

template void OutputFile::encode<float>(std::size_t, const Box&, Buffer&) const;
template void OutputFile::encode<double>(std::size_t, const Box&, Buffer&) const;

void OutputFile::write(std::size_t variable, const Box& box, const Buffer& encoded) {
    const LibraryLock lock;
    if (!raw_chunks_) {
        return check(nc_put_vara(netcdf_.get(), ids_[variable], box.start.data(), box.count.data(), encoded.data()));
    }
    const std::vector<hsize_t> offset(box.start.begin(), box.start.end());
    check_hdf5(
        H5Dwrite_chunk(datasets_[variable].get(), H5P_DEFAULT, 0, offset.data(), encoded.size(), encoded.data()) >= 0);
}

void OutputFile::update_attribute(std::size_t variable, const char* name, double value) {
    const LibraryLock lock;
    if (!raw_chunks_) {
        return put_attribute(ids_[variable], name, {Type::f64, "", {value}});
    }
    const Hdf5Id attribute(H5Aopen(datasets_[variable].get(), name, H5P_DEFAULT));
    check_hdf5(H5Awrite(attribute.get(), H5T_NATIVE_DOUBLE, &value) >= 0);
}

void OutputFile::commit() {
    const LibraryLock lock;
    for (Hdf5Id& dataset : datasets_) {
        check_hdf5(dataset.close());
    }
    if (options_.format > Format::nc4c) { // Closing a classic file ignores the failure of its last write, and its own.
        check(nc_sync(netcdf_.get()));
        file_.settle();
    }
    check(netcdf_.close());
    check_hdf5(hdf5_.close());
    file_.commit();
}

} // namespace frostgrid::io
