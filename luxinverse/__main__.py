"""The `luxinverse` command, and `python -m luxinverse`, as a process of their own."""

import atexit
import gc
import os
import shutil
import sys
from contextlib import suppress
from pathlib import Path

from .children import RARE_COLLECTIONS
from .cli import main


def run() -> int:
    gc.set_threshold(*RARE_COLLECTIONS)
    status = main()
    gc.freeze()  # or Python spends half a second at exit looking for garbage among numba's objects
    if "bpy" in sys.modules and not _is_watched():
        _leave_at_once(status)
    return status


def _is_watched() -> bool:
    """A profiler, a debugger or `python -i` has work to do after the command."""
    return bool(sys.getprofile() or sys.gettrace() or sys.flags.inspect or "cProfile" in sys.modules)


def _leave_at_once(status: int) -> None:
    """Freeing Blender's and numba's objects one by one takes a tenth of a second. Every file is closed by now."""
    scratch = Path(sys.modules["bpy"].app.tempdir)
    atexit._run_exitfuncs()
    if scratch.name.startswith("blender_"):  # where it cannot make a folder of its own, it names the system's
        shutil.rmtree(scratch, ignore_errors=True)
    for stream in filter(None, (sys.stdout, sys.stderr)):
        with suppress(OSError, ValueError):
            stream.flush()
    os._exit(status)


if __name__ == "__main__":
    sys.exit(run())
