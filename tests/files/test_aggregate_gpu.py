"""`aggregate` with its sums on the stand-in's GPUs: as the PTX that nvcc made, and with the kernels as host code."""

# The fixtures of the stand-in are imported.
# ruff: noqa: F811

import fcntl
import itertools
import re
import time

import netCDF4
import numpy as np
import pytest

from tests.files.test_gpu import fake_gpu, in_layout, ptx, stand_in  # noqa: F401
from tests.support.archives import STATISTICS, Archive, aggregate, stored_values
from tests.support.files import report, run, write

EVERYTHING = ["--statistics", STATISTICS, "--histogram", "rh_ice=0:150:10"]
WORTH_A_GPU = ["--expected-cells", "1e12"]
NOTE = "note: the CPU took the place of a GPU"
LOST = 719
COUNTS_BYTES = 2048


@pytest.fixture(scope="module", autouse=True)
def same_arithmetic():
    if report("devices")["simd"] in ("sse4", "portable"):
        pytest.skip("this processor has no fused multiply-add")


def outcome(folder, *arguments, **keywords):
    """The bits of the output, with the attributes that hold the counts; and what the command said."""
    path, said = aggregate(folder, *arguments, **keywords)
    with netCDF4.Dataset(path) as file:
        attributes = {name: repr(variable.__dict__) for name, variable in file.variables.items()}
    return (stored_values(path), attributes), said


def on_cpu(folder, *arguments):
    return outcome(folder, *arguments, "--device", "cpu")[0]


def on_gpu(folder, *arguments, **keywords):
    found, said = outcome(folder, *arguments, "--device", "cuda", **keywords)
    assert re.search("backend +cuda", said)
    return found


def logged(log, word):
    return [int(number) for number in re.findall(rf"^{word} (\d+)", log.read_text(), re.M)]


def in_files(folder, count, shape=(3, 5, 6)):
    archive = Archive((2 * count, *shape), step=700, kind="f4")
    (folder / "in").mkdir()
    for i in range(count):
        write(folder / f"in/{i}.nc", archive.variables(slice(2 * i, 2 * i + 2)))
    return folder / "in"


@pytest.mark.long
@pytest.mark.parametrize(
    ("layout", "precision", "flags"),
    [
        ("levels", "single", "--by all"),
        ("hybrid", "double", "--by hour-of-day"),
        ("hybrid", "single", "--over latitude --vars rh_ice,persistent_contrail --humidity-scaling teoh-2024"),
        ("field", "double", "--by time --over latitude,longitude --vars rh_ice,frost_point,contrail"),
        ("constant", "single", "--over level,latitude,longitude --out-of-range missing"),
    ],
)
def test_the_ptx_gives_the_cpus_bits(ptx, layout, precision, flags, tmp_path):
    variables = in_layout(layout)[1]
    variables["t"][1].flat[[5, 700, 800]] = np.nan, 140, 100
    variables["q"][1].flat[[9, 1500]] = -1e-7, 1e-13
    job = [write(tmp_path / "in.nc", variables), "--precision", precision, *flags.split(), *EVERYTHING, "-P", 1]
    assert on_gpu(tmp_path, *job, **ptx()) == on_cpu(tmp_path, *job)


@pytest.mark.long
def test_a_gpu_that_sums_wrongly_is_found_out(ptx, tmp_path):
    job = [write(tmp_path / "in.nc", Archive((2, 3, 5, 40), kind="f4").variables()), "--over", "longitude", "-P", 1]
    expected = on_cpu(tmp_path, *job)
    mutant = ptx(mutate=r"(shfl.sync.down.b32 %\w+, %\w+), %\w+=>$1, 2")
    assert "sums of a trial differ" in aggregate(tmp_path, *job, "--device", "cuda", status=1, **mutant)[1]
    found, said = outcome(tmp_path, *job, *WORTH_A_GPU, **mutant)
    assert found == expected and NOTE in said
    # The trial cannot see this one, so the comparison has to.
    assert on_gpu(tmp_path, *job, **ptx(ignore_events=1)) != expected


