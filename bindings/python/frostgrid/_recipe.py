"""What to do with some arrays, or with each chunk of them. It is plain data, so that it can go to another process."""

from typing import Any, NamedTuple

import numpy as np

from . import _core
from ._request import Attributes, Options


class Derivation(NamedTuple):
    """A field that is worked out along its levels: the mean of half levels, or the sum of thicknesses."""

    axis: int
    summed: bool
    top: float
    top_first: bool
    levels: list[int]  # Those of the result that the grid has.


class Field(NamedTuple):
    """How one array is read. blocks.cpp carries it out."""

    input: str  # temperature, humidity, pressure, latitude, engine_efficiency, or a and b of hybrid levels.
    name: str
    role: int
    scale: float = 1.0  # With the offset, to the kernels' units.
    offset: float = 0.0
    storage: Attributes | None = None  # Its attributes for packing and missing values; None if it cannot have any.
    unpacked_from: str | None = None  # The stored type, if xarray has applied those attributes.
    derivation: Derivation | None = None

    def is_plain(self) -> bool:
        return (self.scale, self.offset, self.storage) == (1, 0, None)

    def shape_on_grid(self, shape: tuple[int, ...]) -> tuple[int, ...]:
        rule = self.derivation
        return shape if rule is None else (*shape[: rule.axis], len(rule.levels), *shape[rule.axis + 1 :])


class Recipe(NamedTuple):
    names: tuple[str, ...]
    options: Options
    dtype: str
    fields: tuple[Field, ...]
    air_source: int = _core.from_arrays
    advice: str = ""  # Added to each warning.
    in_chunks: bool = False

    def result_type(self, name: str) -> Any:
        return np.dtype(np.int8 if name == "status" else self.dtype)
