"""The part `python`: what a call from Python costs beyond the kernel."""

import time
import timeit
import tracemalloc
from collections.abc import Callable
from functools import partial
from typing import Any

import frostgrid
import frostgrid.xarray
import numpy as np
import xarray as xr

from bench import model_files


def in_turns(calls: dict[str, Callable[[], Any]], number: int) -> dict[str, float]:
    """The least processor time of each, in seconds."""
    rounds = [
        [timeit.timeit(call, timer=time.process_time, number=number) for call in calls.values()] for _ in range(15)
    ]
    return dict(zip(calls, np.min(rounds, axis=0) / number, strict=True))


def peak_bytes(call: Callable[[], Any]) -> int:
    tracemalloc.start()
    call()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def typed(t: Any, q: Any, p: Any) -> Any:
    ice = np.exp(9.550426 - 5723.265 / t + 3.53068 * np.log(t) - 0.00728332 * t)
    return 100 * q * p / (0.62196 + 0.37804 * q) / ice


def ours(t: Any, q: Any, p: Any, **options: Any) -> Any:
    return frostgrid.rh_ice(temperature=t, specific_humidity=q, pressure=p, **options)


def columns() -> list[list[str]]:
    p = np.linspace(2e4, 1e5, 137)
    t = 288 * (p / 1e5) ** 0.19
    q = 0.5 * 1e-2 * (p / 1e5) ** 3.5
    strided_t, strided_q = (np.repeat(values.astype("f4"), 4)[::4] for values in (t, q))
    calls: dict[str, Callable[[], Any]] = {
        "137 cells, typed in NumPy": partial(typed, t, q, p),
        "The same with `rh_ice`": partial(ours, t, q, p),
        "With strided floats, and `ice=`": partial(ours, strided_t, strided_q, p, ice="iapws-2011"),
    }
    seconds = in_turns(calls, 500)
    return [
        [name, f"{each * 1e6:.1f} µs", f"{each / seconds[next(iter(calls))]:.2f}", ""] for name, each in seconds.items()
    ]


def grids(rows: int) -> list[list[str]]:
    t, q = (np.ascontiguousarray(field[:, :rows]) for field in model_files.fields())
    dims, levels = ("level", "lat", "lon"), ("level", model_files.LEVELS, {"units": "hPa"})
    dataset = xr.Dataset({"t": (dims, t, {"units": "K"}), "q": (dims, q, {"units": "kg kg-1"})}, {"level": levels})
    celsius = (dataset.t - np.float32(273.15)).assign_attrs(units="degC")
    calls: dict[str, Callable[..., Any]] = {
        f"{t.size / 1e6:.0f} million cells, plain arrays": partial(
            ours, t, q, 100 * dataset.level.values[:, None, None]
        ),
        "DataArrays": partial(ours, dataset.t, dataset.q, dataset.level),
        "DataArrays, in °C": partial(ours, celsius, dataset.q, dataset.level),
        "The accessor": partial(dataset.frostgrid.derive, "rh_ice"),
    }
    seconds = in_turns({name: partial(call, threads=1) for name, call in calls.items()}, 1)
    return [
        [
            name,
            f"{each * 1e3:.1f} ms",
            f"{each / seconds[next(iter(calls))]:.2f}",
            f"{peak_bytes(calls[name]) / t.nbytes:.2f}",
        ]
        for name, each in seconds.items()
    ]


def python() -> list[list[str]]:
    heading = ["Call", "Time", "Against the first of its group", "Python's memory, in results"]
    return [heading, *columns(), *grids(36), *grids(model_files.MAP[0])]
