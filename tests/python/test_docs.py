"""Runs the docs' examples in Python and for the shell, and sees that no block is left to nobody."""

import ast
import os
import re
import shlex
import sys
from typing import NamedTuple

import numpy as np
import pytest
import xarray as xr
from matplotlib.figure import Figure
from numpy.testing import assert_allclose

from tests.files.conftest import mpi  # noqa: F401
from tests.support import recipes
from tests.support.doc_blocks import blocks_in, doc_blocks
from tests.support.files import BUILD, ROOT, run, write
from tests.support.made.downloads import SONDE
from tests.support.made.parts import Air, axis, column, lat_lon, stored

SHELL = ("sh", "")
COMPILED = ("c", "cpp", "fortran", "cmake")  # By tests/packages/test_doc_examples.py.

CI, BATCH = ".ci/run", "tests/files/test_batch.py"
PACKAGES, WHEEL = "tests/packages/test_packages.py", "tests/wheel/test_wheel.py"
INSTALL = f"{PACKAGES}::test_the_examples_build_and_run"
# These take the same route, from a folder or an archive of their own.
RUN_ELSEWHERE = {
    "./dev test": CI,
    "./dev lint": CI,
    "./dev test slow": CI,
    "./dev demo": "tests/packages/test_dependencies.py::test_the_demo_without_root_isal_or_eccodes_on_a_parallel_hdf5",
    "python3 -m venv env && . env/bin/activate": f"{WHEEL}::test_the_main_job_from_the_command",
    "pip install frostgrid-*.whl": f"{WHEEL}::test_the_main_job_from_the_command",
    "mpirun frostgrid-mpi --benchmark cluster.json": f"{BATCH}::test_the_cluster_benchmark_gathers_every_rank",
    "pip install .": f"{PACKAGES}::test_pip_install",
    "cmake --install build-release --prefix ~/.local": INSTALL,
    'cmake --build build && cmake --install build --prefix "$CONDA_PREFIX"': INSTALL,
    "cpack --config build-release/CPackConfig.cmake": f"{PACKAGES}::test_the_debian_package",
}
ARM_LIVE = "https://adc.arm.gov/armlive/livedata/saveData"
NOT_RUN = {
    "./dev gpu": "needs a GPU",
    "module load gcc cmake netcdf-c hdf5 udunits cuda": "needs a cluster's modules",
    "conda env create -f environment.yml && conda activate frostgrid": "needs conda",
    "./dev build": "another whole build",
    "cmake --preset release && cmake --build --preset release": "another whole build",
    "python3 -m venv ~/cuda && ~/cuda/bin/pip install 'cuda-toolkit[nvcc,cudart,cccl,crt,nvvm]==13.0.*'": "a download",
    "export PATH=$(echo ~/cuda/lib/python*/site-packages/nvidia/cu13/bin):$PATH": "needs that download",
    f'curl -o sonde.cdf "{ARM_LIVE}?user=$ARM_USER:$ARM_TOKEN&file={SONDE}"': "a download",
    "pip install hdf5plugin": "a download",
    "export HDF5_PLUGIN_PATH=$(python -c 'import hdf5plugin; print(hdf5plugin.PLUGIN_PATH)')": "needs that download",
}


class Command(NamedTuple):
    line: str
    shown: list  # The lines that the docs show it to print.

    @property
    def runs_here(self):
        return self.line.startswith(("frostgrid ", "python -m frostgrid"))

    @property
    def is_mpi(self):
        return self.line.startswith("mpirun frostgrid-mpi ") and self.line not in RUN_ELSEWHERE


def commands_in(block):
    """Where a block has prompts, its other lines are output."""
    lines = block.text.replace("\\\n", " ").splitlines()
    has_prompts, commands = lines[0].startswith("$ "), []
    for line in lines:
        if has_prompts and not line.startswith("$ "):
            commands[-1].shown.append(line)
        elif bare := re.sub(r"(^|\s)#.*", "", line.removeprefix("$ ")).strip():
            commands.append(Command(bare, []))
    return commands


