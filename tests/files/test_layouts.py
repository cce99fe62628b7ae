"""One atmosphere in every layout and spelling gives one answer."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from tests.support import physics
from tests.support.files import DIMS, Atmosphere, derive, read, refuse, report, run, without, write

AIR = Atmosphere()
SURFACE = ("time", "lat", "lon")
A_HALF, B_HALF = np.array([5000.0, 15000, 12000, 4000, 0]), np.array([0, 0.1, 0.4, 0.75, 1])
A, B = (A_HALF[1:] + A_HALF[:-1]) / 2, (B_HALF[1:] + B_HALF[:-1]) / 2
HYBRID = Atmosphere(pressure=lambda ps: A[:, None, None] + B[:, None, None] * ps)
NUMBERED = (("level",), np.arange(1, 5), {})


def same(folder, variables, expected, *flags, **attributes):
    assert_allclose(derive(folder, write(folder / "in.nc", variables, **attributes), *flags), expected, rtol=1e-10)


def on_levels(values, **attributes):
    return ("level",), values, attributes


@pytest.mark.parametrize(
    "name, attributes, convert",
    [
        ("TMP", {"units": "degrees Celsius"}, lambda t: t - 273.15),
        ("Ta", {}, lambda t: t - 273.15),
        ("air", {"units": "degK  "}, None),
        ("v1", {"GRIB_paramId": 130, "units": "K"}, None),
        ("v2", {"param": "0.0.0"}, None),
        ("v3", {"um_stash_source": "m01s16i004"}, None),
        ("v4", {"description": "Air temperature on pressure levels", "units": "K"}, None),
        ("theta", {"units": "K"}, lambda t: t * (1e5 / AIR.p) ** (2 / 7)),
    ],
)
def test_temperatures(name, attributes, convert, tmp_path):
    decoys = {
        "t_soil": (DIMS, AIR.t + 9, {"units": "K"}),
        "temp": (DIMS, AIR.t + 1, {"units": "K", "long_name": "Virtual temperature"}),
    }
    same(
        tmp_path,
        {**decoys, **without(AIR.variables(), "t"), name: (DIMS, convert(AIR.t) if convert else AIR.t, attributes)},
        AIR.rh_ice,
    )


@pytest.mark.parametrize(
    "name, values, attributes",
    [
        ("SHUM", AIR.q * 1e3, {"units": "gram/kg"}),
        ("hus", AIR.q * 1e3, {}),
        ("spfh", AIR.q, {"units": "~"}),
        ("qv", AIR.q / (1 - AIR.q), {"units": "kg kg^{-1}", "long_name": "Water vapor mixing ratio"}),
        ("H2O", AIR.e / AIR.p * 1e6, {"units": "ppmv"}),
        ("x", AIR.e / 100, {"units": "mb", "standard_name": "water_vapor_partial_pressure_in_air"}),
        ("frost_point", physics.frost_point(AIR.e), {"units": "K"}),
        ("Td", physics.inverse(physics.svp_liquid, AIR.e) - 273.15, {"units": "C"}),
        ("RH", AIR.rh_ice / 100, {"long_name": "Relative humidity with respect to ice"}),
    ],
)
def test_humidities(name, values, attributes, tmp_path):
    same(tmp_path, {**without(AIR.variables(), "q"), name: (DIMS, values, attributes)}, AIR.rh_ice)


def test_the_measure_outranks_the_evidence(tmp_path):
    wrong = (DIMS, AIR.rh_ice / 2, {"standard_name": "relative_humidity", "units": "%"})
    same(tmp_path, {"r": wrong, **AIR.variables(), "q": (DIMS, AIR.q, {"units": "1"})}, AIR.rh_ice)


@pytest.mark.parametrize(
    "variables, attributes",
    [
        (
            {
                "level": on_levels(1000 * (A / 1e5 + B), units="hPa", formula_terms="a: ca b: cb p0: ref ps: PS"),
                "ca": on_levels(A / 1e5),
                "cb": on_levels(B),
                "ref": ((), 1e5, {"units": "Pa"}),
            },
            {},
        ),
        (
            {
                "level": on_levels(B, formula_terms="ap: ca b: cb ps: PS"),
                "ca": on_levels(A / 100, units="hPa"),
                "cb": on_levels(B),
            },
            {},
        ),
        (
            {
                "level": on_levels(1000 * (A / 1e5 + B), units="hPa"),
                "hyam": on_levels(A / 1e5),
                "hybm": on_levels(B),
                "P0": ((), 1e5, {}),
            },
            {},
        ),
        ({"level": NUMBERED, "hyai": (("nhyi",), A_HALF, {"units": "Pa"}), "hybi": (("nhyi",), B_HALF, {})}, {}),
        (
            {
                "level": (("level",), np.arange(2, 6), {"formula_terms": "ap: hyam b: hybm ps: PS"}),
                "hyam": (("nhym",), [9, *A, 0], {"units": "Pa"}),
                "hybm": (("nhym",), [0, *B, 1], {}),
            },
            {},
        ),
        (
            {"level": on_levels(1000 * (A / 1e5 + B), units="mb", long_name="ref full pressure level")},
            {"ak": A_HALF, "bk": B_HALF},
        ),
        ({"level": on_levels(HYBRID.levels, units="Pa"), "pres": (DIMS, HYBRID.p / 100, {"units": "hPa"})}, {}),
        (
            {
                "level": NUMBERED,
                "pressure_p": (DIMS, HYBRID.p - 5e4, {"units": "Pa"}),
                "pressure_base": (DIMS, 5e4 + 0 * HYBRID.p, {"units": "Pa"}),
            },
            {},
        ),
    ],
    ids=["cam", "ap", "no terms", "echam", "cdo subset", "fv3", "field", "mpas"],
)
def test_model_levels(variables, attributes, tmp_path):
    same(
        tmp_path,
        {**HYBRID.variables(), "PS": (SURFACE, HYBRID.ps, {"units": "Pa"}), **variables},
        HYBRID.rh_ice,
        **attributes,
    )


def test_sigma_and_log_pressure(tmp_path):
    air = Atmosphere(pressure=lambda ps: 5000 + B[:, None, None] * (ps - 5000))
    extra = {
        "level": on_levels(B, formula_terms="sigma: level ps: ps ptop: top"),
        "ps": (SURFACE, air.ps, {"units": "Pa"}),
        "top": ((), 50.0, {"units": "hPa"}),
    }
    same(tmp_path, {**air.variables(), **extra}, air.rh_ice)
    extra = {
        "level": on_levels(np.log(1e5 / AIR.levels), formula_terms="p0: p0 lev: level"),
        "p0": ((), 1e5, {"units": "Pa"}),
    }
    same(tmp_path, {**AIR.variables(), **extra}, AIR.rh_ice)


def test_level_numbers_need_a_table_and_lnsp_may_fill_one_level(tmp_path):
    lnsp = np.full(HYBRID.shape, np.nan)
    lnsp[:, 0] = np.log(HYBRID.ps)
    variables = {**HYBRID.variables(), "level": NUMBERED, "lnsp": (DIMS, lnsp, {"units": "~"})}
    refuse(tmp_path, write(tmp_path / "in.nc", variables), says="--levels")
    np.savetxt(tmp_path / "levels.csv", np.c_[A_HALF, B_HALF], delimiter=",", header="a,b")
    same(tmp_path, variables, HYBRID.rh_ice, "--levels", tmp_path / "levels.csv")


def test_levels_1_to_137_are_never_pressures(tmp_path):
    air = Atmosphere((1, 137, 2, 2))
    variables = {**air.variables(), "level": (("level",), np.arange(1, 138), {})}
    refuse(tmp_path, write(tmp_path / "in.nc", variables), says="model levels")
    write(tmp_path / "in.nc", {**variables, "sp": (SURFACE, np.full((1, 2, 2), 101325.0), {"units": "Pa"})})
    # ECMWF's table gives 0.0100, 98.4164 and 1012.0494 hPa for levels 1, 60 and 137.
    assert_allclose(
        derive(tmp_path, tmp_path / "in.nc", "--vars", "pressure", name="pressure")[0, [0, 59, 136], 0, 0],
        [1, 9841.64, 101204.94],
        atol=0.01,
    )


@pytest.mark.parametrize("order", [(0, 2, 3, 1), (1, 0, 3, 2), (3, 2, 1, 0)])
def test_dimensions_in_any_order(order, tmp_path):
    variables = {
        **HYBRID.variables(),
        "level": on_levels(B, formula_terms="ap: ap b: b ps: ps"),
        "ap": on_levels(A, units="Pa"),
        "b": on_levels(B),
    }
    variables["ps"] = (SURFACE[::-1], HYBRID.ps.T, {"units": "Pa"})
    variables["t"] = (tuple(DIMS[i] for i in order), HYBRID.t.transpose(order), {"units": "K"})
    same(tmp_path, variables, HYBRID.rh_ice.transpose(order))


def test_cmip_files_are_matched_by_value(tmp_path):
    below_ground = AIR.t > 280

    def cmip(name, values, units, **axes):
        return write(
            tmp_path / f"{name}.nc",
            {**AIR.axes(), **axes, name: (DIMS, values, {"units": units, "_FillValue": 1e20})},
            mip_era="CMIP6",
        )

    def days(values, since):
        return ("time",), values, {"units": f"days since {since}", "calendar": "360_day"}

    ta = cmip("ta", np.where(below_ground, 1e20, AIR.t), "K", time=days([59.0, 60, 61], "2000-01-01"))
    axes = {
        "time": days([0.0, 1], "2000-03-01"),
        "level": on_levels(AIR.levels[:0:-1], units="Pa"),
        "lat": (("lat",), AIR.axes()["lat"][1][::-1], {}),
        "lon": (("lon",), np.array([-120.0, -60, 0, 60, 120, 180]), {}),
    }
    hus = cmip("hus", np.roll(AIR.q[1:, :0:-1, ::-1], 2, axis=3), "1", **axes)
    result = run("derive", hus, ta, "-o", tmp_path / "out.nc")
    assert_allclose(read(tmp_path / "out.nc", "rh_ice"), np.where(below_ground, np.nan, AIR.rh_ice)[1:, 1:], rtol=1e-10)
    assert list(read(tmp_path / "out.nc", "time")) == [60, 61]
    assert "2 times in common" in result.stderr and "3 levels in common" in result.stderr
    hur = cmip("hur", AIR.rh_ice, "%", time=days([59.0, 60, 61], "2000-01-01"))
    assert report("inspect", ta, hur)["rh_over"]["convention"] == "cmip"


@pytest.mark.parametrize(
    "axis, says",
    [
        ({"lat": (("lat",), np.linspace(-61, 80, 5), {})}, "grids differ"),
        ({"time": (("time",), [0.0, 6, 12], {"units": "hours since 2002-01-01"})}, "no time in common"),
        (
            {"time": (("time",), [0.0, 6, 12], {"units": "hours since 2001-01-01", "calendar": "noleap"})},
            "calendars differ",
        ),
    ],
)
def test_files_that_do_not_belong_together(axis, says, tmp_path):
    refuse(
        tmp_path,
        write(tmp_path / "t.nc", without(AIR.variables(), "q")),
        write(tmp_path / "q.nc", {**without(AIR.variables(), "t"), **axis}),
        says=says,
    )


@pytest.mark.parametrize("scalar", [True, False])
def test_single_levels_must_match(scalar, tmp_path):
    def single(name, values, units, level):
        field = (
            (SURFACE, values[:, level], {"units": units, "coordinates": "level"})
            if scalar
            else (DIMS, values[:, [level]], {"units": units})
        )
        coordinate = ((), AIR.levels[level], {"units": "Pa"}) if scalar else on_levels(AIR.levels[[level]], units="Pa")
        return write(tmp_path / f"{name}{level}.nc", {**AIR.axes(), "level": coordinate, name: field})

    assert_allclose(
        derive(tmp_path, single("t", AIR.t, "K", 1), single("q", AIR.q, "1", 1)).squeeze(), AIR.rh_ice[:, 1], rtol=1e-10
    )
    refuse(tmp_path, tmp_path / "t1.nc", single("q", AIR.q, "1", 2), says="no level in common")


def test_surface_fields_do_not_stray_onto_levels(tmp_path):
    surface = {
        "huss": (SURFACE, AIR.q[:, 0], {"units": "1", "standard_name": "specific_humidity"}),
        "pres": (SURFACE, AIR.ps, {"units": "Pa"}),
    }
    refuse(tmp_path, write(tmp_path / "in.nc", {**without(AIR.variables(), "q"), **surface}), says="no humidity")
    same(tmp_path, {**surface, "tas": (SURFACE, AIR.t[:, 0], {"units": "K"}), **AIR.variables()}, AIR.rh_ice)


def test_expver_int64_time_and_strings(tmp_path):
    def split(values):
        both = np.full((3, 2, *AIR.shape[1:]), np.nan)
        both[:2, 0], both[2:, 1] = values[:2], values[2:]
        return both

    dims = ("time", "expver", *DIMS[1:])
    variables = {
        **AIR.axes(),
        "time": (("time",), 2**40 + np.arange(3), {"units": "seconds since 1970-01-01"}),
        "expver": (("expver",), ["0001", "0005"], {}),
        "t": (dims, split(AIR.t), {"units": "K"}),
        "q": (dims, split(AIR.q), {"units": "1"}),
    }
    for format in ("nc4", "nc4c", "nc2", "nc5"):
        same(tmp_path, variables, split(AIR.rh_ice), "-f", format)
        assert read(tmp_path / "out.nc", "time")[2] == 2**40 + 2


def test_a_tie_is_refused_and_a_flag_settles_it(tmp_path):
    variables = {**AIR.variables(), "t_y": (DIMS, AIR.t + 1, {"standard_name": "air_temperature", "units": "K"})}
    same(tmp_path, variables, AIR.rh_ice)
    variables["t_x"] = variables.pop("t")
    refuse(tmp_path, write(tmp_path / "in.nc", variables), says=["t_x", "t_y", "--temperature"])
    same(tmp_path, variables, AIR.rh_ice, "--temperature", "t_x")
    assert [
        other["variable"] for other in report("inspect", tmp_path / "in.nc", "--temperature", "t_x")["alternatives"]
    ] == ["t_y"]


def test_an_output_asks_only_for_what_it_needs(tmp_path):
    path = write(tmp_path / "in.nc", {"t": ((), 200.0, {"units": "K"})})
    assert_allclose(derive(tmp_path, path, "--vars", "svp_ice", name="svp_ice"), physics.svp_ice(200), rtol=1e-12)
    same(
        tmp_path,
        {"t": (("n",), AIR.t[0, 0, 0], {}), "q": (("n",), AIR.q[0, 0, 0], {"units": "1"})},
        AIR.rh_ice[0, 0, 0],
        "--pressure",
        "200hPa",
    )


def test_constants_and_other_fields_levels_are_not_the_pressure(tmp_path):
    variables = {
        **AIR.axes(),
        "TREFHT": (SURFACE, AIR.t[:, 0], {"units": "K"}),
        "QREFHT": (SURFACE, AIR.q[:, 0], {"units": "kg/kg"}),
        "P0": ((), 1e5, {"units": "Pa", "long_name": "reference pressure"}),
        "plev": ((), 85000.0, {"units": "Pa", "standard_name": "air_pressure"}),
        "u850": (SURFACE, AIR.t[:, 0], {"units": "m/s", "coordinates": "plev"}),
    }
    refuse(tmp_path, write(tmp_path / "in.nc", variables), says="surface pressure")
    expected = physics.rh_ice(AIR.t[:, 0], physics.vapor_pressure(AIR.q[:, 0], AIR.ps))
    same(tmp_path, {**variables, "PS": (SURFACE, AIR.ps, {"units": "Pa"})}, expected)
