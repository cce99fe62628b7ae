"""Made files with the layouts of producers whose real files are not at hand, and the air that each holds."""

from typing import NamedTuple

import numpy as np

from tests.support.physics import EPSILON, svp_ice, svp_liquid, vapor_pressure

P = np.array([21000.0, 33000, 52000, 71000, 88000])
T = np.array([217.0, 229, 248, 261, 270])
Q = np.array([3e-5, 1.2e-4, 6e-4, 1.4e-3, 2.5e-3])
EDGES = np.array([15000.0, 27000, 39000, 65000, 77000, 99000])  # P lies between them.
T_EDGES = np.array([213.0, 221, 237, 259, 263, 277])
THETA = T * (1e5 / P) ** (2 / 7)
E = vapor_pressure(Q, P)
E_BY_MIXING_RATIO = Q * P / (EPSILON + Q)
T2, Q2, PS = np.array([251.0, 259, 268]), np.array([4e-4, 1e-3, 2e-3]), np.array([96000.0, 96500, 97200])
E2 = vapor_pressure(Q2, PS)


class Layout(NamedTuple):
    variables: dict
    t: np.ndarray
    e: np.ndarray
    attributes: dict = {}
    warning: str = ""


def on(dimensions):
    def variable(values, units=None, long_name=None, **more):
        attributes = {"units": units, "long_name": long_name, **more}
        return tuple(dimensions.split()), values, {key: value for key, value in attributes.items() if value is not None}

    return variable


level, series, scalar = on("lev"), on("time"), on("")

