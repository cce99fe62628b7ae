"""Signals and forks during a call. Each runs in a process of its own."""

import sys

import pytest

from tests.support.files import Atmosphere, run, write

INTERRUPTED = """
import os, signal, sys, threading, time
import numpy as np, pint, frostgrid

signal.signal(signal.SIGINT, signal.default_int_handler)
t, out = np.full(5_000_000, 220, "f4"), np.zeros(5_000_000, "f4")

def interrupt():
    while out[0] == 0:
        time.sleep(0.001)
    os.kill(os.getpid(), signal.SIGINT)

given = pint.Quantity(t, "K").to("degC") if sys.argv[1] == "converted" else t
threading.Thread(target=interrupt).start()
try:
    frostgrid.contrail_temperature(
        temperature=given, specific_humidity=5e-5, pressure=25000, out=out, device="reference", threads=sys.argv[2]
    )
except KeyboardInterrupt:
    print(np.mean(out != 0), frostgrid.svp_ice(temperature=t)[-1])
"""


@pytest.mark.parametrize("kind, threads", [("plain", 1), ("plain", 2), ("converted", 1), ("converted", 2)])
def test_ctrl_c_stops_a_long_call(kind, threads):
    done, later = map(float, run("-c", INTERRUPTED, kind, threads, program=sys.executable).stdout.split())
    assert 0 < done < 0.5
    assert later == pytest.approx(2.655, rel=1e-3)


FORKING = """
import itertools, os, signal, sys, threading
import numpy as np, xarray as xr, frostgrid, frostgrid.xarray

t = np.full(400_000, 220.0)
dataset = xr.Dataset({"t": ("x", t / 1000, {"units": "kilokelvin"})})
calls = [
    lambda n: frostgrid.svp_ice(temperature=t, hno3=1e-8 + n % 100 * 1e-12)[-1],
    lambda n: dataset.frostgrid.derive("svp_ice").svp_ice[-1],
    lambda n: frostgrid.derive("in.nc", f"{os.getpid()}.nc", overwrite=True, deflate=1) and 2.655,
]
call, stop = calls[int(sys.argv[1])], threading.Event()
call(0)

def work():
    for n in itertools.takewhile(lambda _: not stop.is_set(), itertools.count()):
        call(n)

worker = threading.Thread(target=work)
worker.start()
statuses = []
for n in range(25):
    if (child := os.fork()) == 0:
        signal.alarm(20)
        os._exit(0 if abs(call(n) - 2.655) < 1e-3 else 1)
    statuses.append(os.waitpid(child, 0)[1])
    if statuses[-1]:
        break
stop.set()
worker.join()
print(*statuses)
"""


@pytest.mark.parametrize("call", range(3), ids=["arrays", "accessor", "files"])
def test_a_fork_during_a_call_in_another_thread(call, tmp_path):
    write(tmp_path / "in.nc", Atmosphere((2, 4, 100, 300)).variables("f4", zlib=True))
    assert run("-c", FORKING, call, program=sys.executable, cwd=tmp_path).stdout.split() == ["0"] * 25
