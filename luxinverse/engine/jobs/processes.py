"""The default executor: a thread for each core, each of which hands its requests to a process of its own.

The standard library's process pool imports the user's script again, cannot load an extension under Blender's name for
it, and loses all its requests when one process dies. Here a crash loses one request, and the next gets a new process.
"""

import gc
import subprocess
import threading
import traceback
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from typing import IO

from ... import cache, children, compiled, platforms, wire
from ...errors import LuxinverseError
from ...steps import finish
from .requests import carry_out_packed

_MEMORY_BYTES = 128 * 1024**2  # of each process's cache
_LARGE_REQUEST_BYTES = 700_000  # after a small room, the next would only ask the system for the same memory again


class Lost(LuxinverseError):
    """A request got no answer, as when its process died or ran out of memory, and may get one another time."""


class Processes(ThreadPoolExecutor):
    def __init__(self, count: int) -> None:
        super().__init__(count)
        self._own, self._lock = threading.local(), threading.Lock()
        self._started: list[subprocess.Popen[bytes]] = []
        self._waiting: list[subprocess.Popen[bytes]] = []  # started ahead, for a thread to take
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

    def start_ahead(self, count: int) -> None:
        """They take a second to import the engine, which they can do while the first requests are made."""
        with self._lock, suppress(Lost):
            self._waiting += (self._new() for _ in range(count))

    def carry_out_packed(self, request: bytes, products: bytes) -> bytes:
        """To be submitted to this pool."""
        process = self._process()
        assert process.stdin and process.stdout
        is_known = bool(products) and self._own.products is products  # a catalogue is larger than most jobs
        self._own.products = products or self._own.products
        try:
            finish(wire.write(process.stdin, "request", request, *[products] * (not is_known)))
            reply = finish(wire.read(process.stdout))
        except (OSError, EOFError) as fault:
            process.kill()
            raise Lost(f"Its process {children.fate(process.wait())}.") from fault
        if reply["kind"] != "answer":
            raise (Lost if reply["kind"] == "fault" else LuxinverseError)(reply["text"])
        return bytes(reply["blocks"][0])

    def _process(self) -> subprocess.Popen[bytes]:
        """This thread's, or a new one if that has died."""
        with self._lock:
            if self._closed:
                raise LuxinverseError("The run has ended.")
            process = getattr(self._own, "process", None)
            if process is None or process.poll() is not None:
                process = self._own.process = self._waiting.pop() if self._waiting else self._new()
                self._own.products = b""
            return process

    def _new(self) -> subprocess.Popen[bytes]:
        try:
            self._started.append(children.start("engine.jobs.processes", **children.ONE_THREAD))
        except LuxinverseError as error:
            raise Lost(str(error)) from error
        return self._started[-1]


def serve(incoming: IO[bytes], outgoing: IO[bytes]) -> None:
    """The child's side. A request that comes alone is for the products last sent. It ends when its parent does."""
    compiled.CORES, cache.MEMORY_BYTES = 1, _MEMORY_BYTES
    gc.freeze()
    known = b""
    with suppress(EOFError, BrokenPipeError, KeyboardInterrupt):
        while True:
            request, products, *_ = *map(bytes, finish(wire.read(incoming))["blocks"]), known
            known = products or known
            try:
                reply = wire.write(outgoing, "answer", carry_out_packed(request, products))
            except LuxinverseError as error:
                reply = wire.write(outgoing, "error", text=str(error))
            except Exception as error:
                traceback.print_exc()
                reply = wire.write(outgoing, "fault", text=our_fault(error))
            finish(reply)
            gc.collect()  # a job's large arrays hang on few objects, so Python would not think of it
            if len(request) > _LARGE_REQUEST_BYTES:
                platforms.release_memory()


def our_fault(error: Exception) -> str:
    return f"Luxinverse failed on it ({type(error).__name__}: {error})."
