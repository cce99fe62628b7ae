// Opens a file and lists what it holds. Attributes go through the C API: the C++ one throws on NC_STRING.
#include "io/netcdf/netcdf_file.hpp"

#include "kernels/tables/names.hpp"
#include "kernels/tables/options.hpp"

#include <fmt/format.h>
#include <ncException.h>
#include <ncFile.h>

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
        attribute.text.resize(length);
        check(nc_get_att_text(group, variable, name, attribute.text.data()));
        attribute.text.resize(std::min(length, attribute.text.find('\0')));
    } else if (type == NC_STRING) {
        std::vector<char*> strings(length);
        check(nc_get_att_string(group, variable, name, strings.data()));
        for (const char* string : strings) {
            attribute.text += (attribute.text.empty() ? "" : " ") + std::string(string != nullptr ? string : "");
        }
        nc_free_string(length, strings.data());
    } else if (is_numeric(attribute.type) && length > 0) {
        attribute.numbers.resize(length);
        const int status = nc_get_att_double(group, variable, name, attribute.numbers.data());
        check(status == NC_ERANGE ? NC_NOERR : status);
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
        attributes[name.data()] = read_attribute(group, variable, name.data());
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

} // namespace

NetcdfFile::NetcdfFile(const std::string& path, bool library_only) : library_only_(library_only) {
    name = path;
    const LibraryLock lock;
    try {
        file_ = std::make_unique<LocalFile>(path);
        if (identify(*file_) == Container::classic) {
            classic_ = parse_classic_header(
                [&](std::uint64_t offset, std::span<std::byte> into) { file_->read(offset, into); }, file_->size());
        }
        netcdf_ = std::make_unique<netCDF::NcFile>(file_->canonical_path(), netCDF::NcFile::read);
        attributes = read_attributes(id(), NC_GLOBAL);
        list_group(id(), "", 0);
    } catch (const netCDF::exceptions::NcException& error) {
        const std::string_view reason = error.what();
        throw Error(fmt::format("{}: it is truncated, damaged or still being written ({}); fetch the file again",
                                printable(path), reason.substr(0, reason.find('\n'))));
    } catch (const Error& error) {
        netcdf_.reset();
        throw Error(fmt::format("{}: {}", printable(path), error.what()));
    }
}

NetcdfFile::~NetcdfFile() {
    const LibraryLock lock;
    variables.clear();
    hdf5_ = Hdf5Id();
    netcdf_.reset();
}

int NetcdfFile::id() const { return netcdf_->getId(); }

void NetcdfFile::list_group(int group_id, const std::string& group, int depth) {
    if (depth > deepest_group) {
        throw Error(fmt::format("its groups are nested more than {} deep; flatten it with `ncks -G :`", deepest_group));
    }
    std::map<int, Dimension> known; // The length of an unlimited dimension is dear to ask for.
    for (const int variable_id : ids_from([&](int*count, int*ids) { return nc_inq_varids(group_id, count, ids); })) {
        Name variable_name{};
        nc_type type = NC_NAT;
        check(nc_inq_var(group_id, variable_id, variable_name.data(), &type, nullptr, nullptr, nullptr));
        Variable variable = {this,     variable_name.data(), group,
                             {},       type_of(type),        read_attributes(group_id, variable_id),
                             group_id, variable_id};
        for (const int id : ids_from([&](int*count, int*ids) {
                 return nc_inq_var(group_id, variable_id, nullptr, nullptr, count, ids, nullptr);
             })) {
            if (!known.contains(id)) {
                known[id] = read_dimension(group_id, id);
            }
            variable.dimensions.push_back(known[id]);
        }
        variables.push_back(std::move(variable));
    }
    for (const int child : ids_from([&](int*count, int*ids) { return nc_inq_grps(group_id, count, ids); })) {
        Name child_name{};
        check(nc_inq_grpname(child, child_name.data()));
        list_group(child, group + child_name.data() + "/", depth + 1);
    }
}

} // namespace frostgrid::io
