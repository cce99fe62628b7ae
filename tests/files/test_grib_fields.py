"""From GRIB's messages to fields: parameters, levels, times, members, gaps and repeats."""

import random

import netCDF4
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from tests.support import physics
from tests.support.files import derive, read, refuse, report, run, write
from tests.support.grib import PV, SHAPE, Air, hours_in, hybrid_pressure, message, needs_grib, save

pytestmark = needs_grib

PS = np.linspace(70000, 102000, 12).reshape(SHAPE)
AIR = Air()
MEMBER = {1: {}, 2: {"productDefinitionTemplateNumber": 1}}


def check(folder, *messages, flags=(), expected, rtol=3e-5):
    """Returns what it said."""
    said = run("derive", save(folder / "in", *messages), "-o", folder / "out.nc", "-O", *flags).stderr
    assert_allclose(read(folder / "out.nc", "rh_ice").ravel(), np.ravel(expected), rtol=rtol)
    return said


def axes_of(folder):
    with netCDF4.Dataset(folder / "out.nc") as file:
        return [file[name].standard_name for name in file["rh_ice"].dimensions[:-2]]


def on_hybrid_levels(levels=(2, 3, 4), ps=PS, pv=PV, **keys):
    airs = [Air(hybrid_pressure(level, ps)) for level in levels]
    pairs = (air.pair(level=level, kind="hybrid", pv=pv, **keys) for level, air in zip(levels, airs, strict=True))
    return [one for pair in pairs for one in pair], [air.rh_ice for air in airs]


@pytest.mark.parametrize(
    "keys", [{}, {"edition": 1}, *({"edition": 1, "table2Version": n, "centre": 233} for n in (1, 2, 3, 253))], ids=str
)
def test_each_parameter_by_its_numbers(keys, tmp_path):
    humidities = {
        "q": AIR.q,
        "mixr": AIR.q / (1 - AIR.q),
        "vp": AIR.e,
        "dpt": physics.inverse(physics.svp_liquid, AIR.e),
        "r": 100 * AIR.e / physics.svp_liquid(AIR.t),
    }
    for name in ("q", "r") if keys == {"edition": 1} else humidities:
        fields = [message("t", AIR.t, **keys), message(name, humidities[name], **keys)]
        check(tmp_path, *fields, flags=["--rh-over", "liquid"], expected=AIR.rh_ice)
    check(tmp_path, message("pt", AIR.t * 2 ** (2 / 7), **keys), message("q", AIR.q, **keys), expected=AIR.rh_ice)


@pytest.mark.parametrize("centre, table, number", [(98, 128, 51), (98, 200, 133), (7, 128, 133), (98, 140, 51)])
def test_the_same_number_in_another_table_is_no_humidity(centre, table, number, tmp_path):
    other = message("q", AIR.q, edition=1, centre=centre, table2Version=table, indicatorOfParameter=number)
    refuse(tmp_path, save(tmp_path / "in", message("t", AIR.t), other), says="no humidity")


def test_levels_are_exact_and_sorted(tmp_path):
    airs = [Air(p) for p in (40, 150, 6250, 50000)]
    scaled = {"level": 625, "scaleFactorOfFirstFixedSurface": -1}
    tenths = {"level": 1500, "scaleFactorOfFirstFixedSurface": 1}
    low = {"edition": 1, "indicatorOfTypeOfLevel": 210, "kind": 210, "level": 40}
    for air in airs[:2]:
        air.q = np.full(SHAPE, 2.0**-18)
        air.rh_ice = physics.rh_ice(air.t, physics.vapor_pressure(air.q, air.p))
    messages = [*airs[3].pair(edition=1), *airs[2].pair(**scaled), *airs[0].pair(**low), *airs[1].pair(**tenths)]
    check(tmp_path, *messages, expected=[air.rh_ice for air in airs])
    assert_array_equal(read(tmp_path / "out.nc", "plev"), [40, 150, 6250, 50000])
    assert axes_of(tmp_path) == ["time", "air_pressure"]


