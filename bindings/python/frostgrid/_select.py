"""`select` and `select_index` as the text that the library takes."""

import datetime
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from . import _core


def _value_text(value: Any) -> str:
    if hasattr(value, "magnitude"):  # Pint's
        return f"{_value_text(value.magnitude)} {value.units:~}"
    if isinstance(value, bool | np.bool_):
        raise _core.UsageError("a selection takes values or positions, and no mask; give np.flatnonzero(mask)")
    if isinstance(value, np.timedelta64):
        return f"{value / np.timedelta64(1, 's')} s"
    if isinstance(value, datetime.timedelta):
        return f"{value.total_seconds()} s"
    return str(value.isoformat() if hasattr(value, "isoformat") else value)


def _slice_text(part: slice, by_index: bool) -> str:
    start, stop, step = part.start, part.stop, 1 if part.step is None else part.step
    if not by_index:
        if part.step is not None:
            raise _core.UsageError(f"select takes no step, as {part} has; list the values, or use select_index")
        return "..".join("" if end is None else _what_text(end, by_index) for end in (start, stop))
    start = start or 0
    if start < 0 or step < 1 or (step > 1 if stop is None else stop <= start):
        raise _core.UsageError(f"select_index: {part} must count up from 0 or more, and have a stop if it has a step")
    if step > 1:
        return ",".join(map(str, range(start, stop, step)))
    return f"{start}..{'' if stop is None else stop - 1}"


def _what_text(what: Any, by_index: bool) -> str:
    if isinstance(what, slice):
        return _slice_text(what, by_index)
    if hasattr(what, "__array__") and not hasattr(what, "magnitude"):
        what = np.asarray(what)[()]
    if isinstance(what, str) or not np.iterable(what):
        return _value_text(what)
    return ",".join(_what_text(item, by_index) for item in what)


def as_cuts(name: str, cuts: Mapping[str, Any] | str | Iterable[str] | None) -> list[tuple[str, str]]:
    """Text is AXIS=WHAT, as on the command line."""
    if not isinstance(cuts, Mapping):
        return [(name, cut) for cut in ([cuts] if isinstance(cuts, str) else cuts or [])]
    everything = [axis for axis, what in cuts.items() if isinstance(what, slice) and what == slice(None)]
    by_index = name == "select_index"
    return [(name, f"{axis}={_what_text(what, by_index)}") for axis, what in cuts.items() if axis not in everything]
