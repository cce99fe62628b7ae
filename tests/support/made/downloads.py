"""What the recipes download, of made-up weather: ERA5 as the Climate Data Store delivers it, and an ARM sonde."""

import calendar
from dataclasses import dataclass

import numpy as np

from tests.support import physics
from tests.support.files import write
from tests.support.made.ecmwf import NEW_STORE
from tests.support.made.observations import arm
from tests.support.made.parts import Air, axis, stored

LEVELS = {1, 2, 3, 5, 7, 10, 20, 30, 50, 70, *range(100, 250, 25), *range(250, 750, 50), *range(750, 1001, 25)}
REQUIRED_KEYS = {"product_type", "variable", "pressure_level", "year", "month", "day", "time", "area", "data_format"}
SONDE = "sgpsondewnpnC1.b1.20190101.053200.cdf"
LAUNCH = calendar.timegm((2019, 1, 1, 5, 32, 0))


def weather(seconds, p, latitude, longitude):
    """T and the vapor pressure: waves on a moist storm track, under a tropopause that follows the seasons."""
    days, height = seconds / 86400, 7 * np.log(1e5 / p)
    winter = np.cos(2 * np.pi * (days - 20) / 365.25)
    random = np.random.default_rng(4)
    waves = sum(
        np.sin(east * longitude + north * latitude + up * height - speed * days)
        for east, north, up, speed in random.uniform([0.03, -0.25, -1.5, 0.4], [0.2, 0.25, 1.5, 3], (8, 4))
    )
    tropopause = 12 - 0.09 * (latitude - 45) - 0.7 * winter + 0.3 * waves
    t = 291 - 0.35 * (latitude - 45) - 5 * winter - 6.3 * np.minimum(height, tropopause) + 0.6 * waves
    track = np.exp(-(((latitude - 56 + 7 * winter - 0.2 * (longitude + 30)) / 11) ** 2) - ((longitude + 25) / 45) ** 2)
    ratio = np.clip(0.58 + (0.26 + 0.06 * winter) * track + 0.14 * waves, 0.05, 1.4)
    e = np.minimum(ratio * physics.svp_ice(t), 0.99 * physics.svp_liquid(t))
    stratospheric = 0.5 + 0.5 * np.tanh((height - tropopause - 1) / 0.6)
    return t, e + stratospheric * (np.minimum(5e-6 * p, e) - e)


@dataclass
class Client:
    """Stands in for `cdsapi.Client`."""

    most_points: int = 1000  # Along each horizontal axis: a large area gets a coarser grid than was asked for.

    def _axis(self, first, last, step):
        return np.linspace(first, last, min(round(abs(last - first) / step) + 1, self.most_points))

    def retrieve(self, dataset, request, target):
        assert dataset == "reanalysis-era5-pressure-levels"
        assert REQUIRED_KEYS <= request.keys() <= REQUIRED_KEYS | {"grid", "download_format"}
        assert (request["data_format"], request["variable"]) == ("netcdf", ["temperature", "specific_humidity"])
        levels = np.array(sorted(map(int, request["pressure_level"]), reverse=True))
        assert set(levels) <= LEVELS
        years, months, days = ([int(value) for value in request[key]] for key in ("year", "month", "day"))
        seconds = np.array(
            [
                calendar.timegm((year, month, day, int(time[:2]), 0, 0))
                for year in years
                for month in months
                for day in days
                for time in request["time"]
                if day <= calendar.monthrange(year, month)[1]
            ]
        )
        (north, west, south, east), step = request["area"], request.get("grid", [0.25])[0]
        latitudes, longitudes = self._axis(north, south, step), self._axis(west, east, step)
        places = np.ix_(seconds, 100.0 * levels, latitudes, longitudes)
        t, e = weather(*places)
        dimensions = "valid_time pressure_level latitude longitude"
        field = stored(dimensions, _FillValue=np.nan, GRIB_typeOfLevel="isobaricInhPa", coordinates="number expver")
        q = physics.specific_humidity(e, places[1])
        variables = {
            "number": stored("", "i8")(0, "1", "ensemble member numerical id", standard_name="realization"),
            **axis(
                "valid_time",
                seconds,
                "seconds since 1970-01-01",
                "time",
                "i8",
                standard_name="time",
                calendar="proleptic_gregorian",
            ),
            **axis("pressure_level", levels, "hPa", "pressure", standard_name="air_pressure", positive="down"),
            **axis("latitude", latitudes, "degrees_north", "latitude", standard_name="latitude"),
            **axis("longitude", longitudes, "degrees_east", "longitude", standard_name="longitude"),
            "expver": (("valid_time",), ["0001"] * seconds.size, {}),
            "t": field(t, "K", "Temperature", standard_name="air_temperature"),
            "q": field(q, "kg kg**-1", "Specific humidity", standard_name="specific_humidity"),
        }
        write(target, variables, unlimited=(), **NEW_STORE)


def sonde(path):
    """Through the same weather, with thin layers that the model lacks."""
    air = Air(np.geomspace(98000, 5000, 600))
    air.t, e = weather(LAUNCH, air.p, 36.61, -97.49)
    layers = 1 + 0.14 * np.sin(23 * np.log(air.p)) + 0.06 * np.sin(71 * np.log(air.p))
    air.e = np.minimum(1.08 * layers * e, 0.99 * physics.sonde_liquid(air.t))
    arm(path, air, "2019-01-01", 19920 + 6 * np.arange(600), (36.61, -97.49))
