"""calc, stats, compare, validate, devices and wrong usage."""

import io
import os
import pty
import re
import subprocess

import numpy as np
import pytest
from numpy.testing import assert_allclose

from tests.support import physics
from tests.support.files import BUILD, DIMS, PROGRAM, ROOT, Atmosphere, refuse, report, run, without, write
from tools.wheel.cuda_toolkit import setting

AIR = Atmosphere((2, 3, 20, 30))


def calc(line):
    return np.genfromtxt(io.StringIO(run("calc", *line.split()).stdout), delimiter=",", names=True)


def test_calc_takes_units_lists_and_ranges():
    row = calc("--temperature -40degC --pressure 250hPa --specific-humidity 0.1g/kg --vars rh_ice,frost_point")
    assert row.dtype.names == ("temperature", "pressure", "specific_humidity", "rh_ice", "frost_point")
    e = physics.vapor_pressure(1e-4, 25000)
    assert_allclose(row.item(), [233.15, 25000, 1e-4, physics.rh_ice(233.15, e), physics.frost_point(e)], rtol=1e-12)
    assert list(calc("--temperature -0.3:0:0.1degC --vars svp_ice")["temperature"]) == [272.85, 272.95, 273.05, 273.15]
    assert_allclose(
        calc("--temperature 220 --relative-humidity 0,50 --rh-over ice --vars frost_point")["frost_point"],
        [np.nan, physics.frost_point(physics.svp_ice(220) / 2)],
    )


def test_calc_gives_by_default_what_its_inputs_allow():
    assert calc("--temperature 200").dtype.names == (
        "temperature",
        "svp_ice",
        "svp_liquid",
        "svp_difference",
        "svp_ice_slope",
        "svp_liquid_slope",
    )
    assert {"rh_ice", "rh_ifs", "frost_point"} <= set(calc("--temperature 250 --dew-point 240").dtype.names)


@pytest.mark.parametrize(
    "line, says",
    [
        ("", "no command"),
        ("derve", "Did you mean derive"),
        ("derive a.nc", "--output"),
        ("derive a.nc -o b.nc --var rh_ice", "Did you mean --vars"),
        ("derive a.nc -o b.nc --ice goff-1975", "goff-1957"),
        ("derive a.nc -o b.nc -z 10", "0 to 9"),
        ("derive a.nc -o b.nc -z 1 -f nc2", "cannot be compressed"),
        ("derive a.nc -o b.nc --dew-point a --mixing-ratio b", "one humidity"),
        ("derive a.nc -o b.nc --device gpu", "Did you mean cuda?"),
        ("derive a.nc -o b.nc --rh-over water", "Did you mean liquid?"),
        ("derive a.nc -o b.nc --vars svp_water", "Did you mean svp_liquid?"),
        ("derive a.nc -o b.nc --precision Float64", "Did you mean double?"),
        ("derive a.nc -o b.nc --vapour-pressure e", "Did you mean --vapor-pressure?"),
        ("derive a.nc -o b.nc --gpu", "Did you mean --device cuda?"),
        ("derive a.nc -o b.nc --temp t", "Did you mean --temperature"),
        ("derive a.nc -o b.nc --humidity q", "--specific-humidity"),
        ("help derve", "Did you mean derive"),
        ("batch a.nc", "--out-dir"),
        ("calc", "--temperature"),
        ("calc --temperature 200 --vars rh_ice", "humidity"),
        ("calc --temperature 200hPa", "no units of temperature"),
        ("calc --temperature 1,2 --pressure 1,2,3", "pair up"),
        ("calc --temperature 200:100:1", "towards"),
        ("calc --temperature 200 --relative-humidity 50", "--rh-over"),
        ("calc --temperature 200 --engine-efficiency input", "give one number"),
        ("derive in.nc -o out.nc --vars contrail --engine-efficiency input", "give one number"),
    ],
)
def test_wrong_usage(line, says, tmp_path):
    result = run(*line.split(), status=2, cwd=tmp_path)
    assert says in result.stderr and result.stdout == ""


@pytest.mark.parametrize(
    "values, hinted",
    [
        ("--temperature -40", True),
        ("--temperature 0:60:10", True),
        ("--temperature 55", True),
        ("--temperature 230 --dew-point -45", True),
        ("--temperature -40degC", False),
        ("--temperature 50:270:10", False),
        ("--temperature 230 --vapor-pressure 5", False),
    ],
)
def test_a_value_that_may_be_celsius_gets_a_hint(values, hinted):
    assert ("for Celsius write" in run("calc", *values.split()).stderr) == hinted


def test_a_pressure_that_may_be_in_hpa_gets_a_hint():
    for value, hinted in {"250": True, "250Pa": False, "25000": False}.items():
        assert ("for hPa write" in run("calc", "--temperature", 220, "--pressure", value).stderr) == hinted


COMMANDS = ["derive", "inspect", "batch", "aggregate", "calc", "formulas", "stats", "compare", "validate", "devices"]


def widest_line(text):
    return max(map(len, text.splitlines()))


