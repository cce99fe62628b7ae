"""Radiosondes and an aircraft."""

import netCDF4
import numpy as np

from tests.support.files import write
from tests.support.made.parts import Air, axis, deflated, stored
from tests.support.physics import inverse, sonde_ice, sonde_liquid

SECONDS = 80 * np.arange(60)
ASCENT = np.geomspace(98000, 1500, 60)
ALTITUDE = 7e3 * np.log(1e5 / ASCENT)
DRIFT = np.linspace(0, 0.5, 60)


def gruan(path):
    """WVMR is by volume, and the uncertainties are named much as their fields are."""
    air, field = Air(ASCENT), stored("time", coordinates="lon lat alt")
    frost_point = np.where(air.e < sonde_ice(273.16), inverse(sonde_ice, air.e), air.dew_point(sonde_liquid))
    small = np.full(60, 0.03)
    variables = {
        **axis("time", SECONDS, "seconds since 2014-05-01T11:00:00", "Time", "f4", standard_name="time", axis="T"),
        "press": field(air.p / 100, "hPa", "Pressure", standard_name="air_pressure"),
        "temp": field(air.t, "K", "Temperature", standard_name="air_temperature"),
        "rh": field(air.rh(sonde_liquid), "1", "Relative Humidity", standard_name="relative_humidity"),
        "lon": stored("time")(12 + DRIFT, "degree_east", standard_name="longitude"),
        "lat": stored("time")(np.r_[np.nan, 51 - DRIFT[1:]], "degree_north", standard_name="latitude"),
        "alt": stored("time")(ALTITUDE, "m", standard_name="altitude", positive="up"),
        "FP": field(frost_point, "K", "Frostpoint"),
        "WVMR": field(air.e / air.p, "1", "Water Vapor Volume Mixing Ratio", standard_name="Water_vapor_mixing_ratio"),
        "cor_temp": field(-small, "K", standard_name="air_temperature correction"),
        "u_temp": field(small, "K", standard_name="air_temperature standard_error"),
        "u_press": field(small, "hPa", standard_name="air_pressure standard_error"),
        "res_rh": field(small + 10, "s", standard_name="relative_humidity resolution"),
        "cor_rh": field(small, "1", standard_name="relative_humidity correction"),
        "u_rh": field(small, "1", standard_name="relative_humidity standard_error"),
    }
    write(path, variables, "NETCDF3_CLASSIC", source="RS92-SGP", **{"g.Product.Code": "RS92-GDP"})


def arm(path, air=None, day="2013-01-01", seconds=SECONDS, site=(35, -99)):
    """C means Celsius here, and not coulomb."""
    air, since = air or Air(ASCENT, warmer=-12), f"seconds since {day} 00:00:00 0:00"
    midnight, drift = np.datetime64(day, "s").astype(int), np.linspace(0, 0.5, seconds.size)
    variables = {
        "base_time": stored("", "i4")(midnight, "seconds since 1970-1-1 0:00:00 0:00", "Base time in Epoch"),
        "time_offset": stored("time", "f8")(seconds, since, "Time offset from base_time"),
        **axis("time", seconds, since, "Time offset from midnight"),
        "lat": stored("time")(site[0] + drift, "degree_N", "North latitude"),
        "lon": stored("time")(site[1] + drift, "degree_E", "East longitude"),
        "alt": stored("time")(7e3 * np.log(1e5 / air.p), "m", "Altitude"),
    }
    for name, values, units, long_name, low, high in (
        ("pres", air.p / 100, "hPa", "Pressure", 0, 1100),
        ("tdry", air.t - 273.15, "C", "Dry Bulb Temperature", -90, 50),
        ("dp", air.dew_point(sonde_liquid) - 273.15, "C", "Dewpoint Temperature", -110, 50),
        ("rh", 100 * air.rh(sonde_liquid), "%", "Relative Humidity", 0, 100),
    ):
        field = stored("time", missing_value=-9999, valid_min=np.float32(low), valid_max=np.float32(high))
        variables[name] = field(np.round(values, 2), units, long_name)
        variables["qc_" + name] = stored("time", "i4")(0 * seconds, "unitless", "Quality check: " + long_name)
    write(path, variables, "NETCDF3_CLASSIC", zeb_platform="sgpsondewnpnC1.b1")


