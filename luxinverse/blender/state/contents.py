"""Checksums of the files that a result depends on: by content, so that moving or copying them is no change."""

import os
import stat
import zlib
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from ...steps import Steps
from . import sources

_CATALOGUE = (".ies", ".ldt", ".gldf", ".zip")
_CHUNK = 1 << 22

_known: dict[str, tuple[tuple[int, int], int]] = {}  # by path: the size and time, and the checksum


def of_settings(settings: Any) -> Steps[dict[str, int | None]]:
    """None where the files cannot be read: a result is still good without them."""
    paths = {"catalogue": sources.catalogue(settings)}
    paths["emergency catalogue"] = sources.catalogue(settings.emergency) if settings.emergency.enabled else ()
    paths["price list"] = (sources.resolve(settings.goal.prices),) if settings.goal.prices.path else ()
    paths["file of schemes"] = (sources.resolve(settings.schemes),) if settings.schemes.path else ()
    paths["weather file"] = (sources.resolve(settings.daylight),) if settings.daylight.path else ()
    found: dict[str, int | None] = {}
    for what, roots in paths.items():
        try:
            total = 0
            for file in _files(roots):
                total += yield from _checksum(file)
            found[what] = total or None
        except OSError:
            found[what] = None
    return found


def _files(roots: Iterable[str]) -> Iterable[str]:
    for root in roots:
        if not Path(root).is_dir():
            yield root
        for folder, _, names in os.walk(root):
            yield from (f"{folder}/{name}" for name in names if name.lower().endswith(_CATALOGUE) and name[0] != ".")


def _checksum(file: str) -> Steps[int]:
    yield None
    status = os.stat(file)  # noqa: PTH116 - making a Path costs as much as reading a small file
    stamp = status.st_size, status.st_mtime_ns
    if file not in _known or _known[file][0] != stamp:
        checksum = 0
        if stat.S_ISREG(status.st_mode):  # reading a pipe would never end
            with open(file, "rb", buffering=0) as stream:  # noqa: PTH123
                while chunk := stream.read(min(status.st_size + 1, _CHUNK)):
                    checksum = zlib.crc32(chunk, checksum)
                    yield None
        _known[file] = stamp, checksum
    return _known[file][1]
