"""Takes the C++, C, Fortran and CMake blocks from the docs, and runs them against the installed libraries."""

import os
import re
import shutil

import numpy as np
import pytest
from numpy.testing import assert_allclose

from tests.support import physics
from tests.support.doc_blocks import doc_blocks
from tests.support.files import ROOT, report
from tests.support.installs import run

# Each block by its page, heading and language. The tests take their blocks through these names.
CMAKE = ("docs/embedding.md", "C++", "cmake")
CPP = ("docs/embedding.md", "C++", "cpp")
C = ("docs/embedding.md", "C", "c")
FORTRAN = ("docs/embedding.md", "Fortran", "fortran")
CUDA = ("docs/gpu.md", "Arrays on the GPU", "cpp")
STAGE = ("docs/architecture.md", "Stages", "cpp")

BLOCKS = doc_blocks("cpp", "c++", "cuda", "c", "fortran", "f90", "cmake")
RUN = []  # The places of those that a test runs.

# Two levels of three cells.
LEVELS = np.array([25000.0, 50000.0])
P = np.repeat(LEVELS, 3)
T = np.array([205.0, 220.0, 231.5, 240.0, 252.25, 266.0])
Q = np.array([1e-5, 5e-5, 2e-4, 1e-4, 9e-4, 3e-3])
E = physics.vapor_pressure(Q, P)

# The tolerances of single precision.
RELATIVE, KELVIN = 4e-6, 1e-4

NVCC = shutil.which(os.environ.get("CUDACXX", "nvcc"))


def place_of(block):
    return block.file, block.heading, block.language


def runs(*places):
    """Gives a test the blocks' texts, in the argument `texts`, and notes that they are run."""
    RUN.extend(places)
    texts = [block.text for place in places for block in BLOCKS if place_of(block) == place]
    return pytest.mark.parametrize("texts", [texts], ids=[places[0][0]])


def head_and_body(text):
    """The lines that belong at the top of a program, and the statements."""
    head = re.compile(r"^(?:#include|use) .*\n", re.M)
    return "".join(head.findall(text)), head.sub("", text)


def listed(values):
    return ", ".join(str(float(value)) for value in values)


def libraries_in(prefix):
    return next(prefix.glob("**/pkgconfig")).parent


def environment_for(prefix):
    libraries = libraries_in(prefix)
    return os.environ | {"LD_LIBRARY_PATH": str(libraries), "PKG_CONFIG_PATH": str(libraries / "pkgconfig")}


def flags_for(prefix):
    return run("pkg-config", "--cflags", "--libs", "frostgrid", env=environment_for(prefix)).split()


def columns_of(printed):
    return np.loadtxt(printed.splitlines(), unpack=True)


def test_every_block_is_run():
    assert sorted(map(place_of, BLOCKS)) == sorted(RUN), "each block needs a test here, and each test one block"


@runs(CPP, CMAKE)
def test_cpp_built_with_cmake(texts, prefix, tmp_path):
    head, body = head_and_body(texts[0])
    (tmp_path / "model.cpp").write_text(f"""{head}
        #include <cstdio>
        int main() {{
            const std::vector<float> t = {{{listed(T)}}}, q = {{{listed(Q)}}}, levels = {{{listed(LEVELS)}}};
            const std::size_t cells_per_level = t.size() / levels.size();
            std::vector<float> rh(t.size()), frost(t.size());
            {body}
            for (std::size_t i = 0; i < counts.cells(); ++i) std::printf("%.9g %.9g\\n", rh.at(i), frost.at(i));
        }}""")
    (tmp_path / "CMakeLists.txt").write_text(f"""
        cmake_minimum_required(VERSION 3.22)
        project(model CXX)
        add_executable(model model.cpp)
        {texts[1]}""")
    run("cmake", "-GNinja", "-S", tmp_path, "-B", tmp_path / "build", f"-DCMAKE_PREFIX_PATH={prefix}")
    run("cmake", "--build", tmp_path / "build")
    rh, frost = columns_of(run(tmp_path / "build/model"))
    assert_allclose(rh, 100 * E / physics.iapws_ice(T), rtol=RELATIVE)
    assert_allclose(frost, physics.inverse(physics.iapws_ice, E), rtol=0, atol=KELVIN)


