"""DataArrays, Dask, the accessor and files."""

import sys

import dask
import dask.array
import frostgrid
import frostgrid.plot
import frostgrid.xarray
import numpy as np
import pytest
import xarray as xr
from numpy.testing import assert_allclose

from tests.support import physics
from tests.support.files import DIMS, Atmosphere, faulty, read, run, write
from tests.support.lazy import refuse_to_compute

AIR = Atmosphere()


@pytest.fixture
def path(tmp_path):
    return write(tmp_path / "in.nc", {**AIR.variables(), "t": (DIMS, AIR.t - 273.15, {"units": "degC"})})


def test_data_arrays_keep_coordinates_and_have_their_units_honored(path):
    ds = xr.load_dataset(path)
    found = frostgrid.rh_ice(temperature=ds.t, specific_humidity=ds.q.T, pressure=ds.level)
    assert_allclose(found, AIR.rh_ice, rtol=1e-10)
    xr.testing.assert_identical(found.coords.to_dataset(), ds.t.coords.to_dataset())
    assert (found.name, found.units, found.ice_formulation) == ("rh_ice", "%", "murphy-koop-2005")
    with pytest.raises(frostgrid.UsageError, match="no units of temperature"):
        frostgrid.svp_ice(temperature=ds.q)


def test_an_output_reads_back_on_its_own_curve_and_is_scaled_once(path):
    ds = xr.load_dataset(path)
    made = ds.frostgrid.derive(["temperature", "frost_point"], ice="murray-1967", cubic_ice=155)
    for found in (
        made.frostgrid.derive("vapor_pressure").vapor_pressure,
        frostgrid.vapor_pressure(frost_point=made.frost_point),
    ):
        assert_allclose(found, AIR.e, rtol=1e-10)
        assert "murray-1967, with cubic ice 155 J/mol (from its attribute ice_formulation)" in found.humidity_input
    scaled = frostgrid.frost_point(temperature=ds.t, vapor_pressure=found, humidity_scaling="constant")
    assert frostgrid.vapor_pressure(frost_point=scaled).humidity_scaling.startswith("constant")
    with pytest.raises(frostgrid.Error, match="scaled already"):
        frostgrid.rh_ice(temperature=ds.t, frost_point=scaled, humidity_scaling="constant")
    with pytest.raises(frostgrid.Error, match="scaled already"):
        made.assign(frost_point=scaled).frostgrid.derive(humidity_scaling="constant")


def test_an_rh_that_frostgrid_made_says_what_it_is(path):
    ds = xr.load_dataset(path)
    made = ds.frostgrid.derive("rh_ice", ice="buck-1981").rh_ice
    assert_allclose(frostgrid.vapor_pressure(temperature=ds.t, relative_humidity=made), AIR.e, rtol=1e-10)
    with pytest.warns(UserWarning, match="outranks"):
        frostgrid.vapor_pressure(temperature=ds.t, relative_humidity=made, rh_over="liquid")


@pytest.mark.parametrize("chunks", [None, {"time": 1}])
def test_scaling_by_the_datasets_latitude(chunks, path):
    ds, options = xr.open_dataset(path, chunks=chunks), {"humidity_scaling": "teoh-2024"}
    expected = physics.rh_ice(AIR.t, physics.teoh_2024(AIR.t, AIR.e, ds.lat.values[:, None])[0])
    assert_allclose(ds.frostgrid.derive("rh_ice", **options).rh_ice, expected, rtol=1e-10)
    assert_allclose(ds.isel(lat=1).frostgrid.derive("rh_ice", **options).rh_ice, expected[:, :, 1], rtol=1e-10)
    assert_allclose(
        ds.frostgrid.derive("rh_ice", latitude=-60, **options).rh_ice[:, :, 0], expected[:, :, 0], rtol=1e-10
    )
    radians = np.radians(ds.lat).assign_attrs(units="radians")
    found = frostgrid.rh_ice(temperature=ds.t, specific_humidity=ds.q, pressure=ds.level, latitude=radians, **options)
    assert_allclose(found, expected, rtol=1e-10)
    assert_allclose(ds.frostgrid.derive("rh_ice", latitude=radians, **options).rh_ice, expected, rtol=1e-10)


