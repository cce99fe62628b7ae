"""Forecasts as THREDDS, MET Norway's fimex and Cloudnet serve them."""

import numpy as np

from tests.support.files import write
from tests.support.made.parts import (
    Air,
    axis,
    column,
    deflated,
    hybrid,
    ice_or_liquid,
    lat_lon,
    stored,
    surface_pressure,
)
from tests.support.physics import ifs_saturation

ETA = np.linspace(0.1, 0.99, 10) ** 2
A, B = hybrid(ETA)


def gfs(path):
    """The RH lacks one of the temperature's levels, so that they must be matched by value."""

    def field(level, code, values, units, long_name):
        grib = {"Grib2_Parameter": np.int32(code), "grid_mapping": "LatLon_Projection"}
        kind = {"isobaric": 100, "height_above_ground": 103, "": 101}[level.rstrip("35")]
        return stored(f"time {level} lat lon", _FillValue=np.nan, Grib2_Level_Type=np.int32(kind), **grib)(
            values, units, long_name
        )

    levels = np.array([1000, 2000, 3000, 10000, 20000, 30000, 50000, 85000, 100000])
    air, ground, shared = Air(column(levels), (1, 9, 4, 5)), Air(surface_pressure(1, 1, 4, 5)), levels != 2000
    rh = np.round(np.minimum(100 * air.rh(ice_or_liquid), 100))[:, shared]
    floats = {"kind": "f4", "_FillValue": np.nan}
    variables = {
        **axis("time", [0], "Hour since 2008-03-01T12:00:00+00:00", standard_name="time", _FillValue=np.nan),
        **axis("isobaric3", levels, "Pa", "Isobaric surface", positive="down", **floats),
        **axis("isobaric5", levels[shared], "Pa", "Isobaric surface", positive="down", **floats),
        **axis("height_above_ground", [2], "m", positive="up", **floats),
        **lat_lon(rh.shape, (50, 250), step=(-1, 1), **floats),
        "u-component_of_wind_isobaric": field("isobaric3", [0, 2, 2], air.t - 240, "m/s", "u-component of wind"),
        "Relative_humidity_isobaric": field("isobaric5", [0, 1, 1], rh, "%", "Relative humidity @ Isobaric surface"),
        "Temperature_isobaric": field("isobaric3", [0, 0, 0], air.t, "K", "Temperature @ Isobaric surface"),
        "Temperature_height_above_ground": field("height_above_ground", [0, 0, 0], ground.t, "K", "Temperature"),
        "Pressure_reduced_to_MSL_msl": field(
            "", [0, 3, 1], ground.p[0], "Pa", "Pressure reduced to MSL @ Mean sea level"
        ),
        "LatLon_Projection": stored("", "i8")(0, grid_mapping_name="latitude_longitude"),
    }
    write(path, variables, unlimited=())


def fimex_levels():
    formula = {
        "standard_name": "atmosphere_hybrid_sigma_pressure_coordinate",
        "formula_terms": "ap: ap b: b ps: surface_air_pressure p0: p0",
    }
    return {
        **axis("hybrid", ETA, positive="down", **formula),
        "p0": stored("", "f8")(1e5, "Pa"),
        "ap": stored("hybrid", "f8")(A, "Pa"),
        "b": stored("hybrid", "f8")(B, "1"),
    }


