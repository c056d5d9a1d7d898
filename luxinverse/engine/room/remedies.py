"""Why a design fails, and what would help."""

from collections.abc import Iterator

import numpy as np

from ...arrays import Array, unit, vector
from ...design.finding import Finding, Title, Words, warning
from ...design.marks.areas import CalculationArea
from ...design.measure.measured import MeasuredArea
from ...design.result import Check, Design, ZoneResult
from ...design.standards.asked import AROUND
from ...design.standards.requirements import Maximum, TableGlare
from ...geometry.rays import LIFT, cast
from ...search.candidates import Candidates
from .advice import shortfalls
from .scene import Scene

_IN_SHADOW = 0.15  # of the nearest positions at most can be seen from a point that something shades
_AROUND = {key for role in AROUND for key in (role, f"{role}_uniformity")}
_NEARLY_CAPPED = 0.8  # of the most luminaires allowed


def unreached(areas: list[CalculationArea], design: Design) -> list[Finding]:
    """For a job that has nowhere to put a luminaire."""
    findings = []
    for area, zone in zip(areas, design.zones, strict=True):
        missed, room = shortfalls(area, zone.checks), area.room
        if missed and area.is_lit:
            place: Words = (
                (Title(f'"{room.name}"'), f" ({room.area_m2:.1f} m², around ", room.inside, ")") if room else ("it",)
            )
            marked = area.zone.object or area.zone.points
            help_ = "mark a mount in sight of it, or leave it out" if marked else "give it a ceiling, or skip it"
            words = "No mount reaches ", *place, f". What would help: {help_}."
            missed[1:] = [warning("no_mount", *words, room=area.room_name)]
        findings += missed
    return findings


def remedy(*tips: Words, room: str = "") -> Finding:
    words = [word for tip in tips for word in ("; ", *tip)][1:]
    return warning("remedy", "What would help: ", *words, ".", room=room)


def remedies(scene: Scene, candidates: Candidates, design: Design, placed: Design, cut_short: bool) -> list[Finding]:
    """What would help with the limits that the closest design fails. `placed` has the locked luminaires alone."""
    goal = scene.brief.goal
    capped = len(design.luminaires) >= _NEARLY_CAPPED * goal.max_luminaires
    tips: list[Words] = [(f"give the search more than {goal.seconds:g} s",)] if cut_short else []
    in_sight = candidates.responses.sources.visible.any(axis=0)
    for area, zone, before in zip(scene.areas, design.zones, placed.zones, strict=True):
        broken = {check.limit for check in before.checks if not check.met} & {Maximum.KEY, TableGlare.KEY}
        own = {one.key: one.REMEDY for one in area.area.requirements}
        for check in (check for check in zone.checks if not check.met):
            if check.limit in broken:
                tips.append(
                    (f"move or unlock the locked luminaires, which break the limit on {check.label} by themselves",)
                )
            elif own.get(check.limit):
                tips.append((own[check.limit],))
            elif check.limit in _AROUND:
                tips.append(("use lighter finishes, or add products with wider beams or some light upward",))
            elif shaded := _shade(scene, area, zone, check, in_sight):
                tips.append(shaded)
            else:
                tips += [(tip,) for tip in _for_more_light(check, scene, capped)]
    keys = ("kinds", "mounting", "cct", "cri")
    if tips and (asked := [key for key in keys if any(getattr(one.mount, key) for one in scene.planes)]):
        tips.append((f"let in more products by easing the mount's {' or '.join(asked)}",))
    failing = next((check.room for zone in design.zones for check in zone.checks if not check.met), "")
    return [remedy(*dict.fromkeys(tips), room=failing)] if tips else []


def _shade(scene: Scene, area: MeasuredArea, zone: ZoneResult, check: Check, in_sight: Array) -> Words:
    """What stands between the dark places and the mounts, if anything does."""
    geometry, own, poses = scene.geometry, area.own, scene.poses
    assert poses
    hidden = np.flatnonzero(~in_sight[own.sensors])
    if check.where:
        point = geometry.to_room(np.array(check.where))
    elif len(hidden) > len(zone.lux) / 4:
        point = own.points[hidden[zone.lux[hidden].argmin()]]
    else:
        return ()
    eye = point + 2 * LIFT * own.normals[np.linalg.norm(own.points - point, axis=1).argmin()]
    steps = poses.positions - eye
    steps = steps[np.argsort(np.linalg.norm(steps, axis=1), kind="stable")[:24]]
    found, distance = cast(geometry.tree, eye, unit(steps))
    blocked = (distance < np.linalg.norm(steps, axis=1) - 0.01) & (geometry.transmittance[found] == 0)
    if blocked.mean() < 1 - _IN_SHADOW:
        return ()
    names = [scene.job.model.object_of(geometry.source[triangle]) for triangle in found[blocked]]
    count = f", and {len(hidden)} of its points see none" if len(hidden) > 1 else ""
    return (
        f"{'mark a mount' if _is_marked(scene) else 'place a luminaire by hand'} in sight of ",
        vector(np.round(geometry.to_world(point), 6)),
        " in ",
        Title(area.area.title, mid_sentence=True),
        f', or leave that place out: "{max(names, key=names.count)}" hides it from the mounts{count}',
    )


def _for_more_light(check: Check, scene: Scene, capped: bool) -> Iterator[str]:
    goal = scene.brief.goal
    if capped:
        yield f"allow more than {goal.max_luminaires} luminaire{'s' * (goal.max_luminaires != 1)}"
    if goal.min_spacing:
        yield f"let luminaires stand closer than {goal.min_spacing:g} m"
    if goal.layout == "grid" and (module := max(plane.mount.module for plane in scene.planes)):
        yield f"free the rows from the ceiling module of {module:g} m"
    if check.where is None:
        yield f"add stronger products{', mark more room for mounts,' * _is_marked(scene)} or use lighter finishes"
    elif not _is_marked(scene):
        yield "place a luminaire by hand near the darkest point and lock it, or split the room there"
    else:
        yield "mark a mount nearer to the darkest point, or give the zone a wider border"
        if goal.layout == "grid":
            yield "use a free layout"
        elif goal.max_types == 1 and goal.max_luminaires > 1:
            yield "allow more types"


def _is_marked(scene: Scene) -> bool:
    return any(plane.mount.object for plane in scene.planes)
