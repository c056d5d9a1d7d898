"""The search over patterns.

The survey goes through the plans for the whole catalogue at once. Its prospects are then scored properly, the cheapest
first and of equal ones the plainest, until one passes the final calculation.
"""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...arrays import Array
from ..bound.programmes import Bound
from ..problem import Found, Problem
from .balance import balanced, other_products
from .partitions import Partition
from .plans import Layouts, Plan, Planner, Trial, changed
from .prospects import Lookout, best_scores
from .survey import SURE, Survey

# Two looks: the shortfall in the survey that is still a prospect, and how far above the cheapest it looks.
_LOOKS = ((0.05, 1.25), (0.2, 2.5))
_WORTH_REFINING, _WORTH_CHECKING = 0.07, 0.002  # proper shortfalls
_GLARING = 0.15  # a shortfall in glare that no other layout of the product will mend
_OF_A_COUNT = 4  # near misses that are tried for one product and count
_TRIALS, _CHECKS = 400, 10  # in one look
_BALANCED, _BEST_SCORES, _OTHER_PRODUCTS = 8, 8, 6  # products
_REPAIRS = 3
_PROVED_ESTIMATES = 40


class _Prospect(NamedTuple):
    cost: float
    short: float
    oddness: float
    product: int
    layouts: Layouts


