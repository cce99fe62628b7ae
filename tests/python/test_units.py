"""Arrays in the wrong units get a warning, and real air gets none."""

import pickle
import warnings

import dask.array
import frostgrid
import frostgrid.xarray
import numpy as np
import pandas as pd
import pytest
import xarray as xr

from tests.support import physics
from tests.support.cases import CASES, Getter

pytestmark = pytest.mark.filterwarnings("error::frostgrid.InputWarning")

# The US Standard Atmosphere at ERA5's usual levels, with an RH of 60 % up to the tropopause and 5 ppmv above.
HECTOPASCALS = np.array([1, 2, 3, 5, 7, 10, 20, 30, 50, 70, *range(100, 300, 25), *range(300, 1001, 50)], float)
P = 100 * HECTOPASCALS
T = np.interp(np.log(P), np.log([111, 868, 5475, 22632, 101325]), [270.65, 228.65, 216.65, 216.65, 288.15])
E = np.where(P > 2e4, 0.6 * physics.svp_ice(T), 5e-6 * P)
Q, RH = physics.specific_humidity(E, P), 100 * E / physics.svp_liquid(T)
AIR = {"temperature": T, "specific_humidity": Q, "pressure": P}
FROM_RH = {"temperature": T, "relative_humidity": RH}
PARTS = {"all": P > 0, "troposphere": P > 2e4, "cruise": (P > 2e4) & (P <= 3e4), "ground": P == 1e5}


def fahrenheit(kelvin):
    return kelvin * 1.8 - 459.67


MISTAKES = {
    "hPa": ("rh_ice", AIR, "pressure", lambda p: p / 100, "hPa"),
    "hPa without T": ("frost_point", AIR, "pressure", lambda p: p / 100, "hPa"),
    "Pa times 100": ("rh_ice", AIR, "pressure", lambda p: p * 100, "twice"),
    "Celsius": ("rh_ice", AIR, "temperature", lambda t: t - 273.15, "Celsius"),
    "Celsius alone": ("svp_ice", {"temperature": T}, "temperature", lambda t: t - 273.15, "Celsius"),
    "Celsius for a heat": ("latent_heat_ice", {"temperature": T}, "temperature", lambda t: t - 273.15, "Celsius"),
    "Fahrenheit": ("rh_ice", AIR, "temperature", fahrenheit, "Fahrenheit"),
    "Fahrenheit in summer": ("svp_liquid", {"temperature": T + 20}, "temperature", fahrenheit, "Fahrenheit"),
    "K plus 273": ("svp_ice", {"temperature": T}, "temperature", lambda t: t + 273.15, "twice"),
    "a dew point in Celsius": ("frost_point", {"dew_point": T - 5}, "dew_point", lambda t: t - 273.15, "Celsius"),
    "g/kg": ("rh_ice", AIR, "specific_humidity", lambda q: q * 1000, "g/kg"),
    "g/kg without T": ("frost_point", AIR, "specific_humidity", lambda q: q * 1000, "g/kg"),
    "kg/kg over 1000": ("rh_ice", AIR, "specific_humidity", lambda q: q / 1000, "twice"),
    "ppmv": ("frost_point", {"mole_fraction": E / P, "pressure": P}, "mole_fraction", lambda x: x * 1e6, "ppmv"),
    "a fraction": ("frost_point", FROM_RH, "relative_humidity", lambda rh: rh / 100, "fraction"),
    "a fraction with p": ("rh_ice", FROM_RH | {"pressure": P}, "relative_humidity", lambda rh: rh / 100, "fraction"),
    "percent times 100": ("frost_point", FROM_RH, "relative_humidity", lambda rh: rh * 100, "twice"),
}
KINDS = {
    "column": lambda values: values,
    "floats": lambda values: values.astype("f4"),
    "field": lambda values: np.repeat(values[:, None], 20000, axis=1),
    "list": list,
    "masked": np.ma.masked_invalid,
    "labelled": lambda values: xr.DataArray(values, dims="z"),
}


def call(output, inputs):
    return getattr(frostgrid, output)(**inputs, **({"rh_over": "liquid"} if "relative_humidity" in inputs else {}))


