"""GRIB's grids, scanning modes and packings, against what Python's ecCodes makes of the same messages."""

import itertools

import netCDF4
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from tests.support.files import derive, read, refuse, run
from tests.support.grib import REGULAR, SHAPE, Air, from_sections, icon, key_of, message, needs_grib, save, sections_of

pytestmark = needs_grib

FIRST = ("latitudeOfFirstGridPointInDegrees", "longitudeOfFirstGridPointInDegrees")
LAST = ("latitudeOfLastGridPointInDegrees", "longitudeOfLastGridPointInDegrees")


def corners(first, last=()):
    return {"Ni": 4, "Nj": 3, "jScansPositively": 1, **dict(zip(FIRST + LAST, (*first, *last), strict=False))}


def geographic(kind, first, last, **keys):
    steps = {"iDirectionIncrementInDegrees": (last[1] - first[1]) % 360 / 3}
    steps |= {} if "N" in keys else {"jDirectionIncrementInDegrees": (last[0] - first[0]) / 2}
    return {"gridType": kind, **corners(first, last), **steps, **keys}


def projected(kind, first, **keys):
    return {"gridType": kind, **corners(first), "DxInMetres": 200000, "DyInMetres": 150000, **keys}


CONE = {"LoVInDegrees": 265, "Latin1InDegrees": 33, "Latin2InDegrees": 45, "LaDInDegrees": 33}
POLE = {"latitudeOfSouthernPoleInDegrees": -40, "longitudeOfSouthernPoleInDegrees": 10}
CYLINDER = {"gridType": "mercator", "LaDInDegrees": 20, "DiInMetres": 200000, "DjInMetres": 150000}
GRIDS = {
    "across 0": geographic("regular_ll", (40, 345), (60, 15)),
    "across 180": geographic("regular_ll", (-60, 170), (-40, 200)),
    "Gaussian": geographic("regular_gg", (-1.395, 0), (4.186, 90), N=32),
    "rotated": geographic("rotated_ll", (-5, 354), (5, 6), **POLE),
    "Lambert": projected("lambert", (25, 240), **CONE),
    "Lambert, tangent": projected("lambert", (25, 240), **CONE | {"Latin2InDegrees": 33}),
    "Lambert, oblate": projected("lambert", (25, 240), **CONE, shapeOfTheEarth=5),
    "Lambert, south": projected("lambert", (-50, 280), **{k: x if x > 90 else -x for k, x in CONE.items()}),
    "polar": projected("polar_stereographic", (50, 200), orientationOfTheGridInDegrees=255, LaDInDegrees=60),
    "polar, south": projected(
        "polar_stereographic", (-55, 50), orientationOfTheGridInDegrees=100, LaDInDegrees=-71, projectionCentreFlag=128
    ),
    "Mercator": CYLINDER | corners((18, 176), (20.5, 181.7)) | {"orientationOfTheGridInDegrees": 0},
    "Mercator, oblate": CYLINDER | corners((18, 100), (20.5, 106)) | {"shapeOfTheEarth": 5},
}
MAPPINGS = {"rot": "rotated_latitude_longitude", "Lam": "lambert_conformal_conic", "pol": "polar_stereographic"}
AIR = Air()


def scanned(grid, values, westward, southward, by_columns, alternating):
    """The keys and the values of the same map in another scanning mode."""
    plain = message("t", AIR.t, grid=grid)
    order = np.s_[:: -1 if southward else 1, :: -1 if westward else 1]
    if grid["gridType"].endswith(("_ll", "_gg")):  # Their corners are in their own angles.
        own = [np.linspace(grid[first], grid[last], 2) for first, last in zip(FIRST, LAST, strict=True)]
        latitudes, longitudes = np.meshgrid(*own, indexing="ij")
    else:
        latitudes, longitudes = (key_of(plain, key).reshape(SHAPE) for key in ("latitudes", "longitudes"))
    keys = dict(zip(FIRST, (latitudes[order][0, 0], longitudes[order][0, 0] % 360), strict=True))
    if LAST[0] in grid:
        keys |= dict(zip(LAST, (latitudes[order][-1, -1], longitudes[order][-1, -1] % 360), strict=True))
    stored = np.array(values[order].T if by_columns else values[order])
    if alternating:
        stored[1::2] = stored[1::2, ::-1]
    mode = 128 * westward + 64 * (not southward) + 32 * by_columns + 16 * alternating
    return {"values": stored, "grid": grid | keys | {"scanningMode": mode}}


