"""An xarray Dataset as the library sees a file: variables with attributes, and a way to read a box of each."""

from collections.abc import Hashable, Iterator, Mapping
from typing import Any

import numpy as np
import xarray as xr

from ._inputs import STORAGE, is_packed, without_units
from ._numpy import readable, readable_type
from ._request import as_attributes

# xarray may have moved these from the attributes to the encoding.
REFERENCES = ("bounds", "climatology", "formula_terms", "grid_mapping", "cell_measures", "geometry")
_EPOCH = "seconds since 1970-01-01"


def _is_numeric(variable: xr.Variable) -> bool:
    return isinstance(variable.dtype, np.dtype) and variable.dtype.kind in "fiu"


def storage_of(variable: xr.Variable) -> tuple[dict[Hashable, Any], str | None]:
    """Its attributes as they were stored, and the stored type if xarray has unpacked it from that."""
    encoding = variable.encoding
    stored = readable_type(np.dtype(encoding.get("dtype", variable.dtype))) if _is_numeric(variable) else None
    applied: dict[Hashable, Any] = {key: encoding[key] for key in STORAGE if encoding.get(key) is not None}
    if stored is None or any(key in variable.attrs for key in STORAGE):
        return dict(variable.attrs), None
    unpacked = applied and (stored.kind != "f" or is_packed(applied))
    return ({**applied, **variable.attrs}, stored.name) if unpacked else (dict(variable.attrs), None)


def _as_seconds(variable: xr.Variable) -> dict[str, str] | None:
    """For dates and durations, the attributes with which they are numbers again."""
    if variable.dtype.kind in "Mm":
        return {"units": _EPOCH if variable.dtype.kind == "M" else "seconds"}
    is_at_hand = variable.dtype.kind == "O" and variable.size > 0 and variable.chunks is None
    calendar = getattr(variable[(0,) * variable.ndim].values.item(), "calendar", None) if is_at_hand else None
    return None if calendar is None else {"units": _EPOCH, "calendar": calendar}


def _read(variable: xr.Variable, start: list[int], count: list[int]) -> Any:
    box = variable[tuple(slice(first, first + length) for first, length in zip(start, count, strict=True))]
    values = np.asarray(without_units(box.data)[0])
    if values.dtype.kind in "Mm":
        since = values - np.datetime64("1970-01-01") if values.dtype.kind == "M" else values
        return np.asarray(since / np.timedelta64(1, "s"))
    if readable_type(values.dtype) is not None:
        return readable(values, "a variable")
    if time := _as_seconds(box):
        import cftime

        return np.asarray(cftime.date2num(values, time["units"], time["calendar"]), np.float64)
    return [cell.decode(errors="replace") if isinstance(cell, bytes) else str(cell) for cell in values.flat]


def _described(name: str, variable: xr.Variable, coordinates: str | None) -> tuple[Any, ...]:
    attributes, unpacked_from = storage_of(variable)
    attributes.update({key: variable.encoding[key] for key in REFERENCES if key in variable.encoding})
    if coordinates is not None:
        attributes["coordinates"] = coordinates
    # Asking for its `data` would load a variable that is still in its file.
    is_index = isinstance(variable, xr.IndexVariable) and _is_numeric(variable)
    held, units = without_units(variable.values if is_index else variable._data)
    dtype, time = readable_type(variable.dtype) if _is_numeric(variable) else None, _as_seconds(variable)
    attributes.update(time or ({} if units is None else {"units": units}))
    in_memory = dtype is not None and type(held) is np.ndarray and held.dtype == dtype and held.flags.aligned
    return (
        name,
        [(str(dimension), size) for dimension, size in zip(variable.dims, variable.shape, strict=True)],
        "float64" if time else "text" if dtype is None else dtype.name,
        unpacked_from,
        variable.chunks is not None,
        as_attributes(attributes),
        held if in_memory else lambda start, count: _read(variable, start, count),
    )


def described(dataset: xr.Dataset) -> Iterator[tuple[Any, ...]]:
    """Each variable, as `_core.select` takes it."""
    variables: Mapping[Hashable, xr.Variable] = dataset.variables
    coordinates = dataset.coords.variables
    # xarray gives each variable every scalar coordinate; the file's own lists say which are really its own.
    listed = {
        name: str(v.encoding.get("coordinates") or v.attrs.get("coordinates", "")).split()
        for name, v in variables.items()
    }
    unclaimed = coordinates.keys() - {name for names in listed.values() for name in names}
    for name, variable in variables.items():
        own = [
            str(other)
            for other in dict.fromkeys([*coordinates, *listed[name]])
            if other in variables
            and other not in variable.dims
            and set(variables[other].dims) <= set(variable.dims)
            and (other in unclaimed or other in listed[name])
        ]
        yield _described(str(name), variable, None if name in coordinates else " ".join(own))
