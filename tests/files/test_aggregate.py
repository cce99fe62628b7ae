"""`aggregate`: its values, against NumPy and CDO, and its file."""

import json
import sys
from pathlib import Path

import netCDF4
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from tests.support.archives import STATISTICS, UNITS, Archive, aggregate, statistics_of, stored_values
from tests.support.files import DIMS, Atmosphere, read, run, without, write

ARCHIVE = Archive()
EVERYTHING = ["--statistics", STATISTICS, "--histogram", "rh_ice=0:200:5"]


@pytest.fixture(scope="module")
def archive(tmp_path_factory):
    folder = tmp_path_factory.mktemp("archive")
    ARCHIVE.write(folder, zlib=True, chunksizes=(4, 1, 3, 4))
    return folder


def check(path, groups, over=(), weights=1.0, of=ARCHIVE, rtol=1e-11):
    for output in ("rh_ice", "ice_supersaturated"):
        for name, expected in statistics_of(getattr(of, output), groups, over, weights).items():
            assert_allclose(read(path, f"{output}_{name}"), expected, rtol, 1e-11, err_msg=f"{output}_{name}")


def dates_in(path, name="time"):
    with netCDF4.Dataset(path) as file:
        time = file["time"]
        return np.vectorize(lambda date: str(date)[:13])(netCDF4.num2date(file[name][:], time.units, time.calendar))


@pytest.mark.parametrize("by", ["all", "year", "month", "day", "season", "month-of-year", "hour-of-day", "time"])
def test_each_kind_of_group(by, archive, tmp_path):
    out, said = aggregate(tmp_path, archive, "--by", by, "--statistics", STATISTICS)
    check(out, ARCHIVE.groups(by))
    assert "warning" not in said
    assert np.all(np.diff(read(out, "time")) > 0)
    assert list(tmp_path.iterdir()) == [out]


@pytest.mark.parametrize("over", ["lon", "lat", "lat,lon", "level", "level,lon", "level,lat,lon"])
@pytest.mark.parametrize("by", ["season", "time"])
def test_reductions_are_weighted_by_area(over, by, archive, tmp_path):
    axes = over.replace("lat", "latitude").replace("lon", "longitude")
    out, _ = aggregate(tmp_path, archive, "--by", by, "--over", axes, "--statistics", STATISTICS)
    check(out, ARCHIVE.groups(by), over.split(","), ARCHIVE.weights if "lat" in over else 1.0)
    with netCDF4.Dataset(out) as file:
        assert file["rh_ice_mean"].dimensions == tuple(name for name in DIMS if name not in over)
        assert not set(over.split(",")) & {*file.variables, *file.dimensions}


def test_cell_areas_weigh_the_cells_of_any_grid(tmp_path):
    areas = np.random.default_rng(1).uniform(1e9, 9e9, ARCHIVE.air.shape[2:])
    lat, lon = np.meshgrid(np.linspace(30, 60, 5), np.linspace(0, 50, 6), indexing="ij")
    variables = without(ARCHIVE.variables(), "lat", "lon")
    places = {"coordinates": "y0 x0", "cell_measures": "area: size"}
    for name in "tq":
        variables[name] = (("time", "level", "j", "i"), variables[name][1], variables[name][2] | places)
    variables |= {
        "y0": (("j", "i"), lat + lon / 9, {"units": "degrees_north"}),
        "x0": (("j", "i"), lon, {"units": "degrees_east"}),
        "size": (("j", "i"), areas, {"units": "m2"}),
    }
    path = write(tmp_path / "in.nc", variables)
    out, _ = aggregate(tmp_path, path, "--over", "latitude,longitude", "--statistics", STATISTICS)
    check(out, ARCHIVE.groups("all"), ("lat", "lon"), areas)
    with netCDF4.Dataset(out) as file:
        assert file["rh_ice_mean"].cell_methods == "area: mean time: mean"
        assert not {"coordinates", "cell_measures"} & set(file["rh_ice_mean"].ncattrs())
    assert "latitude,longitude" in aggregate(tmp_path, path, "--over", "longitude", status=2)[1]
    path = write(tmp_path / "in.nc", without(variables, "size"))
    assert "weigh equally" in aggregate(tmp_path, path, "--over", "j,i")[1]


