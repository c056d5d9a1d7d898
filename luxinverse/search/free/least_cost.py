"""The least cost with luminaires at free positions.

First each product alone, cheapest bound first: for every count that could beat the best design, the VNS tries
to meet the limits. An attempt depends only on the seed, the product and the count, so a higher cap on the count
can only add attempts. Then types are mixed, one more at a time.
"""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...arrays import Array
from ..bound.programmes import Bound
from ..problem import Problem
from .shortlist_search import Pick, Walk, luminaires_of, shortlist_size

_FRUITLESS = 40  # products tried with no feasible design, after which there is probably none
_NESTED_SLOTS = 6  # up to here, the search is also run for every smaller cap on the count
_NESTED_TYPES = 4
_MIXED_ROUNDS = range(3, 4)
_DESCENTS = 3  # one whose last designs slip in the final calculation is made again, with the model so corrected


def least_cost(problem: Problem, bound: Bound) -> None:
    if problem.max_types == 1 or problem.slots == 1:
        _each_product(problem, bound, [])
    elif problem.slots <= _NESTED_SLOTS:
        _cap_by_cap(problem, bound)
    else:
        _mix(problem, bound, _each_product(problem, bound, []))
        if bound.mixed(problem.cost, _NESTED_SLOTS) < problem.to_beat and not problem.clock.over():
            lower = replace(problem, slots=_NESTED_SLOTS)
            _cap_by_cap(lower, Bound(lower))
            if lower.best and lower.solved:
                problem.offer(lower.best)


def _cap_by_cap(problem: Problem, bound: Bound) -> None:
    """Each cap on the count starts from the best design of two types under the one before.

    So a search does all that one with a lower cap on the count or on the types would do, and cannot come out worse.
    """
    picks: list[Pick] = []
    for slots in range(2, problem.slots + 1):
        stage = replace(problem, slots=slots)
        stage.verify(luminaires_of(problem, picks), sum(problem.cost[product] for product, _ in picks))
        for step in _each_product, _mix:
            picks = step(stage, bound, picks)
            if stage.best:
                problem.offer(stage.best)
        if problem.out_of_time:
            return


def shortlist(problem: Problem, bound: Bound, slots: int, size: int, below: float = np.inf) -> Array:
    """The products that earn the most for their cost, at each level of cost that a mixed design could use."""
    cost = np.where(problem.cost < below, problem.cost, np.inf)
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
        twins = (
            np.linalg.norm(problem.candidates.looks[chosen, :-1] - problem.candidates.looks[product, :-1], axis=1)
            < 0.02
        )
        if not (twins & (cost[chosen] == cost[product])).any() and problem.allowed(product).any():
            chosen.append(product)
        if len(chosen) == size:
            break
    return np.array(chosen, int)


def _each_product(problem: Problem, bound: Bound, best: list[Pick]) -> list[Pick]:
    slots = problem.slots
    failed = np.zeros(len(problem.cost))  # the highest count that has been tried in vain
    tried: set[int] = set()
    product = -1
    while not problem.out_of_time:
        count = np.maximum(bound.whole_count(), failed + 1)
        price = np.where(count <= slots, np.minimum(count, slots) * problem.cost, np.inf)
        # Until there is a design to show, stay with one product.
        if best or product < 0 or np.isinf(price[product]) or count[product] > 1.3 * bound.count[product] + 2:
            product = int(price.argmin())
        if not price[product] < problem.to_beat:
            break
        if not problem.allowed(product).any():
            failed[product] = np.inf
            continue
        tried.add(product)
        if len(tried) > (_FRUITLESS if problem.thorough else 8) and not (best and problem.thorough):
            break
        walk = Walk(problem, [product], int(count[product]))
        if walk.meet_limits(np.inf, 1):
            best = walk.picks
        failed[product] = count[product]
        if (best and problem.thorough) or problem.rows.shortfall(walk.values()) > 0.1:
            bound.solve(product)
    return best


def _mix(problem: Problem, bound: Bound, start: list[Pick]) -> list[Pick]:
    """It returns the best design of up to two types."""
    slots = problem.slots
    if problem.clock.over() or not bound.mixed(problem.cost, slots) < problem.to_beat:
        return start
    if start:  # a cap far above what is needed makes no difference
        slots = min(slots, max(2 * len(start), _NESTED_SLOTS))
    size = shortlist_size(problem, 32)
    bound.solve_mixed(shortlist(problem, bound, slots, size // 2 + 1), problem.cost, slots)
    floor = bound.mixed(problem.cost, slots)
    if not floor < problem.to_beat:
        return start
    budget = sum(problem.cost[product] for product, _ in start) * (1 - 1e-9) if start else np.inf
    products = np.union1d(shortlist(problem, bound, slots, size, budget), [product for product, _ in start]).astype(int)
    if not len(products):
        return start
    walk, most = Walk(problem, products, slots, start), min(problem.max_types, slots)
    if start:
        walk.calibrate()  # the model errs alike for like designs, and would hide those that only just pass
    for types in sorted({*range(2, min(most, _NESTED_TYPES) + 1), most}):
        for _ in range(_DESCENTS):
            steps = list(_descent(walk, budget, floor, types))
            if not any(_passes(walk, one, types) for one in reversed(steps)):
                break
            budget, start = walk.cost * (1 - 1e-9), walk.picks if types == 2 else start
            if walk.picks == steps[-1].picks:
                break
    return start


class _Step(NamedTuple):
    budget: float
    picks: list[Pick]


def _descent(walk: Walk, budget: float, floor: float, types: int) -> Iterator[_Step]:
    """Ever cheaper designs that pass in the search's model. The cheapest gets the final calculation first."""
    while budget >= floor and not walk.problem.clock.over() and walk.reach(budget, types, _MIXED_ROUNDS):
        yield _Step(budget, walk.picks)
        budget = walk.cost * (1 - 1e-9)


def _passes(walk: Walk, step: _Step, types: int) -> bool:
    walk.go_to(step.picks)
    return walk.meet_limits(step.budget, types, _MIXED_ROUNDS)


def closest(problem: Problem, bound: Bound) -> None:
    """With no design that meets the limits, spend the effort on missing them by as little as can be."""
    strongest = np.argsort(
        -np.where(np.isfinite(problem.cost), bound.cuts[0].earns if bound.cuts else 0, -1), kind="stable"
    )
    size = shortlist_size(problem, 24)
    products = [int(one) for one in strongest[:200] if np.isfinite(problem.cost[one]) and problem.allowed(one).any()][
        :2
    ]
    products = sorted({*products, *shortlist(problem, bound, problem.slots, size).tolist()})
    if products:
        walk = Walk(problem, products, problem.slots)
        walk.meet_limits(problem.ceiling, problem.max_types, range(3, 4))
