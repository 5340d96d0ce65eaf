"""The program `antenna`."""

import signal
import sys

from . import _core


def main() -> int:
    # Python would act on Ctrl-C only once the run is over. The cache survives a kill at any time.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    return _core.program(["antenna", *sys.argv[1:]], [sys.executable, "-m", "qcd_antenna"])


if __name__ == "__main__":
    sys.exit(main())
