"""A call on small plain arrays costs little more than its arithmetic, since all that its keywords decide is kept."""

import functools
from typing import Any

from . import _core
from ._messages import warn
from ._request import HUMIDITIES, INPUTS, as_options, kept_while_valid, plan_for

_HUMIDITIES = frozenset(HUMIDITIES)
_NOT_FOR_A_PLAN = frozenset((*INPUTS, "precision", "stream"))


@kept_while_valid
@functools.lru_cache(maxsize=64, typed=True)
def _shortcut_for(names: tuple[str, ...], measure: str, /, **options: Any) -> _core.Shortcut | None:
    request = as_options({**options, "vars": names, "humidity": measure})
    try:
        return _core.Shortcut(plan_for(request))
    except _core.UsageError:  # The inputs' attributes may settle it, or else the long way tells it better.
        return None


def evaluate(names: tuple[str, ...], arguments: dict[str, Any], out: Any = None) -> list[Any] | None:
    """The outputs; None if the call must go the long way."""
    options = arguments.copy()
    temperature, pressure, measure = options.pop("temperature", None), options.pop("pressure", None), "vapor_pressure"
    for keyword in options:
        if keyword in _HUMIDITIES:
            measure = keyword
    humidity = options.pop(measure, None)
    if options and not (_NOT_FOR_A_PLAN.isdisjoint(options) and all(map(_is_simple, options.values()))):
        return None
    shortcut = _shortcut_for(names, measure, **options)
    outcome = shortcut and shortcut.evaluate(temperature, humidity, pressure, out)
    if not outcome:
        return None
    if outcome[0]:
        warn(outcome[0])
    return outcome[1]


def _is_simple(value: Any) -> bool:
    return value is None or isinstance(value, str | float | int)
