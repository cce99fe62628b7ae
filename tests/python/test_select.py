"""The keywords select, select_index and copy."""

import datetime

import frostgrid
import numpy as np
import pytest
import xarray as xr
from numpy.testing import assert_allclose, assert_array_equal

from tests.support.files import Atmosphere, read, write

AIR = Atmosphere()  # Every 6 hours from 2001, at 200, 400, 600 and 800 hPa


@pytest.fixture
def path(tmp_path):
    return write(tmp_path / "in.nc", AIR.variables())


@pytest.mark.parametrize(
    ("keywords", "kept"),
    [
        ({"select": {"level": "150..450hPa"}}, np.s_[:, :2]),
        ({"select": {"level": 400}}, np.s_[:, 1:2]),
        ({"select": {"level": np.array([800.0, 200.0]), "time": slice(None)}}, np.s_[:, [0, 3]]),
        ({"select": {"level": slice(400, 600)}}, np.s_[:, 1:3]),
        ({"select": {"time": slice(np.datetime64("2001-01-01T06", "ns"), None)}}, np.s_[1:]),
        ({"select": {"time": [datetime.datetime(2001, 1, 1, 6)]}}, np.s_[1:2]),
        ({"select": ["level=200,400", "time=2001-01-01T00"]}, np.s_[:1, :2]),
        ({"select_index": {"level": slice(1, 3), "lon": slice(0, 6, 2)}}, np.s_[:, 1:3, :, ::2]),
    ],
)
def test_values_lists_and_slices(keywords, kept, path, tmp_path):
    frostgrid.derive(path, tmp_path / "out.nc", copy=["t", "q"], **keywords)
    assert_array_equal(read(tmp_path / "out.nc", "t"), AIR.t[kept])
    assert_allclose(read(tmp_path / "out.nc", "rh_ice"), AIR.rh_ice[kept], rtol=1e-9)


def test_refusals(path):
    for keywords in (
        {"select": ["level=200", "level=400"]},
        {"select": {"level": slice(200, 800, 2)}},
        {"select_index": {"level": slice(0, -1)}},
        {"select_index": {"level": np.array([True, False, True, False])}},
    ):
        with pytest.raises(frostgrid.UsageError):
            frostgrid.inspect(path, **keywords)
    with pytest.raises(frostgrid.UsageError, match="isel"):
        xr.load_dataset(path).frostgrid.derive("rh_ice", select={"level": 200})
