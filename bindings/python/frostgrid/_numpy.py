"""NumPy arrays: broadcasting, any order in memory, masks and `out`."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from . import _core
from ._messages import warn, without_figures
from ._recipe import Field, Recipe
from ._request import cells_per_level, cells_per_value, plan_for

Array = np.ndarray[Any, Any]


def readable_type(dtype: Any) -> Any:
    """The nearest type that the library reads; None for what is no real number."""
    if dtype.kind == "f":
        return np.dtype(np.float32 if dtype.itemsize <= 4 else np.float64)
    return dtype.newbyteorder("=") if dtype.kind in "iu" else None


def readable(values: Any, name: str) -> Array:
    """The array itself, unless it has masked cells or a type that the library does not read."""
    array = np.asarray(values)
    dtype = readable_type(array.dtype)
    if dtype is None:
        raise _core.UsageError(f"`{name}` has the type {array.dtype}, which does not hold real numbers")
    if np.ma.is_masked(values):
        array = array.astype(np.promote_types(dtype, np.float32))
        np.copyto(array, np.nan, where=values.mask)
        return array
    return array if array.dtype == dtype and array.flags.aligned else array.astype(dtype)


def _packed(field: Field, array: Array, shape: tuple[int, ...], dtype: str) -> tuple[Array, int]:
    """Contiguous, and not spread out if it need not be; and the cells that share each value."""
    shared = None
    if field.input == "pressure":
        shared = cells_per_level(array.shape, shape)
    elif field.input in ("latitude", "engine_efficiency"):
        shared = cells_per_value(array.shape, shape)
    whole = array if shared or array.shape == shape else np.broadcast_to(array, shape)
    return np.ascontiguousarray(whole, dtype), shared or (0 if field.input == "pressure" else 1)


def _can_write_to(target: Array, dtype: str, fields: Sequence[Field], arrays: Sequence[Array]) -> bool:
    def overlaps(field: Field, other: Array) -> bool:
        replaced = other.__array_interface__ == target.__array_interface__
        replaced = replaced and field.input in ("temperature", "humidity", "pressure") and other.size > 1
        return not replaced and bool(np.may_share_memory(other, target))

    usable = target.dtype == dtype and target.flags.c_contiguous and target.flags.aligned and target.flags.writeable
    return usable and not any(map(overlaps, fields, arrays))


def _run(recipe: Recipe, fields: Sequence[Field], arrays: Sequence[Array], targets: list[Array]) -> list[str]:
    plan = plan_for(recipe.options)
    # A fill value must be found before it is rounded to another type.
    may_be_rounded = "fill_value" not in dict(recipe.options) or all(array.dtype == recipe.dtype for array in arrays)
    if may_be_rounded and all(map(Field.is_plain, fields)):
        inputs = {f.input: _packed(f, a, targets[0].shape, recipe.dtype) for f, a in zip(fields, arrays, strict=True)}
        return plan.evaluate(inputs, None, targets, 0)
    return _core.evaluate_blocks(plan, recipe.air_source, fields, arrays, targets) if targets[0].size else []


def _is_missing(recipe: Recipe, values: Array) -> Array:
    fill_value = float(dict(recipe.options).get("fill_value", "nan"))
    return np.isnan(values) if np.isnan(fill_value) else values == np.dtype(recipe.dtype).type(fill_value)


def evaluate(recipe: Recipe, *given: Any, out: Mapping[str, Any] | None = None) -> tuple[Any, ...]:
    """Takes an array for each of the recipe's fields, and gives one for each of its outputs."""
    out = out or {}
    arrays = [readable(values, field.name) for field, values in zip(recipe.fields, given, strict=True)]
    shapes = [field.shape_on_grid(array.shape) for field, array in zip(recipe.fields, arrays, strict=True)]
    shape = np.broadcast_shapes(*shapes, *(array.shape for array in out.values()))
    for name, array in out.items():
        if array.shape != shape or not np.can_cast(recipe.result_type(name), array.dtype, "same_kind"):
            raise _core.UsageError(f"`out` for {name} must have the shape {shape}, and a type that holds it")

    # Work in the order in which the first whole input lies in memory, so that a transposed array needs no copy.
    grid = shape or (1,)
    strides = next((array.strides for array in arrays if array.shape == grid), (0,) * len(grid))
    order = sorted(range(len(grid)), key=lambda axis: -abs(strides[axis]))

    def ordered(array: Array) -> Array:
        return array.reshape((1,) * (len(grid) - array.ndim) + array.shape).transpose(order)

    arrays = [ordered(array) for array in arrays]
    fields = [
        f._replace(derivation=f.derivation._replace(axis=order.index(f.derivation.axis))) if f.derivation else f
        for f in recipe.fields
    ]
    targets = []
    for name in recipe.names:
        target = ordered(np.asarray(out[name])) if name in out else None
        if target is None or not _can_write_to(target, recipe.dtype, fields, arrays):
            target = np.empty([grid[axis] for axis in order], recipe.dtype)
        targets.append(target)
    found = _run(recipe, fields, arrays, targets)
    warn(message + recipe.advice for message in (map(without_figures, found) if recipe.in_chunks else found))

    results = []
    masked = any(map(np.ma.isMaskedArray, given))
    back = [order.index(axis) for axis in range(len(order))]
    for name, target in zip(recipe.names, targets, strict=True):
        values = target.transpose(back).reshape(shape).astype(recipe.result_type(name), copy=False)
        if name in out:
            if not np.may_share_memory(values, out[name]):
                np.asarray(out[name])[...] = values
            if np.ma.isMaskedArray(out[name]):
                out[name].mask = _is_missing(recipe, values)
            results.append(out[name])
        else:
            results.append((np.ma.masked_array(values, _is_missing(recipe, values)) if masked else values)[()])
    return tuple(results)