def test_lazy_under_dask(path):
    ds = xr.open_dataset(path, chunks={"time": 1})
    with dask.config.set(scheduler=refuse_to_compute):
        by_accessor = ds.frostgrid.derive(["rh_ice", "status"])
        by_function = frostgrid.evaluate(temperature=ds.t, specific_humidity=ds.q, pressure=ds.level)
        bare = frostgrid.svp_ice(temperature=dask.array.from_array(AIR.t, chunks=2))
    assert by_accessor.rh_ice.chunks == ds.t.chunks
    assert_allclose(by_accessor.rh_ice.compute(), AIR.rh_ice, rtol=1e-10)
    assert_allclose(by_function["frost_point"].compute(), physics.frost_point(AIR.e), rtol=1e-12)
    assert_allclose(bare.compute(), physics.svp_ice(AIR.t), rtol=1e-11)


def test_the_accessor_follows_a_selection_and_masks_as_a_file_reader_does(path):
    assert_allclose(xr.load_dataset(path).sel(level=200).frostgrid.derive().rh_ice, AIR.rh_ice[:, 0], rtol=1e-10)
    packed = {"units": "K", "scale_factor": 0.01, "add_offset": 200.0, "valid_range": np.int16([0, 3000])}
    write(path, {"t": (("n",), np.int16([3000, 3001, 0, -32767]), packed)})
    for options in ({}, {"mask_and_scale": False}):
        assert_allclose(
            xr.load_dataset(path, **options).frostgrid.derive("svp_ice").svp_ice,
            physics.svp_ice(np.array([230, np.nan, 200, np.nan])),
            rtol=4e-6,
        )


def test_inspect_names_what_it_weighed_when_it_stops(tmp_path):
    with pytest.raises(frostgrid.Error, match="unrecognized wind"):
        frostgrid.inspect(write(tmp_path / "in.nc", {"wind": (("n",), [3.0], {})}))


def test_files(path, tmp_path):
    summary = frostgrid.derive([path], tmp_path / "out.nc", vars=["rh_ice"], units={"t": "C"}, deflate=1)
    assert summary["counts"]["cells"] == AIR.t.size
    assert_allclose(read(tmp_path / "out.nc", "rh_ice"), AIR.rh_ice, rtol=1e-10)
    assert frostgrid.inspect(path)["output"]["shape"] == list(AIR.shape)
    with pytest.raises(frostgrid.Error, match="exists"):
        frostgrid.derive(path, tmp_path / "out.nc")


@pytest.mark.parametrize("mark", [{"valid_range": np.int32([0, 65000])}, {"_Unsigned": "true"}])
def test_unsigned_values(mark, tmp_path):
    stored = np.uint16([30000, 32769, 40000])
    attributes = {"units": "K", "scale_factor": 0.002, "add_offset": 170.0, **mark}
    with xr.open_dataset(write(tmp_path / "in.nc", {"t": (("n",), stored.view("i2"), attributes)})) as dataset:
        found = dataset.frostgrid.derive(["temperature", "status"])
        assert_allclose(found.temperature, stored * 0.002 + 170, rtol=1e-7)
        assert found.status.dtype == np.int8


def test_files_on_a_file_system_without_locks(tmp_path):
    air = Atmosphere()
    write(tmp_path / "in.nc", air.variables())
    code = "import frostgrid; frostgrid.derive('in.nc', 'out.nc')"
    run("-c", code, program=sys.executable, cwd=tmp_path, env=faulty("no_locks"))
    assert_allclose(read(tmp_path / "out.nc", "rh_ice"), air.rh_ice, rtol=1e-10)
