"""A line down the middle of each leg of a corridor, or each aisle: at one pitch, with a luminaire on every bend."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from ...arrays import Array
from ...building.parts import Part
from .lines import centred

_EVEN = 0.13  # by which the pitch between two bends may differ from the rest
_MARGINS, _END = (0.25, 0.68), 0.35  # from an end wall, in pitches


@dataclass(frozen=True, eq=False)
class Leg:
    middle: Array
    heading: Array
    length_m: float
    bends: list[float]  # along it from its middle, where other legs meet it

    def nodes(self, pitch_m: float, to_the_ends: bool = False) -> tuple[Array, float]:
        """In plan; and by how much they fall short of even, where up to 1 looks so.

        With `to_the_ends`, each arm bends the pitch a little, so as to end well before its wall.
        """
        half, strains = self.length_m / 2, [0.0]
        if not self.bends:
            count = max(round(self.length_m / pitch_m), 1)
            along = centred(-half, half, count, self.length_m / (count - 1 + 2 * _END) if to_the_ends else pitch_m)
            strains += [_strain((half - along[-1]) / pitch_m)] * (count > 1)
            return self.middle + along[:, None] * self.heading, max(strains)
        found = list(self.bends)
        for start, end in pairwise(self.bends):
            count = max(round((end - start) / pitch_m), 1)
            found += np.linspace(start, end, count + 1)[1:-1].tolist()
            strains += [abs((end - start) / count / pitch_m - 1) / _EVEN] * (count > 1)
        for bend, way in (self.bends[0], -1), (self.bends[-1], 1):
            count = max(round((rest := half - way * bend) / pitch_m - 0.3), 0)
            step = rest / (count + _END) if to_the_ends else pitch_m
            found += (bend + way * step * np.arange(1, count + 1)).tolist()
            strains += [_strain(rest / step - count), abs(step / pitch_m - 1) / _EVEN] * (count > 0)
        return self.middle + np.sort(found)[:, None] * self.heading, max(strains)


def legs_of(parts: list[Part]) -> list[Leg]:
    """A short part that opens off a leg runs away from it, however wide it is."""
    middles = [part.walls.mean(axis=0) @ part.axes for part in parts]
    sides = [np.ptp(part.walls, axis=0) for part in parts]
    lengthwise = [int(one.argmax()) for one in sides]
    headings = [part.axes[axis] for part, axis in zip(parts, lengthwise, strict=True)]
    legs = []
    for i, part in enumerate(parts):
        bends: list[float] = []
        for j, other in enumerate(parts):
            ways = np.column_stack([headings[i], -headings[j]])
            if abs(np.linalg.det(ways)) > 0.3 and part.plan.dwithin(other.plan, 0.02):
                along = float(np.linalg.solve(ways, middles[j] - middles[i])[0])
                is_near = abs(along) < sides[i].max() / 2 + sides[j].min()
                bends += [along] * (is_near and all(abs(along - one) > 1.0 for one in bends))
        legs.append(Leg(middles[i], headings[i], float(sides[i].max()), sorted(bends)))
    return legs


def _strain(margin: float) -> float:
    return abs(2 * margin - sum(_MARGINS)) / (_MARGINS[1] - _MARGINS[0])
