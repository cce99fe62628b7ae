#pragma once

#include <frostgrid/error.hpp>

#include <filesystem>
#include <string>
#include <vector>

namespace frostgrid::io {

/// The target exists, or has appeared since the work began, and may not be replaced.
struct TargetExists : Error {
    using Error::Error;
};

/// A file written under a temporary name beside its target. It is removed unless it is committed.
class PendingFile {
  public:
    /// Throws `Error` if the target exists and may not be replaced, is one of `inputs`, or cannot be written.
    PendingFile(const std::string& target, bool overwrite, const std::vector<std::string>& inputs = {});
    PendingFile(const PendingFile&) = delete;
    PendingFile& operator=(const PendingFile&) = delete;
    ~PendingFile();

    /// For the writer to create; NetCDF takes it as it is.
    [[nodiscard]] const std::string& path() const { return temporary_; }
    [[nodiscard]] std::filesystem::path folder() const { return target_.parent_path(); }
    /// The target as the user wrote it, safe to print.
    [[nodiscard]] const std::string& label() const { return label_; }

    /// To be called once the file is created, and before it is filled. A network file system tells of a failed write
    /// later, to those that had the file open, and the writer may not listen.
    void watch();
    /// Throws `Error` if some of what was written so far is lost. Some file systems tell only the first to ask, so this
    /// must come before a writer closes the file without listening.
    void settle() const;
    /// Gives the file its name, unless some of it was lost. The writer must have closed it.
    void commit();

  private:
    std::string label_;
    std::filesystem::path target_;
    std::string temporary_;
    bool overwrite_;
    int folder_descriptor_ = -1;
    int descriptor_ = -1;
};

} // namespace frostgrid::io
