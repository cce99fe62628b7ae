"""NumPy arrays, and arrays on a GPU."""

import ast
import ctypes
import subprocess
import sys
import threading
import tracemalloc
from pathlib import Path

import frostgrid
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from tests.support import physics
from tests.support.files import ROOT, Atmosphere

AIR = Atmosphere()


@pytest.mark.parametrize("kind, relative, kelvin", [("f8", 1e-12, 1e-10), ("f4", 4e-6, 1e-4)])
def test_check_values(kind, relative, kelvin):
    table = np.genfromtxt(ROOT / "tests/data/check_cells.txt", names=True)
    inputs = {name: table[name].astype(kind) for name in table.dtype.names[:3]}
    for name, found in frostgrid.evaluate(table.dtype.names[3:], **inputs).items():
        assert found.dtype == kind
        assert_allclose(
            found, table[name], **({"rtol": relative} if name.startswith("rh") else {"rtol": 0, "atol": kelvin})
        )


@pytest.mark.parametrize("shape", [(), (6,), (4, 1, 1), (3, 1, 5, 6), (4, 5, 1), (3, 4, 5, 6), (2, 1, 1, 1, 1)])
@pytest.mark.parametrize(
    "arrange",
    [np.array, np.asfortranarray, lambda a: a[::-1, :, :, ::-1], lambda a: a.astype(">f8"), lambda a: a[:1, :, :1]],
)
def test_broadcasting_and_strides(shape, arrange):
    t, q, p = arrange(AIR.t), arrange(AIR.q[:, :1]), np.random.default_rng(0).integers(20000, 90000, shape)
    assert_allclose(
        frostgrid.rh_ice(temperature=t, specific_humidity=q, pressure=p),
        physics.rh_ice(t, physics.vapor_pressure(q, p)),
        rtol=1e-11,
    )


@pytest.mark.parametrize("shape", [(), (6,), (5, 1), (5, 6), (3, 1, 5, 1), (3, 4, 5, 6), (2, 1, 1, 1, 1)])
@pytest.mark.parametrize("arrange", [np.array, np.asfortranarray])
@pytest.mark.parametrize("kind, tolerance", [("f8", 1e-11), ("f4", 2e-5)])
def test_a_latitude_broadcasts(shape, arrange, kind, tolerance):
    latitude = np.random.default_rng(0).integers(-90, 90, shape)
    t, e = (arrange(values.astype(kind)) for values in (AIR.t, AIR.e))
    found = frostgrid.vapor_pressure(temperature=t, vapor_pressure=e, latitude=latitude, humidity_scaling="teoh-2024")
    assert found.dtype == kind
    assert_allclose(found, physics.teoh_2024(t.astype(float), e.astype(float), latitude)[0], rtol=tolerance)


def test_a_latitude_is_needed_and_may_be_missing_or_overwritten():
    given = {"temperature": 220, "vapor_pressure": 3, "humidity_scaling": "teoh-2024"}
    with pytest.raises(frostgrid.UsageError, match="`latitude`"):
        frostgrid.rh_ice(**given)
    assert list(frostgrid.rh_ice(latitude=np.ma.masked_equal([1, 2], 2), **given).mask) == [False, True]
    latitude = np.array([0.0, 60])
    expected = physics.teoh_2024(220, 3, latitude)[0]
    assert_allclose(frostgrid.vapor_pressure(latitude=latitude, out=latitude, **given), expected, rtol=1e-11)


def test_scalars_lists_and_empty_arrays():
    assert isinstance(frostgrid.svp_ice(temperature=200), np.float64)
    assert frostgrid.svp_ice(temperature=np.empty((0, 3))).shape == (0, 3)
    assert frostgrid.rh_ice(temperature=np.float32([220]), specific_humidity=1e-4, pressure=[[3e4]]).dtype == np.float32
    status = frostgrid.status(temperature=[220, 280, np.nan], vapor_pressure=1)
    assert (status.dtype, list(status)) == (np.int8, [0, 32, 1])


def test_masked_arrays():
    found = frostgrid.evaluate(temperature=np.ma.masked_equal([220, 230, 240], 230), vapor_pressure=[1, 1, 0])
    assert list(found["rh_ice"].mask) == [False, True, False] and list(found["frost_point"].mask) == [
        False,
        False,
        True,
    ]


def test_out():
    expected = physics.svp_ice(AIR.t)
    for out in (
        np.empty(AIR.shape),
        np.empty(AIR.shape[::-1]).T,
        np.empty(AIR.shape, "f4"),
        np.empty((*AIR.shape, 2))[..., 0],
    ):
        assert frostgrid.svp_ice(temperature=AIR.t, out=out) is out
        assert_allclose(out, expected, rtol=1e-6)
    t = AIR.t.ravel().copy()
    assert_allclose(frostgrid.svp_ice(temperature=t[:-1], out=t[1:]), expected.ravel()[:-1], rtol=1e-11)
    with pytest.raises(ValueError, match="shape"):
        frostgrid.svp_ice(temperature=AIR.t, out=np.empty(6))


@pytest.mark.parametrize("order", "CF")
def test_contiguous_input_is_not_copied(order):
    t, q, out = (np.full((20, 300, 100), value, "f4", order) for value in (220, 5e-5, 0))
    tracemalloc.start()
    frostgrid.rh_ice(temperature=t, specific_humidity=q, pressure=np.full((300, 1), 25000), out=out)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < t.nbytes / 20
    assert_allclose(out, physics.rh_ice(220, physics.vapor_pressure(5e-5, 25000)), rtol=4e-6)


