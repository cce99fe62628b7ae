"""Pictures of aggregates: the values that are drawn, against NumPy, and what the groups are called."""

import frostgrid.plot
import numpy as np
import pytest
import xarray as xr
from frostgrid.plot import quick_look
from numpy.testing import assert_allclose

from tests.support.archives import STATISTICS, Archive, aggregate, statistics_of
from tests.support.files import Atmosphere, without, write

pytestmark = pytest.mark.filterwarnings("error")

ARCHIVE = Archive()  # A tenth of its cells are missing, so counts differ. Its levels are 200, 500 and 800 hPa.
SEASONS = ["DJF", "MAM", "JJA", "SON"]


def aggregated(folder, options, variables=None, **keywords):
    source = write(folder / "in.nc", variables or ARCHIVE.variables())
    return xr.load_dataset(aggregate(folder, source, *options.split())[0], **{"decode_times": False} | keywords)


@pytest.fixture(scope="module")
def seasons(tmp_path_factory):
    return aggregated(tmp_path_factory.mktemp("seasons"), f"--by season --statistics {STATISTICS}")


def expected(by="season", over=(), name="ice_supersaturated_mean", weights=ARCHIVE.weights):
    output, _, statistic = name.rpartition("_")
    values = statistics_of(getattr(ARCHIVE, output), ARCHIVE.groups(by), over, weights)[statistic]
    return values * (100 if name == "ice_supersaturated_mean" else 1)


def panels(figure):
    return [axes for axes in figure.axes if axes.get_label() != "<colorbar>"]


def shades(figure):
    return np.array([np.ma.filled(axes.collections[-1].get_array(), np.nan) for axes in panels(figure)])


def titles(figure):
    return [axes.get_title() for axes in panels(figure)]


def notes(figure):
    return " ".join(figure.get_supxlabel().split())


def test_a_map_for_each_group_in_percent_on_one_scale(seasons):
    figure = quick_look(seasons, note="Made up")
    assert_allclose(shades(figure), expected()[:, 0])
    assert titles(figure) == SEASONS
    assert figure.get_suptitle() == "Frequency of ice supersaturation at 200 hPa"
    assert notes(figure) == "Made up; 2001-01-01 to 2003-03-27"
    [(low, high)] = {axes.collections[0].get_clim() for axes in panels(figure)}
    assert low == 0 and np.nanmax(shades(figure)) <= high <= 100
    assert figure.axes[-1].get_ylabel() == "frequency (%)"


@pytest.mark.parametrize("attribute", ["frostgrid_left_out", "frostgrid_passed_over"])
def test_a_picture_says_that_files_were_left_out(attribute, seasons):
    assert f"incomplete: see {attribute}" in notes(quick_look(seasons.assign_attrs({attribute: "a.nc"})))


@pytest.mark.parametrize("var, name", [("rh_ice", "rh_ice_mean"), ("rh_ice_sd", "rh_ice_sd")])
@pytest.mark.parametrize("level", [520, "520hPa"])
def test_another_variable_level_and_group(var, name, level, seasons):
    figure = quick_look(seasons.transpose("lon", "level", ...), level, 2, var=var)
    assert_allclose(shades(figure), expected(name=name)[2:3, 1])
    assert titles(figure) == ["JJA"]


@pytest.mark.parametrize(
    "by, calendar, decode, names",
    [
        ("month-of-year", "360_day", False, ["January", "February"]),
        ("hour-of-day", "standard", True, ["00 h", "06 h"]),
        ("year", "noleap", True, ["2001", "2002"]),
        ("month", "julian", False, ["January 2001", "February 2001"]),
        ("day", "360_day", False, ["2001-01-01", "2001-01-07"]),
        ("time", "standard", True, ["2001-01-01 00:00", "2001-01-07 06:00"]),
    ],
)
def test_the_names_of_groups(by, calendar, decode, names, tmp_path):
    variables = Archive((70, 1, 2, 2), calendar=calendar).variables()
    dataset = aggregated(tmp_path, f"--by {by}", variables, decode_times=decode)
    assert titles(quick_look(dataset, time=range(2))) == names
    assert titles(quick_look(dataset.isel(time=1))) == names[1:]


