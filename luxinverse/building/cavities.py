"""Telling a cavity in a wall, a façade or a rack from a small room. Nobody can get into a cavity."""

import numpy as np
import shapely

from ..arrays import UP, Array, unit
from ..geometry.model import Model
from ..geometry.prepare import Geometry
from ..geometry.rays import AROUND, cast
from . import polygons
from .doors import doorways_of
from .finder import Place
from .floors import Floors
from .furniture_words import kind_by_name
from .walls import HIGH_CUT_M, LOW_CUTS_M, THICKEST_WALL_M

_WIDEST_M = 1.25
_WIDEST_RACK_M = 2.5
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


def is_in_a_rack(place: Place, geometry: Geometry, model: Model, owner: Array) -> bool:
    """A gap between stored goods, or the inside of a load: what closes it in is named as shelving."""
    if not model.objects or polygons.is_wider(place.plan, _WIDEST_RACK_M):
        return False
    eye = np.append(polygons.middle(place.plan), place.z + LOW_CUTS_M[0])
    found = cast(geometry.tree, eye, unit(np.vstack([AROUND, AROUND + 2 * UP])))[0]
    names = list(model.objects)
    met = (names[one] for one in owner[geometry.source[found[found >= 0]]])
    return sum(kind_by_name(name, model.sorts.get(name, "")) == "shelf" for name in met) > 0.5 * len(found)
