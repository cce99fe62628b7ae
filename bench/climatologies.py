"""`aggregate` against xarray with Dask, its memory, and what a selection saves."""

import contextlib
import shutil
import subprocess
import sys
import time
from pathlib import Path
from typing import Any

import netCDF4
import numpy as np

from bench import model_files
from bench.timing import BIN, DEFLATED, OUT, WORK, Rows, Run, derive, timed

TIMES_IN_A_FILE = 4
CRUISE = ["--select", "level=150..350hPa"]
MEAN = ["--vars", "rh_ice", "--statistics", "mean"]


def archive(name: str, files: int, **storage: Any) -> list[Path]:
    """Copies of one file, each with later times."""
    folder = WORK / name
    folder.mkdir(exist_ok=True)
    paths = [folder / f"{number:03}.nc" for number in range(files)]
    if not paths[0].exists():
        model_files.write(paths[0], model_files.fields(), TIMES_IN_A_FILE, **storage)
    for number, path in enumerate(paths):
        if not path.exists():
            with netCDF4.Dataset(shutil.copy(paths[0], path.with_suffix(".part")), "a") as file:
                file["time"][:] += number * TIMES_IN_A_FILE
            path.with_suffix(".part").rename(path)
    return paths


def aggregate(paths: list[Path], *flags: Any) -> list[Any]:
    return [BIN / "frostgrid", "aggregate", *paths, "-o", OUT, "--device", "cpu", "-q", *flags]


def resident_megabytes(process: int) -> float:
    """Of a process and its workers. A page that they share counts once."""
    with contextlib.suppress(OSError, IndexError):  # It may end meanwhile.
        own = float(Path(f"/proc/{process}/smaps_rollup").read_text().split("Pss:")[1].split()[0]) * 1.024e-3
        workers = Path(f"/proc/{process}/task/{process}/children").read_text().split()
        return own + sum(resident_megabytes(int(worker)) for worker in workers)
    return 0


def peak_megabytes(command: list[Any]) -> float:
    OUT.unlink(missing_ok=True)
    peak = 0.0
    with subprocess.Popen(list(map(str, command))) as process:
        while process.poll() is None:
            peak = max(peak, resident_megabytes(process.pid))
            time.sleep(0.005)
    if process.returncode != 0:
        raise SystemExit(f"{command[0]} failed")
    return peak


def mean_in_the_output() -> Any:
    with netCDF4.Dataset(OUT) as file:
        return np.asarray(file["rh_ice_mean"][:]).squeeze()


def climatologies() -> Rows:
    rows: Rows = [["Job", "Times", "Seconds", "Which is", "Memory (MB)"]]

    def add(job: str, paths: list[Path], command: list[Any], against: Run | None = None, repeats: int = 3) -> Run:
        run = timed(command, repeats)
        ratio = f"{run.seconds / against.seconds:.2f} of the mean" if against else ""
        rows.append(
            [job, f"{TIMES_IN_A_FILE * len(paths)}", f"{run.seconds:.2f}", ratio, f"{peak_megabytes(command):.0f}"]
        )
        return run

    by_level = archive("by-level", 12, **DEFLATED)
    in_boxes = archive("in-boxes", 12, zlib=True, chunksizes=(2, 13, 241, 480))
    for chunks, paths in (("a level to a chunk", by_level), ("chunks of 2 times and 13 levels", in_boxes)):
        mean = add(f"The mean over cruise levels, {chunks}", paths, aggregate(paths, *CRUISE, *MEAN))
        ours = mean_in_the_output()
        add("The same with xarray and Dask", paths, [sys.executable, "-m", "bench.climatologies", OUT, *paths], mean, 1)
        if not np.allclose(mean_in_the_output(), ours, 1e-4):
            raise SystemExit("xarray disagrees with frostgrid")
        if paths is by_level:
            add("The default statistics", paths, aggregate(paths, *CRUISE), mean)
            add("Zonal means", paths, aggregate(paths, *CRUISE, "--over", "longitude"), mean)
    for paths in (by_level[:2], by_level, in_boxes):
        add(f"All 37 levels{', in those chunks' * (paths is in_boxes)}", paths, aggregate(paths), repeats=1)

    whole, tenth = derive(by_level[0], repeats=3), derive(by_level[0], "--select", "level=200..300hPa", repeats=3)
    ratio = f"{tenth.seconds / whole.seconds:.2f} of all levels"
    return [
        *rows,
        ["`derive` on 4 of 37 levels", f"{TIMES_IN_A_FILE}", f"{tenth.seconds:.2f}", ratio, f"{tenth.megabytes:.0f}"],
    ]


def with_xarray(target: str, *sources: str) -> None:
    import xarray as xr

    from bench.peers import EPSILON

    ds = xr.open_mfdataset(list(sources), chunks={}, decode_times=False).sel(level=slice(150, 350))
    e = ds.q * (100 * ds.level).astype("f4") / (EPSILON + (1 - EPSILON) * ds.q)
    rh = 100 * e / np.exp(9.550426 - 5723.265 / ds.t + 3.53068 * np.log(ds.t) - 0.00728332 * ds.t)
    encoding = {"rh_ice_mean": {"zlib": True, "complevel": 1, "shuffle": True}}
    xr.Dataset({"rh_ice_mean": rh.mean("time")}).to_netcdf(target, encoding=encoding)


if __name__ == "__main__":
    with_xarray(*sys.argv[1:])
