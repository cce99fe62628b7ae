"""The panels that pictures are made of. Each draws on the axes that it is given."""

import textwrap
from typing import Any

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.colors import TwoSlopeNorm
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullFormatter

from ._plot_vertical import Vertical

RH_LABEL = "RH over ice (%)"
TRIPLE_POINT = 273.16  # K
Colors = dict[str, Any] | None  # The color map and the norm; None for those of RH.
_GREEN, _BROWN, _NO_VALUE = "#01665e", "#bf812d", "#c8c8d0"
_BINS = np.arange(0, 202, 2)  # %


def _colors(colors: Colors) -> dict[str, Any]:
    return (colors or {"cmap": "BrBG", "norm": TwoSlopeNorm(100, 0, 160)}) | {"rasterized": True}


def _say_if_empty(axes: Axes, values: np.ndarray) -> None:
    if not np.isfinite(values).any():
        axes.text(0.5, 0.5, "no values", ha="center", va="center", transform=axes.transAxes)


def color_bar(axes: Axes, drawn: Any) -> None:
    axes.figure.colorbar(drawn, ax=axes, label=RH_LABEL, extend="max", pad=0.01)


def _is_logarithmic(vertical: Vertical) -> bool:
    """Not for a model whose top is so high that the troposphere would be a strip."""
    least, most = np.nanmin(vertical.values), np.nanmax(vertical.values)
    return bool(vertical.hectopascals and 4 * least < most <= 250 * least)


def stand_upright(axes: Axes, vertical: Vertical) -> None:
    """Call it after drawing, with the vertical's values as y."""
    axes.set_ylabel(vertical.label)
    if _is_logarithmic(vertical):
        axes.set_yscale("log")
        axes.yaxis.set_major_locator(LogLocator(subs=(1, 2, 3, 5, 7)))
        axes.yaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
        axes.yaxis.set_minor_formatter(NullFormatter())
    elif not (vertical.values % 1 > 0).any():
        axes.yaxis.set_major_locator(MaxNLocator("auto", integer=True, steps=[1, 2, 5, 10]))
    axes.yaxis.set_inverted(vertical.grows_downwards)


def _edges(centers: np.ndarray) -> np.ndarray:
    """Of cells around ascending centers."""
    if centers[0] == centers[-1]:
        return np.linspace(centers[0] - 0.5, centers[0] + 0.5, centers.size + 1)
    middles = (centers[1:] + centers[:-1]) / 2
    return np.r_[2 * centers[0] - middles[0], middles, 2 * centers[-1] - middles[-1]]


def _mesh(axes: Axes, x: np.ndarray, y: np.ndarray, values: np.ndarray, colors: Colors) -> Any:
    """Cells by their corners."""
    axes.set_facecolor(_NO_VALUE)
    mesh = axes.pcolormesh(x, y, values, **_colors(colors))
    if colors is None:
        _outline_saturation(axes, x, y, values)
    _say_if_empty(axes, values)
    return mesh


def _outline_saturation(axes: Axes, x: np.ndarray, y: np.ndarray, rh: np.ndarray) -> None:
    """A line on each edge at which RH passes 100 %."""
    corners, side = np.stack([x, y], axis=-1), np.where(np.isnan(rh), 0, np.where(rh > 100, 1, -1))
    between_columns, between_rows = side[:, 1:] * side[:, :-1] < 0, side[1:] * side[:-1] < 0
    starts = np.r_[corners[:-1, 1:-1][between_columns], corners[1:-1, :-1][between_rows]]
    ends = np.r_[corners[1:, 1:-1][between_columns], corners[1:-1, 1:][between_rows]]
    edges = LineCollection(list(np.stack([starts, ends], axis=1)), colors="black", linewidths=0.5, rasterized=True)
    axes.add_collection(edges, autolim=False)


def stop_at_the_poles(limits: tuple[float, float]) -> tuple[float, float]:
    return max(limits[0], -90), min(limits[1], 90)


def _in_order(positions: np.ndarray) -> np.ndarray:
    """The indices that sort them, less those of missing ones."""
    return np.argsort(positions, kind="stable")[: np.isfinite(positions).sum()]


def shade(
    axes: Axes,
    x: np.ndarray,
    y: np.ndarray,
    values: np.ndarray,
    vertical: Vertical | None = None,
    colors: Colors = None,
) -> Any:
    """A field on (y, x), with axes in any order."""
    rows, columns = _in_order(y), _in_order(x)
    x, y, values = x[columns].astype(float), y[rows].astype(float), values[np.ix_(rows, columns)]
    y_edges = np.exp(_edges(np.log(y))) if vertical and _is_logarithmic(vertical) else _edges(y)
    if vertical and vertical.hectopascals:
        y_edges = np.maximum(y_edges, 0)
    east, north = np.meshgrid(_edges(x), y_edges)
    mesh = _mesh(axes, east, north, values, colors)
    if vertical:
        stand_upright(axes, vertical)
        axes.set_ylim(*sorted(y_edges[[0, -1]], reverse=vertical.grows_downwards))
    return mesh


def shade_curvilinear(axes: Axes, x: np.ndarray, y: np.ndarray, values: np.ndarray, colors: Colors = None) -> Any:
    def corners(centers: np.ndarray) -> np.ndarray:
        padded = np.pad(centers, 1, "reflect", reflect_type="odd")
        return np.asarray((padded[1:, 1:] + padded[1:, :-1] + padded[:-1, 1:] + padded[:-1, :-1]) / 4)

    return _mesh(axes, corners(x), corners(y), values, colors)


