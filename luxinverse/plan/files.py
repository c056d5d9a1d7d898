"""Opening a drawing's file: DXF as it is, and DWG through a converter that the user has installed."""

import gc
import logging
import os
import re
import shutil
import subprocess
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from ..errors import InputError
from ..text import read_bytes

MAX_BYTES = 100 * 1024**2  # ezdxf holds a file in about ten times its size, and reads some 3 MB a second
MAX_RECORDS = 500_000  # entities, with the vertices of old polylines and the entries of tables
CONVERSION_SECONDS = 120

_BINARY, _DWG = b"AutoCAD Binary DXF", re.compile(rb"AC(10\d\d|[12]\.\d)")
_RECORD = re.compile(rb"\n *0\r?\n[A-Z]")  # a value of 0 is followed by a group code, which is a number
_SECTION = re.compile(rb"0[ \t]*[\r\n]+SECTION[ \t]*[\r\n]")
_END = re.compile(rb"[\r\n]ENTITIES[ \t]*[\r\n].*?[\r\n]ENDSEC", re.DOTALL)
_NO_CONVERTER = (
    "a DWG file is read through a converter, and none is installed. Save the drawing as DXF in your CAD program "
    "(Save As, or DXFOUT), or install LibreDWG's dwg2dxf or the ODA File Converter and put it on the PATH"
)


def open_drawing(path: Path) -> Any:
    """ezdxf's document. The content says whether a file is DXF or DWG. An error gives the cause alone."""
    data = read_bytes(path, MAX_BYTES)
    if not _DWG.match(data):
        return _document(path, data)
    with tempfile.TemporaryDirectory() as folder:
        converted = _converted(data, Path(folder))
        return _document(converted, read_bytes(converted, MAX_BYTES))


@contextmanager
def without_collecting() -> Iterator[None]:
    """A document is a great many small objects that all stay, so looking for garbage among them only takes time."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()


def _document(path: Path, data: bytes) -> Any:
    if not data.startswith(_BINARY):
        _check_text(data)
    try:
        import ezdxf
        from ezdxf import recover
    except ImportError as error:
        raise InputError("reading a drawing needs the Python package ezdxf: pip install ezdxf") from error
    logging.getLogger("ezdxf").setLevel(logging.CRITICAL)  # it reports every blemish that it mends
    # ezdxf raises errors of many kinds for a damaged file, and not only its own.
    try:
        return ezdxf.readfile(path)  # type: ignore[attr-defined]
    except Exception:
        try:
            return recover.readfile(path)[0]
        except Exception as error:
            raise InputError(f"this DXF file is damaged ({str(error).strip()[:120]}). Export it again") from error


def _check_text(data: bytes) -> None:
    if not _SECTION.search(data[:100_000]):
        raise InputError("this is not a DXF or DWG file" if data.strip() else "the file is empty")
    if not _END.search(data):
        raise InputError("this DXF file is cut short, or has no entities. Export it again")
    if (count := sum(1 for _ in _RECORD.finditer(data))) > MAX_RECORDS:
        raise InputError(
            f"the drawing has {count:,} entities, and the limit is {MAX_RECORDS:,}. Export the one plan that is needed"
        )


def _converted(data: bytes, folder: Path) -> Path:
    """The converter gets a copy under a plain name, so that no name can be taken for an option."""
    source, target = folder / "in" / "plan.dwg", folder / "out" / "plan.dxf"
    source.parent.mkdir()
    target.parent.mkdir()
    source.write_bytes(data)
    commands = _converters(source, target)
    if not commands:
        raise InputError(_NO_CONVERTER)
    for command in commands:
        try:
            subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True, timeout=CONVERSION_SECONDS)
        except (OSError, subprocess.TimeoutExpired):
            continue
        if target.is_file() and target.stat().st_size:  # dwg2dxf reports failure for files that it did convert
            return target
    tried = " or ".join(Path(command[0]).name for command in commands)
    raise InputError(f"{tried} could not convert this DWG file. Save the drawing as DXF in your CAD program")


def _converters(source: Path, target: Path) -> list[list[str]]:
    """ODA's comes first, as it reads more. Its installers for Windows and macOS leave it off the PATH."""
    homes = [
        *sorted(Path(os.environ.get("PROGRAMFILES", "/"), "ODA").glob("ODAFileConverter*"), reverse=True),
        Path("/Applications/ODAFileConverter.app/Contents/MacOS"),
    ]
    commands = []
    if oda := shutil.which("ODAFileConverter") or shutil.which(
        "ODAFileConverter", path=os.pathsep.join(map(str, homes))
    ):
        commands.append([oda, str(source.parent), str(target.parent), "ACAD2018", "DXF", "0", "1", source.name])
    if libre := shutil.which("dwg2dxf"):
        commands.append([libre, "-y", "-o", str(target), str(source)])
    return commands
