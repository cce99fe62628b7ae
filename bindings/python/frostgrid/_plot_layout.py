"""Tells a field's dimensions apart, and cuts it down to those that a picture can show."""

import re
from collections.abc import Hashable
from dataclasses import dataclass

import numpy as np
import xarray as xr

from . import _plot_air as air
from . import _plot_coordinates as coordinates
from ._plot_vertical import CLEAR_FALL, rise

_LEVELS = re.compile(r"lev|lay|isobaric|hybrid|bottom_top|pres|pfull|height|^alt|sigma|vert|^(n?z[a-z]?|n?k|eta|p)$")
_MEMBERS = re.compile(r"member|^ens|^number$|realization")
_PLACES = re.compile(r"lat|lon|south_north|west_east|col|cell|station|site|point|loc|profile|^(grid_)?n?[xyij]t?$")
_LONGEST_FLIGHT = 6 * 3600  # Seconds, of a balloon.
_FARTHEST_DRIFT = 600e3  # m
_FASTEST_DRIFT = 100  # m/s, on average.
_METERS_PER_DEGREE = 111e3
_LEAST_CLIMB_HPA, _LEAST_CLIMB_METERS = 50, 100  # The weather moves a station's pressure by less.


@dataclass(frozen=True)
class Layout:
    dataset: xr.Dataset  # It has no dimensions of rh_ice but these:
    places: list[Hashable]  # None, one or two.
    level: Hashable | None
    time: Hashable | None  # Only if there are no places.
    cut: list[Hashable]  # The dimensions of which one index was chosen.
    notes: list[str]  # For the heading.


def is_member(dataset: xr.Dataset, dim: Hashable) -> bool:
    return bool(_MEMBERS.search(str(dim).lower())) or dataset[dim].attrs.get("standard_name") == "realization"


def is_level(dataset: xr.Dataset, dim: Hashable) -> bool:
    levels = dataset[dim]
    marked = "positive" in levels.attrs or levels.attrs.get("axis") == "Z" or coordinates.hectopascals(levels)
    standard_name = re.match("atmosphere_|model_l|altitude|height", str(levels.attrs.get("standard_name", "")))
    return bool(marked or standard_name or _LEVELS.search(str(dim).lower()))


def level_among(dataset: xr.Dataset, dims: list[Hashable]) -> Hashable | None:
    """By its name or attributes; or else the dimension along which the air changes as it does only upwards."""
    if named := [dim for dim in dims if is_level(dataset, dim)]:
        return named[0]
    unknown = [dim for dim in dims if not _PLACES.search(str(dim).lower())]
    frost_point = air.frost_point(dataset) if unknown else None
    falls = {dim: abs(rise(frost_point, dim)) for dim in unknown}
    return max((dim for dim in unknown if falls[dim] >= CLEAR_FALL), key=falls.__getitem__, default=None)


def _with_stations_spread(dataset: xr.Dataset) -> xr.Dataset:
    """In a ragged array, gives each observation the position of its station."""
    dims = dataset["rh_ice"].dims
    for name in list(dataset.variables):
        link = dataset[name]
        if link.attrs.get("sample_dimension") in dims:
            stations, samples = link.dims[0], link.attrs["sample_dimension"]
            index = np.repeat(np.arange(link.size), link.fillna(0).values.astype(int))
        elif link.attrs.get("instance_dimension") in dataset.dims and link.notnull().all():
            stations, samples, index = link.attrs["instance_dimension"], link.dims[0], link.values.astype(int)
        else:
            continue
        if samples in dims and index.size == dataset.sizes[samples]:
            dataset = dataset.isel({stations: xr.DataArray(index, dims=[samples])})
    return dataset


def choice(dataset: xr.Dataset, dim: Hashable, index: int) -> str:
    """Names one index of a dimension, as "time 2020-01-01 06:00 (1 of 4)"."""
    size = dataset.sizes[dim]
    if not -size <= index < size:
        raise IndexError(f"{dim} has no index {index}; it has 0 to {size - 1}")
    values = coordinates.times_along(dataset, dim) if coordinates.is_time(dataset[dim]) else None
    values = dataset[dim] if values is None and dim in dataset.coords else values
    value = "" if values is None else f" {coordinates.worded(values[index])}"
    return f"{dim}{value} (index {index % size} of {size})"


def _fixed(dataset: xr.Dataset) -> list[str]:
    """Names the time and the level of a file that has only one."""
    single = [array for array in dataset["rh_ice"].coords.values() if not array.ndim]
    named = [array for array in single if coordinates.is_time(array) or is_level(dataset, array.name)]
    return [f"{array.name} {coordinates.worded(array)}" for array in named]


