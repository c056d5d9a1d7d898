"""The spaces and storeys that the model's author drew. They count whether they are shown, hidden or disabled."""

import re
from typing import Any

import numpy as np

from ...arrays import Array
from ...geometry.model import Space
from ...ifc.labels import Label
from .ifc_links import Labels

_BELOW_LEVEL = 0.5  # how far a room's floor may lie under its storey's level


def read_storeys(context: Any, labels: Labels, scale: float) -> dict[str, float]:
    """Levels in metres, from the lowest up."""
    depsgraph = context.evaluated_depsgraph_get()
    levels = {}
    for obj in context.scene.objects:
        if (label := labels.of(obj)) and label.role == "storey":
            levels[label.storey or label.name] = round(float(world_matrix(obj, depsgraph)[2, 3]) * scale, 4) + 0.0
    return dict(sorted(levels.items(), key=lambda level: level[1]))


def read_space(name: str, label: Label, obj: Any, matrix: Array, storeys: dict[str, float]) -> Space | None:
    """`matrix` leads from the object to the world in metres. A space with no faces is none."""
    mesh = obj.to_mesh()
    try:
        vertices = np.empty((len(mesh.vertices), 3), np.float32)
        mesh.vertices.foreach_get("co", vertices.ravel())
        triangles = np.empty((len(mesh.loop_triangles), 3), np.int32)
        mesh.loop_triangles.foreach_get("vertices", triangles.ravel())
    finally:
        obj.to_mesh_clear()
    if not len(triangles) or not (np.isfinite(vertices).all() and np.isfinite(matrix).all()):
        return None
    corners = (vertices @ matrix[:3, :3].T + matrix[:3, 3])[triangles]
    if np.linalg.det(matrix[:3, :3]) < 0:
        corners = corners[:, ::-1].copy()
    below = [storey for storey, level in storeys.items() if level <= corners[..., 2].min() + _BELOW_LEVEL]
    storey = label.storey or (below[-1] if below else "")
    materials = tuple(slot.material.name for slot in obj.material_slots if slot.material)
    lux = float(label.illuminance) if re.fullmatch(r"\d{1,6}(\.\d+)?", label.illuminance) else 0.0
    number = label.name if label.long_name else ""
    return Space(name, label.long_name or label.name, corners, number, storey, materials, lux or None)


def world_matrix(obj: Any, depsgraph: Any) -> Array:
    """Blender does not place an object that is disabled or excluded, so its `matrix_world` may be stale."""
    if (evaluated := obj.evaluated_get(depsgraph)).is_evaluated and not obj.hide_viewport and obj.visible_get():
        return np.array(evaluated.matrix_world, float)
    own = np.array(obj.matrix_basis, float)
    return world_matrix(obj.parent, depsgraph) @ np.array(obj.matrix_parent_inverse, float) @ own if obj.parent else own
