"""Marks go through rooms: each zone and each mount is shared out among the rooms that it lies in."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

import numpy as np
import shapely
from shapely import Geometry as Shape

from ...arrays import Array, Vector
from ...building import polygons
from ...building.air import LEVEL, Air
from ...building.building import Building
from ...building.parts import level_sheets, own_angle
from ...building.room import Room, Task
from ...geometry import mesh
from ...geometry.sheets import Sheet
from ...language import phrase
from ..brief import Mount, Zone
from ..finding import Code, Finding, titled_room, titled_task, titled_zone, warning
from ..products.chosen import NOTHING_CHOSEN, Chosen
from ..schemes.scheme import Scheme
from ..standards.presets import PRESETS
from ..standards.requirements import Requirement
from .sides import Side, floors_of, is_tread

FaceRole = Literal["floor", "tread", "surface", "task", "shelf"]
AreaRole = Literal["marked", "working plane", "tread", "ramp", "task"]

_HIDDEN_BY_M = 2.0  # the deepest void over a suspended ceiling


class Face(NamedTuple):
    sheet: Sheet
    role: FaceRole


@dataclass(frozen=True, eq=False)
class CalculationArea:
    """As much of a zone as lies in one room. Each is measured and judged alone."""

    zone: Zone
    room: Room | None  # None for what lies in no room, or for a list of points that lies in several
    faces: tuple[Face, ...] = ()
    role: AreaRole = "marked"
    requirements: tuple[Requirement, ...] = ()
    number: int = -1  # of its zone in the result
    title: str = ""  # in messages, such as: Zone "Floor" in "Room 2"
    whole_room: bool = False  # it answers for the room's walls, ceiling and faces, as the standard lays them out
    counts_for: str = ""  # the name of a room that it lies beside, and whose verdict it is part of
    task: Task | None = None

    def samples(self, building: Building, count: int = 48) -> Array:
        """Points just in front of it."""
        if self.zone.points:
            return building.geometry.to_room(np.array(self.zone.points[:: len(self.zone.points) // count + 1]))
        total = sum(face.sheet.area for face in self.faces)
        found = []
        for sheet, role in self.faces:
            points, normals = sheet.samples(max(round(count * sheet.area / total), 1))
            found.append(points + normals * (0.8 if role == "floor" else 0.01))
        return np.concatenate(found)

    @property
    def is_lit(self) -> bool:
        """Whether it asks for light, rather than only being measured or kept dark."""
        return bool(self.zone.target or any(one.ASKS_FOR_LIGHT and one.value for one in self.requirements))

    @property
    def is_level_task(self) -> bool:
        """Such as a desk, which its room's general lighting serves."""
        return self.role == "task" and self.faces[0].sheet.normal[2] > 0.5

    @property
    def role_in_results(self) -> str:
        if self.role != "marked":
            return self.role
        return "working plane" if any(face.role == "floor" for face in self.faces) else "task"

    @property
    def room_name(self) -> str:
        return self.room.name if self.room else self.counts_for

    def warning(self, code: Code, *words: str | Vector) -> Finding:
        """One that starts with its title."""
        return warning(code, self.title, *words, room=self.room_name)

    def note(self, code: Code, *words: str | Vector) -> Finding:
        return replace(self.warning(code, *words), routine=True)


@dataclass(frozen=True, eq=False)
class MountingSurface:
    """A sheet of a mount, or as much of it as lies in one room."""

    mount: Mount
    room: Room | None
    sheet: Sheet
    scheme: Scheme | None = None  # under the standard
    chosen: Chosen = NOTHING_CHOSEN
    is_set_out: bool = True  # its tiles have their places; otherwise they are laid out around the luminaires

    @property
    def settings(self) -> tuple[Mount, Scheme | None, Chosen, bool]:
        """All that is asked of its luminaires, whichever faces it is."""
        mount = replace(self.mount, object="", vertex_group=None, facing=None, within=None)
        return mount, self.scheme, self.chosen, self.is_set_out


