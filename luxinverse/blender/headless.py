"""`blender -b -c luxinverse ...`: the command line, for those who have only the extension."""

from typing import Any

import bpy

_handles: list[Any] = []


def _run(arguments: list[str]) -> int:
    from ..cli import main

    return main(arguments)


def register() -> None:
    _handles.append(bpy.utils.register_cli_command("luxinverse", _run))


def unregister() -> None:
    bpy.utils.unregister_cli_command(_handles.pop())
