"""Where a reading lamp may stand."""

import numpy as np
import shapely

from ...arrays import UP, Array, unit
from ...building import polygons
from ...building.air import Air
from ...design.measure.measured import MeasuredArea
from ...geometry.rays import AROUND, cast
from .furnishings import AT_A_WALL_M, ROOM_TO_STAND_M, SHORTEST_SOFA_M, doors_of, furnishings_of
from .places import NEARLY_SQUARE, OVER_THE_EYES_M, Run

_LAMP_M, _SHARED_LAMP_M, _LAMP_FROM_A_DOOR_M = 0.22, 1.25, 1.1  # the first is from its stem to whatever is beside it
_IN_FRONT = 0.6  # the cosine to where the sitter looks


def places_for_lamps(seats: list[Run], air: Air, areas: list[MeasuredArea]) -> list[Run]:
    """Beside the back of each sofa and armchair, where the floor is free. Two seats may share one."""
    things = furnishings_of(air, areas)
    tables = [top.centre[:2] for kind, top in things if kind == "coffee_table"]
    doors, found = [at[:2] for at, _ in doors_of(air, areas)], list[Array]()
    opened = (top for kind, top in things if kind in ("wardrobe", "appliance"))
    fronts, walls = polygons.union(polygons.grown(top.plan, ROOM_TO_STAND_M) for top in opened), air.plan.boundary
    for seat in sorted(seats, key=lambda one: -round(one.length_m, 2)):
        focus = min(tables or [polygons.middle(air.plan)], key=lambda one: np.linalg.norm(one - seat.centre[:2]))
        ahead = unit(focus - seat.centre[:2]) * (seat.length_m < SHORTEST_SOFA_M)
        to_the_wall = np.diff(
            shapely.get_coordinates(shapely.shortest_line(shapely.Point(seat.centre), walls)), axis=0
        )[0]
        faces_a_table = tables and to_the_wall @ (focus - seat.centre[:2]) < -_LAMP_M
        if seat.plan.dwithin(walls, AT_A_WALL_M) and not faces_a_table:
            focus = seat.centre[:2] - to_the_wall  # a table beside it says nothing of the way that it faces
        each = _at_its_sides(seat, np.append(focus, seat.centre[2]))
        places = np.vstack(
            [sorted(pair, key=lambda one: round(walls.distance(shapely.Point(one)), 2)) for pair in each]
        )
        is_lit = any(np.linalg.norm(places - one, axis=1).min() < _SHARED_LAMP_M for one in found)
        clear = [one for one in places if _has_room_for_a_lamp(one, air) and not polygons.holds(fronts, one)]
        clear = [one for one in clear if all(np.linalg.norm(one[:2] - door) > _LAMP_FROM_A_DOOR_M for door in doors)]
        clear = [one for one in clear if unit((one - seat.centre)[:2]) @ ahead < _IN_FRONT]  # of a chair in a corner
        clear.sort(key=lambda one: -sum(own.plan.dwithin(shapely.Point(one), 2 * _LAMP_M) for own in seats))
        found += clear[:1] * (not is_lit)
    return [Run(polygons.at_height(one, air.z), seats[0].along, 0.0, 0.0) for one in found]


def _at_its_sides(seat: Run, focus: Array) -> list[Array]:
    """Pairs of places: at its shoulders, at its arms, and behind it. It faces the focus."""
    to_it, is_long = focus - seat.centre, seat.length_m > NEARLY_SQUARE * seat.width_m
    if not is_long and abs(to_it @ seat.along) > abs(to_it @ seat.across):
        seat = Run(seat.centre, seat.across, seat.width_m, seat.length_m)
    back, ends = -np.sign(to_it @ seat.across) * seat.across, np.outer([-1, 1], seat.along)
    beside, depth = seat.centre + ends * (seat.length_m / 2 + _LAMP_M), seat.width_m / 2
    return [
        beside + back * max(depth - _LAMP_M, 0),
        beside,
        seat.centre + back * (depth + _LAMP_M) + ends * seat.length_m / 3,
    ]


def _has_room_for_a_lamp(place: Array, air: Air) -> bool:
    starts = polygons.at_height(place + 0.7 * _LAMP_M * np.vstack([np.zeros(3), AROUND[::4]]), air.z + OVER_THE_EYES_M)
    return bool(air.holds(starts).all() and (cast(air.geometry.tree, starts, -UP)[1] > OVER_THE_EYES_M - 0.05).all())
