"""The places over which a designer looks for a luminaire, since someone there would else stand in their own shadow."""

from collections import Counter
from collections.abc import Iterator
from itertools import combinations
from typing import NamedTuple

import numpy as np
import shapely

from ...arrays import Array
from ...building import polygons
from ...building.air import Air
from ...design.measure.measured import MeasuredArea
from ...design.schemes.scheme import DOOR
from ..layers.ceiling import WholeCeiling
from ..layers.furnishings import COFFEE_TABLE_M, Standing, doors_of, furnishings_of, place_before
from ..layers.places import OVER_THE_EYES_M, Run, kind_of, level_run, runs_of, sides_of_room

_AT_A_WALL_M, _APART_M = 0.4, 1.3
_FEW_CARS, _BESIDE_A_CAR_M = 3, 0.35
_A_LONG_WALL = 0.7  # of the longest
_FEW = 2  # things of a kind, or places at one, count in full


class Reach(NamedTuple):
    """How near a luminaire's edge should be, under a ceiling of the usual height."""

    across_m: float
    along_m: float
    mark: float


_BEFORE = {
    "wardrobe": Reach(0.24, 0.48, 0.9),
    "appliance": Reach(0.35, 0.7, 0.35),
    "plant": Reach(0.5, 0.8, 0.45),
    "machine": Reach(0.5, 0.9, 0.6),
}
_SHELF, _WORKTOP, _TABLE = Reach(0.4, 0.8, 0.55), Reach(0.13, 0.7, 0.75), Reach(0.6, 0.8, 0.3)
_URINAL = Reach(0.65, 0.65, 0.5)
_A_BEND, _A_DOOR = Reach(0.3, 0.3, 0.4), Reach(0.35, 0.08, 0.6)
_FOLLOWED_TOP, _AISLE = Reach(0.35, 0.65, 0.45), Reach(0.5, 0.6, 0.3)
_COFFEE_TABLE, _BY_A_CAR, _ANY_PLACE = Reach(0.6, 0.6, 0.45), Reach(0.4, 1.6, 0.4), Reach(0.85, 0.85, 0.32)
_BEFORE_A_SHELF_M, _BEFORE_A_DOOR_M, _OVER_AN_EDGE_M = 0.7, 0.8, 0.14


class Wanted(NamedTuple):
    """At one thing."""

    places: Array  # [place, xy]
    along: Array
    reach: Reach

    @property
    def mark_of_each(self) -> float:
        return self.reach.mark * _share(len(self.places)) / min(len(self.places), _FEW) ** 0.5


def wanted_in(ceiling: WholeCeiling, areas: list[MeasuredArea], others: Array) -> list[Wanted]:
    """`others` are places that matter less, such as inside a door. Of many like things, each matters less too."""
    air = ceiling.lead.air
    assert air
    tasks = [one for one in areas if one.air is air and one.is_lit]
    found = [*_at_furnishings(air, furnishings_of(air, areas)), *_at_tasks(air, tasks, ceiling.scheme.follows)]
    found += [(run, _A_DOOR) for run in _before_doors(air, areas) if DOOR in ceiling.scheme.follows]
    found += [(level_run(aisle, 0.0), _AISLE) for aisle in ceiling.aisles]
    found += [(Run(np.append(place, 0.0), np.eye(3)[0], 0.0, 0.0), _A_BEND) for place in _bends(ceiling)]
    found += [(Run(np.append(place, 0.0), np.eye(3)[0], 0.0, 0.0), _ANY_PLACE) for place in others]
    alike = Counter(reach for _, reach in found)
    return [
        Wanted(run.spaced(_APART_M)[:, :2], run.along[:2], reach._replace(mark=reach.mark * _share(alike[reach])))
        for run, reach in found
    ]


def _before_doors(air: Air, areas: list[MeasuredArea]) -> Iterator[Run]:
    """Those in its long walls. The others are the ways in."""
    walls = list(sides_of_room(air))
    for at, _ in doors_of(air, areas) if walls else ():
        wall = min(walls, key=lambda one: one.plan.distance(shapely.Point(at)))
        if wall.length_m > _A_LONG_WALL * max(one.length_m for one in walls):
            yield Run(at + wall.facing * (_BEFORE_A_DOOR_M + (wall.centre - at) @ wall.facing), wall.along, 0.0, 0.0)


def _bends(ceiling: WholeCeiling) -> Iterator[Array]:
    """Where the middles of two legs of a corridor cross."""
    for first, second in combinations((level_run(one, 0.0) for one in ceiling.lit_parts if ceiling.is_narrow(one)), 2):
        if abs(first.along @ second.along) < 0.1 and first.plan.dwithin(second.plan, 0.1):
            yield (first.centre + first.along * ((second.centre - first.centre) @ first.along))[:2]


def _share(count: int) -> float:
    return float(min(_FEW / count, 1.0) ** 0.5)


def _at_furnishings(air: Air, things: list[Standing]) -> Iterator[tuple[Run, Reach]]:
    has_few_cars = sum(kind == "vehicle" for kind, _ in things) <= _FEW_CARS
    for kind, top in things:
        if kind in _BEFORE and (kind in ("plant", "machine") or top.centre[2] - air.z > OVER_THE_EYES_M):
            yield from ((run, _BEFORE[kind]) for run in place_before(top, air))
        elif kind == "coffee_table" and top.length_m >= COFFEE_TABLE_M[0]:
            yield top, _COFFEE_TABLE
        elif kind == "urinal":
            yield top, _URINAL
        elif kind == "vehicle" and has_few_cars:
            step = top.across * (top.width_m / 2 + _BESIDE_A_CAR_M)
            yield from ((top._replace(centre=top.centre + way * step), _BY_A_CAR) for way in (-1, 1))


def _at_tasks(air: Air, areas: list[MeasuredArea], followed: tuple[str, ...]) -> Iterator[tuple[Run, Reach]]:
    walls = air.plan.boundary
    for kind, run in ((kind, run) for area in areas if (kind := kind_of(area)) for run in runs_of(area)):
        if kind == "shelf" and run.centre[2] - air.z > 1.0:
            yield run._replace(centre=run.centre + _BEFORE_A_SHELF_M * run.facing), _SHELF
        elif kind in ("worktop", "bench", "counter", "basin", "table", "desk"):
            edges = run.centre + np.outer([-1, 1], run.across) * (run.width_m / 2 - _OVER_AN_EDGE_M)
            gaps = shapely.distance(walls, shapely.points(edges[:, :2])) * polygons.holds(air.plan, edges)
            is_at_a_wall = gaps.min() < _AT_A_WALL_M and kind != "desk"
            reach = _FOLLOWED_TOP if kind in followed else _TABLE
            yield (run._replace(centre=edges[gaps.argmax()]), _WORKTOP) if is_at_a_wall else (run, reach)
