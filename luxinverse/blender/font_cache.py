"""Keeping ezdxf's list of fonts in the extension's own folder, the only place where an extension may write.

ezdxf writes that list while it is imported, under XDG_CACHE_HOME or else in the user's home.
"""

import os
from collections.abc import Sequence
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from types import ModuleType

from ..files import home_folder

_VARIABLE = "XDG_CACHE_HOME"


class Finder:
    """For `sys.meta_path`."""

    @staticmethod
    def find_spec(name: str, path: Sequence[str] | None, _target: ModuleType | None = None) -> ModuleSpec | None:
        spec = PathFinder.find_spec(name, path) if name == "ezdxf.fonts.fonts" else None
        if spec and isinstance(spec.loader, SourceFileLoader):
            spec.loader = _AtHome(name, spec.loader.path)
        return spec


class _AtHome(SourceFileLoader):
    def exec_module(self, module: ModuleType) -> None:
        earlier = os.environ.get(_VARIABLE)
        os.environ[_VARIABLE] = str(home_folder())
        try:
            super().exec_module(module)
        finally:
            if earlier is None:
                del os.environ[_VARIABLE]
            else:
                os.environ[_VARIABLE] = earlier
