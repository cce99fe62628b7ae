"""Status 1, a message with the cause, and nothing left behind."""

import json
import os
import resource
import subprocess
import zipfile

import h5py
import netCDF4
import numpy as np
import pytest

from tests.support.files import DIMS, PROGRAM, Atmosphere, refuse, run, write

AIR = Atmosphere((4, 6, 60, 90))


@pytest.mark.parametrize(
    "content, says",
    [
        (b"", "empty"),
        (b"\n<!DOCTYPE html><html>", "HTML"),
        (b"\x1f\x8b\x08", "gunzip"),
        (b"hello", "not a NetCDF file"),
        (b"CDF\1\0\0\0\0\0\0\0\x0a\x7f\xff\xff\xff", "header is damaged"),
    ],
)
def test_other_things_under_a_netcdf_name(content, says, tmp_path):
    (tmp_path / "in.nc").write_bytes(content)
    refuse(tmp_path, tmp_path / "in.nc", says=says)


def test_what_is_no_local_file(tmp_path):
    with zipfile.ZipFile(tmp_path / "zip.nc", "w") as archive:
        archive.writestr("data.nc", "CDF")
    os.mkfifo(tmp_path / "pipe.nc")
    for path, says in {
        tmp_path / "zip.nc": "unzip",
        tmp_path / "absent.nc": "No such file",
        tmp_path: "directory",
        tmp_path / "pipe.nc": "not a regular file",
        f"file://{tmp_path}/zip.nc": "URL",
    }.items():
        refuse(tmp_path, path, says=says)


def test_an_unreadable_file(tmp_path):
    path = write(tmp_path / "in.nc", AIR.variables())
    path.chmod(0)
    if os.geteuid() != 0:
        return refuse(tmp_path, path, says="permissions")
    without_privileges = ["--bounding-set=-dac_override,-dac_read_search", "--inh-caps=-all"]
    if subprocess.run(["setpriv", *without_privileges, "true"], capture_output=True).returncode != 0:
        pytest.skip("root can read every file here")
    assert "permissions" in run(*without_privileges, PROGRAM, "inspect", path, program="setpriv", status=1).stderr


@pytest.mark.parametrize("format", ["NETCDF3_CLASSIC", "NETCDF3_64BIT_OFFSET", "NETCDF3_64BIT_DATA", "NETCDF4"])
@pytest.mark.parametrize("kept", [lambda size: size * 3 // 4, lambda size: size - 1, lambda size: 60])
def test_a_truncated_file(format, kept, tmp_path):
    path = write(tmp_path / "in.nc", AIR.variables(), format)
    os.truncate(path, kept(path.stat().st_size))
    refuse(tmp_path, path, says=["in.nc", "truncated"])


@pytest.mark.parametrize("flags", [[], ["--library-io"]])
def test_a_damaged_chunk(flags, tmp_path):
    path = write(tmp_path / "in.nc", AIR.variables(zlib=True, chunksizes=(1, 1, 20, 30)))
    with h5py.File(path) as file:
        chunk = file["q"].id.get_chunk_info(100)
    with open(path, "r+b") as file:
        file.seek(chunk.byte_offset + chunk.size // 2)
        file.write(b"damage")
    refuse(tmp_path, path, *flags, says=["'q'", "damaged"])


def test_a_filter_that_is_not_installed(tmp_path):
    with h5py.File(tmp_path / "in.nc", "w") as file:
        file.create_dataset("t", data=AIR.t, compression="lzf").attrs["units"] = np.bytes_("K")
    refuse(tmp_path, tmp_path / "in.nc", "--vars", "svp_ice", says=["filter 32000", "not installed"])


@pytest.mark.parametrize(
    "shape, chunks, says", [((2**21, 2**21), (1, 9), "too large"), ((2**15, 2**15 - 9), (2**15, 2**15 - 9), "2 GiB")]
)
def test_sizes_past_a_limit(shape, chunks, says, tmp_path):
    with netCDF4.Dataset(tmp_path / "in.nc", "w") as file:
        dimensions = [file.createDimension(name, length) for name, length in zip("yx", shape, strict=True)]
        file.createVariable("t", "f4", dimensions, chunksizes=chunks).units = "K"
    refuse(tmp_path, tmp_path / "in.nc", "--vars", "svp_ice", says=says)


@pytest.mark.parametrize("flags", [[], ["-z", 1], ["-f", "nc2"], ["--library-io"]])
@pytest.mark.parametrize("room", [500, 300_000])
def test_a_full_disk_spares_the_old_output(flags, room, tmp_path):
    path = write(tmp_path / "in.nc", AIR.variables())
    (tmp_path / "refused.nc").write_text("old")
    environment = {**os.environ, "ASAN_OPTIONS": "detect_leaks=0"}  # A file that cannot be closed is let go.
    refuse(
        tmp_path,
        path,
        "-O",
        *flags,
        says="disk may be full",
        env=environment,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (room, room)),
    )
    assert (tmp_path / "refused.nc").read_text() == "old"


def test_targets_that_are_refused(tmp_path):
    path = write(tmp_path / "in.nc", AIR.variables())
    (tmp_path / "link.nc").symlink_to(path)
    (tmp_path / "refused.nc").write_text("old")
    refuse(tmp_path, path, says="-O")
    assert "also an input" in run("derive", path, "-O", "-o", tmp_path / "link.nc", status=1).stderr
    assert "cannot write" in run("derive", path, "-o", tmp_path / "absent/out.nc", status=1).stderr
    refuse(tmp_path, path, "-O", "--out-of-range", "error", says=["in.nc", "273.16 K", "--out-of-range"])


def test_text_from_a_file_stays_text(tmp_path):
    hostile = {"units": "K", "long_name": 'temperature (\x1b[2J"\\\n)'}
    path = write(tmp_path / "in\x1b.nc", {**AIR.axes(), 'a"b{}': (DIMS, AIR.t, hostile)})
    shown = (
        run("inspect", path, "--vars", "svp_ice").stdout + run("derive", path, "-o", tmp_path / "o.nc", status=1).stderr
    )
    assert "\x1b" not in shown and "\\x1b[2J" in shown
    assert json.loads(run("inspect", path, "--vars", "svp_ice", "--json").stdout)["fields"][0]["variable"] == 'a"b{}'
