"""Names, locks, late errors and signals."""

import fcntl
import os
import signal
import subprocess

import pytest
from numpy.testing import assert_allclose

from tests.support.files import Atmosphere, derive, faulty, partial_files, read, refuse, run, start_slowly, write

AIR = Atmosphere()
LARGE = Atmosphere((4, 6, 60, 90))


@pytest.mark.parametrize("format", ["NETCDF4", "NETCDF3_CLASSIC"])
@pytest.mark.parametrize("name", ["run\\in.nc", "a\\b/in.nc", " ü #mode=zarr?.nc"])
def test_any_name_is_that_of_the_file_itself(name, format, tmp_path):
    (tmp_path / "run").mkdir()
    write(tmp_path / "run/in.nc", Atmosphere(seed=2).variables())  # What NetCDF would make of the first.
    path = tmp_path / name
    path.parent.mkdir(exist_ok=True)
    write(tmp_path / "plain.nc", AIR.variables(), format).rename(path)
    out = path.with_name("out" + path.name)
    run("derive", path, "-o", out, "-f", "nc4" if format == "NETCDF4" else "nc2")
    assert_allclose(read(out.rename(tmp_path / "plain.nc"), "rh_ice"), AIR.rh_ice, rtol=1e-10)
    assert not list(tmp_path.rglob("*partial*"))


def test_no_shell_sees_a_name(tmp_path):
    path = write(tmp_path / "plain.nc", AIR.variables()).rename(tmp_path / "$(touch spoiled).nc")
    assert_allclose(derive(tmp_path, path, cwd=tmp_path), AIR.rh_ice, rtol=1e-10)
    assert not (tmp_path / "spoiled").exists()


def test_a_file_system_without_locks(tmp_path):
    path = write(tmp_path / "in.nc", AIR.variables())
    assert_allclose(derive(tmp_path, path, env=faulty("no_locks")), AIR.rh_ice, rtol=1e-10)
    for says in ("1 jobs done", "1 up to date"):
        assert says in run("batch", path, "--out-dir", tmp_path / "out", env=faulty("no_locks")).stderr
    refuse(tmp_path, path, says="has no locks", env=faulty("no_locks", HDF5_USE_FILE_LOCKING="TRUE"))


def test_a_file_that_its_writer_has_locked(tmp_path):
    path = write(tmp_path / "in.nc", AIR.variables())
    with open(path) as file:
        fcntl.flock(file, fcntl.LOCK_EX)
        refuse(tmp_path, path, says="still being written")
        derive(tmp_path, path, env={**os.environ, "HDF5_USE_FILE_LOCKING": "FALSE"})


@pytest.mark.parametrize("fault", ["at_close", "at_sync"])
@pytest.mark.parametrize("flags", [[], ["--library-io"], ["-f", "nc2"]])
@pytest.mark.parametrize("quota", ["0", "5000"])
def test_an_error_that_comes_late_spares_the_old_file(fault, flags, quota, tmp_path):
    path = write(tmp_path / "in.nc", AIR.variables())
    (tmp_path / "refused.nc").write_text("old")
    refuse(tmp_path, path, "-O", *flags, says="quota", env=faulty(fault, FAULTY_FS_BYTES=quota))
    assert (tmp_path / "refused.nc").read_text() == "old"


@pytest.mark.parametrize("fault", ["at_close", "at_sync"])
def test_a_report_that_was_lost_is_an_error(fault, tmp_path):
    path = write(tmp_path / "in.nc", AIR.variables())
    run("batch", path, "--out-dir", "out", "--dry-run", "--report", "r.json", cwd=tmp_path, env=faulty(fault), status=1)
    assert os.listdir(tmp_path) == ["in.nc"]


