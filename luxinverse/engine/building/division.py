"""Dividing a brief among the rooms: the areas to light and the mounting surfaces of luminaires in each."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from itertools import count

import numpy as np

from ...arrays import Array
from ...building import polygons
from ...building.building import Building
from ...building.room import Room
from ...design.brief import Brief, Mount, Zone
from ...design.existing.survey import places_in_use
from ...design.finding import Finding
from ...design.marks.areas import (
    CalculationArea,
    MountingSurface,
    mounting_surfaces_of,
    titled,
)
from ...design.marks.sides import mount_sides
from ...design.marks.surfaces import marked_sheets
from ...design.rooms.rules import RoomSpec
from ...errors import InputError
from ...geometry.model import Model
from .marks import Marks
from .room_areas import areas_of_rooms, to_the_standard
from .sanity import check_scale
from .schemes import with_products, with_schemes
from .suites import Suite, suites_of
from .survey import RoomSurvey, check_rooms, prepared, survey
from .unjudged import left_unjudged


@dataclass(eq=False)
class Division:
    building: Building
    zones: list[Zone]  # of the result: the brief's own, then one for each room, then those of stairs, ramps and tasks
    suites: list[Suite]
    kept: set[Room] = field(default_factory=set)  # whose luminaires stay as they are
    findings: list[Finding] = field(default_factory=list)
    asks_for_all: bool = False  # the brief has a rule for every room
    kept_surfaces: list[MountingSurface] = field(default_factory=list)  # nothing is added there, but they are drawn

    @property
    def lights_all(self) -> bool:
        """Whether the brief asks for new lighting in the whole building."""
        return self.asks_for_all and not self.kept


def divide(model: Model, brief: Brief, searching: bool, on_rooms: Callable[[Building], None]) -> Division:
    """Marks and rooms both become areas and mounting surfaces here. No later stage knows which they came from."""
    if searching and not (brief.mounts or brief.rooms):
        raise InputError("Nothing says where luminaires may go. Mark faces for them, or add a [[mount]] or a [[room]].")
    if not (brief.zones or brief.rooms):
        raise InputError("Nothing says where light is needed. Mark faces for a zone, or add a [[zone]] or a [[room]].")
    model, geometry = prepared(model, brief)
    marks = Marks(model, geometry, brief, searching)
    of_scale = check_scale(geometry, marks.on_zones, marks.on_mounts) if len(marks.on_zones) else []
    found = survey(model, geometry, brief, on_rooms)
    building, findings = found.building, found.findings + (check_rooms(found.building) if brief.rooms else of_scale)
    kept = {spec.room for spec in found.specs if spec.keep}
    lit = _to_light(found, brief, marks)
    own, over_ramps = areas_of_rooms(building, lit)
    marks.on_zones = np.vstack([marks.on_zones, *(area.samples(building, 4) for area in own if brief.mounts)])
    surfaces = marks.mount_surfaces(building)
    areas = _numbered(marks.areas(building, surfaces) + own, len(brief.zones))
    areas = _numbered(to_the_standard(building, brief, areas, lit), len(brief.zones))
    surfaces += marks.under_hidden(building, areas)
    for spec in lit:
        surfaces += _of_room(building, spec.room, spec.mount, surfaces, marks.on_zones, searching)
    lighting = [(one.room, one) for one in surfaces if one.room not in kept]
    lighting, conflicts = with_products(brief, areas, lit, lighting + [(spec.room, one) for spec, one in over_ramps])
    of_kept = with_schemes(building, brief, areas, [(one.room, one) for one in surfaces if one.room in kept])
    surfaces = with_schemes(building, brief, areas, lighting)
    suites = suites_of(building, brief, areas, surfaces, kept)
    findings += marks.findings + left_unjudged(building, brief, areas, found.specs) + conflicts * searching
    zones = [*marks.zones, *(area.zone for area in areas if area.role != "marked")]
    return Division(building, zones, suites, kept, findings, all(spec.asked for spec in found.specs), of_kept)


def _to_light(found: RoomSurvey, brief: Brief, marks: Marks) -> list[RoomSpec]:
    """A room that keeps its luminaires is judged only if it has any."""
    building = found.building
    placed = set(building.rooms_at(marks.placed, building.rooms))
    placed |= {room for room in building.rooms if any(one.room == room.name for one in brief.luminaires)}
    if building.model.fixtures and any(spec.keep for spec in found.specs):
        placed |= set(building.rooms_at(places_in_use(building.model.fixtures, brief), building.rooms))
    lit = [spec for spec in found.specs if spec.is_lit and (not spec.keep or spec.room in placed)]
    if not (lit or brief.zones):
        raise InputError(_nothing_to_light(found))
    return lit


def _numbered(areas: list[CalculationArea], first: int) -> list[CalculationArea]:
    """Those that the brief marks have their numbers. Each of the others is a zone of its own."""
    numbers = count(first)
    return titled([area if area.role == "marked" else replace(area, number=next(numbers)) for area in areas], first)


def _nothing_to_light(found: RoomSurvey) -> str:
    if not found.specs and (open_ := [one.text for one in found.findings if one.code == "no_ceiling"]):
        return f"No room was found, since the model has no ceiling. {open_[0]} Add the ceilings, or a roof."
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
