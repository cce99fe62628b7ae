"""Importing this gives every Dataset a `.frostgrid.derive`. The fields are found by the command line's own rules."""

import json
import warnings
from collections.abc import Hashable, Mapping, Sequence
from typing import Any

import numpy as np
import xarray as xr

from . import _core
from ._evaluate import evaluate
from ._request import INPUTS, as_attributes, as_options

_STORAGE = ("scale_factor", "add_offset", "_FillValue", "missing_value", "_Unsigned")
_VALID = ("valid_range", "valid_min", "valid_max")
_FINDING = (*INPUTS, "surface_pressure", "units", "levels", "rh_over", "input_ice", "input_liquid", "input_corrections")


def _as_numbers(variable: xr.Variable) -> xr.Variable:
    """Dates become seconds again, as the rules read them in a file."""
    if variable.ndim > 1 or variable.size == 0 or variable.dtype.kind not in "MO":
        return variable
    units = "seconds since 1970-01-01"
    if variable.dtype.kind == "M":
        seconds = (variable.values - np.datetime64("1970-01-01")) / np.timedelta64(1, "s")
        return xr.Variable(variable.dims, seconds, {**variable.attrs, "units": units})
    calendar = getattr(variable.values.flat[0], "calendar", None)
    if calendar is None:
        return variable
    import cftime

    seconds = cftime.date2num(variable.values, units, calendar)
    return xr.Variable(variable.dims, seconds, {**variable.attrs, "units": units, "calendar": calendar})


def _select(dataset: xr.Dataset, options: Mapping[str, Any]) -> dict[str, Any]:
    variables = {str(name): _as_numbers(variable) for name, variable in dataset.variables.items()}
    described = []
    for name, variable in variables.items():
        attributes = {key: value for key, value in variable.attrs.items() if key not in _VALID}
        attributes.update({key: variable.encoding[key] for key in ("formula_terms",) if key in variable.encoding})
        if name in dataset.data_vars:
            # xarray gives each variable every scalar coordinate; the file's own list says which are really its own.
            own = str(variable.encoding.get("coordinates", "")).split()
            claimed = " ".join(str(other.encoding.get("coordinates", "")) for other in variables.values()).split()
            attributes["coordinates"] = " ".join(
                str(c) for c in dataset[name].coords if c not in variable.dims and (c in own or c not in claimed)
            )
        dimensions = [(str(dimension), size) for dimension, size in variable.sizes.items()]
        described.append(
            (name, dimensions, variable.dtype.kind in "fiu", variable.chunks is not None, as_attributes(attributes))
        )

    def read(name: str, start: list[int], count: list[int]) -> bytes:
        box = tuple(slice(first, first + length) for first, length in zip(start, count, strict=True))
        return bytes(np.asarray(_masked(variables[name], variables[name][box]).values, np.float64).tobytes())

    selection, attributes_of_outputs = _core.select(described, as_attributes(dataset.attrs), read, as_options(options))
    return {**json.loads(selection), "attributes": attributes_of_outputs}


def _masked(stored: xr.Variable, values: xr.Variable) -> xr.Variable:
    """Removes what a file reader would, and xarray does not: default fill values, and values beyond the valid range."""
    attributes = {**{key: stored.encoding[key] for key in _STORAGE if key in stored.encoding}, **stored.attrs}
    stored_type = np.dtype(stored.encoding.get("dtype", stored.dtype))
    low, high, missing, unsigned = _core.masking(stored_type.name, as_attributes(attributes))
    scale, offset = float(attributes.get("scale_factor", 1)), float(attributes.get("add_offset", 0))
    if unsigned and stored_type.kind == "i":  # Only by `_Unsigned` has xarray seen to this.
        values = values.astype(np.float64)
        values = values + ((values - offset) / scale < -0.5) * scale * 256.0**stored_type.itemsize
    step = abs(scale) if stored_type.kind != "f" else 0
    good = (values >= low) & (values <= high)
    for value in missing:
        good = good & (abs(values - np.float64(value)) > (step / 2 or 1e-7 * abs(value)))
    return values.where(good)


def _with_derived(dataset: xr.Dataset, field: dict[str, Any]) -> xr.Dataset:
    """Adds a field that is worked out along its levels, under a name of its own that `field` then has."""
    stored, rule = dataset.variables[field["name"]], field["derivation"]
    along = stored.dims[rule["along"]]
    values = _masked(stored, stored.to_base_variable()).astype(np.float64)
    if rule["summed"]:
        order = {along: slice(None, None, 1 if rule["top_first"] else -1)}
        values = rule["top"] + values[order].cumsum(along, skipna=False)[order] - values / 2
    else:
        values = (values[{along: slice(None, -1)}] + values[{along: slice(1, None)}]) / 2
    field["name"] += " on full levels"
    dims = [rule["to"] if dimension == along else dimension for dimension in stored.dims]
    return dataset.assign({field["name"]: xr.Variable(dims, values.transpose(*stored.dims).data)})


