// A source that is no file, and short ways to fill it and to choose from it.
#pragma once

#include "io/find/selection.hpp"

#include <gmock/gmock.h>

#include <variant>

namespace frostgrid::io {

using ::testing::AllOf;
using ::testing::Contains;
using ::testing::HasSubstr;
using ::testing::IsEmpty;

using Given = std::map<std::string, std::variant<const char*, double, std::vector<double>>>;

/// `signature` is like "group/name(time=2,lev=3)". Values that are too few are repeated.
struct Made {
    std::string signature;
    std::vector<double> values;
    Given attributes{};
    bool coded = false;
};

class MemorySource final : public Source {
  public:
    explicit MemorySource(const std::vector<Made>& made, const Given& globals = {}, std::string file = "memory");

    [[nodiscard]] std::unique_ptr<Storage> open(const Variable& variable) const override;

    mutable std::size_t reads = 0;
    Shape chunk; ///< Of the variables of that rank.

  private:
    std::vector<std::vector<double>> values_;
};

/// The source must outlive the result.
Selection choose(const Source& source, const Choices& choices = {}, std::vector<Output> outputs = {Output::rh_ice});
/// The message with which it stops; empty if it does not.
std::string refusal(const Source& source, const Choices& choices = {});
/// The names of the fields that are read, with blanks between them.
std::string names_in(const Selection& selection);
/// The rule that set the variable aside.
std::string_view rule_against(const Selection& selection, std::string_view path);

} // namespace frostgrid::io
