"""Writes the table of check values, from the published formulas in 40-digit arithmetic.

    pip install mpmath
    python tools/check_values.py > tests/data/check_cells.txt

It must stay independent of frostgrid: it follows the definitions in docs/, with the default options, and shares no
code with the product. Units are K, Pa and kg/kg, with RH in percent. A missing value is NaN.
"""

import struct
from collections.abc import Callable
from decimal import ROUND_DOWN, Context
from functools import cache
from typing import Any, NamedTuple

from mpmath import diff, exp, findroot, hypot, isnan, log, log10, mp, mpf, nan, npdf, nstr, polyval, quad, sqrt, tanh

mp.dps = 40
Real = Any  # mpmath has no annotations.
Curve = Callable[[Real], Real]

# Temperature, pressure and specific humidity. Each is exact as a float.
CELLS = {
    "polar_stratosphere": (185, 8000, 2**-18),
    "tropopause": (200, 15000, 2**-17),
    "freezing_haze": (205, 15000, 11 * 2**-19),
    "cirrus": (215, 25000, 27 * 2**-19),
    "cruise": (220, 25000, 2**-14),
    "upper_troposphere": (235, 35000, 2**-12),
    "moist_and_thin": (250, 10000, 2**-8),
    "mixed_phase": (268.5, 85000, 2**-9),
    "surface": (295, 100000, 2**-7),
    "stratopause": (265, 100, 2**-18),
    "dry": (225, 25000, 0),
    "no_temperature": (nan, 25000, 2**-14),
    # No air is like these: their pressures lie on the melting curve of each ice in turn.
    "ice_ih": (252, 2**26, 2**-21),
    "ice_iii": (254, 2**28, 2**-23),
    "ice_v": (320, 2**29, 2**-20),
    "ice_vi": (360, 2**30, 2**-20),
    "ice_vii": (400, 9 * 2**28, 2**-20),
}


def numbers(text: str) -> list[Real]:
    """From text, so that no coefficient is first rounded to a double."""
    return [mpf(word) for word in text.split()]


TRIPLE_T, TRIPLE_P, ZERO_CELSIUS = numbers("273.16 611.657 273.15")
WATER_MOLAR_MASS = mpf("0.018015268")  # kg/mol
EPSILON = WATER_MOLAR_MASS / mpf("0.02896546")
COLDEST, WARMEST = mpf(50), mpf(650)  # Between which a saturation curve is used.


def root(function: Curve, low: Real, high: Real) -> Real:
    """The one root between the two; missing if the function has the same sign at both."""
    low_is_negative = function(low) < 0
    if isnan(function(low)) or low_is_negative == (function(high) < 0):
        return nan
    for _ in range(30):
        middle = (low + high) / 2
        low, high = (middle, high) if (function(middle) < 0) == low_is_negative else (low, middle)
    return findroot(function, (low, high), verify=False)


def within(t: Real, limits: str) -> Real:
    low, high = numbers(limits)
    return t if low <= t <= high else nan


def clamp(value: Real, low: Real, high: Real) -> Real:
    return value if isnan(value) else min(max(value, low), high)


def flag(condition: bool, *inputs: Real) -> Real:
    return nan if any(map(isnan, inputs)) else mpf(condition)


# Saturation pressures


def murphy_koop_ice(t: Real) -> Real:
    """Murphy and Koop (2005), eq. 7."""
    a, b, c, d = numbers("9.550426 5723.265 3.53068 0.00728332")
    return exp(a - b / t + c * log(t) - d * t)


def murphy_koop_liquid(t: Real) -> Real:
    """Murphy and Koop (2005), eq. 10."""

    def series(coefficients: str) -> Real:
        a, b, c, d = numbers(coefficients)
        return a - b / t - c * log(t) + d * t

    weight = tanh(mpf("0.0415") * (t - mpf("218.8")))
    return exp(series("54.842763 6763.22 4.210 0.000367") + weight * series("53.878 1331.22 9.44523 0.014025"))


def iapws_ice(t: Real) -> Real:
    """Wagner, Riethmann, Feistel and Harvey (2011)."""
    theta = t / TRIPLE_T
    terms = zip(
        numbers("-21.2144006 27.3203819 -6.10598130"), numbers("0.00333333333 1.20666667 1.70333333"), strict=True
    )
    return TRIPLE_P * exp(sum(a * theta**b for a, b in terms) / theta)


def iapws_uncertainty(t: Real) -> Real:
    """Relative, for k = 2; from 130 K up."""
    x = TRIPLE_T / t
    return sqrt(mpf("1.1e-5") ** 2 + ((x - 1) / 100) ** 2 + (mpf("4e-4") * (x - 1 - log(x))) ** 2)