LAYOUTS = {
    "ecRad": Layout(
        {
            "pressure_hl": on("column half_level")([EDGES] * 2, "Pa", "Pressure"),
            "temperature_hl": on("column half_level")([T_EDGES] * 2, "K", "Temperature"),
            "q": on("column level")([Q] * 2, "1", "Specific humidity"),
            "q_liquid": on("column level")([Q / 9] * 2, "1", "Gridbox-mean liquid water mixing ratio"),
        },
        np.array([T] * 2),
        E,
    ),
    "RRTMGP": Layout(
        {
            "p_lay": on("lay")(P, "Pa"),
            "p_lev": level(EDGES, "Pa"),
            "t_lay": on("lay")(T, "K"),
            "t_lev": level(T_EDGES + 3, "K"),
            "vmr_h2o": on("lay")(E / P, "1"),
            "vmr_co2": on("lay")(P * 0 + 4e-4, "1"),
        },
        T,
        E,
    ),
    "konrad": Layout(
        {
            "lev": level(P, "Pa"),
            "T": level(T, "K"),
            "H2O": level(E / P, "1", standard_name="humidity_mixing_ratio"),
            "N2O": level(P * 0 + 3e-7, "1", standard_name="nitrogene_mixing_ratio"),
        },
        T,
        E,
        {"source": "konrad 1.0"},
    ),
    "LFRic": Layout(
        {
            "theta": on("full_levels")(THETA, "K"),
            "m_v": on("full_levels")(Q, "kg kg-1", "vapour_mixing_ratio"),
            "exner": on("full_levels")((P / 1e5) ** (2 / 7), "1"),
        },
        T,
        E_BY_MIXING_RATIO,
    ),
    "aircraft with a static and a total pressure": Layout(
        {
            "PS_RVSM": series(P / 100, "hPa", "From the air data system", standard_name="air_pressure"),
            "Q_RVSM": series(P / 900, "hPa", "Pitot static pressure"),
            "PT": series(P / 90, "hPa", "Total Pressure"),
            "TAT": series(T, "K", standard_name="air_temperature"),
            "VMR": series(1e6 * E / P, "ppmv", "Water vapour volume mixing ratio"),
        },
        T,
        E,
    ),
    "IAGOS": Layout(
        {
            "air_temp_AC": series(T + 2, "K", standard_name="air_temperature"),
            "air_temp_P1": series(T, "K", standard_name="air_temperature"),
            "air_press_AC": series(P, "Pa", standard_name="air_pressure"),
            "H2O_gas_P1": series(1e6 * E / P, "ppm", standard_name="mole_fraction_of_water_vapor_in_air"),
        },
        T,
        E,
    ),
    "vapor per mole of dry air, by its units": Layout(
        {"T": level(T, "K"), "p": level(P, "Pa"), "H2O_vmr": level(E / (P - E), "mol mol-1 dry")}, T, E
    ),
    "vapor per mole of dry air, by its description": Layout(
        {
            "T": level(T, "K"),
            "p": level(P, "Pa"),
            "w": level(1e6 * E / (P - E), "ppmv", "Water vapor mixing ratio (w/r/t dry air)"),
        },
        T,
        E,
    ),
    "vapor per mole of moist air": Layout(
        {
            "T": level(T, "K"),
            "p": level(P, "Pa"),
            "w": level(E / P, "v/v", "Water vapor mole fraction in moist air, converted from dry air"),
        },
        T,
        E,
    ),
    "station in tenths": Layout(
        {
            "T": series(10 * (T2 - 273.15), "0.1 degC", "Air temperature"),
            "q": series(Q2, "kg/kg"),
            "p": series(PS / 10, "0.1 mb", "Air pressure"),
        },
        T2,
        E2,
    ),
    "SAM": Layout(
        {
            "p": on("z")(P / 100, "mb", "pressure"),
            "PP": on("z")(P * 0 + 3, "Pa", "Pressure Perturbation"),
            "TABS": on("z")(T, "K", "Absolute Temperature"),
            "QV": on("z")(1000 * Q, "g/kg", "Water Vapor"),
        },
        T,
        E_BY_MIXING_RATIO,
    ),
    "CM1": Layout(
        {
            "th": on("zh")(THETA, "K", "potential temperature"),
            "qv": on("zh")(Q, "kg/kg", "water vapor mixing ratio"),
            "prs0": on("zh")(P + 40, "Pa", "base-state pressure"),
            "prspert": on("zh")(P * 0 - 40, "Pa", "perturbation pressure"),
        },
        T,
        E_BY_MIXING_RATIO,
    ),
    "MPAS": Layout(
        {name: on("nVertLevels")(values) for name, values in {"theta": THETA, "qv": Q, "pressure": P}.items()},
        T,
        E_BY_MIXING_RATIO,
    ),
    "single column with theta": Layout(
        {
            "lev": level(P, "Pa"),
            "T": level(T, "K"),
            "theta": level(THETA, "K"),
            "qv": level(Q, "kg/kg", "Water vapor content"),
        },
        T,
        E,
    ),
    "single column with longname": Layout(
        {
            "pressure_f": level(P, "[Pa]", longname="Pressure - full levels"),
            "pressure_h": on("nlevp1")(EDGES + 50, "[Pa]", longname="Pressure - half levels"),
            "P": level(P * 0, "mm/day", longname="Surface Precipitation Rate"),
            "t": level(T, "[K]", longname="Temperature"),
            "q": level(Q, "[Kg/Kg]", longname="Water Vapor Mixing Ratio"),
        },
        T,
        E_BY_MIXING_RATIO,
    ),
    "GEOS restart": Layout(
        {
            "T": on("lev x")(np.c_[T, T], "K"),
            "QV": on("lev x")(np.c_[Q, Q], "kg kg-1"),
            "DELP": on("x lev")([np.diff(EDGES)] * 2, "Pa"),
            "PTOP": scalar(EDGES[0], "Pa"),
        },
        np.c_[T, T],
        E[:, None],
    ),
    "thicknesses from the surface up": Layout(
        {
            "lev": level(np.arange(1, 6), positive="up"),
            "T": level(T[::-1], "K"),
            "sphum": level(Q[::-1], "kg/kg"),
            "dpres": level(np.diff(EDGES)[::-1] / 100, "hPa"),
        },
        T[::-1],
        E[::-1],
        {"ptop": EDGES[0]},
    ),
    "wgrib2": Layout(
        {
            "TMP_500mb": series(T2, "K", "Temperature", level="500 mb"),
            "SPFH_500mb": series(Q2, "kg/kg", "Specific Humidity", level="500 mb"),
            "TMP_surface": series(T2 + 30, "K", "Temperature", level="surface"),
            "PRES_surface": series(PS, "Pa", "Pressure", level="surface"),
        },
        T2,
        vapor_pressure(Q2, 5e4),
    ),
    "THREDDS point": Layout(
        {
            "isobaric": on("station isobaric")([P], "Pa", axis="Z"),
            "Temperature_isobaric": on("station isobaric")([T], "K"),
            "Specific_humidity_isobaric": on("station isobaric")([Q], "kg/kg"),
        },
        T[None],
        E,
    ),
    "APCEMM": Layout(
        {
            "time": series([0.0, 1], "hours since 2020-01-01"),
            "reference_time": scalar(0.0, "days since 2020-01-01"),
            "temperature": on("altitude time")(np.c_[T, T + 1], "K", coordinates="reference_time"),
            "relative_humidity_ice": on("altitude time")(np.full((5, 2), 110.0), "pct", coordinates="reference_time"),
        },
        np.c_[T, T + 1],
        1.1 * svp_ice(np.c_[T, T + 1]),
    ),
    "RAiDER": Layout({"t": level(T, "K"), "e": level(E, "Pa", standard_name="humidity")}, T, E),
    "land forcing": Layout(
        {
            "Tair": series(T2, "K"),
            "Qair": series(Q2, "kg/kg"),
            "PSurf": series(PS, "Pa"),
            "VPD": series(PS / 1e4, "hPa", "Vapor pressure deficit"),
        },
        T2,
        E2,
    ),
    "snow model forcing": Layout(
        {"air_temp": series(T2 - 273.15, "Celcius"), "vapor_pressure": series(E2, "Pascals")}, T2, E2
    ),
    "daily means and extremes": Layout(
        {
            "tas": series(T2, "K", standard_name="air_temperature"),
            "tasmax": series(T2 + 5, "K", standard_name="air_temperature"),
            "tasmin": series(T2 - 5, "K", standard_name="air_temperature"),
            "tdps": series(T2 - 3, "K"),
        },
        T2,
        svp_liquid(T2 - 3),
    ),
    "PROMICE": Layout(
        {
            "t_u": series(T2 - 273.15, "degrees_C", "Air temperature (upper boom)"),
            "t_l": series(T2 - 274, "degrees_C", "Air temperature (lower boom)"),
            "t_rad": series(T2 - 270, "degrees_C", "Radiation sensor temperature"),
            "qh_u": series(Q2 * 1e3, "%", "Specific humidity (upper boom)"),
            "rh_u": series(100 * E2 / svp_liquid(T2), "%", "Relative humidity (upper boom)"),
            "rh_l": series([50.0] * 3, "%", "Relative humidity (lower boom)"),
        },
        T2,
        E2,
        {"source": "pyPROMICE"},
        "--units qh_u=g/kg",
    ),
    "airliner reports": Layout(
        {
            "temperature": series(T2, "Kelvin"),
            "waterVaporMR": series(Q2, "none", "downlinked water vapor mixing ratio"),
            "dewpoint": series(T2 - 4, "Kelvin"),
        },
        T2,
        svp_liquid(T2 - 4),
        warning="no pressure",
    ),
    "station with a derived vapor pressure": Layout(
        {
            "temp_mean": series(T2 - 273.15, "degC", "Temperature mean"),
            "logger_temp": series(T2 - 260, "degC", "Logger temperature"),
            "vapor_pressure_mean": series(E2 / 1e3, "kPa", comment="Calculated with respect to ice or water"),
        },
        T2,
        E2,
        warning="over ice",
    ),
}
