"""From a goal to the best design, its lower bound and its alternatives."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property

import numpy as np

from ..arrays import Array
from ..design.brief import Goal, dimmed_power
from ..transport.lighting import Lamp
from . import fit, free
from .arrays import Ceiling
from .bound import Bound
from .candidates import Candidates
from .dimming import dimmed
from .grid import GridSearch
from .rows import build_rows
from .task import Clock, Found, Task, watts_of
from .walk import shortlist_size

BEST_LABELS = {
    "power": "Least power",
    "cost": "Least cost",
    "variation": "Most even",
    "difference": "Closest to target",
}
_BOUND_PROGRAMMES = 24
_DIMMED_PRODUCTS = 5
_ALIKE = 0.3  # products closer than this in `Candidates.looks` are versions of one another


class Solver:
    def __init__(
        self,
        candidates: Candidates,
        goal: Goal,
        locked: list[Lamp],
        prices: Array,
        factor: float,
        seed: int,
        clock: Clock,
    ) -> None:
        """`prices` is by product, and `factor` is the maintenance factor."""
        self.candidates, self.goal, self.factor = candidates, goal, factor
        self.watts = np.array([product.watts for product in candidates.products])
        self._index = {id(product): i for i, product in enumerate(candidates.products)}
        self._purchase = prices if goal.minimize == "cost" else np.zeros(len(prices))
        self._for_a_watt = goal.cost_of_a_watt if goal.minimize == "cost" else 1.0
        rows = build_rows(candidates.zones, goal.minimize, factor)
        slots = goal.max_luminaires - len(locked)
        if goal.layout == "free":
            slots = min(slots, len(candidates.poses.positions))
        self.task = Task(
            candidates, rows, self._costs(1.0), locked, slots, goal.max_types, goal.min_spacing, seed, clock
        )

    @cached_property
    def bound(self) -> Bound:
        return Bound(self.task)

    @cached_property
    def _ceilings(self) -> list[Ceiling]:
        return [Ceiling(self.candidates, region) for region in self.candidates.regions]

    def best(self) -> Found:
        """The best design, or the closest if none meets the limits."""
        task = self.task
        task.verify([], 0.0)
        assert task.best
        if task.slots == 0 or (task.best.feasible and not task.has_goal):
            return task.best
        self._search(task, self.bound)
        if self.goal.dimming:
            self._with_dimming(task)
        if not task.best.feasible and not task.best.lamps and not task.clock.stopped:
            self._adopt(replace(task, tables=False, thorough=False))
        return task.best

    def lower_bound_watts(self) -> float | None:
        """For the luminaires that are added. None for a goal that is not about power, or if no design can exist."""
        task, whole = self.task, not self.goal.dimming
        if task.has_goal:
            return None
        if task.best and task.best.feasible and not task.best.lamps:
            return 0.0
        watts = np.where(np.isfinite(task.cost), self.watts, np.inf)
        found = watts_of(task.best.lamps) if task.best and task.best.feasible else np.inf
        if task.max_types > 1 and task.slots > 1:
            for _ in range(3):
                if self.bound.mixed(watts, task.slots, whole) < found and not task.clock.over():
                    products = free.shortlist(
                        replace(task, cost=watts), self.bound, task.slots, shortlist_size(task, 12)
                    )
                    self.bound.solve_mixed(products, watts, task.slots)
            least = self.bound.mixed(watts, task.slots, whole)
        else:
            for _ in range(_BOUND_PROGRAMMES + len(watts) * bool(task.rows.glare)):
                each = self.bound.single(watts, task.slots, whole)
                if each.min() >= found or int(each.argmin()) in self.bound.solved or task.clock.over():
                    break
                self.bound.solve(int(each.argmin()))
            least = float(self.bound.single(watts, task.slots, whole).min())
        # Rows may stand between the candidate positions. The design is then one more candidate.
        least = min(least, found) if self.goal.layout == "grid" else least
        return least if np.isfinite(least) else None

    def alternatives(self, best: Found) -> Iterator[tuple[str, Found]]:
        """Designs that meet the limits in really different ways."""
        offered = [best]
        for label, task in self._questions(offered):
            if task.clock.over():
                return
            self._search(task, self.bound if task.rows is self.task.rows else Bound(task), closest=False)
            found = task.best
            if not found or not found.feasible or not found.lamps:
                continue
            if self.goal.dimming:
                found = replace(found, lamps=dimmed(task, found.lamps, self.goal.layout == "grid"))
            fewer = label != "Fewest luminaires" or len(found.lamps) < len(best.lamps)
            if fewer and (
                label == "Most even" or all(self._bill(found) != self._bill(other) for other in offered)
            ):
                offered.append(found)
                yield label, found

    def _questions(self, offered: list[Found]) -> Iterator[tuple[str, Task]]:
        quiet = replace(
            self.task, thorough=False, max_types=self.task.max_types if self.task.slots <= 6 else 1
        )
        best, cost = offered[0], self.task.cost
        if not quiet.has_goal:
            if len(best.lamps) > 1:
                dearest = cost[np.isfinite(cost)].max()
                yield (
                    "Fewest luminaires",
                    replace(quiet, cost=cost + dearest * quiet.slots, slots=len(best.lamps) - 1),
                )
            light = self.candidates.lighting.total(quiet.locked + best.lamps)
            lux = [(light.direct + light.indirect)[zone.spans["average"]] for zone in self.candidates.zones]
            now = [float(own.min() / max(own.mean(), 1e-9)) for own in lux]
            wanted = [
                u + 0.3 * (1 - u) if zone.is_lit and u > 0 else 0
                for u, zone in zip(now, self.candidates.zones, strict=True)
            ]
            if any(0 < u < 0.95 for u in wanted):
                yield (
                    "Most even",
                    replace(quiet, rows=build_rows(self.candidates.zones, "power", self.factor, wanted)),
                )
        looks = self.candidates.looks
        for _ in range(4):
            used = sorted({product for found in offered for product, _ in self._bill(found)})
            alike = np.linalg.norm(looks[:, None] - looks[used], axis=2).min(axis=1) < _ALIKE
            count = len(offered)
            yield "Other products", replace(quiet, cost=np.where(alike, np.inf, cost))
            if len(offered) == count:
                return

    def _bill(self, found: Found) -> list[tuple[int, int]]:
        products, counts = np.unique(
            [self._index[id(lamp.product)] for lamp in found.lamps], return_counts=True
        )
        return list(zip(products.tolist(), counts.tolist(), strict=True))

    def _costs(self, level: float) -> Array:
        return np.maximum(self._purchase + self._for_a_watt * self.watts * dimmed_power(level), 1e-6)

    def _cost_of(self, lamps: list[Lamp]) -> float:
        return self._for_a_watt * watts_of(lamps) + sum(
            self._purchase[self._index[id(lamp.product)]] for lamp in lamps
        )

    def _search(self, task: Task, bound: Bound, closest: bool = True) -> None:
        if self.goal.layout == "grid":
            rows = GridSearch(task, self._ceilings)
            rows.best_fit() if task.has_goal else rows.least_cost(bound, closest)
        elif task.has_goal:
            fit.best_fit(task)
        else:
            free.least_cost(task, bound)
            if closest and np.isinf(task.to_beat):
                free.closest(task, bound)

    def _adopt(self, other: Task) -> None:
        """Search a variant of the task, and offer what it finds, dimmed where that is allowed."""
        self._search(
            other, self.bound if other.level == 1 and other.tables else Bound(other), not other.tables
        )
        if other.best and other.best.lamps:
            self._offer(other.best.lamps)

    def _offer(self, lamps: list[Lamp]) -> None:
        lamps = dimmed(self.task, lamps, self.goal.layout == "grid") if self.goal.dimming else lamps
        self.task.verify(lamps, self._cost_of(lamps))

    def _with_dimming(self, task: Task) -> None:
        """Dimmed, the last luminaire is no longer wasted, so the most efficient products win."""
        assert task.best
        if task.best.lamps:
            self._offer(task.best.lamps)
        for level in 0.6, 0.3, 0.15:  # a maximum or a target may be within reach of dimmed luminaires only
            if (task.has_goal or not task.best.feasible) and not task.rows.relative and not task.clock.over():
                self._adopt(replace(task, level=level, cost=self._costs(level), thorough=False))
        least = self.bound.single(task.cost, task.slots, whole=False)
        ranked = fit.usable_among(task, np.argsort(least, kind="stable")[:200].tolist(), _DIMMED_PRODUCTS)
        for product in [] if task.has_goal else ranked:
            if least[product] < task.to_beat and not task.clock.over():
                alone = np.where(np.arange(len(least)) == product, task.cost, np.inf)
                self._adopt(replace(task, cost=alone, max_types=1, thorough=False))
