"""Points of two files pair by what names or places them, and never by position against it."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from tests.support.files import Atmosphere, derive, read, refuse, run, write

AIR = Atmosphere()
PRESSURE = ("--pressure", AIR.levels[0])
AS_IS, SHUFFLED = [0, 1, 2], [2, 0, 1]
NAMES = np.array(["Summit", "Dome C", "Vostok"])
NUMBERS = np.array([1001, 4320, 89606])
COUNT = {"station": (("station",), AS_IS, {})}


def station_file(folder, name, order, beside, listed=True, **attributes):
    """T or q at the stations in `order`, which may be a single one."""
    dims, cells = (("station",), (order, 0, 0, 0)) if np.ndim(order) else (("sample",), (order, 0, 0))
    own = AIR.variables()[name][2] | attributes | ({"coordinates": " ".join(beside)} if listed else {})
    field = (dims, getattr(AIR, name)[cells], own)
    return write(folder / f"{name}.nc", beside | {name: field}, unlimited=())


def named(name, values, **attributes):
    return lambda order: {name: (("station",)[: np.ndim(order)], values[order], attributes)}


MATCHED = {
    "names beside a count": 2 * (lambda order: COUNT | named("station_name", NAMES)(order),),
    "numbers beside a count": 2 * (lambda order: COUNT | named("wmo_id", NUMBERS)(order),),
    "names on the axis and beside it": (named("station", NAMES), named("station_name", NAMES)),
    "numbers and padded words": (named("stn", NUMBERS), named("stn", np.char.zfill(NUMBERS.astype(str), 5))),
    "long numbers": 2 * (named("station_id", 72201012839 + np.arange(3)),),
    "long doubles": 2 * (named("station_id", 20200101.0 + np.arange(3)),),
    "numbers that no double holds": 2 * (named("station_id", 2**60 + np.arange(3)),),
}


@pytest.mark.parametrize("case", MATCHED)
def test_stations_in_another_order(case, tmp_path):
    of_t, of_q = MATCHED[case]
    paths = station_file(tmp_path, "t", AS_IS, of_t(AS_IS)), station_file(tmp_path, "q", SHUFFLED, of_q(SHUFFLED))
    assert_allclose(derive(tmp_path, *paths, *PRESSURE), AIR.rh_ice[:, 0, 0, 0], rtol=1e-10)
    run("batch", *paths, *PRESSURE, "--out-dir", tmp_path / "out")
    assert_allclose(read(tmp_path / "out/t.frostgrid.nc", "rh_ice"), AIR.rh_ice[:, 0, 0, 0], rtol=1e-10)


def test_numbers_on_one_axis_and_words_on_the_other(tmp_path):
    t = station_file(tmp_path, "t", AS_IS, named("station", NUMBERS)(AS_IS))
    q = station_file(tmp_path, "q", SHUFFLED, named("station", NUMBERS.astype(str))(SHUFFLED))
    assert_allclose(derive(tmp_path, t, q, *PRESSURE), AIR.rh_ice[:, 0, 0, 0], rtol=1e-10)


@pytest.mark.parametrize(
    ("name", "values"), [("station", NAMES), ("siteName", NAMES), ("station_id", NUMBERS), ("source_id", NAMES)]
)
def test_a_station_pairs_only_with_itself(name, values, tmp_path):
    t, q = (station_file(tmp_path, field, i, named(name, values)(i)) for i, field in enumerate("tq"))
    refuse(tmp_path, t, q, *PRESSURE, says=name)
    station_file(tmp_path, "q", 0, named(name, values)(0)).rename(tmp_path / "q0.nc")
    station_file(tmp_path, "q", 1, named(name, values)(1))
    run("batch", t, q, tmp_path / "q0.nc", *PRESSURE, "--out-dir", tmp_path / "out", status=1)
    assert_allclose(read(tmp_path / "out/t.frostgrid.nc", "rh_ice"), AIR.rh_ice[0, 0, 0], rtol=1e-10)


def mesh(**parts):
    topology = {"cf_role": "mesh_topology", "face_coordinates": "x", "face_node_connectivity": "faces"}
    return {"mesh": ((), 0, topology), **parts}


UNLISTED = {
    "code": named("code", NAMES, cf_role="timeseries_id"),
    "station_name": named("station_name", NAMES),
    "lat": named("lat", np.array([72.6, -75.1, -78.5]), units="degrees_north"),
    "x": lambda order: mesh(**named("x", np.array([1e3, 2e3, 3e3]), units="m")(order)),
    "faces": lambda order: mesh(faces=(("station", "corner"), np.arange(9).reshape(3, 3)[order], {})),
}


@pytest.mark.parametrize("name", UNLISTED)
def test_what_no_field_lists_must_agree(name, tmp_path):
    def file(field, order):
        return station_file(tmp_path, field, order, UNLISTED[name](order), False, mesh="mesh", location="face")

    refuse(tmp_path, file("t", AS_IS), file("q", SHUFFLED), *PRESSURE, says=f"'{name}'")
    found = derive(tmp_path, file("t", AS_IS), file("q", AS_IS), *PRESSURE)
    assert_allclose(found, AIR.rh_ice[:, 0, 0, 0], rtol=1e-10)


HARMLESS = {
    "names and codes": (named("station_name", NAMES), named("station_code", np.array(["SUM", "DMC", "VOS"])), True),
    "sensors": (named("sensor_id", NUMBERS), named("sensor_id", NUMBERS + 1), False),
    "spreads": (*(named("ensemble_spread", np.full(3, spread)) for spread in (2.0, 1e-5)), False),
    "longitudes": (*(named("lon", np.array([x, 123, 107.0]), units="degrees_east") for x in (-38, 322)), True),
}


@pytest.mark.parametrize("case", HARMLESS)
def test_what_may_differ(case, tmp_path):
    *beside, listed = HARMLESS[case]
    paths = [station_file(tmp_path, name, AS_IS, of(AS_IS), listed) for name, of in zip("tq", beside, strict=True)]
    assert_allclose(derive(tmp_path, *paths, *PRESSURE), AIR.rh_ice[:, 0, 0, 0], rtol=1e-10)


def test_one_flight_does_not_make_its_parts_the_same(tmp_path):
    paths = [
        station_file(
            tmp_path,
            name,
            AS_IS,
            {"station": (("station",), first + np.arange(3), {})} | named("flight_id", np.full(3, 7))(AS_IS),
        )
        for name, first in (("t", 0), ("q", 3))
    ]
    refuse(tmp_path, *paths, *PRESSURE, says="the grids differ")
