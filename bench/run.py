"""`./dev bench`: measures against the memory limit and the peers, and prints the tables of docs/performance.md."""

import json
import statistics
import subprocess
import sys
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import frostgrid
import numpy as np

from bench import model_files, peers
from bench.climatologies import climatologies
from bench.grib import grib
from bench.model_files import LEVELS, MAP
from bench.python_calls import python
from bench.scalars import scalars
from bench.timing import BIN, DEFLATED, OUT, WORK, Rows, Run, check_agreement, derive, read_outputs, timed

THREADS = frostgrid.devices()["threads"]
CELLS = len(LEVELS) * MAP[0] * MAP[1]


def fastest(function: Callable[[], Any], repeats: int) -> float:
    seconds = []
    for _ in range(repeats):
        start = time.perf_counter()
        function()
        seconds.append(time.perf_counter() - start)
    return min(seconds)


def kernel_rates(pattern: str, *more_flags: str) -> dict[str, float]:
    flags = [
        "--benchmark_format=json",
        "--benchmark_repetitions=7",
        "--benchmark_min_time=0.1",
        "--benchmark_enable_random_interleaving=true",
        *more_flags,
    ]
    output = subprocess.run(
        [BIN / "frostgrid-bench", f"--benchmark_filter={pattern}", *flags], capture_output=True, check=True
    ).stdout
    runs = [run for run in json.loads(output)["benchmarks"] if run["run_type"] == "iteration"]
    return {
        name: statistics.median(run["items_per_second"] for run in runs if run["name"] == name)
        for name in {run["name"] for run in runs}
    }


def kernels() -> Rows:
    rates = kernel_rates("^(cpu|stream)/.*/(main$|liquid|ice:|simd:)")
    flags = ["--benchmark_format=json", "--benchmark_filter=^reference", "--cells=1048576"]
    reference = json.loads(subprocess.run([BIN / "frostgrid-bench", *flags], capture_output=True, check=True).stdout)[
        "benchmarks"
    ][0]
    rates[reference["name"]] = reference["items_per_second"]
    slowest_ice = min((name for name in rates if "/ice:" in name), key=rates.__getitem__)
    rows: Rows = [["Benchmark", "Mcell/s", "Ratio"]]
    for name in sorted(rates, key=lambda name: (not name.endswith("main"), -rates[name])):
        base = name.replace("cpu", "stream") if name.endswith("main") and "cpu" in name else "cpu/single/main"
        if "/ice:" not in name or name == slowest_ice:
            ratio = "" if name.startswith("stream") else f"{100 * rates[name] / rates[base]:.3g} % of `{base}`"
            rows.append(
                [f"`{name}`" + (", the slowest ice" if name == slowest_ice else ""), f"{rates[name] / 1e6:.0f}", ratio]
            )
    return rows


# Each job's cases in frostgrid-bench, and the most that it should cost, in times the main case.
JOBS = {
    "Hybrid levels": ("hybrid", 1.3),
    "A pressure field": ("pressure_field", 1.5),
    "5 % of T missing, scattered": ("missing", 1.5),
    "1 % of q negative": ("negative", 1.5),
    "`rh_ice,ice_supersaturated`": ("vars:rh_ice,ice_supersaturated", 1.5),
    "A dew point in": ("from:dew_point", 2),
    "An RH over liquid in": ("from:rh_liquid", 2),
    "A `sonde` RH in": ("from:rh_sonde", 2),
    "`rh_ice,frost_point,status`": ("vars:rh_ice,frost_point,status", 2),
    "`rh_ice,rh_ifs`": ("vars:rh_ice,rh_ifs", 2),
    "An `ifs` RH in": ("from:rh_ifs", 2.5),
    "A `gfs` RH in": ("from:rh_gfs", 2.5),
    "A `um` RH in": ("from:rh_um", 2.5),
    "Scaled by `constant`": ("scaling:constant", 2.5),
    "Scaled by `teoh-2022`": ("scaling:teoh-2022", 2.5),
    "Scaled by `teoh-2024`": ("scaling:teoh-2024", 3),
    "Murphy and Koop's enhancement": ("enhancement", 2.5),
    "Buck's enhancement": ("enhancement:buck-1996", 2.5),
    "Hardy's enhancement": ("enhancement:hardy-1998", 2.5),
    "`rh_ice,rh_ice_freezing`": ("vars:rh_ice,rh_ice_freezing", 2.5),
    "`rh_ice,persistent_contrail`": ("vars:rh_ice,persistent_contrail", 2.5),
    "`rh_ice,rh_ice_uncertainty`, with an uncertainty of T": ("uncertainty", 3),
    "`contrail_temperature,persistent_contrail`": ("vars:contrail_temperature,persistent_contrail", 5),
    "`rh_ice,contrail,persistent_contrail`, scaled by `teoh-2024`": ("scaled_contrail", 5),
}