@pytest.mark.parametrize("name", ["areacella", "Size"])
def test_cell_areas_in_a_file_of_their_own(name, tmp_path):
    archive = tmp_path / "in"
    for path in ARCHIVE.write(archive)[0]:
        with netCDF4.Dataset(path, "a") as file:
            file["t"].cell_measures = "area: Size"
    areas, axes = np.random.default_rng(1).uniform(1e9, 9e9, ARCHIVE.air.shape[2:]), ARCHIVE.air.axes()
    fixed = {"lat": axes["lat"], "lon": axes["lon"], name: (DIMS[2:], areas, {"standard_name": "cell_area"})}
    other = write(tmp_path / "a.nc", fixed | {"lat": (("lat",), axes["lat"][1] + 1, axes["lat"][2])})
    out, said = aggregate(tmp_path, archive, other, "--over", "lat,lon", "--statistics", STATISTICS, "-q")
    check(out, ARCHIVE.groups("all"), ("lat", "lon"), ARCHIVE.weights)
    assert "a.nc has cell areas, but no job takes them" in said

    own = write(tmp_path / "b.nc", fixed)
    out, said = aggregate(tmp_path, archive, own, other, "--over", "lat,lon", "--statistics", STATISTICS)
    check(out, ARCHIVE.groups("all"), ("lat", "lon"), areas)
    assert "no job needs" not in said and "b.nc has cell areas" not in said


@pytest.mark.parametrize("over", [(), ("lon",), ("lat", "lon")])
def test_a_histogram_has_open_ends_and_no_weights(over, archive, tmp_path):
    flags = ["--over", ",".join(over)] if over else []
    out, _ = aggregate(
        tmp_path, archive, "--vars", "frost_point", "--by", "year", "--histogram", "rh_ice=20:120:12.5", *flags
    )
    edges = np.array([-np.inf, *np.arange(20, 121, 12.5), np.inf])
    inside = (ARCHIVE.rh_ice[..., None] >= edges[:-1]) & (ARCHIVE.rh_ice[..., None] < edges[1:])
    axes = (0, *map(DIMS.index, over))
    assert_array_equal(read(out, "rh_ice_histogram"), [inside[group].sum(axes) for group in ARCHIVE.groups("year")])
    assert_array_equal(read(out, "rh_ice_bin_bounds"), np.stack([edges[:-1], edges[1:]], 1))
    with netCDF4.Dataset(out) as file:
        assert file["rh_ice_histogram"].dimensions[-1] == "rh_ice_bin"
        assert (file["rh_ice_bin"].bounds, file["rh_ice_bin"].units) == ("rh_ice_bin_bounds", "%")
        assert "rh_ice_mean" not in file.variables


def test_single_precision_loses_nothing_over_a_million_times(tmp_path):
    times = 1_000_000
    e = np.random.default_rng(1).uniform(2, 2.001, (times, 2)).astype("f4")
    e[:, 1] = 2.1
    variables = {
        "time": (("time",), np.arange(times, dtype=float), {"units": UNITS}),
        "t": (("time", "site"), np.full(e.shape, 220, "f4"), {"units": "K", "standard_name": "air_temperature"}),
        "e": (("time", "site"), e, {"units": "Pa", "standard_name": "water_vapor_partial_pressure_in_air"}),
    }
    path = write(tmp_path / "in.nc", variables, unlimited=())
    out, _ = aggregate(tmp_path, path, "--vars", "vapor_pressure", "--statistics", "mean,sd")
    assert_array_equal(read(out, "vapor_pressure_mean")[0], e.mean(0, dtype="f8").astype("f4"))
    assert_allclose(read(out, "vapor_pressure_sd")[0], [e[:, 0].std(dtype="f8"), 0], 1e-7)


@pytest.mark.parametrize("kind", ["f4", "f8"])
@pytest.mark.parametrize("reduction", [("--by", "season"), ("--by", "year", "--over", "latitude,longitude")])
def test_the_bits_depend_on_neither_threads_nor_memory_nor_files(kind, reduction, tmp_path):
    large = Archive((24, 3, 30, 40), step=750, kind=kind)
    of_t, of_q = large.write(tmp_path / "in", zlib=True, chunksizes=(2, 1, 16, 40))
    whole = write(tmp_path / "whole.nc", large.variables(), format="NETCDF3_64BIT_OFFSET")
    results = [
        stored_values(aggregate(tmp_path, *arguments, *reduction, *EVERYTHING)[0])
        for arguments in (
            (whole, "-P", 1),
            (*of_t, *of_q, "-P", 2, "--memory", "1M"),
            (*of_q[::-1], *of_t[::-1], "-P", 1, "--memory", "3M", "-f", "nc5"),
            (tmp_path / "in", "--library-io"),
        )
    ]
    assert all(result == results[0] for result in results)
    if kind == "f8":
        over = ("lat", "lon") if "--over" in reduction else ()
        check(tmp_path / "out.nc", large.groups(reduction[1]), over, large.weights if over else 1.0, large)


