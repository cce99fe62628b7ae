#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace frostgrid::io {

/// A file written under a temporary name beside its target. It is removed unless it is committed.
class PendingFile {
  public:
    /// Throws `Error` if the target exists and may not be replaced, is one of `inputs`, or cannot be written.
    PendingFile(const std::string& target, bool overwrite, const std::vector<std::string>& inputs = {});
    PendingFile(const PendingFile&) = delete;
    PendingFile& operator=(const PendingFile&) = delete;
    ~PendingFile();

    [[nodiscard]] std::string path() const { return temporary_.string(); }
    /// The target as the user wrote it, safe to print.
    [[nodiscard]] const std::string& label() const { return label_; }
    void commit();

    /// The name of the target for which a file of this name was pending; empty if it is no such file.
    static std::string target_of(const std::string& file_name);

  private:
    std::string label_;
    std::filesystem::path target_;
    std::filesystem::path temporary_;
    bool overwrite_;
};

} // namespace frostgrid::io
