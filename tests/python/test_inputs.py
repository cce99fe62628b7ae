"""Inputs keep what they carry: units, masks, fill values, packing and labels."""

import tracemalloc

import frostgrid
import h5py
import netCDF4
import numpy as np
import pandas as pd
import pint
import pytest
import xarray as xr
import zarr
from numpy.testing import assert_allclose

from tests.support import physics
from tests.support.files import write

pytestmark = pytest.mark.filterwarnings("error::frostgrid.InputWarning")

T, Q, P = np.array([[270, 250, 230, 215], [2e-3, 6e-4, 1e-4, 2e-5], [8e4, 5e4, 3e4, 2e4]])
E = physics.vapor_pressure(Q, P)
RH = physics.rh_ice(T, E)
GAPS = np.array([np.nan, 1, np.nan, 1])


def rh_ice(t=T, q=Q, p=P, **options):
    return frostgrid.rh_ice(temperature=t, specific_humidity=q, pressure=p, **options)


def filled(values):
    return np.ma.filled(np.ma.asarray(getattr(values, "values", values)), np.nan)


@pytest.fixture
def path(tmp_path):
    packed = {"units": "degC", "scale_factor": 0.01, "add_offset": -23.15, "_FillValue": np.int16(-1)}
    return write(
        tmp_path / "in.nc",
        {
            "t": (("z",), np.int16([-1, 0, -2000, -3500]), packed),
            "q": (("z",), np.where(T == 230, -999, Q * 1000), {"units": "g/kg", "missing_value": -999.0}),
            "p": (("z",), np.int32(P / 100), {"units": "Hectopascal(hPa)"}),
        },
    )


def without_decoding(path):
    file = netCDF4.Dataset(path)
    file.set_auto_maskandscale(False)
    return file


@pytest.mark.parametrize(
    "opened, variables",
    [
        (netCDF4.Dataset, lambda file: file),
        (without_decoding, lambda file: file),
        (h5py.File, lambda file: file),
        (xr.open_dataset, lambda dataset: dataset.variables),
        (lambda path: xr.open_dataset(path, mask_and_scale=False), lambda dataset: dataset),
        (lambda path: xr.open_dataset(path, decode_cf=False, chunks=2), lambda dataset: dataset),
    ],
)
@pytest.mark.parametrize("precision, tolerance", [("single", 1e-5), ("double", 1e-11)])
def test_each_readers_variables(opened, variables, precision, tolerance, path):
    with opened(path) as file:
        found = rh_ice(*(variables(file)[name] for name in "tqp"), precision=precision)
        assert_allclose(filled(found), RH * GAPS, rtol=tolerance)


def test_a_netcdf4_variable_is_left_as_it_was(path):
    with without_decoding(path) as file:
        assert list(frostgrid.svp_ice(temperature=file["t"]).mask) == [True, False, False, False]
        assert file["t"][0] == -1


@pytest.mark.parametrize("version", [2, 3][: int(zarr.__version__.split(".")[0]) - 1])
def test_a_zarr_array_that_xarray_wrote(version, tmp_path):
    dataset, encoding = xr.Dataset({"q": ("z", Q * GAPS)}), {"q": {"_FillValue": -999.0}}
    dataset.to_zarr(tmp_path / "q.zarr", zarr_format=version, encoding=encoding, consolidated=False)
    assert_allclose(rh_ice(q=zarr.open(tmp_path / "q.zarr")["q"]), RH * GAPS, rtol=1e-11)


@pytest.mark.parametrize("repeats", [1, 5000])
def test_a_fill_value_in_another_precision(repeats):
    t, q, p = (np.tile(values, repeats) for values in (T, np.where(np.isnan(GAPS), -999.9, Q).astype("f4"), P))
    assert_allclose(rh_ice(t, q, p, fill_value=-999.9)[:4], np.nan_to_num(RH * GAPS, nan=-999.9), rtol=1e-6)


def test_mixtures_of_kinds():
    assert_allclose(filled(rh_ice([np.ma.masked_where(np.isnan(GAPS), T)] * 2)), [RH * GAPS] * 2, rtol=1e-11)
    assert_allclose(rh_ice(xr.DataArray(T, {"p": P}), pd.Series(Q, P).sort_index()), RH, rtol=1e-11)
    assert_allclose(rh_ice(p=xr.DataArray(300, attrs={"units": "hPa"}), units={}, levels=None)[2], RH[2], rtol=1e-11)


def test_a_default_fill_is_missing_and_a_stale_valid_range_is_not_applied():
    pressure = xr.DataArray(np.where(np.isnan(GAPS), netCDF4.default_fillvals["f8"], P), attrs={"units": "Pa"})
    assert_allclose(rh_ice(xr.DataArray(T, attrs={"valid_max": 50}), p=pressure), RH * GAPS, rtol=1e-11)


