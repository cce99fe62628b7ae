"""--select and --select-index. The expected cells are picked by NumPy and cftime."""

import json
import shutil

import cftime
import netCDF4
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from tests.support.files import DIMS, Atmosphere, calls_of, derive, read, refuse, report, run, without, write

AIR = Atmosphere((6, 7, 5, 12))  # Every 6 hours from 2001; 200 to 800 hPa; 60 S to 80 N
LONGITUDES = np.arange(0.0, 360, 30)
EAST, NORTH = {"units": "degrees_east"}, {"units": "degrees_north"}


def variables_of(air=AIR, **storage):
    return air.variables(**storage) | {"lon": (("lon",), np.linspace(0, 360, air.shape[3], endpoint=False), EAST)}


def flags(*cuts):
    """An axis that begins with # is cut by position."""
    return [word for cut in cuts for word in (("--select-index", cut[1:]) if cut[0] == "#" else ("--select", cut))]


def taken(variables, dimension, indices):
    return {
        name: (dims, np.take(values, indices, dims.index(dimension)) if dimension in dims else values, *rest)
        for name, (dims, values, *rest) in variables.items()
    }


def assert_close(actual, expected):
    assert actual.shape == expected.shape
    assert_allclose(actual, expected, rtol=1e-9)


@pytest.fixture(scope="module")
def plain(tmp_path_factory):
    return write(tmp_path_factory.mktemp("plain") / "in.nc", variables_of())


@pytest.mark.parametrize(
    ("cut", "dimension", "kept"),
    [
        ("level=300", "level", [1]),
        ("level=700,200", "level", [0, 5]),
        ("level=550..250", "level", [1, 2, 3]),
        ("level=..30000Pa", "level", [0, 1]),
        ("level=20,70..90kPa", "level", [0, 5, 6]),
        ("lat=30S..45N", "lat", [1, 2, 3]),
        ("latitude=10..", "lat", [2, 3, 4]),
        ("longitude=-30,30", "lon", [1, 11]),
        ("longitude=-70..", "lon", [10, 11]),
        ("time=2001-01-01", "time", [0, 1, 2, 3]),
        ("time=2001-01-02T06:00Z,2001-01-01T07:00+01:00", "time", [1, 5]),
        ("time=2001-01-02..2001-01-01T12", "time", [2, 3, 4, 5]),
        ("time=6..12", "time", [1, 2]),
        ("#level=6,0..1", "level", [0, 1, 6]),
        ("#longitude=10..99", "lon", [10, 11]),
    ],
)
def test_values_lists_and_ranges(cut, dimension, kept, plain, tmp_path):
    assert_close(derive(tmp_path, plain, *flags(cut)), np.take(AIR.rh_ice, kept, DIMS.index(dimension)))
    assert_array_equal(read(tmp_path / "out.nc", dimension), read(plain, dimension)[kept])


@pytest.mark.parametrize(
    ("cuts", "says", "status"),
    [
        (["level=200,350"], ["no 350", "from 200 hPa to 800 hPa", "300 hPa and 400 hPa"], 1),
        (["latitude=81..90"], ["nothing in 81..90", "nearest at 80"], 1),
        (["time=2001-01-01T03"], ["to 2001-01-02T06:00", "2001-01-01T00:00 and 2001-01-01T06:00"], 1),
        (["#time=6"], ["from 0 to 5"], 1),
        (["level=200", "#level=1"], ["no cell lies in all"], 1),
        (["level=200", "level=300"], ["level=200,300"], 2),
        (["lat=10,45", "latitude=45,80"], ["the same axis"], 2),
        (["member=1"], ["no axis 'member'", "lat (or latitude)"], 2),
        (["level=5km"], ["'km' cannot be turned"], 2),
        (["time=2001-13"], ["is no date"], 2),
        (["level=1...5"], ["A..B"], 2),
        (["#level=-1"], ["no position"], 2),
    ],
)
def test_refusals(cuts, says, status, plain, tmp_path):
    refuse(tmp_path, plain, *flags(*cuts), says=says, status=status)


