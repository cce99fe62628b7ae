"""Some formulations in NumPy, from their papers, to check the programs against. It shares nothing with them."""

import numpy as np

EPSILON = 18.015268 / 28.96546


def svp_ice(t):
    return np.exp(9.550426 - 5723.265 / t + 3.53068 * np.log(t) - 0.00728332 * t)


def svp_liquid(t):
    blend = np.tanh(0.0415 * (t - 218.8)) * (53.878 - 1331.22 / t - 9.44523 * np.log(t) + 0.014025 * t)
    return np.exp(54.842763 - 6763.22 / t - 4.210 * np.log(t) + 0.000367 * t + blend)


def iapws_ice(t):
    """Wagner et al. (2011)."""
    s = t / 273.16
    series = -21.2144006 * s**0.00333333333 + 27.3203819 * s**1.20666667 - 6.10598130 * s**1.70333333
    return 611.657 * np.exp(series / s)


def sonde_liquid(t):
    """Hyland and Wexler (1983), on which radiosondes are calibrated."""
    series = -5800.2206 / t + 1.3914993 - 0.048640239 * t + 4.1764768e-5 * t**2 - 1.4452093e-8 * t**3
    return np.exp(series + 6.5459673 * np.log(t))


def sonde_ice(t):
    """Hyland and Wexler (1983)."""
    series = -5674.5359 / t + 6.3925247 - 9.677843e-3 * t + 6.2215701e-7 * t**2 + 2.0747825e-9 * t**3
    return np.exp(series - 9.484024e-13 * t**4 + 4.1635019 * np.log(t))


def goff_gratch_ice(t):
    s = 273.16 / t
    return 610.71 * 10 ** (-9.09718 * (s - 1) - 3.56654 * np.log10(s) + 0.876793 * (1 - 1 / s))


def goff_gratch_liquid(t):
    s = 373.16 / t
    small = -1.3816e-7 * (10 ** (11.344 * (1 - 1 / s)) - 1) + 8.1328e-3 * (10 ** (-3.49149 * (s - 1)) - 1)
    return 101325 * 10 ** (-7.90298 * (s - 1) + 5.02808 * np.log10(s) + small)


def bolton_liquid(t):
    return 611.2 * np.exp(17.67 * (t - 273.15) / (t - 29.65))


def ifs_saturation(t):
    liquid = 611.21 * np.exp(17.502 * (t - 273.16) / (t - 32.19))
    ice = 611.21 * np.exp(22.587 * (t - 273.16) / (t + 0.7))
    return ice + np.clip((t - 250.16) / 23, 0, 1) ** 2 * (liquid - ice)


def cam_saturation(t):
    return goff_gratch_ice(t) + np.clip((t - 253.15) / 20, 0, 1) * (goff_gratch_liquid(t) - goff_gratch_ice(t))


def teoh_2024(t, e, latitude):
    """The scaled vapor pressure, and where it is capped."""
    a = 0.062621 / (1 + np.exp(0.45893 * (abs(latitude) - 39.254))) + 0.95224
    b = 1.4706 / (1 + np.exp(0.44312 * (abs(latitude) - 18.755))) + 1.4325
    r = e / (a * svp_ice(t))
    raised = np.where(r > 1, r**b, r)
    cap = np.where(t < 235, 1.67 - 0.22 * (t - 190) / 45, svp_liquid(t) / svp_ice(t))
    return np.where(t < 273.16, svp_ice(t) * np.minimum(raised, cap), e), (raised > cap) & (t < 273.16)


def vapor_pressure(q, p):
    return np.maximum(q, 0) * p / (EPSILON + (1 - EPSILON) * np.maximum(q, 0))


def specific_humidity(e, p):
    return EPSILON * e / (p - (1 - EPSILON) * e)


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
