"""Sharing out the luminaires among several bays: each group of bays in turn takes the layout that serves best."""

from itertools import combinations
from typing import NamedTuple

import numpy as np

from ...arrays import Array
from ..penalty import scores
from .bays import Layout
from .pattern import Arrangement
from .plans import Plan, Planner, changed
from .survey import SURE, shortfalls

# What a missed limit costs, in luminaires. It rises, so that light is added first where it does the most.
_PENALTIES = (30.0, 300.0, 3e3, 1e5, 1e9)
_MOST_ARRANGEMENTS, _VARIANTS, _PAIRED_GROUPS = 14, 3, 3


class _Options(NamedTuple):
    layouts: list[Layout | None]
    values: Array  # [layout, row], for the whole group
    counts: Array


def balanced(planner: Planner, start: Plan, product: int, offset: Array | float = 0.0) -> Plan:
    """With one product. `start` has the bays at about one pitch."""
    problem, groups = planner.problem, planner.groups
    options = [_options(planner, group, product, start) for group in groups]
    chosen = [own.layouts.index(part[1] if (part := start[group[0]]) else None) if _has(own, start, group) else 0
              for own, group in zip(options, groups, strict=True)]  # fmt: skip
    total = planner.base + offset + sum(own.values[i] for own, i in zip(options, chosen, strict=True))
    most = min(problem.slots, np.ceil(problem.ceiling / problem.cost[product]) - 1)

    def choose(numbers: tuple[int, ...], penalty: float) -> Array:
        """Let one group, or two together, take their best layouts. Returns the new total."""
        *first, last = (options[number] for number in numbers)
        rest = total - sum(options[number].values[chosen[number]] for number in numbers)
        others = sum(one.counts[chosen[i]] for i, one in enumerate(options) if i not in numbers)
        lead = first[0] if first else _Options([None], np.zeros((1, len(rest)), np.float32), np.zeros(1))
        counts = others + lead.counts[:, None] + last.counts
        missed = np.array([scores(problem.scoring, rest + values, last.values) for values in lead.values])
        plainness = 1e-4 * np.add.outer(np.arange(len(lead.counts)), np.arange(len(last.counts)))
        if (counts <= most).any():
            merit = np.where(counts <= most, counts + plainness + penalty * missed, np.inf)
            for number, i in zip(numbers[::-1], divmod(int(merit.argmin()), len(last.counts))[::-1], strict=False):
                chosen[number] = i
        return rest + sum(options[number].values[chosen[number]] for number in numbers)

    for penalty in (one for one in _PENALTIES for _ in range(2)):
        for number in range(len(options)):
            total = choose((number,), penalty)
    # One group may only be able to give up luminaires if another takes some.
    for pair in combinations(range(len(options)), 2) if len(options) <= _PAIRED_GROUPS else ():
        total = choose(pair, _PENALTIES[-2])
    for group, own, i in zip(groups, options, chosen, strict=True):
        start = changed(start, group, (product, layout) if (layout := own.layouts[i]) else None)
    return start


def other_products(planner: Planner, plan: Plan, group: tuple[int, ...], rest: Array) -> list[Plan]:
    """Cheaper plans in which one group has a product of its own, the cheapest first. `rest` is the others' light."""
    problem, bay = planner.problem, planner.bays[group[0]]
    products, found = np.flatnonzero(np.isfinite(problem.cost)), dict[int, tuple[float, Plan]]()
    for arrangement, pattern in _arrangements(planner, group, plan):
        for turn in bay.turns:
            plain = bay.plain(arrangement, pattern, turn)
            for layout in plain, *bay.variants(plain, 1), *bay.variants(plain, -1):
                alone = tuple(layout if which in group else None for which in range(len(plan)))
                if not (seen := planner.for_all(alone, products)):
                    continue
                short, close = shortfalls(problem.rows, rest, seen[1])
                for product in seen[0][short < SURE].tolist():
                    found.setdefault(
                        product, (seen[2] * problem.cost[product], changed(plan, group, (product, layout)))
                    )
                if layout is plain and not close.any():
                    break
    return [plan for _, plan in sorted(found.values(), key=lambda one: one[0])]


def _has(own: _Options, plan: Plan, group: tuple[int, ...]) -> bool:
    return (part[1] if (part := plan[group[0]]) else None) in own.layouts


def _arrangements(planner: Planner, group: tuple[int, ...], plan: Plan) -> list[tuple[Arrangement, int]]:
    """Those of about the size that the group has now, or smaller."""
    bay, part = planner.bays[group[0]], plan[group[0]]
    now = len(drawn) if part and (drawn := bay.draw(part[1])) else 1
    arrangements = [one for one in bay.arrangements(int(1.1 * planner.problem.slots) + 1) if one[0].size <= 2 * now + 3]
    near = sorted(arrangements, key=lambda one: abs(np.log(one[0].size / now)) + 0.3 * one[0].oddness)[
        :_MOST_ARRANGEMENTS
    ]
    return sorted(near)


def _options(planner: Planner, group: tuple[int, ...], product: int, start: Plan) -> _Options:
    """The plainest first. A round or square product keeps the turn that it has, so that the bays match."""
    bay, part = planner.bays[group[0]], start[group[0]]
    half = planner.problem.candidates.half_sizes[product]
    turns = [part[1].turn] if part and len(bay.turns) <= 2 and half.max() < 1.2 * half.min() else bay.turns
    plain = [
        bay.plain(arrangement, pattern, turn)
        for arrangement, pattern in _arrangements(planner, group, start)
        for turn in turns
    ]
    plain = [layout for layout in plain if bay.draw(layout) and bay.fits(layout)[product]]
    varied = [one for each in plain for way in (1, -1) for one in bay.variants(each, way)[:_VARIANTS]]
    found: dict[Layout | None, tuple[Array, int]] = {}
    for layout in plain + varied:
        parts = [planner.rough_part(which, product, layout) for which in group]
        if all(parts):
            found[layout] = np.sum([one[0] for one in parts if one], axis=0), sum(one[1] for one in parts if one)
    if not (bay.needed and found):
        found[None] = np.zeros(len(planner.base), np.float32), 0
    values, counts = zip(*found.values(), strict=True)
    return _Options(list(found), np.array(values, np.float32), np.array(counts))
