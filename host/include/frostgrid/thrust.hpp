// Lets `Plan::evaluate_on_device` take Thrust's device vectors.
#pragma once

#include <frostgrid/plan.hpp>

#include <thrust/device_vector.h>

namespace frostgrid {

/// A view of device memory; it may be passed on, but not read on the host.
template <class T, class Allocator> std::span<T> device_span(thrust::device_vector<T, Allocator>& vector) {
    return {thrust::raw_pointer_cast(vector.data()), vector.size()};
}

template <class T, class Allocator> std::span<const T> device_span(const thrust::device_vector<T, Allocator>& vector) {
    return {thrust::raw_pointer_cast(vector.data()), vector.size()};
}

} // namespace frostgrid
