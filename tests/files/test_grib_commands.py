"""Every command takes GRIB as it takes NetCDF, and other programs take the outputs."""

import itertools
import os
import sys
from pathlib import Path

import netCDF4
import numpy as np
import pytest
import xarray as xr
from numpy.testing import assert_allclose, assert_array_equal

from tests.support.files import derive, read, report, run
from tests.support.grib import PV, SHAPE, Air, hours_in, hybrid_pressure, icon, message, needs_grib, save

pytestmark = needs_grib

PS = np.linspace(70000, 102000, 12).reshape(SHAPE)
LEVELS = (2, 3, 4)
AIRS = [[Air(hybrid_pressure(level, PS + 100 * hour), hour) for level in LEVELS] for hour in range(4)]
RH_ICE = np.array([[air.rh_ice for air in row] for row in AIRS])


@pytest.fixture(scope="module")
def messages():
    """By field, hour and level."""
    made = {}
    for hour, row in enumerate(AIRS):
        made["lnsp", hour, 1] = message("lnsp", np.log(PS + 100 * hour), 1, "hybrid", pv=PV, step=hour)
        for level, air in zip(LEVELS, row, strict=True):
            made["t", hour, level], made["q", hour, level] = air.pair(level=level, kind="hybrid", pv=PV, step=hour)
    return made


@pytest.fixture
def whole(messages, tmp_path):
    return save(tmp_path / "whole.grib", *messages.values())


def archive(messages, folder, pattern):
    folder.mkdir()
    for (name, hour, level), data in messages.items():
        with (folder / pattern.format(name=name, hour=hour, level=level)).open("ab") as file:
            file.write(data)
    (folder / "notes.txt").write_text("GRIB files of a test\n")
    return folder


def test_it_counts_as_uncompressed_and_single_precision(whole, tmp_path):
    output = report("inspect", whole)["output"]
    assert (output["precision"], output["deflate"], output["shape"]) == ("single", 0, [4, 3, *SHAPE])
    assert_allclose(derive(tmp_path, whole, "--precision", "double"), RH_ICE, rtol=3e-5)
    with netCDF4.Dataset(tmp_path / "out.nc") as file:
        assert file["rh_ice"].dtype == file["ps"].dtype == np.float64
    assert "with GRIB, by ecCodes 2." in run("--version").stdout.splitlines()[1]


@pytest.mark.parametrize("command", ["stats", "compare", "validate"])
def test_an_analysis_is_that_of_the_same_fields_in_netcdf(command, whole, tmp_path):
    run("derive", whole, "--vars", "svp_ice", "--copy", "t,q", "-o", tmp_path / "same.nc")

    def numbers(tree):
        if isinstance(tree, dict):
            return [x for key, part in tree.items() if "second" not in key and "rate" not in key for x in numbers(part)]
        return (
            [x for part in tree for x in numbers(part)] if isinstance(tree, list) else [tree] * isinstance(tree, float)
        )

    ours, theirs = numbers(report(command, whole)), numbers(report(command, tmp_path / "same.nc"))
    assert len(ours) > 5
    assert_allclose(ours, theirs, rtol=1e-6)


def test_selecting(whole, tmp_path):
    cuts = ["time=2020-01-01T01:00..2020-01-01T02:00", "level=3,4", "latitude=45..70", "longitude=-10..15"]
    found = derive(tmp_path, whole, *(word for cut in cuts for word in ("--select", cut)))
    assert_allclose(found, RH_ICE[1:3, 1:, :2, :2], rtol=3e-5)
    assert_allclose(read(tmp_path / "out.nc", "ps")[0], PS[:2, :2] + 100, rtol=1e-6)
    assert_array_equal(read(tmp_path / "out.nc", "b_bnds"), [PV[7:9], PV[8:10]])