def test_what_was_unpacked_by_hand_is_not_unpacked_again():
    with pytest.warns(frostgrid.InputWarning, match="taken as unpacked"):
        assert_allclose(rh_ice(xr.DataArray(T, attrs={"scale_factor": 0.01, "add_offset": 250})), RH, rtol=1e-11)


def test_a_fill_value_is_found_before_units_are_converted():
    q = xr.DataArray(np.where(np.isnan(GAPS), -999, Q * 1000), attrs={"units": "g/kg"})
    assert_allclose(rh_ice(q=q, fill_value=-999), np.nan_to_num(RH * GAPS, nan=-999), rtol=1e-11)
    assert list(rh_ice(np.ma.masked_equal(T, 250), fill_value=-999).mask) == [False, True, False, False]


@pytest.mark.parametrize("style", ["", "~P", "~L", "~H"])
def test_pint(style):
    units = pint.UnitRegistry()
    units.formatter.default_format = style
    t, q, p = units.Quantity(T - 273.15, "degC"), units.Quantity(Q * 1e3, "g/kg"), units.Quantity(P / 100, "mbar")
    assert_allclose(rh_ice(t.to("degF"), q, p), RH, rtol=1e-11)
    assert_allclose(rh_ice(xr.DataArray(t, attrs={"units": "K"}), xr.Variable("dim_0", q), p), RH, rtol=1e-11)
    masked = units.Quantity(np.ma.masked_invalid(Q * 1e3 * GAPS), "g/kg")
    assert list(rh_ice(t, masked, p).mask) == list(np.isnan(GAPS))
    for rh in (units.Quantity(RH / 100, ""), units.Quantity(RH, "percent")):
        assert_allclose(frostgrid.vapor_pressure(temperature=t, relative_humidity=rh, rh_over="ice"), E, rtol=1e-11)
    with pytest.raises(frostgrid.UsageError, match="`pressure`.*no units of pressure"):
        rh_ice(t, q, units.Quantity(P, "m"))


def test_xarray_variables_broadcast_by_name():
    found = rh_ice(xr.Variable(("z", "x"), np.c_[T, T]), xr.Variable("z", Q), xr.Variable("z", P))
    assert (type(found), found.dims, found.attrs["units"]) == (xr.Variable, ("z", "x"), "%")
    assert_allclose(found, np.c_[RH, RH], rtol=1e-11)


def test_series_are_paired_by_their_index():
    t, q = pd.Series(T, P), pd.Series(Q, P).sort_index()
    pd.testing.assert_series_equal(rh_ice(t, q), pd.Series(RH, P, name="rh_ice"))
    assert_allclose(rh_ice(t.where(GAPS == 1).astype("Float64"), q), RH * GAPS, rtol=1e-11)
    with pytest.warns(frostgrid.InputWarning, match="different labels"):
        found = rh_ice(t, q.iloc[1:], pd.Series(P, P))
    assert_allclose(found[P], [*RH[:3], np.nan], rtol=1e-11)
    for unrelated in ([0, 1, 2, 3], [P[0]] * 4):
        with pytest.warns(frostgrid.InputWarning, match="by position"):
            pd.testing.assert_series_equal(rh_ice(t, pd.Series(Q, unrelated)), pd.Series(RH, P, name="rh_ice"))
    assert list(rh_ice(pd.Series(T, [1, 1, 2, 2]), pd.Series(Q, [1, 1, 2, 2])).index) == [1, 1, 2, 2]


def test_data_frames():
    t, q = (pd.DataFrame([values, values], ["a", "b"], P) for values in (T, Q))
    found = rh_ice(t, q.iloc[::-1, ::-1], pd.Series(P, P).sort_index())
    assert type(found) is np.ndarray
    assert_allclose(found, [RH, RH], rtol=1e-11)


@pytest.mark.parametrize("kind", [xr.DataArray, lambda values: xr.Variable("z", values), pd.Series])
@pytest.mark.parametrize("output", ["rh_ice", "rh_liquid", "rh_ifs", "rh_gfs", "rh_cam", "rh_cmip"])
def test_an_rh_that_frostgrid_made_goes_back_in(output, kind):
    made = getattr(frostgrid, output)(temperature=kind(T), specific_humidity=Q, pressure=P, ice="buck-1981")
    assert_allclose(frostgrid.specific_humidity(temperature=T, relative_humidity=made, pressure=P), Q, rtol=1e-10)


