// The maps of some files, from their headers alone. It lives in memory: nothing is written beside an input.
#pragma once

#include "io/grib/fields/parameters.hpp"
#include "io/grib/geometry/grid.hpp"
#include "io/grib/message/packing.hpp"
#include "io/source/storage.hpp"

#include <deque>
#include <set>

namespace frostgrid::io::grib {

struct InputFile {
    std::string name; ///< As it was given.
    std::string canonical_path;
    std::uint64_t size = 0;
    std::shared_ptr<const LocalFile> kept; ///< Null for most of many files: a process may hold only so many open.

    [[nodiscard]] std::shared_ptr<const LocalFile> open() const;
};

struct Record {
    const InputFile* file;
    Sections sections;
    Product product;
    const Parameter* parameter; ///< Null if no job reads it.
    Packing packing{};
    const Grid* grid = nullptr;
    const std::vector<double>* coefficients = nullptr; ///< Null unless it is on hybrid levels, and has a table of them.

    /// "file: message 7"
    [[nodiscard]] std::string label() const;

    /// Runs `work` on its open file, and gives any failure its label.
    template <class Work> auto with_file(const Work& work) const {
        try {
            return work(*file->open());
        } catch (const Fault& fault) {
            throw Error(label() + " " + fault.what());
        } catch (const Error& error) {
            throw Error(label() + ": " + error.what());
        }
    }
};

class Catalog {
  public:
    /// Throws `Error` if the file is cut or damaged. It keeps other parameters than a job's only with
    /// `every_parameter`.
    void add(const std::string& name, const std::shared_ptr<const LocalFile>& file, bool every_parameter);

    std::deque<InputFile> files;
    std::deque<Record> records;
    std::vector<std::string> warnings;

  private:
    void add_map(Window& window, const Sections& sections, bool every_parameter);
    long member_of(Window& window, const Sections& sections);

    std::map<std::string, Grid> grids_;
    std::set<std::vector<double>> tables_;
    std::map<std::string, long> members_; ///< By the centre's own part of the product.
    std::set<int> unknown_templates_;
};

} // namespace frostgrid::io::grib
