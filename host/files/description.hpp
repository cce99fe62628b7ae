// A job in words, and as the attributes of its outputs.
#pragma once

#include "host/files/job.hpp"
#include "io/write/output_file.hpp"

namespace frostgrid {

/// One line each for the fields, the pressure and the formulations.
std::vector<std::string> describe_choices(const Job& job);

/// "none", or the corrections in force.
std::string describe_corrections(const Request& request);

/// The name, the range and the source; a working range is marked as one.
std::string describe_formulation(const FormulationInfo& info);

/// The attribute that holds the number of cells out of range, once it is known.
inline constexpr const char* out_of_range_attribute = "cells_out_of_range";

io::OutputVariable describe_output(const Request& request, Output output, Precision precision);

} // namespace frostgrid
