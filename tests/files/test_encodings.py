"""Packing, missing values, types and storage."""

import h5py
import netCDF4
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from tests.support.files import DIMS, Atmosphere, derive, read, refuse, run, without, write

AIR = Atmosphere()
NAN = np.nan


@pytest.mark.parametrize(
    "stored, attributes, expected",
    [
        (
            np.int16([-20, 0, 10, 21]),
            {"scale_factor": -0.5, "add_offset": 250.0, "valid_range": np.int16([-10, 20])},
            [NAN, 250, 245, NAN],
        ),
        (
            np.int16([-20, 0, 10, 21]),
            {"scale_factor": -0.5, "add_offset": 250.0, "valid_range": np.float32([245, 255])},
            [NAN, 250, 245, NAN],
        ),
        (np.int16([0, 1, -32767]), {"add_offset": 250.0, "missing_value": 1e20}, [250, 251, NAN]),
        (np.float32([220, 9.96921e36]), {}, [220, NAN]),
        (
            np.float32([220, 1e36, -999, -888, NAN]),
            {"_FillValue": 1e36, "missing_value": [-999.0, -888]},
            [220, NAN, NAN, NAN, NAN],
        ),
        (np.float32([220, 230, -999.9]), {"missing_value": "-999.9"}, [220, 230, NAN]),
        (np.int8([-56, -1, 127]), {"_Unsigned": "true", "_FillValue": -1}, [200, NAN, 127]),
        (np.int16([-32767, 30000]), {"_Unsigned": "true", "scale_factor": 0.01}, [327.69, 300]),
        (np.uint8([200, 10]), {"_Unsigned": "false", "add_offset": 250.0}, [194, 260]),
        (np.int8([-56, -2, 5]), {"valid_range": np.int16([10, 250])}, [200, NAN, NAN]),
        (np.int8([-56, -2, 5]), {"valid_range": np.int8([10, -6])}, [200, NAN, NAN]),
        (np.int16([-32767, -2, -1]), {"valid_max": np.int32(60000), "scale_factor": 0.01}, [327.69, NAN, NAN]),
        (
            np.int16([-20, 30001, -30001]),
            {"valid_range": np.int16([30000, -30000]), "add_offset": 250.0},
            [230, NAN, NAN],
        ),
        (np.uint32([22000, 4294967295]), {"scale_factor": 0.01}, [220, NAN]),
        (np.int64([220, 100, 400]), {"valid_min": 150, "valid_max": 350}, [220, NAN, NAN]),
    ],
)
def test_values(stored, attributes, expected, tmp_path):
    path = write(tmp_path / "in.nc", {"t": (("n",), stored, {"units": "K", **attributes})})
    result = run("derive", path, "--vars", "temperature,status", "-o", tmp_path / "out.nc")
    assert_allclose(read(tmp_path / "out.nc", "temperature"), expected, rtol=1e-7)
    assert_array_equal(read(tmp_path / "out.nc", "status"), np.isnan(expected))
    assert ("valid range removed 2 cells" in result.stderr) == any(name.startswith("valid") for name in attributes)


def test_a_fill_value_that_the_type_cannot_hold_masks_nothing(tmp_path):
    path = write(
        tmp_path / "in.nc",
        {"t": (("n",), np.int16([0, 1]), {"units": "K", "add_offset": 250.0, "XFillValue": 1e20})},
        "NETCDF3_CLASSIC",
    )
    path.write_bytes(path.read_bytes().replace(b"XFillValue", b"_FillValue"))
    assert list(derive(tmp_path, path, "--vars", "temperature", name="temperature")) == [250, 251]


def test_a_later_fill_value_makes_the_default_a_value(tmp_path):
    path = write(
        tmp_path / "in.nc",
        {"t": (("n",), np.int16([-32767, -32768]), {"units": "K", "scale_factor": 0.001, "add_offset": 250.0})},
    )
    with h5py.File(path, "a") as file:
        file["t"].attrs["_FillValue"] = np.int16([-32768])
    assert_allclose(derive(tmp_path, path, "--vars", "temperature", name="temperature"), [217.233, NAN])


def test_ncep_packed_rh_with_a_floating_range(tmp_path):
    packing = {
        "units": "%",
        "scale_factor": np.float32(0.01),
        "add_offset": np.float32(302.66),
        "valid_range": np.float32([-25, 125]),
    }
    path = write(
        tmp_path / "in.nc",
        {
            "air": (("n",), [220.0] * 3, {"units": "degK"}),
            "rhum": (("n",), np.int16([-25266, -17766, -17765]), packing),
        },
    )
    assert_allclose(derive(tmp_path, path, "--rh-over", "ice"), [50, 125, NAN], rtol=1e-6)


def test_each_download_has_its_own_packing(tmp_path):
    for scale, offset in ((0.002, 245.0), (-0.0013, 246.5)):
        stored = np.round((AIR.t - offset) / scale).astype("i2")
        t = write(
            tmp_path / "t.nc",
            {**AIR.axes(), "t": (DIMS, stored, {"units": "K", "scale_factor": scale, "add_offset": offset})},
        )
        assert_allclose(
            derive(tmp_path, t, write(tmp_path / "q.nc", without(AIR.variables(), "t"))), AIR.rh_ice, rtol=2e-4
        )


