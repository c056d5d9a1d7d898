"""Straight rows on a ceiling that is no rectangle. Each row is centred on its own stretch of the ceiling."""

import math
from collections.abc import Iterator

import numpy as np
import shapely

from ...arrays import Array
from ...building import polygons
from ...building.parts import Part
from .pattern import Arrangement, Counts, Nodes, Pattern, Stretch, pitch_of

_LONGEST_CELL = 1.7


class Chords(Pattern):
    def __init__(self, part: Part, along: int) -> None:
        """The rows run `along` the part's first or second axis."""
        self._angle, self._axes = part.angle, part.axes[[along, 1 - along]]
        self._hull = polygons.mapped(part.plan.convex_hull, self._axes.T)
        self._box = polygons.bounds(self._hull)

    def arrangements(self, most: int) -> Iterator[Arrangement]:
        length, depth = np.ptp(self._box, axis=0).tolist()
        for rows in range(2, most):
            gap = depth / rows
            if self._hull.area / gap**2 > _LONGEST_CELL * most:
                return
            for longest in range(max(int(length / gap / _LONGEST_CELL), 2), int(length / gap * _LONGEST_CELL) + 1):
                pitch = length / longest
                if (size := round(self._hull.area / gap / pitch)) <= most:
                    yield Arrangement(size, 0.3 + abs(math.log(pitch / gap)), math.sqrt(pitch * gap), (rows, longest))

    def play(self, counts: Counts) -> tuple[bool, ...]:
        return True, True

    def nodes(self, counts: Counts, stretch: Stretch) -> Nodes | None:
        (left, low), (right, high) = self._box.tolist()
        rows, longest = counts
        found: list[Array] = []
        for v in (low + high) / 2 + pitch_of(high - low, rows, stretch[1]) * (np.arange(rows) - (rows - 1) / 2):
            across = shapely.LineString([(left - 1, v), (right + 1, v)])
            start, _, end, _ = polygons.intersection(across, self._hull).bounds
            count = max(round(longest * (end - start) / (right - left) - 1e-4), 1)
            u = (start + end) / 2 + pitch_of(end - start, count, stretch[0]) * (np.arange(count) - (count - 1) / 2)
            found.append(np.column_stack([u, np.full(count, v)]))
        return Nodes(np.concatenate(found) @ self._axes, self._angle)
