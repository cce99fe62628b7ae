"""Importing this gives every Dataset a `.frostgrid.derive`. It reads the fields by the command's own code."""

import json
from collections.abc import Hashable, Mapping, Sequence
from typing import Any

import numpy as np
import xarray as xr

from . import _core, _lazy
from ._dataset import described, storage_of
from ._inputs import for_decoding, is_xarray, unwrapped, without_units
from ._messages import warn
from ._recipe import Derivation, Field, Recipe
from ._request import HUMIDITIES, as_attributes, as_options, as_text, inputs_for, output_names

_NAMING = ("temperature", *HUMIDITIES, "pressure", "surface_pressure", "latitude")
_FINDING = (*_NAMING, "units", "levels", "precision", "rh_over", "input_ice", "input_liquid", "input_corrections")
_PRESSURE = _core.conversion("", "pressure")[0]

Selection = Mapping[str, Any]  # As dataset.cpp writes it.


def _indices(placement: Selection, shape: Sequence[int]) -> Sequence[int]:
    first = placement["first"]
    return placement["indices"] or range(first, first + (1 if placement["axis"] is None else shape[placement["axis"]]))


def _cuts(variable_sizes: Mapping[Hashable, int], wanted: Mapping[Hashable, Sequence[int]]) -> dict[Hashable, Any]:
    """Indexers for the dimensions that are not taken whole: slices where possible, since those copy nothing."""
    cuts: dict[Hashable, Any] = {}
    for dimension, indices in wanted.items():
        step = indices[1] - indices[0] if len(indices) > 1 else 1
        even = range(indices[0], indices[-1] + step, step or 1)
        if not isinstance(indices, range) and list(even) != indices:
            cuts[dimension] = indices
        elif even != range(variable_sizes[dimension]):
            cuts[dimension] = slice(even.start, even.stop if even.stop >= 0 else None, even.step)
    return cuts


def _on_grid(values: Any, axes: Sequence[int | None], rank: int) -> Any:
    """With the grid's axes, of length 1 where it has none. `axes` has the grid's axis for each of its own."""
    present = [axis for axis in axes if axis is not None]
    if len(present) < len(axes):
        values = values[(*(0 if axis is None else slice(None) for axis in axes), ...)]
    if present != sorted(present):
        values = values.transpose(*np.argsort(present).tolist())
    return values if len(present) == rank else values[tuple(slice(None) if a in present else None for a in range(rank))]


def _stored_field(variable: xr.Variable, chosen: Selection, shape: Sequence[int]) -> tuple[Field, Any]:
    placements = chosen["placements"]
    wanted = {dim: _indices(placement, shape) for dim, placement in zip(variable.dims, placements, strict=True)}
    axes, derivation = [placement["axis"] for placement in placements], None
    if rule := chosen.get("derivation"):
        levels = list(wanted.pop(variable.dims[rule["along"]]))
        derivation = Derivation(axes[rule["along"]], rule["summed"], rule["top"], rule["top_first"], levels)
    attributes, unpacked_from = storage_of(variable)
    own = {key: chosen[key] for key in ("input", "name", "role", "scale", "offset")}
    field = Field(**own, storage=for_decoding(attributes), unpacked_from=unpacked_from, derivation=derivation)
    cuts = _cuts(variable.sizes, wanted)
    values = without_units((variable.isel(cuts) if cuts else variable).data)[0]
    return field, _on_grid(values, axes, len(shape))


def _level_fields(levels: Selection, rank: int) -> list[tuple[Field, Any]]:
    """The pressure of each level, or its hybrid coefficients."""
    shape = [-1 if axis == levels["axis"] else 1 for axis in range(rank)]
    inputs = {"a": levels["a"], "b": levels["b"]} if levels["b"] else {"pressure": levels["a"]}
    return [(Field(name, name, _PRESSURE), np.reshape(np.array(a, float), shape)) for name, a in inputs.items() if a]


def _efficiency_field(given: Any, grid: xr.Dataset, sizes: Mapping[Hashable, int]) -> tuple[Field, Any]:
    efficiency = unwrapped(given, "engine_efficiency")
    values, dimensions = efficiency.values, list(sizes)
    if not is_xarray(values):
        if np.ndim(values) != len(dimensions):
            raise _core.UsageError(f"`engine_efficiency` must be a DataArray, or have an axis for each of {dimensions}")
        values = xr.Variable(dimensions, values)
    elif isinstance(values, xr.DataArray):
        values = values.reindex_like(grid)
    if any(size not in (1, sizes.get(dimension)) for dimension, size in values.sizes.items()):
        raise _core.UsageError(f"`engine_efficiency` has the sizes {dict(values.sizes)}, and the grid has {sizes}")
    axes = [dimensions.index(dimension) if dimension in sizes else None for dimension in values.dims]
    return efficiency.field("engine_efficiency"), _on_grid(values.data, axes, len(sizes))