@pytest.mark.parametrize("part", PARTS)
@pytest.mark.parametrize("mistake", MISTAKES)
def test_each_mistake_is_named_in_each_part_of_the_air(mistake, part):
    output, right, keyword, change, named = MISTAKES[mistake]
    for kind in KINDS.values():
        inputs = {name: kind(values[PARTS[part]]) for name, values in right.items()}
        call(output, inputs)
        with pytest.warns(frostgrid.InputWarning) as caught:
            call(output, inputs | {keyword: kind(change(right[keyword][PARTS[part]]))})
        assert named in " ".join(str(warning.message) for warning in caught)
        assert caught[0].filename == __file__


def test_a_warning_gives_the_values_and_changes_none():
    with pytest.warns(
        frostgrid.InputWarning, match="temperature 220 K, specific_humidity 5e-05 kg kg-1, pressure 250 Pa"
    ):
        found = frostgrid.rh_ice(temperature=220, specific_humidity=5e-5, pressure=250)
    assert found == pytest.approx(physics.rh_ice(220, physics.vapor_pressure(5e-5, 250)), rel=1e-11)
    assert issubclass(frostgrid.InputWarning, UserWarning)
    assert pickle.loads(pickle.dumps(frostgrid.InputWarning)) is frostgrid.InputWarning


def test_hectopascals_are_told_by_the_temperature_where_there_is_no_humidity():
    frostgrid.qsat_ice(temperature=T, pressure=P)
    with pytest.warns(frostgrid.InputWarning, match="hPa"):
        frostgrid.qsat_ice(temperature=T, pressure=HECTOPASCALS)


@pytest.mark.parametrize(
    "t, ppmv, p",
    [(228, 5, 1000), (285, 5, 1000), (270, 8, 100), (183, 1.5, 5000), (225, 100, 2500), (130, 5, 0.4), (232, 4, 22000)],
)
def test_real_stratospheres_raise_none(t, ppmv, p):
    for cells in (1, 50):
        air = {"temperature": np.full(cells, float(t)), "pressure": p}
        rh = frostgrid.rh_ice(**air, mole_fraction=ppmv * 1e-6)
        frostgrid.frost_point(**air, relative_humidity=rh, rh_over="ice")
        frostgrid.frost_point(mole_fraction=ppmv * 1e-6, pressure=p)


def test_a_level_coordinate_tells_where_an_rh_lies():
    rh = xr.DataArray(np.full((1, 9), 0.8), {"level": ("level", [30], {"units": "hPa"})}, ("level", "x"))
    frostgrid.frost_point(temperature=rh * 0 + 218, relative_humidity=rh, rh_over="ice")
    with pytest.warns(frostgrid.InputWarning, match="fraction"):
        frostgrid.frost_point(temperature=np.full(9, 218), relative_humidity=0.8, rh_over="ice")


@pytest.mark.parametrize(
    "pressure", [np.ones((2, 1, 1)), np.ones(7), "high", xr.DataArray([1.0], attrs={"units": "m"})]
)
def test_a_pressure_that_is_not_needed_shapes_nothing(pressure):
    assert frostgrid.svp_ice(temperature=T, pressure=pressure).shape == T.shape


def test_what_is_not_air_or_is_missing_raises_none():
    frostgrid.svp_liquid(temperature=np.linspace(273, 647))
    frostgrid.svp_ice(temperature=np.linspace(50, 273))
    frostgrid.melting_pressure_vii(temperature=500)
    frostgrid.melting_temperature(pressure=1e8)
    frostgrid.heat_capacity_ice(temperature=30)
    frostgrid.rh_ice(**AIR | {"temperature": np.where(P < 9e4, -999, T)}, fill_value=-999)
    frostgrid.rh_ice(**AIR | {"temperature": T * np.nan})


def test_a_mistake_is_found_among_many_missing_cells():
    t = np.where(np.arange(100_000) % 500 == 0, -50.0, np.nan)
    with pytest.warns(frostgrid.InputWarning, match="Celsius"):
        frostgrid.svp_ice(temperature=t)