def test_small_humidities_keep_their_digits(tmp_path):
    q = (("n",), np.int16([-32766, 0, 5]), {"units": "1", "scale_factor": 3e-7, "add_offset": 32766 * 3e-7 + 1.2345e-7})
    path = write(tmp_path / "in.nc", {"t": (("n",), np.float32([220] * 3), {"units": "K"}), "q": q})
    result = run("derive", path, "--vars", "specific_humidity", "--pressure", "1e4", "-o", tmp_path / "out.nc")
    assert_allclose(read(tmp_path / "out.nc", "specific_humidity")[0], 1.2345e-7, rtol=1e-6)
    assert "packed in steps" in result.stderr


@pytest.mark.parametrize(
    "name, values, units, remedy, right",
    [
        ("t", AIR.t - 273.15, "K", "degC", AIR.rh_ice),
        ("t", AIR.t, "degC", "K", AIR.rh_ice),
        ("q", AIR.q * 1000, "kg/kg", "g/kg", AIR.rh_ice),
        ("q", AIR.q, "g/kg", "1", AIR.rh_ice),
        ("level", AIR.levels, "hPa", "Pa", AIR.rh_ice),
    ],
)
def test_values_that_contradict_their_units(name, values, units, remedy, right, tmp_path):
    variables = AIR.variables()
    variables[name] = (variables[name][0], values, {**variables[name][2], "units": units})
    refuse(tmp_path, write(tmp_path / "in.nc", variables), says=["in.nc", f"--units {name}={remedy}"])
    assert_allclose(derive(tmp_path, tmp_path / "in.nc", "--units", f"{name}={remedy}"), right, rtol=1e-10)


@pytest.mark.parametrize("values, units", [(AIR.rh_ice, "K"), (AIR.rh_ice, "1"), (AIR.rh_ice / 100, "%")])
def test_rh_in_the_wrong_units(values, units, tmp_path):
    variables = {
        **without(AIR.variables(), "q"),
        "r": (DIMS, values, {"units": units, "long_name": "Relative humidity"}),
    }
    refuse(tmp_path, write(tmp_path / "in.nc", variables), "--rh-over", "ice", says="--units r=")


LARGE = Atmosphere((3, 5, 61, 97))


@pytest.mark.filterwarnings("ignore:endian-ness")
@pytest.mark.parametrize(
    "format, storage",
    [
        ("NETCDF3_CLASSIC", {}),
        ("NETCDF3_64BIT_DATA", {}),
        ("NETCDF4_CLASSIC", {"chunksizes": (3, 1, 7, 9)}),
        ("NETCDF4", {"zlib": True, "chunksizes": (2, 2, 50, 40)}),
        ("NETCDF4", {"zlib": True, "shuffle": False, "endian": "big"}),
        ("NETCDF4", {"zlib": True, "fletcher32": True}),
        ("NETCDF4", {"zlib": True, "chunksizes": (1, 1, 4, 8)}),
        ("NETCDF4", {"contiguous": True, "endian": "big"}),
    ],
)
def test_any_storage_threads_and_budget_give_the_same_bits(format, storage, tmp_path):
    expected = derive(tmp_path, write(tmp_path / "plain.nc", LARGE.variables("f4")), "--library-io", "-P", 1)
    assert_allclose(expected, LARGE.rh_ice, rtol=8e-6)
    variables = LARGE.variables("f4", **storage)
    if "chunksizes" in storage:
        variables["q"] = (*variables["q"][:3], {**storage, "chunksizes": (1, 5, 13, 97)})
    path = write(tmp_path / "in.nc", variables, format, () if "contiguous" in storage else ("time",))
    for flags in (
        [],
        ["--library-io"],
        ["--memory", "300K", "-z", 1],
        ["--memory", "2M", "-P", 1, "-z", 5],
        ["--memory", "1M", "-f", "nc5"],
    ):
        assert_array_equal(derive(tmp_path, path, *flags), expected)


def test_chunks_never_written_and_short_variables_are_missing(tmp_path):
    path = write(tmp_path / "in.nc", AIR.axes())
    with netCDF4.Dataset(path, "a") as file:
        for name, values, times in (("t", AIR.t, [0, 2]), ("q", AIR.q, [0, 1])):
            variable = file.createVariable(name, "f8", DIMS, zlib=True)
            variable.setncattr_string("units", "K" if name == "t" else "kg kg**-1")
            variable[times] = values[times]
    found = derive(tmp_path, path)
    assert_allclose(found[0], AIR.rh_ice[0], rtol=1e-10)
    assert np.isnan(found[1:]).all()


def test_a_chunk_may_skip_a_filter(tmp_path):
    path = write(tmp_path / "in.nc", AIR.variables(zlib=True, chunksizes=(1, 4, 5, 6)))
    with h5py.File(path, "a") as file:
        file["t"].id.write_direct_chunk((1, 0, 0, 0), AIR.t[1].tobytes(), filter_mask=3)
        file["t"].id.write_direct_chunk(
            (2, 0, 0, 0), AIR.t[2].ravel().view("u1").reshape(-1, 8).T.tobytes(), filter_mask=2
        )
    assert_allclose(derive(tmp_path, path), AIR.rh_ice, rtol=1e-10)


def test_16_bit_floats_as_values_and_as_attributes(tmp_path):
    with h5py.File(tmp_path / "in.nc", "w") as file:
        stored = file.create_dataset("t", data=np.float16([20, 41.5, -8, 7]), fillvalue=np.float16(7))
        stored.attrs.update(units="K", scale_factor=np.float16(0.5), add_offset=np.float16(220))
        stored.attrs["missing_value"] = np.float16(-8)
    found = derive(tmp_path, tmp_path / "in.nc", "--vars", "temperature", name="temperature")
    assert_array_equal(found, [230, 240.75, NAN, NAN])