def placed_among(dataset: xr.Dataset, dims: list[Hashable]) -> list[Hashable]:
    """Those along which the position changes. A sonde drifts, so its position may vary along its levels too."""
    positions = [c for c in (coordinates.latitude(dataset), coordinates.longitude(dataset)) if c is not None]
    return [dim for dim in dims if any(dim in c.dims for c in positions) and not is_level(dataset, dim)]


def arrange(whole: xr.Dataset, time: int) -> Layout:
    dataset = _with_stations_spread(whole).squeeze()
    dims = list(dataset["rh_ice"].dims)
    notes = _fixed(dataset)
    times = [dim for dim in dims if coordinates.is_time(dataset[dim])]
    positions = [c for c in (coordinates.latitude(dataset), coordinates.longitude(dataset)) if c is not None]
    placed = placed_among(dataset, [dim for dim in dims if dim not in times])
    rest = [dim for dim in dims if dim not in times + placed and not is_member(dataset, dim)]
    level = level_among(dataset.isel(dict.fromkeys(times, 0)), rest) if len(dims) > 1 else None
    if len(dims) == 1 and rest and is_level(dataset, rest[0]):
        level = rest[0]
    rest = [dim for dim in rest if dim != level]
    if not times:  # As the observations of stations, whose times are a variable of their own.
        clocks = [array for array in coordinates.companions(dataset, dims) if " since " in coordinates.units(array)]
        times = [dim for dim in rest if any(dim in clock.dims for clock in clocks)][:1]
    has_both = sum(any(dim in c.dims for dim in placed) for c in positions) == 2
    places = (placed if has_both else [dim for dim in dims if dim in placed + rest and dim not in times])[-2:]
    if not (places or level or times):
        places = dims[-1:]  # An ensemble at one point.
    kept_time = times[0] if times and not places else None
    chosen = {dim: time if dim in times[:1] else 0 for dim in dims if dim not in (*places, level, kept_time)}
    notes += [f"only {choice(dataset, dim, index)}" for dim, index in chosen.items()]
    if time and not (times and (places or level)):
        notes.append(f"time {time} is not used: there are no times to choose from")
    dataset = dataset.isel(chosen).copy()
    for name in {"rh_ice", "frost_point", "temperature"} & set(dataset.variables):
        dataset[name] = dataset[name].compute()  # Once, as several panels read each.
    return Layout(dataset, places, level, kept_time, list(chosen), notes)


def _climbs(values: np.ndarray) -> bool:
    """They go one way, or there and back, and stay nowhere as an aircraft does."""
    if values.size < 3:
        return values.size == 2
    steps = np.diff([part.mean() for part in np.array_split(values, min(values.size, 20))])
    lingers = values.size >= 10 and np.histogram(values, 10)[0].max() > 0.5 * values.size
    return bool(abs(steps).sum() <= 2.2 * np.ptp(values) and not lingers)


def _span(position: xr.DataArray | None) -> float:
    return float(position.max() - position.min()) if position is not None and position.notnull().any() else 0


def _meters_covered(dataset: xr.Dataset) -> float:
    north, east = coordinates.latitude(dataset), coordinates.longitude(dataset)
    shrinking = np.cos(np.radians(float(north.mean()))) if north is not None and north.notnull().any() else 1
    return float(_METERS_PER_DEGREE * np.hypot(_span(north), _span(east) * shrinking))


def is_sounding(dataset: xr.Dataset, dim: Hashable) -> bool:
    """Whether a field of one dimension goes up or down through the air, and not along a track or through time."""
    feature = str(dataset.attrs.get("featureType", "")).lower()
    if feature == "profile":
        return True
    if feature in ("timeseries", "point") or re.search("station|site|col|cell", str(dim).lower()):
        return False
    times, distance = coordinates.times_along(dataset, dim), _meters_covered(dataset)
    elapsed = None if times is None else coordinates.seconds(times)
    duration = 0 if elapsed is None else abs(elapsed[-1])
    fall = abs(rise(air.frost_point(dataset), dim))
    # An aircraft's climb through the whole troposphere is a sounding too.
    is_cruising = 0 < _FASTEST_DRIFT * duration < distance and fall < 3 * CLEAR_FALL
    if distance > _FARTHEST_DRIFT or duration > _LONGEST_FLIGHT or is_cruising:
        return False
    if (found := coordinates.pressure_or_height(dataset, dim)) is not None:
        values = found.values[np.isfinite(found.values)].astype(float)
        if factor := coordinates.hectopascals(found):
            return np.ptp(values) * factor >= _LEAST_CLIMB_HPA and _climbs(np.log(values[values > 0]))
        return np.ptp(values) * (coordinates.meters(found) or 1) >= _LEAST_CLIMB_METERS and _climbs(values)
    is_a_place = times is None and (distance > 0 or _PLACES.search(str(dim).lower()))
    return not is_a_place and fall >= CLEAR_FALL