@pytest.mark.parametrize("name", ["ice_supersaturated_mean", "rh_ice_min", "rh_ice_max", "rh_ice_count"])
def test_a_section_on_request_is_that_of_all_the_values(name, seasons):
    figure = quick_look(seasons, var=name, kind="section")
    assert_allclose(shades(figure), expected(over=["lon"], name=name))
    assert all(axes.yaxis_inverted() for axes in panels(figure))


def test_a_section_where_longitude_was_reduced_and_curves_at_one_level(tmp_path):
    dataset, zonal = aggregated(tmp_path, "--by season --over longitude"), expected(over=["lon"])
    assert_allclose(shades(quick_look(dataset)), zonal)
    assert_allclose([line.get_ydata() for line in quick_look(dataset, "500hPa").axes[0].lines], zonal[:, 1])


def test_profiles_weigh_cells_by_count_and_area(seasons, tmp_path):
    reduced = aggregated(tmp_path, "--by season --over latitude,longitude")
    for figure in (quick_look(seasons, kind="profile"), quick_look(reduced)):
        lines = figure.axes[0].lines
        assert_allclose([line.get_xdata() for line in lines], expected(over=["lat", "lon"]))
        assert_allclose(lines[0].get_ydata(), [200, 500, 800])
        assert [line.get_label() for line in lines] == SEASONS


def test_many_groups_make_a_series(tmp_path, monkeypatch):
    monkeypatch.setattr("frostgrid._plot_pooling._CELLS_AT_ONCE", 1000)
    dataset, means = aggregated(tmp_path, "--by time"), expected("time", ["lat", "lon"])
    figure = quick_look(dataset)
    assert_allclose(shades(figure)[0], means.T)
    assert "130 groups" in notes(figure)
    assert_allclose(quick_look(dataset, "500hPa").axes[0].lines[0].get_xydata().T, [ARCHIVE.hours / 24, means[:, 1]])
    with_gap = quick_look(dataset.isel(time=[0, 1, 2, 9, 10]), "500hPa", kind="series").axes[0].lines[0].get_ydata()
    assert_allclose(with_gap, np.r_[means[:3, 1], np.nan, np.nan, means[9:11, 1]])
    with pytest.raises(ValueError, match=r"--time 0\.\.23"):
        quick_look(dataset, kind="map")


def test_one_number_of_a_file_without_dates(tmp_path):
    dataset = aggregated(tmp_path, "--over level,latitude,longitude", without(ARCHIVE.variables(), "time"))
    assert_allclose(quick_look(dataset).axes[0].lines[0].get_ydata(), expected("all", ["level", "lat", "lon"]))


def test_a_histogram_of_a_file_without_dates(tmp_path):
    dataset = aggregated(tmp_path, "--histogram rh_ice=0:200:100", without(ARCHIVE.variables(), "time"))
    [steps] = quick_look(dataset.isel(time=0, missing_dims="ignore")).axes[0].patches
    shares = [
        np.sum(side) / np.isfinite(ARCHIVE.rh_ice).sum() for side in (ARCHIVE.rh_ice < 100, ARCHIVE.rh_ice >= 100)
    ]
    assert_allclose(steps.get_data().values, 100 * np.array(shares))
    assert_allclose(steps.get_data().edges, [0, 100, 200])


def test_only_counts(tmp_path):
    figure = quick_look(aggregated(tmp_path, "--by year --statistics count"))
    assert_allclose(shades(figure), expected("year", name="rh_ice_count")[:, 0])


def test_a_histogram_counts_its_open_bins_in_the_whole(tmp_path):
    dataset = aggregated(tmp_path, "--by season --over longitude --histogram rh_ice=20:120:10")
    for level, rh in ((None, ARCHIVE.rh_ice), ("500hPa", ARCHIVE.rh_ice[:, 1])):
        figure = quick_look(dataset, level)
        for steps, group in zip(figure.axes[0].patches, ARCHIVE.groups("season"), strict=True):
            values = rh[group][np.isfinite(rh[group])]
            counts, edges = np.histogram(values, np.arange(20, 121, 10))
            assert_allclose(steps.get_data().values, 100 * counts / values.size)
            assert_allclose(steps.get_data().edges, edges)
        assert f"{100 * np.sum(rh < 20) / np.isfinite(rh).sum():.3g} % of the values lie below 20" in notes(figure)


