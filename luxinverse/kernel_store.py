"""Where compiled code is kept."""

import hashlib
import re
from pathlib import Path

from .files import home_folder

_HAS_COMPILED_CODE = re.compile(rb"\n@(kernel|device|inline|intrinsic)\b")
_IMPORT = re.compile(rb"^from (\.+)([\w.]*) import (\([^)]*\)|.*)", re.MULTILINE)


def folder_for(package: Path, version: str) -> Path:
    """numba notices a change in a kernel's own file only, and cannot load what was compiled under another import name.

    So the folder's name covers that name, every file with compiled code, and all that those import: a constant from
    anywhere is baked into the machine code.
    """
    sources = {path: path.read_bytes() for path in package.rglob("*.py")}
    covered = [path for path, source in sources.items() if _HAS_COMPILED_CODE.search(source)]
    for path in covered:  # which grows as it goes
        for dots, module, names in _IMPORT.findall(sources[path]):
            base = path.parents[len(dots) - 1].joinpath(*module.decode().split("."))
            named = {base.with_suffix(".py"), *(base / f"{name}.py" for name in re.findall(r"\w+", names.decode()))}
            covered += (named & sources.keys()).difference(covered)
    state = hashlib.sha256(f"{__package__} {version}".encode() + b"".join(sources[path] for path in sorted(covered)))
    return home_folder() / "kernels" / state.hexdigest()[:16]
