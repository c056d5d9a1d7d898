"""What the user says of the ways out, as objects to move, copy and delete: empties, and curves for routes."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import bpy
import numpy as np

from ...arrays import Array, Vector, vector
from ..read.presence import GENERATED
from ..read.scene import metres_per_unit
from . import generated


class _Look(NamedTuple):
    name: str
    shape: str = "PLAIN_AXES"


# By the field of `Emergency` that they fill.
KINDS = {
    "exits": _Look("Exit", "SPHERE"),
    "closed": _Look("Closed door", "CUBE"),
    "routes": _Look("Escape route"),
    "equipment": _Look("Safety equipment"),
    "high_risk": _Look("High-risk task"),
}
_ROLE = "escape mark"
_KIND = "luxinverse_escape"  # on an object: a key of `KINDS`
_SIZE_M, _LINE_M = 0.35, 0.04


def objects(scene: Any, kind: str | None = None) -> list[Any]:
    found = (obj for obj in generated.objects(scene, _ROLE) if kind in (None, obj.get(_KIND)))
    return sorted(found, key=lambda obj: (len(obj.name), obj.name))


def read(scene: Any) -> dict[str, Any]:
    """The fields of `Emergency`. Updates nothing, so that it can be called while Blender draws."""
    found: dict[str, list[Any]] = {kind: [] for kind in KINDS}
    for obj in objects(scene):
        if (kind := obj.get(_KIND)) == "routes":
            found[kind] += _lines(scene, obj)
        elif kind in found:
            found[kind].append(position(scene, obj))
    return {kind: tuple(own) for kind, own in found.items()}


def write(scene: Any, marks: dict[str, Any]) -> None:
    """In place of those that there are."""
    remove(objects(scene))
    for kind in KINDS:
        for one in marks[kind]:
            add(scene, kind, one if kind == "routes" else [one])


def add(scene: Any, kind: str, points: Sequence[Vector]) -> Any:
    """Only a route has more than one point."""
    scale, look, curve = metres_per_unit(scene), KINDS[kind], None
    places = np.array(points, float) / scale
    if kind == "routes":
        curve = generated.tagged(bpy.data.curves.new(look.name, "CURVE"), _ROLE)
        curve.dimensions, curve.bevel_depth = "3D", _LINE_M / scale
        line = curve.splines.new("POLY")
        line.points.add(len(places) - 1)
        line.points.foreach_set("co", np.c_[places - places[0], np.ones(len(places))].ravel())
    obj = generated.tagged(bpy.data.objects.new(look.name, curve), _ROLE)
    obj[_KIND], obj.location = kind, places[0]
    obj.empty_display_type, obj.empty_display_size = look.shape, _SIZE_M / scale
    obj.hide_render = obj.show_in_front = True
    generated.collection(scene, _ROLE, "Exits and Routes").objects.link(obj)
    return obj


def remove(doomed: Sequence[Any]) -> None:
    generated.delete(doomed)
    bpy.data.batch_remove([each for each in bpy.data.curves if not each.users and each.get(GENERATED) == _ROLE])


def position(scene: Any, obj: Any) -> Vector:
    return _in_world(scene, obj, np.zeros((1, 3)))[0]


def _lines(scene: Any, obj: Any) -> list[tuple[Vector, ...]]:
    """A Bézier curve counts by its control points."""
    lines = []
    for spline in obj.data.splines if obj.type == "CURVE" else ():
        points = [point.co[:3] for point in spline.bezier_points or spline.points]
        if len(points) > 1:
            lines.append(_in_world(scene, obj, np.array(points + points[:1] * spline.use_cyclic_u)))
    return lines


def _in_world(scene: Any, obj: Any, points: Array) -> tuple[Vector, ...]:
    """Blender does not keep `matrix_world` up to date for an object that is new or disabled."""
    matrix = np.array(obj.matrix_world if obj.parent or obj.constraints else obj.matrix_basis)[:3]
    places = np.c_[points, np.ones(len(points))] @ matrix.T * metres_per_unit(scene)
    return tuple(map(vector, places.round(4) + 0.0))
