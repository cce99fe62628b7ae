"""`aggregate`: nothing partial passes for whole, and a stopped run goes on."""

import json
import os
import pty
import re
import shutil
import signal
import subprocess
import time

import h5py
import netCDF4
import numpy as np
import pytest
from numpy.testing import assert_allclose

from tests.support.archives import Archive, aggregate, statistics_of, stored_values
from tests.support.files import PROGRAM, read, run, without, write

ARCHIVE = Archive((40, 3, 5, 6), step=6)
STORE = ".out.nc.frostgrid-sums"


def part(folder, number, times=None, of=ARCHIVE, **changes):
    times = slice(10 * number, 10 * number + 10) if times is None else times
    return write(
        folder / f"part{number}.nc", of.variables(times, zlib=True, chunksizes=(1, 1, *of.air.shape[2:])) | changes
    )


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "in").mkdir()
    for number in range(4):
        part(tmp_path / "in", number)
    return tmp_path / "in"


def damage_a_chunk(path, share=0.7):
    with h5py.File(path) as file:
        chunk = file["q"].id.get_chunk_info(int(share * file["q"].id.get_num_chunks()))
    with open(path, "r+b") as file:
        file.seek(chunk.byte_offset + 20)
        file.write(bytes(32))


def spoil(fault, folder):
    """Returns what the error has to say, and the times that are left."""
    others = [*range(20), *range(30, 40)]
    if fault == "a time held twice":
        part(folder, 9, slice(18, 20))
        return ["part1.nc", "part9.nc", "2 times from 2001-01-05T12:00"], range(40)
    if fault == "a time twice in a file":
        part(folder, 2, [20, 21, 21, *range(22, 30)])
        return ["part2.nc", "2001-01-06T06:00 twice"], range(40)
    if fault in ("lat", "level"):
        dimensions, values, attributes = ARCHIVE.variables()[fault]
        part(folder, 2, **{fault: (dimensions, values + 0.5, attributes)})
        return ["part2.nc", "part0.nc", "latitudes" if fault == "lat" else "levels"], others
    if fault == "calendar":
        part(folder, 2, of=Archive((40, 3, 5, 6), step=6, calendar="noleap"))
        return ["part2.nc", "calendars"], others
    if fault in ("t", "q"):
        write(folder / "part2.nc", without(ARCHIVE.variables(slice(20, 30)), fault))
        write(folder / "short.nc", without(ARCHIVE.variables(slice(20, 27)), "tq".replace(fault, "")))
        return ["part2.nc", "3 times from 2001-01-07T18:00"], [*range(27), *range(30, 40)]
    if fault == "units":
        dimensions, values, attributes, _ = ARCHIVE.variables(slice(20, 30))["t"]
        part(folder, 2, t=(dimensions, values - 273.15, attributes))
        return ["part2.nc", "--units t=degC"], others
    if fault == "truncated":
        os.truncate(folder / "part2.nc", 5000)
    else:
        damage_a_chunk(folder / "part2.nc")
    return ["part2.nc"], others


@pytest.mark.parametrize(
    "fault",
    [
        "a time held twice",
        "a time twice in a file",
        "lat",
        "level",
        "calendar",
        "t",
        "q",
        "units",
        "truncated",
        "a chunk",
    ],
)
def test_a_fault_is_an_error_or_is_listed(fault, folder, tmp_path):
    says, left = spoil(fault, folder)
    said = aggregate(tmp_path, folder, status=1)[1]
    assert all(words in said for words in [*says, "--skip-bad"]), said
    assert list(tmp_path.iterdir()) == [folder]

    out, said = aggregate(tmp_path, folder, "--skip-bad", "-q")
    expected = statistics_of(ARCHIVE.rh_ice, [list(left)])
    assert_allclose(read(out, "rh_ice_mean"), expected["mean"], 1e-11)
    assert_allclose(read(out, "rh_ice_count"), expected["count"])
    with netCDF4.Dataset(out) as file:
        assert all(words in file.frostgrid_left_out and words in said for words in says)
    assert ("gaps" in said) == (len(left) < 40)


def test_what_the_headers_show_comes_before_any_cell_is_read(folder, tmp_path):
    damage_a_chunk(folder / "part0.nc", 0)
    part(folder, 9, slice(38, 40))
    said = aggregate(tmp_path, folder, status=1)[1]
    assert "both hold" in said and "part0.nc" not in said


def test_a_file_that_is_bad_in_one_tile_is_left_out_of_all(tmp_path):
    large = Archive((30, 3, 40, 50), step=6)
    paths = [part(tmp_path, number, of=large) for number in range(3)]
    damage_a_chunk(paths[1])
    out, _ = aggregate(tmp_path, *paths, "--skip-bad", "--memory", "200K")
    assert_allclose(
        read(out, "rh_ice_mean"), statistics_of(large.rh_ice, [[*range(10), *range(20, 30)]])["mean"], 1e-11
    )


def test_a_fault_outside_the_selected_times_is_none(folder, tmp_path):
    spoil("q", folder)
    assert "warning" not in aggregate(tmp_path, folder, "--select", "time=..2001-01-07T12")[1]


@pytest.mark.parametrize("lacking", "tq")
def test_selected_times_that_lack_a_partner_are_a_fault(lacking, folder, tmp_path):
    spoil(lacking, folder)
    assert "part2.nc" in aggregate(tmp_path, folder, "--select", "time=2001-01-08..", status=1)[1]


def test_doubts_get_a_warning(folder, tmp_path):
    (folder / "part1.nc").unlink()
    for number, experiment in ((0, "historical"), (3, "ssp585")):
        with netCDF4.Dataset(folder / f"part{number}.nc", "a") as file:
            file.experiment_id = experiment
    said = aggregate(tmp_path, folder, "-q")[1]
    assert "the usual step is 6 h" in said and "from 2001-01-03T06:00 to 2001-01-06T00:00" in said
    assert "more than one run" in said


