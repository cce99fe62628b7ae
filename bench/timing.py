"""Where the benchmarks' files lie, how a command is timed, and how its result is checked."""

import os
import shutil
import subprocess
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import netCDF4
import numpy as np

from bench.model_files import MAP

BIN = Path("build/bin").resolve()
WORK = Path(os.environ.get("FROSTGRID_BENCH_DIR", "build/bench-files"))
OUT = WORK / "out.nc"
DEFLATED: dict[str, Any] = {"zlib": True, "chunksizes": (1, 1, *MAP)}
Rows = list[list[Any]]


@dataclass
class Run:
    seconds: float
    megabytes: float
    output_megabytes: float


def timed(command: list[Any], repeats: int = 5) -> Run:
    """The fastest of some runs, each to a new file, with its input in the page cache."""
    runs = []
    for _ in range(repeats):
        OUT.unlink(missing_ok=True)
        shutil.rmtree(WORK / "out", ignore_errors=True)
        os.sync()
        start = time.perf_counter()
        result = subprocess.run(["time", "-f", "%M", *map(str, command)], capture_output=True, text=True, check=True)
        seconds = time.perf_counter() - start
        kilobytes = float(result.stderr.splitlines()[-1])
        runs.append(Run(seconds, kilobytes * 1.024e-3, OUT.stat().st_size / 1e6 if OUT.exists() else 0))
    return min(runs, key=lambda run: run.seconds)


def derive(path: Path, *flags: Any, repeats: int = 5) -> Run:
    return timed([BIN / "frostgrid", "derive", path, "-o", OUT, "--device", "cpu", *flags], repeats)


def read_outputs() -> list[Any]:
    with netCDF4.Dataset(OUT) as file:
        return [np.asarray(file[name][0]) for name in ("rh_ice", "frost_point")]


def check_agreement(name: str, theirs: Any, ours: Any, cold: Any, relative: float) -> None:
    """The approximate frost point is good to 0.05 K; RH differs as far as the peer's formulation does."""
    rh, kelvin = np.max(abs(theirs[0] / ours[0] - 1)[cold]), np.max(abs(theirs[1] - ours[1])[cold & (ours[1] < 273)])
    if not (rh < relative and kelvin < 0.05):
        raise SystemExit(f"{name} disagrees with frostgrid by {rh:.2g} of RH and {kelvin:.2g} K")