@pytest.mark.parametrize("pattern", ["model.f{hour:03}", "{name}_{hour}.grib2", "{name}.grb"])
def test_a_batch_finds_and_groups_the_files(pattern, messages, tmp_path):
    folder = archive(messages, tmp_path / "in", pattern)
    run("batch", folder, "--out-dir", tmp_path / "out", "--split-time", 2)
    outputs = sorted((tmp_path / "out").glob("*.nc"))
    assert ".gr" not in outputs[0].name
    assert_allclose(np.concatenate([read(path, "rh_ice") for path in outputs]), RH_ICE, rtol=3e-5)
    stamps = [path.stat().st_mtime_ns for path in outputs]
    run("batch", folder, "--out-dir", tmp_path / "out", "--split-time", 2)
    assert [path.stat().st_mtime_ns for path in outputs] == stamps


def test_a_batch_takes_the_surface_pressure_of_each_time_from_its_own_file(messages, tmp_path):
    folder = archive({key: data for key, data in messages.items() if key[0] == "lnsp"}, tmp_path / "in", "sp{hour}")
    save(folder / "air", *(data for key, data in messages.items() if key[0] != "lnsp"))
    run("batch", folder, "--out-dir", tmp_path / "out")
    outputs = sorted((tmp_path / "out").glob("*.nc"))
    assert_allclose(np.concatenate([read(path, "rh_ice") for path in outputs]), RH_ICE, rtol=3e-5)


def test_a_batch_keeps_members_apart_and_goes_on_past_a_cut_file(tmp_path):
    airs = [Air(seed=member) for member in range(3)]
    (tmp_path / "in").mkdir()
    for member, air in enumerate(airs):
        for name, data in zip("tq", air.pair(productDefinitionTemplateNumber=1, number=member), strict=True):
            save(tmp_path / f"in/{name}{member}.grib", data)
    save(tmp_path / "in/cut.grib", data[:-9])
    assert "cut.grib: message 1 is truncated" in run("batch", tmp_path / "in", "--out-dir", tmp_path, status=1).stderr
    for member, air in enumerate(airs):
        assert_allclose(read(tmp_path / f"t{member}.frostgrid.nc", "rh_ice")[0, 0], air.rh_ice, rtol=3e-5)
    (tmp_path / "in/cut.grib").unlink()
    run("aggregate", tmp_path / "in", "--statistics", "mean", "--vars", "rh_ice", "-o", tmp_path / "mean.nc")
    assert_allclose(read(tmp_path / "mean.nc", "rh_ice_mean")[0, :, 0], [air.rh_ice for air in airs], rtol=3e-5)


@pytest.mark.parametrize("pattern", ["all", "{hour}", "{name}", "{name}_{hour}_{level}"])
def test_an_aggregate_of_any_split(pattern, messages, tmp_path):
    out = tmp_path / "mean.nc"
    run("aggregate", archive(messages, tmp_path / "in", pattern), "--statistics", "mean", "--vars", "rh_ice", "-o", out)
    assert_allclose(read(out, "rh_ice_mean")[0], RH_ICE.mean(axis=0), rtol=3e-5)
    assert_allclose(read(out, "ps")[0], PS + 150, rtol=1e-6)
    run("aggregate", tmp_path / "in", "--by", "time", "--select", "level=3,4", "--statistics", "mean", "-Oo", out)
    assert_allclose(read(out, "rh_ice_mean"), RH_ICE[:, 1:], rtol=3e-5)


def test_model_levels_beside_a_file_of_the_surface(messages, tmp_path):
    folder = archive({key: data for key, data in messages.items() if key[0] != "lnsp"}, tmp_path / "in", "levels")
    low = Air(PS)
    near = [
        [message("pres", PS + 100 * hour, 0, "surface", step=hour), *low.pair(level=2, kind="height", step=hour)]
        for hour in range(4)
    ]
    save(folder / "surface", *itertools.chain(*near))
    run("batch", folder, "--out-dir", tmp_path)
    assert_allclose(read(tmp_path / "levels.frostgrid.nc", "rh_ice"), RH_ICE, rtol=3e-5)
    assert_allclose(read(tmp_path / "surface.frostgrid.nc", "rh_ice")[0, 0], low.rh_ice, rtol=3e-5)
    out = tmp_path / "mean.nc"
    assert run("aggregate", folder, "-qo", out).stderr == ""
    assert_allclose(read(out, "rh_ice_mean")[0], RH_ICE.mean(axis=0), rtol=3e-5)
    assert "in/levels: other files have a kind" in run("aggregate", folder, "--temperature", "2t", "-qOo", out).stderr
    assert_array_equal(read(out, "height"), [2])
    save(folder / "surface", *(one for maps in near for one in maps[1:]), message("pres", PS, 0, "surface", step=9))
    assert "no time in common" in run("aggregate", folder, "-qOo", out, "--skip-bad", status=1).stderr


