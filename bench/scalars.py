"""The part `scalars`: builds scalars.c and scalars.F90 as a user would, and tabulates what they measure."""

import os
import subprocess
import tempfile
from collections import defaultdict
from pathlib import Path

LIBRARIES = Path("build/lib").resolve()
HERE = Path(__file__).resolve().parent
BINDINGS = HERE.parent / "bindings"
C = [os.environ.get("CC", "cc"), f"-I{BINDINGS}/c/include", str(HERE / "scalars.c")]
FORTRAN = ["gfortran", "-ffree-line-length-none", str(BINDINGS / "fortran/frostgrid.F90"), str(HERE / "scalars.F90")]
# Each caller's command, and how far its typed formulas may be from frostgrid, relatively.
CALLERS = {
    "C, `double`": (C, 1e-11),
    "C, `float`": ([*C, "-DSINGLE"], 1e-4),
    "Fortran, `real64`": (FORTRAN, 1e-11),
    "Fortran, `real32`": ([*FORTRAN, "-DSINGLE"], 1e-4),
}
TYPED = {"formula": "The formula", "newton": "Newton's method", "fit": "MK's fit of the frost point"}


def measure(command: list[str]) -> list[list[str]]:
    with tempfile.TemporaryDirectory() as folder:
        link = [f"-L{LIBRARIES}", f"-Wl,-rpath,{LIBRARIES}", "-lfrostgrid", "-lm"]
        subprocess.run([*command, "-O2", *link], cwd=folder, check=True)
        printed = subprocess.run([f"{folder}/a.out"], capture_output=True, text=True, check=True).stdout
    return [line.split() for line in printed.splitlines()]


def scalars() -> list[list[str]]:
    """The time of a call in times that of the typed formula on air, and in nanoseconds."""
    ratios = defaultdict(list)
    for caller, (command, tolerance) in CALLERS.items():
        for function, cells, typed, ours, theirs, difference in measure(command):
            if cells == "air" and typed != "fit" and not float(difference) < tolerance:
                raise SystemExit(f"{function}, as typed in {caller}, disagrees with frostgrid by {difference}")
            label = f"`{function}`" + (" of NaN" if cells == "missing" else "")
            ratios[label, TYPED[typed]].append(f"{float(ours) / float(theirs):.2f} ({float(ours):.1f} ns)")
    return [["Function", "Against", *CALLERS], *([*labels, *found] for labels, found in ratios.items())]
