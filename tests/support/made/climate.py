"""Models that are run for research: E3SM, ECHAM, ICON, FV3 and WRF."""

from functools import partial

import numpy as np

from tests.support import physics
from tests.support.files import write
from tests.support.made.parts import Air, axis, characters, column, deflated, hybrid, lat_lon, stored, surface_pressure

REGION = "_155w_to_158w_70n_to_73n"


def e3sm_levels(name, a_name, b_name, eta):
    """In hPa, though they are no pressures. There is no variable PS either."""
    a, b = hybrid(eta)
    formula = {
        "standard_name": "atmosphere_hybrid_sigma_pressure_coordinate",
        "formula_terms": f"a: {a_name} b: {b_name} p0: P0 ps: PS",
    }
    coefficient = stored(name, "f8")
    return {
        **axis(name, 1000 * eta, "hPa", positive="down", **formula),
        a_name: coefficient(a / 1e5),
        b_name: coefficient(b),
    }


def e3sm(path):
    edges = np.linspace(0.01, 1, 13) ** 2
    eta = (edges[1:] + edges[:-1]) / 2
    (a, b), ps = hybrid(eta), surface_pressure(4, 3)
    air = Air(a[:, None] + b[:, None] * ps[:, None], warmer=-22)
    site, flat, deep = (
        stored(f"{outer} ncol{REGION}", kind) for outer, kind in (("", "f8"), ("time", "f4"), ("time lev", "f4"))
    )
    over_ice, over_liquid = 100 * air.rh(physics.goff_gratch_ice), 100 * air.rh(physics.goff_gratch_liquid)
    saturated = physics.specific_humidity(np.minimum(physics.cam_saturation(air.t), air.p), air.p)
    fields = {
        "AQRAIN": deep(air.q / 90, "kg/kg", "Average rain mixing ratio"),
        "PS": flat(ps, "Pa", "Surface pressure"),
        "PSL": flat(ps + 900, "Pa", "Sea level pressure"),
        "Q": deep(air.q, "kg/kg", "Specific humidity"),
        "RELHUM": deep(100 * air.q / saturated, "percent", "Relative humidity"),
        "RHCFMIP": deep(
            np.where(air.t < 273, over_ice, over_liquid),
            "percent",
            "Relative humidity over ice below 273 K, over water above",
        ),
        "RHI": deep(over_ice, "percent", "Relative humidity over ice"),
        "RHW": deep(over_liquid, "percent", "Relative humidity over liquid"),
        "T": deep(air.t, "K", "Temperature"),
    }
    for name, (_, _, attributes, _) in fields.items():
        attributes["basename"] = name
    days = 40 + np.arange(4) / 24
    variables = {
        **axis("time", days, "days since 2005-01-01 00:00:00", "time", calendar="gregorian", bounds="time_bnds"),
        "time_bnds": stored("time nbnd", "f8")(np.c_[days - 1 / 24, days]),
        "lat" + REGION: site([70.5, 71.5, 72.5], "degrees_north", "latitude"),
        "lon" + REGION: site([203, 204, 202.5], "degrees_east", "longitude"),
        **axis("cosp_prs", [800, 500, 200], "hPa", "ISCCP pressure"),
        **e3sm_levels("lev", "hyam", "hybm", eta),
        **e3sm_levels("ilev", "hyai", "hybi", edges),
        "P0": stored("", "f8")(1e5, "Pa", "reference pressure"),
        "date_written": (("time", "chars"), characters(["01/02/03"] * 4), {}),
        "co2vmr": stored("time", "f8")([4e-4] * 4, None, "co2 volume mixing ratio"),
        **{name + REGION: variable for name, variable in fields.items()},
    }
    write(path, variables, "NETCDF3_64BIT_OFFSET", source="CAM", Conventions="CF-1.0")


