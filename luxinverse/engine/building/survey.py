"""A model's rooms, with what a brief asks of each."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from ...arrays import UP
from ...building import polygons, spaces
from ...building.building import Building
from ...building.finder import Place
from ...building.racks import with_full_racks
from ...building.room import Room
from ...building.room_list import find_building
from ...design.brief import Brief, brief_for_rooms
from ...design.finding import Code, Finding, warning, warnings_of
from ...design.reading.check import check_brief
from ...design.rooms.names import guess_presets
from ...design.rooms.rules import RoomSpec, apply_rules
from ...design.standards.presets import STANDARDS
from ...geometry.model import Model
from ...geometry.prepare import Geometry, prepare_geometry
from ...language import joined, phrase
from .sanity import check_scale, materials_in_use

_NARROWEST_YARD_M = 1.5


@dataclass(eq=False)
class RoomSurvey:
    building: Building  # its model has the brief's figures for materials, and the floors and ceilings of spaces
    specs: list[RoomSpec]
    findings: list[Finding]


def list_rooms(model: Model, brief: Brief | None = None) -> list[Room]:
    """By storey, from the lowest up, as the brief's [[room]] tables leave them."""
    return surveyed(model, brief or brief_for_rooms()).building.rooms


def surveyed(model: Model, brief: Brief) -> RoomSurvey:
    check_brief(brief)
    found = survey(*prepared(model, brief), brief)
    found.findings += check_rooms(found.building)
    return found


def prepared(model: Model, brief: Brief) -> tuple[Model, Geometry]:
    """The model as it is to be lit, and its geometry."""
    materials, warnings = materials_in_use(model, brief)
    model = replace(model, materials=materials, warnings=[*model.warnings, *warnings])
    if STANDARDS[brief.standard].is_whole:
        model = with_full_racks(model, {one.object for one in (*brief.zones, *brief.mounts)})
    if outlines := spaces.outlines_in_use(model):
        model = spaces.with_floors(model, prepare_geometry(model) if len(model.triangles) else None, outlines)
        guesses = guess_presets([outline.space.name for outline in outlines])
        indoors = [
            one for one, guess in zip(outlines, guesses, strict=True) if not (guess.skipped or one.space.outdoors)
        ]
        model = spaces.with_shells(model, prepare_geometry(model), indoors)
    return model, prepare_geometry(model)


def survey(
    model: Model, geometry: Geometry, brief: Brief, on_rooms: Callable[[Building], None] = lambda _: None
) -> RoomSurvey:
    """`on_rooms` hears of the rooms as they are found, before the brief's rules."""
    on_rooms(building := find_building(model, geometry))
    specs, findings = apply_rules(building, brief)
    of_rooms = [*warnings_of("model", building.remarks), *no_rooms(building)] if brief.rooms else []
    return RoomSurvey(building, specs, [*warnings_of("model", model.warnings), *findings, *of_rooms])


def no_rooms(building: Building) -> list[Finding]:
    """The places that might be taken for rooms, and why they are none."""
    roofless = [one for one in building.roofless if polygons.is_wider(one.plan, _NARROWEST_YARD_M)]
    return [
        *floors_left_out(
            building,
            "no_ceiling",
            phrase("These floors have walls but no ceiling, so they are neither lit nor judged"),
            roofless,
        ),
        *floors_left_out(
            building,
            "not_judged",
            phrase("These narrow spaces have no way in. They are taken for cavities, neither lit nor judged"),
            building.cavities,
        ),
    ]


def floors_left_out(building: Building, code: Code, lead: str, places: list[Place]) -> list[Finding]:
    floors = (
        phrase("{area:.1f} m² around ({x:.1f}, {y:.1f}, {z:.1f}) m", area=room.area_m2, x=x, y=y, z=z)
        for room in building.rooms_of(places)
        for x, y, z in [room.inside]
    )
    return [warning(code, lead, ": ", joined(floors, "; "), ".")] if places else []


def check_rooms(building: Building) -> list[Finding]:
    """`check_scale` for a model in which nothing is marked."""
    geometry, roofed = building.geometry, [room for room in building.rooms if room.height_m]
    if not roofed:
        return check_scale(geometry, geometry.extent, np.zeros((0, 3)))
    usual = sorted(roofed, key=lambda room: room.height_m)[len(roofed) // 2]
    floor = geometry.to_room(np.array([[*usual.inside[:2], usual.floor_z]]))
    return check_scale(geometry, floor, floor + usual.height_m * UP)
