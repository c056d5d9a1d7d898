"""The glare of luminaires over one zone, by both methods of CIE 117.

    UGR = 8 log10(0.25 / Lb x sum(L² ω / p²))

The tabular method rates a product in a standard array; the observers' method rates the design as placed.
Both use initial light, with no maintenance factor.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from ...arrays import Array
from ...geometry.bvh import Tree
from ...geometry.rays import LIFT, visibility
from ...photometry.product import Product
from ...transport.candela import angles_of
from ...transport.lighting import LocalLuminaire
from ..standards.requirements import Reading
from .surroundings import VIEWS
from .ugr_table import position_index, projected_area, room_ugr

WORST_UGR = 99.0  # stands for a product that cannot be rated
_SMALLEST_SOURCE_M2 = 0.005  # CIE 147: a smaller source glares by its intensity alone
_UPRIGHT = np.cos(np.radians(10))


@dataclass(frozen=True, eq=False)
class SightLines:
    """How luminaires at some poses appear to the observers. No product is involved yet."""

    c: Array  # [pose, eye]
    gamma: Array
    weight: Array  # [pose, eye, view]: the visible share squared, over (r p)²
    setting: Array  # [pose]: an index into `settings`, or -1 where no table applies
    settings: list[list[float]]  # the room's sides along C0 and C90, and the height above the eye


@dataclass(eq=False)
class Glare:
    tree: Tree
    eyes: Array
    room_sides_m: Array
    reflectances: tuple[float, float, float]

    def sight_lines(self, positions: Array, frames: Array) -> SightLines:
        step = self.eyes - positions[:, None]
        seen = visibility(self.tree, (positions + LIFT * frames[:, 2])[:, None], self.eyes)
        index = position_index(-step @ VIEWS.T, -step @ np.roll(VIEWS, 1, axis=0).T, -step[..., 2:])
        weight = (seen**2 / np.maximum((step**2).sum(axis=2), 0.01))[..., None] / index**2
        sides = np.where(
            np.abs(frames[:, 0, :1]) > np.abs(frames[:, 0, 1:2]), self.room_sides_m, self.room_sides_m[::-1]
        )
        height = -step[:, :1, 2]
        tabled = (frames[:, 2, 2:] < -_UPRIGHT) & (height > 0.2) & (seen.max(axis=1, keepdims=True) > 0)
        rooms = np.round(np.hstack([np.minimum(sides, 1e3), height]), 1)[tabled[:, 0]]
        _, first, label = np.unique(rooms @ [1e10, 1e5, 1], return_index=True, return_inverse=True)
        setting = np.full(len(positions), -1)
        setting[tabled[:, 0]] = label
        return SightLines(*angles_of(step @ frames.transpose(0, 2, 1)), weight, setting, rooms[first].tolist())

    def discomfort(self, product: Product, lines: SightLines) -> Array:
        """[pose, observer]: L² ω / p², which adds up over luminaires."""
        area = projected_area(product, lines.c, lines.gamma)
        smallest = _SMALLEST_SOURCE_M2 if max(product.luminous_size_m) < 0.08 else 1e-4
        strength = product.intensity(lines.c, lines.gamma) ** 2 / np.maximum(area, smallest)
        return (strength[..., None] * lines.weight).reshape(len(area), -1)

    def table_ratings(self, product: Product, lines: SightLines) -> Array:
        """[pose]: the product's tabular UGR in this room; inf with no luminous area, NaN where no table applies."""
        ratings = [_table_rating(product, *setting, self.reflectances) for setting in lines.settings]
        return np.array([*ratings, np.nan])[lines.setting]

    def discomfort_of(self, luminaires: list[LocalLuminaire]) -> Array:
        """[observer]"""
        total = np.zeros(len(self.eyes) * len(VIEWS))
        for one in luminaires:
            total += one.level**2 * self.discomfort(one.product, self._lines_to(one))[0]
        return total

    def by_table(self, luminaires: list[LocalLuminaire]) -> Reading | None:
        """The highest rating of those that a table applies to."""
        ratings = [
            float(np.clip(value + 8 * np.log10(one.level), 0, WORST_UGR))
            for one in luminaires
            if one.level > 0 and not np.isnan(value := self.table_ratings(one.product, self._lines_to(one))[0])
        ]
        return Reading(max(ratings)) if ratings else None

    def by_observers(self, luminaires: list[LocalLuminaire], indirect_lux: Array) -> Reading:
        """The worst view. `indirect_lux` is at each observer."""
        seen = rating(self.discomfort_of(luminaires), indirect_lux)
        return Reading(float(seen.max()), self.eyes[seen.argmax() // len(VIEWS)])

    def _lines_to(self, luminaire: LocalLuminaire) -> SightLines:
        return self.sight_lines(luminaire.position[None], luminaire.frame[None])


_table_rating = lru_cache(maxsize=65_536)(room_ugr)


def rating(discomfort: Array, indirect_lux: Array) -> Array:
    """UGR for each observer. The background luminance Lb is the indirect illuminance at the eye over pi."""
    return 8 * np.log10(np.maximum(0.25 * np.pi * discomfort / np.maximum(indirect_lux, 1e-3), 1.0))


def discomfort_allowed(ugr: float) -> float:
    """The most discomfort for each lux of indirect light at the eye. So a limit on UGR is linear."""
    return 10 ** (ugr / 8) / (0.25 * np.pi)
