"""The cheapest design whose layers pass together.

Arrays are taken in the order of their cost, each with every product that the lumen method leaves a chance. The survey
screens one, its light is then worked out properly, and the further layers complete it. Whatever then passes waits its
turn for the final calculation.
"""

import heapq
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from itertools import count
from typing import NamedTuple

import numpy as np

from ...arrays import Array
from ...design.schemes.scheme import GENERAL
from ...transport.lighting import LocalLuminaire
from ..problem import Found
from .completing import Completer, Price, Scope
from .dark_places import darkest
from .lighting_plan import LightingPlan
from .options import Option
from .screening import PROPERLY, STRETCH, SURVEY, Screening
from .set_out import SetOut

Mend = Callable[[LightingPlan, Option, SetOut, int, Array], Option | None]  # as in `dark_places`
_CLIMBS, _STEPS_OF_A_CLIMB, _A_LUMINAIRE = 4, 5, 0.008  # tartan grids that are improved; and one's worth, as a miss
_WORTH_CHECKING = 0.008
# Where no clean array passes, these count as so many luminaires, and a blemish as one. A gap in a grid must save
# nothing, or the search would seek the columns out.
_A_GAP, _A_DARK_PLACE_LIT = 2, 3
_MOST_CHECKS, _DOUBTED = 10, 4  # final calculations in one try; and of designs that seem just to fail
_PATIENCE = 250  # set-outs and completions, for which a design that may pass waits for a better one
_PATIENCE_FOR_A_SAVING = 30  # in a climb, where another design passes already
_MOST_PATCHED, _A_DARK_PLACE = 12, 1.5  # of an array's cost, for a point that gets nothing
_CALIBRATED = 2  # of the arrays that are mended have the final calculation first


class _Tried(NamedTuple):
    set_out: SetOut
    product: int
    miss: Array

    @property
    def merit(self) -> float:
        return round(float(self.miss.sum()) + _A_LUMINAIRE * (len(self.set_out) + self.set_out.blemishes), 4)


