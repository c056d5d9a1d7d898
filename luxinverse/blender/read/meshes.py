"""Copying one evaluated mesh into arrays, through the accessors that Blender serves by block copy."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ...arrays import Array
from ...ifc.finishes import IfcFinish
from ..write.marks import attribute_name


@dataclass(eq=False)
class Shape:
    """A mesh in its own coordinates. It holds nothing of Blender's, so it outlives an undo."""

    vertices: Array
    triangles: Array
    face_of: Array
    slot_of: Array  # each triangle's index into `materials`
    materials: list[int | IfcFinish | None]  # by session_uid, or what an IFC file has where Blender has no material
    groups: dict[str, Array] = field(default_factory=dict)  # a flag for each triangle
    unread: dict[int, str] = field(default_factory=dict)  # vertex groups whose weights are still needed
    interpolated: bool = False  # modifiers made new vertices, and gave them blended weights


def count_triangles(mesh: Any) -> int:
    return len(mesh.loops) - 2 * len(mesh.polygons)


def read_shape(obj: Any, mesh: Any) -> Shape:
    """All but the weights of vertex groups, which are slow: see `read_weights` and `add_groups`."""
    count = count_triangles(mesh)
    corners = _get(mesh.loop_triangles, "loops", 3 * count, np.uint32)
    face_of = _get(mesh.loop_triangle_polygons, "value", count, np.int32)
    vertex_of = _get(mesh.attributes[".corner_vert"].data, "value", len(mesh.loops), np.int32)
    vertices = _get(mesh.attributes["position"].data, "vector", 3 * len(mesh.vertices), np.float32)
    materials: list[Any] = [each.material and each.material.original.session_uid for each in obj.material_slots]
    slots = _attribute(mesh, "material_index", "FACE", "INT")
    shape = Shape(
        vertices.reshape(-1, 3),
        vertex_of[corners].reshape(-1, 3),
        face_of,
        np.zeros(count, np.int32) if slots is None else slots.clip(0, max(len(materials) - 1, 0))[face_of],
        materials or [None],
    )
    source = obj.original
    if source.type == "MESH":
        shape.interpolated = bool(source.modifiers) and len(source.data.vertices) != len(mesh.vertices)
        for name in source.vertex_groups.keys():  # noqa: SIM118 (not a dict)
            if (marked := _attribute(mesh, attribute_name(name), "FACE", "INT")) is not None:
                shape.groups[name] = marked[face_of] != 0
            elif (weights := _attribute(mesh, name, "POINT", "FLOAT")) is not None:  # after geometry nodes
                shape.groups[name] = _whole_faces(shape, weights)
            elif group := obj.vertex_groups.get(name):
                shape.unread[group.index] = name
    return shape


def read_weights(mesh: Any, start: int, stop: int) -> Array:
    """Rows of vertex, group and weight for a run of vertices."""
    rows = [
        (index, member.group, member.weight)
        for index, vertex in enumerate(mesh.vertices[start:stop], start)
        for member in vertex.groups
    ]
    return np.array(rows, dtype=float).reshape(-1, 3)


def add_groups(shape: Shape, rows: Array) -> None:
    for index, name in shape.unread.items():
        members = rows[rows[:, 1] == index]
        weights = np.zeros(len(shape.vertices))
        weights[members[:, 0].astype(int)] = members[:, 2]
        shape.groups[name] = _whole_faces(shape, weights)
    shape.unread = {}


def _whole_faces(shape: Shape, weights: Array) -> Array:
    """The triangles of the polygons that have every vertex in the group."""
    inside = weights > (0.99 * weights.max() if shape.interpolated else 0)
    spoilt = np.zeros(shape.face_of[-1] + 1, bool)
    spoilt[shape.face_of[~inside[shape.triangles].all(axis=1)]] = True
    return ~spoilt[shape.face_of]


def _attribute(mesh: Any, name: str, domain: str, kind: str) -> Array | None:
    found = mesh.attributes.get(name)
    if found is None or (found.domain, found.data_type) != (domain, kind):
        return None
    return _get(found.data, "value", len(found.data), np.int32 if kind == "INT" else np.float32)


def _get(collection: Any, key: str, count: int, dtype: type) -> Array:
    values: Array = np.empty(count, dtype)
    collection.foreach_get(key, values)
    return values
