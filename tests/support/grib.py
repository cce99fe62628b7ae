"""Makes GRIB messages with Python's own ecCodes, which is another copy than the one that frostgrid loads."""

import contextlib
import os

import eccodes
import numpy as np
import pytest

from tests.support import physics
from tests.support.files import read, run

needs_grib = pytest.mark.skipif(
    not os.environ.get("CI") and "with GRIB" not in run("--version").stdout, reason="the build has no ecCodes"
)

SHAPE = (3, 4)
REGULAR = {
    "Ni": 4,
    "Nj": 3,
    "latitudeOfFirstGridPointInDegrees": 60,
    "latitudeOfLastGridPointInDegrees": 40,
    "longitudeOfFirstGridPointInDegrees": 0,
    "longitudeOfLastGridPointInDegrees": 30,
    "iDirectionIncrementInDegrees": 10,
    "jDirectionIncrementInDegrees": 10,
}
# Edition 2's category and number, and edition 1's numbers in the WMO's table and in ECMWF's.
CODES = {
    "t": (0, 0, 11, 130),
    "pt": (0, 2, 13, 3),
    "q": (1, 0, 51, 133),
    "mixr": (1, 2, 53, None),
    "vp": (1, 4, 55, None),
    "dpt": (0, 6, 17, None),
    "r": (1, 1, 52, 157),
    "pres": (3, 0, 1, 54),
    "lnsp": (3, 25, None, 152),
    "u": (2, 2, 33, 131),
    "tlat": (191, 1, None, None),
    "tlon": (191, 2, None, None),
}
LEVELS = {"isobaric": (100, 100), "hybrid": (105, 109), "general": (150, None), "height": (103, 105), "surface": (1, 1)}
# Half levels: all of a [Pa], then all of b.
PV = np.array([0, 8192, 16384, 12288, 0, 0, 0.125, 0.25, 0.625, 1])


def message(name, values, level=50000, kind="isobaric", edition=2, grid=REGULAR, sample=None, pv=None, **keys):
    """An isobaric `level` is in Pa. `kind` may be a number too. NaN makes a bitmap. Further keys are set last."""
    category, number, wmo, ecmwf = CODES[name]
    code = LEVELS[kind][2 - edition] if kind in LEVELS else kind
    if edition == 2:
        own = {"parameterCategory": category, "parameterNumber": number, "typeOfFirstFixedSurface": code}
        own |= {"scaleFactorOfFirstFixedSurface": 0, "scaledValueOfFirstFixedSurface": level}
        if kind == "general":
            own |= {"typeOfSecondFixedSurface": 150, "scaleFactorOfSecondFixedSurface": 0}
            own |= {"scaledValueOfSecondFixedSurface": level + 1}
    else:
        in_128 = keys.get("table2Version", 128) == 128
        own = {"table2Version": 128, "indicatorOfParameter": ecmwf if in_128 else wmo, "indicatorOfTypeOfLevel": code}
        own |= {"level": level // 100 if kind == "isobaric" else level}
    template = {key: keys.pop(key) for key in ["productDefinitionTemplateNumber"] if key in keys}
    packing = {key: keys.pop(key) for key in ["packingType"] if key in keys}
    values = np.asarray(values, float).ravel()
    with opened(eccodes.codes_grib_new_from_samples(sample or f"regular_ll_pl_grib{edition}")) as handle:
        settings = grid | template | {"dataDate": 20200101, "dataTime": 0, "bitsPerValue": 24} | own | keys
        for key, value in settings.items():
            (eccodes.codes_set_array if np.ndim(value) else eccodes.codes_set)(handle, key, value)
        if pv is not None:
            eccodes.codes_set(handle, "PVPresent", 1)
            eccodes.codes_set_array(handle, "pv", pv)
        if np.isnan(values).any():
            eccodes.codes_set(handle, "bitmapPresent", 1)
            eccodes.codes_set(handle, "missingValue", 1e30)
        eccodes.codes_set_values(handle, np.nan_to_num(values, nan=1e30))
        for key, value in packing.items():
            eccodes.codes_set(handle, key, value)
        return eccodes.codes_get_message(handle)


@contextlib.contextmanager
def opened(handle):
    try:
        yield handle
    finally:
        eccodes.codes_release(handle)


def key_of(data, key):
    """As ecCodes reads it. Values that are missing are NaN."""
    with opened(eccodes.codes_new_from_message(data)) as handle:
        eccodes.codes_set(handle, "missingValue", 1e30)
        if key not in ("values", "latitudes", "longitudes", "pl", "pv"):
            return eccodes.codes_get(handle, key)
        values = eccodes.codes_get_array(handle, key)
        return np.where(values == 1e30, np.nan, values)


def save(path, *messages, between=b""):
    path.write_bytes(between.join(messages))
    return path


def sections_of(data):
    """Of a message of edition 2, by their numbers."""
    sections, at = {}, 16
    while at < len(data) - 4:
        length = int.from_bytes(data[at : at + 4], "big")
        sections[data[at + 4]] = data[at : at + length]
        at += length
    return sections


def from_sections(*sections):
    body = b"".join(sections) + b"7777"
    return b"GRIB\xff\xff\0\2" + (16 + len(body)).to_bytes(8, "big") + body


def with_octets(data, section, octet, replacement):
    """A message of edition 2 with other bytes from that octet on."""
    sections = sections_of(data)
    old = sections[section]
    sections[section] = old[: octet - 1] + replacement + old[octet - 1 + len(replacement) :]
    return from_sections(*sections.values())


class Air:
    """One map of each field, which differs with the seed."""

    def __init__(self, p=50000, seed=0, shape=SHAPE):
        random = np.random.default_rng([seed, int(np.mean(p))])
        self.p = p
        self.t = random.uniform(215, 260, shape)
        self.e = random.uniform(0.3, 1.2, shape) * physics.svp_ice(self.t)
        self.q = physics.specific_humidity(self.e, p)
        self.rh_ice = physics.rh_ice(self.t, self.e)

    def pair(self, **keys):
        keys = keys if "level" in keys else {"level": int(self.p), **keys}
        return [message("t", self.t, **keys), message("q", self.q, **keys)]


def icon(uuid="a27b8de618c411e4820ab5b098c6a5c0"):
    """The keywords of `message` for a mesh of 12 cells."""
    mesh = {"gridDefinitionTemplateNumber": 101, "numberOfGridUsed": 26, "numberOfGridInReference": 1}
    return {"grid": mesh | {"uuidOfHGrid": uuid, "numberOfDataPoints": 12}, "centre": 78, "kind": "general"}


def hybrid_pressure(level, ps):
    a, b = PV.reshape(2, -1)[:, level - 1 : level + 1].mean(axis=1)
    return a + b * ps


def hours_in(path, name="time"):
    """Since the start of 2020."""
    return (read(path, name) - 1577836800) / 3600
