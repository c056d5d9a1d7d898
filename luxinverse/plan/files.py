"""Opening a drawing's file: DXF as it is, and DWG through a converter that the user has installed."""

import gc
import io
import logging
import os
import re
import shutil
import subprocess
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from ..errors import InputError
from ..text import decode, read_bytes

MAX_BYTES = 100 * 1024**2  # ezdxf holds a file in about ten times its size, and reads some 3 MB a second
MAX_RECORDS = 500_000  # entities, with the vertices of old polylines and the entries of tables
CONVERSION_SECONDS = 120

_BINARY, _DWG = b"AutoCAD Binary DXF", re.compile(rb"AC(10\d\d|[12]\.\d)")
_RECORD = re.compile(r"\n *0 *\n(?=[A-Z]|3D)")  # a value of 0 is followed by a group code, which is a number
_TRAILING = re.compile(r"(?<![ \t])[ \t]+\n")
_NAME = re.compile(r"\n *2 *\n(.*)")
_CODE_PAGE = re.compile(rb"\$DWGCODEPAGE\s+3\s+ANSI_(\d+)", re.IGNORECASE)
_NEEDED_SECTIONS = ("HEADER", "TABLES", "BLOCKS", "ENTITIES")
_NEEDLESS = ("DIMENSION\n", "LEADER\n", "MULTILEADER\n", "POINT\n", "3DSOLID\n", "REGION\n", "IMAGE\n", "ACAD_", "EOF")
_NO_CONVERTER = (
    "a DWG file is read through a converter, and none is installed. Save the drawing as DXF in your CAD program "
    "(Save As, or DXFOUT), or install LibreDWG's dwg2dxf or the ODA File Converter and put it on the PATH"
)


def open_drawing(path: Path) -> Any:
    """ezdxf's document. The content says whether a file is DXF or DWG. An error gives the cause alone."""
    data = read_bytes(path, MAX_BYTES)
    if _DWG.match(data):
        with tempfile.TemporaryDirectory() as folder:
            data = read_bytes(_converted(data, Path(folder)), MAX_BYTES)
    return _document(data)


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


def _document(data: bytes) -> Any:
    text = "" if data.startswith(_BINARY) else _needed(_decoded(data))
    try:
        from ezdxf import recover
        from ezdxf.document import Drawing
        from ezdxf.lldxf.tagger import binary_tags_loader
    except ImportError as error:
        raise InputError("reading a drawing needs the Python package ezdxf: pip install ezdxf") from error
    logging.getLogger("ezdxf").setLevel(logging.CRITICAL)  # it reports every blemish that it mends
    # ezdxf raises errors of many kinds for a damaged file, and not only its own.
    try:
        if not text:
            _check_count(sum(tag.code == 0 for tag in binary_tags_loader(data)))
            return Drawing.load(binary_tags_loader(data))
        with suppress(Exception):
            return Drawing.read(io.StringIO(text))
        return recover.read(io.BytesIO(text.encode("ascii", "dxfreplace")))[0]
    except InputError:
        raise
    except Exception as error:
        raise InputError(f"this DXF file is damaged ({str(error).strip()[:120]}). Export it again") from error


def _decoded(data: bytes) -> str:
    """Files are UTF-8 since 2007, and older ones name their code page."""
    if page := _CODE_PAGE.search(data[:10_000]):
        try:
            data.decode()
        except UnicodeDecodeError:
            with suppress(LookupError, UnicodeDecodeError):
                if not re.search(rb"\$ACADVER\s+1\s+AC10[23]", data[:10_000]):
                    data = data.decode(f"cp{page[1].decode()}").encode()
    return decode(data)


def _needed(text: str) -> str:
    """Less the records that a plan has no use for, which can be most of the file and of the time to read it."""
    text = _TRAILING.sub("\n", text) if " \n" in text[:200] else text
    records = _RECORD.split("\n" + text.strip(), MAX_RECORDS + 1)[1:]
    if not records or not records[0].startswith("SECTION"):
        raise InputError("this is not a DXF or DWG file" if text.strip() else "the file is empty")
    kept, section, in_dimension, is_whole = [], "", False, False
    for record in records:
        if record.startswith(("SECTION\n", "BLOCK\n")):
            name = found[1].strip() if (found := _NAME.search(record)) else ""
            section = name if record[0] == "S" else section
            in_dimension = name.upper().startswith("*D")
        elif record.startswith(("ENDBLK", "ENDSEC")):
            in_dimension, is_whole = False, is_whole or section == "ENTITIES"
        elif in_dimension or record.startswith(_NEEDLESS):
            continue
        if section in _NEEDED_SECTIONS:
            kept.append(record)
    _check_count(len(records))
    if not is_whole:
        raise InputError("this DXF file is cut short, or has no entities. Export it again")
    return "0\n" + "\n0\n".join([*kept, "EOF\n"])


def _check_count(records: int) -> None:
    if records > MAX_RECORDS:
        raise InputError(
            f"the drawing has over {MAX_RECORDS:,} entities, which is the limit. Export the one plan that is needed"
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
