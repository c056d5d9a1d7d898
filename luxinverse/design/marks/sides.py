"""Which side of each marked sheet is meant, and which sheets are only the edges or the back of a solid."""

from enum import IntEnum
from typing import NamedTuple

import numpy as np

from ...arrays import Array, unit
from ...building import polygons
from ...building.air import LEVEL
from ...building.building import Building
from ...building.floors import STEP_M
from ...building.room import Room
from ...geometry.rays import AROUND, LIFT, cast, visibility
from ...geometry.sheets import Sheet
from ..brief import Surface

_EDGE_M = 0.12  # the thickest board, picture or table top
_SLAB_M = 0.5  # the thickest slab, and the deepest beam
_SAMPLES = 64


class Outlook(IntEnum):
    """What one side of a sheet looks at."""

    SOLID = 0
    SKY = 1
    ROOM = 2
    PARTNER = 3  # a zone sees a mount or a luminaire; a mount sees a zone


class Side(NamedTuple):
    sheet: Sheet  # turned to face this way
    outlook: Outlook
    rooms: dict[Room, float]  # the share of it that lies in the air of each

    @property
    def rise(self) -> int:
        """1 if it faces up, -1 if down, and 0 if it is upright."""
        return int(np.sign(self.sheet.normal[2])) if abs(self.sheet.normal[2]) > LEVEL else 0

    @property
    def width_m(self) -> float:
        return float(np.ptp(self.sheet.extent[:, :2], axis=0).min())


def mount_sides(building: Building, mount: Surface, sheets: list[Sheet], partners: Array) -> list[Side]:
    sides = _turned(building, mount, sheets, partners, usual=-1)
    if _is_filtered(mount) or not any(side.rise < 0 and side.outlook >= Outlook.ROOM for side in sides):
        return sides
    if is_whole_room(building, mount, sides):
        return [side for side in sides if side.rise < 0]
    return [side for side in sides if side.rise < 0 or (side.rise == 0 and side.width_m > _SLAB_M)]


def zone_sides(building: Building, zone: Surface, sheets: list[Sheet], partners: Array) -> list[Side]:
    sides = _turned(building, zone, sheets, partners, usual=1)
    walked = [side for side in sides if floors_of(building, side) or is_tread(building, side)]
    if any(side.outlook >= Outlook.ROOM for side in walked) and not is_whole_room(building, zone, sides):
        # A floor or a stair, without its underside, its edges and its risers.
        own = {id(side) for side in walked}
        rest = [side for side in sides if id(side) not in own and (zone.vertex_group or side.rise > 0)]
        return walked + _without_edges(zone, [side for side in rest if side.outlook >= Outlook.ROOM], walked)
    best = max(side.outlook for side in sides)
    kept = [side for side in sides if side.outlook == best]
    if best == Outlook.PARTNER:
        # A zone keeps its faces that see no mount, unless they are the far side of a slab or wall.
        normals = np.array([side.sheet.normal for side in kept])
        kept += [side for side in sides if side.outlook == Outlook.ROOM and (normals @ side.sheet.normal).min() > -0.9]
    return _without_edges(zone, kept, kept)


def floors_of(building: Building, side: Side) -> list[Room]:
    """The rooms whose floor a side is, wholly or in part."""
    low, high = side.sheet.corners[..., 2].min(), side.sheet.corners[..., 2].max()
    if side.sheet.normal[2] < 0.9 or high - low > 2 * STEP_M:
        return []
    level = (low + high) / 2 + building.geometry.origin[2]
    near = [room for room in building.places if abs(room.floor_z - level) <= 1.25 * STEP_M]
    plan = polygons.footprint(side.sheet.corners)
    least = min(plan.area / 4, 0.25)
    return [room for room in near if polygons.overlap(building.air(room).plan, plan).area > least]


def is_tread(building: Building, side: Side) -> bool:
    centre = side.sheet.corners.mean(axis=(0, 1))
    treads = (tread for room in side.rooms for tread in building.air(room).treads) if side.rise > 0 else ()
    return any(abs(tread.z - centre[2]) < 0.01 and polygons.holds(tread.plan.convex_hull, centre) for tread in treads)


