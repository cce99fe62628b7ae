"""What a release wrote stays readable, and its batches stay up to date. See tests/data/README.md."""

import json
import os
import shutil

import netCDF4
import numpy as np
import pytest
from numpy.testing import assert_allclose

from tests.support import physics
from tests.support.files import DIMS, ROOT, Atmosphere, derive, read, report, run, without, write

STORED = ROOT / "tests/data/release-0.1.0"
JOBS = {"whole": ["whole"], "ta": ["ta", "hus"]}
SETTINGS = "rh_ice,frost_point,||murphy-koop-2005|murphy-koop-2005|none|0|0|false|extrapolate|0|0|1|10000000000000|0.3"
SETTINGS += "|kerosene||||||||nc2|-1|0"


def fingerprint(folder, inputs):
    """The release's `frostgrid_job`: FNV-1a of the inputs' paths, sizes and times, the settings and the time range."""
    text = "".join(f"{folder}/in/{name}.nc 4096 1000000000.0\n" for name in inputs) + f"{SETTINGS}|0|{2**64 - 1}"
    value = 0xCBF29CE484222325
    for byte in text.encode():
        value = (value ^ byte) * 0x100000001B3 % 2**64
    return f"{value:016x}"


def keys_of(value, path=""):
    if isinstance(value, list):
        return set().union(*(keys_of(item, path) for item in value))
    if isinstance(value, dict):
        return set().union(*({f"{path}/{key}"} | keys_of(item, f"{path}/{key}") for key, item in value.items()))
    return set()


@pytest.fixture
def archive(tmp_path):
    folder = shutil.copytree(STORED, tmp_path.resolve() / "archive")
    for path in (folder / "in").iterdir():
        os.utime(path, (1e9, 1e9))
    return folder


def batch(folder):
    run("batch", "in", "--out-dir", "out", "--report", "report.json", "-f", "nc2", cwd=folder)
    return json.loads((folder / "report.json").read_text())


@pytest.mark.parametrize("flags", [[], ["--relative-humidity", "rh_ice"]])
def test_an_output_reads_back_to_the_same_air(flags, tmp_path):
    t, q, level = (read(STORED / "in/whole.nc", name) for name in ("t", "q", "level"))
    expected = physics.rh_ice(t, physics.vapor_pressure(q, 100 * level[:, None, None]))
    assert_allclose(derive(tmp_path, STORED / "derived.nc", *flags), expected, rtol=2e-5)


def test_an_output_keeps_its_variables_and_attributes(tmp_path):
    derive(tmp_path, STORED / "in/whole.nc", "--vars", "rh_ice,frost_point,temperature,ice_supersaturated,status")
    with netCDF4.Dataset(STORED / "derived.nc") as old, netCDF4.Dataset(tmp_path / "out.nc") as new:
        assert old.frostgrid_format == 1 and set(old.ncattrs()) <= set(new.ncattrs())
        for name, variable in old.variables.items():
            assert set(variable.ncattrs()) - {"_FillValue"} <= set(new[name].ncattrs())
            assert_allclose(new[name][...], variable[...], rtol=4e-6)


def test_a_batch_is_still_up_to_date(archive):
    for output, inputs in JOBS.items():
        with netCDF4.Dataset(archive / f"out/{output}.frostgrid.nc", "a") as file:
            assert file.frostgrid_job == fingerprint("/tmp/archive", inputs)
            file.frostgrid_job = fingerprint(archive, inputs)  # As if the release had run here.
    assert [job["status"] for job in batch(archive)["jobs"]] == ["up_to_date"] * 2


def test_a_moved_batch_is_redone_under_the_same_names_and_keys(archive):
    stored, report = json.loads((STORED / "report.json").read_text()), batch(archive)
    assert report["format_version"] == stored["format_version"] and keys_of(stored) <= keys_of(report)
    for new, old in zip(report["jobs"], stored["jobs"], strict=True):
        assert (new["inputs"], new["output"], new["status"]) == (old["inputs"], old["output"], "done")
        assert_allclose(read(archive / new["output"], "rh_ice"), read(STORED / old["output"], "rh_ice"), rtol=4e-6)


def as_of_the_release(output):
    with netCDF4.Dataset(output, "a") as file:
        file.delncattr("frostgrid_revision")
        file.delncattr("frostgrid_inputs")


