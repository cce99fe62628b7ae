"""The made files are like the real ones that they stand in for."""

import re

import netCDF4
import pytest

from tests.support.cases import CASES, MODEL_LEVELS, arguments_of
from tests.support.files import real, report
from tests.support.made import MAKERS

pytestmark = pytest.mark.real_data


def choices(*arguments):
    """All that `inspect` says, but for what depends on a file's path, size, values and exact words."""

    def plain(variable):
        stored = {key: bool(variable.get(key)) for key in ("packing", "chunks")}
        return variable | stored | {"file": None, "evidence": variable["evidence"].partition(" '")[0]}

    found = report("inspect", *arguments)
    return {
        "fields": [plain(field) for field in found["fields"]],
        "alternatives": {other["variable"]: plain(other) for other in found["alternatives"]},
        "output": [found["output"][key] for key in ("dimensions", "precision", "format")],
        **{key: found[key] for key in ("rh_over", "input_liquid", "input_ice")},
        "pressure": re.sub(r"/\S+", "#", found["pressure"]),
        "remarks": [re.sub(r"/\S+|-?\d[-\d.e]*", "#", text) for text in found["notes"] + found["warnings"]],
    }


@pytest.mark.parametrize("case", [*CASES, MODEL_LEVELS])
def test_a_made_file_leads_to_the_real_ones_choices(case, made):
    assert choices(*arguments_of(case, made)) == choices(*arguments_of(case, real))


def layouts(group):
    """Of each variable, by its path."""
    found = {}
    for name, variable in group.variables.items():
        own = {key: repr(variable.getncattr(key)) for key in variable.ncattrs()}
        found[group.path, name] = {
            "type": variable.dtype,
            "dimensions": [(dimension.name, dimension.isunlimited()) for dimension in variable.get_dims()],
            "units": own.get("units", "").partition(" since ")[0],
            "packing": own.keys() & {"scale_factor", "add_offset"},
            "marks": [own.get(key) for key in ("_FillValue", "missing_value")] if variable.dtype is not str else None,
        }
    for child in group.groups.values():
        found |= layouts(child)
    return found


@pytest.mark.parametrize("name", [name for name in MAKERS if name.endswith(".nc")])
def test_a_made_file_is_stored_as_the_real_one_is(name, made):
    with netCDF4.Dataset(made(name)) as ours, netCDF4.Dataset(real(name)) as theirs:
        assert ours.data_model == theirs.data_model
        found, expected = layouts(ours), layouts(theirs)
    assert found == {key: expected.get(key) for key in found}


def test_every_real_file_has_a_made_one():
    assert {path.name for path in real(".").glob("*.nc")} - MAKERS.keys() == set()
