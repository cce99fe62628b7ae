// The output of an aggregate: its variables in the words of CF, and their values from the tiles' files.
#pragma once

#include "host/aggregate/schedule.hpp"
#include "io/write/output_file.hpp"

namespace frostgrid::aggregation {

/// One for each of `columns_of`.
std::vector<io::OutputVariable> describe_columns(const Design& design, const Layout& layout, const Job& first,
                                                 const Counts& counts);

/// The name of the mean surface pressure; empty if there is none.
std::string surface_name(const Layout& layout, const io::Selection& selection);

/// Of the output's variable with this shape. It does not depend on the tiles.
io::Shape chunk_for(const io::Shape& shape);

/// `poll` is called often, and may throw.
void write_columns(io::OutputFile& file, const std::vector<Column>& columns, const Layout& layout,
                   const Partition& partition, const std::vector<std::filesystem::path>& values, int threads,
                   const std::function<void()>& poll);

} // namespace frostgrid::aggregation
