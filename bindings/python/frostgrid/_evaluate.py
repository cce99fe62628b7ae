"""From keywords to the kind of array that they hold."""

import functools
import numbers
import sys
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from . import _core, _dlpack, _lazy, _numpy, _pandas, _shortcut
from ._extra_inputs import inputs_for_check
from ._inputs import Input, is_instance, is_pandas, is_xarray, unwrapped
from ._messages import warn
from ._recipe import Field, Recipe
from ._request import HUMIDITIES, INPUTS, Options, as_attributes, as_options, inputs_for, output_names, plan_for

_KEYWORDS = (*INPUTS, *(row[0] for row in _core.options() if row[0] not in INPUTS), "out", "precision", "stream")


def _working_type(arrays: Sequence[Any], precision: str | None) -> str:
    if precision not in (None, "single", "double"):
        raise _core.UsageError(f"precision is '{precision}', but must be 'single' or 'double'")
    typed = [array for array in arrays if isinstance(getattr(array, "dtype", None), np.dtype)]
    leading = next((array for array in typed if array.ndim > 0), typed[0] if typed else np.float64(0))
    single = precision == "single" if precision else leading.dtype.kind == "f" and leading.dtype.itemsize <= 4
    return "float32" if single else "float64"


def _take_inputs(arguments: dict[str, Any]) -> tuple[dict[str, Any], str]:
    """Leaves the options in `arguments`. Gives the inputs by keyword, and the humidity's keyword."""
    for keyword, _ in as_options({keyword: arguments[keyword] for keyword in arguments.keys() - _KEYWORDS}):
        _core.check_keyword(keyword.replace("-", "_"), _KEYWORDS)
    given = {keyword: value for keyword in INPUTS if (value := arguments.pop(keyword, None)) is not None}
    measures = [keyword for keyword in HUMIDITIES if keyword in given]
    if len(measures) > 1:
        raise _core.UsageError(f"there is one humidity input, but {' and '.join(measures)} are given")
    if isinstance(given.get("latitude"), numbers.Real) and any(map(_dlpack.is_on_gpu, given.values())):
        arguments["latitude"] = given.pop("latitude")
    if (efficiency := given.get("engine_efficiency")) is not None:
        is_option = isinstance(efficiency, str) or np.isscalar(efficiency) or type(efficiency) is np.ndarray
        is_option = is_option and np.ndim(efficiency) == 0
        arguments["engine_efficiency"] = given.pop("engine_efficiency") if is_option else "input"
    return given, measures[0] if measures else "vapor_pressure"


def _reads_humidity(names: tuple[str, ...]) -> bool:
    return "humidity" in inputs_for(as_options({"vars": names, "humidity": "vapor_pressure"}))


def _settle(options: dict[str, Any], humidity: Input | None) -> tuple[Options, _core.Origin | None]:
    """The options, with what the humidity's attributes say of how it was written."""
    labels = {key: value for key, value in (humidity.attributes if humidity else {}).items() if key != "units"}
    labels = {key: value for key, value in as_attributes(labels).items() if value[0] == "text"}
    if options["humidity"] == "relative_humidity" and "rh_over" in labels:
        own = labels["rh_over"][1]
        options = {**options, "rh_over": options.get("rh_over") or own}
        if options["rh_over"] != own:
            warn([f"`rh_over` outranks the array's attribute, which is {own}"])
    request = as_options(options)
    plan = plan_for(request)
    if not labels or "humidity" not in inputs_for(request):
        return request, None
    origin, decoding, remarks = plan.origin(labels)
    warn(remarks)
    return request + tuple(decoding), origin


def _advice(inputs: Mapping[str, Input], fields: Sequence[Field]) -> str:
    converted = [f"`{f.name}` from '{inputs[f.name].units}'" for f in fields if (f.scale, f.offset) != (1, 0)]
    if not converted:
        return ""
    return (
        f". These were converted by their own units: {', '.join(converted)}. Arithmetic leaves a `units` attribute "
        "as it was; if it is stale, set it anew"
    )


