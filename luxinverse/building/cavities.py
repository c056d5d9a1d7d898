"""Telling a cavity in a wall or a façade from a narrow room. Nobody can get into a cavity."""

import numpy as np
import shapely

from ..arrays import UP, Array
from ..geometry.model import Model
from ..geometry.prepare import Geometry
from ..geometry.rays import cast
from . import polygons
from .finder import Place
from .floors import STEP_M, Floors
from .walls import HIGH_CUT_M, LOW_CUTS_M, THICKEST_WALL_M

_WIDEST_M = 1.25
_EVERY_M, _DOOR_M = 0.1, (0.5, 2.0)
_LONG = 2.5  # times its width
_WIDER = 4.5  # times its width: the room whose wall it is in


def is_cavity(place: Place, others: list[Place], floors: Floors, model: Model) -> bool:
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
    return not on_stairs and not _has_a_way_in(place, floors.geometry, model)


def _has_a_way_in(place: Place, geometry: Geometry, model: Model) -> bool:
    """An opening with a head or with a floor beyond; or a door, of another plane or material than the wall over it."""
    edge, outward = polygons.along_edges(place.plan, _EVERY_M)
    starts = np.stack([polygons.at_height(edge - 0.1 * outward, place.z + z) for z in (*LOW_CUTS_M, HIGH_CUT_M + 0.15)])
    found, reach = cast(geometry.tree, starts, outward := polygons.at_height(outward, 0.0))
    material, is_open = model.material_of[geometry.source[found]], reach > 0.1 + THICKEST_WALL_M
    leads_on = cast(geometry.tree, starts[0] + (0.1 + THICKEST_WALL_M) * outward, -UP)[1] < LOW_CUTS_M[0] + STEP_M
    differs = (np.abs(reach[:2] - reach[2]) > 0.005) | (material[:2] != material[2])
    openings, leaves = (
        _widths(is_open[:2].all(axis=0) & (leads_on | ~is_open[2])),
        _widths(differs.all(axis=0) & ~is_open.any(axis=0)),
    )
    return bool((openings >= _DOOR_M[0]).any() or ((leaves >= _DOOR_M[0]) & (leaves <= _DOOR_M[1])).any())


def _widths(along: Array) -> Array:
    """Of each unbroken run."""
    ends = np.flatnonzero(np.diff(along, prepend=False, append=False))
    return _EVERY_M * (ends[1::2] - ends[::2])
