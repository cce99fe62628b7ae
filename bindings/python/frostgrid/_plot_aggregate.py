"""Chooses the picture that fits an aggregate, or that was asked for, and heads it."""

import textwrap

import xarray as xr
from matplotlib.figure import Figure

from . import _plot_aggregate_pictures as pictures
from . import _plot_pooling as pooling
from ._plot_layout import Layout
from ._plot_pictures import positions
from ._plot_statistic import Statistic, at_level
from ._plot_vertical import Level

KINDS = ("map", "section", "profile", "series")


def _map_axes(statistic: Statistic) -> tuple[xr.DataArray, xr.DataArray] | None:
    """None for a single row or meridian."""
    level = statistic.vertical.dim if statistic.vertical else None
    return positions(Layout(statistic.dataset, statistic.places, level, None, [], []))


def _fitting_kind(statistic: Statistic, level: Level) -> str:
    is_map = _map_axes(statistic) is not None
    has_panels = is_map or (statistic.places and statistic.vertical and level is None)
    if has_panels and (count := len(statistic.group_names)) > pictures.MOST_PANELS:
        statistic.notes.append(f"{count:,} groups are too many for a panel each: choose some with --time")
        return "series"
    return "map" if is_map else "section" if statistic.places else "profile" if statistic.vertical else "series"


def _reduced(statistic: Statistic, kind: str, level: Level) -> Statistic:
    if kind == "map" and _map_axes(statistic) is None:
        raise ValueError("it has no map: aggregate without --over latitude or longitude, or leave out --kind")
    if kind == "profile" and not statistic.vertical:
        raise ValueError("it has no levels for a profile; try --kind series")
    if kind == "map" or level is not None:
        statistic = at_level(statistic, level)
    if kind == "section":
        return statistic if statistic.places and _map_axes(statistic) is None else pooling.zonally(statistic)
    return statistic if kind == "map" else pooling.over_the_area(statistic)


def _draw(figure: Figure, statistic: Statistic, kind: str) -> None:
    count, dimensions = len(statistic.group_names), statistic.field.ndim - 1
    if (kind == "map" or dimensions == 2) and count > pictures.MOST_PANELS:
        last = pictures.MOST_PANELS - 1
        raise ValueError(f"{count:,} groups are too many for a {kind} each: use --time 0..{last}, or --kind series")
    if kind == "map" and (axes := _map_axes(statistic)):
        pictures.draw_maps(figure, statistic, *axes)
    elif dimensions == 2:
        pictures.draw_sections(figure, statistic)
    elif dimensions == 0:
        pictures.draw_series(figure, statistic)
    elif count > pictures.MOST_CURVES or (kind == "series" and count > 1):
        pictures.draw_through_time(figure, statistic)
    else:
        pictures.draw_curves(figure, statistic)


def _head(figure: Figure, statistic: Statistic) -> None:
    """The title above, and the notes below."""
    notes = [*statistic.notes, statistic.vertical.note if statistic.vertical else ""]
    width = figure.get_figwidth()
    figure.suptitle(textwrap.fill(statistic.title + statistic.where, int(8.5 * width)), fontsize="x-large")
    figure.supxlabel(
        textwrap.fill("; ".join(filter(None, notes)), int(12.5 * width)), fontsize="medium", color="#444444"
    )


def draw_aggregate(figure: Figure, statistic: Statistic, kind: str | None, level: Level) -> None:
    if kind not in (None, *KINDS):
        raise ValueError(f"there is no kind {kind!r}; there are {', '.join(KINDS)}")
    if level is not None and not statistic.vertical:
        statistic.notes.append(f"level {level} is not used: there are no levels to choose from")
    if statistic.kind == "histogram":
        if kind:
            raise ValueError(f"a histogram makes no {kind}: choose another statistic with --var")
        statistic = statistic if level is None else at_level(statistic, level)
        pictures.draw_histograms(figure, statistic)
    else:
        kind = kind or _fitting_kind(statistic, level)
        statistic = _reduced(statistic, kind, level)
        _draw(figure, statistic, kind)
    _head(figure, statistic)