def ioda(path):
    """The same names recur in another group, and a third of the reports are missing."""
    air, gaps = Air(np.linspace(100000, 10000, 19)), np.where(np.arange(19) % 3 == 1, np.nan, 0)
    floats, ints, longs = (
        stored(
            "Location", kind, deflated(6, shuffle=False), _FillValue=limits(kind).max, coordinates="longitude latitude"
        )
        for kind, limits in (("f4", np.finfo), ("i4", np.iinfo), ("i8", np.iinfo))
    )
    variables = {
        **axis("Location", np.zeros(19), kind="i4"),
        "MetaData/dateTime": longs(np.full(19, 1.5e9), "seconds since 1970-01-01T00:00:00Z", "Datetime"),
        "MetaData/latitude": floats(40 + DRIFT[:19], "degree_north", "Latitude"),
        "MetaData/longitude": floats(-30 + DRIFT[:19], "degree_east", "Longitude"),
        "MetaData/stationIdentification": (("Location",), ["MADE"] * 19, {}),
        "ObsValue/airTemperature": floats(air.t + gaps, "K", "Air Temperature"),
        "ObsValue/dewpointTemperature": floats(air.dew_point(sonde_liquid) + gaps, "K", "Dewpoint Temperature"),
        "ObsValue/pressure": ints(air.p + np.r_[0, 0, gaps[2:]], "Pa", "Pressure"),
    }
    for name in ("airTemperature", "dewpointTemperature", "pressure"):
        variables["QualityMarker/" + name] = ints(gaps + np.nan, None, "Quality Indicator")
    write(path, variables, _ioda_layout="ObsGroup")
    with netCDF4.Dataset(path, "a") as file:
        for name, (_, _, attributes, *_) in variables.items():
            if "units" in attributes:
                file[name].setncattr_string("units", attributes["units"])


def aircraft(path):
    """Its dew/frost point is a dew point, and its fill values and ranges are text."""
    air, field = Air(np.linspace(30000, 42000, 60)), stored("Time", _FillValuX="-32767")
    variables = {
        **axis("Time", 5e4 + np.arange(60), "seconds since 2011-07-01 00:00:00 +0000", kind="i4", standard_name="time"),
        "ATX": field(air.t - 273.15, "deg_C", "Ambient Temperature", standard_name="air_temperature"),
        "DPXC": field(air.dew_point() - 273.15, "deg_C", "Dew/Frost Point", standard_name="dew_point_temperature"),
        "PSXC": field(air.p / 100, "hPa", "Static Pressure", standard_name="air_pressure"),
        "QCXC": field(air.p / 300, "hPa", "Dynamic Pressure"),
        "EWX": field(air.e / 100, "hPa", "Water Vapor Pressure", standard_name="water_vapor_pressure"),
        "RTH1": field(air.t - 250, "deg_C", "Recovery Air Temperature"),
        "LATC": field(41 + DRIFT, "degree_N", standard_name="latitude", valid_range="c(-90, 90)"),
        "LONC": field(-104 + DRIFT, "degree_E", standard_name="longitude", valid_range="c(-180, 180)"),
    }
    write(path, variables, "NETCDF3_CLASSIC", Conventions="NCAR-RAF/nimbus")
    # The library refuses to write a fill value of another type than its variable's.
    path.write_bytes(path.read_bytes().replace(b"_FillValuX", b"_FillValue"))


MAKERS = {
    "gruan_rs92_frostpoint.nc": gruan,
    "arm_sonde_sgp.nc": arm,
    "ioda_sonde_groups.nc": ioda,
    "aircraft_ncar_text_fill.nc": aircraft,
}
