"""Finding other people's libraries, saying what is missing, and ./dev without root."""

import json
import os
import re
import shutil
import sysconfig
from pathlib import Path

import pytest

from tests.support import grib
from tests.support.files import ROOT, refuse
from tests.support.files import run as run_program
from tests.support.installs import copy_the_working_tree, does_the_main_job, run
from tools.wheel.cuda_toolkit import kernels_of, setting, toolkit_of

SYSTEM_LIBRARIES = Path("/usr/lib") / sysconfig.get_config_var("MULTIARCH")
PARALLEL_NETCDF = {"PKG_CONFIG_PATH": str(SYSTEM_LIBRARIES / "netcdf/mpi/pkgconfig")}
QUICK = ["-GNinja", "-DFROSTGRID_CUDA=OFF", "-DFROSTGRID_FORTRAN=OFF", "-DFROSTGRID_MPI=OFF"]


def configure(folder, *options, status=0, **settings):
    result = run_program(
        "-S", ROOT, "-B", folder / "build", *QUICK, *options, program="cmake", status=status, env=os.environ | settings
    )
    return result.stdout + result.stderr


def without(*packages):
    return [f"-DCMAKE_DISABLE_FIND_PACKAGE_{name}=ON" for name in packages]


def test_one_configure_names_all_that_is_missing(tmp_path):
    said = configure(tmp_path, *without("fmt", "hwy", "netCDF", "udunits", "ISAL"), status=1)
    assert "apt-get install libfmt-dev libhwy-dev libnetcdf-dev libudunits2-dev\n" in said
    assert "dnf install fmt-devel highway-devel netcdf-devel udunits2-devel\n" in said
    assert "conda-forge fmt libhwy libnetcdf udunits2\n" in said
    assert "spack install fmt highway netcdf-c udunits &&" in said
    assert "without ISA-L" in said


def test_a_release_that_is_too_old_is_named(tmp_path):
    (tmp_path / "netcdf.pc").write_text("Name: netcdf\nDescription: old\nVersion: 4.4.1\nLibs: -lnetcdf\n")
    said = configure(tmp_path, status=1, PKG_CONFIG_PATH=str(tmp_path))
    assert f"NetCDF (4.6 or later, ahead of the 4.4.1 in {tmp_path})" in said


@pytest.mark.parametrize("variable", ["CMAKE_PREFIX_PATH", "PKG_CONFIG_PATH", "FMT_ROOT"])
def test_a_modules_pkg_config_file_wins_over_the_systems_package(variable, tmp_path):
    folder = tmp_path / "module/lib/pkgconfig"
    folder.mkdir(parents=True)
    (folder / "fmt.pc").write_text("Name: fmt\nDescription: a module\nVersion: 99\nLibs: -lfmt\n")
    value = folder if variable == "PKG_CONFIG_PATH" else tmp_path / "module"
    assert f"fmt 99 in {folder}\n" in configure(tmp_path, **{variable: str(value)})


def test_a_mistyped_root_is_not_passed_over(tmp_path):
    said = configure(tmp_path, status=1, HIGHWAY_ROOT=str(tmp_path / "absent"))
    assert f"Highway (its _ROOT variable names {tmp_path}/absent, which is no folder)" in said


def test_a_prefix_that_has_only_the_files_wins_too(tmp_path):
    for path, source in {
        "include/udunits2.h": "/usr/include/udunits2.h",
        "lib/libudunits2.so": SYSTEM_LIBRARIES / "libudunits2.so",
        "share/udunits/udunits2.xml": "/usr/share/xml/udunits/udunits2.xml",
    }.items():
        (tmp_path / path).parent.mkdir(parents=True)
        shutil.copy(source, tmp_path / path)
    assert f"UDUNITS at {tmp_path}/lib/libudunits2.so\n" in configure(tmp_path, CMAKE_PREFIX_PATH=str(tmp_path))
    assert f"={tmp_path}/share/udunits/udunits2.xml\n" in (tmp_path / "build/CMakeCache.txt").read_text()


def test_an_hdf5_that_is_not_netcdfs_is_refused(tmp_path):
    shutil.copy(SYSTEM_LIBRARIES / "pkgconfig/hdf5-openmpi.pc", tmp_path / "hdf5.pc")
    said = configure(tmp_path, status=1, PKG_CONFIG_PATH=str(tmp_path))
    assert re.search(r"NetCDF loads, \S*libhdf5_serial\S* with its headers; \S*libhdf5_openmpi", said)


