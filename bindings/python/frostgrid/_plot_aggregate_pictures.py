"""The pictures of an aggregate: a panel or a curve for each group, or all groups along one axis."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
import xarray as xr
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.colors import Normalize
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator

from . import _plot_coordinates as coordinates
from . import _plot_panels as panels
from ._plot_groups import CYCLES
from ._plot_pictures import is_mesh
from ._plot_statistic import Statistic, is_frequency

MOST_PANELS, MOST_CURVES = 24, 12
_SEASON_COLORS = {"DJF": "#0072b2", "MAM": "#009e73", "JJA": "#d55e00", "SON": "#e69f00"}
_WIDTH = 11  # Inches.
_MOST_TICKS = 8


def _starts_at_zero(statistic: Statistic) -> bool:
    return is_frequency(statistic.field) or statistic.kind in ("count", "sd")


def _colors(statistic: Statistic) -> dict[str, Any]:
    """One scale for all groups, which holds every value."""
    values = statistic.shown.values
    values = values[np.isfinite(values)]
    low, high = (values.min(), values.max()) if values.size else (0, 0)
    low = 0 if _starts_at_zero(statistic) else low
    high = high if high > low else low + 1
    ticks = MaxNLocator(10, steps=[1, 2, 5, 10]).tick_values(low, high)
    return {"cmap": "YlGnBu", "norm": Normalize(min(low, ticks[0]), max(high, ticks[-1]))}


def _name_axis(axis: Axis, name: str, inches: float = 6) -> str:
    """Ticks of latitude or longitude say what they are. Returns the label that any other axis needs."""
    sides = {"latitude": "SN", "longitude": "WE"}.get(name.split(" (degree")[0])
    if not sides:
        return name

    def worded(degrees: float, _: int) -> str:
        degrees = round((degrees + 180) % 360 - 180, 6)
        return f"{abs(degrees):g}°{sides[int(degrees > 0)] if degrees % 180 else ''}"

    axis.set_major_locator(MaxNLocator(int(np.clip(1.6 * inches, 2, 8)), steps=[1, 2, 3, 5, 6, 10], min_n_ticks=1))
    axis.set_major_formatter(FuncFormatter(worded))
    return ""


def _columns(count: int, shape: float) -> int:
    """So that panels of that height over width fill a slide, with few gaps."""

    def badness(columns: int) -> float:
        rows = math.ceil(count / columns)
        return abs(math.log(rows * shape / columns / 0.65)) + 2 * (rows * columns - count) / count

    return min(range(1, count + 1), key=badness)


def _panels(
    figure: Figure, statistic: Statistic, shape: float, names: tuple[str, str], draw: Callable[..., Any]
) -> None:
    """`draw` takes axes, a group's values and the colors. `names` are those of x and y."""
    count = len(statistic.group_names)
    columns = _columns(count, shape)
    rows = math.ceil(count / columns)
    width = min((_WIDTH - 1.6) / columns, 6.5 / rows / shape)
    figure.set_size_inches(max(columns * width + 1.6, 7.5), rows * (width * shape + 0.3) + 1.1)
    colors, all_axes = _colors(statistic), []
    for index, (name, values) in enumerate(zip(statistic.group_names, statistic.shown.values, strict=True)):
        all_axes.append(axes := figure.add_subplot(rows, columns, index + 1))
        drawn = draw(axes, values, colors)
        axes.set_title(name, fontsize="large" if columns < 5 else "medium")
        x_label, y_label = map(_name_axis, (axes.xaxis, axes.yaxis), names, (width, 1.6 * width * shape))
        is_lowest, is_first = index + columns >= count, index % columns == 0
        axes.set(xlabel=x_label * is_lowest, ylabel=y_label * is_first)
        axes.tick_params(labelbottom=is_lowest, labelleft=is_first)
    figure.colorbar(drawn, ax=all_axes, label=statistic.label, pad=0.02, aspect=30)


