"""The model's own light fixtures, as they stand in the scene. One that is disabled in viewports is not there."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from ...arrays import Array, unit
from ...geometry.fixtures import ModelFixture, StatedType
from ...ifc.existing import read_description
from .ifc_links import Labels
from .ifc_source import bonsai_value
from .spaces import world_matrix

# A body is only measured, so its farthest vertices in these directions stand for it: every 7.5 degrees round each axis.
_TURNS = np.linspace(0, 2 * np.pi, 48, endpoint=False)
_RING = np.stack([np.cos(_TURNS), np.sin(_TURNS), np.full(48, 0.01)], axis=1)
_DIRECTIONS = np.vstack([np.roll(_RING * (1, 1, side), axis, axis=1) for axis in range(3) for side in (1, -1)])


def fixture_objects(context: Any, labels: Labels) -> Iterator[tuple[Any, StatedType, Array]]:
    """Each with its type, and the axes of its placement in the object's own space."""
    for obj in filter(None, context.view_layer.objects):
        label = labels.of(obj)
        if label and label.role == "fixture" and not obj.hide_viewport and (found := read_description(label.fixture)):
            is_bonsais = bonsai_value(obj, "BIMObjectProperties", "ifc_definition_id")  # whose axes are the placement's
            yield obj, found[0], np.eye(3) if is_bonsais else found[1]


def read_fixtures(context: Any, labels: Labels, scale: float) -> list[ModelFixture]:
    depsgraph, fixtures = context.evaluated_depsgraph_get(), []
    for obj, stated, axes in sorted(fixture_objects(context, labels), key=lambda found: found[0].name):
        matrix, label = world_matrix(obj, depsgraph)[:3] * scale, labels.of(obj)
        body = _vertices(obj) @ matrix[:, :3].T + matrix[:, 3]
        if label and np.isfinite(body).all():
            outermost = body[np.unique((body @ _DIRECTIONS.T).argmax(axis=0))]
            turned = unit(axes @ matrix[:, :3].T)
            source = {key: getattr(label, key) for key in ("global_id", "entity", "link")}
            fixtures.append(ModelFixture(type=stated, body=outermost, axes=turned, **source))
    return fixtures


def _vertices(obj: Any) -> Array:
    if obj.type != "MESH" or not obj.data.vertices:
        return np.zeros((1, 3))
    vertices = np.empty((len(obj.data.vertices), 3), np.float32)
    obj.data.vertices.foreach_get("co", vertices.ravel())
    return vertices.astype(float)
