"""The groups of times in an aggregate: their dimension, and their names in any calendar."""

from collections.abc import Hashable
from typing import Any

import xarray as xr

from . import _plot_coordinates as coordinates

_SEASONS = ("DJF", "MAM", "JJA", "SON")
_MONTHS = "January February March April May June July August September October November December".split()  # noqa: SIM905
CYCLES = ("season", "month-of-year", "hour-of-day")


def times_of(dataset: xr.Dataset) -> xr.DataArray | None:
    """The aggregate's time coordinate. One of a file without dates has none."""
    own = coordinates.subject(dataset).coords
    found = [array for array in own.values() if array.ndim <= 1 and coordinates.is_time(array)]
    return max(found, key=lambda array: (array.attrs.get("axis") == "T", array.ndim), default=None)


def _dates(times: xr.DataArray) -> list[Any] | None:
    if times.dtype.kind == "M":
        return list(times.dt.round("s").values.astype("M8[s]").tolist())
    if not coordinates.is_numeric(times):
        return list(times.values)
    from cftime import num2date  # It comes with netCDF4, which a Dataset in memory does not need.

    try:
        return list(num2date(times.values, coordinates.units(times), times.attrs.get("calendar", "standard")))
    except (ValueError, OverflowError, TypeError):
        return None


def _name(date: Any, by: str) -> str:
    day = f"{date.year:04}-{date.month:02}-{date.day:02}"
    return {
        "all": "",
        "season": _SEASONS[date.month % 12 // 3],
        "month-of-year": _MONTHS[date.month - 1],
        "hour-of-day": f"{date.hour:02} h",
        "year": str(date.year),
        "month": f"{_MONTHS[date.month - 1]} {date.year}",
        "day": day,
    }.get(by, f"{day} {date.hour:02}:{date.minute:02}")


def names(dataset: xr.Dataset, dim: Hashable) -> list[str]:
    """Such as DJF, January, 06 h or 2003. The one group of all times has an empty name."""
    times, by = dataset[dim], dataset.attrs["frostgrid_by"]
    if by == "all":
        return [""] * times.size
    dates = _dates(times)
    return [coordinates.worded(time) for time in times] if dates is None else [_name(date, by) for date in dates]


def span(dataset: xr.Dataset) -> str:
    """Of the times that went in."""
    first, last = (str(dataset.attrs.get(f"time_coverage_{end}", "")).split("T")[0] for end in ("start", "end"))
    return first if first == last else f"{first} to {last}"
