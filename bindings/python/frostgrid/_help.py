"""Signatures and docstrings, from the tables of outputs and options."""

import functools
import inspect
import textwrap
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

from . import _core
from ._request import HUMIDITIES, INPUTS, as_options, inputs_for

# Those that the call itself decides.
_UNLISTED = ("vars", "humidity")
_ROWS = [row for row in _core.options() if row[0] not in (*_UNLISTED, *INPUTS)]
_FORMS = {name: f"{name} : {form or 'bool'}" for name, form, _, _ in _ROWS}
OPTIONS = {name: (help, names) for name, _, help, names in _ROWS}
OPTIONS["precision"] = (
    "single or double; by default, that of the temperature or else of the first array",
    ["single", "double"],
)
OPTIONS["stream"] = ("The CUDA stream for arrays on a GPU; by default, the current one of CuPy or PyTorch", [])

_ARRAYS = (
    "Plain arrays and numbers are in the units above, and broadcast as in NumPy. The units, masks and fill values of "
    "xarray, netCDF4, pandas and Pint objects are honored, labels are kept, and Dask arrays stay lazy. A missing value "
    "is NaN, or masked if an input is. If a sample of the inputs cannot be air, as when they are in hPa or Celsius, an "
    "`InputWarning` says so."
)


def _inputs_by_case(names: Sequence[str]) -> dict[str, str]:
    """The inputs that the outputs may need, and when, if not always."""

    def needs(**options: str) -> set[str]:
        return set(inputs_for(as_options({"vars": names, "humidity": "vapor_pressure", **options})))

    cases = {
        "": needs(),
        "with relative_humidity or a humidity_scaling": needs(humidity="relative_humidity", rh_over="ice"),
        "with a ratio for the humidity, or an enhancement": needs(humidity="specific_humidity"),
        "with an enhancement": needs(enhancement="hardy-1998"),
        'with humidity_scaling="teoh-2024" or "teoh-2024-model"': needs(humidity_scaling="teoh-2024"),
        "if it is not 0.3": needs(engine_efficiency="input"),
    }
    found = {}
    for keyword in INPUTS:
        input = "humidity" if keyword in HUMIDITIES else keyword
        case = next((case for case, inputs in cases.items() if input in inputs), None)
        if case is not None:
            found[keyword] = "one of the humidities is needed" if input == "humidity" else f"needed {case}".strip()
    return found


@functools.cache  # Most outputs have the same inputs.
def _entry(name: str, text: str) -> str:
    return f"{name}\n" + textwrap.fill(text, 100, initial_indent="    ", subsequent_indent="    ")


def _section(heading: str, parts: Iterable[str]) -> str:
    return "\n".join([heading, "-" * len(heading), *parts])


def _inputs_text(needs: Mapping[str, str]) -> str:
    texts = {name: "; ".join(filter(None, (INPUTS[name][1], need))) for name, need in needs.items()}
    return _section("Parameters", (_entry(f"{name} : array_like [{INPUTS[name][0]}]", texts[name]) for name in needs))


_OPTIONS_AND_NOTES = "\n\n".join(
    [
        _section("Other Parameters", (_entry(_FORMS.get(name, name), help) for name, (help, _) in OPTIONS.items())),
        _section("Notes", textwrap.wrap(_ARRAYS, 100)),
    ]
)


def describe(function: Callable[..., Any], summary: str, names: Sequence[str] | None = None) -> None:
    """Lists the keywords in its signature and docstring: the inputs of these outputs, or all, and the options."""
    inputs = dict.fromkeys(INPUTS, "") if names is None else _inputs_by_case(names)
    *own, others = inspect.signature(function).parameters.values()
    added = [inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=None) for name in (*inputs, *OPTIONS)]
    own = [parameter.replace(annotation=parameter.empty) for parameter in own]
    listed = sorted([*added[: len(inputs)], *own, *added[len(inputs) :]], key=lambda parameter: parameter.kind)
    function.__signature__ = inspect.Signature([*listed, others.replace(annotation=others.empty)])  # type: ignore[attr-defined]
    function.__doc__ = "\n\n".join([summary, _inputs_text(inputs), _OPTIONS_AND_NOTES])
