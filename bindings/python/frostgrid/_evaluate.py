"""From keywords to the kind of array that they hold."""

import functools
import numbers
import sys
import warnings
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from . import _core, _dlpack, _numpy
from ._request import HUMIDITIES, INPUTS, Options, as_attributes, as_options, plan_for

Conversion = tuple[float, float]
_NO_CONVERSION = (1.0, 0.0)


def _is_instance(value: Any, module: str, name: str) -> bool:
    return module in sys.modules and isinstance(value, getattr(sys.modules[module], name))


def _strip_units(value: Any, role: str) -> tuple[Any, Conversion]:
    """The bare array, and what takes it to SI units: by a DataArray's attribute, or a Pint quantity's units."""
    if _is_instance(value, "xarray", "DataArray"):
        if hasattr(value.data, "magnitude"):
            return value.copy(data=value.data.magnitude), _core.conversion(str(value.data.units), role)
        return value, _core.conversion(str(value.attrs.get("units", "")), role)
    if hasattr(value, "magnitude") and hasattr(value, "units"):
        return value.magnitude, _core.conversion(str(value.units), role)
    return value, _NO_CONVERSION


def _working_type(arrays: Sequence[Any], precision: str | None) -> Any:
    if precision not in (None, "single", "double"):
        raise _core.UsageError(f"precision is '{precision}', but must be 'single' or 'double'")
    typed = [array for array in arrays if hasattr(array, "dtype")]
    leading = next((array for array in typed if array.ndim > 0), typed[0] if typed else np.float64(0))
    single = precision == "single" if precision else leading.dtype.kind == "f" and leading.dtype.itemsize <= 4
    return np.dtype(np.float32 if single else np.float64)


def _converted(array: Any, conversion: Conversion) -> Any:
    if conversion == _NO_CONVERSION:
        return array
    return np.asanyarray(array, np.float64) * conversion[0] + conversion[1]


def _evaluate_block(
    names: list[str], options: Options, conversions: list[Conversion], dtype: Any, *arrays: Any, out: Any = None
) -> Any:
    """The needed inputs in, and a tuple or one array out, as Dask and xarray expect. Its arguments can be pickled."""
    plan = plan_for(options)
    given = (_converted(array, conversion) for array, conversion in zip(arrays, conversions, strict=True))
    inputs = [next(given) if needed else None for needed in plan.needs()]
    results = tuple(_numpy.evaluate(plan, names, inputs, dtype, out or {}).values())
    return results if len(results) > 1 else results[0]


def _by_name(names: Sequence[str], results: Any) -> dict[str, Any]:
    return dict(zip(names, results if len(names) > 1 else [results], strict=True))


def _texts_of(array: Any) -> dict[str, str]:
    attributes = array.attrs if _is_instance(array, "xarray", "DataArray") else {}
    return {name: value for name, value in attributes.items() if isinstance(value, str)}