def ifs_saturation(t: Real) -> Real:
    def magnus(coefficients: str) -> Real:
        b, c = numbers(coefficients)
        return mpf("611.21") * exp(b * (t - TRIPLE_T) / (c + t - TRIPLE_T))

    liquid_share = clamp((t - mpf("250.16")) / 23, 0, 1) ** 2
    return liquid_share * magnus("17.502 240.97") + (1 - liquid_share) * magnus("22.587 273.86")


def gfs_saturation(t: Real) -> Real:
    held = clamp(t, 180, 330)

    def rankine_kirchhoff(coefficients: str) -> Real:
        triple_heat, capacity_gap = numbers(coefficients)
        heat, gas_constant = triple_heat - capacity_gap * (held - TRIPLE_T), mpf("461.5")
        power = (TRIPLE_T / held) ** (capacity_gap / gas_constant)
        return mpf("610.78") * power * exp((triple_heat / TRIPLE_T - heat / held) / gas_constant)

    liquid_share = clamp((t - mpf("253.16")) / 20, 0, 1)
    return liquid_share * rankine_kirchhoff("2.5e6 2339.5") + (1 - liquid_share) * rankine_kirchhoff("2.83358e6 260")


def cam_saturation(t: Real) -> Real:
    """The curves are those of Goff and Gratch (1946)."""
    a, b, c = numbers("9.09718 3.56654 0.876793")
    x = TRIPLE_T / t
    ice = mpf("610.71") * 10 ** (-a * (x - 1) - b * log10(x) + c * (1 - 1 / x))
    a, b, c, d, f, g = numbers("7.90298 5.02808 1.3816e-7 11.344 8.1328e-3 3.49149")
    s = mpf("373.16") / t
    exponent = -a * (s - 1) + b * log10(s) - c * (10 ** (d * (1 - 1 / s)) - 1) + f * (10 ** (-g * (s - 1)) - 1)
    liquid_share = clamp((t - mpf("253.15")) / 20, 0, 1)
    return liquid_share * 101325 * 10**exponent + (1 - liquid_share) * ice


@cache
def subgrid_mean_of_ice(t: Real) -> Real:
    """For a normal distribution with a standard deviation of 1 K, of which 14 K either way leave out under 1e-40."""
    if isnan(t):
        return nan
    return quad(lambda x: npdf(x) * murphy_koop_ice(t + x), [-14, -5, 0, 5, 14], method="gauss-legendre")


# Humidity and clouds


def specific_humidity(e: Real, p: Real) -> Real:
    return EPSILON * e / (p - (1 - EPSILON) * e)


def saturation_point(curve: Curve, e: Real) -> Real:
    return root(lambda t: log(curve(t) / e), COLDEST, WARMEST) if e > 0 else nan


def frost_point_fit(e: Real) -> Real:
    """Murphy and Koop (2005), eq. 8."""
    a, b, c = numbers("1.814625 6190.134 29.120")
    return (a * log(e) + b) / (c - log(e)) if e > 0 else nan


def log10_nucleation_rate(excess: Real) -> Real:
    """Koop et al. (2000), in 1/(cm³ s)."""
    return polyval(numbers("29180 -26924 8502 -906.7"), excess)


def contrail_temperature(liquid: Curve, p: Real, saturation_ratio: Real) -> Real:
    """Schmidt and Appleman's threshold, for kerosene and an engine efficiency of 0.3."""
    slope = mpf("1.23") * 1004 * p / (EPSILON * mpf("43.13e6") * mpf("0.7"))
    tangent = root(lambda t: diff(liquid, t) / slope - 1, COLDEST, WARMEST)
    if saturation_ratio >= 1:
        return tangent
    return root(lambda t: tangent - (liquid(tangent) - saturation_ratio * liquid(t)) / slope - t, COLDEST, tangent)


def nat_temperature(e: Real, p: Real) -> Real:
    """Hanson and Mauersberger (1988), whose pressures are in Torr; for 10 ppbv of nitric acid."""
    if not e > 0:
        return nan
    torr = mpf(101325) / 760
    water, acid = log10(e / torr), log10(mpf("1e-8") * p / torr)
    a, b, c, d, f = numbers("38.9855 11397.0 0.009179 2.7836 0.00088")
    return root(lambda t: a - b / t + c * t - (d + f * t) * water - acid, COLDEST, WARMEST)


# Heat and melting


