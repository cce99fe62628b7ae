"""The quick look: which end is the ground, which cells are counted, and what the labels say."""

import re

import frostgrid
import frostgrid.plot
import numpy as np
import pytest
import xarray as xr
from matplotlib.collections import PathCollection, QuadMesh
from numpy.testing import assert_allclose

from tests.support import physics
from tests.support.cases import CASES, Getter, arguments_of
from tests.support.files import Atmosphere, run, write
from tests.support.producers import LAYOUTS

pytestmark = pytest.mark.filterwarnings("error")

# From the ground to the stratopause, where it is as warm again. No two levels have the same RH.
P = np.array([95000.0, 70000, 50000, 25000, 10000, 1000, 100])
T = np.array([268.0, 262, 250, 222, 205, 230, 270])
E = np.r_[np.array([0.9, 0.7, 0.5, 1.2]) * physics.svp_ice(T[:4]), 5e-6 * P[4:]]
RH = physics.rh_ice(T, E)
METERS = np.array([500.0, 3000, 5600, 10400, 16200, 31000, 48000])
NUMBERS = np.arange(1, 8)
SECONDS = {"units": "seconds since 2020-01-01"}
NORTH, EAST = {"units": "degrees_north"}, {"units": "degrees_east"}


def output(dims, t=T, e=E, **coords):
    """As `derive` writes by default."""
    t, e = np.broadcast_arrays(t, e)
    frost_point = np.where(np.isnan(e), np.nan, physics.inverse(physics.svp_ice, np.nan_to_num(e, nan=1)))
    return xr.Dataset({"rh_ice": (dims, physics.rh_ice(t, e)), "frost_point": (dims, frost_point)}, coords)


def columns(count, dim="ncol", **coords):
    return output("lev", lev=("lev", P / 100, {"units": "hPa"})).expand_dims({dim: count}).assign_coords(coords)


def scattered(count):
    return {"lat": np.linspace(-80, 80, count), "lon": np.arange(count) * 137.0 % 360}


def grid(**more):
    axes = {"lat": ("lat", [-30.0, 0, 30], NORTH), "lon": ("lon", [0.0, 10, 20, 30], EAST)}
    return columns(4, "lon").expand_dims(lat=3).assign_coords(axes).expand_dims(more)


def look(dataset, **options):
    return frostgrid.plot.quick_look(dataset, **options)


def panel(figure, title):
    [axes] = [axes for axes in figure.axes if title in axes.get_title()]
    return axes


def drawn(axes, kind):
    return [collection for collection in axes.collections if isinstance(collection, kind)][-1]


def upwards(axes):
    """The RH of a profile, or the means of a section's rows, from the bottom of the screen to its top."""
    if axes.collections:
        mesh = drawn(axes, QuadMesh)
        edges = mesh.get_coordinates()[:, 0, 1]
        rh, y = np.ma.masked_invalid(mesh.get_array()).mean(axis=1).filled(np.nan), (edges[1:] + edges[:-1]) / 2
    else:
        rh, y = axes.lines[0].get_xydata().T
    return rh[np.argsort(axes.transData.transform(np.c_[y * 0, y])[:, 1], kind="stable")]


def histogram(figure):
    [axes] = [axes for axes in figure.axes if axes.get_ylabel() == "cells"]
    return axes


def cells(figure):
    return sum(bar.get_height() for bar in histogram(figure).patches)


def words(axes):
    return " ".join(axes.get_title().split())


# The ground is at the bottom

LEVELS = {
    "bare": ("z", None, {}),
    "of an unknown name": ("n", None, {}),
    "numbered from the ground": ("lev", NUMBERS, {}),
    "numbered from the top": ("lev", NUMBERS[::-1], {}),
    "wrongly positive down": ("lev", NUMBERS, {"positive": "down"}),
    "wrongly positive up": ("lev", NUMBERS[::-1], {"positive": "up"}),
    "sigma": ("sigma", P / 1e5, {}),
    "hybrid": ("lev", P / 100, {"units": "level"}),
    "hybrid heights": ("eta", METERS / 5e4, {}),
    "pressures, wrongly positive up": ("plev", P, {"units": "Pa", "positive": "up"}),
    "heights, wrongly positive down": ("height", METERS / 1e3, {"units": "km", "positive": "down"}),
}


