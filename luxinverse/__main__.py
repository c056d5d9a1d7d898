"""The `luxinverse` command, and `python -m luxinverse`, as a process of their own."""

import gc
import sys

from .children import RARE_COLLECTIONS
from .cli import main


def run() -> int:
    gc.set_threshold(*RARE_COLLECTIONS)
    status = main()
    gc.freeze()  # or Python spends half a second at exit looking for garbage among numba's objects
    return status


if __name__ == "__main__":
    sys.exit(run())
