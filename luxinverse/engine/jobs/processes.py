"""The default executor: a thread for each core, each of which hands its requests to a process of its own.

The standard library's process pool imports the user's script again, cannot load an extension under Blender's name for
it, and loses all its requests when one process dies. Here a crash costs one request, and the next gets a new process.
"""

import gc
import io
import subprocess
import threading
import traceback
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from typing import IO, Any

from ... import cache, children, compiled
from ...errors import LuxinverseError
from .requests import carry_out_packed

_MEMORY_BYTES = 128 * 1024**2  # of each process's cache
_ONE_THREAD = dict.fromkeys(("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"), "1")


class Processes(ThreadPoolExecutor):
    def __init__(self, count: int) -> None:
        super().__init__(count)
        self._own, self._lock = threading.local(), threading.Lock()
        self._started: list[subprocess.Popen[bytes]] = []
        self._closed = False

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = False) -> None:
        """With `cancel_futures`, the calls that are running end too."""
        if not cancel_futures:
            super().shutdown(wait)
        with self._lock:
            self._closed = True
            for process in self._started:
                process.kill()
        super().shutdown(True, cancel_futures=True)
        for process in self._started:
            with suppress(OSError):
                process.communicate()
        self._started.clear()

    def carry_out_packed(self, request: bytes, products: bytes) -> bytes:
        """To be submitted to this pool."""
        with self._lock:
            if self._closed:
                raise LuxinverseError("The run has ended.")
            if not (process := getattr(self._own, "process", None)):
                process = self._own.process = children.start("engine.jobs.processes", **_ONE_THREAD)
                self._started.append(process)
        try:
            _send(process.stdin, request, products)
            answer, error = _receive(process.stdout)
        except (OSError, EOFError) as fault:
            self._own.process = None
            process.kill()
            raise LuxinverseError(f"Its process {children.fate(process.wait())}.") from fault
        if error:
            raise LuxinverseError(error.decode())
        return answer


def serve(incoming: IO[bytes], outgoing: IO[bytes]) -> None:
    """The child's side. It ends when its parent does."""
    compiled.CORES, cache.MEMORY_BYTES = 1, _MEMORY_BYTES
    gc.freeze()
    with suppress(EOFError, BrokenPipeError, KeyboardInterrupt):
        while True:
            request, products = _receive(incoming)
            try:
                reply = carry_out_packed(request, products), b""
            except LuxinverseError as error:
                reply = b"", str(error).encode()
            except Exception as error:
                traceback.print_exc()
                reply = b"", our_fault(error).encode()
            _send(outgoing, *reply)
            gc.collect()  # a job's large arrays hang on few objects, so Python would not think of it


def our_fault(error: Exception) -> str:
    return f"Luxinverse failed on it ({type(error).__name__}: {error})."


def _send(pipe: Any, *blocks: bytes) -> None:
    for view in (memoryview(one) for block in blocks for one in (len(block).to_bytes(8, "little"), block)):
        while view:
            view = view[pipe.write(view) :]


def _receive(pipe: Any) -> list[bytes]:
    """Two blocks."""
    return [bytes(_read(pipe, int.from_bytes(_read(pipe, 8), "little"))) for _ in range(2)]


def _read(pipe: io.RawIOBase, size: int) -> bytearray:
    view = memoryview(data := bytearray(size))
    while view:
        if not (count := pipe.readinto(view)):
            raise EOFError
        view = view[count:]
    return data
