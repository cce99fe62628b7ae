"""Engine efficiencies and the check of the inputs, from C and Fortran in both precisions."""

from dataclasses import dataclass

import numpy as np
import pytest
from numpy.testing import assert_allclose

from tests.packages.test_packages import compile_against
from tests.support import physics
from tests.support.installs import run

COMPILERS = {
    "inputs.c": "cc -std=c99 -Wall -Wextra -pedantic -Werror",
    "inputs.F90": "gfortran -std=f2018 -ffree-line-length-none -fcheck=bounds "
    "-ffpe-trap=invalid,zero,overflow,underflow,denormal {module}",
}
OK, USAGE_ERROR, IMPLAUSIBLE_INPUT = 0, 2, 5
# The programs' air, in two rows of three cells.
T, E, P = 220.0, 2.75, 25000.0
EFFICIENCIES = np.array([[0.25, 0.3125, 0.375], [0.4375, 0.5, 0.125]])
LATITUDES = np.array([[0.0], [60.0]])

only_fortran = pytest.mark.parametrize("source", ["inputs.F90"], indirect=True)


@dataclass
class Printed:
    cases: dict[str, str]
    single: bool

    def values(self, case):
        return np.array(self.cases[case].split(), float)

    def status_and_lines(self, case):
        status, _, message = self.cases[case].strip().partition(" ")
        return int(status), message.split("|") if message else []


@pytest.fixture(scope="module", params=COMPILERS)
def source(request):
    return request.param


@pytest.fixture(scope="module")
def outputs():
    """Each program is compiled once."""
    return {}


@pytest.fixture(params=["single", "double"])
def printed(request, source, outputs, prefix, tmp_path):
    single = request.param == "single"
    if (source, single) not in outputs:
        environment = compile_against(prefix, COMPILERS[source] + " -DSINGLE" * single, source, tmp_path)
        outputs[source, single] = run(tmp_path / "a.out", env=environment)
    return Printed(dict(line.split(":", 1) for line in outputs[source, single].splitlines()), single)


def threshold(efficiency, e=E):
    """Schumann (1996), for kerosene. The curve's slope is taken by a complex step."""
    slope = 1.23 * 1004 * P / (physics.EPSILON * 43.13e6 * (1 - efficiency)) + np.zeros((2, 3))
    tangent = physics.inverse(lambda t: physics.svp_liquid(t + 1e-20j).imag * 1e20, slope)
    humidity, found = e / physics.svp_liquid(T), tangent
    for _ in range(200):
        found = tangent - (physics.svp_liquid(tangent) - humidity * physics.svp_liquid(found)) / slope
    return found.ravel()


def has_thresholds(printed, case, expected):
    assert_allclose(printed.values(case), expected, rtol=0, atol=1e-4 if printed.single else 1e-10)


def is_refused(printed, case, cause):
    status, (message,) = printed.status_and_lines(case)
    assert status == USAGE_ERROR and cause in message


def test_efficiencies_in_each_layout(printed):
    has_thresholds(printed, "one", threshold(EFFICIENCIES[0, 0]))
    has_thresholds(printed, "columns", threshold(EFFICIENCIES[0]))
    has_thresholds(printed, "rows", threshold(EFFICIENCIES[0, :2, None]))
    has_thresholds(printed, "field", threshold(EFFICIENCIES))
    has_thresholds(printed, "with latitude", threshold(EFFICIENCIES[0], physics.teoh_2024(T, E, LATITUDES)[0]))


def test_efficiencies_that_do_not_fit_the_plan_or_the_cells(printed):
    is_refused(printed, "left out", "efficienc")
    is_refused(printed, "misfit", "efficienc")
    is_refused(printed, "unasked", "engine_efficiency=input")


def test_wrong_units_give_a_warning_on_each_line(printed, source):
    warned = IMPLAUSIBLE_INPUT if source == "inputs.c" else OK
    for case in ("hPa", "Celsius", "g/kg", "fraction"):
        status, (warning,) = printed.status_and_lines(case)
        assert status == warned and case in warning
    status, (dry, hot) = printed.status_and_lines("two faults")
    assert status == warned and "drier" in dry and "a temperature that no air has" in hot


def test_air_gives_no_warning(printed):
    assert printed.status_and_lines("air") == (OK, [])
    # The case "fraction" again, with a pressure that the plan does not need.
    assert printed.status_and_lines("stratosphere") == (OK, [])


def test_the_check_refuses_what_an_evaluation_would(printed):
    is_refused(printed, "no pressure", "pressure")
    is_refused(printed, "no plan", "plan")


@only_fortran
def test_fortrans_own_arguments(printed):
    has_thresholds(printed, "strided", threshold(EFFICIENCIES[:, 1, None]))
    is_refused(printed, "no dimension", "engine_efficiency_dim")
    is_refused(printed, "on a stream", "stream")
    expected = physics.rh_ice(280, physics.vapor_pressure(5e-3, 850))
    assert_allclose(printed.values("in spite of a warning"), [expected] * 6, rtol=4e-6 if printed.single else 1e-12)


@only_fortran
def test_fortran_does_not_trap_on_a_signaling_nan_or_a_subnormal_number(printed):
    size = 4 if printed.single else 8
    found, from_pressure = (
        np.array(printed.cases[case].split(), f"i{size}").view(f"f{size}") for case in ("awkward", "awkward pressure")
    )
    # Only the least humidity has a value: 1/ε, rounded, in steps of the least number.
    assert found[1] == round(1 / physics.EPSILON) * np.finfo(found.dtype).smallest_subnormal
    assert np.isnan(np.delete(found, 1)).tolist() == [True] * 11
    assert np.isnan(from_pressure).tolist() == [True] * 6
