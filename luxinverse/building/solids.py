"""Telling the inside of a pier, a core or a tall cupboard from a sealed room. Both are closed all round."""

import numpy as np
import shapely
from shapely import Geometry as Shape

from ..arrays import UP, Array
from ..geometry.prepare import Geometry
from ..geometry.rays import AROUND, LIFT, cast
from . import polygons
from .floors import STEP_M
from .walls import LOW_CUTS_M, section

_EYES = 7  # to a cell: some may be in its furniture
_OFF_THE_EDGE_M = 0.02


def is_boxed(geometry: Geometry, cell: Shape, z: float) -> bool:
    """Whether one shell of the cell's own size is its sides and its bottom or lid, and stands on a wider floor.

    Where it stands against walls, they may show in place of its back and an end.
    """
    eye = np.append(polygons.middle(cell), z + LOW_CUTS_M[1])
    sides, (bottom, depth) = cast(geometry.tree, eye, AROUND)[0], cast(geometry.tree, eye, -UP)
    if bottom < 0 or (sides < 0).any():
        return False
    shells, counts = np.unique(geometry.shell[sides], return_counts=True)
    return any(_is_box(geometry, shell, cell, eye, float(depth)) for shell in shells[counts > len(sides) / 3])


def _is_box(geometry: Geometry, shell: int, cell: Shape, eye: Array, depth: float) -> bool:
    under = geometry.shell[geometry.triangles_in(eye - UP * (depth + 0.05), eye - UP * (depth - 0.05 - LIFT))]
    lid = cast(geometry.tree, eye, UP)[0]
    if not (shell in under or geometry.shell[lid] == shell):
        return False
    if not 0.8 * cell.area < geometry.shell_plan_m2[shell] <= 1.5 * cell.envelope.area:
        return False
    # Some of the floor beside it is another shell's, and under a roof.
    edge, outward = polygons.along_edges(cell, 0.5)
    beside = polygons.at_height(edge + 0.1 * outward, eye[2])
    floor, reach = cast(geometry.tree, beside, -UP)
    wider = geometry.shell_plan_m2[geometry.shell[floor]] > 1.5 * geometry.shell_plan_m2[shell]
    sheltered = cast(geometry.tree, beside, UP)[0] >= 0
    stands = (under != shell).any() & (np.abs(reach - depth) < 0.05)
    on_feet = (reach - depth > LIFT) & (reach - depth < STEP_M) & (shell in under) & (geometry.shell[lid] == shell)
    return bool((wider & sheltered & (stands | on_feet)).any())


def within_solids(geometry: Geometry, cells: list[tuple[Shape, float]]) -> Array:
    """Which cells, each at its level, are inside solids, where the model is one of solids with their normals outward.

    There the faces of a level cut wind once around a point in a solid, and not at all around a point in a room.
    """
    eyes = np.reshape([_eyes(cell, z) for cell, z in cells], (-1, 3))
    everywhere = shapely.box(*geometry.extent[0, :2], *geometry.extent[1, :2])
    winding = np.zeros(len(eyes))
    for z in np.unique(eyes[:, 2]):
        segments = section(geometry, z, everywhere)[0]
        for i in np.flatnonzero(eyes[:, 2] == z):
            winding[i] = _turns(segments, eyes[i]).sum()
    found = cast(geometry.tree, eyes[:, None], AROUND)[0]
    fronts = ((geometry.normals[found] * AROUND).sum(axis=2) < 0).mean(axis=1)
    winding, fronts = winding.reshape(-1, _EYES), fronts.reshape(-1, _EYES)
    whole = (np.abs(winding - np.round(winding)) < 0.1).all(axis=1)  # walls of no thickness give fractions
    in_air = whole & (((np.abs(winding) < 0.1) & (fronts > 0.7)).mean(axis=1) > 0.5)
    of_solids = in_air.any() and whole.mean() > 0.5 and not (winding < -0.75).all(axis=1).any()
    return of_solids & whole & (winding > 0.9).all(axis=1) & (fronts.mean(axis=1) < 0.5)


def within_elements(geometry: Geometry, cells: list[tuple[Shape, float]], solid_of: Array) -> Array:
    """Which cells are inside one object that is known to be solid, whichever way its normals point.

    `solid_of` has the number of each triangle's object if that is so, or else -1.
    """
    within = np.zeros(len(cells), bool)
    everywhere = shapely.box(*geometry.extent[0, :2], *geometry.extent[1, :2])
    levels = np.array([z for _, z in cells] if (solid_of >= 0).any() else [])
    for z in np.unique(levels):
        segments, triangle = section(geometry, z + LOW_CUTS_M[1], everywhere)
        segments, solid = segments[solid_of[triangle] >= 0], solid_of[triangle[solid_of[triangle] >= 0]]
        for i in np.flatnonzero(levels == z) if len(solid) else ():
            eyes = _eyes(*cells[i])
            windings = np.array([np.bincount(solid, _turns(segments, eye)) for eye in eyes])
            if len(around := np.flatnonzero((np.abs(np.abs(windings) - 1) < 0.01).all(axis=0))):
                # A cellar that a block of soil was drawn over has walls of its own.
                found = cast(geometry.tree, eyes[:, None], AROUND)[0]
                within[i] = ((found >= 0) & np.isin(solid_of[found], around)).mean() > 0.5
    return within


def _eyes(cell: Shape, z: float) -> Array:
    """None lies on the cell's edge, where it would be neither inside nor outside."""
    inner = polygons.grown(cell, -_OFF_THE_EDGE_M)
    return polygons.at_height(polygons.scatter(cell if inner.is_empty else inner, _EYES), z + LOW_CUTS_M[1])


def _turns(segments: Array, eye: Array) -> Array:
    """The share of a whole turn that each segment takes up, seen from the eye."""
    rays = segments @ [1, 1j] - complex(*eye[:2])
    return np.angle(rays[:, 1] * rays[:, 0].conj()) / (2 * np.pi)
