"""One direction of a tartan grid: the sets of lines that it may have, and what a designer would mark in each.

Lines are numbers of small steps from an origin. Faults are priced in luminaires.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise

import numpy as np

from ...arrays import Array
from .lines import centred

NO_LINE = -1  # fills up the shorter sets of a table
_STEP_M, _STEPS_A_TILE = 0.025, 24
_PHASE_M, _PITCH_STEP_M = 0.15, 0.1
_CLOSEST, _WIDEST = 0.78, 1.4  # in pitches, between neighbours
_BESIDE_A_THING_M = 0.95  # the lines that flank it may be this far off
_LEADING_THINGS, _MOST_ANCHORS = 3, 8
_MOVES_M = (0.1, 0.3, 0.6)
_A_CHANGE, _UNEVEN, _IF_MIRRORED = 3.5, 2.0, 0.15  # of the gap; for each time that it is wider; and the share of both
_OFF_A_THING, _OFF_CENTRE, _A_NEAR_MISS = 2.4, 1.6, 1.5
_SEEN_M, _IN_LINE_M, _NEARLY_IN_LINE_M = 0.25, 0.03, 0.3
_A_LINE_MISSING = 1.55  # the widest gap over the narrowest
_NO_FAULT = 0.03  # in luminaires
_AT_A_WALL_M, _A_BAY_M = 0.3, 1.0

LineSet = tuple[int, ...]


@dataclass(eq=False)
class Direction:
    walls: Array  # the two ends of the ceiling
    reach: Array  # and of the places that are free
    things: Array  # [thing, its low and high side], of the furniture that light is composed around
    lit: Array  # the places of the other layers' luminaires
    closest_m: float = 0.0  # between two lines, at any pitch
    module_m: float = 0.0
    tile_m: float | None = None  # the middle of any tile, if the user has said how they lie
    shows: float = 1.0  # how much a change of pitch or a shift does, with luminaires of this size
    flanked: Array = field(default_factory=lambda: np.zeros((0, 2)))  # the things that call for symmetry most
    beams: Array = field(default_factory=lambda: np.zeros(0))  # their middles

    @property
    def step_m(self) -> float:
        return self.module_m / _STEPS_A_TILE or _STEP_M

    @cached_property
    def places(self) -> Array:
        """Of every line. One is in the middle of the ceiling, or of a tile."""
        origin = self.walls.mean() if self.tile_m is None else self.tile_m
        first, last = (self.reach - origin) / self.step_m
        return np.asarray(origin + self.step_m * np.arange(math.floor(first), math.ceil(last) + 1))

    def usual(self, pitch_m: float) -> list[LineSet]:
        """At one pitch; centred in each bay; or mirrored about the ceiling or a thing, with its own gap there."""
        found = {*self._even(pitch_m), *self._in_bays(pitch_m), *self._mirrored(pitch_m)}
        return sorted(filter(self._is_on_tiles, filter(None, found)))

    def near(self, lines: LineSet, pitch_m: float) -> list[LineSet]:
        """With a line less or one more, or with one line or all that follow it moved."""
        moves = {way * self._steps(one) for one in _MOVES_M for way in (-1, 1)} - {0}
        found = [(*lines[:i], *lines[i + 1 :]) for i in range(len(lines))]
        for i, move in ((i, move) for i in range(len(lines)) for move in moves):
            moved = [one + move for one in lines]
            found += [(*lines[:i], moved[i], *lines[i + 1 :]), (*lines[:i], *moved[i:]), (*moved[:i], *lines[i:])]
        found += [
            tuple(sorted({*lines, one})) for one in range(lines[0] % self._stride, len(self.places), self._stride)
        ]
        closest = max(_CLOSEST * pitch_m, self.closest_m) / self.step_m
        within = (one for one in found if one and min(one) >= 0 and max(one) < len(self.places))
        spaced = (one for one in within if all(b - a >= closest for a, b in pairwise(one)))
        return sorted({lines, *filter(self._is_on_tiles, spaced)})

    def faults(self, table: Array) -> Array:
        """Of each set of a `table_of`."""
        at = np.where(table == NO_LINE, np.nan, self.places[table])
        middles = np.hstack([at, (at[:, 1:] + at[:, :-1]) / 2])
        centre = (at[:, 0] + np.nanmax(at, axis=1)) / 2
        off = _nearest(middles, self._axes_of_things)
        lopsided = _OFF_A_THING * _seen(off).sum(axis=1) / math.sqrt(max(off.shape[1], 1))
        lopsided += _OFF_A_THING * _seen(_nearest(middles, self.flanked.mean(axis=1))).sum(axis=1)
        missed = _nearest(at, np.unique(self.lit.round(2)))
        is_missed = ((missed > _IN_LINE_M) & (missed < _NEARLY_IN_LINE_M)).mean(axis=1) if len(self.lit) else 0.0
        off_centre = self.shows * _OFF_CENTRE * _seen(np.abs(centre - self.walls.mean()))
        uneven = self._unevenness(at, centre) + off_centre
        if len(self.beams):  # the eye takes each bay by itself
            off_in_bays = _OFF_CENTRE * self._off_centre_in_bays(at)
            uneven = np.where(off_in_bays < _NO_FAULT, _IF_MIRRORED * uneven, uneven + off_in_bays)
        return np.asarray(uneven + lopsided + _A_NEAR_MISS * is_missed)

    @cached_property
    def _bays(self) -> list[tuple[float, float]]:
        inner = self.beams[(self.beams > self.walls[0]) & (self.beams < self.walls[1])]
        return [(low, high) for low, high in pairwise([self.walls[0], *inner, self.walls[1]]) if high - low > _A_BAY_M]

    def _off_centre_in_bays(self, at: Array) -> Array:
        """In how many of them, by set."""
        count = np.zeros(len(at))
        for low, high in self._bays:
            is_in = (at > low) & (at < high)
            off = np.where(is_in, at - (low + high) / 2, 0).sum(axis=1) / np.maximum(is_in.sum(axis=1), 1)
            count += _seen(np.abs(off))
        return count

    def _in_bays(self, pitch_m: float) -> Iterator[LineSet]:
        for rounding in (0.2, 0.5, 0.8) if len(self.beams) else ():
            counts = [max(int((high - low) / pitch_m + rounding), 1) for low, high in self._bays]
            each = (centred(*bay, n, (bay[1] - bay[0]) / n) for bay, n in zip(self._bays, counts, strict=True))
            lines = (self._line_at(place) for places in each for place in places)
            yield tuple(one for one in lines if 0 <= one < len(self.places))

    def lacks_a_line(self, lines: LineSet) -> bool:
        """Whether one gap is so much wider than another that it looks so. Among downlights it need not."""
        gaps = np.diff(lines)
        return bool(self.shows > 1 and len(gaps) and gaps.max() > _A_LINE_MISSING * gaps.min())

    def _unevenness(self, at: Array, centre: Array) -> Array:
        gaps = np.diff(at, axis=1)
        changes = np.nan_to_num(np.abs(np.log(gaps[:, 1:] / gaps[:, :-1])))
        uneven = self.shows * (_A_CHANGE * (changes > 0.01) + _UNEVEN * changes).sum(axis=1)
        images = np.nan_to_num(np.sort(2 * centre[:, None] - at, axis=1) - at)
        return np.asarray(uneven * np.where(np.abs(images).max(axis=1) < _IN_LINE_M, _IF_MIRRORED, 1.0))

    @cached_property
    def _free_things(self) -> Array:
        """Nobody looks for symmetry about a thing in the direction in which it stands against a wall."""
        return self.things[(np.abs(self.things - self.walls) > _AT_A_WALL_M).all(axis=1)]

    @cached_property
    def _axes_of_things(self) -> Array:
        return np.unique(self._free_things.mean(axis=1).round(2))

    @property
    def _stride(self) -> int:
        return self._steps(_PHASE_M) or _STEPS_A_TILE

    def _steps(self, metres: float) -> int:
        """On tiles, of the nearest whole number of those."""
        return _STEPS_A_TILE * round(metres / self.module_m) if self.module_m else round(metres / self.step_m)

    def _gaps(self, least_m: float, most_m: float, coarser: int = 1) -> list[int]:
        each = self.module_m or coarser * _PITCH_STEP_M
        first = math.ceil(max(least_m, self.closest_m) / each - 1e-6)
        return [self._steps(each * n) for n in range(first, max(int(most_m / each), first) + 1)]

    def _line_at(self, place_m: float) -> int:
        return round(float(place_m - self.places[0]) / self.step_m)

    def _even(self, pitch_m: float) -> Iterator[LineSet]:
        anchors = [self.walls.mean(), *self._axes_of_things[:_MOST_ANCHORS], *np.unique(self.lit)[:_MOST_ANCHORS]]
        lines, count = list(map(self._line_at, anchors)), len(self.places)
        for gap in self._gaps(_CLOSEST * pitch_m, _WIDEST * pitch_m):
            phases = range(0, gap, 1 if self.tile_m is not None else round(_PHASE_M / self.step_m))
            for phase in {*phases, *(one % gap for one in lines), *((one + gap // 2) % gap for one in lines)}:
                whole = tuple(range(phase, count, gap))
                yield from (whole, whole[1:], whole[:-1], whole[1:-1])

    def _mirrored(self, pitch_m: float) -> Iterator[LineSet]:
        things = self._free_things[np.argsort(-np.ptp(self._free_things, axis=1).round(2), kind="stable")]
        for low, high in [[self.walls.mean()] * 2, *things[:_LEADING_THINGS].tolist()]:
            middle, widest = self._line_at((low + high) / 2), max(_WIDEST * pitch_m, high - low + 2 * _BESIDE_A_THING_M)
            for own in self._gaps(_CLOSEST * pitch_m, widest):
                for gap in self._gaps(_CLOSEST * pitch_m, _WIDEST * pitch_m, coarser=3):
                    left, right = range(middle - own // 2, -1, -gap), range(middle + own // 2, len(self.places), gap)
                    yield tuple(one for one in (*reversed(left), *right) if 0 <= one < len(self.places))

    def _is_on_tiles(self, lines: LineSet) -> bool:
        first = lines[0] if self.tile_m is None else self._line_at(self.tile_m)
        return not self.module_m or all((one - first) % _STEPS_A_TILE == 0 for one in lines)


def table_of(sets: list[LineSet]) -> Array:
    """[set, line]"""
    width = max(3, *map(len, sets))
    return np.array([(*one, *[NO_LINE] * (width - len(one))) for one in sets])


def _nearest(at: Array, places: Array) -> Array:
    """[set, place]: how far the nearest of its lines is."""
    return np.asarray(np.nanmin(np.abs(at[:, None] - places[:, None]), axis=2))


def _seen(off_m: Array) -> Array:
    return np.clip((off_m - _IN_LINE_M) / _SEEN_M, 0, 1)
