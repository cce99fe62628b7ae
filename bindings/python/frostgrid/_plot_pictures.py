"""One picture for each kind of field. What a reader must know of it is added to the layout's notes."""

from collections.abc import Hashable
from typing import Any

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from . import _plot_air as air
from . import _plot_coordinates as coordinates
from . import _plot_panels as panels
from ._plot_layout import Layout, choice
from ._plot_vertical import Level, Vertical, level_for_map, mean_along, vertical_axis

_MOST_BANDS = 90  # Of latitude, in the zonal mean of columns that lie in no rows.


def _vertical(layout: Layout, dim: Hashable) -> Vertical:
    vertical = vertical_axis(layout.dataset, dim, are_levels=dim == layout.level)
    layout.notes.append(vertical.note)
    has_values = np.isfinite(mean_along(layout.dataset["rh_ice"], dim))
    if unplaced := np.count_nonzero(np.isnan(vertical.values) & has_values):
        layout.notes.append(f"{unplaced:,} along {dim} have no {vertical.label}, and are only in the histogram")
    return vertical


def _histogram(axes: Axes, layout: Layout) -> None:
    scope = [f"all {name}" for name, dim in (("levels", layout.level), ("times", layout.time)) if dim]
    scope += [f"one {dim}" for dim in layout.cut]
    panels.histogram(axes, layout.dataset["rh_ice"], air.temperature(layout.dataset), scope)


def _temperatures(dataset: xr.Dataset) -> dict[str, np.ndarray]:
    found = {"temperature": air.temperature(dataset)}
    found |= {name.replace("_", " "): dataset.get(name) for name in ("frost_point", "dew_point")}
    return {name: field.values for name, field in found.items() if field is not None and field.ndim == 1}


def positions(layout: Layout) -> tuple[xr.DataArray, xr.DataArray] | None:
    """The x and y of a map, if the places have them: longitude and latitude, or a grid's own axes."""
    dataset, places = layout.dataset, layout.places
    x, y = coordinates.longitude(dataset), coordinates.latitude(dataset)
    if places and x is not None and y is not None and x.ndim and y.ndim and (x + y).notnull().any():
        # Of positions that drift with the level, the mean.
        x, y = (c.mean([layout.level], keep_attrs=True) if layout.level in c.dims else c for c in (x, y))
        if {*x.dims, *y.dims} == set(places):
            return x, y
    if len(places) < 2:
        return None
    axes = [(dim, *coordinates.axis_along(dataset, dim)) for dim in places]
    y, x = (xr.DataArray(values, dims=[dim], name=label) for dim, values, label in axes)
    return x, y


def shares_places(x: xr.DataArray, y: xr.DataArray) -> bool:
    """Whether observations along one dimension have positions in common, as those of several sondes do."""
    return x.ndim == 1 and x.dims == y.dims and np.unique(x.values + 1j * y.values).size < x.size


def is_mesh(x: np.ndarray, y: np.ndarray) -> bool:
    """No position is missing, and no cell lies across the map's seam or a pole."""
    return x.ndim == 2 and bool(np.isfinite(x + y).all()) and all(abs(np.diff(x, axis=n)).max() < 90 for n in (0, 1))


def _map(axes: Axes, x: xr.DataArray, y: xr.DataArray, rh: xr.DataArray, where: str, notes: list[str]) -> None:
    axes.set(xlabel=coordinates.label(x), ylabel=coordinates.label(y), title=f"RH over ice{where}; the line is 100 %")
    if x.ndim == y.ndim == 1 and x.dims != y.dims:
        drawn = panels.shade(axes, x.values, y.values, rh.transpose(*y.dims, *x.dims).values)
    else:
        east, north = (c.broadcast_like(rh).transpose(*rh.dims).values for c in (x, y))
        if is_mesh(east, north):
            drawn = panels.shade_curvilinear(axes, east, north, rh.values)
        else:
            drawn = _points(axes, east.ravel(), north.ravel(), rh.values.ravel(), notes)
            axes.set_title(f"RH over ice{where}")
    if y.name == "latitude":
        axes.set_ylim(panels.stop_at_the_poles(axes.get_ylim()))
    panels.color_bar(axes, drawn)


