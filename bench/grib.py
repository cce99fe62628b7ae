"""GRIB against cfgrib with xarray: the fields of the other benchmarks, in 16 bits."""

import sys
from pathlib import Path
from typing import Any

from bench import model_files
from bench.model_files import LEVELS, MAP
from bench.timing import OUT, WORK, Rows, check_agreement, derive, read_outputs, timed

PACKINGS = {"Simple": ("grid_simple", 10), "CCSDS": ("grid_ccsds", 5)}  # With the aim, in times cfgrib's speed.
GRID = {
    "Ni": MAP[1],
    "Nj": MAP[0],
    "latitudeOfFirstGridPointInDegrees": 90,
    "latitudeOfLastGridPointInDegrees": -90,
    "longitudeOfFirstGridPointInDegrees": 0,
    "longitudeOfLastGridPointInDegrees": 359.75,
    "iDirectionIncrementInDegrees": 0.25,
    "jDirectionIncrementInDegrees": 0.25,
}


def write(path: Path, fields: dict[str, Any], packing: str, hours: int = 1) -> Path:
    """A file that is there already is kept."""
    import eccodes

    if path.exists():
        return path
    handles = []
    for level, hectopascals in enumerate(LEVELS):
        for name, values in fields.items():
            handles.append(handle := eccodes.codes_grib_new_from_samples("regular_ll_pl_grib2"))
            keys = GRID | {"shortName": name, "level": int(hectopascals), "packingType": packing, "bitsPerValue": 16}
            for key, value in keys.items():
                eccodes.codes_set(handle, key, value)
            eccodes.codes_set_values(handle, values[level].astype(float).ravel())
    with path.with_suffix(".part").open("wb") as file:
        for hour in range(hours):
            for handle in handles:
                eccodes.codes_set(handle, "hour", hour)
                eccodes.codes_write(handle, file)
    for handle in handles:
        eccodes.codes_release(handle)
    return path.with_suffix(".part").rename(path)


def grib() -> Rows:
    t, q = model_files.fields()
    rows: Rows = [["Packing", "Case", "Seconds", "Against frostgrid", "Aim", "Memory (MB)"]]
    for label, (packing, aim) in PACKINGS.items():
        hour = write(WORK / f"{packing}.grib", {"t": t, "q": q}, packing)
        with_winds = write(WORK / f"{packing}_winds.grib", {"t": t, "u": t, "v": t, "q": q}, packing)
        ten_hours = write(WORK / f"{packing}_long.grib", {"t": t, "q": q}, packing, hours=10)
        runs = {"frostgrid": derive(hour)}
        ours = read_outputs()
        for name, way in {"cfgrib and xarray": "whole", "The same with Dask": "dask"}.items():
            runs[name] = timed([sys.executable, "-m", "bench.peers", hour, OUT, way], 2)
            # cfgrib has the lowest level first.
            check_agreement(name, [field[::-1] for field in read_outputs()], ours, t < 273, 1e-4)
        peers = list(runs)[1:]
        runs["frostgrid on one thread"] = derive(hour, "-P", 1)
        runs["frostgrid, with u and v in the file"] = derive(with_winds)
        runs["frostgrid, ten hours"] = derive(ten_hours, repeats=2)
        for name, run in runs.items():
            ratio = f"{run.seconds / runs['frostgrid'].seconds:.1f}"
            rows.append([label, name, f"{run.seconds:.2f}", ratio, f"{aim}" * (name in peers), f"{run.megabytes:.0f}"])
    return rows
