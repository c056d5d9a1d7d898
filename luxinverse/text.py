"""Reading text files as people's programs save them: any usual encoding and any line ends."""

import codecs
import os
import re
import stat
from pathlib import Path

from .errors import InputError

_MARKS = (  # the little-endian mark of UTF-32 starts with that of UTF-16, so it comes first
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)
_STRAY_BYTES = {0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(128, 256)}


def decode(data: bytes) -> str:
    """Text without a byte-order mark or DOS end mark, whose lines end in a line feed. Never fails."""
    text = _characters(data).lstrip("\ufeff").rstrip("\x1a\0")
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")


def read_text(path: str | Path, max_bytes: int) -> str:
    try:
        return decode(read_bytes(path, max_bytes))
    except InputError as error:
        raise InputError(f"{path}: {error}") from error


def read_bytes(path: str | Path, max_bytes: int) -> bytes:
    """A file's content. The error gives the cause alone, for the caller to say which file it was."""
    try:
        status = os.stat(path)  # noqa: PTH116 - making a Path costs as much as reading a small file
        if not stat.S_ISREG(status.st_mode):
            raise InputError("this is not a file")
        check_size(status.st_size, max_bytes)
        with open(path, "rb", buffering=0) as stream:  # noqa: PTH123
            return stream.read()
    except (OSError, ValueError) as error:
        raise InputError(f"the file cannot be read ({getattr(error, 'strerror', None) or error})") from error


def check_size(size: int, max_bytes: int) -> None:
    if size > max_bytes:
        raise InputError(f"the file is too large: {size:,} bytes, and the limit is {max_bytes:,}")


def excerpt(text: str) -> str:
    """Some of the user's text in quotes, short and printable enough for a message."""
    return repr(text if len(text) <= 40 else text[:40] + "…")


def _characters(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return data.decode(encoding, "replace")
    head = data[:400]
    even, odd = head[::2].count(0), head[1::2].count(0)
    if abs(even - odd) > len(head) / 8:  # unmarked UTF-16: every other byte of Latin text is zero
        return data.decode("utf-16-be" if even > odd else "utf-16-le", "replace")
    try:
        return data.decode("utf-8")
    except UnicodeDecodeError:
        valid = data.decode("utf-8", "ignore")
    accents, strays = len(valid) - len(valid.encode("ascii", "ignore")), len(data) - len(valid.encode())
    if accents >= strays or data.startswith(codecs.BOM_UTF8):  # UTF-8, with a little pasted from elsewhere
        return data.decode("utf-8", "surrogateescape").translate(_STRAY_BYTES)
    return data.decode(_code_page(data[:65536]), "replace")


def _code_page(sample: bytes) -> str:
    """Cyrillic fills whole words with high bytes, where Western text has an accent here and there."""
    words = re.findall(rb"[\xc0-\xff]+", sample)
    in_long_words = sum(len(word) for word in words if len(word) >= 3)
    return "cp1251" if 2 * in_long_words > sum(map(len, words)) else "cp1252"