def _points(axes: Axes, x: np.ndarray, y: np.ndarray, rh: np.ndarray, notes: list[str]) -> Any:
    is_placed = np.isfinite(x + y)
    if not is_placed.all():
        notes.append(f"{np.count_nonzero(~is_placed):,} without a position are only in the histogram")
    x, y, rh = x[is_placed], y[is_placed], rh[is_placed]
    if (distinct := np.unique(x + 1j * y).size) < rh.size:
        notes.append(f"{rh.size:,} cells lie at {distinct:,} places; the map shows the highest RH of each")
        order = np.argsort(rh)
        x, y, rh = x[order], y[order], rh[order]
    return panels.dots(axes, x, y, rh)


def rows_of(y: xr.DataArray, plane: xr.DataArray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The rows, or bands of `y` where there are none; which cells of the flattened plane are in one; and in which."""
    north = y.broadcast_like(plane).transpose(*plane.dims).values.ravel()
    is_placed = np.isfinite(north)
    rows, row_of = np.unique(north[is_placed], return_inverse=True)
    bands = int(np.clip(np.sqrt(north.size) / 1.5, 4, _MOST_BANDS))
    if rows.size > max(bands, 12) and (y.ndim > 1 or y.size == north.size):
        edges = np.linspace(rows[0], rows[-1], bands + 1)
        rows, row_of = (edges[1:] + edges[:-1]) / 2, np.digitize(north[is_placed], edges[1:-1])
    return rows, is_placed, row_of


def _means_by_row(y: xr.DataArray, rh: xr.DataArray, level: Hashable) -> tuple[np.ndarray, np.ndarray]:
    """The rows, and the mean of each at each level."""
    plane = rh.isel({level: 0}, drop=True)
    rows, is_placed, row_of = rows_of(y, plane)
    means = []
    for values in rh.transpose(level, *plane.dims).values.reshape(rh.sizes[level], -1)[:, is_placed]:
        is_valid = np.isfinite(values)
        counts = np.bincount(row_of[is_valid], minlength=rows.size)
        means.append(np.bincount(row_of[is_valid], values[is_valid], rows.size) / np.where(counts, counts, np.nan))
    return rows, np.array(means)


def _level_named(dataset: xr.Dataset, vertical: Vertical, index: int) -> str:
    levels = dataset[vertical.dim]
    if coordinates.hectopascals(levels) or coordinates.meters(levels):
        return f" at {vertical.dim} {coordinates.worded(levels[index])}"
    physical = f", {vertical.label} {vertical.values[index]:.5g}" if vertical.hectopascals or vertical.meters else ""
    return f" at {choice(dataset, vertical.dim, index)}{physical}"


def draw_map(figure: Figure, layout: Layout, x: xr.DataArray, y: xr.DataArray, level: Level) -> None:
    """A map of a grid or of scattered columns, their zonal mean if they have levels, and a histogram."""
    dataset, rh = layout.dataset, layout.dataset["rh_ice"]
    figure.set_size_inches(10, 8)
    has_soundings = (
        shares_places(x, y) and not layout.level and coordinates.pressure_or_height(dataset, rh.dims[0]) is not None
    )
    axes = figure.subplot_mosaic("MM;SH" if layout.level or has_soundings else "M;H", height_ratios=[1.35, 1])
    if layout.level:
        vertical = _vertical(layout, layout.level)
        index = level_for_map(dataset, vertical, level)
        _map(axes["M"], x, y, rh.isel({layout.level: index}), _level_named(dataset, vertical, index), layout.notes)
        rows, means = _means_by_row(y, rh, layout.level)
        panels.shade(axes["S"], rows, vertical.values, means, vertical)
        axes["S"].set(xlabel=coordinates.label(y), title=f"Mean along {x.dims[0]}")
        if y.name == "latitude":
            axes["S"].set(title="Zonal mean", xlim=panels.stop_at_the_poles(axes["S"].get_xlim()))
    else:
        _map(axes["M"], x, y, rh, "", layout.notes)
    if has_soundings:
        place_of = np.unique(x.values + 1j * y.values, return_inverse=True)[1]
        panels.soundings(axes["S"], rh.values, _vertical(layout, rh.dims[0]), place_of)
    _histogram(axes["H"], layout)


def _section(axes: Axes, layout: Layout, along: Hashable, vertical: Vertical, title: str) -> None:
    x, label = coordinates.axis_along(layout.dataset, along)
    rh = layout.dataset["rh_ice"].transpose(vertical.dim, along).values
    panels.color_bar(axes, panels.shade(axes, x, vertical.values, rh, vertical))
    axes.set(xlabel=label, title=f"{title}; the line is 100 %")


def draw_section(figure: Figure, layout: Layout) -> None:
    """Columns that make no map: a row of a grid, or columns without positions."""
    figure.set_size_inches(10, 8)
    axes = figure.subplots(2, height_ratios=[1.35, 1])
    _section(axes[0], layout, layout.places[0], _vertical(layout, layout.level), "RH over ice in every column")
    _histogram(axes[1], layout)


def _profile(axes: list[Axes], dataset: xr.Dataset, vertical: Vertical, are_levels: bool) -> None:
    """RH on the first axes, and temperatures on the second if there is one."""
    order = np.argsort(vertical.values, kind="stable") if are_levels else slice(None)
    for panel, fields in zip(axes, ({panels.RH_LABEL: dataset["rh_ice"].values}, _temperatures(dataset)), strict=False):
        panels.curves(panel, vertical.values[order], {name: field[order] for name, field in fields.items()}, vertical)
    axes[0].set_title("Profile")


def draw_profile(figure: Figure, layout: Layout, dim: Hashable) -> None:
    """A column or a sonde."""
    figure.set_size_inches(11, 5.5)
    *axes, last = figure.subplots(1, 3 if _temperatures(layout.dataset) else 2)
    vertical = _vertical(layout, dim)
    if dim != layout.level and not (vertical.hectopascals or vertical.meters):
        layout.notes.append("the file has no height or pressure: derive it with --vars rh_ice,frost_point,pressure")
    _profile(axes, layout.dataset, vertical, dim == layout.level)
    _histogram(last, layout)


def draw_site(figure: Figure, layout: Layout, time: int) -> None:
    """Columns through time, and the profile at one time."""
    figure.set_size_inches(11, 8)
    layout.notes.append(f"the profile is at {choice(layout.dataset, layout.time, time)}")
    grid = figure.add_gridspec(2, 2, width_ratios=[1, 2.2], height_ratios=[1.35, 1])
    profile, section, last = (figure.add_subplot(place) for place in (grid[:, 0], grid[0, 1], grid[1, 1]))
    vertical = _vertical(layout, layout.level)
    _profile([profile], layout.dataset.isel({layout.time: time}), vertical, True)
    _section(section, layout, layout.time, vertical, "RH over ice at every time")
    _histogram(last, layout)


def draw_series(figure: Figure, layout: Layout, dim: Hashable) -> None:
    """A station, a track, or a row without levels: RH and temperatures along it, with its height and its way."""
    dataset = layout.dataset
    along, label = coordinates.axis_along(dataset, dim)
    order = np.argsort(along)
    x, y = coordinates.longitude(dataset), coordinates.latitude(dataset)
    moves = all(c is not None and c.dims == (dim,) and c.notnull().any() for c in (x, y))
    moves = moves and any(c is not None and c.max() > c.min() for c in (x, y))
    has_vertical = coordinates.pressure_or_height(dataset, dim) is not None
    temperatures = _temperatures(dataset)
    rows = ["RR", *["TT"] * bool(temperatures), *["VV"] * has_vertical, "MH" if moves else "HH"]
    figure.set_size_inches(10, 2.2 * len(rows) + 1.5)
    axes = figure.subplot_mosaic(";".join(rows), height_ratios=[1] * (len(rows) - 1) + [1.4])
    panels.curves(axes["R"], along[order], {panels.RH_LABEL: dataset["rh_ice"].values[order]})
    axes["R"].set_title("RH over ice")
    if temperatures:
        panels.curves(axes["T"], along[order], {name: values[order] for name, values in temperatures.items()})
    if has_vertical:
        vertical = vertical_axis(dataset, dim)
        axes["V"].plot(along[order], vertical.values[order], color="black", linewidth=1)
        panels.stand_upright(axes["V"], vertical)
    for row in rows[:-1]:
        axes[row[0]].set_xlabel(label)
    if moves and x is not None and y is not None:
        panels.color_bar(axes["M"], _points(axes["M"], x.values, y.values, dataset["rh_ice"].values, layout.notes))
        axes["M"].set(xlabel=coordinates.label(x), ylabel=coordinates.label(y), title="Track")
        axes["M"].locator_params(nbins=4)
    _histogram(axes["H"], layout)