def heats(t: Real) -> dict[str, Real]:
    """Murphy and Koop (2005), whose equations are for a mole."""

    def sublimation(t: Real) -> Real:
        return polyval(numbers("-0.07414 35.8925 46782.5"), t) + mpf("541.5") * exp(-((t / mpf("123.75")) ** 2))

    def vaporization(t: Real) -> Real:
        return 56579 - mpf("42.212") * t + exp(mpf("0.1149") * (mpf("281.6") - t))

    def ice_capacity(t: Real) -> Real:
        return polyval(numbers("0.14644 -2.0572"), t) + mpf("0.06163") * t * exp(-((t / mpf("125.1")) ** 2))

    liquid_capacity = numbers(
        "-4.839049e-12 2.456321e-9 4.197441e-8 -2.189861e-4 0.03646245 0.964911 -635.6299 38565.2"
    )
    molar = {
        "latent_heat_ice": sublimation(within(t, "30 273.16")),
        "latent_heat_liquid": vaporization(within(t, "236 273.16")),
        "heat_capacity_ice": ice_capacity(within(t, "20 273.16")),
        "heat_capacity_liquid": polyval(liquid_capacity, within(t, "167 231")),
    }
    return {name: value / WATER_MOLAR_MASS for name, value in molar.items()}


class Ice(NamedTuple):
    """A melting curve of IAPWS (2011): with S = Σ a (1 − (T/T*)^b), p/p* is 1 + S, or exp S for ice VII."""

    limits: str
    reference: str  # T* and p*
    a: str
    b: str
    exponential: bool = False

    def melting_pressure(self, t: Real) -> Real:
        t_star, p_star = numbers(self.reference)
        total = sum(a * (1 - (t / t_star) ** b) for a, b in zip(numbers(self.a), numbers(self.b), strict=True))
        return p_star * (exp(total) if self.exponential else 1 + total)

    def melting_temperature(self, p: Real) -> Real:
        return root(lambda t: self.melting_pressure(t) / p - 1, *numbers(self.limits))


ICES = {
    "ih": Ice("251.165 273.16", "273.16 611.657", "1195393.37 80818.3159 3338.26860", "3 25.75 103.75"),
    "iii": Ice("251.165 256.164", "251.165 208.566e6", "-0.299948", "60"),
    "v": Ice("256.164 273.31", "256.164 350.1e6", "-1.18721", "8"),
    "vi": Ice("273.31 355", "273.31 632.4e6", "-1.07476", "4.6"),
    "vii": Ice("355 715", "355 2216e6", "1.73683 -0.0544606 8.06106e-8", "-1 5 22", exponential=True),
}


@cache
def melting_temperature(p: Real) -> Real:
    return next((t for ice in ICES.values() if not isnan(t := ice.melting_temperature(p))), nan)


# The table


def status_on_its_own(t: Real, p: Real, e: Real, frost_point: Real) -> Real:
    """It then describes rh_ice and frost_point. No cell of the table has any of the other edge cases."""
    out_of_range = any(point < 110 or point > TRIPLE_T for point in (t, frost_point))
    return mpf(1 * isnan(t) + 8 * (e == 0) + 16 * (murphy_koop_ice(t) >= p) + 32 * out_of_range)


def outputs(
    t: Real, p: Real, q: Real, e_error: Real = 0, ice_error: Real = 0, liquid_error: Real = 0
) -> dict[str, Real]:
    """Every output of one cell, with these relative errors in the vapor pressure and in the two curves."""

    def ice(t: Real) -> Real:
        return murphy_koop_ice(t) * (1 + ice_error)

    def liquid(t: Real) -> Real:
        return murphy_koop_liquid(t) * (1 + liquid_error)

    def ice_uncertainty(t: Real) -> Real:
        return hypot(iapws_uncertainty(t), ice(t) / iapws_ice(t) - 1) if t <= TRIPLE_T else nan

    e, ei, ew = q * p / (EPSILON + (1 - EPSILON) * q) * (1 + e_error), ice(t), liquid(t)
    frost_point = saturation_point(ice, e)
    excess = (e - ei) / ew
    freezing_activity = ei / ew + root(lambda x: log10_nucleation_rate(x) - 13, *numbers("0.26 0.34"))
    threshold = contrail_temperature(liquid, p, e / ew)
    return {
        "rh_ice": 100 * e / ei,
        "rh_liquid": 100 * e / ew,
        "rh_ifs": 100 * e / ifs_saturation(t),
        "rh_gfs": 100 * q / specific_humidity(clamp(gfs_saturation(t), 0, p), p),
        "rh_cam": 100 * q / specific_humidity(clamp(cam_saturation(t), 0, p), p),
        "rh_cmip": 100 * e / (ew if t >= ZERO_CELSIUS else ei),
        "frost_point": frost_point,
        "frost_point_fit": frost_point_fit(e),
        "dew_point": saturation_point(liquid, e),
        "vapor_pressure": e,
        "specific_humidity": specific_humidity(e, p),
        "mixing_ratio": EPSILON * e / (p - e),
        "mole_fraction": e / p,
        "temperature": t,
        "pressure": p,
        "svp_ice": ei,
        "svp_liquid": ew,
        "svp_difference": ew - ei,
        "svp_ice_slope": diff(ice, t),
        "svp_liquid_slope": diff(liquid, t),
        "qsat_ice": specific_humidity(ei, p) if ei < p else nan,
        "qsat_liquid": specific_humidity(ew, p) if ew < p else nan,
        "vpd_liquid": ew - e,
        "vpd_ice": ei - e,
        "svp_ice_uncertainty": ice_uncertainty(t),
        "subgrid_bias": subgrid_mean_of_ice(t) / ei - 1,
        "rh_ice_uncertainty": 100 * e / ei * ice_uncertainty(t),
        "frost_point_uncertainty": ice_uncertainty(frost_point) * e / diff(ice, frost_point),
        "water_activity": e / ew,
        "water_activity_excess": excess,
        "log10_nucleation_rate": log10_nucleation_rate(within(excess, "0.26 0.34")),
        "rh_ice_freezing": 100 * freezing_activity * ew / ei if freezing_activity <= 1 else nan,
        "nat_temperature": nat_temperature(e, p),
        "contrail_temperature": threshold,
        "contrail": flag(t <= threshold, t, threshold),
        "persistent_contrail": flag(t <= threshold and e >= ei and t < TRIPLE_T, t),
        "ice_supersaturated": flag(e > ei and t < TRIPLE_T, t),
        **heats(t),
        **{f"melting_pressure_{name}": kind.melting_pressure(within(t, kind.limits)) for name, kind in ICES.items()},
        "melting_temperature": melting_temperature(p),
        "status": status_on_its_own(t, p, e, frost_point),
    }


