"""The wheel in dist/: what it holds, and that an ordinary user can install and run it on a bare system."""

import itertools
import os
import re
import shutil
import sys
import tempfile
import zipfile
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose

from tests.support import grib
from tests.support.files import ROOT, read, write
from tests.support.installs import AIR, run

AS_ROOT = [] if os.geteuid() == 0 else ["sudo"]
HOME = "/home/user"
PEERS = ("netCDF4", "h5py", "eccodes")
GRIB_AIR = grib.Air()
PACKINGS = ("grid_simple", "grid_ccsds", "grid_jpeg", "grid_complex")
RUNTIME = {"libc", "libm", "libdl", "libpthread", "librt", "libstdc++", "libgcc_s"}


@pytest.fixture(scope="module")
def wheel():
    [path] = ROOT.glob("dist/*.whl")
    return path


@pytest.fixture(scope="module")
def unpacked(wheel, tmp_path_factory):
    folder = tmp_path_factory.mktemp("unpacked")
    zipfile.ZipFile(wheel).extractall(folder)
    return folder


def libraries_in(folder):
    return [*folder.glob("**/*.so"), *folder.glob("**/*.so.*")]


class BareSystem:
    """This release of Debian, with nothing but Python."""

    def __init__(self, root):
        self.root, self.home = root, root / HOME[1:]
        release = run("sh", "-c", ". /etc/os-release && echo $VERSION_CODENAME").strip()
        mirror = run("apt-get", "indextargets", "--no-release-info", "--format", "$(REPO_URI)", f"Release: {release}")
        run(*AS_ROOT, "debootstrap", "--variant=minbase", "--include=python3-venv", release, root, mirror.split()[0])
        run(*AS_ROOT, "install", "-d", "-m", "777", self.home)

    def run(self, *command, **settings):
        # Nothing is mounted, not even /proc: root in a container may not.
        user = ["chroot", "--userspec=1234:1234", self.root, "env", "-i", "-C", HOME, f"HOME={HOME}"]
        environment = [f"PATH={HOME}/env/bin:/usr/bin:/bin", *(f"{name}={value}" for name, value in settings.items())]
        return run(*AS_ROOT, *user, *environment, *command)


@pytest.fixture(scope="module")
def bare(wheel):
    root = Path(tempfile.mkdtemp())
    try:
        root.chmod(0o755)
        system = BareSystem(root)
        run(sys.executable, "-m", "pip", "download", "-q", "-d", system.home / "wheels", wheel, *PEERS)
        system.run("python3", "-m", "venv", "env")
        system.run("pip", "install", "-q", "--no-index", "--no-compile", "--find-links", "wheels", "frostgrid")
        variables = AIR.variables(zlib=True)
        variables["t"] = (variables["t"][0], AIR.t * 1000, {**variables["t"][2], "units": "millikelvin"})  # For UDUNITS
        write(system.home / "in.nc", variables)
        pairs = (GRIB_AIR.pair(step=step, packingType=name, bitsPerValue=23) for step, name in enumerate(PACKINGS))
        winds = (grib.message("u", GRIB_AIR.t, step=step) for step in range(len(PACKINGS)))  # Named by the definitions
        grib.save(system.home / "in.grib", *itertools.chain(*pairs), *winds)
        yield system
    finally:
        run(*AS_ROOT, "rm", "-rf", "--one-file-system", root)


def test_the_system_is_bare_and_the_user_ordinary(bare):
    assert bare.run("id", "-u") == "1234\n"
    assert not re.search(
        "netcdf|hdf5|udunits|tbb|hwy|fmt|isal|deflate|eccodes|gomp|png|openjp", bare.run("/sbin/ldconfig", "-p")
    )
    assert not list(bare.root.glob("usr/**/udunits2.xml"))


@pytest.mark.parametrize("settings", [{}, {"UDUNITS2_XML_PATH": "/gone/udunits2.xml"}])
def test_the_main_job_from_the_command(bare, settings):
    bare.run("frostgrid", "derive", "in.nc", "-o", "command.nc", "-O", "-z", "1", **settings)
    assert_allclose(read(bare.home / "command.nc", "rh_ice"), AIR.rh_ice, rtol=1e-10)


def test_the_main_job_from_python(bare):
    script = "import frostgrid as f; f.derive('in.nc', 'python.nc'); print(f.svp_ice(temperature=200))"
    assert bare.run("python", "-c", script).startswith("0.16269144")
    assert_allclose(read(bare.home / "python.nc", "rh_ice"), AIR.rh_ice, rtol=1e-10)


@pytest.mark.parametrize("settings", [{}, {"ECCODES_DEFINITION_PATH": "/gone"}])
def test_grib_from_the_command(bare, settings):
    bare.run("frostgrid", "derive", "in.grib", "-o", "grib.nc", "-O", "--copy", "u", "--library-io", **settings)
    assert_allclose(read(bare.home / "grib.nc", "rh_ice")[:, 0], [GRIB_AIR.rh_ice] * len(PACKINGS), rtol=3e-5)


@pytest.mark.parametrize("scope", ["LOCAL", "GLOBAL"])
@pytest.mark.parametrize("first", ["frostgrid", "eccodes"])
def test_grib_beside_pythons_own_eccodes(bare, first, scope):
    if not list(bare.home.glob("env/lib/*/site-packages/eccodes")):
        bare.run("pip", "install", "-q", "--no-index", "--no-compile", "--find-links", "wheels", "eccodes")
    jobs = {
        "frostgrid": "import frostgrid; frostgrid.derive('in.grib', 'beside.nc', overwrite=True)",
        "eccodes": f"import ctypes, eccodes as e; ctypes.CDLL(e.codes_get_library_path(), ctypes.RTLD_{scope}); "
        "print(e.codes_get(e.codes_grib_new_from_file(open('in.grib', 'rb')), 'shortName'))",
    }
    assert bare.run("python", "-c", "\n".join([jobs[first], *jobs.values(), jobs["frostgrid"]])).endswith("t\n")
    assert_allclose(read(bare.home / "beside.nc", "rh_ice")[:, 0], [GRIB_AIR.rh_ice] * len(PACKINGS), rtol=3e-5)


