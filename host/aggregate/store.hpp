// The folder beside the output in which workers leave their sums, and from which a stopped run goes on.
// docs/architecture.md has its format.
#pragma once

#include "host/files/json.hpp"
#include "io/source/local_file.hpp"
#include "io/write/pending_file.hpp"

#include <set>

namespace frostgrid::aggregation {

inline constexpr int store_format = 1;

/// Writes one file of the store: bytes, and then a record that describes them. It has its name only once it is whole.
class PieceWriter {
  public:
    explicit PieceWriter(const std::filesystem::path& path);
    PieceWriter(const PieceWriter&) = delete;
    PieceWriter& operator=(const PieceWriter&) = delete;
    ~PieceWriter();

    void append(std::span<const std::byte> bytes);
    void commit(const Json& record);

  private:
    io::PendingFile file_;
    int descriptor_;
    std::uint32_t checksum_ = 0;
};

class PieceReader {
  public:
    /// Throws `Error`.
    explicit PieceReader(const std::filesystem::path& path);

    /// Null if the file is damaged. It reads all of it.
    [[nodiscard]] Json checked_record() const;
    void read(std::uint64_t offset, std::span<std::byte> into) const;

  private:
    std::string label_;
    std::optional<io::LocalFile> file_;
};

/// Null if there is none, or it is damaged.
Json record_in(const std::filesystem::path& path);

class Store {
  public:
    explicit Store(const std::string& output);

    [[nodiscard]] const std::filesystem::path& folder() const { return folder_; }
    /// What an earlier run wrote with `begin`; null if there is none. Throws `Error` if it is of a later format.
    [[nodiscard]] Json manifest() const;
    /// Makes the folder, and removes from it all but `kept`.
    void begin(Json manifest, const std::set<std::string>& kept) const;
    [[nodiscard]] bool holds_sums() const;
    /// Workers give up a task whose course is gone.
    void remove_courses() const;
    void remove() const;

    // How the names of its files begin.
    static constexpr std::string_view course = "course-";
    static constexpr std::string_view sums = "sums-";
    static constexpr std::string_view values = "values-";

  private:
    [[nodiscard]] std::vector<std::string> names() const;

    std::filesystem::path folder_;
};

} // namespace frostgrid::aggregation
