"""The furniture that is no task, as the layers see it; and what a layer over a piece is to light."""

from typing import NamedTuple

import numpy as np
import shapely

from ...arrays import Array, unit
from ...building import polygons
from ...building.air import Air
from ...building.parts import Part, own_angle
from ...design.measure.measured import MeasuredArea
from ...geometry.rays import cast
from .places import NEARLY_SQUARE, OVER_THE_EYES_M, Run, level_run

ROOM_TO_STAND_M, WORKPLACE_M = 0.6, 1.3  # a machine's is no shorter than this, however small its foot
_SCREEN_OFF_M, _VIEWING_M = 0.6, 4.5  # from its wall; and from those who watch it
_KNEE_M = 0.35
COFFEE_TABLE_M = (0.55, 1.15)


AT_A_WALL_M, SHORTEST_SOFA_M = 0.4, 1.5


class Standing(NamedTuple):
    kind: str
    top: Run


def furnishings_of(air: Air, areas: list[MeasuredArea]) -> list[Standing]:
    rooms = dict.fromkeys(one.area.room for one in areas if one.air is air and one.area.room)
    found = (Standing(one.kind, _top(air.geometry.to_room(one.outline))) for room in rooms for one in room.furnishings)
    walls = air.plan.boundary  # a screen that stands free parts two desks
    return [one for one in found if one.kind != "screen" or walls.dwithin(shapely.Point(one.top.centre), _SCREEN_OFF_M)]


def workplace(thing: Standing, air: Air, things: list[Standing]) -> list[Run]:
    """What a layer over it is to light. Of a tall machine, which would shade its own table, the place before it."""
    top, lengthwise = thing.top, level_run(Part(air.plan, own_angle(air.plan)), 0.0).along
    if thing.kind == "couch":  # one light, on an arm
        return [top._replace(length_m=WORKPLACE_M)]
    if thing.kind == "machine" and top.centre[2] > air.z + OVER_THE_EYES_M:
        away = (
            (one.centre, unit(one.centre - polygons.at_height(top.centre, one.centre[2])))
            for one in place_before(top, air)
        )
        return [Run(at + 0.3 * way * abs(way @ lengthwise), lengthwise, WORKPLACE_M, 0.0) for at, way in away]
    if thing.kind == "machine" and top.length_m < max(WORKPLACE_M, NEARLY_SQUARE * top.width_m):  # it has no direction
        return [top._replace(along=lengthwise, length_m=max(top.width_m, WORKPLACE_M))]
    if thing.kind == "coffee_table":
        return [top._replace(length_m=min(top.length_m, COFFEE_TABLE_M[1]))] * takes_a_pendant(top, things)
    return [top]


def takes_a_pendant(coffee_table: Run, things: list[Standing]) -> bool:
    """One with easy chairs at it. Not a side table, nor where it would hang in the view of a screen."""
    screens = (top.centre for kind, top in things if kind == "screen")
    is_in_view = any(np.linalg.norm((one - coffee_table.centre)[:2]) < _VIEWING_M for one in screens)
    seats = (top.plan for kind, top in things if kind in ("seat", "banquette"))
    is_sat_at = any(one.dwithin(coffee_table.plan, WORKPLACE_M) for one in seats)
    return coffee_table.length_m >= COFFEE_TABLE_M[0] and is_sat_at and not is_in_view


def doors_of(air: Air, areas: list[MeasuredArea]) -> list[tuple[Array, float]]:
    """The middle and the width of each."""
    rooms = dict.fromkeys(one.area.room for one in areas if one.air is air and one.area.room)
    return [(air.geometry.to_room(np.array(one.position)), one.width_m) for room in rooms for one in room.doors]


def _top(corners: Array) -> Run:
    short, long = sorted(corners[[1, 3]] - corners[0], key=lambda one: round(float(np.linalg.norm(one)), 3))
    return Run(corners.mean(axis=0), unit(long), float(np.linalg.norm(long)), float(np.linalg.norm(short)))


def place_before(top: Run, air: Air) -> list[Run]:
    """The long side with the most room before it; or any side, of a thing that is nearly square."""
    turned = [Run(top.centre, top.across, top.width_m, top.length_m)] * (top.length_m < NEARLY_SQUARE * top.width_m)
    room, run = max((_before_a_long_side(one, air) for one in (top, *turned)), key=lambda one: round(one[0], 2))
    return [run] * (room > ROOM_TO_STAND_M)


def _before_a_long_side(top: Run, air: Air) -> tuple[float, Run]:
    ways, middle = np.array([top.across, -top.across]), np.append(top.centre[:2], (top.centre[2] + air.z) / 2)
    faces = middle + ways * (top.width_m / 2 + 0.01)
    knees = polygons.at_height(faces, air.z + _KNEE_M)  # a bed is in the way too
    room = cast(air.geometry.tree, np.stack([faces, knees]), ways)[1].min(axis=0) * air.holds(faces + 0.1 * ways)
    depth = min(float(room.max()), 1.0)
    centre = faces[room.argmax()] + ways[room.argmax()] * depth / 2
    return float(room.max()), Run(centre, top.along, top.length_m, depth)
