"""Telling the room's air from the inside of solids and from outdoors, without trusting any normal."""

from enum import IntEnum

import numpy as np

from ..arrays import Array, unit
from .geometry import Geometry
from .rays import FAR, LIFT, cast, visibility
from .sheets import Sheet

UP = np.array([0.0, 0.0, 1.0])
_NARROWEST_ROOM_M = 0.65
_SMALLEST_ROOM_M2 = 1.2
_LOWEST_ROOM_M = 1.5
_TURNS = (np.arange(24) + 0.37) * np.pi / 12
AROUND = np.stack([np.cos(_TURNS), np.sin(_TURNS), np.zeros(24)], axis=1)


class Outlook(IntEnum):
    """What one side of a sheet looks at."""

    SOLID = 0
    SKY = 1
    ROOM = 2
    PARTNER = 3  # a zone sees a mount or a luminaire; a mount sees a zone


def outlook(geometry: Geometry, sheet: Sheet, partners: Array) -> tuple[Outlook, float]:
    """The outlook of the side that the sheet's normal points to, and a score to break ties."""
    points, normals = sheet.samples(32)
    eyes = points + 2 * LIFT * normals
    own = geometry.shell[cast(geometry.tree, eyes, -normals)[0]]
    found, depth = cast(geometry.tree, eyes, normals)
    if len(partners):
        ends = partners - 4 * LIFT * unit(partners - eyes[:, None])
        ahead = ((partners - points[:, None]) * normals[:, None]).sum(axis=2) > 0.01
        seen = (ahead * visibility(geometry.tree, eyes[:, None], ends)).max(axis=1).mean()
        if seen > 0.1:
            return Outlook.PARTNER, float(seen)
    sideways = cast(geometry.tree, eyes[:, None], np.vstack([sheet.axes[:2], -sheet.axes[:2]]))[1]
    thin = np.minimum(depth, (sideways[:, :2] + sideways[:, 2:]).min(axis=1)) < _NARROWEST_ROOM_M
    if (thin | ((depth < _LOWEST_ROOM_M) & (geometry.shell[found] == own))).mean() > 0.7:
        return Outlook.SOLID, 0.0
    slanted = unit(normals[:, None] + 1.2 * AROUND[::3, :2] @ sheet.axes[:2])
    enclosed = float((cast(geometry.tree, eyes[:, None], slanted)[0] >= 0).mean())
    return Outlook.ROOM if enclosed > 0.75 else Outlook.SKY, enclosed


def buried(geometry: Geometry, points: Array, plan_m2: float) -> Array:
    """Which points lie inside a wall, a column or furniture.

    A sealed room is as closed as a cupboard, so size decides: too narrow or too small to be a room, or
    enclosed by one shell that covers well under `plan_m2`, the area of the surface in question.
    """
    found, reach = cast(geometry.tree, points[:, None], AROUND)
    closed = (found >= 0).all(axis=1)
    nearest = np.arange(len(points)), reach.argmin(axis=1)
    across = geometry.normals[found[nearest]][:, None] * np.array([[1.0], [-1.0]])
    width = cast(geometry.tree, points[:, None], across)[1].sum(axis=1)
    section = np.pi * (np.minimum(reach, 1e3) ** 2).mean(axis=1)
    shell = geometry.shell[found]
    one_shell = (shell == shell[:, :1]).all(axis=1) & (geometry.shell_plan_m2[shell[:, 0]] < 0.5 * plan_m2)
    in_surface = reach[nearest] < LIFT / 4
    return in_surface | closed & ((width < _NARROWEST_ROOM_M) | (section < _SMALLEST_ROOM_M2) | one_shell)


def under_furniture(geometry: Geometry, points: Array, height: float) -> Array:
    """Which points, at this height above their floor, have a table or a bench over them."""
    found, headroom = cast(geometry.tree, points, UP)
    return (height + headroom < _LOWEST_ROOM_M) & (geometry.transmittance[found] == 0)


def floor_level(geometry: Geometry, points: Array) -> float:
    """The level of the floor around some points in the air: nearly the lowest that can be seen."""
    points = points[:: len(points) // 64 + 1]
    down = unit(np.vstack([AROUND[::2] - UP, AROUND[1::2] - 0.4 * UP, [-UP]]))
    reach = cast(geometry.tree, points[:, None], down)[1]
    levels = (points[:, None, 2] + reach * down[:, 2])[reach < FAR]
    return float(np.percentile(levels, 15)) if len(levels) else float(points[:, 2].min())
