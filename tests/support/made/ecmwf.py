"""ERA5 as the old and the new Climate Data Store write it, and a table of levels."""

import numpy as np

from tests.support.files import write
from tests.support.made.parts import Air, axis, column, deflated, hybrid, lat_lon, stored, surface_pressure
from tests.support.physics import ifs_saturation

LAT_LON = ("latitude", "longitude")
OLD_STORE = {"Conventions": "CF-1.6", "history": "grib_to_netcdf-2.25.1: ecmwf/mars-client"}
NEW_STORE = {"Conventions": "CF-1.7", "GRIB_centre": "ecmf"}
HOURS = "hours since 1900-01-01 00:00:00.0"

# Not ECMWF's coefficients, but near enough to them for the same air to be plausible on both.
A, B = hybrid(
    np.r_[0, np.exp(np.interp(np.arange(1, 138), [1, 25, 60, 96, 114, 137], np.log([2e-5, 7e-3, 0.1, 0.5, 0.85, 1])))]
)
MODEL_LEVELS = np.arange(60, 138, 7)
STANDARD_PS = 101325
PS = surface_pressure(1, 1, 4, 5)
PS[..., 0, 0] = STANDARD_PS  # For which ECMWF publishes the levels' pressures.


def packed(dimensions, **shared):
    """Over the whole range of a short."""

    def variable(values, *texts, **more):
        low, high = values.min(), values.max()
        packing = {"scale_factor": (high - low) / 65532, "add_offset": (high + low) / 2}
        return stored(dimensions, "i2", _FillValue=-32767, missing_value=-32767, **packing, **shared)(
            values, *texts, **more
        )

    return variable


def pressure_levels(path):
    levels = np.array([100, 150, 200, 250, 300, 400, 500])
    air, field = Air(100 * column(levels), (3, 7, 5, 6)), packed("time level latitude longitude")
    variables = {
        **lat_lon(air.t.shape, (55, 10), LAT_LON, step=(-0.25, 0.25), kind="f4"),
        **axis("level", levels, "millibars", "pressure_level", "i4"),
        **axis("time", 1e6 + np.arange(3), HOURS, "time", "i4", calendar="gregorian"),
        "z": field(7e4 * np.log(1e5 / air.p), "m**2 s**-2", "Geopotential", standard_name="geopotential"),
        "r": field(100 * air.rh(ifs_saturation), "%", "Relative humidity", standard_name="relative_humidity"),
        "q": field(air.q, "kg kg**-1", "Specific humidity", standard_name="specific_humidity"),
        "t": field(air.t, "K", "Temperature", standard_name="air_temperature"),
    }
    write(path, variables, "NETCDF3_64BIT_OFFSET", (), **OLD_STORE)


def single_levels(air, field):
    return {
        "d2m": field(air.dew_point(), "K", "2 metre dewpoint temperature"),
        "t2m": field(air.t, "K", "2 metre temperature"),
        "sp": field(air.p, "Pa", "Surface pressure", standard_name="surface_air_pressure"),
    }


def surface_hourly(path):
    air = Air(surface_pressure(24, 4, 5), warmer=-18)
    variables = {
        **lat_lon(air.t.shape, (45, 7), LAT_LON, step=(-0.25, 0.25), kind="f4"),
        **axis("time", 1.01e6 + np.arange(24), HOURS, "time", "i4", calendar="gregorian"),
        **single_levels(air, packed("time latitude longitude")),
    }
    write(path, variables, "NETCDF3_64BIT_OFFSET", (), **OLD_STORE)


def surface_saved_again(path):
    """With a scalar time, and copies in Celsius that say nothing of themselves."""
    air, copy = Air(surface_pressure(6, 8)), stored("latitude longitude", _FillValue=np.nan, coordinates="time")
    variables = {
        **lat_lon(air.t.shape, (40, -100), LAT_LON, step=(-0.25, 0.25), kind="f4", _FillValue=np.nan),
        "time": stored("", "i4")(9e5, "hours since 1900-01-01", "time", calendar="gregorian"),
        **single_levels(air, packed("latitude longitude", coordinates="time")),
        "t2m_C": copy(air.t - 273.15),
        "d2m_C": copy(air.dew_point() - 273.15),
    }
    write(path, variables, **OLD_STORE)


def by_cfgrib(path, levels, **fields):
    """The levels are called hybrid but have no coefficients, and `coordinates` names a variable that is absent."""
    field = stored(
        "valid_time model_level latitude longitude",
        storage=deflated(1),
        _FillValue=np.nan,
        GRIB_typeOfLevel="hybrid",
        GRIB_stepType="instant",
        GRIB_NV=276,
        coordinates="valid_time hybrid latitude longitude expver",
    )
    hybrid_axis = {"positive": "down", "standard_name": "atmosphere_hybrid_sigma_pressure_coordinate"}
    variables = {
        **axis("valid_time", [1.2e9], "seconds since 1970-01-01", "time", "i8", standard_name="time"),
        **axis("model_level", levels, "1", "hybrid level", _FillValue=np.nan, **hybrid_axis),
        **lat_lon(PS.shape, (75, 0), LAT_LON, step=(-50, 70), _FillValue=np.nan),
        "expver": ((), "0001", {}),
    }
    for name, (values, code, units, long_name, standard_name) in fields.items():
        variables[name] = field(
            values, units, long_name, standard_name=standard_name, GRIB_paramId=code, GRIB_shortName=name
        )
    write(path, variables, **NEW_STORE)


def model_levels(path):
    a, b = (column(half[MODEL_LEVELS] + half[MODEL_LEVELS - 1]) / 2 for half in (A, B))
    air = Air(a + b * PS)
    by_cfgrib(
        path,
        MODEL_LEVELS,
        t=(air.t, 130, "K", "Temperature", "air_temperature"),
        q=(air.q, 133, "kg kg**-1", "Specific humidity", "specific_humidity"),
        ciwc=(air.q / 50, 247, "kg kg**-1", "Specific cloud ice water content", "unknown"),
    )


def log_surface_pressure(path):
    by_cfgrib(path, [1], lnsp=(np.log(PS), 152, "Numeric", "Logarithm of surface pressure", "unknown"))


def level_table(path, a=A, b=B):
    np.savetxt(path, np.c_[np.arange(len(a)), a, b], "%d,%.6f,%.6f", header="half_level,a_Pa,b", comments="")


MAKERS = {
    "era5_plev_packed.nc": pressure_levels,
    "era5_sfc_hourly_packed.nc": surface_hourly,
    "era5_sfc_packed.nc": surface_saved_again,
    "era5_mlev_newcds.nc": model_levels,
    "era5_mlev_newcds_lnsp.nc": log_surface_pressure,
    "ecmwf_l137.csv": level_table,
}
