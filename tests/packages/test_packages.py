"""Installs frostgrid outside the checkout in each way, and runs the main job with each."""

import os
import re
import sys

import numpy as np
import pytest
from numpy.testing import assert_allclose

from tests.support import physics
from tests.support.files import BUILD, ROOT, read, report
from tests.support.files import run as run_program
from tests.support.installs import AIR, copy_the_working_tree, does_the_main_job, run

HERE = ROOT / "tests/packages"
TABLE = ROOT / "tests/data/check_cells.txt"


def meets_the_check_values(program, **keywords):
    printed = run(program, input=TABLE.read_text().split("\n", 1)[1], **keywords)
    found, expected = np.loadtxt(printed.splitlines()), np.loadtxt(TABLE, skiprows=1)[:, 3:]
    for columns, relative, kelvin in ((found[:, :4], 1e-12, 1e-10), (found[:, 4:], 4e-6, 1e-4)):
        assert_allclose(columns[:, ::2], expected[:, ::2], rtol=relative)
        assert_allclose(columns[:, 1::2], expected[:, 1::2], rtol=0, atol=kelvin)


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


@pytest.mark.parametrize(
    "source, command",
    [
        ("check.c", "cc -std=c99 -Wall -Wextra -pedantic -Werror"),
        ("check.cpp", "c++ -std=c++20 -O2 -Wall -Wextra -Werror"),
        ("check.f90", "gfortran -std=f2018 -fcheck=all -ffpe-trap=invalid,zero,overflow {module}"),
    ],
)
def test_each_language_meets_the_check_values(source, command, prefix, tmp_path):
    environment = compile_against(prefix, command, source, tmp_path)
    meets_the_check_values(tmp_path / "a.out", env=environment)


@pytest.mark.parametrize("optimization", ["-O0", "-O2"])
def test_fortrans_elemental_functions_in_both_kinds(optimization, prefix, tmp_path):
    environment = compile_against(prefix, f"gfortran -std=f2018 {optimization} {{module}}", "elemental.f90", tmp_path)
    t, p, q, rh_ice, frost_point, rh_liquid, dew_point = np.loadtxt(TABLE, skiprows=1).T
    e = physics.vapor_pressure(q, p)
    expected = np.c_[e, physics.svp_ice(t), physics.svp_liquid(t), rh_ice, rh_liquid, frost_point, dew_point]
    found = np.loadtxt(run(tmp_path / "a.out", input=TABLE.read_text().split("\n", 1)[1], env=environment).splitlines())
    assert_allclose(found[:, :7], expected, rtol=1e-12)
    assert_allclose(found[:, 7:], expected, rtol=3e-7)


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
    meets_the_check_values(tmp_path / "build/check")


@pytest.mark.parametrize("wanted, found", [("0.1", True), ("0.1.0", True), ("0.2", True), ("9", False)])
def test_find_package_of_an_earlier_version(wanted, found, prefix, tmp_path):
    (tmp_path / "CMakeLists.txt").write_text(f"""
        cmake_minimum_required(VERSION 3.22)
        project(model NONE)
        find_package(frostgrid {wanted} REQUIRED)""")
    run("cmake", "-S", tmp_path, "-B", tmp_path / "b", f"-DCMAKE_PREFIX_PATH={prefix}", status=0 if found else 1)


def test_the_version_is_the_citations(prefix):
    version = re.search(r"^version: (.+)$", (ROOT / "CITATION.cff").read_text(), re.M)[1]
    assert run(prefix / "bin/frostgrid", "--version") == f"frostgrid {version}\n"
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
