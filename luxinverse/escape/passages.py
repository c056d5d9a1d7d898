"""What joins a building's rooms to one another and to the outside: doors, wide openings and stairs."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Literal

import numpy as np
import shapely
from shapely import Geometry as Shape

from ..arrays import Array, unit
from ..building import polygons
from ..building.air import Air
from ..building.building import Building
from ..building.floors import HEADROOM_M, STEP_M
from ..building.room import Room
from ..building.walls import THICKEST_WALL_M

STAIRS = ("stairs", "school_stairs")
CIRCULATION = (*STAIRS, "corridor", "hotel_corridor", "lift_lobby", "entrance_hall", "school_entrance_hall")
_SAME_DOOR_M = 0.9  # between the middles of its two sides
_TO_A_FLIGHT_M = 0.8
_HIGHEST_STOREY_M, _SPLIT_LEVEL_M = 7.0, 1.6
_COURTYARD_M = 1.5  # a notch in the plan that is narrower is a wall or a shaft, and not the open air
_USUAL_DOOR_M = 0.9


@dataclass(eq=False)
class Side:
    """A passage as one room sees it. In the coordinates of the geometry."""

    room: Room
    at: Array  # on the floor, or on the top tread of a stair that rises from the room
    outward: Array


@dataclass(eq=False)
class Passage:
    kind: Literal["door", "opening", "stair"]
    sides: list[Side]  # one, if it leads out of the rooms. A stair's lower side comes first
    width_m: float = _USUAL_DOOR_M
    inferred: bool = True  # or else the user gave it
    is_assumed: bool = field(default=False, kw_only=True)  # the model has no such door or stair

    def side(self, room: Room) -> Side:
        return next(one for one in self.sides if one.room is room)

    def beyond(self, room: Room) -> Room | None:
        return next((one.room for one in self.sides if one.room is not room), None)


def passages_of(building: Building, rooms: list[Room]) -> list[Passage]:
    found = _doors(building, rooms)
    found += [*_openings(building, rooms, found), *_flights(building, rooms)]
    found += _stacked_stairwells(building, rooms, found)
    return (
        found
        if any(one.kind == "door" and len(one.sides) > 1 for one in found)
        else found + _assumed_doors(building, rooms, found)
    )


def outer_doors(building: Building, rooms: list[Room], passages: list[Passage]) -> list[Passage]:
    """Those that lead into the open at ground level. That is the level with most of them, and so not a balcony's."""
    outlines: dict[float, Shape] = {}

    def is_outer(side: Side) -> bool:
        z = round(float(side.at[2]), 1)
        if z not in outlines:
            level = (air.plan for air in map(building.air, rooms) if abs(air.z - z) < _SPLIT_LEVEL_M)
            whole = polygons.pieces(polygons.closed(polygons.union(level), _COURTYARD_M))
            outlines[z] = polygons.union(shapely.Polygon(one.exterior) for one in whole)
        return not polygons.holds(outlines[z], side.at + 1.2 * side.outward)

    doors = [one for one in passages if len(one.sides) == 1 and is_outer(one.sides[0])]
    levels = np.array([one.sides[0].room.floor_z for one in doors])
    weights = np.array([10 if one.sides[0].room.preset in CIRCULATION else 1 for one in doors])
    together = np.abs(levels[:, None] - levels) < _SPLIT_LEVEL_M
    ground = max(range(len(doors)), key=lambda i: (weights @ together[i], -abs(levels[i])), default=None)
    return [one for i, one in enumerate(doors) if ground is not None and together[ground, i]]


def side_near(air: Air, room: Room, point: Array) -> Side:
    """In the room's edge, as near to a point as may be."""
    edges = polygons.edges(air.plan)
    steps = edges[:, 1] - edges[:, 0]
    shares = np.clip(((point[:2] - edges[:, 0]) * steps).sum(axis=1) / np.maximum((steps**2).sum(axis=1), 1e-12), 0, 1)
    feet = edges[:, 0] + shares[:, None] * steps
    nearest = np.linalg.norm(feet - point[:2], axis=1).round(6).argmin()
    return Side(room, np.append(feet[nearest], air.z), np.append(unit(steps[nearest])[::-1] * [1, -1], 0.0))


def _doors(building: Building, rooms: list[Room]) -> list[Passage]:
    """One that only one of its rooms sees is a door all the same."""
    named, closed_off = {room.name: room for room in rooms}, {one.name for one in building.rooms if one.height_m}
    found: list[Passage] = []
    for room in rooms:
        for door, doorway in zip(room.doors, building.doorways(building.air(room)), strict=False):
            side, other = Side(room, doorway.middle, doorway.outward), named.get(door.to or "")
            twins = (one for one in found if other and [side.room for side in one.sides] == [other, room])
            if twin := next((one for one in twins if np.linalg.norm(one.sides[1].at - side.at) < _SAME_DOOR_M), None):
                twin.sides[1] = side
            elif other or door.to not in closed_off:
                beyond = [side_near(building.air(other), other, side.at)] if other else []
                found.append(Passage("door", [side, *beyond], doorway.width_m))
    return found


