"""What a scheme makes of the furniture that is no task: where its layers light it, and where light keeps away."""

from collections.abc import Collection, Iterator
from typing import NamedTuple

import numpy as np
import shapely
from shapely import Geometry as Shape

from ...arrays import UP, Array, unit
from ...building import polygons
from ...building.air import Air
from ...building.parts import Part, own_angle
from ...design.measure.measured import MeasuredArea
from ...design.schemes.scheme import AXIS
from ...geometry.rays import AROUND, cast
from .ceiling import WholeCeiling
from .places import NEARLY_SQUARE, OVER_THE_EYES_M, Run, kind_of, level_run, runs_of, sides_of_room

_BEFORE_A_SCREEN_M, _OFF_THE_AXIS_M = 1.1, 1.0
_ROOM_TO_STAND_M, _WORKPLACE_M = 0.6, 1.3  # a machine's is no shorter than this, however small its foot
_SCREEN_OFF_M, _VIEWING_M, _ON_A_WALL_M = 0.6, 4.5, 0.15  # from a wall; from its viewers; and a picture's middle
_INSIDE_A_DOOR_M, _BEHIND_A_COUNTER_M = 0.7, (0.9, 2.4)
_LAMP_M, _SHARED_LAMP_M, _LAMP_FROM_A_DOOR_M = 0.22, 1.25, 1.1  # the first is from its stem to whatever is beside it
_SHORTEST_FLANKED_M, _BESIDE_A_FEATURE_M = 1.1, 0.45
_MOST_OF_A_WALL = 0.55
SHORTEST_LIT_SHELF_M = 1.5  # a single spot on a shorter one looks a stray
_KNEE_M = 0.35
_COFFEE_TABLE_M = (0.55, 1.15)
_BY_A_DOOR_M, _SHORTEST_WALL_M, _AT_A_WALL_M, _SHORTEST_SOFA_M = 0.2, 2.5, 0.4, 1.5


class Standing(NamedTuple):
    kind: str
    top: Run


def furnishings_of(air: Air, areas: list[MeasuredArea]) -> list[Standing]:
    rooms = dict.fromkeys(one.area.room for one in areas if one.air is air and one.area.room)
    found = (Standing(one.kind, _top(air.geometry.to_room(one.outline))) for room in rooms for one in room.furnishings)
    walls = air.plan.boundary  # a screen that stands free parts two desks
    return [one for one in found if one.kind != "screen" or walls.dwithin(shapely.Point(one.top.centre), _SCREEN_OFF_M)]


def workplace(thing: Standing, air: Air, things: list[Standing]) -> list[Run]:
    """What a layer over it is to light. Of a wardrobe or a tall machine, that is where one stands before it."""
    top, lengthwise = thing.top, level_run(Part(air.plan, own_angle(air.plan)), 0.0).along
    if thing.kind == "wardrobe":
        return _before(top, air)
    if thing.kind == "couch":  # one light, on an arm
        return [top._replace(length_m=_WORKPLACE_M)]
    if thing.kind == "machine" and top.centre[2] - air.z > OVER_THE_EYES_M:
        away = (
            (one.centre, unit(one.centre - polygons.at_height(top.centre, one.centre[2]))) for one in _before(top, air)
        )
        return [Run(at + 0.3 * way * abs(way @ lengthwise), lengthwise, _WORKPLACE_M, 0.0) for at, way in away]
    if thing.kind == "machine" and top.length_m < _WORKPLACE_M:  # too small to have a direction of its own
        return [top._replace(along=lengthwise, length_m=_WORKPLACE_M)]
    if thing.kind == "coffee_table":
        return [top._replace(length_m=min(top.length_m, _COFFEE_TABLE_M[1]))] * _takes_a_pendant(top, things)
    return [top]


def _takes_a_pendant(coffee_table: Run, things: list[Standing]) -> bool:
    """One with easy chairs at it. Not a side table, nor where it would hang in the view of a screen."""
    screens = (top.centre for kind, top in things if kind == "screen")
    is_in_view = any(np.linalg.norm((one - coffee_table.centre)[:2]) < _VIEWING_M for one in screens)
    seats = (top.plan for kind, top in things if kind in ("seat", "banquette"))
    is_sat_at = any(one.dwithin(coffee_table.plan, _WORKPLACE_M) for one in seats)
    return coffee_table.length_m >= _COFFEE_TABLE_M[0] and is_sat_at and not is_in_view