def test_other_threads_run_meanwhile():
    t, out = np.full(3_000_000, 220.0), np.zeros(3_000_000)
    worker = threading.Thread(target=lambda: frostgrid.svp_ice(temperature=t, out=out, device="reference", threads=1))
    worker.start()
    seen_half_done = False
    while worker.is_alive():
        seen_half_done |= bool(out[0] > 0 and out[-1] == 0)
    assert seen_half_done


def test_errors_and_remarks():
    for arguments, says in (
        ({"ice": "iapws"}, "iapws-2011"),
        ({"presure": 1}, "no option"),
        ({}, "humidity"),
        ({"dew_point": 1, "frost_point": 1}, "one humidity"),
        ({"relative_humidity": 50}, 'rh_over="liquid"'),
        ({"dew_point": "cold"}, "real numbers"),
    ):
        with pytest.raises(frostgrid.UsageError, match=says):
            frostgrid.rh_ice(temperature=220, **arguments)
    with pytest.raises(frostgrid.RangeError):
        frostgrid.svp_ice(temperature=280, out_of_range="error")
    with pytest.warns(UserWarning, match="liquid only"):
        frostgrid.svp_ice(temperature=200, formulation="bolton-1980")


def test_the_stubs_name_every_function():
    stub = ast.parse(Path(frostgrid.__file__).with_suffix(".pyi").read_text())
    declared = {node.target.id for node in stub.body if isinstance(node, ast.AnnAssign) and node.value is None}
    assert declared == {output["name"] for output in frostgrid.formulas()["outputs"]}
    assert "over ice" in frostgrid.rh_ice.__doc__


class PretendGpuArray:
    """Host memory that DLPack labels as CUDA's. It notes the streams that it is exported for."""

    def __init__(self, values):
        self.values, self.shape, self.streams = values, values.shape, []

    def __dlpack_device__(self):
        return 2, 0

    def __dlpack__(self, stream=None):
        self.streams.append(stream)
        capsule = self.values.__dlpack__()
        pointer_of = ctypes.PYFUNCTYPE(ctypes.c_void_p, ctypes.py_object, ctypes.c_char_p)(
            ("PyCapsule_GetPointer", ctypes.pythonapi)
        )
        ctypes.c_int32.from_address(pointer_of(capsule, b"dltensor") + ctypes.sizeof(ctypes.c_void_p)).value = 2
        return capsule


@pytest.mark.skipif(frostgrid.devices()["gpu_problem"] is None, reason="a real GPU would fault on host memory")
@pytest.mark.parametrize("stream, exported_for", [(None, 1), (0, 1), (0x7F00, 0x7F00)])
def test_gpu_arrays_are_exported_on_the_stream_and_never_computed_on_the_host(stream, exported_for):
    t, q, p, out = map(PretendGpuArray, (AIR.t, AIR.q, AIR.levels[:, None, None].copy(), np.zeros(AIR.shape)))
    with pytest.raises(frostgrid.DeviceError):
        frostgrid.rh_ice(temperature=t, specific_humidity=q, pressure=p, out=out, stream=stream)
    assert [array.streams for array in (t, q, p, out)] == [[exported_for]] * 4
    assert_array_equal(out.values, 0)
    for latitude in (45, PretendGpuArray(np.zeros((5, 1)))):
        with pytest.raises(frostgrid.DeviceError):
            frostgrid.rh_ice(temperature=t, vapor_pressure=q, latitude=latitude, humidity_scaling="teoh-2024", out=out)
    with pytest.raises(frostgrid.UsageError, match="all must be"):
        frostgrid.rh_ice(temperature=t, specific_humidity=AIR.q, pressure=3e4, out=out)
    with pytest.raises(frostgrid.UsageError, match="contiguous"):
        frostgrid.svp_ice(temperature=PretendGpuArray(np.asfortranarray(AIR.t)), out=out)


def test_cupy_on_a_real_gpu():
    cupy = pytest.importorskip("cupy", reason="needs CuPy and a GPU")
    with cupy.cuda.Stream(non_blocking=True):
        assert_allclose(frostgrid.svp_ice(temperature=cupy.asarray(AIR.t)).get(), physics.svp_ice(AIR.t), rtol=1e-11)


def test_a_thread_with_a_small_stack_can_evaluate():
    script = """if True:
        import threading, numpy, frostgrid
        threading.stack_size(128 << 10)
        t = numpy.linspace(60, 400, 5000)
        names = ["rh_cmip", "rh_ice_uncertainty", "contrail_temperature"]
        job = lambda: print(*frostgrid.evaluate(names, temperature=t, dew_point=t - 5, pressure=3e4, threads=1))
        threading.Thread(target=job).start()
    """
    printed = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout
    assert "contrail_temperature" in printed


def test_the_command_starts_without_numpy_and_every_name_is_there_when_asked_for():
    script = """if True:
        import pickle, sys, frostgrid.__main__
        assert "numpy" not in sys.modules
        from frostgrid import *
        assert "rh_ice" in dir(frostgrid) and not hasattr(frostgrid, "rh_nothing")
        assert pickle.loads(pickle.dumps(svp_ice)) is frostgrid.svp_ice
        print(svp_ice(temperature=200))
    """
    assert subprocess.check_output([sys.executable, "-c", script], text=True).startswith("0.16269144")
