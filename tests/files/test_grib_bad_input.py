"""Bad GRIB gets a message with the file and the message's number, and nothing from ecCodes itself."""

import os
import random
import resource
import subprocess

import eccodes
import numpy as np
import pytest
from numpy.testing import assert_allclose

from tests.support.files import PROGRAM, derive, refuse, run
from tests.support.grib import PV, REGULAR, SHAPE, Air, message, needs_grib, opened, save, sections_of, with_octets

pytestmark = needs_grib

AIR = Air()
WIDE = REGULAR | {"Ni": 31, "Nj": 21, "iDirectionIncrementInDegrees": 1, "jDirectionIncrementInDegrees": 1}
SMOOTH = 230 + 20 * np.sin(np.arange(31 * 21) / 40)


def refused(folder, *messages, says):
    path = save(folder / "in.grib", *messages)
    refuse(folder, path, says=says)
    assert len(run("stats", path, status=1).stderr.split("frostgrid: error: ")[0]) == 0


def spectral(edition, **keys):
    with opened(eccodes.codes_grib_new_from_samples(f"sh_ml_grib{edition}")) as handle:
        for key, value in {"dataDate": 20200101, "dataTime": 0, **keys}.items():
            eccodes.codes_set(handle, key, value)
        return eccodes.codes_get_message(handle)


@pytest.mark.parametrize("edition", [1, 2])
def test_a_cut_or_unfinished_message_stops_it_even_if_it_is_not_needed(edition, tmp_path):
    pair, wind = AIR.pair(edition=edition), message("u", AIR.t, edition=edition)
    for length in (2, 4, 7, 8, 15, 40, len(wind) - 4, len(wind) - 1):
        refused(tmp_path, *pair, wind[:length], says=["in.grib: message 3 is truncated", "fetch"])
    refused(tmp_path, wind[:-1] + b"8", *pair, says="in.grib: message 1 does not end in 7777")
    refused(tmp_path, pair[0], wind[:-30], pair[1], says="in.grib: message 2 does not end in 7777")
    refused(tmp_path, b"GRIB\0", says="message 1 is truncated")
    refused(tmp_path, b"GRIB" + bytes(100), says="message 1 is of no edition")


def test_what_is_left_of_a_message_gets_a_warning(tmp_path):
    for rest in (message("t", AIR.t, 30000)[2:], bytes(50000), b"<HTML>503</HTML>"):
        path = save(tmp_path / "in", *AIR.pair(), rest)
        assert "the bytes after message 2 are skipped" in run("derive", path, "-qOo", tmp_path / "out.nc").stderr


DAMAGE = {
    "a section longer than its message": (7, 1, b"\x7f\xff\xff\xff", "section 7 has an impossible length"),
    "a section of no length": (4, 1, bytes(4), "section 4 has an impossible length"),
    "sections out of order": (5, 5, b"\7", "section 7 follows section 4"),
    "more points than the limit": (3, 7, b"\xff\xff\xff\xf0", "2^28 points"),
    "rows that do not make the points": (3, 31, b"\x7f\xff\xff\xf0", "has 12 points"),
    "a latitude beyond the pole": (3, 47, b"\x7f\0\0\0", "latitudeOfFirstGridPoint"),
    "more values than points": (5, 6, b"\x7f\xff\xff\xf0", "values for 12 of 12 points"),
    "more bits than there are": (5, 20, b"\x20", "12 values of 32 bits do not take 36 bytes"),
    "no reference": (5, 12, b"\x7f\xc0\0\0", "scale is impossible"),
    "a bitmap that is not there": (6, 6, b"\0", "bitmap is smaller"),
    "an earlier bitmap": (6, 6, b"\xfe", "earlier bitmap"),
    "the centre's own bitmap": (6, 6, b"\3", "only its centre has"),
    "a thirteenth month": (1, 15, b"\x0d", "impossible date"),
    "an unknown packing": (5, 10, b"\x30\x39", "packing or a template that this ecCodes lacks"),
    "an unknown grid": (3, 13, b"\x30\x39", "grid"),
}


@pytest.mark.parametrize("case", DAMAGE)
def test_damaged_headers(case, tmp_path):
    *where, said = DAMAGE[case]
    later = AIR.pair(step=6)
    refused(tmp_path, *AIR.pair(), later[0], with_octets(later[1], *where), says=["in.grib: message 4", said])


@pytest.mark.parametrize("case", ["an unknown packing", "an unknown grid", "a thirteenth month", "no reference"])
def test_what_cannot_be_decoded_does_not_matter_in_an_unused_field(case, tmp_path):
    unused = [with_octets(message(name, AIR.t), *DAMAGE[case][:3]) for name in ("u", "r")]
    path = save(tmp_path / "in", *unused, *AIR.pair(), spectral(2, shortName="vo"))
    assert run("inspect", path).stderr == ""
    assert_allclose(derive(tmp_path, path)[0, 0], AIR.rh_ice, rtol=3e-5)