def test_members_may_be_cut_differently_between_the_fields(tmp_path):
    airs = [Air(seed=member) for member in range(2)]
    pairs = [air.pair(productDefinitionTemplateNumber=1, number=member) for member, air in enumerate(airs)]
    paths = [save(tmp_path / "q", pairs[0][1], pairs[1][1]), *(save(tmp_path / f"t{i}", pairs[i][0]) for i in (0, 1))]
    run("batch", *paths, "--out-dir", tmp_path)
    for member, air in enumerate(airs):
        assert_allclose(read(tmp_path / f"t{member}.frostgrid.nc", "rh_ice")[0, 0], air.rh_ice, rtol=3e-5)


def test_the_positions_of_a_mesh_go_to_every_job(tmp_path):
    places = {"tlat": np.linspace(-80, 80, 12), "tlon": np.linspace(-170, 170, 12)}
    paths = [save(tmp_path / name, message(name, x, 0, **icon() | {"kind": "surface"})) for name, x in places.items()]
    paths.append(save(tmp_path / "air", *Air(shape=12).pair(**icon() | {"kind": "isobaric"})))
    run("batch", *paths, "--out-dir", tmp_path)
    run("aggregate", *paths, "-o", tmp_path / "mean.nc")
    for out in ("air.frostgrid.nc", "mean.nc"):
        assert_allclose(read(tmp_path / out, "longitude"), places["tlon"], atol=1e-4)


def test_downloads_that_are_no_grib_yet_are_told(messages, tmp_path):
    folder = archive(messages, tmp_path / "in", "all")
    (folder / "a.grib2.idx").write_text("1:0:d=2020010100")
    (folder / "b.grib2.bz2").write_bytes(b"BZh91AY")
    (folder / "gfs.t18z.pgrb2.f000").write_text("<html>404</html>")
    assert "2 files are passed over, such as" in run("aggregate", folder, "-qo", tmp_path / "mean.nc").stderr
    said = run("batch", folder, "--out-dir", tmp_path / "out").stderr
    assert "bunzip2" in said and "download it again" in said and ".idx" not in said


def test_a_selection_that_may_be_misread_gets_a_warning(tmp_path):
    maps = [Air(p).pair(dataTime=600 * run, step=6 * step) for p in (1000, 50000) for run in (0, 1) for step in (0, 1)]
    path = save(tmp_path / "in", *itertools.chain(*maps))
    cuts = {
        "level=1000": "taken in Pa",
        "time=2020-01-01T06": "when the forecasts start",
        "level=50000": "",
        "level=10hPa": "",
    }
    for cut, said in cuts.items():
        found = run("derive", path, "--select", cut, "-qOo", tmp_path / "out.nc").stderr
        assert said in found and bool(said) == ("warning: --select" in found)


def test_overlapping_runs_are_cut_by_their_steps(tmp_path):
    airs = {(start, step): Air(seed=start + 7 * step) for start in (0, 6) for step in (0, 3, 6)}
    paths = [
        save(
            tmp_path / f"run{run}",
            *(
                one
                for (start, step), air in airs.items()
                if start == run
                for one in air.pair(dataTime=100 * start, step=step)
            ),
        )
        for run in (0, 6)
    ]
    expected = [air.rh_ice for (_, step), air in airs.items() if step < 6]
    assert_allclose(derive(tmp_path, *paths, "--select", "step=0..3").reshape(-1, *SHAPE), expected, rtol=3e-5)
    assert "both hold" in run("aggregate", *paths, "-o", tmp_path / "mean.nc", status=1).stderr
    run("aggregate", *paths, "--select", "step=0..3", "-o", tmp_path / "mean.nc")
    assert_allclose(read(tmp_path / "mean.nc", "rh_ice_mean")[0, 0], np.mean(expected, axis=0), rtol=3e-5)


