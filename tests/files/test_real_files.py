"""Each real file, against values worked out without the reader, and against the answers that its producer wrote."""

import netCDF4
import numpy as np
import pytest
from numpy.testing import assert_allclose

from tests.support import physics
from tests.support.files import derive, read, real, refuse, report, run
from tests.support.physics import EPSILON, sonde_liquid, svp_ice, svp_liquid, vapor_pressure

REGION = "_155w_to_158w_70n_to_73n"


def column(values):
    return values[:, None, None]


def from_q(t, q, p):
    return t, vapor_pressure(q, p), p


def from_dew_point(t, dew_point, p, curve=svp_liquid):
    return t, curve(dew_point), p


def era5_model_levels(get):
    table = np.loadtxt(real("ecmwf_l137.csv"), delimiter=",", skiprows=1)
    below = get("model_level").astype(int)
    _, a, b = ((table[below] + table[below - 1]) / 2).T
    return from_q(get("t"), get("q"), column(a) + column(b) * np.exp(get("lnsp", 1)))


def e3sm(get):
    p = get("hyam")[:, None] * get("P0") + get("hybm")[:, None] * get("PS" + REGION)[:, None]
    return from_q(get("T" + REGION), get("Q" + REGION), p)


def fv3(get):
    edges = get("interface_pressure").transpose(1, 0, 2)
    return from_q(get("air_temperature"), get("specific_humidity"), (edges[1:] + edges[:-1]) / 2)


def wrf(get):
    p = get("P") + get("PB")
    return (get("T") + 300) * (p / 1e5) ** (2 / 7), get("QVAPOR") * p / (EPSILON + get("QVAPOR")), p


def gfs(get):
    t = get("Temperature_isobaric")[:, np.isin(get("isobaric3"), get("isobaric5"))]
    return t, get("Relative_humidity_isobaric") / 100 * svp_ice(t), column(get("isobaric5"))


def ncep_climatology(get):
    common = np.isin(get("lev"), get("lev2"))
    assert list(get("lev")[common]) == list(get("lev2"))
    return from_q(get("T")[:, common], get("SHUM") / 1000, column(get("lev2")) * 100)


CASES = {
    "era5_plev_packed": lambda get: from_q(get("t"), get("q"), column(get("level")) * 100),
    "era5_mlev_newcds era5_mlev_newcds_lnsp": era5_model_levels,
    "era5_sfc_packed": lambda get: from_dew_point(get("t2m"), get("d2m"), get("sp")),
    "era5_sfc_hourly_packed": lambda get: from_dew_point(get("t2m"), get("d2m"), get("sp")),
    "gfs_thredds_two_isobaric --rh-over=ice": gfs,
    "gdas1_site_profile": lambda get: from_q(get("temperature"), get("q"), get("pressure")),
    "ifs_site_mlev_rh": lambda get: from_q(get("temperature"), get("q"), get("pressure")),
    "fv3gfs_native_state": fv3,
    "ifs_hybrid_packed_metno": lambda get: from_q(
        get("air_temperature_ml"), get("specific_humidity_ml"), get("press4d") * 100
    ),
    "meps_ensemble_2m": lambda get: from_q(
        get("air_temperature_2m"), get("specific_humidity_2m"), get("surface_air_pressure")
    ),
    "e3sm_eam_rhi_ncol": e3sm,
    "wrfout_v381": wrf,
    "echam5_plev_rh --rh-over=ice": lambda get: (
        get("t"),
        np.maximum(get("rhumidity"), 0) * svp_ice(get("t")),
        column(get("lev")),
    ),
    "geos_mlev_pl": lambda get: from_q(get("T"), get("QV"), get("PL")),
    "jra3q_plev_spaces": lambda get: from_q(
        get("Temperature"), get("Specific humidity"), column(np.where(get("level") > 0, get("level") * 100, np.nan))
    ),
    "ncep_climo_two_lev_axes": ncep_climatology,
    "ncep_r1_t850 ncep_r1_q850": lambda get: from_q(get("T"), get("Q", 1), 85000),
    "gruan_rs92_frostpoint": lambda get: (get("temp"), get("WVMR") * get("press") * 100, get("press") * 100),
    "arm_sonde_sgp": lambda get: from_dew_point(
        get("tdry") + 273.15, get("dp") + 273.15, get("pres") * 100, sonde_liquid
    ),
    "ioda_sonde_groups": lambda get: from_dew_point(
        get("ObsValue/airTemperature"), get("ObsValue/dewpointTemperature"), get("ObsValue/pressure"), sonde_liquid
    ),
    "aircraft_ncar_text_fill": lambda get: (get("ATX") + 273.15, get("EWX") * 100, get("PSXC") * 100),
    "merra2_sfc_dewpoint": lambda get: from_dew_point(get("T2M"), get("T2MDEW"), get("PS")),
    "icon_lam_t2m icon_lam_d2m icon_lam_sp": lambda get: from_dew_point(get("t2m"), get("d2m", 1), get("sp", 2)),
}


