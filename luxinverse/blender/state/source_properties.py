"""A path as it is kept in a scene, with what the user has said of the files under it."""

# mypy: disable-error-code="valid-type"

from typing import Any

import bpy
from bpy.props import StringProperty

from .declare import RELATIVE


def _forget_relative(source: Any, _context: Any) -> None:
    source.relative = ""


class LuxinverseSource(bpy.types.PropertyGroup):
    path: StringProperty(
        name="Path",
        description="Where it lies on disk. It is also found if it moves together with this .blend file",
        subtype="FILE_PATH",
        update=_forget_relative,
        **RELATIVE,
    )
    relative: StringProperty(description="The path from the .blend file, as of the last save")
    excluded: StringProperty(description="Files left out of the search, from this path, one a line")
    corrected: StringProperty(description="By file from this path, what the user has corrected, as JSON")
    fixed: StringProperty(description="By room type, the file from this path that its rooms must use, as JSON")


CLASSES = (LuxinverseSource,)
