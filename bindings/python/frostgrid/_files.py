"""The file pipeline, and the tables."""

import json
import os
from collections.abc import Mapping, Sequence
from typing import Any

from . import _core
from ._messages import warn
from ._request import Options, as_options
from ._select import as_cuts

Path = str | os.PathLike[str]


def _paths(inputs: Path | Sequence[Path]) -> list[str]:
    return [os.fspath(inputs)] if isinstance(inputs, str | os.PathLike) else [os.fspath(path) for path in inputs]


def _file_options(keywords: dict[str, Any]) -> Options:
    cuts = [cut for name in ("select", "select_index") for cut in as_cuts(name, keywords.pop(name, None))]
    return (*as_options(keywords), *cuts)


def derive(inputs: Path | Sequence[Path], output: Path, **options: Any) -> dict[str, Any]:
    """Does what `frostgrid derive` does, and returns its summary: the choices made, and the counts of cells.

    Keywords are its options with underscores: `vars=["rh_ice"]`, `units={"q": "g/kg"}`, `deflate=1`, `overwrite=True`.
    `select` and `select_index` map axes to text, values, lists or slices: `select={"level": "150..350hPa"}`. A slice of
    values includes its end, as in xarray, and one of positions does not, as in Python.
    """
    summary: dict[str, Any] = json.loads(_core.derive(_paths(inputs), os.fspath(output), _file_options(options)))
    warn(summary["warnings"])
    return summary


def aggregate(inputs: Path | Sequence[Path], output: Path, **options: Any) -> dict[str, Any]:
    """Does what `frostgrid aggregate` does, for files and folders, and returns its summary.

    Keywords are its options: `by="season"`, `over=["longitude"]`, `statistics=["mean", "sd"]`, `skip_bad=True`,
    `histogram={"rh_ice": (0, 200, 5)}`, `select={"level": "150..350hPa"}`, and those of `derive`.
    """
    if isinstance(bins := options.get("histogram"), Mapping):
        options["histogram"] = {
            name: some if isinstance(some, str) else ":".join(map(str, some)) for name, some in bins.items()
        }
    summary: dict[str, Any] = json.loads(_core.aggregate(_paths(inputs), os.fspath(output), _file_options(options)))
    warn(summary["warnings"] + [f"left out: {fault}" for fault in summary["left_out"]])
    return summary


def inspect(inputs: Path | Sequence[Path], **options: Any) -> dict[str, Any]:
    """What `derive` would do, as `frostgrid inspect --json` gives it."""
    return dict(json.loads(_core.inspect(_paths(inputs), _file_options(options))))


def formulas() -> dict[str, Any]:
    """The formulations and the outputs, as `frostgrid formulas --json` gives them."""
    return dict(json.loads(_core.formulas()))


def devices() -> dict[str, Any]:
    """The instruction set, the threads and the GPUs, as `frostgrid devices --json` gives them."""
    return dict(json.loads(_core.devices()))
