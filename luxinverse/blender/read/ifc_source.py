"""The IFC file that a scene came from: the one that Bonsai has open or names, or the one that was imported."""

import sys
from contextlib import suppress
from functools import lru_cache
from pathlib import Path
from typing import Any

import bpy
import numpy as np

from ...arrays import Array
from ...errors import LuxinverseError
from ...ifc.files import library, open_ifc
from ...ifc.north import north_of

_IMPORTED, _NORTH, _LINKS = "ifc_file", "ifc_north", "ifc_links"  # custom properties of the scene
_PICTURE = ".cache.blend"  # what Bonsai adds to the name of a linked file


def metres_per_unit(scene: Any) -> float:
    units = scene.unit_settings
    return 1.0 if units.system == "NONE" else float(f"{units.scale_length:.7g}")


def remember_source(scene: Any, path: Path, north: float) -> None:
    scene[_IMPORTED], scene[_NORTH] = str(path.absolute()), north


def remember_links(scene: Any, paths: list[Path]) -> None:
    scene[_LINKS] = "\n".join(map(str, paths))


def link_paths(scene: Any) -> list[Path]:
    return [Path(line) for line in str(scene.get(_LINKS, "")).split("\n") if line]


def pictured_link(obj: Any) -> Path | None:
    """The IFC file that an object shows, if Bonsai has linked it for viewing: as bare faces, with its spaces solid."""
    library = obj.instance_collection.library if obj.instance_collection else None
    if library and library.filepath.lower().endswith(f".ifc{_PICTURE}"):
        return Path(bpy.path.abspath(library.filepath)[: -len(_PICTURE)])
    return None


def model_north(scene: Any) -> float:
    """In degrees anticlockwise from the scene's +Y. It is 0 unless an IFC file says otherwise."""
    if (file := linked_file(scene)) is None:
        return float(scene.get(_NORTH, 0.0))
    (cosine, _), (sine, _) = to_file_coordinates(scene)[:2, :2]
    return round(north_of(file) - float(np.degrees(np.arctan2(sine, cosine))), 6)


def is_bonsais(scene: Any) -> bool:
    """Bonsai has one project for all scenes, so a scene that was imported beside it is not its own."""
    if bonsai_value(scene, "BIMProperties", "ifc_file"):
        return True
    if _IMPORTED in scene:
        return False
    return any(bonsai_value(obj, "BIMObjectProperties", "ifc_definition_id") for obj in scene.objects)


def linked_file(scene: Any) -> Any:
    """For a scene of Bonsai's: the IFC file that it has open, or else the one that it names, if that can be read."""
    if (file := open_in_bonsai(scene)) is not None:
        return file
    if is_bonsais(scene) and (path := source_path(scene)):
        with suppress(LuxinverseError, OSError):
            return _opened(path, path.stat().st_mtime_ns)
    return None


@lru_cache(maxsize=1)
def _opened(path: Path, _changed: int) -> Any:
    return open_ifc(path)[0]


def source_path(scene: Any) -> Path | None:
    name = bonsai_value(scene, "BIMProperties", "ifc_file") or scene.get(_IMPORTED)
    return Path(bpy.data.filepath).parent / bpy.path.abspath(name) if name and isinstance(name, str) else None


def has_source(scene: Any) -> bool:
    return source_path(scene) is not None or open_in_bonsai(scene) is not None


def to_file_coordinates(scene: Any) -> Array:
    """A 4 x 4 matrix, in metres. Bonsai moves and turns a distant building so that it stands near the origin."""
    matrix = np.eye(4)
    is_moved = bonsai_value(scene, "BIMGeoreferenceProperties", "has_blender_offset")
    if is_moved and (file := linked_file(scene)) is not None:
        keys = ("offset_x", "offset_y", "offset_z", "x_axis_abscissa", "x_axis_ordinate")
        stored = [bonsai_value(scene, "BIMGeoreferenceProperties", f"blender_{key}") for key in keys]
        *offset, cosine, sine = (float(value or unset) for value, unset in zip(stored, (0, 0, 0, 1, 0), strict=True))
        turn = np.arctan2(sine, cosine)
        matrix[:2, :2] = [[np.cos(turn), -np.sin(turn)], [np.sin(turn), np.cos(turn)]]
        matrix[:3, 3] = np.multiply(offset, library().util.unit.calculate_unit_scale(file))
    return matrix


def bonsai_tool() -> Any:
    return sys.modules.get("bonsai.tool") or sys.modules.get("blenderbim.tool")


def open_in_bonsai(scene: Any) -> Any:
    return tool.Ifc.get() if (tool := bonsai_tool()) and is_bonsais(scene) else None


def bonsai_value(owner: Any, group: str, key: str) -> Any:
    """One of Bonsai's properties. Where Bonsai is not running, a file still holds them as raw data."""
    if hasattr(owner, group):
        return getattr(getattr(owner, group), key, None)
    raw = owner.bl_system_properties_get() if bpy.app.version >= (5, 0) else owner
    values = raw.get(group) if raw is not None else None
    return values.get(key) if values is not None and hasattr(values, "get") else None
