"""Draws the pictures in docs/images. Run it from the repository's root, after `./dev demo` and `./dev test python`."""

import subprocess
import sys
from pathlib import Path

import frostgrid
import frostgrid.plot
import numpy as np
from matplotlib import colormaps
from matplotlib.figure import Figure

IMAGES = Path("docs/images")


def formulations() -> None:
    figure = Figure(figsize=(12, 9), layout="constrained")
    for axes, phase in zip(figure.subplots(2), ("ice", "liquid"), strict=True):
        svp = getattr(frostgrid, f"svp_{phase}")
        rows = [row for row in frostgrid.formulas()["formulations"] if row["phase"] == phase and not row["default"]]
        t = np.linspace(150, 273.16 if phase == "ice" else 330, 600)
        for index, row in enumerate(rows):
            percent = 100 * (svp(temperature=t, **{phase: row["name"]}) / svp(temperature=t) - 1)
            in_range = (t >= row["min_temperature"]) & (t <= row["max_temperature"])
            color = colormaps["tab20" if index < 20 else "Dark2"](index % 20)
            axes.plot(t, percent, ":", color=color, linewidth=0.7)
            axes.plot(t, np.where(in_range, percent, np.nan), color=color, label=row["name"])
        axes.set_yscale("symlog", linthresh=0.1)
        axes.set(ylim=(-100, 100), xlabel="K", ylabel="% from murphy-koop-2005")
        axes.set_title(f"Saturation over {phase}; dotted outside each formulation's range")
        axes.yaxis.set_major_formatter("{x:g}")
        axes.legend(ncols=2, fontsize=8, loc="center left", bbox_to_anchor=(1, 0.5))
    figure.savefig(IMAGES / "formulations.png", dpi=80)


def kernel_errors() -> None:
    figure = Figure(figsize=(11, 6), layout="constrained")
    panels = figure.subplots(2, 2, sharex=True)
    for column, (kind, relative, kelvin) in enumerate((("float32", 4e-6, 1e-4), ("float64", 1e-12, 1e-10))):
        t = np.linspace(150, 330, 360_000).astype(kind)
        for curve, point in (("svp_ice", "frost_point"), ("svp_liquid", "dew_point")):
            exact = getattr(frostgrid, curve)(temperature=t, precision="double", device="reference")
            # From temperatures that are no floats, or the answer would have no rounding to do.
            e = getattr(frostgrid, curve)(temperature=np.linspace(150, 330, t.size)).astype(kind)
            exact_point = getattr(frostgrid, point)(vapor_pressure=e, precision="double", device="reference")
            errors = {
                curve: getattr(frostgrid, curve)(temperature=t) / exact - 1,
                point: getattr(frostgrid, point)(vapor_pressure=e) - exact_point,
            }
            for axes, (name, error) in zip(panels[:, column], errors.items(), strict=True):
                axes.semilogy(t[::1000], abs(error).reshape(-1, 1000).max(axis=1), label=name, linewidth=1)
        for axes, tolerance, label in zip(
            panels[:, column], (relative, kelvin), ("relative error", "error (K)"), strict=True
        ):
            axes.axhline(tolerance, color="black", linewidth=0.8, label="tolerance")
            axes.set_ylabel(label)
            axes.legend(fontsize=8, loc="lower right")
        panels[0, column].set_title(f"{kind}, {frostgrid.devices()['simd']}: the largest in each 0.5 K")
        panels[1, column].set_xlabel("K")
    figure.savefig(IMAGES / "errors.png", dpi=80)


def table_under(heading: str) -> list[list[str]]:
    text = Path("docs/performance.md").read_text()
    lines = text[text.index(f"| {heading} |") :].split("\n\n")[0].splitlines()[2:]
    return [[cell.strip().replace("`", "") for cell in line.strip("|").split("|")] for line in lines]


def performance() -> None:
    files = table_under("Files")
    charts = {"Arrays (Mcell/s; more is better)": {row[0]: float(row[1]) for row in table_under("Arrays")}}
    for job in dict.fromkeys(row[0] for row in files):
        charts[f"{job} (s)"] = {row[1]: float(row[2]) for row in files if row[0] == job}
    figure = Figure(figsize=(12, 3), layout="constrained")
    for axes, (title, values) in zip(figure.subplots(1, 3), charts.items(), strict=True):
        colors = ["#01665e" if name.startswith("frostgrid") else "#bbbbbb" for name in values]
        axes.bar_label(axes.barh(list(values), list(values.values()), color=colors), padding=2)
        axes.set(title=title, xlim=(0, 1.2 * max(values.values())))
        axes.invert_yaxis()
    figure.savefig(IMAGES / "performance.png", dpi=80)


if __name__ == "__main__":
    IMAGES.mkdir(exist_ok=True)
    frostgrid.plot.main(["build/demo/out.nc", "-o", str(IMAGES / "look.png")])
    subprocess.run([sys.executable, "-m", "tests.support.recipes"], check=True)
    formulations()
    kernel_errors()
    performance()
