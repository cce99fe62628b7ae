"""Which CUDA Toolkit a build uses, and where the licenses are of what the wheel takes from it."""

import json
import os
import re
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain
from pathlib import Path

SYSTEM_DOCS = Path("/usr/share/doc")


@dataclass(frozen=True)
class Part:
    """A part of the toolkit, and patterns for the names of its packages."""

    name: str
    pypi: str
    conda: str
    debian: str


PARTS = (
    Part("runtime", pypi="nvidia_cuda_runtime*", conda="cuda-cudart-static_*", debian="cuda-cudart-*"),
    Part("CCCL", pypi="nvidia_cuda_cccl*", conda="*cccl*", debian="cuda-cccl-*"),  # The reductions are Thrust's.
)


def setting(build: Path, name: str) -> str | None:
    found = re.search(rf"^{name}:\w+=(.+)$", (build / "CMakeCache.txt").read_text(), re.M)
    return found[1] if found else None


def toolkit_of(build: Path) -> Path | None:
    folder = setting(build, "FROSTGRID_CUDA_TOOLKIT")
    return Path(folder).resolve() if folder else None


def kernels_of(build: Path) -> str:
    """In words, for the end of the build."""
    if toolkit_of(build):
        return f"with the kernels of {setting(build, 'FROSTGRID_CUDA_SUMMARY')}"
    if (setting(build, "FROSTGRID_CUDA") or "").upper() in ("OFF", "NO", "FALSE", "N", "0"):
        return "without the CUDA kernels, as asked"
    return "WITHOUT the CUDA kernels, which need a CUDA Toolkit 12.1 or later"


def places_of(part: Part, toolkit: Path, system_docs: Path) -> Iterator[tuple[Path, list[str]]]:
    """Each way of installing the toolkit has the licenses elsewhere."""
    in_wheel = f"{part.pypi}.dist-info/**/L[Ii][Cc][Ee][Nn][Ss][Ee]*"
    yield toolkit, ["EULA.txt", "LICENSE*"]  # NVIDIA's installer and archives.
    yield toolkit, [f"*/{in_wheel}"]  # Its wheels, merged into one tree.
    yield toolkit.parent.parent, [in_wheel, f"nvidia/{toolkit.name}/{part.name.lower()}/LICENSE"]  # pip: nvidia/cu13.
    for environment in (toolkit, toolkit.parent.parent):  # conda: the toolkit may be targets/x86_64-linux.
        for record in sorted(environment.glob(f"conda-meta/{part.conda}.json")):
            if unpacked := json.loads(record.read_text()).get("extracted_package_dir"):
                yield Path(unpacked), ["info/licenses/*"]
    yield system_docs, [f"{part.debian}/copyright", "nvidia-cuda-dev/copyright"]


def is_nvidias(path: Path) -> bool:
    return path.is_file() and b"NVIDIA" in path.read_bytes()


def license_of(part: Part, toolkit: Path, system_docs: Path) -> list[Path]:
    for folder, patterns in places_of(part, toolkit, system_docs):
        files = [path for pattern in patterns for path in sorted(folder.glob(pattern)) if path.is_file()]
        if any(map(is_nvidias, files)):  # The toolkit may share its prefix with other software.
            return files
    return []


def named_licenses() -> list[Path]:
    named = [Path(name).absolute() for name in os.environ.get("FROSTGRID_CUDA_LICENSE", "").split(":") if name]
    for path in named:
        if not is_nvidias(path):
            fault = "does not mention NVIDIA" if path.is_file() else "is no file"
            sys.exit(
                f"wheel: FROSTGRID_CUDA_LICENSE names {path}, which {fault}. Name NVIDIA's licenses, by absolute paths"
            )
    return named


def licenses_of(toolkit: Path, system_docs: Path = SYSTEM_DOCS) -> list[Path]:
    """Those that the user names, and those that are found."""
    named = named_licenses()
    found = {part: license_of(part, toolkit, system_docs) for part in PARTS}
    for part, files in found.items():
        if not files and not named:
            sys.exit(
                f"wheel: the license of the {part.name} of the CUDA Toolkit in {toolkit} was not found, and the "
                "kernels may not go without it. Name the licenses of its runtime and of CCCL in "
                "FROSTGRID_CUDA_LICENSE, as FILE:FILE, or leave the kernels out with CMAKE_ARGS=-DFROSTGRID_CUDA=OFF"
            )
    return list(dict.fromkeys(chain(named, *found.values())))
