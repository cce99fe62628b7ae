"""The files that the benchmarks read: smooth fields with 16 bits of precision on each level, as ERA5 has."""

from pathlib import Path
from typing import Any

import netCDF4
import numpy as np

Array = np.ndarray[Any, Any]

LEVELS = np.array(
    [1, 2, 3, 5, 7, 10, 20, 30, 50, 70, *range(100, 251, 25), *range(300, 751, 50), *range(775, 1001, 25)], float
)
DIMS = ("time", "level", "latitude", "longitude")
MAP = (721, 1440)


def _weather(shape: tuple[int, int], seed: int) -> Array:
    """Noise with the falling spectrum of the real atmosphere, and a standard deviation of 1."""
    wavenumber = np.hypot(np.fft.fftfreq(shape[0])[:, None] * shape[0], np.fft.rfftfreq(shape[1]) * shape[1])
    field = np.fft.irfft2(np.fft.rfft2(np.random.default_rng(seed).normal(size=shape)) / (4 + wavenumber) ** 2.5, shape)
    return (field - field.mean()) / field.std()


def _sixteen_bits(field: Array) -> Array:
    step = 2.0 ** np.ceil(np.log2(np.ptp(field) / 65535))
    return (field.min() + np.round((field - field.min()) / step) * step).astype("f4")


def fields(shape: tuple[int, int] = MAP) -> tuple[Array, Array]:
    """T [K] and q [kg/kg] on `LEVELS`."""
    tropics = np.cos(np.linspace(-np.pi / 2, np.pi / 2, shape[0]))[:, None] ** 2
    tropopause = 8500 + 8000 * tropics**2
    temperatures, humidities = [], []
    for k, hectopascals in enumerate(LEVELS):
        height = -7000 * np.log(hectopascals / 1013.25)
        t = (
            255
            + 45 * tropics
            - (0.0045 + 0.0019 * tropics) * np.minimum(height, tropopause)
            + 0.002 * max(0, height - 20000)
            + 4 * _weather(shape, k)
        )
        rh = 0.05 + 1.1 / (1 + np.exp(-1.3 * _weather(shape, 100 + k)))
        q = (
            0.622
            * rh
            * np.exp(28.9074 - 6143.7 / t)
            / (100 * hectopascals)
            * np.exp(-np.maximum(0, height - tropopause) / 700)
        )
        temperatures.append(_sixteen_bits(t))
        humidities.append(_sixteen_bits(0.03 * np.tanh(q / 0.03) + 2.6e-6 + 2e-7 * rh))
    return np.stack(temperatures), np.stack(humidities)


def _add(file: Any, name: str, dimensions: tuple[str, ...], values: Any, **attributes: str) -> None:
    variable = file.createVariable(name, "f8", dimensions)
    variable.setncatts(attributes)
    variable[:] = values


def write(
    path: Path,
    t_and_q: tuple[Array, Array],
    times: int = 1,
    start: int = 0,
    rows_repeated: int = 1,
    format: Any = "NETCDF4",
    packed: bool = False,
    hybrid: bool = False,
    level_last: str = "",
    unlimited: bool = False,
    q_storage: dict[str, Any] | None = None,
    **storage: Any,
) -> Path:
    """A field of three dimensions is written for each of `times`. A file that is there already is kept.

    `level_last` names the fields that have their levels last.
    """
    if path.exists():
        return path
    rows, columns = rows_repeated * t_and_q[0].shape[-2], t_and_q[0].shape[-1]
    with netCDF4.Dataset(path.with_suffix(".part"), "w", format=format) as file:
        for name, length in zip(DIMS, (times, len(LEVELS), rows, columns), strict=True):
            file.createDimension(name, None if unlimited and name == "time" else length)
        _add(file, "time", ("time",), start + np.arange(times), units="hours since 2020-01-01", standard_name="time")
        _add(
            file,
            "level",
            ("level",),
            LEVELS,
            units="hPa",
            **({"formula_terms": "ap: ap b: b ps: ps"} if hybrid else {"standard_name": "air_pressure"}),
        )
        _add(file, "latitude", ("latitude",), np.linspace(90, -90, rows), units="degrees_north")
        _add(file, "longitude", ("longitude",), np.arange(columns) * 360 / columns, units="degrees_east")
        if hybrid:
            _add(file, "b", ("level",), (LEVELS / 1000) ** 2)
            _add(file, "ap", ("level",), 100 * LEVELS - 1e5 * (LEVELS / 1000) ** 2, units="Pa")
            surface = file.createVariable("ps", "f4", ("time", *DIMS[2:]), zlib=storage.get("zlib", False), complevel=1)
            surface.units, surface[:] = "Pa", _sixteen_bits(1e5 + 900 * _weather((rows, columns), 99))
        for name, units, values in zip("tq", ("K", "kg kg**-1"), t_and_q, strict=True):
            own = q_storage if name == "q" and q_storage is not None else storage
            dims = ("time", *DIMS[2:], "level") if name in level_last else DIMS
            variable = file.createVariable(name, "i2" if packed else "f4", dims, complevel=1, **own)
            variable.units = units
            if packed:
                variable.scale_factor, variable.add_offset = (
                    float(np.ptp(values)) / 65532,
                    float(values.max() + values.min()) / 2,
                )
            stored = np.tile(values, (rows_repeated, 1))
            stored = np.moveaxis(stored, -3, -1) if name in level_last else stored
            for time in [slice(None)] if values.ndim == 4 else range(times):
                variable[time] = stored
    return path.with_suffix(".part").rename(path)
