"""GRIB from Python, in a process that has Python's own ecCodes too."""

import frostgrid
import pytest
from numpy.testing import assert_allclose

from tests.support.files import read
from tests.support.grib import Air, key_of, needs_grib, save, with_octets

pytestmark = needs_grib


def test_the_functions_for_files(tmp_path):
    airs = [Air(seed=step) for step in range(2)]
    paths = [save(tmp_path / f"{step}.grib", *air.pair(step=step)) for step, air in enumerate(airs)]
    assert frostgrid.inspect(paths)["output"]["shape"] == [2, 1, 3, 4]
    frostgrid.derive(paths, tmp_path / "out.nc", select={"time": "2020-01-01T01:00"})
    assert_allclose(read(tmp_path / "out.nc", "rh_ice")[0, 0], airs[1].rh_ice, rtol=3e-5)
    frostgrid.aggregate(paths, tmp_path / "mean.nc", statistics=["mean"])
    assert_allclose(read(tmp_path / "mean.nc", "rh_ice_mean")[0, 0], (airs[0].rh_ice + airs[1].rh_ice) / 2, rtol=3e-5)
    assert key_of(airs[0].pair()[0], "shortName") == "t"


def test_what_eccodes_cannot_decode_is_an_exception_and_prints_nothing(tmp_path, capfd):
    t, q = Air().pair()
    path = save(tmp_path / "in.grib", t, with_octets(q, 5, 10, b"\x30\x39"))
    with pytest.raises(frostgrid.Error, match="message 2 cannot be decoded"):
        frostgrid.derive(path, tmp_path / "out.nc")
    assert capfd.readouterr() == ("", "")
