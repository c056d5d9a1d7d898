"""A helper process, which needs no Blender. It reads a catalogue into the cache while Blender starts.

While the rooms are found it imports what the CAD plans need, and at the end it may be asked to draw them.
"""

import json
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from importlib import import_module
from typing import IO

from .. import children
from ..errors import LuxinverseError


@contextmanager
def reading_ahead(paths: Sequence[str], stays: bool) -> Iterator[children.Child | None]:
    """Nothing waits for the reading or relies on it: whatever is not in the cache in time is read as usual.

    A helper that `stays` is for `drawing_cad_plans`. It holds its memory for the whole run.
    """
    with ExitStack() as stack:
        helper = None
        with suppress(LuxinverseError, OSError):
            if any(map(_may_be_many, paths)) and children.CORES > 1:
                helper = stack.enter_context(children.start("blender.ahead", **children.ONE_THREAD))
                stack.callback(helper.kill)
                assert helper.stdin
                helper.stdin.write(json.dumps([list(filter(_may_be_many, paths))[:16], stays]).encode() + b"\n")
        yield helper if stays else None


def serve(incoming: IO[bytes], outgoing: IO[bytes]) -> None:
    from .. import cache
    from ..photometry.catalogue import fill_cache

    with suppress(LuxinverseError, ValueError, KeyboardInterrupt):  # the parent meets the same fault, and tells of it
        paths, stays = json.loads(incoming.readline())
        fill_cache(paths)
        if stays:
            from ..report.exports import cad_beside

            cache.forget()
            import_module("ezdxf")
            cad_beside.serve(incoming, outgoing)


def _may_be_many(path: str) -> bool:
    return not path.lower().endswith((".ies", ".ldt", ".gldf"))
