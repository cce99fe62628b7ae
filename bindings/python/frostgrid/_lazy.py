"""Dask arrays: one task for each chunk, which computes all the outputs."""

import functools
import operator
import sys
from typing import Any

import numpy as np

from . import _numpy
from ._recipe import Recipe


def is_lazy(array: Any) -> bool:
    return getattr(array, "__dask_graph__", lambda: None)() is not None


def evaluate(recipe: Recipe, *given: Any) -> tuple[Any, ...]:
    """As `_numpy.evaluate`; but if any of the arrays is lazy, so are the results."""
    if not any(map(is_lazy, given)):
        return _numpy.evaluate(recipe, *given)
    recipe = recipe._replace(in_chunks=True)
    dask_array = sys.modules["dask.array"]
    if "threads" not in dict(recipe.options):  # Dask has its own.
        recipe = recipe._replace(options=(*recipe.options, ("threads", "1")))
    arrays = [array if is_lazy(array) else dask_array.from_array(np.asanyarray(array), -1) for array in given]
    rank = max(array.ndim for array in arrays)
    # A derived field needs whole columns, and may have another number of levels than the grid.
    columns = {field.derivation.axis: len(field.derivation.levels) for field in recipe.fields if field.derivation}
    operands = []
    for number, (field, array) in enumerate(zip(recipe.fields, arrays, strict=True)):
        axes = list(range(rank - array.ndim, rank))
        if field.derivation:
            axes[field.derivation.axis] = rank + number
        operands += [array.rechunk(dict.fromkeys(columns, -1)) if columns else array, axes]
    together = dask_array.blockwise(
        functools.partial(_numpy.evaluate, recipe),
        range(rank),
        *operands,
        token="frostgrid",
        new_axes=columns,
        concatenate=True,
        meta=np.empty((0,) * rank, recipe.dtype),
    )
    return tuple(
        together.map_blocks(operator.getitem, index, token=name, meta=np.empty((0,) * rank, recipe.result_type(name)))
        for index, name in enumerate(recipe.names)
    )
