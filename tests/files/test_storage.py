"""However a file stores its values, they decode to what was written, and are missing where nothing was."""

import os

import h5py
import netCDF4
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from tests.support.files import DIMS, Atmosphere, calls_of, derive, read, refuse, run, write
from tests.support.random_files import RandomFile

AIR = Atmosphere()
SEEDS = int(os.environ.get("FROSTGRID_TEST_SEEDS", "60"))
AS_STORED = [
    "--vars",
    "temperature,pressure",
    "--temperature",
    "t",
    "--pressure",
    "p",
    "--units",
    "t=K",
    "--units",
    "p=Pa",
]


@pytest.mark.parametrize("seed", range(SEEDS))
@pytest.mark.parametrize("writer", ["by_netcdf", "by_h5py"])
def test_random_files(writer, seed, tmp_path):
    made = RandomFile(seed)
    path = getattr(made, writer)(tmp_path / "in.nc")
    for flags in ([], made.pick(["--library-io"], ["--memory", "20K", "-f", "nc5"])):
        assert_array_equal(derive(tmp_path, path, *AS_STORED, *flags, name="temperature"), made.written["t"])
        assert_array_equal(read(tmp_path / "out.nc", "pressure"), made.written["p"])
        with netCDF4.Dataset(tmp_path / "out.nc") as out:
            out.set_auto_mask(False)
            aux = out["aux"]
            carried = aux[...].transpose([aux.dimensions.index(dim) for dim in made.dims])
            fill = aux.__dict__.get("_FillValue", netCDF4.default_fillvals[carried.dtype.str[1:]])
        assert_array_equal(np.where(carried == np.array(fill, carried.dtype), np.nan, carried), made.written["aux"])


@pytest.mark.parametrize("storage", [{}, {"chunks": (1, 4, 5, 6)}, {"compression": "gzip"}])
def test_an_external_link_is_read_from_the_other_file(storage, tmp_path):
    for name, values in (("in.nc", AIR.t + 10), ("other.nc", AIR.t)):
        with h5py.File(tmp_path / name, "w") as file:
            file.create_dataset("own", data=values, **storage).attrs["units"] = np.bytes_("K")
            if name == "in.nc":
                file["linked"] = h5py.ExternalLink("other.nc", "/own")
    flags = ["--temperature", "linked", "--vars", "temperature"]
    assert_array_equal(derive(tmp_path, tmp_path / "in.nc", *flags, name="temperature"), AIR.t)


@pytest.mark.parametrize("flags", [[], ["--library-io"]])
@pytest.mark.parametrize("storage", [{}, {"zlib": True}])
def test_a_checksum_is_checked(storage, flags, tmp_path):
    path = write(tmp_path / "in.nc", AIR.variables(fletcher32=True, chunksizes=(1, 4, 5, 6), **storage))
    with h5py.File(path, "a") as file:
        mask, chunk = file["q"].id.read_direct_chunk((1, 0, 0, 0))
        file["q"].id.write_direct_chunk((1, 0, 0, 0), chunk[:99] + bytes([chunk[99] ^ 1]) + chunk[100:], mask)
    refuse(tmp_path, path, *flags, says=["'q'", "damaged"])


@pytest.mark.parametrize("flags", [[], ["--library-io"]])
def test_a_damaged_index_is_not_taken_for_unwritten_chunks(flags, tmp_path):
    path = write(tmp_path / "in.nc", AIR.variables(chunksizes=(1, 1, 1, 1)), unlimited=())
    content = path.read_bytes()
    at = content.rindex(b"TREE")
    path.write_bytes(content[:at] + b"EERT" + content[at + 4 :])
    refuse(tmp_path, path, *flags, says="damaged")


def scattered(layout, times):
    """T and q whose orders or chunks do not suit each other."""
    air = Atmosphere((times, 8, 20, 20) if layout == "series" else (1, 8, 5 * times // 4, 400))
    variables = air.variables("f4")
    if layout == "series":
        variables["t"] = (*variables["t"][:3], {"chunksizes": (times, 8, 2, 2)})
    else:
        variables["q"] = (("time", "lat", "lon", "level"), np.moveaxis(variables["q"][1], 1, -1), variables["q"][2])
    return air, variables


@pytest.mark.parametrize("layout", ["series", "level last"])
def test_contiguous_values_are_read_and_written_in_long_runs(layout, tmp_path):
    air, variables = scattered(layout, 400)
    path = write(tmp_path / "in.nc", variables, unlimited=())
    assert calls_of("pread", tmp_path, path) < air.t.size / 200
    assert calls_of("write", tmp_path, path, "-f", "nc5") < air.t.size / 100
    assert_allclose(read(tmp_path / "out.nc", "rh_ice"), air.rh_ice, rtol=8e-6)


def test_a_long_index_is_not_walked_for_each_chunk(tmp_path):
    air = Atmosphere((1, 2, 60, 80))
    path = write(tmp_path / "in.nc", air.variables("f4", zlib=True, chunksizes=(24, 1, 2, 2)))
    assert calls_of("H5Dget_chunk_info_by_coord", tmp_path, path) < 100
    assert_allclose(read(tmp_path / "out.nc", "rh_ice"), air.rh_ice, rtol=8e-6)


def test_other_variables_add_nothing_to_the_cost_of_a_chunk(tmp_path):
    def cost(times, others):
        path = write(tmp_path / "in.nc", Atmosphere((times, 3, 4, 5)).variables(chunksizes=(1, 1, 4, 5)))
        with netCDF4.Dataset(path, "a") as file:
            for i in range(others):
                file.createVariable(f"v{i}", "f4", DIMS)
        return calls_of("H5Dget_space", tmp_path, path, "--library-io")

    assert 0 < cost(40, 50) - cost(20, 50) == cost(40, 0) - cost(20, 0)


@pytest.mark.parametrize("with_ncdump", [False, pytest.param(True, marks=pytest.mark.long)])
def test_a_carried_field_is_copied_by_its_chunks(with_ncdump, tmp_path):
    sigma = np.array([0.5])
    air = Atmosphere((3000, 1, 20, 40), lambda ps: sigma[:, None, None] * ps)
    variables = air.variables("f4") | {
        "level": (("level",), sigma, {"formula_terms": "sigma: level ps: ps"}),
        "ps": (("time", "lat", "lon"), air.ps, {"units": "Pa"}, {"chunksizes": (3000, 5, 5), "zlib": True}),
    }
    path = write(tmp_path / "in.nc", variables, unlimited=())
    chunks = 4 * 8
    assert calls_of("H5Dget_chunk_info_by_coord", tmp_path, path) < 3 * chunks  # Sampled, copied and used.
    assert_array_equal(read(tmp_path / "out.nc", "ps"), air.ps)
    if with_ncdump:
        run("-h", tmp_path / "out.nc", program="ncdump")