def test_the_last_write_of_a_classic_file_is_checked(tmp_path):
    path = write(tmp_path / "in.nc", LARGE.variables(), unlimited=())
    derive(tmp_path, path, "-f", "nc2", "--vars", "rh_ice")
    last = faulty("at_write", FAULTY_FS_BYTES=str((tmp_path / "out.nc").stat().st_size - 100))
    refuse(tmp_path, path, "-f", "nc2", "--vars", "rh_ice", says="disk may be full", env=last)


@pytest.mark.parametrize("content", [None, "not XML", "<unit-system/>"])
def test_a_stale_path_to_the_units_database(content, tmp_path):
    variables = AIR.variables()
    variables["level"] = (("level",), AIR.levels / 101325, {"units": "atm"})
    if content:
        (tmp_path / "units.xml").write_text(content)
    stale = {**os.environ, "UDUNITS2_XML_PATH": str(tmp_path / "units.xml"), "ASAN_OPTIONS": "detect_leaks=0"}
    assert_allclose(derive(tmp_path, write(tmp_path / "in.nc", variables), env=stale), AIR.rh_ice, rtol=1e-10)


@pytest.mark.parametrize("command", [["derive", "-o", "out.nc"], ["batch", "--out-dir", "."]])
@pytest.mark.parametrize("name", ["INT", "QUIT", "TERM", "HUP", "USR1", "USR2", "XCPU", "ALRM", "RTMIN"])
def test_a_signal_leaves_nothing_and_the_keyboards_end_the_process(name, command, tmp_path):
    path, number = write(tmp_path / "in.nc", LARGE.variables()), getattr(signal, "SIG" + name)
    environment = os.environ | {"UCX_DEBUG_SIGNO": "0"}  # A parallel HDF5 may load UCX, which takes HUP for itself.
    process = start_slowly(
        tmp_path, *command, path, env=environment, preexec_fn=lambda: signal.signal(number, signal.SIG_DFL)
    )
    process.send_signal(number)
    assert "interrupted" in process.communicate()[1]
    assert process.returncode == (-number if name in ("INT", "QUIT") else 1) and list(tmp_path.iterdir()) == [path]


def test_a_hangup_that_is_ignored_stays_so(tmp_path):
    path = write(tmp_path / "in.nc", Atmosphere((1, 6, 30, 90)).variables())
    process = start_slowly(
        tmp_path, "derive", path, "-o", "out.nc", preexec_fn=lambda: signal.signal(signal.SIGHUP, signal.SIG_IGN)
    )
    process.send_signal(signal.SIGHUP)
    process.communicate()
    assert process.returncode == 0


def test_the_next_run_removes_a_partial_file_once_its_writer_has_ended(tmp_path):
    small = write(tmp_path / "small.nc", AIR.variables())
    process = start_slowly(tmp_path, "derive", write(tmp_path / "in.nc", LARGE.variables()), "-o", "out.nc")
    process.send_signal(signal.SIGSTOP)
    derive(tmp_path, small)
    assert len(partial_files(tmp_path)) == 1
    process.kill()
    os.waitid(os.P_PID, process.pid, os.WEXITED | os.WNOWAIT)  # Ended, and still listed.
    derive(tmp_path, small)
    assert not partial_files(tmp_path)
    process.communicate()


def test_a_partial_file_of_another_machine_stays_for_a_day(tmp_path):
    ended = subprocess.Popen(["true"])
    ended.wait()
    names = [f".a.nc.frostgrid-partial-00000000-{ended.pid}-0123abcd", ".b.nc.frostgrid-partial-0123abcd"]
    for name in [*names, ".c.nc.frostgrid-partial-my own notes"]:
        (tmp_path / name).touch()
    path = write(tmp_path / "in.nc", AIR.variables())
    derive(tmp_path, path)
    assert len(partial_files(tmp_path)) == 3
    for partial in partial_files(tmp_path):
        os.utime(partial, (1e9, 1e9))
    derive(tmp_path, path)
    assert [partial.name for partial in partial_files(tmp_path)] == [".c.nc.frostgrid-partial-my own notes"]
