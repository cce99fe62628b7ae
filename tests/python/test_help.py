"""Signatures, docstrings, stubs and messages."""

import inspect
import re

import frostgrid
import frostgrid.xarray
import pytest
import xarray as xr

from tests.support import grib
from tests.support.files import Atmosphere, write
from tools import stubs

OUTPUTS = [output["name"] for output in frostgrid.formulas()["outputs"]]
VALUES = {"temperature": 220, "specific_humidity": 5e-5, "pressure": 25000, "latitude": 45, "engine_efficiency": 0.3}
UNITS = {"temperature": "K", "specific_humidity": "kg/kg", "relative_humidity": "%", "dew_point": "K", "pressure": "Pa"}


@pytest.mark.parametrize("name", [*OUTPUTS, "evaluate"])
def test_the_signature_has_the_inputs_that_are_needed_and_the_docstring_their_units(name):
    function = getattr(frostgrid, name)
    parameters = inspect.signature(function).parameters
    assert {"ice", "out_of_range", "precision", "out"} <= set(parameters)
    function(**{keyword: value for keyword, value in VALUES.items() if keyword in parameters})
    function(**dict.fromkeys(list(parameters)[1:-1]) | VALUES)
    for keyword in parameters.keys() & UNITS:
        assert f"{keyword} : array_like [{UNITS[keyword]}]" in function.__doc__
    assert "--" not in function.__doc__.replace("-----", "").replace("\n-\n", "\n")


def test_a_signature_leaves_out_what_is_never_read():
    assert not {"specific_humidity", "engine_efficiency"} & set(inspect.signature(frostgrid.svp_ice).parameters)
    assert "engine_efficiency" in inspect.signature(frostgrid.contrail).parameters
    assert frostgrid.rh_ice.__doc__.startswith("Relative humidity over ice [%]")


def test_the_stubs_are_those_that_the_tables_give():
    assert stubs.STUBS.read_text() == stubs.stubs(), stubs.__doc__
    assert all(re.search(rf"(^{name}:| as {name}$)", stubs.stubs(), re.M) for name in frostgrid.__all__)


@pytest.mark.parametrize("typed, meant", [("dewpoint", "dew_point"), ("presure", "pressure"), ("rhover", "rh_over")])
def test_a_misspelt_keyword(typed, meant):
    with pytest.raises(frostgrid.UsageError, match=f"Did you mean {meant}"):
        frostgrid.rh_ice(temperature=220, **{typed: 1})


def column(**more):
    return xr.Dataset({"t": ("z", [220.0, 230], {"units": "K"}), "q": ("z", [2e-5, 5e-5], {"units": "kg/kg"}), **more})


@pytest.mark.parametrize(
    "call, says",
    [
        (lambda: frostgrid.svp_ice(temperature=280, out_of_range="error"), 'Use out_of_range="missing" or'),
        (lambda: frostgrid.svp_ice(temperature=220, subgrid_sd=20), "`subgrid_sd` is 20"),
        (lambda: column().frostgrid.derive(), "with `pressure`"),
        (lambda: column().frostgrid.derive(pressure="-3"), "`pressure` is -3"),
        (lambda: column(q=("z", [2.0, 5], {"units": "1"})).frostgrid.derive(), 'with units={"q": "g/kg"}'),
        (
            lambda: column().rename(q="my q").frostgrid.derive(specific_humidity="my q", units={"x": "K"}),
            "`units` names",
        ),
        (
            lambda: column(**{"Al's": ("z", [2.0, 5], {"units": "1"})}).frostgrid.derive(mixing_ratio="Al's"),
            """with units={"Al's": "g/kg"}""",
        ),
        (lambda: column(ta=column().t, t=("y", [1.0])).frostgrid.derive(format="nc9"), "format"),
    ],
)
def test_errors_name_keywords(call, says):
    with pytest.raises(frostgrid.Error, match=re.escape(says)) as caught:
        call()
    assert not re.search(r"(^|\s)--?[a-zA-Z]", str(caught.value))


def test_so_do_those_of_files_but_not_the_commands_of_other_programs(tmp_path):
    path = write(tmp_path / "in.nc", Atmosphere().variables())
    with pytest.raises(frostgrid.Error, match="use overwrite=True to replace it"):
        frostgrid.derive(path, write(tmp_path / "out.nc", {}))
    with pytest.raises(frostgrid.UsageError, match='format="nc2" cannot be compressed; drop `deflate`, or'):
        frostgrid.derive(path, tmp_path / "new.nc", format="nc2", deflate=1)
    with pytest.raises(frostgrid.UsageError, match="engine.efficiency"):
        frostgrid.derive(path, tmp_path / "new.nc", vars="contrail", engine_efficiency="input")
    grib.save(tmp_path / "in.grib", *grib.Air().pair(), *grib.Air(seed=1).pair())
    with pytest.raises(frostgrid.Error, match=r"`grib_copy -w`|`cdo -f nc4 copy"):  # With ecCodes, and without.
        frostgrid.inspect(tmp_path / "in.grib")
    with pytest.warns(frostgrid.InputWarning, match="`pressure` gives every cell"):
        frostgrid.derive(path, tmp_path / "new.nc", pressure="500hPa")