def places_to_light(ceiling: WholeCeiling, areas: list[MeasuredArea]) -> Array:
    """Inside each door, before each wardrobe, fridge and narrow bookcase, and over a coffee table with no pendant."""
    found = []
    for air in dict.fromkeys(plane.air for plane in ceiling.planes if plane.air):
        things, inner = furnishings_of(air, areas), polygons.grown(air.plan, -_INSIDE_A_DOOR_M)
        doors = [shapely.Point(at) for at, _ in _doors(air, areas) if not inner.is_empty]
        found += [shapely.get_coordinates(shapely.shortest_line(inner, one))[0] for one in doors]
        opened = (top for kind, top in things if kind in ("appliance", "wardrobe"))
        fronts = (run for top in opened if top.centre[2] - air.z > OVER_THE_EYES_M for run in _before(top, air))
        found += [place[:2] for run in fronts for place in run.spaced(_WORKPLACE_M)]
        shelves = (run for one in areas if one.air is air and kind_of(one) == "shelf" for run in runs_of(one))
        short = (one for one in shelves if one.length_m < SHORTEST_LIT_SHELF_M and one.centre[2] - air.z > 1.0)
        found += [(one.centre + _INSIDE_A_DOOR_M * one.facing)[:2] for one in short]
        low = (top for kind, top in things if kind == "coffee_table" and top.length_m >= _COFFEE_TABLE_M[0])
        found += [top.centre[:2] for top in low if not _takes_a_pendant(top, things)]
    places = np.reshape(found, (-1, 2))
    return places[polygons.holds(ceiling.plan, places)]


def seating_groups(ceiling: WholeCeiling, areas: list[MeasuredArea]) -> list[Shape]:
    """The sofas and coffee tables, where the scheme pays heed to seats."""
    airs = dict.fromkeys(plane.air for plane in ceiling.planes if plane.air and "seat" in ceiling.scheme.avoids)
    things = (one for air in airs for one in furnishings_of(air, areas))
    shortest = {"seat": _SHORTEST_SOFA_M, "coffee_table": _COFFEE_TABLE_M[0]}
    return [top.plan for kind, top in things if top.length_m >= shortest.get(kind, np.inf)]


def places_for_lamps(seats: list[Run], air: Air, areas: list[MeasuredArea]) -> list[Run]:
    """Beside the back of each sofa and armchair, where the floor is free. Two seats may share one."""
    tables = [top.centre[:2] for kind, top in furnishings_of(air, areas) if kind == "coffee_table"]
    doors, found = [at[:2] for at, _ in _doors(air, areas)], list[Array]()
    for seat in sorted(seats, key=lambda one: -round(one.length_m, 2)):
        focus = min(tables or [polygons.middle(air.plan)], key=lambda one: np.linalg.norm(one - seat.centre[:2]))
        places = _at_its_shoulders(seat, np.append(focus, seat.centre[2]))
        is_lit = any(np.linalg.norm(places - one, axis=1).min() < _SHARED_LAMP_M for one in found)
        clear = [one for one in places if _has_room_for_a_lamp(one, air)]
        clear = [one for one in clear if all(np.linalg.norm(one[:2] - door) > _LAMP_FROM_A_DOOR_M for door in doors)]
        if clear and not is_lit:
            found.append(min(clear, key=lambda one: round(air.plan.boundary.distance(shapely.Point(one)), 2)))
    return [Run(polygons.at_height(one, air.z), seats[0].along, 0.0, 0.0) for one in found]


def _at_its_shoulders(seat: Run, focus: Array) -> Array:
    """It faces the focus."""
    to_it, is_long = focus - seat.centre, seat.length_m > NEARLY_SQUARE * seat.width_m
    if not is_long and abs(to_it @ seat.along) > abs(to_it @ seat.across):
        seat = Run(seat.centre, seat.across, seat.width_m, seat.length_m)
    back = -np.sign(to_it @ seat.across) * seat.across * max(seat.width_m / 2 - _LAMP_M, 0)
    return seat.centre + back + np.outer([-1, 1], seat.along * (seat.length_m / 2 + _LAMP_M))


