"""The output keeps whatever gives its cells their meaning."""

import netCDF4
import numpy as np
import pytest
import xarray as xr
from numpy.testing import assert_array_equal

from tests.support.files import DIMS, Atmosphere, read, run, without, write

AIR = Atmosphere()
NORTH, EAST = {"units": "degrees_north"}, {"units": "degrees_east"}
TIMES = {"units": "hours since 2001-01-01"}


def on(dimension, length, **attributes):
    return {"t": ((dimension,), np.linspace(220, 240, length), {"units": "K", **attributes})}


def ints(dims, values, **attributes):
    return dims, np.int32(values), attributes


GEOMETRIES = {
    "contiguous ragged": on("obs", 5, coordinates="lat")
    | {
        "size": ints(("profile",), [2, 3], sample_dimension="obs"),
        "name": ints(("profile",), [11, 12], cf_role="profile_id"),
        "lat": (("profile",), [1.0, 2], NORTH),
        "released": (("profile",), [1.0, 2], TIMES),
    },
    "indexed ragged": on("obs", 5)
    | {
        "which": ints(("obs",), [0, 1, 1, 0, 1], instance_dimension="station"),
        "name": (
            ("station", "length"),
            np.array([b"ab", b"cd"]).view("S1").reshape(2, 2),
            {"cf_role": "timeseries_id"},
        ),
        "x": (("station",), [1.0, 2], EAST),
    },
    "profiles of stations": on("obs", 5)
    | {
        "name": ints(("station",), [5, 6], cf_role="timeseries_id"),
        "which": ints(("profile",), [1, 0, 1], instance_dimension="station"),
        "size": ints(("profile",), [2, 1, 2], sample_dimension="obs"),
    },
    "one trajectory": on("obs", 5) | {"flight": ints((), 7, cf_role="trajectory_id")},
    "gathered": on("land", 3)
    | {
        "land": ints(("land",), [0, 2, 5], compress="y x"),
        "y": (("y",), [1.0, 2], {"units": "km"}),
        "x": (("x",), [1.0, 2, 3], {"units": "km"}),
    },
    "ugrid": on("face", 2, mesh="mesh", location="face")
    | {
        "mesh": ints(
            (),
            0,
            cf_role="mesh_topology",
            topology_dimension=2,
            node_coordinates="x y",
            face_dimension="face",
            face_node_connectivity="faces",
            edge_node_connectivity="edges",
        ),
        "x": (("node",), [0.0, 1, 1, 0], {}),
        "y": (("node",), [0.0, 0, 1, 1], {}),
        "faces": ints(("three", "face"), [[1, 1], [2, 3], [3, 4]], start_index=1),
        "edges": ints(("edge", "two"), [[0, 1]]),
    },
    "polygons": on("region", 2, geometry="shapes")
    | {
        "shapes": ints((), 0, geometry_type="polygon", node_count="nodes", node_coordinates="x y"),
        "nodes": ints(("region",), [3, 3]),
        "x": (("node",), np.arange(6.0), {}),
        "y": (("node",), np.arange(6.0), {}),
    },
    "a mapping with its coordinates": on("cell", 2, grid_mapping="crs: x")
    | {
        "crs": ints((), 0, grid_mapping_name="mercator"),
        "x": (("cell",), [0.0, 1], {}),
    },
}


def svp(folder, *arguments):
    run("derive", *arguments, "--vars", "svp_ice", "-o", folder / "out.nc")
    return netCDF4.Dataset(folder / "out.nc")


@pytest.mark.parametrize("format", ["nc4", "nc2"])
@pytest.mark.parametrize("name", GEOMETRIES)
def test_a_geometry_comes_along(name, format, tmp_path):
    variables = GEOMETRIES[name]
    path = write(tmp_path / "in.nc", variables | {"wind": (*variables["t"][:2], {"units": "m s-1"})})
    with svp(tmp_path, path, "-f", format) as out:
        assert set(out.variables) == {*without(variables, "t"), "svp_ice"}
        assert without(variables["t"][2], "units").items() <= out["svp_ice"].__dict__.items()
        for kept, (dims, values, attributes) in without(variables, "t").items():
            assert (out[kept].dimensions, out[kept].__dict__) == (dims, attributes)
            assert_array_equal(out[kept][...], values)