def jobs() -> Rows:
    """Each case takes turns with the main one, so that a change in the machine's load meets both."""
    targets = [name for name in ("avx512", "avx2") if name in frostgrid.devices()["simd_targets"]] or ["auto"]

    def costs(case: str) -> list[str]:
        found = (kernel_rates(f"^cpu/single/(main|{case})$", f"--simd={target}") for target in targets)
        return [f"{rates['cpu/single/main'] / rates[f'cpu/single/{case}']:.2f}" for rates in found]

    singles = kernel_rates("^cpu/single/only:", "--cells=4194304", "--benchmark_repetitions=3")
    slowest = sorted(singles, key=singles.__getitem__)[:2]
    alone = {f"`{name.split(':')[1]}` alone": (name.removeprefix("cpu/single/"), 5) for name in slowest}
    rows: Rows = [["Job", "Case", *targets, "Aim"]]
    return rows + [[job, f"`{case}`", *costs(case), f"{aim}"] for job, (case, aim) in (JOBS | alone).items()]


def columns() -> Rows:
    rates = kernel_rates("^column/")
    return [["Column", "Microseconds"], *([f"`{name}`", f"{137e6 / rates[name]:.3g}"] for name in sorted(rates))]


def contrails() -> Rows:
    t, q = model_files.fields()
    p = (100 * LEVELS).astype("f4")[:, None, None]
    rows: Rows = [["Contrails on one core", "frostgrid (Mcell/s)", "pycontrails (Mcell/s)", "Times as fast"]]
    for names, job in peers.contrail_jobs(t, q, p).items():
        out = {name: np.empty_like(t) for name in names.split(",")}
        ours = partial(
            frostgrid.evaluate, list(out), temperature=t, specific_humidity=q, pressure=p, out=out, threads=1
        )
        turns = [(fastest(ours, 3), fastest(job, 1)) for _ in range(3)]
        # It takes T_LM from a fit, and has other curves and a moist heat capacity.
        agree = np.mean(job()["persistent_contrail"][out["persistent_contrail"] == 1])
        if not agree > 0.95:
            raise SystemExit(f"pycontrails finds only {agree:.0%} of frostgrid's persistent contrails")
        mine, theirs = (min(seconds) for seconds in zip(*turns, strict=True))
        rows.append([f"`{names}`", f"{CELLS / mine / 1e6:.0f}", f"{CELLS / theirs / 1e6:.1f}", f"{theirs / mine:.0f}"])
    return rows


def arrays() -> Rows:
    t, q = model_files.fields()
    p = (100 * LEVELS).astype("f4")[:, None, None]
    out = {"rh_ice": np.empty_like(t), "frost_point": np.empty_like(t)}
    ours = fastest(lambda: frostgrid.evaluate(temperature=t, specific_humidity=q, pressure=p, out=out), 30)
    native = CELLS / kernel_rates("^cpu/single/main")["cpu/single/main"]
    rows: Rows = [["Arrays", "Mcell/s", "Time, against frostgrid from Python"]]
    times = {"frostgrid, C++": native, "frostgrid, Python with `out=`": ours}
    for name, job in peers.array_jobs(t, q, p).items():
        check_agreement(
            name, job(), list(out.values()), (t > 200) & (t < 273), 1e-4 if name.startswith("Num") else 0.03
        )
        times[name] = fastest(job, 3)
    return rows + [[name, f"{CELLS / seconds / 1e6:.0f}", f"{seconds / ours:.2f}"] for name, seconds in times.items()]


def files() -> Rows:
    fields = model_files.fields()
    rows: Rows = [["Files", "Tool", "Seconds", "Against frostgrid", "Memory (MB)", "Output (MB)"]]
    for label, path, deflate in (
        ("Classic to NetCDF-4", model_files.write(WORK / "classic.nc", fields, format="NETCDF3_64BIT_OFFSET"), 0),
        ("Deflated to deflated", model_files.write(WORK / "deflated.nc", fields, **DEFLATED), 1),
    ):
        runs = {"frostgrid": derive(path)}
        ours = read_outputs()
        for name, command in peers.file_commands(path, OUT, deflate, THREADS).items():
            runs[name] = timed(command, 2 if name == "xarray" else 1)
            check_agreement(name, read_outputs(), ours, fields[0] < 273, 1e-4)
        rows += [
            [
                label,
                name,
                f"{run.seconds:.2f}",
                f"{run.seconds / runs['frostgrid'].seconds:.1f}",
                f"{run.megabytes:.0f}",
                f"{run.output_megabytes:.0f}",
            ]
            for name, run in runs.items()
        ]
    return rows


