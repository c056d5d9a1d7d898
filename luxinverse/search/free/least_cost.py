"""The least cost with luminaires at free positions.

First each product alone, cheapest bound first: for every count that could beat the best design, the VNS tries
to meet the limits. An attempt depends only on the seed, the product and the count, so a higher cap on the count
can only add attempts. Then types are mixed, one more at a time.
"""

from dataclasses import replace

import numpy as np

from ...arrays import Array
from ..bound.programmes import Bound
from ..task import Task
from .shortlist_search import Pick, Walk, luminaires_of, shortlist_size

_FRUITLESS = 40  # products tried with no feasible design, after which there is probably none
_NESTED_SLOTS = 6  # up to here, the search is also run for every smaller cap on the count
_NESTED_TYPES = 4
_MIXED_ROUNDS = range(3, 4)


def least_cost(task: Task, bound: Bound) -> None:
    if task.max_types == 1 or task.slots == 1:
        _each_product(task, bound, [])
    elif task.slots <= _NESTED_SLOTS:
        _cap_by_cap(task, bound)
    else:
        _mix(task, bound, _each_product(task, bound, []))
        if bound.mixed(task.cost, _NESTED_SLOTS) < task.to_beat and not task.clock.over():
            lower = replace(task, slots=_NESTED_SLOTS)
            _cap_by_cap(lower, Bound(lower))
            if lower.best and lower.solved:
                task.offer(lower.best)


def _cap_by_cap(task: Task, bound: Bound) -> None:
    """Each cap on the count starts from the best design of two types under the one before.

    So a search does all that one with a lower cap on the count or on the types would do, and cannot come out worse.
    """
    picks: list[Pick] = []
    for slots in range(2, task.slots + 1):
        stage = replace(task, slots=slots)
        stage.verify(luminaires_of(task, picks), sum(task.cost[product] for product, _ in picks))
        for step in _each_product, _mix:
            picks = step(stage, bound, picks)
            if stage.best:
                task.offer(stage.best)
        if task.out_of_time:
            return


def shortlist(task: Task, bound: Bound, slots: int, size: int, below: float = np.inf) -> Array:
    """The products that earn the most for their cost, at each level of cost that a mixed design could use."""
    cost = np.where(task.cost < below, task.cost, np.inf)
    merit = np.zeros(len(cost))
    for cut in [*bound.cuts[:1], *bound.cuts[-2:]]:
        # Against the best that as much money earns in one luminaire, or spread over as many as may be used.
        order = np.argsort(cost, kind="stable")
        rival = np.empty(len(cost))
        rival[order] = np.maximum.accumulate(cut.earns[order])
        able = (cut.earns * slots >= cut.needed) & np.isfinite(cost)
        rate = (cut.earns / np.maximum(cost, 1e-9))[able].max(initial=0)
        useful = np.minimum(4 * slots * cut.earns / cut.needed, 1)
        merit += useful * cut.earns / np.maximum(np.maximum(rival, 0.9 * rate * np.minimum(cost, 1e200)), 1e-30)
    ranked = [int(i) for i in np.argsort(-merit, kind="stable") if np.isfinite(cost[i])]
    chosen: list[int] = []
    for product in ranked[: 40 * size]:
        twins = np.linalg.norm(task.candidates.looks[chosen, :-1] - task.candidates.looks[product, :-1], axis=1) < 0.02
        if not (twins & (cost[chosen] == cost[product])).any() and task.allowed(product).any():
            chosen.append(product)
        if len(chosen) == size:
            break
    return np.array(chosen, int)


def _each_product(task: Task, bound: Bound, best: list[Pick]) -> list[Pick]:
    slots = task.slots
    failed = np.zeros(len(task.cost))  # the highest count that has been tried in vain
    tried: set[int] = set()
    product = -1
    while not task.out_of_time:
        count = np.maximum(bound.whole_count(), failed + 1)
        price = np.where(count <= slots, np.minimum(count, slots) * task.cost, np.inf)
        # Until there is a design to show, stay with one product.
        if best or product < 0 or np.isinf(price[product]) or count[product] > 1.3 * bound.count[product] + 2:
            product = int(price.argmin())
        if not price[product] < task.to_beat:
            break
        if not task.allowed(product).any():
            failed[product] = np.inf
            continue
        tried.add(product)
        if len(tried) > (_FRUITLESS if task.thorough else 8) and not (best and task.thorough):
            break
        walk = Walk(task, [product], int(count[product]))
        if walk.meet_limits(np.inf, 1):
            best = walk.picks
        failed[product] = count[product]
        if (best and task.thorough) or task.rows.shortfall(walk.values()) > 0.1:
            bound.solve(product)
    return best


def _mix(task: Task, bound: Bound, start: list[Pick]) -> list[Pick]:
    """It returns the best design of up to two types."""
    slots = task.slots
    if task.clock.over() or not bound.mixed(task.cost, slots) < task.to_beat:
        return start
    if start:  # a cap far above what is needed makes no difference
        slots = min(slots, max(2 * len(start), _NESTED_SLOTS))
    size = shortlist_size(task, 32)
    bound.solve_mixed(shortlist(task, bound, slots, size // 2 + 1), task.cost, slots)
    floor = bound.mixed(task.cost, slots)
    if not floor < task.to_beat:
        return start
    budget = sum(task.cost[product] for product, _ in start) * (1 - 1e-9) if start else np.inf
    products = np.union1d(shortlist(task, bound, slots, size, budget), [product for product, _ in start]).astype(int)
    if not len(products):
        return start
    walk, most = Walk(task, products, slots, start), min(task.max_types, slots)
    if start:
        walk.calibrate()  # the model errs alike for like designs, and would hide those that only just pass
    for types in sorted({*range(2, min(most, _NESTED_TYPES) + 1), most}):
        steps: list[tuple[float, list[Pick]]] = []
        while budget >= floor and not task.clock.over() and walk.reach(budget, types, _MIXED_ROUNDS):
            steps.append((budget, walk.picks))
            budget = walk.cost * (1 - 1e-9)
        # Only the cheapest needs the final calculation, unless it fails there.
        for within, picks in reversed(steps):
            walk.go_to(picks)
            if walk.meet_limits(within, types, range(3)):
                budget, start = walk.cost * (1 - 1e-9), walk.picks if types == 2 else start
                break
    return start


def closest(task: Task, bound: Bound) -> None:
    """With no design that meets the limits, spend the effort on missing them by as little as can be."""
    strongest = np.argsort(
        -np.where(np.isfinite(task.cost), bound.cuts[0].earns if bound.cuts else 0, -1), kind="stable"
    )
    size = shortlist_size(task, 24)
    products = [int(one) for one in strongest[:200] if np.isfinite(task.cost[one]) and task.allowed(one).any()][:2]
    products = sorted({*products, *shortlist(task, bound, task.slots, size).tolist()})
    if products:
        walk = Walk(task, products, task.slots)
        walk.meet_limits(task.ceiling, task.max_types, range(3, 4))