def on_levels(kind, step):
    dim, values, attributes = LEVELS[kind]
    coords = {} if values is None else {dim: (dim, values, attributes)}
    return output(dim, **coords).isel({dim: slice(None, None, step)})


EVERYDAY = ("bare", "numbered from the ground", "wrongly positive up", "heights, wrongly positive down")


@pytest.mark.parametrize("step", [-1, pytest.param(1, marks=pytest.mark.long)])
@pytest.mark.parametrize("kind", [k if k in EVERYDAY else pytest.param(k, marks=pytest.mark.long) for k in LEVELS])
def test_a_column_stands_on_the_ground(kind, step):
    figure = look(on_levels(kind, step))
    assert_allclose(upwards(panel(figure, "Profile")), RH)
    assert ("not its attributes" in figure.get_suptitle()) == kind.startswith("wrongly")


@pytest.mark.long
@pytest.mark.parametrize("step", [1, -1])
@pytest.mark.parametrize("kind", LEVELS)
def test_a_zonal_mean_stands_on_the_ground_and_the_map_is_where_cirrus_is(kind, step):
    figure = look(on_levels(kind, step).expand_dims(lat=[0.0, 10], lon=[0.0, 10, 20]))
    assert_allclose(upwards(panel(figure, "Zonal mean")), RH)
    assert_allclose(drawn(figure.axes[0], QuadMesh).get_array(), RH[3])


def test_the_stratosphere_alone_is_not_upside_down():
    assert_allclose(upwards(look(output("z", T[:3:-1], E[:3:-1])).axes[0]), RH[4:])


def test_an_inversion_does_not_overrule_the_attributes_and_a_guess_is_called_one():
    t, e = np.array([240.0, 244, 248]), np.array([20.0, 32, 52])
    figure = look(output("lev", t, e, lev=("lev", [1, 2, 3], {"positive": "up"})))
    assert_allclose(upwards(figure.axes[0]), physics.rh_ice(t, e))
    assert "guess" not in figure.get_suptitle() and "guess" in look(output("lev", t, e)).get_suptitle()


def test_without_a_frost_point_the_temperature_serves():
    dataset = on_levels("bare", -1).drop_vars("frost_point").assign(temperature=("z", T[::-1]))
    figure = look(dataset)
    assert_allclose(upwards(figure.axes[0]), RH)
    assert figure.get_suptitle() == ""


# Sondes, tracks and sites


def sonde(**coords):
    return output("time", time=("time", 600.0 * NUMBERS, SECONDS), **coords)


def test_a_sonde_is_drawn_by_its_height_with_its_temperature():
    figure = look(sonde(alt=("time", METERS, {"units": "m"})))
    assert figure.axes[0].get_ylabel() == "alt (m)"
    assert_allclose(figure.axes[0].lines[0].get_xydata(), np.c_[RH, METERS])
    assert_allclose(figure.axes[1].lines[0].get_xdata(), T)


def test_a_dropsonde_without_a_height_says_so():
    figure = look(output("time", T[::-1], E[::-1], time=("time", 60.0 * NUMBERS, SECONDS)))
    assert figure.axes[0].get_ylabel() == "sample number" and "no height or pressure" in figure.get_suptitle()
    assert_allclose(upwards(figure.axes[0]), RH)


@pytest.mark.parametrize("by_command", [False, pytest.param(True, marks=pytest.mark.long)])
def test_a_sonde_gets_its_pressure_from_its_input_while_that_is_the_same(by_command, tmp_path):
    def launch(t):
        fields = {"t": (t, "K"), "q": (physics.specific_humidity(E, P), "kg kg-1"), "pressure": (P, "Pa")}
        variables = {name: (("time",), values, {"units": units}) for name, (values, units) in fields.items()}
        return write(tmp_path / "a sonde.nc", variables | {"time": (("time",), 600.0 * NUMBERS, SECONDS)})

    if by_command:
        run("derive", "-o", tmp_path / "out.nc", launch(T))
    else:
        frostgrid.derive(launch(T), tmp_path / "out.nc", ice="iapws-2011")
    dataset = xr.load_dataset(tmp_path / "out.nc")
    figure = look(dataset)
    assert figure.axes[0].get_ylabel() == "pressure (hPa)" and "a sonde.nc" in figure.get_suptitle()
    assert_allclose(figure.axes[0].lines[0].get_ydata(), P / 100)
    launch(T + 1)
    assert look(dataset).axes[0].get_ylabel() == "sample number"


