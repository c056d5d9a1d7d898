"""Dividing a brief among the rooms: the areas to light and the mounting surfaces of luminaires in each."""

from concurrent.futures import Executor, ThreadPoolExecutor
from dataclasses import dataclass, field, replace

import numpy as np

from ...arrays import Array
from ...building import polygons
from ...building.building import Building
from ...building.floors import HEADROOM_M
from ...building.ramps import Ramp, ramps_of
from ...building.room import Room
from ...design.brief import Brief, Mount, Surface, Zone
from ...design.marks.areas import (
    CalculationArea,
    Face,
    MountingSurface,
    hiding,
    listed_area,
    mounting_surfaces_of,
    room_area,
    stair_areas,
    titled,
    zone_areas,
)
from ...design.marks.sides import is_whole_room, mount_sides, zone_sides
from ...design.marks.surfaces import marked_sheets, sample_points
from ...design.rooms.rules import RoomSpec
from ...errors import InputError
from ...geometry.model import Model
from ...geometry.prepare import Geometry
from ...geometry.rays import cast
from ...geometry.sheets import Sheet
from .sanity import check_scale
from .suites import Suite, suites_of
from .survey import RoomSurvey, check_rooms, prepared, survey


@dataclass(eq=False)
class Division:
    building: Building
    zones: list[Zone]  # of the result: the brief's own, then one for each room, then those of stairs
    suites: list[Suite]
    kept: set[Room] = field(default_factory=set)  # whose luminaires stay as they are
    warnings: list[str] = field(default_factory=list)


def divide(model: Model, brief: Brief, searching: bool) -> Division:
    with ThreadPoolExecutor(1) as beside:
        return _divide(model, brief, searching, beside)


def _divide(model: Model, brief: Brief, searching: bool, beside: Executor) -> Division:
    if searching and not (brief.mounts or brief.rooms):
        raise InputError("Nothing says where luminaires may go. Mark faces for them, or add a [[mount]] or a [[room]].")
    if not (brief.zones or brief.rooms):
        raise InputError("Nothing says where light is needed. Mark faces for a zone, or add a [[zone]] or a [[room]].")
    model, geometry = prepared(model, brief)
    marks = _Marks(model, geometry, brief, searching)
    warnings = check_scale(geometry, marks.on_zones, marks.on_mounts) if len(marks.on_zones) else []
    found = survey(model, geometry, brief)
    building = found.building
    warnings = found.warnings + (check_rooms(building) if brief.rooms else warnings)

    all_spaces = searching and model.spaces and not brief.zones and all(spec.asked for spec in found.specs)
    uncovered = building.uncovered(beside) if all_spaces else None

    placed = set(building.rooms_at(marks.placed, building.rooms))
    placed |= {room for room in building.rooms if any(one.room == room.name for one in brief.luminaires)}
    kept = {spec.room for spec in found.specs if spec.keep}
    lit = [spec for spec in found.specs if spec.is_lit and (not spec.keep or spec.room in placed)]
    if brief.rooms and not lit and not brief.zones:
        raise InputError(_nothing_to_light(found))
    own = [room_area(building, spec.room, spec.zone, len(brief.zones) + i) for i, spec in enumerate(lit)]
    own += stair_areas(building, own, len(brief.zones) + len(own))
    over_ramps = []
    for spec, ramp in _ramps(building, lit):
        zone = replace(spec.zone, name=f"{spec.room.name}, slope")
        own.append(CalculationArea(zone, len(brief.zones) + len(own), None, (Face(ramp.floor, "floor"),)))
        over_ramps += [
            MountingSurface(spec.mount, None, one) for one in ramp.overhead if not (spec.keep or spec.mount.object)
        ]
    marks.on_zones = np.vstack([marks.on_zones, *(area.samples(building, 4) for area in own if brief.mounts)])
    mount_surfaces = marks.mount_surfaces(building)
    areas = marks.areas(building, mount_surfaces, warnings)
    areas = titled(areas + own, len(brief.zones))
    mount_surfaces += marks.under_hidden(building, areas, warnings)
    for spec in lit:
        mount_surfaces += _of_room(building, spec.room, spec.mount, mount_surfaces, marks.on_zones, searching)
    mount_surfaces = [mount_surface for mount_surface in mount_surfaces if mount_surface.room not in kept] + over_ramps
    zones = [*marks.zones, *(area.zone for area in own)]
    suites = suites_of(building, brief, areas, mount_surfaces, kept)
    warnings += _outside_spaces(list(map(building.room_of, uncovered.result()))) if uncovered else []
    return Division(building, zones, suites, kept, warnings)


