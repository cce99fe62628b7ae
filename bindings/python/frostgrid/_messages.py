"""Warnings, and the library's messages in Python's terms."""

import functools
import os
import re
import sys
import traceback
import warnings
from collections.abc import Iterable

from . import _core


class InputWarning(UserWarning):
    """The inputs may not be what they are taken for, so the results may be wrong."""

    __module__ = "frostgrid"


_SHORT_FLAGS = {"-O": "overwrite", "-z": "deflate", "-f": "format"}
_OF_AGGREGATE = ("by", "over", "statistics", "histogram", "skip_bad")
_WORD = r"(?:'[^']*'|\\'|[^\s,;()'])+(?<![.:])"  # As a shell would read it.
_FLAG = re.compile(rf"`[^`]*`|(?<![^\s(])(?P<flag>--[a-z][a-z0-9-]*|-[Ozf]\b)(?P<rest> {_WORD})?")
# What follows a flag in a sentence, and is not its value.
_PROSE = {"a", "and", "gives", "has", "is", "leaves", "names", "or", "out", "outranks", "takes", "the", "to", "with"}


@functools.cache
def keywords() -> tuple[str, ...]:
    return tuple(row[0] for row in _core.options() + _core.file_options())


def _as_keyword(match: re.Match[str]) -> str:
    flag, rest = match["flag"] or "", match["rest"] or ""
    name = _SHORT_FLAGS.get(flag, flag[2:].replace("-", "_"))
    if name not in (*keywords(), *_OF_AGGREGATE):
        return match[0]
    if name in ("overwrite", "skip_bad"):
        return f"{name}=True{rest}"
    if not rest or rest[1:] in _PROSE:
        return f"`{name}`{rest}"
    value = re.sub(r"'([^']*)'|\\(')", r"\1\2", rest[1:])
    key, _, entry = value.rpartition("=")
    is_a_mapping = key and name in ("units", "select", "select_index")
    return f'{name}={{"{key}": "{entry}"}}' if is_a_mapping else f'{name}="{value}"'


def with_keywords(message: str) -> str:
    """ "--rh-over ice" becomes 'rh_over="ice"'. The commands of other programs, in backticks, stay."""
    return _FLAG.sub(_as_keyword, message)


def without_figures(message: str) -> str:
    """The same for every chunk, so that Python shows it once."""
    message = re.sub(r"\d+ of \d+ sampled cells", "sampled cells of a chunk", message)
    message = re.sub(r"\d+ cells, which is most of them", "most cells of a chunk", message)
    return re.sub(r"\. They were taken as: .*", "", message)


def warn(messages: Iterable[str]) -> None:
    """At the caller's line. From a worker of a Dask cluster, they also reach the client."""
    for message in map(with_keywords, messages):
        folders = [os.path.dirname(frame.f_code.co_filename) for frame, _ in traceback.walk_stack(sys._getframe())]
        level = len(folders) - folders[::-1].index(os.path.dirname(__file__)) + 1  # xarray may lie in between.
        getattr(sys.modules.get("distributed"), "warn", warnings.warn)(message, InputWarning, level)