def test_ranks_give_the_same_bits(mpi, archive, tmp_path):
    for flags in (["--by", "season"], ["--by", "month", "--over", "latitude", "--memory", "100K"]):
        alone = stored_values(aggregate(tmp_path, archive, *flags, *EVERYTHING, "-P", 1)[0])
        run(*mpi, "aggregate", archive, "-o", tmp_path / "ranks.nc", "-O", *flags, *EVERYTHING, program="mpirun")
        assert stored_values(tmp_path / "ranks.nc") == alone
    said = run(*mpi, "aggregate", archive, "-o", tmp_path / "no.nc", "--by", "week", program="mpirun", status=2).stderr
    assert said.count("frostgrid: error") == 1


@pytest.mark.long
def test_cdo_agrees(tmp_path):
    of_t, of_q = ARCHIVE.write(tmp_path / "in")

    def cdo(*arguments, to="cdo.nc"):
        run("-s", "-O", "-b", "F64", *arguments, tmp_path / to, program="cdo")
        return tmp_path / to

    both = cdo("merge", cdo("mergetime", *of_t, to="t.nc"), cdo("mergetime", *of_q, to="q.nc"), to="both.nc")
    formula = (
        "_e=q*clev(q)*100/(0.621956910+0.378043090*q);"
        "rh=100*_e/exp(9.550426-5723.265/t+3.53068*log(t)-0.00728332*t);wet=((rh>100)+(t<273.16))>1.5"
    )
    derived = cdo(f"expr,{formula}", "-setmissval,-9e33", "-setctomiss,nan", both, to="derived.nc")
    periods = {
        "all": "tim",
        "year": "year",
        "month": "mon",
        "season": "yseas",
        "month-of-year": "ymon",
        "hour-of-day": "dhour",
    }
    for by, prefix in periods.items():
        out, _ = aggregate(tmp_path, tmp_path / "in", "--by", by, "--statistics", STATISTICS)
        for ours, theirs in (("mean", "mean"), ("sd", "std"), ("min", "min"), ("max", "max")):
            path = cdo(prefix + theirs, derived)
            assert_allclose(read(out, f"rh_ice_{ours}"), read(path, "rh"), 1e-7, 1e-5, err_msg=f"{by} {ours}")
            assert_allclose(read(out, f"ice_supersaturated_{ours}"), read(path, "wet"), 1e-7, err_msg=f"{by} {ours}")
    out, _ = aggregate(tmp_path, tmp_path / "in", "--by", "time", "--over", "longitude")
    assert_allclose(read(out, "rh_ice_mean"), read(cdo("zonmean", derived), "rh")[..., 0], 1e-7)


@pytest.mark.long
@pytest.mark.parametrize(
    "flags", ["--by season", "--by month --over longitude", "--by hour-of-day --over latitude,longitude"]
)
def test_a_cf_checker_and_cdo_accept_the_file(flags, archive, tmp_path):
    out, _ = aggregate(tmp_path, archive, *flags.split(), *EVERYTHING)
    checker = Path(sys.executable).with_name("compliance-checker")
    run("--test=cf:1.8", "-c", "lenient", "-f", "json", "-o", tmp_path / "cf.json", out, program=checker)
    assert json.loads((tmp_path / "cf.json").read_text())["cf:1.8"]["high_count"] == 0
    assert int(run("-s", "ntime", out, program="cdo").stdout) == len(ARCHIVE.groups(flags.split()[1]))