def test_the_other_commands_select_too(plain):
    cuts = flags("level=300,600", "longitude=-30..30")
    expected = AIR.rh_ice[:, [1, 4]][..., [11, 0, 1]]
    inspected = report("inspect", plain, *cuts)
    assert inspected["output"]["shape"] == list(expected.shape)
    assert "lon: 3 of 12, from -30 to 30" in run("inspect", plain, *cuts).stdout
    levels = report("stats", plain, *cuts)["levels"]
    assert [level["level"] for level in levels] == [300, 600]
    cold = np.where(AIR.t[:, [1, 4]][..., [11, 0, 1]] < 273.16, expected, 0)
    assert_allclose([level["rh_ice_max"] for level in levels], cold.max((0, 2, 3)))
    assert report("compare", plain, *cuts) != report("compare", plain)
    assert report("validate", plain, "--device", "cpu", *cuts)["passed"]


def test_floats_match_within_their_rounding(tmp_path):
    latitudes = np.array([0.7, 0.5, 0.3, 0.1, -0.1], "f4")
    path = write(tmp_path / "in.nc", variables_of() | {"lat": (("lat",), latitudes, NORTH)})
    assert_close(derive(tmp_path, path, *flags("latitude=0.1..0.3")), AIR.rh_ice[:, :, 2:4])
    assert_close(derive(tmp_path, path, *flags("latitude=0.7")), AIR.rh_ice[:, :, :1])


@pytest.mark.parametrize("calendar", ["standard", "proleptic_gregorian", "julian", "noleap", "all_leap", "360_day"])
@pytest.mark.parametrize("year", [4, 1582, 1900, 2000])
def test_dates_in_each_calendar(calendar, year, tmp_path):
    air, units = Atmosphere((900, 1, 1, 1)), f"days since {year - 1:04}-12-01"
    days = np.arange(900) / 2
    time = (("time",), days, {"units": units, "calendar": calendar})
    path = write(tmp_path / "in.nc", air.variables() | {"time": time}, unlimited=())
    dates = cftime.num2date(days, units, calendar)
    what = f"{year:04}-02..{year:04}-03,{year:04}-10-03..{year:04}-10-16,{year:04}-12-30..{year:04}-12-31,{year - 1:04}"
    kept = [
        d.year < year
        or (d.year == year and (d.month in (2, 3) or (d.month == 10 and 3 <= d.day <= 16)))
        or (d.year == year and (d.month, d.day) >= (12, 30))
        for d in dates
    ]
    assert_array_equal(derive(tmp_path, path, *flags(f"time={what}"), name="time"), days[kept])
    ends = [date.isoformat()[:16] for date in dates[[0, -1]]]
    around = [d.isoformat()[:16] for d in dates if (d.year, d.month, d.day) == (year, 10, 20)]
    refuse(tmp_path, path, *flags(f"time={year:04}-10-20T05"), says=[*ends, *around])