# The tolerances of docs/accuracy.md, in single and in double: relative, and for temperatures in K.
TOLERANCES = [numbers("4e-6 1e-4"), numbers("1e-12 1e-10")]
EXACT = {"temperature", "pressure", "contrail", "persistent_contrail", "ice_supersaturated", "status"}
IN_KELVIN = {
    "frost_point",
    "frost_point_fit",
    "dew_point",
    "nat_temperature",
    "contrail_temperature",
    "melting_temperature",
}
# Neither a pressure, an RH, a humidity nor a saturation point: these may also move with the errors of e, ei and ew.
DERIVED = {
    *("svp_difference", "vpd_liquid", "vpd_ice", "subgrid_bias", "water_activity_excess", "log10_nucleation_rate"),
    *("svp_ice_uncertainty", "rh_ice_uncertainty", "frost_point_uncertainty", "contrail_temperature"),
}


def tolerances(cell: list[Real], values: dict[str, Real], relative: Real, kelvin: Real) -> dict[str, Real]:
    """The absolute error that each output of the cell may have."""
    t, p, q = cell
    moved = [outputs(t, p, q, **{error: relative}) for error in ("e_error", "ice_error", "liquid_error")]
    allowed = {}
    for name, value in values.items():
        if any(isnan(other[name]) != isnan(value) or name in EXACT and abs(other[name] - value) > 0 for other in moved):
            raise ValueError(f"the cell {cell} is within tolerance of a threshold of {name}")
        own = 0 if name in EXACT else kelvin if name in IN_KELVIN else relative * abs(value)
        inherited = sum(abs(other[name] - value) for other in moved) if name in DERIVED else 0
        temperature = value if name in IN_KELVIN else t
        allowed[name] = (own + inherited) * (10 if temperature < 150 or temperature > 330 else 1)
    return allowed


def rounded_down(tolerance: Real) -> float:
    return float(Context(prec=4, rounding=ROUND_DOWN).create_decimal(nstr(mpf(tolerance), 20)))


def main() -> None:
    print("# Written by tools/check_values.py; README.md describes it.\n")
    print("[inputs]  # cell, temperature (K), pressure (Pa), specific humidity (kg/kg)")
    sections: dict[str, list[str]] = {}
    for label, inputs in CELLS.items():
        cell = [mpf(value) for value in inputs]
        if any(abs(struct.unpack("f", struct.pack("f", value))[0] - value) > 0 for value in cell):
            raise ValueError(f"an input of the cell {label} is not exact as a float")
        print(f"{label:19} {float(cell[0]):<6g} {float(cell[1]):<11.0f} {float(cell[2])!r}")
        values = outputs(*cell)
        allowed = [tolerances(cell, values, *precision) for precision in TOLERANCES]
        for name, value in values.items():
            errors = "" if isnan(value) else " ".join(f"{rounded_down(each[name]):<9g}" for each in allowed)
            sections.setdefault(name, []).append(f"{label:19} {nstr(value, 17):23} {errors}".rstrip())
    for name, lines in sections.items():
        print(f"\n[{name}]  # cell, value, tolerance in single, tolerance in double", *lines, sep="\n")


if __name__ == "__main__":
    main()
