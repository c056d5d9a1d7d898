"""Letting numba and scipy load on systems that would refuse them, and other quirks of systems."""

import ctypes
import os
import sys
from collections.abc import Sequence
from importlib.machinery import ExtensionFileLoader, ModuleSpec, PathFinder
from pathlib import Path
from types import ModuleType
from typing import Any


def prepare() -> None:
    if sys.platform == "win32":
        # numba needs the Visual C++ runtime, which a PC may lack. Blender has one, where only blender.exe looks.
        for folder in Path(sys.executable).parents:
            if (folder / "blender.crt").is_dir():
                os.add_dll_directory(str(folder / "blender.crt"))
    elif sys.platform == "darwin":
        sys.meta_path.insert(0, _Finder())


def release_memory() -> None:
    """GNU's allocator keeps what was freed between what is still in use, unless it is told to give it back."""
    if sys.platform == "linux" and (trim := getattr(ctypes.CDLL(None), "malloc_trim", None)):
        trim(0)


class _Lenient(ExtensionFileLoader):
    """macOS 27 refuses the PROPACK libraries of scipy 1.15, and Blender 4.2's numpy allows no newer scipy.

    Nothing here uses them, but most of scipy imports them. So one that does not load gives way to a stand-in, whose
    functions raise the error when they are called.
    """

    def create_module(self, spec: ModuleSpec) -> ModuleType:
        try:
            return super().create_module(spec)
        except ImportError as error:
            cause, stand_in = str(error), ModuleType(spec.name)

        def refuse(*_: Any, **__: Any) -> None:
            raise ImportError(cause)

        precision = spec.name.rpartition("._")[2][0]
        vars(stand_in).update({f"{precision}lansvd": refuse, f"{precision}lansvd_irl": refuse})
        return stand_in


class _Finder:
    @staticmethod
    def find_spec(name: str, path: Sequence[str] | None, _target: ModuleType | None = None) -> ModuleSpec | None:
        spec = PathFinder.find_spec(name, path) if name.startswith("scipy.sparse.linalg._propack._") else None
        if spec and isinstance(spec.loader, ExtensionFileLoader):
            spec.loader = _Lenient(name, spec.loader.path)
        return spec
