"""The fewest luminaires for one room's emergency lighting.

The covering starts with a few points of each area. Its answer is calculated on all of them, and the darkest that miss
join the covering, until none does.
"""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import accumulate

import numpy as np

from ..arrays import Array
from ..design.standards.emergency import Diversity, LuminaireCount
from ..design.standards.requirements import Average, Minimum, Uniformity, value_of
from ..search.cover import Covering
from ..transport.direct import Sensors
from ..transport.lighting import LocalLuminaire
from .light import NOTICEABLE, DirectLight
from .needs import EscapeArea
from .positions import Choices

_MARGIN = 1.01  # for the places between the points
_ROUNDS = 14
_APART_M = 0.6
_FIRST_POINTS, _CLOSEST_M, _MORE_POINTS = 260, 0.45, 40


@dataclass(eq=False)
class Fewest:
    light: DirectLight
    areas: list[EscapeArea]
    emphasis: Array  # [point, xyz]
    every: list[Choices]
    there: list[LocalLuminaire]  # they light the areas already
    is_sound: Callable[[LocalLuminaire], bool]

    def __post_init__(self) -> None:
        self._starts = [0, *accumulate(len(one.positions) for one in self.every)]
        self._places = np.vstack([one.positions for one in self.every])
        self._base = [self.light.each(self.there, area.sensors) for area in self.areas]
        self._least = [_MARGIN * (value_of(area.requirements, Minimum) or 0) for area in self.areas]
        self._points = [_spread(area.sensors.points, _first_pitch_m(area)) for area in self.areas]
        self._lux = [self._roughly(area, own) for area, own in zip(self.areas, self._points, strict=True)]
        self._doubt = [np.ones(len(own)) for own in self._points]  # by which the rough light was too high
        self._averages = [value_of(area.requirements, Average) or 0.0 for area in self.areas]
        self._usable = np.ones(len(self._places), bool)
        self._exact: dict[int, list[Array]] = {}

    def luminaires(self) -> tuple[list[LocalLuminaire], int]:
        """With a bound under their count, for these positions and products."""
        costs = np.concatenate([np.full(len(one.positions), one.level * one.product.lumens) for one in self.every])
        bound, chosen = Covering(self._shares(1 / _MARGIN**3), self._places, _APART_M, costs).bound(), list[int]()
        for _ in range(_ROUNDS):
            chosen = Covering(self._shares(), self._places, _APART_M, costs).fewest(chosen, max(bound, len(chosen)))
            self._usable[
                [one for one in chosen if one not in self._exact and not self.is_sound(self._luminaire(one))]
            ] = False
            if not self._usable[chosen].all():
                chosen = [one for one in chosen if self._usable[one]]
            elif not [i for i in range(len(self.areas)) if self._tighten(i, chosen)]:
                break
        return list(map(self._luminaire, chosen)), min(bound, len(chosen))

    def _shares(self, eased: float = 1.0) -> Array:
        rows = [self._emphasis_rows()]
        for i, area in enumerate(self.areas):
            lux, base = self._lux[i], self._base[i].sum(axis=0)
            lacking = eased * self._least[i] - base[self._points[i]]
            rows.append(lux[lacking > 0] / (self._doubt[i] * lacking)[lacking > 0, None])
            if (short := eased * _MARGIN * self._averages[i] - base.mean()) > 0:
                rows.append(lux[: self._first(i)].mean(axis=0, keepdims=True) / short)
            noticeable = NOTICEABLE * area.requirements[0].value
            if (
                more := (value_of(area.requirements, LuminaireCount) or 0)
                - (self._base[i].max(axis=1) >= noticeable).sum()
            ) > 0:
                rows.append((lux.max(axis=0, keepdims=True) >= 1.5 * noticeable) / more)
        return (np.vstack(rows) * self._usable).astype(np.float32)

    def _first(self, i: int) -> int:
        """How many of an area's points are those that were spread evenly."""
        return len(_spread(self.areas[i].sensors.points, _first_pitch_m(self.areas[i])))

    def _emphasis_rows(self) -> Array:
        reach, light = self.light.standard.emphasis_m - 1e-3, self.light
        there = np.reshape([one.position for one in self.there], (-1, 3))
        unserved = self.emphasis[light.to_emphasis_m(there, self.emphasis).min(axis=1, initial=np.inf) > reach]
        return light.to_emphasis_m(self._places, unserved) <= reach

    def _tighten(self, i: int, chosen: list[int]) -> bool:
        """Ask for more where the whole calculation finds too little. Whether it did."""
        area = self.areas[i]
        for column in (one for one in chosen if one not in self._exact):
            self._exact[column] = [self.light.of(self._luminaire(column), one.sensors) for one in self.areas]
        lux = self._base[i].sum(axis=0) + sum(self._exact[one][i] for one in chosen)
        ratio, evenness = (value_of(area.requirements, kind) for kind in (Diversity, Uniformity))
        least = max(
            value_of(area.requirements, Minimum) or 0, lux.max() / (ratio or np.inf), lux.mean() * (evenness or 0)
        )
        is_dim = bool(lux.mean() < (asked := value_of(area.requirements, Average) or 0))
        self._averages[i] *= asked / max(lux.mean(), 0.7 * asked) if is_dim else 1
        if not len(dark := np.flatnonzero(lux < least * (1 + _MARGIN) / 2)):
            return is_dim
        self._least[i] = max(self._least[i], _MARGIN * least)
        dark = dark[np.argsort(lux[dark].round(6), kind="stable")]
        dark = dark[_spread(area.sensors.points[dark], _CLOSEST_M, in_order=True)[:_MORE_POINTS]]
        rough = self._roughly(area, dark)
        given = (lux - self._base[i].sum(axis=0))[dark]
        doubt = np.clip(rough[:, chosen].sum(axis=1) / np.maximum(given, 1e-3), 1, 3)
        self._points[i], self._lux[i] = np.append(self._points[i], dark), np.vstack([self._lux[i], rough])
        self._doubt[i] = np.append(self._doubt[i], doubt)
        return bool(is_dim or (rough.sum(axis=1) > least).any())

    def _roughly(self, area: EscapeArea, which: Array) -> Array:
        return self.light.roughly(self.every, Sensors(area.sensors.points[which], area.sensors.normals[which]))

    def _luminaire(self, column: int) -> LocalLuminaire:
        kind = int(np.searchsorted(self._starts, column, side="right")) - 1
        return self.every[kind].luminaire(column - self._starts[kind])


def _first_pitch_m(area: EscapeArea) -> float:
    return max(_CLOSEST_M, float(np.sqrt(area.area_m2 / _FIRST_POINTS)))


def _spread(points: Array, pitch_m: float, in_order: bool = False) -> Array:
    """The indices of one point in each cell: the first, or else the last, since those on the edges come last."""
    order = np.arange(len(points))[:: 1 if in_order else -1]
    cells = np.floor(points[order] / [pitch_m, pitch_m, 0.3] + 0.1234).astype(np.int64)
    return np.sort(order[np.unique(cells, axis=0, return_index=True)[1]])
