"""What a file's coordinates are, by their names and attributes, and how a picture words them."""

import re
from collections.abc import Collection, Hashable

import numpy as np
import xarray as xr

from . import _core

_METERS = {"km": 1000, "kilometer": 1000, "kilometre": 1000, "ft": 0.3048, "feet": 0.3048, "hft": 30.48}
_METERS |= dict.fromkeys(("m", "meter", "metre", "gpm"), 1)
_SECONDS = {"day": 86400, "hour": 3600, "minute": 60, "second": 1}
_SECONDS_BY_SYMBOL = {"d": 86400, "h": 3600, "hr": 3600, "min": 60, "s": 1, "sec": 1}
_SHORT_NAMES_OF_TIME = ("t", "date", "step", "hour", "day", "month", "year")
_VERTICAL = re.compile(r"(air_|gps_?|geopotential_)?(pres|alt|height)|plev|isobaric|(p|z|zg|gph|ggalt|palt)$")
SUBJECT = "frostgrid_subject"  # The attribute that names the variable to draw, if that is not rh_ice.


def subject(dataset: xr.Dataset) -> xr.DataArray:
    return dataset[dataset.attrs.get(SUBJECT, "rh_ice")]


def units(array: xr.DataArray) -> str:
    return str(array.attrs.get("units", ""))


def _unit_word(array: xr.DataArray) -> str:
    """The unit without what follows it, as in "m above sea level"; but nothing for a rate such as "m s-1"."""
    word = re.match(r"\[?([a-z]+?)s?\]?( +(above|a?msl|a[sg]l|since).*)?$", units(array).strip().lower())
    return word[1] if word else ""


def hectopascals(array: xr.DataArray) -> float | None:
    """How many one of its units is, if it is a pressure."""
    text = _unit_word(array) or units(array)
    return _core.conversion(text, "pressure")[1] / 100 if _core.is_pressure(text) else None


def meters(array: xr.DataArray) -> float | None:
    return _METERS.get(_unit_word(array))


def label(array: xr.DataArray) -> str:
    return f"{array.name} ({units(array)})" if units(array) not in ("", "1") else str(array.name)


def is_numeric(array: xr.DataArray) -> bool:
    return array.dtype.kind in "fiu"


def is_time(array: xr.DataArray) -> bool:
    by_attributes = " since " in units(array) or array.attrs.get("axis") == "T"
    name = str(array.name).lower()
    by_name = "time" in name or (array.name in array.dims and name in _SHORT_NAMES_OF_TIME)
    return by_attributes or array.dtype.kind in "Mm" or by_name


def companions(dataset: xr.Dataset, dims: Collection[Hashable]) -> list[xr.DataArray]:
    """The variables that lie on some or all of these dimensions and no other, those with fewest first."""
    found = [dataset[name] for name, variable in dataset.variables.items() if set(variable.dims) <= set(dims)]
    return sorted(found, key=lambda array: array.ndim)


def _geographic(dataset: xr.Dataset, name: str, direction: str) -> xr.DataArray | None:
    def rank(array: xr.DataArray) -> int:
        stated = re.match(f"degrees?[ _]?{direction[0]}", units(array).lower())
        if stated or array.attrs.get("standard_name") == name:
            return 2
        return int(bool(re.match(f"(grid_|[xc])?{name[:3]}(g|{name[3:]}|cell)?(_|\\d|$)", str(array.name).lower())))

    found = [
        array
        for array in companions(dataset, subject(dataset).dims)
        if is_numeric(array) and rank(array) and array.attrs.get("standard_name") != f"grid_{name}"
    ]
    if not found:
        return None
    best = max(found, key=lambda array: (array.ndim > 0, rank(array))).astype(float)
    # MPAS may state no units, and always means radians.
    if units(best).lower().startswith("rad") or (not units(best) and str(best.name).endswith("Cell")):
        best = best.copy(data=np.degrees(best.values)).assign_attrs(units=f"degrees_{direction}")
    return best.where(abs(best) <= 720).rename(name).assign_attrs(best.attrs)  # Beyond that are fill values.


def latitude(dataset: xr.Dataset) -> xr.DataArray | None:
    return _geographic(dataset, "latitude", "north")


