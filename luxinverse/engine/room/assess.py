"""The final calculation of a job: from luminaires to judged areas and false colours."""

import numpy as np

from ...design.brief import Luminaire
from ...design.measure.limits import ZoneLimits
from ...design.result import Check, Design, Mesh, Plan, Result, ZoneResult
from ...transport.lighting import Light, Lighting, LocalLuminaire
from ...transport.surface_light import picture_of
from . import advice
from .scene import Scene

NO_PLAN = Plan((1.0, 0.0, 0.0), np.zeros((0, 2, 3)), np.zeros((0, 2, 3)))  # plans are drawn for whole storeys


class Assessor:
    def __init__(self, scene: Scene, lighting: Lighting, searched: bool) -> None:
        """A design that was `searched` for fails if it does not hold on the fine grid. Any other gets a warning."""
        self.scene, self.lighting, self.searched = scene, lighting, searched
        self.picture = picture_of(lighting.room, scene.sensors)

    def design(self, label: str, own: list[Luminaire], borrowed: list[Luminaire] | None = None) -> Design:
        """`borrowed` luminaires shine in from other rooms."""
        scene, factor = self.scene, self.scene.brief.maintenance_factor
        luminaires = [scene.local(placed) for placed in (*own, *(borrowed or []))]
        light = self.lighting.total(luminaires)
        zones, warnings = [], []
        for limits in scene.zones:
            places = np.reshape([one.position for one in luminaires[: len(own)]], (-1, 3))
            density = float(limits.density_at(places) @ np.array([one.watts for one in own]))
            zone, between = self._zone(limits, luminaires, light, density)
            missed = [check for check in between if not check.met]
            zone.checks += missed if self.searched and all(check.met for check in zone.checks) else []
            zones.append(zone)
            warnings += advice.shortfalls(limits.zone.area.title, zone.checks)
            if between:
                warnings += [] if self.searched else advice.between_points(limits.zone.area.title, missed)
            else:
                warnings += advice.dark_spot(limits.zone, zone) + advice.misleading_average(limits.zone, zone)
            warnings += advice.out_of_reach(limits.zone.area.title, zone) if limits.is_lit else []
        warnings += advice.misplaced(own, [self.lighting.of(one) for one in luminaires[: len(own)]], zones)
        warnings += advice.overlapping(own, luminaires[: len(own)], scene.brief.point_sources)
        surface_lux = (factor * self.picture.lux(self.lighting, luminaires, light.on_clusters)).astype(np.float32)
        return Design(label, own, zones, surface_lux, None, self._difference(zones), warnings)

    def result(self, designs: list[Design]) -> Result:
        scene, model = self.scene, self.scene.job.model
        surfaces = Mesh(scene.geometry.to_world(self.picture.vertices), self.picture.triangles)
        used = [model.materials[i] for i in np.unique(model.material_of)]
        views = self.lighting.views
        notes = [views.note] if views.note else []
        return Result(scene.brief, designs, surfaces, NO_PLAN, used, 0.0, visibility=views.name, notes=notes)

    def _zone(
        self, limits: ZoneLimits, luminaires: list[LocalLuminaire], light: Light, density: float
    ) -> tuple[ZoneResult, list[Check]]:
        """With the checks on its fine grid."""
        geometry, factor, zone = self.scene.geometry, self.scene.brief.maintenance_factor, limits.zone
        lux, glare = factor * (light.direct + light.indirect), limits.glare_figures(luminaires, light)
        points = np.round(geometry.to_world(zone.sensors.points), 6)
        normals = np.round(zone.sensors.normals @ geometry.axes, 9) + 0.0
        checks = limits.checks(geometry, lux, glare, density)
        result = ZoneResult(zone.brief.name, points, normals, lux[limits.spans["average"]], checks)
        result.weights, result.room, result.asked = zone.weights_m2, limits.room, zone.brief
        result.ugr_table, result.ugr_observers = glare.table, glare.observers
        result.ugr = max((check.value for check in result.checks if check.limit.startswith("ugr")), default=None)
        result.area_m2 = sum(sheet.area for sheet in zone.sheets)
        result.height_m, result.border_m, result.spacing_m = map(float, (zone.height_m, zone.border_m, zone.spacing_m))
        if not (fine := zone.fine):
            return result, []
        direct, indirect = fine.lux(self.lighting, luminaires, light)
        result.fine_grid = Mesh(geometry.to_world(fine.vertices), fine.triangles.astype(np.int32))
        result.fine_lux = (factor * (direct + indirect)).astype(np.float32)
        darkest = None
        if limits.between_points[1]:
            least, places = fine.darkest(self.lighting, luminaires, direct, indirect)
            darkest = factor * least, places
        return result, limits.fine_checks(geometry, factor * float((direct + indirect) @ fine.shares), darkest)

    def _difference(self, zones: list[ZoneResult]) -> float | None:
        pairs = [
            (zone.lux, one.target) for one, zone in zip(self.scene.zones, zones, strict=True) if one.target is not None
        ]
        if not pairs:
            return None
        lux, target = (np.concatenate(side) for side in zip(*pairs, strict=True))
        return float(np.linalg.norm(lux - target) / (np.linalg.norm(target) + 1e-9))  # Eq. 8, made relative