def echam(path):
    """The RH is a fraction without units, of no known convention, and negative in places."""
    levels = [100000, 85000, 50000, 30000, 20000, 10000, 1000]
    air, field = (
        Air(column(levels), (1, 7, 4, 8)),
        stored("time lev lat lon", table=np.int32(128), grid_type="gaussian"),
    )
    rh = air.rh(physics.svp_ice)
    rh[0, 5, 0, :2] = -0.05
    variables = {
        **lat_lon(rh.shape, (60, -180), step=(-40, 45)),
        **axis("lev", levels, "Pa", "pressure", axis="Z"),
        **axis("time", [0], "hours since 1990-01-01 00:00:00", calendar="standard"),
        "rhumidity": field(rh, None, "relative humidity", code=np.int32(157)),
        "var3": field(50 * rh),
        "t": field(air.t, "K", "temperature", code=np.int32(130)),
    }
    write(path, variables, "NETCDF3_CLASSIC", source="ECHAM5.2")


def icon(name, path):
    air = Air(surface_pressure(6, 3, 4), warmer=14)
    field = stored("time lat lon", _FillValue=-9e33, missing_value=-9e33, grid_mapping="spatial_ref")
    fields = {
        "t2m": field(air.t, "K", "temperature in 2m", standard_name="t_2m", param="0.0.0"),
        "d2m": field(air.dew_point(), "K", "dew-point in 2m", standard_name="td_2m", param="6.0.0"),
        "sp": field(air.p, "Pa", "surface pressure", standard_name="surface_air_pressure", param="0.3.0"),
    }
    variables = {
        **axis("time", 9 + np.arange(6) / 96, "days since 2012-01-01", standard_name="time", _FillValue=np.nan),
        **lat_lon(air.t.shape, (-10, 25), step=(-0.03, 0.03), _FillValue=np.nan),
        "spatial_ref": stored("", "i8")(0, grid_mapping_name="latitude_longitude"),
        name: fields[name],
    }
    write(path, variables, unlimited=(), title="ICON simulation")


def fv3(path):
    """Only the interfaces have a pressure, in another order of dimensions. Names are all that tells fields apart."""
    (a, b), ps = hybrid(np.linspace(0.03, 1, 11) ** 2), surface_pressure(4, 4)
    edges = column(a) + column(b) * ps
    air, ground = Air((edges[1:] + edges[:-1]) / 2), Air(ps)
    half, flat, deep, crossed, bounding = (
        stored(dimensions, "f8", _FillValue=np.nan)
        for dimensions in ("z_interface", "y x", "z y x", "y z_interface x", "z_interface y x")
    )
    variables = {
        "surface_pressure": flat(ps, "Pa"),
        "latitude": flat(np.linspace(0.1, 0.5, 16).reshape(4, 4), "radians"),
        "longitude": flat(np.linspace(1, 1.4, 16).reshape(4, 4).T, "radians"),
        "logarithm_of_interface_pressure": crossed(np.log(edges).swapaxes(0, 1), "ln(Pa)"),
        "interface_pressure_raised_to_power_of_kappa": bounding(edges ** (2 / 7), "unknown"),
        "atmosphere_hybrid_a_coordinate": half(a, "Pa"),
        "atmosphere_hybrid_b_coordinate": half(b, ""),
        "air_temperature_at_2m": flat(ground.t, "degK"),
        "cloud_ice_mixing_ratio": deep(air.q / 70, "kg/kg"),
        "air_temperature": deep(air.t, "degK"),
        "convective_cloud_top_pressure": flat(0 * ps, "Pa"),
        "specific_humidity_at_2m": flat(ground.q, "kg/kg"),
        "total_water": deep(1.02 * air.q),
        "specific_humidity": deep(air.q, "kg/kg"),
        "pressure_thickness_of_atmospheric_layer": deep(np.diff(edges, axis=0), "Pa"),
        "layer_mean_pressure_raised_to_power_of_kappa": deep(air.p ** (2 / 7), "unknown"),
        "surface_temperature": flat(ground.t + 1, "degK"),
        "convective_cloud_bottom_pressure": flat(0 * ps, "Pa"),
        "air_temperature_after_physics": deep(air.t[::-1], "K"),
        "interface_pressure": crossed(edges.swapaxes(0, 1), "Pa"),
        "ozone_mixing_ratio": deep(0 * air.q + 1e-6, "kg/kg"),
    }
    write(path, variables)


