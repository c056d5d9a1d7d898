"""Where the next corner of an outline goes, for a pointer that is only near the mark. In metres, in plan."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np

from ...arrays import Array

_SQUARE = np.sin(np.radians(6))  # a side this near to a right angle takes it
_CROSSING = 0.2  # the sine of the least angle at which a side ends on a line, rather than runs along it
_IN_LINE_M = 0.02
_MOST_NEAR = 60  # lines under the pointer that are tried against each other: a hatch may have thousands


class Snap(NamedTuple):
    point: Array
    to: Literal["start", "corner", "line", "square", "nothing"]


@dataclass(frozen=True)
class Snapper:
    lines: Array  # [line, end, xy], of the drawing and of the rooms that there are
    step_m: float  # to which a free length is rounded

    def snap(self, pointer: Array, corners: list[Array], reach_m: float) -> Snap:
        """`corners` are those so far, and `reach_m` is what a few pixels come to."""
        if len(corners) > 2 and np.linalg.norm(pointer - corners[0]) < reach_m:
            return Snap(corners[0], "start")
        near = self._near(pointer, reach_m)
        meetings = np.concatenate([near.reshape(-1, 2), _crossings(near, near)])
        if (heading := _square_heading(corners, pointer)) is not None:
            # The corner across a wall is within reach too. It is meant only if the pointer is nearer to it.
            off, pointer_off = (
                np.abs(_cross(heading, meetings - corners[-1])),
                abs(_cross(heading, pointer - corners[-1])),
            )
            meetings = meetings[(off < _IN_LINE_M) | (np.linalg.norm(meetings - pointer, axis=1) < pointer_off)]
        if (corner := _nearest(meetings, pointer, reach_m)) is not None:
            return Snap(corner, "corner")
        if heading is not None:
            return self._along(corners, heading, pointer, near, reach_m)
        if len(near):
            return Snap(_feet(near[:1], pointer)[0], "line")
        return Snap(pointer if corners else self._rounded(pointer), "nothing")

    def _near(self, pointer: Array, reach_m: float) -> Array:
        """The nearest first."""
        ends = self.lines - pointer
        boxed = self.lines[((ends.min(axis=1) < reach_m) & (ends.max(axis=1) > -reach_m)).all(axis=1)]
        distances = np.linalg.norm(_feet(boxed, pointer) - pointer, axis=1)
        return boxed[np.argsort(distances)[: min(int((distances < reach_m).sum()), _MOST_NEAR)]]

    def _along(self, corners: list[Array], heading: Array, pointer: Array, near: Array, reach_m: float) -> Snap:
        """A square side ends on a line, or abreast of an earlier corner, or at a round length."""
        last = corners[-1]
        length = float((pointer - last) @ heading)
        end, ray = last + length * heading, np.array([[last, last + (length + reach_m) * heading]])
        if (crossing := _nearest(_crossings(ray, near), end, reach_m)) is not None:
            return Snap(crossing, "line")
        abreast = last + np.outer((np.reshape(corners[:-1], (-1, 2)) - last) @ heading, heading)
        if (level := _nearest(abreast, end, reach_m)) is not None and length > reach_m:
            return Snap(level, "square")
        return Snap(last + self._rounded(np.array(length)) * heading, "square")

    def _rounded(self, metres: Array) -> Array:
        return np.round(metres / self.step_m) * self.step_m


def _square_heading(corners: list[Array], pointer: Array) -> Array | None:
    """Along or square to the last side, or else the first, or else the axes."""
    if not corners or not (length := np.linalg.norm(drawn := pointer - corners[-1])):
        return None
    sides = [corners[-1] - corners[-2], corners[1] - corners[0]] if len(corners) > 1 else []
    for side in (*sides, np.array([1.0, 0.0])):
        x, y = side / np.linalg.norm(side)
        headings = np.array([(x, y), (-y, x), (-x, -y), (y, -x)])
        heading = headings[(headings @ drawn).argmax()]
        if abs(_cross(heading, drawn)) <= _SQUARE * length:
            return heading
    return None


def _feet(lines: Array, point: Array) -> Array:
    """The point of each line that is nearest."""
    start, run = lines[:, 0], lines[:, 1] - lines[:, 0]
    share = ((point - start) * run).sum(axis=1) / np.maximum((run**2).sum(axis=1), 1e-12)
    return start + share.clip(0, 1)[:, None] * run


def _crossings(some: Array, others: Array) -> Array:
    start, run = some[:, None, 0], (some[:, 1] - some[:, 0])[:, None]
    gap, other_run = others[None, :, 0] - start, (others[:, 1] - others[:, 0])[None]
    turn = _cross(run, other_run)
    steep = np.abs(turn) > _CROSSING * np.linalg.norm(run, axis=-1) * np.linalg.norm(other_run, axis=-1)
    own, other = (_cross(gap, way) / np.where(steep, turn, 1) for way in (other_run, run))
    within = steep & (np.abs(own - 0.5) <= 0.5 + 1e-6) & (np.abs(other - 0.5) <= 0.5 + 1e-6)
    return (start + own[..., None] * run)[within]


def _nearest(points: Array, to: Array, reach_m: float) -> Array | None:
    distances = np.linalg.norm(points - to, axis=1)
    return points[distances.argmin()] if distances.min(initial=np.inf) < reach_m else None


def _cross(one: Array, other: Array) -> Array:
    return one[..., 0] * other[..., 1] - one[..., 1] * other[..., 0]
