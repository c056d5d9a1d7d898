"""The general layer of a furnished room, as a tartan grid: lines both ways, and a luminaire at each free crossing.

The lines need not be evenly spaced, so they can flank a bed or run down the ways between tables. But every luminaire
shares its two lines with the others, so none can stray. The two directions are improved in turn, from several starts.
All is along the ceiling's own axes, and faults are priced in luminaires.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache, cached_property
from typing import NamedTuple, TypeVar

import numpy as np
import shapely
from shapely import Geometry as Shape

from ...arrays import Array
from ...building import polygons
from .grid_lines import NO_LINE, Direction, LineSet, table_of
from .set_out import SMALL_M, TileGrid

_PITCHES, _AT_A_PITCH = (1.0, 0.82, 0.66, 0.5), 4  # of the widest; and the grids that are kept
_BETWEEN_BODIES_M = (0.83, 0.3)  # side by side, and end to end
_BY_A_WALL = 2.0  # times its area, that floor counts
_A_DARK_PLACE = 4  # times a wanted one
_IN_A_CELL = 0.085  # the mean cube of the distance to its middle, in pitches; with a little for the walls
_CROWDED = 1.5  # for each luminaire, and each time that its lines are closer than they should be
_BESIDE_A_BED_M = 0.5  # to the wall, for a line to flank it
_OF_LARGE_BODIES = 2.0  # times as much as a change of pitch shows among downlights
_PLAINEST = 8
_STARTS, _TURNS, _SAMPLES, _NEIGHBOURS = 5, 4, 160, 6
_DARKNESS, _FARTHEST = 11.0, 1.3  # with this weight an empty ceiling is best at about one to a cell; and in pitches
_SPILL = 0.65  # in pitches: the edge of what another layer lights is as bright as a place this far from a luminaire
_A_WANTED_PLACE, _WANTED_WITHIN_M = 3.2, (0.3, 1.1)  # the price of one that is left out; near enough, and too far
_A_HOLE, _A_SINGLE, _SQUEEZED, _ELBOW_ROOM_M = 3.0, 2.0, 1.4, 0.35
_STRETCHED, _SQUARE_ENOUGH = 2.0, 0.25  # for the logarithm of a cell's length over its width, beyond this
_NARROWEST_WAY_M, _OF_A_GAP = 0.8, 0.4  # between the room that seats and tables take; and how much less floor counts

T = TypeVar("T")
Grid = tuple[LineSet, LineSet]


class Composition(NamedTuple):
    nodes: Array
    faults: float
    grid: Grid


class _Line(NamedTuple):
    """At each crossing with a line of the other direction."""

    is_free: Array
    price: Array


@dataclass(eq=False)
class Tartan:
    walls: Array  # the lower and the upper corner of the ceiling
    free: Shape  # where the middle of a luminaire may be
    floor: Shape  # that is to be lit
    lit: Shape  # by the other layers
    by_walls: Shape  # the floor along those that need light themselves
    missed: Shape  # where a crossing has no luminaire, and the eye looks for one
    things: list[Shape]  # the furniture that light is composed around
    others: Array  # the places of the other layers' luminaires
    wanted: Array  # and those that should have one of ours
    body: Array  # its sides
    closest_m: float  # pitch
    widest_m: float
    module_m: float = 0.0
    tiles: TileGrid | None = None  # if the user has said how they lie
    bed: Shape = polygons.NOTHING  # if there is just one
    beams: tuple[Array, Array] = (np.zeros(0), np.zeros(0))  # the middles of those that cross each direction

    def __post_init__(self) -> None:
        self._line = cache(self._crossings)

    def compositions(self) -> list[Composition]:
        """The plainest few, and the plainest of each count. Their faults are those at the usual pitch."""
        if self.free.is_empty or self.floor.area < 1:
            return []
        pitches = dict.fromkeys(self._pitches_m)
        found = self.composed([one for pitch in pitches for one in self._best(pitch)])
        found.sort(key=lambda one: round(len(one.nodes) + one.faults, 2))
        by_count = _first_of_each(found, lambda one: len(one.nodes))  # nothing here knows how much light it must give
        return _first_of_each([*found[:_PLAINEST], *by_count], id)

    def also_lighting(self, place: Array) -> "Tartan":
        """With a place that one of its grids was found to leave too dark."""
        return replace(self, wanted=np.vstack([self.wanted, *[place] * _A_DARK_PLACE]))

    def near(self, grid: Grid) -> list[Grid]:
        """The plainest of those that differ from it a little, and the best that it can be improved to."""
        pitch = self._pitches_m[2]
        found = [self._refined(grid, pitch)]
        for axis, direction in enumerate(self._directions):
            table, across = table_of(near := direction.near(grid[axis], self._pitches_m[-1])), grid[1 - axis]
            prices = self._prices(axis, table, across, pitch) + direction.faults(table)
            for i in np.argsort(prices.round(3), kind="stable")[:_NEIGHBOURS]:
                found.append((across, near[i]) if axis else (near[i], across))
        return found

    @property
    def _pitches_m(self) -> list[float]:
        return [max(share * self.widest_m, self.closest_m) for share in _PITCHES]

    def composed(self, grids: list[Grid]) -> list[Composition]:
        found: dict[bytes, Composition] = {}
        for grid in (one for one in grids if not any(map(Direction.lacks_a_line, self._directions, one))):
            if len(nodes := self._nodes(grid)) and nodes.tobytes() not in found:
                found[nodes.tobytes()] = Composition(nodes, self._faults(grid, len(nodes)), grid)
        return list(found.values())

    def _faults(self, grid: Grid, count: int) -> float:
        """A close grid is judged at its own pitch, since that is what makes a gap in it show."""
        usual, each = self._pitches_m[1], zip(self._directions, grid, strict=True)
        gaps = [float(np.diff(lines).min()) * one.step_m for one, lines in each if len(lines) > 1]
        own = min(float(np.mean(gaps)), usual) if gaps else usual
        if_it_were_even = _DARKNESS * _IN_A_CELL * self._areas_m2.sum() * (own**-2 - usual**-2)
        crowded = _CROWDED * max(self._pitches_m[2] / own - 1, 0.0) * count
        return float(self._price(grid, own) - if_it_were_even - count + crowded)

    def _best(self, pitch_m: float) -> list[Grid]:
        usual = [one.usual(pitch_m) for one in self._directions]
        if not all(usual):
            return []
        tables = list(map(table_of, usual))
        faults = [one.faults(table) for one, table in zip(self._directions, tables, strict=True)]

        @cache
        def ranked(axis: int, across: LineSet) -> list[LineSet]:
            """The best set of each count, the best first."""
            prices = self._prices(axis, tables[axis], across, pitch_m) + faults[axis]
            return _first_of_each([usual[axis][i] for i in np.argsort(prices.round(3), kind="stable")], len)[:3]

        found: set[Grid] = set()
        for first, start in self._starts(usual, faults, pitch_m):
            lines = [start, start]
            for axis in ((first + 1 + turn) % 2 for turn in range(_TURNS)):
                lines[axis] = ranked(axis, lines[1 - axis])[0]
            found |= {(lines[0], one) for one in ranked(1, lines[0])} | {(one, lines[1]) for one in ranked(0, lines[1])}
        ordered = sorted(sorted(found), key=lambda one: self._price(one, pitch_m))
        best = [*ordered[:2], *_first_of_each(ordered, lambda one: (len(one[0]), len(one[1])))[:_AT_A_PITCH]]
        return [*best, *(self._refined(one, pitch_m) for one in ordered[:2])]

    def _starts(self, usual: list[list[LineSet]], faults: list[Array], pitch_m: float) -> list[tuple[int, LineSet]]:
        """In each direction, plain sets of about this pitch that lie differently."""
        found = []
        for axis, direction in enumerate(self._directions):
            count, own = np.ptp(self.walls[:, axis]) / pitch_m, dict[tuple[int, int], LineSet]()
            misfit = 4 * np.abs(np.log(np.array(list(map(len, usual[axis]))) / count))
            for i in np.argsort((faults[axis] + misfit).round(3), kind="stable")[: 40 * _STARTS]:
                lines = usual[axis][i]
                own.setdefault((len(lines), int(4 * lines[0] * direction.step_m / pitch_m)), lines)
            found += [(axis, lines) for lines in list(own.values())[:_STARTS]]
        return found

    def _refined(self, grid: Grid, pitch_m: float) -> Grid:
        """Single lines move into the middle of their ways, where that is worth an uneven pitch."""
        lines = list(grid)
        for axis in (turn % 2 for turn in range(_TURNS)):
            table = table_of(near := self._directions[axis].near(lines[axis], pitch_m))
            prices = self._prices(axis, table, lines[1 - axis], pitch_m) + self._directions[axis].faults(table)
            lines[axis] = near[int(prices.round(3).argmin())]
        return lines[0], lines[1]

    def _price(self, grid: Grid, pitch_m: float) -> float:
        faults = (one.faults(table_of([lines]))[0] for one, lines in zip(self._directions, grid, strict=True))
        return round(float(self._prices(0, table_of([grid[0]]), grid[1], pitch_m)[0] + sum(faults)), 3)

    def _prices(self, axis: int, table: Array, across: LineSet, pitch_m: float) -> Array:
        """Of each set of lines, crossed with one of the other direction; but for the faults of the lines themselves."""
        used, which = np.unique(table, return_inverse=True)
        crossings, is_a_line = [self._line(1 - axis, one) for one in across], (used != NO_LINE)[:, None]
        is_free = np.stack([one.is_free[used] for one in crossings], axis=1) & is_a_line
        own = (np.stack([one.price[used] for one in crossings], axis=1) * is_a_line).sum(axis=1)
        at, beside = self._directions[axis].places[used], self._directions[1 - axis].places[list(across)]
        samples, which = self._samples, which.reshape(table.shape)
        squares = np.where(
            is_free[..., None], ((beside[:, None] - samples[:, 1 - axis]) ** 2).astype(np.float32), np.inf
        )
        darkness = self._darkness(np.sqrt(squares.min(axis=1) + (at[:, None] - samples[:, axis]) ** 2), pitch_m)
        on_ours, on_theirs = is_free.sum(axis=1)[which], is_free[which].sum(axis=1)
        singles = (on_ours == 1).sum(axis=1) * (len(across) > 1) + (on_theirs == 1).sum(axis=1) * (table[:, 1] >= 0)
        stretch = self._stretch(np.where(table == NO_LINE, np.nan, at[which]), beside) * np.sqrt(on_ours.sum(axis=1))
        return np.asarray(
            own[which].sum(axis=1) + darkness[which].min(axis=1).sum(axis=1) + _A_SINGLE * singles + stretch
        )

    def _stretch(self, at: Array, beside: Array) -> Array:
        gaps = np.nan_to_num(np.diff(at, axis=1), nan=np.inf).min(axis=1)
        if len(beside) < 2:
            return np.zeros(len(at))
        ratios = np.abs(np.log(np.where(np.isfinite(gaps), gaps / np.diff(beside).min(), 1.0)))
        return _STRETCHED * np.maximum(ratios - _SQUARE_ENOUGH * (1 + bool(np.ptp(self.body))), 0)

    def _darkness(self, metres: Array, pitch_m: float) -> Array:
        """[line, sample], from how far each is from that line's nearest luminaire."""
        floor, cells = len(self._from_lit), self._areas_m2 / pitch_m**2
        pitches = np.minimum(metres[:, :floor] / pitch_m, np.minimum(self._from_lit / pitch_m + _SPILL, _FARTHEST))
        left_out = np.clip((metres[:, floor:] - _WANTED_WITHIN_M[0]) / np.ptp(_WANTED_WITHIN_M), 0, 1)
        return np.hstack([_DARKNESS * cells * pitches * pitches**2, _A_WANTED_PLACE * left_out], dtype=np.float32)

    def _crossings(self, axis: int, line: int) -> _Line:
        along = self._directions[1 - axis].places
        xy = np.column_stack([np.full(len(along), self._directions[axis].places[line]), along])[:, :: 1 - 2 * axis]
        is_free = polygons.holds(self.free, xy)
        squeezed = 1 - np.mean([polygons.holds(one, xy) for one in self._roomy], axis=0)
        return _Line(is_free, np.where(is_free, 1 + _SQUEEZED * squeezed, _A_HOLE * polygons.holds(self.missed, xy)))

    def _nodes(self, grid: Grid) -> Array:
        u, v = (one.places for one in self._directions)
        return np.reshape([(u[i], v[j]) for i in grid[0] for j in grid[1] if self._line(0, i).is_free[j]], (-1, 2))

    @cached_property
    def _roomy(self) -> list[Shape]:
        """A luminaire that only just clears a seat or a wall looks squeezed in."""
        return [polygons.grown(self.free, -share * _ELBOW_ROOM_M) for share in (0.25, 0.6, 1.0)]

    @cached_property
    def _areas_m2(self) -> Array:
        """What each sample of the floor counts for."""
        samples, middles = self._samples[: len(self._from_lit)], polygons.buffer(self.floor, -_NARROWEST_WAY_M / 2, 2)
        shares = np.where(shapely.dwithin(middles, shapely.points(samples), 0.7 * _NARROWEST_WAY_M), 1.0, _OF_A_GAP)
        return np.where(polygons.holds(self.by_walls, samples), _BY_A_WALL, shares) * self.floor.area / len(samples)

    @cached_property
    def _samples(self) -> Array:
        """Of the floor, and then the wanted places."""
        return np.vstack([polygons.scatter(self.floor, _SAMPLES), self.wanted])

    @cached_property
    def _from_lit(self) -> Array:
        floor = shapely.points(self._samples[: len(self._samples) - len(self.wanted)])
        return np.asarray(np.nan_to_num(shapely.distance(self.lit, floor), nan=np.inf))

    @cached_property
    def _directions(self) -> list[Direction]:
        things, reach = np.reshape(list(map(polygons.bounds, self.things)), (-1, 2, 2)), polygons.bounds(self.free)
        beds = np.reshape([] if self.bed.is_empty else polygons.bounds(self.bed), (-1, 2, 2))
        is_free = (np.abs(beds - self.walls) > _BESIDE_A_BED_M).all(axis=1)
        middles = [
            self.tiles.corner[axis] + max(self.module_m, self.body[axis]) / 2 if self.tiles else None
            for axis in range(2)
        ]
        return [
            Direction(
                walls=self.walls[:, axis],
                reach=reach[:, axis],
                things=things[..., axis],
                lit=self.others[:, axis],
                closest_m=float(self.body[axis]) + _BETWEEN_BODIES_M[bool(self.body[axis] > self.body[1 - axis])],
                module_m=self.module_m,
                tile_m=tile,
                shows=1.0 if self.body.max() <= SMALL_M else _OF_LARGE_BODIES,
                flanked=beds[is_free[:, axis], :, axis],
                beams=self.beams[axis],
            )
            for axis, tile in enumerate(middles)
        ]


def _first_of_each(items: list[T], kind: Callable[[T], object]) -> list[T]:
    first: dict[object, T] = {}
    for one in items:
        first.setdefault(kind(one), one)
    return list(first.values())
