"""NASA's, NCEP's and JMA's analyses, as other tools have rewritten them."""

from functools import partial

import numpy as np

from tests.support.files import write
from tests.support.made.parts import Air, axis, column, deflated, ice_or_liquid, lat_lon, stored, surface_pressure

WITH_BLANKS = ("degrees north", "degrees east")


def geos(path):
    air = Air(column(np.geomspace(1.5e-5, 0.99, 24)) * surface_pressure(4, 5))
    field = stored("z y x", storage=deflated(2, (1, 4, 5)), _FillValue=-9999, grid_mapping="WGS84")
    variables = {
        "WGS84": ((), np.array(b"", "S1"), {"grid_mapping_name": "latitude_longitude"}),
        **lat_lon(air.t.shape, (20, -110), ("y", "x")),
        **axis("z", np.arange(24), "layer", kind="f4", standard_name="model_layers"),
        "H": field(7e3 * np.log(1.03e5 / air.p), "m", standard_name="mid_layer_heights"),
        "QV": field(air.q, "kg kg-1", standard_name="specific_humidity"),
        "PL": field(air.p, "Pa", standard_name="mid_level_pressure"),
        "T": field(air.t, "K", standard_name="air_temperature"),
    }
    write(path, variables, title="GMAO")


def merra2(path):
    """Only the title says that these are means."""
    air = Air(surface_pressure(6, 4, 3), warmer=-12)
    field = stored("time lat lon", _FillValue=1e15, missing_value=1e15)
    fields = {
        "PS": (air.p, "Pa", "surface_pressure"),
        "T2MDEW": (air.dew_point(), "K", "dew_point_temperature_at_2_m"),
        "T2M": (air.t, "K", "2-meter_air_temperature"),
    }
    variables = {
        **axis("time", 60 * np.arange(6), "minutes since 2003-02-01 00:30:00", "time", standard_name="time"),
        **lat_lon(air.t.shape, (60, 20), step=(0.5, 0.625)),
        **{name: field(values, units, text, standard_name=text) for name, (values, units, text) in fields.items()},
    }
    write(path, variables, Institution="NASA Global Modeling and Assimilation Office", Title="MERRA2, Time-Averaged")


def jra3q(path):
    """The levels above 1 hPa are cut to 0 by their type."""
    levels = np.array([0.1, 0.3, 0.7, 1, 10, 100, 200, 300, 500, 700, 850, 1000])
    air, field = Air(100 * column(levels), (3, 12, 5, 4), warmer=-15), stored("time level latitude longitude")
    variables = {
        **axis("level", levels, "mbar", "pressure level", "i4"),
        **axis("time", 1.02e6 + 6 * np.arange(3), "hours since 1900-01-01", standard_name="time"),
        **axis("latitude", 70 - 0.375 * np.arange(5), "degrees_north", standard_name="gaussian latitude"),
        **axis("longitude", 200 + 0.375 * np.arange(4), "degrees_east", standard_name="longitude"),
        "Relative humidity": field(np.minimum(100 * air.rh(ice_or_liquid), 100), "percent", "Relative humidity"),
        "Temperature": field(air.t, "K", "Temperature"),
        "Specific humidity": field(air.q, "kg kg-1", "Specific humidity"),
    }
    write(path, variables, "NETCDF4_CLASSIC", ())


def ncep_climatology(path):
    """The humidity has fewer levels, on an axis of its own, and is negative in places."""
    levels = np.array([1000, 925, 850, 700, 600, 500, 400, 300, 250, 200, 150, 100, 70, 50, 30, 20, 10])
    air, ground = Air(100 * column(levels), (1, 17, 4, 6)), Air(surface_pressure(1, 4, 6))
    air.q[0, 7, 0, :2] = -2e-5
    flat, low, deep = (stored(f"time {z} lat lon", _FillValue=1e36, missing_value=-999) for z in ("", "lev2", "lev"))
    variables = {
        **axis("time", [6], None, "months since Jan 1979", "i4", _FillValue=-999),
        **lat_lon(air.t.shape, (-75, 0), units=WITH_BLANKS, step=(50, 60), kind="f4"),
        **axis("lev2", levels[:8], "millibars", "pressure levels", "f4", _FillValue=-999),
        **axis("lev", levels, "millibars", "pressure levels", "f4", _FillValue=-999),
        "PS": flat(ground.p / 100, "millibars", "surface pressure"),
        "PSL": flat(ground.p / 100 + 20, "millibars", "sea level pressure"),
        "RELHUM": low(100 * air.rh()[:, :8], "percent", "relative humidity"),
        "SHUM": low(1000 * air.q[:, :8], "g/kg", "specific humidity"),
        "T": deep(air.t, "K", "Temperature"),
        "TREFHT": flat(ground.t, "K", "temperature at 2 meters"),
        "TS": flat(ground.t + 1, "K", "surface temperature"),
    }
    write(path, variables, "NETCDF3_CLASSIC")


def ncep_daily(name, path):
    air, field = Air(85000, (1, 10, 3, 4)), stored("level time lat lon", missing_value=-9999)
    fields = {"T": field(air.t, "K", "Temperature"), "Q": field(air.q, "kg kg**-1", "Specific humidity")}
    variables = {
        **axis("time", 100 + np.arange(10), "days since 1950-01-01 00:00:00", "Time variable"),
        **lat_lon(air.t.shape, (30, -20), units=WITH_BLANKS, step=(2.5, 2.5)),
        **axis("level", [850], "millibar", "Level", "f4", _CoordinateAxisType="Z"),
        name: fields[name],
    }
    write(path, variables, "NETCDF3_CLASSIC", ())


MAKERS = {
    "geos_mlev_pl.nc": geos,
    "merra2_sfc_dewpoint.nc": merra2,
    "jra3q_plev_spaces.nc": jra3q,
    "ncep_climo_two_lev_axes.nc": ncep_climatology,
    "ncep_r1_t850.nc": partial(ncep_daily, "T"),
    "ncep_r1_q850.nc": partial(ncep_daily, "Q"),
}
