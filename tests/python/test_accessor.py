"""A Dataset gives what its file gives."""

import tracemalloc

import dask
import frostgrid
import frostgrid.xarray
import netCDF4
import numpy as np
import pint
import pytest
import xarray as xr
from numpy.testing import assert_allclose, assert_array_equal

from tests.support import physics
from tests.support.cases import CASES
from tests.support.files import Atmosphere, read, write
from tests.support.lazy import refuse_to_compute
from tests.support.producers import LAYOUTS

AIR = Atmosphere()
SINGLE_FILES = [case for case in CASES if len(case.replace(" --", "").split()) == 1 and "ioda" not in case]


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("case", SINGLE_FILES)
def test_the_same_bits_and_surroundings_as_the_command(case, sample, tmp_path):
    path, options = sample(case.split()[0] + ".nc"), {"rh_over": "ice"} if "--" in case else {}
    frostgrid.derive(path, tmp_path / "out.nc", **options)
    expected = read(tmp_path / "out.nc", "rh_ice")
    with xr.open_dataset(path, decode_cf=False) as stored:
        assert_array_equal(stored.frostgrid.derive(**options).rh_ice, expected)
    with xr.open_dataset(path, chunks={}, decode_times="climo" not in case) as decoded:
        found = decoded.frostgrid.derive(**options).compute()
    assert_allclose(found.rh_ice, expected, rtol=8e-6)
    with netCDF4.Dataset(tmp_path / "out.nc") as file:
        assert set(file.variables) <= set(found.variables)
        assert set(file.ncattrs()) == set(found.attrs)
        assert set(file["rh_ice"].ncattrs()) - set(found.rh_ice.attrs) <= {
            "_FillValue",
            "coordinates",
            "cells_out_of_range",
        }


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("chunks", [None, 2])
@pytest.mark.parametrize("name", LAYOUTS)
def test_each_producers_layout(name, chunks, tmp_path):
    layout = LAYOUTS[name]
    path = write(tmp_path / "in.nc", layout.variables, unlimited=(), **layout.attributes)
    with xr.open_dataset(path, chunks=chunks) as dataset:
        assert_allclose(dataset.frostgrid.derive().rh_ice, physics.rh_ice(layout.t, layout.e), rtol=1e-10)
        turned = dataset.transpose(*reversed(list(dataset.dims))).frostgrid.derive().rh_ice
        assert_allclose(
            turned.transpose(*dataset.frostgrid.derive().rh_ice.dims), physics.rh_ice(layout.t, layout.e), 1e-10
        )


@pytest.fixture(scope="module")
def era5_store(tmp_path_factory):
    """As the public stores have it: long names, levels in 'Hectopascal(hPa)', one hour of all levels in a chunk, fields
    at the surface beside them, and hours that are not yet written."""

    def field(values, long_name, short_name, units, **more):
        attributes = {"long_name": long_name, "short_name": short_name, "units": units, **more}
        dims = ("time", "level", "latitude", "longitude") if values.ndim == 4 else ("time", "latitude", "longitude")
        return dims, np.concatenate([values, values[:1] * np.nan]).astype("f4"), attributes

    dataset = xr.Dataset(
        {
            "temperature": field(AIR.t, "Temperature", "t", "K", standard_name="air_temperature"),
            "specific_humidity": field(AIR.q, "Specific humidity", "q", "kg kg**-1", standard_name="specific_humidity"),
            "specific_cloud_ice_water_content": field(
                AIR.q / 99, "Specific cloud ice water content", "ciwc", "kg kg**-1"
            ),
            "2m_temperature": field(AIR.t[:, -1], "2 metre temperature", "t2m", "K"),
            "2m_dewpoint_temperature": field(AIR.t[:, -1] - 3, "2 metre dewpoint temperature", "d2m", "K"),
            "sea_surface_temperature": field(AIR.t[:, -1], "Sea surface temperature", "sst", "K"),
            "surface_pressure": field(AIR.ps, "Surface pressure", "sp", "Pa", standard_name="surface_air_pressure"),
        },
        {
            "time": np.datetime64("2020-01-01", "ns") + np.arange(4) * np.timedelta64(1, "h"),
            "level": ("level", np.int64(AIR.levels / 100), {"long_name": "level", "units": "Hectopascal(hPa)"}),
            "latitude": ("latitude", np.linspace(90, -90, 5, dtype="f4"), {"units": "degrees_north"}),
            "longitude": ("longitude", np.arange(0, 360, 60, dtype="f4"), {"units": "degrees_east"}),
        },
        {"valid_time_start": "2020-01-01", "nested": {"of": [1, [2, 3]]}},
    )
    path = tmp_path_factory.mktemp("stores") / "era5.zarr"
    dataset.chunk(time=1).to_zarr(path, zarr_format=2)
    return path