@pytest.mark.skipif(shutil.which("nvcc") is None, reason="needs the CUDA Toolkit")
def test_a_compiler_that_is_too_new_for_cuda_is_named(tmp_path):
    compiler = tmp_path / "g++"
    compiler.write_text('#!/bin/sh\nexec g++ -w -U__GNUC__ -D__GNUC__=99 "$@"\n')
    compiler.chmod(0o755)
    said = configure(tmp_path, "-DFROSTGRID_CUDA=ON", status=1, CUDAHOSTCXX=str(compiler))
    assert "unsupported GNU version" in " ".join(said.split()) and "CUDAHOSTCXX" in said


@pytest.mark.skipif(shutil.which("nvcc") is None, reason="needs the CUDA Toolkit")
def test_the_toolkit_is_found_behind_a_script_named_nvcc(tmp_path):
    (tmp_path / "bin").mkdir()
    (tmp_path / "bin/nvcc").write_text(f'#!/bin/sh\nexec {shutil.which("nvcc")} "$@"\n')
    (tmp_path / "bin/nvcc").chmod(0o755)
    configure(tmp_path, "-DFROSTGRID_CUDA=ON", PATH=f"{tmp_path}/bin:{os.environ['PATH']}")
    assert f"={tmp_path}/bin/nvcc\n" in (tmp_path / "build/CMakeCache.txt").read_text()
    assert list(toolkit_of(tmp_path / "build").glob("**/libdevice*.bc"))
    assert re.fullmatch(r"with the kernels of CUDA [\d.]+ for [\d;]+", kernels_of(tmp_path / "build"))
    configure(tmp_path, "-DFROSTGRID_CUDA=OFF")
    assert toolkit_of(tmp_path / "build") is None
    assert kernels_of(tmp_path / "build") == "without the CUDA kernels, as asked"


@pytest.mark.skipif(shutil.which("nvcc") is None, reason="needs the CUDA Toolkit")
@pytest.mark.parametrize("variable, named_folder", [("PATH", "lib"), ("CUDACXX", "lib64")])
def test_the_runtime_is_that_of_the_chosen_nvcc(variable, named_folder, tmp_path):
    """A second toolkit, laid out as PyPI's: it has no libcudart.so, and 13.0 names a lib64 that it lacks."""
    top = Path(re.search(r"#\$ TOP=(.*)", run("sh", "-c", "nvcc -v nothing 2>&1 || true"))[1]).resolve()
    toolkit = tmp_path / "cu13"
    (toolkit / "bin").mkdir(parents=True)
    (toolkit / "lib").mkdir()
    for name in ("include", "nvvm"):
        (toolkit / name).symlink_to(top / name)
    for name in ("libcudart_static.a", "libcudadevrt.a"):
        shutil.copy(next(top.glob(f"lib*/{name}")), toolkit / "lib")
    for path in (top / "bin").iterdir():
        if path.name not in ("nvcc", "nvcc.profile"):
            (toolkit / "bin" / path.name).symlink_to(path)
    shutil.copy(top / "bin/nvcc", toolkit / "bin")
    (toolkit / "bin/nvcc.profile").write_text(
        "TOP = $(_HERE_)/..\nCICC_PATH = $(TOP)/nvvm/bin\nPATH += $(CICC_PATH):$(_HERE_):\n"
        f'INCLUDES += "-I$(TOP)/include"\nLIBRARIES =+ "-L$(TOP)/{named_folder}"\n'
    )
    value = f"{toolkit}/bin:{os.environ['PATH']}" if variable == "PATH" else f"{toolkit}/bin/nvcc"
    configure(tmp_path, "-DFROSTGRID_CUDA=ON", **{variable: value})
    assert toolkit_of(tmp_path / "build") == toolkit
    assert setting(tmp_path / "build", "CUDA_cudart_static_LIBRARY") == f"{toolkit}/lib/libcudart_static.a"
    assert re.search(rf"LINK_PATH = .*-L{toolkit}/lib\b", (tmp_path / "build/build.ninja").read_text())


