"""Producers' files: the made ones always, and the real ones too where FROSTGRID_TEST_DATA names their folder."""

from functools import partial

import pytest

from tests.support.files import REAL_DATA, real
from tests.support.made import make

LEFT_OUT = pytest.StashKey[int]()


@pytest.fixture(scope="session")
def made(tmp_path_factory):
    """Gives the path of a made file by its name."""
    return partial(make, tmp_path_factory.mktemp("made"))


@pytest.fixture(params=["made", pytest.param("real", marks=pytest.mark.real_data)])
def sample(request, made):
    """Gives the path of a producer's file by its name. The test runs on the made files, and again on the real ones."""
    return made if request.param == "made" else real


def pytest_configure(config):
    config.addinivalue_line("markers", "real_data: reads real model files; is deselected without FROSTGRID_TEST_DATA")
    config.addinivalue_line("markers", "long: takes long, or needs a large program; the everyday tests leave it out")
    config.addinivalue_line("markers", "as_host_code: runs the GPU's kernels as host code, which the slow tests build")


@pytest.hookimpl(trylast=True)  # After -k and -m, to count only what was asked for.
def pytest_collection_modifyitems(config, items):
    if REAL_DATA:
        return
    left_out = [item for item in items if item.get_closest_marker("real_data")]
    items[:] = [item for item in items if not item.get_closest_marker("real_data")]
    config.hook.pytest_deselected(items=left_out)
    config.stash[LEFT_OUT] = len(left_out)
    if hasattr(config, "workeroutput"):
        config.workeroutput["left_out"] = len(left_out)


@pytest.hookimpl(optionalhook=True)
def pytest_testnodedown(node):
    """Under xdist only the workers collect, and each collects everything. One that crashed has no output."""
    if left_out := getattr(node, "workeroutput", {}).get("left_out"):
        node.config.stash[LEFT_OUT] = left_out


def pytest_terminal_summary(terminalreporter, config):
    if count := config.stash.get(LEFT_OUT, 0):
        tests = "1 test" if count == 1 else f"{count} tests"
        terminalreporter.write_line(
            f"not compared with real model files ({tests}): set FROSTGRID_TEST_DATA to their folder"
        )
