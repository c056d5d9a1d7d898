"""Giving each design of a result its emergency lighting."""

from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np
import shapely

from ..building.building import Building
from ..design.brief import Brief, Luminaire
from ..design.finding import warning
from ..design.result import Design, Result
from ..design.standards.emergency import EMERGENCY_STANDARDS
from ..language import phrase
from ..photometry.product import Product
from ..transport.lighting import LocalLuminaire
from .building.project import Project
from .room.scene import in_world, local
from .stages import Stages

if TYPE_CHECKING:  # a run with no escape lighting need not import it
    from ..escape.scene import EmergencyScene, EscapePlan

_STAGE = "Lighting the escape routes"


class EmergencyLighting:
    """It is made before the normal lighting is sought, so that a catalogue which will not do is refused at once."""

    def __init__(self, brief: Brief, searching: bool) -> None:
        self._brief, asked = brief, brief.emergency
        self._given = [one for one in brief.luminaires if brief.is_for_emergencies(one)]
        placed = self._given or any(one.emergency for one in brief.luminaires)
        self._designs = bool(asked and not asked.keep and (searching or not placed))
        self._products: list[Product] = []
        if asked and self._designs:
            from ..escape.products import emergency_products

            self._products = emergency_products(brief, EMERGENCY_STANDARDS[asked.standard])

    def add_to(self, result: Result, project: Project, stages: Stages) -> None:
        result.brief = replace(result.brief, luminaires=self._brief.luminaires, emergency=self._brief.emergency)
        if not (asked := self._brief.emergency):
            for design in result.designs:
                design.unjudged_emergency = project.located(self._given)
            return
        from ..escape.scene import EscapePlan

        with stages.timed("search" if self._designs else "check"):
            stages.report(_STAGE, 0.98)
            plan = EscapePlan(
                project.building, self._brief, asked, {room.name for room in result.rooms if not room.skipped}
            )
            for design in result.designs:
                self._add(design, plan, stages)

    def _add(self, design: Design, plan: "EscapePlan", stages: Stages) -> None:
        from ..escape.judge import Judge
        from ..escape.scene import EmergencyScene

        geometry, normal = plan.building.geometry, dict[str, list[LocalLuminaire]]()
        for one in design.luminaires:
            normal.setdefault(one.room, []).append(local(geometry, one))
        scene = EmergencyScene(plan, normal)
        combined = [replace(one, dimming=one.emergency, emergency=0.0) for one in design.luminaires if one.emergency]
        given = [replace(one, layer="emergency") for one in self._given] + combined
        placed = {id(own): one for one, own in zip(given, _housed(scene, plan.building, given), strict=True)}
        scene.signpost()
        if self._designs:
            scene.design(self._products, lambda _: stages.report(_STAGE, 0.98))
        homes = [(room.name, one) for room, own in scene.inside.items() for one in own]
        doors = {id(one): needs.room.name for door, (needs, _) in plan.outsides.items() for one in scene.before(door)}
        homes += [(doors.get(id(one), ""), one) for one in scene.outside]
        luminaires = [replace(placed.get(id(one)) or in_world(geometry, one), room=room) for room, one in homes]
        shares = {np.round(one.position, 3).tobytes(): one.dimming for one in luminaires if one.layer != "emergency"}
        design.luminaires = [
            replace(one, emergency=shares.get(np.round(one.position, 3).tobytes(), 0.0)) for one in design.luminaires
        ]
        judge = Judge(scene)
        design.emergency = judge.verdict(luminaires)
        design.findings += judge.findings
        if not (luminaires or self._designs):
            design.findings.append(
                warning("escape", phrase("There are no emergency luminaires yet. Optimize places them."))
            )


def _housed(scene: "EmergencyScene", building: Building, given: list[Luminaire]) -> list[LocalLuminaire]:
    """Put each into the room whose plan it is over, or else outside."""
    placed = [local(building.geometry, one) for one in given]
    rooms = building.rooms_at(np.reshape([one.position for one in given], (-1, 3)), scene.plan.ways.rooms)
    for one, room in zip(placed, rooms, strict=True):
        if room and building.air(room).plan.dwithin(shapely.Point(one.position[:2]), 0.02):
            scene.inside.setdefault(room, []).append(one)
        else:
            scene.outside.append(one)
    return placed
