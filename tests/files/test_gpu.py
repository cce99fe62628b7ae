"""The commands on the stand-in runtime: with the kernels as host code, and as the PTX that nvcc made."""

import fcntl
import json
import os
import re

import netCDF4
import numpy as np
import pytest
from numpy.testing import assert_allclose

from tests.support.files import BUILD, DIMS, Atmosphere, derive, read, refuse, report, run, without, write

AIR = Atmosphere((2, 3, 20, 30))
COSTLY = ["--vars", "rh_ice,contrail_temperature", "--expected-cells", "1e10", "-P", 2]


def stand_in(name):
    if not (BUILD / "tests/bin" / name).exists():
        pytest.skip(f"{name} was not built")

    def keywords(**settings):
        environment = {f"PTXRUN_{key.upper()}": str(value) for key, value in settings.items()}
        return {"program": BUILD / "tests/bin" / name, "env": os.environ | environment}

    return keywords


@pytest.fixture(params=[pytest.param("host", marks=pytest.mark.as_host_code)])
def fake_gpu():
    return stand_in("frostgrid-fake-gpu")


@pytest.fixture
def ptx():
    return stand_in("frostgrid-ptx")


def assert_the_bits_of_the_cpu(ptx, folder, *arguments):
    if report("devices")["simd"] in ("sse4", "portable"):
        pytest.skip("this processor has no fused multiply-add")
    contents = []
    for device in ("cuda", "cpu"):
        said = run("derive", *arguments, "--device", device, "-O", "-o", folder / "out.nc", **ptx()).stderr
        assert re.search(f"backend +{device}", said)
        with netCDF4.Dataset(folder / "out.nc") as file:
            file.set_auto_maskandscale(False)
            # The attributes hold the counts.
            contents.append(
                {name: (np.asarray(v[...]).tobytes(), repr(v.__dict__)) for name, v in file.variables.items()}
            )
    assert [name for name in contents[1] if contents[0][name] != contents[1][name]] == []


def in_layout(layout):
    shape = (2, 3, 21, 31)
    a, b = np.array([9000.0, 7000, 2000]), np.array([0.1, 0.4, 0.8])
    if layout == "levels":
        air = Atmosphere(shape)
        return air, air.variables()
    if layout == "constant":
        air = Atmosphere((2, 1, 41, 43))
        return air, air.variables()
    air = Atmosphere(shape, lambda ps: a[:, None, None] + b[:, None, None] * ps)
    if layout == "field":
        return air, without(air.variables(), "level") | {
            "p": (DIMS, air.p, {"units": "Pa", "standard_name": "air_pressure"})
        }
    hybrid = {"standard_name": "atmosphere_hybrid_sigma_pressure_coordinate", "formula_terms": "ap: ap b: b ps: ps"}
    return air, air.variables() | {
        "level": (("level",), a / 1e5 + b, hybrid),
        "ap": (("level",), a, {"units": "Pa"}),
        "b": (("level",), b, {}),
        "ps": (("time", "lat", "lon"), air.ps, {"units": "Pa", "standard_name": "surface_air_pressure"}),
    }


@pytest.mark.parametrize("precision", ["single", pytest.param("double", marks=pytest.mark.long)])
@pytest.mark.parametrize("layout", ["constant", "levels", "hybrid", "field"])
def test_the_ptx_gives_the_cpus_file_in_each_layout(ptx, layout, precision, tmp_path):
    air, variables = in_layout(layout)
    variables["t"][1].flat[[5, 700]] = np.nan, 140
    variables["q"][1].flat[[9, 1500]] = -1e-7, 1e-13
    path = write(tmp_path / "in.nc", variables)
    for outputs in ("frost_point,status", "contrail_temperature", "dew_point", "subgrid_bias"):
        assert_the_bits_of_the_cpu(ptx, tmp_path, path, "--precision", precision, "--vars", f"rh_ice,{outputs}")
        assert_allclose(read(tmp_path / "out.nc", "rh_ice")[1], air.rh_ice[1], rtol=1e-5)


