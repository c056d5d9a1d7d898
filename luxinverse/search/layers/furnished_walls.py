"""The stretches of wall that get light for the sake of the furniture at them."""

from collections.abc import Iterator

import numpy as np
import shapely

from ...arrays import Array
from ...building import polygons
from ...building.air import Air
from ...design.measure.measured import MeasuredArea
from ...geometry.rays import cast
from .furnishings import AT_A_WALL_M, SHORTEST_SOFA_M, Standing, doors_of, furnishings_of
from .places import OVER_THE_EYES_M, Run, kind_of, runs_of, sides_of_room

_ON_A_WALL_M = 0.15
_BEHIND_A_COUNTER_M = (0.9, 2.4)  # to the wall, for staff to stand there
_SHORTEST_FLANKED_M, _BESIDE_A_FEATURE_M = 1.1, 0.45
_MOST_OF_A_WALL = 0.55  # of its length
_BY_A_DOOR_M, _SHORTEST_WALL_M = 0.2, 2.5


def head_on_a_wall(top: Run, air: Air) -> list[Run]:
    """The top edge of a picture or a mirror, facing into the room."""
    facing = max((top.across, -top.across), key=lambda way: bool(polygons.holds(air.plan, top.centre + 0.4 * way)))
    return [top._replace(facing=facing)] * bool(air.plan.boundary.dwithin(shapely.Point(top.centre), _ON_A_WALL_M))


def wall_behind(counter: Run, air: Air, areas: list[MeasuredArea]) -> list[Run]:
    """The wall or the cupboard that its staff stand before, unless it is glass, a door, shelves or a worktop's."""
    eye, ways = polygons.at_height(counter.centre, air.z + OVER_THE_EYES_M), np.array([counter.across, -counter.across])
    way = ways[cast(air.geometry.tree, eye, ways)[1].argmin()]
    found, reach = cast(air.geometry.tree, polygons.at_height(counter.spaced(0.2), eye[2]), way)
    depth = float(np.median(reach))
    wall = Run(eye + depth * way, counter.along, counter.length_m, 1.0, -way)
    is_plain = (np.abs(reach - depth) < 0.05) & (air.geometry.transmittance[found] == 0)
    shelves = (run for one in areas if kind_of(one) == "shelf" for run in runs_of(one))
    tops = (run for one in areas if kind_of(one) in ("counter", "worktop") for run in runs_of(one))
    has_shelves = any(one.stands_before(wall) or wall.stands_before(one) for one in shelves)
    has_a_top = any(_stands_at(one, wall) for one in tops)
    has_a_door = any(wall.plan.dwithin(shapely.Point(at), 0.3) for at, _ in doors_of(air, areas))
    is_near = _BEHIND_A_COUNTER_M[0] < depth - counter.width_m / 2 < _BEHIND_A_COUNTER_M[1]
    return [wall] * bool(is_near and is_plain.mean() > 0.8 and not (has_a_door or has_shelves or has_a_top))


def walls_for_lights(air: Air, areas: list[MeasuredArea]) -> list[Run]:
    """The stretch behind each sofa, and then the longest between doors, counters and pictures.

    None is on a wall with a screen.
    """
    things, behind, others = furnishings_of(air, areas), list[Run](), list[Run]()
    seats = [top for kind, top in things if kind in ("seat", "banquette", "feature")]
    counters = [run for one in areas if kind_of(one) in ("counter", "worktop") for run in runs_of(one)]
    taken = [*counters, *(top for kind, top in things if kind in ("picture", "mirror"))]
    for side in sides_of_room(air):
        if has_one_of(("screen",), side, things):
            continue
        sofas = [top for top in seats if top.length_m > _SHORTEST_FLANKED_M and _stands_at(top, side)]
        others_there = [(top.centre, top.length_m) for top in taken if _stands_at(top, side)]
        stretches = list(_between(side, [*doors_of(air, areas), *others_there]))
        whole = [one for one in stretches if one.length_m > _MOST_OF_A_WALL * side.length_m]  # or they look lopsided
        flanked = [one for wall in stretches for sofa in sofas for one in _behind(sofa, wall)]
        behind, others = behind + flanked, others + whole * (not flanked)
    return behind + sorted(others, key=lambda one: -round(one.length_m, 2))


def has_one_of(kinds: tuple[str, ...], wall: Run, things: list[Standing]) -> bool:
    return any(kind in kinds and _stands_at(top, wall) for kind, top in things)


def _stands_at(top: Run, wall: Run) -> bool:
    step = top.centre - wall.centre
    is_near = abs(step @ wall.facing) < top.width_m / 2 + AT_A_WALL_M and abs(step @ wall.along) < wall.length_m / 2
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
    return [stretch] * (length > SHORTEST_SOFA_M)
