"""Makes the self-contained wheel in dist/. `./dev wheel` runs it, with its tools on the PATH."""

import os
import re
import shutil
import sys
import tempfile
from pathlib import Path

from tools.wheel.cuda_toolkit import kernels_of, licenses_of, toolkit_of
from tools.wheel.eccodes import add_eccodes, cmake_definitions
from tools.wheel.libraries import build_libraries, run
from tools.wheel.licenses import gather_licenses

ROOT = Path(__file__).resolve().parents[2]
BUILD = ROOT / "build-wheel"
CHECK = BUILD / "check"  # Configured by ./dev, and never built.
SOURCES = ROOT / "build-wheel-libraries"
DATABASE = "udunits"  # Beside the module.


def link_flags_for_older_systems() -> str:
    source, stand_ins = Path(__file__).with_name("older_systems.cpp"), BUILD / "older_systems.o"
    run(os.environ.get("CXX", "c++"), "-O2", "-fPIC", "-fvisibility=hidden", "-c", source, "-o", stand_ins)
    wrapped = re.findall(r"__wrap_(\w+)", source.read_text())
    return " ".join([f"'{stand_ins}'", *(f"-Wl,--wrap={name}" for name in wrapped)])


def build_plain_wheel(into: Path) -> Path:
    prefix = build_libraries(SOURCES)
    BUILD.mkdir(exist_ok=True)
    (BUILD / "CMakeCache.txt").unlink(missing_ok=True)  # It would keep an earlier CUDAARCHS.
    definitions = {
        "CMAKE_MODULE_LINKER_FLAGS": link_flags_for_older_systems(),
        "CMAKE_INSTALL_RPATH_USE_LINK_PATH": "OFF",
        "FROSTGRID_UDUNITS_XML:STRING": f"{DATABASE}/udunits2.xml",
        "FROSTGRID_WERROR": os.environ.get("FROSTGRID_WERROR", "OFF"),
        **{f"{name}_ROOT": prefix for name in ("netCDF", "HDF5", "udunits")},
        **cmake_definitions(),
    }
    settings = [f"-Cbuild-dir={BUILD}", *(f"-Ccmake.define.{name}={value}" for name, value in definitions.items())]
    print("wheel: building frostgrid", flush=True)
    run(sys.executable, "-m", "build", "--wheel", "--no-isolation", "--outdir", into, *settings, ROOT)
    return next(into.glob("*.whl"))


def main() -> None:
    if toolkit := toolkit_of(CHECK):
        licenses_of(toolkit)  # To stop before the long build, if at all.
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        run("auditwheel", "repair", "--wheel-dir", folder / "repaired", build_plain_wheel(folder / "plain"))
        run(sys.executable, "-m", "wheel", "unpack", "--dest", folder, next(folder.glob("repaired/*.whl")))
        tree = next(folder.glob("frostgrid-*"))

        (tree / "frostgrid" / DATABASE).mkdir()
        for file in next(SOURCES.glob("udunits-*/lib")).glob("udunits2*.xml"):
            shutil.copy(file, tree / "frostgrid" / DATABASE)
        add_eccodes(tree)
        licenses = next(tree.glob("*.dist-info")) / "licenses/bundled"
        gather_licenses(licenses, SOURCES, tree.glob("frostgrid.libs/*"), toolkit_of(BUILD))

        (ROOT / "dist").mkdir(exist_ok=True)
        for earlier in ROOT.glob("dist/frostgrid-*.whl"):
            earlier.unlink()
        run(sys.executable, "-m", "wheel", "pack", "--dest-dir", ROOT / "dist", tree)
    wheel = next(ROOT.glob("dist/frostgrid-*.whl"))
    print(f"Made  {wheel.relative_to(ROOT)}: {wheel.stat().st_size / 1e6:.0f} MB, {kernels_of(BUILD)}")
    print(f"Next  pip install {wheel.relative_to(ROOT)}")


if __name__ == "__main__":
    try:
        main()
    except KeyboardInterrupt:
        print("wheel: interrupted", file=sys.stderr)
        sys.exit(130)