@pytest.mark.long
@pytest.mark.parametrize("precision", ["single", "double"])
@pytest.mark.parametrize(
    "names",
    [["era5_plev_packed.nc"], ["ifs_hybrid_packed_metno.nc"], ["era5_mlev_newcds.nc", "era5_mlev_newcds_lnsp.nc"]],
)
def test_the_ptx_gives_the_cpus_file_of_each_producer(ptx, sample, names, precision, tmp_path):
    for outputs in ("rh_ice,frost_point", "rh_liquid,dew_point,contrail_temperature,status"):
        assert_the_bits_of_the_cpu(ptx, tmp_path, *map(sample, names), "--precision", precision, "--vars", outputs)


@pytest.mark.long
def test_the_ptx_passes_validate(ptx):
    results = report("validate", "--device", "cuda", **ptx())["results"]
    assert {(r["backend"], r["precision"], r["failures"]) for r in results} == {
        ("cuda:0", "single", 0),
        ("cuda:0", "double", 0),
    }
    mutant = ptx(mutate="0f42C80000=>0f42C80080")  # 100, in its last bits
    assert "FAILED" in run("validate", "--device", "cuda", "--vars", "rh_ice", status=1, **mutant).stdout


def test_validate_finds_a_gpu_that_miscomputes(fake_gpu, tmp_path):
    path = write(tmp_path / "in.nc", AIR.variables("f4"))
    assert {"cuda:0", "cuda:1", "cpu/portable"} <= {
        result["backend"] for result in report("validate", path, **fake_gpu(devices=2))["results"]
    }
    results = report("validate", path, status=1, **fake_gpu(miscompute=1))["results"]
    assert [(r["backend"], r["output"], r["where"]["index"]) for r in results if r["failures"]] == [
        ("cuda:0", "rh_ice", [0, 0, 0, 0])
    ]


def test_a_named_gpu_is_used_or_is_an_error(fake_gpu, tmp_path):
    air = Atmosphere((2, 3, 50, 70))
    path = write(tmp_path / "in.nc", air.variables())
    assert_allclose(
        derive(tmp_path, path, "--device", "cuda:1", "--memory", "4M", **fake_gpu(devices=2)), air.rh_ice, rtol=1e-10
    )
    for failure, says in (
        ({"megabytes": 0}, "out of memory"),
        ({"fail_at": 30, "error": 719}, ["cuda:0 failed", "may be lost"]),
    ):
        refuse(tmp_path, path, "--device", "cuda:0", "--memory", "1M", says=says, **fake_gpu(**failure))


def test_a_gpu_is_not_blamed_for_what_the_cpu_misses_too(fake_gpu):
    cell = [
        "--temperature",
        "230",
        "--pressure",
        "25000",
        "--relative-humidity",
        "50",
        "--rh-over",
        "cam",
        "--ice",
        "iapws-2011",
        "--vars",
        "rh_ice",
    ]
    assert run("calc", *cell, "--device", "cuda", **fake_gpu()).stdout.count("\n") == 2


def test_auto_weighs_the_job(fake_gpu, tmp_path):
    path = write(tmp_path / "in.nc", AIR.variables())
    log = tmp_path / "log"
    assert (
        "copies to a GPU"
        in run("derive", path, "-o", tmp_path / "a.nc", "--expected-cells", "1e15", **fake_gpu(log=log)).stderr
    )
    run("batch", path, "--out-dir", tmp_path / "out", "--expected-cells", "1e15", **fake_gpu(log=log))
    assert not log.exists()
    assert "cuda:0 (Fake GPU)" in run("derive", path, "-o", tmp_path / "b.nc", *COSTLY, **fake_gpu()).stderr


