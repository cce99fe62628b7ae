"""The humidity scalings and the contrail outputs, against pycontrails itself."""

import frostgrid
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from pycontrails.models import humidity_scaling, sac
from pycontrails.physics import constants, thermo
from scipy.optimize import brentq

pytestmark = pytest.mark.long

random = np.random.default_rng(7)
T = random.uniform(195, 272, 20000)
P = random.uniform(12e3, 5e4, T.shape)
LATITUDE = random.uniform(-90, 90, T.shape)
# pycontrails takes e as q p/ε, so both are given the same e, each in its own way.
E = random.uniform(0.02, 1.7, T.shape) * thermo.e_sat_ice(T)
Q = E * constants.epsilon / P


@pytest.mark.parametrize("precision, tolerance", [("double", 1e-7), ("single", 2e-5)])
@pytest.mark.parametrize(
    "ours, theirs",
    [
        ("constant", humidity_scaling.ConstantHumidityScaling()),
        (0.9, humidity_scaling.ConstantHumidityScaling(rhi_adj=0.9)),
        ((0.97, 1.7, 1.7), humidity_scaling.ExponentialBoostHumidityScaling()),
        (
            "teoh-2022",
            humidity_scaling.ExponentialBoostHumidityScaling(rhi_adj=0.9779, rhi_boost_exponent=1.635, clip_upper=1.65),
        ),
        ("teoh-2024", humidity_scaling.ExponentialBoostLatitudeCorrectionHumidityScaling(level_type="pressure")),
        ("teoh-2024-model", humidity_scaling.ExponentialBoostLatitudeCorrectionHumidityScaling(level_type="model")),
    ],
)
def test_scaling(ours, theirs, precision, tolerance):
    _, expected = theirs.scale(Q, T, P, latitude=LATITUDE, q_method=None, **theirs.params)
    found = frostgrid.rh_ice(
        temperature=T,
        vapor_pressure=E,
        latitude=LATITUDE,
        humidity_scaling=ours,
        ice="sonntag-1990",
        precision=precision,
    )
    assert_allclose(found, 100 * expected, rtol=tolerance)


def mixing_line(t, tangent, u, slope):
    return t - tangent + (thermo.e_sat_liquid(tangent) - u * thermo.e_sat_liquid(t)) / slope


@pytest.mark.parametrize("fuel, efficiency", [((1.23, 43.13e6), 0.3), ((1.36, 44.2e6), 0.4), ((9.21, 122.8e6), 0.3)])
def test_contrails(fuel, efficiency):
    slope = sac.slope_mixing_line(np.zeros(T.shape), P, efficiency, *fuel)
    tangent = sac.T_sat_liquid_high_accuracy(slope)
    u = E / thermo.e_sat_liquid(T)
    threshold = sac.T_critical_sac(tangent, u, slope, maxiter=50)
    for i in np.flatnonzero((u >= 0.999) & (u < 1)):  # There pycontrails takes T_LM, and does not solve.
        threshold[i] = brentq(mixing_line, tangent[i] - 1, tangent[i], (tangent[i], u[i], slope[i]))
    found = frostgrid.evaluate(
        ["contrail_temperature", "contrail", "persistent_contrail"],
        temperature=T,
        vapor_pressure=E,
        pressure=P,
        fuel=fuel,
        engine_efficiency=efficiency,
        ice="sonntag-1990",
    )
    assert_allclose(found["contrail_temperature"], threshold, atol=0.005, rtol=0)
    clear = abs(T - threshold) > 0.005
    assert_array_equal(found["contrail"][clear], (threshold > T)[clear])
    assert_array_equal(found["persistent_contrail"][clear], ((threshold > T) & (thermo.rhi(Q, T, P) > 1))[clear])
    assert 0.05 < found["persistent_contrail"].mean() < found["contrail"].mean() < 0.95
