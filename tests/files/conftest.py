import pytest

from tests.support.files import BUILD


@pytest.fixture(params=[pytest.param("mpirun", marks=pytest.mark.long)])
def mpi():
    if not (BUILD / "bin/frostgrid-mpi").exists():
        pytest.skip("frostgrid-mpi was not built")
    on_this_machine = ["--allow-run-as-root", "--oversubscribe", "--mca", "btl", "self,vader", "--mca", "pml", "ob1"]
    return [*on_this_machine, "-n", 3, BUILD / "bin/frostgrid-mpi"]
