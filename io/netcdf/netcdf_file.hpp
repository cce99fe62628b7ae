#pragma once

#include "io/netcdf/classic_header.hpp"
#include "io/netcdf/library.hpp"
#include "io/source/container.hpp"

namespace frostgrid::io {

/// An input file, checked before the library sees it.
class NetcdfFile final : public Source {
  public:
    /// With `library_only`, every value is decoded by NetCDF or HDF5, on one thread. Errors do not repeat `path`.
    NetcdfFile(const std::string& path, std::shared_ptr<const LocalFile> file, Container container, bool library_only);
    ~NetcdfFile() override;

    [[nodiscard]] std::unique_ptr<Storage> open(const Variable& variable) const override;
    [[nodiscard]] std::optional<Dimension> dimension_named(std::string_view reference,
                                                           std::string_view group) const override;
    void read_characters(const Variable& variable, const Shape& start, const Shape& count, char* to) const override;
    [[nodiscard]] std::vector<std::string> read_strings(const Variable& variable, const Shape& start,
                                                        const Shape& count) const override;

    struct Ids {
        int group;
        int variable;
    };
    [[nodiscard]] Ids ids_of(const Variable& variable) const { return ids_[variable.index]; }

    /// Through NetCDF, in the variable's own type.
    void copy_box(const Variable& variable, const Shape& start, const Shape& count, void* to) const;

  private:
    /// The caller holds the library's lock.
    [[nodiscard]] const Hdf5Id& hdf5() const;
    [[nodiscard]] Attributes attributes_of_group(int group_id, const std::string& group) const;
    void list_group(int group_id, const std::string& group, int depth, std::vector<Variable>& found);

    bool library_only_;
    std::vector<Ids> ids_;
    std::shared_ptr<const LocalFile> file_;
    std::optional<ClassicLayout> classic_;
    NetcdfId netcdf_;
    mutable Hdf5Id hdf5_;
};

/// Frees what the library allocated.
std::vector<std::string> take_strings(std::vector<char*>& pointers);

} // namespace frostgrid::io
