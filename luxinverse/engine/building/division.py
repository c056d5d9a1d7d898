"""Dividing a brief among the rooms: the areas to light and the mounting surfaces of luminaires in each."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field, replace

import numpy as np

from ...arrays import Array
from ...building import polygons
from ...building.building import Building
from ...building.finder import Place
from ...building.floors import HEADROOM_M
from ...building.ramps import Ramp, ramps_of
from ...building.room import Room
from ...design.brief import Brief, Mount, Zone
from ...design.finding import Finding, warning
from ...design.marks.areas import (
    CalculationArea,
    Face,
    MountingSurface,
    area_of,
    mounting_surfaces_of,
    room_area,
    stair_areas,
    titled,
)
from ...design.marks.sides import mount_sides
from ...design.marks.surfaces import marked_sheets
from ...design.rooms.rules import RoomSpec
from ...errors import InputError
from ...geometry.model import Model
from .marks import Marks
from .sanity import check_scale
from .suites import Suite, suites_of
from .survey import RoomSurvey, check_rooms, prepared, survey


@dataclass(eq=False)
class Division:
    building: Building
    zones: list[Zone]  # of the result: the brief's own, then one for each room, then those of stairs
    suites: list[Suite]
    kept: set[Room] = field(default_factory=set)  # whose luminaires stay as they are
    findings: list[Finding] = field(default_factory=list)


def divide(model: Model, brief: Brief, searching: bool) -> Division:
    """Marks and rooms both become areas and mounting surfaces here. No later stage knows which they came from."""
    if searching and not (brief.mounts or brief.rooms):
        raise InputError("Nothing says where luminaires may go. Mark faces for them, or add a [[mount]] or a [[room]].")
    if not (brief.zones or brief.rooms):
        raise InputError("Nothing says where light is needed. Mark faces for a zone, or add a [[zone]] or a [[room]].")
    model, geometry = prepared(model, brief)
    marks = Marks(model, geometry, brief, searching)
    of_scale = check_scale(geometry, marks.on_zones, marks.on_mounts) if len(marks.on_zones) else []
    found = survey(model, geometry, brief)
    building, findings = found.building, found.findings + (check_rooms(found.building) if brief.rooms else of_scale)
    kept = {spec.room for spec in found.specs if spec.keep}
    all_spaces = searching and model.spaces and not brief.zones and all(spec.asked for spec in found.specs)
    with ThreadPoolExecutor(1) as beside:
        uncovered = building.uncovered(beside) if all_spaces else None
        lit = _to_light(found, brief, marks)
        own, over_ramps = _areas_of_rooms(building, lit, len(brief.zones))
        marks.on_zones = np.vstack([marks.on_zones, *(area.samples(building, 4) for area in own if brief.mounts)])
        surfaces = marks.mount_surfaces(building)
        areas = titled(marks.areas(building, surfaces) + own, len(brief.zones))
        surfaces += marks.under_hidden(building, areas)
        for spec in lit:
            surfaces += _of_room(building, spec.room, spec.mount, surfaces, marks.on_zones, searching)
        suites = suites_of(building, brief, areas, [one for one in surfaces if one.room not in kept] + over_ramps, kept)
        findings += marks.findings + (_outside_spaces(building, uncovered.result()) if uncovered else [])
    return Division(building, [*marks.zones, *(area.zone for area in own)], suites, kept, findings)


def _to_light(found: RoomSurvey, brief: Brief, marks: Marks) -> list[RoomSpec]:
    """A room that keeps its luminaires is judged only if it has any."""
    building = found.building
    placed = set(building.rooms_at(marks.placed, building.rooms))
    placed |= {room for room in building.rooms if any(one.room == room.name for one in brief.luminaires)}
    lit = [spec for spec in found.specs if spec.is_lit and (not spec.keep or spec.room in placed)]
    if not (lit or brief.zones):
        raise InputError(_nothing_to_light(found))
    return lit


def _areas_of_rooms(
    building: Building, lit: list[RoomSpec], first: int
) -> tuple[list[CalculationArea], list[MountingSurface]]:
    """Numbered from `first`: the working planes, the stairs and the ramps. With the ceilings over the ramps."""
    areas = [room_area(building, spec.room, spec.zone, first + i) for i, spec in enumerate(lit)]
    areas += stair_areas(building, areas, first + len(areas))
    over_ramps = []
    for spec, ramp in _ramps(building, lit):
        zone = replace(spec.zone, name=f"{spec.room.name}, slope")
        areas.append(area_of(zone, first + len(areas), None, (Face(ramp.floor, "floor"),)))
        if not (spec.keep or spec.mount.object):
            over_ramps += [MountingSurface(spec.mount, None, one) for one in ramp.overhead]
    return areas, over_ramps


def _ramps(building: Building, lit: list[RoomSpec]) -> list[tuple[RoomSpec, Ramp]]:
    """Each goes with the first room that it leads from."""
    found: list[tuple[RoomSpec, Ramp]] = []
    airs = list(map(building.air, building.rooms))
    for spec in lit:
        air = building.air(spec.room)
        taken = [one.plan for one in airs if abs(one.z - air.z) < HEADROOM_M] + [ramp.plan for _, ramp in found]
        found += [(spec, ramp) for ramp in ramps_of(air, taken)]
    return found


def _outside_spaces(building: Building, places: list[Place]) -> list[Finding]:
    left = list(map(building.room_of, places))
    words = ["{:.1f} m² around ({:.1f}, {:.1f}, {:.1f}) m".format(room.area_m2, *room.inside) for room in left]
    text = f"No space covers this floor, so it is neither lit nor judged: {'; '.join(words)}."
    return [warning("not_judged", text)] if left else []


def _nothing_to_light(found: RoomSurvey) -> str:
    if not found.specs:
        return (
            "No room was found in the model. A room needs a floor, walls and a ceiling, with Z up and lengths in "
            "metres. For anything else, mark where luminaires may go and where light is needed."
        )
    unmatched = " ".join(one.text for one in found.findings if one.code == "rule_matches_nothing")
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