@pytest.mark.filterwarnings("ignore:.*not used since")
@pytest.mark.parametrize("case", CASES)
def test_every_cell(case, tmp_path):
    arguments = [word if word.startswith("--") else real(word + ".nc") for word in case.split()]
    t, e, p = CASES[case](lambda name, file=0: read(arguments[file], name))
    # The inputs' own rounding to single precision is worth 2e-6.
    assert_allclose(derive(tmp_path, *arguments), physics.rh_ice(t, e), rtol=8e-6)
    assert_allclose(read(tmp_path / "out.nc", "frost_point"), physics.frost_point(e), atol=1e-4, rtol=0)
    run("derive", *arguments, "--vars", "pressure,rh_ice", "-f", "nc2", "-o", tmp_path / "p.nc")
    assert_allclose(read(tmp_path / "p.nc", "pressure"), np.broadcast_to(p, t.shape), rtol=1e-6)


def test_rh_of_unknown_convention_is_asked_about(tmp_path):
    refuse(tmp_path, real("echam5_plev_rh.nc"), says=["rhumidity", "--rh-over"])


def test_e3sm_answers(tmp_path):
    path = real("e3sm_eam_rhi_ncol.nc")
    found = derive(tmp_path, path, "--vars", "rh_ice,rh_cam", "--ice", "goff-gratch-1946")
    assert_allclose(found, read(path, "RHI" + REGION), atol=0.05, rtol=0)
    assert_allclose(read(tmp_path / "out.nc", "rh_cam"), read(path, "RELHUM" + REGION), atol=0.25, rtol=0)


def test_era5_answers(tmp_path):
    path = real("era5_plev_packed.nc")
    assert np.median(abs(derive(tmp_path, path, "--vars", "rh_ifs", name="rh_ifs") - read(path, "r"))) < 0.045


def test_gruan_answers(tmp_path):
    path = real("gruan_rs92_frostpoint.nc")
    found = derive(
        tmp_path, path, "--relative-humidity", "rh", "--formulation", "hyland-wexler-1983", name="frost_point"
    )
    cold = read(path, "FP") < 273
    assert_allclose(found[cold], read(path, "FP")[cold], atol=0.001, rtol=0)
    found = derive(tmp_path, path, "--relative-humidity", "rh", name="frost_point")
    assert_allclose(found[cold], read(path, "FP")[cold], atol=0.005, rtol=0)


def test_wrf_answers(tmp_path):
    found = derive(
        tmp_path,
        real("wrfout_v381.nc"),
        "--vars",
        "temperature,mixing_ratio,qsat_liquid",
        "--liquid",
        "bolton-1980",
        name="temperature",
    )
    assert_allclose(found[0], read(real("wrfout_v381_expected.nc"), "tk"), atol=1e-3, rtol=0)
    # wrf-python divides the mixing ratio by the saturation specific humidity, and caps the result.
    rh = 100 * read(tmp_path / "out.nc", "mixing_ratio") / read(tmp_path / "out.nc", "qsat_liquid")
    assert_allclose(np.minimum(rh[0], 100), read(real("wrfout_v381_expected.nc"), "rh"), atol=0.1)
    with netCDF4.Dataset(tmp_path / "out.nc") as file:
        assert {"Times", "XLAT", "XLONG", "XTIME"} <= set(file.variables)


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
    """These producers' formulas are not known exactly."""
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
def test_conventions_that_files_show(name, variable, convention):
    assert report("inspect", real(name + ".nc"), "--relative-humidity", variable)["rh_over"]["convention"] == convention


def test_validate_passes_on_era5():
    assert report("validate", real("era5_plev_packed.nc"))["passed"]