def test_also_from_its_file(path, tmp_path):
    write(path, {"t": (("z",), T, {"units": "K"}), "vapor_pressure": (("z",), E, {"units": "Pa"})})
    frostgrid.derive(path, tmp_path / "out.nc")
    with netCDF4.Dataset(tmp_path / "out.nc") as file:
        assert_allclose(frostgrid.vapor_pressure(temperature=T, relative_humidity=file["rh_ice"]), E, rtol=1e-10)


def test_flag_masks_have_the_type_of_the_status():
    status = frostgrid.status(temperature=xr.DataArray([250.0, 280]), vapor_pressure=50)
    mask = status.flag_masks[status.flag_meanings.split().index("out_of_range")]
    assert status.flag_masks.dtype == status.dtype and list(status.values & mask > 0) == [False, True]


@pytest.mark.parametrize("order", "CF")
def test_units_are_converted_on_the_way(order):
    t, q = (np.empty((100, 4, 3000), "f4", order) for _ in range(2))
    t[:], q[:] = (T - 273.15)[:, None], Q[:, None] * 1000
    inputs = pint.Quantity(t, "degC"), pint.Quantity(q, "g/kg"), pint.Quantity(P[:, None] / 100, "hPa")
    tracemalloc.start()
    found = rh_ice(*inputs)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 1.1 * t.nbytes and found.dtype == "f4"
    assert_allclose(found, np.broadcast_to(RH[:, None], t.shape), rtol=1e-5)
    assert rh_ice(*inputs, out=t) is t
    assert np.array_equal(t, found)


@pytest.mark.parametrize("seed", range(40))
def test_any_strides_and_types_with_units(seed):
    random = np.random.default_rng(seed)
    shape = random.integers(1, 5, random.integers(0, 4)) * random.choice([1, 20])

    def scrambled(low, high):
        own = [length if random.random() < 0.7 else 1 for length in shape][random.integers(0, 2) :]
        values = random.uniform(low, high, own).astype(random.choice(["f8", "f4", ">f8", "i2"]))
        values = np.asfortranarray(values) if values.ndim and random.random() < 0.5 else values
        return values[(*(slice(None, None, random.choice([1, -1, 1])) for _ in own), ...)]

    t, e, p = scrambled(-25, -15), scrambled(30, 80), scrambled(300, 900)
    expected = physics.specific_humidity(e.astype(float), p * 100.0)
    given = {"temperature": pint.Quantity(t, "degC"), "vapor_pressure": e, "pressure": pint.Quantity(p, "hPa")}
    found = frostgrid.evaluate(["rh_ice", "specific_humidity"], **given, precision="double")
    whole = np.broadcast_arrays(physics.rh_ice(t.astype(float) + 273.15, e.astype(float)), expected)
    assert_allclose(found["rh_ice"], whole[0], rtol=1e-11, strict=True)
    assert_allclose(found["specific_humidity"], whole[1], rtol=1e-7, strict=True)


@pytest.mark.parametrize("output", ["contrail_temperature", "contrail", "persistent_contrail"])
@pytest.mark.parametrize("precision, kelvin", [("single", 1e-3), ("double", 1e-8)])
def test_the_engine_efficiency_along_a_flight(output, precision, kelvin):
    import frostgrid.xarray

    function, efficiency = getattr(frostgrid, output), np.array([0.1, 0.25, 0.4, 0.6])
    air = {"temperature": 226.0, "specific_humidity": 1.4e-4, "pressure": 25000.0, "precision": precision}
    expected = [function(**air, engine_efficiency=one, device="reference") for one in efficiency]
    assert len(set(expected)) > 1
    percent = xr.DataArray(100 * efficiency, dims="time", attrs={"units": "%"})
    for given in (efficiency, list(efficiency), pd.Series(efficiency), percent, percent.chunk(3)):
        assert_allclose(function(**air, engine_efficiency=given), expected, rtol=0, atol=kelvin)
    fields = {"t": (226.0, "K"), "q": (1.4e-4, "kg kg-1"), "pressure": (250, "hPa")}
    flight = xr.Dataset({name: ("time", [value] * 4, {"units": units}) for name, (value, units) in fields.items()})
    for given in (efficiency, percent, "eta"):
        found = flight.assign(eta=percent).frostgrid.derive(output, engine_efficiency=given, precision=precision)
        assert_allclose(found[output], expected, rtol=0, atol=kelvin)
    assert np.isnan(function(**air, engine_efficiency=[0.3, np.nan])[1])
    with pytest.warns(frostgrid.InputWarning, match="engine efficiency.*percent"):
        assert np.isnan(function(**air, engine_efficiency=100 * efficiency)).all()
    assert "each cell's own" in function(**air, engine_efficiency=percent).method
    assert np.ndim(frostgrid.rh_ice(**air, engine_efficiency=efficiency)) == 0