def commands() -> Rows:
    fields = model_files.fields()
    paths = [
        model_files.write(WORK / "classic.nc", fields, format="NETCDF3_64BIT_OFFSET"),
        model_files.write(WORK / "deflated.nc", fields, **DEFLATED),
    ]
    rows: Rows = [["Command", "Classic", "Deflated", "Aim", "Memory (MB)"]]
    for words, aim in (("derive --vars rh_ice,persistent_contrail,status", 1.5), ("stats", 1), ("compare", 8)):
        ratios, megabytes = [], 0.0
        for path in paths:
            output = ["-o", OUT] if words.startswith("derive") else []
            command = [BIN / "frostgrid", *words.split(), path, *output, "--device", "cpu"]
            turns = [(timed(command, 1), derive(path, repeats=1)) for _ in range(5)]
            run, usual = (min(some, key=lambda run: run.seconds) for some in zip(*turns, strict=True))
            ratios.append(f"{run.seconds / usual.seconds:.2f}")
            megabytes = max(megabytes, run.megabytes)
        rows.append([f"`{words}`", *ratios, f"{aim}", f"{megabytes:.0f}"])
    return rows


def layouts(fields: tuple[Any, Any]) -> dict[str, dict[str, Any]]:
    """The keywords of `model_files.write`, and under "larger" those that give ten times the cells."""
    series = tuple(np.stack([field[:, i::6, j::6][:, :120] for i in range(6) for j in range(6)]) for field in fields)
    long_series = tuple(np.moveaxis(field[:, :720].reshape(37, 360, 36, 80), 1, 0) for field in fields)
    upright = {"zlib": True, "chunksizes": (1, 103, 240, 37)}
    longer, wider = {"larger": {"times": 10}}, {"larger": {"rows_repeated": 10}}
    return {
        "Packed int16": {"packed": True, **DEFLATED},
        "Hybrid levels": {"hybrid": True, **DEFLATED},
        "The library's default chunks": {"zlib": True},
        "Chunks long in time": {"t_and_q": series, "times": 36, "zlib": True, "chunksizes": (36, 1, 30, 30)},
        "T and q chunked differently": {"q_storage": {"zlib": True, "chunksizes": (1, 37, 103, 120)}, **DEFLATED},
        "37,000 tiny chunks": {"zlib": True, "chunksizes": (1, 1, 29, 36)},
        "Level last": {"level_last": "tq", **upright},
        "q transposed, both contiguous": {"level_last": "q", **wider},
        "q transposed and contiguous, T in maps": {"level_last": "q", "q_storage": {}, **DEFLATED, **longer},
        "q transposed, both deflated": {"level_last": "q", "q_storage": upright, **DEFLATED, **longer},
        "T in series of 4 by 4 points, q contiguous": {
            "t_and_q": long_series,
            "times": 360,
            "zlib": True,
            "chunksizes": (360, 1, 4, 4),
            "q_storage": {},
            **wider,
        },
        "Chunks of 24 times, 1 written so far": {
            "unlimited": True,
            "zlib": True,
            "chunksizes": (24, 1, 103, 120),
            **wider,
        },
        "Fletcher32 checksums": {"fletcher32": True, **DEFLATED, **longer},
        "szip": {"compression": "szip", "chunksizes": DEFLATED["chunksizes"], **longer},
        # Importing netCDF4 sets HDF5_PLUGIN_PATH to its own plug-ins.
        "zstd, through HDF5's plug-in": {"compression": "zstd", "chunksizes": DEFLATED["chunksizes"], **longer},
    }


def cliffs() -> Rows:
    fields = model_files.fields()
    main = model_files.write(WORK / "deflated.nc", fields, **DEFLATED)

    def against_main(path: Path, threads: int = 2, repeats: int = 3) -> tuple[Run, str]:
        """In turns, so that a change in the machine's load meets both."""
        turns = [(derive(path, "-P", threads, repeats=1), derive(main, "-P", 2, repeats=1)) for _ in range(repeats)]
        run, usual = (min(some, key=lambda run: run.seconds) for some in zip(*turns, strict=True))
        return run, f"{run.seconds / frostgrid.inspect(path)['output']['cells'] / (usual.seconds / CELLS):.2f}"

    def row(name: str, measured: tuple[Run, str], larger: str = "") -> list[str]:
        return [name, f"{measured[0].seconds:.2f}", measured[1], larger, f"{measured[0].megabytes:.0f}"]

    ten_times = model_files.write(WORK / "layout0.nc", fields, times=10, **DEFLATED)
    rows: Rows = [
        ["Layout", "Seconds", "Per cell, against the main case", "The same at ten times the size", "Memory (MB)"],
        row("Main case", (derive(main, "-P", 2), "1.00"), against_main(ten_times, repeats=2)[1]),
        row("The same on one thread", against_main(main, threads=1)),
    ]
    for number, (name, layout) in enumerate(layouts(fields).items(), 1):
        values, larger = layout.pop("t_and_q", fields), layout.pop("larger", None)
        rows.append(row(name, against_main(model_files.write(WORK / f"layout{number}.nc", values, **layout))))
        if larger:
            (WORK / "larger.nc").unlink(missing_ok=True)
            rows[-1][3] = against_main(model_files.write(WORK / "larger.nc", values, **layout | larger), repeats=2)[1]
            (WORK / "larger.nc").unlink()
    small = derive(model_files.write(WORK / "small.nc", model_files.fields((19, 36)), zlib=True))
    return [*rows, ["A small file (25,000 cells)", f"{small.seconds:.3f}", "", "", f"{small.megabytes:.0f}"]]