@pytest.mark.parametrize("failure", [{"megabytes": 0}, {"fail_at": 30, "error": 719}, {"fail_at": 45, "error": 719}])
def test_auto_goes_on_without_a_gpu_that_is_full_or_lost(fake_gpu, failure, tmp_path):
    air = Atmosphere((4, 3, 50, 70))
    path = write(tmp_path / "in.nc", air.variables())
    said = run("derive", path, "-o", tmp_path / "out.nc", *COSTLY, "--memory", "1M", **fake_gpu(**failure)).stderr
    assert "note: the CPU took the place of a GPU" in said and re.search("backend +cpu", said)
    assert_allclose(read(tmp_path / "out.nc", "rh_ice"), air.rh_ice, rtol=1e-10)


def batch_devices(folder, *options, launcher=("batch",), **keywords):
    """The files differ in their measure of humidity, so a worker needs more than one plan."""
    as_ratio = {"w": (DIMS, AIR.q / (1 - AIR.q), {"units": "1", "standard_name": "humidity_mixing_ratio"})}
    kinds = [AIR.variables(), without(AIR.variables(), "q") | as_ratio]
    paths = [write(folder / f"{i}.nc", kinds[i // 2 % 2]) for i in range(8)]
    run(*launcher, *paths, "--out-dir", folder / "out", "--report", folder / "r.json", *options, **keywords)
    jobs = json.loads((folder / "r.json").read_text())["jobs"]
    assert len(jobs) == 8 and not any("declined" in job for job in jobs)
    for job in jobs:
        if job["status"] == "done":
            assert_allclose(read(job["output"], "rh_ice"), AIR.rh_ice, rtol=1e-10)
    return {job["device"] for job in jobs}


def test_a_batch_uses_every_gpu_and_each_worker_checks_one_once(fake_gpu, tmp_path):
    assert batch_devices(tmp_path, "--device", "cuda", "-P", 2, **fake_gpu(devices=2, log=tmp_path / "log")) == {
        "cuda:0",
        "cuda:1",
    }
    log = (tmp_path / "log").read_text()
    assert log.count("context ") == log.count("call cudaGetDeviceCount") == 2
    assert log.count("call launch") == 8 + 2 * 2  # Each file, and each worker's check of both precisions.


@pytest.mark.parametrize("device", ["cuda", "cuda:0"])
def test_a_batch_works_on_one_exclusive_gpu(fake_gpu, device, tmp_path):
    assert batch_devices(tmp_path, "--device", device, "-P", 2, **fake_gpu(exclusive=tmp_path)) == {"cuda:0"}


def test_a_batch_keeps_to_its_threads_and_says_if_it_left_a_gpu(fake_gpu, tmp_path):
    assert batch_devices(tmp_path, "--device", "cuda", "-P", 1, **fake_gpu(devices=3)) == {"cuda:0"}
    said = run("batch", tmp_path / "0.nc", "--out-dir", tmp_path / "other", *COSTLY, **fake_gpu(megabytes=0)).stderr
    assert "note: the CPU took the place of a GPU" in said


def test_a_busy_gpu_is_passed_over(fake_gpu, tmp_path):
    with open(tmp_path / "0", "w") as other_user:
        fcntl.flock(other_user, fcntl.LOCK_EX)
        two, one = fake_gpu(devices=2, exclusive=tmp_path), fake_gpu(exclusive=tmp_path)
        assert batch_devices(tmp_path, "--device", "cuda", "-P", 2, status=1, **one) == {None}
        assert batch_devices(tmp_path, "--device", "cuda", "-P", 2, **two) == {"cuda:1"}
        assert batch_devices(tmp_path, *COSTLY, **one) == {"cpu"}
        checked = report("validate", tmp_path / "0.nc", "--device", "cuda", **two)
        assert {r["backend"] for r in checked["results"]} == {"cuda:1"} and "cuda:0" in checked["gpu_not_checked"]


def test_ranks_share_one_exclusive_gpu(fake_gpu, mpi, tmp_path):
    launcher = [*mpi[:-1], stand_in("frostgrid-mpi-fake-gpu")()["program"]]
    keywords = fake_gpu(exclusive=tmp_path) | {"program": "mpirun"}
    assert batch_devices(tmp_path, "--device", "cuda", launcher=launcher, **keywords) == {"cuda:0"}
