// The output file. NetCDF defines it; NetCDF-4 data are then encoded on any thread and written as raw chunks.
#pragma once

#include "io/read/tiling.hpp"
#include "io/write/bin_axis.hpp"
#include "io/write/carried.hpp"
#include "io/write/pending_file.hpp"

namespace frostgrid::io {

struct OutputVariable {
    std::string name;
    Type type = Type::f32; ///< f32, f64 or i8; a count may be i32.
    std::vector<std::pair<std::string, Attribute>> attributes;
    bool may_be_missing = true;
    bool is_a_count = false; ///< Its values come in their stored type, and keep all their bits.

    // Where its dimensions are not the grid's.
    std::size_t lacked_axis = absent;
    std::optional<BinAxis> bins{};
    Shape chunk{}; ///< Empty takes the file's.
};

struct OutputOptions {
    Format format = Format::nc4;
    int deflate_level = 0;
    int keep_bits = 0; ///< Of the mantissa; 0 is all.
    bool library_only = false;
    Attributes globals; ///< `history` is added to the input's; the others replace theirs.
};

/// Marks missing cells in the values that are given to `encode`.
inline constexpr double fill_value = NC_FILL_DOUBLE;

class OutputFile {
  public:
    OutputFile(PendingFile& file, const Selection& selection, const Shape& chunk, std::vector<OutputVariable> variables,
               OutputOptions options, const std::function<void()>& poll);
    OutputFile(const OutputFile&) = delete;
    OutputFile& operator=(const OutputFile&) = delete;
    ~OutputFile();

    /// Turns one block's values, in place, into the bytes that `write` takes. Any thread may call it.
    template <class Real> void encode(std::size_t variable, const Box& box, Buffer& values) const;
    void write(std::size_t variable, const Box& box, const Buffer& encoded);
    /// Replaces a numeric attribute that was defined with one value.
    void update_attribute(std::size_t variable, const char* name, double value);
    /// Closes the file, and gives it its name.
    void commit();

    std::vector<std::string> notes;

  private:
    void define(const Selection& selection, const std::function<void()>& poll);
    void define_variable(OutputVariable& variable, const Carried& carried);
    void put_attribute(int variable, const std::string& name, const Attribute& attribute) const;
    [[nodiscard]] Destination destination() const { return {netcdf_.get(), options_.format, file_.label()}; }
    void release() noexcept;
    void check(int status) const { check_written(status, file_.label()); }
    void check_hdf5(bool succeeded) const { check(succeeded ? NC_NOERR : NC_EHDFERR); }

    PendingFile& file_;
    std::vector<OutputVariable> variables_;
    OutputOptions options_;
    bool raw_chunks_ = false;
    NetcdfId netcdf_;
    std::vector<int> ids_;
    Hdf5Id hdf5_;
    std::vector<Hdf5Id> datasets_;
};

} // namespace frostgrid::io