def wrf_air():
    """With its base pressure and its mixing ratio."""
    base = np.broadcast_to(column(np.linspace(99000, 40000, 6)), (2, 6, 4, 5))
    air = Air(base + (surface_pressure(2, 1, 4, 5) - 1e5) / 5, warmer=8)
    return air, base, air.q / (1 - air.q)


def wrf(path):
    def field(dimensions, order, values, units, description, coordinates="XLONG XLAT XTIME", stagger=""):
        signs = {"FieldType": np.int32(104), "MemoryOrder": order, "stagger": stagger, "coordinates": coordinates}
        return stored(f"Time {dimensions}", storage=deflated(4), **signs)(values, units, description=description)

    flat, deep = (
        partial(field, "south_north west_east", "XY "),
        partial(field, "bottom_top south_north west_east", "XYZ"),
    )
    air, base, mixing_ratio = wrf_air()
    _, rows, columns = np.indices((2, 4, 5))
    since = "minutes since 2010-06-01 00:00:00"
    variables = {
        "Times": (("Time", "DateStrLen"), characters(["2010-06-01_00:00:00", "2010-06-01_03:00:00"]), {}, deflated(4)),
        "XLAT": flat(30 + rows / 10, "degree_north", "LATITUDE", "XLONG XLAT"),
        "XLONG": flat(-80 + columns / 10, "degree_east", "LONGITUDE", "XLONG XLAT"),
        "W": field(
            "bottom_top_stag south_north west_east", "XYZ", np.zeros((2, 7, 4, 5)), "m s-1", "z-wind", stagger="Z"
        ),
        "T": deep(air.t * (1e5 / air.p) ** (2 / 7) - 300, "K", "perturbation potential temperature (theta-t0)"),
        "P": deep(air.p - base, "Pa", "perturbation pressure"),
        "PB": deep(base, "Pa", "BASE STATE PRESSURE"),
        "Q2": flat(mixing_ratio[:, 0], "kg kg-1", "QV at 2 M"),
        "T2": flat(air.t[:, 0] + 1, "K", "TEMP at 2 M"),
        "PSFC": flat(air.p[:, 0] + 400, "Pa", "SFC PRESSURE"),
        "XTIME": field("", "0  ", [0, 180], since, since, None),
        "QVAPOR": deep(mixing_ratio, "kg kg-1", "Water vapor mixing ratio"),
        "QCLOUD": deep(mixing_ratio / 40, "kg kg-1", "Cloud water mixing ratio"),
    }
    write(path, variables, TITLE=" OUTPUT FROM WRF V3.8.1 MODEL", USE_THETA_M=np.int32(0))


def wrf_python(path):
    """Its diagnostics of the first time, without units."""
    air, _, mixing_ratio = wrf_air()
    saturation = physics.bolton_liquid(air.t)
    rh = 100 * np.minimum(mixing_ratio * (air.p - 0.378 * saturation) / (0.622 * saturation), 1)
    field = stored("bottom_top south_north west_east", storage=deflated(4))
    variables = {
        "p": field(air.p[0], _FillValue=1e20),
        "pressure": field(air.p[0] / 100, _FillValue=1e20),
        "rh": field(rh[0]),
        "td": field(air.dew_point(physics.bolton_liquid)[0] - 273.15),
        "tc": field(air.t[0] - 273.15, _FillValue=1e20),
        "theta": field((air.t * (1e5 / air.p) ** (2 / 7))[0]),
        "tk": field(air.t[0], _FillValue=1e20),
    }
    write(path, variables)


MAKERS = {
    "e3sm_eam_rhi_ncol.nc": e3sm,
    "echam5_plev_rh.nc": echam,
    **{f"icon_lam_{name}.nc": partial(icon, name) for name in ("t2m", "d2m", "sp")},
    "fv3gfs_native_state.nc": fv3,
    "wrfout_v381.nc": wrf,
    "wrfout_v381_expected.nc": wrf_python,
}