def dots(
    axes: Axes, x: np.ndarray, y: np.ndarray, values: np.ndarray, colors: Colors = None, room: float = 150_000
) -> Any:
    """They shrink as they get more, to fill `room` points squared without hiding each other. A cross has no value."""
    area, missing = float(np.clip(room / values.size, 0.3, 90)), np.isnan(values)
    if missing.any():
        axes.scatter(x[missing], y[missing], area / 2, "gray", marker="x", linewidths=0.6, rasterized=True)
    _say_if_empty(axes, values)
    outline = 0.4 if values.size <= 200 else 0
    axes.set_facecolor("#e4e4ea")  # Dots near 100 % are white.
    return axes.scatter(
        x[~missing], y[~missing], area, values[~missing], edgecolors="k", linewidths=outline, **_colors(colors)
    )


def curves(axes: Axes, along: np.ndarray, fields: dict[str, np.ndarray], vertical: Vertical | None = None) -> None:
    """RH, or temperatures: against `along`, which is y if there is a vertical."""
    for (name, values), color in zip(fields.items(), (_GREEN, _BROWN), strict=False):
        is_alone = np.isfinite(values + along) & np.isnan(np.r_[np.nan, (values + along)[:-1]])
        marks = np.ones(values.size, bool) if values.size <= 150 else is_alone
        points = (values, along) if vertical else (along, values)
        axes.plot(*points, ".-", color=color, linewidth=1, markersize=4, markevery=list(marks), label=name)
    is_rh = RH_LABEL in fields
    (axes.set_xlabel if vertical else axes.set_ylabel)(RH_LABEL if is_rh else "K")
    if is_rh:
        (axes.axvline if vertical else axes.axhline)(100, color="black", linewidth=0.8)
    else:
        axes.legend(fontsize="small")
    # So that levels and times without values keep their place.
    ends = np.array([[0, np.nanmin(along)], [0, np.nanmax(along)]])
    axes.update_datalim(ends if vertical else ends[:, ::-1], updatex=not vertical, updatey=bool(vertical))
    axes.autoscale_view()
    _say_if_empty(axes, np.concatenate(list(fields.values())))
    if vertical:
        stand_upright(axes, vertical)


def soundings(axes: Axes, rh: np.ndarray, vertical: Vertical, place_of: np.ndarray) -> None:
    """Observations by height or pressure: a line for each place, or dots if the colors would not tell them apart."""
    places = np.unique(place_of)
    for members in [place_of == place for place in places] if places.size <= 10 else [np.ones(rh.size, bool)]:
        chosen = np.flatnonzero(members & np.isfinite(rh))
        chosen = chosen[np.argsort(vertical.values[chosen])]
        axes.plot(rh[chosen], vertical.values[chosen], ".-" if places.size <= 10 else ".", linewidth=1, markersize=4)
    axes.axvline(100, color="black", linewidth=0.8)
    axes.set(xlabel=RH_LABEL, title="Profiles of all places")
    stand_upright(axes, vertical)


def histogram(axes: Axes, rh: xr.DataArray, temperature: xr.DataArray | None, scope: list[str]) -> None:
    """Of every cell with a value. `scope` says which cells those are."""
    is_valid = np.isfinite(rh.values)
    values = rh.values[is_valid]
    is_warm = np.zeros(values.size, bool) if temperature is None else temperature.values[is_valid] >= TRIPLE_POINT
    # A bar includes its right edge, so that exactly 100 % is left of the line.
    bar_of = np.searchsorted(_BINS[1:-1], values)
    cold, warm = (np.bincount(bar_of[part], minlength=_BINS.size - 1) for part in (~is_warm, is_warm))
    for counts, below, color, name in ((cold, 0 * cold, "#35978f", "below"), (warm, cold, "#dfc27d", "above")):
        if (used := counts > 0).any():
            label = f"{name} freezing"
            axes.bar(_BINS[:-1][used], counts[used], 2, below[used], align="edge", color=color, label=label)
    if warm.any():
        axes.legend(fontsize="small", loc="upper right")
    axes.axvline(100, color="black", linewidth=0.8)
    beyond = np.count_nonzero(values > _BINS[-1])
    axes.set(
        xlabel=RH_LABEL + f"; the last bar holds {beyond:,} above 200" * bool(beyond), ylabel="cells", xlim=(0, 200)
    )
    if (most := (cold + warm).max()) > 30:
        axes.set(yscale="log", ylim=(0.7, most ** (1.3 if warm.any() else 1.05)))
    else:
        axes.set_ylim(0, max(1.3 * most, 1))
        axes.yaxis.set_major_locator(MaxNLocator(integer=True))
    scope = scope + [f"{rh.size - values.size:,} missing"] * (values.size < rh.size)
    if not values.size:
        axes.set_title("; ".join(["no values", *scope]), fontsize="medium")
        return
    share = 100 * np.count_nonzero((values > 100) & ~is_warm) / values.size
    percent = "Under 0.1" if 0 < share < 0.05 else f"{share:.1f}"
    freezing = "at any temperature" if temperature is None else "and below freezing"
    remarks = textwrap.fill("; ".join(["unweighted", *scope]), 50)
    title = f"{percent} % of {values.size:,} cells are\nabove 100 % {freezing}\n({remarks})"
    axes.set_title(title, fontsize="medium")
