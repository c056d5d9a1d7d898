"""Where a model lacks ceilings: the plan of each, and the level at which its walls end."""

from typing import NamedTuple

import numpy as np
from shapely import Polygon

from ..geometry.prepare import Geometry
from ..geometry.rays import cast
from . import polygons
from .building import Building
from .finder import Place
from .floors import HEADROOM_M
from .spaces import SUPPLIED
from .walls import THICKEST_WALL_M

_STEP_M, _HIGHEST_M = 0.1, 30.0  # of the rays that feel their way up a wall
_INSIDE_M = 0.05  # where they start
_LOWEST_SHARE = 0.1  # of the walls may end under the ceiling, as a screen or the wall under a stair does


class OpenTop(NamedTuple):
    """In the model's coordinates."""

    plan: Polygon
    floor_z: float
    top_z: float


def open_tops(building: Building) -> list[OpenTop]:
    """Those of walled floors, and of spaces. A floor behind a parapet is a terrace, and has none."""
    geometry = building.geometry
    ends = [(place, _walls_end(geometry, place)) for place in building.roofless]
    found = [OpenTop(place.plan, place.z, top) for place, top in ends if top is not None]
    lift = geometry.origin[2]
    return [
        OpenTop(polygons.mapped(plan, geometry.axes[:2, :2], geometry.origin[:2]), floor_z + lift, top_z + lift)
        for plan, floor_z, top_z in _joined_over_doorways(found)
    ] + _of_spaces(building)


def _walls_end(geometry: Geometry, place: Place) -> float | None:
    """The level that the walls all round reach, so that a ceiling there closes the room. Under a gable, the eaves."""
    edge, outward = polygons.along_edges(place.plan, max(0.25, place.plan.length / 200))
    levels = place.z + np.arange(_STEP_M / 2, _HIGHEST_M, _STEP_M)
    starts = polygons.at_height(np.repeat((edge - _INSIDE_M * outward)[:, None], len(levels), axis=1), levels)
    triangle, distance = cast(geometry.tree, starts, polygons.at_height(outward, 0.0)[:, None])
    met = distance < _INSIDE_M + THICKEST_WALL_M / 2
    # A face's own top is exact. That of a sloping edge is too high, but there the next ray up passes over the wall.
    tops = np.where(met, np.minimum(geometry.corners[triangle, :, 2].max(axis=-1), levels + _STEP_M), -np.inf).max(1)
    tall = tops[tops >= place.z + HEADROOM_M]
    if len(tall) < np.isfinite(tops).sum() / 2 or not len(tall):
        return None
    return round(float(np.quantile(tall, _LOWEST_SHARE, method="lower")), 4)


def _joined_over_doorways(tops: list[OpenTop]) -> list[OpenTop]:
    """Neighbours at one level meet over the wall between them, since an opening in it may have no lintel."""
    joined: list[OpenTop] = []
    for one in tops:
        level = [other.plan for other in tops if abs(other.top_z - one.top_z) < _STEP_M]
        near = polygons.union(plan for plan in level if plan.dwithin(one.plan, THICKEST_WALL_M))
        own = polygons.overlap(polygons.closed(near, THICKEST_WALL_M), polygons.grown(one.plan, THICKEST_WALL_M))
        taken = [plan for plan in level if plan is not one.plan]
        taken += [other.plan for other in joined if abs(other.top_z - one.top_z) < _STEP_M]
        whole = polygons.union([one.plan, polygons.without(own, polygons.union(taken))])
        joined.append(one._replace(plan=polygons.pieces(polygons.tidy(whole))[0]))
    return joined


def _of_spaces(building: Building) -> list[OpenTop]:
    """The engine stands in for these by itself, but a render and the user see nothing of that."""
    model = building.model
    corners = model.vertices[model.triangles[model.objects.get(SUPPLIED["ceiling"].name, [])]].reshape(-1, 3, 3)
    found = []
    for top_z in np.unique(corners[:, 0, 2]).tolist():
        floors = [room.floor_z for room in building.rooms if room.floor_z <= top_z - HEADROOM_M]
        plans = polygons.pieces(polygons.footprint(corners[corners[:, 0, 2] == top_z]))
        found += [OpenTop(plan, max(floors, default=top_z - HEADROOM_M), top_z) for plan in plans]
    return found
