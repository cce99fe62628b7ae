// Opens a file and lists what it holds.
#include "io/netcdf/netcdf_file.hpp"

#include "io/netcdf/half_floats.hpp"
#include "io/values/encoding.hpp"
#include "kernels/tables/names.hpp"
#include "kernels/tables/options.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

namespace frostgrid::io {
namespace {

using Name = std::array<char, NC_MAX_NAME + 1>;
constexpr std::string_view damaged = "it is damaged or truncated; fetch the file again";
constexpr int deepest_group = 64;

void check(int status) { check_netcdf(status, damaged); }

Attribute read_attribute(int group, int variable, const char* name) {
    nc_type type = NC_NAT;
    std::size_t length = 0;
    check(nc_inq_att(group, variable, name, &type, &length));
    Attribute attribute = {type_of(type), {}, {}};
    if (type == NC_CHAR) {
        attribute.verbatim.resize(length);
        check(nc_get_att_text(group, variable, name, attribute.verbatim.data()));
        attribute.text = attribute.verbatim.substr(0, attribute.verbatim.find('\0'));
    } else if (type == NC_STRING) {
        std::vector<char*> strings(length);
        check(nc_get_att_string(group, variable, name, strings.data()));
        attribute.strings = take_strings(strings);
        attribute.text = fmt::format("{}", fmt::join(attribute.strings, " "));
    } else if (is_numeric(attribute.type) && length > 0) {
        attribute.numbers.resize(length);
        const int status = nc_get_att_double(group, variable, name, attribute.numbers.data());
        check(status == NC_ERANGE ? NC_NOERR : status);
        if (type == NC_INT64 || type == NC_UINT64) {
            attribute.verbatim.resize(length * sizeof(std::int64_t));
            check(nc_get_att(group, variable, name, attribute.verbatim.data()));
        }
    }
    attribute.text = std::string(trimmed(attribute.text));
    return attribute;
}

Attributes read_attributes(int group, int variable) {
    int count = 0;
    check(nc_inq_varnatts(group, variable, &count));
    Attributes attributes;
    for (int i = 0; i < count; ++i) {
        Name name{};
        check(nc_inq_attname(group, variable, i, name.data()));
        Attribute& attribute = attributes[name.data()] = read_attribute(group, variable, name.data());
        attribute.position = static_cast<std::size_t>(i);
    }
    return attributes;
}

template <class Inquiry> std::vector<int> ids_from(const Inquiry& inquire) {
    int count = 0;
    check(inquire(&count, nullptr));
    std::vector<int> ids(static_cast<std::size_t>(count));
    check(inquire(&count, ids.data()));
    return ids;
}

Dimension read_dimension(int group, int id) {
    Name name{};
    Dimension dimension;
    check(nc_inq_dim(group, id, name.data(), &dimension.length));
    dimension.name = name.data();
    dimension.id = id;
    do {
        const auto unlimited = ids_from([&](int* count, int* ids) { return nc_inq_unlimdims(group, count, ids); });
        dimension.unlimited = std::find(unlimited.begin(), unlimited.end(), id) != unlimited.end();
    } while (!dimension.unlimited && nc_inq_grp_parent(group, &group) == NC_NOERR);
    return dimension;
}

/// HDF5's own fill value, which other writers than NetCDF may set without an attribute. Zero is HDF5's default.
std::optional<double> prefill_of(int group, int variable, Type type) {
    return with_type(type, [&](auto stored) {
        int unset = 1;
        const bool is_set =
            is_numeric(type) && nc_inq_var_fill(group, variable, &unset, &stored) == NC_NOERR && unset == 0;
        const auto value = static_cast<double>(stored);
        return is_set && std::abs(value) > 0 && value != default_fill(type) ? std::optional(value) : std::nullopt;
    });
}

std::string why_it_does_not_open(int status, bool lockless) {
    const std::string_view version = nc_inq_libvers();
    const std::string if_whole =
        lockless ? "its file system has no locks, so start the program with HDF5_USE_FILE_LOCKING=FALSE"
                 : fmt::format(
                       "it uses what NetCDF {} on HDF5 {}.{} cannot read, so rewrite it with `nccopy` where it opens",
                       version.substr(0, version.find(' ')), H5_VERS_MAJOR, H5_VERS_MINOR);
    return fmt::format("it is truncated, damaged or still being written ({}); fetch the file again. If it is whole: {}",
                       nc_strerror(status), if_whole);
}

} // namespace

NetcdfFile::NetcdfFile(const std::string& path, std::shared_ptr<const LocalFile> file, Container container,
                       bool library_only)
    : library_only_(library_only), file_(std::move(file)) {
    name = path;
    files = {path};
    bool lockless = false;
    if (container == Container::classic) {
        classic_ = parse_classic_header(
            [&](std::uint64_t offset, std::span<std::byte> into) { file_->read(offset, into); }, file_->size());
    } else if (locks_are_wanted() && !file_->lock()) {
        lockless = true;
        go_without_locks();
    }
    const LibraryLock lock;
    if (const int status = netcdf_.open(file_->library_path()); status != NC_NOERR) {
        throw Error(why_it_does_not_open(status, lockless));
    }
    attributes = attributes_of_group(netcdf_.get(), "");
    std::vector<Variable> found;
    list_group(netcdf_.get(), "", 0, found);
    list(std::move(found));
}

NetcdfFile::~NetcdfFile() {
    const LibraryLock lock;
    list({});
    hdf5_ = Hdf5Id();
    static_cast<void>(netcdf_.close());
}

void NetcdfFile::copy_box(const Variable& variable, const Shape& start, const Shape& count, void* to) const {
    const LibraryLock lock;
    const Ids ids = ids_of(variable);
    check_netcdf(nc_get_vara(ids.group, ids.variable, start.data(), count.data(), to),
                 variable.label() + " is damaged; fetch the file again");
}

std::optional<Dimension> NetcdfFile::dimension_named(std::string_view reference, std::string_view group) const {
    resolve_dots(reference, group);
    const std::string path = fmt::format("/{}{}", group, reference);
    const std::size_t last = path.rfind('/');
    const LibraryLock lock;
    int group_id = netcdf_.get();
    int id = 0;
    const bool found =
        (last == 0 || nc_inq_grp_full_ncid(group_id, path.substr(0, last).c_str(), &group_id) == NC_NOERR) &&
        nc_inq_dimid(group_id, path.c_str() + last + 1, &id) == NC_NOERR;
    return found ? std::optional(read_dimension(group_id, id)) : std::nullopt;
}

void NetcdfFile::read_characters(const Variable& variable, const Shape& start, const Shape& count, char* to) const {
    std::fill_n(to, cells_of(count), '\0'); // Without a fill value, what was never written is left as it is.
    copy_box(variable, start, count, to);
}

const Hdf5Id& NetcdfFile::hdf5() const {
    if (!hdf5_.valid()) {
        hdf5_ = open_beside_netcdf(file_->library_path(), H5F_ACC_RDONLY);
    }
    return hdf5_;
}

Attributes NetcdfFile::attributes_of_group(int group_id, const std::string& group) const {
    Attributes found = read_attributes(group_id, NC_GLOBAL);
    if (netcdf_misses_half_floats && !classic_) {
        add_half_float_attributes(Hdf5Id(H5Gopen2(hdf5().get(), ("/" + group).c_str(), H5P_DEFAULT)), found);
    }
    return found;
}

void NetcdfFile::list_group(int group_id, const std::string& group, int depth, std::vector<Variable>& found) {
    if (depth > deepest_group) {
        throw Error(fmt::format("its groups are nested more than {} deep; flatten it with `ncks -G :`", deepest_group));
    }
    std::map<int, Dimension> known; // The length of an unlimited dimension is dear to ask for.
    for (const int variable_id : ids_from([&](int*count, int*ids) { return nc_inq_varids(group_id, count, ids); })) {
        Name variable_name{};
        nc_type type = NC_NAT;
        check(nc_inq_var(group_id, variable_id, variable_name.data(), &type, nullptr, nullptr, nullptr));
        int user_class = NC_NAT;
        check(type > NC_MAX_ATOMIC_TYPE
                  ? nc_inq_user_type(group_id, type, nullptr, nullptr, nullptr, nullptr, &user_class)
                  : NC_NOERR);
        type = user_class == NC_ENUM ? NC_STRING : type;
        Variable variable = {variable_name.data(), group, {}, type_of(type), read_attributes(group_id, variable_id),
                             type == NC_STRING};
        for (const int id : ids_from([&](int*count, int*ids) {
                 return nc_inq_var(group_id, variable_id, nullptr, nullptr, count, ids, nullptr);
             })) {
            if (!known.contains(id)) {
                known[id] = read_dimension(group_id, id);
            }
            variable.dimensions.push_back(known[id]);
        }
        variable.prefill = classic_ ? std::nullopt : prefill_of(group_id, variable_id, variable.type);
        if (netcdf_misses_half_floats && !classic_) {
            mend_half_floats(open_dataset(hdf5(), group, variable.name), variable, netcdf_);
        }
        found.push_back(std::move(variable));
        ids_.push_back({group_id, variable_id});
    }
    for (const int child : ids_from([&](int*count, int*ids) { return nc_inq_grps(group_id, count, ids); })) {
        Name child_name{};
        check(nc_inq_grpname(child, child_name.data()));
        const std::string path = group + child_name.data() + "/";
        group_attributes[path] = attributes_of_group(child, path);
        list_group(child, path, depth + 1, found);
    }
}

} // namespace frostgrid::io
