// The product's reductions, on Thrust's CPP system.
#define THRUST_DEVICE_SYSTEM THRUST_DEVICE_SYSTEM_CPP
#include "kernels/cuda/reductions.cu" // NOLINT(bugprone-suspicious-include)