@pytest.mark.parametrize(
    "surface",
    [
        lambda: message("lnsp", np.log(PS), 1, "hybrid", pv=PV),
        lambda: message("lnsp", np.log(PS), 4, "hybrid", edition=1),
        lambda: message("pres", PS, 1, "surface"),
        lambda: message("pres", PS, 1, "hybrid", edition=1, indicatorOfParameter=134),
        lambda: message("pres", PS, 0, "height", edition=1, table2Version=253, centre=233),
    ],
)
@pytest.mark.parametrize("edition", [1, 2])
def test_hybrid_levels_and_their_formula(edition, surface, tmp_path):
    messages, expected = on_hybrid_levels(edition=edition)
    check(tmp_path, *messages, surface(), expected=expected)
    out = tmp_path / "out.nc"
    with netCDF4.Dataset(out) as file:
        assert file["lev"].formula_terms == "ap: ap b: b ps: ps" and "lnsp" not in file.variables
    pressure = read(out, "ap")[:, None, None] + read(out, "b")[:, None, None] * read(out, "ps")
    assert_allclose(pressure, [hybrid_pressure(level, PS) for level in (2, 3, 4)], rtol=1e-6)
    assert_array_equal(read(out, "lev"), [2, 3, 4])


def test_hybrid_levels_need_a_surface_pressure_which_may_be_netcdf(tmp_path):
    messages, expected = on_hybrid_levels()
    rain = message("q", PS * 1e-8, 0, "surface", edition=1, indicatorOfParameter=142)
    path = save(tmp_path / "in", *messages, rain)
    refuse(tmp_path, path, says="surface pressure")
    grid = {
        "lat": (("lat",), [60.0, 50, 40], {"units": "degrees_north"}),
        "lon": (("lon",), [0.0, 10, 20, 30], {"units": "degrees_east"}),
    }
    other = write(tmp_path / "ps.nc", grid | {"sp": (("lat", "lon"), PS, {"units": "Pa"})})
    assert_allclose(derive(tmp_path, path, other)[0], expected, rtol=3e-5)
    assert axes_of(tmp_path) == ["time", "model_level_number"]


@pytest.mark.parametrize("keys", [{"centre": 7, "level": 100}, {"pv": PV, "level": 100}, {"pv": PV[:2], "level": 1}])
def test_levels_that_no_table_has_are_not_guessed(keys, tmp_path):
    path = save(tmp_path / "in", *AIR.pair(kind="hybrid", **keys), message("pres", PS, 0, "surface"))
    refuse(tmp_path, path, says="--levels")


@pytest.mark.parametrize("kind, pv", [("general", None), ("hybrid", PV), ("height", None)])
def test_a_pressure_field_of_the_same_kind_of_level(kind, pv, tmp_path):
    airs = {level: Air(PS * level / 100) for level in (50, 60)}
    airs[50].p[0, 0] = 9999  # What ecCodes gives for a missing value.
    airs[50].rh_ice = physics.rh_ice(airs[50].t, physics.vapor_pressure(airs[50].q, airs[50].p))
    airs[60].p[1, 1] = airs[60].rh_ice[1, 1] = np.nan
    messages = [message("pres", PS, 0, "surface"), message("pres", PS / 9, 0, 3)]
    for level, air in airs.items():
        messages += [*air.pair(level=level, kind=kind, pv=pv), message("pres", air.p, level, kind, pv=pv)]
    for flags in ([], ["--library-io"]):
        check(tmp_path, *messages, flags=flags, expected=[air.rh_ice for air in airs.values()])
    assert axes_of(tmp_path) == ["time", "height" if kind == "height" else "model_level_number"]


@pytest.mark.parametrize("pressures, positive", [((30000, 50000), "down"), ((50000, 30000), "up")])
def test_level_numbers_say_which_way_they_run(pressures, positive, tmp_path):
    airs = {level: Air(np.full(SHAPE, p)) for level, p in enumerate(pressures, 1)}
    messages = [[*air.pair(level=n, kind="hybrid"), message("pres", air.p, n, "hybrid")] for n, air in airs.items()]
    check(tmp_path, *messages[0], *messages[1], expected=[air.rh_ice for air in airs.values()])
    with netCDF4.Dataset(tmp_path / "out.nc") as file:
        assert file["lev"].positive == positive