def serial() -> Rows:
    """On one thread, the time spent in opening, defining, writing and closing, as the program itself clocks it."""
    fields = model_files.fields()
    rows: Rows = [["File", "Serial share", "Most that threads can gain (estimate)"]]
    for label, path in (
        ("Classic", model_files.write(WORK / "classic.nc", fields, format="NETCDF3_64BIT_OFFSET")),
        ("Deflated", model_files.write(WORK / "deflated.nc", fields, **DEFLATED)),
        ("Deflated, ten times as long", model_files.write(WORK / "layout0.nc", fields, times=10, **DEFLATED)),
    ):
        OUT.unlink(missing_ok=True)
        summary = frostgrid.derive(path, OUT, threads=1, device="cpu")
        share = summary["serial_seconds"] / summary["seconds"]
        rows.append([label, f"{100 * share:.0f} %", f"{1 / share:.0f} times"])
    return rows


def batch() -> Rows:
    folder = WORK / "archive"
    folder.mkdir(exist_ok=True)
    template = model_files.write(
        WORK / "tiny.nc", model_files.fields((5, 8)), start=123456789, format="NETCDF3_CLASSIC"
    ).read_bytes()
    # A T file and a q file for each hour, so that every job has to be grouped.
    for hour in range(10000):
        timed_copy = template.replace(np.array(123456789, ">f8").tobytes(), np.array(hour, ">f8").tobytes())
        for kept, hidden in ("tq", "qt"):
            (folder / f"{hour:05}{kept}.nc").write_bytes(
                timed_copy.replace(b"\0\0\0\1" + hidden.encode() + b"\0\0\0", b"\0\0\0\1u\0\0\0")
            )
    paths = sorted(folder.iterdir())
    rows: Rows = [["Batch", "Seconds", "Which is"]]
    for count, flags in ((4000, []), (2000, ["--dry-run"]), (20000, ["--dry-run"])):
        (WORK / "list").write_text("\n".join(map(str, paths[:count])))
        run = timed([BIN / "frostgrid", "batch", "--from-list", WORK / "list", "--out-dir", WORK / "out", *flags], 1)
        rows.append(
            [f"Planning {count:,} files", f"{run.seconds:.2f}", f"{1e3 * run.seconds / count:.2f} ms a file"]
            if flags
            else [
                f"{count // 2:,} small jobs of two files",
                f"{run.seconds:.2f}",
                f"{2e3 * run.seconds / count:.1f} ms a job",
            ]
        )
    long_file = model_files.write(WORK / "layout0.nc", model_files.fields(), times=10, **DEFLATED)
    job = [BIN / "frostgrid-mpi", long_file, "--split-time", 1, "-P", 1, "--device", "cpu", "--out-dir", WORK / "out"]
    one, two = (
        timed(["mpirun", "--allow-run-as-root", "--oversubscribe", "-n", ranks, *job], 2).seconds for ranks in (1, 2)
    )
    return [
        *rows,
        ["The long file, one rank", f"{one:.2f}", ""],
        ["The same, two ranks", f"{two:.2f}", f"{one / two:.2f} times as fast"],
    ]


def main() -> None:
    parts = {
        part.__name__: part
        for part in (
            kernels,
            jobs,
            columns,
            scalars,
            contrails,
            arrays,
            python,
            files,
            commands,
            cliffs,
            serial,
            batch,
            climatologies,
            grib,
        )
    }
    if not set(sys.argv[1:]) <= set(parts):
        raise SystemExit(f"The benchmarks are: {' '.join(parts)}")
    WORK.mkdir(parents=True, exist_ok=True)
    machine = frostgrid.devices()
    print(f"{machine['processor']}, {machine['simd']}, {THREADS} threads")
    for name in sys.argv[1:] or parts:
        heading, *rows = parts[name]()
        print(
            "",
            *("| " + " | ".join(row) + " |" for row in (heading, ["---"] * len(heading), *rows)),
            sep="\n",
            flush=True,
        )


if __name__ == "__main__":
    main()
