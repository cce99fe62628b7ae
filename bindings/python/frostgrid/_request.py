"""Keywords as the library's options, and plans kept for reuse."""

import atexit
import contextlib
import functools
import math
import os
from collections.abc import Mapping, Sequence
from typing import Any, TypeVar

import numpy as np

from . import _core

_Cached = TypeVar("_Cached", bound="functools._lru_cache_wrapper[Any]")
Options = tuple[tuple[str, str], ...]
Attributes = dict[str, tuple[str, str, list[float]]]  # The name of the type, the text and the numbers.

# The units of a plain array, and what it holds.
INPUTS = {
    "temperature": ("K", "The air temperature"),
    "specific_humidity": ("kg/kg", "The mass of vapor in a mass of moist air"),
    "mixing_ratio": ("kg/kg", "The mass of vapor for a mass of dry air"),
    "mole_fraction": ("mol/mol", "The moles of vapor in a mole of moist air"),
    "vapor_pressure": ("Pa", "The partial pressure of the vapor"),
    "relative_humidity": ("%", "In percent, with `rh_over` unless it has that attribute"),
    "dew_point": ("K", "The temperature of saturation over liquid water"),
    "frost_point": ("K", "The temperature of saturation over ice"),
    "pressure": ("Pa", "The air pressure"),
    "latitude": ("degrees", "North or south"),
    "engine_efficiency": ("1", "The overall propulsion efficiency, as a fraction"),
}
HUMIDITIES = tuple(INPUTS)[1:8]


def output_names(vars: str | Sequence[str]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(map(str.strip, vars.split(",")) if isinstance(vars, str) else vars))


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


def _as_attribute(value: Any) -> tuple[str, str, list[float]]:
    if not isinstance(value, str | bytes):
        with contextlib.suppress(ValueError):  # Zarr's may be nested lists.
            array = np.asarray(value)
            if array.dtype.kind in "fiu":
                return "float32" if array.dtype == np.float16 else array.dtype.name, "", array.ravel().tolist()
    text = value if isinstance(value, bytes) else str(value).encode(errors="replace")
    return "text", text.decode(errors="replace").strip(" \t\r\n\0"), []


def as_attributes(attributes: Mapping[Any, Any]) -> Attributes:
    return {str(name): _as_attribute(value) for name, value in attributes.items() if value is not None}


def kept_while_valid(cached: _Cached) -> _Cached:
    """Empties a cache of plans while the CUDA runtime is still there, and after a fork, which may leave one locked."""
    atexit.register(cached.cache_clear)
    os.register_at_fork(after_in_child=cached.cache_clear)
    return cached


@kept_while_valid
@functools.lru_cache(maxsize=64)
def plan_for(options: Options) -> _core.Plan:
    return _core.Plan(options)


@functools.lru_cache(maxsize=64)
def inputs_for(options: Options) -> list[str]:
    """Which of temperature, humidity, pressure, latitude and engine_efficiency are read."""
    return _core.inputs(options)


def cells_per_level(pressure_shape: Sequence[int], shape: Sequence[int]) -> int | None:
    """How many cells share each pressure, if it varies along neighboring axes only and so need not be spread out."""
    padded = (1,) * (len(shape) - len(pressure_shape)) + tuple(pressure_shape)
    varying = [axis for axis, length in enumerate(padded) if length != 1] or [0]
    run = slice(varying[0], varying[-1] + 1)
    if padded == tuple(shape) or padded[run] != tuple(shape[run]):
        return None
    return math.prod(shape[run.stop :])


def cells_per_value(own_shape: Sequence[int], shape: Sequence[int]) -> int | None:
    """The same for latitudes and efficiencies, of which there may also be one in all, or one for each cell."""
    whole = math.prod(own_shape) in (1, math.prod(shape))
    return 1 if whole else cells_per_level(own_shape, shape)