def test_a_batch_and_every_backend(bare):
    bare.run("frostgrid", "batch", "in.nc", "--out-dir", "batch")
    assert_allclose(read(bare.home / "batch/in.frostgrid.nc", "rh_ice"), AIR.rh_ice, rtol=1e-10)
    assert "cpu/portable" in bare.run("frostgrid", "validate", "in.nc")


@pytest.mark.parametrize("scope", ["LOCAL", "GLOBAL"])
@pytest.mark.parametrize("order", list(itertools.permutations(["frostgrid", "netCDF4", "h5py"])), ids=" ".join)
def test_beside_netcdf4_and_h5py(bare, order, scope):
    if not list(bare.home.glob("env/lib/*/site-packages/h5py")):
        bare.run("pip", "install", "-q", "--no-index", "--no-compile", "--find-links", "wheels", "netCDF4", "h5py")
    # One peer may share its symbols with everything; both at once would break each other.
    shared = next(name for name in order if name != "frostgrid")
    imports = [
        f"sys.setdlopenflags(os.RTLD_NOW | os.RTLD_{scope if name == shared else 'LOCAL'}); import {name}"
        for name in order
        if scope == "LOCAL" or name in (shared, "frostgrid")
    ]
    readers = {
        "netCDF4": "print(netCDF4.Dataset('beside.nc')['rh_ice'][:].sum())",
        "h5py": "print(h5py.File('beside.nc')['rh_ice'][:].sum())",
    }
    used = [name for name in readers if scope == "LOCAL" or name == shared]
    opened = [f"{name}_holds = {name}.{'File' if name == 'h5py' else 'Dataset'}('in.nc')" for name in used]
    job = "frostgrid.derive('in.nc', 'beside.nc', overwrite=True, deflate=1)"
    script = "\n".join(["import os, sys", *imports, *opened, job, *(readers[name] for name in used)])
    assert_allclose(np.float64(bare.run("python", "-c", script).split()), [AIR.rh_ice.sum()] * len(used), rtol=1e-10)


def test_it_needs_only_libc_and_the_compilers_runtime(unpacked):
    libraries = libraries_in(unpacked)
    needed = {name for path in libraries for name in re.findall(r"NEEDED +(\S+)", run("objdump", "-p", path))}
    outside = {name.split(".so")[0] for name in needed - {path.name for path in libraries}}
    assert {name for name in outside if not name.startswith("ld-linux")} <= RUNTIME
    assert not re.search("curl|ssl|crypto|gnutls|xml2|krb5", " ".join(needed))


def test_the_module_exports_only_its_entry(unpacked):
    exported = run("nm", "-DC", "--defined-only", next(unpacked.glob("frostgrid/_core*.so")))
    assert "PyInit__core" in exported and not re.search(r" (H5|nc_|ut_|XML_|inflate|cuda)", exported)


@pytest.mark.skipif('VERSION_ID="12"' not in Path("/etc/os-release").read_text(), reason="the docs speak of Debian 12")
def test_the_docs_state_its_least_glibc(wheel, unpacked):
    major, minor = re.search(r"manylinux_(\d+)_(\d+)", wheel.name).groups()
    needed = re.findall(r"GLIBC_2\.(\d+)", run("objdump", "-p", *libraries_in(unpacked)))
    assert max(map(int, needed)) <= int(minor)
    assert f"glibc {major}.{minor} or later" in (ROOT / "docs/install.md").read_text()


def test_it_has_the_kernels_and_their_license_if_the_toolkit_is_here(bare, unpacked):
    has_toolkit = shutil.which("nvcc") is not None
    assert ("built for the architectures" in bare.run("frostgrid", "devices")) == has_toolkit
    assert any(unpacked.glob("*.dist-info/licenses/bundled/cuda/*")) == has_toolkit


def test_it_carries_a_license_for_each_library(unpacked):
    licenses = " ".join(path.parent.name for path in unpacked.glob("*.dist-info/licenses/bundled/*/*"))
    shared = [path.name.split("-")[0].replace("libz", "zlib") for path in unpacked.glob("frostgrid.libs/*")]
    linked_in = ["hdf5", "netcdf", "udunits", "zlib", "expat", "cli11", "nlohmann", "nanobind", "robin", "eccodes-data"]
    assert shared and [name for name in (*shared, *linked_in) if name not in licenses] == []


def test_the_manual_and_the_completions_are_installed(bare):
    assert "derive" in (bare.home / "env/share/man/man1/frostgrid-derive.1").read_text()
    assert "complete " in (bare.home / "env/share/bash-completion/completions/frostgrid").read_text()
    assert not list(bare.home.glob("env/**/frostgrid-mpi*"))


def test_its_own_netcdf_and_hdf5_pass_the_tests_of_files(wheel, tmp_path):
    run(sys.executable, "-m", "venv", tmp_path)
    run(tmp_path / "bin/pip", "install", "-q", wheel)
    files = [ROOT / f"tests/files/test_{name}.py" for name in ("encodings", "model_files", "grib_grids")]
    run(sys.executable, "-m", "pytest", "-q", "-n", "2", *files, env=os.environ | {"FROSTGRID_BUILD": str(tmp_path)})