def positions_in(path):
    latitudes, longitudes = read(path, "latitude"), read(path, "longitude")
    with netCDF4.Dataset(path) as file:
        is_plain = "latitude" in file.dimensions
    assert not is_plain or abs(np.sign(np.diff(longitudes)).sum()) == longitudes.size - 1
    return np.meshgrid(latitudes, longitudes, indexing="ij") if is_plain else (latitudes, longitudes)


def check_positions(path, rh_ice, plain, tolerance=2e-5):
    """Each cell is known by its value."""
    ours, theirs = np.argsort(read(path, "rh_ice").ravel()), np.argsort(rh_ice.ravel())
    assert_allclose(read(path, "rh_ice").ravel()[ours], rh_ice.ravel()[theirs], rtol=3e-5)
    for found, key in zip(positions_in(path), ("latitudes", "longitudes"), strict=True):
        assert_allclose((found.ravel()[ours] - key_of(plain, key)[theirs] + 180) % 360, 180, atol=tolerance, rtol=0)


@pytest.mark.parametrize("name", GRIDS)
def test_every_scanning_mode_on_every_grid(name, tmp_path):
    """q is in the opposite mode to T's."""
    grid = GRIDS[name]
    modes = list(itertools.product((0, 1), repeat=4))
    for mode in modes if name in ("across 0", "Lambert") else modes[::5]:
        t, q = scanned(grid, AIR.t, *mode), scanned(grid, AIR.q, *(1 - flag for flag in mode))
        said = run("derive", save(tmp_path / "in", message("t", **t), message("q", **q)), "-qOo", tmp_path / "out.nc")
        assert said.stderr == ""
        check_positions(tmp_path / "out.nc", AIR.rh_ice, message("t", AIR.t, grid=grid))
    with netCDF4.Dataset(tmp_path / "out.nc") as file:
        if mapping := (MAPPINGS | {"Mer": "mercator"}).get(name[:3]):
            assert file[file["rh_ice"].grid_mapping].grid_mapping_name == mapping


@pytest.mark.parametrize("name", ["across 0", "Gaussian", "rotated", "Lambert", "polar"])
def test_edition_1_has_the_same_grids(name, tmp_path):
    grid = {key: value for key, value in GRIDS[name].items() if key != "LaDInDegrees"}
    old, new = AIR.pair(edition=1, grid=grid), AIR.pair(grid=GRIDS[name] | {"shapeOfTheEarth": 0})
    for messages in (old, [old[0], new[1]]):
        derive(tmp_path, save(tmp_path / "in", *messages))
        check_positions(tmp_path / "out.nc", AIR.rh_ice, old[0])


def test_edition_1s_south_pole_is_where_ncep_puts_it(tmp_path):
    """Its grid 220, whose pole is at the point (151, 181). ecCodes takes it for the north."""
    grid = {"gridType": "polar_stereographic", **corners((-36.899, -220.194)), "Ni": 345, "Nj": 355}
    grid |= {"DxInMetres": 25400, "DyInMetres": 25400, "orientationOfTheGrid": -80000, "projectionCentreFlag": 128}
    derive(tmp_path, save(tmp_path / "in", *Air(shape=(355, 345)).pair(edition=1, grid=grid)))
    latitudes = read(tmp_path / "out.nc", "latitude")
    assert np.unravel_index(latitudes.argmin(), latitudes.shape) == (180, 150) and latitudes.min() < -89.8


def test_a_globe_may_begin_at_any_longitude(tmp_path):
    globe = REGULAR | {"iDirectionIncrementInDegrees": 90, LAST[1]: 270}
    turned = globe | {FIRST[1]: 180, LAST[1]: 90}
    t, q = message("t", np.roll(AIR.t, 2, axis=1), grid=turned), message("q", AIR.q, grid=globe)
    assert_allclose(derive(tmp_path, save(tmp_path / "in", t, q))[0, 0], np.roll(AIR.rh_ice, 2, axis=1), rtol=3e-5)
    assert_array_equal(read(tmp_path / "out.nc", "longitude"), [-180, -90, 0, 90])


