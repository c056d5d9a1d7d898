"""Downlights that follow the furniture: straight rows down the ways that tables, seats and beds leave free.

This is what a designer draws where an array would be full of holes. All is along the ceiling's own axes.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import product

import numpy as np
import shapely
from shapely import Geometry as Shape

from ...arrays import Array
from ...building import polygons
from .composition import Composer, Composition, Group
from .set_out import TileGrid
from .stations import BESIDE_M, LEADING_THINGS, Direction, Stations

_STEP_M, _MOST_STEPS, _MOST_WAYS, _SAMPLES = 0.05, 200, 30, 300
_PITCHES, _AT_A_PITCH = (0.92, 0.78, 0.62), 5  # of the widest; and the compositions that are kept
_LONGEST_CELL, _LONGEST_FRAME = math.log(1.55), math.log(2.2)
_OF_THE_ROOM = 30  # ways to set out its whole width
_A_WANTED_PLACE = 0.6  # counts as so many cells of floor
_NARROWEST_WAY_M = 0.7  # between the room that seats and tables take: less floor needs no light of its own
_ELBOW_ROOM_M = 0.3
_SPILL = 0.7  # in pitches: the edge of what another layer lights is as bright as a place this far from a downlight


@dataclass(eq=False)
class Walkways:
    free: Shape  # where the middle of a luminaire may be
    floor: Shape  # that is to be lit
    lit: Shape  # by the other layers
    things: list[Shape]  # the furniture that light is composed around
    others: Array  # the places of the other layers' luminaires
    downlights: Array  # those of them that look like ours
    wanted: Array = field(default_factory=lambda: np.zeros((0, 2)))  # places that should have one

    def compositions(self, closest_m: float, widest_m: float, tiles: TileGrid | None) -> list[Composition]:
        """A few at each pitch. Their faults include what each leaves darker than the usual pitch would."""
        if not self._ways or self.floor.area < 1:
            return []
        floor = polygons.grown(polygons.grown(self.floor, -_NARROWEST_WAY_M / 2), _NARROWEST_WAY_M / 2) or self.floor
        spread, composers = polygons.scatter(floor, _SAMPLES), []
        from_lit = np.nan_to_num(shapely.distance(self.lit, shapely.points(spread)), nan=np.inf)
        from_others = np.linalg.norm(self.wanted[:, None] - self.downlights, axis=2).min(axis=1, initial=np.inf)
        for pitch in dict.fromkeys(max(share * widest_m, closest_m) for share in _PITCHES):
            u, v = (self._direction(axis, pitch, tiles) for axis in range(2))
            if groups := self._off_the_edges(list(self._groups(u, v))):
                each_m2 = np.full(len(spread), floor.area / len(spread))
                samples = (
                    np.vstack([spread, self.wanted]),
                    np.append(from_lit + _SPILL * pitch, from_others),
                    np.append(each_m2, np.full(len(self.wanted), _A_WANTED_PLACE * pitch**2)),
                )
                others = tiles._replace(angle=0.0).snapped(self.downlights, np.ones(2)) if tiles else self.downlights
                composers.append(Composer(groups, (u.datums, v.datums), others, *samples, pitch))
        found = {one.nodes.tobytes(): one for composer in composers for one in composer.best(_AT_A_PITCH)}
        judge = replace(composers[0], pitch_m=_PITCHES[1] * widest_m) if composers else None
        return [one._replace(faults=one.faults + judge.darkness_of(one.nodes)) for one in found.values() if judge]

    def _direction(self, axis: int, pitch_m: float, tiles: TileGrid | None) -> Direction:
        things = np.reshape([polygons.bounds(one)[:, axis] for one in self.things], (-1, 2))
        tile = (tiles.module_m, tiles.corner[axis] + tiles.module_m / 2) if tiles else ()
        ways, lit, wanted = np.array(self._ways)[..., axis], self.others[:, axis], self.wanted[:, axis]
        return Direction(ways, things, lit, wanted, pitch_m, *tile)

    def _groups(self, u: Direction, v: Direction) -> Iterator[Group]:
        for number, way in enumerate(self._ways):
            for x, y in product(u.stations(*way[:, 0].tolist()), v.stations(*way[:, 1].tolist())):
                if min(len(x.at), len(y.at)) == 1:
                    for a, b in product(_shortened(x), _shortened(y)):
                        yield Group(a.at, b.at, a.oddness + b.oddness, number)
                elif (stretch := _stretch(x, y)) <= _LONGEST_CELL:
                    yield Group(x.at, y.at, x.oddness + y.oddness + stretch / 2, number)
        yield from (one for one in self._frames(u, v) if polygons.holds(self.free, one.nodes).all())

    def _off_the_edges(self, groups: list[Group]) -> list[Group]:
        """A luminaire that only just clears a seat or a wall looks squeezed in."""
        if not groups:
            return []
        each = [one.nodes for one in groups]
        places, which = np.unique(np.vstack(each) @ [1, 1j], return_inverse=True)
        room = shapely.distance(self.free.boundary, shapely.points(places.real, places.imag))
        counts = np.array(list(map(len, each)))
        squeezed = np.add.reduceat(np.maximum(1 - room / _ELBOW_ROOM_M, 0)[which], counts.cumsum() - counts)
        return [one._replace(squeezed=share) for one, share in zip(groups, squeezed.tolist(), strict=True)]

    def _frames(self, u: Direction, v: Direction) -> Iterator[Group]:
        """Groups that span the furniture: the whole room's, and those that flank one piece."""
        left, bottom, right, top = self.free.bounds
        each = [(u.stations(left, right, _OF_THE_ROOM), v.stations(bottom, top, _OF_THE_ROOM))]
        each += [(u.around(i), v.around(i)) for i in range(min(len(self.things), LEADING_THINGS))]
        for number, (xs, ys) in enumerate(each, len(self._ways)):
            for x, y in product(xs, ys):
                if (stretch := _stretch(x, y)) <= _LONGEST_FRAME and len(x.at) * len(y.at) > 1:
                    yield Group(x.at, y.at, x.oddness + y.oddness + stretch / 2, number)

    @cached_property
    def _ways(self) -> list[Array]:
        """The largest rectangles that cannot grow, each as its lower and upper corner."""
        if self.free.is_empty:
            return []
        low, high = polygons.bounds(self.free)
        counts = np.clip((high - low) / _STEP_M, 1, _MOST_STEPS).astype(int) + 1
        u, v = map(np.linspace, low + 1e-3, high - 1e-3, counts)
        is_free = polygons.holds(self.free, np.stack(np.meshgrid(u, v, indexing="ij"), -1).reshape(-1, 2))
        columns, found = np.pad(is_free.reshape(counts), ((1, 1), (0, 0))), []
        for first in np.flatnonzero((columns[1:] & ~columns[:-1]).any(axis=1)):
            clear = np.logical_and.accumulate(columns[first + 1 :], axis=0)
            for more in np.flatnonzero((clear[:-1] & ~clear[1:]).any(axis=1)):
                for start, end in np.flatnonzero(np.diff(clear[more], prepend=False, append=False)).reshape(-1, 2):
                    if not (columns[first, start:end].all() or clear[more + 1, start:end].all()):
                        found.append(np.array([[u[first], v[start]], [u[first + more], v[end - 1]]]))
        return sorted(found, key=lambda one: -round((np.ptp(one, axis=0) + 2 * BESIDE_M).prod(), 3))[:_MOST_WAYS]


def _stretch(x: Stations, y: Stations) -> float:
    """The logarithm of a cell's length over its width."""
    pitches = [(one.at[-1] - one.at[0]) / (len(one.at) - 1) for one in (x, y) if len(one.at) > 1] or [1.0]
    return math.log(max(pitches) / min(pitches))


def _shortened(row: Stations) -> list[Stations]:
    """As it is, and ending short of a row that it meets."""
    return [row, *(Stations(at, row.oddness + 0.1) for at in (row.at[1:], row.at[:-1]) if len(at) > 1)]
