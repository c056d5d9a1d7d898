"""Where no pattern lights an awkward room, a designer keeps the rows and adds a luminaire or two at the dark spots."""

from dataclasses import replace

import numpy as np

from ..transport.lighting import LocalLuminaire
from .penalty import scores
from .problem import Problem
from .spacing import bodies, clashes, packed

_MOST_SHARE, _MOST_IN_A_SMALL_ROOM = 0.34, 4  # added luminaires, for those of the rows
_APART_M = 0.6


def fill_in(problem: Problem, rows: list[LocalLuminaire], product: int, cost: float) -> None:
    """Add one at a time where it helps most, and offer the design once it passes. `cost` is that of the rows."""
    candidates, trying = problem.candidates, replace(problem)
    poses, half = packed(*candidates.spots.sources[:2]), candidates.half_sizes[product]
    free, luminaires = problem.allowed(product), list(rows)
    values = trying.verify(luminaires, cost)
    for _ in range(min(max(int(_MOST_SHARE * len(rows)), _MOST_IN_A_SMALL_ROOM), problem.slots - len(rows))):
        placed = bodies(luminaires, candidates.responses.point_sources)
        free = free & ~clashes(poses, half, *placed, max(problem.spacing, _APART_M))
        merit = np.where(free, scores(problem.scoring, values, problem.block(product)), np.inf)
        if trying.solved or merit.min() >= problem.score(values) or cost >= problem.to_beat or problem.clock.over():
            break
        luminaires = luminaires + candidates.luminaires(
            product, candidates.spots, np.array([merit.argmin()]), problem.level
        )
        cost += problem.cost[product]
        values = trying.verify(luminaires, cost)
    if trying.best and trying.solved:
        problem.offer(trying.best)