def test_an_isobaric_level_outranks_a_pressure_field(tmp_path):
    check(tmp_path, *AIR.pair(), message("pres", PS), expected=AIR.rh_ice)


def test_values_may_contradict_the_units(tmp_path):
    messages, expected = on_hybrid_levels()
    messages.append(message("pres", PS / 100, 0, "surface"))
    refuse(tmp_path, save(tmp_path / "in", *messages), says="--units sp=hPa")
    check(tmp_path, *messages, flags=["--units", "sp=hPa"], expected=expected)


def test_the_kind_with_most_levels_is_taken_and_flags_name_another(tmp_path):
    low = Air(PS)
    near = [*low.pair(level=2, kind="height"), message("pres", PS, 0, "surface"), message("t", PS / 400, 0, "surface")]
    later = low.pair(level=2, kind="height", step=6)
    airs = [Air(30000), Air(50000)]
    isobaric = [one for air in airs for one in air.pair()]
    model, on_model_levels = on_hybrid_levels((3, 4))
    check(tmp_path, *near, expected=low.rh_ice)
    check(tmp_path, *near, *later, *AIR.pair(), expected=AIR.rh_ice)
    check(tmp_path, *near, *isobaric, *model, expected=on_model_levels)
    check(tmp_path, *near, *isobaric, *model[:3], expected=[air.rh_ice for air in airs])
    for name, expected in {"t_isobaric": [air.rh_ice for air in airs], "t": on_model_levels, "2t": low.rh_ice}.items():
        check(tmp_path, *near, *isobaric, *model, flags=["--temperature", name], expected=expected)
    copied = derive(tmp_path, tmp_path / "in", "--temperature", "t_isobaric", "--copy", "t", name="t_isobaric")
    assert_allclose(copied[0], [air.t for air in airs], rtol=1e-6)
    found = report("inspect", tmp_path / "in")
    assert [field["variable"] for field in found["fields"]] == ["t_hybrid", "q_hybrid", "sp"]
    assert [(other["variable"], other["rule"]) for other in found["excluded"]] == [("t_surface", "of-the-air")]


def test_two_metres_among_other_heights(tmp_path):
    low, high = Air(PS), Air(PS * 0.99)
    messages = [
        *low.pair(level=2, kind="height"),
        message("pres", PS, 0, "surface"),
        message("t", high.t, 80, "height"),
    ]
    check(tmp_path, *messages, expected=low.rh_ice)
    messages += [message("q", high.q, 80, "height"), message("pres", high.p, 80, "height")]
    check(tmp_path, *messages, expected=[low.rh_ice, high.rh_ice])
    check(tmp_path, *messages, flags=["--temperature", "2t"], expected=low.rh_ice)


def test_ecmwfs_own_numbers_for_two_metres(tmp_path):
    dew_point = physics.inverse(physics.svp_liquid, AIR.e)
    fields = {167: AIR.t, 168: dew_point, 235: AIR.t + 5, 51: AIR.t + 3}
    messages = [message("t", x, 0, "surface", edition=1, indicatorOfParameter=n) for n, x in fields.items()]
    check(tmp_path, *messages, expected=AIR.rh_ice)
    assert_array_equal(read(tmp_path / "out.nc", "height"), [2])


LAYER = {"typeOfSecondFixedSurface": 100, "scaleFactorOfSecondFixedSurface": 0, "scaledValueOfSecondFixedSurface": 7e4}
INTERVAL = {"productDefinitionTemplateNumber": 8, "stepRange": "0-6"}
PASSED_OVER = {
    "tropopause": {"kind": 7, "level": 0},
    "sigma": {"kind": 104, "level": 1},
    "layer": LAYER,
    "layer, edition 1": {"edition": 1, "kind": 110, "level": 1},
    "maximum": INTERVAL | {"typeOfStatisticalProcessing": 2},
    "sum": INTERVAL | {"typeOfStatisticalProcessing": 1},
    "range, edition 1": {"edition": 1, "timeRangeIndicator": 2, "P2": 6},
    "spread": {"productDefinitionTemplateNumber": 2, "derivedForecast": 4},
    "spread, edition 1": {"edition": 1, "marsType": 18},
    "increment, edition 1": {"edition": 1, "marsType": 33},
    "error": {"typeOfGeneratingProcess": 7},
    "percentile": {"productDefinitionTemplateNumber": 6},
}