@pytest.mark.parametrize("command", COMMANDS)
def test_help_fits_and_its_examples_run(command, tmp_path):
    shown = run("help", command).stdout
    assert shown == run(command, "--help").stdout and f"Usage: frostgrid {command} " in shown
    assert widest_line(shown + run("help").stdout) <= 80 and f"  {command} " in run("help").stdout
    (tmp_path / "archive").mkdir()
    variables = Atmosphere().variables()
    for name, left_out in {"era5.nc": "", "ta.nc": "q", "hus.nc": "t", "archive/a.nc": ""}.items():
        write(tmp_path / name, without(variables, left_out))
    for example in re.findall(r"^  frostgrid (.* .*)$", shown, re.MULTILINE):
        run(*example.split(), cwd=tmp_path)
        (tmp_path / "out.nc").unlink(missing_ok=True)


def test_help_is_true_of_its_command():
    calc_help = " ".join(run("help", "calc").stdout.split())
    assert "that the inputs allow" in calc_help and "the default is double" in calc_help and " VAR" not in calc_help
    assert "--overwrite" not in run("help", "inspect").stdout


@pytest.mark.parametrize("command", ["formulas", "devices", "inspect", "stats", "compare", "validate"])
def test_tables_fit_80_columns(command, tmp_path):
    variables = without(AIR.variables(), "level") | {
        "dew": (DIMS, AIR.t - 5, {"units": "K", "standard_name": "dew_point_temperature"})
    }
    long_name = "isobaric_level_of_the_analysis"
    variables = {
        name: (tuple(long_name if d == "level" else d for d in dims), *rest)
        for name, (dims, *rest) in variables.items()
    }
    write(tmp_path / "in.nc", variables | {long_name: ((long_name,), AIR.levels, {"units": "Pa"})})
    arguments = [] if command in ("formulas", "devices") else ["in.nc", "--dew-point", "dew"]
    arguments += ["--vars", "frost_point_uncertainty"] if command == "validate" else []
    shown = run(command, *arguments, cwd=tmp_path).stdout
    assert widest_line(shown) <= 80
    assert command != "stats" or all(heading in shown for heading in ("cells", "max", "histogram"))


def test_stats_weighs_by_latitude_or_area(tmp_path):
    area = np.random.default_rng(2).uniform(1, 9, AIR.shape[2:])
    for extra, weights in (
        ({}, np.cos(np.radians(AIR.axes()["lat"][1]))[:, None]),
        ({"areacella": (("lat", "lon"), area, {"units": "m2"})}, area),
    ):
        levels = report("stats", write(tmp_path / "in.nc", {**AIR.variables(), **extra}), "--memory", "100K")["levels"]
        assert [level["level"] for level in levels] == [200, 500, 800]
        for k, level in enumerate(levels):
            cold = AIR.t[:, k] < 273.16
            rh, weight = AIR.rh_ice[:, k][cold], np.broadcast_to(weights, cold.shape)[cold]
            found = [level[key] for key in ("supersaturated_share", "rh_ice_mean", "rh_ice_min", "rh_ice_max")]
            assert_allclose(
                found,
                [np.average(rh > 100, weights=weight), np.average(rh, weights=weight), rh.min(), rh.max()],
                rtol=1e-10,
            )
            assert level["histogram"] == list(np.histogram(rh, np.arange(0, 210, 5))[0])
    assert "supersaturated" in run("stats", tmp_path / "in.nc").stdout


def test_compare_by_band(tmp_path):
    found = {
        entry["name"]: entry for entry in report("compare", write(tmp_path / "in.nc", AIR.variables()))["formulations"]
    }
    assert len(found) == 25 and found["murphy-koop-2005"]["all"]["rh_ice_largest_shift"] == 0
    band = (AIR.t >= 210) & (AIR.t < 230)
    shift = (100 * AIR.e / np.exp(28.9074 - 6143.7 / AIR.t) - AIR.rh_ice)[band]
    warmer = (6143.7 / (28.9074 - np.log(AIR.e)) - physics.frost_point(AIR.e))[band]
    entry = found["murphy-koop-2005-simple"]["bands"][2]
    assert entry["cells"] == band.sum()
    assert_allclose(
        [entry["rh_ice_largest_shift"], entry["frost_point_largest_shift"]],
        [max(shift, key=abs), max(warmer, key=abs)],
        rtol=1e-7,
    )
    assert "210 to 230 K" in run("compare", tmp_path / "in.nc").stdout


def test_the_docs_tables_are_the_codes():
    for table in run("formulas", "--markdown").stdout.strip().split("\n\n")[::2]:
        assert table in (ROOT / "docs/formulations.md").read_text() + (ROOT / "docs/commands.md").read_text()


def test_cuda_without_a_gpu_is_an_error_with_the_reason(tmp_path):
    hidden = {**os.environ, "CUDA_VISIBLE_DEVICES": ""}
    devices = report("devices", env=hidden)
    if devices["cuda_architectures"]:
        asked = setting(BUILD, "CMAKE_CUDA_ARCHITECTURES")
        assert devices["cuda_architectures"] == sorted({int(number) for number in re.findall(r"\d+", asked)})
    refuse(
        tmp_path,
        write(tmp_path / "in.nc", AIR.variables()),
        "--device",
        "cuda",
        says=devices["gpu_problem"],
        env=hidden,
    )
    run("validate", "--device", "cuda", status=1, env=hidden)


def test_a_terminal_gets_a_progress_bar(tmp_path):
    ours, theirs = pty.openpty()
    subprocess.run(
        [PROGRAM, "derive", write(tmp_path / "in.nc", AIR.variables()), "-o", tmp_path / "out.nc"],
        stderr=theirs,
        check=True,
    )
    assert b"Mcell/s" in os.read(ours, 4096)
