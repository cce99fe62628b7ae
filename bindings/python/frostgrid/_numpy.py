"""NumPy arrays: broadcasting, any order in memory, masks and `out`."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from . import _core
from ._request import cells_per_latitude, cells_per_level

Array = np.ndarray[Any, Any]


def result_type(name: str, dtype: Any) -> Any:
    return np.dtype(np.int8 if name == "status" else dtype)


def _unmasked(array: Any, dtype: Any) -> Array:
    if np.asarray(array).dtype.kind not in "fiu":
        raise _core.UsageError(f"an input of type {np.asarray(array).dtype} does not hold real numbers")
    if np.ma.is_masked(array):
        return np.ma.filled(array.astype(dtype), np.nan)
    return np.asarray(array)


def _packed(array: Array, dtype: Any) -> Array:
    """The array itself, unless it has gaps or another type."""
    return np.require(array, dtype, ["C_CONTIGUOUS", "ALIGNED"])


def _can_write_to(target: Array, dtype: Any, inputs: Sequence[Array | None]) -> bool:
    def overlaps(other: Array) -> bool:
        same = other.ctypes.data == target.ctypes.data and other.size == target.size
        return not same and bool(np.may_share_memory(other, target))

    usable = target.dtype == dtype and target.flags.c_contiguous and target.flags.aligned and target.flags.writeable
    return usable and not any(other is not None and overlaps(other) for other in inputs)


def evaluate(
    plan: _core.Plan, names: Sequence[str], inputs: Sequence[Any], dtype: Any, out: Mapping[str, Any]
) -> dict[str, Any]:
    """`inputs` are the temperature, the humidity, the pressure and the latitude; None where one is not needed."""
    arrays = [None if given is None else _unmasked(given, dtype) for given in inputs]
    known = [array for array in arrays if array is not None]
    shape = np.broadcast_shapes(*(array.shape for array in [*known, *out.values()]))
    for name, given in out.items():
        if given.shape != shape or not np.can_cast(result_type(name, dtype), given.dtype, "same_kind"):
            raise _core.UsageError(f"`out` for {name} must have the shape {shape}, and a type that holds it")

    # Work in the order in which the first whole input lies in memory, so that a transposed array needs no copy.
    strides = next((array.strides for array in known if array.shape == shape), (0,) * len(shape))
    order = sorted(range(len(shape)), key=lambda axis: -abs(strides[axis]))
    ordered_shape = tuple(shape[axis] for axis in order)
    t, humidity, p, latitude = (
        None if a is None else a.reshape((1,) * (len(shape) - a.ndim) + a.shape).transpose(order) for a in arrays
    )
    per_level = None if p is None else cells_per_level(p.shape, ordered_shape)
    spread = (t, humidity) if per_level else (t, humidity, p)
    packed = [None if a is None else _packed(np.broadcast_to(a, ordered_shape), dtype) for a in spread]
    packed += [_packed(p, dtype)] if p is not None and per_level else []
    per_latitude = None if latitude is None else cells_per_latitude(latitude.shape, ordered_shape)
    if latitude is not None:
        latitude = _packed(latitude if per_latitude else np.broadcast_to(latitude, ordered_shape), dtype)
        if any(np.may_share_memory(latitude, given) for given in out.values()):
            latitude = latitude.copy()

    targets = []
    for name in names:
        target = np.asarray(out[name]).transpose(order) if name in out else None
        targets.append(
            target if target is not None and _can_write_to(target, dtype, packed) else np.empty(ordered_shape, dtype)
        )
    plan.evaluate(packed[0], packed[1], packed[2], None, per_level or 0, latitude, per_latitude or 1, targets, 0)

    results = {}
    masked = any(np.ma.isMaskedArray(given) for given in inputs)
    for name, target in zip(names, targets, strict=True):
        values = target.transpose(np.argsort(order).tolist()).astype(result_type(name, dtype), copy=False)
        if name in out:
            if not np.may_share_memory(values, out[name]):
                np.asarray(out[name])[...] = values
            if np.ma.isMaskedArray(out[name]):
                out[name].mask = np.isnan(values)
            results[name] = out[name]
        else:
            results[name] = (np.ma.masked_array(values, np.isnan(values)) if masked else values)[()]
    return results
