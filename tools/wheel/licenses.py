"""Gathers the licenses of all that the wheel holds, whether as a library of its own, linked in, or from headers."""

import re
import shutil
import sys
from collections.abc import Iterable
from importlib.metadata import distribution
from pathlib import Path

from tools.wheel.cuda_toolkit import SYSTEM_DOCS, licenses_of
from tools.wheel.libraries import SOURCE_PACKAGES, SYSTEM_ARCHIVES, run, source_of, system_library

WITHOUT_A_LIBRARY = ("libcli11-dev", "nlohmann-json3-dev", "libeccodes-data")


def package_of(library: Path) -> str:
    """dpkg knows a library under /usr or without it."""
    return run("dpkg-query", "--search", f"*/{library.parent.name}/{library.name}").split(":")[0]


def of_debian(package: str) -> list[Path]:
    """Its copyright file, and the common licenses that it only points to."""
    own = SYSTEM_DOCS / package / "copyright"
    common = {Path(name) for name in re.findall(r"/usr/share/common-licenses/[\w.-]*\w", own.read_text())}
    return [own, *sorted(common)]


def gather_licenses(into: Path, sources: Path, shared_libraries: Iterable[Path], toolkit: Path | None) -> None:
    """One folder for each component. `shared_libraries` are as auditwheel has renamed them."""
    names = [re.sub(r"-[0-9a-f]{8}\.so", ".so", library.name) for library in shared_libraries]
    packages = {*WITHOUT_A_LIBRARY, *(package_of(system_library(name)) for name in (*names, *SYSTEM_ARCHIVES))}
    components = {package.removesuffix("-dev"): of_debian(package) for package in packages}
    for name in SOURCE_PACKAGES:
        source = source_of(name, sources)
        components[source.name] = [*source.glob("COPY*"), *source.glob("LICENSE*"), *source.glob("debian/copyright")]
    nanobind = [Path(str(file.locate())) for file in distribution("nanobind").files or []]
    components["nanobind"] = [path for path in nanobind if path.name.startswith("LICENSE")]
    components["robin_map"] = [path for path in nanobind if path.name == "robin_growth_policy.h"]  # At its head.
    if toolkit:
        components["cuda"] = licenses_of(toolkit)
    for component, files in components.items():
        if not files:
            sys.exit(f"wheel: the license of {component} was not found, and the wheel may not go without it")
        (into / component).mkdir(parents=True)
        for number, file in enumerate(files):
            taken = (into / component / file.name).exists()
            shutil.copyfile(file, into / component / (f"{number}-{file.name}" if taken else file.name))