def test_an_output_whose_values_would_now_differ_is_redone(archive):
    with netCDF4.Dataset(archive / "out/ta.frostgrid.nc", "a") as file:
        file.frostgrid_job = fingerprint(archive, JOBS["ta"])
        right = file["rh_ice"][...]
        file["rh_ice"][...] = right * 1.001
    redone = next(job for job in batch(archive)["jobs"] if "ta." in job["output"])
    assert redone["status"] == "done" and "earlier version" in redone["warnings"][-1]
    assert_allclose(read(archive / redone["output"], "rh_ice"), right, rtol=4e-6)


@pytest.mark.parametrize("misread", [False, True])
@pytest.mark.parametrize("layout", ["unwritten", "unsigned"])
def test_a_layout_that_was_misread_in_places_is_compared_throughout(layout, misread, tmp_path):
    air = Atmosphere((40, 3, 30, 40))
    variables = without(air.variables("f4"), "q")
    if layout == "unsigned":
        variables["t"] = (DIMS, (air.t * 100).astype("i2"), {"units": "K", "scale_factor": 0.01, "_Unsigned": "true"})
    q = air.q[:-1] if layout == "unwritten" else air.q
    with netCDF4.Dataset(write(tmp_path / "in.nc", variables), "a") as file:
        file.createVariable("q", "f4", DIMS, chunksizes=(1, 1, 30, 40)).units = "kg/kg"
        file["q"][: len(q)] = q
    command = ["batch", "in.nc", "--out-dir", "out", "--memory", "100K", "--vars", "rh_ice,status"]
    run(*command, cwd=tmp_path)
    as_of_the_release(tmp_path / "out/in.frostgrid.nc")
    if misread:
        with netCDF4.Dataset(tmp_path / "out/in.frostgrid.nc", "a") as file:
            file["rh_ice"][-1, -1, -1, -1] = 1
    assert ("1 jobs done" if misread else "1 up to date") in run(*command, cwd=tmp_path).stderr


def test_a_sounding_that_the_release_made_too_dry_is_redone(tmp_path):
    """Only one cell is cold enough to show it, so a sample of the blocks would not."""
    t = np.full(50000, 273.16)
    t[-1] = 200
    variables = {"t": (("n",), t, {"units": "K"}), "rh": (("n",), np.full(t.shape, 50.0), {"units": "%"})}
    write(tmp_path / "in.nc", variables, source="radiosonde")
    command, output = ["batch", "in.nc", "--out-dir", "out", "--memory", "100K"], tmp_path / "out/in.frostgrid.nc"
    run(*command, cwd=tmp_path)
    as_of_the_release(output)
    with netCDF4.Dataset(output, "a") as file:
        file["rh_ice"][-1] = physics.rh_ice(200, 0.5 * physics.svp_liquid(200))
    assert "earlier version" in run(*command, cwd=tmp_path).stderr
    assert_allclose(read(output, "rh_ice")[-1], physics.rh_ice(200, 0.5 * physics.sonde_liquid(200)), rtol=1e-11)


@pytest.mark.parametrize(
    "flags",
    [
        [],
        ["--keep-bits", 7],
        ["--vars", "rh_ice,water_activity_excess,svp_difference"],
        ["--precision", "double", "--vars", "pressure,ice_supersaturated"],
    ],
)
def test_a_large_output_is_compared_on_a_sample(flags, tmp_path):
    write(tmp_path / "in.nc", Atmosphere((40, 3, 30, 40)).variables("f4"))
    command = ["batch", "in.nc", "--out-dir", "out", "--memory", "100K", "--split-time", 25, *flags]
    run(*command, cwd=tmp_path)
    outputs = sorted((tmp_path / "out").iterdir())
    for output in outputs:
        as_of_the_release(output)
    assert "2 up to date" in run(*command, "--simd", report("devices")["simd_targets"][-1], cwd=tmp_path).stderr
    with netCDF4.Dataset(outputs[1], "a") as file:
        name = next(name for name in ("svp_difference", "pressure", "rh_ice") if name in file.variables)
        file[name][:, 1] *= 1.1
    assert "1 jobs done, 1 up to date" in run(*command, cwd=tmp_path).stderr
