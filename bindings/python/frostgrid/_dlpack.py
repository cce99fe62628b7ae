"""Arrays on a GPU, through DLPack."""

import numbers
import sys
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from . import _core
from ._request import cells_per_latitude, cells_per_level

_CUDA, _CUDA_MANAGED = 2, 13
_LEGACY_DEFAULT_STREAM = 1  # DLPack forbids 0.


def is_on_gpu(array: Any) -> bool:
    return hasattr(array, "__dlpack_device__") and array.__dlpack_device__()[0] in (_CUDA, _CUDA_MANAGED)


def _library_of(array: Any) -> Any:
    return sys.modules[type(array).__module__.partition(".")[0]]


def _current_stream(array: Any) -> int:
    """The stream on which the array's library will read the results."""
    library = _library_of(array)
    if library.__name__ == "cupy":
        with array.device:
            return int(library.cuda.get_current_stream().ptr)
    if library.__name__ == "torch":
        return int(library.cuda.current_stream(array.device).cuda_stream)
    return 0


def _empty_like(array: Any) -> Any:
    if not hasattr(_library_of(array), "empty_like"):
        raise _core.UsageError(f"frostgrid cannot make a {type(array).__name__} for the result; pass `out`")
    return _library_of(array).empty_like(array)


def evaluate(
    plan: _core.Plan, names: Sequence[str], inputs: Sequence[Any], out: Mapping[str, Any], stream: int | None
) -> dict[str, Any]:
    """Enqueues the work and returns. The arrays must be contiguous, and only pressure and latitude may be broadcast."""
    t, humidity, p, latitude = inputs
    constant = float(p) if isinstance(p, numbers.Real) else None
    p = None if constant is not None else p
    arrays = [array for array in (t, humidity, p, *out.values()) if array is not None]
    if not all(map(is_on_gpu, arrays if latitude is None else [*arrays, latitude])):
        raise _core.UsageError("if one array is on a GPU, all must be; only pressure and latitude may be plain numbers")
    shape = tuple(arrays[0].shape)
    per_level = None if p is None else cells_per_level(tuple(p.shape), shape)
    if np.broadcast_shapes(*(tuple(a.shape) for a in arrays)) != shape or any(
        tuple(a.shape) != shape for a in arrays if a is not p or not per_level
    ):
        raise _core.UsageError("arrays on a GPU must have one shape, but for a pressure that varies by level alone")
    per_latitude = 1 if latitude is None else cells_per_latitude(tuple(latitude.shape), shape)
    if not per_latitude or (latitude is not None and np.broadcast_shapes(tuple(latitude.shape), shape) != shape):
        raise _core.UsageError("a latitude on a GPU must vary along neighboring axes of the other arrays")

    results = {name: out[name] if name in out else _empty_like(arrays[0]) for name in names}
    handle = (_current_stream(arrays[0]) if stream is None else stream) or _LEGACY_DEFAULT_STREAM

    def exported(array: Any) -> Any:
        # The owner makes `handle` wait for whatever is still being written to the array.
        return None if array is None else array.__dlpack__(stream=handle)

    capsules = [exported(array) for array in (t, humidity, p, latitude, *results.values())]
    try:
        t, humidity, p, latitude, *targets = capsules
        plan.evaluate(t, humidity, p, constant, per_level or 0, latitude, per_latitude, targets, handle)
    except TypeError as error:
        raise _core.UsageError("arrays on a GPU must be contiguous, in C order") from error
    return results
