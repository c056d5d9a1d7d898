"""The spaces and storeys that the model's author drew. They count whether they are shown, hidden or disabled."""

import re
from dataclasses import replace
from typing import Any

import numpy as np

from ...arrays import Array, vector
from ...geometry.model import Space, Unshaped
from ...ifc.labels import Label
from ...ifc.reader import bodiless_space, storey_origins
from . import bonsai
from .ifc_links import Labels

_BELOW_LEVEL = 0.5  # how far a room's floor may lie under its storey's level


def read_storeys(context: Any, labels: Labels, scale: float) -> dict[str, float]:
    """Levels in metres, from the lowest up."""
    depsgraph = context.evaluated_depsgraph_get()
    levels = {}
    for obj in context.scene.objects:
        if (label := labels.of(obj)) and label.role == "storey":
            matrix, origin = world_matrix(obj, depsgraph), np.zeros(3)
            if (product := labels.product(obj)) is not None:  # whose level may be given by its elevation alone
                matrix = matrix @ bonsai.from_file(obj, product, context.scene)
                origin = storey_origins(labels.file)[product.id()]
            levels[label.storey or label.name] = round(float(matrix[2] @ [*origin, 1]) * scale, 4) + 0.0
    return dict(sorted(levels.items(), key=lambda level: level[1]))


def space_of(name: str, obj: Any, matrix: Array, labels: Labels, storeys: dict[str, float]) -> Space | Unshaped | None:
    """`read_space`, with the file's shape for a space that Bonsai shows as a box, as a plan or not at all."""
    label, product = labels.of(obj.original), labels.product(obj.original)
    assert label
    if product is None or bonsai.shows_body(obj.original, labels.file):
        return read_space(name, label, obj, matrix, storeys) if obj.type == "MESH" else None
    matrix = matrix @ bonsai.from_file(obj.original, product, labels.scene)
    if body := bonsai.built(labels, product):
        return _space(name, label, body.placed, body.triangles, matrix, storeys)
    element = bodiless_space(labels.file, product, label)
    return _space(name, element.label, element.vertices, element.triangles, matrix, storeys)


def read_space(name: str, label: Label, obj: Any, matrix: Array, storeys: dict[str, float]) -> Space | Unshaped | None:
    """`matrix` leads from the object to the world in metres."""
    mesh = obj.to_mesh()
    try:
        vertices = np.empty((len(mesh.vertices), 3), np.float32)
        mesh.vertices.foreach_get("co", vertices.ravel())
        triangles = np.empty((len(mesh.loop_triangles), 3), np.int32)
        mesh.loop_triangles.foreach_get("vertices", triangles.ravel())
    finally:
        obj.to_mesh_clear()
    space = _space(name, label, vertices, triangles, matrix, storeys)
    materials = tuple(slot.material.name for slot in obj.material_slots if slot.material)
    return replace(space, materials=materials) if isinstance(space, Space) else space


def _space(
    name: str, label: Label, vertices: Array, triangles: Array, matrix: Array, storeys: dict[str, float]
) -> Space | Unshaped | None:
    """One with no faces counts only if it is from an IFC file."""
    if not (np.isfinite(vertices).all() and np.isfinite(matrix).all()):
        return None
    vertices = vertices @ matrix[:3, :3].T + matrix[:3, 3]
    title, number = label.long_name or label.name, label.name if label.long_name else ""
    lux = _figure(label.illuminance)
    if not len(triangles):
        near = vector(vertices.mean(axis=0)) if len(vertices) else None
        return Unshaped(name, title, number, label.storey, lux, near, _figure(label.area)) if label.global_id else None
    corners = vertices[triangles]
    if np.linalg.det(matrix[:3, :3]) < 0:
        corners = corners[:, ::-1].copy()
    below = [storey for storey, level in storeys.items() if level <= corners[..., 2].min() + _BELOW_LEVEL]
    storey = label.storey or (below[-1] if below else "")
    outdoors, is_bay = (word in label.sort.split() for word in ("EXTERNAL", "PARKING"))
    return Space(name, title, corners, number, storey, (), lux, outdoors, is_bay)


def _figure(text: str) -> float | None:
    return (float(text) or None) if re.fullmatch(r"\d{1,6}(\.\d+)?", text) else None


def covers(corners: Array, point: Array) -> bool:
    """Whether some triangle lies over or under the point."""
    here = corners[..., :2] - point[:2]
    following = np.roll(here, -1, axis=1)
    turns = here[..., 0] * following[..., 1] - here[..., 1] * following[..., 0]
    has_area = np.abs(turns.sum(axis=1)) > 1e-6
    return bool((has_area & ((turns >= -1e-9).all(axis=1) | (turns <= 1e-9).all(axis=1))).any())


def world_matrix(obj: Any, depsgraph: Any) -> Array:
    """Blender does not place an object that is disabled or excluded, so its `matrix_world` may be stale."""
    if (evaluated := obj.evaluated_get(depsgraph)).is_evaluated and not obj.hide_viewport and obj.visible_get():
        return np.array(evaluated.matrix_world, float)
    own = np.array(obj.matrix_basis, float)
    return world_matrix(obj.parent, depsgraph) @ np.array(obj.matrix_parent_inverse, float) @ own if obj.parent else own
