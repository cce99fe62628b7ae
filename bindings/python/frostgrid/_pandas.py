"""Series and DataFrames are paired by their labels, as in NumPy's own functions, and give their own kind."""

import functools
import sys
from collections.abc import Sequence
from typing import Any

import numpy as np

from . import _core
from ._inputs import is_pandas
from ._messages import warn


def _common(first: Any, other: Any) -> Any:
    if first.equals(other):
        return first
    if not (first.is_unique and other.is_unique):
        raise _core.UsageError("the inputs' indexes differ and repeat labels; align them, or pass their `.values`")
    if len(first) == len(other) and first.isin(other).all():
        return first
    warn(["the inputs' indexes have different labels, and the result is missing at those that an input lacks"])
    return first.union(other)


def _numbers(table: Any) -> Any:
    """Nullable types mark what is missing in their own way."""
    values = table.to_numpy()
    types = np.atleast_1d(table.dtypes) if table.ndim > 1 else [table.dtype]
    nullable = values.dtype == object and all(dtype.kind in "fiu" for dtype in types)
    return table.to_numpy(np.float64, na_value=np.nan) if nullable else values


def aligned(arrays: Sequence[Any]) -> tuple[list[Any], list[Any]]:
    """The bare arrays, and the labels along their axes. A Series beside a DataFrame lies along its columns."""
    tables = [array for array in arrays if is_pandas(array)]
    axes = [
        functools.reduce(_common, [table.axes[axis] for table in tables if table.ndim >= -axis])
        for axis in range(-max(table.ndim for table in tables), 0)
    ]

    def on_axes(table: Any) -> Any:
        for axis, labels in enumerate(axes[-table.ndim :]):
            table = table if table.axes[axis].equals(labels) else table.reindex(labels, axis=axis)
        return _numbers(table)

    return [on_axes(array) if is_pandas(array) else array for array in arrays], axes


def labelled(values: Any, axes: Sequence[Any], name: str, attributes: dict[str, Any]) -> Any:
    """Where another input has more cells than the labels, the values stay a bare array."""
    if np.shape(values) != tuple(map(len, axes)):
        return values
    pandas = sys.modules["pandas"]
    table = pandas.Series(values, *axes, name=name) if len(axes) == 1 else pandas.DataFrame(values, *axes)
    table.attrs = {key: value for key, value in attributes.items() if isinstance(value, str)}
    return table
