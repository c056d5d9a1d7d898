"""A picture of a plan, laid on the floor to trace over. It is an empty, so light ignores it."""

from pathlib import Path
from typing import Any

import bpy
import numpy as np

from ...arrays import Array
from ...errors import InputError
from ...plan.stacking import SAME_STOREY_M
from ..read.scene import metres_per_unit
from . import additions, generated

SUFFIXES = (".png", ".jpg", ".jpeg", ".tif", ".tiff", ".bmp", ".webp")
MAX_PICTURE_BYTES = 200 * 1024**2  # it is kept in the .blend file
_ROLE = "underlay"
_SCALED = "luxinverse_scaled"
_LEVEL = "luxinverse_level"  # in metres
_UNSCALED_M = 20.0  # its longer side, until the user gives a length
_LIFT_M = 0.02


def add(scene: Any, path: Path, level: float) -> Any:
    try:
        if not path.is_file():
            raise InputError(f"{path}: there is no such file.")
        if path.stat().st_size > MAX_PICTURE_BYTES:
            raise InputError(f"{path}: the picture passes the limit of {MAX_PICTURE_BYTES // 1024**2} MB.")
        with additions.all_or_nothing():
            image = bpy.data.images.load(str(path))
            if not min(image.size):
                raise InputError(f"{path}: Blender cannot read this as a picture. Save the plan as a PNG or a JPEG.")
            image.pack()
    except (OSError, RuntimeError) as error:
        raise InputError(f"{path}: the picture cannot be read ({str(error).strip()}).") from error
    remove([earlier] if (earlier := at(scene, level)) else [])
    scale, obj = metres_per_unit(scene), generated.tagged(bpy.data.objects.new(path.name, None), _ROLE)
    obj.empty_display_type, obj.data, obj.empty_display_size = "IMAGE", image, _UNSCALED_M / scale
    obj.empty_image_offset, obj.location, obj[_LEVEL] = (0, 0), (0, 0, (level + _LIFT_M) / scale), level
    obj.use_empty_image_alpha, obj.color[3] = True, 0.8
    generated.collection(scene, _ROLE, "Pictures").objects.link(obj)
    return obj


def all_of(scene: Any) -> list[Any]:
    return [obj for obj in generated.objects(scene, _ROLE) if obj.data]


def at(scene: Any, level: float) -> Any:
    return next((obj for obj in all_of(scene) if abs(level_of(obj) - level) < SAME_STOREY_M), None)


def level_of(obj: Any) -> float:
    return float(obj[_LEVEL])


def is_scaled(obj: Any) -> bool:
    return _SCALED in obj


def rescale(scene: Any, obj: Any, start: Array, end: Array, length: float) -> None:
    """So that what lies between two points in plan is this long. The first stays where it is. All are in metres."""
    if not (apart := float(np.linalg.norm(end - start))) > 0 or not length > 0:
        raise InputError("The scale needs two points that lie apart, and the length between them.")
    pivot, factor = start / metres_per_unit(scene), length / apart
    obj.location.xy = pivot + factor * (np.array(obj.location.xy) - pivot)
    obj.scale, obj[_SCALED] = obj.scale * factor, True


def corners(scene: Any, obj: Any) -> Array:
    """[corner, xy] in metres."""
    sides = np.array(obj.data.size) / max(*obj.data.size, 1) * obj.empty_display_size
    own = (np.array([(0, 0), (1, 0), (1, 1), (0, 1)]) + obj.empty_image_offset) * sides
    matrix = np.array(obj.matrix_basis)
    return (own @ matrix[:2, :2].T + matrix[:2, 3]) * metres_per_unit(scene)


def remove(doomed: list[Any]) -> None:
    bpy.data.batch_remove([*doomed, *(obj.data for obj in doomed if obj.data.users == 1)])
