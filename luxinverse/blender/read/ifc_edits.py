"""What the user has done in Blender to the main model's objects, and the IFC file does not know."""

import zlib
from collections import defaultdict
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ...arrays import Array
from ...ifc.labels import Label
from .bonsai import resting_matrix
from .ifc_links import Labels
from .ifc_source import bonsai_tool, metres_per_unit, to_file_coordinates
from .spaces import world_matrix

_ORIGIN, _SHAPE = "ifc_origin", "ifc_shape"  # custom properties of an imported object
_COUNT = "ifc_elements"  # and of the scene
_STILL_M, _UNTURNED = 2e-4, 1e-5  # the noise of single precision within a kilometre of the origin, and in a rotation


@dataclass
class Edits:
    moves: list[tuple[Label, Array]] = field(default_factory=list)  # each a 4 x 4 matrix in the file's coordinates
    reshaped: list[str] = field(default_factory=list)  # objects that were scaled, edited or copied
    deleted: int = 0


def remember_shape(obj: Any) -> None:
    obj[_ORIGIN], obj[_SHAPE] = list(obj.location), _checksum(obj.data)


def remember_count(scene: Any, elements: int) -> None:
    scene[_COUNT] = elements


def edits_of(context: Any, labels: Labels) -> Edits:
    scene, depsgraph = context.scene, context.evaluated_depsgraph_get()
    to_file = to_file_coordinates(scene) @ np.diag([metres_per_unit(scene)] * 3 + [1.0])
    objects: dict[Label, list[tuple[Any, Array, Array]]] = defaultdict(list)
    for obj in scene.objects:
        label = labels.of(obj) if obj.type == "MESH" else None
        if label and not label.link and label.role != "type" and (rest := _rest(obj, labels)) is not None:
            objects[label].append((obj, rest, world_matrix(obj, depsgraph)))
    edits = Edits(deleted=max(scene.get(_COUNT, 0) - len(objects), 0))
    for label, places in objects.items():
        (obj, rest, now), *copies = sorted(places, key=lambda place: (_is_moved(*place[1:]), place[0].name))
        edits.reshaped += [copy.name for copy, *_ in copies]
        is_moved = _is_moved(rest, now)
        motion = now @ np.linalg.inv(rest) if is_moved else np.eye(4)
        is_rigid = not is_moved or _is_rigid(motion)
        if not is_rigid or _is_edited(obj):
            edits.reshaped.append(obj.name)
        if is_rigid and is_moved:
            if np.abs(motion[:3, :3] - np.eye(3)).max() <= _UNTURNED:
                motion = np.eye(4)
                motion[:3, 3] = now[:3, 3] - rest[:3, 3]
            edits.moves.append((label, to_file @ motion @ np.linalg.inv(to_file)))
    return edits


def _rest(obj: Any, labels: Labels) -> Array | None:
    """Its matrix as the file has it."""
    if (product := labels.product(obj)) is not None:
        return resting_matrix(obj, product, labels.scene)
    if _ORIGIN not in obj:
        return None
    matrix = np.eye(4)
    matrix[:3, 3] = list(obj[_ORIGIN])
    return matrix


def _is_moved(rest: Array, now: Array) -> bool:
    is_shifted = np.abs(now[:3, 3] - rest[:3, 3].astype(np.float32)).max() > _STILL_M
    return bool(is_shifted or np.abs(now[:3, :3] - rest[:3, :3]).max() > _UNTURNED)


def _is_rigid(motion: Array) -> bool:
    return bool(np.allclose(motion[:3, :3] @ motion[:3, :3].T, np.eye(3), atol=1e-4) and np.linalg.det(motion) > 0)


def _is_edited(obj: Any) -> bool:
    if any(modifier.show_viewport for modifier in obj.modifiers):
        return True
    if _SHAPE in obj:
        return bool(obj[_SHAPE] != _checksum(obj.data))
    is_edited = getattr(getattr(bonsai_tool(), "Ifc", None), "is_edited", None)
    return bool(is_edited and is_edited(obj))


def _checksum(mesh: Any) -> str:
    vertices = np.empty(3 * len(mesh.vertices), np.float32)
    mesh.vertices.foreach_get("co", vertices)
    return f"{zlib.crc32(vertices.tobytes()):08x}-{len(mesh.polygons)}"
