"""Archives: grouping, failures, restarts and MPI."""

import json
import os
import random
import subprocess
import time
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from tests.support.files import DIMS, PROGRAM, Atmosphere, read, run, write
from tests.support.made import MAKERS

SIGMA = np.array([0.3, 0.6, 0.9])


def batch(folder, *arguments, out="out", launcher=(), **keywords):
    run(*(launcher or ["batch"]), *arguments, "--out-dir", folder / out, "--report", folder / "report.json", **keywords)
    return json.loads((folder / "report.json").read_text())


def statuses(report):
    return sorted(job["status"] for job in report["jobs"])


def cmip_archive(folder, members=("r1", "r2")):
    """Each variable is cut into other spans of time, and the names tell nothing."""
    folder.mkdir(exist_ok=True)
    runs = {}
    for seed, member in enumerate(members):
        air = runs[member] = Atmosphere((6, 3, 4, 5), lambda ps: SIGMA[:, None, None] * ps, seed)
        level = (("level",), SIGMA, {"formula_terms": "sigma: level ps: ps"})
        for name, values, units, spans in (
            ("ta", air.t, "K", [(0, 3), (3, 6)]),
            ("hus", air.q, "1", [(0, 2), (2, 6)]),
            ("ps", air.ps, "Pa", [(0, 6)]),
        ):
            for first, end in spans:
                times = (
                    ("time",),
                    np.arange(end - first),
                    {"units": f"days since 2001-01-{first + 1}", "calendar": "360_day"},
                )
                field = (DIMS if values.ndim == 4 else ("time", "lat", "lon"), values[first:end], {"units": units})
                write(
                    folder / f"f{len(list(folder.iterdir()))}.nc",
                    {**air.axes(), "level": level, "time": times, name: field},
                    source_id="M",
                    variant_label=member,
                )
    return runs


def plain_archive(folder, count, shape=(4, 3, 4, 5)):
    folder.mkdir(exist_ok=True)
    return [write(folder / f"{i}.nc", Atmosphere(shape, seed=i).variables("f4")) for i in range(count)]


def assert_same_outputs(folder, other):
    assert sorted(os.listdir(folder)) == sorted(os.listdir(other))
    for path in folder.iterdir():
        assert_array_equal(read(path, "rh_ice"), read(other / path.name, "rh_ice"))


def test_files_are_grouped_by_what_they_hold(tmp_path):
    runs = cmip_archive(tmp_path / "in")
    assert run("batch", tmp_path / "in", "--out-dir", tmp_path / "out", "--dry-run").stdout.count("->") == 6
    assert not (tmp_path / "out").exists()
    report = batch(tmp_path, tmp_path / "in")
    assert report["format_version"] == 1 and {"inputs", "output", "counts", "seconds", "rank", "device"} <= set(
        report["jobs"][0]
    )
    for member, (first, second) in {"r1": (0, 1), "r2": (5, 6)}.items():
        names = [f"f{first}.t000000-000001", f"f{first}.t000002-000002", f"f{second}"]
        found = np.concatenate([read(tmp_path / f"out/{name}.frostgrid.nc", "rh_ice") for name in names])
        assert_allclose(found, runs[member].rh_ice, rtol=1e-10)


def test_an_ambiguous_grouping_is_an_error(tmp_path):
    cmip_archive(tmp_path / "in", ["r1"])
    (tmp_path / "in/copy.nc").write_bytes((tmp_path / "in/f2.nc").read_bytes())
    report = batch(tmp_path, tmp_path / "in", status=1)
    assert len(report["failures"]) == 1 and all(
        part in report["failures"][0]["error"] for part in ("ambiguous", "copy.nc", "f2.nc")
    )
    assert os.listdir(tmp_path / "out") == ["f1.frostgrid.nc"]


def test_producers_files_find_their_siblings(sample, tmp_path):
    (folder,) = {sample(name).parent for name in MAKERS}
    report = batch(tmp_path, *sorted(folder.glob("*.nc")), "--rh-over", "ice", status=1)
    assert [Path(failure["inputs"][0]).name for failure in report["failures"]] == ["wrfout_v381_expected.nc"]
    groups = sorted(
        " ".join(Path(name).stem for name in job["inputs"]) for job in report["jobs"] if len(job["inputs"]) > 1
    )
    assert groups == [
        "era5_mlev_newcds era5_mlev_newcds_lnsp",
        "icon_lam_t2m icon_lam_d2m",
        "ncep_r1_t850 ncep_r1_q850",
    ]


