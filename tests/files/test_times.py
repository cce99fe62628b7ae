"""Times, forecasts and members pair by what they mean, in `derive` and in `batch` alike."""

import os

import h5py
import netCDF4
import numpy as np
import pytest
import xarray as xr
from numpy.testing import assert_allclose

from tests.support.files import DIMS, Atmosphere, derive, read, refuse, run, without, write

AIR = Atmosphere()
HOURS = np.array([0.0, 6, 12])
SINCE = "hours since 2001-01-01"
START = {"units": SINCE, "standard_name": "forecast_reference_time"}
MEMBERS = np.array(["r1i1p1f1", "r2i1p1f1", "r10i1p1f1"])


def field_file(folder, name, coordinates, order=slice(None), file=None, **attributes):
    """T or q, whose first dimension is that of the first coordinate that has one."""
    first = next(dims[0] for dims, *_ in coordinates.values() if dims)
    _, values, own, _ = AIR.variables()[name]
    field = ((first, *DIMS[1:]), values[order], {**own, "coordinates": " ".join(without(coordinates, first))})
    (folder / "in").mkdir(exist_ok=True)
    return write(
        folder / "in" / f"{file or name}.nc",
        {**without(AIR.axes(), "time"), **coordinates, name: field},
        unlimited=(),
        **attributes,
    )


def times(values, units=SINCE, **attributes):
    return {"time": (("time",), values, {"units": units, **attributes})}


def starts(hours=HOURS, step=0.0, valid=True):
    """As cfgrib writes one step of several forecasts."""
    coordinates = {
        "time": (("time",), hours, START),
        "step": ((), step, {"units": "hours", "standard_name": "forecast_period"}),
    }
    return coordinates | (
        {"valid_time": (("time",), hours + step, {"units": SINCE, "standard_name": "time"})} if valid else {}
    )


def steps(start=0.0, hours=HOURS, units="hours", valid=True):
    """As cfgrib writes several steps of one forecast."""
    step = (
        ("step",),
        hours * {"hours": 1, "seconds": 3600}[units],
        {"units": units, "standard_name": "forecast_period"},
    )
    coordinates = {"step": step, "time": ((), start, START)}
    return coordinates | ({"valid_time": (("step",), start + hours, {"units": SINCE})} if valid else {})


def valid_from(start):
    """As Iris writes a forecast."""
    return times(HOURS) | {"forecast_reference_time": ((), start, START)}


def members(names, kind="strings"):
    if kind == "strings":
        return {"member_id": (("member_id",), names, {})}
    characters = np.char.ljust(names, 12).astype("S12").view("S1").reshape(-1, 12)
    return {"member_id" if kind == "characters" else "name": (("member_id", "length"), characters, {})}


def along_a_track(values, units):
    return {"time": (("obs",), values, {"units": units})}


SAME = {
    "a packed clock": (times(HOURS, "hours since 2001-01-01 12:00"), times(HOURS, "hours since 20010101T1200")),
    "another word and unit": (times(HOURS), times(HOURS / 3, "3 hours after 2001-1-1")),
    "a zone": (times(HOURS), times(HOURS / 168, "weeks @ 2001-01-01 05:30 +0530")),
    "months": (times([12.0, 13, 14], "months since 2000-01-01"), times([0.0, 1, 2], "months since 2001-1-1 0:0")),
    "months of 30 days": (
        times([0.0, 1, 2], "months since 2001-01-01", calendar="360_day"),
        times([0.0, 720, 1440], calendar="360_day"),
    ),
    "a float": (
        times(7000 + HOURS / 144, "days since 1980-01-01"),
        times(np.float32(7000 + HOURS / 144), "days since 1980-01-01"),
    ),
    "one step": (starts(step=120.0), starts(step=120.0, valid=False)),
    "a step and valid times": (starts(step=120.0), times(HOURS + 120)),
    "valid times and a step": (times(HOURS + 120), starts(step=120.0, valid=False)),
    "steps in other units": (steps(), steps(units="seconds")),
    "one forecast": (valid_from(-6.0), valid_from(-6.0)),
    "early and final ERA5": tuple(
        times(HOURS) | {"expver": (("time",), ["0001", "0001", last], {})} for last in ("0001", "0005")
    ),
    "a track": (along_a_track(HOURS, SINCE), along_a_track(HOURS * 60 + 1440, "minutes since 2000-12-31")),
}
OTHER = {
    "other steps": (starts(), starts(step=120.0)),
    "other steps, without valid times": (starts(valid=False), starts(step=6.0, valid=False)),
    "other starts that are valid together": (starts(), starts(HOURS - 120, 120.0)),
    "starts for valid times": (starts(step=120.0), times(HOURS)),
    "the steps of another forecast": (steps(), steps(24.0)),
    "the same, without valid times": (steps(valid=False), steps(24.0, valid=False)),
    "other steps beside plain times": tuple(
        times(HOURS) | {"step": ((), step, {"units": "hours"})} for step in (0.0, 6.0)
    ),
    "another forecast": (valid_from(0.0), valid_from(-6.0)),
    "a track on another day": (along_a_track(HOURS, SINCE), along_a_track(HOURS, "hours since 2001-01-02")),
    "months and days": (times([0.0, 1, 2], "months since 2001-01-01"), times([0.0, 31, 59], "days since 2001-01-01")),
    "other members": (members(MEMBERS), members(np.array([*MEMBERS[:2], "r3i1p1f1"]))),
    "members under another name": tuple(
        {name: (("e",), np.char.add(MEMBERS, ending), {"standard_name": "realization"})}
        for name, ending in (("label", ""), ("run", "0"))
    ),
    "members as words and as numbers": (
        members(np.array(["1", "2", "3"])),
        {"member_id": (("member_id",), [2, 1, 4], {})},
    ),
    "another member": tuple(times(HOURS) | {"member_id": ((), name, {})} for name in MEMBERS[:2]),
}


