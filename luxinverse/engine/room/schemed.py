"""The search for a job whose rooms have schemes."""

from dataclasses import replace

import numpy as np

from ...design.finding import Finding
from ...design.goals import POWER
from ...design.marks.areas import MountingSurface
from ...design.schemes.character import named
from ...photometry.product import Product
from ...search.candidates import Candidates
from ...search.layers.ceiling import whole_ceilings
from ...search.layers.choose import SchemeSolver
from ...search.layers.lighting_plan import LightingPlan
from ...search.layers.needs import needs_of
from ...search.limit_rows import build_rows
from ...search.problem import Clock, Problem
from ..jobs.job import Job
from .choice import Choice
from .scene import Scene
from .suited import Suited

_SHORTEST_DROP_M = 0.5  # nobody hangs luminaires for less


def with_pendants(job: Job, products: list[Product]) -> Job:
    """Under a high slab the general layer hangs lower, where the scheme says so and the catalogue allows."""

    def hung(surface: MountingSurface) -> MountingSurface:
        scheme, mount, room = surface.scheme, surface.mount, surface.room
        is_open = (
            mount.hang_at is None and mount.drop is None and not (mount.mounting or mount.kinds or surface.product)
        )
        if not (scheme and scheme.hang_at and room and is_open and mount.ceiling_type == "slab"):
            return surface
        is_high = surface.sheet.corners[..., 2].min() - room.floor_z > scheme.hang_at + _SHORTEST_DROP_M
        can_hang = any(one.sort in scheme.exposed and "pendant" in one.mountings for one in products)
        is_fixed = room.preset in job.brief.product_for
        return (
            replace(surface, mount=replace(mount, hang_at=scheme.hang_at))
            if is_high and can_hang and not is_fixed
            else surface
        )

    return replace(job, mount_surfaces=list(map(hung, job.mount_surfaces)))


def scheme_solver(
    scene: Scene, candidates: Candidates, suited: Suited, choice: Choice, clock: Clock, rows: tuple[int, int] | None
) -> SchemeSolver:
    brief, locked = scene.brief, [scene.local(placed) for placed in scene.job.luminaires]
    ceilings = whole_ceilings(scene.planes)
    needs = needs_of(scene.areas, ceilings)
    # Observers rate what no table does, such as a wall light.
    is_tabled = all(need.layer.place in ("nooks", "cubicles") for need in needs)
    limits = build_rows(candidates.judged_areas(locked) if is_tabled else scene.areas, POWER, brief.maintenance_factor)
    goal, cost = brief.goal, np.maximum(candidates.watts, 1e-6)
    rooms = len({plane.air for plane in scene.planes}) if brief.rooms else 1  # the cap counts for each
    problem = Problem(
        candidates, limits, cost, locked, rooms * goal.max_luminaires - len(locked), 1, goal.min_spacing, 0, clock
    )
    return SchemeSolver(
        LightingPlan(problem, ceilings, needs, choice.products, suited.ranks), goal, choice.prices, rows
    )


def about_the_layers(scene: Scene, solver: SchemeSolver) -> list[Finding]:
    area = scene.job.areas[0]
    findings = [
        area.warning(
            "layer_missing",
            f": the catalogue has no {named(layer.products[:1])} of its colour for the {layer.name.replace('_', ' ')}.",
        )
        for layer in solver.plan.lacking
    ]
    words = ": no regular array meets the limits, so its rows are closer, wider or less whole than they should be."
    return findings + [area.note("search", words)] * (not solver.is_regular)
