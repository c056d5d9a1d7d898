"""Racks are calculated full, as blocks: what they hold changes from day to day, and its gaps are no places to light."""

from collections.abc import Collection
from dataclasses import replace

import numpy as np
import shapely

from ..arrays import Array
from ..geometry.model import Model
from . import polygons
from .furniture_words import kind_by_name
from .walls import HIGH_CUT_M

_BETWEEN_LOADS_M, _SKIN_M = 0.4, 0.003
_NARROWEST_M = 0.3
_FACES_OF_A_BLOCK = 12


def with_full_racks(model: Model, marked: Collection[str]) -> Model:
    """Those that are too high to see over. An object that the brief has `marked` stays as it is."""
    for name, own in list(model.objects.items()):
        if name not in marked and kind_by_name(name, model.sorts.get(name, "")) == "shelf":
            blocks = _blocks(model.vertices[model.triangles[own]])
            if blocks and len(own) > _FACES_OF_A_BLOCK * len(blocks):
                model = _hollowed(model, own, blocks).with_faces(
                    name, np.concatenate(blocks), int(np.bincount(model.material_of[own]).argmax())
                )
    return model


def _hollowed(model: Model, own: Array, blocks: list[Array]) -> Model:
    """What lies in the blocks shrinks to nothing, so that every triangle keeps its number."""
    triangles, plan = model.triangles.copy(), polygons.footprint(np.concatenate(blocks))
    inside = own[polygons.holds(plan, model.vertices[triangles[own]].mean(axis=1))]
    triangles[inside] = triangles[inside, :1]
    return replace(model, triangles=triangles)


def _blocks(corners: Array) -> list[Array]:
    """[triangle, corner, xyz] of each row."""
    if not len(corners) or not np.isfinite(corners).all() or np.ptp(corners[..., 2]) <= HIGH_CUT_M:
        return []
    rows, found = polygons.closed(polygons.footprint(corners), _BETWEEN_LOADS_M), []
    for row in (shapely.Polygon(one.exterior) for one in polygons.pieces(rows)):
        plan = polygons.grown(row.minimum_rotated_rectangle, _SKIN_M)
        z = corners[polygons.holds(plan, corners.mean(axis=1)), :, 2]
        if row.area > 0.7 * plan.area and polygons.is_wider(plan, _NARROWEST_M) and z.size and np.ptp(z) > HIGH_CUT_M:
            found.append(_block(polygons.rings(plan)[0], z.min() + _SKIN_M, z.max() + _SKIN_M))
    return found


def _block(outline: Array, foot: float, head: float) -> Array:
    points = np.vstack([polygons.at_height(outline[:4], z) for z in (foot, head)])
    quads = np.array([[3, 2, 1, 0], [4, 5, 6, 7], [0, 1, 5, 4], [1, 2, 6, 5], [2, 3, 7, 6], [3, 0, 4, 7]])
    return points[quads[:, [0, 1, 2, 0, 2, 3]].reshape(-1, 3)]
