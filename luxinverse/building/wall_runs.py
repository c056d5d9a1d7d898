"""A room's walls, as a person would count them: a door, a pilaster or a gentle curve does not end one."""

import numpy as np
import shapely
from shapely import Geometry as Shape

from ..arrays import Array, unit
from . import polygons
from .parts import without_nibs

_DETAIL_M = 0.12
_CORNER = np.cos(np.radians(35))
_WIDEST_RECESS_M, _DEEPEST_RECESS_M = 2.0, 0.6  # for a door or a window
_IN_LINE_M = 0.15


def wall_runs(plan: Shape) -> list[Array]:
    """Each is [edge, end, xy], with the room on its left."""
    runs: list[Array] = []
    for ring in map(_without_recesses, polygons.rings(shapely.simplify(without_nibs(plan), _DETAIL_M))):
        edges = np.stack([ring, np.roll(ring, -1, axis=0)], axis=1)
        heading = unit(edges[:, 1] - edges[:, 0])
        corners = np.flatnonzero((heading * np.roll(heading, 1, axis=0)).sum(axis=1) < _CORNER)
        first = corners[0] if len(corners) else 0
        runs += np.split(np.roll(edges, -first, axis=0), corners[1:] - first)
    return runs


def _without_recesses(ring: Array) -> Array:
    """Less the one or two corners that step out of a wall's line and back into it."""
    for inner in 2, 1:
        for start in range(len(ring) if len(ring) > inner + 3 else 0):
            before, mouth, *behind, other, after = np.roll(ring, -start, axis=0)[: inner + 4]
            heading = unit(mouth - before)
            across = np.array([-heading[1], heading[0]])
            in_line = abs((other - mouth) @ across) < _IN_LINE_M and unit(after - other) @ heading > 0.99
            shallow = np.abs((behind - mouth) @ across).max() < _DEEPEST_RECESS_M
            if in_line and shallow and 0 < (other - mouth) @ heading < _WIDEST_RECESS_M:
                return _without_recesses(np.delete(ring, (start + 2 + np.arange(inner)) % len(ring), axis=0))
    return ring