def test_the_time_axis_and_the_attributes(archive, tmp_path):
    out, _ = aggregate(tmp_path, archive, "--by", "season", "--statistics", "mean,sd,count", "--over", "longitude")
    assert [date[5:7] for date in dates_in(out)] == ["01", "04", "07", "10"]
    assert dates_in(out, "climatology_bounds").tolist() == [
        ["2000-12-01 00", "2003-03-01 00"],
        ["2001-03-01 00", "2003-06-01 00"],
        ["2001-06-01 00", "2002-09-01 00"],
        ["2001-09-01 00", "2002-12-01 00"],
    ]
    with netCDF4.Dataset(out) as file:
        mean, flag, count = file["rh_ice_mean"], file["ice_supersaturated_mean"], file["rh_ice_count"]
        assert (file["time"].climatology, file["time"].calendar) == ("climatology_bounds", "360_day")
        assert mean.cell_methods == "longitude: mean time: mean within years time: mean over years"
        assert (mean.units, mean.ice_formulation, mean.rh_over) == ("%", "murphy-koop-2005", "ice")
        assert (flag.units, count.units, count.dtype) == ("1", "1", np.int32)
        assert not {"flag_values", "flag_meanings"} & set(flag.ncattrs())
        assert (file.frostgrid_format, file.frostgrid_by, file.frostgrid_times) == (1, "season", 130)
    out, _ = aggregate(tmp_path, archive, "--by", "year", "--statistics", "sd", "--over", "longitude")
    assert_array_equal(read(out, "time_bounds"), [ARCHIVE.hours[group][[0, -1]] for group in ARCHIVE.groups("year")])
    with netCDF4.Dataset(out) as file:
        assert file["rh_ice_sd"].cell_methods == "longitude: time: standard_deviation"


@pytest.mark.parametrize("calendar", ["standard", "proleptic_gregorian", "julian", "noleap", "all_leap"])
def test_each_calendar_has_its_own_months(calendar, tmp_path):
    other = Archive((400, 1, 2, 2), step=96, calendar=calendar)
    out, _ = aggregate(
        tmp_path, write(tmp_path / "in.nc", other.variables()), "--by", "month", "--statistics", STATISTICS
    )
    check(out, other.groups("month"), of=other)


@pytest.mark.parametrize("layout", ["scalar", "steps", "time last", "months", "absolute", "single floats", "words"])
def test_other_ways_to_give_the_times(layout, tmp_path):
    small = Archive((14, 3, 5, 6), step=720)
    variables, calendar = small.variables(), {"calendar": "360_day"}
    if layout == "scalar":
        for i, hour in enumerate(small.hours):
            fields = {
                name: (DIMS[1:], variables[name][1][i], variables[name][2] | {"coordinates": "time"}) for name in "tq"
            }
            write(tmp_path / f"{i}.nc", variables | fields | {"time": ((), hour, variables["time"][2])})
    else:
        for name in "tq":
            _, values, attributes, _ = variables[name]
            if layout == "steps":
                variables[name] = (("step", *DIMS[1:]), values, attributes | {"coordinates": "time"})
            elif layout == "time last":
                variables[name] = ((*DIMS[1:], "time"), np.moveaxis(values, 0, -1), attributes)
        digits = [10000.0 * date.year + 100 * date.month + 1 for date in small.dates]
        variables |= {
            "steps": {
                "time": ((), 0.0, {"units": UNITS, "standard_name": "forecast_reference_time"} | calendar),
                "step": (("step",), small.hours, {"units": "hours", "standard_name": "forecast_period"}),
            },
            "months": {"time": (("time",), np.arange(14.0), {"units": "months since 2001-01-01"})},
            "absolute": {"time": (("time",), digits, {"units": "day as %Y%m%d.%f"})},
            "single floats": {  # Each is a little before its month.
                "time": (
                    ("time",),
                    np.nextafter((54360 + small.hours / 24).astype("f4"), 0),
                    {"units": "days since 1850-1-1"} | calendar,
                )
            },
        }.get(layout, {})
        if layout == "words":
            words = np.array([list(f"{date.year}-{date.month:02}-01_00:00:00") for date in small.dates], "S1")
            variables = without(variables, "time") | {"Times": (("time", "DateStrLen"), words, {})}
        write(tmp_path / "in.nc", variables, unlimited=())
    out, said = aggregate(tmp_path, tmp_path, "--by", "season")
    mean = read(out, "rh_ice_mean")
    assert_allclose(
        np.moveaxis(mean, -1, 0) if layout == "time last" else mean,
        statistics_of(small.rh_ice, small.groups("season"))["mean"],
        1e-11,
    )
    assert [date[5:7] for date in dates_in(out)] == ["01", "04", "07", "10"]
    assert "warning" not in said


