"""Several single columns, such as a sonde's and a model's, on one axis of pressure."""

from dataclasses import dataclass

import numpy as np
import xarray as xr
from matplotlib.figure import Figure

from . import _plot_air as air
from . import _plot_coordinates as coordinates
from . import _plot_panels as panels
from ._plot_layout import arrange
from ._plot_vertical import Vertical, by_formula

_COLORS = ("#222222", "#d55e00", "#0072b2", "#009e73", "#cc79a7", "#e69f00", "#56b4e9")


@dataclass(frozen=True)
class Profile:
    label: str
    hectopascals: np.ndarray
    rh: np.ndarray
    temperature: np.ndarray | None


def _pressures(column: xr.Dataset) -> np.ndarray:
    """In hPa. A hybrid coordinate may be in hPa too, but is no pressure."""
    [dim] = column["rh_ice"].dims
    for array in coordinates.pressures_and_heights(column, dim):
        is_nominal = "hybrid" in f"{array.attrs.get('standard_name')} {array.attrs.get('long_name')}"
        if (factor := coordinates.hectopascals(array)) and not is_nominal:
            return np.asarray(array.values * factor, float)
    if vertical := by_formula(column, dim):
        return vertical.values
    if found := air.pressure_of_input(column):
        return np.asarray(found[0].values / 100, float)
    raise ValueError("it has no pressure: derive it with --vars rh_ice,temperature,pressure")


def _when_and_where(column: xr.Dataset) -> str:
    """At the start, for a sonde."""
    [dim] = column["rh_ice"].dims
    clocks = [c for c in column["rh_ice"].coords.values() if " since " in coordinates.units(c) or c.dtype.kind in "MO"]
    clocks = [clock for clock in clocks if coordinates.is_time(clock)]
    clocks.sort(key=lambda clock: clock.attrs.get("standard_name") == "forecast_reference_time")
    words = [coordinates.worded(clock.isel({dim: 0}, missing_dims="ignore")) for clock in clocks[:1]]
    for position, sides in ((coordinates.latitude(column), "SN"), (coordinates.longitude(column), "WE")):
        if position is not None and position.notnull().any():
            degrees = (position.values[np.isfinite(position.values)][0] + 180) % 360 - 180
            words.append(f"{abs(degrees):.2f}°{sides[int(degrees >= 0)]}")
    return ", ".join(words)


def profile_of(name: str, dataset: xr.Dataset, time: int) -> Profile:
    if "rh_ice" not in dataset or dataset["rh_ice"].size < 2:
        raise ValueError("it has no profile of rh_ice; several files must each be an output of `frostgrid derive`")
    layout = arrange(dataset, time)
    column = layout.dataset.isel({layout.time: time}) if layout.time and layout.level else layout.dataset
    if column["rh_ice"].ndim != 1:
        raise ValueError(
            "it has more than one column: derive one with --select latitude=... --select longitude=..., "
            "or with --select-index"
        )
    temperature = air.temperature(column)
    cut = [note for note in layout.notes if note.startswith("only ")]
    label = "; ".join(filter(None, [_when_and_where(column), *cut]))
    return Profile(
        f"{name}: {label}" if label else name,
        _pressures(column),
        column["rh_ice"].values,
        None if temperature is None else temperature.values,
    )


def draw_profiles(figure: Figure, profiles: list[Profile]) -> None:
    """RH over ice, and beside it the temperature if any has one."""
    has_temperature = any(profile.temperature is not None for profile in profiles)
    figure.set_size_inches(9, 6.5)
    all_axes = figure.subplots(
        1, 1 + has_temperature, sharey=True, squeeze=False, width_ratios=[1.7, 1][: 1 + has_temperature]
    )[0]
    for index, profile in enumerate(profiles):
        pressures = np.where(profile.hectopascals > 0, profile.hectopascals, np.nan)
        style, color = "o-" if pressures.size <= 150 else "-", _COLORS[index % len(_COLORS)]
        for axes, values in zip(all_axes, (profile.rh, profile.temperature), strict=False):
            if values is not None:
                axes.plot(values, pressures, style, color=color, linewidth=1.3, markersize=4, label=profile.label)
    pressures = np.concatenate([profile.hectopascals for profile in profiles])
    panels.stand_upright(all_axes[0], Vertical("pressure", pressures[pressures > 0], "pressure (hPa)", True, 1))
    for axes, label in zip(all_axes, (panels.RH_LABEL, "temperature (K)"), strict=False):
        axes.set_xlabel(label)
        axes.grid(color="black", alpha=0.15, linewidth=0.5)
    all_axes[0].axvline(100, color="black", linewidth=0.8)
    figure.legend(handles=all_axes[0].lines[: len(profiles)], loc="outside upper left", frameon=False)
