"""The `frostgrid` command."""

import os
import signal
import sys

from . import _core


def main() -> int:
    # Python's own handlers would never get to run.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    signal.signal(signal.SIGPIPE, signal.SIG_DFL)
    return _core.main([os.fsencode(argument) for argument in sys.argv])


if __name__ == "__main__":
    sys.exit(main())