@pytest.mark.parametrize("case", PASSED_OVER)
def test_what_is_no_state_on_a_level_is_passed_over(case, tmp_path):
    others = Air(seed=1).pair(**PASSED_OVER[case])
    refuse(tmp_path, save(tmp_path / "in", *others), says=["no air temperature", "is left out"])
    check(tmp_path, *others, *AIR.pair(), expected=AIR.rh_ice)


@pytest.mark.parametrize(
    "keys, said",
    [
        (INTERVAL | {"typeOfStatisticalProcessing": 0}, "time means"),
        ({"edition": 1, "timeRangeIndicator": 123}, "time means"),
        ({"productDefinitionTemplateNumber": 2, "derivedForecast": 0}, "ensemble means"),
    ],
)
def test_means_serve_with_a_warning_where_there_is_no_instant(keys, said, tmp_path):
    means = Air(seed=1)
    assert said in check(tmp_path, *means.pair(**keys), expected=means.rh_ice)
    assert said not in check(tmp_path, *means.pair(**keys), *AIR.pair(), expected=AIR.rh_ice)


@pytest.mark.parametrize(
    "keys, hours",
    [
        ({"indicatorOfUnitOfTimeRange": 0, "forecastTime": 45}, 0.75),
        ({"indicatorOfUnitOfTimeRange": 13, "forecastTime": 90}, 0.025),
        ({"indicatorOfUnitOfTimeRange": 11, "forecastTime": 3}, 18),
        ({"indicatorOfUnitOfTimeRange": 3, "forecastTime": 2}, 60 * 24),
        ({"forecastTime": -3}, -3),
        (INTERVAL | {"typeOfStatisticalProcessing": 0}, 6),
        (INTERVAL | {"typeOfStatisticalProcessing": 255}, 6),
        ({"edition": 1, "unitOfTimeRange": 0, "P1": 45}, 0.75),
        ({"edition": 1, "unitOfTimeRange": 13, "P1": 3}, 0.75),
        ({"edition": 1, "timeRangeIndicator": 10, "P1": 1, "P2": 44}, 300),
        ({"edition": 1, "timeRangeIndicator": 1, "P1": 6}, 6),
        ({"edition": 1, "timeRangeIndicator": 3, "P1": 6, "P2": 12}, 12),
        ({"edition": 1, "timeRangeIndicator": 13}, 0),
    ],
    ids=str,
)
def test_the_time_is_the_valid_time(keys, hours, tmp_path):
    check(tmp_path, *AIR.pair(dataTime=1030, **keys), expected=AIR.rh_ice)
    assert_allclose(hours_in(tmp_path / "out.nc"), [10.5 + hours])
    assert_allclose(hours_in(tmp_path / "out.nc", "forecast_reference_time"), [10.5])


def test_the_last_day_of_a_century_in_edition_1(tmp_path):
    check(tmp_path, *AIR.pair(edition=1, dataDate=20001231), expected=AIR.rh_ice)
    assert_array_equal(read(tmp_path / "out.nc", "time"), [np.datetime64("2000-12-31", "s").astype(int)])


