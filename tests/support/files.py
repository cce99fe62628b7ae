"""Runs the programs, and makes and reads NetCDF files."""

import contextlib
import json
import os
import subprocess
import time
from pathlib import Path

import netCDF4
import numpy as np
import pytest

from tests.support import physics

ROOT = Path(__file__).resolve().parents[2]
BUILD = ROOT / os.environ.get("FROSTGRID_BUILD", "build")
PROGRAM = BUILD / "bin/frostgrid"
REAL_DATA = os.environ.get("FROSTGRID_TEST_DATA")
DIMS = ("time", "level", "lat", "lon")


def run(*arguments, status=0, program=PROGRAM, timeout=600, **keywords):
    result = subprocess.run(
        [program, *map(str, arguments)], capture_output=True, text=True, timeout=timeout, **keywords
    )
    assert result.returncode == status, result.stderr + result.stdout[-3000:]
    return result


def report(*arguments, **keywords):
    return json.loads(run(*arguments, "--json", **keywords).stdout)


def real(name):
    """For tests that are marked `real_data`."""
    if not REAL_DATA:
        pytest.fail("a test that reads real model files needs the mark real_data", pytrace=False)
    path = Path(REAL_DATA).resolve() / name
    if not path.exists():
        pytest.fail(f"FROSTGRID_TEST_DATA names {REAL_DATA}, which lacks {name}", pytrace=False)
    return path


def read(path, name):
    """As doubles, with NaN where it is missing."""
    with netCDF4.Dataset(path) as file:
        return np.ma.filled(np.ma.asarray(file[name][...]).astype(float), np.nan)


def write(path, variables, format="NETCDF4", unlimited=("time",), **attributes):
    """Each variable is (dimensions, values as stored, attributes[, keywords of createVariable])."""
    with netCDF4.Dataset(path, "w", format=format) as file:
        file.setncatts(attributes)
        for name, (dimensions, values, own, *storage) in variables.items():
            values, own = np.asarray(values), dict(own)
            for dimension, length in zip(dimensions, values.shape, strict=True):
                if dimension not in file.dimensions:
                    file.createDimension(dimension, None if dimension in unlimited else length)
            kind = str if values.dtype.kind == "U" else values.dtype
            variable = file.createVariable(
                name, kind, dimensions, fill_value=own.pop("_FillValue", None), **dict(*storage)
            )
            variable.set_auto_maskandscale(False)
            variable.setncatts(own)
            variable[tuple(slice(length) for length in values.shape) or ...] = values
    return path


class Atmosphere:
    """Random but plausible fields on (time, level, lat, lon), and what frostgrid should make of them."""

    def __init__(self, shape=(3, 4, 5, 6), pressure=None, seed=1):
        random = np.random.default_rng(seed)
        self.shape = shape
        self.levels = np.linspace(20000, 80000, shape[1])
        self.ps = random.uniform(90000, 102000, (shape[0], *shape[2:]))
        self.p = np.broadcast_to(pressure(self.ps[:, None]) if pressure else self.levels[:, None, None], shape)
        self.t = random.uniform(205, 285, shape)
        self.e = random.uniform(0.05, 1.3, shape) * physics.svp_ice(self.t)
        self.q = physics.specific_humidity(self.e, self.p)
        self.rh_ice = physics.rh_ice(self.t, self.e)

    def axes(self):
        times, _, rows, columns = self.shape
        return {
            "time": (
                ("time",),
                6.0 * np.arange(times),
                {"units": "hours since 2001-01-01", "standard_name": "time", "calendar": "standard"},
            ),
            "level": (
                ("level",),
                self.levels / 100,
                {"units": "hPa", "standard_name": "air_pressure", "positive": "down"},
            ),
            "lat": (("lat",), np.linspace(-60, 80, rows), {"units": "degrees_north", "standard_name": "latitude"}),
            "lon": (("lon",), np.linspace(0, 300, columns), {"units": "degrees_east", "standard_name": "longitude"}),
        }

    def variables(self, kind="f8", **storage):
        return {
            **self.axes(),
            "t": (DIMS, self.t.astype(kind), {"units": "K", "standard_name": "air_temperature"}, storage),
            "q": (DIMS, self.q.astype(kind), {"units": "kg kg-1", "standard_name": "specific_humidity"}, storage),
        }


def without(variables, *names):
    return {name: value for name, value in variables.items() if name not in names}


def derive(folder, *arguments, name="rh_ice", **keywords):
    run("derive", *arguments, "-o", folder / "out.nc", "-O", **keywords)
    return read(folder / "out.nc", name)


def preloading(library):
    # A file that cannot be closed is let go.
    sanitizer = {"ASAN_OPTIONS": "verify_asan_link_order=0:detect_leaks=0"}
    return {**os.environ, **sanitizer, "LD_PRELOAD": str(BUILD / f"tests/bin/lib{library}.so")}


def faulty(fault, **settings):
    """The environment of a program on such a file system; see faulty_file_system.cpp."""
    return preloading("faulty_file_system") | {"FAULTY_FS": fault, **settings}


def calls_of(function, folder, *arguments, command="derive"):
    environment = preloading("call_counter") | {"COUNTED_CALL": function}
    result = run(command, *arguments, "-o", folder / "out.nc", "-O", env=environment)
    return int(result.stderr.rsplit("calls: ")[1])


def partial_files(folder):
    return sorted(folder.glob(".*.frostgrid-partial-*"))


def start_slowly(folder, *arguments, **keywords):
    """A process in `folder` that takes seconds, once it has begun to write there."""
    slow = [
        "--device",
        "reference",
        "--vars",
        "rh_ice,contrail_temperature,subgrid_bias",
        "--memory",
        "100K",
        "-P",
        "1",
    ]
    process = subprocess.Popen([PROGRAM, *arguments, *slow], cwd=folder, stderr=subprocess.PIPE, text=True, **keywords)
    while process.poll() is None:
        with contextlib.suppress(FileNotFoundError):
            if any(path.stat().st_size for path in partial_files(folder)):
                break
        time.sleep(0.002)
    return process


def refuse(folder, *arguments, says, status=1, **keywords):
    """The command fails, names the cause, and leaves nothing behind."""
    before = set(folder.iterdir())
    message = run("derive", *arguments, "-o", folder / "refused.nc", status=status, **keywords).stderr
    assert all(part in message for part in ([says] if isinstance(says, str) else says)), message
    assert set(folder.iterdir()) == before
