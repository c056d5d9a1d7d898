"""The doors in a plan's edge: objects that are named so, openings in the wall, and leaves that differ from it."""

import re
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from shapely import Geometry as Shape

from ..arrays import UP, Array
from ..geometry.model import Model
from ..geometry.prepare import Geometry
from ..geometry.rays import cast
from . import polygons
from .floors import STEP_M
from .walls import LOW_CUTS_M, THICKEST_WALL_M, WIDEST_DOORWAY_M

_EVERY_M, _INSIDE_M = 0.1, 0.1
_NARROWEST_M, _WIDEST_LEAF_M = 0.5, 2.0
_OVER_A_DOOR_M = 2.35
_A_DOOR = re.compile(r"^ifcdoor|(?<![a-z])(doors?|portes?|puertas?|porta)(?![a-z])|t(ü|ue)r(e|en)?(?![a-z])|deur|двер")
_NO_DOOR = re.compile(r"^ifc(?!door|buildingelementproxy|plate)|cabinet|cupboard|wardrobe|schrank")


class Doorway(NamedTuple):
    """In the coordinates of the geometry."""

    middle: Array  # on the floor, in the plan's edge
    outward: Array
    width_m: float


def doorways_of(plan: Shape, z: float, geometry: Geometry, model: Model, owner: Array) -> list[Doorway]:
    """`owner` is the number of each triangle's object."""
    edge, outward = polygons.along_edges(plan, _EVERY_M)
    edge, outward = polygons.at_height(edge, z), polygons.at_height(outward, 0.0)
    starts = edge - _INSIDE_M * outward + np.array([*LOW_CUTS_M, _OVER_A_DOOR_M])[:, None, None] * UP
    found, reach = cast(geometry.tree, starts, outward)
    triangle, is_open = geometry.source[found], reach > _INSIDE_M + THICKEST_WALL_M
    names = list(model.objects) or [""]
    owners, which = np.unique(owner[triangle[1]], return_inverse=True)
    named = np.array([_is_a_door(names[one]) for one in owners])[which] & ~is_open[1]
    leads_on = cast(geometry.tree, starts[0] + (_INSIDE_M + THICKEST_WALL_M) * outward, -UP)[1] < LOW_CUTS_M[0] + STEP_M
    opening = is_open[:2].all(axis=0) & (leads_on | ~is_open[2])
    material = model.material_of[triangle]
    differs = (np.abs(reach[:2] - reach[2]) > 0.005) | (material[:2] != material[2])
    in_the_wall = (reach[:2] > reach[2] - 0.06).all(axis=0) & ~is_open.any(axis=0)  # a cupboard stands before it
    leaf = differs.all(axis=0) & in_the_wall & (not _has_named_doors(tuple(names)))
    in_line = (outward * np.roll(outward, 1, axis=0)).sum(axis=1) > 0.9
    doors = [(run, WIDEST_DOORWAY_M) for run in _runs(named | opening, in_line)]
    doors += [(run, _WIDEST_LEAF_M) for run in _runs(leaf, in_line)]
    return [
        Doorway(edge[run].mean(axis=0), outward[run[0]], width)
        for run, widest in doors
        for width in [len(run) * plan.length / len(edge)]
        if width >= _NARROWEST_M and (width <= widest or named[run].any())
    ]


def _runs(marked: Array, in_line: Array) -> list[Array]:
    """The indices of each unbroken stretch along one wall."""
    starts = marked & ~(np.roll(marked, 1) & in_line)
    starts[0] = marked[0]
    return [run for run in np.split(np.flatnonzero(marked), np.flatnonzero(starts[marked])) if len(run)]


@lru_cache(maxsize=65_536)
def _is_a_door(name: str) -> bool:
    return bool(_A_DOOR.search(plain := name.casefold()) and not _NO_DOOR.search(plain))


@lru_cache(maxsize=2)
def _has_named_doors(names: tuple[str, ...]) -> bool:
    """Then what is not named so is a window or a panel, however like a door it looks."""
    return any(map(_is_a_door, names))
