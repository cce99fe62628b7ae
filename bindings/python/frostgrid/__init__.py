"""Relative humidity over ice, frost point and related quantities, for arrays and for NetCDF files.

There is one function for each output, such as `rh_ice` and `frost_point`; `evaluate` gives several in one pass, and
`derive` goes from files to a file. After `import frostgrid.xarray`, a Dataset has `.frostgrid.derive`.
"""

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
    function.__doc__ = (
        f"The {long_name} [{units}].\n\n"
        "Takes the inputs that it needs, and any options, as keywords: see `frostgrid.evaluate`.\n"
        "`out` is an array for the result."
    )
    return function


for _output in formulas()["outputs"]:
    globals()[_output["name"]] = _function_for(_output["name"], _output["units"], _output["long_name"])
    __all__.append(_output["name"])
