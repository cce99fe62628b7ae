"""The vertical axis of a picture: what it shows, and at which end the ground is."""

import re
from collections.abc import Hashable
from dataclasses import dataclass

import numpy as np
import xarray as xr

from . import _plot_air as air
from . import _plot_coordinates as coordinates

CLEAR_FALL = 15  # K of frost point, a factor of four or more in vapor: more than an inversion at the ground gives.
_CIRRUS_HPA, _CIRRUS_METERS, _CIRRUS_KELVIN = 250, 10400, 225  # One level of the standard atmosphere, about.

Level = float | str | None  # In the file's units; or a pressure, as "250hPa".


@dataclass(frozen=True)
class Vertical:
    dim: Hashable
    values: np.ndarray
    label: str
    grows_downwards: bool
    hectopascals: float | None = None  # In one unit of the values, if they are pressures.
    meters: float | None = None
    note: str = ""


def mean_along(field: xr.DataArray, dim: Hashable) -> np.ndarray:
    """One mean for each index of `dim`; NaN where all is missing."""
    others = [other for other in field.dims if other != dim]
    count = field.count(others).values
    return np.asarray(field.astype(float).sum(others).values / np.where(count > 0, count, np.nan))


def rise(field: xr.DataArray | None, dim: Hashable, positions: np.ndarray | None = None) -> float:
    """How much the field grows from the first position to the last, by a line through its means in their order."""
    if field is None:
        return 0
    means = mean_along(field, dim)
    means = means if positions is None else means[np.argsort(positions)]
    means = means[np.isfinite(means)]
    return float(np.polyfit(np.linspace(0, 1, means.size), means, 1)[0]) if means.size > 1 else 0


def _said_to_grow_downwards(levels: xr.DataArray) -> bool | None:
    name, standard_name = str(levels.name).lower(), str(levels.attrs.get("standard_name", ""))
    positive = str(levels.attrs.get("positive", "")).lower()
    if name.startswith("bottom_top") and not levels.attrs:  # WRF
        return False
    is_sigma = re.match("atmosphere_(hybrid_)?sigma", standard_name) or name.startswith("sigma")
    if is_sigma and levels.dtype.kind == "f" and (levels % 1 > 0).any():  # Not the levels' numbers.
        return True
    return {"up": False, "down": True}.get(positive)


def _direction(dataset: xr.Dataset, levels: xr.DataArray, values: np.ndarray) -> tuple[bool, str]:
    """Whether the values grow downwards, and what the reader should know of that.

    The frost point decides, as vapor pressure goes on falling in the stratosphere, where the temperature rises again.
    """
    dim, said = levels.dims[0], _said_to_grow_downwards(levels)
    moistening = rise(air.frost_point(dataset), dim, values)
    if abs(moistening) >= CLEAR_FALL:
        is_overruled = said is not None and said != (moistening > 0)
        return moistening > 0, f"the frost point, not its attributes, tells which way {dim} runs" * is_overruled
    if said is not None:
        return said, ""
    # Failing that, the stratosphere is dry.
    hint = moistening or rise(dataset.get("rh_ice", coordinates.subject(dataset)), dim, values)
    return hint > 0, "which end is the ground is a guess"


def vertical_axis(dataset: xr.Dataset, dim: Hashable, are_levels: bool = True) -> Vertical:
    """By pressure or height where there is one; else by the levels' own coordinate; else by their index."""
    if (found := coordinates.pressure_or_height(dataset, dim)) is not None:
        name = f"{'mean ' * (found.ndim > 1)}{found.name}"
        values = mean_along(found, dim)
        if "hybrid" in f"{found.attrs.get('standard_name')} {found.attrs.get('long_name')}":
            name += ", nominal"
        if factor := coordinates.hectopascals(found):
            return Vertical(dim, values * factor, f"{name} (hPa)", True, hectopascals=1)
        return Vertical(dim, values, f"{name} ({coordinates.units(found)})", False, meters=coordinates.meters(found))
    levels = dataset[dim]
    if are_levels and dim in dataset.coords and coordinates.is_numeric(levels) and coordinates.is_axis(levels.values):
        label = coordinates.label(levels)
    else:
        said = {key: value for key, value in levels.attrs.items() if key == "positive"}
        levels = xr.DataArray(np.arange(levels.size), dims=[dim], name=dim, attrs=said)
        label = f"index along {dim}" if are_levels else "sample number"
    grows_downwards, note = _direction(dataset, levels, levels.values)
    return Vertical(dim, levels.values.astype(float), label, grows_downwards, note=note)


