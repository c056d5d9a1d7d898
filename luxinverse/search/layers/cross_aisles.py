"""The general layer where rows that run on from the aisles leave the corners dark: the shelves' stretch of the ceiling
keeps its rows, and the open floor at each end is set out by itself.

A shallow end is a cross aisle, and gets one row along it. All is along the aisles and across them.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cache, cached_property, partial
from itertools import pairwise, product
from typing import NamedTuple

import numpy as np
import shapely

from ...arrays import Array
from ...building import polygons
from .aisle_rows import AisleRows
from .draft import Draft, crossings
from .lines import Lines, centred, free_lines, tiled_lines
from .set_out import Body, SetOut

_SHALLOWEST_M = 0.9  # of an end that is set out by itself
_DEEPEST_AISLE_M, _DEEPEST_AISLE = 2.4, 0.75  # and up to this share of the ceiling's height, it may be taken for one
_CLOSES_AN_END = 0.6  # of the width, that shelves across it take
_AT_A_STEP_M = 0.8  # an end that nearly reaches a step in the wall runs up to it
_OFF_A_WALL_M, _ROW_BY_A_WALL_M, _BETWEEN_BODIES_M = 0.2, 0.6, 0.3
_SHARES = (1.0, 1.4, 0.75)  # of floor for each luminaire at an end, against the aisles'
_OUT_OF_LINE = 0.6  # the oddness of rows that pay no heed to the aisles
_IN_LINE_M = (0.03, 0.9)  # exactly, and nearly
_BUNCHED = 0.55  # of the pitch in the aisles
_BESIDE_M = 1.0  # a dark place so near to a stretch may be lit from it

Choice = tuple[tuple[int, int], ...]  # for each stretch, which of its stations and which of its rows


class _Stretch(NamedTuple):
    low: float
    high: float
    width_m: float
    stations: list[Lines]
    rows: list[Lines]
    is_turned: bool = False


def with_cross_aisles(aisles: AisleRows, body: Body) -> list[Draft]:
    depths = max(_DEEPEST_AISLE * aisles.ceiling.height_m, _DEEPEST_AISLE_M), _DEEPEST_AISLE_M
    ways = {one.aisles_among_the_ends: one for one in (_CrossAisles(aisles, body, depth) for depth in depths)}
    return [draft for one in ways.values() for draft in one.drafts()]


@dataclass(eq=False)
class _CrossAisles:
    aisles: AisleRows
    body: Body
    deepest_aisle_m: float

    def __post_init__(self) -> None:
        self._set_out = cache(self._drawn)

    @property
    def aisles_among_the_ends(self) -> int:
        return sum(one.high - one.low < self.deepest_aisle_m for one in self._stretches[1:])

    def drafts(self) -> Iterator[Draft]:
        if len(self._stretches) < 2 or not all(one.stations and one.rows for one in self._stretches):
            return
        stacks, *ends = self._stretches
        plainest = sorted(range(len(stacks.stations)), key=lambda i: -round(stacks.stations[i].oddness, 3))
        by_count = {len(stacks.stations[i].at): i for i in plainest}
        choices: dict[Choice, None] = {}
        for i, share in product(by_count.values(), _SHARES):
            each_m2 = share * _area_m2(stacks) / (len(stacks.stations[i].at) * len(stacks.rows[0].at))
            choices[(i, 0), *(_plainest(end, each_m2, stacks.stations[i]) for end in ends)] = None
        for choice in choices:
            if set_out := self._set_out(choice):
                yield Draft(len(set_out), (len(set_out), 0), True, partial(list, [partial(self._set_out, choice)]))

    def _lighting(self, choice: Choice, dark: Array) -> list[SetOut]:
        """Those that differ in one direction of one stretch, near the place that was last found dark."""
        at, found = dark[-1:] @ self.aisles.axes[0], list[Choice]()
        for k, (stretch, (i, j)) in enumerate(zip(self._stretches, choice, strict=True)):
            if ((at > stretch.low - _BESIDE_M) & (at < stretch.high + _BESIDE_M)).all():
                others = [(one, j) for one in _like(stretch.stations, i)] + [(i, one) for one in _like(stretch.rows, j)]
                found += [(*choice[:k], one, *choice[k + 1 :]) for one in others]
        return list(filter(None, map(self._set_out, found)))

    def _drawn(self, choice: Choice) -> SetOut | None:
        lines = [(one.stations[i], one.rows[j]) for one, (i, j) in zip(self._stretches, choice, strict=True)]
        deep = [rows for end, (_, rows) in zip(self._stretches, lines, strict=True) if not end.is_turned]
        if any(_just_misses(rows, deep[0]) for rows in deep) or any(_is_bunched(one, lines[0][0]) for one, _ in lines):
            return None
        each = [crossings(stations.at, rows.at) for stations, rows in lines]
        ways = np.repeat([int(one.is_turned) for one in self._stretches], list(map(len, each)))
        oddness = sum(one.oddness for pair in lines for one in pair)
        set_out = self.aisles.placed(np.vstack(each), ways, self.body, oddness)
        marks = sum(int((_from_the_nearest(rows, deep[0]) > _IN_LINE_M[0]).sum()) for rows in deep)
        marks += int(polygons.holds(self.aisles.clear.served, set_out.points).sum()) if set_out else 0
        return set_out and replace(set_out, blemishes=marks, lighting=partial(self._lighting, choice))

    @cached_property
    def _stretches(self) -> list[_Stretch]:
        """That of the shelves comes first."""
        aisles, (first, last) = self.aisles, self.aisles.ends_before(_CLOSES_AN_END)
        spans = np.array([aisles.bounds(one.plan)[:, 0] for one in aisles.ceiling.aisles])
        low, high = map(self._at_a_step, np.median(spans, axis=0))
        low, high = (low if low - first > _SHALLOWEST_M else first), (high if last - high > _SHALLOWEST_M else last)
        if high - low < _SHALLOWEST_M:
            return []
        stacks = _Stretch(low, high, np.ptp(self._sides(low, high)), aisles.between(low, high, self.body), aisles.rows)
        return [stacks, *(self._end(*one) for one in ((first, low), (high, last)) if one[1] > one[0])]

    def _at_a_step(self, place: float) -> float:
        corners = shapely.get_coordinates(self.aisles.ceiling.parts[0].plan.simplify(_AT_A_STEP_M))
        steps = corners @ self.aisles.axes[0]
        nearest = float(steps[np.abs(steps - place).argmin()])
        return nearest if abs(nearest - place) < _AT_A_STEP_M else float(place)

    def _sides(self, low: float, high: float) -> Array:
        """The walls to the left and the right of a stretch."""
        aisles, margin = self.aisles, min(_ROW_BY_A_WALL_M, (high - low) / 4)
        box = shapely.box(low + margin, aisles.box[0, 1], high - margin, aisles.box[1, 1])
        there = polygons.overlap(polygons.mapped(box, aisles.axes), aisles.ceiling.parts[0].plan)
        return (aisles.box if there.is_empty else aisles.bounds(there))[:, 1]

    def _end(self, low: float, high: float) -> _Stretch:
        aisles, body, (left, right) = self.aisles, self.body, self._sides(low, high).tolist()
        is_an_aisle = high - low < self.deepest_aisle_m
        is_turned = is_an_aisle and body.is_long and not aisles.keeps_to_tiles(body)
        stations = [] if is_an_aisle else aisles.between(low, high, body)
        stations = stations or [Lines(centred(low, high, 1, 0), high - low)]
        rows = self._rows(left, right, body.length_m if is_turned else body.width_m)
        if not is_turned:
            free = (one for one in rows if not _just_misses(one, aisles.rows[0]))
            rows = [*self._run_on(left, right), *(one._replace(oddness=one.oddness + _OUT_OF_LINE) for one in free)]
        return _Stretch(low, high, right - left, stations, rows, is_turned)

    def _rows(self, left: float, right: float, side_m: float) -> list[Lines]:
        """At one pitch; also from corner to corner, where the shelves along the walls cast their shadows."""
        aisles, ceiling = self.aisles, self.aisles.ceiling
        closest, from_walls = max(aisles.closest_m, side_m + _BETWEEN_BODIES_M), side_m / 2 + _OFF_A_WALL_M
        if aisles.keeps_to_tiles(self.body):
            found = list(tiled_lines(left, right, ceiling.module_m, self.body.tiles[1], None))
        else:
            span, found = right - left - 2 * max(from_walls, _ROW_BY_A_WALL_M), []
            found += free_lines(left, right, closest, from_walls)
            pitches = ((count, span / (count - 1)) for count in range(3, int(span / closest) + 2))
            found += [Lines(centred(left, right, count, pitch), pitch, 0.45) for count, pitch in pitches]
        return [one for one in found if one.pitch_m <= ceiling.widest_pitch_m and len(one.at) > 1]

    def _run_on(self, left: float, right: float) -> Iterator[Lines]:
        """The aisles' own rows; with one before each row of shelves between them; and with one by each wall."""
        closest = self.aisles.closest_m
        for own in self.aisles.rows:
            between = [sum(pair) / 2 for pair in pairwise(own.at) if pair[1] - pair[0] > 2 * closest]
            for at in [own.at, *[np.sort([*own.at, *between])] * bool(between)]:
                pitch = float(np.diff(at).mean()) if len(at) > 1 else own.pitch_m
                edges = (max(at[0] - pitch, left + _ROW_BY_A_WALL_M), min(at[-1] + pitch, right - _ROW_BY_A_WALL_M))
                yield Lines(at, pitch, own.oddness)
                if outer := [one for one in edges if np.abs(at - one).min() > max(closest, pitch / 2)]:
                    yield Lines(np.sort([*at, *outer]), pitch, own.oddness + 0.3)