def room_area(building: Building, room: Room, zone: Zone) -> CalculationArea:
    """A room's own floor, with its tiers. Where light is judged on the floor, its stairs are floor too."""
    air = building.air(room)
    sheets = level_sheets(_without_stairs(air), air.z) + _step_sheets(air, tiers=True)
    if len(sheets) > 1:  # one grid runs over all the levels
        corners = np.concatenate([sheet.corners for sheet in sheets])
        sheets = [Sheet(corners, np.zeros(len(corners), int), sheets[0].axes)]
    faces = [Face(sheet, "floor") for sheet in sheets]
    if zone.height == 0 or not faces or (zone.preset and PRESETS[zone.preset].height == 0):
        faces += tread_faces(air)
    return CalculationArea(zone, room, tuple(faces), "working plane")


def zone_areas(building: Building, zone: Zone, sides: list[Side]) -> list[CalculationArea]:
    faces: dict[Room | None, list[Face]] = {}
    for side in sides:
        for room, face in _zone_faces(building, side):
            faces.setdefault(room, []).append(face)
    return [CalculationArea(zone, room, tuple(faces[room])) for room in (*building.places, None) if room in faces]


def listed_area(building: Building, zone: Zone) -> CalculationArea:
    points = np.array(zone.points[:: len(zone.points) // 500 + 1])
    rooms = set(building.rooms_at(points, building.places))
    return CalculationArea(zone, rooms.pop() if len(rooms) == 1 else None)


def mounting_surfaces_of(building: Building, mount: Mount, sides: list[Side]) -> list[MountingSurface]:
    found = []
    for side in sides:
        indoors = [room for room in side.rooms if not room.outdoors]
        found += [MountingSurface(mount, room, sheet) for room in indoors for sheet in _clipped(building, side, room)]
        if not indoors:
            found.append(MountingSurface(mount, max(side.rooms, key=side.rooms.__getitem__, default=None), side.sheet))
    return found


def hiding(building: Building, room: Room, sheets: list[Sheet]) -> list[Sheet]:
    """The ceilings of a room that hang just under these marked sheets, and hide them from it."""
    air, level = building.air(room), [sheet for sheet in sheets if abs(sheet.normal[2]) > LEVEL]

    def hidden(points: Array) -> Array:
        nearest = np.full(len(points), np.inf)
        for sheet in level:
            there, _, on = sheet.locate(points @ sheet.axes[:2].T)
            gap = there[:, 2] - points[:, 2]
            nearest = np.where(on & (gap > -0.01), np.minimum(nearest, gap), nearest)
        return (nearest > 0.01) & (nearest < _HIDDEN_BY_M)

    if not hidden(polygons.at_height(air.places, air.ceiling_z)[np.isfinite(air.ceiling_z)]).any():
        return []  # as in most rooms, which are spared the search for their ceilings
    large = (ceiling for ceiling in air.overhead if ceiling.area > 0.4 * air.free.area)
    return [ceiling for ceiling in large if hidden(ceiling.samples(64)[0]).mean() > 0.8]


def titled(areas: list[CalculationArea], own_zones: int) -> list[CalculationArea]:
    """Zones from number `own_zones` on are those of rooms."""
    counts = np.bincount([area.number for area in areas])

    def title(area: CalculationArea) -> str:
        name = area.zone.name
        if area.number >= own_zones:
            return titled_task(name) if area.role == "task" else titled_room(name)
        if area.room and counts[area.number] > 1:
            return phrase('Zone "{name}" in "{room}"', name=name, room=area.room.name)
        return titled_zone(name)

    return [replace(area, title=title(area)) for area in areas]


def _zone_faces(building: Building, side: Side) -> Iterator[tuple[Room | None, Face]]:
    if is_tread(building, side):
        room, z = max(side.rooms, key=side.rooms.__getitem__), side.sheet.corners[..., 2].mean()
        is_tier = any(one.is_tier and abs(one.z - z) < 0.01 for one in building.air(room).treads)
        yield room, Face(side.sheet, "floor" if is_tier else "tread")
    elif floors := floors_of(building, side):
        for room in floors:
            for sheet in _within(side.sheet, _without_stairs(building.air(room))):
                yield room, Face(sheet, "floor")
    elif side.sheet.normal[2] > 0.9 and not _is_furniture(building, side):  # a ramp, or the rake of an auditorium
        yield None, Face(side.sheet, "floor")
    elif side.rooms:
        indoors = [room for room in side.rooms if not room.outdoors]
        for room in indoors or list(side.rooms):
            whole = len(side.rooms) == 1 and (side.rise >= 0 or room.outdoors)
            for sheet in [side.sheet] if whole else _clipped(building, side, room):
                yield room, Face(sheet, "surface")
    else:
        yield None, Face(side.sheet, "surface")


def _is_furniture(building: Building, side: Side) -> bool:
    lowest = side.sheet.corners[..., 2].min()
    return sum(share for room, share in side.rooms.items() if lowest > building.air(room).z + 0.25) > 0.1


def tread_faces(air: Air) -> list[Face]:
    return [Face(sheet, "tread") for sheet in _step_sheets(air, tiers=False)]


def _step_sheets(air: Air, tiers: bool) -> list[Sheet]:
    """Each tread, or each tier, but for what the next one laps over."""
    sheets = []
    for step in (one for one in air.treads if one.is_tier == tiers):
        above = polygons.union(one.plan for one in air.treads if 0 < one.z - step.z < (np.inf if tiers else 0.5))
        plan = polygons.without(step.plan, above)
        sheets += level_sheets(polygons.overlap(plan, air.free) if tiers else plan, step.z)
    return sheets


def _without_stairs(air: Air) -> Shape:
    stairs = polygons.closed(polygons.union(tread.plan for tread in air.treads), 0.3)
    if stairs.is_empty:
        return air.free
    floor = polygons.without(air.free, polygons.without(stairs, air.stair_foot))
    return polygons.union(one for one in polygons.pieces(floor) if polygons.is_wider(one, 0.5))


def _within(sheet: Sheet, plan: Shape) -> list[Sheet]:
    """A level sheet cut to a plan, on the axes of what is left of it."""
    corners, source = polygons.clip_to_plan(sheet.corners, plan)
    if not len(corners) or not polygons.is_wider(outline := polygons.footprint(corners), 0.02):
        return []
    axes = sheet.axes
    if abs(sheet.normal[2]) > 0.9999 and not np.isclose(mesh.areas(corners).sum(), mesh.areas(sheet.corners).sum()):
        u = np.array([np.cos(angle := own_angle(outline)), np.sin(angle), 0.0])
        axes = np.stack([u, np.cross(sheet.normal, u), sheet.normal])
    return [Sheet(corners, sheet.face[source], axes)]


def _clipped(building: Building, side: Side, room: Room) -> list[Sheet]:
    air, sheet = building.air(room), side.sheet
    if side.rise:
        return _within(sheet, air.free)
    lower, upper = sheet.extent
    if side.rooms[room] > 0.8 or upper[2] - lower[2] > 0.05 or abs(sheet.axes[0, 2]) > 1e-3:
        return [sheet]
    # A wall that runs past several rooms, or up several storeys: the stretch of it before this one.
    ends = np.array([[lower[0], 0, upper[2] + 0.03], [upper[0], 0, upper[2] + 0.03]]) @ sheet.axes
    in_the_room = polygons.intersection(shapely.LineString(ends[:, :2]), air.plan)
    stretch = shapely.get_coordinates(in_the_room) @ sheet.axes[0, :2]
    if not len(stretch):
        return [sheet]
    heights = np.sort(np.array([air.z, min(air.ceiling_z.max(), 1e6)]) * np.sign(sheet.axes[1, 2]))
    box = np.array([[stretch.min(), heights[0], lower[2] - 1], [stretch.max(), heights[1], upper[2] + 1]])
    corners, source = mesh.clip_to_box(sheet.corners @ sheet.axes.T, *box)
    return [Sheet(corners @ sheet.axes, sheet.face[source], sheet.axes)] if len(corners) else []
