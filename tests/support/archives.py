"""An archive as awkward as real ones are, and NumPy's statistics of it."""

import warnings

import netCDF4
import numpy as np

from tests.support.files import DIMS, Atmosphere, run, without, write

UNITS = "hours since 2001-01-01"
STATISTICS = "mean,sd,min,max,count"


class Archive:
    """T and q of a 360-day calendar, cut into different spans, with missing cells, under names that are in no order."""

    def __init__(self, shape=(130, 3, 5, 6), step=150, calendar="360_day", kind="f8"):
        self.air = air = Atmosphere(shape)
        self.hours = step * np.arange(shape[0], dtype=float)
        self.calendar, self.kind = calendar, kind
        self.dates = netCDF4.num2date(self.hours, UNITS, calendar)
        missing = np.random.default_rng(2).random(shape) < 0.1
        missing[:, 0, 0, 0] = True
        air.q[missing] = np.nan
        self.rh_ice = np.where(missing, np.nan, air.rh_ice)
        self.ice_supersaturated = np.where(missing, np.nan, (air.rh_ice > 100) & (air.t < 273.16))
        self.weights = np.cos(np.radians(air.axes()["lat"][1]))[:, None]

    def variables(self, times=slice(None), **storage):
        variables = self.air.variables(self.kind, **storage)
        variables["time"] = (("time",), self.hours, {"units": UNITS, "calendar": self.calendar})
        return {
            name: (dims, values[times] if dims[0] == "time" else values, *rest)
            for name, (dims, values, *rest) in variables.items()
        }

    def write(self, folder, cuts_of_t=(0.3, 0.55), cuts_of_q=(0.2, 0.55, 0.9), **storage):
        """Returns the paths of T's files and of q's, each in order of time."""
        folder.mkdir(exist_ok=True)
        names = iter(np.random.default_rng(3).permutation(100))
        paths = {}
        for own, other, cuts in (("t", "q", cuts_of_t), ("q", "t", cuts_of_q)):
            edges = [round(share * len(self.hours)) for share in (0, *cuts, 1)]
            paths[own] = [
                write(folder / f"{next(names)}.nc", without(self.variables(slice(*span), **storage), other))
                for span in zip(edges, edges[1:], strict=False)
            ]
        return paths["t"], paths["q"]

    def groups(self, by):
        """The indices of each group's times, in the order of the output."""
        key = {
            "all": lambda date: 0,
            "year": lambda date: date.year,
            "month": lambda date: (date.year, date.month),
            "day": lambda date: (date.year, date.month, date.day),
            "season": lambda date: date.month % 12 // 3,
            "month-of-year": lambda date: date.month,
            "hour-of-day": lambda date: date.hour,
            "time": lambda date: date,
        }[by]
        keys = [key(date) for date in self.dates]
        return [[i for i, own in enumerate(keys) if own == one] for one in sorted(set(keys))]


def statistics_of(values, groups, over=(), weights=1.0):
    """By name. `values` has the dimensions `DIMS`."""
    axes = (0, *(DIMS.index(name) for name in over))
    found = {name: [] for name in STATISTICS.split(",")}
    for group in groups:
        some = values[group]
        known = np.where(np.isnan(some), 0, weights)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # Of cells without values.
            total = known.sum(axes, keepdims=True)
            mean = np.nansum(known * some, axes, keepdims=True) / total
            found["mean"].append(mean.squeeze(axes))
            found["sd"].append(np.sqrt(np.nansum(known * (some - mean) ** 2, axes) / total.squeeze(axes)))
            found["min"].append(np.nanmin(some, axes))
            found["max"].append(np.nanmax(some, axes))
        found["count"].append((~np.isnan(some)).sum(axes))
    return {name: np.array(each) for name, each in found.items()}


def stored_values(path):
    """The bytes of every variable."""
    with netCDF4.Dataset(path) as file:
        file.set_auto_maskandscale(False)
        return {name: np.asarray(variable[...]).tobytes() for name, variable in file.variables.items()}


def aggregate(folder, *arguments, **keywords):
    """Returns the output's path and what the command said."""
    result = run("aggregate", *arguments, "-o", folder / "out.nc", "-O", **keywords)
    return folder / "out.nc", result.stderr