def _surroundings(dataset: xr.Dataset, selection: Selection, sizes: Mapping[Hashable, int]) -> xr.Dataset:
    """The grid's coordinates, and all else that gives its cells their meaning."""
    coordinates = dataset.coords.variables
    others = [
        name
        for name, variable in dataset.variables.items()
        if str(name) not in selection["companions"] and not (name in coordinates and set(variable.dims) <= set(sizes))
    ]
    grid = dataset.drop_vars(others)
    placements = zip(sizes, selection["anchor"]["placements"], strict=True)
    cuts = _cuts(
        grid.sizes, {d: _indices(placement, selection["shape"]) for d, placement in placements if d in grid.dims}
    )
    return grid.isel(cuts) if cuts else grid


def _check_that_it_fits(array: xr.DataArray, dataset: xr.Dataset, keyword: str) -> None:
    """xarray would give it the dataset's own level or time, and fill what it lacks of the grid, without a word."""
    for name in array.coords.keys() & dataset.coords.keys():
        own, theirs = array.coords.variables[name], dataset.variables[name]
        is_index = name in array.indexes and name in dataset.indexes
        if (own.ndim == 0 and not own.equals(theirs)) or (is_index and not np.isin(theirs, own).all()):
            raise _core.UsageError(f"`{keyword}` and the dataset differ in their coordinate '{name}'; select the same")


def _with_given_arrays(dataset: xr.Dataset, options: dict[str, Any]) -> xr.Dataset:
    """A DataArray in place of a variable's name joins the dataset."""
    for keyword in _NAMING:
        if isinstance(array := options.get(keyword), xr.DataArray):
            units = {"units": "degrees"} if keyword == "latitude" else {}
            if keyword != "latitude":  # One that is missing makes its cells so.
                _check_that_it_fits(array, dataset, keyword)
            options[keyword] = f"given_{keyword}"
            dataset = dataset.assign({options[keyword]: array.assign_attrs(units | array.attrs)})
        elif getattr(array, "ndim", 0) > 0:
            raise _core.UsageError(f"`{keyword}` must be a variable's name or a DataArray, which has named axes")
    return dataset


@xr.register_dataset_accessor("frostgrid")
class FrostgridAccessor:
    def __init__(self, dataset: xr.Dataset) -> None:
        self._dataset = dataset

    def derive(self, vars: str | Sequence[str] = ("rh_ice", "frost_point"), **options: Any) -> xr.Dataset:
        """A Dataset of the outputs, with all that places the temperature's cells. It is lazy if the fields are.

        Keywords are those of `frostgrid derive`, with underscores: `specific_humidity="QV"`, `units={"T": "degC"}`.
        A field may be given as a DataArray in place of its name; so may `engine_efficiency`, in place of a number.
        """
        dataset, names = _with_given_arrays(self._dataset, options), output_names(vars)
        efficiency: Any = options.get("engine_efficiency")
        efficiency = (
            dataset[efficiency] if isinstance(efficiency, str) and efficiency in dataset.variables else efficiency
        )
        if np.ndim(efficiency) > 0 or is_xarray(efficiency):
            options["engine_efficiency"] = "input"
        given = as_options({**options, "vars": names})
        command = " ".join(["Dataset.frostgrid.derive, from Python, with", *(f"{k}={as_text(v)}" for k, v in given)])
        text, attributes, placing, added = _core.select(
            list(described(dataset)), as_attributes(dataset.attrs), given, command
        )
        selection = json.loads(text)
        warn(selection["notes"] + selection["warnings"])

        variables = {str(name): variable for name, variable in dataset.variables.items()}
        dimensions = {str(dimension): dimension for dimension in dataset.dims}
        sizes = {dimensions[d]: size for d, size in zip(selection["dimensions"], selection["shape"], strict=True)}
        grid = _surroundings(dataset, selection, sizes)
        request = (*(option for option in given if option[0] not in _FINDING), *map(tuple, selection["options"]))
        operands = [_stored_field(variables[field["name"]], field, selection["shape"]) for field in selection["fields"]]
        operands += _level_fields(selection["levels"], len(sizes))
        if "engine_efficiency" in inputs_for(request):
            operands.append(_efficiency_field(efficiency, grid, sizes))
        fields, arrays = zip(*operands, strict=True)
        dtype = "float32" if selection["precision"] == "single" else "float64"
        results = _lazy.evaluate(Recipe(names, request, dtype, fields, selection["air_source"]), *arrays)

        # A reference stays where xarray put the temperature's.
        placing.pop("coordinates", None)
        encoded = {key: placing.pop(key) for key in variables[selection["anchor"]["name"]].encoding.keys() & placing}
        outputs = {}
        for name, values in zip(names, results, strict=True):
            whole = values if values.shape == tuple(sizes.values()) else np.broadcast_to(values, tuple(sizes.values()))
            is_taken = name in grid.variables or name in sizes
            outputs[name + "_derived" * is_taken] = xr.Variable(sizes, whole, attributes[name] | placing, encoded)
        grid.update(outputs)
        grid.attrs = {key: value for key, value in dataset.attrs.items() if str(key) in selection["inherited"]} | added
        grid.encoding = {}
        return grid
