"""Several files as profiles on one axis of pressure."""

import frostgrid.plot
import pytest
import xarray as xr
from numpy.testing import assert_allclose

from tests.support.files import Atmosphere, run, write
from tests.support.made import make
from tests.support.made.observations import ASCENT

AIR = Atmosphere()
COLUMN = ["--select-index", "latitude=1", "--select-index", "longitude=2"]


def derived(source, target, *options):
    run("derive", source, "-o", target, *options)
    return xr.load_dataset(target, decode_times=False)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("outputs", ["rh_ice,frost_point", "rh_ice,temperature,pressure"])
def test_a_sonde_with_heights_lies_beside_a_column_by_pressure(outputs, tmp_path):
    sonde = derived(make(tmp_path, "gruan_rs92_frostpoint.nc"), tmp_path / "sonde.nc", "--vars", outputs)
    model = derived(write(tmp_path / "in.nc", AIR.variables()), tmp_path / "model.nc", "--vars", outputs, *COLUMN)
    rh, temperature = frostgrid.plot.compare_profiles({"sonde": sonde, "model": model}, time=2).axes
    assert_allclose(rh.lines[0].get_xydata().T, [sonde.rh_ice, ASCENT / 100], 1e-6)
    assert_allclose(rh.lines[1].get_xydata().T, [AIR.rh_ice[2, :, 1, 2], AIR.levels / 100], 1e-5)
    assert_allclose(temperature.lines[1].get_xdata(), AIR.t[2, :, 1, 2], 1e-5)
    assert rh.yaxis_inverted() and temperature.yaxis_inverted()
    assert rh.lines[0].get_label() == "sonde: 2014-05-01 11:00, 50.99°N, 12.00°E"


def test_the_file_that_is_no_profile_is_named_with_a_remedy(tmp_path, capsys, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write("in.nc", AIR.variables())
    derived("in.nc", "column.nc", *COLUMN)
    derived("in.nc", "grid.nc")
    derived(make(tmp_path, "gruan_rs92_frostpoint.nc"), "sonde.nc")
    (tmp_path / "gruan_rs92_frostpoint.nc").unlink()
    for name, remedy in (("grid.nc", "--select latitude"), ("sonde.nc", "temperature,pressure"), ("in.nc", "derive")):
        assert frostgrid.plot.main(["column.nc", name, "-o", "both.png"]) == 1
        said = capsys.readouterr().err
        assert said.startswith(f"frostgrid.plot: {name}: ") and remedy in said
