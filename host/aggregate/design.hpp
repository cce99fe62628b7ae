// What an aggregate asks for, checked before any file is read.
#pragma once

#include "host/aggregate/periods.hpp"
#include "host/sums/totals.hpp"

#include <frostgrid/aggregate.hpp>

namespace frostgrid::aggregation {

using sums::Statistic;

/// As the options and the variables' names have it.
std::string_view statistic_name(Statistic statistic);
std::string_view by_name(By by);

struct Product {
    std::size_t output; ///< Its position in the request.
    Statistic statistic;
};

struct Design {
    /// Throws `UsageError`.
    explicit Design(const AggregateRequest& wanted);

    [[nodiscard]] std::vector<sums::Recipe> recipes(Precision precision, bool weighted) const;

    AggregateRequest request; ///< Its outputs include those that have only a histogram.
    By by;
    std::vector<Product> products;
    std::vector<sums::Bins> bins; ///< For each output.
};

} // namespace frostgrid::aggregation
