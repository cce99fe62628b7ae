"""Keywords as the library's options, and plans kept for reuse."""

import atexit
import functools
import math
import os
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from . import _core

Options = tuple[tuple[str, str], ...]

HUMIDITIES = (
    "specific_humidity",
    "mixing_ratio",
    "mole_fraction",
    "vapor_pressure",
    "relative_humidity",
    "dew_point",
    "frost_point",
)
INPUTS = ("temperature", *HUMIDITIES, "pressure", "latitude")


def as_text(value: Any) -> str:
    if isinstance(value, bool | np.bool_):
        return "true" if value else "false"
    if isinstance(value, list | tuple):
        return ",".join(map(as_text, value))
    return os.fspath(value) if isinstance(value, os.PathLike) else str(value)


def as_options(keywords: Mapping[str, Any]) -> Options:
    options: list[tuple[str, str]] = []
    # `formulation` goes first, so that `ice` and `liquid` refine it.
    for name, value in sorted(keywords.items(), key=lambda item: item[0] != "formulation"):
        if isinstance(value, Mapping):
            options += [(name, f"{variable}={units}") for variable, units in value.items()]
        elif value is not None:
            options.append((name, as_text(value)))
    return tuple(options)


def as_attributes(attributes: Mapping[Any, Any]) -> dict[str, tuple[str, str, list[float]]]:
    result = {}
    for name, value in attributes.items():
        array = np.asarray(value)
        numeric = array.dtype.kind in "fiu"
        text = "" if numeric else str(value).strip(" \t\r\n\0")
        result[str(name)] = (array.dtype.name if numeric else "text", text, array.ravel().tolist() if numeric else [])
    return result


@functools.lru_cache(maxsize=64)
def plan_for(options: Options) -> _core.Plan:
    return _core.Plan(options)


atexit.register(plan_for.cache_clear)  # While the CUDA runtime is still there.


def cells_per_level(pressure_shape: Sequence[int], shape: Sequence[int]) -> int | None:
    """How many cells share each pressure, if it varies along neighboring axes only and so need not be spread out."""
    padded = (1,) * (len(shape) - len(pressure_shape)) + tuple(pressure_shape)
    varying = [axis for axis, length in enumerate(padded) if length != 1] or [0]
    run = slice(varying[0], varying[-1] + 1)
    if padded == tuple(shape) or padded[run] != tuple(shape[run]):
        return None
    return math.prod(shape[run.stop :])


def cells_per_latitude(latitude_shape: Sequence[int], shape: Sequence[int]) -> int | None:
    """The same for latitudes, of which there may also be one in all, or one for each cell."""
    whole = math.prod(latitude_shape) in (1, math.prod(shape))
    return 1 if whole else cells_per_level(latitude_shape, shape)