def a_cluster():
    from dask.distributed import Client

    return Client(n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None)


@pytest.mark.filterwarnings("error::frostgrid.InputWarning")
@pytest.mark.parametrize("scheduler", [dask.config.set, pytest.param(a_cluster, marks=pytest.mark.long)])
def test_era5_in_zarr_stays_lazy_from_store_to_store(scheduler, era5_store, tmp_path):
    dataset = xr.open_zarr(era5_store)
    with dask.config.set(scheduler=refuse_to_compute):
        found = dataset.frostgrid.derive(["rh_ice", "status"])
        by_function = frostgrid.frost_point(specific_humidity=dataset.specific_humidity, pressure=dataset.level)
    assert found.rh_ice.chunks == dataset.temperature.chunks
    assert set(found.data_vars) == {"rh_ice", "status"}
    with scheduler():
        found.to_zarr(tmp_path / "out.zarr", zarr_format=2)
        assert_allclose(by_function[:3].compute(), physics.frost_point(AIR.e), rtol=0, atol=1e-4)
    saved = xr.open_zarr(tmp_path / "out.zarr")
    assert_allclose(saved.rh_ice[:3], AIR.rh_ice, rtol=1e-5)
    assert saved.rh_ice[3].isnull().all() and (saved.status[3] == 1).all()
    assert saved.frostgrid_version == frostgrid.__version__ and saved.valid_time_start == "2020-01-01"


def test_era5_in_zarr_without_dask(era5_store):
    hour = xr.open_zarr(era5_store, chunks=None).sel(time="2020-01-01T01", level=400)
    assert_allclose(hour.frostgrid.derive(temperature="temperature").rh_ice, AIR.rh_ice[1, 1], rtol=1e-5)


@pytest.fixture
def dataset(tmp_path):
    return xr.load_dataset(write(tmp_path / "in.nc", AIR.variables()))


def test_pint_quantities(dataset):
    t, q = pint.Quantity(AIR.t - 273.15, "degC"), pint.Quantity(AIR.q * 1000, "g/kg")
    quantified = dataset.assign(t=(dataset.t.dims, t), q=(dataset.q.dims, q))
    assert_allclose(quantified.frostgrid.derive().rh_ice, AIR.rh_ice, rtol=1e-10)


@pytest.mark.parametrize("chunks", [None, 2])
@pytest.mark.parametrize("order", [[3, 2, 1, 0], [2, 0, 3, 1], [1, 3]])
def test_a_humidity_on_levels_of_its_own(order, chunks, dataset):
    other = dataset.assign(q=dataset.q.isel(level=order).rename(level="level1"))
    with pytest.warns(frostgrid.InputWarning, match="in common") if len(order) < 4 else dask.config.set():
        found = (other.chunk(chunks) if chunks else other).frostgrid.derive()
    assert_allclose(found.rh_ice, AIR.rh_ice[:, sorted(order)], rtol=1e-10)
    assert list(found.level) == list(dataset.level[sorted(order)])


