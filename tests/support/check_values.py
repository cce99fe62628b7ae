"""Reads tests/data/check_cells.txt, and holds what any language makes of it to its values."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from tests.support.files import ROOT, write

TYPES = {"single": np.float32, "double": np.float64}
INPUT_UNITS = {"temperature": "K", "pressure": "Pa", "specific_humidity": "kg kg-1"}


def read_sections():
    """The cells' labels, and for each section an array of three numbers for each cell."""
    sections = {}
    for line in (ROOT / "tests/data/check_cells.txt").read_text().splitlines():
        words = line.partition("#")[0].split()
        if len(words) == 1:
            rows = sections[words[0].strip("[]")] = {}
        elif words:
            rows[words[0]] = [*map(float, words[1:]), 0, 0][:3]  # A missing value has no tolerances.
    cells = list(sections["inputs"])
    return cells, {name: np.array([rows[cell] for cell in cells]) for name, rows in sections.items()}


CELLS, SECTIONS = read_sections()
INPUTS = dict(zip(INPUT_UNITS, SECTIONS.pop("inputs").T, strict=True))
EXPECTED = {output: rows[:, 0] for output, rows in SECTIONS.items()}


def inputs_in(precision):
    return {name: values.astype(TYPES[precision]) for name, values in INPUTS.items()}


def write_inputs(path, precision):
    fields = {
        name: (("cell",), values, {"units": INPUT_UNITS[name], "standard_name": standard_name})
        for (name, values), standard_name in zip(
            inputs_in(precision).items(), ("air_temperature", "air_pressure", "specific_humidity"), strict=True
        )
    }
    return write(path, fields)


def requests(most=None):
    """Lists of outputs, of at most so many. `status` comes alone, as the outputs beside it would change it."""
    others = [output for output in EXPECTED if output != "status"]
    step = most or len(others)
    return [*(others[first : first + step] for first in range(0, len(others), step)), ["status"]]


def as_text(most=None):
    """For a driver's standard input: the number of cells, T, p and q for each, and a line for each request."""
    cells = [" ".join(repr(float(value)) for value in cell) for cell in zip(*INPUTS.values(), strict=True)]
    return "\n".join([str(len(cells)), *cells, *map(",".join, requests(most))]) + "\n"


class Value(NamedTuple):
    function: str
    precision: str
    output: str
    cell: int
    value: float


class Calls:
    """What was called, and what came of it."""

    def __init__(self, printed=""):
        """A driver prints the fields of a `Value` on a line, or "checked FUNCTION" for one that gave it no values."""
        self.values, self.checked = [], set()
        for words in map(str.split, printed.splitlines()):
            if words[0] == "checked":
                self.checked.update(words[1:])
            else:
                self.values.append(Value(*words[:3], int(words[3]), float(words[4])))

    def __iadd__(self, other):
        self.values += other.values
        self.checked |= other.checked
        return self

    def add(self, function, precision, results):
        """`results` has the values of all cells, by output."""
        for output, values in results.items():
            self.values += [Value(function, precision, output, *each) for each in enumerate(map(float, values))]

    def assert_right(self, relative=None):
        """`relative` tightens the table's tolerances, for the precisions that it has as keys."""
        assert self.values
        wrong = []
        for function, precision, output, cell, found in self.values:
            expected, *tolerances = SECTIONS[output][cell]
            allowed = dict(zip(TYPES, tolerances, strict=True))[precision]
            if precision in (relative or {}):
                allowed = min(allowed, relative[precision] * abs(expected))
            if not (np.isnan(found) if np.isnan(expected) else abs(found - expected) <= allowed):
                wrong.append(
                    f"{function}, {precision}: {output} of {CELLS[cell]} is {found}, not {expected} ± {allowed}"
                )
        assert not wrong, "\n".join(wrong)

    def assert_complete(self, public, with_gpu=False):
        """Each function took the whole table in each of its precisions, or computes no values and was checked."""
        assert public
        cells = defaultdict(set)
        for value in self.values:
            cells[value[:3]].add(value.cell)
        fed, gaps = {function for function, _, _ in cells}, []
        for function in sorted({*public, *fed}):
            if function in fed or computes_values(function, with_gpu):
                gaps += [
                    f"{function} did not give {', '.join(lacking)} for the table in {precision}"
                    for precision in precisions_of(function)
                    if (lacking := [o for o in outputs_of(function) if len(cells[function, precision, o]) < len(CELLS)])
                ]
            elif function not in self.checked:
                gaps.append(f"{function} was neither given the table nor checked")
        assert not gaps, "\n".join(gaps)


def precisions_of(function):
    """C has a name for each precision."""
    if function.startswith("frostgrid_"):
        return ["single" if function.endswith("_float") else "double"]
    return list(TYPES)


def outputs_of(function):
    """A function that is named after an output gives that one, and any other gives all that it can."""
    name = function.rpartition("::")[2].removeprefix("frostgrid_").removesuffix("_float")
    if name == "aggregate":
        return [output for output in EXPECTED if output != "status"]
    return [name] if name in EXPECTED else list(EXPECTED)


def computes_values(function, with_gpu):
    """By its name, so that a driver cannot pass such a function off as checked."""
    if "device" in function and not with_gpu:
        return False
    return len(outputs_of(function)) == 1 or "evaluate" in function or "derive" in function or function == "aggregate"
