"""Reading a catalogue into the cache on another core, while Blender starts and the rooms are found."""

import json
import os
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from typing import IO

from .. import children
from ..errors import LuxinverseError


@contextmanager
def reading_ahead(paths: Sequence[str]) -> Iterator[None]:
    """Nothing waits for it or relies on it: whatever is not in the cache in time is read as usual."""
    with ExitStack() as stack:
        with suppress(LuxinverseError, OSError):
            if any(map(_may_be_many, paths)) and (os.cpu_count() or 1) > 1:
                child = stack.enter_context(children.start("photometry.ahead", **children.ONE_THREAD))
                stack.callback(child.kill)
                assert child.stdin
                child.stdin.write(json.dumps(list(filter(_may_be_many, paths))[:16]).encode() + b"\n")
        yield


def serve(incoming: IO[bytes], _outgoing: IO[bytes]) -> None:
    from .catalogue import load_catalogue

    with suppress(LuxinverseError, ValueError, KeyboardInterrupt):  # the parent meets the same fault, and tells of it
        load_catalogue(json.loads(incoming.readline()))


def _may_be_many(path: str) -> bool:
    return not path.lower().endswith((".ies", ".ldt", ".gldf"))