def test_hybrid_levels_from_cfgrib():
    a, b = [0, 10000, 20000, 15000, 0], [0, 0, 0.2, 0.6, 1]
    grib = {"GRIB_typeOfLevel": "hybrid", "GRIB_NV": 10, "GRIB_pv": np.r_[a, b]}
    dataset = xr.Dataset(
        {"t": (("hybrid", "x"), [[230.0], [270]], {"units": "K", **grib}), "sp": ("x", [1e5], {"units": "Pa"})},
        {"hybrid": ("hybrid", [2.0, 4], {"long_name": "hybrid level", "units": "1", "positive": "down"})},
    )
    assert_allclose(
        dataset.frostgrid.derive("qsat_ice").qsat_ice[:, 0],
        physics.specific_humidity(physics.svp_ice(np.array([230, 270])), np.array([25000, 87500])),
        rtol=1e-10,
    )


@pytest.mark.parametrize("decode_coords", [True, "all"])
def test_what_places_the_cells_survives_saving(decode_coords, tmp_path):
    hybrid = {"standard_name": "atmosphere_hybrid_sigma_pressure_coordinate", "formula_terms": "ap: ap b: b ps: ps"}
    variables = AIR.variables() | {
        "level": (("level",), AIR.levels / 1e5, hybrid | {"bounds": "edges"}),
        "edges": (("level", "two"), np.ones((4, 2)), {}),
        "ap": (("level",), AIR.levels, {"units": "Pa"}),
        "b": (("level",), np.zeros(4), {}),
        "ps": (("time", "lat", "lon"), AIR.ps, {"units": "Pa"}),
        "crs": ((), 0, {"grid_mapping_name": "latitude_longitude"}),
        "wind": (("lat",), np.zeros(5), {}),
    }
    variables["t"][2]["grid_mapping"] = "crs"
    path = write(tmp_path / "in.nc", variables, history="made", tracking_id="1", frostgrid_job="old")
    dataset = xr.load_dataset(path, decode_coords=decode_coords)
    found = dataset.frostgrid.derive("rh_ice", ice="murphy-koop-2005")
    xr.testing.assert_identical(found, dataset.chunk(2).frostgrid.derive("rh_ice", ice="murphy-koop-2005").compute())
    assert set(dataset.merge(found).data_vars) == {*dataset.data_vars, "rh_ice"}
    found.to_netcdf(tmp_path / "out.nc")
    with netCDF4.Dataset(tmp_path / "out.nc") as file:
        assert set(file.variables) == set(variables) - {"t", "q", "wind"} | {"rh_ice"}
        assert (file["rh_ice"].grid_mapping, file["level"].bounds) == ("crs", "edges")
        assert set(file.ncattrs()) == {"history", "Conventions", "frostgrid_version", "frostgrid_format"}
        assert "ice=murphy-koop-2005" in file.history and file.history.endswith("\nmade")
        assert_allclose(file["rh_ice"][:], AIR.rh_ice, rtol=1e-10)
    assert dataset.history == "made"


@pytest.mark.parametrize("chunks", [None, 2])
def test_a_valid_range_that_removes_most_cells(chunks, dataset):
    dataset.t.attrs["valid_max"] = 50.0
    with pytest.warns(frostgrid.InputWarning, match="valid range removed"):
        assert (dataset.chunk(chunks) if chunks else dataset).frostgrid.derive().rh_ice.compute().isnull().all()


@pytest.mark.filterwarnings("error::frostgrid.InputWarning")
@pytest.mark.parametrize("kind", ["f4", "f8"])
@pytest.mark.parametrize("name", ["t", "q", "pressure"])
def test_a_default_fill_is_as_missing_as_a_nan(name, kind):
    fields = {"t": (220, "K"), "q": (5e-5, "kg kg-1"), "pressure": (25000, "Pa")}
    dataset = xr.Dataset(
        {key: ("x", np.full(400_000, value, kind), {"units": u}) for key, (value, u) in fields.items()}
    )
    for cells, names in (
        (slice(300_000, 300_001), ["temperature", "status"]),
        (slice(20_000, None), ["rh_ice", "frost_point", "persistent_contrail"]),
    ):
        filled, masked = dataset.copy(deep=True), dataset.copy(deep=True)
        filled[name][cells], masked[name][cells] = netCDF4.default_fillvals[kind], np.nan
        for output in names:
            xr.testing.assert_identical(filled.frostgrid.derive(output), masked.frostgrid.derive(output))


