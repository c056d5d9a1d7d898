"""The spaces that a model's author drew: their plans, and the floors and ceilings that the model lacks."""

from dataclasses import replace

import numpy as np
from shapely import Polygon

from ..arrays import UP, Array
from ..geometry.model import ASSUMED, Material, Model, Space
from ..geometry.prepare import Geometry
from ..geometry.rays import FAR, cast
from . import polygons
from .floors import HEADROOM_M

SUPPLIED = {
    "floor": Material("(floor of a space)", 0.2, origin=ASSUMED),
    "ceiling": Material("(ceiling of a space)", 0.7, origin=ASSUMED),
}
_FLOOR_RANGE_M = 0.5  # between a space's bottom and the finished floor
_SMALLEST_PLAN_M2 = 0.05


def plans_of(space: Space) -> list[Polygon]:
    """In the model's coordinates. A space may come in several pieces."""
    if not len(space.corners) or not np.isfinite(space.corners).all():
        return []
    origin = space.corners[0, 0]
    whole = polygons.mapped(polygons.footprint(space.corners - origin), np.eye(2), origin[:2])
    return [plan for plan in polygons.pieces(whole) if plan.area >= _SMALLEST_PLAN_M2]


def floor_level(geometry: Geometry, space: Space, plan: Polygon) -> float | None:
    """The level of the model's own floor in a space, or None if it has none there."""
    bottom = float(space.corners[..., 2].min())
    points = geometry.to_room(polygons.at_height(polygons.scatter(plan, 96), bottom + _FLOOR_RANGE_M))
    depth, headroom = cast(geometry.tree, points, -UP)[1], cast(geometry.tree, points, UP)[1]
    found = depth <= 2 * _FLOOR_RANGE_M
    if found.mean() < 0.1:
        return None
    standing = found & (depth + headroom >= HEADROOM_M)
    levels = np.round(bottom + _FLOOR_RANGE_M - depth[standing if standing.any() else found], 4)
    values, counts = np.unique(levels, return_counts=True)
    return float(values[counts >= counts.max() / 2][0])  # the lowest that is common: beds and seats are higher


def with_floors(model: Model, geometry: Geometry | None) -> Model:
    """The model, and the bottom of each space that has no floor. A model of spaces alone has no geometry."""
    lacking = [
        (plan, space.corners[..., 2].min())
        for space in model.spaces
        for plan in plans_of(space)
        if geometry is None or (floor_level(geometry, space, plan) is None and not _is_stairwell(geometry, space, plan))
    ]
    return _with_faces(model, "floor", [polygons.at_height(polygons.triangles(plan), z) for plan, z in lacking])


def with_ceilings(model: Model, geometry: Geometry, indoors: list[Space]) -> Model:
    """The model, and the top of each of these spaces that is open to the sky."""
    faces = []
    for space in indoors:
        low, high = space.corners[..., 2].min(), space.corners[..., 2].max()
        for plan in plans_of(space) if high - low >= HEADROOM_M else []:
            points = geometry.to_room(polygons.at_height(polygons.scatter(plan, 96), low + _FLOOR_RANGE_M))
            if (cast(geometry.tree, points, UP)[1] >= FAR).mean() > 0.4:
                faces.append(polygons.at_height(polygons.triangles(plan), high))
    return _with_faces(model, "ceiling", faces)


def _is_stairwell(geometry: Geometry, space: Space, plan: Polygon) -> bool:
    """Looking down from its bottom, one sees steps."""
    points = geometry.to_room(polygons.at_height(polygons.scatter(plan, 96), space.corners[..., 2].min()))
    found, depth = cast(geometry.tree, points, -UP)
    steps = np.unique(np.round(depth[(found >= 0) & (np.abs(geometry.normals[found, 2]) > 0.99)], 2))
    return int(((np.diff(steps) > 0.1) & (np.diff(steps) < 0.24)).sum()) >= 6


def _with_faces(model: Model, role: str, faces: list[Array]) -> Model:
    if not faces:
        return model
    material = SUPPLIED[role]
    note = f"The model has no {role} in {len(faces)} of its spaces, so the space's own outline stands in for it."
    model = replace(model, materials=[*model.materials, material], warnings=[*model.warnings, note])
    return model.with_faces(material.name, np.concatenate(faces), len(model.materials) - 1)
