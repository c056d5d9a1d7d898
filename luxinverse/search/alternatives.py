"""Other designs that meet the limits, each the answer to a slightly different question."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from .rows import build_rows
from .solve import Solver
from .task import Found, Task

_DEARER = 1.8  # an alternative may cost this many times the best design
_MORE = 2  # and have about this many times the luminaires
_FEWER = (0.25, 0.4, 0.55, 0.7, 0.85, 0.999)  # shares of the best design's count
_MORE_EVEN = 0.3  # of the way from a design's uniformity to 1
_SAME_BEAM, _SAME_PRODUCT = 0.03, 0.3  # distances in `Candidates.looks`, without and with the output


def evened(solver: Solver, best: Found) -> Found:
    """The same luminaires, arranged as evenly as the limits allow. The last one often leaves light to spare."""
    (product, *others), task = _bill(solver, best), solver.task
    if others or task.has_goal or solver.goal.dimming:
        return best
    alone = np.where(np.arange(len(task.cost)) == product, task.cost, np.inf)
    same = replace(task, cost=alone, max_types=1, slots=len(best.lamps), thorough=False)
    for step in 0.25, 0.15, 0.06:
        if question := _more_even(solver, same, best, step):
            best = solver.answer(question) or best
    return best


def alternatives(solver: Solver, best: Found) -> Iterator[tuple[str, Found]]:
    task, looks, offered = solver.task, solver.task.candidates.looks, [best]
    rated = float(task.cost[list(_bill(solver, best).elements())].sum())
    quick = replace(
        task,
        thorough=False,
        max_types=1,
        slots=min(task.slots, _MORE * len(best.lamps) + 2),
        ceiling=_DEARER * rated * (1 + task.has_goal),
    )
    if not task.has_goal:
        caps = sorted({int(share * len(best.lamps)) for share in _FEWER} - {0})
        if fewest := next(filter(None, (solver.answer(replace(quick, slots=cap)) for cap in caps)), None):
            offered.append(fewest)
            yield "Fewest luminaires", fewest
        question = _more_even(solver, quick, best, _MORE_EVEN)
        if question and (even := solver.answer(question)):
            offered.append(even)
            yield "Most even", even
    while True:
        used = [product for found in offered for product in _bill(solver, found)]
        apart = looks[:, None] - looks[used]
        alike = (np.linalg.norm(apart, axis=2) < _SAME_PRODUCT) | (
            np.linalg.norm(apart[..., :-1], axis=2) < _SAME_BEAM
        )
        other = solver.answer(replace(quick, cost=np.where(alike.any(axis=1), np.inf, task.cost)))
        if not other:
            return
        offered.append(other)
        yield "Other products", other


def _bill(solver: Solver, found: Found) -> Counter[int]:
    return Counter(solver.index_of(lamp) for lamp in found.lamps)


def _more_even(solver: Solver, task: Task, found: Found, step: float) -> Task | None:
    zones = task.candidates.zones
    light = task.candidates.lighting.total(task.locked + found.lamps)
    wanted = []
    for zone in zones:
        lux = (light.direct + light.indirect)[zone.spans["average"]]
        now = float(lux.min() / max(lux.mean(), 1e-9))
        wanted.append(now + step * (1 - now) if zone.is_lit and 0 < now < 0.95 else 0.0)
    return replace(task, rows=build_rows(zones, "power", task.rows.factor, wanted)) if any(wanted) else None
