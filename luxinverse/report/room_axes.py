"""The room's own horizontal axes, and the corner from which luminaires are set out."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Array, unit
from ..design.brief import Placement
from ..design.result import Design, Plan

UP = np.array([0.0, 0.0, 1.0])
_MOST_RAYS = 200


@dataclass(frozen=True, eq=False)
class RoomAxes:
    axes: Array  # the plan's right and up, as rows
    datum: Array  # the lower left corner of the room, along those axes
    size: Array  # from the datum to the far walls
    walled: bool  # all four sides are faces of walls

    def locate(self, points: ArrayLike) -> Array:
        """Metres from the datum."""
        return np.asarray(points) @ self.axes.T - self.datum

    def bearing(self, direction: ArrayLike) -> float:
        """Degrees anticlockwise from the plan's right."""
        x, y = self.axes @ np.asarray(direction)
        return round(math.degrees(math.atan2(y, x)), 1) % 360 if math.hypot(x, y) > 1e-4 else 0.0


def plan_axes(plan: Plan) -> Array:
    return np.stack([unit(plan.x_axis), unit(np.cross(UP, plan.x_axis))])


def tilt(placed: Placement) -> float:
    """Degrees from straight down."""
    return round(math.degrees(math.atan2(math.hypot(*placed.aim[:2]), -placed.aim[2])), 1)


def room_axes(plan: Plan, design: Design) -> RoomAxes:
    """The room reaches to the inner faces of the walls that its luminaires and zones see along the axes."""
    axes = plan_axes(plan)
    lights = np.reshape([placed.position for placed in design.luminaires], (-1, 3))
    inside = np.concatenate([lights, *(zone.points + 0.01 * zone.normals for zone in design.zones)]) @ axes.T
    inside = inside if len(inside) else np.zeros((1, 2))
    extremes = [*inside.argmin(axis=0), *inside.argmax(axis=0)]
    starts = np.concatenate([inside[:: len(inside) // _MOST_RAYS + 1], inside[extremes]])
    walls = np.reshape(plan.walls, (-1, 2, 3)) @ axes.T
    low, high = inside.min(axis=0), inside.max(axis=0)
    reach = max(6.0, float((high - low).max()))  # a wall farther off is no help in setting out
    walled = True
    for axis in (0, 1):
        for sign, bound in ((-1, low), (1, high)):
            wall = _farthest_wall(sign * starts, sign * walls, axis, sign * bound[axis] + reach)
            walled &= wall > sign * bound[axis] - 0.05
            bound[axis] = sign * max(wall, sign * bound[axis])
    return RoomAxes(axes, low, high - low, bool(walled))


def _farthest_wall(starts: Array, walls: Array, axis: int, limit: float) -> float:
    """Cast a ray from each start along an axis; the highest coordinate at which one first meets a wall."""
    along, across = walls[:, :, axis], walls[:, :, 1 - axis]
    farthest = -math.inf
    for start in starts:
        crossed = (across[:, 0] <= start[1 - axis]) != (across[:, 1] <= start[1 - axis])
        share = (start[1 - axis] - across[crossed, 0]) / (across[crossed, 1] - across[crossed, 0])
        hits = along[crossed, 0] + share * (along[crossed, 1] - along[crossed, 0])
        hits = hits[(hits > start[axis]) & (hits < limit)]
        if len(hits):
            farthest = max(farthest, float(hits.min()))
    return farthest
