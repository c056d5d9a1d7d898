"""Messages on the pipes to another process: a length, a JSON header, then blocks of raw bytes."""

import json
import struct
import sys
from typing import IO, Any

from .steps import Steps

Message = dict[str, Any]  # "kind", "blocks" and whatever else was sent

_LENGTH = struct.Struct("<I")
_CHUNK = 1 << 18


def write(pipe: IO[bytes], kind: str, *blocks: Any, **fields: Any) -> Steps[None]:
    """`pipe` is unbuffered. Send large blocks only while the other side waits for them."""
    views = [memoryview(block).cast("B") for block in blocks]
    header = json.dumps({"kind": kind, "blocks": [len(view) for view in views], **fields}).encode()
    for view in (memoryview(_LENGTH.pack(len(header)) + header), *views):
        while view:
            view = view[pipe.write(view[:_CHUNK]) :]
            yield None


def read(pipe: IO[bytes]) -> Steps[Message]:
    """Blocks until a message begins. Raises `EOFError` if the other side has gone."""
    (length,) = _LENGTH.unpack((yield from _read_exactly(pipe, _LENGTH.size)))
    message = json.loads((yield from _read_exactly(pipe, length)))
    sizes, message["blocks"] = message["blocks"], []
    for size in sizes:
        message["blocks"].append((yield from _read_exactly(pipe, size)))
    return message


def has_data(pipe: IO[bytes]) -> bool:
    """Whether a message has begun. Windows has no `select` for pipes."""
    if sys.platform == "win32":
        import _winapi
        import msvcrt

        return _winapi.PeekNamedPipe(msvcrt.get_osfhandle(pipe.fileno()))[0] > 0
    else:
        import fcntl
        import termios

        return any(fcntl.ioctl(pipe.fileno(), termios.FIONREAD, bytes(4)))


def _read_exactly(pipe: IO[bytes], size: int) -> Steps[bytearray]:
    data = bytearray()
    while len(data) < size:
        chunk = pipe.read(min(size - len(data), _CHUNK))
        if not chunk:
            raise EOFError
        data += chunk
        yield None
    return data
