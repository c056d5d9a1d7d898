"""Telling a cavity in a wall or a façade from a narrow room. Nobody can get into a cavity."""

import numpy as np

from ..geometry.model import Model
from ..geometry.prepare import Geometry
from ..geometry.rays import cast
from . import polygons
from .finder import Place
from .floors import Floors
from .walls import HIGH_CUT_M, LOW_CUTS_M, THICKEST_WALL_M

_WIDEST_M = 1.15
_LONG = 2.5  # times its width
_MUCH_LARGER = 3.0  # the room whose wall it is in


def is_cavity(place: Place, others: list[Place], floors: Floors, model: Model) -> bool:
    plan = place.plan
    if polygons.is_wider(plan, _WIDEST_M) or plan.length**2 < 4 * (1 + _LONG) ** 2 / _LONG * plan.area:
        return False
    beside = (one for one in others if abs(one.z - place.z) < HIGH_CUT_M and one.plan.dwithin(plan, THICKEST_WALL_M))
    if not any(one.plan.area > _MUCH_LARGER * min(plan.area, 5.0) for one in beside if one is not place):
        return False
    on_stairs = floors.is_reached(plan, place.z) or floors.stairs_at(place.z).intersects(plan)
    return not on_stairs and not _has_a_way_in(place, floors.geometry, model)


def _has_a_way_in(place: Place, geometry: Geometry, model: Model) -> bool:
    """An opening; or a door, which lies in another plane than the wall over it, or is of another material."""
    edge, outward = polygons.along_edges(place.plan, 0.15)
    starts = np.stack([polygons.at_height(edge - 0.1 * outward, place.z + z) for z in (*LOW_CUTS_M, HIGH_CUT_M + 0.15)])
    found, reach = cast(geometry.tree, starts, polygons.at_height(outward, 0.0))
    material = model.material_of[geometry.source[found]]
    differs = (
        (np.abs(reach[:2] - reach[2]) > 0.005) | (material[:2] != material[2]) | (reach[:2] > 0.1 + THICKEST_WALL_M)
    )
    return bool(differs.all(axis=0).sum() * place.plan.length / len(edge) > 0.45)
