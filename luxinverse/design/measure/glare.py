"""The glare of luminaires over one zone, by both methods of CIE 117.

    UGR = 8 log10(0.25 / Lb x sum(L² ω / p²))

The tabular method rates a product in a standard array; the observers' method rates the design as placed.
Both use initial light, with no maintenance factor.
"""

from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from ...arrays import Array
from ...building.air import Air
from ...geometry.bvh import Tree
from ...geometry.rays import LIFT, visibility
from ...photometry.product import Product
from ...transport.candela import angles_of
from ...transport.lighting import LocalLuminaire
from ..standards.requirements import Reading
from .surroundings import VIEWS
from .ugr_table import guth_index, projected_area, room_ugr

WORST_UGR = 99.0  # stands for a product that cannot be rated
_SMALLEST_SOURCE_M2 = 0.005  # CIE 147: a smaller source glares by its intensity alone
_LOWEST_GENERAL_M = 2.15
_NOT_GENERAL = ("wall_washer", "spot")
_SWAYS = 0.1 * np.array([[0, 0, 0], [0.92, 0.38, 0.3], [-0.38, 0.92, -0.3], [-0.92, -0.38, 0.15], [0.38, -0.92, -0.15]])
_UPRIGHT = np.cos(np.radians(10))


@dataclass(frozen=True, eq=False)
class SightLines:
    """How luminaires at some poses appear to the observers. No product is involved yet."""

    c: Array  # [pose, eye]
    gamma: Array
    weight: Array  # [pose, eye, view]: the visible share squared, over (r p)²
    setting: Array  # [pose]: an index into `settings`, or -1 where no table applies
    settings: list[list[float]]  # the room's sides along C0 and C90, and the height above the eye
    next_door: Array  # [pose]


@dataclass(frozen=True, eq=False)
class General:
    """Under the standard a table rates a room's general lighting only, and observers rate the rest."""

    air: Air | None
    floor_z: float

    def is_high_enough(self, positions: Array) -> Array:
        """A luminaire that is lower lights a task: from under a hood or a cupboard, or close over a table."""
        lowest = min(_LOWEST_GENERAL_M, self.air.height_m - 0.25) if self.air and self.air.height_m else 0.0
        return positions[:, 2] >= self.floor_z + lowest

    def is_next_door(self, positions: Array) -> Array:
        return ~self.air.is_in_plan(positions) if self.air else np.zeros(len(positions), bool)


