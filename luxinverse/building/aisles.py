"""The aisles beside a room's rows of shelves."""

import numpy as np
import shapely
from shapely import Geometry as Shape

from ..geometry import mesh
from . import polygons
from .air import Air
from .floors import STEP_M
from .parts import Part, parts_of
from .walls import HIGH_CUT_M

_NARROWEST_M, _SHORTEST_M = 0.5, 1.7
_WIDEST_M, _WIDEST = 2.6, 0.75  # or this share of the room's height: a fork-lift turns in 4.5 m
_THINNEST_RACK_M, _DEEPEST_RACK_M, _SHORTEST_RACK_M, _UNDER_THE_CEILING_M = 0.28, 1.5, 2.5, 0.1
_FACING = 0.5  # of a row's length, that the other side of its aisle runs along


def rows_of_shelves(air: Air) -> Shape:
    """With the racks that are so high that the room's plan goes round them."""
    geometry, around = air.geometry, polygons.grown(air.plan, _DEEPEST_RACK_M)
    near = geometry.triangles_in(*np.column_stack([polygons.bounds(around), [air.z + 0.02, air.z + air.height_m]]))
    racks = []
    for own in mesh.members(geometry.shell[near]) if len(near) and air.height_m else ():
        heights = geometry.corners[near[own], :, 2] - air.z
        if heights.min() < STEP_M and HIGH_CUT_M < heights.max() < air.height_m - _UNDER_THE_CEILING_M:
            plan = polygons.footprint(geometry.corners[near[own]])
            is_a_row = polygons.is_wider(plan, _THINNEST_RACK_M) and plan.length > 2 * _SHORTEST_RACK_M
            racks += [plan] * bool(is_a_row and plan.dwithin(air.plan, 0.05))
    return polygons.union([air.shelving, *racks])


def aisles_of(air: Air, shelves: Shape) -> list[Part]:
    """Each lies between two rows, or between a row and a wall. The longest come first."""
    rows = polygons.closed(shelves, 0.4)
    sides = polygons.union([rows, polygons.buffer(air.plan.boundary, 0.01)])
    widest = max(_WIDEST_M, _WIDEST * air.height_m)
    found = [
        aisle
        for piece in polygons.pieces(rows)
        for row in parts_of(polygons.grown(piece, 0.2))
        for end in range(2)
        if (aisle := _beside(Part(polygons.overlap(row.plan, piece), row.angle), end, sides, widest))
    ]
    kept: list[Part] = []
    for aisle in sorted(found, key=lambda one: -round(one.plan.area, 2)):
        is_new = all(polygons.overlap(aisle.plan, one.plan).area < 0.2 * aisle.plan.area for one in kept)
        kept += [aisle] * bool(is_new and air.plan.contains(aisle.plan.centroid))
    return kept


def _beside(row: Part, end: int, sides: Shape, widest_m: float) -> Part | None:
    if row.plan.is_empty or np.ptp(row.box, axis=0).max() < _SHORTEST_M:
        return None
    along = int(np.ptp(row.box, axis=0).argmax())
    axes, box, way = row.axes[[along, 1 - along]], row.box[:, [along, 1 - along]], 2 * end - 1
    starts = np.column_stack([np.linspace(box[0, 0], box[1, 0], 21)[1::2], np.full(10, box[end, 1] + 0.05 * way)])
    rays = shapely.linestrings(np.stack([starts, starts + np.array([0, way * widest_m])], axis=1) @ axes)
    reach = np.nan_to_num(shapely.distance(shapely.points(starts @ axes), polygons.intersection(rays, sides)), nan=1e3)
    width = float(np.percentile(reach, 40, method="lower"))
    if (
        not _NARROWEST_M < width < min(widest_m, np.ptp(box[:, 0]) - 0.1)
        or (np.abs(reach - width) < 0.3).mean() < _FACING
    ):
        return None
    plan = shapely.box(box[0, 0], box[end, 1], box[1, 0], box[end, 1] + way * (width + 0.05))
    return Part(polygons.tidy(polygons.mapped(plan, axes)), row.angle)
