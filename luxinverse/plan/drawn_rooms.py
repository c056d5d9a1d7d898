"""Rooms that the user has drawn as outlines: the plans of their walls, floors and ceilings. In metres."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import shapely
from shapely import Geometry as Shape
from shapely import Polygon

from ..arrays import Array, unit
from ..building import polygons
from ..errors import InputError
from .settings import HEIGHTS_M

WALL_M = 0.1
MAX_CORNERS = 2_000
_FARTHEST_M = 1e7  # map coordinates stay under this
_LONGEST_M = 1_000.0
_NARROWEST_M = 0.5
_SLIP_M = 0.15  # an outline may reach this far into its neighbour, by a slip of the hand
_HAIR_M = 1e-3
_STRAIGHT = 0.2  # the sine of a turn under which two sides move as one


@dataclass(frozen=True)
class DrawnRoom:
    name: str
    outline: Polygon  # along the faces of its walls
    level: float
    height: float
    walls: bool = True  # whether it needs any: the model may have them already

    def is_level_with(self, other: "DrawnRoom") -> bool:
        return self.level < other.level + other.height - _HAIR_M and other.level < self.level + self.height - _HAIR_M


class Shell(NamedTuple):
    inside: Polygon
    walls: Shape
    floor: Shape


def outline_of(corners: Array) -> Polygon:
    """From [corner, xy], in either order. Two corners are the opposite ones of a rectangle."""
    if not 2 <= len(corners) <= MAX_CORNERS:
        raise InputError(
            f"An outline needs from 3 to {MAX_CORNERS:,} corners, or the two opposite ones of a rectangle."
        )
    if not (np.abs(corners) < _FARTHEST_M).all() or np.ptp(corners, axis=0).max() > _LONGEST_M:
        raise InputError(f"A room's corners must be numbers, and at most {_LONGEST_M:,.0f} m apart. Check the scale.")
    outline = shapely.envelope(shapely.MultiPoint(corners)) if len(corners) == 2 else Polygon(corners)
    if outline.convex_hull.area and not outline.is_valid:
        raise InputError("The outline crosses itself. Go round the room corner by corner.")
    if not polygons.is_wider(outline, _NARROWEST_M):
        raise InputError(f"The outline is nowhere {_NARROWEST_M} m wide, so it is no room. Check the scale.")
    return shapely.orient_polygons(outline.simplify(_HAIR_M))


def require_height(height: float) -> None:
    if not HEIGHTS_M[0] <= height <= HEIGHTS_M[1]:
        raise InputError(f"A room must be from {HEIGHTS_M[0]:g} to {HEIGHTS_M[1]:g} m high, not {height:g} m.")


def fitted(room: DrawnRoom, others: Sequence[DrawnRoom]) -> Polygon:
    """Its outline, less what slips into its neighbours."""
    outline = room.outline
    for other in filter(room.is_level_with, others):
        shared = polygons.overlap(outline, other.outline)
        if polygons.is_wider(shared, _SLIP_M):
            raise InputError(
                f'This room would overlap "{other.name}". Draw it beside that room or on another level, '
                "or use Split to divide a room."
            )
        if shared.area > _HAIR_M**2:
            outline = polygons.pieces(polygons.without(outline, other.outline))[0]
    return shapely.orient_polygons(Polygon(outline.exterior).simplify(_HAIR_M))


def shells_of(rooms: Sequence[DrawnRoom]) -> list[Shell]:
    """Walls stand outside an outline, but astride a side that two rooms share. The taller room builds that one."""
    neighbours = [[i for i, other in enumerate(rooms) if other is not room and _adjoins(room, other)] for room in rooms]
    insides = [_inside(room, [rooms[i] for i in near]) for room, near in zip(rooms, neighbours, strict=True)]
    shells: dict[int, Shell] = {}
    for index in sorted(range(len(rooms)), key=lambda i: -(rooms[i].level + rooms[i].height)):
        inside, near = insides[index], neighbours[index]
        taken = [insides[i] for i in near]
        taken += [shells[i].walls for i in near if i in shells and rooms[i].level <= rooms[index].level + _HAIR_M]
        whole = polygons.buffer(inside, WALL_M, join_style="mitre", mitre_limit=2) if rooms[index].walls else inside
        floor = _without_slivers(polygons.without(whole, polygons.union(taken)))
        shells[index] = Shell(inside, _without_slivers(polygons.without(floor, inside)), floor)
    return [shells[index] for index in range(len(rooms))]


def _adjoins(room: DrawnRoom, other: DrawnRoom) -> bool:
    return room.is_level_with(other) and room.outline.dwithin(other.outline, 4 * WALL_M)


def _inside(room: DrawnRoom, neighbours: Sequence[DrawnRoom]) -> Polygon:
    """Each side that a neighbour touches moves in by half a wall, along its whole length, so that it has no step."""
    touching = polygons.union(one.outline for one in neighbours if room.walls or one.walls)
    starts = shapely.get_coordinates(shapely.orient_polygons(room.outline).exterior)[:-1]
    ends = np.roll(starts, -1, axis=0)
    sides = shapely.linestrings(np.stack([starts, ends], axis=1))
    shared = shapely.length(polygons.intersection(sides, polygons.buffer(touching, WALL_M / 4)))
    moves = np.where(shared > np.minimum(WALL_M, shapely.length(sides) / 2), WALL_M / 2, 0.0)
    inward = unit(ends - starts)[:, ::-1] * (-1, 1)
    normals, wanted = np.stack([np.roll(inward, 1, axis=0), inward], axis=1), np.c_[np.roll(moves, 1), moves]
    shifts = inward * wanted.max(axis=1, keepdims=True)
    turning = np.abs(np.linalg.det(normals)) > _STRAIGHT
    shifts[turning] = np.linalg.solve(normals[turning], wanted[turning, :, None])[..., 0]
    pieces = shapely.get_parts(shapely.make_valid(Polygon(starts + shifts), method="structure", keep_collapsed=False))
    return max(pieces, key=lambda piece: piece.area)


def _without_slivers(shape: Shape) -> Shape:
    return polygons.grown(polygons.grown(shape, -_HAIR_M), _HAIR_M)
