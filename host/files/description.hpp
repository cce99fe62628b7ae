// A job in words, and as the attributes of its outputs.
#pragma once

#include "host/files/job.hpp"
#include "io/write/output_file.hpp"

namespace frostgrid {

/// One line each for the fields, the pressure and the formulations.
std::vector<std::string> describe_choices(const Job& job);

/// The name, the range and the source; a working range is marked as one.
std::string describe_formulation(const FormulationInfo& info);

// The attributes that hold numbers of cells, once those are known.
inline constexpr const char* out_of_range_attribute = "cells_out_of_range";
inline constexpr const char* capped_attribute = "humidity_scaling_capped";

/// The request as far as one of its outputs rests on it.
Request request_behind(const Request& request, Output output);

io::OutputVariable describe_output(const Request& request, const io::Origin& origin, Output output,
                                   Precision precision);

/// Adds the global attributes that say what made an output.
io::Attributes with_provenance(io::Attributes globals, const std::string& command);

} // namespace frostgrid
