"""Links, reruns on an archive that has changed, and runs that share a folder."""

import json
import os
import shutil
import signal

import pytest
from numpy.testing import assert_allclose

from tests.support.files import BUILD, DIMS, Atmosphere, partial_files, read, run, start_slowly, without, write

AIR = Atmosphere()


def year(folder, number, air=AIR):
    variables = air.variables()
    variables["time"][2]["units"] = f"hours since {number}-01-01"
    (folder / str(number)).mkdir(parents=True, exist_ok=True)
    return write(folder / str(number) / "era5.nc", variables)


def batch(folder, *arguments, **keywords):
    said = run("batch", *arguments, "--out-dir", "out", "--report", "report.json", cwd=folder, **keywords).stderr
    return json.loads((folder / "report.json").read_text()) | {"said": said}


def outputs_of(report):
    return {job["inputs"][0]: (os.path.basename(job["output"]), job["status"]) for job in report["jobs"]}


def test_linked_folders_are_followed_once(tmp_path):
    archive = year(tmp_path / "a", 2001).parents[1]
    year(tmp_path / "elsewhere", 2002), year(tmp_path / "unrelated", 2003)
    links = {"2002": "../elsewhere/2002", "0-latest": "2001", "2001/loop": "..", "up": "..", "gone": "/absent/folder"}
    for name, target in links.items():
        (archive / name).symlink_to(target)
    (tmp_path / "elsewhere/2002/back").symlink_to(archive)
    report = batch(tmp_path, "a")
    assert list(outputs_of(report)) == ["a/2001/era5.nc", "a/2002/era5.nc"]
    assert sorted(entry["input"] for entry in report["unused"]) == ["a/gone", "a/up"]


def test_a_job_keeps_its_name_as_the_archive_grows_and_shrinks(tmp_path):
    year(tmp_path / "a", 2001)
    batch(tmp_path, "a")
    year(tmp_path / "a", 2002)
    first, second = outputs_of(batch(tmp_path, "a")).values()
    assert first == ("era5.frostgrid.nc", "up_to_date") and second[1] == "done"
    year(tmp_path / "a", 2001, Atmosphere(seed=3))
    assert list(outputs_of(batch(tmp_path, "a")).values()) == [(first[0], "done"), (second[0], "up_to_date")]
    shutil.rmtree(tmp_path / "a/2001")
    report = batch(tmp_path, "a", "-q")
    assert list(outputs_of(report).values()) == [(second[0], "up_to_date")] and len(os.listdir(tmp_path / "out")) == 2
    assert "out/era5.frostgrid.nc" in report["said"] and "is gone" in report["left_over"][0]["reason"]


def test_pieces_that_overlap_the_new_ones_are_named(tmp_path):
    year(tmp_path, 2001)
    batch(tmp_path, "2001", "--split-time", 2)
    year(tmp_path, 2001, Atmosphere((4, 4, 5, 6)))
    report = batch(tmp_path, "2001", "--split-time", 2, "-q")
    old = "out/era5.t000002-000002.frostgrid.nc"
    assert [(entry["output"], entry["may_overlap"]) for entry in report["left_over"]] == [(old, True)]
    assert old in report["said"] and (tmp_path / old).exists()


@pytest.mark.parametrize("input_is_kept", [True, False])
def test_the_output_of_other_data_is_never_replaced(input_is_kept, tmp_path):
    path = year(tmp_path, 2001)
    batch(tmp_path, "2001")
    if not input_is_kept:
        path.unlink()
    other = Atmosphere(seed=2)
    year(tmp_path, 2002, other)
    report = batch(tmp_path, "2002", "-O")
    assert_allclose(read(tmp_path / "out/era5.frostgrid.nc", "rh_ice"), AIR.rh_ice, rtol=1e-10)
    assert_allclose(read(tmp_path / report["jobs"][0]["output"], "rh_ice"), other.rh_ice, rtol=1e-10)
    assert report["left_over"][0]["may_overlap"] != input_is_kept


@pytest.mark.parametrize("axis", ["level", "lat"])
def test_nor_is_that_of_other_levels_or_another_region(axis, tmp_path):
    for name, shift in (("a", 0), ("b", 7)):
        variables = AIR.variables()
        variables[axis] = (variables[axis][0], variables[axis][1] + shift, variables[axis][2])
        (tmp_path / name).mkdir()
        write(tmp_path / name / "era5.nc", variables)
        batch(tmp_path, name)
        shutil.rmtree(tmp_path / name)
    assert len(os.listdir(tmp_path / "out")) == 2


