// The variables and attributes of a NetCDF file, or of anything like one, such as an xarray Dataset.
#pragma once

#include <frostgrid/error.hpp>

#include <cstdint>
#include <map>
#include <memory>
#include <mutex>
#include <optional>
#include <span>
#include <string>
#include <vector>

namespace frostgrid::io {

using Shape = std::vector<std::size_t>;

// Limits, set above any real use. A size past one is refused before anything is allocated for it.
inline constexpr std::size_t most_dimensions = 32;
inline constexpr std::size_t most_cells = std::size_t{1} << 40;
inline constexpr std::size_t most_chunk_bytes = std::size_t{1} << 31;
inline constexpr std::size_t most_coordinate_values = std::size_t{1} << 29;

/// The product; SIZE_MAX if it overflows.
std::size_t cells_of(std::span<const std::size_t> shape);

/// Steps `index` through `shape`, last dimension fastest; false when it wraps round to zero.
bool advance(Shape& index, const Shape& shape);

enum class Type : std::uint8_t { i8, u8, i16, u16, i32, u32, i64, u64, f32, f64, text, other };
std::size_t size_of(Type type);
inline bool is_numeric(Type type) { return type < Type::text; }
inline bool is_floating(Type type) { return type == Type::f32 || type == Type::f64; }

/// Calls `function` with a zero of the C++ type.
template <class Function> decltype(auto) with_type(Type type, Function&& function) {
    switch (type) {
    case Type::i8: return function(std::int8_t{});
    case Type::u8: return function(std::uint8_t{});
    case Type::i16: return function(std::int16_t{});
    case Type::u16: return function(std::uint16_t{});
    case Type::i32: return function(std::int32_t{});
    case Type::u32: return function(std::uint32_t{});
    case Type::i64: return function(std::int64_t{});
    case Type::u64: return function(std::uint64_t{});
    case Type::f32: return function(float{});
    default: return function(double{});
    }
}

struct Attribute {
    Type type = Type::text;
    std::string text; ///< Without surrounding blanks and NULs.
    std::vector<double> numbers;
};

struct Attributes : std::map<std::string, Attribute, std::less<>> {
    /// Empty if it is absent or numeric. The name's case is ignored if none matches exactly.
    [[nodiscard]] std::string text(std::string_view name) const;
    /// Text is parsed; empty if it is absent or no number.
    [[nodiscard]] std::vector<double> numbers(std::string_view name) const;
    [[nodiscard]] std::optional<double> number(std::string_view name) const;
};

struct Dimension {
    std::string name;
    std::size_t length = 0;
    bool unlimited = false;
    int id = 0; ///< Unique within its source.
};

/// Bytes that are not zeroed first, and are kept when the size shrinks.
class Buffer {
  public:
    void resize(std::size_t bytes);
    [[nodiscard]] std::size_t size() const { return size_; }
    [[nodiscard]] std::size_t capacity() const { return capacity_; }
    template <class T = std::byte> [[nodiscard]] T* data() const { return static_cast<T*>(bytes_.get()); }

  private:
    struct Free {
        void operator()(void* bytes) const;
    };
    std::unique_ptr<void, Free> bytes_;
    std::size_t size_ = 0;
    std::size_t capacity_ = 0;
};

/// Stored values in the machine's byte order.
struct Slab {
    Shape shape; ///< Of the bytes; a chunk at the edge may reach beyond the variable.
    Buffer bytes;
};

/// How a variable's values are fetched. Any thread may read.
class Storage {
  public:
    Storage() = default;
    Storage(const Storage&) = delete;
    Storage& operator=(const Storage&) = delete;
    virtual ~Storage() = default;

    /// Reads a box. If there are chunks, it is one of them, clipped to the variable.
    void read(const Shape& start, const Shape& count, Slab& slab);
    /// Saves the next `read` of this chunk from inflating it again.
    void keep(const Shape& start, Slab slab);

    Shape chunk; ///< Empty if any box can be read as cheaply as another.
    bool compressed = false;

  private:
    virtual void fetch(const Shape& start, const Shape& count, Slab& slab) = 0;

    std::mutex mutex_;
    std::map<Shape, Slab> kept_;
};

class Source;

struct Variable {
    const Source* source = nullptr;
    std::string name;
    std::string group; ///< "a/b/", or empty in the root.
    std::vector<Dimension> dimensions;
    Type type = Type::other;
    Attributes attributes;
    int group_id = 0;
    int id = 0;
    bool lazy = false; ///< Reading it is dear, so it is not sampled just to check its units.
    mutable std::shared_ptr<Storage> opened;

    [[nodiscard]] std::string path() const { return group + name; }
    /// "file.nc: variable 't'", for messages.
    [[nodiscard]] std::string label() const;
    [[nodiscard]] Shape shape() const;
    [[nodiscard]] bool is_coordinate() const { return dimensions.size() == 1 && dimensions[0].name == name; }
    /// Opens it on first use, which one thread must make alone. Throws if the variable is past a limit.
    [[nodiscard]] Storage& storage() const;
};

class Source {
  public:
    Source() = default;
    Source(const Source&) = delete;
    Source& operator=(const Source&) = delete;
    virtual ~Source() = default;

    /// The variable that `reference` names, as seen from `group`: there, in its ancestors, then anywhere.
    [[nodiscard]] const Variable* find(std::string_view reference, std::string_view group = {}) const;
    [[nodiscard]] const Variable* coordinate_of(const Dimension& dimension) const;
    [[nodiscard]] virtual std::unique_ptr<Storage> open(const Variable& variable) const = 0;

    std::string name;
    Attributes attributes;
    std::vector<Variable> variables;
};

using Sources = std::vector<const Source*>;

/// The variables named in an attribute such as `coordinates` or `formula_terms`; absent ones are left out.
std::vector<const Variable*> referred_to(const Variable& variable, std::string_view attribute);

/// "a: hyam b: hybm" as {a: hyam, b: hybm}.
std::map<std::string, std::string> parse_terms(std::string_view text);

std::string lowercase(std::string_view text);
bool contains_any(std::string_view text, std::initializer_list<std::string_view> pieces);
bool is_any(std::string_view text, std::initializer_list<std::string_view> choices);

} // namespace frostgrid::io
