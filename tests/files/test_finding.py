"""Finding fields, from the command line: producers' layouts, remedies as they are typed, and the check."""

import json
import re
import shlex

import numpy as np
import pytest
from numpy.testing import assert_allclose

from tests.support import physics
from tests.support.cases import MODEL_LEVELS, arguments_of
from tests.support.files import DIMS, ROOT, Atmosphere, derive, read, real, refuse, report, run, without, write
from tests.support.made.ecmwf import level_table
from tests.support.producers import E2, LAYOUTS, PS, Q2, T2, P, Q, T, level, on, series

AIR = Atmosphere()


def warnings_of(folder, *arguments):
    printed = run("derive", *arguments, "-o", folder / "out.nc", "-O", "-q").stderr
    assert all(line.startswith(("frostgrid: warning", "  ")) for line in printed.splitlines())
    return printed


@pytest.mark.parametrize("name", LAYOUTS)
def test_producers_need_no_flag(name, tmp_path):
    layout = LAYOUTS[name]
    printed = warnings_of(tmp_path, write(tmp_path / "in.nc", layout.variables, unlimited=(), **layout.attributes))
    assert_allclose(read(tmp_path / "out.nc", "rh_ice"), physics.rh_ice(layout.t, layout.e), rtol=1e-10)
    assert layout.warning in printed and bool(printed) == bool(layout.warning)


def test_half_levels_and_thicknesses_in_many_blocks(tmp_path):
    random = np.random.default_rng(3)
    edges = np.cumsum(random.uniform(2000, 4000, (2, 31, 40, 50)), axis=1)
    edges += 100 - edges[:, :1]
    t_edges = random.uniform(210, 260, edges.shape)
    t, p = (t_edges[:, 1:] + t_edges[:, :-1]) / 2, (edges[:, 1:] + edges[:, :-1]) / 2
    chunks = {"zlib": True, "chunksizes": (1, 3, 17, 50)}
    variables = {
        "t": (("time", "ilev", "lat", "lon"), t_edges, {"units": "K"}, chunks),
        "q": (DIMS, np.full(t.shape, 2e-5), {"units": "1"}),
        "delp": (DIMS, np.diff(edges, axis=1), {"units": "Pa"}, chunks),
        "ps": (("time", "lat", "lon"), edges[:, -1], {"units": "Pa"}),
    }
    path = write(tmp_path / "in.nc", variables)
    for flags in ([], ["--memory", "500K"], ["-P", 1, "--library-io"]):
        assert_allclose(derive(tmp_path, path, *flags), physics.rh_ice(t, physics.vapor_pressure(2e-5, p)), rtol=1e-9)


def test_a_scalar_date_that_all_list_cuts_no_times(tmp_path):
    shared = {"coordinates": "date"}
    variables = {
        "time": series([0.0, 1, 2], "hours since 2020-01-01"),
        "date": on("")(0.0, "days since 2020-01-01"),
        "p": level(P, "Pa", **shared),
        "t": on("time lev")([T] * 3, "K", **shared),
        "q": on("time lev")([Q] * 3, "1", **shared),
    }
    assert derive(tmp_path, write(tmp_path / "in.nc", variables)).shape == (3, 5)


def two_sensors(name):
    return {
        name.format("upper"): series(T2, "K", "Air temperature (upper)"),
        name.format("lower"): series(T2 + 1, "K", "Air temperature (lower)"),
        "e_upper": series(E2, "Pa", "Vapor pressure (upper)"),
        "e_lower": series(E2 / 2, "Pa", "Vapor pressure (lower)"),
    }


@pytest.mark.parametrize(
    "variables",
    [
        two_sensors("t_{}"),
        two_sensors("the {} sensor's T"),
        {
            f"{group}/{name}": series(values, units)
            for group in "ab"
            for name, values, units in (("t", T2, "K"), ("e", E2, "Pa"))
        },
        {"tmax": series(T2, "K", "Maximum temperature"), "e": series(E2, "Pa")},
        {"temperature": series(T2, "K", "Surface temperature"), "e": series(E2, "Pa")},
        {"t": series(T2, "K"), "my q": series(Q2 * 1e3, "kg/kg", "specific humidity"), "p": series(PS, "Pa")},
        {
            "t": series(T2, "K"),
            "q": series(Q2, "1"),
            "p_1": series(PS, "Pa", "Pressure"),
            "p_3": series(PS + 9, "Pa", "Pressure"),
        },
        {"t_60m": series(T2, "K"), "q_60m": series(Q2, "1"), "ps": series(PS, "Pa")},
        {"t": series(T2, "K"), "q": series(Q2, "1"), "pref": series(PS, "Pa", "Reference pressure")},
        {"lev": level(PS / 100), "t": level(T2, "K"), "q": level(Q2, "1")},
        {
            "a": series(PS - 900, "Pa"),
            "b": series(PS, "Pa"),
            "t": series(T2, "K", coordinates="a"),
            "e": series(E2, "Pa", coordinates="b"),
        },
    ],
)
def test_the_first_remedy_works_when_typed(variables, tmp_path):
    path = write(tmp_path / "in.nc", variables, unlimited=())
    message = run("derive", path, "-o", tmp_path / "out.nc", status=1).stderr
    remedy = re.search(r"(?:[Cc]hoose with|give|units with) (--\S+ (?!FILE).*?)(?: or --.*)?$", message, re.MULTILINE)
    assert_allclose(derive(tmp_path, path, *shlex.split(remedy[1])), physics.rh_ice(T2, E2), rtol=1e-10)


