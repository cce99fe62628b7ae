"""Relative humidity over ice, frost point and related quantities, for arrays and for NetCDF and GRIB files.

There is one function for each output, such as `rh_ice` and `frost_point`; `evaluate` gives several in one pass,
`derive` goes from files to a file, and `aggregate` from an archive to a climatology. After `import frostgrid.xarray`, a
Dataset has `.frostgrid.derive`.
"""

import importlib
from typing import Any

from . import _core  # noqa: F401


def _load() -> None:
    """At the first use of a name, since NumPy takes longer to import than the command takes for a small file."""
    interface = importlib.import_module("._interface", __name__)
    globals().update({name: getattr(interface, name) for name in (*interface.__all__, "__all__")})


def __getattr__(name: str) -> Any:
    if name in ("__all__", "__version__") or not name.startswith("_"):
        _load()
    if name not in globals():
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return globals()[name]


def __dir__() -> list[str]:
    _load()
    return sorted(globals())
