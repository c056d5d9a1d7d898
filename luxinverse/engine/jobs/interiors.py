"""Of a building's lit surfaces, those that face into a room. The outer faces would hide them from every side."""

import numpy as np
import shapely

from ...arrays import Array, unit
from ...building.air import plan_of
from ...building.room import Room
from ...design.result import Mesh, Result

_OFF_M = 0.03  # in front of a face
_DARK_LUX = 0.5


def keep_facing(result: Result, rooms: list[Room]) -> None:
    """The rest is also most of a building's result, which travels between processes and is saved in a .blend."""
    a, b, c = result.surfaces.vertices[result.surfaces.triangles].transpose(1, 0, 2)
    x, y, z = ((a + b + c) / 3 + _OFF_M * unit(np.cross(b - a, c - a))).T
    inner = np.zeros(len(x), bool)
    for room in rooms:
        inner |= (z > room.floor_z - _OFF_M) & shapely.contains_xy(plan_of(room), x, y)
    _keep(result, inner)


def keep_lit(result: Result) -> None:
    """Without what lies over the ceilings or inside things."""
    brightest = np.max([design.surface_lux for design in result.designs], axis=0)
    _keep(result, (brightest > _DARK_LUX)[result.surfaces.triangles].any(axis=1))


def _keep(result: Result, which: Array) -> None:
    vertices, triangles = result.surfaces.vertices, result.surfaces.triangles[which]
    used = np.bincount(triangles.ravel(), minlength=len(vertices)) > 0
    result.surfaces = Mesh(vertices[used], (np.cumsum(used) - 1)[triangles].astype(np.int32))
    for design in result.designs:
        design.surface_lux = design.surface_lux[used]
