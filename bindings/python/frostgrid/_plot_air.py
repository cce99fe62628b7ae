"""What a picture needs to know of the air, and an output need not hold: its temperature and its pressure."""

import re
import shlex
import tempfile
from pathlib import Path

import numpy as np
import xarray as xr

import frostgrid

from . import _core
from ._plot_coordinates import subject
from ._request import as_options

_LARGEST_INPUT = 100e6  # Bytes. A sonde's file is far smaller; a larger one would make the look slow.


def _like_rh(dataset: xr.Dataset, name: str) -> xr.DataArray | None:
    """An output in K. Those that need no humidity may lack some of the dimensions."""
    field = subject(dataset)
    if name not in dataset or not set(dataset[name].dims) <= set(field.dims):
        return None
    return dataset[name].broadcast_like(field).transpose(*field.dims)


def _scaled(point: xr.DataArray, factor: xr.DataArray) -> xr.DataArray:
    """The temperature at which ice saturates at `factor` times the pressure at which it does at `point`."""
    kelvin = xr.DataArray(point.values, attrs={"units": "K"})
    pascals = xr.DataArray(frostgrid.svp_ice(temperature=kelvin).values * factor.values, attrs={"units": "Pa"})
    return point.copy(data=frostgrid.frost_point(vapor_pressure=pascals).values)


def temperature(dataset: xr.Dataset) -> xr.DataArray | None:
    """In K. RH over ice is the ratio of saturation at the frost point to that at the temperature."""
    given, frost, rh = _like_rh(dataset, "temperature"), _like_rh(dataset, "frost_point"), dataset.get("rh_ice")
    return given if given is not None or frost is None or rh is None else _scaled(frost, 100 / rh.where(rh > 0))


def frost_point(dataset: xr.Dataset) -> xr.DataArray | None:
    """In K; or the dew point, which rises and falls with it."""
    given, air = _like_rh(dataset, "frost_point"), _like_rh(dataset, "temperature")
    if given is None and air is not None and "rh_ice" in dataset:
        return _scaled(air, dataset["rh_ice"] / 100)
    return given if given is not None else _like_rh(dataset, "dew_point")


def _input_of(dataset: xr.Dataset) -> Path | None:
    """The local file that the newest line of the history names as the input."""
    line = str(dataset.attrs.get("history", "")).split("\n")[0]
    if command := re.search(r": frostgrid derive (.*) \(frostgrid ", line):
        words = shlex.split(command[1])
        names = [word for before, word in zip(["", *words], words, strict=False) if before not in ("-o", "--output")]
    else:
        names = re.findall(r": frostgrid\.derive, from Python, of (.*?)(?: \S+=| \(frostgrid )", line)
    folders = (Path(), Path(dataset.encoding.get("source", "")).parent)
    paths = (folder / name for name in names for folder in folders)
    return next((path for path in paths if path.is_file() and path.stat().st_size < _LARGEST_INPUT), None)


def pressure_of_input(dataset: xr.Dataset) -> tuple[xr.DataArray, str] | None:
    """The pressure of a single profile or track, and the input's name, if that still gives the same RH."""
    rh = dataset["rh_ice"]
    try:
        if (path := _input_of(dataset)) is None:
            return None
        with tempfile.TemporaryDirectory() as folder:
            # Not `frostgrid.derive`, which would repeat the warnings of the first run.
            _core.derive([str(path.resolve())], f"{folder}/again.nc", as_options({"vars": ["rh_ice", "pressure"]}))
            again = xr.load_dataset(f"{folder}/again.nc", decode_times=False).squeeze()
    except (frostgrid.Error, OSError, ValueError):
        return None
    # The first run may have had another formulation; they differ by less than this.
    if again["rh_ice"].shape != rh.shape or not np.allclose(again["rh_ice"], rh, rtol=0.02, equal_nan=True):
        return None
    return xr.DataArray(again["pressure"].values, dims=rh.dims, attrs={"units": "Pa"}), path.name