@pytest.mark.parametrize(
    "grid, said",
    [
        (GRIDS["polar"] | {"shapeOfTheEarth": 1, "scaledValueOfRadiusOfSphericalEarth": 0}, "no possible radius"),
        (
            GRIDS["polar"]
            | {
                "shapeOfTheEarth": 1,
                "scaleFactorOfRadiusOfSphericalEarth": 2,
                "scaledValueOfRadiusOfSphericalEarth": 6371220,
            },
            "impossible radius, 63712.2 m",
        ),
        (REGULAR | {"iScansNegatively": 1}, "contradicts its first and last longitude"),
        (REGULAR | {"jScansPositively": 1}, "contradicts its first and last latitude"),
        (GRIDS["rotated"] | {"angleOfRotationInDegrees": 10}, "latitudes and longitudes are not known"),
    ],
)
def test_a_doubtful_grid_gets_one_warning(grid, said, tmp_path):
    result = run("derive", save(tmp_path / "in", *AIR.pair(grid=grid)), "-qo", tmp_path / "out.nc")
    assert result.stderr.count("in: message 1") == result.stderr.count(said) == 1
    assert_allclose(read(tmp_path / "out.nc", "rh_ice").ravel(), AIR.rh_ice.ravel(), rtol=3e-5)


def test_a_reduced_gaussian_grid_in_two_editions_and_alternating_rows(tmp_path):
    air = Air(shape=6114)
    t = message("t", air.t, grid={}, sample="reduced_gg_pl_32_grib2")
    rows = np.split(air.q, np.cumsum(key_of(t, "pl")[:-1]).astype(int))
    to_and_fro = np.concatenate([row[:: -1 if i % 2 else 1] for i, row in enumerate(rows)])
    for q in (
        message("q", air.q, edition=1, grid={}, sample="reduced_gg_pl_32_grib1"),
        message("q", to_and_fro, grid={"alternativeRowScanning": 1}, sample="reduced_gg_pl_32_grib2"),
    ):
        assert_allclose(derive(tmp_path, save(tmp_path / "in", t, q))[0, 0], air.rh_ice, rtol=3e-5)
    assert_allclose(read(tmp_path / "out.nc", "latitude"), key_of(t, "latitudes"), atol=1e-9)
    assert_allclose(read(tmp_path / "out.nc", "longitude"), key_of(t, "longitudes"), atol=1e-9)


def test_any_other_grid_is_cells_where_eccodes_puts_them(tmp_path):
    grid = {"gridDefinitionTemplateNumber": 140, **corners((35, 350)), "standardParallelInDegrees": 52}
    grid |= {"centralLongitudeInDegrees": 10, "Dx": 10**8, "Dy": 10**8, "shapeOfTheEarth": 6}
    t, q = AIR.pair(grid=grid)
    assert derive(tmp_path, save(tmp_path / "in", t, q)).shape == (1, 1, 12)
    check_positions(tmp_path / "out.nc", AIR.rh_ice, t)


def test_icons_cells_in_a_file_for_each_field_and_level(tmp_path):
    airs = {level: Air(np.full(12, 800.0 * level), shape=12) for level in range(30, 45)}
    paths = [
        save(tmp_path / f"{name}_{level}", message(name, values, level, **icon()))
        for level, air in airs.items()
        for name, values in {"t": air.t, "q": air.q, "pres": air.p}.items()
    ]
    assert_allclose(derive(tmp_path, *paths[::-1])[0], [air.rh_ice for air in airs.values()], rtol=3e-5)
    with netCDF4.Dataset(tmp_path / "out.nc") as file:
        assert file["rh_ice"].dimensions[-1] == "cell" and "latitude" not in file.variables
        assert (file.uuidOfHGrid, file.number_of_grid_used) == ("a27b8de6-18c4-11e4-820a-b5b098c6a5c0", 26)
    places = {"tlat": np.linspace(-80, 80, 12), "tlon": np.linspace(-170, 170, 12)}
    given = [message(name, x, 0, **icon() | {"kind": "surface", "dataDate": 20190101}) for name, x in places.items()]
    assert derive(tmp_path, *paths, save(tmp_path / "places", *given), "--select", "latitude=0..90").shape[-1] == 6
    assert_allclose(read(tmp_path / "out.nc", "longitude"), places["tlon"][6:], atol=1e-4)
    save(paths[1], message("q", airs[30].q, 30, **icon("0" * 32)))
    refuse(tmp_path, *paths, says="q_30: message 1 ('q') is on another grid than message 1 of")


LARGE = {**REGULAR, "Ni": 301, "Nj": 251, "iDirectionIncrementInDegrees": 0.1, "jDirectionIncrementInDegrees": 0.08}
PACKINGS = [
    *((edition, "grid_simple", bits) for edition in (1, 2) for bits in (7, 16, 24)),
    *((2, "grid_simple", bits) for bits in (1, 12, 32)),
    *((2, "grid_ccsds", bits) for bits in (8, 12, 16, 20, 24, 32)),
    *((2, name, 16) for name in ("grid_complex", "grid_complex_spatial_differencing", "grid_jpeg", "grid_png")),
    *((edition, name, 16) for edition in (1, 2) for name in ("grid_second_order", "grid_ieee")),
]