@pytest.mark.parametrize(
    ("stored", "attributes"),
    [
        (LONGITUDES.astype("f4"), {"actual_range": np.array([0, 330], "f4"), "valid_range": np.array([0, 360], "f4")}),
        (LONGITUDES[::-1], {}),
        (LONGITUDES.astype("u2"), {}),
        ((LONGITUDES * 100 - 16500).astype("i2"), {"scale_factor": 0.01, "add_offset": 165.0}),
        (np.linspace(0, 360, 13), {}),
    ],
    ids=["ranges", "falling", "unsigned", "packed", "cyclic"],
)
def test_a_range_across_the_end_gives_one_rising_axis(stored, attributes, tmp_path):
    degrees = (stored * attributes.get("scale_factor", 1.0) + attributes.get("add_offset", 0)).round()
    variables = taken(variables_of(zlib=True, chunksizes=(2, 3, 5, 5)), "lon", (degrees // 30 % 12).astype(int))
    variables["lon"] = (("lon",), stored, EAST | attributes | {"bounds": "lon_bnds"})
    variables["lon_bnds"] = (("lon", "nv"), degrees[:, None] + [-15, 15], {})
    path, out = write(tmp_path / "in.nc", variables), tmp_path / "out.nc"
    for what, first, last in ("-170..40", -150, 30), ("300..60", 300, 420), ("-180..180", -180, 150):
        expected = np.arange(first, last + 1, 30)
        assert_close(derive(tmp_path, path, *flags(f"longitude={what}")), AIR.rh_ice[..., expected // 30 % 12])
        assert_allclose(read(out, "lon"), expected, atol=1e-9)
        assert_allclose(read(out, "lon_bnds"), expected[:, None] + [-15, 15])
        with netCDF4.Dataset(out) as file:
            assert list(getattr(file["lon"], "actual_range", [first, last])) == [first, last]


def hybrid_air(levels=7):
    b = np.linspace(0, 1, levels + 1) ** 2
    a = 2000 + 40000 * (np.sqrt(b) - b) - 2000 * b
    am, bm = (a[1:] + a[:-1]) / 2, (b[1:] + b[:-1]) / 2
    air = Atmosphere((2, levels, 3, 4), lambda ps: am[:, None, None] + bm[:, None, None] * ps)
    surface = {"ps": (("time", "lat", "lon"), air.ps, {"units": "Pa", "standard_name": "surface_air_pressure"})}
    return air, air.variables() | surface, a, b, am + bm * 101325


@pytest.mark.parametrize("layout", ["interfaces", "upside_down", "numbered", "attributes", "bounds"])
def test_hybrid_levels_by_pressure_stay_usable(layout, tmp_path):
    air, variables, a, b, nominal = hybrid_air()
    level = {"long_name": "hybrid level", "positive": "down"}
    order = slice(None, None, -1 if layout == "upside_down" else 1)
    table = {"hyai": (("ilev",), a[order], {"units": "Pa"}), "hybi": (("ilev",), b[order], {})}
    if layout == "bounds":
        level |= {"formula_terms": "ap: ap b: b ps: ps", "bounds": "level_bnds"}
        a, b = (np.stack([x[:-1], x[1:]], 1) for x in (a, b))
        table = {
            "ap": (("level",), a.mean(1), {"units": "Pa"}),
            "b": (("level",), b.mean(1), {}),
            "level_bnds": (("level", "nv"), a / 1e5 + b, {"formula_terms": "ap: ap_bnds b: b_bnds ps: ps"}),
            "ap_bnds": (("level", "nv"), a, {"units": "Pa"}),
            "b_bnds": (("level", "nv"), b, {}),
        }
    variables["level"] = (("level",), np.arange(1.0, 8) if layout == "numbered" else nominal / 101325, level)
    in_attributes = layout == "attributes"
    path = write(
        tmp_path / "in.nc",
        variables | ({} if in_attributes else table),
        **({"ak": a, "bk": b} if in_attributes else {}),
    )
    kept, cut = (nominal >= 15000) & (nominal <= 50000), flags("level=150..500hPa")
    assert "1013.25" in run("derive", path, *cut, "--copy", "t,q", "-o", tmp_path / "cut.nc").stderr
    assert_close(read(tmp_path / "cut.nc", "rh_ice"), air.rh_ice[:, kept])
    again = derive(tmp_path, tmp_path / "cut.nc", "--specific-humidity", "q", "--vars", "pressure", name="pressure")
    assert_close(again, air.p[:, kept])
    assert_close(derive(tmp_path, path, *cut, "--vars", "temperature", name="temperature"), air.t[:, kept])
    if layout == "bounds":
        assert_array_equal(read(tmp_path / "cut.nc", "b_bnds"), b[kept])


@pytest.mark.parametrize("layout", ["field", "thicknesses", "half_levels"])
def test_where_the_pressure_is_a_field_levels_go_by_position(layout, tmp_path):
    air, variables, a, b, _ = hybrid_air()
    edges, pascals = a[:, None, None] + b[:, None, None] * air.ps[:, None], {"units": "Pa"}
    variables["level"] = (("level",), np.arange(1, 8), {"long_name": "model level"})
    variables |= {
        "field": {"p": (DIMS, air.p, pascals | {"standard_name": "air_pressure"})},
        "thicknesses": {"delp": (DIMS, np.diff(edges, axis=1), pascals), "ptop": ((), 2000.0, pascals)},
        "half_levels": {"p": (("time", "ilev", "lat", "lon"), edges, pascals | {"standard_name": "air_pressure"})},
    }[layout]
    path = write(tmp_path / "in.nc", variables)
    refuse(tmp_path, path, *flags("level=150..350hPa"), says="--select-index level=")
    assert_close(derive(tmp_path, path, *flags("#level=2,4..5")), air.rh_ice[:, [2, 4, 5]])


def on_cells(dimensions, shape, latitude, longitude, units=(NORTH, EAST)):
    variables = without(AIR.variables(), "lat", "lon")
    for name in "t", "q":
        _, values, attributes, _ = variables[name]
        variables[name] = (
            DIMS[:2] + dimensions,
            values.reshape(6, 7, *shape),
            attributes | {"coordinates": "clat clon"},
        )
    return variables | {"clat": (dimensions, latitude, units[0]), "clon": (dimensions, longitude, units[1])}


def test_the_region_of_a_grid_that_moves_is_that_of_the_selected_times(tmp_path):
    variables = without(variables_of(), "lat", "lon")
    time, row, column = np.indices((6, 5, 12), float)
    for name in "tq":
        variables[name] = ((*DIMS[:2], "j", "i"), variables[name][1], variables[name][2] | {"coordinates": "y x"})
    variables |= {"y": (("time", "j", "i"), row, NORTH), "x": (("time", "j", "i"), column + time, EAST)}
    path = write(tmp_path / "in.nc", variables)
    assert_close(derive(tmp_path, path, *flags("longitude=6..8", "#time=1..2")), AIR.rh_ice[1:3, ..., 4:8])


@pytest.mark.parametrize("command", ["derive", "aggregate"])
@pytest.mark.parametrize(
    ("cut", "stale"),
    [("lat=10..", "geospatial_lat_min"), ("level=300", "geospatial_vertical_max"), ("#time=1..", "RangeBeginningDate")],
)
def test_attributes_of_the_whole_extent_are_dropped(command, cut, stale, plain, tmp_path):
    extents = {"geospatial_lat_min": -60.0, "geospatial_vertical_max": 800.0, "RangeBeginningDate": "2001-01-01"}
    with netCDF4.Dataset(shutil.copy(plain, tmp_path / "in.nc"), "a") as file:
        file.setncatts(extents)
    run(command, tmp_path / "in.nc", "-o", tmp_path / "out.nc", *flags(cut))
    gone = {stale, "RangeBeginningDate"} if command == "aggregate" else {stale}
    with netCDF4.Dataset(tmp_path / "out.nc") as file:
        assert set(extents) - set(file.ncattrs()) == gone


def test_a_level_that_only_the_temperature_has_is_told_as_such(tmp_path):
    variables = variables_of()
    t = write(tmp_path / "t.nc", without(variables, "q"))
    q = write(tmp_path / "q.nc", without(taken(variables, "level", [2, 3]), "t"))
    refuse(tmp_path, t, q, *flags("level=200"), says="as far as all the fields have it")


def test_regions_of_curvilinear_and_unstructured_grids(tmp_path):
    y, x = np.mgrid[:5, :12]
    latitude, longitude = 20.0 + 8 * y + 2 * x, (320.0 + 7 * x - 5 * y) % 360
    inside = (latitude >= 35) & (latitude <= 50) & ((longitude >= 345) | (longitude <= 10))
    cuts = flags("latitude=35..50", "longitude=-15..10")
    path = write(tmp_path / "curved.nc", on_cells(("y", "x"), (5, 12), latitude, longitude))
    box = tuple(slice(indices.min(), indices.max() + 1) for indices in np.nonzero(inside))
    assert_close(derive(tmp_path, path, *cuts), AIR.rh_ice[:, :, box[0], box[1]])
    assert_array_equal(read(tmp_path / "out.nc", "clon"), longitude[box])
    refuse(tmp_path, path, *flags("#latitude=0"), says="'y' or 'x'", status=2)
    radians = np.radians([latitude.ravel(), longitude.ravel()])
    path = write(tmp_path / "cells.nc", on_cells(("cell",), (60,), *radians, [{"units": "radian"}] * 2))
    assert_close(derive(tmp_path, path, *cuts), AIR.rh_ice[:, :, inside])


@pytest.mark.parametrize("indexed", [False, True])
def test_ragged_arrays(indexed, tmp_path):
    air, counts = Atmosphere((9, 1, 1, 1)), np.array([2, 4, 3], "i4")
    owner = np.repeat(np.arange(3, dtype="i4"), counts)
    owner = np.roll(owner, 3) if indexed else owner
    fields = {
        name: (("obs",), values.ravel(), attributes | {"coordinates": "time lat lon"})
        for name, (_, values, attributes, _) in without(air.variables(), *DIMS).items()
    }
    link = (("obs",), owner, {"instance_dimension": "profile"})
    fields |= {
        "link": link if indexed else (("profile",), counts, {"sample_dimension": "obs"}),
        "name": (("profile",), ["a", "b", "c"], {"cf_role": "profile_id"}),
        "time": (("profile",), [0.0, 1, 2], {"units": "days since 2001-01-01"}),
        "lat": (("profile",), [10.0, 50, 20], NORTH),
        "lon": (("profile",), [0.0, 5, 9], EAST),
    }
    path = write(tmp_path / "in.nc", fields)
    for cut, profiles in ("latitude=0..30", [0, 2]), ("time=2001-01-02", [1]), ("profile=b,c", [1, 2]):
        kept = np.isin(owner, profiles)
        assert_close(derive(tmp_path, path, "--pressure", "200hPa", *flags(cut)), air.rh_ice.ravel()[kept])
        expected = owner[kept] if indexed else np.bincount(owner[kept], minlength=3)
        assert_array_equal(read(tmp_path / "out.nc", "link"), expected)


def test_members_by_label_in_files_of_other_orders(tmp_path):
    variables = {
        name: (tuple("member" if d == "lat" else d for d in dims), *rest)
        for name, (dims, *rest) in without(variables_of(), "lat").items()
    } | {"member": (("member",), ["r1", "r2", "r3", "r10", "r11"], {})}
    t = write(tmp_path / "t.nc", without(variables, "q"))
    other = taken(taken(without(variables, "t"), "member", [4, 2, 0, 1, 3]), "level", [5, 3, 2, 1])
    q = write(tmp_path / "q.nc", taken(other, "lon", np.roll(np.arange(12), 6)))
    cuts = flags("member=r10,r2", "#level=2..4", "longitude=-60..30")
    assert_close(derive(tmp_path, t, q, *cuts), AIR.rh_ice[:, 2:4][:, :, [1, 3]][..., [10, 11, 0, 1]])
    refuse(tmp_path, t, q, *flags("level=200,300"), says="no 200")
    refuse(tmp_path, t, q, *flags("member=r4"), says="r1, r2, r3")


@pytest.mark.parametrize(
    "names",
    [
        "e3sm_eam_rhi_ncol",
        "era5_plev_packed",
        "era5_mlev_newcds era5_mlev_newcds_lnsp",
        "gfs_thredds_two_isobaric",
        "ifs_hybrid_packed_metno",
        "meps_ensemble_2m",
        "wrfout_v381",
    ],
)
def test_each_producers_layout(names, sample, tmp_path):
    paths = [sample(f"{name}.nc") for name in names.split()]
    paths += ["--rh-over", "gfs"] * names.startswith("gfs")
    run("derive", *paths, "-o", tmp_path / "whole.nc")
    with netCDF4.Dataset(tmp_path / "whole.nc") as file:
        dimensions = file["rh_ice"].dimensions
    whole = read(tmp_path / "whole.nc", "rh_ice")
    last = f"#{dimensions[-1]}={whole.shape[-1] // 2}.."
    cut = derive(tmp_path, *paths, "--copy", "all", *flags(last, "latitude=-90..90", "longitude=-1000..", "#time=0"))
    assert_array_equal(cut.squeeze(), whole[:1, ..., whole.shape[-1] // 2 :].squeeze())


def test_chunks_outside_are_not_read_and_wrong_units_are_still_refused(tmp_path):
    variables = variables_of(fletcher32=True, chunksizes=(1, 1, 5, 12))
    variables["u"] = (DIMS, AIR.e, {}, variables["t"][3])
    path = write(tmp_path / "in.nc", variables)
    content = path.read_bytes()
    for time, level in np.ndindex(6, 7):
        for field in (AIR.t, AIR.q, AIR.e) if time not in (2, 3) or level not in (1, 4) else ():
            assert field[time, level].tobytes() in content
            content = content.replace(field[time, level].tobytes(), bytes(480))
    path.write_bytes(content)
    cuts = flags("level=300,600", "#time=2..3")
    assert_close(derive(tmp_path, path, *cuts, "--copy", "u"), AIR.rh_ice[2:4, [1, 4]])
    run("batch", path, *cuts, "--out-dir", tmp_path / "batch")
    refuse(tmp_path, path, says="damaged")

    # In g/kg, the stratosphere alone would pass for the kg/kg of the troposphere.
    variables = variables_of(zlib=True, chunksizes=(1, 1, 5, 12))
    variables["t"][1][:, 0], variables["q"][1][:, 0] = 215, 3e-6
    variables["q"][1][...] *= 1000
    for cut in "level=200", "level=700":
        refuse(tmp_path, write(tmp_path / "in.nc", variables), *flags(cut), says="--units q=g/kg")


def test_a_selection_that_starts_within_chunks_reads_each_once(tmp_path):
    air = Atmosphere((12, 12, 32, 32))
    path = write(tmp_path / "in.nc", air.variables(zlib=True, complevel=1, chunksizes=(4, 1, 32, 32)))
    small = ["--memory", "400K", "-P", "1", "--copy", "q"]
    whole = calls_of("pread", tmp_path, path, *small, *flags("#time=0.."))
    assert calls_of("pread", tmp_path, path, *small, *flags("#time=1..")) < whole + 10  # Of 108 chunks
    assert_close(read(tmp_path / "out.nc", "rh_ice"), air.rh_ice[1:])


@pytest.mark.parametrize("command", ["derive", "aggregate"])
def test_a_region_across_the_corners_of_large_chunks_reads_each_once(command, tmp_path):
    air = Atmosphere((2, 8, 128, 128))
    path = write(tmp_path / "in.nc", air.variables(zlib=True, complevel=1, chunksizes=(2, 4, 64, 64)))
    small = ["--memory", "1200K", "-P", "1", "--vars", "rh_ice", *(["--over", "lon"] * (command == "aggregate"))]
    aligned = calls_of("pread", tmp_path, path, *small, *flags("#level=0.."), command=command)
    cuts = flags("#level=2..5", "#lat=30..93", "#lon=30..93")
    # There are 16 chunks, and each further tile of an aggregate reads the headers again.
    assert calls_of("pread", tmp_path, path, *small, *cuts, command=command) < aligned + 16
    expected = air.rh_ice[:, 2:6, 30:94, 30:94]
    if command == "derive":
        assert_close(read(tmp_path / "out.nc", "rh_ice"), expected)
    else:
        assert_close(read(tmp_path / "out.nc", "rh_ice_mean")[0], expected.mean((0, 3)))


@pytest.mark.parametrize(("what", "levels"), [("2..4", [2, 3, 4]), ("0,3,5", [0, 3, 5])])
def test_large_fields_without_chunks(what, levels, tmp_path):
    air = Atmosphere((3, 6, 64, 72))
    path = write(tmp_path / "in.nc", variables_of(air), format="NETCDF3_64BIT_OFFSET")
    cuts = flags(f"#level={what}", "#time=1..", "#lat=20..40", "longitude=-20..20")
    expected = air.rh_ice[1:, levels, 20:41][..., np.arange(-4, 5)]
    for memory in "100K", "1G":
        assert_close(derive(tmp_path, path, *cuts, "--memory", memory), expected)


def batch(folder, *arguments, **keywords):
    record = folder / "report.json"
    run("batch", folder / "in", "--out-dir", folder / "out", "--report", record, *arguments, **keywords)
    return json.loads(record.read_text())


def joined(record):
    outputs = sorted((job["output"] for job in record["jobs"]), key=lambda path: read(path, "time").flat[0])
    return np.concatenate([read(path, "rh_ice") for path in outputs])


@pytest.mark.parametrize("apart", [False, True])
def test_an_archive(apart, tmp_path):
    (tmp_path / "in").mkdir()
    for name, times in ("a", [0]), ("b", [1, 2, 3]), ("c", [4, 5]):
        part = taken(variables_of(), "time", times)
        write(tmp_path / f"in/{name}.nc", without(part, "q" if apart else ""))
        if apart and name != "a":
            write(tmp_path / f"in/{name}_q.nc", without(part, "t"))
    cuts = flags("time=2001-01-01T06,2001-01-01T18..2001-01-02T00", "level=300..500", "longitude=-30..30")
    record = batch(tmp_path, *cuts, "--split-time", 1)
    assert len(record["jobs"]) == 3
    assert_close(joined(record), AIR.rh_ice[[1, 3, 4], 1:4][..., [11, 0, 1]])
    assert sum(job["cells"] for job in record["jobs"]) == 3 * 3 * 5 * 3
    assert [entry["input"] for entry in record["unused"]] == [str(tmp_path / "in/a.nc")]
    assert {job["status"] for job in batch(tmp_path, *cuts, "--split-time", 1)["jobs"]} == {"up_to_date"}

    # An archive that has moved keeps its outputs' names.
    shutil.move(tmp_path / "in", tmp_path / "moved")
    run("batch", tmp_path / "moved", "--out-dir", tmp_path / "out", *cuts, "--split-time", 1)
    assert len(list((tmp_path / "out").iterdir())) == 3
    shutil.move(tmp_path / "moved", tmp_path / "in")

    assert_close(joined(batch(tmp_path, *flags("#time=1,2"))), AIR.rh_ice[[2, 3, 5]])
    assert_close(joined(batch(tmp_path, *flags("#time=1"))), AIR.rh_ice[[2, 5]])
    for cut, says in ("time=2001-01-02,2002", "no 2002"), ("level=1..2", "leaves nothing"), ("lev=1", "no axis"):
        assert says in run("batch", tmp_path / "in", "--out-dir", tmp_path / "out", *flags(cut), status=1).stderr


def test_an_archive_with_a_file_for_each_level(tmp_path):
    (tmp_path / "in").mkdir()
    for level in range(3):
        variables = taken(variables_of(), "level", level)
        for name, (dims, values, attributes, *_) in variables.items():
            scalar = {"coordinates": "level"} if name in ("t", "q") else {}
            variables[name] = (tuple(d for d in dims if d != "level"), values, attributes | scalar)
        write(tmp_path / f"in/{level}.nc", variables)
    record = batch(tmp_path, *flags("level=200,400"))
    for level, job in zip([0, 2], sorted(record["jobs"], key=lambda job: job["output"]), strict=True):
        assert_close(read(job["output"], "rh_ice"), AIR.rh_ice[:, level])
    refuse(tmp_path, tmp_path / "in/1.nc", *flags("level=200"), says="has only 300 hPa")
    failed = run("batch", tmp_path / "in", "--out-dir", tmp_path / "out", *flags("level=200,250"), status=1)
    assert "no file has the 250" in failed.stderr
