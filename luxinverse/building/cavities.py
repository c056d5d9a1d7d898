"""Telling a cavity in a wall or a façade from a narrow room. Nobody can get into a cavity."""

import shapely

from ..arrays import Array
from ..geometry.model import Model
from . import polygons
from .doors import doorways_of
from .finder import Place
from .floors import Floors
from .walls import HIGH_CUT_M, THICKEST_WALL_M

_WIDEST_M = 1.25
_LONG = 2.5  # times its width
_WIDER = 4.5  # times its width: the room whose wall it is in


def is_cavity(place: Place, others: list[Place], floors: Floors, model: Model, owner: Array) -> bool:
    """It is long and thin, runs along the wall of a far wider room, and has no way in."""
    plan = place.plan
    if polygons.is_wider(plan, _WIDEST_M) or plan.length**2 < 4 * (1 + _LONG) ** 2 / _LONG * plan.area:
        return False
    width = 2 * shapely.maximum_inscribed_circle(plan, 0.01).length
    beside = (one for one in others if abs(one.z - place.z) < HIGH_CUT_M and one.plan.dwithin(plan, THICKEST_WALL_M))
    hosts = polygons.union(one.plan for one in beside if polygons.is_wider(one.plan, _WIDER * width))
    if polygons.overlap(polygons.grown(hosts, THICKEST_WALL_M + width), plan).area < 0.9 * plan.area:
        return False
    on_stairs = floors.is_reached(plan, place.z) or floors.stairs_at(place.z).intersects(plan)
    return not on_stairs and not doorways_of(plan, place.z, floors.geometry, model, owner)