@pytest.mark.parametrize("case", SAME)
def test_the_same_times_pair(case, tmp_path):
    paths = [field_file(tmp_path, name, coordinates) for name, coordinates in zip("tq", SAME[case], strict=True)]
    assert_allclose(derive(tmp_path, *paths), AIR.rh_ice, rtol=1e-10)
    run("batch", *paths, "--out-dir", tmp_path / "out")
    assert_allclose(read(tmp_path / "out/t.frostgrid.nc", "rh_ice"), AIR.rh_ice, rtol=1e-10)


@pytest.mark.parametrize("case", OTHER)
def test_other_times_do_not(case, tmp_path):
    paths = [field_file(tmp_path, name, coordinates) for name, coordinates in zip("tq", OTHER[case], strict=True)]
    refuse(tmp_path, *paths, says="q.nc")
    run("batch", *paths, "--out-dir", tmp_path / "out", status=1)
    assert not os.listdir(tmp_path / "out")


def test_the_steps_that_both_have_are_used(tmp_path):
    paths = field_file(tmp_path, "t", steps()), field_file(tmp_path, "q", steps(hours=HOURS[[2, 1]]), [2, 1])
    assert_allclose(derive(tmp_path, *paths), AIR.rh_ice[1:], rtol=1e-10)
    assert list(read(tmp_path / "out.nc", "valid_time")) == [6, 12]
    field_file(tmp_path, "q", steps(hours=HOURS[:1]), [0], "q0")
    run("batch", tmp_path / "in", "--out-dir", tmp_path / "out")
    pieces = sorted((read(path, "rh_ice") for path in (tmp_path / "out").iterdir()), key=len)
    assert_allclose(np.concatenate(pieces), AIR.rh_ice, rtol=1e-10)


@pytest.mark.parametrize("as_scalar", [False, True])
@pytest.mark.parametrize(("whole", "cut"), ["tq", "qt"])
def test_a_file_for_each_step(whole, cut, as_scalar, tmp_path):
    for start in (0.0, 6.0):  # The two forecasts are valid at some of the same times.
        order = [0, 1, 2] if start == 0 else [2, 0, 1]
        field_file(tmp_path, whole, steps(start), order, f"{whole}{start:.0f}")
        for i, step in enumerate(HOURS):
            path = field_file(tmp_path, cut, steps(start, HOURS[[i]]), [order[i]], f"{cut}{start:.0f}_{step:.0f}")
            if as_scalar:
                single = xr.load_dataset(path, decode_cf=False).squeeze("step").reset_coords("step")
                single[cut].attrs["coordinates"] += " step"
                single.to_netcdf(path)
    found = derive(tmp_path, tmp_path / f"in/{whole}0.nc", tmp_path / f"in/{cut}0_6.nc")
    assert_allclose(found.squeeze(), AIR.rh_ice[1], rtol=1e-10)
    run("batch", tmp_path / "in", "--out-dir", tmp_path / "out")
    pieces = {
        (read(p, "time").item(), read(p, "step").item()): read(p, "rh_ice").squeeze()
        for p in (tmp_path / "out").iterdir()
    }
    assert_allclose([pieces[key] for key in sorted(pieces)], AIR.rh_ice[[0, 1, 2, 2, 0, 1]], rtol=1e-10)


