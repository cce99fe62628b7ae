"""A quick look at a file that frostgrid wrote: python -m frostgrid.plot out.nc -o look.png"""

import argparse
import re
import sys
import textwrap
from collections.abc import Mapping, Sequence
from contextlib import ExitStack
from dataclasses import replace

try:
    import xarray as xr
    from matplotlib.figure import Figure
except ImportError as missing:
    raise SystemExit(f"frostgrid.plot needs {missing.name}; install it with: pip install 'frostgrid[plot]'") from None

from . import _plot_pictures as pictures
from ._plot_aggregate import KINDS, draw_aggregate
from ._plot_air import pressure_of_input
from ._plot_coordinates import pressure_or_height
from ._plot_layout import Layout, arrange, is_sounding
from ._plot_profiles import draw_profiles, profile_of
from ._plot_statistic import is_aggregate, statistic_of
from ._plot_vertical import Level


def _with_pressure(layout: Layout) -> Layout:
    """By default the output of a sonde, a track or a column may have none, though its input had."""
    dataset = layout.dataset
    dims = dataset["rh_ice"].dims
    if len(dims) > 1 or pressure_or_height(dataset, dims[0]) is not None or not (found := pressure_of_input(dataset)):
        return layout
    pressure, name = found
    notes = [*layout.notes, f"the pressure is read from the input, {name}"]
    return replace(layout, dataset=dataset.assign(pressure=pressure), notes=notes)


def _draw(figure: Figure, layout: Layout, level: Level, time: int) -> list[str]:
    """Returns the notes."""
    dims = layout.dataset["rh_ice"].dims
    positions = pictures.positions(layout)
    is_profile = len(dims) == 1 and (layout.level or is_sounding(layout.dataset, dims[0]))
    if level is not None and not (positions and layout.level):
        worded = level if isinstance(level, str) else f"{level:g}"
        layout.notes.append(f"level {worded} is not used: there is no map with levels to choose from")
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


def _one_time(time: int | range | None) -> int:
    if isinstance(time, range):
        raise ValueError("a range of times is for an output of `frostgrid aggregate`; give one index")
    return time or 0


def quick_look(
    dataset: xr.Dataset,
    level: Level = None,
    time: int | range | None = None,
    *,
    var: str | None = None,
    kind: str | None = None,
    note: str = "",
) -> Figure:
    """The picture that fits an output of `derive` or of `aggregate`. Its text says what was left out.

    Of `derive`: a map, a section, a profile or a series of `rh_ice`, and a histogram. `time` is an index.
    Of `aggregate`: a panel or a curve for each group, or for those whose indices `time` gives. `var` is an output or
    one of its statistics, and `kind` is "map", "section", "profile" or "series".

    `level` is in the file's units, or a pressure such as "250hPa". `note` is added to the text.
    """
    figure = Figure(layout="constrained")
    if is_aggregate(dataset):
        statistic = statistic_of(dataset, var, time)
        statistic.notes.insert(0, note)
        draw_aggregate(figure, statistic, kind, level)
        return figure
    if "rh_ice" not in dataset or dataset["rh_ice"].size < 2:
        raise ValueError("it has no field rh_ice to draw; make one with `frostgrid derive`")
    if kind or var not in (None, "rh_ice"):
        raise ValueError("--var and --kind are for an output of `frostgrid aggregate`")
    notes = [note, *_draw(figure, arrange(dataset, _one_time(time)), level, _one_time(time))]
    figure.suptitle(textwrap.fill("; ".join(filter(None, notes)), 125), fontsize="medium", color="#444444")
    return figure


def compare_profiles(datasets: Mapping[str, xr.Dataset], time: int = 0, *, note: str = "") -> Figure:
    """Outputs of `derive` that have one column each, on one axis of pressure. The keys go into the legend.

    `time` is an index, for those that have their column at several times.
    """
    profiles = []
    for name, dataset in datasets.items():
        try:
            profiles.append(profile_of(name, dataset, time))
        except (ValueError, IndexError) as error:
            raise ValueError(f"{name}: {error}") from None
    figure = Figure(layout="constrained")
    draw_profiles(figure, profiles)
    if note:
        figure.supxlabel(note, fontsize="medium", color="#444444")
    return figure


def _level(text: str) -> Level:
    try:
        return float(text)
    except ValueError:
        return text


def _indices(text: str) -> int | range:
    if not (found := re.fullmatch(r"(-?\d+)(?:\.\.(-?\d+))?", text)):
        raise argparse.ArgumentTypeError(f"{text!r} is neither an index nor a range such as 0..11")
    return int(found[1]) if found[2] is None else range(int(found[1]), int(found[2]) + 1)


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="python -m frostgrid.plot", description="Draws what frostgrid wrote.")
    add = parser.add_argument
    add("files", nargs="+", metavar="file", help="an output of derive or aggregate; or several profiles to compare")
    add("-o", "--output", required=True, help="the picture: .png, .pdf or .svg")
    add("--level", type=_level, help="in the file's units, or as 300hPa; a map's is by default nearest 250 hPa")
    add("--time", type=_indices, help="an index, by default 0; of an aggregate, a group or a range such as 0..11")
    add("--var", help="of an aggregate: an output, or a statistic such as rh_ice_max")
    add("--kind", choices=KINDS, help="of an aggregate; by default as fits its dimensions")
    add("--note", default="", help="a text to add, such as the data's credit")
    add("--dpi", type=int, default=100, help="the resolution; the default is 100")
    return parser


def main(arguments: Sequence[str] | None = None) -> int:
    parser = _parser()
    options = parser.parse_intermixed_args(arguments)
    is_one = len(options.files) == 1
    if not is_one and (options.level is not None or options.var or options.kind):
        parser.error("--level, --var and --kind are for one file")
    try:
        with ExitStack() as opened:
            datasets = {name: opened.enter_context(xr.open_dataset(name, decode_times=False)) for name in options.files}
            if is_one:
                choices = {"var": options.var, "kind": options.kind, "note": options.note}
                figure = quick_look(datasets[options.files[0]], options.level, options.time, **choices)
            else:
                figure = compare_profiles(datasets, _one_time(options.time), note=options.note)
            figure.savefig(options.output, dpi=options.dpi)
    except (OSError, ValueError, IndexError) as error:
        print(f"frostgrid.plot: {f'{options.files[0]}: ' * is_one}{error}", file=sys.stderr)
        return 1
    return 0


if __name__ == "__main__":
    sys.exit(main())