def _neighbours(building: Building, rooms: list[Room], gap_m: float) -> Iterator[tuple[Room, Room, Shape]]:
    """On one level, with the longest stretch of the first one's edge that runs along the second."""
    airs = list(map(building.air, rooms))
    plans = np.array([air.plan for air in airs], object)
    for i, j in shapely.STRtree(plans).query(plans, "dwithin", gap_m).T.tolist():
        if i < j and abs(airs[i].z - airs[j].z) <= 2 * STEP_M:
            shared = shapely.line_merge(polygons.intersection(plans[i].boundary, polygons.grown(plans[j], gap_m)))
            if (edge := max(shapely.get_parts(shared), key=lambda one: one.length, default=None)) and edge.length > 0.7:
                yield rooms[i], rooms[j], edge


def _through(building: Building, first: Room, second: Room, point: Array) -> list[Side]:
    return [side_near(building.air(room), room, point) for room in (first, second)]


def _openings(building: Building, rooms: list[Room], doors: list[Passage]) -> Iterator[Passage]:
    for first, second, edge in _neighbours(building, rooms, 0.1):
        if len(gap := building.air(first).opening_to(building.air(second))) * 0.1 > 0.7:
            middle = gap[np.linalg.norm(gap - gap.mean(axis=0), axis=1).argmin()]
            known = [one for one in doors if {side.room for side in one.sides} == {first, second}]
            for door in (one for one in known if np.linalg.norm(one.sides[0].at[:2] - middle) < _SAME_DOOR_M):
                door.kind = "opening"  # the rooms meet in it, so it has no wall and no leaf
            if not known:
                yield Passage("opening", _through(building, first, second, middle), min(len(gap) * 0.1, edge.length))


def _flights(building: Building, rooms: list[Room]) -> Iterator[Passage]:
    airs = {room: building.air(room) for room in rooms}

    def beside(tread: Shape, z: float) -> Room | None:
        level = [room for room, air in airs.items() if abs(air.z - z) < 2 * STEP_M]
        nearest = min(level, key=lambda room: round(airs[room].plan.distance(tread.centroid), 3), default=None)
        return nearest if nearest and airs[nearest].plan.dwithin(tread, _TO_A_FLIGHT_M) else None

    for flight in airs[rooms[0]].floors.flights if rooms else []:
        first, last = flight[0], flight[-1]
        lower, upper = beside(first.plan, first.z - STEP_M), beside(last.plan, last.z + STEP_M / 2)
        if lower and upper and lower is not upper and len(flight) > 1:
            top, below = (np.append(polygons.middle(one.plan), one.z) for one in (last, flight[-2]))
            rising = unit((top - below) * [1, 1, 0])
            yield Passage(
                "stair", [Side(lower, top, rising), Side(upper, polygons.at_height(top, airs[upper].z), -rising)]
            )


def _stacked_stairwells(building: Building, rooms: list[Room], known: list[Passage]) -> list[Passage]:
    """Where the model has the spaces of a stair, but no flight that joins them."""
    wells = sorted((room for room in rooms if room.preset in STAIRS), key=lambda room: room.floor_z)
    reached, found = {one.sides[1].room for one in known if one.kind == "stair"}, []
    for upper in (room for room in wells if room not in reached):
        below = (room for room in reversed(wells) if HEADROOM_M < upper.floor_z - room.floor_z < _HIGHEST_STOREY_M)
        over = building.air(upper)
        if lower := next((room for room in below if building.air(room).plan.dwithin(over.plan, 0.05)), None):
            middles = (np.append(polygons.middle(air.plan), air.z) for air in (building.air(lower), over))
            sides = [Side(room, at, np.array([1.0, 0, 0])) for room, at in zip((lower, upper), middles, strict=True)]
            found.append(Passage("stair", sides, is_assumed=True))
    return found


def _assumed_doors(building: Building, rooms: list[Room], known: list[Passage]) -> list[Passage]:
    """In a model with no inner doors at all, each room is taken to open on to the corridor or the stair beside it."""
    joined = {frozenset(side.room for side in one.sides) for one in known}
    return [
        Passage("door", _through(building, first, second, middle), is_assumed=True)
        for first, second, edge in _neighbours(building, rooms, THICKEST_WALL_M)
        if {first.preset, second.preset} & set(CIRCULATION) and frozenset((first, second)) not in joined
        for middle in [shapely.get_coordinates(edge.interpolate(0.5, normalized=True))[0]]
    ]