def test_ranks(mpi, messages, tmp_path):
    folder = archive(messages, tmp_path / "in", "{name}_{hour}")
    run(*mpi, folder, "--out-dir", tmp_path / "out", program="mpirun")
    for hour in range(4):
        assert_allclose(read(tmp_path / f"out/t_{hour}.frostgrid.nc", "rh_ice")[0], RH_ICE[hour], rtol=3e-5)
    run(*mpi, "aggregate", folder, "--statistics", "mean", "-o", tmp_path / "mean.nc", program="mpirun")
    assert_allclose(read(tmp_path / "mean.nc", "rh_ice_mean")[0], RH_ICE.mean(axis=0), rtol=3e-5)


def test_loading_eccodes_does_not_tie_it_to_one_core(whole):
    bound = os.environ | {"OMP_PROC_BIND": "true"}
    backends = (run("derive", whole, "-Oo", whole.with_suffix(".nc"), env=env).stderr for env in (bound, os.environ))
    assert len({said.split("precision, ")[1].split()[0] for said in backends}) == 1


def test_xarray_decodes_the_output(whole, tmp_path):
    derive(tmp_path, whole)
    assert_array_equal(hours_in(tmp_path / "out.nc"), range(4))
    with xr.open_dataset(tmp_path / "out.nc") as out:
        assert_allclose(out.rh_ice.sel(time="2020-01-01T02", lev=3, latitude=50), RH_ICE[2, 1, 1], rtol=3e-5)
        assert (out.forecast_reference_time == np.datetime64("2020-01-01")).all()


CONE = {"LoVInDegrees": 265, "Latin1InDegrees": 33, "Latin2InDegrees": 45, "DxInMetres": 9000, "DyInMetres": 9000}
SIZE = {"Ni": 4, "Nj": 3}
OUTPUTS = {
    "lonlat": {},
    "gaussian": {"sample": "regular_gg_pl_grib2", "grid": {}},
    "unstructured": {"sample": "reduced_gg_pl_32_grib2", "grid": {}},
    "lambert_conformal_conic": {"grid": {"gridType": "lambert", **SIZE, **CONE}},
    "polar_stereographic": {"sample": "polar_stereographic_pl_grib2", "grid": SIZE | {"LaD": 60000000}},
    "mercator": {"grid": {"gridType": "mercator", **SIZE, "DiInMetres": 9000, "DjInMetres": 9000}},
    "rotated_latitude_longitude": {"sample": "rotated_ll_pl_grib2"},
}


@pytest.mark.long
def test_cdo_and_a_cf_checker_take_every_kind_of_output(whole, tmp_path):
    outputs = [tmp_path / "hybrid.nc", tmp_path / "ensemble.nc"]
    run("derive", whole, "-o", outputs[0])
    assert "hybrid" in run("zaxisdes", outputs[0], program="cdo").stdout
    assert "2020-01-01T03:00:00" in run("showtimestamp", outputs[0], program="cdo").stdout
    places = [{"dataTime": 600 * n, "step": 6 * s, "number": s + n} for n in (0, 1) for s in (0, 1)]
    members = [one for keys in places for one in Air().pair(edition=1, **keys)]
    run("derive", save(tmp_path / "in", *members), "-o", outputs[1])
    for name, keys in OUTPUTS.items():
        air = Air(shape={"gaussian": 8192, "unstructured": 6114}.get(name, SHAPE))
        outputs.append(tmp_path / f"{name}.nc")
        run("derive", save(tmp_path / "in", *air.pair(**keys)), "-o", outputs[-1])
        assert name in run("sinfo", outputs[-1], program="cdo").stdout
    checker = Path(sys.executable).with_name("compliance-checker")
    outputs.remove(tmp_path / "mercator.nc")  # The checker takes each letter of one attribute's name for another.
    said = run("--test=cf:1.8", "--criteria=lenient", *outputs, program=checker).stdout
    assert said.count("All tests passed") == len(outputs)
