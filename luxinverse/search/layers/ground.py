"""One ceiling, as all its arrays see it: the part that sets their direction, and the pitches that it allows."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache, cached_property

import numpy as np
import shapely

from ...building import polygons
from ...building.parts import Part
from .ceiling import WholeCeiling
from .placing import KeptClear, Placer

_CLOSEST_M, _CLOSEST = 0.9, 0.3  # pitch, and its share of the ceiling's height
_ROUND = 0.9  # of the circle around it, that a part fills


RECTANGULAR = 0.85  # of its box, that a part fills


@dataclass(eq=False)
class Ground:
    ceiling: WholeCeiling
    clear: KeptClear
    most: int  # luminaires

    @cached_property
    def wide(self) -> list[Part]:
        parts = self.ceiling.lit_parts
        return parts if len(parts) == 1 else [part for part in parts if not self.ceiling.is_narrow(part)]

    @cached_property
    def main(self) -> Part:
        """The part that the array is set out on. Where beams cut a ceiling into narrow bays, all of it."""
        first = (self.wide or self.ceiling.lit_parts)[0]
        plan = first.plan if self.wide else polygons.closed(self.ceiling.plan, 1.0)
        return Part(plan, tiles.angle if (tiles := self.ceiling.given_tiles) else first.angle)

    @cached_property
    def pitches_m(self) -> tuple[float, float]:
        return max(_CLOSEST_M, _CLOSEST * self.ceiling.height_m), self.ceiling.widest_pitch_m

    @cached_property
    def squared(self) -> Callable[[Part], Part]:
        """A part with the array's axes, if it is nearly square to them."""
        angle = self.main.angle
        return cache(lambda part: replace(part, angle=angle) if abs(np.sin(2 * (part.angle - angle))) < 0.1 else part)

    @cached_property
    def placer(self) -> Placer:
        return Placer(self.ceiling, self.clear, self.main.axes, len(self.wide) > 1)

    @cached_property
    def is_round(self) -> bool:
        plan = self.main.plan
        return (
            len(self.ceiling.parts) == 1 and plan.area > _ROUND * math.pi * shapely.minimum_bounding_radius(plan) ** 2
        )