@dataclass(eq=False)
class LayerSearch:
    plan: LightingPlan
    price: Price
    nearest: tuple[float, list[LocalLuminaire]] | None = field(default=None, init=False)  # miss, of those that fail
    _patchy: list[tuple[float, SetOut, int]] = field(default_factory=list, init=False)  # by merit
    _regular: list[_Tried] = field(default_factory=list, init=False)  # all such that were tried
    _doubtful: list[tuple[float, Option]] = field(default_factory=list, init=False)  # that miss at a point, by merit

    def __post_init__(self) -> None:
        self._layers = Completer(self.plan, self.price, np.zeros(0))
        self._screening = Screening(self.plan, self.price, self._layers)

    def designs(self, scope: Scope, cheaper_than: float = np.inf) -> Iterator[Found]:
        """Those that pass, the cheapest first, and of equal ones the plainest."""
        self._checks, self._layers.slip, near = 0, np.zeros(len(self.plan.problem.base)), list[_Tried]()
        self._doubtful.clear()
        yield from self._passing(self._wholes(scope, near), scope, cheaper_than, _PATIENCE)
        if scope.composed:
            climbed = ((0.0, self._properly(one, scope)) for one in self._climbed(near, scope))
            patience = _PATIENCE if np.isinf(cheaper_than) else _PATIENCE_FOR_A_SAVING
            yield from self._passing(climbed, scope, cheaper_than, patience)
            yield from self._given_the_doubt(cheaper_than)

    def _given_the_doubt(self, cheaper_than: float) -> Iterator[Found]:
        """Beside tall furniture the borrowed reflections err most, so the nearest misses may pass after all."""
        cheap = (one for one in self._doubtful if self._layers.cost(one[1]) < cheaper_than)
        for _, whole in sorted(cheap, key=lambda one: round(one[0], 4))[:_DOUBTED]:
            if self.plan.problem.rows.shortfall(self.plan.problem.exact(whole.luminaires)) == 0:
                yield Found(whole.luminaires, self._layers.cost(whole), 0.0, True)

    def _passing(
        self, wholes: Iterator[tuple[float, Option | None]], scope: Scope, cheaper_than: float, patience: int
    ) -> Iterator[Found]:
        waiting, order, patient_until = list[tuple[float, float, int, Option]](), count(), 0
        for least, whole in wholes:
            tried = self._screening.effort.surveyed + self._screening.effort.completed if self.plan.with_arrays else 0
            patient_until = patient_until if waiting else tried + patience
            while waiting and (waiting[0][0] < least - 1e-6 or tried > patient_until):
                yield from self._checked_twice(heapq.heappop(waiting)[-1], scope, cheaper_than)
            if least >= cheaper_than or self._checks >= _MOST_CHECKS:
                break
            if whole and self._layers.cost(whole) < cheaper_than:
                marks = _A_GAP * whole.set_out.gaps + whole.set_out.blemishes if whole.set_out else 0
                marks += round(len(whole.luminaires) * float(self.plan.surplus(whole.values))) if scope.composed else 0
                dearer = (marks + _A_DARK_PLACE_LIT * whole.extras) * self.price(whole.luminaires[0].product)
                heapq.heappush(
                    waiting, (round(self._layers.cost(whole) + dearer, 6), round(whole.oddness, 3), next(order), whole)
                )
        while waiting and self._checks < _MOST_CHECKS and not self.plan.problem.clock.stopped:
            yield from self._checked_twice(heapq.heappop(waiting)[-1], scope, cheaper_than)

    def patched(self, products: tuple[int, ...], mend: Mend) -> Found | None:
        """One of the regular arrays that came nearest, mended where it leaves dark places."""
        plan, starts = self.plan, sorted((one for one in self._patchy if one[2] in products), key=lambda one: one[0])
        for turn, (_, set_out, product) in enumerate(list(dict.fromkeys(starts))[:_MOST_PATCHED]):
            if not (general := plan.arrays.properly(plan.with_arrays[0], set_out, product)):
                continue
            whole, miss = self._layers.completed(general, Scope(products, True))
            if turn < _CALIBRATED and np.isfinite(miss).all():  # the model errs most in the dark places
                self._layers.slip = plan.problem.exact(whole.luminaires) - whole.values
            for _ in range(2) if np.isfinite(miss).all() else ():  # the second time, allowing for the slip
                lit = mend(plan, whole, set_out, product, self._layers.slip)
                if lit and (found := next(self._checked(lit), None)):
                    return found
        return None

    def came_nearest(self, products: tuple[int, ...]) -> list[LocalLuminaire] | None:
        """The regular array of these products that missed by least, with the layers that are always there."""
        own = (one for one in self._regular if one.product in products and np.isfinite(one.merit))
        if not (tried := min(own, key=lambda one: one.merit, default=None)):
            return None
        whole, miss = self._layers.completed(
            self._screening.roughly(tried.set_out, tried.product), Scope(products, False)
        )
        return whole.luminaires if np.isfinite(miss).all() else None

    def estimates(self, products: tuple[int, ...]) -> Array:
        return self._screening.estimates(products)

    def _wholes(self, scope: Scope, near: list[_Tried]) -> Iterator[tuple[float, Option | None]]:
        """The designs that nearly pass, each with a cost that no later one is under. `near` gets all that are tried."""
        plan, problem = self.plan, self.plan.problem
        if not plan.with_arrays:
            yield 0.0, self._if_it_nearly_passes(Option([], np.zeros(len(problem.base))), scope)
            return
        others: list[float] = []  # what the further layers have cost
        for pair in self._screening.by_true_cost(self._screening.pairs(scope)):
            if self._is_spent:
                return
            yield (least := pair.cost + min(others, default=0.0)), None
            for set_out, miss in self._screening.screened(pair, scope, completed=True):
                near.append(tried := _Tried(set_out, pair.product, miss))
                self._regular += [tried] * scope.regular
                if whole := self._properly(tried, scope):
                    others.append(self._layers.cost(whole) - self._layers.cost(whole.general or whole))
                    yield least, whole
                if scope.regular and (scope.if_dark or scope.composed):
                    self._keep_for_mending(tried)
                elif not scope.regular:
                    self._remember_with_its_layers(miss + SURVEY, set_out, pair.product, scope)

    def _keep_for_mending(self, tried: _Tried) -> None:
        set_out, product, miss = tried
        if (miss <= SURVEY + STRETCH).all():
            merit = (len(set_out) + 2 * set_out.gaps) * (1 + _A_DARK_PLACE * float(miss.sum()))
            self._patchy.append((merit * self.price(self.plan.problem.candidates.products[product]), set_out, product))

    @property
    def _is_spent(self) -> bool:
        problem = self.plan.problem
        return bool(self._screening.effort.spent > 1 or problem.out_of_time or (self.nearest and problem.clock.over()))

    def _properly(self, tried: _Tried, scope: Scope) -> Option | None:
        """The whole design, if the survey gives it a chance and it nearly passes."""
        plan = self.plan
        if (tried.miss > SURVEY).any():
            return None
        self._screening.effort.pairs += PROPERLY * len(tried.set_out) * len(plan.problem.candidates.responses.patterns)
        general = plan.arrays.properly(plan.with_arrays[0], tried.set_out, tried.product)
        return general and self._if_it_nearly_passes(general, scope)

    def _climbed(self, near: list[_Tried], scope: Scope) -> Iterator[_Tried]:
        """From the composed set-outs that came nearest; of products that do equally well, the cheapest."""
        products = self.plan.problem.candidates.products
        worst_first = sorted(near, key=lambda one: (-one.merit, -self.price(products[one.product])))
        starts = {one.set_out: one for one in worst_first if np.isfinite(one.merit)}
        seen = set(starts)
        for start in sorted(starts.values(), key=lambda one: one.merit)[:_CLIMBS]:
            yield from self._climb(start, seen, scope)

    def _climb(self, best: _Tried, seen: set[SetOut], scope: Scope) -> Iterator[_Tried]:
        """Each step moves or adds a line, towards all the places that were found dark on the way."""
        dark, problem = list[Array](), self.plan.problem
        for _ in range(_STEPS_OF_A_CLIMB):
            if self._is_spent or not best.set_out.lighting:
                return
            whole = self._layers.completed(self._screening.roughly(best.set_out, best.product), scope)[0]
            dark += [one for one in [darkest(problem, whole.values + self._layers.slip)] if one is not None]
            seen.update(grids := [one for one in best.set_out.lighting(np.reshape(dark, (-1, 2))) if one not in seen])
            tried = [
                _Tried(set_out, product, miss)
                for product in self.plan.with_the_steps_beside(best.product, scope.products)
                for set_out, miss in self._screening.with_misses(grids, product, scope, True)
            ]
            tried.sort(key=lambda one: one.merit)
            yield from tried[:_CLIMBS]
            self._keep_for_mending(best := next(iter(tried), best))

    def _if_it_nearly_passes(self, general: Option, scope: Scope) -> Option | None:
        whole, miss = self._layers.completed(general, scope)
        if _WORTH_CHECKING < miss.max() < np.inf:
            self._remember(miss, whole.luminaires)
        if whole.set_out and np.isfinite(miss).all():
            self._screening.effort.with_glare.note(whole.set_out, miss[1] - SURVEY[1])
        if miss[0] <= _WORTH_CHECKING < miss[1] <= SURVEY[1] and whole.set_out:
            self._doubtful.append((miss[1] + _A_LUMINAIRE * whole.set_out.blemishes, whole))
        return whole if miss.max() <= _WORTH_CHECKING else None

    def _checked_twice(self, whole: Option, scope: Scope, cheaper_than: float) -> Iterator[Found]:
        """An array that just fails gets its further layers chosen again, allowing for the slip."""
        found = next(self._checked(whole), None)
        if not found and whole.general and self.plan.further:
            again = self._if_it_nearly_passes(whole.general, scope)
            if (
                again
                and again.extras <= whole.extras
                and self._layers.cost(whole) != self._layers.cost(again) < cheaper_than
            ):
                found = next(self._checked(again), None)
        yield from filter(None, [found])

    def _checked(self, whole: Option) -> Iterator[Found]:
        """By the final calculation. Where its fine grid finds less, later designs allow for that."""
        problem = self.plan.problem
        if problem.rows.shortfall(whole.values + self._layers.slip) > _WORTH_CHECKING:
            return
        exact = problem.exact(whole.luminaires)
        if problem.rows.shortfall(exact) == 0:
            yield Found(whole.luminaires, self._layers.cost(whole), 0.0, True)
            return
        self._checks += 1
        self._remember(self._layers.worst(exact), whole.luminaires)
        missed, slip = problem.rows.misses(exact) > 0, exact - whole.values
        self._layers.slip = np.where(missed, 0.8 * slip, self._layers.slip)
        for glare in (one.rows for one in problem.rows.glare if missed[one.rows].any()):
            # The next design will dazzle some other observer most, so each allows for its own slip.
            self._layers.slip[glare] = np.maximum(self._layers.slip[glare], slip[glare])

    def _remember(self, miss: Array, luminaires: list[LocalLuminaire]) -> None:
        if not self.nearest or self._merit(miss, luminaires) < self.nearest[0]:
            self.nearest = self._merit(miss, luminaires), luminaires

    def _remember_with_its_layers(self, miss: Array, set_out: SetOut, product: int, scope: Scope) -> None:
        """Or the closest design would leave the suite's other ceilings dark."""
        array = set_out.luminaires(self.plan.problem.candidates.products[product], GENERAL)
        if not self.nearest or self._merit(miss, array) < self.nearest[0]:
            whole, left = self._layers.completed(self._screening.roughly(set_out, product), scope)
            self._remember(miss if np.isfinite(left).all() else miss + 1, whole.luminaires)

    def _merit(self, miss: Array, luminaires: list[LocalLuminaire]) -> float:
        """Enough light comes before even light, and twice the cost is worth a fifth less of a miss at a point."""
        return float(
            4 * miss[0] + min(miss[1], 1.0) + 0.2 * np.log2(self._layers.cost(Option(luminaires, np.zeros(0))))
        )
