"""Inverse lighting design for Blender. docs/scripting.md lists the public surface.

Its names are imported on first use, so that the package works without bpy and loads without numba.
"""

from importlib import import_module
from typing import Any

from . import platforms
from .version import __version__

platforms.prepare()

_HOMES = {
    "LuxinverseError": "errors",
    "calculate": "engine.calculate",
    "list_rooms": "engine.building.survey",
    "open_model": "blender.read.importers",
    "optimize": "engine.optimize",
    "read_brief": "design.brief_file",
    "read_model": "blender.read.scene",
    "write_report": "report.html",
    "write_result": "design.result_file",
}

__all__ = ["__version__", "register", "unregister"]


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f".{_HOMES[name]}", __name__), name)


def __dir__() -> list[str]:
    return sorted([*globals(), *_HOMES])


def register() -> None:
    """Called by Blender."""
    from .blender import addon
    from .cli import main

    addon.register(command=main)


def unregister() -> None:
    from .blender import addon

    addon.unregister()
