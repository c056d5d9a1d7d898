"""Which of the rooms that the walls give is the one that a space with no shape stands for."""

from collections.abc import Callable

import shapely

from ..geometry.model import Unshaped
from .air import plan_of
from .room import Room
from .walls import THICKEST_WALL_M

_SAME_AREA = 0.05  # programs measure to the plaster or to the core
_LIKE_AREA = 0.25  # and some to the middle of the walls
_BELOW_FLOOR_M = 0.5


def matched(spaces: list[Unshaped], rooms: list[Room]) -> dict[Room, Unshaped]:
    """By the surest sign first, and only where it points one way: a wrong name would give a room wrong limits."""
    found: dict[Room, Unshaped] = {}
    signs: tuple[Callable[[Unshaped, Room], bool], ...] = _is_in, _has_its_area, _is_at_its_edge, _could_be
    for fits in signs:
        left = [space for space in spaces if space not in found.values()]
        free = [room for room in rooms if room not in found]
        pairs = [(one, room) for one in left for room in free if _is_on_its_storey(one, room) and fits(one, room)]
        for space, room in pairs:
            if sum(one is space or other is room for one, other in pairs) == 1:
                found[room] = space
    return found


def _is_on_its_storey(space: Unshaped, room: Room) -> bool:
    return space.storey in ("", room.storey)


def _distance_m(space: Unshaped, room: Room) -> float:
    if space.near is None or not -_BELOW_FLOOR_M <= space.near[2] - room.floor_z < room.height_m:
        return float("inf")
    return float(plan_of(room).distance(shapely.Point(space.near[:2])))


def _is_in(space: Unshaped, room: Room) -> bool:
    return _distance_m(space, room) == 0


def _is_at_its_edge(space: Unshaped, room: Room) -> bool:
    return _distance_m(space, room) <= THICKEST_WALL_M


def _has_its_area(space: Unshaped, room: Room) -> bool:
    return space.area_m2 is not None and abs(room.area_m2 / space.area_m2 - 1) <= _SAME_AREA


def _could_be(space: Unshaped, room: Room) -> bool:
    """Which settles it for the last space and the last room of a storey."""
    return space.area_m2 is None or abs(room.area_m2 / space.area_m2 - 1) <= _LIKE_AREA
