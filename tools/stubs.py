"""Writes the package's stubs from its tables: PYTHONPATH=build/python python -m tools.stubs"""

import importlib
from collections.abc import Sequence
from pathlib import Path

from frostgrid import _core
from frostgrid._files import formulas
from frostgrid._help import OPTIONS
from frostgrid._request import INPUTS

STUBS = Path(__file__).resolve().parents[1] / "bindings/python/frostgrid/__init__.pyi"
# The options that take nothing but the names in their table, and whose callers' types have always been checked so.
CLOSED = ("rh_over", "out_of_range", "precision")
HEAD = """# Made by tools/stubs.py.
from collections.abc import Sequence
from typing import Any, Literal, Protocol, TypeAlias

from numpy.typing import ArrayLike

"""


def alias(option: str) -> str:
    return "_" + option.title().replace("_", "")


def type_of(option: str, names: Sequence[str]) -> str:
    form = next((row[1] for row in _core.options() if row[0] == option), "N")
    if option in CLOSED:
        return alias(option)
    if names:
        return f"{alias(option)} | str" + (" | float | Sequence[float]" if "|" in form else "")
    return "float | str" if form else "bool | str"


def stubs() -> str:
    interface = importlib.import_module("frostgrid._interface")
    outputs = formulas()["outputs"]
    others = sorted(set(interface.__all__) - {output["name"] for output in outputs} - {"__version__"})
    homes = [(module, name) for name in others for module in ("_core", "_evaluate", "_files", "_messages")]
    lines = [
        f"from .{module} import {name} as {name}"
        for module, name in sorted(homes)
        if getattr(importlib.import_module(f"frostgrid.{module}"), name, None) is getattr(interface, name)
    ]
    lines += ["", "__version__: str", ""]
    for option, (_, names) in OPTIONS.items():
        if names:
            lines += [f"{alias(option)}: TypeAlias = Literal[", *(f'    "{name}",' for name in names), "]"]
    lines += ["", "class _Output(Protocol):", "    def __call__(", "        self,", "        *,"]
    lines += [f"        {name}: ArrayLike | None = None,  # {units}" for name, (units, _) in INPUTS.items()]
    lines += [f"        {option}: {type_of(option, names)} | None = None," for option, (_, names) in OPTIONS.items()]
    lines += ["        out: Any = None,", "        **options: Any,", "    ) -> Any: ...", ""]
    for output in outputs:
        lines += [f"{output['name']}: _Output", f'"""{output["long_name"]} [{output["units"]}]"""']
    return HEAD + "\n".join(lines) + "\n"


if __name__ == "__main__":
    STUBS.write_text(stubs())
