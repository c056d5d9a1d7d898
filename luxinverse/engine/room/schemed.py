"""The search for a job whose rooms have schemes."""

import math
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from ...design.brief import Goal
from ...design.finding import Finding
from ...design.goals import POWER
from ...design.marks.areas import MountingSurface
from ...design.result import Design
from ...design.schemes.character import named
from ...language import phrase
from ...photometry.names import short_name
from ...photometry.product import Product
from ...search.candidates import Candidates
from ...search.limit_rows import build_rows
from ...search.problem import Clock, Problem
from ..jobs.job import Job
from .choice import Choice
from .scene import Scene
from .suited import Suited

if TYPE_CHECKING:  # a run with no scheme need not import the layers
    from ...search.layers.choose import SchemeSolver

_LARGE_ROOM_M2 = 250.0
_SHORTEST_DROP_M = 0.5  # nobody hangs luminaires for less


def with_pendants(job: Job, products: list[Product]) -> Job:
    """The general layer hangs if the product that was chosen for it is a pendant.

    Under a high slab it hangs lower, where the scheme says so and the catalogue allows.
    """

    def hung(surface: MountingSurface) -> MountingSurface:
        scheme, mount, room, chosen = surface.scheme, surface.mount, surface.room, surface.chosen
        if not room or mount.hang_at is not None or mount.drop is not None or mount.mounting:
            return surface
        if fixed := chosen.general or (chosen.follows_its_type and job.brief.product_for.get(room.preset or "")):
            must_hang = scheme and any(one.file == fixed and one.mountings == {"pendant"} for one in products)
            return replace(surface, mount=replace(mount, mounting="pendant")) if must_hang else surface
        if not (scheme and scheme.hang_at and not mount.kinds and mount.ceiling_type == "slab"):
            return surface
        is_high = surface.sheet.corners[..., 2].min() - room.floor_z > scheme.hang_at + _SHORTEST_DROP_M
        can_hang = any(one.sort in scheme.exposed and "pendant" in one.mountings for one in products)
        return replace(surface, mount=replace(mount, hang_at=scheme.hang_at)) if is_high and can_hang else surface

    return replace(job, mount_surfaces=list(map(hung, job.mount_surfaces)))


def scheme_solver(
    scene: Scene, candidates: Candidates, suited: Suited, choice: Choice, clock: Clock, rows: tuple[int, int] | None
) -> "SchemeSolver":
    from ...search.layers.ceiling import whole_ceilings
    from ...search.layers.choose import SchemeSolver
    from ...search.layers.lighting_plan import LightingPlan
    from ...search.layers.needs import extras_of, needs_of

    brief, locked = scene.brief, [scene.local(placed) for placed in scene.job.luminaires]
    ceilings = whole_ceilings(scene.planes, scene.areas)
    needs, extras = needs_of(scene.areas, ceilings), extras_of(scene.areas, ceilings)
    # Observers rate what no table does, such as a wall light.
    is_tabled = all(need.layer.place in ("nooks", "cubicles") for need in (*needs, *extras))
    limits = build_rows(candidates.judged_areas(locked) if is_tabled else scene.areas, POWER, brief.maintenance_factor)
    goal, cost = brief.goal, np.maximum(candidates.watts, 1e-6)
    rooms = len({plane.air for plane in scene.planes}) if brief.rooms else 1  # the cap counts for each
    if brief.rooms and goal.max_luminaires == Goal.max_luminaires:  # nobody has asked for it
        rooms = max(rooms, math.ceil(sum(one.plan.area for one in ceilings) / _LARGE_ROOM_M2))
    problem = Problem(
        candidates, limits, cost, locked, rooms * goal.max_luminaires - len(locked), 1, goal.min_spacing, 0, clock
    )
    return SchemeSolver(
        LightingPlan(problem, ceilings, needs, choice.products, suited.ranks, extras), goal, choice.prices, rows
    )


def about_the_chosen(job: Job, design: Design) -> list[Finding]:
    """For each product that was chosen for a further layer, and that the design does not have."""
    used = {(one.layer, one.product.file) for one in design.luminaires}
    wanted = {pair: one.room for one in job.mount_surfaces for pair in one.chosen.local.items() if pair not in used}
    return [
        next((area for area in job.areas if area.room is room), job.areas[0]).warning(
            "product_conflict",
            phrase(": {file}, the product for its {layer} layer, is not used. ", file=short_name(file), layer=layer),
            phrase("It cannot be fixed where that layer is, or it would glare.")
            if any(layer == one for one, _file in used)
            else phrase("The design has no such layer."),
        )
        for (layer, file), room in wanted.items()
    ]


def about_the_layers(scene: Scene, solver: "SchemeSolver") -> list[Finding]:
    area = scene.job.areas[0]
    findings = [
        area.warning(
            "layer_missing",
            phrase(
                ": the catalogue has no {products} of its colour for the {layer}.",
                products=named(layer.products[:1]),
                layer=layer.name.replace("_", " "),
            ),
        )
        for layer in solver.plan.lacking
    ]
    words = phrase(
        ": no regular array meets the limits, so its rows are closer, wider or less whole than they should be."
    )
    return findings + [area.note("irregular", words)] * (not solver.is_regular)
