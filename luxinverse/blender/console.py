"""Keeping what Blender's C code prints out of the command's own output."""

import ctypes
import os
import sys
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress


@contextmanager
def captured() -> Iterator[list[str]]:
    """Divert standard output and error. The list holds their lines once the block has ended."""
    lines: list[str] = []
    with tempfile.TemporaryFile() as log:
        with ExitStack() as restore:
            _flush()
            for descriptor in (1, 2):
                with suppress(OSError):  # a program with windows may have no console
                    saved = os.dup(descriptor)
                    restore.callback(os.close, saved)
                    restore.callback(os.dup2, saved, descriptor)
                    os.dup2(log.fileno(), descriptor)
            restore.callback(_flush)
            yield lines
        log.seek(0)
        lines.extend(log.read().decode(errors="replace").splitlines())


def _flush() -> None:
    for stream in filter(None, (sys.stdout, sys.stderr)):
        stream.flush()
    with suppress(OSError):
        ctypes.CDLL("ucrtbase" if sys.platform == "win32" else None).fflush(None)