def is_whole_room(building: Building, surface: Surface, sides: list[Side]) -> bool:
    """Whether an object with no filter has brought a floor, a ceiling and walls with it."""
    broad = [side for side in sides if side.width_m > _SLAB_M and side.outlook >= Outlook.ROOM]
    stairs = any(is_tread(building, side) for side in sides)
    return len({side.rise for side in broad}) == 3 and not _is_filtered(surface) and not stairs


def _is_filtered(surface: Surface) -> bool:
    return bool(surface.vertex_group or surface.facing or surface.within)


def _without_edges(zone: Surface, sides: list[Side], beside: list[Side]) -> list[Side]:
    least = 0.0 if zone.vertex_group else min(_EDGE_M, max(side.width_m for side in beside) / 5)
    return [side for side in sides if side.width_m > least]


def _turned(building: Building, surface: Surface, sheets: list[Sheet], partners: Array, usual: int) -> list[Side]:
    """The better side of each sheet, less those that have none."""
    upward = {"up": 1, "down": -1, None: 0}[surface.facing]
    for strict in True, False:  # a closed shape with no floor, such as a sphere, has no air that is known
        chosen = []
        for sheet in sheets:
            turns = [side for side in (sheet, sheet.flipped()) if upward * side.normal[2] >= 0]
            sides = [_side(building, side, partners, strict) for side in turns]
            chosen.append(max(sides, key=lambda one: (one[0].outlook, one[1], usual * one[0].sheet.normal[2]))[0])
        if kept := [side for side in chosen if side.outlook > Outlook.SOLID]:
            return kept
    return chosen


def _side(building: Building, sheet: Sheet, partners: Array, strict: bool) -> tuple[Side, float]:
    """With a score that breaks ties."""
    tree, rooms = building.geometry.tree, _rooms_before(building, sheet)
    points, normals = sheet.samples(32)
    eyes = points + 2 * LIFT * normals
    slanted = unit(normals[:, None] + 1.2 * AROUND[::3, :2] @ sheet.axes[:2])
    sky = float((cast(tree, eyes[:, None], slanted)[0] < 0).mean())
    indoors = any(not room.outdoors for room in rooms)
    shut_in = strict and not rooms and sky < 0.05  # in a solid, or in a space too low to be a room
    if len(partners):
        ends = partners - 4 * LIFT * unit(partners - eyes[:, None])
        ahead = ((partners - points[:, None]) * normals[:, None]).sum(axis=2) > (_SLAB_M if shut_in else 0.01)
        if (seen := float((ahead * visibility(tree, eyes[:, None], ends)).max(axis=1).mean())) > 0.1:
            return Side(sheet, Outlook.PARTNER, rooms), round(seen, 1) * (not indoors) + indoors
    if shut_in:
        return Side(sheet, Outlook.SOLID, rooms), 0.0
    outlook = Outlook.ROOM if indoors or (not strict and sky < 0.25) else Outlook.SKY
    return Side(sheet, outlook, rooms), 0.0 if indoors else round(1 - sky, 1)


def _rooms_before(building: Building, sheet: Sheet) -> dict[Room, float]:
    geometry = building.geometry
    corners = geometry.to_world(sheet.corners.reshape(-1, 3))
    low, high = corners.min(axis=0), corners.max(axis=0)
    level = abs(sheet.normal[2]) > LEVEL
    points, normals = sheet.samples(int(np.clip(4 * sheet.area, _SAMPLES, 4000)))
    rooms = {}
    for room in building.places:
        apart = (room.outline.min(axis=0) > high[:2] + 0.5) | (room.outline.max(axis=0) < low[:2] - 0.5)
        if apart.any() or room.floor_z > high[2] + 1.25 * STEP_M:
            continue
        air = building.air(room)
        near = polygons.holds(air.plan if level else polygons.grown(air.plan, 0.3), points + 0.02 * normals)
        some = np.flatnonzero(near)[:: near.sum() // _SAMPLES + 1]
        eyes = points[some] + 0.01 * normals[some]
        if level and not len(some):  # a small room may lie between the samples of a large slab
            there, ways, on = sheet.locate(air.places @ sheet.axes[:2].T)
            eyes = (there + 0.01 * ways)[on]
        if len(eyes) and (held := air.holds(eyes).mean()) > 0.1:
            rooms[room] = held * max(near.mean(), 1 / len(points))
    return rooms