@pytest.mark.long
def test_what_comes_back_does_not_grow_with_the_times(ptx, tmp_path):
    up, down = [], []
    for times in (4, 24):
        # No sums are stored in the midst of a chunk, however slow the machine is.
        variables = Archive((times, 2, 10, 20), kind="f4").variables(chunksizes=(times, 2, 10, 20))
        job = [write(tmp_path / "in.nc", variables), "--memory", "400K", "-P", 1]
        log = tmp_path / f"{times}.log"
        assert on_gpu(tmp_path, *job, **ptx(log=log)) == on_cpu(tmp_path, *job)
        up.append(logged(log, "upload"))
        down.append(logged(log, "download"))
    assert down[0] == down[1] and len(up[1]) > len(up[0]) + 4
    inputs = 20 * 400 * 2 * 4
    assert inputs <= sum(up[1]) - sum(up[0]) < 1.25 * inputs


def test_the_table_stays_from_file_to_file(fake_gpu, tmp_path):
    job = [in_files(tmp_path, 20), "--by", "season", *EVERYTHING, "-P", 1]
    start = time.monotonic()
    found = on_gpu(tmp_path, *job, **fake_gpu(log=tmp_path / "log"))
    most_checkpoints = (time.monotonic() - start) / 0.2
    assert found == on_cpu(tmp_path, *job)
    assert 1 <= logged(tmp_path / "log", "download").count(COUNTS_BYTES) <= 1 + most_checkpoints
    assert on_gpu(tmp_path, *job, **fake_gpu(ignore_events=1)) != found


@pytest.mark.parametrize("flags", ["--by season", "--by year --over longitude"])
def test_tiles_and_threads_stay_within_the_memory(fake_gpu, flags, tmp_path):
    job = [in_files(tmp_path, 3, (4, 60, 90)), *flags.split(), *EVERYTHING]
    expected = on_cpu(tmp_path, *job)
    assert on_gpu(tmp_path, *job, "-P", 1, "--memory", "4M", **fake_gpu(log=tmp_path / "log")) == expected
    assert max(logged(tmp_path / "log", "pinned")) < 1 << 20
    assert max(logged(tmp_path / "log", "on_device")) < 4 << 20
    assert on_gpu(tmp_path, *job, "-P", 2, **fake_gpu(devices=2)) == expected


def test_a_cell_out_of_range_is_the_cpus_error(fake_gpu, tmp_path):
    variables = Archive((6, 3, 5, 6), kind="f4").variables()
    job = [tmp_path / "in.nc", "--out-of-range", "error", "--vars", "rh_ice", "-P", 1]
    variables["t"][1][...] = np.minimum(variables["t"][1], 270)
    write(job[0], variables)
    assert on_gpu(tmp_path, *job, **fake_gpu()) == on_cpu(tmp_path, *job)
    variables["t"][1][0, 1, 2, 3] = 100
    write(job[0], variables)
    said = [aggregate(tmp_path, *job, "--device", device, status=1, **fake_gpu())[1] for device in ("cuda", "cpu")]
    assert said[0] == said[1] and "in the block at index" in said[0]


def test_auto_gives_the_cpus_bits_wherever_a_gpu_fails(fake_gpu, tmp_path):
    job = [in_files(tmp_path, 1), "--vars", "rh_ice", *WORTH_A_GPU, "-P", 1]
    expected = on_cpu(tmp_path, *job)
    notes = 0
    for call in itertools.count(1, 5):  # No multiple of the calls of a block.
        log = tmp_path / f"{call}.log"
        found, said = outcome(tmp_path, *job, **fake_gpu(fail_at=call, error=LOST if call % 2 else 2, log=log))
        assert found == expected, call
        assert re.search("backend +cpu" if NOTE in said else "backend +cuda", said), call
        notes += NOTE in said
        if "failure" not in log.read_text():
            break
    assert notes > 6