class _Marks:
    """The sheets that a brief's own zones and mounts mark. A space stands for its room's floor, or its ceiling."""

    def __init__(self, model: Model, geometry: Geometry, brief: Brief, searching: bool) -> None:
        spaces = {space.object for space in model.spaces}

        def sheets(surface: Surface) -> list[Sheet]:
            return marked_sheets(model, geometry, surface) if surface.object and surface.object not in spaces else []

        self.zones = [replace(zone, name=zone.name or zone.object or "Zone") for zone in brief.zones]
        self.mounts = [one for one in brief.mounts if searching or one.object in model.objects or one.object in spaces]
        self._zone_sheets, self._mount_sheets = list(map(sheets, self.zones)), list(map(sheets, self.mounts))
        given = [
            geometry.to_room(np.array(one.points[:: len(one.points) // 48 + 1])) for one in self.zones if one.points
        ]
        self.placed = np.reshape([one.position for one in brief.luminaires], (-1, 3))
        self.on_zones = _some(*map(sample_points, self._zone_sheets), *given)
        self.on_mounts = _some(*map(sample_points, self._mount_sheets), geometry.to_room(self.placed))

    def mount_surfaces(self, building: Building) -> list[MountingSurface]:
        found = []
        for mount, sheets in zip(self.mounts, self._mount_sheets, strict=True):
            found += (
                mounting_surfaces_of(building, mount, mount_sides(building, mount, sheets, self.on_zones))
                if sheets
                else []
            )
            for room in (room for room in building.rooms if room.object == mount.object):
                found += [MountingSurface(mount, room, sheet) for sheet in building.air(room).overhead]
        return found

    def areas(
        self, building: Building, mount_surfaces: list[MountingSurface], warnings: list[str]
    ) -> list[CalculationArea]:
        found: list[CalculationArea] = []
        for number, (zone, sheets) in enumerate(zip(self.zones, self._zone_sheets, strict=True)):
            if zone.points:
                own = [listed_area(building, zone, number)]
            elif not sheets:
                own = [room_area(building, room, zone, number) for room in building.rooms if room.object == zone.object]
            else:
                sides = zone_sides(building, zone, sheets, self.on_mounts)
                own = self._meant(building, zone_areas(building, zone, number, sides), mount_surfaces)
                if is_whole_room(building, zone, sides):
                    warnings.append(
                        f'Zone "{zone.name}" takes in the walls and ceiling of "{zone.object}" as well as its floor. '
                        'For the floor alone, set facing to "up".'
                    )
            if not own:
                raise InputError(f'Every face of zone "{zone.name}" lies inside or under a solid. Check its faces.')
            found += own
        return found

    def under_hidden(
        self, building: Building, areas: list[CalculationArea], warnings: list[str]
    ) -> list[MountingSurface]:
        """A mount over a suspended ceiling means that ceiling."""
        found = []
        names: dict[tuple[str, str], None] = {}
        for room in dict.fromkeys(area.room for area in areas if area.room and area.is_lit):
            marked = [sheet for sheets in self._mount_sheets for sheet in sheets]
            for ceiling in hiding(building, room, marked):
                for mount, sheets in zip(self.mounts, self._mount_sheets, strict=True):
                    if mount.facing != "up" and ceiling in hiding(building, room, sheets):
                        found.append(MountingSurface(mount, room, ceiling))
                        names[mount.object, object_of(building.model, building.geometry, ceiling.face[0])] = None
                        break
        warnings += [
            f'"{mount}" is hidden above "{ceiling}", so the luminaires go on that.' for mount, ceiling in names
        ]
        return found

    def _meant(
        self, building: Building, areas: list[CalculationArea], mount_surfaces: list[MountingSurface]
    ) -> list[CalculationArea]:
        """A slab runs on past the walls. That part of it counts only if something stands outdoors to light it."""
        indoors = [area for area in areas if area.room and not area.room.outdoors]
        if not indoors or len(indoors) == len(areas):
            return areas
        within = {id(one.mount) for one in mount_surfaces if one.room and not one.room.outdoors}
        sources = {one.room for one in mount_surfaces if id(one.mount) not in within}
        if not self.mounts:
            sources = set(building.rooms_at(self.placed, building.places)) - {None}
        lit_outdoors = any(room is None or room.outdoors for room in sources)
        levels = [room.floor_z for room in sources if room]
        return [
            area
            for area in areas
            if area in indoors
            or (area.room is None and _is_roofed(building, area))
            or (lit_outdoors and (not area.room or not levels or area.room.floor_z < max(levels) + 1))
        ]


def object_of(model: Model, geometry: Geometry, triangle: int) -> str:
    """The name of the object that a triangle of the geometry belongs to."""
    return next((name for name, own in model.objects.items() if geometry.source[triangle] in own), "")


def _is_roofed(building: Building, area: CalculationArea) -> bool:
    return bool((cast(building.geometry.tree, area.samples(building), np.array([0, 0, 1.0]))[0] >= 0).mean() > 0.5)


def _some(*points: Array) -> Array:
    every = np.vstack([np.zeros((0, 3)), *points])
    return every[:: len(every) // 300 + 1]


def _ramps(building: Building, lit: list[RoomSpec]) -> list[tuple[RoomSpec, Ramp]]:
    """Each goes with the first room that it leads from."""
    found: list[tuple[RoomSpec, Ramp]] = []
    airs = list(map(building.air, building.rooms))
    for spec in lit:
        air = building.air(spec.room)
        taken = [one.plan for one in airs if abs(one.z - air.z) < HEADROOM_M] + [ramp.plan for _, ramp in found]
        found += [(spec, ramp) for ramp in ramps_of(air, taken)]
    return found


def _outside_spaces(left: list[Room]) -> list[str]:
    words = ["{:.1f} m² around ({:.1f}, {:.1f}, {:.1f}) m".format(room.area_m2, *room.inside) for room in left]
    return [f"No space covers this floor, so it is neither lit nor judged: {'; '.join(words)}."] if left else []


def _nothing_to_light(found: RoomSurvey) -> str:
    if not found.specs:
        return (
            "No room was found in the model. A room needs a floor, walls and a ceiling, with Z up and lengths in "
            "metres. For anything else, mark where luminaires may go and where light is needed."
        )
    unmatched = " ".join(warning for warning in found.warnings if warning.startswith("No room matches"))
    return f"None of the model's {len(found.specs)} rooms is to be lit. {unmatched or 'All are skipped.'}"


def _of_room(
    building: Building, room: Room, mount: Mount, marked: list[MountingSurface], partners: Array, searching: bool
) -> list[MountingSurface]:
    """What is overhead, unless a mark covers it; or the faces that the room's rule names."""
    if mount.object:
        if not searching and mount.object not in building.model.objects:
            return []
        sides = mount_sides(building, mount, marked_sheets(building.model, building.geometry, mount), partners)
        return [
            mount_surface
            for mount_surface in mounting_surfaces_of(building, mount, sides)
            if mount_surface.room is room
        ]
    covered = polygons.union(polygons.footprint(one.sheet.corners) for one in marked if one.room is room)
    return [
        MountingSurface(mount, room, sheet)
        for sheet in building.air(room).overhead
        for plan in [polygons.footprint(sheet.corners)]
        if polygons.overlap(plan, covered).area < plan.area / 2
    ]
