#pragma once

#include "io/grib/fields/stack.hpp"
#include "io/grib/listing.hpp"
#include "io/source/open.hpp"

namespace frostgrid::io::grib {

/// All the GRIB files of a job, since a field's maps may be in any of them.
class GribSource final : public Source {
  public:
    explicit GribSource(const OpenOptions& options) : options_(options) { joins_files = true; }

    /// Errors do not repeat its name.
    void add(const std::string& path, const std::shared_ptr<const LocalFile>& file);
    /// After the last file.
    void list_fields();

    [[nodiscard]] std::unique_ptr<Storage> open(const Variable& variable) const override {
        return openers_[variable.index](variable);
    }

  private:
    [[nodiscard]] Opener opener_of(const Stack& stack) const;
    [[nodiscard]] Variable variable_of(const Stack& stack) const;

    OpenOptions options_;
    Catalog catalog_;
    std::vector<Stack> stacks_;
    std::vector<Opener> openers_;
};

} // namespace frostgrid::io::grib
