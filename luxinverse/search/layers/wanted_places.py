"""Where the general layer is wanted for the sake of the furniture, what it is centred on, and where it keeps away."""

from collections.abc import Collection, Iterator

import numpy as np
import shapely
from shapely import Geometry as Shape

from ...arrays import Array
from ...building import polygons
from ...design.measure.measured import MeasuredArea
from ...design.schemes.scheme import AXIS
from .ceiling import WholeCeiling
from .furnishings import (
    COFFEE_TABLE_M,
    SHORTEST_SOFA_M,
    WORKPLACE_M,
    doors_of,
    furnishings_of,
    place_before,
    takes_a_pendant,
)
from .places import OVER_THE_EYES_M, Run, kind_of, level_run, runs_of

_BEFORE_A_SCREEN_M, _OFF_THE_AXIS_M = 0.95, 1.0
_INSIDE_A_DOOR_M = 0.7
SHORTEST_LIT_SHELF_M = 1.5  # a single spot on a shorter one looks a stray
_OVER_A_FACE_M = 0.15  # beside where someone leans back or lies
_BESIDE_A_TELEVISION_M = 0.7  # at both sides together, where a scallop on its wall would distract
_A_GANGWAY, _GANGWAY_FROM_WALLS_M = 0.6, 0.5  # of the room's length, at least; and its middle
_A_QUEUE_M = 2.2  # along a counter or a gangway, from one luminaire to the next


def places_to_light(ceiling: WholeCeiling, areas: list[MeasuredArea]) -> Array:
    """Inside doors; before counters, wardrobes, fridges and narrow bookcases; over showers and bare coffee tables.

    A place that matters more is listed twice.
    """
    found = []
    for air in dict.fromkeys(plane.air for plane in ceiling.planes if plane.air):
        things, inner = furnishings_of(air, areas), polygons.grown(air.plan, -_INSIDE_A_DOOR_M)
        doors = [shapely.Point(at) for at, _ in doors_of(air, areas) if not inner.is_empty]
        found += [shapely.get_coordinates(shapely.shortest_line(inner, one))[0] for one in doors]
        opened = (top for kind, top in things if kind in ("appliance", "wardrobe"))
        fronts = (run for top in opened if top.centre[2] - air.z > OVER_THE_EYES_M for run in place_before(top, air))
        found += [place[:2] for run in fronts for place in run.spaced(WORKPLACE_M)]
        shelves = (run for one in areas if one.air is air and kind_of(one) == "shelf" for run in runs_of(one))
        short = (one for one in shelves if one.length_m < SHORTEST_LIT_SHELF_M and one.centre[2] - air.z > 1.0)
        found += [(one.centre + _INSIDE_A_DOOR_M * one.facing)[:2] for one in short]
        found += [top.centre[:2] for kind, top in things if kind == "shower"] * 2
        counters = (run for one in areas if one.air is air and kind_of(one) == "counter" for run in runs_of(one))
        found += [place[:2] for run in counters for side in _both_sides(run) for place in side.spaced(_A_QUEUE_M)]
        low = (top for kind, top in things if kind == "coffee_table" and top.length_m >= COFFEE_TABLE_M[0])
        found += [top.centre[:2] for top in low if not takes_a_pendant(top, things)]
    places = np.reshape(found, (-1, 2))
    return places[polygons.holds(ceiling.plan, places)]


def _both_sides(counter: Run) -> list[Run]:
    """Where people stand at it."""
    step = counter.across * (counter.width_m / 2 + _INSIDE_A_DOOR_M)
    return [counter._replace(centre=counter.centre + way * step) for way in (-1, 1)]


def gangway_of(ceiling: WholeCeiling, taken: Shape) -> Array:
    """Places down the middle of the longest straight way that is left free, if that runs through most of the room."""
    part, found = ceiling.parts[0], list[tuple[float, float, Array]]()
    floor = polygons.without(polygons.grown(ceiling.plan, -_GANGWAY_FROM_WALLS_M), polygons.grown(taken, 0.05))
    for along, across in part.axes, part.axes[::-1]:
        (start, left), (end, right) = polygons.bounds(polygons.mapped(ceiling.plan, np.array([along, across]).T))
        for aside in np.arange(left, right, 0.05):
            line = shapely.LineString([start * along + aside * across, end * along + aside * across])
            way = max(shapely.get_parts(polygons.intersection(line, floor)), key=lambda one: one.length, default=line)
            if _A_GANGWAY * (end - start) < way.length < line.length:
                count = max(round(way.length / _A_QUEUE_M), 2)
                places = shapely.line_interpolate_point(way, (np.arange(count) + 0.5) / count, normalized=True)
                room = float(shapely.distance(taken, places).min())
                found.append((round(way.length, 1), round(min(room, 1.0), 2), shapely.get_coordinates(places)))
    best = max((one[:2] for one in found), default=None)
    alike = [one[2] for one in found if one[:2] == best]
    return alike[len(alike) // 2] if alike else np.zeros((0, 2))


def seating_groups(ceiling: WholeCeiling, areas: list[MeasuredArea]) -> list[Shape]:
    """The sofas, coffee tables and showers, where the scheme pays heed to seats."""
    airs = dict.fromkeys(plane.air for plane in ceiling.planes if plane.air and "seat" in ceiling.scheme.avoids)
    things = (one for air in airs for one in furnishings_of(air, areas))
    shortest = {"shower": 0.0, "seat": SHORTEST_SOFA_M, "coffee_table": COFFEE_TABLE_M[0]}
    return [top.plan for kind, top in things if top.length_m >= shortest.get(kind, np.inf)]


def avoided_in(ceiling: WholeCeiling, areas: list[MeasuredArea], avoids: Collection[str]) -> Iterator[Shape]:
    """The plans that the general layer keeps out of where it can, for the sake of these kinds of furnishing."""
    for air in dict.fromkeys(plane.air for plane in ceiling.planes if plane.air and avoids):
        for kind, top in (one for one in furnishings_of(air, areas) if one.kind in avoids):
            depth = top.width_m + 2 * _BEFORE_A_SCREEN_M * (kind == "screen")
            length = top.length_m + _BESIDE_A_TELEVISION_M * (kind == "screen" and "seat" in ceiling.scheme.avoids)
            yield polygons.grown(
                top._replace(width_m=depth, length_m=length).plan, _OVER_A_FACE_M * (kind in ("seat", "lounger"))
            )
    if AXIS in avoids:
        yield level_run(ceiling.parts[0], 0.0)._replace(width_m=2 * _OFF_THE_AXIS_M).plan
