"""Starting a child process that has this package, and saying what became of one."""

import os
import signal
import subprocess
import sys
from pathlib import Path

from .errors import LuxinverseError

CORES = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
# For a process of our own. By default Python looks through all that numba has made every few thousand shapes.
RARE_COLLECTIONS = 700_000, 10, 10
# For one that is to keep to one core. A thread that waits for another core makes every small matrix slow.
ONE_THREAD = dict.fromkeys(("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"), "1")

Child = subprocess.Popen[bytes]


def fate(status: int | None) -> str:
    if status is None or status >= 0:
        code = "" if status is None else f" with status {status}"
        return f"ended unexpectedly{code}; the system console may say why"
    if status == -9:
        return "was killed, which the system does when memory runs out"
    return f"crashed ({signal.strsignal(-status)})"


def start(module: str, **variables: str) -> Child:
    """Blender's own Python, seeing the same modules, the extension's wheels among them."""
    environment = os.environ | variables | {"PYTHONPATH": os.pathsep.join(str(Path(p).absolute()) for p in sys.path)}
    if sys.flags.ignore_environment:  # as Blender does, lest another Python's settings break its own
        environment.pop("PYTHONHOME", None)
    flags = 0
    if sys.platform == "win32":
        flags = subprocess.CREATE_NO_WINDOW | subprocess.BELOW_NORMAL_PRIORITY_CLASS
    script, package = Path(__file__).parent / "worker" / "start.py", __name__.removesuffix(".children")
    try:
        return subprocess.Popen(
            [sys.executable, "-P", "-s", str(script), package, module],
            bufsize=0,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=environment,
            creationflags=flags,
        )
    except OSError as error:
        raise LuxinverseError(f"Cannot start Blender's Python, {sys.executable}: {error.strerror}.") from error