def longitude(dataset: xr.Dataset) -> xr.DataArray | None:
    """From 0 or from -180 degrees, if that keeps a region in one piece."""
    found = _geographic(dataset, "longitude", "east")
    if found is None or not found.notnull().any():
        return found
    conventions = [found.values, found.values % 360, (found.values + 180) % 360 - 180]
    spans = np.array([np.nanmax(values) - np.nanmin(values) for values in conventions])
    is_worth_it = spans.min() < min(0.9 * spans[0], 270)
    return found.copy(data=conventions[spans.argmin()]) if is_worth_it else found


def pressure_or_height(dataset: xr.Dataset, dim: Hashable) -> xr.DataArray | None:
    """One that varies along `dim`: its own coordinate before any other variable."""
    return min(pressures_and_heights(dataset, dim), key=lambda array: array.name != dim, default=None)


def pressures_and_heights(dataset: xr.Dataset, dim: Hashable) -> list[xr.DataArray]:
    def fits(array: xr.DataArray) -> bool:
        names = (str(array.name).lower(), str(array.attrs.get("standard_name", "")))
        marked = array.name == dim or "positive" in array.attrs or array.attrs.get("axis") == "Z"
        is_of_ground = any(re.search("surface|sfc|sea_level|ground", name) for name in names)
        named = any(map(_VERTICAL.match, names)) and not is_of_ground
        has_units = hectopascals(array) or meters(array)
        return bool(dim in array.dims and (marked or named) and has_units and array.notnull().any())

    return [array for array in companions(dataset, subject(dataset).dims) if fits(array)]


def times_along(dataset: xr.Dataset, dim: Hashable) -> xr.DataArray | None:
    found = [array for array in companions(dataset, [dim]) if array.ndim and is_time(array)]
    return min(found, key=lambda array: (seconds(array) is None, array.name != dim), default=None)


def seconds(times: xr.DataArray) -> np.ndarray | None:
    """Since the first, if the units are known."""
    values = times.values
    if values.dtype.kind in "Mm":
        return np.asarray((values - values[0]) / np.timedelta64(1, "s"))
    if hasattr(values[0], "calendar"):
        return np.array([(value - values[0]).total_seconds() for value in values])
    step = (_SECONDS | _SECONDS_BY_SYMBOL).get(_unit_word(times))
    return (values.astype(float) - values[0]) * step if step and is_numeric(times) else None


def worded(value: xr.DataArray) -> str:
    """One value of a coordinate: a date, or a number with its units."""
    item = value.values[()]
    if " since " in units(value) and is_numeric(value):
        from cftime import num2date  # It comes with netCDF4, which a Dataset in memory does not need.

        try:
            return str(num2date(float(item), units(value), value.attrs.get("calendar", "standard")))[:16]
        except (ValueError, OverflowError, TypeError):
            pass  # Such as months, which are no fixed unit: the number and its units say as much.
    if value.dtype.kind == "M" or hasattr(item, "calendar"):
        return str(item)[:16].replace("T", " ")
    if is_numeric(value):
        return f"{item:.6g} {'' if units(value) == '1' else units(value)}".strip()
    return item.decode(errors="replace") if isinstance(item, bytes) else str(item)


def axis_along(dataset: xr.Dataset, dim: Hashable) -> tuple[np.ndarray, str]:
    """Positions and a label for a dimension that is not the vertical."""
    times = times_along(dataset, dim)
    if times is not None and (elapsed := seconds(times)) is not None and (np.diff(elapsed) > 0).all():
        unit = next((name for name, step in _SECONDS.items() if elapsed[-1] >= 3 * step), "second")
        return elapsed / _SECONDS[unit], f"{unit}s since {worded(times[0])}"
    for array in (longitude(dataset), latitude(dataset), dataset[dim] if dim in dataset.coords else None):
        if array is not None and array.dims == (dim,) and is_numeric(array) and is_axis(array.values):
            return array.values, label(array)
    return np.arange(dataset.sizes[dim]), f"index along {dim}"


def is_axis(values: np.ndarray) -> bool:
    """Each has a place of its own."""
    return bool(np.isfinite(values).all() and np.unique(values).size == values.size)
