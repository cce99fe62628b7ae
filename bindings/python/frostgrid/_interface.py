"""All that the package offers by name."""

from collections.abc import Callable
from typing import Any

from ._core import DeviceError, Error, RangeError, UsageError
from ._core import version as __version__
from ._evaluate import evaluate
from ._files import derive, devices, formulas, inspect

__all__ = [
    "DeviceError",
    "Error",
    "RangeError",
    "UsageError",
    "__version__",
    "derive",
    "devices",
    "evaluate",
    "formulas",
    "inspect",
]


def _function_for(name: str, units: str, long_name: str) -> Callable[..., Any]:
    def function(*, out: Any = None, **arguments: Any) -> Any:
        return evaluate([name], out=None if out is None else {name: out}, **arguments)[name]

    function.__name__ = function.__qualname__ = name
    function.__module__ = "frostgrid"
    function.__doc__ = (
        f"The {long_name} [{units}].\n\n"
        "Takes the inputs that it needs, and any options, as keywords: see `frostgrid.evaluate`.\n"
        "`out` is an array for the result."
    )
    return function


for _output in formulas()["outputs"]:
    globals()[_output["name"]] = _function_for(_output["name"], _output["units"], _output["long_name"])
    __all__.append(_output["name"])
