#include "host/aggregate/store.hpp"

#include "host/batch/scan.hpp"
#include "io/netcdf/codec.hpp"
#include "io/write/format.hpp"
#include "kernels/tables/names.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <unistd.h>

#include <fstream>

namespace frostgrid::aggregation {
namespace {

namespace fs = std::filesystem;

constexpr const char* manifest_name = "run.json";

/// The last bytes of a piece, little-endian.
struct Tail {
    std::uint64_t record_bytes;
    std::uint32_t format;
    std::uint32_t checksum; ///< CRC-32 of all before the tail.
};

} // namespace

PieceWriter::PieceWriter(const fs::path& path)
    : file_(path.string(), true),
      descriptor_(::open(file_.path().c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666)) {
    io::check_written(descriptor_ < 0 ? errno : 0, file_.label());
}

PieceWriter::~PieceWriter() { descriptor_ >= 0 ? ::close(descriptor_) : 0; }

void PieceWriter::append(std::span<const std::byte> bytes) {
    checksum_ = io::crc32(checksum_, bytes);
    while (!bytes.empty()) {
        const ssize_t written = ::write(descriptor_, bytes.data(), bytes.size());
        io::check_written(written < 0 && errno != EINTR ? errno : 0, file_.label());
        bytes = bytes.subspan(static_cast<std::size_t>(std::max<ssize_t>(written, 0)));
    }
}

void PieceWriter::commit(const Json& record) {
    const std::vector<std::uint8_t> encoded = Json::to_cbor(record);
    append(std::as_bytes(std::span(encoded)));
    const Tail tail = {encoded.size(), store_format, checksum_};
    append(std::as_bytes(std::span(&tail, 1)));
    io::check_written(::close(std::exchange(descriptor_, -1)) == 0 ? 0 : errno, file_.label());
    file_.watch();
    file_.commit();
}

PieceReader::PieceReader(const fs::path& path) : label_(printable(path.string())) {
    try {
        file_.emplace(path.string());
    } catch (const Error& error) {
        throw Error(
            fmt::format("{}: {}. Every worker must see the output's folder, and no other run may have the same output",
                        label_, error.what()));
    }
}

void PieceReader::read(std::uint64_t offset, std::span<std::byte> into) const {
    try {
        file_->read(offset, into);
    } catch (const Error& error) {
        throw Error(fmt::format("{}: {}; run the command again", label_, error.what()));
    }
}

Json PieceReader::checked_record() const {
    Tail tail{};
    if (file_->size() < sizeof(tail)) {
        return {};
    }
    const std::uint64_t size = file_->size() - sizeof(tail);
    read(size, std::as_writable_bytes(std::span(&tail, 1)));
    std::vector<std::uint8_t> bytes;
    std::uint32_t checksum = 0;
    for (std::uint64_t done = 0; done < size; done += bytes.size()) {
        bytes.resize(std::min<std::uint64_t>(size - done, 1 << 18));
        read(done, std::as_writable_bytes(std::span(bytes)));
        checksum = io::crc32(checksum, std::as_bytes(std::span(bytes)));
    }
    if (tail.format != store_format || tail.checksum != checksum || tail.record_bytes > size) {
        return {};
    }
    bytes.resize(tail.record_bytes);
    read(size - bytes.size(), std::as_writable_bytes(std::span(bytes)));
    Json record = Json::from_cbor(bytes, true, false);
    return record.is_discarded() ? Json() : std::move(record);
}

Json record_in(const fs::path& path) {
    std::error_code error;
    return fs::exists(path, error) ? PieceReader(path).checked_record() : Json();
}

Store::Store(const std::string& output) {
    constexpr std::size_t longest_name = 200;
    std::error_code error;
    const fs::path target = fs::weakly_canonical(fs::absolute(output, error), error);
    const std::string name = target.filename().string();
    folder_ = target.parent_path() /
              fmt::format(".{}.frostgrid-sums", name.size() > longest_name ? batch::digest(name) : name);
}

Json Store::manifest() const {
    std::ifstream file(folder_ / manifest_name);
    Json manifest = Json::parse(file, nullptr, false);
    if (!manifest.is_object() || !manifest.value("format_version", Json()).is_number_integer()) {
        return {};
    }
    if (manifest["format_version"] > store_format) {
        throw Error(printable(folder_.string()) +
                    " holds the sums of a stopped run of a later frostgrid; go on with that "
                    "version, or remove the folder to start afresh");
    }
    return manifest;
}

std::vector<std::string> Store::names() const {
    std::vector<std::string> found;
    std::error_code error;
    for (fs::directory_iterator entry(folder_, error); entry != fs::end(entry); entry.increment(error)) {
        found.push_back(entry->path().filename().string());
    }
    return found;
}

void Store::begin(Json manifest, const std::set<std::string>& kept) const {
    std::error_code error;
    if (!fs::create_directory(folder_, error) && error) {
        throw Error(printable(fmt::format("{}: cannot create this folder for the sums: {}; write the output elsewhere",
                                          folder_.string(), error.message())));
    }
    for (const std::string& name : names()) {
        if (!kept.contains(name) && name != manifest_name) {
            fs::remove(folder_ / name, error);
        }
    }
    manifest["format_version"] = store_format;
    manifest["frostgrid_version"] = version();
    io::PendingFile pending((folder_ / manifest_name).string(), true);
    std::ofstream file(pending.path());
    file << json_text(manifest) << '\n';
    file.close();
    io::check_written(file ? 0 : errno, pending.label());
    pending.watch();
    pending.commit();
}

bool Store::holds_sums() const {
    return std::ranges::any_of(
        names(), [](const std::string& name) { return name.starts_with(sums) || name.starts_with(values); });
}

void Store::remove_courses() const {
    for (const std::string& name : names()) {
        if (std::error_code error; name.starts_with(course)) {
            fs::remove(folder_ / name, error);
        }
    }
}

void Store::remove() const {
    // A worker that is being stopped may still add a file.
    std::error_code error;
    for (int tries = 0; tries < 5 && fs::exists(folder_, error); ++tries) {
        fs::remove_all(folder_, error);
    }
}

} // namespace frostgrid::aggregation