class RowSearch:
    def __init__(self, problem: Problem, partition: Partition, survey: Survey, alike: bool = True) -> None:
        self.problem, self.planner = problem, Planner(problem, partition.bays, survey, alike)
        self._to_beat = problem.to_beat / partition.premium if problem.solved else problem.to_beat
        self._leader: Trial | None = None  # of the problem's best design
        self._barred = np.zeros(len(problem.cost), bool)
        self._allowed: dict[int, bool] = {}
        self._settled: set[Plan] = set()
        self._checks = 0

    def least_cost(self, bound: Bound) -> None:
        problem = self.problem
        for slack, reach in _LOOKS[: 1 + problem.thorough]:
            self._checks = 0
            for cost, plan in self._plans(bound, slack, reach)[:_TRIALS]:
                if cost >= min(self._to_beat, problem.to_beat) or problem.out_of_time or self._checks >= _CHECKS:
                    break
                if not any(self._barred[part[0]] for part in plan if part):
                    self._settle(plan)
            if problem.solved:
                break
        self._mix()

    def each_design(self, bound: Bound, most: int) -> Iterator[Found]:
        """Plans that pass, the cheapest first, whether or not they beat those before."""
        for _, plan in self._plans(bound, *_LOOKS[0])[: 3 * most]:
            if self.problem.clock.over():
                return
            self.problem = replace(self.problem)  # which has no best design yet
            self._settle(plan)
            if self.problem.best and self.problem.solved:
                yield self.problem.best

    def best_fit(self) -> None:
        """For a goal, or for limits that cannot be met."""
        planner, trials = self.planner, []
        for product, layouts in best_scores(planner, _BEST_SCORES * (1 + 3 * bool(self.problem.rows.glare))):
            plan = planner.plan_of(product, layouts)
            plans = {plan, balanced(planner, plan, product)} if len(planner.groups) > 1 else {plan}
            trials += [
                one for one in map(planner.trial, sorted(plans, key=repr)) if one and one.cost < self.problem.ceiling
            ]
        trials = [planner.refined(one) for one in sorted(trials, key=lambda one: one.score)[:_BEST_SCORES]]
        for trial in sorted(trials, key=lambda one: one.score)[:3]:
            self._settle(trial.plan)
        self._mix()

    def estimates(self, bound: Bound) -> Array:
        """About how many of each product it would take; infinite for those that will not do."""
        problem, lookout = self.problem, Lookout(self.planner, bound)
        counts, plans = np.full(len(problem.cost), np.inf), dict[int, Layouts]()
        slack = _LOOKS[len(self.planner.groups) > 1][0]
        for seen in lookout:
            guess = np.where(seen.short < slack, seen.size * (1 + 6 * np.maximum(seen.short - SURE, 0)), np.inf)
            better = guess < counts[seen.products]
            counts[seen.products[better]] = guess[better]
            plans |= dict.fromkeys(seen.products[better].tolist(), seen.layouts)
            lookout.open[seen.products[seen.short < SURE]] = False
            if (seen.short < SURE).any():
                lookout.most = min(lookout.most, 4 * seen.size + 8)
        proved = 0
        for product in sorted(plans, key=lambda one: counts[one] * problem.cost[one]):
            if not self._is_allowed(product):
                counts[product] = np.inf
            elif proved < _PROVED_ESTIMATES:
                if not (trial := self.planner.trial(self.planner.plan_of(product, plans[product]))):
                    counts[product] *= 1.5
                elif self._glare(trial) > _GLARING:
                    counts[product] = np.inf
                else:
                    counts[product] *= 1 + min(2 * problem.rows.shortfall(trial.values), 0.5)
                    proved += 1
        return counts

    def _plans(self, bound: Bound, slack: float, reach: float) -> list[tuple[float, Plan]]:
        """Each with its cost, the cheapest first."""
        if len(self.planner.groups) > 1:
            return self._balanced(bound, reach)
        return [(one.cost, self.planner.plan_of(one.product, one.layouts)) for one in self._look(bound, slack, reach)]

    def _look(self, bound: Bound, slack: float, reach: float) -> list[_Prospect]:
        """The cheapest first."""
        problem, planner, lookout = self.problem, self.planner, Lookout(self.planner, bound)
        lookout.ceiling, lookout.open = self._to_beat, lookout.open & ~self._barred
        sightings, proved = [], np.inf
        for seen in lookout:
            sightings.append(seen)
            costs = np.where(seen.short == 0, seen.size * problem.cost[seen.products], np.inf)
            for i in np.argsort(costs, kind="stable").tolist():
                if costs[i] >= 0.9 * proved or np.isinf(costs[i]):
                    break
                product = int(seen.products[i])
                trial = planner.trial(planner.plan_of(product, seen.layouts)) if self._is_allowed(product) else None
                if trial and problem.rows.shortfall(trial.values) < _WORTH_REFINING / 2:
                    proved, lookout.ceiling = costs[i], min(lookout.ceiling, reach * costs[i])
                elif trial and self._glare(trial) > _GLARING:
                    self._barred[product] = True
            lookout.open &= ~self._barred
        alike: dict[tuple[int, int], list[_Prospect]] = {}
        for seen in sightings:
            costs = seen.size * problem.cost[seen.products]
            for i in np.flatnonzero((seen.short < slack) & (costs < lookout.ceiling) & ~self._barred[seen.products]):
                product, short = int(seen.products[i]), round(max(float(seen.short[i]) - SURE, 0), 3)
                prospect = _Prospect(round(costs[i], 6), short, seen.oddness, product, seen.layouts)
                alike.setdefault((product, seen.size), []).append(prospect)
        best = (one for own in alike.values() for one in sorted(own, key=lambda one: one[:4])[:_OF_A_COUNT])
        return [one for one in sorted(best, key=lambda one: one[:4]) if self._is_allowed(one.product)]

    def _balanced(self, bound: Bound, reach: float) -> list[tuple[float, Plan]]:
        """Where several bays share the work: the products that do best at one pitch, each then balanced."""
        problem, planner, lookout = self.problem, self.planner, Lookout(self.planner, bound)
        lookout.ceiling, lookout.open = self._to_beat, lookout.open & ~self._barred
        # Each product starts from a plan that nearly passes, and from a lean one that the balancing must add to.
        merits, starts = np.full((2, len(problem.cost)), np.inf), (dict[int, Layouts](), dict[int, Layouts]())
        for seen in lookout:
            for own, layouts, misses in zip(
                merits, starts, (4 + 30 * seen.short, 1 + 100 * seen.short**3), strict=True
            ):
                merit = seen.size * problem.cost[seen.products] * (1 + misses * seen.short + 0.05 * seen.oddness)
                better = merit < own[seen.products]
                own[seen.products[better]] = merit[better]
                layouts |= dict.fromkeys(seen.products[better].tolist(), seen.layouts)
            passing = (
                one
                for one in seen.products[seen.short == 0].tolist()
                if seen.size * problem.cost[one] < lookout.ceiling / reach
            )
            if (product := next(filter(self._is_allowed, passing), None)) is not None:
                lookout.ceiling = reach * seen.size * problem.cost[product]
        plans: dict[Plan, float] = {}
        left = _BALANCED * (1 if problem.thorough else 0.5) * reach
        for product in sorted(starts[0], key=lambda one: merits[0, one] + merits[1, one]):
            if left <= 0 or problem.out_of_time:
                break
            start, lean = (planner.plan_of(product, layouts[product]) for layouts in starts)
            if not self._is_allowed(product) or ((proper := planner.trial(start)) and self._glare(proper) > _GLARING):
                continue
            rough, left = planner.trial(start, rough=True), left - 1
            error = proper.values - rough.values if proper and rough else np.zeros(len(planner.base))
            error = problem.rows.without_glare(error)
            tried = [start, *(balanced(planner, one, product, error) for one in dict.fromkeys([start, lean]))]
            plans |= {trial.plan: trial.cost for plan in tried if (trial := planner.trial(plan, rough=True))}
        return sorted(((cost, plan) for plan, cost in plans.items()), key=lambda one: round(one[0], 6))

    def _mix(self) -> None:
        """Where more types are allowed, each group of bays may have its own product."""
        problem, planner = self.problem, self.planner
        for group in planner.groups * 2 if problem.max_types > 1 and len(planner.groups) > 1 else []:
            if not (leader := self._leader) or problem.clock.over():
                return
            others = changed(leader.plan, group, None)
            rest = problem.rows.without_glare(trial.values if (trial := planner.trial(others)) else problem.base)
            tried = 0
            for plan in other_products(planner, leader.plan, group, rest):
                products = {part[0] for part in plan if part}
                if len(products) <= problem.max_types and all(map(self._is_allowed, products)):
                    tried += 1
                    self._settle(plan)
                if self._leader is not leader or tried == _OTHER_PRODUCTS:
                    break

    def _settle(self, plan: Plan) -> None:
        """Score a plan properly, then at full accuracy, refining it again by what each step showed."""
        problem, planner = self.problem, self.planner
        trial = planner.trial(plan) if plan not in self._settled else None
        self._settled.add(plan)
        offset = np.zeros_like(problem.base)
        for repair in range(_REPAIRS):
            if not trial or trial.cost >= min(problem.to_beat, self._to_beat):
                return
            glare, short = self._glare(trial), problem.rows.shortfall(trial.values)
            if glare > _GLARING and len(products := {part[0] for part in plan if part}) == 1:
                self._barred[products.pop()] = True
            elif 0 < short < _WORTH_REFINING * (1 + repair) and glare < short:
                trial = planner.refined(trial, offset)
            if (lined_up := planner.lined_up(trial.plan)) != trial.plan and not (
                trial := planner.trial(lined_up, offset)
            ):
                return
            luminaires, before, exact = planner.luminaires(trial.plan), problem.best, None
            if problem.rows.shortfall(trial.values) > _WORTH_CHECKING * (repair == 0):
                problem.offer(Found(luminaires, trial.cost, trial.score, False))
            else:
                exact, self._checks = problem.verify(luminaires, trial.cost), self._checks + 1
            self._leader = self._leader if problem.best is before else trial
            if exact is None or problem.rows.shortfall(exact) == 0:
                return
            offset = offset + exact - trial.values + 0.2 * problem.rows.tolerance * problem.rows.slipped(exact)
            trial = planner.trial(trial.plan, offset)

    def _glare(self, trial: Trial) -> float:
        rows = self.problem.rows
        return max((float((trial.values / rows.weight)[glare.rows].max()) for glare in rows.glare), default=0.0)

    def _is_allowed(self, product: int) -> bool:
        if product not in self._allowed:
            self._allowed[product] = bool(self.problem.allowed(product).any())
            self._barred[product] |= not self._allowed[product]
        return self._allowed[product]
