"""A model's list of rooms: its author's spaces, and the rooms that its walls give wherever those are of no use."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from ..arrays import vector
from ..errors import InputError
from ..geometry.model import Model, Space, Unshaped
from ..geometry.prepare import Geometry
from ..language import phrase, some_of
from . import polygons, spaces
from .air import plan_of
from .building import MAX_ROOMS, Building, blank_room, with_storeys, with_unique_names
from .cavities import is_cavity
from .finder import Place
from .floors import HEADROOM_M
from .overlaps import Outline, Overdrawn, outlines_of, settled
from .room import Room
from .unshaped import matched

_MOST_NAMES = 12


def find_building(model: Model, geometry: Geometry) -> Building:
    _check_count(len(model.spaces) + len(model.unshaped))
    building = Building(model, geometry)
    standing, overdrawn = settled(model.spaces, geometry)
    unshaped = model.unshaped + [_as_unshaped(space) for space in model.spaces if not outlines_of(space)]
    drawn = with_storeys(_rooms_of(building, standing), model, [])
    if not (standing or overdrawn):
        found = with_storeys(_enclosed(building), model, [])
    elif overdrawn or unshaped:
        kept, found = _in_the_gaps(building, drawn, overdrawn, unshaped)
        drawn += kept
    else:
        found = []
    rooms = drawn + _named(building, found, unshaped)
    building.rooms = with_unique_names(_numbered(_in_order(rooms)), set())
    return building


def _rooms_of(building: Building, outlines: list[Outline]) -> list[Room]:
    levels = (spaces.floor_level(building.geometry, one) for one in outlines)
    return building.all_shaped(
        (_as(one.space, blank_room(one.bottom if level is None else level)), one.plan)
        for one, level in zip(outlines, levels, strict=True)
    )


def _as(space: Space | Unshaped, room: Room) -> Room:
    name = space.name or space.number or "Room"
    storey, lux = space.storey or room.storey, space.illuminance
    return replace(
        room, name=name, author_name=name, number=space.number, storey=storey, object=space.object, stated_lux=lux
    )


def _as_unshaped(space: Space) -> Unshaped:
    """One whose faces enclose no floor."""
    points = space.corners.reshape(-1, 3)
    near = vector(points.mean(axis=0)) if len(points) and np.isfinite(points).all() else None
    return Unshaped(space.object, space.name, space.number, space.storey, space.illuminance, near)


def _enclosed(building: Building) -> list[Room]:
    """The roofed and walled places of a model that has no spaces."""
    everywhere = building.places_beside([])
    roofed = [place for place in everywhere if place.roofed]
    _check_count(len(roofed))
    building.roofless = [one for one in everywhere if one.walled and not one.roofed]
    # A model with a wall left off, to look in by, has a room all the same.
    return _but_cavities(building, [place for place in roofed if place.walled] or roofed, [])


def _but_cavities(building: Building, places: list[Place], known: list[Place]) -> list[Room]:
    around = places + known
    building.cavities = [
        one for one in places if is_cavity(one, around, building.floors, building.model, building.owner)
    ]
    return building.rooms_of(one for one in places if not any(one is cavity for cavity in building.cavities))


def _in_the_gaps(
    building: Building, drawn: list[Room], overdrawn: list[Overdrawn], unshaped: list[Unshaped]
) -> tuple[list[Room], list[Room]]:
    """What stays of the overdrawn spaces, and the rooms that the walls give in place of those that are of no use."""
    known = building.as_places(drawn)
    places = [place for place in building.places_beside(known) if place.roofed and place.walled]
    gaps = with_storeys(_but_cavities(building, places, known), building.model, drawn)
    kept: list[Outline] = []
    left_out: list[Outline] = []
    for one in overdrawn:
        # One room with something drawn in it stays. A flat or a gross area takes in several, or has little left.
        stays = one.is_mostly_its_own and sum(_lies_in(gap, one.whole) for gap in gaps) <= 1
        kept += one.rest if stays else []
        left_out += [] if stays else [one.whole]
        outcome = (
            phrase("it was cut back to the rest of its floor")
            if stays
            else phrase("it was left out, and is not lit as a room")
        )
        building.remarks.append(
            phrase(
                "The space {space} overlaps {others}, so {outcome}.",
                space=_listed([one.whole.space]),
                others=_listed(one.others),
                outcome=outcome,
            )
        )
    storeys = {space.storey for space in unshaped}
    wanted = [
        gap
        for gap in gaps
        if (storeys & {"", gap.storey} or any(_lies_in(gap, outline, above=True) for outline in left_out))
        and not any(_lies_in(gap, outline) for outline in kept)
    ]
    return with_storeys(_rooms_of(building, kept), building.model, drawn), wanted


def _lies_in(room: Room, outline: Outline, *, above: bool = False) -> bool:
    """On its floor, or with `above` on any floor that it is tall enough to hold."""
    highest = max(outline.bottom + HEADROOM_M, outline.top - HEADROOM_M if above else -np.inf)
    is_level = outline.bottom - HEADROOM_M < room.floor_z < highest
    return is_level and polygons.overlap(plan_of(room), outline.plan).area > room.area_m2 / 2


def _named(building: Building, rooms: list[Room], unshaped: list[Unshaped]) -> list[Room]:
    """After the spaces with no shape that they stand for."""
    found = matched(unshaped, rooms)
    if found:
        building.remarks.append(
            phrase(
                "These spaces have no shape, so each took the room that the walls give: {spaces}.",
                spaces=_listed(found.values()),
            )
        )
    if lost := [space for space in unshaped if space not in found.values()]:
        building.remarks.append(
            phrase(
                "These spaces have no shape, and nothing tells which room each is: {spaces}. The rooms that the "
                "walls give are listed under numbers: check what each is for.",
                spaces=_listed(lost),
            )
        )
    return [_as(found[room], room) if room in found else room for room in rooms]


def _listed(some: Iterable[Space | Unshaped]) -> str:
    titles = list(dict.fromkeys(f"{space.number} {space.name}".strip() or space.object for space in some))
    return some_of(titles, _MOST_NAMES)


def _in_order(rooms: list[Room]) -> list[Room]:
    """By storey, then by number, or from the top left of the plan."""
    level: dict[str, float] = {}
    for room in rooms:
        level[room.storey] = min(level.get(room.storey, np.inf), room.floor_z)

    def place(room: Room) -> tuple[float, str, str, float, float]:
        top_left = -round(room.outline[:, 1].max()), round(room.outline[:, 0].min(), 2)
        return level[room.storey], room.storey, room.number.rjust(12), *top_left

    return sorted(rooms, key=place)


def _numbered(rooms: list[Room]) -> list[Room]:
    """Those that have no name get one, by storey and place."""
    storeys = list(dict.fromkeys(room.storey for room in rooms))
    counts: Counter[str] = Counter()
    numbered = []
    for room in rooms:
        counts[room.storey] += not room.name
        number = f"{storeys.index(room.storey) + 1}.{counts[room.storey]:02}"
        numbered.append(room if room.name else replace(room, name=f"Room {number}", number=number))
    return numbered


def _check_count(count: int) -> None:
    if count > MAX_ROOMS:
        raise InputError(f"The model has {count:,} rooms; the limit is {MAX_ROOMS:,}.")
