"""A quick look at a file that frostgrid wrote: python -m frostgrid.plot out.nc -o look.png"""

import argparse
import sys
import textwrap
from collections.abc import Sequence
from dataclasses import replace

try:
    import xarray as xr
    from matplotlib.figure import Figure
except ImportError as missing:
    raise SystemExit(f"frostgrid.plot needs {missing.name}; install it with: pip install 'frostgrid[plot]'") from None

from . import _plot_pictures as pictures
from ._plot_air import pressure_of_input
from ._plot_coordinates import pressure_or_height
from ._plot_layout import Layout, arrange, is_sounding


def _with_pressure(layout: Layout) -> Layout:
    """By default the output of a sonde, a track or a column may have none, though its input had."""
    dataset = layout.dataset
    dims = dataset["rh_ice"].dims
    if len(dims) > 1 or pressure_or_height(dataset, dims[0]) is not None or not (found := pressure_of_input(dataset)):
        return layout
    pressure, name = found
    notes = [*layout.notes, f"the pressure is read from the input, {name}"]
    return replace(layout, dataset=dataset.assign(pressure=pressure), notes=notes)


def _draw(figure: Figure, layout: Layout, level: float | None, time: int) -> list[str]:
    """Returns the notes."""
    dims = layout.dataset["rh_ice"].dims
    positions = pictures.positions(layout)
    is_profile = len(dims) == 1 and (layout.level or is_sounding(layout.dataset, dims[0]))
    if level is not None and not (positions and layout.level):
        layout.notes.append(f"level {level:g} is not used: there is no map with levels to choose from")
    if positions and not is_profile:
        layout = _with_pressure(layout) if pictures.shares_places(*positions) else layout
        pictures.draw_map(figure, layout, *positions, level)
    elif layout.level and layout.places:
        pictures.draw_section(figure, layout)
    elif layout.level and layout.time:
        pictures.draw_site(figure, layout, time)
    else:
        layout = _with_pressure(layout)
        is_profile = layout.level or is_sounding(layout.dataset, dims[0])
        (pictures.draw_profile if is_profile else pictures.draw_series)(figure, layout, dims[0])
    return layout.notes


def quick_look(dataset: xr.Dataset, level: float | None = None, time: int = 0) -> Figure:
    """A map, a section, a profile or a series of `rh_ice`, as fits its dimensions, and a histogram.

    `level` is that of the map, in the file's units, and `time` is an index. The heading says what was left out.
    """
    if "rh_ice" not in dataset or dataset["rh_ice"].size < 2:
        raise ValueError("it has no field rh_ice to draw; make one with `frostgrid derive`")
    layout = arrange(dataset, time)
    figure = Figure(layout="constrained")
    notes = _draw(figure, layout, level, time)
    figure.suptitle(textwrap.fill("; ".join(filter(None, notes)), 125), fontsize="medium", color="#444444")
    return figure


def main(arguments: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(prog="python -m frostgrid.plot", description="Draws RH over ice from a file.")
    parser.add_argument("file", help="an output of frostgrid derive that holds rh_ice")
    parser.add_argument("-o", "--output", required=True, help="the picture: .png, .pdf or .svg")
    parser.add_argument("--level", type=float, help="of the map, in the file's units; by default nearest 250 hPa")
    parser.add_argument("--time", type=int, default=0, help="the index of the time; by default the first")
    options = parser.parse_args(arguments)
    try:
        with xr.open_dataset(options.file, decode_times=False) as dataset:
            quick_look(dataset, options.level, options.time).savefig(options.output, dpi=100)
    except (OSError, ValueError, IndexError) as error:
        print(f"frostgrid.plot: {options.file}: {error}", file=sys.stderr)
        return 1
    return 0


if __name__ == "__main__":
    sys.exit(main())
