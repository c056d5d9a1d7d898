"""Designing or calculating one job. Its result has a zone for each area."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from ... import cache
from ...arrays import Array
from ...design.brief import Brief, Luminaire, Mount, Visibility
from ...design.finding import Finding, note, quoted, warning
from ...design.goals import CLOSEST
from ...design.marks.areas import CalculationArea
from ...design.result import Check, Design, Mesh, Result, ZoneResult
from ...errors import Cancelled, InputError
from ...language import phrase
from ...photometry.product import Product
from ...search.alternatives import evened, offers
from ...search.candidates import Candidates
from ...search.energy import by_energy, led_by_the_year
from ...search.problem import Clock, Found, watts_of
from ...search.solve import Solver
from ...transport.lighting import Lighting
from ...transport.quality import ROUGH
from ...transport.renderer import Renderer
from ...transport.responses import build_responses, tabulate
from ...transport.surface_light import picture_of
from ..jobs.job import Job
from ..spare_core import on_a_spare_core
from ..stages import Stages
from .advice import forced, is_lavish, overlit
from .assess import NO_PLAN, Assessor
from .choice import Choice
from .daylight import control_of
from .remedies import remedies
from .scene import Scene, lay_out, light_up
from .schemed import about_the_chosen, about_the_layers, scheme_solver, with_pendants
from .suited import Suited, suited_products

MAX_PAIRS = 200_000_000  # of a candidate pose and a measuring point
MUCH_LESS = 1.3  # times fewer watts make up for a less usual kind of product
_FAR_OFF_TARGET = 0.1


@dataclass(frozen=True)
class Device:
    """What makes the views."""

    visibility: Visibility
    renderer: Renderer | None


ON_CPU = Device("cpu", None)


class Estimate(NamedTuple):
    counts: Array  # about how many of each product the job would take; infinite for those that will not do
    left_out: list[tuple[str, str]]
    ranks: Array  # by product: 0 for the first choice of its scheme


class _Prepared(NamedTuple):
    scene: Scene
    candidates: Candidates
    suited: Suited


class _Search(NamedTuple):
    offers: list[tuple[str, Found]]  # each with its label, the best first
    bound_watts: float | None  # of the luminaires that are added
    cut_short: bool
    findings: list[Finding]


class Tries:
    """A job that may be tried with several sets of products. Those that hang alike share its scene and its light."""

    def __init__(self, job: Job, stages: Stages, device: Device) -> None:
        self.job, self.stages, self._device = job, stages, device
        self._scenes: dict[tuple[Mount, ...], Scene] = {}
        self._lightings: dict[Scene, Lighting] = {}

    def scene(self, products: list[Product]) -> Scene:
        hung = with_pendants(self.job, products)
        if (mounts := tuple(one.mount for one in hung.mount_surfaces)) not in self._scenes:
            self._scenes[mounts] = lay_out(hung, searching=True)
        return self._scenes[mounts]

    def lighting(self, scene: Scene) -> Lighting:
        if scene not in self._lightings:
            self._lightings[scene] = light_up(scene, self._device.visibility, self._device.renderer, self.stages)
        return self._lightings[scene]


def calculate_job(job: Job, stages: Stages, device: Device, searched: bool = False) -> Result:
    with stages.timed("precompute"):
        scene = lay_out(replace(job, luminaires=job.luminaires + job.borrowed), searching=False)
        lighting = light_up(scene, device.visibility, device.renderer, stages)
    with stages.timed("check"):
        for done in accumulate(count for count, _ in lighting.in_parts(list(map(scene.local, scene.job.luminaires)))):
            stages.begin("Calculating", 0.4 + 0.5 * done / len(scene.job.luminaires))
        assessor = Assessor(scene, lighting, searched)
        return assessor.result([assessor.design(phrase("As placed"), job.luminaires, job.borrowed)])


def estimate_job(job: Job, choice: Choice, stages: Stages, device: Device) -> Estimate:
    counts, ranks = np.full(len(choice.products), np.inf), np.zeros(len(choice.products), int)
    is_rough = all(one.scheme for one in job.mount_surfaces)  # it is only to choose a family
    tries = Tries(replace(job, quality=ROUGH) if is_rough else job, stages, device)
    for second_choice in False, True:
        scene, candidates, suited = _prepared(tries, choice, second_choice)
        with stages.timed("search"):
            clock = Clock(job.brief.goal.seconds, stages.now, stages.poll, lambda _: None)
            if scene.follows_schemes:
                solver = scheme_solver(scene, candidates, suited, choice, clock, None)
                counts[suited.used], ranks[suited.used], sure = solver.estimates(), solver.ranks, True
            else:
                counts[suited.used], sure = _solver(scene, candidates, choice, clock).estimates()
        if sure or not suited.has_second_choice:
            break
    return Estimate(counts, suited.left_out, ranks)


def design_job(tries: Tries, choice: Choice, alone: bool, closest: bool, rows: tuple[int, int] | None) -> Result:
    """The best design, or else the closest, with advice. A job that is `alone` also gets alternatives and a bound."""
    job, stages = tries.job, tries.stages
    first = _prepared(tries, choice, second_choice=False)
    result = _designed(first, choice, stages, alone, closest, rows)
    will_do = result.best.feasible and not is_lavish(result.best)
    if will_do or result.stopped or result.cut_short or not first.suited.has_second_choice:
        return result
    other = _designed(_prepared(tries, choice, second_choice=True), choice, stages, alone, False, rows)
    other.findings.append(
        job.areas[0].note("product", phrase(": none of the most usual kinds of product serves well."))
    )
    better = other.best.feasible and (not result.best.feasible or MUCH_LESS * other.best.watts < result.best.watts)
    return other if better else replace(result, stopped=other.stopped)


def _designed(
    prepared: _Prepared, choice: Choice, stages: Stages, alone: bool, closest: bool, rows: tuple[int, int] | None
) -> Result:
    scene, candidates, suited = prepared
    job, goal = scene.job, scene.brief.goal
    locked_watts = sum(placed.watts for placed in job.luminaires)

    def on_design(found: Found) -> None:
        if alone and found.feasible and not scene.follows_schemes and found is solver.problem.best:
            stages.report("Searching", 0.5, locked_watts + watts_of(found.luminaires))

    with stages.timed("search"), on_a_spare_core(lambda: picture_of(candidates.lighting.room, scene.sensors)):
        stages.begin("Searching", 0.45)
        clock = Clock(goal.seconds, stages.now, stages.poll, on_design)
        if scene.follows_schemes:
            search = _by_scheme(prepared, choice, stages, clock, alone, closest, rows)
        else:
            solver = _solver(scene, candidates, choice, clock)
            search = _search(scene, solver, stages, alone, closest)
    with stages.timed("check"):
        assessor, designs = Assessor(scene, candidates.lighting, searched=True), list[Design]()
        for label, one in search.offers:
            stages.report("Calculating at full accuracy", 0.85 + 0.15 * len(designs) / len(search.offers))
            designs.append(assessor.design(label, job.luminaires + list(map(scene.in_world, one.luminaires))))
        result = assessor.result(designs)
    best = result.best
    if not best.feasible:
        best.findings += remedies(scene, candidates, best, assessor.design("Locked", job.luminaires), search.cut_short)
    elif search.bound_watts is not None:
        least = locked_watts + search.bound_watts
        result.lower_bound_watts = best.watts if math.isclose(least, best.watts) else least
    best.findings += [] if goal.aim.fit else forced(job.areas, best) if scene.follows_schemes else overlit(best, goal)
    result.findings += [
        *suited.findings,
        *about_the_chosen(job, best),
        *_about_glare(best),
        *_about_the_search(scene, best, search.cut_short),
        *search.findings,
    ]
    result.left_out, result.stopped, result.cut_short = suited.left_out, clock.stopped, search.cut_short
    return result


def _search(scene: Scene, solver: Solver, stages: Stages, alone: bool, closest: bool) -> _Search:
    clock, most = solver.problem.clock, scene.brief.goal.alternatives if alone else 1
    best = solver.best(closest)
    if clock.stopped and not best.luminaires and not best.feasible:
        raise Cancelled("Stopped before there was a design.")
    cut_short = clock.timed_out
    stages.report("Proving the lower bound" if alone else "Searching", 0.7)
    bound = solver.lower_bound_watts() if best.feasible and alone else None
    stages.report("Evening out the light", 0.72)
    best = evened(solver, best)
    stages.report("Looking for alternatives" if alone else "Evening out the light", 0.75)
    found = offers(solver, best, most)
    if best.feasible and best.luminaires and (control := control_of(scene, solver.candidates.lighting)):
        stages.report("Seeking the fewest kWh", 0.8)
        found = by_energy(solver, control, found, most)
    words = phrase(": no regular rows meet the limits, so some luminaires stand apart.")
    return _Search(found, bound, cut_short, [scene.job.areas[0].note("search", words)] * solver.left_rows)


def _by_scheme(
    prepared: _Prepared,
    choice: Choice,
    stages: Stages,
    clock: Clock,
    alone: bool,
    closest: bool,
    rows: tuple[int, int] | None,
) -> _Search:
    """The bound knows nothing of local layers, so only a design without them has one."""
    scene, candidates, suited = prepared
    solver, most = (
        scheme_solver(scene, candidates, suited, choice, clock, rows),
        scene.brief.goal.alternatives if alone else 1,
    )
    best, bound = solver.best(closest), None
    if clock.stopped and not best.luminaires and not best.feasible:
        raise Cancelled("Stopped before there was a design.")
    cut_short = clock.timed_out
    if alone and best.feasible:
        stages.report("Proving the lower bound", 0.7, watts_of(solver.plan.problem.locked + best.luminaires))
        if all(one.layer == "general" for one in best.luminaires):
            plain = _solver(scene, candidates, choice, clock)
            plain.problem.offer(best)
            bound = plain.lower_bound_watts()
        stages.report("Looking for alternatives", 0.75)
    found = solver.offers(best, most)
    if best.feasible and best.luminaires and (control := control_of(scene, candidates.lighting)):
        stages.report("Seeking the fewest kWh", 0.8)
        found = led_by_the_year(solver, control, found, most)
    return _Search(found, bound, cut_short, about_the_layers(scene, solver))


def unmeasured(brief: Brief, areas: list[CalculationArea], luminaires: list[Luminaire], cause: str) -> Result:
    """What stands for a job that could not be done. Every area of it fails."""
    zones = []
    for area in areas:
        point = area.room.inside if area.room else (area.zone.points or [(0, 0, 0)])[0]
        check = Check(
            "average", phrase("Average"), "lx", area.zone.average or 0.0, 0.0, False, False, None, area.room_name
        )
        zone = ZoneResult(area.zone.name, np.array([point], float), np.array([[0, 0, 1.0]]), np.zeros(1), [check])
        zones.append(
            replace(
                zone,
                weights=np.ones(1),
                room=area.room_name,
                asked=area.zone,
                calculated=False,
                role=area.role_in_results,
            )
        )
    design = Design(CLOSEST, luminaires, zones, np.zeros(0, np.float32))
    design.findings = [area.warning("not_calculated", phrase(" was not calculated. "), cause) for area in areas]
    return Result(brief, [design], Mesh(np.zeros((0, 3)), np.zeros((0, 3), np.int32)), NO_PLAN, [], 0.0)


def _about_the_search(scene: Scene, best: Design, cut_short: bool) -> Iterator[Finding]:
    goal = scene.brief.goal
    if goal.layout == "grid" and goal.aim.fit == "target" and (best.difference or 0) > _FAR_OFF_TARGET:
        yield warning(
            "search", phrase("Regular rows cannot follow this target closely. A free layout would come nearer.")
        )
    if goal.layout == "grid" and any(one.mount.spacing == 0 and not one.is_small for one in scene.planes):
        yield warning(
            "search", phrase("Rows take any pitch. To keep luminaires to the centres of faces, use the free layout.")
        )
    if cut_short:
        yield warning(
            "search",
            phrase(
                "The search was ended at its cap of {seconds:g} s. More time may find a better design.",
                seconds=goal.seconds,
            ),
        )


def _about_glare(design: Design) -> list[Finding]:
    words = phrase(
        ": the UGR table holds only for luminaires that shine straight down on a level plane, so glare "
        "was judged from the observers' places alone."
    )
    return [
        note("glare_method", quoted(zone.name), words, room=zone.room)
        for zone in design.zones
        if zone.ugr_table is None and any(check.limit == "ugr_observers" for check in zone.checks)
        if zone.asked and zone.asked.ugr_method == "both" and abs(zone.normals[:, 2]).max() > 0.9
    ]


def _check_size(scene: Scene) -> None:
    assert scene.poses
    poses, points = len(scene.poses.site), len(scene.sensors.points)
    if poses * points > MAX_PAIRS:
        raise InputError(
            f"{poses:,} positions and orientations times {points:,} zone points exceed the limit of {MAX_PAIRS:,}. "
            "Use a wider spacing for the mounts or the zones."
        )


def _prepared(tries: Tries, choice: Choice, second_choice: bool) -> _Prepared:
    stages = tries.stages

    def tick(share: float) -> None:
        stages.begin("Viewing the room from each position", 0.25 + 0.2 * share)

    with stages.timed("precompute"):
        scene = tries.scene(choice.products)
        _check_size(scene)
        assert scene.poses
        suited = suited_products(scene, choice, second_choice)
        products = [choice.products[i] for i in suited.used]
        with on_a_spare_core(lambda: tabulate(products, scene.brief.point_sources)):
            lighting = tries.lighting(scene)
        tick(0)
        surfaces = [surface for area in scene.areas for surface in area.surfaces]
        groups = [(surface.sensors, surface.shares) for surface in surfaces]
        direct_at = np.concatenate([np.full(len(one.points), one.role != "observers") for one in surfaces])
        key = cache.digest(choice.key, [(product.file, product.lumens) for product in products])
        light = lighting.gather, lighting.views, scene.poses, groups, direct_at
        responses = build_responses(*light, products, key, scene.brief.point_sources, tick)
        rows = scene.brief.goal.layout == "grid"
        candidates = Candidates(responses, scene.poses, scene.planes, scene.areas, lighting, suited.suitable, rows)
        if not candidates.fits.any():
            raise InputError(
                "No product of the catalogue fits on the mounts: each would overlap the model, or throws light upward "
                "and needs a drop of at least 0.25 m."
            )
    return _Prepared(scene, candidates, suited)


def _solver(scene: Scene, candidates: Candidates, choice: Choice, clock: Clock) -> Solver:
    brief, locked = scene.brief, [scene.local(placed) for placed in scene.job.luminaires]
    purchase = np.array([choice.prices.get(product.file, 0.0) for product in candidates.products])
    return Solver(candidates, brief.goal, locked, purchase, brief.maintenance_factor, brief.seed, clock)
