// The fields of an archive by run, grid and time, so that a field's partners are found without trying every file.
#pragma once

#include "host/batch/scan.hpp"

namespace frostgrid::batch {

/// A field in a file. One without times spans all time.
struct Entry {
    Entry(const FileRecord& its_file, const FieldRecord& its_field);

    [[nodiscard]] io::Role role() const { return static_cast<io::Role>(field->role); }
    /// Those of its times at these indices that the other has too, from the same forecast.
    [[nodiscard]] std::vector<std::size_t> shared_with(const Entry& other, std::vector<std::size_t> indices) const;

    const FileRecord* file;
    const FieldRecord* field;
    io::Timeline times;
    io::Timeline starts;
    double first = -HUGE_VAL; ///< Of its times, less their slack.
    double last = HUGE_VAL;
    double latest_so_far = 0; ///< The last time of this and all earlier entries of its shelf.
};

class Shelves {
  public:
    explicit Shelves(const std::vector<FileRecord>& files);

    /// The wanted entries of the anchor's run and grid that have some of its times at these indices.
    [[nodiscard]] std::vector<const Entry*> overlapping(const Entry& anchor, const std::vector<std::size_t>& times,
                                                        const std::function<bool(const Entry&)>& wanted) const;

  private:
    std::unordered_map<std::string, std::vector<Entry>> shelves_; ///< In order of time.
};

/// And steps and members, where both state them.
bool share_levels(const FieldRecord& a, const FieldRecord& b);
/// Near the ground, other heights serve only where there is no field at the same one.
bool same_height(const FieldRecord& a, const FieldRecord& b);

} // namespace frostgrid::batch
