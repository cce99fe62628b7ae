"""The centres' own files. The figures are from ecCodes' values and the papers' formulas, in extended precision."""

import eccodes
import netCDF4
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from tests.support.files import derive, read, real, refuse, report
from tests.support.grib import key_of, needs_grib, opened

pytestmark = [needs_grib, pytest.mark.real_data]

# Of rh_ice: the count, the mean, the least and the greatest. Then ecCodes' names for the temperature and its level.
FILES = {
    "era5_plev": (4998, 67.7831, 9.98957, 103.940, "t isobaricInhPa"),
    "era5_mlev_two_editions": (288, 68.1264, 59.8561, 75.1188, "t hybrid"),
    "ifs_l137_lnsp": (223584, 30.8288, 1.83024e-05, 151.711, "t hybrid"),
    "ifs_plev_rh_steps": (32832, 59.8510, 0, 110.866, "t isobaricInhPa"),
    "ifs_ensemble_unsorted": (18144, 56.2034, 0, 136.500, "t isobaricInhPa"),
    "gdas_levels_in_pa": (456120, 0.0151479, 1.15727e-05, 5.10033, "t isobaricInPa"),
    "gfs_grib1_polar": (55900, 50.1885, 0, 105.019, "t isobaricInhPa"),
    "nam_lambert": (114855, 46.7509, 0, 127.131, "t isobaricInhPa"),
    "ncep_flux_gaussian": (54144, 75.0766, 0, 329.218, "2t heightAboveGround"),
    "cosmo_rotated_2m": (122356, 68.7281, 11.4036, 112.811, "2t heightAboveGround"),
    "fmi_sounder_bitmap": (13888, 77.0286, 51.1342, 96.4790, "t hybrid"),
}


def arguments_of(name):
    return [real(f"grib/{name}.grib"), *(["--rh-over", "liquid"] if name == "nam_lambert" else [])]


def messages_in(path, wanted):
    with path.open("rb") as file:
        while (handle := eccodes.codes_grib_new_from_file(file)) is not None:
            with opened(handle):
                if " ".join(eccodes.codes_get(handle, key) for key in ("shortName", "typeOfLevel")) == wanted:
                    yield eccodes.codes_get_message(handle)


def seconds_of(data, date, time):
    day, (hours, minutes) = str(key_of(data, date)), divmod(key_of(data, time), 100)
    return np.datetime64(f"{day[:4]}-{day[4:6]}-{day[6:]}T{hours:02}:{minutes:02}", "s").astype(int)


@pytest.mark.parametrize("name", FILES)
def test_the_figures(name, tmp_path):
    found = derive(tmp_path, *arguments_of(name))
    found = found[~np.isnan(found)]
    assert found.size == FILES[name][0]
    assert_allclose([found.mean(), found.min(), found.max()], FILES[name][1:4], rtol=1e-4)


@pytest.mark.parametrize("name", FILES)
def test_each_map_lies_where_eccodes_says(name, tmp_path):
    variable = report("inspect", *arguments_of(name))["fields"][0]["variable"]
    maps = derive(tmp_path, *arguments_of(name), "--copy", variable, "--precision", "double", name=variable)
    out = tmp_path / "out.nc"
    with netCDF4.Dataset(out) as file:
        axes = {axis: list(file[axis][:]) for axis in file[variable].dimensions[:-2]}
    seen = set()
    for data in messages_in(arguments_of(name)[0], FILES[name][4]):
        valid, start = seconds_of(data, "validityDate", "validityTime"), seconds_of(data, "dataDate", "dataTime")
        place = {"time": valid, "forecast_reference_time": start, "forecast_period": (valid - start) / 3600}
        place["realization"] = key_of(data, "number") if "realization" in axes else 0
        level = key_of(data, "level") * (100 if FILES[name][4].endswith("hPa") else 1)
        if level in list(axes.values())[-1]:
            index = tuple(values.index(place.get(axis, level)) for axis, values in axes.items())
            assert_array_equal(maps[index].ravel(), key_of(data, "values"))
            assert read(out, "forecast_reference_time")[index[0]] == start
            seen.add(index)
    assert len(seen) == np.prod(maps.shape[:-2])
    latitudes, longitudes = read(out, "latitude"), read(out, "longitude")
    ours = np.meshgrid(latitudes, longitudes, indexing="ij") if latitudes.ndim == 1 else (latitudes, longitudes)
    for found, key in zip(ours, ("latitudes", "longitudes"), strict=True):
        assert_allclose((found.ravel() - key_of(data, key) + 180) % 360, 180, atol=2e-5, rtol=0)


@pytest.mark.parametrize(
    "names, said",
    [
        (["nam_lambert"], "--rh-over"),
        (["interim_mlev"], "surface pressure"),
        (["interim_mlev", "interim_lnsp_spectral"], "interim_lnsp_spectral.grib: message 1 ('lnsp') is spectral"),
    ],
)
def test_those_that_must_stop(names, said, tmp_path):
    refuse(tmp_path, *(real(f"grib/{name}.grib") for name in names), says=said)