def left_to_nobody(blocks):
    unknown = [f"{block}: {block.language}" for block in blocks if block.language not in ("python", *SHELL, *COMPILED)]
    return unknown + [
        f"{block}: {command.line}"
        for block in blocks
        if block.language in SHELL
        for command in commands_in(block)
        if not (command.runs_here or command.is_mpi or command.line in RUN_ELSEWHERE | NOT_RUN)
    ]


COMMANDS = [command for block in doc_blocks(*SHELL) for command in commands_in(block)]


def era5(path, shape, first_hour=0, hours_apart=1):
    levels = np.array([100, 125, 150, 175, 200, 225, 250, 300, 350])
    air, field = Air(100 * column(levels), shape), stored("time level latitude longitude")
    variables = {
        **axis(
            "time",
            first_hour + hours_apart * np.arange(shape[0]),
            "hours since 2022-01-01",
            "time",
            "i4",
            calendar="gregorian",
        ),
        **axis("level", levels, "hPa", "pressure_level", "i4"),
        **lat_lon(shape, (60, 0), ("latitude", "longitude"), step=(-0.25, 0.25), kind="f4"),
        "t": field(air.t, "K", "Temperature", standard_name="air_temperature"),
        "q": field(air.q, "kg kg**-1", "Specific humidity", standard_name="specific_humidity"),
    }
    write(path, variables)


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """Has the files that the docs name, and is the working folder of a user who has installed frostgrid."""
    era5(tmp_path / "era5.nc", (3, 9, 45, 133))
    (tmp_path / "archive").mkdir()
    for index in range(2):  # The year 2022, every five days.
        era5(tmp_path / f"archive/part{index}.nc", (36, 9, 2, 3), first_hour=36 * 120 * index, hours_apart=120)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", f"{BUILD / 'bin'}:{os.path.dirname(sys.executable)}", prepend=":")
    return tmp_path


def words_and_numbers(lines):
    """Less what depends on the machine: the backend, and the time taken."""
    text = re.sub(r"(?m)(?<=^backend ).*| in [\d.]+ s$", "", "\n".join(lines))
    parts = re.split(r"(\d+\.\d+)", text)
    return parts[::2], [float(number) for number in parts[1::2]]


def check(command, result, folder):
    printed = (result.stderr + result.stdout).splitlines()
    assert not [line for line in printed if "warning" in line.lower()]
    if command.shown:
        (words, numbers), (shown_words, shown_numbers) = map(words_and_numbers, (printed, command.shown))
        assert words == shown_words
        assert numbers == pytest.approx(shown_numbers, rel=1e-12)  # The last bits depend on the instruction set.
    for name in re.findall(r" (?:-o|--output|--out-dir|--report) (\S+)", command.line):
        assert (folder / name).exists() != ("--dry-run" in command.line)


@pytest.mark.parametrize(
    "block",
    [
        pytest.param(
            block, id=str(block), marks=[pytest.mark.long] * bool(re.search(r"frostgrid( validate|\.plot)", block.text))
        )
        for block in doc_blocks(*SHELL)
        if block.file != recipes.PAGE and any(command.runs_here for command in commands_in(block))
    ],
)
def test_the_commands(block, folder):
    for command in commands_in(block):
        if command.runs_here:
            check(command, run("-o", "pipefail", "-c", command.line, program="bash"), folder)


@pytest.mark.long
@pytest.mark.parametrize("command", [command for command in COMMANDS if command.is_mpi], ids=lambda c: c.line)
def test_the_commands_for_mpi(command, mpi, folder):  # noqa: F811
    check(command, run(*mpi, *shlex.split(command.line)[2:], program="mpirun"), folder)


@pytest.mark.long
def test_the_picture_of_the_demo(folder):
    [line] = re.findall(r"`(python -m frostgrid\.plot build/[^`]*)`", (ROOT / "docs/python.md").read_text())
    (folder / "build/demo").mkdir(parents=True)
    run("build/demo/sample.nc", program=BUILD / "bin/frostgrid-sample")
    run("derive", "build/demo/sample.nc", "-o", "build/demo/out.nc")
    check(Command(line, []), run("-c", line, program="bash"), folder)


