"""Builds the libraries that the wheel cannot take as the system has them, from the system's own source packages.

Debian's NetCDF and HDF5 load some forty libraries for remote files, which frostgrid never opens. Built here they are
static, so their symbols stay private, and cannot meet those of the copies in netCDF4 and h5py.
"""

import shutil
import subprocess
import sys
from pathlib import Path

SOURCE_PACKAGES = ("hdf5", "netcdf", "udunits")
# The manylinux rules let a wheel count on these two, but a bare system need not have them.
SYSTEM_ARCHIVES = ("libz.a", "libexpat.a")

HDF5_OFF = "BUILD_CPP_LIB BUILD_EXAMPLES BUILD_TOOLS BUILD_UTILS ENABLE_EMBEDDED_LIBINFO ENABLE_ROS3_VFD"
HDF5_ON = "DISABLE_COMPILER_WARNINGS ENABLE_SZIP_ENCODING ENABLE_SZIP_SUPPORT ENABLE_Z_LIB_SUPPORT ENABLE_ZLIB_SUPPORT"
NETCDF_OFF = (
    "BUILD_UTILITIES ENABLE_BYTERANGE ENABLE_DAP ENABLE_DAP4 ENABLE_EXAMPLES ENABLE_FILTER_BLOSC ENABLE_FILTER_BZ2 "
    "ENABLE_FILTER_TESTING ENABLE_FILTER_ZSTD ENABLE_HDF4 ENABLE_LIBXML2 ENABLE_NCZARR ENABLE_PLUGINS ENABLE_TESTS"
)


def run(*command: object, cwd: Path | None = None) -> str:
    """Is quiet, unless it fails."""
    words = [str(word) for word in command]
    result = subprocess.run(words, cwd=cwd, capture_output=True, text=True)
    if result.returncode != 0:
        sys.exit(f"{result.stdout[-4000:]}{result.stderr[-4000:]}\nfailed: {' '.join(words)}")
    return result.stdout


def system_library(name: str) -> Path:
    return Path(run("cc", f"-print-file-name={name}").strip()).resolve()


def fetch_sources(folder: Path) -> None:
    """apt checks their signatures. It is given a state of its own, so it needs no root and changes nothing."""
    indexes = run("apt-get", "indextargets", "--no-release-info", "--format", "$(REPO_URI) $(RELEASE) $(COMPONENT)")
    rows = {tuple(line.split()) for line in indexes.splitlines()}
    system = run("sh", "-c", ". /etc/os-release && echo $VERSION_CODENAME").strip()
    suites = (system, f"{system}-updates", f"{system}-security")
    keyring = ",".join(map(str, Path("/usr/share/keyrings").glob("*-archive-keyring.gpg")))
    lines = [f"deb-src [signed-by={keyring}] {' '.join(row)}\n" for row in rows if len(row) == 3 and row[1] in suites]
    (folder / "lists/partial").mkdir(parents=True)
    (folder / "sources.list").write_text("".join(sorted(lines)))
    settings = {"Etc::SourceList": "sources.list", "Etc::SourceParts": "none", "State::Lists": "lists", "Cache": "."}
    apt = ["apt-get", "-qq", *(f"-oDir::{name}={folder / path}" for name, path in settings.items())]
    run(*apt, "update")
    run(*apt, "source", "--only-source", "hdf5", "netcdf", cwd=folder)  # With the system's patches.
    run(*apt, "source", "--only-source", "--tar-only", "udunits", cwd=folder)
    run("tar", "-xf", next(folder.glob("udunits_*.orig.tar.*")), cwd=folder)


def source_of(package: str, folder: Path) -> Path:
    return next(path for path in folder.glob(f"{package}-[0-9]*") if path.is_dir())


def cmake(package: str, folder: Path, *options: str, target: str = "install") -> Path:
    print(f"wheel: building {source_of(package, folder).name}", flush=True)
    binary = folder / f"build-{package}"
    common = {
        "BUILD_SHARED_LIBS": "OFF",
        "BUILD_TESTING": "OFF",
        "CMAKE_BUILD_TYPE": "Release",
        "CMAKE_C_FLAGS_RELEASE": "-O2 -DNDEBUG -w",
        "CMAKE_INSTALL_LIBDIR": "lib",
        "CMAKE_INSTALL_PREFIX": folder / "prefix",
        "CMAKE_POSITION_INDEPENDENT_CODE": "ON",
        "CMAKE_PREFIX_PATH": folder / "prefix",
    }
    binary.mkdir()  # HDF5 must be configured from within it.
    run("cmake", source_of(package, folder), *(f"-D{k}={v}" for k, v in common.items()), *options, cwd=binary)
    run("cmake", "--build", binary, "--target", target)
    return binary


def describe(prefix: Path, module: str, version: str, libraries: str) -> None:
    """For pkg-config, with all that the static library needs."""
    text = f"Name: {module}\nDescription: For the wheel\nVersion: {version}\nCflags: -I{prefix}/include\n"
    (prefix / f"lib/pkgconfig/{module}.pc").write_text(f"{text}Libs: -L{prefix}/lib {libraries}\n")


def build_libraries(folder: Path) -> Path:
    """Returns their prefix. They are kept until this file or the system's own packages of them change."""
    prefix, stamp = folder / "prefix", folder / "stamp"
    recipe = Path(__file__).read_text() + run("dpkg-query", "-W", "libhdf5-dev", "libnetcdf-dev", "libudunits2-dev")
    if stamp.exists() and stamp.read_text() == recipe:
        return prefix
    shutil.rmtree(folder, ignore_errors=True)
    fetch_sources(folder)
    (prefix / "lib/pkgconfig").mkdir(parents=True)
    for archive in SYSTEM_ARCHIVES:
        shutil.copy(system_library(archive), prefix / "lib")

    cmake(
        "hdf5",
        folder,
        *(f"-DHDF5_{name}=OFF" for name in HDF5_OFF.split()),
        *(f"-DHDF5_{name}=ON" for name in HDF5_ON.split()),
        "-DH5_DEFAULT_PLUGINDIR=/usr/local/hdf5/lib/plugin",  # HDF5's usual one, and not a folder of this build.
        "-DONLY_SHARED_LIBS=OFF",
    )
    # NetCDF 4.9.3 gave its options a prefix.
    cmake("netcdf", folder, *(f"-D{start}{name}=OFF" for name in NETCDF_OFF.split() for start in ("", "NETCDF_")))
    udunits = cmake("udunits", folder, target="libudunits2")
    shutil.copy(next(udunits.glob("lib/libudunits2.a")), prefix / "lib")
    for header in ("udunits2.h", "converter.h"):
        shutil.copy(source_of("udunits", folder) / "lib" / header, prefix / "include")

    shutil.rmtree(prefix / "lib/pkgconfig")
    (prefix / "lib/pkgconfig").mkdir()
    version = {name: source_of(name, folder).name.split("-")[1].split("+")[0] for name in SOURCE_PACKAGES}
    hdf5 = "-lhdf5 -lsz -lz -ldl -lm"
    describe(prefix, "hdf5", version["hdf5"], hdf5)
    describe(prefix, "netcdf", version["netcdf"], f"-lnetcdf -lhdf5_hl {hdf5}")
    describe(prefix, "udunits", version["udunits"], "-ludunits2 -lexpat -lm")
    stamp.write_text(recipe)
    return prefix
