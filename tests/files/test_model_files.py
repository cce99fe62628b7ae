"""Each producer's file, made and real, against values worked out without the reader and the answers that it holds."""

import netCDF4
import numpy as np
import pytest
from numpy.testing import assert_allclose

from tests.support import physics
from tests.support.cases import CASES, MODEL_LEVELS, WITH_TABLE, Getter, arguments_of
from tests.support.files import derive, read, real, refuse, report, run
from tests.support.made.climate import REGION
from tests.support.made.ecmwf import STANDARD_PS


def check_every_cell(folder, arguments, t, e, p):
    # The inputs' own rounding to single precision is worth 2e-6.
    assert_allclose(derive(folder, *arguments), physics.rh_ice(t, e), rtol=8e-6)
    assert_allclose(read(folder / "out.nc", "frost_point"), physics.frost_point(e), atol=1e-4, rtol=0)
    run("derive", *arguments, "--vars", "pressure,rh_ice", "-f", "nc2", "-o", folder / "p.nc")
    assert_allclose(read(folder / "p.nc", "pressure"), np.broadcast_to(p, t.shape), rtol=1e-6)


@pytest.mark.filterwarnings("ignore:.*not used since")
@pytest.mark.parametrize("case", CASES)
def test_every_cell(case, sample, tmp_path):
    check_every_cell(tmp_path, arguments_of(case, sample), *CASES[case](Getter(case, sample)))


@pytest.mark.real_data
def test_the_built_in_levels_give_what_ecmwfs_table_gives(tmp_path):
    check_every_cell(tmp_path, arguments_of(MODEL_LEVELS, real), *CASES[WITH_TABLE](Getter(WITH_TABLE, real)))


def test_the_built_in_levels_have_their_published_pressures(made, tmp_path):
    paths = arguments_of(MODEL_LEVELS, made)
    assert "GRIB_NV" in report("inspect", *paths)["pressure"]
    p = derive(tmp_path, *paths, "--vars", "pressure,rh_ice", name="pressure")[0]
    at = dict(zip(read(paths[0], "model_level"), p, strict=True))
    # ECMWF gives 98.4164 and 1012.0494 hPa at the standard surface pressure. The lowest level is a fraction of ps.
    assert_allclose(at[60][0, 0], 9841.64, rtol=1e-6)
    assert_allclose(at[137], 101204.94 / STANDARD_PS * np.exp(read(paths[1], "lnsp"))[0, 0], rtol=1e-6)


def test_rh_of_unknown_convention_is_asked_about(sample, tmp_path):
    refuse(tmp_path, sample("echam5_plev_rh.nc"), says=["rhumidity", "--rh-over"])


def test_e3sm_answers(sample, tmp_path):
    path = sample("e3sm_eam_rhi_ncol.nc")
    found = derive(tmp_path, path, "--vars", "rh_ice,rh_cam", "--ice", "goff-gratch-1946")
    assert_allclose(found, read(path, "RHI" + REGION), atol=0.05, rtol=0)
    assert_allclose(read(tmp_path / "out.nc", "rh_cam"), read(path, "RELHUM" + REGION), atol=0.25, rtol=0)


def test_era5_answers(sample, tmp_path):
    path = sample("era5_plev_packed.nc")
    assert np.median(abs(derive(tmp_path, path, "--vars", "rh_ifs", name="rh_ifs") - read(path, "r"))) < 0.045


def test_gruan_answers(sample, tmp_path):
    path = sample("gruan_rs92_frostpoint.nc")
    found = derive(
        tmp_path, path, "--relative-humidity", "rh", "--formulation", "hyland-wexler-1983", name="frost_point"
    )
    cold = read(path, "FP") < 273
    assert_allclose(found[cold], read(path, "FP")[cold], atol=0.001, rtol=0)
    found = derive(tmp_path, path, "--relative-humidity", "rh", name="frost_point")
    assert_allclose(found[cold], read(path, "FP")[cold], atol=0.005, rtol=0)


def test_wrf_answers(sample, tmp_path):
    found = derive(
        tmp_path,
        sample("wrfout_v381.nc"),
        "--vars",
        "temperature,mixing_ratio,qsat_liquid",
        "--liquid",
        "bolton-1980",
        name="temperature",
    )
    assert_allclose(found[0], read(sample("wrfout_v381_expected.nc"), "tk"), atol=1e-3, rtol=0)
    # wrf-python divides the mixing ratio by the saturation specific humidity, and caps the result.
    rh = 100 * read(tmp_path / "out.nc", "mixing_ratio") / read(tmp_path / "out.nc", "qsat_liquid")
    assert_allclose(np.minimum(rh[0], 100), read(sample("wrfout_v381_expected.nc"), "rh"), atol=0.1)
    with netCDF4.Dataset(tmp_path / "out.nc") as file:
        assert {"Times", "XLAT", "XLONG", "XTIME"} <= set(file.variables)


@pytest.mark.real_data
@pytest.mark.parametrize(
    "name, variable, output, scale",
    [
        ("arm_sonde_sgp", "rh", "rh_liquid", 1),
        ("gdas1_site_profile", "rh", "rh_cmip", 100),
        ("meps_ensemble_2m", "relative_humidity_2m", "rh_liquid", 100),
        ("ifs_hybrid_packed_metno", "relative_humidity", "rh_liquid", 100),
        ("ifs_site_mlev_rh", "rh", "rh_cmip", 100),
        ("jra3q_plev_spaces", "Relative humidity", "rh_cmip", 1),
    ],
)
def test_the_files_own_rh_is_met_within_a_point(name, variable, output, scale, tmp_path):
    """These producers' formulas are not known exactly, so a made file could only repeat the guess."""
    path = real(name + ".nc")
    assert np.nanmedian(abs(derive(tmp_path, path, "--vars", output, name=output) - scale * read(path, variable))) < 1


@pytest.mark.parametrize(
    "name, variable, convention",
    [
        ("era5_plev_packed", "r", "ifs"),
        ("gdas1_site_profile", "rh", "cmip"),
        ("arm_sonde_sgp", "rh", "sonde"),
        ("e3sm_eam_rhi_ncol", "RELHUM" + REGION, "cam"),
        ("e3sm_eam_rhi_ncol", "RHI" + REGION, "ice"),
        ("e3sm_eam_rhi_ncol", "RHCFMIP" + REGION, "cmip"),
    ],
)
def test_conventions_that_files_show(name, variable, convention, sample):
    assert (
        report("inspect", sample(name + ".nc"), "--relative-humidity", variable)["rh_over"]["convention"] == convention
    )


def test_validate_passes_on_era5(sample):
    assert report("validate", sample("era5_plev_packed.nc"))["passed"]
