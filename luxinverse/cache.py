"""A cache of named arrays, keyed by content, in memory and on disk.

Entries are .npz files read without pickle, whose checksums reveal damage. They are written whole under a
temporary name, so several processes can share one folder. A cache that fails costs time, never the job.
"""

import hashlib
import io
import os
import re
import threading
import zipfile
from collections import OrderedDict
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path

import numpy as np

from .arrays import Array
from .errors import LuxinverseError
from .files import home_folder, replacing

Arrays = dict[str, Array]

DISK_BYTES = 2 * 1024**3
MEMORY_BYTES = 512 * 1024**2
_OURS = re.compile(r"[a-z]+-[0-9a-f]{32}\.npz|\.[0-9a-f]{12}\.part\.npz")

_memory: OrderedDict[Path, Arrays] = OrderedDict()
_sizes: dict[Path, int] = {}
_troubles: dict[str, None] = {}
_until_trimming: dict[Path, int] = {}  # bytes that may still be written to each folder
_behind = threading.local()  # its `writer`, while a thread has one


def folder() -> Path:
    return Path(os.environ.get("LUXINVERSE_CACHE") or home_folder() / "cache")


def digest(*parts: object) -> str:
    """A key for arrays and bytes by their content, and for anything else by its repr."""
    state = hashlib.sha256(_code())
    for part in parts:
        if isinstance(part, np.ndarray):
            state.update(f"{part.dtype}{part.shape}".encode())
            state.update(np.ascontiguousarray(part).reshape(-1).view(np.uint8).data)
        else:
            data = part if isinstance(part, bytes) else repr(part).encode()
            state.update(len(data).to_bytes(8, "little") + data)
    return state.hexdigest()[:32]


def cached(kind: str, key: str, build: Callable[[], Arrays], *, on_disk: bool = True) -> Arrays:
    """The arrays stored under a lower-case word and a `digest`, built if need be. Do not modify them."""
    arrays = stored(kind, key, on_disk=on_disk)
    return store(kind, key, build(), on_disk=on_disk) if arrays is None else arrays


def stored(kind: str, key: str, *, on_disk: bool = True) -> Arrays | None:
    path = folder() / f"{kind}-{key}.npz"
    if path in _memory:
        _memory.move_to_end(path)
        return _memory[path]
    arrays = _read(path) if on_disk else None
    return None if arrays is None else _hold(path, arrays)


def store(kind: str, key: str, arrays: Arrays, *, on_disk: bool = True) -> Arrays:
    path = folder() / f"{kind}-{key}.npz"
    if on_disk and (writer := getattr(_behind, "writer", None)):
        writer.submit(_write, path, arrays)
    elif on_disk:
        _write(path, arrays)
    return _hold(path, arrays)


@contextmanager
def writing_behind() -> Iterator[None]:
    """Let another thread wait for the disk. All is written when this ends."""
    before = getattr(_behind, "writer", None)
    with ThreadPoolExecutor(1) as _behind.writer:
        try:
            yield
        finally:
            _behind.writer = before


@cache
def engine_key() -> str:
    """For the key of a whole result, which depends on more code than the light does."""
    package = Path(__file__).parent
    return digest(
        *(
            path.read_bytes()
            for part in ("design", "search", "engine")
            for path in sorted((package / part).rglob("*"))
            if path.suffix in (".py", ".toml")
        )
    )


def _hold(path: Path, arrays: Arrays) -> Arrays:
    _memory[path], _sizes[path] = arrays, _size(arrays)
    held = sum(_sizes.values())
    while held > MEMORY_BYTES:
        held -= _sizes.pop(_memory.popitem(last=False)[0])
    return arrays


def forget() -> None:
    """Empty the memory part, as a new process would find it."""
    _memory.clear()
    _sizes.clear()


def take_warnings() -> list[str]:
    """What went wrong with the cache since the last call."""
    if writer := getattr(_behind, "writer", None):
        writer.submit(int).result()
    messages = list(_troubles)
    _troubles.clear()
    return messages


@cache
def _code() -> bytes:
    """Every key covers the code that computes the entries, so that no other version's are ever used."""
    package = Path(__file__).parent
    files = [
        path
        for part in ("photometry", "geometry", "building", "transport", "daylight")
        for path in sorted((package / part).glob("*.py"))
    ]
    return hashlib.sha256(b"".join(path.read_bytes() for path in [package / "text.py", *files])).digest()


def _size(arrays: Arrays) -> int:
    return sum(array.nbytes for array in arrays.values())


def _read(path: Path) -> Arrays | None:
    try:
        with zipfile.ZipFile(path) as archive:  # several times faster than np.load, which reads in small steps
            arrays = {name.removesuffix(".npy"): _array(archive.read(name)) for name in archive.namelist()}
        if str(arrays.pop("entry")) != path.stem:
            raise ValueError("the file belongs to another key")
    except (FileNotFoundError, NotADirectoryError, PermissionError):
        return None
    except Exception:  # zipfile, zlib and numpy each have their own errors for damaged bytes
        _troubles[f"The cache in {path.parent} was damaged; the damaged parts were computed again."] = None
        return None
    with suppress(OSError):
        os.utime(path)
    return arrays


def _array(data: bytes) -> Array:
    np.lib.format.read_magic(stream := io.BytesIO(data))
    shape, in_columns, kind = np.lib.format.read_array_header_1_0(stream)
    values = np.frombuffer(data, kind, offset=stream.tell()).copy()  # this refuses Python's objects
    return values.reshape(shape, order="F" if in_columns else "C")


def _write(path: Path, arrays: Arrays) -> None:
    if _size(arrays) > DISK_BYTES // 4:
        return
    try:
        with replacing(path) as draft:
            np.savez(draft, entry=np.array(path.stem), **arrays)  # type: ignore[arg-type]
    except LuxinverseError as error:
        cause = getattr(error.__cause__, "strerror", None) or error
        _troubles[f"The cache in {path.parent} cannot be written ({cause}), so runs will be slower."] = None
    else:
        _until_trimming[path.parent] = _until_trimming.get(path.parent, 0) - _size(arrays)
        if _until_trimming[path.parent] < 0:
            # A building writes thousands of entries, which take long to list. A process on each core may be writing.
            share = (DISK_BYTES - _trim(path.parent)) // (os.cpu_count() or 1) // 2
            _until_trimming[path.parent] = max(share, DISK_BYTES // 64)


def _trim(place: Path) -> int:
    """Delete the entries used longest ago, as another process may be doing too. Returns the bytes that are left."""
    entries = []
    with suppress(OSError), os.scandir(place) as listed:
        for one in (one for one in listed if _OURS.fullmatch(one.name)):
            with suppress(OSError):
                status = one.stat()
                entries.append((status.st_mtime, status.st_size, one.name))
    held = 0
    for _, size, name in sorted(entries, reverse=True):
        held += size
        if held > DISK_BYTES:
            with suppress(OSError):
                (place / name).unlink()
    return min(held, DISK_BYTES)