@pytest.mark.parametrize("case", CASES)
def test_no_producers_air_raises_one(case, sample):
    t, e, p = np.broadcast_arrays(*CASES[case](Getter(case, sample)))
    frostgrid.rh_ice(temperature=t, vapor_pressure=e, pressure=p)


@pytest.mark.parametrize(
    "keyword, values, stale",
    [
        ("pressure", P, "hPa"),
        ("temperature", T, "degC"),
        ("specific_humidity", Q, "g/kg"),
        ("temperature", T - 273, "K"),
    ],
)
def test_stale_units(keyword, values, stale):
    advice = "Celsius" if stale == "K" else f"`{keyword}` from '{stale}'.*stale"
    with pytest.warns(frostgrid.InputWarning, match=advice):
        frostgrid.rh_ice(**AIR | {keyword: xr.DataArray(values, attrs={"units": stale})})


def test_lazy_arrays_are_checked_as_they_are_computed():
    dataset = xr.Dataset({"t": ("z", T, {"units": "K"}), "rh": ("z", RH, {"units": "1"})}).chunk()
    for lazy in (
        frostgrid.rh_ice(**AIR | {"pressure": dask.array.from_array(HECTOPASCALS)}),
        frostgrid.rh_ice(**AIR | {"pressure": xr.DataArray(HECTOPASCALS).chunk()}),
        dataset.frostgrid.derive("rh_ice", rh_over="ice"),
    ):
        with pytest.warns(frostgrid.InputWarning) as caught:
            lazy.compute()
        assert "--" not in str(caught[0].message)


@pytest.mark.long
def test_a_clusters_warnings_reach_the_client():
    from dask.distributed import Client

    lazy = frostgrid.svp_ice(temperature=dask.array.from_array(T - 273.15))
    with Client(n_workers=1, host="127.0.0.1", dashboard_address=None), warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        lazy.compute()
        dask.array.ones(1).compute()  # The message travels beside the result.
    assert any(warning.category is frostgrid.InputWarning for warning in caught)


def test_many_chunks_give_one_text():
    t = dask.array.from_array(T - 273.15, 4)
    dataset = xr.Dataset({"t": ("z", t, {"units": "K"})})
    for lazy in (frostgrid.svp_ice(temperature=t), dataset.frostgrid.derive("svp_ice")):
        with pytest.warns(frostgrid.InputWarning, match="a chunk.*Celsius") as caught:
            lazy.compute()
        assert len(caught) > 1 and len({str(warning.message) for warning in caught}) == 1


@pytest.mark.parametrize("kind", [dask.array.from_array, pd.Series, xr.DataArray, lambda x: xr.DataArray(x).chunk()])
def test_a_pressure_shows_the_stratosphere_in_any_kind_of_array(kind):
    air = {"temperature": kind(np.full(9, 207.0)), "relative_humidity": kind(np.full(9, 1.8)), "rh_over": "liquid"}
    for pressure in (5000, kind(np.full(9, 5000))):
        np.asarray(frostgrid.rh_ice(**air, pressure=pressure))
    with pytest.warns(frostgrid.InputWarning, match="fraction"):
        np.asarray(frostgrid.rh_ice(**air))


@pytest.mark.parametrize("kind", [np.array, xr.DataArray])
def test_inputs_that_are_not_needed_help_to_judge_the_others(kind):
    t, q, p, e = (kind(values[PARTS["cruise"]]) for values in (T, Q, P, E))
    with pytest.warns(frostgrid.InputWarning, match="hPa"):
        frostgrid.frost_point(temperature=t, vapor_pressure=e / 100, pressure=p)
    with pytest.warns(frostgrid.InputWarning, match="hPa"):
        frostgrid.qsat_ice(temperature=t, specific_humidity=q, pressure=p / 100)


def test_a_fill_value_that_is_not_named():
    with pytest.warns(frostgrid.InputWarning, match="fill_value"):
        frostgrid.rh_ice(**AIR | {"specific_humidity": np.where(P > 7e4, -999, Q)})


def test_the_antarctic_plateau_and_a_volcanic_plume_raise_none():
    frostgrid.frost_point(specific_humidity=1.1e-7, pressure=62000)
    frostgrid.rh_ice(temperature=230, mole_fraction=60e-6, pressure=1000)
