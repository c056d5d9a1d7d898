"""The rooms with all their lights on. Light from next door can spoil a uniformity, and then that room tries again.

Where it glares, the rooms that it comes from try again too, under the same limit.
"""

from collections.abc import Callable
from dataclasses import replace

from ...design.result import Result
from ..jobs.job import Job
from ..jobs.requests import Work
from ..room.remedies import unreached
from ..stages import Span
from .cutout import Cutout
from .project import Project, Results

_RETRIES = 2


def together(project: Project, results: Results, work_of: Callable[[Cutout], Work | None], span: Span) -> Results:
    """`results` are of each room by its own light. `work_of` designs a room again."""
    lit: Results = {}
    for attempt in range(_RETRIES + 1):
        done = {cutout: one.best.luminaires for cutout, one in results.items() if one.materials}
        lit = project.run_shared(done, project.luminaires(results), span, searched=True)
        if project.stopped:
            return results
        spoilt = [cutout for cutout in lit if results[cutout].best.feasible and not lit[cutout].best.feasible]
        works = {
            cutout: work
            for cutout in spoilt
            if attempt < _RETRIES and lit[cutout].materials and (work := work_of(cutout))
        }
        jobs = {cutout: _stricter(project.job(cutout), results[cutout], lit[cutout]) for cutout in works}
        for cutout, ugr in _dazzling(project, results, {cutout: lit[cutout] for cutout in works}).items():
            if work := work_of(cutout):
                works[cutout], jobs[cutout] = work, _shielded(jobs.get(cutout) or project.job(cutout), ugr)
        span = span._replace(low=span.high)
        again = project.run(works, span, jobs.__getitem__)
        better = {cutout: result for cutout, result in again.items() if result.best.feasible}
        count = len(project.luminaires(results | better))
        if not better or project.stopped or (count > project.brief.goal.max_luminaires and not project.brief.rooms):
            break
        results = results | better
    return results | {cutout: _judged(cutout, results[cutout], result) for cutout, result in lit.items()}


def _judged(cutout: Cutout, alone: Result, lit: Result) -> Result:
    if not alone.best.feasible and cutout.suite.mount_surfaces:
        return alone  # a room must work with its neighbours switched off, and the advice is for that
    lit.best.label, lit.warnings, lit.same_as = alone.best.label, alone.warnings, alone.same_as
    if not lit.best.feasible and not cutout.suite.mount_surfaces and alone.best.label == "Closest design":
        lit.best.warnings = unreached(cutout.suite.areas, lit.best)
    elif not lit.best.feasible and alone.best.feasible and lit.materials:
        lit.best.warnings.append(
            f"{cutout.suite.areas[0].title} meets its limits with the lights next door switched off."
        )
    return lit


def _dazzling(project: Project, results: Results, spoilt: Results) -> dict[Cutout, float]:
    """The jobs whose luminaires are in sight of a room that fails on glare, and the lowest limit that is broken."""
    limits: dict[Cutout, float] = {}
    for cutout, result in spoilt.items():
        checks = (check for zone in result.best.zones for check in zone.checks)
        if broken := [check.required for check in checks if check.limit.startswith("ugr") and not check.met]:
            names = {one.room for one in cutout.borrowed(project.luminaires(results))}
            for other in (one for one in results if names & {room.name for room in one.suite.rooms if room}):
                limits[other] = min(limits.get(other, broken[0]), *broken)
    return limits


def _shielded(job: Job, ugr: float) -> Job:
    areas = [replace(area, zone=replace(area.zone, ugr=min(area.zone.ugr or ugr, ugr))) for area in job.areas]
    return replace(job, areas=areas)


def _stricter(job: Job, alone: Result, together: Result) -> Job:
    """Each limit that the neighbours' light broke is made stricter by what it cost."""
    areas = []
    for area, before, after in zip(job.areas, alone.best.zones, together.best.zones, strict=True):
        zone, own = area.zone, {check.limit: check.value for check in before.checks}
        for check in (check for check in after.checks if not check.met and check.limit in own):
            loss = 1.2 * abs(check.value - own[check.limit])
            if check.limit == "uniformity":  # more light of its own counts for more against theirs
                zone = replace(zone, minimum=max(zone.minimum or 0, 1.15 * check.required * after.average))
            elif check.limit == "maximum":
                zone = replace(zone, maximum=check.required - loss)
            elif check.limit.startswith("ugr"):
                zone = replace(zone, ugr=check.required - min(loss, 3))
        areas.append(replace(area, zone=zone))
    return replace(job, areas=areas)
