"""One variable of an aggregate: which to draw, what to call it, and what each of its dimensions is."""

from collections.abc import Hashable
from dataclasses import dataclass, replace

import xarray as xr

from . import _plot_coordinates as coordinates
from . import _plot_groups as groups
from ._plot_layout import choice, is_level, is_member, level_among, placed_among
from ._plot_vertical import Level, Vertical, by_formula, level_for_map, vertical_axis

# In the order of preference: a histogram is there only if it was asked for.
_STATISTICS = {"histogram": "Distribution of", "mean": "Mean", "max": "Highest", "min": "Lowest"}
_STATISTICS |= {"sd": "Standard deviation of", "count": "Number of values of"}
_OUTPUTS = {
    "ice_supersaturated": "ice supersaturation",
    "contrail": "contrail formation",
    "persistent_contrail": "persistent-contrail conditions",
    "rh_ice": "RH over ice",
}
_PRESSURE = "pressure (hPa)"
_HINTS = ("rh_ice", "temperature", "frost_point", "pressure")  # Their means tell where bare levels lie.


@dataclass(frozen=True)
class Statistic:
    dataset: xr.Dataset  # Its subject has the dimensions below, in their order, and then any bins.
    group: Hashable
    vertical: Vertical | None
    places: list[Hashable]  # None, one or two.
    group_names: list[str]
    where: str  # For the title, as " at 250 hPa".
    notes: list[str]

    @property
    def field(self) -> xr.DataArray:
        return coordinates.subject(self.dataset)

    @property
    def output(self) -> str:
        return str(self.field.name).rpartition("_")[0]

    @property
    def kind(self) -> str:
        return str(self.field.name).rpartition("_")[2]

    @property
    def title(self) -> str:
        what = _OUTPUTS.get(self.output) or self.field.attrs.get("long_name", self.output).rsplit(": ", 1)[0]
        if is_frequency(self.field):
            return f"Frequency of {what}" if self.output in _OUTPUTS else f"Frequency: {what}"
        return f"{_STATISTICS[self.kind]} {what}"

    @property
    def label(self) -> str:
        """Of `shown`."""
        if is_frequency(self.field):
            return "frequency (%)"
        name = "number of values" if self.kind == "count" else f"{self.kind} of {self.output}"
        return coordinates.label(self.field.rename(name.replace("rh_ice", _OUTPUTS["rh_ice"])))

    @property
    def shown(self) -> xr.DataArray:
        return self.field.astype(float) * (100 if is_frequency(self.field) else 1)


def is_aggregate(dataset: xr.Dataset) -> bool:
    return "frostgrid_by" in dataset.attrs and "rh_ice" not in dataset


def is_frequency(field: xr.DataArray) -> bool:
    return str(field.attrs.get("long_name", "")).endswith(": frequency")


def _chosen_name(dataset: xr.Dataset, wanted: str | None) -> str:
    names = [str(name) for name in dataset.data_vars if str(name).rpartition("_")[2] in _STATISTICS]
    if not names:
        raise ValueError("it has no statistic to draw; make one with `frostgrid aggregate`")
    fitting = [name for name in names if wanted in (None, name, name.rpartition("_")[0])]
    if not fitting:
        raise ValueError(f"it has no {wanted}; --var takes {', '.join(names)}")

    def rank(name: str) -> tuple[int, bool, bool]:
        output, _, kind = name.rpartition("_")
        return list(_STATISTICS).index(kind), not is_frequency(dataset[name]), output != "rh_ice"

    return min(fitting, key=rank)


def _about(whole: xr.Dataset, name: str) -> xr.Dataset:
    """With that subject, and with no other statistics than its counts and the hints."""
    kept = (name, f"{name.rpartition('_')[0]}_count")
    others = [other for other in whole.data_vars if str(other).rpartition("_")[2] in _STATISTICS and other not in kept]
    hints = {hint: whole[f"{hint}_mean"] for hint in _HINTS if f"{hint}_mean" in whole}
    return whole.drop_vars(others).assign(hints).assign_attrs({coordinates.SUBJECT: name})