class _Recipe:
    """Carries out a selection on the dataset's variables, lazily where they are lazy."""

    def __init__(self, dataset: xr.Dataset, selection: dict[str, Any]) -> None:
        self.dataset, self.selection = dataset, selection
        self.dims = dataset[selection["anchor"]["name"]].dims

    def indexers(self, field: dict[str, Any]) -> dict[Hashable, Any]:
        indexers: dict[Hashable, Any] = {}
        for dimension, placement in zip(self.dataset[field["name"]].dims, field["placements"], strict=True):
            first, axis = placement["first"], placement["axis"]
            indexers[dimension] = (
                first if axis is None else placement["indices"] or slice(first, first + self.selection["shape"][axis])
            )
        return indexers

    def field(self, field: dict[str, Any]) -> xr.Variable:
        stored = self.dataset.variables[field["name"]]
        dims = [self.dims[placement["axis"]] for placement in field["placements"] if placement["axis"] is not None]
        values = xr.Variable(dims, _masked(stored, stored.isel(self.indexers(field))).data)
        if (field["scale"], field["offset"]) == (1, 0):
            return values
        return values.astype(np.float64) * field["scale"] + field["offset"]

    def pressure(self) -> xr.Variable:
        rule = self.selection["pressure"]
        total: Any = sum(self.field(field).astype(np.float64) for field in rule["fields"])
        if rule["fields"] and rule["fields"][0]["role"] == "logarithm of surface pressure":
            total = np.exp(total)
        if rule["fields"] and rule["fields"][0]["role"] == "Exner function":
            total = 1e5 * np.maximum(total, 0) ** 3.5

        def by_level(values: list[float]) -> xr.Variable:
            return (
                xr.Variable((), values[0]) if rule["axis"] is None else xr.Variable([self.dims[rule["axis"]]], values)
            )

        if rule["b"]:
            return by_level(rule["a"]) + by_level(rule["b"]) * total.where(total > 0)
        return by_level(rule["a"]) if rule["a"] else total

    def inputs(self) -> dict[str, xr.Variable]:
        selection, inputs = self.selection, {}
        if selection["pressure"]:
            inputs["pressure"] = self.pressure()
        if selection["reads_temperature"]:
            inputs["temperature"] = self.field(selection["anchor"])
            if selection["anchor"]["role"] == "potential temperature":
                inputs["temperature"] = inputs["temperature"] * (inputs["pressure"] / 1e5) ** (2 / 7)
        if selection["humidity"]:
            inputs[selection["measure"]] = self.field(selection["humidity"])
        if selection["latitude"]:
            inputs["latitude"] = self.field(selection["latitude"])
        elif selection["fixed_latitude"] is not None:
            inputs["latitude"] = xr.Variable((), selection["fixed_latitude"])
        return inputs


@xr.register_dataset_accessor("frostgrid")
class FrostgridAccessor:
    def __init__(self, dataset: xr.Dataset) -> None:
        self._dataset = dataset

    def derive(self, vars: str | Sequence[str] = ("rh_ice", "frost_point"), **options: Any) -> xr.Dataset:
        """A Dataset of the outputs, on the temperature's coordinates. It is lazy if the fields are.

        Keywords are those of `frostgrid derive`, with underscores: `specific_humidity="QV"`, `units={"T": "degC"}`.
        """
        dataset = xr.decode_cf(
            self._dataset, decode_times=False, decode_timedelta=False, decode_coords=False, concat_characters=False
        )
        if isinstance(options.get("latitude"), xr.DataArray):
            dataset = dataset.assign(
                _latitude=options["latitude"].assign_attrs({"units": "degrees"} | options["latitude"].attrs)
            )
            options["latitude"] = "_latitude"
        selection = _select(dataset, {**options, "vars": vars})
        for remark in selection["notes"] + selection["warnings"]:
            warnings.warn(remark, stacklevel=2)
        stored = dataset[selection["anchor"]["name"]]
        for field in [selection["anchor"], *(selection["pressure"] or {"fields": []})["fields"]]:
            dataset = _with_derived(dataset, field) if "derivation" in field else dataset
        recipe = _Recipe(dataset, selection)
        anchor = dataset[selection["anchor"]["name"]]
        grid = anchor.isel(recipe.indexers(selection["anchor"]))
        arguments = {name: value for name, value in options.items() if name not in _FINDING}
        stored_type = np.dtype(stored.encoding.get("dtype", stored.dtype))
        arguments.setdefault("precision", "double" if stored_type == np.float64 else "single")
        inputs: dict[str, Any] = {role: xr.DataArray(values) for role, values in recipe.inputs().items()}
        results = evaluate(vars, **selection["options"], **inputs, **arguments)
        for name, result in results.items():
            result.attrs = selection["attributes"][name]
        outputs = {name: result.variable.set_dims(dict(grid.sizes)) for name, result in results.items()}
        return xr.Dataset(
            {name + "_derived" * (name in grid.coords): value for name, value in outputs.items()},
            grid.coords,
            self._dataset.attrs,
        )
