"""Each humidity is decoded on the curves that it was written on, and scaled at most once."""

import json

import netCDF4
import numpy as np
import pytest
from numpy.testing import assert_allclose

from tests.support import physics
from tests.support.files import DIMS, Atmosphere, derive, read, refuse, report, run, without, write

AIR = Atmosphere()
LATITUDE = AIR.axes()["lat"][1][:, None]
T = np.linspace(195, 290, 20)


def attributes_of(path, name):
    with netCDF4.Dataset(path) as file:
        return file[name].__dict__


def write_sonde(path):
    variables = {"t": (("n",), T, {"units": "K"}), "rh": (("n",), np.full(20, 40.0), {"units": "%"})}
    return write(path, variables, source="Vaisala radiosonde")


def test_a_sonde_is_decoded_on_its_calibration_and_says_so(tmp_path):
    path = write_sonde(tmp_path / "in.nc")
    summary = run("derive", path, "-o", tmp_path / "out.nc", "--liquid", "goff-1957").stderr
    assert_allclose(read(tmp_path / "out.nc", "rh_ice"), physics.rh_ice(T, 0.4 * physics.sonde_liquid(T)), rtol=1e-11)
    curve = report("inspect", path)["input_liquid"]
    assert (curve["formulation"], curve["stand_in"]) == ("hyland-wexler-1983", False)
    for text in (summary, run("inspect", path).stdout, attributes_of(tmp_path / "out.nc", "rh_ice")["humidity_input"]):
        assert "hyland-wexler-1983 (from the convention sonde, by its producer, Sondes)" in " ".join(text.split())


MADE_WITH = [
    "--ice goff-1957 --liquid bolton-1980",
    "--formulation npl-1999",
    "--ice wexler-1977 --liquid wexler-1976 --convert-scale --cubic-ice 155 --particle-diameter 2e-7",
]
OWN = ["rh_ice", "rh_liquid", "rh_cmip", "rh_ifs", "rh_gfs", "rh_cam", "frost_point", "dew_point"]


@pytest.mark.parametrize("flags", MADE_WITH)
def test_an_output_reads_back_to_the_same_air(flags, tmp_path):
    path, made = write(tmp_path / "in.nc", AIR.variables(), source="a radiosonde and ICON"), tmp_path / "made.nc"
    run("derive", path, "-o", made, "--vars", ",".join([*OWN, "temperature", "frost_point_fit"]), *flags.split())
    for name in [*OWN, "frost_point_fit"]:
        flag = "--relative-humidity" if name.startswith("rh") else f"--{name.removesuffix('_fit').replace('_', '-')}"
        result = run("derive", made, flag, name, "-o", tmp_path / "out.nc", "-O", "--vars", "vapor_pressure", "-q")
        cold = physics.frost_point(AIR.e) < 273
        found = read(tmp_path / "out.nc", "vapor_pressure")
        assert_allclose(found[cold], AIR.e[cold], rtol=0.008 if name.endswith("fit") else 1e-10, err_msg=name)
        assert result.stderr == ""


def test_a_file_of_every_output_is_read_by_its_best_humidity(tmp_path):
    names = [output["name"] for output in report("formulas")["outputs"]]
    run("derive", write(tmp_path / "in.nc", AIR.variables()), "-o", tmp_path / "all.nc", "--vars", ",".join(names))
    assert_allclose(derive(tmp_path, tmp_path / "all.nc"), AIR.rh_ice, rtol=1e-10)


def test_no_other_output_passes_for_the_state_of_the_air(tmp_path):
    names = [output["name"] for output in report("formulas")["outputs"]]
    others = names[names.index("svp_ice") :]
    path = write(tmp_path / "in.nc", AIR.variables())
    run("derive", path, "-o", tmp_path / "others.nc", "--vars", ",".join(others))
    assert "no air temperature" in report("inspect", tmp_path / "others.nc", status=1)["error"]
    run("derive", path, "-o", tmp_path / "t.nc", "--vars", "temperature")
    refuse(tmp_path, tmp_path / "t.nc", tmp_path / "others.nc", says="no humidity")


@pytest.mark.parametrize("layout", ["axis", "map", "field", "radians", "scalar", "flag"])
def test_scaling_with_a_latitude_of_any_rank(layout, tmp_path):
    variables, latitude, flags = without(AIR.variables(), "lat"), LATITUDE, []
    random = np.random.default_rng(2)
    if layout == "axis":
        variables = AIR.variables()
    elif layout == "map":
        latitude = random.uniform(-90, 90, AIR.shape[2:])
        variables["XLAT"] = (("lon", "lat"), latitude.T, {"units": "degree_north"})
    elif layout == "field":
        latitude = np.where(random.random(AIR.shape) < 0.1, np.nan, random.uniform(-90, 90, AIR.shape))
        variables["latitude"] = (DIMS, np.nan_to_num(latitude, nan=-999), {"_FillValue": -999.0})
    elif layout == "radians":
        variables["clat"] = (("lat",), np.radians(latitude[:, 0]), {"units": "radian"})
    elif layout == "scalar":
        latitude, variables["lat0"] = -18.0, ((), -18.0, {"standard_name": "latitude"})
        variables["t"][2]["coordinates"] = "lat0"
    else:
        latitude, flags = 39.0, ["--latitude", "39N"]
    path = write(tmp_path / "in.nc", variables)
    e, capped = physics.teoh_2024(AIR.t, AIR.e, latitude)
    found = derive(tmp_path, path, "--humidity-scaling", "teoh-2024", "--vars", "rh_ice,svp_ice", *flags)
    assert_allclose(found, physics.rh_ice(AIR.t, e + 0 * latitude), rtol=1e-10)
    recorded = attributes_of(tmp_path / "out.nc", "rh_ice")
    assert recorded["humidity_scaling"].startswith("teoh-2024: A 0.062621/(1 + exp(0.45893")
    assert recorded["humidity_scaling_capped"] == capped.sum() > 0
    assert "humidity_scaling" not in attributes_of(tmp_path / "out.nc", "svp_ice")