@dataclass(eq=False)
class Glare:
    tree: Tree
    eyes: Array
    room_sides_m: Array
    reflectances: tuple[float, float, float]
    limit: float
    general: General | None = None  # None where both methods rate every luminaire

    def sight_lines(self, positions: Array, frames: Array) -> SightLines:
        step = self.eyes - positions[:, None]
        seen = self._seen(positions + LIFT * frames[:, 2])
        index = observers_index(-step @ VIEWS.T, -step @ np.roll(VIEWS, 1, axis=0).T, -step[..., 2:])
        weight = (seen / np.maximum((step**2).sum(axis=2), 0.01))[..., None] / index**2
        sides = np.where(
            np.abs(frames[:, 0, :1]) > np.abs(frames[:, 0, 1:2]), self.room_sides_m, self.room_sides_m[::-1]
        )
        height = -step[:, :1, 2]
        tabled = ((frames[:, 2, 2:] < -_UPRIGHT) & (height > 0.2) & (seen.max(axis=1, keepdims=True) > 0))[:, 0]
        tabled &= self.general.is_high_enough(positions) if self.general else True
        rooms = np.round(np.hstack([np.minimum(sides, 1e3), height]), 1)[tabled]
        _, first, label = np.unique(rooms @ [1e10, 1e5, 1], return_index=True, return_inverse=True)
        setting = np.full(len(positions), -1)
        setting[tabled] = label
        next_door = self.general.is_next_door(positions) if self.general else np.zeros(len(positions), bool)
        angles = angles_of(step @ frames.transpose(0, 2, 1))
        return SightLines(*angles, weight, setting, rooms[first].tolist(), next_door)

    def _seen(self, positions: Array) -> Array:
        """[pose, eye]: the square of the share that gets through. Heads move, so an edge hides by degrees."""
        return np.mean([visibility(self.tree, positions[:, None], self.eyes + sway) ** 2 for sway in _SWAYS], axis=0)

    def discomfort(self, product: Product, lines: SightLines) -> Array:
        """[pose, observer]: L² ω / p², which adds up over luminaires."""
        area = projected_area(product, lines.c, lines.gamma)
        smallest = _SMALLEST_SOURCE_M2 if max(product.luminous_size_m) < 0.08 else 1e-4
        strength = product.intensity(lines.c, lines.gamma) ** 2 / np.maximum(area, smallest)
        return (strength[..., None] * lines.weight).reshape(len(area), -1)

    def table_ratings(self, product: Product, lines: SightLines) -> Array:
        """[pose]: the product's tabular UGR in this room; inf with no luminous area, NaN where no table applies.

        A neighbour's luminaire that this room's table would fail is seen only in part, and is left to the observers.
        """
        if self.general and product.kind in _NOT_GENERAL:
            return np.full(len(lines.setting), np.nan)
        ratings = [_table_rating(product, *setting, self.reflectances) for setting in lines.settings]
        by_pose = np.array([*ratings, np.nan])[lines.setting]
        return np.where(lines.next_door & (by_pose > self.limit), np.nan, by_pose)

    def is_for_observers(self, product: Product, lines: SightLines) -> Array:
        """[pose]: whether it counts in the observers' figure that is judged."""
        if not self.general:
            return np.ones(len(lines.setting), bool)
        return np.isnan(self.table_ratings(product, lines)) & lines.weight.any(axis=(1, 2))

    def judged_discomfort(self, product: Product, lines: SightLines) -> Array:
        return self.discomfort(product, lines) * self.is_for_observers(product, lines)[:, None]

    def for_observers(self, luminaires: list[LocalLuminaire]) -> list[LocalLuminaire]:
        return [
            one
            for one in luminaires
            if self._hangs_over_a_task(one) or self.is_for_observers(one.product, self._lines_to(one))[0]
        ]

    def _hangs_over_a_task(self, luminaire: LocalLuminaire) -> bool:
        """Then it is no part of the array that a table stands for, however high it is."""
        return bool(self.general and luminaire.layer == "task" and luminaire.product.mounting == "pendant")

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
            if one.level > 0 and not self._hangs_over_a_task(one)
            if not np.isnan(value := self.table_ratings(one.product, self._lines_to(one))[0])
        ]
        return Reading(max(ratings)) if ratings else None

    def by_observers(self, luminaires: list[LocalLuminaire], indirect_lux: Array) -> Reading:
        """The worst view. `indirect_lux` is at each observer."""
        seen = rating(self.discomfort_of(luminaires), indirect_lux)
        return Reading(float(seen.max()), self.eyes[seen.argmax() // len(VIEWS)])

    def _lines_to(self, luminaire: LocalLuminaire) -> SightLines:
        key = luminaire.position.tobytes() + luminaire.frame.tobytes()
        if key not in self._lines:
            self._lines[key] = self.sight_lines(luminaire.position[None], luminaire.frame[None])
        return self._lines[key]

    @cached_property
    def _lines(self) -> dict[bytes, SightLines]:
        return {}


def observers_index(ahead: Array, side: Array, up: Array) -> Array:
    """Guth's position index, for all that lies before a real observer and above the eye.

    CIE 117's table of it ends 62° up and 72° to the side. A luminaire that crossed that edge would count in full, or
    not at all, so here the formula runs on, and lets its weight fade.
    """
    return np.where((ahead > 0) & (up >= 0), guth_index(ahead, side, up), np.inf)


_table_rating = lru_cache(maxsize=65_536)(room_ugr)


def rating(discomfort: Array, indirect_lux: Array) -> Array:
    """UGR for each observer. The background luminance Lb is the indirect illuminance at the eye over pi."""
    return 8 * np.log10(np.maximum(0.25 * np.pi * discomfort / np.maximum(indirect_lux, 1e-3), 1.0))


def discomfort_allowed(ugr: float) -> float:
    """The most discomfort for each lux of indirect light at the eye. So a limit on UGR is linear."""
    return 10 ** (ugr / 8) / (0.25 * np.pi)