@pytest.mark.parametrize("edition, packing, bits", PACKINGS)
def test_every_packing_gives_the_bits_of_eccodes(edition, packing, bits, tmp_path):
    smooth = 230 + 20 * np.sin(np.arange(301 * 251) / 700) + np.random.default_rng(1).uniform(0, 0.1, 301 * 251)
    keys = {"edition": edition, "grid": LARGE, "bitsPerValue": bits, "packingType": packing}
    maps = [
        message("t", smooth, 30000, **keys),
        message("t", smooth, 40000, decimalScaleFactor=1, **keys),
        message("t", np.full(smooth.shape, 240.5), 50000, **keys),
        message("t", np.where(smooth > 245, np.nan, smooth), 60000, **keys),
    ]
    assert key_of(maps[0], "packingType") == packing
    for count, flags in ((3, []), (4, []), (4, ["--library-io"])):
        path = save(tmp_path / "in", *maps[:count])
        found = derive(tmp_path, path, "--vars", "svp_ice", "--copy", "t", "--precision", "double", *flags, name="t")
        assert_array_equal(found.reshape(count, -1), [key_of(one, "values") for one in maps[:count]])
    single = derive(tmp_path, path, "--vars", "svp_ice", "--copy", "t", name="t")
    assert_array_equal(single, found.astype("f4"))


@pytest.mark.parametrize("bits", [11, 16])
def test_any_part_of_a_large_map(bits, tmp_path):
    air = Air(shape=(251, 301))
    path = save(tmp_path / "in", *air.pair(grid=LARGE, bitsPerValue=bits), message("t", air.t, 30000, grid=LARGE))
    whole = derive(tmp_path, path, "--library-io")
    assert_array_equal(derive(tmp_path, path, "--memory", "1M"), whole)
    cuts = ["--select-index", "latitude=7..100", "--select-index", "longitude=13..17"]
    assert_array_equal(derive(tmp_path, path, *cuts), whole[..., 7:101, 13:18])


@pytest.mark.long
def test_edition_1_beyond_its_three_octets_of_length(tmp_path):
    grid = REGULAR | {
        "Ni": 3001,
        "Nj": 2001,
        "iDirectionIncrementInDegrees": 0.01,
        "jDirectionIncrementInDegrees": 0.01,
    }
    t = message("t", np.linspace(200, 260, 3001 * 2001), edition=1, grid=grid)
    assert len(t) > 2**24
    for flags in ([], ["--library-io"]):
        found = derive(tmp_path, save(tmp_path / "in", t, t), "--vars", "svp_ice", "--copy", "t", *flags, name="t")
        assert_array_equal(found.ravel(), key_of(t, "values").astype("f4"))


@pytest.mark.parametrize("packing", ["grid_simple", "grid_jpeg"])
@pytest.mark.parametrize("repeated", [(4, 5, 6, 7), (3, 4, 5, 6, 7), (2, 3, 4, 5, 6, 7)])
def test_several_fields_in_a_message_that_share_a_bitmap(repeated, packing, tmp_path):
    air = Air()
    air.t[1, 2] = air.q[1, 2] = air.rh_ice[1, 2] = np.nan
    u, t, q = (sections_of(one) for one in (message("u", AIR.t), *air.pair(packingType=packing, bitsPerValue=23)))
    q[6] = b"\0\0\0\6\6\xfe"
    later = [parts.get(number, b"\0\0\0\5\2") for parts in (u, q) for number in repeated]
    path = save(tmp_path / "in", from_sections(*t.values(), *later))
    assert_allclose(derive(tmp_path, path)[0, 0], air.rh_ice, rtol=3e-5)


@pytest.mark.parametrize(
    "between", [b"\1\r\r\n123\r\r\nHTXA50 KWBC 010000 GRIB\r\r\n", bytes(5000), b"GRI", b"****0000000042****\n"]
)
def test_bytes_between_messages_are_skipped(between, tmp_path):
    path = save(tmp_path / "in.nc", b"", *AIR.pair(edition=1), b"\r\r\n\3", between=between)
    assert run("derive", path, "-qo", tmp_path / "out.nc").stderr == ""
    assert_allclose(read(tmp_path / "out.nc", "rh_ice")[0, 0], AIR.rh_ice, rtol=3e-5)
