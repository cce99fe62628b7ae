"""Series and DataFrames are paired by their labels, as in NumPy's own functions. Series give a Series."""

import functools
import sys
from collections.abc import Sequence
from typing import Any

import numpy as np

from ._inputs import is_instance, is_pandas
from ._messages import warn


def _are_the_same_labels(first: Any, other: Any) -> bool:
    """In any order."""
    are_unique = len(first) == len(other) and first.is_unique and other.is_unique
    return bool(are_unique and first.isin(other).all())


def _shared_labels(indexes: Sequence[Any], may_join: bool) -> Any:
    """None if they cannot be paired by label."""
    first = indexes[0]
    others = [index for index in indexes if not first.equals(index)]
    if all(_are_the_same_labels(first, index) for index in others):
        return first
    if may_join and first.is_unique and all(index.is_unique and first.isin(index).any() for index in others):
        warn(["the inputs' indexes have different labels, and the result is missing at those that an input lacks"])
        return functools.reduce(lambda labels, index: labels.union(index), others, first)
    warn(["the inputs' labels do not match, so their cells are paired by position; pass `.values` if that is meant"])
    return None


def _numbers(table: Any) -> Any:
    """Nullable types mark what is missing in their own way."""
    values = table.to_numpy()
    types = np.atleast_1d(table.dtypes) if table.ndim > 1 else [table.dtype]
    nullable = values.dtype == object and all(dtype.kind in "fiu" for dtype in types)
    return table.to_numpy(np.float64, na_value=np.nan) if nullable else values


def aligned(arrays: Sequence[Any]) -> tuple[list[Any], Any]:
    """The bare arrays, and the result's index if it has one. A Series beside a DataFrame lies along its columns."""
    tables = [array for array in arrays if is_pandas(array)]
    rank = max(table.ndim for table in tables)
    axes = [
        _shared_labels([table.axes[axis] for table in tables if table.ndim >= -axis], may_join=rank == 1)
        for axis in range(-rank, 0)
    ]

    # Beside a DataArray, the cells lie along its last axis.
    labelled = next((array for array in arrays if is_instance(array, "xarray", "DataArray") and array.dims), None)
    own = None if labelled is None else labelled.indexes.get(labelled.dims[-1])
    if own is not None and axes[-1] is not None and _are_the_same_labels(own, axes[-1]):
        axes[-1] = own

    def on_axes(table: Any) -> Any:
        for axis, labels in enumerate(axes[-table.ndim :]):
            table = table if labels is None or table.axes[axis].equals(labels) else table.reindex(labels, axis=axis)
        return _numbers(table)

    index = None if rank > 1 else tables[0].index if axes[0] is None else axes[0]
    return [on_axes(array) if is_pandas(array) else array for array in arrays], index


def as_series(index: Any, values: Any, name: str, attributes: dict[str, Any]) -> Any:
    """Where another input has more cells than the index, the values stay a bare array."""
    if not isinstance(values, np.ndarray) or values.shape != index.shape:
        return values
    series = sys.modules["pandas"].Series(values, index, name=name)
    series.attrs = {key: value for key, value in attributes.items() if isinstance(value, str)}
    return series
