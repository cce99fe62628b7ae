// Applies the table of producers.
#pragma once

#include "io/find/describe/producers.hpp"

namespace frostgrid::io {

/// Tells whose a source's variables are. What the global attributes show is worked out once.
class SignReader {
  public:
    explicit SignReader(const Source& source);
    [[nodiscard]] std::vector<const Producer*> producers_of(const Variable& variable) const;

  private:
    std::vector<bool> shown_globally_;
};

struct Finding {
    const Producer* producer = nullptr;
    const Fact* fact = nullptr;
};

/// The first fact about anything but a convention that holds for the variable; null if there is none.
Finding find_fact(const Variable& variable, const std::vector<const Producer*>& producers);
/// The first that gives this relative humidity a convention.
Finding find_convention_fact(const Candidate& humidity);

} // namespace frostgrid::io
