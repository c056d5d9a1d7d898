"""Prospects: the survey's guess at which product, in which plan, meets the limits."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ...arrays import Array
from ..bound.programmes import Bound
from ..penalty import scores
from .plans import Layouts, Planner
from .survey import shortfalls

_OFF_CANDIDATES = 0.9  # rows are not confined to the positions that the bound knows of
_DENSE = 0.4  # of the throw: a closer pitch makes the light no more even
_LAVISH, _SPARE = 4, 10  # nobody would draw more than so many times the fewest that could do, and so many for a bay
_PASSES = 3  # counts at which a product has passed, after which more of it are of no interest
_FRUITLESS_ARRANGEMENTS = 60


class Sighting(NamedTuple):
    layouts: Layouts
    size: int  # the count
    oddness: float
    products: Array
    short: Array  # of each: the worst miss of a limit


class Lookout:
    """Goes through the plans from the smallest up, with the products that still stand a chance."""

    def __init__(self, planner: Planner, bound: Bound) -> None:
        self.planner, problem = planner, planner.problem
        self.ceiling, self.most = (
            np.inf,
            problem.slots,
        )  # on the cost and the count; the caller lowers them as it learns
        self.open = np.isfinite(problem.cost) & np.isfinite(bound.count)
        self._fewest = bound.count
        self._passes, self._passed_at = np.zeros((2, len(problem.cost)))

    def __iter__(self) -> Iterator[Sighting]:
        planner, problem = self.planner, self.planner.problem
        several = len(planner.groups) > 1  # the count can be trimmed later
        lavish = _LAVISH * self._fewest[self.open].max(initial=0) + _SPARE * len(planner.bays)
        for size, arrangement, draw in planner.plain_layouts():
            within = self.open & ((0.6 if several else 0.85) * size * problem.cost < self.ceiling)
            if arrangement.pitch_m < _DENSE * problem.candidates.throw_m:
                within &= size < 1.6 * self._fewest + 4 * len(planner.bays)
            within &= size < _LAVISH * self._fewest + _SPARE * len(planner.bays)
            if size > 1.2 * self.most + 1 or size > lavish or problem.out_of_time:
                return
            products = np.flatnonzero(within & (1.15 * size + 1 >= _OFF_CANDIDATES * self._fewest))
            if not len(products) or not (plain := self._sight(layouts := draw(), products, arrangement.oddness)):
                continue
            yield plain[0]
            for way, helped in zip((1, -1), plain[1], strict=True):
                close = plain[0].products[helped]
                for other in planner.stretched(layouts, way) if len(close) else []:
                    if len(close := close[self.open[close]]) and (
                        seen := self._sight(other, close, arrangement.oddness)
                    ):
                        yield seen[0]

    def _sight(self, layouts: Layouts, products: Array, oddness: float) -> tuple[Sighting, Array] | None:
        if not (seen := self.planner.for_all(layouts, products)):
            return None
        products, values, count, odd = seen
        short, close = shortfalls(self.planner.problem.rows, self.planner.base, values)
        passing = products[(short == 0) & (count > self._passed_at[products])]
        self._passed_at[passing] = count
        self._passes[passing] += 1
        self.open &= self._passes <= _PASSES
        return Sighting(layouts, count, oddness + odd, products, short), close


def best_scores(planner: Planner, kept: int) -> list[tuple[int, Layouts]]:
    """For a goal, or limits that cannot be met: the products that score best, each in its best plan."""
    problem = planner.problem
    usable, best = np.flatnonzero(np.isfinite(problem.cost)), np.full(len(problem.cost), np.inf)
    plans: dict[int, Layouts] = {}
    fruitless = 0
    for size, _, draw in planner.plain_layouts():
        products = usable[size * problem.cost[usable] < 1.1 * problem.ceiling]
        if not len(products) or fruitless > _FRUITLESS_ARRANGEMENTS or (plans and problem.clock.over()):
            break
        record, plain = best.min(), draw()
        for layouts in plain, *planner.stretched(plain, 1), *planner.stretched(plain, -1):
            if not (seen := planner.for_all(layouts, products)):
                continue
            score = scores(problem.scoring, planner.base, seen[1])
            score[seen[2] * problem.cost[seen[0]] >= problem.ceiling] = np.inf
            better = score < 0.98 * best[seen[0]]
            best[seen[0][better]] = score[better]
            plans |= dict.fromkeys(seen[0][better].tolist(), layouts)
            if layouts is plain and score.min() > 3 * record:
                break
        fruitless = 0 if best.min() < 0.95 * record else fruitless + 1
    ranked = (one for one in np.argsort(best, kind="stable").tolist() if one in plans and problem.allowed(one).any())
    return [(one, plans[one]) for one, _ in zip(ranked, range(kept), strict=False)]
