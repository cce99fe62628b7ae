"""What the output file holds, and that other tools read it."""

import sys
from pathlib import Path

import netCDF4
import numpy as np
import pytest
import xarray as xr
from numpy.testing import assert_allclose, assert_array_equal

from tests.support.files import DIMS, Atmosphere, derive, read, report, run, write

SIGMA = np.array([0.2, 0.4, 0.6, 0.9])
AIR = Atmosphere(pressure=lambda ps: SIGMA[:, None, None] * ps)


@pytest.fixture
def clean(tmp_path):
    variables = AIR.variables("f4")
    variables["time"][2].update(bounds="time_bnds", calendar="360_day")
    variables["t"][2].update(grid_mapping="crs", coordinates="member", valid_range=np.float32([100, 400]))
    level = {
        "standard_name": "atmosphere_hybrid_sigma_pressure_coordinate",
        "formula_terms": "ap: ap b: b ps: ps",
        "units": "1",
        "positive": "down",
        "computed_standard_name": "air_pressure",
    }
    variables.update(
        time_bnds=(("time", "nv"), [[-3.0, 3], [3, 9], [9, 15]], {}),
        level=(("level",), SIGMA, level),
        ap=(("level",), 0 * SIGMA, {"units": "Pa", "long_name": "a"}),
        b=(("level",), SIGMA, {"units": "1", "long_name": "b"}),
        ps=(("time", "lat", "lon"), AIR.ps, {"units": "Pa", "standard_name": "surface_air_pressure"}),
        crs=((), np.int32(0), {"grid_mapping_name": "latitude_longitude"}),
        member=((), np.int32(3), {"standard_name": "realization", "units": "1"}),
        u=(DIMS, AIR.t, {"units": "m s-1", "long_name": "wind"}),
    )
    return write(tmp_path / "in.nc", variables, Conventions="CF-1.8", title="A test", history="made", tracking_id="abc")


def every_output():
    return ",".join(output["name"] for output in report("formulas")["outputs"])


def test_what_comes_along(clean, tmp_path):
    derive(tmp_path, clean, "--ice", "buck-1981", "--cubic-ice", 80)
    with netCDF4.Dataset(tmp_path / "out.nc") as out, netCDF4.Dataset(clean) as source:
        assert set(source.variables) - set(out.variables) == {"t", "q", "u"}
        for name in set(out.variables) & set(source.variables):
            assert (out[name].dtype, out[name].__dict__) == (source[name].dtype, source[name].__dict__)
            assert_array_equal(out[name][...], source[name][...])
        assert out.dimensions["time"].isunlimited() and out.title == "A test" and "tracking_id" not in out.ncattrs()
        assert "--cubic-ice 80" in out.history and "(frostgrid 0." in out.history and out.history.endswith("\nmade")
        rh = out["rh_ice"]
        assert (rh.dimensions, rh.dtype, rh.units, rh.grid_mapping, rh.coordinates) == (
            DIMS,
            np.float32,
            "%",
            "crs",
            "member",
        )
        assert (rh.ice_formulation, rh.corrections) == (
            "buck-1981",
            "cubic ice 80 J/mol",
        ) and "working range" in rh.ice_formulation_range
        assert rh.cells_out_of_range == np.sum((AIR.t < 223.15) | (AIR.t > 273.16))
        assert not {"valid_range", "standard_name"} & set(rh.ncattrs())


@pytest.mark.long
@pytest.mark.parametrize("format", ["nc4", "nc4c", "nc2", "nc5"])
def test_other_tools_see_the_inputs_grid(clean, format, tmp_path):
    out = tmp_path / "out.nc"
    derive(tmp_path, clean, "-f", format, "--vars", every_output(), *(["-z", 1] if "4" in format else []))
    for operator in ("griddes", "showlevel", "showtimestamp"):
        assert (
            run("-s", operator, "-selname,rh_ice", out, program="cdo").stdout
            == run("-s", operator, "-selname,t", clean, program="cdo").stdout
        )
    run("-O", "-v", "rh_ice", "-d", "time,1", out, tmp_path / "cut.nc", program="ncks")
    assert_allclose(read(tmp_path / "cut.nc", "rh_ice"), AIR.rh_ice[1:2], rtol=8e-6)
    assert "byte status(time, level, lat, lon)" in run("-h", out, program="ncdump").stdout
    with xr.open_dataset(out) as ours, xr.open_dataset(clean) as theirs:
        assert ours.status.dtype == np.int8
        xr.testing.assert_identical(ours.rh_ice.coords.to_dataset(), theirs.t.coords.to_dataset())


@pytest.mark.long
def test_a_cf_checker_finds_no_error(clean, tmp_path):
    derive(tmp_path, clean, "--vars", every_output())
    checker = Path(sys.executable).with_name("compliance-checker")
    for path in (clean, tmp_path / "out.nc"):
        assert "All tests passed" in run("--test=cf:1.8", "--criteria=lenient", path, program=checker).stdout


def test_keep_bits_shrinks_the_file_and_keeps_what_is_missing(tmp_path):
    air = Atmosphere((1, 4, 100, 100))
    air.q[0, 0] = np.nan
    path = write(tmp_path / "in.nc", air.variables("f4", zlib=True))
    exact, size = derive(tmp_path, path), (tmp_path / "out.nc").stat().st_size
    rounded = derive(tmp_path, path, "--keep-bits", 7)
    assert_allclose(rounded, exact, rtol=2**-8)
    assert not (rounded[0, 1:].astype("f4").view("u4") & 0xFFFF).any()
    assert (tmp_path / "out.nc").stat().st_size < 0.7 * size


def test_the_summary_counts_the_cells_at_the_edge(tmp_path):
    air = Atmosphere()
    air.q[0, 0, 0, :3] = 0, -1e-7, np.nan
    variables = air.variables()
    variables["t"][2]["cell_methods"] = "time: mean"
    summary = run("derive", write(tmp_path / "in.nc", variables), "-o", tmp_path / "out.nc").stderr
    for part in (
        "1 of 360 cells with negative",
        "1 of 360 cells with zero",
        "frost_point  3 missing",
        "murphy-koop-2005",
        "cpu (",
        "time means",
    ):
        assert part in summary
