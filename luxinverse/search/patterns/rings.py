"""Rings about the centre of a round ceiling."""

import math
from collections.abc import Iterator

import numpy as np

from ...arrays import Array
from .pattern import Arrangement, Counts, Nodes, Pattern, Stretch

_LONGEST_CELL = 3.0


class Rings(Pattern):
    """Counts are the number of rings, the luminaires of the outermost, and whether one is at the centre."""

    is_whole = has_angles = True

    def __init__(self, centre: Array, radius_m: float) -> None:
        self._centre, self._radius_m = centre, radius_m

    def arrangements(self, most: int) -> Iterator[Arrangement]:
        for rings in range(1, math.isqrt(most) + 1):
            for central in 0, 1:
                radii = self._radii(rings, central)
                gap = self._radius_m / (rings + central / 2)
                for outer in range(3, most + 1):
                    size = central + sum(_counts(outer, radii))
                    cell = 2 * math.pi * radii[-1] / outer / gap
                    if size <= most and 1 / (_LONGEST_CELL + (rings == 1)) < cell < _LONGEST_CELL:
                        pitch = self._radius_m * math.sqrt(math.pi / size)
                        yield Arrangement(size, -1 + 0.2 * abs(math.log(cell)), pitch, (rings, outer, central))

    def play(self, counts: Counts) -> tuple[bool, ...]:
        return True, counts[0] > 1

    def nodes(self, counts: Counts, stretch: Stretch) -> Nodes | None:
        rings, outer, central = counts
        radii = self._radii(rings, central)
        sizes = _counts(outer, radii)
        reach = 0.45 * (self._radius_m - radii[-1])
        radii += reach * np.append(np.full(rings - 1, stretch[1]), stretch[0])
        angles = np.concatenate([np.zeros(central), *(2 * np.pi * np.arange(size) / size for size in sizes)])
        distance = np.append(np.zeros(central), np.repeat(np.round(radii, 2), sizes))
        return Nodes(self._centre + distance[:, None] * np.column_stack([np.cos(angles), np.sin(angles)]), angles)

    def _radii(self, rings: int, central: int) -> Array:
        """Each halves the area of the band that it lights."""
        edges = (np.arange(rings + 1) + central / 2) / (rings + central / 2) * self._radius_m
        return 0.95 * np.sqrt((edges[1:] ** 2 + edges[:-1] ** 2) / 2)


def _counts(outer: int, radii: Array) -> list[int]:
    """An even outer ring has even ones within it, which keeps both axes of symmetry."""
    unit = 2 - outer % 2
    return [max(unit * round(outer * radius / radii[-1] / unit), 2 + unit) for radius in radii[:-1].tolist()] + [outer]