def ifs_by_fimex(path):
    """q is packed so coarsely that it is 0 aloft, and an RH lies above its valid_max, which is in packed units."""
    ps = surface_pressure(2, 1, 5, 5)
    air, dimensions = Air(column(A) + column(B) * ps), "time hybrid latitude longitude"
    short, plain = stored(dimensions, "i2", deflated(3)), stored(dimensions, "f4", deflated(3))
    rh = air.rh()
    rh[0, -1, 0, 0] = 1.004
    limits = {"valid_min": np.int32(0), "valid_max": np.int16(25000)}
    variables = {
        **axis("time", [1.3e9, 1.3e9 + 3600], "seconds since 1970-01-01 00:00:00 +0000", standard_name="time"),
        **axis("surface", [0], "m", "surface", "i2", positive="up", _FillValue=-32767),
        **fimex_levels(),
        **lat_lon(ps.shape, (62, 8), ("latitude", "longitude"), step=(0.25, 0.25)),
        "specific_humidity_ml": short(air.q, "kg/kg", standard_name="specific_humidity", scale_factor=1e-5),
        "air_temperature_ml": short(air.t, "K", standard_name="air_temperature", scale_factor=0.01, add_offset=273.15),
        "surface_air_pressure": stored("time surface latitude longitude", storage=deflated(3))(
            ps, "Pa", standard_name="surface_air_pressure"
        ),
        "relative_humidity": short(rh, "1", standard_name="relative_humidity", scale_factor=np.float32(4e-5), **limits),
        "press4d": plain(air.p / 100, "hPa", standard_name="air_pressure"),
    }
    write(path, variables, "NETCDF4_CLASSIC", source="ECMWF", title="IFS", institution="met.no")


def meps(path):
    """The members come after the vertical axis, and one lacks a time. The q on levels has no temperature."""
    mapped = {"grid_mapping": "projection_lambert", "coordinates": "longitude latitude"}

    def field(level, values, units, standard_name, long_name=None, kind="f4", _FillValue=9.96921e36, **more):
        values = np.array(values)
        values[1, :, 2] = np.nan
        variable = stored(f"time {level} ensemble_member y x", kind, _FillValue=_FillValue, **mapped)
        return variable(values, units, long_name, standard_name=standard_name, **more)

    ps = surface_pressure(2, 1, 3, 4, 5)
    air, aloft = Air(ps, warmer=-10), Air(column(A)[..., None] + column(B)[..., None] * ps)
    rows, columns = np.indices((4, 5))
    variables = {
        **axis("time", [1.4e9, 1.4e9 + 3600], "seconds since 1970-01-01 00:00:00 +00:00", "time", standard_name="time"),
        **axis("ensemble_member", range(3), kind="i2", standard_name="realization"),
        **axis("height_above_msl", [0], "m", "height", "f4", positive="up", description="height above MSL"),
        **axis("height0", [0], "m", "height", "f4", positive="up", description="height above ground"),
        **axis("height1", [2], "m", "height", "f4", positive="up", description="height above ground"),
        **fimex_levels(),
        "projection_lambert": stored("", "i4")(0, grid_mapping_name="lambert_conformal_conic"),
        **axis("x", 2500 * columns[0], "m", kind="f4", standard_name="projection_x_coordinate"),
        **axis("y", 2500 * rows[:, 0], "m", kind="f4", standard_name="projection_y_coordinate"),
        "longitude": stored("y x", "f8")(15 + columns / 20, "degree_east", standard_name="longitude"),
        "latitude": stored("y x", "f8")(63 + rows / 40, "degree_north", standard_name="latitude"),
        "air_temperature_0m": field("height0", air.t + 1, "K", "air_temperature", "Surface temperature (T0M)"),
        "specific_humidity_ml": field(
            "hybrid", aloft.q, "kg/kg", "specific_humidity", kind="i4", _FillValue=-2147483647, scale_factor=1e-7
        ),
        "air_temperature_2m": field("height1", air.t, "K", "air_temperature"),
        "relative_humidity_2m": field("height1", air.rh(), "1", "relative_humidity"),
        "specific_humidity_2m": field("height1", air.q, "kg/kg", "specific_humidity"),
        "surface_air_pressure": field("height0", ps, "Pa", "surface_air_pressure"),
        "air_pressure_at_sea_level": field("height_above_msl", ps + 900, "Pa", "air_pressure_at_sea_level"),
    }
    write(path, variables, "NETCDF3_CLASSIC", source="MEPS 2.5km", institution="MET Norway")


profile, at_site = (stored(dimensions, _FillValue=-999, missing_value=-999) for dimensions in ("time level", "time"))