def draw_maps(figure: Figure, statistic: Statistic, x: xr.DataArray, y: xr.DataArray) -> None:
    plane = statistic.field[0]
    east, north = (c.broadcast_like(plane).transpose(*plane.dims).values for c in (x, y))
    is_placed = np.isfinite(east + north)
    if not is_placed.all():
        statistic.notes.append(f"{np.count_nonzero(~is_placed):,} cells without a position are left out")
    shape, is_geographic = 0.7, y.name == "latitude"
    if is_geographic and (across := np.ptp(east[is_placed]) * np.cos(np.radians(north[is_placed].mean()))) > 0:
        shape = float(np.clip(np.ptp(north[is_placed]) / across, 0.3, 1.2))  # True to scale in the middle.

    def draw(axes: Axes, values: np.ndarray, colors: panels.Colors) -> Any:
        if x.ndim == y.ndim == 1 and x.dims != y.dims:
            drawn = panels.shade(
                axes, x.values, y.values, values if y.dims[0] == plane.dims[0] else values.T, None, colors
            )
        elif is_mesh(east, north):
            drawn = panels.shade_curvilinear(axes, east, north, values, colors)
        else:
            room = 300_000 / len(statistic.group_names)
            drawn = panels.dots(axes, east[is_placed], north[is_placed], values[is_placed], colors, room)
        if is_geographic:
            axes.set_ylim(panels.stop_at_the_poles(axes.get_ylim()))
        axes.grid(color="black", alpha=0.15, linewidth=0.5)
        return drawn

    _panels(figure, statistic, shape, (coordinates.label(x), coordinates.label(y)), draw)


def draw_sections(figure: Figure, statistic: Statistic) -> None:
    along, name = coordinates.axis_along(statistic.dataset, statistic.places[0])
    vertical = statistic.vertical
    assert vertical

    def draw(axes: Axes, values: np.ndarray, colors: panels.Colors) -> Any:
        drawn = panels.shade(axes, along, vertical.values, values, vertical, colors)
        if name.startswith("latitude"):
            axes.set_xlim(panels.stop_at_the_poles(axes.get_xlim()))
        return drawn

    _panels(figure, statistic, 0.6, (name, vertical.label), draw)


def _one_panel(figure: Figure, width: float = 9, height: float = 5.5) -> Axes:
    figure.set_size_inches(width, height)
    axes = figure.subplots()
    axes.grid(color="black", alpha=0.15, linewidth=0.5)
    return axes


def _curve_colors(names: list[str]) -> list[Any]:
    shades = colormaps["turbo"](np.linspace(0.08, 0.95, len(names)))
    return [_SEASON_COLORS.get(name, shade) for name, shade in zip(names, shades, strict=True)]


def _legend(axes: Axes, names: list[str]) -> None:
    if any(names):
        axes.legend(loc="upper left", bbox_to_anchor=(1, 1), frameon=False)


def _positions(statistic: Statistic) -> tuple[np.ndarray, str]:
    """Along the one dimension that there is besides the groups."""
    if vertical := statistic.vertical:
        return vertical.values, vertical.label
    return coordinates.axis_along(statistic.dataset, statistic.places[0])


def draw_curves(figure: Figure, statistic: Statistic) -> None:
    """One for each group: upright along levels, or else along the places."""
    vertical, names = statistic.vertical, statistic.group_names
    axes = _one_panel(figure, *((7.5, 6.5) if vertical else ()))
    along, along_name = _positions(statistic)
    order = np.argsort(along)
    for name, color, values in zip(names, _curve_colors(names), statistic.shown.values, strict=True):
        points = (values[order], along[order]) if vertical else (along[order], values[order])
        axes.plot(*points, ".-" if along.size <= 60 else "-", color=color, label=name)
    if vertical:
        axes.set_xlabel(statistic.label)
        panels.stand_upright(axes, vertical)
    else:
        axes.set(xlabel=_name_axis(axes.xaxis, along_name), ylabel=statistic.label)
    if _starts_at_zero(statistic):
        (axes.set_xlim if vertical else axes.set_ylim)(0, None)
    _legend(axes, names)


def _group_axis(axes: Axes, statistic: Statistic) -> np.ndarray:
    """Labels x with the groups, and returns their positions: in days, unless they are parts of a cycle."""
    names, is_cycle = statistic.group_names, statistic.dataset.attrs["frostgrid_by"] in CYCLES
    elapsed = None if is_cycle or len(names) == 1 else coordinates.seconds(statistic.dataset[statistic.group])
    positions = np.arange(len(names)) if elapsed is None else elapsed / 86400
    if is_cycle:
        step = math.ceil(len(names) / 12)
        axes.set_xticks(positions[::step], [name if name.endswith(" h") else name[:3] for name in names[::step]])
    else:
        ticks = [0]
        for index, position in enumerate(positions):
            if position - positions[ticks[-1]] > (positions[-1] - positions[0]) / _MOST_TICKS:
                ticks.append(index)
        axes.set_xticks(positions[ticks], [names[index].replace(" ", "\n") for index in ticks])
    return positions


