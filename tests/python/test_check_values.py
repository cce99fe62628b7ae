"""The table of check values, through every public function of the package and through the command."""

import csv
import re

import frostgrid
import frostgrid.xarray
import netCDF4
import numpy as np
import pytest
import xarray as xr

from tests.support.check_values import EXPECTED, INPUTS, TYPES, Calls, inputs_in, requests, write_inputs
from tests.support.files import ROOT, report, run

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")  # The cells on the melting curves are no air.
FLAGS = ("contrail", "persistent_contrail", "ice_supersaturated")


def test_the_table_has_every_output():
    assert sorted(EXPECTED) == sorted(output["name"] for output in report("formulas")["outputs"])


def test_the_table_tries_every_output():
    assert [name for name, values in EXPECTED.items() if len(set(values[~np.isnan(values)])) < 2] == []
    assert all({0, 1} <= set(EXPECTED[flag]) for flag in FLAGS)


def test_the_inputs_are_exact_as_floats():
    np.testing.assert_equal(inputs_in("single"), INPUTS)


def read_in(precision, path, outputs):
    with netCDF4.Dataset(path) as file:
        assert all(file[name].dtype == TYPES[precision] for name in {*outputs} - {*FLAGS, "status"})
        return {name: np.ma.filled(file[name][:].astype(float), np.nan) for name in outputs}


def feed_the_table(calls, precision, folder):
    def add(function, results):
        for name, values in results.items():
            assert values.dtype == ("i1" if name == "status" else TYPES[precision]), f"{name}, from {function}"
        calls.add(function, precision, results)

    inputs, path = inputs_in(precision), write_inputs(folder / f"{precision}.nc", precision)
    for name in EXPECTED:
        add(name, {name: getattr(frostgrid, name)(**inputs)})
    for outputs in requests():
        add("evaluate", frostgrid.evaluate(outputs, **inputs))
        add("Dataset.frostgrid.derive", xr.load_dataset(path).frostgrid.derive(outputs))
        frostgrid.derive(path, folder / "out.nc", vars=outputs, overwrite=True)
        calls.add("derive", precision, read_in(precision, folder / "out.nc", outputs))
        if "status" not in outputs:  # The mean of one value is that value.
            frostgrid.aggregate(path, folder / "out.nc", vars=outputs, overwrite=True)
            means = read_in(precision, folder / "out.nc", [f"{name}_mean" for name in outputs])
            calls.add("aggregate", precision, dict(zip(outputs, means.values(), strict=True)))


def raises(error, **options):
    with pytest.raises(error) as raised:
        frostgrid.rh_ice(**INPUTS, **options)
    return raised.type is not frostgrid.Error and isinstance(raised.value, frostgrid.Error)


def warns_of_celsius():
    with pytest.warns(frostgrid.InputWarning) as warned:
        frostgrid.rh_ice(temperature=np.array([-53.0, -48.0]), specific_humidity=5e-5, pressure=25000)
    return "Celsius" in str(warned[0].message)


def what_computes_no_values(path):
    """Whether each is right, by name."""
    version = re.search(r"^version: (.+)$", (ROOT / "CITATION.cff").read_text(), re.M)[1]
    return {
        "__version__": frostgrid.__version__ == version,
        "formulas": frostgrid.formulas() == report("formulas"),
        "devices": frostgrid.devices()["simd"] == report("devices")["simd"],
        "inspect": frostgrid.inspect(path) == report("inspect", path),
        "InputWarning": warns_of_celsius(),
        "Error": raises(frostgrid.Error, ice="none"),
        "UsageError": raises(frostgrid.UsageError, ice="none"),
        "RangeError": raises(frostgrid.RangeError, out_of_range="error"),
        "DeviceError": raises(frostgrid.DeviceError, device="cuda:99"),
    }


def test_every_public_function(tmp_path):
    calls = Calls()
    for precision in TYPES:
        feed_the_table(calls, precision, tmp_path)
    calls.assert_right()
    calls.checked = what_computes_no_values(tmp_path / "double.nc")
    assert [name for name, right in calls.checked.items() if not right] == []
    methods = [name for name in dir(xr.Dataset.frostgrid) if not name.startswith("_")]
    calls.assert_complete([*frostgrid.__all__, *(f"Dataset.frostgrid.{name}" for name in methods)])


@pytest.mark.parametrize("device", ["cpu", "reference"])
def test_the_command_derive(device, tmp_path):
    calls = Calls()
    for precision in TYPES:
        path = write_inputs(tmp_path / "in.nc", precision)
        for outputs in requests():
            run("derive", path, "-o", tmp_path / "out.nc", "-O", "--vars", ",".join(outputs), "--device", device)
            calls.add("derive", precision, read_in(precision, tmp_path / "out.nc", outputs))
    calls.assert_right()
    calls.assert_complete(["derive"])


def test_the_command_calc():
    calls = Calls()
    inputs = [f"--{name.replace('_', '-')}={','.join(map(str, values))}" for name, values in INPUTS.items()]
    for precision in TYPES:
        for outputs in requests():
            printed = run("calc", *inputs, "--vars", ",".join(outputs), "--precision", precision).stdout
            rows = list(csv.DictReader(printed.splitlines()))
            calls.add("calc", precision, {name: [TYPES[precision](row[name]) for row in rows] for name in outputs})
    calls.assert_right()
    calls.assert_complete(["calc"])
