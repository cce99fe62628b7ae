"""What the made files are built from: air, and variables as they are stored."""

import numpy as np

from tests.support import physics
from tests.support.producers import on


class Air:
    """A standard atmosphere with noise, at the pressures `p`. Some of it is supersaturated, but only over ice."""

    def __init__(self, p, shape=None, warmer=0, seed=1):
        random = np.random.default_rng(seed)
        self.p = p = np.broadcast_to(p, shape or np.shape(p)).astype(float)
        self.t = t = np.maximum(288 * (p / 101325) ** 0.19 + warmer, 214) + random.uniform(-8, 8, p.shape)
        moist = np.minimum(random.uniform(0.1, 1.3, p.shape) * physics.svp_ice(t), 0.99 * physics.svp_liquid(t))
        self.e = np.where(p > 9000, moist, random.uniform(3e-6, 6e-6, p.shape) * p)
        self.q = physics.specific_humidity(self.e, p)

    def dew_point(self, curve=physics.svp_liquid):
        return physics.inverse(curve, self.e)

    def rh(self, curve=physics.svp_liquid):
        """As a fraction."""
        return self.e / curve(self.t)


def ice_or_liquid(t):
    return np.where(t < 273.15, physics.svp_ice(t), physics.svp_liquid(t))


def surface_pressure(*shape):
    return np.random.default_rng(2).uniform(91000, 102000, shape)


def hybrid(eta):
    """a in Pa and b, of levels that are at `eta` times a surface pressure of 1000 hPa."""
    b = np.maximum((eta - 0.08) / 0.92, 0) ** 2
    return 1e5 * (eta - b), b


def column(values):
    return np.asarray(values)[:, None, None]


def stored(dimensions, kind="f4", storage=(), **shared):
    """Like `on`, but takes values as they are meant: it packs them, fills in for NaN, and gives them their type."""

    def variable(values, units=None, long_name=None, **more):
        names, values, own = on(dimensions)(np.asarray(values), units, long_name, **shared | more)
        if "scale_factor" in own:
            values = np.round((values - own.get("add_offset", 0)) / own["scale_factor"])
        for mark in ("_FillValue", "missing_value"):
            if mark in own:
                own[mark] = np.dtype(kind).type(own[mark])
                values = np.where(np.isnan(values), own[mark], values)
        return names, values.astype(kind), own, storage

    return variable


def axis(name, values, units=None, long_name=None, kind="f8", **more):
    return {name: stored(name, kind)(values, units, long_name, **more)}


def lat_lon(shape, corner, names=("lat", "lon"), units=("degrees_north", "degrees_east"), step=(1, 1), **more):
    """Each family of files has a corner of its own, or a batch would take them for one grid."""
    rows, columns = (start + by * np.arange(n) for start, by, n in zip(corner, step, shape[-2:], strict=True))
    return axis(names[0], rows, units[0], **more) | axis(names[1], columns, units[1], **more)


def deflated(level, chunks=None, shuffle=True):
    return {"zlib": True, "complevel": level, "shuffle": shuffle, "chunksizes": chunks}


def characters(texts):
    return np.array([list(text) for text in texts], "S1")