def _with_gaps(positions: np.ndarray, values: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Missing values at both ends of each long step, so that no line or color crosses it."""
    if positions.size < 3:
        return positions, values
    steps = np.diff(positions)
    usual = np.median(steps)
    before = np.flatnonzero(steps > 1.75 * usual)
    ends = np.c_[positions[before] + 0.85 * usual, positions[before + 1] - 0.85 * usual].ravel()
    at = np.repeat(before + 1, 2)
    return np.insert(positions.astype(float), at, ends), np.insert(values, at, np.nan, axis=0)


def draw_series(figure: Figure, statistic: Statistic) -> None:
    """One number for each group."""
    axes, values = _one_panel(figure, height=4.5), statistic.shown.values
    positions = _group_axis(axes, statistic)
    if values.size == 1:
        axes.annotate(f"  {values[0]:.4g}" if np.isfinite(values[0]) else "no value", (0, np.nan_to_num(values[0])))
    axes.plot(
        *_with_gaps(positions, values), "o-", color=_SEASON_COLORS["DJF"], markersize=5 if values.size <= 60 else 1.5
    )
    axes.set_ylabel(statistic.label)
    if _starts_at_zero(statistic):
        axes.set_ylim(0, 1.1 * np.nanmax(np.r_[values, 0]) or 1)


def draw_through_time(figure: Figure, statistic: Statistic) -> None:
    """The groups along x, and levels or places along y."""
    axes = _one_panel(figure, _WIDTH, 5)
    along, name = _positions(statistic)
    positions, values = _with_gaps(_group_axis(axes, statistic), statistic.shown.values)
    drawn = panels.shade(axes, positions, along, values.T, statistic.vertical, _colors(statistic))
    axes.set_ylabel(_name_axis(axes.yaxis, name))
    figure.colorbar(drawn, ax=axes, label=statistic.label, pad=0.02)


def draw_histograms(figure: Figure, statistic: Statistic) -> None:
    """The share of each group's values in each bin, of all cells together. The open bins are only counted."""
    field, names = statistic.field, statistic.group_names
    bins = statistic.dataset[field.dims[-1]]
    edges = statistic.dataset[f"{bins.name}_bounds"].transpose(bins.name, ...).values[1:, 0]
    counts = field.astype(float).sum(field.dims[1:-1]).values
    if field.ndim > 2:
        statistic.notes.append(f"all {'levels and ' * bool(statistic.vertical)}cells together, unweighted")
    if len(names) > MOST_CURVES:
        statistic.notes.append(f"all {len(names):,} groups together")
        counts, names = counts.sum(0, keepdims=True), [""]
    for index, side in ((0, f"below {edges[0]:g}"), (-1, f"at {edges[-1]:g} or above")):
        if outside := counts[:, index].sum():
            statistic.notes.append(f"{100 * outside / counts.sum():.3g} % of the values lie {side}")
    axes = _one_panel(figure)
    for name, color, own in zip(names, _curve_colors(names), counts, strict=True):
        axes.stairs(100 * own[1:-1] / max(own.sum(), 1), edges, color=color, label=name, linewidth=1.5)
    is_rh = statistic.output == "rh_ice"
    x_label = panels.RH_LABEL if is_rh else coordinates.label(bins.rename(statistic.output))
    axes.set(xlabel=x_label, ylabel="share of the values (%)", xlim=edges[[0, -1]])
    if counts[:, 1:-1].any():
        axes.set_yscale("log")
        low, high = axes.get_ylim()
        axes.yaxis.set_major_locator(LogLocator(subs=(1, 2, 5) if high < 1000 * low else (1,)))
        axes.yaxis.set_major_formatter("{x:g}")
        axes.yaxis.set_minor_formatter("")
    if is_rh:
        axes.axvline(100, color="black", linewidth=0.8)
    _legend(axes, names)
