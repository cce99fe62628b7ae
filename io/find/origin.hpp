// How a humidity was written, and so how it is decoded.
#pragma once

#include "io/find/describe/candidate.hpp"

#include <frostgrid/request.hpp>

namespace frostgrid::io {

struct Origin {
    Stated<std::optional<RhConvention>> convention;
    /// By `Phase`: the formulations that a flag or the variable's own attributes name.
    std::array<Stated<std::string>, 2> curves;
    std::optional<Corrections> corrections;
    std::string scaling; ///< What it has been scaled by already.

    /// The request that decodes it.
    [[nodiscard]] Request applied_to(Request request) const;
};

/// Weighs the request's options against the humidity's `own` attributes and those of its `file`, and against its
/// `convention`, which is that of the request if it has one. `label` names it in messages. Throws `Error` if it would
/// be scaled twice.
Origin origin_of(const Request& request, const Stated<std::optional<RhConvention>>& convention, const Attributes& own,
                 const Attributes& file, const std::string& label, Remarks& remarks);

} // namespace frostgrid::io
