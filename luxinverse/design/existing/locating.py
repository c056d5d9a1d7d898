"""Finding what carries each fixture, and where its light leaves it.

Placements tell little: exporters point their axes every way, and an electrical model's storeys may be a few centimetres
off the architect's. So this goes by the body, and by the surfaces around it.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...arrays import UP, Array, unit, vector
from ...building import polygons
from ...building.air import Air
from ...building.building import Building
from ...building.room import Room
from ...geometry.fixtures import ModelFixture
from ...geometry.prepare import Geometry
from ...geometry.rays import AROUND, FAR, cast
from ..mounting.planes import HANGING_M
from .place import FLUSH_M, Place

_TILTED = np.cos(np.radians([80, 5]))  # a placement between these angles to the vertical is tilted on purpose
_ANGLES = np.radians(np.arange(0, 90, 0.25))
_AS_SNUG = 1.05  # times the area of the smallest box: a round body has no direction but that of its placement
_STEP_M = 0.02
_CLEAR_M = 0.003  # a ray that starts on the ceiling itself would pass through it
_DEEPEST_M, _FARTHEST_M = 0.5, 0.3  # that a fixture is moved down out of a ceiling, and sideways out of a wall
_TOUCHING_M = 0.06
_ASTRAY_M = 0.4  # off the wall or the ceiling that its type must be fixed to, a fixture is still taken to be on it
_DEEPEST_WALL_LIGHT_M = 0.45
_DEEPEST_SURFACE_M = 0.3  # a body that reaches farther down from the ceiling is a pendant with its rod
_LOWEST_STANDING_M, _HEAD_M = 0.7, 0.25  # of a pole, a bollard or a floor lamp, and of the part that shines
_SKYWARD = np.vstack([AROUND[::3], unit(AROUND[1::3] + UP)])
_CORNERS = np.array([[0, 0], [1, 1], [1, -1], [-1, 1], [-1, -1]])


class Said(NamedTuple):
    """Of a fixture's mounting."""

    by_the_user: str | None
    by_the_model: Sequence[str]


class Box(NamedTuple):
    axes: Array  # as rows: along its length, across it, and up
    centre: Array
    half: Array

    @property
    def underside(self) -> Array:
        return self.centre - self.half[2] * self.axes[2]


class _Wall(NamedTuple):
    normal: Array  # out of it
    point: Array  # on it, behind the middle of the body
    gap_m: float  # between it and the body


def box_of(body: Array, axes: Array) -> Box:
    """The smallest around a body that stands upright, or that is tilted as its placement is."""
    if _TILTED[0] < abs(axes[2, 2]) < _TILTED[1]:
        up, along = axes[2] * np.sign(axes[2, 2]), axes[0]
    else:
        up, along = UP, _direction_in_plan(body, axes)
    rows = np.array([along, unit(np.cross(up, along)), up])
    local = (body - body[0]) @ rows.T
    if np.ptp(local[:, 1]) > _AS_SNUG * np.ptp(local[:, 0]):
        rows = np.array([rows[1], -rows[0], up])
        local = (body - body[0]) @ rows.T
    return Box(rows, body[0] + (local.min(axis=0) + local.max(axis=0)) / 2 @ rows, np.ptp(local, axis=0) / 2)


def places_of(building: Building, fixtures: Sequence[ModelFixture], said: Sequence[Said]) -> list[Place]:
    geometry = building.geometry
    bodies = [geometry.to_room(one.body) for one in fixtures]
    boxes = [box_of(body, one.axes @ geometry.axes.T) for body, one in zip(bodies, fixtures, strict=True)]
    rooms = building.rooms_at(geometry.to_world(np.reshape([box.underside for box in boxes], (-1, 3))), building.rooms)
    return [
        _Fixture(geometry, room, building.air(room) if room else None, body, box, words).place()
        for room, body, box, words in zip(rooms, bodies, boxes, said, strict=True)
    ]


def _direction_in_plan(body: Array, axes: Array) -> Array:
    own = axes[0] if abs(axes[0, 2]) < 0.5 else axes[1]
    angles = np.arctan2(own[1], own[0]) + _ANGLES
    x, y = (body - body[0])[:, :2].T[..., None]
    cos, sin = np.cos(angles), np.sin(angles)
    areas = np.ptp(x * cos + y * sin, axis=0) * np.ptp(y * cos - x * sin, axis=0)
    best = 0 if areas[0] <= _AS_SNUG * areas.min() else areas.argmin()
    return np.array([cos[best], sin[best], 0.0])


