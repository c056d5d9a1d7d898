"""Giving each mounting surface its room's scheme, its type of ceiling and the products that were chosen for it."""

from dataclasses import replace

import numpy as np

from ...building.air import LEVEL
from ...building.building import Building
from ...building.ceilings import ceiling_of
from ...building.room import Room
from ...design.brief import Brief, Mount
from ...design.finding import Finding, quoted, titled_room, warning
from ...design.marks.areas import CalculationArea, MountingSurface
from ...design.mounting.ceilings import as_corrected
from ...design.products.chosen import reader, settle
from ...design.rooms.rules import RoomSpec
from ...design.rooms.uses import use_of
from ...design.schemes.scheme import Scheme
from ...design.schemes.scheme_file import read_schemes
from ...design.standards.presets import STANDARDS
from ...geometry import mesh
from .suites import open_pairs


def with_schemes(
    building: Building, brief: Brief, areas: list[CalculationArea], surfaces: list[tuple[Room | None, MountingSurface]]
) -> list[MountingSurface]:
    """Each surface comes with the room that it lights."""
    schemes = _by_room(building, brief, areas) if surfaces and STANDARDS[brief.standard].is_whole else {}
    found = []
    for room, surface in surfaces:
        if room in schemes and surface.sheet.normal[2] < -LEVEL:
            ceiling = as_corrected(ceiling_of(building, surface.sheet), given := surface.mount)
            mount = replace(given, ceiling_type=ceiling.type, module=ceiling.module_m)
            is_set_out = bool(given.module or given.module_origin)
            surface = replace(surface, mount=mount, scheme=schemes[room], is_set_out=is_set_out)
        found.append(surface)
    return found


def with_products(
    brief: Brief, areas: list[CalculationArea], lit: list[RoomSpec], surfaces: list[tuple[Room | None, MountingSurface]]
) -> tuple[list[tuple[Room | None, MountingSurface]], list[Finding]]:
    """And a finding on each conflict between two choices."""
    specs: dict[Room | None, RoomSpec] = {spec.room: spec for spec in lit}
    firsts = {area.room: area for area in reversed(areas)}
    read, found, findings = reader(brief.corrections), [], []
    for room, surface in surfaces:
        spec, area = specs.get(room), firsts.get(room)
        preset = spec.room.preset if spec else area.zone.preset if area else None
        products, own = (spec.products, Mount(**spec.own_mounting)) if spec else ({}, Mount())
        chosen, conflicts = settle(products, brief.product_for.get(preset or "", ""), own, surface.mount, read)
        found.append((room, replace(surface, chosen=chosen)))
        title = titled_room(room.name) if room else quoted(surface.mount.object)
        findings += [warning("product_conflict", title, ": ", one, room=room.name if room else "") for one in conflicts]
    return found, list(dict.fromkeys(findings))


def _by_room(building: Building, brief: Brief, areas: list[CalculationArea]) -> dict[Room | None, Scheme]:
    """Rooms with no wall between them are one space, which has the colour of the largest."""
    planes = (
        area for area in areas if area.room and not area.room.outdoors and area.role_in_results == "working plane"
    )
    presets = {area.room: area.zone.preset for area in planes if area.room and area.zone.preset}
    rooms, schemes = list(presets), read_schemes(brief.schemes)
    use = use_of(
        [replace(room, preset=presets.get(room, room.preset)) for room in dict.fromkeys([*building.rooms, *rooms])]
    )
    tasks = [[area.task for area in areas if area.task and area.room is room] for room in rooms]
    own = [
        schemes.of(presets[room], use, its, room.ceiling.type if room.ceiling else "")
        for room, its in zip(rooms, tasks, strict=True)
    ]
    if len({scheme.cct for scheme in own}) > 1:
        pairs = np.array([(rooms.index(a), rooms.index(b)) for a, b in open_pairs(building, rooms)], int).reshape(-1, 2)
        for space in mesh.members(mesh.components(len(rooms), *pairs.T)):
            colours = own[max(space, key=lambda i: rooms[i].area_m2)].cct
            for i in space:
                own[i] = replace(own[i], cct=colours)
    return dict(zip(rooms, own, strict=True))