def test_one_member_is_not_spread_over_others(tmp_path):
    q = without(AIR.axes(), "time") | {
        "member_id": ((), MEMBERS[0], {}),
        "q": (DIMS[1:], AIR.q[0], {"units": "1", "coordinates": "member_id"}),
    }
    refuse(tmp_path, field_file(tmp_path, "t", members(MEMBERS)), write(tmp_path / "q.nc", q), says="member_id")


@pytest.mark.parametrize("kind", ["S9", "S40", "enumeration"])
def test_members_in_hdf5s_other_types(kind, tmp_path):
    for name, order in (("t", [0, 1, 2]), ("q", [2, 0, 1])):
        with h5py.File(tmp_path / f"{name}.nc", "w") as file:
            if kind == "enumeration":
                file["kind"] = h5py.enum_dtype({str(member): i for i, member in enumerate(MEMBERS)}, "u1")
                file.create_dataset("member", data=order, dtype=file["kind"])
            else:
                file["member"] = MEMBERS[order].astype(kind)
            file["member"].make_scale("member")
            file[name] = getattr(AIR, name)[order, 0, 0, 0]
            file[name].attrs["units"] = np.bytes_({"t": "K", "q": "kg/kg"}[name])
            file[name].dims[0].attach_scale(file["member"])
    found = derive(tmp_path, tmp_path / "t.nc", tmp_path / "q.nc", "--pressure", AIR.levels[0])
    assert_allclose(found, AIR.rh_ice[:, 0, 0, 0], rtol=1e-10)
    with netCDF4.Dataset(tmp_path / "out.nc") as out:
        assert list(out["member"][:]) == list(MEMBERS)


def test_one_rounded_time_is_not_given_to_its_neighbors(tmp_path):
    days = 730000 + np.array([0, 1, 2]) / 24  # A float holds them to an hour and a half.
    units = "days since 0001-01-01"
    paths = (
        field_file(tmp_path, "t", times(days, units)),
        field_file(tmp_path, "q", times(np.float32(days[:1]), units), [0]),
    )
    assert_allclose(derive(tmp_path, *paths), AIR.rh_ice[:1], rtol=1e-10)


@pytest.mark.parametrize("kind", ["strings", "characters", "beside the dimension"])
def test_members_are_matched_by_name(kind, tmp_path):
    order = [2, 0, 1]
    paths = (
        field_file(tmp_path, "t", members(MEMBERS, kind)),
        field_file(tmp_path, "q", members(MEMBERS[order], kind), order),
    )
    assert_allclose(derive(tmp_path, *paths), AIR.rh_ice, rtol=1e-10)


@pytest.mark.parametrize(
    "variants",
    [
        [starts(), starts(step=6.0)],
        [valid_from(0.0), valid_from(-6.0)],
        [steps(), steps(6.0)],
        [members(MEMBERS), members(np.char.add(MEMBERS, "b"))],
    ],
)
def test_a_batch_finds_each_forecasts_own_partner(variants, tmp_path):
    orders = [[0, 1, 2], [2, 0, 1]]
    for i, name in np.ndindex(2, 2):
        field_file(tmp_path, "tq"[name], variants[i], orders[i], f"{'tq'[name]}{i}")
    run("batch", tmp_path / "in", "--out-dir", tmp_path / "out")
    for i, order in enumerate(orders):
        assert_allclose(read(tmp_path / f"out/t{i}.frostgrid.nc", "rh_ice"), AIR.rh_ice[order], rtol=1e-10)


@pytest.mark.parametrize(
    "attribute, values",
    [
        ("driving_source_id", ["GCM-A", "GCM-B"]),
        ("driving_experiment_id", ["ssp126", "ssp585"]),
        ("driving_variant_label", ["r1i1p1f1", "r2i1p1f1"]),
        ("version_realization", ["v1-r1", "v1-r2"]),
        ("driving_experiment_name", ["rcp26", "rcp85"]),
        ("CORDEX_domain", ["EUR-11", "MED-11"]),
        ("realization_index", [1, 2]),
    ],
)
def test_runs_are_kept_apart(attribute, values, tmp_path):
    paths = [
        field_file(tmp_path, name, times(HOURS), **{attribute: value}) for name, value in zip("tq", values, strict=True)
    ]
    assert attribute.lower() in run("derive", *paths, "-o", tmp_path / "out.nc", "-q").stderr
    run("batch", *paths, "--out-dir", tmp_path / "out", status=1)
    assert not os.listdir(tmp_path / "out")
    run("batch", paths[0], field_file(tmp_path, "q", times(HOURS)), "--out-dir", tmp_path / "out")  # It does not say.