@dataclass(eq=False)
class _Fixture:
    """In the coordinates of the geometry."""

    geometry: Geometry
    room: Room | None  # that it is over or beside. It may yet be on the other side of the wall
    air: Air | None
    body: Array
    box: Box
    said: Said

    def place(self) -> Place:
        if self._stands:
            head = self.body[self.body[:, 2] > self.body[:, 2].max() - _HEAD_M]
            box = box_of(head, self.box.axes)
            return self._place("pole", box.underside - FLUSH_M * UP, -UP, box.axes[0], 2 * box.half)
        eye, up = self._in_the_open(), self.box.axes[2]
        drop = self._ceiling_over(eye) + (eye - self.box.underside) @ up  # from it down to the underside
        wall = self._wall_beside(eye)
        mounting = self._mounting(drop, wall)
        if wall and mounting == "wall":
            return self._on_the_wall(wall)
        gap = {"recessed": FLUSH_M, "surface": float(np.clip(drop - self.box.half[2], self.box.half[2], HANGING_M))}
        gap_m = max(gap.get(mounting, drop), FLUSH_M) if drop < FAR / 2 else 0.0
        position = eye + ((self.box.underside - eye) @ up + (drop - gap_m if gap_m else 0.0)) * up
        position = self._clear_of_walls(position)
        return self._place(mounting, position, -up, self.box.axes[0], 2 * self.box.half, gap_m)

    def _mounting(self, drop: float, wall: _Wall | None) -> str:
        """`drop` is from the ceiling down to its underside."""
        stated, asked = self.said.by_the_model, self.said.by_the_user
        if asked and (wall if asked == "wall" else drop < FAR / 2):
            return asked
        over = drop - 2 * self.box.half[2]
        is_free, is_bare = over > HANGING_M, drop > FAR / 2  # of a ceiling, and under the sky
        needs_a_wall = is_bare or list(stated) == ["wall"] or ("wall" in stated and is_free)
        if wall and (wall.gap_m < _ASTRAY_M if needs_a_wall else is_free and wall.gap_m < _TOUCHING_M):
            return "wall"
        if is_bare:
            return "pole"
        if list(stated) == ["recessed"] and drop < _ASTRAY_M:
            return "recessed"
        if is_free or drop > _DEEPEST_SURFACE_M or (list(stated[:1]) == ["pendant"] and drop > HANGING_M):
            return "pendant"
        is_let_in = drop < max(self.box.half[2], FLUSH_M) and "surface" not in stated
        return "recessed" if is_let_in or "recessed" in stated else "surface"

    @property
    def _stands(self) -> bool:
        if self.said.by_the_user or 2 * self.box.half[2] < _LOWEST_STANDING_M:
            return False
        ground = self.air.z if self.air else None
        if ground is None:
            ground = self.box.centre[2] - cast(self.geometry.tree, self.box.centre[None], -UP)[1][0]
        is_a_mast = ground < -FAR / 2 and self.box.half[2] > 1.0 and not self._ceiling_over(self.box.centre) < FAR / 2
        return bool(self.box.underside[2] < ground + HANGING_M or is_a_mast)

    def _in_the_open(self) -> Array:
        """The point nearest to its underside that is in a room's air, or out of doors."""
        start = self.box.underside - _STEP_M / 2 * self.box.axes[2]
        is_over_the_room = self.air and polygons.holds(self.air.plan, start)
        below = start - np.arange(0, _DEEPEST_M if is_over_the_room else _STEP_M, _STEP_M)[:, None] * UP
        for points in below[:1], below:  # nearly all are there already
            if (found := self._in_the_room(points) & self._in_the_room(points + _CLEAR_M * UP)).any():
                return points[found.argmax()]
        around = start + (np.arange(0, _FARTHEST_M, _STEP_M)[:, None, None] * self._ways).reshape(-1, 3)
        return around[self._is_open(around).argmax()]

    @property
    def _ways(self) -> Array:
        """Level, along the sides of its body."""
        sides = unit(self.box.axes[:2] * (1, 1, 0))
        return np.vstack([sides, -sides])

    def _in_the_room(self, points: Array) -> Array:
        if not self.air:
            return np.zeros(len(points), bool)
        return self.air.holds(points) & ~self.air.is_over_the_ceiling(points)

    def _is_open(self, points: Array) -> Array:
        return self._in_the_room(points) | (cast(self.geometry.tree, points[:, None], _SKYWARD)[0] < 0).any(axis=1)

    def _ceiling_over(self, eye: Array) -> float:
        """How far up it is: where it is lowest over the body, if it slopes."""
        rim = eye + (0.9 * _CORNERS * self.box.half[:2]) @ self.box.axes[:2]
        reach = cast(self.geometry.tree, rim - HANGING_M * self.box.axes[2], self.box.axes[2])[1] - HANGING_M
        middle = cast(self.geometry.tree, eye[None], self.box.axes[2])[1][0]
        return float(reach[np.abs(reach - middle) < HANGING_M].min(initial=middle))

    def _clear_of_walls(self, position: Array) -> Array:
        """A body that reaches a little way into a wall is slid out of it, if there is room."""
        ways, half = np.vstack([self.box.axes[:2], -self.box.axes[:2]]), np.tile(self.box.half[:2], 2)
        reach = cast(self.geometry.tree, (position - _STEP_M / 2 * self.box.axes[2])[None], ways)[1]
        into = half - reach
        is_slid = (into > 0) & (into < HANGING_M) & (into + np.roll(into, 2) < 0)
        return position - np.where(is_slid, into, 0.0) @ ways

    def _wall_beside(self, eye: Array) -> _Wall | None:
        """The nearest that the body has its back to. A batten may touch one with its end."""
        starts = eye - _STEP_M * self._ways  # or else a ray could start on the very face that it is to meet
        found, reach = cast(self.geometry.tree, starts, self._ways)
        near = np.flatnonzero((found >= 0) & (reach < 1.0))
        walls = []
        for i in near[self._is_open(starts[near])] if len(near) else ():
            normal = self.geometry.normals[found[i]] * -np.sign(self.geometry.normals[found[i]] @ self._ways[i])
            ahead = (self.body - (starts[i] + reach[i] * self._ways[i])) @ normal
            width = np.ptp(self.body @ np.cross(normal, UP))
            if abs(normal[2]) < 0.3 and np.ptp(ahead) < max(_DEEPEST_WALL_LIGHT_M, width) and ahead.min() < 1.0:
                behind = self.box.centre - (ahead.min() + ahead.max()) / 2 * normal
                walls.append((max(ahead.min(), 0.0) + np.ptp(ahead) / 10, _Wall(normal, behind, float(ahead.min()))))
        return min(walls, key=lambda pair: pair[0])[1] if walls else None

    def _on_the_wall(self, wall: _Wall) -> Place:
        level = unit(np.cross(UP, wall.normal))
        axes = np.array([level, np.cross(wall.normal, level), wall.normal])
        size = np.ptp((self.body - self.body[0]) @ axes.T, axis=0)
        order = [1, 0, 2] if size[1] > 2 * size[0] else [0, 1, 2]
        gap_m = max(size[2] / 2, FLUSH_M)
        return self._place("wall", wall.point + gap_m * wall.normal, wall.normal, axes[order[0]], size[order], gap_m)

    def _place(
        self, mounting: str, position: Array, facing: Array, along: Array, size: Array, gap_m: float = 0.0
    ) -> Place:
        eye, geometry = (position + _STEP_M / 2 * facing)[None], self.geometry
        is_inside = self.air and (polygons.holds(self.air.plan, eye)[0] or self._in_the_room(eye)[0])
        beyond = np.maximum(np.abs((position - self.box.centre) @ self.box.axes.T) - self.box.half, 0)
        return Place(
            mounting=mounting,
            position=vector(geometry.to_world(position).round(6)),
            facing=vector((facing @ geometry.axes).round(6)),
            along=vector((along @ geometry.axes).round(6)),
            size_m=vector(size.round(3)),
            gap_m=round(float(gap_m), 6),
            room=self.room.name if self.room and is_inside else "",
            moved_m=float(np.linalg.norm(beyond)),
        )
