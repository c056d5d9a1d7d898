"""`blender -b -c luxinverse ...`: the command line, for those who have only the extension."""

from typing import Any

import bpy

_handles: list[Any] = []


def _run(arguments: list[str]) -> int:
    from ..cli import main

    return main(arguments)


def register() -> None:
    if bpy.app.binary_path:  # the bpy wheel has no command line, and crashes at exit if it holds a command
        _handles.append(bpy.utils.register_cli_command("luxinverse", _run))


def unregister() -> None:
    if _handles:
        bpy.utils.unregister_cli_command(_handles.pop())