def test_a_dimension_that_only_an_attribute_names(tmp_path):
    path = write(tmp_path / "in.nc", without(GEOMETRIES["gathered"], "x"))
    with netCDF4.Dataset(path, "a") as file:
        file.createDimension("x", 3)
    with svp(tmp_path, path) as out:
        assert len(out.dimensions["x"]) == 3


def test_counts_follow_a_cut_through_the_observations(tmp_path):
    variables = on("time", 7) | {
        "time": (("time",), np.arange(7.0), TIMES),
        "size": ints(("flight",), [2, 4, 1], sample_dimension="time"),
    }
    run(
        "batch",
        write(tmp_path / "in.nc", variables),
        "--vars",
        "svp_ice",
        "--split-time",
        3,
        "--out-dir",
        tmp_path / "out",
    )
    assert [list(read(path, "size")) for path in sorted((tmp_path / "out").iterdir())] == [
        [2, 1, 0],
        [0, 3, 0],
        [0, 0, 1],
    ]


@pytest.mark.parametrize("kind", ["i8", "u2", "u4", "u8"])
def test_a_default_fill_stays_missing_in_a_wider_type(kind, tmp_path):
    count = (("x",), np.array([5, netCDF4.default_fillvals[kind]], kind), {})
    svp(tmp_path, write(tmp_path / "in.nc", on("x", 2, coordinates="count") | {"count": count}), "-f", "nc2").close()
    assert_array_equal(read(tmp_path / "out.nc", "count"), [5, np.nan])


def test_a_stated_missing_value_and_not_a_time_do_too(tmp_path):
    beside = {
        "height": (("x",), np.uint16([10, 65535]), {"missing_value": np.uint16(65535)}),
        "launch": (("x",), np.int64([0, -(2**63)]), TIMES),
    }
    svp(tmp_path, write(tmp_path / "in.nc", on("x", 2, coordinates="height launch") | beside), "-f", "nc2").close()
    out = xr.load_dataset(tmp_path / "out.nc")
    assert_array_equal(out["height"], [10, np.nan])
    assert_array_equal(out["launch"], np.array(["2001-01-01", "NaT"], "M8[ns]"))


def test_every_other_time_of_what_comes_along(tmp_path):
    beside = {
        "label": (("time",), np.array(["a", "bb", "c"]), {}),
        "drift": (("lat", "time"), np.arange(15.0).reshape(5, 3), {}),
    }
    variables = AIR.variables() | beside
    variables["t"][2]["coordinates"] = "label drift"
    q = AIR.axes() | {"time": (("time",), [0.0, 12], TIMES), "q": (DIMS, AIR.q[::2], {"units": "kg/kg"})}
    run(
        "derive",
        write(tmp_path / "t.nc", without(variables, "q")),
        write(tmp_path / "q.nc", q),
        "-o",
        tmp_path / "out.nc",
    )
    with netCDF4.Dataset(tmp_path / "out.nc") as out:
        assert list(out["label"][:]) == ["a", "c"]
        assert_array_equal(out["drift"][...], beside["drift"][1][:, ::2])


def test_references_resolve_once_the_groups_are_flattened(tmp_path):
    variables = {
        "x": (("x",), [1.0, 2], {"bounds": "/geo/bounds"}),
        "geo/bounds": (("x", "two"), [[0.0, 1], [1, 2]], {}),
        "geo/crs": ints((), 0),
        "geo/height": (("x",), [5.0, 6], {"bounds": "../other/bounds"}),
        "other/bounds": (("x", "two"), [[4.0, 5], [5, 6]], {}),
        "other/area": (("x",), [8.0, 9], {}),
        "other/lat": ((), 50.0, NORTH),
        "air/t": (
            ("x",),
            [220.0, 230],
            {
                "units": "K",
                "grid_mapping": "/geo/crs",
                "coordinates": "../geo/height",
                "cell_measures": "area: /other/area",
            },
        ),
    }
    path = write(tmp_path / "in.nc", variables, title="All", station="none")
    with netCDF4.Dataset(path, "a") as file:
        file["air"].setncatts({"title": "Air", "station": "Payerne"})
    with svp(tmp_path, path) as out:
        field = out["svp_ice"]
        assert (field.grid_mapping, field.coordinates, field.cell_measures) == ("crs", "height", "area: area")
        assert_array_equal(out[out["x"].bounds][...], variables["geo/bounds"][1])
        assert_array_equal(out[out["height"].bounds][...], variables["other/bounds"][1])
        assert (out.title, out.station) == ("All\nAir", "Payerne") and "lat" not in out.variables