def test_a_file_that_lacks_the_selected_level_is_on_record(folder, tmp_path):
    dimensions, values, attributes = ARCHIVE.variables()["level"]
    part(folder, 3, level=(dimensions, values + 0.5, attributes))
    out, said = aggregate(tmp_path, folder, "--select", f"level={values[0]}", "-q")
    with netCDF4.Dataset(out) as file:
        assert "part3.nc" in file.frostgrid_passed_over and "part3.nc" in said and file.frostgrid_times == 30


def test_members_in_files_of_their_own_are_named_as_such(tmp_path):
    for number in range(2):
        with netCDF4.Dataset(part(tmp_path, number, slice(10)), "a") as file:
            file.variant_label = f"r{number + 1}i1p1f1"
    assert "They differ in variant_label" in aggregate(tmp_path, tmp_path, status=1)[1]


def test_outputs_in_the_archive_are_no_inputs(folder):
    first = stored_values(aggregate(folder, folder)[0])
    shutil.copy(folder / "out.nc", folder / "earlier.nc")
    assert stored_values(aggregate(folder, folder)[0]) == first
    assert "is also an input" in run("aggregate", folder, "-o", folder / "part0.nc", "-O", status=1).stderr
    assert "use -O" in run("aggregate", folder, "-o", folder / "out.nc", status=1).stderr


SLOW = ["--device", "reference", "--vars", "rh_ice,contrail_temperature", "--statistics", "mean,sd", "--by", "day"]


@pytest.fixture(scope="module")
def slow(tmp_path_factory):
    """An archive that takes some seconds, and its result."""
    folder, large = tmp_path_factory.mktemp("slow"), Archive((40, 3, 40, 50), step=1)
    for number in range(4):
        part(folder, number, of=large)
    return folder, stored_values(aggregate(tmp_path_factory.mktemp("whole"), folder, *SLOW)[0])


def stop_a_run(folder, archive, stored, how=signal.SIGKILL):
    """Once it has stored so many files of sums or values."""
    command = [PROGRAM, "aggregate", archive, "-o", folder / "out.nc", *SLOW, "-P", "1", "--memory", "200K"]
    process = subprocess.Popen(command, stderr=subprocess.PIPE, text=True)
    while process.poll() is None and len(list(folder.glob(f"{STORE}/[sv]*"))) < stored:
        time.sleep(0.002)
    process.send_signal(how)
    said = process.communicate()[1]
    assert process.returncode != 0 and not (folder / "out.nc").exists()
    return said


def share_kept(said):
    found = re.search(r"(\d+) of (\d+) cells were summed by an earlier run", said)
    return int(found[1]) / int(found[2]) if found else 0


@pytest.mark.long
def test_a_killed_run_keeps_its_work(slow, tmp_path):
    stop_a_run(tmp_path, slow[0], 1)
    manifest = json.loads((tmp_path / STORE / "run.json").read_text())
    tiles = np.prod([len(edges) - 1 for edges in manifest["edges"]])
    assert manifest["format_version"] == 1 and tiles > 10
    assert "run the command again" in stop_a_run(tmp_path, slow[0], 0.7 * tiles, signal.SIGTERM)
    damaged = sorted(tmp_path.glob(f"{STORE}/values-*"))[0]
    damaged.write_bytes(bytes(8) + damaged.read_bytes()[8:])

    out, said = aggregate(tmp_path, slow[0], *SLOW, "-P", 2)
    assert stored_values(out) == slow[1]
    assert 0.5 < share_kept(said) < 1
    assert list(tmp_path.iterdir()) == [out]


@pytest.mark.long
def test_a_killed_run_goes_on_within_a_tile(slow, tmp_path):
    process = subprocess.Popen([PROGRAM, "aggregate", slow[0], "-o", tmp_path / "out.nc", *SLOW, "-P", "1"])
    while process.poll() is None and not list(tmp_path.glob(f"{STORE}/sums-*")):
        time.sleep(0.002)
    process.kill()
    process.wait()
    out, said = aggregate(tmp_path, slow[0], *SLOW)
    assert stored_values(out) == slow[1]
    assert 0 < share_kept(said) < 1


@pytest.mark.long
@pytest.mark.parametrize("change", ["an input", "an option"])
def test_stored_sums_of_other_data_are_not_used(change, slow, tmp_path):
    archive = shutil.copytree(slow[0], tmp_path / "in")
    stop_a_run(tmp_path, archive, 2)
    if change == "an input":
        (archive / "part0.nc").touch()
    said = aggregate(tmp_path, archive, *SLOW, *(["--ice", "goff-gratch-1946"] if change == "an option" else []))[1]
    assert share_kept(said) == 0


def test_the_sums_of_a_later_format_are_left_alone(folder, tmp_path):
    (tmp_path / STORE).mkdir()
    (tmp_path / STORE / "run.json").write_text('{"format_version": 2}')
    assert "later frostgrid" in aggregate(tmp_path, folder, status=1)[1]
    assert (tmp_path / STORE / "run.json").exists()


@pytest.mark.long
def test_one_bar_shows_the_whole_archive(slow, tmp_path):
    ours, theirs = pty.openpty()
    subprocess.run(
        [PROGRAM, "aggregate", slow[0], "-o", tmp_path / "out.nc", *SLOW, "-P", "1"], stderr=theirs, check=True
    )
    shares = [int(share) for share in re.findall(rb"\] +(\d+) %", os.read(ours, 1 << 20))]
    assert len(set(shares)) > 2 and shares == sorted(shares) and shares[-1] > 60