@pytest.mark.long
def test_the_recipes_from_an_empty_folder_to_their_figures(tmp_path, monkeypatch):
    figures = {}
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(Figure, "savefig", lambda figure, name, **_: figures.update({name: figure}))
    assert "warning" not in recipes.follow(most_points=7)
    assert set(figures) == set(re.findall(r"\(images/(.*)\)", (ROOT / recipes.PAGE).read_text()))
    issr, contrails, sonde, model = map(xr.load_dataset, ("issr.nc", "contrails.nc", "sonde.nc", "model.nc"))
    for name, expected in (
        ("issr.png", issr.ice_supersaturated_mean.sel(pressure_level=250).sortby("latitude")),
        ("contrails.png", contrails.persistent_contrail_mean.mean("longitude").sortby(["pressure_level", "latitude"])),
    ):
        assert expected.max() > 0.05
        assert_allclose([axes.collections[0].get_array() for axes in figures[name].axes[:4]], 100 * expected, 1e-5)
    for line, profile in zip(figures["sonde.png"].axes[0].lines, (sonde, model.squeeze()), strict=False):
        assert_allclose(line.get_xydata().T, [profile.rh_ice, profile.pressure / 100], 1e-6)


@pytest.mark.parametrize("options", ["--by month", "--by season --over longitude --histogram rh_ice=0:200:5"])
def test_the_archive_serves_other_aggregates(options, folder):
    assert "warning" not in run("aggregate", "archive/", "-o", "out.nc", *options.split()).stderr


def with_checks(source):
    """Makes an assertion of each expression or `print` whose comment starts with its value, as in `f(x)  # 75.7 K`."""
    lines, tree = source.splitlines(), ast.parse(source)
    for index, statement in enumerate(tree.body):
        shown = re.search(r"# (-?\d+(?:\.(\d+))?)(?: (?:%|K|h?Pa))?(?:[;,:]|$)", lines[statement.end_lineno - 1])
        if shown and isinstance(statement, ast.Expr):
            value = statement.value
            value = value.args[-1] if ast.unparse(value).startswith("print(") else value
            rounded = f"format(float({ast.unparse(value)}), '.{len(shown[2] or '')}f')"
            tree.body[index] = ast.parse(f"assert (_found := {rounded}) == '{shown[1]}', _found").body[0]
    return ast.unparse(tree)


def run_python(source, folder, status=0):
    (folder / "example.py").write_text(with_checks(source))
    return run("-W", "error", "example.py", program=sys.executable, cwd=folder, status=status)


@pytest.mark.parametrize("block", [block for block in doc_blocks("python") if block.file != recipes.PAGE], ids=str)
def test_the_python(block, folder):
    assert run_python(block.text, folder).stderr == ""


@pytest.mark.parametrize(
    "source, says",
    [
        ("2 / 3  # 0.66; cut, not rounded", "AssertionError: 0.67"),
        ("print(250 + 1)  # 250 K", "AssertionError: 251"),
        ("import warnings; warnings.warn('beware')", "UserWarning: beware"),
    ],
)
def test_a_wrong_value_or_a_warning_fails_an_example(source, says, tmp_path):
    assert says in run_python(source, tmp_path, status=1).stderr


def test_every_block_is_run_or_listed():
    assert left_to_nobody(doc_blocks()) == []


def test_a_new_block_is_noticed():
    page = "# Page\n```sh\nfrostgrid formulas\nsrun frostgrid-mpi a  # Slurm\n```\n```julia\nf(1)\n```\n"
    assert left_to_nobody(list(blocks_in(page, "new.md"))) == ["new.md:6: julia", "new.md:2: srun frostgrid-mpi a"]


def test_the_lists_hold_only_lines_of_the_docs_and_tests_that_exist():
    assert set(RUN_ELSEWHERE | NOT_RUN) <= {command.line for command in COMMANDS}
    for line, place in RUN_ELSEWHERE.items():
        file, _, test = place.partition("::")
        assert (f"\ndef {test}(" if test else f"\n{line}\n") in (ROOT / file).read_text(), place
