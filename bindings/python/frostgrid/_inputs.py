"""What an input carries beside its numbers: units, missing values and packing, whichever library it comes from."""

import base64
import re
import struct
import sys
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from . import _core
from ._messages import warn
from ._recipe import Field
from ._request import HUMIDITIES, Attributes, as_attributes

STORAGE = ("scale_factor", "add_offset", "_FillValue", "missing_value", "_Unsigned")
_VALIDITY = ("valid_range", "valid_min", "valid_max", "signedness")


def is_instance(value: Any, module: str, *names: str) -> bool:
    return module in sys.modules and isinstance(value, tuple(getattr(sys.modules[module], name) for name in names))


def is_xarray(value: Any) -> bool:
    return is_instance(value, "xarray", "DataArray", "Variable")


def is_pandas(value: Any) -> bool:
    return is_instance(value, "pandas", "Series", "DataFrame")


def is_packed(attributes: Mapping[Any, Any]) -> bool:
    return bool(np.any(attributes.get("scale_factor", 1) != 1) or np.any(attributes.get("add_offset", 0) != 0))


def for_decoding(attributes: Mapping[Any, Any]) -> Attributes:
    """Those that say how its values are stored, and which are missing."""
    return as_attributes({key: attributes[key] for key in STORAGE + _VALIDITY if key in attributes})


def without_units(values: Any) -> tuple[Any, str | None]:
    """The numbers of a quantity of Pint, Astropy or unyt, and its units; anything else as it is, and None."""
    if hasattr(type(values), "magnitude") and hasattr(type(values), "units"):
        return values.magnitude, format(values.units, "D")  # Spelled out, however its registry prints them.
    units = getattr(values, "unit", getattr(values, "units", None)) if isinstance(values, np.ndarray) else None
    if units is not None and hasattr(values, "value"):
        return values.value, str(units) or "1"
    return values, None


class Input(NamedTuple):
    values: Any  # An array or a number. Those of xarray and pandas keep their labels.
    attributes: dict[str, Any]
    stored: bool = False  # It may hold what a file holds, such as fill values.

    @property
    def units(self) -> str:
        _, text, numbers = as_attributes({"units": self.attributes.get("units", "")}).get("units", ("", "", []))
        return text or " ".join(f"{number:g}" for number in numbers)

    def field(self, keyword: str) -> Field:
        try:
            role, scale, offset = _core.conversion(self.units, keyword)
        except _core.UsageError as error:
            raise _core.UsageError(f"`{keyword}`: {error}; mend its units, or pass its bare values") from None
        # xarray takes these from what it has decoded, and a valid range may since have gone stale.
        storage = for_decoding(self.attributes) if any(key in self.attributes for key in STORAGE) else {}
        input = "humidity" if keyword in HUMIDITIES else keyword
        return Field(input, keyword, role, scale, offset, storage if self.stored else None)


def _of_xarray(value: Any, keyword: str) -> Input:
    values, units = without_units(value.data)
    attributes = dict(value.attrs) if units is None else {**value.attrs, "units": units}
    if is_packed(attributes) and value.dtype.kind == "f" and "dtype" not in value.encoding:
        warn([f"`{keyword}` is taken as unpacked, as it holds floats; if so, remove its scale_factor and add_offset"])
        attributes = {key: value for key, value in attributes.items() if key not in STORAGE}
    return Input(value if units is None else value.copy(deep=False, data=values), attributes, True)


def _of_netcdf4(variable: Any) -> Input:
    masks, scales = getattr(variable, "mask", True), getattr(variable, "scale", True)
    try:
        variable.set_auto_maskandscale(True)
        values = variable[:] if variable.ndim else variable[...]
    finally:
        variable.set_auto_mask(masks)
        variable.set_auto_scale(scales)
    return Input(values, {key: getattr(variable, key) for key in variable.ncattrs() if key not in STORAGE})


def _with_zarr_fill(array: Any) -> dict[str, Any]:
    """xarray keeps `_FillValue` as the array's own fill value in Zarr 2, and for floats in base 64 in Zarr 3."""
    attributes = dict(array.attrs)
    if "_ARRAY_DIMENSIONS" in attributes and getattr(array, "fill_value", None) is not None:
        attributes.setdefault("_FillValue", array.fill_value)
    if isinstance(text := attributes.get("_FillValue"), str) and re.fullmatch(r"[\w+/]{11}=", text):
        attributes["_FillValue"] = struct.unpack("<d", base64.b64decode(text))[0]
    return attributes


def unwrapped(value: Any, keyword: str) -> Input:
    if is_xarray(value):
        return _of_xarray(value, keyword)
    if is_pandas(value):
        _, units = without_units(getattr(value.values, "quantity", None))  # From pint-pandas.
        bare = value if units is None else value.pint.magnitude
        return Input(bare, dict(value.attrs) if units is None else {**value.attrs, "units": units})
    if hasattr(type(value), "ncattrs") and hasattr(type(value), "set_auto_mask"):
        return _of_netcdf4(value)
    if hasattr(type(value), "attrs"):  # h5py and Zarr
        return Input(np.asarray(value), _with_zarr_fill(value), True)
    if isinstance(value, list | tuple) and any(map(np.ma.isMaskedArray, value)):
        return Input(np.ma.stack(value), {})
    values, units = without_units(value)
    if units is None:
        return Input(value, {})
    inner = unwrapped(values, keyword)
    return inner._replace(attributes={**inner.attributes, "units": units})
