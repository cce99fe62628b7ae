"""Installs frostgrid outside the checkout in each way, and runs the main job with each."""

import os
import re
import sys
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose

from tests.support import public_functions
from tests.support.check_values import TYPES, Calls, as_text, write_inputs
from tests.support.files import BUILD, ROOT, read, report
from tests.support.files import run as run_program
from tests.support.installs import AIR, copy_the_working_tree, does_the_main_job, run

HERE = ROOT / "tests/packages"


def compile_against(prefix, command, source, folder):
    """Leaves a.out in the folder, and returns the environment in which it runs."""
    libraries = next(prefix.glob("**/pkgconfig")).parent
    flags = run("pkg-config", "--cflags", "--libs", libraries / "pkgconfig/frostgrid.pc").split()
    module = prefix / "include/frostgrid/fortran/frostgrid.F90"
    run(*command.format(module=module).split(), HERE / source, *flags, cwd=folder)
    return {"LD_LIBRARY_PATH": str(libraries), "CUDA_VISIBLE_DEVICES": ""}


@pytest.fixture(scope="module")
def git_url(tmp_path_factory):
    folder = copy_the_working_tree(tmp_path_factory.mktemp("repository"))
    for command in ("init -q -b main", "add -A", "-c user.name=test -c user.email=test@localhost commit -qm test"):
        run("git", *command.split(), cwd=folder)
    return folder.as_uri()


def test_the_examples_build_and_run(prefix, tmp_path):
    does_the_main_job(prefix / "bin/frostgrid", tmp_path)
    run(
        "cmake",
        "-GNinja",
        "-S",
        prefix / "share/doc/frostgrid/examples",
        "-B",
        tmp_path,
        f"-DCMAKE_PREFIX_PATH={prefix}",
    )
    run("cmake", "--build", tmp_path)
    assert "250 hPa:  75.7 % over ice\n" in run(tmp_path / "cirrus")
    assert "111.4 % over ice" in run(tmp_path / "sonde")
    assert run(tmp_path / "postprocess").count("75.7") == 2
    run(tmp_path / "derive_file", tmp_path / "in.nc", tmp_path / "derived.nc")
    assert_allclose(read(tmp_path / "derived.nc", "rh_ice"), AIR.rh_ice, rtol=1e-10)
    share = 100 * np.mean((AIR.rh_ice[:, 0] > 100) & (AIR.t[:, 0] < 273.16))
    example, package = ROOT / "examples/python/supersaturation.py", {"PYTHONPATH": str(BUILD / "python")}
    assert f"{share:.1f}" in run(sys.executable, example, tmp_path / "in.nc", env=os.environ | package)
    if report("devices")["cuda_architectures"]:
        printed = run(tmp_path / "resident")
        assert "No usable GPU" in printed or "saturated at 0.16269" in printed


def calls_of(source, command, prefix, folder, *arguments, most_outputs=None):
    """Builds a driver, leaves it in the folder under its source's stem, and gives it the table of check values."""
    environment = compile_against(prefix, command, source, folder)
    program = (folder / "a.out").rename(folder / Path(source).stem)
    return Calls(run(program, *arguments, input=as_text(most_outputs), env=environment, cwd=folder))


def test_every_function_of_c(prefix, tmp_path):
    calls = calls_of("check.c", "cc -std=c99 -Wall -Wextra -pedantic -Werror", prefix, tmp_path)
    calls.assert_right()
    calls.assert_complete(public_functions.in_c(prefix / "include/frostgrid.h"))


def test_every_function_of_cpp(prefix, tmp_path):
    compiler = "c++ -std=c++20 -Wall -Wextra -Werror"
    calls = calls_of("check.cpp", f"{compiler} -O2", prefix, tmp_path)
    with_files = f"{compiler} -Wl,--no-as-needed -lfrostgrid_files {run('pkg-config', '--cflags', '--libs', 'netcdf')}"
    inputs = [write_inputs(tmp_path / f"{precision}.nc", precision) for precision in TYPES]
    calls += calls_of("check_files.cpp", with_files, prefix, tmp_path, *inputs)
    calls.assert_right()

    public = {header.name: public_functions.in_cpp(header) for header in prefix.glob("include/frostgrid/*.hpp")}
    # Thrust's vectors need nvcc and a GPU, so what takes them is left to the example.
    example = (ROOT / "examples/cuda/resident.cu").read_text()
    assert [name for name in public.pop("thrust.hpp") if f"{name}(" not in example] == []
    calls.assert_complete(set().union(*public.values()))
    for library in ("libfrostgrid.so.0", "libfrostgrid_files.so.0"):
        left_out = public_functions.never_called(next(prefix.glob(f"**/{library}")), *tmp_path.glob("check*"))
        assert [symbol for symbol in left_out if "frostgrid::" in symbol and "::detail::" not in symbol] == []


@pytest.mark.parametrize("options", ["-O0 -fcheck=all", "-O2"])
def test_every_procedure_of_fortran(options, prefix, tmp_path):
    command = f"gfortran -std=f2018 -ffpe-trap=invalid,zero,overflow {options} {{module}}"
    calls = calls_of("elemental.f90", command, prefix, tmp_path)
    calls.assert_right(relative={"single": 3e-7, "double": 1e-12})  # They compute in double, and round once.
    calls += calls_of("check.f90", command, prefix, tmp_path, most_outputs=6)
    calls.assert_right()
    calls.assert_complete(public_functions.in_fortran(prefix / "include/frostgrid/fortran/frostgrid.F90"))