def test_a_flight_is_a_series_with_its_height_and_its_track():
    way = {
        "lat": ("time", np.linspace(40, 55, 7), NORTH),
        "lon": ("time", [170.0, 175, 180, -175, -170, -165, -160], EAST),
    }
    figure = look(sonde(pressure=("time", [900.0, 400, 250, 250, 250, 400, 900], {"units": "hPa"}), **way))
    assert figure.axes[0].get_xlabel() == "minutes since 2020-01-01 00:10"
    assert_allclose(figure.axes[0].lines[0].get_xydata(), np.c_[10 * np.arange(7), RH])
    assert [axes.yaxis_inverted() for axes in figure.axes if axes.get_ylabel() == "pressure (hPa)"] == [True]
    assert_allclose(drawn(panel(figure, "Track"), PathCollection).get_offsets()[:, 0], 170 + 5 * np.arange(7))


@pytest.mark.long
def test_a_station_that_cools_for_months_is_no_sonde():
    figure = look(output("time", time=("time", 30.0 * NUMBERS, {"units": "days since 2020-01-01"})))
    assert figure.axes[0].get_xlabel() == "days since 2020-01-31 00:00" and cells(figure) == 7


def test_a_site_shows_every_time():
    dataset = columns(3, "time", time=("time", [0.0, 3600, 10800], SECONDS))
    figure = look(dataset.assign(rh_ice=dataset.rh_ice * xr.DataArray([1, 0.5, 0.3], dims="time")), time=1)
    assert_allclose(upwards(panel(figure, "Profile")), RH / 2)
    assert_allclose(upwards(panel(figure, "every time")), RH * 0.6)
    assert cells(figure) == 21 and "2020-01-01 01:00 (index 1 of 3)" in figure.get_suptitle()


# Maps


@pytest.mark.parametrize(
    "names, units",
    [
        (("lat", "lon"), (NORTH, EAST)),
        (("clat", "clon"), [{"units": "radian"}] * 2),
        pytest.param(("latCell", "lonCell"), ({}, {}), marks=pytest.mark.long),
    ],
)
def test_an_unstructured_grid_is_a_map_of_all_its_columns(names, units):
    degrees = scattered(50)
    stored = [values if units[0] == NORTH else np.radians(values) for values in degrees.values()]
    figure = look(columns(50, **{n: ("ncol", v, u) for n, v, u in zip(names, stored, units, strict=True)}))
    dots = drawn(figure.axes[0], PathCollection)
    assert_allclose(dots.get_offsets(), np.c_[degrees["lon"], degrees["lat"]], atol=1e-9)
    assert_allclose(dots.get_array(), RH[3])
    assert_allclose(upwards(panel(figure, "Zonal mean")), RH)
    assert cells(figure) == 350 and figure.axes[0].get_ylabel() == "latitude (degrees_north)"


def test_columns_without_positions_and_one_row_are_sections():
    for dataset, label in ((columns(4), "index along ncol"), (grid().isel(lat=[0]), "longitude (degrees_east)")):
        figure = look(dataset)
        assert_allclose(upwards(figure.axes[0]), RH)
        assert figure.axes[0].get_xlabel() == label and cells(figure) == 28


@pytest.mark.long
def test_a_column_without_a_position_is_counted_and_named():
    figure = look(columns(3, lat=("ncol", [0, np.nan, 9], NORTH), lon=("ncol", [1.0, 2, 3], EAST)))
    assert cells(figure) == 21 and "1 without a position" in figure.get_suptitle()