def test_every_command_takes_the_scaling(tmp_path):
    path, flags = write(tmp_path / "in.nc", AIR.variables()), ["--humidity-scaling", "teoh-2024"]
    e, capped = physics.teoh_2024(AIR.t, AIR.e, LATITUDE)
    supersaturated = (e > physics.svp_ice(AIR.t)) & (AIR.t < 273.16)
    assert report("stats", path, *flags)["all"]["supersaturated"] == supersaturated.sum()
    same = next(entry for entry in report("compare", path, *flags)["formulations"] if entry["phase"] == "ice")
    assert (same["name"], same["all"]["rh_ice_largest_shift"]) == ("murphy-koop-2005", 0)
    assert report("validate", path, *flags)["passed"]
    assert report("inspect", path, *flags)["fields"][-1]["role"] == "latitude"
    run("batch", path, "--out-dir", tmp_path / "out", "--report", tmp_path / "report.json", *flags)
    assert json.loads((tmp_path / "report.json").read_text())["jobs"][0]["counts"]["capped"] == capped.sum()


def test_calc_takes_latitudes_like_any_input():
    flags = ["calc", "--temperature", 220, "--vapor-pressure", 3, "--humidity-scaling", "teoh-2024", "--vars", "rh_ice"]
    table = np.genfromtxt(run(*flags, "--latitude", "0,-30,95").stdout.splitlines(), delimiter=",", names=True)
    expected = physics.rh_ice(220, physics.teoh_2024(220, 3, np.array([0, -30, np.nan]))[0])
    assert_allclose(table["rh_ice"], expected, rtol=1e-11)
    assert "--latitude" in run(*flags, status=2).stderr


def test_a_scaled_humidity_is_not_scaled_again(tmp_path):
    path, once, twice = write(tmp_path / "in.nc", AIR.variables()), tmp_path / "once.nc", tmp_path / "twice.nc"
    run("derive", path, "-o", once, "--humidity-scaling", "0.9", "--vars", "temperature,specific_humidity")
    run("derive", once, "-o", twice, "--vars", "temperature,rh_ice")
    assert attributes_of(twice, "rh_ice")["humidity_scaling"] == "custom: A 0.9; B 1; cap none"
    assert_allclose(read(twice, "rh_ice"), AIR.rh_ice / np.where(AIR.t < 273.16, 0.9, 1), rtol=1e-10)
    for scaled in (once, twice):
        refuse(tmp_path, scaled, "--humidity-scaling", "constant", says=["scaled already", "custom: A 0.9"])
    refuse(tmp_path, write_sonde(tmp_path / "sonde.nc"), "--humidity-scaling", "teoh-2024", says="--latitude")
    refuse(tmp_path, path, "--humidity-scaling", "0.9", "--vars", "rh_ice_uncertainty", says="scaled", status=2)


def test_one_batch_decodes_each_file_on_its_own_curves(tmp_path):
    (tmp_path / "in").mkdir()
    for name in ("goff-1957", "murray-1967"):
        flags = ["--vars", "temperature,frost_point", "--ice", name]
        run("derive", write(tmp_path / "air.nc", AIR.variables()), "-o", tmp_path / f"in/{name}.nc", *flags)
    run("batch", tmp_path / "in", "--out-dir", tmp_path / "out", "-P", 1)
    for name in ("goff-1957", "murray-1967"):
        assert_allclose(read(tmp_path / f"out/{name}.frostgrid.nc", "rh_ice"), AIR.rh_ice, rtol=1e-10)


def test_each_new_option_makes_a_batch_stale(tmp_path):
    command = ["batch", write_sonde(tmp_path / "in.nc"), "--out-dir", tmp_path / "out"]
    for flags in [
        "",
        "--input-liquid ifs",
        "--input-ice ifs",
        "--humidity-scaling 0.9",
        "--humidity-scaling 0.8",
        "--humidity-scaling teoh-2024 --latitude 5",
        "--humidity-scaling teoh-2024 --latitude 6",
        "--fuel 1.3,43e6",
        "--fuel 1.4,43e6",
        "--hno3 2e-9",
    ]:
        assert "1 jobs done" in run(*command, *flags.split()).stderr, flags
        assert "1 up to date" in run(*command, *flags.split()).stderr, flags
