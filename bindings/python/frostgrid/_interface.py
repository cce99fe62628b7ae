"""All that the package offers by name."""

import inspect as _inspect
from collections.abc import Callable
from typing import Any

from . import _shortcut
from ._core import DeviceError, Error, RangeError, UsageError
from ._core import version as __version__
from ._evaluate import evaluate, evaluate_in_full
from ._files import aggregate, derive, devices, formulas, inspect
from ._help import describe
from ._messages import InputWarning

__all__ = [
    "DeviceError",
    "Error",
    "InputWarning",
    "RangeError",
    "UsageError",
    "__version__",
    "aggregate",
    "derive",
    "devices",
    "evaluate",
    "formulas",
    "inspect",
]


def _function_for(name: str, units: str, long_name: str) -> Callable[..., Any]:
    names = (name,)

    def function(*, out: Any = None, **arguments: Any) -> Any:
        if (results := _shortcut.evaluate(names, arguments, out)) is not None:
            return results[0]
        return evaluate_in_full(names, None if out is None else {name: out}, arguments)[name]

    function.__name__ = function.__qualname__ = name
    function.__module__ = "frostgrid"
    describe(function, f"{long_name[0].upper()}{long_name[1:]} [{units}].\n\n`out` is an array for the result.", names)
    return function


describe(evaluate, _inspect.getdoc(evaluate) or "")
for _output in formulas()["outputs"]:
    globals()[_output["name"]] = _function_for(_output["name"], _output["units"], _output["long_name"])
    __all__.append(_output["name"])