@pytest.mark.parametrize(
    "packing, where, said",
    [
        ("grid_complex", (5, 32, b"\x7f\xff\xff\xff"), "groups of values are impossible"),
        ("grid_complex", (5, 36, b"\x1e"), "groups of values do not add up"),
        ("grid_complex_spatial_differencing", (5, 43, b"\0\0\xff\xff"), "groups of values do not add up"),
        ("grid_jpeg", (7, 14, b"\0\1"), "not of the size of its grid"),
        ("grid_png", (7, 22, b"\0\1"), "not of the size of its grid"),
        ("grid_png", (7, 80, b"damage"), "checksum"),
        ("grid_ccsds", (5, 23, b"\0"), "CCSDS parameters"),
        ("grid_ccsds", (7, 6, bytes(range(1, 40)) + bytes(500)), "CCSDS stream"),
    ],
)
def test_damaged_values(packing, where, said, tmp_path):
    t = message("t", SMOOTH, grid=WIDE, packingType=packing, bitsPerValue=16)
    where = (*where[:2], where[2][: len(sections_of(t)[where[0]]) - where[1] + 1])
    refused(tmp_path, message("q", SMOOTH / 1e6, grid=WIDE), with_octets(t, *where), says=["message 2", said])


@pytest.mark.parametrize("edition", [1, 2])
def test_a_needed_field_in_spherical_harmonics(edition, tmp_path):
    on_levels = AIR.pair(level=3, kind="hybrid", pv=PV)
    says = ["in.grib: message 1", "spectral", "cdo sp2gpl"]
    refused(tmp_path, spectral(edition, shortName="lnsp", level=1), *on_levels, says=says)
    surface = message("pres", np.full(SHAPE, 9e4), 0, "surface")
    near = AIR.pair(level=2, kind="height")  # It is not taken instead.
    refused(tmp_path, spectral(edition, shortName="t", level=3), on_levels[1], surface, *near, says=says)
    refused(tmp_path, *(spectral(edition, shortName=name, level=3) for name in ("t", "q", "lnsp")), says=says)
    derive(tmp_path, save(tmp_path / "in.grib", spectral(edition, shortName="lnsp", level=1), *on_levels, surface))


def test_fields_that_disagree(tmp_path):
    moved = REGULAR | {"longitudeOfFirstGridPointInDegrees": 0.01, "longitudeOfLastGridPointInDegrees": 30.01}
    t, q = AIR.pair()
    says = ["in.grib: message 3", "another grid than message 1", "grids differ"]
    refused(tmp_path, t, message("u", AIR.t), message("q", AIR.q, grid=moved), says=says)
    refused(tmp_path, t, q, *AIR.pair(step=6, grid=moved), says=says)
    surface = {"values": np.full(SHAPE, 9e4), "level": 0, "kind": "surface"}
    on_levels = AIR.pair(level=3, kind="hybrid", pv=PV)
    refused(tmp_path, *on_levels, message("pres", **surface, grid=moved), says=says)
    other = message("q", AIR.q, 3, "hybrid", pv=PV * 0.99)
    refused(tmp_path, on_levels[0], other, message("pres", **surface), says=["message 2", "other hybrid levels"])


def test_a_product_that_is_not_read_is_told(tmp_path):
    path = save(tmp_path / "in", *AIR.pair(), message("t", AIR.t, productDefinitionTemplateNumber=40))
    assert "message 3 and its like are skipped" in run("derive", path, "-qo", tmp_path / "out.nc").stderr


def test_definitions_that_are_gone(tmp_path):
    path = save(tmp_path / "in", *AIR.pair())
    gone = os.environ | {"ECCODES_DEFINITION_PATH": str(tmp_path)}
    result = subprocess.run([PROGRAM, "stats", path], capture_output=True, text=True, env=gone)
    # Some builds fall back on their own.
    assert result.returncode == 0 or (result.returncode == 1 and "ECCODES_DEFINITION_PATH" in result.stderr)
    (tmp_path / "boot.def").write_text("this is no definition\n")
    result = subprocess.run([PROGRAM, "stats", path], capture_output=True, text=True, env=gone)
    assert result.returncode == 1 and result.stderr.startswith("frostgrid: error: ")


def test_more_files_than_may_be_open_and_nothing_is_written_beside_them(tmp_path):
    (tmp_path / "in").mkdir()
    paths = [save(tmp_path / f"in/{step}", *AIR.pair(step=step)) for step in range(120)]
    found = derive(tmp_path, *paths, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_NOFILE, (64, 64)))
    assert_allclose(found[:, 0], np.broadcast_to(AIR.rh_ice, (120, *SHAPE)), rtol=3e-5)
    assert set((tmp_path / "in").iterdir()) == set(paths)


@pytest.mark.long
@pytest.mark.parametrize(
    "edition, packing",
    [(2, f"grid_{name}") for name in ("simple", "ccsds", "complex_spatial_differencing", "jpeg", "png", "second_order")]
    + [(1, "grid_simple"), (1, "grid_second_order")],
)
def test_no_damage_makes_it_crash_or_lets_a_library_print(edition, packing, tmp_path):
    t = message("t", SMOOTH, edition=edition, grid=WIDE, packingType=packing, bitsPerValue=16)
    chance = random.Random(1)
    for _ in range(int(os.environ.get("FROSTGRID_DAMAGE_ROUNDS", 40))):
        damaged = bytearray(t)
        for _ in range(chance.choice([1, 1, 3])):
            damaged[chance.randrange(8, min(len(t), 260))] = chance.choice([0, 1, 127, 128, 255, chance.randrange(256)])
        command = [PROGRAM, "derive", save(tmp_path / "in", damaged), "--vars", "svp_ice", "-qOo", tmp_path / "out.nc"]
        result = subprocess.run(command, capture_output=True, text=True, errors="replace", timeout=60)
        assert result.returncode in (0, 1) and result.stdout == "", damaged.hex()
        assert all(line.startswith(("frostgrid: ", "  ")) for line in result.stderr.splitlines()), result.stderr
