"""For each real model file, a small one of made-up air with its name, layout and quirks.

A made file has every variable that frostgrid weighs in the real one, and some that it must pass over.
"""

from tests.support.made import climate, ecmwf, forecasts, observations, reanalyses

MAKERS = climate.MAKERS | ecmwf.MAKERS | forecasts.MAKERS | observations.MAKERS | reanalyses.MAKERS


def make(folder, name):
    """The file of that name in `folder`, which is made if it is not there yet."""
    path = folder / name
    if not path.exists():
        draft = folder / ".draft"  # So that a maker that fails leaves no half of a file to the next test.
        MAKERS[name](draft)
        draft.rename(path)
    return path