@pytest.mark.parametrize("is_flat", [False, True], ids=["curvilinear", "unstructured"])
def test_other_grids(is_flat, tmp_path):
    lat, lon = np.meshgrid(np.linspace(30, 60, 5), np.linspace(0, 50, 6), indexing="ij")
    areas = np.random.default_rng(1).uniform(1e9, 9e9, lat.shape)
    dims, shape = (("cell",), (30,)) if is_flat else (("j", "i"), (5, 6))
    variables = without(ARCHIVE.variables(), "lat", "lon")
    for name in "tq":
        attributes = variables[name][2] | {"coordinates": "y0 x0", "cell_measures": "area: size"}
        variables[name] = (("time", "level", *dims), variables[name][1].reshape(-1, 3, *shape), attributes)
    for name, values, units in (("y0", lat, "degrees_north"), ("x0", lon + lat, "degrees_east"), ("size", areas, "m2")):
        variables[name] = (dims, values.reshape(shape), {"units": units})
    dataset = aggregated(tmp_path, "--by season", variables)
    figure = quick_look(dataset, "500hPa")
    assert_allclose(shades(figure), expected()[:, 1].reshape(4, *shape))
    if is_flat:
        assert_allclose(figure.axes[0].collections[-1].get_offsets(), np.c_[(lon + lat).ravel(), lat.ravel()])
    assert_allclose(shades(quick_look(dataset, kind="section")), expected(over=["lon"], weights=areas))
    assert "equally large" in notes(quick_look(dataset.drop_vars("size"), kind="profile"))


def test_hybrid_levels_lie_at_their_mean_pressure(tmp_path):
    ap, b = np.array([5000.0, 20000, 5000]), np.array([0, 0.05, 0.8])
    air = Atmosphere((2, 3, 5, 6), lambda ps: ap[:, None, None] + b[:, None, None] * ps)
    hybrid = {"standard_name": "atmosphere_hybrid_sigma_pressure_coordinate", "formula_terms": "ap: ap b: b ps: sp"}
    variables = air.variables() | {
        "level": (("level",), [1.0, 2, 3], hybrid),
        "ap": (("level",), ap, {"units": "Pa"}),
        "b": (("level",), b, {}),
        "sp": (("time", "lat", "lon"), air.ps / 100, {"units": "hPa"}),
    }
    dataset, pressures = aggregated(tmp_path, "--vars rh_ice", variables), air.p.mean((0, 2, 3)) / 100
    figure = quick_look(dataset)
    assert_allclose(shades(figure)[0], air.rh_ice[:, 1].mean(0))
    assert figure.get_suptitle() == f"Mean RH over ice near {pressures[1]:.0f} hPa (level 2)"
    assert_allclose(quick_look(dataset, kind="profile").axes[0].lines[0].get_ydata(), pressures)


@pytest.mark.parametrize(
    "options, remedy",
    [
        ({"var": "contrail"}, "--var takes ice_supersaturated_mean"),
        ({"var": "rh_ice_sd", "kind": "section"}, "--over longitude"),
        ({"var": "rh_ice", "kind": "profile"}, "--statistics mean,count"),
        ({"time": 4}, "from 0 to 3"),
        ({"level": "high"}, "such as 250hPa"),
        ({"kind": "globe"}, "map, section"),
    ],
)
def test_an_error_has_a_remedy(options, remedy, seasons):
    with pytest.raises((ValueError, IndexError), match=remedy):
        quick_look(seasons.drop_vars("rh_ice_count"), **options)


@pytest.mark.long
def test_the_command_writes_a_picture(seasons, tmp_path):
    seasons.to_netcdf(tmp_path / "issr.nc")
    options = ["--var=rh_ice", "--kind=section", "--time=1..2", "--dpi=30"]
    assert frostgrid.plot.main([str(tmp_path / "issr.nc"), "-o", str(tmp_path / "issr.png"), *options]) == 0
    assert (tmp_path / "issr.png").read_bytes().startswith(b"\x89PNG")
