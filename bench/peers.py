"""The main job as a skilled user of each other tool would write it: RH over ice, and the approximate frost point.

As a program, this is the xarray script: python -m bench.peers IN.nc OUT.nc DEFLATE_LEVEL
"""

import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

EPSILON = 18.015268 / 28.96546
ArrayJob = Callable[[], tuple[Any, Any]]


def printed_formulas(t: Any, q: Any, p: Any) -> tuple[Any, Any]:
    e = q * p / (EPSILON + (1 - EPSILON) * q)
    ln_e = np.log(e)
    return 100 * e / np.exp(9.550426 - 5723.265 / t + 3.53068 * np.log(t) - 0.00728332 * t), (
        1.814625 * ln_e + 6190.134
    ) / (29.120 - ln_e)


def numba_job(t: Any, q: Any, p: Any) -> ArrayJob:
    import numba

    f = np.float32
    rh, point = np.empty_like(t), np.empty_like(t)

    @numba.njit(parallel=True, fastmath=True)
    def fused(t: Any, q: Any, levels: Any, rh: Any, point: Any) -> None:
        for k in numba.prange(t.shape[0]):
            for i in range(t.shape[1]):
                e = q[k, i] * levels[k] / (f(EPSILON) + f(1 - EPSILON) * q[k, i])
                ln_e, kelvin = np.log(e), t[k, i]
                ln_ei = f(9.550426) - f(5723.265) / kelvin + f(3.53068) * np.log(kelvin) - f(0.00728332) * kelvin
                rh[k, i] = f(100) * e * np.exp(-ln_ei)
                point[k, i] = (f(1.814625) * ln_e + f(6190.134)) / (f(29.120) - ln_e)

    def job() -> tuple[Any, Any]:
        fused(
            t.reshape(p.size, -1), q.reshape(p.size, -1), p.ravel(), rh.reshape(p.size, -1), point.reshape(p.size, -1)
        )
        return rh, point

    return job


def _fit(e: Any) -> Any:
    """None of these libraries has a frost point."""
    ln_e = np.log(e)
    return (1.814625 * ln_e + 6190.134) / (29.120 - ln_e)


def array_jobs(t: Any, q: Any, p: Any) -> dict[str, ArrayJob]:
    from earthkit.meteo import thermo as earthkit
    from metpy import calc
    from metpy.units import units
    from pycontrails.physics import thermo as pycontrails

    def with_metpy() -> tuple[Any, Any]:
        e = calc.vapor_pressure(
            units.Quantity(p, "Pa"), calc.mixing_ratio_from_specific_humidity(units.Quantity(q, ""))
        ).m_as("Pa")
        return 100 * e / calc.saturation_vapor_pressure(units.Quantity(t, "K"), phase="solid").m_as("Pa"), _fit(e)

    def with_earthkit() -> tuple[Any, Any]:
        e = earthkit.vapour_pressure_from_specific_humidity(q, p)
        return 100 * e / earthkit.saturation_vapour_pressure(t, phase="ice"), _fit(e)

    return {
        "NumPy": lambda: printed_formulas(t, q, p),
        "Numba": numba_job(t, q, p),
        "MetPy": with_metpy,
        "earthkit-meteo": with_earthkit,
        "pycontrails": lambda: (100 * pycontrails.rhi(q, t, p), _fit(q * p / (EPSILON + (1 - EPSILON) * q))),
    }


def contrail_jobs(t: Any, q: Any, p: Any) -> dict[str, Callable[[], dict[str, Any]]]:
    """The steps of pycontrails' SAC and ISSR models on plain arrays, by the outputs that they give."""
    from pycontrails.models import sac
    from pycontrails.physics import thermo

    def job(with_threshold: bool) -> dict[str, Any]:
        with np.errstate(invalid="ignore"):  # Its fit of T_LM has no value above 8 hPa.
            slope = sac.slope_mixing_line(q, p, 0.3, 1.23, 43.13e6)
            tangent, rh = sac.T_sat_liquid(slope), thermo.rh(q, t, p)
            rh_ice = thermo.rhi(q, t, p)
            if with_threshold:
                threshold = sac.T_critical_sac(tangent, rh, slope)
                return {"contrail_temperature": threshold, "persistent_contrail": (t <= threshold) & (rh_ice > 1)}
            forms = sac.sac(rh, sac.rh_critical_sac(t, tangent, slope))
        return {"rh_ice": 100 * rh_ice, "persistent_contrail": (forms == 1) & (rh_ice > 1)}

    return {
        "rh_ice,persistent_contrail": lambda: job(with_threshold=False),
        "contrail_temperature,persistent_contrail": lambda: job(with_threshold=True),
    }


def file_commands(source: Path, target: Path, deflate: int, threads: int) -> dict[str, list[Any]]:
    cdo = (
        f"_e=q*clev(q)*100/({EPSILON}+{1 - EPSILON}*q);_l=log(_e);"
        "rh_ice=100*_e/exp(9.550426-5723.265/t+3.53068*log(t)-0.00728332*t);"
        "frost_point=(1.814625*_l+6190.134)/(29.120-_l)"
    )
    nco = (
        f"*e=q*float(level*100)/({EPSILON:.8f}f+{1 - EPSILON:.8f}f*q);*l=log(e);"
        "rh_ice=100.0f*e/exp(9.550426f-5723.265f/t+3.53068f*log(t)-0.00728332f*t);"
        "frost_point=(1.814625f*l+6190.134f)/(29.120f-l)"
    )
    return {
        "xarray": [sys.executable, "-m", "bench.peers", source, target, deflate],
        "NCO": ["ncap2", "-O", "-4", "-L", deflate, "-t", threads, "-v", "-s", nco, source, target],
        "CDO": [
            "cdo",
            "-s",
            "-P",
            threads,
            "-f",
            "nc4",
            *(["-z", f"zip_{deflate}"] if deflate else []),
            f"expr,{cdo}",
            source,
            target,
        ],
    }


def with_xarray(source: str, target: str, deflate: int) -> None:
    import xarray as xr

    ds = xr.open_dataset(source, chunks={"time": 1, "level": 1}, decode_times=False)
    rh, point = printed_formulas(ds.t, ds.q, (100 * ds.level).astype("f4"))
    encoding = (
        {"zlib": True, "complevel": deflate, "shuffle": True, "chunksizes": (1, 1, *ds.t.shape[2:])} if deflate else {}
    )
    xr.Dataset({"rh_ice": rh, "frost_point": point}).to_netcdf(
        target, encoding={"rh_ice": encoding, "frost_point": encoding}
    )


def with_cfgrib(source: str, target: str, chunked: bool) -> None:
    import xarray as xr

    chunks = {"isobaricInhPa": 1} if chunked else None
    ds = xr.open_dataset(source, engine="cfgrib", chunks=chunks, indexpath="")
    rh, point = printed_formulas(ds.t, ds.q, (100 * ds.isobaricInhPa).astype("f4"))
    xr.Dataset({"rh_ice": rh, "frost_point": point}).expand_dims("time").to_netcdf(target)


if __name__ == "__main__":
    if sys.argv[1].endswith(".grib"):
        with_cfgrib(sys.argv[1], sys.argv[2], sys.argv[3] == "dask")
    else:
        with_xarray(sys.argv[1], sys.argv[2], int(sys.argv[3]))
