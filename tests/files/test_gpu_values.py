"""The table of check values, through the C++ and C functions for arrays on a GPU, as the PTX that nvcc made."""

import pytest

from tests.support import public_functions
from tests.support.check_values import Calls, as_text
from tests.support.files import BUILD, ROOT, run

DRIVER = BUILD / "tests/bin/check-on-device"


@pytest.mark.skipif(not DRIVER.exists(), reason="check-on-device was not built")
def test_every_function_that_evaluates_on_a_device():
    calls = Calls(run(program=DRIVER, input=as_text()).stdout)
    calls.assert_right()
    public = public_functions.in_cpp(ROOT / "host/include/frostgrid/plan.hpp")
    public |= public_functions.in_c(ROOT / "bindings/c/include/frostgrid.h")
    calls.assert_complete({name for name in public if "_device" in name}, with_gpu=True)
