"""Runs clang-tidy on the C and C++ sources among its arguments, with the flags and the units of the default preset."""

import json
import os
import re
import shlex
import subprocess
import sys
import sysconfig
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import NamedTuple

import nanobind

ROOT = Path(__file__).resolve().parent.parent
KEPT_FLAGS = ("-D", "-I", "-std=", "-march=", "-maes", "-mpclmul")


class Unit(NamedTuple):
    sources: list[Path]
    flags: list[str]


def recorded_units() -> dict[Path, Unit]:
    """By each of their sources."""
    units = {}
    for entry in json.loads((ROOT / "build-lint/compile_commands.json").read_text()):
        file = Path(entry["file"])
        words = shlex.split(entry["command"].replace("-isystem ", "-isystem"))
        included = re.findall(r'^#include "(.+)"', file.read_text(), re.M) if file.parent.name == "Unity" else [file]
        unit = Unit([*map(Path, included)], [word for word in words if word.startswith((*KEPT_FLAGS, "-isystem"))])
        units.update(dict.fromkeys(unit.sources, unit))
    return units


def unit_of(source: Path, recorded: dict[Path, Unit]) -> Unit | None:
    """None for a file that this machine cannot compile, for want of the CUDA Toolkit or MPI."""
    if source in recorded:
        return recorded[source]
    if source.parent.name in ("cuda", "gpu", "ptx", "mpi") and source.name != "absent.cpp":
        print(f"not checked, as it is not built here: {source}")
        return None
    # The rest belong to other builds: the wheel, the fuzzers and the examples.
    flags = [*recorded[ROOT / "host/cli/commands.cpp"].flags, f"-I{ROOT}/bindings/c/include"]
    flags += [f"-isystem{nanobind.include_dir()}", f"-isystem{sysconfig.get_path('include')}"]
    return Unit([source], [*flags, "-std=c11"] if source.suffix == ".c" else flags)


def check(unit: Unit) -> bool:
    """The sources are joined and not included, since some checks look only at the main file."""
    file, origins = unit.sources[0], []
    if len(unit.sources) > 1:
        texts = {source: source.read_text() for source in unit.sources}
        origins = [f"{source}:{n + 1}" for source, text in texts.items() for n in range(text.count("\n"))]
        file = ROOT / "build-lint/tidy" / file.relative_to(ROOT)
        file.parent.mkdir(parents=True, exist_ok=True)
        file.write_text("".join(texts.values()))
    result = subprocess.run(["clang-tidy", "--quiet", str(file), "--", *unit.flags], capture_output=True, text=True)
    if result.returncode != 0:
        said = result.stdout or result.stderr
        if origins:
            said = re.sub(rf"{re.escape(str(file))}:(\d+)", lambda line: origins[int(line[1]) - 1], said)
        print(said, flush=True)
    return result.returncode == 0


def main() -> int:
    # Headers, the kernel and the reductions are checked through the files that include them.
    sources = [Path(name).resolve() for name in sys.argv[1:] if name.endswith((".cpp", ".c"))]
    recorded = recorded_units()
    units = {unit.sources[0]: unit for source in sources if (unit := unit_of(source, recorded))}
    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        passed = list(pool.map(check, sorted(units.values(), key=lambda unit: -len(unit.sources))))
    return 0 if all(passed) else 1


if __name__ == "__main__":
    sys.exit(main())