def _has_room_for_a_lamp(place: Array, air: Air) -> bool:
    starts = polygons.at_height(place + 0.7 * _LAMP_M * np.vstack([np.zeros(3), AROUND[::4]]), air.z + OVER_THE_EYES_M)
    return bool(air.holds(starts).all() and (cast(air.geometry.tree, starts, -UP)[1] > OVER_THE_EYES_M - 0.05).all())


def head_on_a_wall(top: Run, air: Air) -> list[Run]:
    """The top edge of a picture or a mirror, facing into the room."""
    facing = max((top.across, -top.across), key=lambda way: bool(polygons.holds(air.plan, top.centre + 0.4 * way)))
    return [top._replace(facing=facing)] * bool(air.plan.boundary.dwithin(shapely.Point(top.centre), _ON_A_WALL_M))


def wall_behind(counter: Run, air: Air, areas: list[MeasuredArea]) -> list[Run]:
    """The wall or the cupboard that its staff stand before, unless it is glass, a door, or shelves."""
    eye, ways = polygons.at_height(counter.centre, air.z + OVER_THE_EYES_M), np.array([counter.across, -counter.across])
    way = ways[cast(air.geometry.tree, eye, ways)[1].argmin()]
    found, reach = cast(air.geometry.tree, polygons.at_height(counter.spaced(0.2), eye[2]), way)
    depth = float(np.median(reach))
    wall = Run(eye + depth * way, counter.along, counter.length_m, 1.0, -way)
    is_plain = (np.abs(reach - depth) < 0.05) & (air.geometry.transmittance[found] == 0)
    shelves = (run for one in areas if kind_of(one) == "shelf" for run in runs_of(one))
    has_shelves = any(one.stands_before(wall) for one in shelves)
    has_a_door = any(wall.plan.dwithin(shapely.Point(at), 0.3) for at, _ in _doors(air, areas))
    is_near = _BEHIND_A_COUNTER_M[0] < depth - counter.width_m / 2 < _BEHIND_A_COUNTER_M[1]
    return [wall] * bool(is_near and is_plain.mean() > 0.8 and not (has_a_door or has_shelves))


def avoided_in(ceiling: WholeCeiling, areas: list[MeasuredArea], avoids: Collection[str]) -> Iterator[Shape]:
    """The plans that the general layer keeps out of where it can, for the sake of these kinds of furnishing."""
    for air in dict.fromkeys(plane.air for plane in ceiling.planes if plane.air and avoids):
        for kind, top in (one for one in furnishings_of(air, areas) if one.kind in avoids):
            depth = top.width_m + 2 * _BEFORE_A_SCREEN_M * (kind == "screen")
            yield top._replace(width_m=depth).plan
    if AXIS in avoids:
        yield level_run(ceiling.parts[0], 0.0)._replace(width_m=2 * _OFF_THE_AXIS_M).plan


def walls_for_lights(air: Air, areas: list[MeasuredArea]) -> list[Run]:
    """The stretch behind each sofa, and then the longest between doors, counters and pictures.

    None is on a wall with a screen.
    """
    things, behind, others = furnishings_of(air, areas), list[Run](), list[Run]()
    seats = [top for kind, top in things if kind in ("seat", "banquette", "feature")]
    counters = [run for one in areas if kind_of(one) in ("counter", "worktop") for run in runs_of(one)]
    taken = [*counters, *(top for kind, top in things if kind in ("picture", "mirror"))]
    for side in sides_of_room(air):
        if has_a_screen(side, things):
            continue
        sofas = [top for top in seats if top.length_m > _SHORTEST_FLANKED_M and _stands_at(top, side)]
        others_there = [(top.centre, top.length_m) for top in taken if _stands_at(top, side)]
        stretches = list(_between(side, [*_doors(air, areas), *others_there]))
        whole = [one for one in stretches if one.length_m > _MOST_OF_A_WALL * side.length_m]  # or they look lopsided
        flanked = [one for wall in stretches for sofa in sofas for one in _behind(sofa, wall)]
        behind, others = behind + flanked, others + whole * (not flanked)
    return behind + sorted(others, key=lambda one: -round(one.length_m, 2))