@pytest.mark.long
def test_ragged_soundings_are_a_map_and_profiles():
    places = {"lat": ("station", [10.0, 50], NORTH), "lon": ("station", [0.0, 40], EAST)}
    dataset = output("obs", np.tile(T, 2), np.tile(E, 2), alt=("obs", np.tile(METERS, 2), {"units": "m"}), **places)
    figure = look(dataset.assign(row_size=("station", [7, 7], {"sample_dimension": "obs"})))
    assert "14 cells lie at 2 places" in figure.get_suptitle()
    assert_allclose(upwards(panel(figure, "Profiles")), RH)


def test_what_is_chosen_is_drawn_and_named():
    dataset = grid(time=np.array(["2020-01-01T00", "2020-01-01T06"], "M8[ns]"), number=[4, 5, 6])
    figure = look(dataset.assign(rh_ice=dataset.rh_ice * xr.DataArray([1, 0.5], dims="time")), level=480, time=-1)
    assert figure.get_suptitle() == "only time 2020-01-01 06:00 (index 1 of 2); only number 4 (index 0 of 3)"
    assert figure.axes[0].get_title() == "RH over ice at lev 500 hPa; the line is 100 %"
    assert_allclose(drawn(figure.axes[0], QuadMesh).get_array(), RH[2] / 2)
    assert cells(figure) == 84 and "one time; one number" in words(histogram(figure))


def test_options_that_choose_nothing_are_named():
    heading = look(output("z"), level=250, time=2).get_suptitle()
    assert "level 250 is not used" in heading and "time 2 is not used" in heading


def test_the_line_runs_between_the_cells_on_either_side_of_saturation():
    dataset = xr.Dataset({"rh_ice": (("lat", "lon"), [[90, 110], [90, np.nan]])}, {"lat": [0.0, 10], "lon": [20.0, 40]})
    axes = look(dataset).axes[0]
    assert axes.get_title() == "RH over ice; the line is 100 %"
    assert_allclose(axes.collections[1].get_segments(), [[[30, -5], [30, 5]]])


# The histogram


def test_the_share_leaves_out_warm_cells_and_no_cell_is_lost():
    t = np.array([220.0, 220, 220, 274, 274, 220])
    dataset = output("station", t, np.array([1.1, 2.5, 0.5, 1.005, 0.5, np.nan]) * physics.svp_ice(t))
    figure = look(dataset)
    assert words(histogram(figure)) == "40.0 % of 5 cells are above 100 % and below freezing (unweighted; 1 missing)"
    assert cells(figure) == 5 and "1 above 200" in histogram(figure).get_xlabel()
    assert "60.0 % of 5 cells are above 100 % at any temperature" in words(histogram(look(dataset[["rh_ice"]])))


def test_exactly_saturated_cells_are_left_of_the_line():
    axes = histogram(look(xr.Dataset({"rh_ice": ("station", [100.0, 100])})))
    assert [bar.get_x() + bar.get_width() for bar in axes.patches] == [100] and words(axes).startswith("0.0 %")


@pytest.mark.long
@pytest.mark.parametrize("kind", ["grid", "column", "sonde", "site", "unstructured"])
def test_a_field_with_no_values_is_drawn_as_such(kind, tmp_path):
    places = {name: ("ncol", values) for name, values in scattered(5).items()}
    kinds = {"grid": grid(), "column": output("z"), "sonde": sonde(), "site": columns(2, "time")}
    dataset = kinds.get(kind, columns(5, **places)) * np.nan
    figure = look(dataset)
    figure.savefig(tmp_path / "look.png")
    assert cells(figure) == 0 and f"{dataset.rh_ice.size} missing" in words(histogram(figure))
    assert [text.get_text() for text in figure.axes[0].texts] == ["no values"]


# Files


@pytest.mark.long
def test_the_command_writes_a_picture_or_says_why_not(tmp_path, capsys):
    source, derived, picture = (str(tmp_path / name) for name in ("in.nc", "out.nc", "look.png"))
    frostgrid.derive(write(source, Atmosphere().variables()), derived)
    assert frostgrid.plot.main([derived, "-o", picture, "--level", "400", "--time", "2"]) == 0
    assert (tmp_path / "look.png").read_bytes().startswith(b"\x89PNG")
    for arguments, cause in (([derived, "--time", "3"], "time has no index 3"), ([source], "no field rh_ice")):
        assert frostgrid.plot.main([*arguments, "-o", picture]) == 1
        assert cause in capsys.readouterr().err