def by_formula(dataset: xr.Dataset, dim: Hashable) -> Vertical | None:
    """The pressures of hybrid or sigma levels at the mean surface pressure, if the file has all their terms."""
    formula = dataset[dim].attrs.get("formula_terms") or dataset[dim].encoding.get("formula_terms", "")
    names = dict(re.findall(r"(\w+): *(\S+)", formula))
    found = {term: dataset[name] for term, name in names.items() if name in dataset.variables}
    if "ps" not in found or not (unit := coordinates.hectopascals(found["ps"])):
        return None

    def hectopascals(term: str) -> np.ndarray:
        values = mean_along(found[term], dim) if dim in found[term].dims else found[term].mean().values
        return np.asarray(values * (coordinates.hectopascals(found[term]) or unit))

    if {"ap", "b"} <= found.keys():
        values = hectopascals("ap") + mean_along(found["b"], dim) * hectopascals("ps")
    elif {"a", "b", "p0"} <= found.keys():
        values = mean_along(found["a"], dim) * hectopascals("p0") + mean_along(found["b"], dim) * hectopascals("ps")
    elif "sigma" in found:
        top = hectopascals("ptop") if "ptop" in found else 0
        values = top + mean_along(found["sigma"], dim) * (hectopascals("ps") - top)
    else:
        return None
    return Vertical(dim, values, "mean pressure (hPa)", True, hectopascals=1) if np.isfinite(values).all() else None


def _nearest_pressure(vertical: Vertical, text: str) -> int:
    if not (wanted := re.fullmatch(r"(\d+\.?\d*) *(h?)Pa", text)):
        raise ValueError(f"the level {text!r} is neither a number nor a pressure such as 250hPa")
    if not vertical.hectopascals:
        raise ValueError(f"{vertical.dim} has no pressures: give --level as a bare number, or add pressure to --vars")
    return int(np.nanargmin(abs(vertical.values - float(wanted[1]) / (1 if wanted[2] else 100))))


def level_for_map(dataset: xr.Dataset, vertical: Vertical, wanted: Level) -> int:
    """The index of the level nearest `wanted`; or else of one with values, where cirrus forms."""
    levels = dataset[vertical.dim]
    if isinstance(wanted, str):
        return _nearest_pressure(vertical, wanted)
    if wanted is not None:
        own = levels.values if coordinates.is_numeric(levels) else np.arange(levels.size)
        return int(np.nanargmin(abs(own.astype(float) - wanted)))
    values = vertical.values
    is_sigma = vertical.grows_downwards and values.min() > 0 and values.max() <= 1
    if vertical.hectopascals or is_sigma:
        distance = abs(values * (vertical.hectopascals or 1000) - _CIRRUS_HPA)
    elif vertical.meters:
        distance = abs(values * vertical.meters - _CIRRUS_METERS)
    else:
        upwards = np.argsort(-values if vertical.grows_downwards else values)
        target = values.size // 2
        if (temperature := air.temperature(dataset)) is not None:
            # The lowest that is cold enough, as the stratosphere has that temperature again; or else the coldest.
            means = np.nan_to_num(mean_along(temperature, vertical.dim)[upwards], nan=np.inf)
            target = int(np.argmin(np.maximum(means, _CIRRUS_KELVIN)))
        distance = abs(np.argsort(upwards) - target)
    has_values = np.isfinite(mean_along(coordinates.subject(dataset), vertical.dim))
    return int(np.lexsort((distance, ~has_values))[0])