def _on_gpu(
    names: Sequence[str], options: Options, inputs: Mapping[str, Input], precision: Any, out: Any, stream: int | None
) -> dict[str, Any]:
    fields = {keyword: input.field(keyword) for keyword, input in inputs.items()}
    if precision is not None or not all(map(Field.is_plain, fields.values())):
        raise _core.UsageError("arrays on a GPU must be in SI units, and their type sets the precision")
    arrays = {fields[keyword].input: input.values for keyword, input in inputs.items()}
    return _dlpack.evaluate(plan_for(options), names, arrays, out or {}, stream)


def _with_xarray(recipe: Recipe, arrays: Sequence[Any], attributes: Iterable[dict[str, Any]]) -> tuple[Any, ...]:
    several = len(recipe.names) > 1
    evaluate = functools.partial(_lazy.evaluate, recipe)
    results = sys.modules["xarray"].apply_ufunc(
        evaluate if several else lambda *values: evaluate(*values)[0],
        *arrays,
        output_core_dims=[()] * len(recipe.names),
        dask="allowed",
        keep_attrs=True,
    )
    results = results if several else (results,)
    for name, result, own in zip(recipe.names, results, attributes, strict=True):
        result.attrs = own
        if hasattr(result, "coords"):
            result.name = name
    return tuple(results)


def evaluate_in_full(
    names: tuple[str, ...], out: Mapping[str, Any] | None, arguments: dict[str, Any]
) -> Mapping[str, Any]:
    """For every kind of input, and every fault."""
    precision, stream = arguments.pop("precision", None), arguments.pop("stream", None)
    given, measure = _take_inputs(arguments)
    if not set(out or ()) <= set(names):
        raise _core.UsageError("`out` names an output that is not asked for")
    humidity = unwrapped(given[measure], measure) if measure in given and _reads_humidity(names) else None
    options, origin = _settle({**arguments, "vars": names, "humidity": measure}, humidity)
    inputs = {}
    for keyword in (measure if input == "humidity" else input for input in inputs_for(options)):
        if keyword not in given:
            wanted = "a humidity, such as `specific_humidity`" if keyword == measure else f"`{keyword}`"
            raise _core.UsageError(f"{', '.join(names)} cannot be computed without {wanted}")
        inputs[keyword] = humidity if humidity and keyword == measure else unwrapped(given[keyword], keyword)
    arrays = [input.values for input in inputs.values()]
    if any(map(_dlpack.is_on_gpu, arrays)):
        return _on_gpu(names, options, inputs, precision, out, stream)

    if out and any(_lazy.is_lazy(array) or is_instance(array, "xarray", "DataArray") for array in arrays):
        raise _core.UsageError("`out` is for plain arrays, not for DataArrays or Dask")
    dtype = _working_type(arrays, precision)
    inputs |= inputs_for_check(given, inputs)
    arrays = [input.values for input in inputs.values()]
    fields = tuple(input.field(keyword) for keyword, input in inputs.items())
    recipe = Recipe(names, options, dtype, fields, advice=_advice(inputs, fields))

    if not any(is_xarray(array) and array.ndim > 0 for array in arrays) and any(map(np.ndim, arrays)):
        arrays = [array.data if is_xarray(array) else array for array in arrays]  # One number names no axis.
    index = None
    if any(map(is_pandas, arrays)):
        arrays, index = _pandas.aligned(arrays)
    if out:
        return dict(zip(names, _numpy.evaluate(recipe, *arrays, out=out), strict=True))
    attributes = (plan_for(options).attributes(number, origin) for number in range(len(names)))
    if any(map(is_xarray, arrays)):
        results = _with_xarray(recipe, arrays, attributes)
    else:
        results = _lazy.evaluate(recipe, *arrays)
        if index is not None:
            results = tuple(map(functools.partial(_pandas.as_series, index), results, names, attributes))
    return dict(zip(names, results, strict=True))


def evaluate(
    vars: str | Sequence[str] = ("rh_ice", "frost_point"), *, out: Mapping[str, Any] | None = None, **arguments: Any
) -> dict[str, Any]:
    """Computes several outputs in one pass, and returns them by name.

    Give the inputs that the outputs need. `out` maps outputs to arrays that receive them.
    """
    names = output_names(vars)
    if not out and (results := _shortcut.evaluate(names, arguments)) is not None:
        return dict(zip(names, results, strict=True))
    return dict(evaluate_in_full(names, out, arguments))