@pytest.mark.parametrize("edition", [1, 2])
@pytest.mark.parametrize("steps", [(0, 6), (0, 12)])
def test_runs_steps_and_members_in_any_order_and_any_files(steps, edition, tmp_path):
    places = [(start, step, member) for start in (0, 12) for step in steps for member in (0, 7, 200)]
    airs = [Air(seed=seed) for seed in range(len(places))]
    messages = []
    for (start, step, member), air in zip(places, airs, strict=True):
        messages += air.pair(edition=edition, dataTime=100 * start, step=step, number=member, **MEMBER[edition])
    random.Random(1).shuffle(messages)
    paths = [save(tmp_path / f"part{i}", *messages[i::5]) for i in range(5)]
    assert_allclose(derive(tmp_path, *paths).ravel(), np.ravel([air.rh_ice for air in airs]), rtol=3e-5)
    out = tmp_path / "out.nc"
    assert_array_equal(read(out, "realization"), [0, 7, 200])
    if steps == (0, 6):
        assert axes_of(tmp_path) == ["time", "realization", "air_pressure"]
        assert_array_equal(hours_in(out), [0, 6, 12, 18])
        assert_array_equal(hours_in(out, "forecast_reference_time"), [0, 0, 12, 12])
    else:
        assert axes_of(tmp_path) == ["forecast_reference_time", "forecast_period", "realization", "air_pressure"]
        assert_array_equal(hours_in(out), [[0, 12], [12, 24]])
        assert_array_equal(read(out, "forecast_period"), [0, 12])


def test_a_member_without_a_number_is_0(tmp_path):
    other = Air(seed=1)
    check(tmp_path, *other.pair(number=1, **MEMBER[2]), *AIR.pair(), expected=[AIR.rh_ice, other.rh_ice])


def test_only_what_the_fields_have_in_common_is_used(tmp_path):
    of_member = {"number": 1, **MEMBER[2]}
    more = [message("t", AIR.t + 1, **of_member | keys) for keys in ({"step": 6}, {"level": 30000}, {"number": 2})]
    said = check(tmp_path, *AIR.pair(**of_member), *more, message("q", AIR.q, 85000, **of_member), expected=AIR.rh_ice)
    assert all(f"1 {noun}s in common" in said for noun in ("time", "level", "member")) and "no message" not in said


@pytest.mark.parametrize(
    "keys, said",
    [
        ({"number": 3, **MEMBER[2]}, "no member in common"),
        ({"level": 30000}, "no level in common"),
        ({"step": 6}, "no time in common"),
        ({"dataDate": 20191231, "step": 24}, "began at different times"),
    ],
)
def test_fields_of_other_places_never_pair(keys, said, tmp_path):
    refuse(tmp_path, save(tmp_path / "in", message("t", AIR.t), message("q", AIR.q, **keys)), says=said)


def test_a_gap_is_missing_with_a_warning(tmp_path):
    first, expected = on_hybrid_levels()
    second, _ = on_hybrid_levels(step=6)
    gap = np.full(SHAPE, np.nan)
    surfaces = [message("lnsp", np.log(PS), 1, "hybrid", step=step) for step in (0, 6)]
    said = check(tmp_path, *first, *second[:-1], *surfaces, expected=[*expected, *expected[:2], gap])
    assert "'q' has no message for 1 of 6 maps, at 2020-01-01T06:00 from the run of 2020-01-01T00:00, level 4" in said
    assert "no message" not in check(
        tmp_path, *first, *second[:-1], *surfaces, flags=["--select", "time=2020-01-01T00:00"], expected=expected
    )
    said = check(tmp_path, *first, *second, surfaces[0], expected=[*expected, gap, gap, gap])
    assert "'lnsp' has no message for 1 of 2 maps" in said
    refuse(tmp_path, save(tmp_path / "in", *first, surfaces[1]), says=["no message", "surface pressure"])


def test_repeats(tmp_path):
    t, q = AIR.pair()
    assert "message 3 is an exact repeat" in check(tmp_path, t, q, t, expected=AIR.rh_ice)
    assert "exact repeat" in check(tmp_path, t, q, message("t", AIR.t, packingType="grid_ccsds"), expected=AIR.rh_ice)
    unused = [message(name, AIR.t / n) for name in ("u", "r") for n in (3, 4)]
    assert "exact repeat" not in check(tmp_path, t, q, *unused, expected=AIR.rh_ice)
    refuse(tmp_path, tmp_path / "in", "--copy", "u", says="message 4 is a duplicate of message 3")
    other = save(tmp_path / "other", message("u", AIR.t), message("t", AIR.t + 0.01))
    refuse(tmp_path, tmp_path / "in", other, says=["other: message 2 is a duplicate of message 1 of", "500 hPa"])


