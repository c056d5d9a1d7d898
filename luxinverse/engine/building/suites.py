"""Which areas and mounts must be designed together, and which can go alone."""

from dataclasses import dataclass

import numpy as np
import shapely

from ...arrays import unit
from ...building import polygons
from ...building.building import Building
from ...building.room import Room
from ...design.brief import Brief, Goal
from ...design.marks.areas import CalculationArea, MountingSurface
from ...geometry import mesh
from ...geometry.rays import LIFT, visibility

_RISER_M = 0.25
_MOSTLY = 0.5  # of a room must see a mount next door, for it to be lit from there


@dataclass(eq=False)
class Suite:
    """Areas that are designed together, and the mounts that they share."""

    areas: list[CalculationArea]
    mount_surfaces: list[MountingSurface]

    @property
    def rooms(self) -> list[Room | None]:
        return list(dict.fromkeys([area.room for area in self.areas] + [one.room for one in self.mount_surfaces]))


def suites_of(
    building: Building,
    brief: Brief,
    areas: list[CalculationArea],
    mount_surfaces: list[MountingSurface],
    kept: set[Room],
) -> list[Suite]:
    if brief.goal.aim.fit or any(zone.target for zone in brief.zones):
        return [Suite(areas, mount_surfaces)]  # one figure is sought for all the zones
    things: list[CalculationArea | MountingSurface] = [*areas, *mount_surfaces]
    index = {id(thing): i for i, thing in enumerate(things)}
    first: dict[Room, int] = {}
    ties = [(first.setdefault(one.room, i), i) for i, one in enumerate(things) if one.room]
    lit_rooms = list(dict.fromkeys(area.room for area in areas if area.room and area.is_lit and area.room not in kept))
    if not brief.rooms or brief.goal.max_luminaires >= Goal.max_luminaires:  # a lower cap counts for each room
        # Rooms with no wall between them are lit as one if they are used alike. Otherwise each needs its own kind.
        uses = {area.room: area.zone.preset for area in reversed(areas)}
        schemed = list(dict.fromkeys(one.room for one in mount_surfaces if one.scheme and one.room in lit_rooms))
        pairs = open_pairs(building, lit_rooms) + _landings(building, list(filter(None, schemed)))
        ties += [(first[a], first[b]) for a, b in pairs if uses[a] == uses[b]]
    for area in (area for area in areas if area.room not in kept and area.role != "task"):
        ties += [(index[id(area)], index[id(one)]) for one in _lit_from(building, area, mount_surfaces, lit_rooms)]
    ties += [(len(areas) + a, len(areas) + b) for a, b in _overlapping(mount_surfaces, lit_rooms)]
    suites = []
    for members in mesh.members(mesh.components(len(things), *np.array(ties, int).reshape(-1, 2).T)):
        if own := [areas[i] for i in members if i < len(areas)]:
            suites.append(Suite(own, [mount_surfaces[i - len(areas)] for i in members if i >= len(areas)]))
    return suites


def _lit_from(
    building: Building, area: CalculationArea, mount_surfaces: list[MountingSurface], lit_rooms: list[Room]
) -> list[MountingSurface]:
    """The mounts outside an area's room that it needs, or that could break its maximum."""
    has_own = area.room is not None and any(one.room is area.room for one in mount_surfaces)
    capped = area.zone.maximum is not None and area.room not in lit_rooms
    lit = set(lit_rooms)
    used = {id(one.mount) for one in mount_surfaces if one.room in lit}
    enclosed = area.room and not area.room.outdoors and any(face.role == "floor" for face in area.faces)
    others = [
        one
        for one in mount_surfaces
        if (one.room is not area.room or one.room is None)
        and (capped or (area.is_lit and not (has_own and (one.room in lit or (enclosed and id(one.mount) in used)))))
    ]
    points, found = area.samples(building) if others else np.zeros((0, 3)), []
    for mount_surface in others:
        places, normals = mount_surface.sheet.samples(24)
        eyes = places + 0.03 * normals
        ends = points[:, None] - 2 * LIFT * unit(points[:, None] - eyes)
        seen = (visibility(building.geometry.tree, eyes, ends) > 0).any(axis=1).mean()
        if seen > (_MOSTLY if enclosed and not capped else 0):
            found.append(mount_surface)
    return found


def _overlapping(mount_surfaces: list[MountingSurface], lit_rooms: list[Room]) -> list[tuple[int, int]]:
    """Mounting surfaces of different rooms that are the same piece of a ceiling, as over a stairwell or a gallery."""
    plans = np.array([polygons.footprint(one.sheet.corners) for one in mount_surfaces], object)
    levels = [one.sheet.corners[..., 2].max() for one in mount_surfaces]
    return [
        (a, b)
        for a, b in (shapely.STRtree(plans).query(plans, "intersects").T.tolist() if mount_surfaces else [])
        if a < b and abs(levels[a] - levels[b]) < 0.05 and mount_surfaces[a].room is not mount_surfaces[b].room
        if mount_surfaces[a].room in lit_rooms and mount_surfaces[b].room in lit_rooms
        if polygons.is_wider(polygons.overlap(plans[a], plans[b]), 0.5)
    ]


def _landings(building: Building, rooms: list[Room]) -> list[tuple[Room, Room]]:
    """Each stairwell with the rooms at its foot and its head, if no stair goes on from them."""
    airs = {room: building.air(room) for room in rooms}
    tops = {room: max(air.treads, key=lambda tread: tread.z) for room, air in airs.items() if air.treads}
    return [
        (stairwell, room)
        for stairwell, top in tops.items()
        for room, air in airs.items()
        for end in (airs[stairwell], top)
        if room not in tops and abs(air.z - end.z) < _RISER_M and air.plan.dwithin(end.plan, _RISER_M)
    ]


def open_pairs(building: Building, rooms: list[Room]) -> list[tuple[Room, Room]]:
    airs = [building.air(room) for room in rooms]
    plans = np.array([air.plan for air in airs], object)
    near = shapely.STRtree(plans).query(plans, "dwithin", 0.3).T if rooms else []
    return [(rooms[i], rooms[j]) for i, j in near if i < j and airs[i].is_open_to(airs[j])]