@pytest.mark.parametrize("input_is_kept", [True, False])
def test_nor_is_that_of_another_humidity(input_is_kept, tmp_path):
    write(tmp_path / "t.nc", without(AIR.variables(), "q"))
    for k in (0, 1):
        level = (("level",), AIR.levels[k : k + 1], {"units": "Pa"})
        q = write(
            tmp_path / f"q{k}.nc", AIR.axes() | {"level": level, "q": (DIMS, AIR.q[:, k : k + 1], {"units": "1"})}
        )
        batch(tmp_path, "t.nc", q)
        if not input_is_kept:
            q.unlink()
    assert len(os.listdir(tmp_path / "out")) == 2


def test_the_output_of_an_input_that_failed_overlaps_nothing(tmp_path):
    path = year(tmp_path, 2001)
    batch(tmp_path, "2001")
    os.truncate(path, 100)
    (entry,) = batch(tmp_path, "2001", status=1)["left_over"]
    assert not entry["may_overlap"] and "failed this time" in entry["reason"]


def test_a_moved_archive_takes_its_outputs_over(tmp_path):
    year(tmp_path / "a", 2001)
    batch(tmp_path, "a")
    (tmp_path / "a").rename(tmp_path / "b")
    assert list(outputs_of(batch(tmp_path, "b")).values()) == [("era5.frostgrid.nc", "done")]


@pytest.mark.parametrize("same_job", [True, False])
def test_two_runs_at_once_on_one_folder(same_job, tmp_path):
    air = Atmosphere((1, 6, 30, 90))
    paths = year(tmp_path, 2001, air), year(tmp_path, 2002, air)
    out = tmp_path / "out"
    out.mkdir()
    first = start_slowly(out, "batch", paths[0], "--out-dir", ".", start_new_session=True)
    os.killpg(first.pid, signal.SIGSTOP)
    try:
        pending = partial_files(out)
        run("batch", paths[not same_job], "--out-dir", out, "--vars", "rh_ice,contrail_temperature,subgrid_bias")
        assert pending and partial_files(out) == pending
    finally:
        os.killpg(first.pid, signal.SIGCONT)
    assert ("1 up to date" if same_job else "1 jobs done") in first.communicate()[1] and first.returncode == 0
    assert len(os.listdir(out)) == (1 if same_job else 2)
    for path in out.iterdir():
        assert_allclose(read(path, "rh_ice"), air.rh_ice, rtol=1e-10)


@pytest.mark.parametrize("content", [b"\x89HDF\r\n", b"notes", b'{"format_version": 1}', b"[1]"])
def test_a_report_replaces_only_a_report(content, tmp_path):
    year(tmp_path, 2001)
    (tmp_path / "report.json").write_bytes(content)
    refusal = run("batch", "2001", "--out-dir", "out", "--report", "report.json", "-O", cwd=tmp_path, status=1).stderr
    assert "not a report" in refusal and (tmp_path / "report.json").read_bytes() == content
    (tmp_path / "report.json").write_bytes(b"")
    assert [batch(tmp_path, "2001")["jobs"][0]["status"] for _ in range(2)] == ["done", "up_to_date"]


under_each_launcher = pytest.mark.parametrize(
    "settings, is_one_of_many",
    [
        ({"SLURM_NTASKS": "64", "SLURM_STEP_NUM_TASKS": "64", "SLURM_PROCID": "0"}, True),
        ({"SLURM_NTASKS": "64", "SLURM_PROCID": "17"}, True),
        ({"PMI_SIZE": "4"}, True),
        ({"SLURM_NTASKS": "64", "SLURM_PROCID": "0"}, False),  # The batch script itself
        ({"SLURM_NTASKS": "64", "SLURM_STEP_NUM_TASKS": "1"}, False),
    ],
)


@under_each_launcher
def test_a_batch_that_is_one_of_many_tasks_names_frostgrid_mpi(settings, is_one_of_many, tmp_path):
    year(tmp_path, 2001)
    assert ("frostgrid-mpi" in batch(tmp_path, "2001", "-q", env=os.environ | settings)["said"]) == is_one_of_many


@pytest.mark.long
@under_each_launcher
def test_tasks_that_mpi_has_not_joined(settings, is_one_of_many, tmp_path):
    year(tmp_path, 2001)
    environment = {**os.environ, **settings, "OMPI_MCA_ess_singleton_isolated": "1", "OMPI_MCA_btl": "self"}
    if not (BUILD / "bin/frostgrid-mpi").exists():
        pytest.skip("frostgrid-mpi was not built")
    keywords = {"program": BUILD / "bin/frostgrid-mpi", "cwd": tmp_path, "env": environment}
    said = run("2001", "--out-dir", "ranks", status=int(is_one_of_many), **keywords).stderr
    assert ("--mpi=pmix" in said) == is_one_of_many != (tmp_path / "ranks").exists()
