"""Why a design fails, and what would help."""

from collections.abc import Iterator

import numpy as np

from ...arrays import Array, unit, vector
from ...design.marks.areas import CalculationArea
from ...design.measure.limits import ZoneLimits
from ...design.result import Check, Design, ZoneResult
from ...geometry.rays import LIFT, cast
from ...search.candidates import Candidates
from ..building.division import object_of
from .advice import at, shortfalls
from .scene import Scene

_IN_SHADOW = 0.15  # of the nearest positions at most can be seen from a point that something shades


def unreached(areas: list[CalculationArea], design: Design) -> list[str]:
    """For a job that has nowhere to put a luminaire."""
    warnings = []
    for area, zone in zip(areas, design.zones, strict=True):
        if missed := shortfalls(area.title, zone.checks):
            where = (
                f'"{area.room.name}" ({area.room.area_m2:.1f} m², around {at(area.room.inside)})' if area.room else "it"
            )
            help_ = (
                "mark a mount in sight of it, or leave it out"
                if area.zone.object or area.zone.points
                else "give it a ceiling, or skip it"
            )
            warnings += [missed[0], f"No mount reaches {where}. What would help: {help_}."] if area.is_lit else missed
    return warnings


def remedies(scene: Scene, candidates: Candidates, design: Design, placed: Design, cut_short: bool) -> list[str]:
    """What would help with the limits that the closest design fails. `placed` has the locked luminaires alone."""
    goal = scene.brief.goal
    capped = len(design.luminaires) >= 0.8 * goal.max_luminaires
    tips = [f"give the search more than {goal.seconds:g} s"] if cut_short else []
    in_sight = candidates.responses.sources.visible.any(axis=0)
    for limits, zone, before in zip(scene.zones, design.zones, placed.zones, strict=True):
        broken = {check.limit for check in before.checks if check.limit in ("maximum", "ugr_table") and not check.met}
        for check in (check for check in zone.checks if not check.met):
            if check.limit in broken:
                tips.append(
                    f"move or unlock the locked luminaires, which break the limit on {check.label} by themselves"
                )
            elif not check.at_most and (shaded := _shade(scene, limits, zone, check, in_sight)):
                tips.append(shaded)
            else:
                tips += _tips(check, scene, capped)
    keys = ("kinds", "mounting", "cct", "cri")
    if tips and (asked := [key for key in keys if any(getattr(one.mount, key) for one in scene.planes)]):
        tips.append(f"let in more products by easing the mount's {' or '.join(asked)}")
    return [f"What would help: {'; '.join(dict.fromkeys(tips))}."] if tips else []


def _shade(scene: Scene, limits: ZoneLimits, zone: ZoneResult, check: Check, in_sight: Array) -> str:
    """What stands between the dark places and the mounts, if anything does."""
    geometry, sensors, poses = scene.geometry, limits.zone.sensors, scene.poses
    assert poses
    hidden = np.flatnonzero(~in_sight[limits.spans["average"]])
    if check.where:
        point = geometry.to_room(np.array(check.where))
    elif len(hidden) > len(zone.lux) / 4:
        point = sensors.points[hidden[zone.lux[hidden].argmin()]]
    else:
        return ""
    eye = point + 2 * LIFT * sensors.normals[np.linalg.norm(sensors.points - point, axis=1).argmin()]
    steps = poses.positions - eye
    steps = steps[np.argsort(np.linalg.norm(steps, axis=1), kind="stable")[:24]]
    found, distance = cast(geometry.tree, eye, unit(steps))
    blocked = (distance < np.linalg.norm(steps, axis=1) - 0.01) & (geometry.transmittance[found] == 0)
    if blocked.mean() < 1 - _IN_SHADOW:
        return ""
    names = [object_of(scene.job.model, geometry, triangle) for triangle in found[blocked]]
    count = f", and {len(hidden)} of its points see none" if len(hidden) > 1 else ""
    title, place = limits.zone.area.title, at(vector(geometry.to_world(point)))
    remedy = "mark a mount" if _is_marked(scene) else "place a luminaire by hand"
    return (
        f"{remedy} in sight of {place} in {title[0].lower()}{title[1:]}, or leave that place out: "
        f'"{max(names, key=names.count)}" hides it from the mounts{count}'
    )


def _tips(check: Check, scene: Scene, capped: bool) -> Iterator[str]:
    goal = scene.brief.goal
    if check.limit.startswith("ugr"):
        yield "add low-glare products with a stated luminous area to the catalogue, or raise the UGR limit"
    elif check.limit == "power_density":
        yield "raise the limit on W/m², add more efficient products, or use lighter finishes"
    elif check.at_most:
        yield "raise the maximum, allow dimming, or add weaker products with wider beams"
    else:
        if capped:
            yield f"allow more than {goal.max_luminaires} luminaire{'s' * (goal.max_luminaires != 1)}"
        if goal.min_spacing:
            yield f"let luminaires stand closer than {goal.min_spacing:g} m"
        if goal.layout == "grid" and (module := max(plane.mount.module for plane in scene.planes)):
            yield f"free the rows from the ceiling module of {module:g} m"
        if check.where is None:
            yield f"add stronger products{', mark more room for mounts,' * _is_marked(scene)} or use lighter finishes"
            return
        if not _is_marked(scene):
            yield "place a luminaire by hand near the darkest point and lock it, or split the room there"
            return
        yield "mark a mount nearer to the darkest point, or give the zone a wider border"
        if goal.layout == "grid":
            yield "use a free layout"
        elif goal.max_types == 1 and goal.max_luminaires > 1:
            yield "allow more types"


def _is_marked(scene: Scene) -> bool:
    return any(plane.mount.object for plane in scene.planes)
