"""The pages in groff and the completions in zsh and fish, sourced and installed. It needs all three programs."""

import os

import pytest

from tests.files.test_manuals import COMMANDS, COMPLETIONS, typed, workplace
from tests.support.files import PROGRAM, ROOT, run


@pytest.fixture(scope="module")
def share(tmp_path_factory):
    folder = tmp_path_factory.mktemp("share")
    run(f"-Dprogram={PROGRAM}", f"-Dfolder={folder}", "-P", ROOT / "cmake/write_manuals.cmake", program="cmake")
    return folder


def test_every_page_is_made_and_groff_has_no_warning(share):
    pages = list((share / "man/man1").iterdir())
    assert {page.name for page in pages} == {"frostgrid.1", *(f"frostgrid-{name}.1" for name in [*COMMANDS, "mpi"])}
    for device in ("utf8", "ps"):
        for page in pages:
            assert run("-man", "-ww", "-z", "-T", device, page, program="groff").stderr == ""


def test_an_example_can_be_copied_from_its_page(share):
    shown = run("-man", "-Tutf8", "-P-cbou", share / "man/man1/frostgrid-calc.1", program="groff").stdout
    assert "frostgrid calc --temperature -40degC --pressure 250hPa --frost-point 230\n" in shown


@pytest.mark.parametrize("setup", ["source {}/_frostgrid", "fpath+=({}); autoload -Uz compinit; compinit -u"])
def test_zsh_completes(share, setup, tmp_path):
    setup = setup.format(share / "zsh/site-functions")
    assert typed(["zsh", "-f", "-i"], setup, tmp_path) == COMPLETIONS


@pytest.mark.parametrize("setup", ["source {}/frostgrid.fish", "set fish_complete_path {}"])
def test_fish_completes(share, setup, tmp_path):
    script = setup.format(share / "fish/vendor_completions.d")
    script += "".join(f"\ncomplete -C '{line}'; echo =====" for line in COMPLETIONS)
    result = run("--no-config", "-c", script, program="fish", cwd=tmp_path, env=workplace(tmp_path))
    assert result.stderr == ""
    for (line, expected), answer in zip(COMPLETIONS.items(), result.stdout.split("=====\n")[:-1], strict=True):
        word = line.split()[-1]
        # Fish also lists looser matches, and takes them only if none starts with the word.
        offers = [row.split("\t")[0].rstrip("/") for row in answer.splitlines() if row.startswith(word)]
        assert os.path.commonprefix(offers or [word]) == expected, line