def cloudnet(air, rh, date, level_kind):
    """The surface comes first, and the RH is a fraction that is capped."""
    times, levels = air.t.shape
    numbered = {"standard_name": "model_level_number", "axis": "Z", "positive": "down"}
    over = "Over ice below 0 degrees C, and otherwise over liquid"
    return {
        **axis("time", 3 * np.arange(times), f"hours since {date} 00:00:00 +00:00", kind="f4", standard_name="time"),
        **axis("level", np.arange(levels, 0, -1), "1", "Model level", level_kind, **numbered),
        "pressure": profile(np.round(air.p), "Pa", "Pressure", standard_name="air_pressure"),
        "temperature": profile(np.round(air.t, 2), "K", "Temperature", standard_name="air_temperature"),
        "q": profile(air.q, "1", "Specific humidity", standard_name="specific_humidity"),
        "rh": profile(np.minimum(rh, 1), "1", "Relative humidity", standard_name="relative_humidity", comment=over),
        "height": profile(7e3 * np.log(1.03e5 / air.p), "m", "Height above ground", standard_name="height"),
        "sfc_pressure": at_site(air.p[:, 0] + 120, "Pa", "Surface pressure", standard_name="surface_pressure"),
    }


def ifs_at_a_site(path):
    air = Air(surface_pressure(5, 1) * np.linspace(1, 0.004, 30) ** 2)
    variables = {
        "latitude": stored("")(50, "degrees_N", standard_name="latitude"),
        "longitude": stored("")(355, "degrees_E", standard_name="longitude"),
        **cloudnet(air, air.rh(ifs_saturation), "2016-04-01", "i2"),
        "qi": profile(air.q / 60, "1", "Ice water mixing ratio", standard_name="mass_fraction_of_cloud_ice_in_air"),
        "sfc_temp_2m": at_site(air.t[:, 0], "K", "Temperature at 2m"),
        "sfc_q_2m": at_site(air.q[:, 0], "1", "Specific humidity at 2m"),
        "sfc_skin_temp": at_site(air.t[:, 0] + 1, "K", "Skin temperature"),
    }
    centre = "European Centre for Medium-Range Weather Forecasting"
    write(path, variables, "NETCDF3_CLASSIC", (), source="ECMWF IFS", institution=centre)


def gdas_at_a_site(path):
    """The top is bone dry, and the temperatures at the surface are in Celsius though they say K."""
    air = Air(np.linspace(100000, 2000, 15), (4, 15))
    air.q[:, -1] = air.e[:, -1] = 0
    theta = air.t * (1e5 / air.p) ** (2 / 7)
    variables = {
        **cloudnet(air, air.rh(ice_or_liquid), "2018-09-01", "f4"),
        "potential_temperature": profile(theta, "K", standard_name="air_potential_temperature"),
        "latitude": stored("time")([42] * 4, "degrees_N", standard_name="latitude"),
        "longitude": stored("time")([21] * 4, "degrees_E", standard_name="longitude"),
        "sfc_msl_pressure": at_site([102000] * 4, "Pa", "Mean sea level pressure", standard_name="msl_pressure"),
        "sfc_rh_2m": at_site(
            air.rh()[:, 0], "1", "Relative humidity at 2m", standard_name="relative_humidity", comment="Over liquid"
        ),
        "sfc_temp_2m": at_site(air.t[:, 0] - 273.15, "K", "Temperature at 2m"),
        "sfc_temp": at_site(air.t[:, 0] - 272, "K", "Temperature at the surface"),
    }
    write(path, variables, "NETCDF3_CLASSIC", (), title="GDAS1")


MAKERS = {
    "gfs_thredds_two_isobaric.nc": gfs,
    "ifs_hybrid_packed_metno.nc": ifs_by_fimex,
    "meps_ensemble_2m.nc": meps,
    "ifs_site_mlev_rh.nc": ifs_at_a_site,
    "gdas1_site_profile.nc": gdas_at_a_site,
}
