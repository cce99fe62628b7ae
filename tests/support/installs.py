"""For the tests that build or install frostgrid afresh."""

import shutil

from numpy.testing import assert_allclose

from tests.support.files import ROOT, Atmosphere, derive, write
from tests.support.files import run as run_program

AIR = Atmosphere()


def run(program, *arguments, **keywords):
    return run_program(*arguments, program=program, timeout=3000, **keywords).stdout


def does_the_main_job(program, folder, *options):
    path = write(folder / "in.nc", AIR.variables())
    assert_allclose(derive(folder, path, *options, program=program), AIR.rh_ice, rtol=1e-10)


def copy_the_working_tree(folder):
    """As a fresh clone, but with the changes that are not yet committed."""
    for name in run("git", "ls-files", "-co", "--exclude-standard", cwd=ROOT).splitlines():
        if (ROOT / name).exists():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(ROOT / name, folder / name)
    return folder
