"""Inputs that the outputs do not need still help to judge the others: a pressure tells where the air is, for one."""

import contextlib
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from . import _core
from ._inputs import Input, is_instance, is_pandas, is_xarray, unwrapped
from ._lazy import is_lazy
from ._numpy import readable
from ._request import HUMIDITIES


def _pressure_coordinate(array: Any) -> Any:
    coordinates = array.coords.variables.values() if is_instance(array, "xarray", "DataArray") else ()
    levels = (c for c in coordinates if c.ndim <= 1 and isinstance(c.attrs.get("units"), str))
    return next((c for c in levels if _core.is_pressure(c.attrs["units"])), None)


def _laid_beside(values: Any, arrays: Sequence[Any], keyword: str) -> Any:
    """As an array that changes neither the shape nor the kind of the result; None if it cannot be one."""
    first = max(arrays, key=np.ndim)
    if is_xarray(values):
        fits = is_xarray(first) and values.sizes.items() <= first.sizes.items() and values.dtype.kind in "fiu"
        return getattr(values, "variable", values).to_base_variable() if fits else None
    values, tables = (values if is_lazy(values) else readable(values, keyword)), [values, *arrays]
    indexes = [table.index for table in tables if is_pandas(table)]
    is_by_position = all(map(indexes[0].equals, indexes)) if indexes else True
    is_by_position &= all(array.dims == first.dims for array in arrays if is_xarray(array) and is_xarray(first))
    is_by_position &= is_xarray(first) or not any(map(is_xarray, arrays))
    fits = values.ndim == 0 or (
        is_by_position and np.broadcast_shapes(values.shape, np.shape(first)) == np.shape(first)
    )
    return values if fits else None


def inputs_for_check(given: Mapping[str, Any], needed: Mapping[str, Input]) -> dict[str, Input]:
    arrays = [input.values for input in needed.values()]
    offered = {"pressure": _pressure_coordinate(arrays[0]), **given}
    # Reading a lazy one is worth it only where a fraction could not be told from the stratosphere without it.
    may_be_lazy = {"pressure"} if "relative_humidity" in needed and any(map(is_lazy, arrays)) else set()
    found = {}
    for keyword in ("temperature", *HUMIDITIES, "pressure"):
        value = None if keyword in needed else offered.get(keyword)
        if value is not None and (keyword in may_be_lazy or not is_lazy(value)):
            with contextlib.suppress(ValueError, TypeError):  # What is not needed is no reason to fail.
                input = unwrapped(value, keyword)
                input.field(keyword)
                if (values := _laid_beside(input.values, arrays, keyword)) is not None:
                    found[keyword] = input._replace(values=values)
    return found