@runs(C)
def test_c_built_as_its_comment_says(texts, prefix, tmp_path):
    head, body = head_and_body(texts[0])
    dew_point = np.append(T[:-1] - 4, -999)
    (tmp_path / "model.c").write_text(f"""{head}
        #include <stdio.h>
        int main(void) {{
            enum {{ cells = {T.size} }};
            const float t[] = {{{listed(T)}}}, dew_point[] = {{{listed(dew_point)}}};
            float rh[cells];
            {body}
            for (int i = 0; i < cells; ++i) printf("%.9g\\n", rh[i]);
        }}""")
    command = re.search(r"/\* (cc .*) \*/", head)[1]
    run("sh", "-c", f"{command} -Wall -Werror", cwd=tmp_path, env=environment_for(prefix))
    rh = columns_of(run(tmp_path / "a.out", env=environment_for(prefix)))
    assert_allclose(rh, np.append(physics.rh_ice(T[:-1], physics.svp_liquid(dew_point[:-1])), -999), rtol=RELATIVE)


@runs(FORTRAN)
def test_fortran(texts, prefix, tmp_path):
    head, body = head_and_body(texts[0])
    (tmp_path / "model.f90").write_text(f"""program model
        {head}
        implicit none
        real :: t(3, 1, 2) = reshape([{listed(T)}], [3, 1, 2])
        real :: q(3, 1, 2) = reshape([{listed(Q)}], [3, 1, 2])
        real :: p(2) = [{listed(LEVELS)}]
        real, dimension(3, 1, 2) :: rh, frost, x
        {body}
        print '(6es17.8)', rh, frost, x
        end program""")
    module = prefix / "include/frostgrid/fortran/frostgrid.F90"
    run("gfortran", "-std=f2018", module, "model.f90", *flags_for(prefix), cwd=tmp_path)
    rh, frost, x = columns_of(run(tmp_path / "a.out", env=environment_for(prefix))).T
    assert_allclose(rh, physics.rh_ice(T, E), rtol=RELATIVE)
    assert_allclose(frost, physics.frost_point(E), rtol=0, atol=KELVIN)
    assert_allclose(x, physics.rh_ice(T, physics.vapor_pressure(Q, 25000)), rtol=RELATIVE)


@pytest.mark.skipif(NVCC is None, reason="there is no nvcc")
@runs(CUDA)
def test_cuda_as_far_as_the_machine_allows(texts, prefix, tmp_path):
    head, body = head_and_body(texts[0])
    (tmp_path / "model.cu").write_text(f"""{head}
        #include <frostgrid/thrust.hpp>
        #include <cstdio>
        using frostgrid::device_span;
        std::size_t example(const frostgrid::Inputs<float>& inputs, frostgrid::Outputs<float> outputs) {{
            const frostgrid::Plan plan({{.outputs = {{frostgrid::Output::rh_ice}}}});
            const cudaStream_t stream = nullptr;
            {body}
            return sum.cells();
        }}
        int main() try {{
            if (!frostgrid::survey_gpus().problem.empty()) example({{}}, {{}});
            const std::vector<float> given[] = {{{{{listed(T)}}}, {{{listed(Q)}}}, {{{listed(P)}}}}};
            thrust::device_vector<float> t = given[0], q = given[1], p = given[2], rh = given[0];
            const auto pressure = frostgrid::Pressure<float>::field(device_span(p));
            const std::size_t cells = example({{device_span(t), device_span(q), pressure}}, {{device_span(rh)}});
            for (std::size_t i = 0; i < cells; ++i) std::printf("%.9g\\n", float(rh[i]));
        }} catch (const std::exception& error) {{
            std::puts(error.what());
        }}""")
    run(NVCC, "-std=c++20", "-arch=compute_75", "model.cu", *flags_for(prefix), cwd=tmp_path)
    printed = run(tmp_path / "a.out", env=environment_for(prefix))
    if any(not gpu["problem"] for gpu in report("devices", program=prefix / "bin/frostgrid")["gpus"]):
        assert_allclose(columns_of(printed), physics.rh_ice(T, E), rtol=RELATIVE)
    else:  # The block's first line asks for device memory.
        assert re.search("cudaError(InsufficientDriver|NoDevice|StubLibrary)|built without CUDA", printed), printed


@runs(STAGE)
def test_the_quoted_stage_is_the_sources(texts):
    def bare(code):
        return re.sub(r"//.*|\s", "", code)

    sources = "".join(path.read_text() for path in ROOT.glob("kernels/cell/*.hpp"))
    stages = re.findall(r"^FROSTGRID_(?:OUTPUT|SHARED)\(\w+\) \{$.*?^\}", sources, re.M | re.S)
    assert bare(texts[0]) in map(bare, stages)
