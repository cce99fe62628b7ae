#pragma once

#include "kernels/cuda/gpu.hpp"
#include "kernels/reference/model.hpp"

#include <tuple>

namespace frostgrid {

/// A request in the form that each backend runs, for one precision.
template <class Real> struct Prepared {
    explicit Prepared(const Request& request);

    reference::Model model;
    physics::CellPlan<Real> cells;
};
using BothPrecisions = std::tuple<Prepared<float>, Prepared<double>>;

struct DeviceChoice {
    std::string device;
    std::string description;
    std::unique_ptr<cuda::Gpu> gpu; ///< Null on the CPU.
};

/// Follows the request's `device`. A GPU is first checked against the reference on a few thousand cells.
DeviceChoice choose_device(const Request& request, const BothPrecisions& prepared);

} // namespace frostgrid