def has_a_screen(wall: Run, things: list[Standing]) -> bool:
    return any(kind == "screen" and _stands_at(top, wall) for kind, top in things)


def _doors(air: Air, areas: list[MeasuredArea]) -> list[tuple[Array, float]]:
    """The middle and the width of each."""
    rooms = dict.fromkeys(one.area.room for one in areas if one.air is air and one.area.room)
    return [(air.geometry.to_room(np.array(one.position)), one.width_m) for room in rooms for one in room.doors]


def _top(corners: Array) -> Run:
    short, long = sorted(corners[[1, 3]] - corners[0], key=lambda one: round(float(np.linalg.norm(one)), 3))
    return Run(corners.mean(axis=0), unit(long), float(np.linalg.norm(long)), float(np.linalg.norm(short)))


def _before(top: Run, air: Air) -> list[Run]:
    """The long side with the most room before it; or any side, of a thing that is nearly square."""
    turned = [Run(top.centre, top.across, top.width_m, top.length_m)] * (top.length_m < NEARLY_SQUARE * top.width_m)
    room, run = max((_before_a_long_side(one, air) for one in (top, *turned)), key=lambda one: round(one[0], 2))
    return [run] * (room > _ROOM_TO_STAND_M)


def _before_a_long_side(top: Run, air: Air) -> tuple[float, Run]:
    ways, middle = np.array([top.across, -top.across]), np.append(top.centre[:2], (top.centre[2] + air.z) / 2)
    faces = middle + ways * (top.width_m / 2 + 0.01)
    knees = polygons.at_height(faces, air.z + _KNEE_M)  # a bed is in the way too
    room = cast(air.geometry.tree, np.stack([faces, knees]), ways)[1].min(axis=0) * air.holds(faces + 0.1 * ways)
    depth = min(float(room.max()), 1.0)
    centre = faces[room.argmax()] + ways[room.argmax()] * depth / 2
    return float(room.max()), Run(centre, top.along, top.length_m, depth)


def _stands_at(top: Run, wall: Run) -> bool:
    step = top.centre - wall.centre
    is_near = abs(step @ wall.facing) < top.width_m / 2 + _AT_A_WALL_M and abs(step @ wall.along) < wall.length_m / 2
    return bool(is_near and abs(top.along @ wall.along) > 0.95)


def _between(wall: Run, doors: list[tuple[Array, float]]) -> Iterator[Run]:
    own = [
        ((at - wall.centre) @ wall.along, width) for at, width in doors if abs((at - wall.centre) @ wall.facing) < 0.6
    ]
    jambs = [at + side * (width / 2 + _BY_A_DOOR_M) for at, width in sorted(own) for side in (-1, 1)]
    ends = np.clip([-np.inf, *jambs, np.inf], -wall.length_m / 2, wall.length_m / 2).reshape(-1, 2)
    for start, end in ends[ends[:, 1] - ends[:, 0] > _SHORTEST_WALL_M].tolist():
        yield wall._replace(centre=wall.centre + wall.along * (start + end) / 2, length_m=end - start)


def _behind(sofa: Run, wall: Run) -> list[Run]:
    """So long that a pair of lights falls near the sofa's ends. It has the sofa's width, and a bare wall none."""
    middle = float((sofa.centre - wall.centre) @ wall.along)
    is_low = sofa.centre[2] - wall.centre[2] < 1.0  # then they are over its ends, and else beside them
    length = min(
        1.7 * sofa.length_m if is_low else 2 * (sofa.length_m + 2 * _BESIDE_A_FEATURE_M),
        wall.length_m - 2 * abs(middle),
    )
    stretch = wall._replace(centre=wall.centre + middle * wall.along, length_m=length, width_m=sofa.width_m)
    return [stretch] * (length > _SHORTEST_SOFA_M)
