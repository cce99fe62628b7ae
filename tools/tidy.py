"""Runs clang-tidy on the C and C++ sources among its arguments, with the flags of the everyday build."""

import json
import os
import shlex
import subprocess
import sys
import sysconfig
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import nanobind

ROOT = Path(__file__).resolve().parent.parent
KEPT_FLAGS = ("-D", "-I", "-std=", "-march=", "-maes", "-mpclmul")


def recorded_flags() -> dict[Path, list[str]]:
    flags: dict[Path, list[str]] = {}
    for entry in json.loads((ROOT / "build/compile_commands.json").read_text()):
        words = shlex.split(entry["command"].replace("-isystem ", "-isystem"))
        flags[Path(entry["file"])] = [word for word in words if word.startswith((*KEPT_FLAGS, "-isystem"))]
    return flags


def flags_for(source: Path, recorded: dict[Path, list[str]]) -> list[str] | None:
    """None for a file that this machine cannot compile, for want of the CUDA Toolkit or MPI."""
    if source in recorded:
        return recorded[source]
    if source.parent.name in ("cuda", "gpu", "mpi") and source.name != "absent.cpp":
        return None
    # The rest belong to other builds: the wheel, the fuzzers and the examples.
    flags = [*recorded[ROOT / "host/cli/commands.cpp"], f"-I{ROOT}/bindings/c/include"]
    flags += [f"-isystem{nanobind.include_dir()}", f"-isystem{sysconfig.get_path('include')}"]
    return [*flags, "-std=c11"] if source.suffix == ".c" else flags


def check(source: Path, flags: list[str] | None) -> bool:
    if flags is None:
        print(f"not checked, as it is not built here: {source}")
        return True
    result = subprocess.run(["clang-tidy", "--quiet", str(source), "--", *flags], capture_output=True, text=True)
    if result.returncode != 0:
        print(result.stdout or result.stderr, flush=True)
    return result.returncode == 0


def main() -> int:
    # Headers, the kernel and the reductions are checked through the files that include them.
    sources = [Path(name).resolve() for name in sys.argv[1:] if name.endswith((".cpp", ".c"))]
    recorded = recorded_flags()
    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        passed = list(pool.map(lambda source: check(source, flags_for(source, recorded)), sources))
    return 0 if all(passed) else 1


if __name__ == "__main__":
    sys.exit(main())