def _from_the_nearest(rows: Lines, aisles: Lines) -> Array:
    """By aisle."""
    return np.asarray(np.abs(aisles.at[:, None] - rows.at).min(axis=1))


def _just_misses(rows: Lines, aisles: Lines) -> bool:
    """Which would look like a mistake."""
    off = _from_the_nearest(rows, aisles)
    return bool(((off > _IN_LINE_M[0]) & (off < _IN_LINE_M[1])).any())


def _is_bunched(stations: Lines, in_the_aisles: Lines) -> bool:
    return len(stations.at) > 1 and stations.pitch_m < _BUNCHED * in_the_aisles.pitch_m


def _area_m2(stretch: _Stretch) -> float:
    return (stretch.high - stretch.low) * stretch.width_m


def _plainest(end: _Stretch, each_m2: float, in_the_aisles: Lines) -> tuple[int, int]:
    """Of its grids with about so much floor for each luminaire."""

    def faults(pair: tuple[int, int]) -> tuple[bool, float]:
        stations, rows = end.stations[pair[0]], end.rows[pair[1]]
        misfit = abs(math.log(_area_m2(end) / (len(stations.at) * len(rows.at) * each_m2)))
        stretched = abs(math.log(stations.pitch_m / rows.pitch_m)) * (len(end.stations) > 1)
        return _is_bunched(stations, in_the_aisles), round(4 * misfit + stretched + stations.oddness + rows.oddness, 3)

    return min(product(range(len(end.stations)), range(len(end.rows))), key=faults)


def _like(all_lines: list[Lines], own: int) -> list[int]:
    """The others with the same count, or with the next lower, or one of the next two higher."""
    counts = sorted({len(one.at) for one in all_lines})
    at = counts.index(len(all_lines[own].at))
    return [i for i, one in enumerate(all_lines) if i != own and len(one.at) in counts[max(at - 1, 0) : at + 3]]
