// What every format has: variables with dimensions and attributes, and a way to read a box of each.
#pragma once

#include "io/source/attributes.hpp"
#include "io/source/storage.hpp"
#include "io/text.hpp"

#include <frostgrid/error.hpp>

#include <unordered_map>

namespace frostgrid::io {

struct Dimension {
    std::string name;
    std::size_t length = 0;
    bool unlimited = false;
    int id = 0; ///< Unique within its source.
};

class Source;
struct Derivation;

struct Variable {
    std::string name;
    std::string group; ///< "a/b/", or empty in the root.
    std::vector<Dimension> dimensions;
    Type type = Type::other;
    Attributes attributes;
    bool strings = false; ///< Each cell of text is a string, not a character.
    bool lazy = false;    ///< Reading it is dear, so it is not sampled just to check its units.
    const Source* source = nullptr;
    std::size_t index = 0;                        ///< In its source.
    std::shared_ptr<const Derivation> derivation; ///< Where it is worked out from another, and `opened` does that.
    mutable std::shared_ptr<Storage> opened;

    [[nodiscard]] std::string path() const { return group + name; }
    /// "file.nc: variable 't'", for messages.
    [[nodiscard]] std::string label() const;
    [[nodiscard]] Shape shape() const;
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

    /// For numbers.
    [[nodiscard]] virtual std::unique_ptr<Storage> open(const Variable& variable) const = 0;
    /// A box as it is stored, for the output to carry. A source with characters must override it.
    virtual void copy_box(const Variable& variable, const Shape& start, const Shape& count, std::byte* to) const;
    /// A source with strings must override it.
    [[nodiscard]] virtual std::vector<std::string> read_strings(const Variable& variable, const Shape& start,
                                                                const Shape& count) const;

    std::string name;
    Attributes attributes;

  protected:
    /// Replaces the variables, and sets their `source` and `index`.
    void list(std::vector<Variable> variables);

  private:
    using Index = std::unordered_map<std::string, const Variable*>;
    std::vector<Variable> variables_;
    Index by_path_, by_name_, by_plain_path_, by_plain_name_;
    std::unordered_map<int, const Variable*> coordinates_; ///< The first of each dimension.
};

using Sources = std::vector<const Source*>;

/// The variables named in an attribute such as `coordinates` or `formula_terms`; absent ones are left out.
std::vector<const Variable*> referred_to(const Variable& variable, std::string_view attribute);

/// Any box of a numeric variable as it is stored, whatever its chunks.
void read_box(const Variable& variable, const Shape& start, const Shape& count, std::byte* to);

} // namespace frostgrid::io