@pytest.mark.parametrize(
    "origins, level, convention",
    [
        ([(98, 145)], {}, "ifs"),
        ([(98, 145)], {"kind": "height", "level": 2}, None),
        *(([(7, process)], {}, "gfs") for process in (80, 81, 82, 96, 107)),
        ([(7, 81), (7, 96)], {"edition": 1, "table2Version": 2}, "gfs"),
        ([(7, 96)], {"kind": "height", "level": 2}, "gfs"),
        ([(7, 84)], {}, None),
        ([(7, 96), (7, 84)], {}, None),
        ([(7, 96), (98, 96)], {}, None),
        ([(78, 96)], {}, None),
    ],
    ids=str,
)
def test_the_convention_of_an_rh_is_its_centres(origins, level, convention, tmp_path):
    messages = [message("pres", PS, 0, "surface")]
    for hour, (centre, process) in enumerate(origins):
        keys = level | {"centre": centre, "generatingProcessIdentifier": process, "dataTime": 100 * hour}
        messages += [message("t", AIR.t, **keys), message("r", AIR.rh_ice * 0.8, **keys)]
    path = save(tmp_path / "in", *messages)
    if convention:
        assert report("inspect", path)["rh_over"]["convention"] == convention
    else:
        refuse(tmp_path, path, says="--rh-over")


def test_coarse_packing_is_judged_map_by_map(tmp_path):
    dry = Air(1000)
    dry.q = np.linspace(2e-6, 4e-6, 12)
    for bits, warned in ((16, False), (2, True)):
        messages = [*AIR.pair(), message("t", dry.t, 1000), message("q", dry.q, 1000, bitsPerValue=bits)]
        said = run("derive", save(tmp_path / "in", *messages), "-o", tmp_path / "out.nc", "-O").stderr
        assert ("is packed in steps" in said) == warned


def test_other_parameters_go_by_their_short_names(tmp_path):
    winds = [message("u", AIR.t / 10), message("u", AIR.t / 20, 10, "height"), message("u", AIR.t / 30, 0, 7)]
    unknown = message("u", AIR.t, parameterNumber=250)
    check(tmp_path, *AIR.pair(), *winds, unknown, flags=["--copy", "u_isobaric,10u,param0_2_250"], expected=AIR.rh_ice)
    assert_allclose(read(tmp_path / "out.nc", "u_isobaric")[0, 0], AIR.t / 10, rtol=1e-6)
    assert_allclose(read(tmp_path / "out.nc", "10u")[0, 0], AIR.t / 20, rtol=1e-6)
    check(tmp_path, *AIR.pair(), *winds, flags=["--copy", "all"], expected=AIR.rh_ice)
    assert_allclose(read(tmp_path / "out.nc", "u_tropopause")[0], AIR.t / 30, rtol=1e-6)


@pytest.mark.parametrize(
    "keys, said",
    [
        ({"number": 2, **MEMBER[2]}, "no member in common"),
        ({"step": 6}, "no time in common"),
        ({}, "lacks some of the output's points"),
        ({"pv": PV * 0.99}, "other hybrid levels"),
    ],
)
def test_a_copy_must_be_of_the_same_places(keys, said, tmp_path):
    winds = [message("u", AIR.t, kind="hybrid", **{"pv": PV, "level": n} | keys) for n in (2, 3, 4 if keys else 1)]
    path = save(tmp_path / "in", *on_hybrid_levels()[0], message("pres", PS, 0, "surface"), *winds)
    refuse(tmp_path, path, "--copy", "u", says=said)


def test_a_copy_is_cut_to_the_outputs_axes(tmp_path):
    winds = [message("u", AIR.t / 10 + step, p, step=step) for step in (0, 6) for p in (30000, 50000)]
    check(tmp_path, *AIR.pair(step=6), *winds, flags=["--copy", "u"], expected=AIR.rh_ice)
    assert_allclose(read(tmp_path / "out.nc", "u"), [[AIR.t / 10 + 6]], rtol=1e-6)
    with netCDF4.Dataset(tmp_path / "out.nc") as file:
        assert file["u"].dimensions == file["rh_ice"].dimensions