@pytest.mark.parametrize("name", ["absent/nvcc", "/", "c++"])
def test_no_other_toolkit_stands_in_for_a_misnamed_one(name, tmp_path):
    said = configure(tmp_path, "-DFROSTGRID_CUDA=ON", status=1, CUDACXX=name)
    assert "which does not run as nvcc" in " ".join(said.split())
    assert "building without CUDA" in configure(tmp_path, CUDACXX=name)


def test_each_row_has_every_column_and_conda_gets_what_the_build_needs():
    lines = (ROOT / "cmake/packages.txt").read_text().splitlines()
    rows = {name: packages for name, *packages in (re.split(r" *\| *", line) for line in lines if line[0] != "#")}
    assert {len(packages) for packages in rows.values()} == {4}
    needed = re.search(r"local rows=\(([^)]*)\)", (ROOT / "dev").read_text())[1].split()
    listed = re.findall(r"^  - (\S+)", (ROOT / "environment.yml").read_text(), re.M)
    assert sorted(listed) == sorted(package for name in needed for package in rows[name][2].split())


@pytest.fixture
def cluster(tmp_path):
    """A fresh clone, and the environment of a user who may install nothing. Any attempt is written to `asked`."""
    clone = copy_the_working_tree(tmp_path / "clone")
    (tmp_path / "bin").mkdir()
    for name in ("sudo", "apt-get", "dpkg-query", "dnf", "conda", "spack"):
        (tmp_path / "bin" / name).write_text(f'#!/bin/sh\necho {name} "$@" >> {tmp_path}/asked\nexit 1\n')
        (tmp_path / "bin" / name).chmod(0o755)
    return clone, os.environ | {"PATH": f"{tmp_path}/bin:{os.environ['PATH']}", "CCACHE_BASEDIR": str(clone)}


def test_the_demo_without_root_isal_or_eccodes_on_a_parallel_hdf5(cluster, tmp_path):
    clone, environment = cluster
    environment["CMAKE_ARGS"] = " ".join(without("ISAL", "eccodes", "GTest", "benchmark"))
    said = run(clone / "dev", "demo", env=environment | PARALLEL_NETCDF)
    assert re.search(r"\nMade  build/bin/frostgrid .*\nNext  build/bin/frostgrid ", said, re.S)
    assert not (tmp_path / "asked").exists()
    program = clone / "build/bin/frostgrid"
    loaded = run("ldd", program)
    assert "libhdf5_openmpi" in loaded and "libhdf5_serial" not in loaded and "libisal" not in loaded
    assert json.loads(run(program, "devices", "--json"))["cuda_architectures"] == []
    does_the_main_job(program, tmp_path, "--deflate", 1)
    assert "without ecCodes, GRIB is not read" in (clone / "build/configure.log").read_text()
    assert "without GRIB" in run(program, "--version")
    path = grib.save(tmp_path / "in.grib", *grib.Air().pair())
    refuse(tmp_path, path, says=["in.grib: it is GRIB", "without ecCodes", "libeccodes-dev"], program=program)


def test_dev_says_how_to_get_what_it_cannot_install(cluster):
    clone, environment = cluster
    environment["CMAKE_ARGS"] = " ".join(without("TBB", "CLI11"))
    said = run_program("build", program=clone / "dev", status=1, env=environment).stderr
    assert "apt-get install libtbb-dev libcli11-dev\n" in said and "conda-forge tbb-devel cli11\n" in said
    said = run_program("demo", program=clone / "dev", status=1, env=environment | {"CXX": "absent++"}).stderr
    assert "dnf install gcc-c++\n" in said and "there is no absent++" in said
    assert "'--prefix'" in run_program("build", "--prefix", program=clone / "dev", status=2, env=environment).stderr


@pytest.mark.parametrize("named, is_said", [("/bin/true", False), ("/bin/false", True)])
def test_dev_says_when_a_folder_keeps_another_toolkit(named, is_said, cluster):
    clone, environment = cluster
    (clone / "build").mkdir()
    (clone / "build/CMakeCache.txt").write_text("CUDAToolkit_NVCC_EXECUTABLE:FILEPATH=/bin/true\n")
    environment |= {"CMAKE_ARGS": " ".join(without("TBB")), "CUDACXX": named}  # To stop before it compiles.
    said = run_program("build", program=clone / "dev", status=1, env=environment).stderr
    assert ("build keeps /bin/true; to use CUDACXX, remove build" in said) == is_said
