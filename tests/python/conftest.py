import pytest

from tests.support.files import BUILD


@pytest.fixture(autouse=True)
def the_package_in_subprocesses(monkeypatch):
    monkeypatch.setenv("PYTHONPATH", str(BUILD / "python"))
