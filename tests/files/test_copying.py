"""--copy"""

import netCDF4
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from tests.files.test_selecting import flags, taken, variables_of
from tests.support.files import DIMS, Atmosphere, derive, read, refuse, run, without, write

AIR = Atmosphere((5, 6, 20, 36))
WIND = np.random.default_rng(2).integers(-30000, 30000, AIR.shape, "i2")
PACKING = {"units": "m s-1", "scale_factor": 0.002, "add_offset": 3.0, "_FillValue": np.int16(-32768)}
CUTS = flags("#time=1..", "#level=0,2..5", "#lat=1..18", "longitude=-170..100")


def cut(values):
    return values[1:, [0, 2, 3, 4, 5], 1:19][..., np.arange(-17, 11)]


def stored(path, name):
    with netCDF4.Dataset(path) as file:
        file.set_auto_maskandscale(False)
        return file[name][...], file[name].dimensions, file[name].__dict__


@pytest.mark.parametrize("output", [["-z", "1"], ["-z", "0"], ["-f", "nc2"], ["-z", "1", "--library-io"]])
@pytest.mark.parametrize("storage", [{"zlib": True, "chunksizes": (2, 2, 7, 10)}, {}], ids=["chunked", "contiguous"])
def test_types_packing_and_attributes_stay(storage, output, tmp_path):
    variables = variables_of(AIR) | {"u": (DIMS, WIND, PACKING, storage), "v": (DIMS, -WIND, {})}
    path = write(tmp_path / "in.nc", variables, unlimited=("time",) if storage else ())
    before = path.read_bytes()
    assert_allclose(derive(tmp_path, path, "--copy", "u,t", *CUTS, *output), cut(AIR.rh_ice), rtol=1e-9)
    values, dimensions, attributes = stored(tmp_path / "out.nc", "u")
    assert (values.dtype, dimensions, attributes) == (WIND.dtype, DIMS, PACKING)
    assert_array_equal(values, cut(WIND))
    assert_array_equal(read(tmp_path / "out.nc", "t"), cut(AIR.t))
    with netCDF4.Dataset(tmp_path / "out.nc") as file:
        assert set(file.variables) == {*DIMS, "u", "t", "rh_ice", "frost_point"}
    assert path.read_bytes() == before


def test_a_field_of_several_tiles_with_cells_that_were_never_written(tmp_path):
    air = Atmosphere((5, 1, 1, 1))
    path = write(tmp_path / "in.nc", air.variables())
    expected = np.full((5, 700, 700), np.nan)
    expected[:4] = np.arange(4 * 700 * 700).reshape(4, 700, 700) % 251
    with netCDF4.Dataset(path, "a") as file:
        file.createDimension("a", 700), file.createDimension("b", 700)
        file.createVariable("image", "i2", ("time", "a", "b"), chunksizes=(2, 700, 300))[:4] = expected[:4]
    assert_array_equal(
        derive(tmp_path, path, "--copy", "image", "-z", 1, *flags("#time=1.."), name="image"), expected[1:]
    )


def test_from_another_file_in_another_order(tmp_path):
    first = write(tmp_path / "first.nc", variables_of(AIR))
    other = without(variables_of(AIR), "t", "q") | {
        "u": (DIMS, WIND, PACKING),
        "height": ((), 10.0, {"units": "m", "positive": "up"}),
        "soil": (("time", "layer", "lat", "lon"), WIND[:, :3], {}),
        "layer": (("layer",), [0.1, 0.5, 2], {"units": "m", "positive": "down"}),
    }
    other["u10"] = (("lon", "time", "lat"), WIND[:, 0].transpose(2, 0, 1), {"coordinates": "height"})
    other = taken(taken(other, "lat", np.arange(20)[::-1]), "lon", np.roll(np.arange(36), 18))
    other = {
        name.replace("level", "plev"): (tuple(d.replace("level", "plev") for d in dims), *rest)
        for name, (dims, *rest) in taken(other, "level", [5, 4, 3, 2, 0]).items()
    }
    second, out = write(tmp_path / "second.nc", other, unlimited=()), tmp_path / "out.nc"
    for names in "u,u10,soil", "all":
        derive(tmp_path, second, first, "--copy", names, "-z", 1, *CUTS)
        assert stored(out, "u")[1] == DIMS
        assert_array_equal(stored(out, "u")[0], cut(WIND))
        assert_array_equal(read(out, "u10"), cut(WIND)[:, 0].transpose(2, 0, 1))
        assert_array_equal(read(out, "soil"), WIND[1:, :3, 1:19][..., np.arange(-17, 11)])
        assert_array_equal(read(out, "layer"), [0.1, 0.5, 2])
        assert read(out, "height") == 10
    refuse(tmp_path, first, second, "--copy", "u", says=["'u' cannot be copied", "along 'level'"])
    assert "'u' is not copied" in run("derive", first, second, "--copy", "all", "-o", out, "-O").stderr


def test_staggered_winds_keep_the_edges_of_the_cells(sample, tmp_path):
    path = sample("wrfout_v381.nc")
    derive(tmp_path, path, "--copy", "W", *flags("#level=2..4", "#west_east=1..2"))
    assert_array_equal(read(tmp_path / "out.nc", "W"), read(path, "W")[:, 2:6, :, 1:3])


def test_names(tmp_path):
    path = write(tmp_path / "in.nc", variables_of(AIR) | {"frost_point": (DIMS, WIND, {}), "wind": (DIMS, WIND, {})})
    refuse(tmp_path, path, "--copy", "frost_point", says="an output has its name")
    refuse(tmp_path, path, "--copy", "wnd", says=["no such variable", "wind"])
    notes = run("derive", path, "--copy", "all", "-o", tmp_path / "all.nc").stderr
    assert "'frost_point' is not copied" in notes
    assert read(tmp_path / "all.nc", "frost_point").min() > 150
    assert_array_equal(read(tmp_path / "all.nc", "wind"), WIND)
    run("stats", path, "--copy", "wind", status=2)


def test_a_batch_copies_from_each_file_of_a_job_and_notices_a_change(tmp_path):
    (tmp_path / "in").mkdir()
    write(tmp_path / "in/t.nc", without(variables_of(AIR), "q"))
    write(tmp_path / "in/q.nc", without(variables_of(AIR), "t"))
    for more in [], ["--copy", "q"]:
        run("batch", tmp_path / "in", "--out-dir", tmp_path / "out", *CUTS, *more)
    assert_array_equal(read(tmp_path / "out/t.frostgrid.nc", "q"), cut(AIR.q))
