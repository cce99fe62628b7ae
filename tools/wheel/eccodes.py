"""Puts the system's ecCodes into the wheel. The module loads it at run time, so auditwheel does not see it."""

import hashlib
import re
import shutil
from pathlib import Path

from elftools.elf.elffile import ELFFile
from elftools.elf.gnuversions import GNUVerNeedSection

from tools.wheel.libraries import run, system_library

LIBRARY = "libeccodes.so"
DEFINITIONS = "eccodes"  # Beside the module.
SYSTEM_DEFINITIONS = Path("/usr/share/eccodes/definitions")
OTHER_FORMATS = ("bufr", "budg", "cdf", "diag", "grib3", "gts", "hdf5", "metar", "taf", "tide", "wrap", "*.sh", "*.txt")
RUNTIME = re.compile(r"ld-linux|lib(c|m|dl|pthread|rt|stdc\+\+|gcc_s)\.so")


def private_name(name: str) -> str:
    """As auditwheel makes them, so that no other copy in the process is taken for it."""
    library = system_library(name)
    stem, _, version = library.name.partition(".")
    return f"{stem}-{hashlib.sha256(library.read_bytes()).hexdigest()[:8]}.{version}"


def use_the_oldest_hypot(library: Path) -> None:
    """That function alone would tie it to glibc 2.35. Its entry among the needed versions becomes libm's oldest."""
    if re.findall(r"\(GLIBC_2\.35\)\s+(\w+)", run("objdump", "-T", library)) != ["hypot"]:
        return
    data = bytearray(library.read_bytes())
    with library.open("rb") as file:
        [section] = (part for part in ELFFile(file).iter_sections() if isinstance(part, GNUVerNeedSection))
        record, offsets = section["sh_offset"], {}
        for need, versions in section.iter_versions():
            at = record + need["vn_aux"]
            for version in versions if need.name == "libm.so.6" else ():
                offsets[tuple(map(int, re.findall(r"\d+", version.name)))] = at
                at += version["vna_next"]
            record += need["vn_next"]
    new, old = offsets[2, 35], offsets[min(offsets)]
    for field in (0, 8):  # The hash and the name.
        data[new + field : new + field + 4] = data[old + field : old + field + 4]
    library.write_bytes(data)


def bundle(name: str, folder: Path) -> None:
    """With all that it needs."""
    copy = folder / private_name(name)
    if copy.exists():
        return
    shutil.copy(system_library(name), copy)
    use_the_oldest_hypot(copy)
    for needed in run("patchelf", "--print-needed", copy).split():
        if not RUNTIME.match(needed):
            bundle(needed, folder)
            run("patchelf", "--replace-needed", needed, private_name(needed), copy)
    run("patchelf", "--set-soname", copy.name, copy)
    run("patchelf", "--set-rpath", "$ORIGIN", copy)


def cmake_definitions() -> dict[str, str]:
    return {
        "FROSTGRID_ECCODES_LIBRARY:STRING": f"../frostgrid.libs/{private_name(LIBRARY)}",
        "FROSTGRID_ECCODES_DEFINITIONS:STRING": DEFINITIONS,
    }


def add_eccodes(tree: Path) -> None:
    bundle(LIBRARY, tree / "frostgrid.libs")
    others = shutil.ignore_patterns(*OTHER_FORMATS)
    shutil.copytree(
        SYSTEM_DEFINITIONS,
        tree / "frostgrid" / DEFINITIONS,
        ignore=lambda folder, names: others(folder, names) if Path(folder) == SYSTEM_DEFINITIONS else (),
    )
