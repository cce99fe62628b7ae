"""A quick look at a file that frostgrid wrote: python -m frostgrid.plot out.nc -o look.png"""

import argparse
import sys
from collections.abc import Sequence
from typing import Any

import numpy as np

try:
    import xarray as xr
    from matplotlib.colors import TwoSlopeNorm
    from matplotlib.figure import Figure
    from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter
except ImportError as missing:
    raise SystemExit(f"frostgrid.plot needs {missing.name}; install it with: pip install 'frostgrid[plot]'") from None

_LABEL = "RH over ice (%)"
_COLORS: dict[str, Any] = {"cmap": "BrBG", "norm": TwoSlopeNorm(100, 0, 160)}
_HECTOPASCALS = {"pa": 0.01, "hpa": 1, "mb": 1, "mbar": 1, "millibar": 1, "millibars": 1}
_LEVEL_NAMES = ("lev", "isobaric", "hybrid", "bottom_top", "pres", "pfull", "height", "sigma")


def _units(array: xr.DataArray) -> str:
    return str(array.attrs.get("units", ""))


def _title(array: xr.DataArray) -> str:
    return f"{array.name} ({_units(array)})" if _units(array) not in ("", "1") else str(array.name)


def _geographic(field: xr.DataArray, direction: str, stem: str) -> xr.DataArray | None:
    found = (
        c for c in field.coords.values() if direction in _units(c) or str(c.name).lower().startswith((stem, "x" + stem))
    )
    return next((coordinate for coordinate in found if coordinate.size > 1), None)


def _level_dimension(field: xr.DataArray) -> str | None:
    for name in map(str, field.dims):
        marked = "positive" in field[name].attrs or _units(field[name]).lower() in _HECTOPASCALS
        if field.sizes[name] > 1 and (marked or name == "z" or any(word in name.lower() for word in _LEVEL_NAMES)):
            return name
    return None


def _vertical_axis(axes: Any, levels: xr.DataArray) -> None:
    axes.set_ylabel(_title(levels))
    is_pressure = _units(levels).lower() in _HECTOPASCALS
    if is_pressure and float(levels.max()) > 4 * float(levels.where(levels > 0).min()):
        axes.set_yscale("log")
        axes.set_ylim(float(levels.where(levels > 0).min()), float(levels.max()))
        axes.yaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
        axes.yaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
        axes.yaxis.set_minor_formatter(NullFormatter())
    if is_pressure or levels.attrs.get("positive") == "down":
        axes.invert_yaxis()


def _shade(axes: Any, x: xr.DataArray, y: xr.DataArray, field: xr.DataArray) -> Any:
    x, y = (coordinate.broadcast_like(field).transpose(*field.dims) for coordinate in (x, y))
    mesh = axes.pcolormesh(x, y, field, shading="nearest", rasterized=True, **_COLORS)
    if float(field.min()) < 100 < float(field.max()):
        axes.contour(x, y, field, [100], colors="black", linewidths=0.5)
    axes.set_xlabel(_title(x))
    return mesh


def _histogram(axes: Any, field: xr.DataArray) -> None:
    values = field.values[np.isfinite(field.values)]
    axes.hist(values, bins=np.arange(0, 202, 2), color="#35978f", log=values.size > 0)
    axes.axvline(100, color="black", linewidth=0.8)
    share = f"{100 * np.mean(values > 100):.1f} % of the cells above 100 %" if values.size else "no values"
    axes.set(xlabel=_LABEL, ylabel="cells", title=share, xlim=(0, 200))


def _draw_grid(figure: Figure, field: xr.DataArray, y: xr.DataArray, x: xr.DataArray, level: float | None) -> None:
    vertical = _level_dimension(field)
    panels = figure.subplot_mosaic("MM;SH" if vertical else "M;H", height_ratios=[1.35, 1])
    chosen, place = field, ""
    if vertical:
        levels = field[vertical]
        to_hectopascals = _HECTOPASCALS.get(_units(levels).lower())
        wanted = level if level is not None else 250 / to_hectopascals if to_hectopascals else float(levels.median())
        chosen = field.isel({vertical: int(np.argmin(abs(levels.values - wanted)))})
        place = f" at {vertical} {float(chosen[vertical] if vertical in chosen.coords else wanted):g} {_units(levels)}"
        along = str(x.dims[-1] if x.ndim == 1 else y.dims[-1])
        _shade(panels["S"], y.mean(along, keep_attrs=True) if along in y.dims else y, levels, field.mean(along))
        _vertical_axis(panels["S"], levels)
        panels["S"].set_title("Zonal mean")
    mesh = _shade(panels["M"], x, y, chosen)
    panels["M"].set(ylabel=_title(y), title=f"RH over ice{place}; the line is 100 %")
    figure.colorbar(mesh, ax=panels["M"], label=_LABEL, extend="max", pad=0.01)
    _histogram(panels["H"], field)


def _draw_profile(figure: Figure, dataset: xr.Dataset, field: xr.DataArray) -> None:
    heights = [dataset[name] for name in ("pressure", "alt", "altitude", "height") if name in dataset.variables]
    y = next((h for h in heights if h.dims == field.dims), field[field.dims[0]])
    others = [
        name
        for name in ("temperature", "frost_point", "dew_point")
        if name in dataset and dataset[name].dims == field.dims
    ]
    panels = figure.subplots(1, 3 if others else 2)
    panels[0].plot(field, y, color="#01665e", linewidth=1)
    panels[0].axvline(100, color="black", linewidth=0.8)
    panels[0].set(xlabel=_LABEL, title="Profile")
    _vertical_axis(panels[0], y)
    if others:
        for name in others:
            panels[1].plot(dataset[name], y, linewidth=1, label=name.replace("_", " "))
        panels[1].set_xlabel("K")
        panels[1].legend()
        _vertical_axis(panels[1], y)
    _histogram(panels[-1], field)


def quick_look(dataset: xr.Dataset, level: float | None = None, time: int = 0) -> Figure:
    """A map, a zonal mean and a histogram for a grid; a profile for a sonde or a column."""
    if "rh_ice" not in dataset or dataset["rh_ice"].size < 2:
        raise ValueError("it has no field rh_ice to draw; make one with `frostgrid derive`")
    field = dataset["rh_ice"].squeeze()
    y, x = _geographic(field, "north", "lat"), _geographic(field, "east", "lon")
    vertical = _level_dimension(field)
    horizontal = {d for c in (y, x) if c is not None for d in c.dims if "time" not in str(d).lower()}
    kept = (
        horizontal | {vertical} if len(horizontal) == 2 else {vertical or max(field.dims, key=field.sizes.__getitem__)}
    )
    dataset = dataset.squeeze().isel({d: time if "time" in str(d).lower() else 0 for d in field.dims if d not in kept})
    field = dataset["rh_ice"].load()
    y, x = _geographic(field, "north", "lat"), _geographic(field, "east", "lon")
    figure = Figure(figsize=(10, 7.5 if len(horizontal) == 2 else 5), layout="constrained")
    if len(horizontal) == 2 and y is not None and x is not None:
        _draw_grid(figure, field, y, x, level)
    else:
        _draw_profile(figure, dataset, field)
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
