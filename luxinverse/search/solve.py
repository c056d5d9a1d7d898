"""From a goal to the best design and its lower bound."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from itertools import chain, islice

import numpy as np

from ..arrays import Array
from ..design.brief import Goal, dimmed_power
from ..design.goals import COST, POWER, Aim
from ..photometry.colour import colour_of
from ..transport.lighting import LocalLuminaire
from .bound.programmes import Bound
from .candidates import Candidates
from .dimming import dimmed
from .free import best_fit, least_cost
from .free.shortlist_search import shortlist_size
from .infill import fill_in
from .limit_rows import average_rows, build_rows, rows_without_glare
from .patterns.partitions import Partition, partitions_of
from .patterns.row_search import RowSearch
from .patterns.survey import Survey
from .problem import Clock, Found, Problem, watts_of

_BOUND_PROGRAMMES = 60
_CLOSE_ENOUGH = 0.97
_DIMMED_PRODUCTS = 5
_PROMISING = 10  # a colour temperature is judged by so many of its best products
_PROVED = 6  # estimates
_FILLED_IN = 6  # products
_MOST_OUT_OF_ROWS = 16  # more would look scattered
_OFF_BOUND = 0.97  # rows may stand between the positions that the bound knows of
_OVER_BOUND = 1.1  # a guess at the count, where there is no survey
# A design that fails anyway may cost this many times what the average alone would take,
_FOR_THE_REST = 1.6
_POOREST_LM_PER_W = 15.0  # and must bring this much light to the zones for its power


class Solver:
    def __init__(
        self,
        candidates: Candidates,
        goal: Goal,
        locked: list[LocalLuminaire],
        prices: Array,
        factor: float,
        seed: int,
        clock: Clock,
    ) -> None:
        """`prices` is by product, and `factor` is the maintenance factor."""
        self.candidates, self.goal, self._in_rows = candidates, goal, goal.layout == "grid"
        self.watts = candidates.watts
        self._index = {id(product): i for i, product in enumerate(candidates.products)}
        self._prices, self.left_rows = prices, False
        self._untidiest = np.inf  # the premium of the best design's partition: no alternative is less tidy
        self._purchase = prices if goal.aim.counts_prices else np.zeros(len(prices))
        self._for_a_watt = goal.cost_of_a_watt if goal.aim.counts_prices else 1.0
        self.areas = candidates.judged_areas(locked)
        rows = build_rows(self.areas, goal.aim, factor)
        slots = goal.max_luminaires - len(locked)
        if goal.layout == "free":
            slots = min(slots, len(candidates.poses.positions))
        self.problem = Problem(
            candidates, rows, self._costs(1.0), locked, slots, goal.max_types, goal.min_spacing, seed, clock
        )

    @cached_property
    def bound(self) -> Bound:
        return Bound(self.problem)

    @cached_property
    def _partitions(self) -> list[Partition]:
        return partitions_of(self.candidates)

    @cached_property
    def _survey(self) -> Survey:
        return Survey(self.candidates)

    def estimates(self) -> tuple[Array, bool]:
        """About how many luminaires of each product it would take; infinite for those that will not do.

        And whether that rests on layouts that were tried, rather than on the bound.
        """
        problem = self.problem
        if problem.slots == 0 or problem.rows.shortfall(problem.exact([])) == 0:
            return np.zeros(len(problem.cost)), True
        for partition in self._partitions if self._in_rows else []:
            if np.isfinite(counts := RowSearch(problem, partition, self._survey).estimates(self.bound)).any():
                return (self._proved(counts, partition) if len(partition.bays) == 1 else counts), True
        allowed = [np.isfinite(cost) and problem.allowed(product).any() for product, cost in enumerate(problem.cost)]
        return np.where(allowed, np.ceil(_OVER_BOUND * self.bound.count), np.inf), bool(
            any(allowed) and not self._in_rows
        )

    def best(self, closest: bool = True) -> Found:
        """The best design, or the closest if none meets the limits."""
        problem = self.problem
        problem.verify([], 0.0)
        assert problem.best
        if problem.slots == 0 or (problem.best.feasible and not problem.has_goal):
            return problem.best
        for colour in self._colours():
            problem = self.problem = replace(problem, cost=np.where(colour, self._costs(1.0), np.inf))
            problem.verify([], 0.0)
            self._search(problem, self.bound, closest=False)
            if problem.solved or problem.clock.over():
                break
        assert problem.best
        if not problem.solved and self._in_rows and self._may_leave_rows and (closest or self._is_awkward):
            self._leave_rows(problem, freely=closest)
            self.left_rows = problem.solved
        if self.goal.dimming:
            self._with_dimming(problem)
        if closest and not problem.solved and not problem.clock.stopped:
            return self._closest()
        return problem.best

    def lower_bound_watts(self) -> float | None:
        """For the luminaires that are added. None for a goal that is not about power, or if no design can exist."""
        problem, whole = self.problem, not self.goal.dimming
        if problem.has_goal:
            return None
        if problem.best and problem.best.feasible and not problem.best.luminaires:
            return 0.0
        watts = np.where(np.isfinite(problem.cost), self.watts, np.inf)
        found = watts_of(problem.best.luminaires) if problem.best and problem.solved else np.inf
        if problem.max_types > 1 and problem.slots > 1:
            least = self._mixed_bound(watts, whole, found)
        else:
            least = self._single_bound(watts, whole, found)
        beaten = self._in_rows and least > found * (1 + 1e-9)  # rows may stand between the candidate positions
        return least if np.isfinite(least) and not beaten else None

    def answer(self, question: Problem) -> Found | None:
        """A design that meets the limits of a variant of the problem, which must be no easier than the problem."""
        if question.clock.over():
            return None
        self._search(question, self.bound, closest=False)
        found = question.best
        return self._dimmed(question, found) if found and found.feasible else None

    def variants(self, question: Problem, most: int) -> Iterator[Found]:
        """Several designs for a variant of the problem, and not only the cheapest."""
        if self._in_rows:
            tidy = [partition for partition in self._partitions if partition.premium <= self._untidiest]
            searches = (
                RowSearch(question, partition, self._survey).each_design(self.bound, most) for partition in tidy
            )
            found = islice(chain.from_iterable(searches), most)
            yield from (self._dimmed(question, one) for one in found)
        else:
            yield from filter(None, (self.answer(replace(question, seed=question.seed + i)) for i in range(1, most)))

    def price_of(self, luminaires: list[LocalLuminaire]) -> float:
        """To buy, where the goal counts that."""
        return sum(self._purchase[self.index_of(luminaire)] for luminaire in luminaires)

    def rank(self, found: Found) -> float:
        """What is minimised."""
        return found.score if self.problem.has_goal else self._cost_of(found.luminaires)

    @cached_property
    def other_aim(self) -> tuple[Aim, Array]:
        """The other side of the trade between watts and count, and what each product counts for there."""
        if self.goal.aim.counts_prices:
            return POWER, np.maximum(self.watts, 1e-6)
        prices = np.where(self._prices > 0, self._prices, self.goal.luminaire_price)
        return COST, prices + self.goal.cost_of_a_watt * self.watts

    def index_of(self, luminaire: LocalLuminaire) -> int:
        return self._index[id(luminaire.product)]

    def _dimmed(self, problem: Problem, found: Found) -> Found:
        return (
            replace(found, luminaires=dimmed(problem, found.luminaires, self._in_rows)) if self.goal.dimming else found
        )

    def _proved(self, counts: Array, partition: Partition) -> Array:
        """The cheapest estimates are the ones that get taken, so these are designed in earnest."""
        problem, proved = self.problem, set[int]()
        while (product := int((counts * problem.cost).argmin())) not in proved and len(proved) < _PROVED:
            alone = np.where(np.arange(len(counts)) == product, problem.cost, np.inf)
            trial = replace(problem, cost=alone, max_types=1, thorough=False)
            RowSearch(trial, partition, self._survey).least_cost(self.bound)
            counts[product] = len(trial.best.luminaires) if trial.best and trial.solved else 2 * counts[product]
            proved.add(product)
        return counts

    def _colours(self) -> list[Array]:
        """The sets of products to try in turn: those of the placed luminaires' colour, or of the most promising."""
        problem, every = self.problem, np.ones(len(self.watts), bool)
        colours = np.array([colour_of(product) or 0 for product in self.candidates.products])
        stated = sorted(set(colours.tolist()) - {0})
        placed = {colour_of(one.product) for one in problem.locked} & set(stated)
        mixes = problem.max_types > 1 and problem.slots > 1
        if len(stated) < 2 or not (mixes or placed):
            return [every]
        sets = {colour: (colours == colour) | (colours == 0) for colour in stated}
        rate = problem.cost * self.bound.count if problem.rows.needs_light else problem.cost

        def promise(colour: int) -> tuple[bool, float]:
            return colour not in placed, float(np.sort(rate[sets[colour]])[:_PROMISING].mean())

        ranked = [sets[colour] for colour in sorted(stated, key=promise)]
        return ranked[:3] if mixes else [ranked[0], every]

    @property
    def _may_leave_rows(self) -> bool:
        """On a room's own ceiling nobody has asked for rows. They are only what is drawn first."""
        return not self.problem.has_goal and not any(plane.mount.object for plane in self.candidates.planes)

    @property
    def _is_awkward(self) -> bool:
        """Where one array fails in a plain room, another product is the likelier remedy."""
        return len(self.candidates.planes) > 1 or any(len(partition.bays) > 1 for partition in self._partitions)

    def _leave_rows(self, problem: Problem, freely: bool) -> None:
        """The nearest misses with their dark spots filled in, or else single luminaires wherever they serve."""
        for miss in sorted(problem.misses.values(), key=lambda one: one.score)[:_FILLED_IN]:
            if miss.cost < problem.to_beat:
                fill_in(problem, miss.luminaires, self.index_of(miss.luminaires[0]), miss.cost)
        free = replace(problem, max_types=1, thorough=False, slots=min(problem.slots, _MOST_OUT_OF_ROWS))
        if freely and not problem.solved and not any(plane.mount.module for plane in self.candidates.planes):
            least_cost.least_cost(free, self.bound)
            if free.best and free.solved:
                problem.offer(free.best)

    def _mixed_bound(self, watts: Array, whole: bool, found: float) -> float:
        """Each programme's prices point to the products for the next, until the bound stops rising."""
        problem, bound = replace(self.problem, cost=watts), self.bound
        history = [0.0, 0.0, bound.mixed(watts, problem.slots, whole)]
        while 1.002 * history[-3] < history[-1] < _CLOSE_ENOUGH * found and not problem.clock.over():
            bound.solve_mixed(
                least_cost.shortlist(problem, bound, problem.slots, shortlist_size(problem, 12)), watts, problem.slots
            )
            history.append(bound.mixed(watts, problem.slots, whole))
        return history[-1]

    def _single_bound(self, watts: Array, whole: bool, found: float) -> float:
        """Tighten the bound of whichever product has the lowest, until it meets the design or will not move."""
        problem, bound = self.problem, self.bound
        while True:
            each = bound.single(watts, problem.slots, whole)
            product, least = int(each.argmin()), float(each.min())
            if least >= found * (1 - 1e-9) or bound.programmes > _BOUND_PROGRAMMES or problem.clock.over():
                return least
            if product not in bound.solved:
                bound.solve(product)
            elif not whole or self._in_rows or least > _CLOSE_ENOUGH * found or not bound.rule_out_fewest(product):
                return least

    def _costs(self, level: float) -> Array:
        return np.maximum(self._purchase + self._for_a_watt * self.watts * dimmed_power(level), 1e-6)

    def _cost_of(self, luminaires: list[LocalLuminaire]) -> float:
        return self._for_a_watt * watts_of(luminaires) + self.price_of(luminaires)

    def _search(self, problem: Problem, bound: Bound, closest: bool = True) -> None:
        if self._in_rows:
            self._search_rows(problem, bound, closest)
        elif problem.has_goal:
            best_fit.best_fit(problem)
        else:
            least_cost.least_cost(problem, bound)
            if closest and not problem.solved:
                least_cost.closest(problem, bound)

    def _search_rows(self, problem: Problem, bound: Bound, closest: bool) -> None:
        several = any(len({bay.kind for bay in one.bays} - {None}) < len(one.bays) > 1 for one in self._partitions)
        premium = np.inf
        for alike in [True, False] if several and problem.thorough else [True]:  # matching bays part only if they must
            for partition in self._partitions if alike or not problem.solved else []:
                if (
                    not problem.has_goal
                    and partition.premium <= self._untidiest
                    and _may_beat(problem, bound, partition.premium)
                ):
                    before = problem.best
                    RowSearch(problem, partition, self._survey, alike).least_cost(bound)
                    premium = partition.premium if problem.best is not before else premium
        if problem is self.problem and problem.solved:
            self._untidiest = premium
        for partition in self._partitions if problem.has_goal or (closest and not problem.solved) else []:
            if partition.premium == 1 or not (problem.best and problem.best.luminaires):
                RowSearch(problem, partition, self._survey).best_fit()

    def _closest(self) -> Found:
        """The limits cannot be met. Come near them with what a design for the room may sensibly cost."""
        problem = self.problem
        assert problem.best
        if problem.has_goal:
            return problem.best
        if any(zone.glare for zone in problem.candidates.zones) and (glaring := self._but_for_glare()):
            return replace(glaring, feasible=False)
        enough = replace(
            problem, rows=average_rows(problem.candidates.zones, problem.rows.factor), tables=False, thorough=False
        )
        if enough.rows.needs_light:
            self._search(enough, Bound(enough), closest=False)
        plain = enough.best if enough.solved else None
        lumens = sum(zone.lumens_needed for zone in problem.candidates.zones)
        ceiling = max(lumens / _POOREST_LM_PER_W, 3 * float(np.median(self.watts))) * float(
            np.median(problem.cost / np.maximum(self.watts, 1e-3))
        )
        if plain:
            ceiling = min(ceiling, _FOR_THE_REST * plain.cost + float(np.median(problem.cost)))
        for tables in True, False:
            sensible = replace(problem, ceiling=ceiling, tables=tables, thorough=tables and problem.thorough)
            if problem.best.luminaires and problem.best.cost <= ceiling:
                sensible.offer(problem.best)
            self._search(sensible, self.bound if tables else Bound(sensible), closest=True)
            if sensible.best and sensible.best.luminaires:
                if sensible.solved and tables:
                    problem.offer(sensible.best)
                return replace(sensible.best, feasible=sensible.solved and tables)
        return replace(plain, feasible=False) if plain and plain.luminaires else problem.best

    def _but_for_glare(self) -> Found | None:
        """Where glare alone stands in the way: the right light, by products that pass their tables if any do."""
        problem = self.problem
        for tables in True, False:
            eased = replace(
                problem, rows=rows_without_glare(problem.candidates.zones, problem.rows.factor), tables=tables
            )
            self._search(eased, Bound(eased), closest=False)
            if eased.solved:
                return eased.best
        return None

    def _adopt(self, other: Problem) -> None:
        """Search a variant of the problem, and offer what it finds, dimmed where that is allowed."""
        self._search(other, self.bound if other.level == 1 else Bound(other), closest=False)
        if other.best and other.best.luminaires:
            self._offer(other.best.luminaires)

    def _offer(self, luminaires: list[LocalLuminaire]) -> None:
        luminaires = dimmed(self.problem, luminaires, self._in_rows) if self.goal.dimming else luminaires
        self.problem.verify(luminaires, self._cost_of(luminaires))

    def _with_dimming(self, problem: Problem) -> None:
        """Dimmed, the last luminaire is no longer wasted, so the most efficient products win."""
        assert problem.best
        if problem.best.luminaires:
            self._offer(problem.best.luminaires)
        for level in 0.6, 0.3, 0.15:  # a maximum or a target may be within reach of dimmed luminaires only
            if (
                (problem.has_goal or not problem.best.feasible)
                and not problem.rows.relative
                and not problem.clock.over()
            ):
                self._adopt(replace(problem, level=level, cost=self._costs(level), thorough=False))
        least = self.bound.single(problem.cost, problem.slots, whole=False)
        ranked = best_fit.usable_among(problem, np.argsort(least, kind="stable")[:200].tolist(), _DIMMED_PRODUCTS)
        for product in [] if problem.has_goal else ranked:
            if least[product] < problem.to_beat and not problem.clock.over():
                alone = np.where(np.arange(len(least)) == product, problem.cost, np.inf)
                self._adopt(replace(problem, cost=alone, max_types=1, thorough=False))


def _may_beat(problem: Problem, bound: Bound, premium: float) -> bool:
    return (
        not problem.solved or premium * _OFF_BOUND * bound.single(problem.cost, problem.slots).min() < problem.to_beat
    )