def forecast(of, starts, steps):
    """`starts` is a number for a file of one forecast."""
    variables, along = of.variables(), ("time",) * np.ndim(starts)
    indices = np.add.outer(starts, steps) // 6
    start = {"units": UNITS, "calendar": "360_day", "standard_name": "forecast_reference_time"}
    for name in "tq":
        _, values, attributes, _ = variables[name]
        variables[name] = ((*along, "step", *DIMS[1:]), values[indices], attributes | {"coordinates": "time"})
    return variables | {
        "time": (along, np.asarray(starts, float), start),
        "step": (("step",), steps, {"units": "hours", "standard_name": "forecast_period"}),
    }


def test_forecasts_that_overlap_are_cut_by_step(tmp_path):
    small = Archive((14, 3, 5, 6), step=6)
    paths = [write(tmp_path / f"{start}.nc", forecast(small, start, np.arange(0, 31, 6))) for start in (0, 24, 48)]
    assert "both hold" in aggregate(tmp_path, *paths, status=1)[1]
    for steps in "0..18", "0,6,12,18":
        out, said = aggregate(tmp_path, *paths, "--by", "day", "--select", f"step={steps}", "--statistics", STATISTICS)
        check(out, small.groups("day")[:3], of=small)
        assert "warning" not in said


def test_forecasts_with_an_axis_of_starts_say_that_they_are_grouped_by_it(tmp_path):
    small = Archive((14, 3, 5, 6), step=6)
    path = write(tmp_path / "in.nc", forecast(small, [0, 24], np.array([0, 36])))
    out, said = aggregate(tmp_path, path, "--by", "day", "--over", "step", "--statistics", STATISTICS, "-q")
    check(out, [[0, 6], [4, 10]], of=small)
    assert "grouped by when they start" in said
    with netCDF4.Dataset(out) as file:
        assert file["time"].standard_name == "forecast_reference_time"


def test_times_that_another_coordinate_cuts_away_are_no_fault(tmp_path):
    variables = ARCHIVE.variables() | {"expver": (("time",), ["0001"] * 100 + ["0005"] * 30, {})}
    for name in "tq":
        variables[name][2]["coordinates"] = "expver"
    path = write(tmp_path / "in.nc", variables)
    check(aggregate(tmp_path, path, "--select", "expver=0001", "--statistics", STATISTICS)[0], [list(range(100))])
    assert "has no axis 'member'" in aggregate(tmp_path, path, "--over", "member", status=2)[1]


def test_a_file_without_dates_is_reduced_as_a_whole(tmp_path):
    path = write(tmp_path / "in.nc", without(ARCHIVE.variables(), "time"))
    out, said = aggregate(tmp_path, path, "--over", "level,latitude,longitude")
    expected = statistics_of(ARCHIVE.rh_ice, ARCHIVE.groups("all"), DIMS[1:], ARCHIVE.weights)
    assert_allclose(read(out, "rh_ice_mean"), expected["mean"][0], 1e-11)
    assert "no dates" in said
    assert "--by season needs" in aggregate(tmp_path, path, "--by", "season", status=1)[1]


@pytest.mark.parametrize("humidity", ["q", "rh", "q with a pressure field"])
@pytest.mark.parametrize("flags", [["--memory", "200K"], ["--over", "longitude"], ["--over", "level"]])
def test_hybrid_levels_stay_usable(humidity, flags, tmp_path):
    ap, b = np.array([15000.0, 20000, 5000]), np.array([0.05, 0.3, 0.8])
    air = Atmosphere((6, 3, 30, 40), lambda ps: ap[:, None, None] + b[:, None, None] * ps)
    sigma = {"standard_name": "atmosphere_hybrid_sigma_pressure_coordinate", "formula_terms": "ap: ap b: b ps: sp"}
    variables = without(air.variables(), "q") | {
        "level": (("level",), ap / 1e5 + b, sigma),
        "ap": (("level",), ap, {"units": "Pa"}),
        "b": (("level",), b, {}),
        "sp": (("time", "lat", "lon"), air.ps / 100, {"units": "hPa"}),
        humidity: air.variables()["q"]
        if humidity == "q"
        else (DIMS, air.rh_ice, {"units": "%", "standard_name": "relative_humidity", "rh_over": "ice"}),
    }
    if humidity.endswith("field"):
        variables |= {"q": air.variables()["q"], "p": (DIMS, air.p, {"units": "Pa", "standard_name": "air_pressure"})}
        del variables[humidity]
    out, _ = aggregate(tmp_path, write(tmp_path / "in.nc", variables), "--by", "day", *flags)
    groups, over = [[0, 1, 2, 3], [4, 5]], {"longitude": ("lon",), "level": ("level",)}.get(flags[1], ())
    assert_allclose(read(out, "rh_ice_mean"), statistics_of(air.rh_ice, groups, over)["mean"], 1e-11)
    with netCDF4.Dataset(out) as file:
        if over == ("level",):
            assert not {"level", "ap", "b", "sp"} & set(file.variables)
        else:
            assert (file["level"].formula_terms, file["sp"].units) == (sigma["formula_terms"], "hPa")
            assert_array_equal(file["ap"][:], ap)
            assert_allclose(file["sp"][:], statistics_of(air.ps[:, None] / 100, groups, over)["mean"][:, 0], 1e-13)


