"""Joins the cells of an aggregate, so that each value that went in counts as it would with `aggregate --over`."""

import re
from dataclasses import replace

import numpy as np
import xarray as xr

from . import _plot_coordinates as coordinates
from ._plot_pictures import rows_of
from ._plot_statistic import Statistic

_CELLS_AT_ONCE = 4_000_000


def _areas(statistic: Statistic) -> xr.DataArray:
    dataset, field = statistic.dataset, statistic.field
    measure = re.search(r"area: *(\S+)", field.attrs.get("cell_measures") or field.encoding.get("cell_measures", ""))
    for name in (measure[1] if measure else "", "areacella", "area"):
        if name in dataset.variables and set(dataset[name].dims) == set(statistic.places):
            return dataset[name].fillna(0)
    north, east = coordinates.latitude(dataset), coordinates.longitude(dataset)
    if north is not None and north.ndim == 1 and (east is None or (east.ndim <= 1 and east.dims != north.dims)):
        return north.copy(data=np.cos(np.radians(north.values)))
    if len(statistic.places) > 1 or (north is not None and north.ndim):
        statistic.notes.append("the file has no cell areas, so cells count as equally large")
    return xr.DataArray(1.0)


def _joined(kind: str, values: np.ndarray, weights: np.ndarray, members: list[np.ndarray]) -> np.ndarray:
    """One value for each array of indices into the last axis."""
    if kind != "mean":
        join, start = {"min": (np.fmin, np.nan), "max": (np.fmax, np.nan), "count": (np.add, 0)}[kind]
        return np.stack([join.reduce(values[..., cells], -1, initial=start) for cells in members], -1)
    weights = np.where(np.isnan(values), 0, weights)
    sums, totals = (
        np.stack([terms[..., cells].sum(-1) for cells in members], -1)
        for terms in (np.nan_to_num(values) * weights, weights)
    )
    return np.asarray(sums / np.where(totals > 0, totals, np.nan))


def _pooled(statistic: Statistic, members: list[np.ndarray], over: str) -> np.ndarray:
    """`members` are indices into the flattened places. `over` is the option that would do without pooling."""
    field, counts = statistic.field, statistic.dataset.get(f"{statistic.output}_count")
    if statistic.kind == "sd":
        raise ValueError(f"standard deviations cannot be averaged across cells: aggregate with --over {over}")
    if statistic.kind == "mean" and counts is None:
        raise ValueError(
            f"a mean across cells needs the counts: aggregate with --statistics mean,count, or with --over {over}"
        )
    areas = _areas(statistic) if statistic.kind == "mean" else 1
    step, parts = max(_CELLS_AT_ONCE // field[0].size, 1), []
    for start in range(0, field.shape[0], step):
        some = field[start : start + step].astype(float)
        weights = some if counts is None else (counts[start : start + step] * areas).transpose(*field.dims)
        shape = (*some.shape[: -len(statistic.places)], -1)
        parts.append(_joined(statistic.kind, some.values.reshape(shape), weights.values.reshape(shape), members))
    return np.concatenate(parts)


def _with_field(statistic: Statistic, field: xr.DataArray, how: str) -> Statistic:
    kept = [dim for dim in field.dims if dim in statistic.field.dims and dim not in statistic.places]
    field = field.assign_coords({dim: statistic.dataset[dim].variable for dim in kept}).assign_attrs(
        statistic.field.attrs
    )
    statistic.notes.append(f"{statistic.kind if statistic.kind != 'count' else 'sum'} {how}")
    dataset = xr.Dataset({statistic.field.name: field}, attrs=statistic.dataset.attrs)
    return replace(statistic, dataset=dataset, places=[dim for dim in field.dims if dim not in kept])


def over_the_area(statistic: Statistic) -> Statistic:
    if not statistic.places:
        return statistic
    cells = np.arange(np.prod([statistic.dataset.sizes[dim] for dim in statistic.places]))
    values = _pooled(statistic, [cells], "latitude,longitude")[..., 0]
    return _with_field(statistic, xr.DataArray(values, dims=statistic.field.dims[: values.ndim]), "over the area")


def zonally(statistic: Statistic) -> Statistic:
    """Along each row, or in bands of latitude on a grid without rows."""
    north = coordinates.latitude(statistic.dataset)
    if north is None or not north.ndim:
        raise ValueError("a zonal section needs latitudes, and it has none that vary; try --kind profile")
    north = north.mean([dim for dim in north.dims if dim not in statistic.places])  # It may drift with the level.
    plane = statistic.field.isel({dim: 0 for dim in statistic.field.dims if dim not in statistic.places}, drop=True)
    rows, is_placed, row_of = rows_of(north, plane)
    cells = np.flatnonzero(is_placed)
    values = _pooled(statistic, [cells[row_of == row] for row in range(rows.size)], "longitude")
    dims = (*statistic.field.dims[: values.ndim - 1], "latitude")
    field = xr.DataArray(values, {"latitude": ("latitude", rows, {"units": "degrees_north"})}, dims)
    return _with_field(statistic, field, "over longitude")
