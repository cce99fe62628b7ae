"""The default formulations in NumPy, from the paper, to check the programs against. It shares nothing with them."""

import numpy as np

EPSILON = 18.015268 / 28.96546


def svp_ice(t):
    return np.exp(9.550426 - 5723.265 / t + 3.53068 * np.log(t) - 0.00728332 * t)


def svp_liquid(t):
    blend = np.tanh(0.0415 * (t - 218.8)) * (53.878 - 1331.22 / t - 9.44523 * np.log(t) + 0.014025 * t)
    return np.exp(54.842763 - 6763.22 / t - 4.210 * np.log(t) + 0.000367 * t + blend)


def vapor_pressure(q, p):
    return np.maximum(q, 0) * p / (EPSILON + (1 - EPSILON) * np.maximum(q, 0))


def inverse(curve, e):
    low, high = np.full(np.shape(e), 60.0), np.full(np.shape(e), 400.0)
    for _ in range(52):
        middle = (low + high) / 2
        below = curve(middle) < e
        low, high = np.where(below, middle, low), np.where(below, high, middle)
    return np.where(e > 0, low, np.nan)


def rh_ice(t, e):
    return 100 * e / svp_ice(t)


def frost_point(e):
    return inverse(svp_ice, e)