def test_bad_files_stop_no_other_and_names_never_collide(tmp_path):
    paths = plain_archive(tmp_path / "a", 2) + plain_archive(tmp_path / "b", 1)
    (tmp_path / "bad.nc").write_text("<html>")
    (tmp_path / "list").write_text(
        "# inputs\r\n" + "\r\n".join(map(str, [*paths, paths[0], tmp_path / "bad.nc", tmp_path / "gone.nc"]))
    )
    report = batch(tmp_path, "--from-list", tmp_path / "list", status=1)
    assert statuses(report) == ["done"] * 3 and len(os.listdir(tmp_path / "out")) == 3
    assert ["HTML" in failure["error"] for failure in report["failures"]] == [True, False]


def test_a_rerun_does_only_what_is_missing_or_stale(tmp_path):
    paths = plain_archive(tmp_path / "in", 3)
    batch(tmp_path, *paths)
    assert statuses(batch(tmp_path, *paths, "-P", 1)) == ["up_to_date"] * 3
    (tmp_path / "out/0.frostgrid.nc").unlink()
    write(paths[1], Atmosphere().variables())
    assert statuses(batch(tmp_path, *paths)) == ["done", "done", "up_to_date"]
    assert statuses(batch(tmp_path, *paths, "--ice", "ifs")) == ["done"] * 3
    (tmp_path / "out/2.frostgrid.nc").write_bytes(paths[2].read_bytes())
    assert statuses(batch(tmp_path, *paths, status=1)) == ["done", "done", "failed"]
    assert (tmp_path / "out/2.frostgrid.nc").read_bytes() == paths[2].read_bytes()
    assert statuses(batch(tmp_path, *paths, "-O")) == ["done", "up_to_date", "up_to_date"]


def test_runs_killed_at_random_points(tmp_path):
    paths = plain_archive(tmp_path / "in", 24, (4, 8, 40, 60))
    seconds = batch(tmp_path, *paths, "-z", 6, out="whole")["seconds"]
    chance = random.Random(7)
    for _ in range(8):
        process = subprocess.Popen(
            [PROGRAM, "batch", *paths, "-z", "6", "--out-dir", tmp_path / "out"], stderr=subprocess.PIPE
        )
        time.sleep(chance.uniform(0.1, 0.5) * seconds)
        process.kill()
        process.communicate()  # Returns once the workers, which share the pipe, are gone too.
        for path in (tmp_path / "out").glob("[!.]*"):
            assert_array_equal(read(path, "rh_ice"), read(tmp_path / "whole" / path.name, "rh_ice"))
    batch(tmp_path, *paths, "-z", 6)
    assert_same_outputs(tmp_path / "out", tmp_path / "whole")


def test_ranks_give_what_batch_gives(mpi, tmp_path):
    cmip_archive(tmp_path / "in")
    plain_archive(tmp_path / "in", 1, (9, 3, 4, 5))
    (tmp_path / "in/bad.nc").touch()
    report = batch(tmp_path, tmp_path / "in", "--split-time", 2, out="ranks", launcher=mpi, program="mpirun", status=1)
    assert {job["rank"] for job in report["jobs"]} == {0, 1, 2} and len(report["failures"]) == 1
    assert [job["cells"] for job in report["jobs"]] == sorted((job["cells"] for job in report["jobs"]), reverse=True)
    batch(tmp_path, tmp_path / "in", "--split-time", 2, status=1)
    assert_same_outputs(tmp_path / "ranks", tmp_path / "out")
    pieces = [read(path, "rh_ice") for path in sorted((tmp_path / "ranks").glob("0.t*"))]
    assert [len(piece) for piece in pieces] == [2, 2, 2, 2, 1]
    assert_allclose(np.concatenate(pieces), Atmosphere((9, 3, 4, 5), seed=0).rh_ice, rtol=8e-6)


@pytest.mark.long
def test_the_cluster_benchmark_gathers_every_rank(mpi, tmp_path):
    table = run(*mpi, "--benchmark", tmp_path / "cluster.json", "--expected-cells", 65536, program="mpirun").stdout
    report = json.loads((tmp_path / "cluster.json").read_text())
    assert [rank["validate"]["passed"] for rank in report["ranks"]] == [True] * 3
    assert "cpu/single/main" in [entry["name"] for entry in report["ranks"][2]["benchmarks"]["benchmarks"]]
    assert [row["ranks"] for row in report["scaling"]] == [1, 2, 3] and "weak" in table