@pytest.mark.parametrize("name", ["t", "q"])
def test_large_fields_in_different_orders_take_little_memory(name):
    air = Atmosphere((2, 4, 300, 700))
    dataset = xr.Dataset({key: value[:3] for key, value in air.variables("f4").items()})
    dataset[name] = dataset[name].T.copy(data=np.ascontiguousarray(dataset[name].T))
    tracemalloc.start()
    found = dataset.frostgrid.derive("rh_ice").rh_ice
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 1.1 * found.nbytes
    assert_allclose(found.transpose("time", "level", "lat", "lon"), air.rh_ice, rtol=1e-5)


def test_dates_of_any_calendar_and_words_as_coordinates(dataset):
    odd = dataset.convert_calendar("noleap").assign_coords(site=("lon", list("abcdef")), step=np.timedelta64(6, "h"))
    found = odd.assign(good=odd.t > 0).frostgrid.derive()
    assert_allclose(found.rh_ice, AIR.rh_ice, rtol=1e-10)
    xr.testing.assert_identical(xr.Dataset(coords=found.coords), xr.Dataset(coords=odd.coords))
    binned = dataset.groupby_bins("lat", 5).mean()
    assert_allclose(binned.frostgrid.derive().rh_ice.transpose("time", "level", ...), AIR.rh_ice, rtol=1e-10)


def test_the_whole_of_era5_is_not_too_large():
    whole = dask.array.full((1_323_648, 37, 721, 1440), 220, "f4", chunks=(10_000, -1, -1, -1))
    dataset = xr.Dataset({"t": (("time", "level", "latitude", "longitude"), whole, {"units": "K"})})
    with dask.config.set(scheduler=refuse_to_compute):
        assert dataset.frostgrid.derive("svp_ice").svp_ice.shape == whole.shape


def test_one_model_level_does_not_take_the_pressure_at_sea_level(dataset):
    hybrid = {"standard_name": "atmosphere_hybrid_sigma_pressure_coordinate", "formula_terms": "ap: ap b: b ps: ps"}
    surface = ("time", "lat", "lon")
    model = dataset.assign_coords(level=("level", AIR.levels / 1e5, hybrid)).assign(
        ap=("level", AIR.levels, {"units": "Pa"}),
        b=("level", np.zeros(4)),
        ps=(surface, AIR.ps, {"units": "Pa", "long_name": "Surface pressure"}),
        PSL=(surface, AIR.ps, {"units": "Pa", "long_name": "Sea level pressure"}),
    )
    assert_allclose(model.isel(level=1).frostgrid.derive().rh_ice, AIR.rh_ice[:, 1], rtol=1e-10)


def test_a_field_may_be_a_data_array_of_the_same_place(dataset):
    one = dataset.drop_vars("q").isel(level=1)
    found = one.frostgrid.derive(specific_humidity=dataset.q.isel(level=1, lat=slice(None, None, -1)))
    assert_allclose(found.rh_ice, AIR.rh_ice[:, 1], rtol=1e-10)
    for other, says in (
        (dataset.q.isel(level=2), "'level'"),
        (dataset.q.isel(level=1, time=0), "'time'"),
        (dataset.q.isel(level=1).assign_coords(lon=dataset.lon + 1), "'lon'"),
        (AIR.q[:, 1], "named axes"),
    ):
        with pytest.raises(frostgrid.UsageError, match=says):
            one.frostgrid.derive(specific_humidity=other)
    with pytest.raises(frostgrid.UsageError, match="an axis for each"):
        dataset.frostgrid.derive("contrail", engine_efficiency=np.full(6, 0.3))