def test_the_library_exports_only_its_interface(prefix):
    library = next(prefix.glob("**/libfrostgrid.so.0"))
    symbols = [line.split(maxsplit=2)[2] for line in run("nm", "-DC", "--defined-only", library).splitlines()]
    assert "frostgrid_evaluate_float" in symbols
    assert [
        s
        for s in symbols
        if "frostgrid" not in s or any(f"::{part}::" in s for part in ("simd", "cuda", "reference", "setup"))
    ] == []
    assert "netcdf" not in run("ldd", library)


def test_the_debian_package(tmp_path):
    run("cpack", "--config", BUILD / "CPackConfig.cmake", "-B", tmp_path)
    package = next(tmp_path.glob("frostgrid_*.deb"))
    depends = run("dpkg-deb", "--field", package, "Depends")
    assert all(name in depends for name in ("libnetcdf", "libtbb", "libhwy", "libisal", "libudunits2-data"))
    run("dpkg-deb", "--extract", package, tmp_path / "root")
    does_the_main_job(tmp_path / "root/usr/bin/frostgrid", tmp_path)
    complete = "source $0; COMP_WORDS=(frostgrid derive --vars rh_ice,dew); COMP_CWORD=3; _frostgrid; echo $COMPREPLY"
    assert (
        run("bash", "-c", complete, tmp_path / "root/usr/share/bash-completion/completions/frostgrid")
        == "rh_ice,dew_point\n"
    )


def test_fetch_content_without_cuda_or_netcdf(git_url, tmp_path):
    (tmp_path / "CMakeLists.txt").write_text(f"""
        cmake_minimum_required(VERSION 3.22)
        project(model CXX)
        include(FetchContent)
        FetchContent_Declare(frostgrid GIT_REPOSITORY {git_url} GIT_TAG main)
        FetchContent_MakeAvailable(frostgrid)
        add_executable(check {HERE}/check.cpp)
        target_link_libraries(check PRIVATE frostgrid::core)""")
    least = ["-DFROSTGRID_CUDA=OFF", "-DFROSTGRID_FILES=OFF", "-DFROSTGRID_SIMD=native"]
    run("cmake", "-GNinja", "-S", tmp_path, "-B", tmp_path / "build", *least)
    run("cmake", "--build", tmp_path / "build", "--target", "check")
    Calls(run(tmp_path / "build/check", input=as_text())).assert_right()


@pytest.mark.parametrize("wanted, found", [("0.1", True), ("0.1.0", True), ("0.2", True), ("9", False)])
def test_find_package_of_an_earlier_version(wanted, found, prefix, tmp_path):
    (tmp_path / "CMakeLists.txt").write_text(f"""
        cmake_minimum_required(VERSION 3.22)
        project(model NONE)
        find_package(frostgrid {wanted} REQUIRED)""")
    run("cmake", "-S", tmp_path, "-B", tmp_path / "b", f"-DCMAKE_PREFIX_PATH={prefix}", status=0 if found else 1)


def test_the_version_is_the_citations(prefix):
    version = re.search(r"^version: (.+)$", (ROOT / "CITATION.cff").read_text(), re.M)[1]
    assert run(prefix / "bin/frostgrid", "--version").startswith(f"frostgrid {version}\nwith GRIB, by ecCodes 2.")
    assert run("pkg-config", "--modversion", next(prefix.glob("**/frostgrid.pc"))) == f"{version}\n"
    assert version in (prefix / "share/man/man1/frostgrid.1").read_text()


def test_the_page_of_frostgrid_mpi_is_installed_with_it(prefix):
    assert (prefix / "share/man/man1/frostgrid-mpi.1").exists() == (prefix / "bin/frostgrid-mpi").exists()


@pytest.fixture
def pip_install(tmp_path):
    def install(package, *options, status=0):
        run(sys.executable, "-m", "venv", tmp_path / "venv")
        # With the flags and the relative paths of the default preset, most of it comes from the compiler's cache.
        arguments = " ".join([f"-DFROSTGRID_WERROR={os.environ.get('FROSTGRID_WERROR', 'OFF')}", *options])
        environment = os.environ | {"CMAKE_ARGS": arguments, "TMPDIR": str(tmp_path), "CCACHE_BASEDIR": str(tmp_path)}
        return run_program("install", package, program=tmp_path / "venv/bin/pip", env=environment, status=status)

    return install


@pytest.mark.parametrize("source", ["sdist", "git"])
def test_pip_install(source, git_url, pip_install, tmp_path):
    if source == "sdist":
        run(sys.executable, "-m", "build", "--sdist", "--no-isolation", "-o", tmp_path, git_url.removeprefix("file://"))
        pip_install(next(tmp_path.glob("frostgrid-*.tar.gz")), "-DFROSTGRID_CUDA=OFF")
    else:
        pip_install(f"git+{git_url}")
    does_the_main_job(tmp_path / "venv/bin/frostgrid", tmp_path)
    script = "import frostgrid; print(frostgrid.svp_ice(temperature=200))"
    assert run(tmp_path / "venv/bin/python", "-c", script, cwd=tmp_path).startswith("0.16269144")


def test_pip_says_what_it_lacks_before_it_compiles(git_url, pip_install):
    said = pip_install(f"git+{git_url}", "-DCMAKE_DISABLE_FIND_PACKAGE_hwy=ON", status=1).stderr
    assert "apt-get install libhwy-dev\n" in said and "Building CXX" not in said