def picture_of(folder, *arguments):
    run("derive", *arguments, "-o", folder / "out.nc")
    dataset = xr.load_dataset(folder / "out.nc", decode_times=False)
    figure = look(dataset)
    figure.savefig(folder / "look.png", dpi=30)
    return dataset.rh_ice, figure


@pytest.mark.long
@pytest.mark.parametrize("name", LAYOUTS)
def test_each_layout_is_counted_whole_and_stands_on_the_ground(name, tmp_path):
    layout = LAYOUTS[name]
    _, figure = picture_of(tmp_path, write(tmp_path / "in.nc", layout.variables, **layout.attributes))
    t, e = np.broadcast_arrays(layout.t, layout.e)
    assert cells(figure) == t.size
    if 5 in t.shape:  # The layouts with levels have five, and get colder upwards.
        t, rh = (np.moveaxis(x, t.shape.index(5), 0).reshape(5, -1).mean(axis=1) for x in (t, physics.rh_ice(t, e)))
        assert_allclose(upwards(figure.axes[0]), rh[np.argsort(-t)], rtol=1e-4)


# The panel that is upright, and the dimension along it.
UPRIGHT = {
    "era5_plev_packed": ("Zonal mean", "level"),
    "era5_mlev_newcds": ("Zonal mean", "model_level"),
    "gfs_thredds_two_isobaric": ("Zonal mean", "isobaric3"),
    "gdas1_site_profile": ("Profile", "level"),
    "ifs_site_mlev_rh": ("Profile", "level"),
    "fv3gfs_native_state": ("Zonal mean", "z"),
    "ifs_hybrid_packed_metno": ("Zonal mean", "hybrid"),
    "e3sm_eam_rhi_ncol": ("Zonal mean", "lev"),
    "wrfout_v381": ("Zonal mean", "bottom_top"),
    "echam5_plev_rh": ("Zonal mean", "lev"),
    "geos_mlev_pl": ("Zonal mean", "z"),
    "jra3q_plev_spaces": ("Zonal mean", "level"),
    "ncep_climo_two_lev_axes": ("Zonal mean", "lev"),
    "gruan_rs92_frostpoint": ("Profile", "time"),
    "arm_sonde_sgp": ("Profile", "time"),
}


@pytest.mark.long
@pytest.mark.parametrize("case", CASES)
def test_each_producer_stands_on_the_ground_and_names_what_is_left_out(case, sample, tmp_path):
    rh, figure = picture_of(tmp_path, *arguments_of(case, sample))
    first = dict.fromkeys(re.findall(r"(?:^|; )only (\w+)", figure.get_suptitle()), 0)
    assert set(first) <= {"time", "Time", "valid_time", "ensemble_member"}
    assert cells(figure) == rh.isel(first).count()
    if (name := case.split()[0]) not in UPRIGHT:
        assert "Zonal mean" not in [axes.get_title() for axes in figure.axes]
        by_pressure = [axes.yaxis_inverted() for axes in figure.axes if axes.get_ylabel() == "pressure (hPa)"]
        assert all(by_pressure) and bool(by_pressure) == name.startswith(("ioda", "aircraft"))
        return
    title, dim = UPRIGHT[name]
    p = rh.copy(data=np.broadcast_to(CASES[case](Getter(case, sample))[2], rh.shape))
    shown = rh.isel({time: 0 for time in rh.dims if "time" in time.lower() and time != dim})
    expected, pressure = (x.to_series().groupby(dim, sort=False).mean().values for x in (shown, p))
    expected = expected[np.argsort(-pressure, kind="stable")]
    found = upwards(panel(figure, title))
    found, expected = found[np.isfinite(found)], expected[np.isfinite(expected)]
    # Bands of latitude weigh the columns unevenly, and a sonde's height and pressure may disagree in a step.
    assert abs(found - expected).mean() < abs(found[::-1] - expected).mean() / 3
    assert "time" not in panel(figure, title).get_ylabel().lower()