def test_auto_goes_on_from_the_sums_that_a_lost_gpu_has_stored(fake_gpu, tmp_path):
    job = [in_files(tmp_path, 8), *EVERYTHING, *WORTH_A_GPU, "-P", 1]
    expected = on_cpu(tmp_path, *job)
    log = tmp_path / "log"
    found, said = outcome(tmp_path, *job, **fake_gpu(stall_at=45, fail_at=110, error=LOST, log=log))
    assert found == expected and NOTE in said and "earlier run" not in said
    assert f"download {COUNTS_BYTES}\n" in log.read_text().partition("failure")[0]
    assert on_gpu(tmp_path, *job, **fake_gpu(stall_at=45)) == expected


def test_a_gpu_that_is_full_lost_or_busy(fake_gpu, tmp_path):
    job = [in_files(tmp_path, 8), "--by", "season", "-P", 2]
    expected = on_cpu(tmp_path, *job)
    (tmp_path / "out.nc").unlink()
    with open(tmp_path / "0", "w") as other_user:
        fcntl.flock(other_user, fcntl.LOCK_EX)
        for failure, says in (
            ({"megabytes": 0}, "out of memory"),
            ({"fail_at": 45, "error": LOST}, "cuda:0 failed"),
            ({"exclusive": tmp_path}, "Another process holds"),
        ):
            assert says in aggregate(tmp_path, *job, "--device", "cuda", status=1, **fake_gpu(**failure))[1]
            assert {path.name for path in tmp_path.iterdir()} == {"in", "0"}
            found, said = outcome(tmp_path, *job, *WORTH_A_GPU, **fake_gpu(**failure))
            assert found == expected and NOTE in said and says in said
            (tmp_path / "out.nc").unlink()
    assert on_gpu(tmp_path, *job, **fake_gpu(exclusive=tmp_path)) == expected  # One worker declines.


def test_auto_weighs_the_job(fake_gpu, tmp_path):
    archive = Archive((2, 3, 5, 6), kind="f4")
    plain = write(tmp_path / "plain.nc", archive.variables())
    deflated = write(tmp_path / "deflated.nc", archive.variables(zlib=True))
    for i, (job, backend) in enumerate(
        [
            ([plain], "cpu.*too little work"),
            ([plain, "--expected-cells", "3e8"], "cpu.*too little work"),
            ([plain, "--expected-cells", "5e8"], "cuda:0"),
            ([plain, "--over", "longitude", *WORTH_A_GPU], "cuda:0"),
            ([deflated, "--over", "longitude", *WORTH_A_GPU], "cpu.*reading the files"),
            ([deflated, "--over", "longitude", *EVERYTHING, *WORTH_A_GPU], "cuda:0"),
        ]
    ):
        log = tmp_path / f"{i}.log"
        assert re.search(f"backend +{backend}", aggregate(tmp_path, *job, "-P", 1, **fake_gpu(log=log))[1]), job
        assert log.exists() == (backend == "cuda:0")
    said = aggregate(tmp_path, plain, *WORTH_A_GPU, "-P", 1, **fake_gpu(devices=0))[1]
    assert re.search("backend +cpu.*no usable GPU", said) and NOTE not in said


def test_ranks_spread_over_the_gpus(fake_gpu, mpi, tmp_path):
    job = [in_files(tmp_path, 12), "--by", "season", *EVERYTHING]
    expected = on_cpu(tmp_path, *job)
    launcher = [*mpi[:-1], stand_in("frostgrid-mpi-fake-gpu")()["program"]]
    keywords = fake_gpu(devices=3, log=tmp_path / "log") | {"program": "mpirun"}
    run(*launcher, "aggregate", *job, "--device", "cuda", "-o", tmp_path / "ranks.nc", **keywords)
    assert stored_values(tmp_path / "ranks.nc") == expected[0]
    assert len(set(logged(tmp_path / "log", "context"))) > 1
