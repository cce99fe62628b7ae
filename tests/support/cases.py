"""The producers' files as frostgrid is given them, and their T, e and p, worked out without its reader."""

import numpy as np

from tests.support.files import read
from tests.support.made.climate import REGION
from tests.support.made.parts import column
from tests.support.physics import EPSILON, sonde_liquid, svp_ice, svp_liquid, vapor_pressure

MODEL_LEVELS = "era5_mlev_newcds era5_mlev_newcds_lnsp"


def arguments_of(case, find):
    return [word if word.startswith("--") else find(word if "." in word else word + ".nc") for word in case.split()]


class Getter:
    """Reads a variable from one of a case's files, by default the first."""

    def __init__(self, case, find):
        self.paths = [word for word in arguments_of(case, find) if not isinstance(word, str)]

    def __call__(self, name, file=0):
        return read(self.paths[file], name)


def from_q(t, q, p):
    return t, vapor_pressure(q, p), p


def from_dew_point(t, dew_point, p, curve=svp_liquid):
    return t, curve(dew_point), p


def era5_model_levels(get):
    table = np.loadtxt(get.paths[2], delimiter=",", skiprows=1)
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


WITH_TABLE = f"{MODEL_LEVELS} --levels ecmwf_l137.csv"
CASES = {
    "era5_plev_packed": lambda get: from_q(get("t"), get("q"), column(get("level")) * 100),
    WITH_TABLE: era5_model_levels,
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