def test_inspect_shows_what_it_weighed_when_it_stops(tmp_path):
    path = write(tmp_path / "in.nc", {**two_sensors("t_{}"), "t_soil": series(T2, "K"), "wind": series(T2, "m/s")})
    result = run("inspect", path, status=1)
    assert "could both be" in result.stderr
    assert all(part in result.stdout for part in ("t_lower(time)", "of-the-air: ", "unrecognized wind(time) in 'm/s'"))
    found = json.loads(run("inspect", path, "--json", status=1).stdout)
    assert "could both be" in found["error"] and len(found["alternatives"]) == 4
    assert [(entry["variable"], entry["medium"]["value"]) for entry in found["excluded"]] == [("t_soil", "soil")]


@pytest.mark.parametrize(
    "change, flags, says",
    [
        ({"t": (DIMS, ((AIR.t - 245) * 700).astype("i2"), {"units": "K"})}, [], "no air has"),
        ({"q": (DIMS, AIR.q / 1000, {"units": "kg/kg"})}, [], "drier"),
        ({"q": (DIMS, AIR.e / 1000, {"units": "Pa", "long_name": "vapor pressure"})}, [], "drier"),
        ({"t": (DIMS, AIR.t * (1e5 / AIR.p) ** (2 / 7), {"units": "K"})}, [], "potential temperature"),
        ({}, ["--pressure", "250hPa"], "4 levels"),
    ],
)
def test_the_check_warns_in_every_command(change, flags, says, tmp_path):
    path = write(tmp_path / "in.nc", {**AIR.variables(), **change})
    assert says in warnings_of(tmp_path, path, *flags)
    assert says in run("batch", path, "--out-dir", tmp_path / "batch", "-q", *flags).stderr
    for command in ("inspect", "stats", "compare", "validate"):
        assert says in " ".join(report(command, path, *flags)["warnings"])


def test_a_field_that_is_mostly_missing_raises_no_alarm(tmp_path):
    air = Atmosphere((2, 4, 60, 90))
    air.q.ravel()[3:] = np.nan
    assert warnings_of(tmp_path, write(tmp_path / "in.nc", air.variables())) == ""


@pytest.mark.parametrize(
    "name",
    ["geos_mlev_pl", "gruan_rs92_frostpoint", "ifs_site_mlev_rh", "era5_sfc_hourly_packed", "gdas1_site_profile"],
)
def test_producers_air_raises_no_alarm(name, sample, tmp_path):
    assert "sampled cells" not in warnings_of(tmp_path, sample(name + ".nc"))


def refuse_without_first_row(folder, table, find, says):
    rows = table.read_text().splitlines()
    (folder / "levels.csv").write_text("\n".join(rows[:1] + rows[2:]))
    refuse(folder, *arguments_of(MODEL_LEVELS, find), "--levels", folder / "levels.csv", says=says)


def test_a_table_without_its_first_row_is_refused(sample, tmp_path):
    says = "without its row 0" if sample is real else ["has 136 levels", "with its row 0"]
    refuse_without_first_row(tmp_path, sample("ecmwf_l137.csv"), sample, says)


def test_the_built_in_table_is_recognized_without_its_first_row(made, tmp_path):
    """The source gives only the input here: no made-up table would be recognized."""
    arrays = re.findall(r"= \{(.*?)\}", (ROOT / "io/find/describe/ecmwf_levels.hpp").read_text(), re.DOTALL)
    level_table(tmp_path / "whole.csv", *(np.array(text.split(","), float) for text in arrays))
    refuse_without_first_row(tmp_path, tmp_path / "whole.csv", made, "ecmwf-137 without its row 0")


def test_a_batch_takes_the_second_best_humidity_only_for_want_of_a_file(tmp_path):
    axes = {"time": series([0.0, 1, 2], "days since 2001-01-01")}
    fields = {**axes, "tas": series(T2, "K"), "huss": series(Q2, "1"), "tdps": series(T2 - 9, "K")}
    paths = [write(tmp_path / "a.nc", fields), write(tmp_path / "ps.nc", {**axes, "ps": series(PS, "Pa")})]
    for inputs, e in ((paths, E2), (paths[:1], physics.svp_liquid(T2 - 9))):
        run("batch", *inputs, "--out-dir", tmp_path / "out")
        assert_allclose(read(tmp_path / "out/a.frostgrid.nc", "rh_ice"), physics.rh_ice(T2, e), rtol=1e-10)


def test_reference_times_are_times(tmp_path):
    def part(name, other, since):
        time = series(6.0 * np.arange(3), f"hours since {since}", standard_name="forecast_reference_time")
        return write(tmp_path / name, {**without(AIR.variables(), other), "time": time})

    refuse(tmp_path, part("t.nc", "q", "2001-01-01"), part("q.nc", "t", "2001-07-01"), says="no time in common")


def test_calc_hints_at_celsius():
    assert "--temperature -40degC" in run("calc", "--temperature", -40, "--vars", "svp_ice").stderr
    assert run("calc", "--temperature", "-40degC", "--vars", "svp_ice").stderr == ""


def test_a_batch_pairs_files_by_their_height(tmp_path):
    archive = tmp_path / "archive"
    archive.mkdir()
    time = series([0.0, 1, 2], "hours since 2020-01-01")
    for height in (2, 10):
        at = {"level_desc": f"{height} m"}
        write(archive / f"air.{height}m.nc", {"time": time, "air": series(T2 + height, "K", **at)})
        write(archive / f"vp.{height}m.nc", {"time": time, "vp": series(E2 / height, "Pa", **at)})
    run("batch", archive, "--out-dir", tmp_path / "out")
    for height in (2, 10):
        (output,) = (tmp_path / "out").glob(f"air.{height}m*.nc")
        assert_allclose(read(output, "rh_ice"), physics.rh_ice(T2 + height, E2 / height), rtol=1e-10)