def evaluate(
    vars: str | Sequence[str] = ("rh_ice", "frost_point"),
    *,
    out: Mapping[str, Any] | None = None,
    precision: str | None = None,
    stream: int | None = None,
    **arguments: Any,
) -> dict[str, Any]:
    """Computes several outputs in one pass, and returns them by name.

    The inputs are `temperature`, `pressure` and one of `specific_humidity`, `mixing_ratio`, `mole_fraction`,
    `vapor_pressure`, `dew_point`, `frost_point` and `relative_humidity` (with `rh_over`); and `latitude`, in degrees,
    for `humidity_scaling="teoh-2024"`. Give those that the outputs need.
    Plain arrays are in SI units, with RH in percent, and broadcast as in NumPy. DataArrays keep their
    coordinates, have their units honored and stay lazy. A missing value is NaN, or masked if an input is.

    Other keywords are the command line's options with underscores, such as `ice="iapws-2011"`.
    `precision` is "single" or "double"; by default, that of the temperature or else of the first array.
    `out` maps outputs to arrays that receive them.
    `stream` is the CUDA stream for arrays on a GPU; by default, the current one of CuPy or PyTorch.
    """
    names = list(dict.fromkeys(vars.split(",") if isinstance(vars, str) else vars))
    given = {role: value for role in INPUTS if (value := arguments.pop(role, None)) is not None}
    measures = [role for role in HUMIDITIES if role in given]
    if len(measures) > 1 or not set(out or ()) <= set(names):
        raise _core.UsageError(
            f"there is one humidity input, but {' and '.join(measures)} are given"
            if len(measures) > 1
            else "`out` names an output that is not asked for"
        )
    measure = measures[0] if measures else "vapor_pressure"
    if isinstance(given.get("latitude"), numbers.Real) and any(map(_dlpack.is_on_gpu, given.values())):
        arguments["latitude"] = given.pop("latitude")
    lazy = any(getattr(value, "__dask_graph__", lambda: None)() is not None for value in given.values())
    labels = _texts_of(given.get(measure))
    if measure == "relative_humidity" and "rh_over" in labels:
        arguments["rh_over"] = arguments.get("rh_over") or labels["rh_over"]
        if arguments["rh_over"] != labels["rh_over"]:
            warnings.warn(f"`rh_over` outranks the array's attribute, which is {labels['rh_over']}", stacklevel=2)
    options = as_options({"threads": 1 if lazy else None, **arguments, "vars": names, "humidity": measure})
    plan, origin = plan_for(options), None
    if plan.needs()[1] and labels:
        origin, decoding, remarks = plan.origin(as_attributes(labels))
        for remark in remarks:
            warnings.warn(remark, stacklevel=2)
        options += tuple(decoding)
        plan = plan_for(options)

    every_role = ("temperature", measure, "pressure", "latitude")
    roles = [role for role, needed in zip(every_role, plan.needs(), strict=True) if needed]
    for role in roles:
        if role not in given:
            wanted = "a humidity, such as `specific_humidity`" if role == measure else f"`{role}`"
            raise _core.UsageError(f"{', '.join(names)} cannot be computed without {wanted}")
    stripped = [_strip_units(given[role], role) for role in roles]
    arrays, conversions = [array for array, _ in stripped], [conversion for _, conversion in stripped]
    if any(map(_dlpack.is_on_gpu, arrays)):
        if set(conversions) != {_NO_CONVERSION} or precision is not None:
            raise _core.UsageError("arrays on a GPU must be in SI units, and their type sets the precision")
        remaining = iter(arrays)
        return _dlpack.evaluate(plan, names, [next(remaining) if n else None for n in plan.needs()], out or {}, stream)

    dtype = _working_type(arrays, precision)
    block = functools.partial(_evaluate_block, names, options, conversions, dtype)
    types = [_numpy.result_type(name, dtype) for name in names]
    labelled = any(_is_instance(array, "xarray", "DataArray") for array in arrays)
    if not labelled and not lazy:
        return _by_name(names, block(*arrays, out=out))
    if out:
        raise _core.UsageError("`out` is for plain arrays, not for DataArrays or Dask")
    if not labelled:
        signature = ",".join(["()"] * len(arrays)) + "->" + ",".join(["()"] * len(names))
        apply = sys.modules["dask.array"].apply_gufunc
        return _by_name(
            names,
            apply(block, signature, *arrays, output_dtypes=types if len(types) > 1 else types[0], allow_rechunk=True),
        )

    xarray = sys.modules["xarray"]
    results = _by_name(
        names,
        xarray.apply_ufunc(
            block,
            *arrays,
            output_core_dims=[()] * len(names),
            dask="parallelized",
            output_dtypes=types,
            keep_attrs=True,
            dask_gufunc_kwargs={"allow_rechunk": True},
        ),
    )
    for index, (name, result) in enumerate(results.items()):
        result.name, result.attrs = name, plan.attributes(index, origin)
    return results