@pytest.mark.parametrize("over", [(), ("lat", "lon")])
def test_hybrid_levels_selected_within_chunks_that_memory_cannot_hold_together(over, tmp_path):
    ap, b = np.linspace(15000, 5000, 9), np.linspace(0.05, 0.8, 9)
    air = Atmosphere((8, 9, 40, 48), lambda ps: ap[:, None, None] + b[:, None, None] * ps)
    sigma = {"standard_name": "atmosphere_hybrid_sigma_pressure_coordinate", "formula_terms": "ap: ap b: b ps: ps"}
    variables = air.variables(zlib=True, chunksizes=(4, 3, 20, 24)) | {
        "level": (("level",), ap / 1e5 + b, sigma),
        "ap": (("level",), ap, {"units": "Pa"}),
        "b": (("level",), b, {}),
        "ps": (("time", "lat", "lon"), air.ps, {"units": "Pa"}),
    }
    cuts = [f"--select-index={cut}" for cut in ("time=1..", "level=1..7", "lat=7..", "lon=5..40")]
    flags = [*cuts, "--by", "day", "-P", "1", *(["--over", "lat,lon"] if over else [])]
    out, _ = aggregate(tmp_path, write(tmp_path / "in.nc", variables), *flags, "--memory", "400K")
    groups, weights = [[1, 2, 3], [4, 5, 6, 7]], np.cos(np.radians(air.axes()["lat"][1]))[7:, None] if over else 1.0
    for name, values in (("rh_ice_mean", air.rh_ice[:, 1:8]), ("ps", air.ps[:, None])):
        expected = statistics_of(values[..., 7:, 5:41], groups, over, weights)["mean"]
        assert_allclose(read(out, name).reshape(expected.shape), expected, 1e-11)


def test_a_selection_of_an_archive(archive, tmp_path):
    selection = ["level=150..550hPa", "latitude=0..90", "longitude=-70..70", "time=2001-06..2002-02"]
    out, said = aggregate(tmp_path, archive, "--by", "season", *(f"--select={some}" for some in selection))
    within = [(2001, 6) <= (date.year, date.month) <= (2002, 2) for date in ARCHIVE.dates]
    groups = [some for group in ARCHIVE.groups("season") if (some := [i for i in group if within[i]])]
    assert_allclose(
        read(out, "rh_ice_mean"), statistics_of(ARCHIVE.rh_ice[:, :2, 2:][..., [5, 0, 1]], groups)["mean"], 1e-11
    )
    assert_array_equal(read(out, "lon"), [-60, 0, 60])
    assert "warning" not in said
    assert "2009" in aggregate(tmp_path, archive, "--select", "time=2001-01-01,2009", status=1)[1]
    assert "leaves nothing" in aggregate(tmp_path, archive, "--select", "latitude=85..90", status=1)[1]


@pytest.mark.parametrize(
    "flags, says",
    [
        (["--by", "seasons"], "Did you mean season"),
        (["--statistics", "median"], "no statistic"),
        (["--histogram", "rh_ice=0:200"], "OUTPUT=FROM:TO:STEP"),
        (["--histogram", "rh_ice=0:200:7"], "whole number of steps"),
        (["--histogram", "rh_ice=0:200:5", "--histogram", "rh_ice=0:9:1"], "two histograms"),
        (["--vars", "status"], "no statistics"),
        (["--over", "time"], "--by"),
        (["--over", "depth"], "depth"),
    ],
)
def test_wrong_usage(flags, says, archive, tmp_path):
    assert says in aggregate(tmp_path, archive, *flags, status=2)[1]
    assert list(tmp_path.iterdir()) == []