def _with_groups(dataset: xr.Dataset, time: int | range | None) -> tuple[xr.Dataset, Hashable]:
    name, times = dataset.attrs[coordinates.SUBJECT], groups.times_of(dataset)
    if times is not None and times.ndim:
        dim = times.dims[0]
        dataset = dataset.assign_coords({dim: times.variable})
    else:
        dim = "group" if times is None else times.name
        statistics = [other for other in dataset.data_vars if str(other).rpartition("_")[2] in _STATISTICS]
        dataset = dataset.drop_vars([dim, *statistics], errors="ignore").assign(dataset[statistics].expand_dims(dim))
    if time is None:
        return dataset, dim
    indices = [time] if isinstance(time, int) else list(time)
    size = dataset[name].sizes[dim]
    if not indices or not -size <= indices[0] <= indices[-1] < size:
        raise IndexError(f"--time takes the index of a group, from 0 to {size - 1}, or a rising range such as 0..3")
    return dataset.isel({dim: indices}), dim


def _level_worded(dataset: xr.Dataset, vertical: Vertical, index: int) -> str:
    value, levels = vertical.values[index], dataset[vertical.dim]
    if vertical.hectopascals and vertical.label == _PRESSURE:
        return f" at {value:.5g} hPa"
    own = f"{levels.values[index]:.5g}" if coordinates.is_numeric(levels) else index
    if vertical.hectopascals:
        return f" near {value:.{0 if value >= 10 else 2}f} hPa ({vertical.dim} {own})"
    return f" at {vertical.dim} {coordinates.worded(levels[index])}"


def _vertical(dataset: xr.Dataset, dim: Hashable) -> Vertical:
    vertical = by_formula(dataset, dim) or vertical_axis(dataset, dim)
    return replace(vertical, label=_PRESSURE) if vertical.label == f"{dim} (hPa)" else vertical


def at_level(statistic: Statistic, level: Level) -> Statistic:
    """At the level nearest that; by default where cirrus forms."""
    if (vertical := statistic.vertical) is None:
        return statistic
    index = level_for_map(statistic.dataset.isel({statistic.group: 0}), vertical, level)
    where = _level_worded(statistic.dataset, vertical, index)
    return replace(statistic, dataset=statistic.dataset.isel({vertical.dim: index}), vertical=None, where=where)


def _provenance(dataset: xr.Dataset, has_all_groups: bool) -> list[str]:
    field, over = coordinates.subject(dataset), str(dataset.attrs.get("frostgrid_over", ""))
    scaling = str(field.attrs.get("humidity_scaling", "none")).split()[0].rstrip(":;,")
    has_whole_span = has_all_groups or dataset.attrs["frostgrid_by"] in groups.CYCLES
    notes = [groups.span(dataset) * has_whole_span, f"over {over.replace(',', ', ')}" * bool(over)]
    notes += [
        f"incomplete: see {name}" for name in ("frostgrid_left_out", "frostgrid_passed_over") if name in dataset.attrs
    ]
    return notes + [f"humidity scaling {scaling}"] * (scaling != "none")


def statistic_of(whole: xr.Dataset, variable: str | None, time: int | range | None) -> Statistic:
    name = _chosen_name(whole, variable)
    dataset, group = _with_groups(_about(whole, name), time)
    bins = [f"{name.rpartition('_')[0]}_bin"] * name.endswith("_histogram")
    dims = [dim for dim in dataset[name].dims if dim not in (group, *bins)]
    notes, where = _provenance(dataset, time is None), ""

    for dim in [dim for dim in dims if dataset.sizes[dim] == 1]:
        if is_level(dataset, dim) and dim in dataset.coords:
            where = _level_worded(dataset, _vertical(dataset, dim), 0)
        elif dim in dataset.coords:
            notes.append(f"{dim} {coordinates.worded(dataset[dim][0])}")
        dataset = dataset.isel({dim: 0})
        dims.remove(dim)

    placed = placed_among(dataset, dims)
    rest = [dim for dim in dims if dim not in placed and not is_member(dataset, dim)]
    level = level_among(dataset, rest)
    positions = [c for c in (coordinates.latitude(dataset), coordinates.longitude(dataset)) if c is not None]
    places = (placed if len(positions) == 2 else [dim for dim in dims if dim in placed + rest and dim != level])[-2:]
    cut = [dim for dim in dims if dim not in (level, *places)]
    notes += [f"only {choice(dataset, dim, 0)}" for dim in cut]
    dataset = dataset.isel(dict.fromkeys(cut, 0)).transpose(group, *[level] * bool(level), *places, *bins, ...)
    vertical = _vertical(dataset, level) if level else None
    return Statistic(dataset, group, vertical, places, groups.names(dataset, group), where, notes)
