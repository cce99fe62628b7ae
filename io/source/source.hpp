// What every format has: variables with dimensions and attributes, and a way to read a box of each.
#pragma once

#include "io/source/attributes.hpp"
#include "io/source/storage.hpp"
#include "io/text.hpp"

#include <frostgrid/error.hpp>

#include <functional>
#include <unordered_map>

namespace frostgrid::io {

struct Dimension {
    std::string name;
    std::size_t length = 0;
    bool unlimited = false;
    int id = 0; ///< Unique within its source.
};

Shape shape_of(const std::vector<Dimension>& dimensions);
/// The stride of an array with the dimensions `own` along each of `all`, and 0 along those that it lacks. Null if it
/// has another.
std::optional<Shape> strides_along(const std::vector<Dimension>& own, const std::vector<Dimension>& all);

class Source;
struct Derivation;

struct Variable {
    std::string name;
    std::string group; ///< "a/b/", or empty in the root.
    std::vector<Dimension> dimensions;
    Type type = Type::other;
    Attributes attributes;
    bool strings = false; ///< Each cell of text is a string, not a character.
    bool lazy = false;    ///< It is read later, in chunks: it may have any size, and is not sampled to check its units.
    const Source* source = nullptr;
    std::size_t index = 0;                        ///< In its source.
    std::shared_ptr<const Derivation> derivation; ///< Where it is worked out from another, and `opened` does that.
    mutable std::shared_ptr<Storage> opened;
    std::optional<double> prefill; ///< What its cells held before they were written, if that is no default.
    /// Another program has unpacked it from this type, and removed the values that `_FillValue` and `missing_value`
    /// name. Its attributes are still those of the stored values.
    std::optional<Type> unpacked_from;
    bool coded = false;  ///< Its format says by numbers what it is. Its name and description are then no evidence.
    std::string alias{}; ///< Of a coded field: its name without what tells it from others of that name.
    std::string file{};  ///< Where its source has several.
    const Variable* stands_for = nullptr; ///< It is that one in the form that outputs need, and no field of its own.

    [[nodiscard]] std::string path() const { return group + name; }
    [[nodiscard]] const std::string& file_name() const;
    /// "file.nc: variable 't'", for messages.
    [[nodiscard]] std::string label() const;
    [[nodiscard]] Shape shape() const { return shape_of(dimensions); }
    [[nodiscard]] bool is_coordinate() const { return dimensions.size() == 1 && dimensions[0].name == name; }
    /// Opens it on first use, which one thread must make alone. Throws if the variable is past a limit.
    [[nodiscard]] Storage& storage() const;
    /// In lower case, and without the suffix that its `basename` attribute leaves out.
    [[nodiscard]] std::string plain_name() const;
};

/// A format implements `open`, and lists its variables. No look-up takes longer for there being many.
class Source {
  public:
    Source() = default;
    Source(const Source&) = delete;
    Source& operator=(const Source&) = delete;
    virtual ~Source() = default;

    [[nodiscard]] const std::vector<Variable>& variables() const { return variables_; }
    /// The variable that `reference` names, as seen from `group`: there, in its ancestors, then anywhere.
    [[nodiscard]] const Variable* find(std::string_view reference, std::string_view group = {}) const;
    /// The variable with this plain name in the group of `near` or an ancestor; one with the same suffix first.
    [[nodiscard]] const Variable* beside(const Variable& near, std::string_view plain_name) const;
    /// The first with this plain name, in any group.
    [[nodiscard]] const Variable* anywhere(std::string_view plain_name) const;
    /// As seen from `group`: there and in its ancestors first (CF 2.7.1).
    [[nodiscard]] const Variable* coordinate_of(const Dimension& dimension, std::string_view group) const;

    /// As seen from `group`, also one that no variable has. Only a source that outputs are written from needs it.
    [[nodiscard]] virtual std::optional<Dimension> dimension_named(std::string_view /*reference*/,
                                                                   std::string_view /*group*/) const {
        return std::nullopt;
    }

    /// For numbers.
    [[nodiscard]] virtual std::unique_ptr<Storage> open(const Variable& variable) const = 0;
    /// A source with characters must override it.
    virtual void read_characters(const Variable& variable, const Shape& start, const Shape& count, char* to) const;
    /// A source with strings must override it.
    [[nodiscard]] virtual std::vector<std::string> read_strings(const Variable& variable, const Shape& start,
                                                                const Shape& count) const;

    std::string name;
    std::vector<std::string> files; ///< As they were given.
    bool joins_files = false;       ///< Opened with more files of its format, a field gains their levels and members.
    Attributes attributes;
    std::map<std::string, Attributes> group_attributes; ///< By "a/b/".

  protected:
    /// Replaces the variables, and sets their `source` and `index`.
    void list(std::vector<Variable> variables);

  private:
    using Index = std::unordered_map<std::string, const Variable*>;
    std::vector<Variable> variables_;
    Index by_path_, by_name_, by_plain_path_, by_plain_name_;
    std::unordered_map<int, const Variable*> coordinates_; ///< The first of each dimension.
};

/// Moves `group` as the "/", "./" and "../" at the start of a reference say, and drops them from that.
void resolve_dots(std::string_view& reference, std::string_view& group);

using Sources = std::vector<const Source*>;

/// The variables named in an attribute such as `coordinates` or `formula_terms`; absent ones are left out.
std::vector<const Variable*> referred_to(const Variable& variable, std::string_view attribute);

/// Of text: all but the one along which its characters run.
std::vector<Dimension> labelled_dimensions(const Variable& text);
/// Its strings, whichever way they are stored, without padding.
std::vector<std::string> read_labels(const Variable& text);

/// Some cells of a box that follow each other: the first's position in the box, their number, and their values as
/// stored, or null if they were never written.
using RowVisitor = std::function<void(std::size_t first, std::size_t cells, const std::byte* stored)>;

/// Visits every cell of any box of a numeric variable once, whatever its chunks.
void read_rows(const Variable& variable, const Shape& start, const Shape& count, const RowVisitor& visit);

} // namespace frostgrid::io
