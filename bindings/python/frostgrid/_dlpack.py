"""Arrays on a GPU, through DLPack."""

import numbers
import sys
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from . import _core
from ._request import cells_per_level, cells_per_value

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
    plan: _core.Plan, names: Sequence[str], inputs: Mapping[str, Any], out: Mapping[str, Any], stream: int | None
) -> dict[str, Any]:
    """Enqueues the work and returns. The arrays must be contiguous, and temperature and humidity are not broadcast."""
    arrays = dict(inputs)
    constant = float(arrays.pop("pressure")) if isinstance(arrays.get("pressure"), numbers.Real) else None
    if not all(map(is_on_gpu, [*arrays.values(), *out.values()])):
        raise _core.UsageError(
            "if one array is on a GPU, all must be; only pressure, latitude and engine_efficiency may be plain numbers"
        )
    first = [*arrays.values(), *out.values()][0]
    shape = tuple(first.shape)

    def shared_by(name: str, array: Any) -> int:
        """The cells that share each of its values."""
        own = tuple(array.shape)
        if own == shape:
            return 0 if name == "pressure" else 1
        spread = {"pressure": cells_per_level, "latitude": cells_per_value, "engine_efficiency": cells_per_value}
        cells = spread[name](own, shape) if name in spread and np.broadcast_shapes(own, shape) == shape else None
        if not cells:
            raise _core.UsageError(
                "arrays on a GPU must have one shape; only pressure, latitude and engine_efficiency may vary along "
                "just some neighboring axes"
            )
        return cells

    shared = {name: shared_by(name, array) for name, array in arrays.items()}
    for array in out.values():
        shared_by("out", array)
    results = {name: out[name] if name in out else _empty_like(first) for name in names}
    handle = (_current_stream(first) if stream is None else stream) or _LEGACY_DEFAULT_STREAM
    # The owner makes `handle` wait for whatever is still being written to the array.
    exported = {name: (array.__dlpack__(stream=handle), shared[name]) for name, array in arrays.items()}
    targets = [array.__dlpack__(stream=handle) for array in results.values()]
    try:
        plan.evaluate(exported, constant, targets, handle)
    except TypeError as error:
        raise _core.UsageError("arrays on a GPU must be contiguous, in C order") from error
    return results
