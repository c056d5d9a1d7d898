"""The cheapest design whose layers pass together.

Arrays are taken in the order of their cost, each with every product that the lumen method leaves a chance. The survey
screens one, its light is then worked out properly, and the further layers complete it. Whatever then passes waits its
turn for the final calculation.
"""

import heapq
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from functools import cache, cached_property, partial
from itertools import count, islice
from typing import NamedTuple

import numpy as np

from ...arrays import Array
from ...design.schemes.scheme import GENERAL
from ...photometry.families import family_of
from ...transport.lighting import LocalLuminaire
from ..patterns.survey import worst_misses
from ..problem import Found
from .completing import Completer, Price, Scope
from .composing import DOWNLIGHT
from .dark_places import darkest
from .draft import Draft, Variants
from .effort import Effort
from .lighting_plan import LightingPlan
from .options import Option, beside_locked
from .set_out import Body, SetOut, is_small

Mend = Callable[[LightingPlan, Option, SetOut, int, Array], Option | None]  # as in `dark_places`
# Misses of a mean and of a single point, as shares of the limit: by which the survey may be wrong; which another
# margin at the walls may make up; and which the spill may, from a layer that is always there or from one for the dark.
_SURVEY, _STRETCH = np.array([0.035, 0.1]), np.array([0.1, 0.4])
_SPILL, _SPILL_IF_DARK = np.array([0.45, 0.9]), np.array([0.06, 0.15])
_BY_A_SHIFT = np.array([0.01, 0.15])  # that shifting the array may make up
_CLIMBS, _STEPS_OF_A_CLIMB, _A_LUMINAIRE = 4, 5, 0.008  # tartan grids that are improved; and one's worth, as a miss
_ESTIMATED = np.array([0.25, 0.35])  # an array that misses by no more says how many it would take
_WORTH_CHECKING = 0.008
_SUPPLY = (0.9, 2.3)  # times the light that the overall means lack, by the lumen method
# Where no clean array passes, these count as so many luminaires, and a blemish as one. A gap in a grid must save
# nothing, or the search would seek the columns out.
_A_GAP, _A_DARK_PLACE_LIT = 2, 3
_MOST_CHECKS, _DOUBTED = 10, 4  # final calculations in one try; and of designs that seem just to fail
_ESTIMATES_SHARE, _ESTIMATED_VARIANTS = 0.15, 3  # of a try's work; and of a draft
_OUT_OF_THE_RUNNING = 2.0  # times the cost of the cheapest estimate
_VARIANTS, _FEWEST_VARIANTS = 64, 6  # of a draft, which the products share
_PLAINEST = 9  # of them tell its true count
_PATIENCE = 250  # set-outs and completions, for which a design that may pass waits for a better one
_PATIENCE_FOR_A_SAVING = 30  # in a climb, where another design passes already
_CLEARED = 2  # of them are shifted to clear a blemish
_MOST_PATCHED, _A_DARK_PLACE = 12, 1.5  # of an array's cost, for a point that gets nothing
_CALIBRATED = 2  # of the arrays that are mended have the final calculation first
_PROPERLY = 3  # times the survey's work


class _Pair(NamedTuple):
    cost: float
    number: int
    product: int
    draft: Draft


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
    _misses: dict[tuple[SetOut, int, bool], Array] = field(default_factory=dict, init=False)
    _doubtful: list[tuple[float, Option]] = field(default_factory=list, init=False)  # that miss at a point, by merit
    _drawn: set[object] = field(default_factory=set, init=False)

    def __post_init__(self) -> None:
        self._layers = Completer(self.plan, self.price, np.zeros(0))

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
            tried = self._effort.surveyed + self._effort.completed if self.plan.with_arrays else 0
            patient_until = patient_until if waiting else tried + patience
            while waiting and (waiting[0][0] < least - 1e-6 or tried > patient_until):
                yield from self._checked_twice(heapq.heappop(waiting)[-1], scope, cheaper_than)
            if least >= cheaper_than or self._checks >= _MOST_CHECKS:
                break
            if whole and self._layers.cost(whole) < cheaper_than:
                marks = _A_GAP * whole.set_out.gaps + whole.set_out.blemishes if whole.set_out else 0
                marks += round(len(whole.luminaires) * self.plan.surplus(whole.values)) if scope.composed else 0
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

    def estimates(self, products: tuple[int, ...]) -> Array:
        """About how many of each product the array would take; infinite for those that will not do."""
        problem, scope = self.plan.problem, Scope(products, if_dark=False)
        counts, cheapest = np.full(len(problem.cost), np.inf), dict[object, float]()
        for pair in self._pairs(scope):
            family = family_of(one := problem.candidates.products[pair.product])
            if self._effort.spent > _ESTIMATES_SHARE or pair.cost > _OUT_OF_THE_RUNNING * min(
                [np.inf, *cheapest.values()]
            ):
                break
            is_in_the_running = pair.cost < 1.2 * cheapest.get(family, np.inf)
            for set_out, miss in islice(self._screened(pair, scope), _ESTIMATED_VARIANTS * is_in_the_running):
                if (miss <= _ESTIMATED).all():
                    counts[pair.product] = min(counts[pair.product], len(set_out) * (1 + 2 * miss.sum()))
                    cheapest[family] = min(cheapest.get(family, np.inf), counts[pair.product] * self.price(one))
        return counts

    def _wholes(self, scope: Scope, near: list[_Tried]) -> Iterator[tuple[float, Option | None]]:
        """The designs that nearly pass, each with a cost that no later one is under. `near` gets all that are tried."""
        plan, problem = self.plan, self.plan.problem
        if not plan.with_arrays:
            yield 0.0, self._if_it_nearly_passes(Option([], np.zeros(len(problem.base))), scope)
            return
        others: list[float] = []  # what the further layers have cost
        for pair in self._by_true_cost(self._pairs(scope)):
            if self._is_spent:
                return
            yield (least := pair.cost + min(others, default=0.0)), None
            for set_out, miss in self._screened(pair, scope, completed=True):
                near.append(tried := _Tried(set_out, pair.product, miss))
                if whole := self._properly(tried, scope):
                    others.append(self._layers.cost(whole) - self._layers.cost(whole.general or whole))
                    yield least, whole
                if scope.regular and scope.if_dark and (miss <= _SURVEY + _STRETCH).all():
                    merit = (len(set_out) + 2 * set_out.gaps) * (1 + _A_DARK_PLACE * float(miss.sum()))
                    self._patchy.append(
                        (merit * self.price(problem.candidates.products[pair.product]), set_out, pair.product)
                    )
                elif not scope.regular:
                    self._remember_with_its_layers(miss + _SURVEY, set_out, pair.product, scope)

    @property
    def _is_spent(self) -> bool:
        problem = self.plan.problem
        return bool(self._effort.spent > 1 or problem.out_of_time or (self.nearest and problem.clock.over()))

    def _properly(self, tried: _Tried, scope: Scope) -> Option | None:
        """The whole design, if the survey gives it a chance and it nearly passes."""
        plan = self.plan
        if (tried.miss > _SURVEY).any():
            return None
        self._effort.pairs += _PROPERLY * len(tried.set_out) * len(plan.problem.candidates.responses.patterns)
        general = plan.arrays.properly(plan.with_arrays[0], tried.set_out, tried.product)
        return general and self._if_it_nearly_passes(general, scope)

    def _climbed(self, near: list[_Tried], scope: Scope) -> Iterator[_Tried]:
        """From the tartan grids that came nearest."""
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
            whole = self._layers.completed(self._roughly(best.set_out, best.product), scope)[0]
            dark += [one for one in [darkest(problem, whole.values + self._layers.slip)] if one is not None]
            seen.update(grids := [one for one in best.set_out.lighting(np.reshape(dark, (-1, 2))) if one not in seen])
            tried = [
                _Tried(set_out, product, miss)
                for product in self.plan.with_the_steps_beside(best.product, scope.products)
                for set_out, miss in self._with_misses(grids, product, scope, True)
            ]
            tried.sort(key=lambda one: one.merit)
            yield from tried[:_CLIMBS]
            best = next(iter(tried), best)

    def _by_true_cost(self, guessed: list[_Pair]) -> Iterator[_Pair]:
        """A draft is only drawn when its turn comes."""
        drawn, products = list[_Pair](), self.plan.problem.candidates.products
        for pair in guessed:
            while drawn and drawn[0].cost <= pair.cost:
                yield heapq.heappop(drawn)
            if self._effort.spent > 1:
                break
            plainest = (one for one in self._each_drawn(pair.draft.variants[:_PLAINEST]) if one.is_regular)
            size = (len(next(plainest, ())) or pair.draft.size) + pair.draft.blemishes
            heapq.heappush(drawn, pair._replace(cost=size * self.price(products[pair.product])))
        yield from sorted(drawn)

    def _pairs(self, scope: Scope) -> list[_Pair]:
        """By cost. The count of a draft is a guess where its ceiling is no rectangle, so the cost errs low."""
        plan, pairs = self.plan, list[_Pair]()
        ceiling, products = plan.with_arrays[0], plan.problem.candidates.products
        self._effort = Effort(len(plan.ceilings[0].parts))
        exactly = 1.0 if len(ceiling.parts) == 1 and not any(one.always for one in plan.further) else 0.8
        for product in scope.products:
            body = Body.of(products[product], ceiling.module_m)
            if scope.composed:
                body = DOWNLIGHT if is_small(products[product]) else body
                drafts = plan.compositions(ceiling, body, scope.keeps_to_aisles)
            else:
                drafts = plan.drafts(ceiling, body)
            drafts = [one for one in drafts if one.follows_walls or not scope.along_walls]
            for draft in (one for one in drafts if one.is_regular or not scope.regular):
                cost = exactly * draft.size * self.price(products[product])
                pairs += [_Pair(cost, len(pairs), product, draft)] * (scope.rows in (None, draft.rows))
        alone, helped = np.reshape([one.draft.size * self._supply[:, one.product] for one in pairs], (-1, 2)).T
        self._least = min(_SUPPLY[0] * plan.own_share, 0.7 * helped.max(initial=0))
        most = max(_SUPPLY[1] * (1 if scope.regular else 2), 2 * alone[helped >= self._least].min(initial=np.inf))
        enough = (helped >= exactly * self._least) & (alone <= most)
        return sorted(pair for pair, kept in zip(pairs, enough, strict=True) if kept)

    @cached_property
    def _supply(self) -> Array:
        """[alone or with the other layers, product]: the least share of what any overall mean lacks, that one gives."""
        each, lacking = self.plan.light_of_one(self.plan.with_arrays[0])
        shares = np.where(lacking[..., None] > 0, each / np.maximum(lacking[..., None], 1e-9), np.inf)
        return np.nan_to_num(shares.min(axis=1, initial=np.inf), posinf=_SUPPLY[0])

    def _screened(self, pair: _Pair, scope: Scope, completed: bool = False) -> Iterator[tuple[SetOut, Array]]:
        """Each variant with its worst misses of a mean and of a point, unless the plainest is hopeless.

        The one that comes nearest is then shifted, for as long as that helps.
        """
        hopeless, tried = _SURVEY + _STRETCH + self._spill(scope) * (not completed), list[tuple[SetOut, Array]]()
        variants = pair.draft.variants[:: pair.draft.ways if scope.clean else 1]
        variants = variants[
            : max(_FEWEST_VARIANTS, _VARIANTS // len(scope.products)) if completed else _FEWEST_VARIANTS
        ]
        drawn = self._each_drawn(variants)
        if scope.clean:
            plainest = islice(self._each_drawn(variants), 1)
            rough = self._with_misses(plainest, pair.product, scope._replace(clean=False), False)
            if any((miss > hopeless + self._spill(scope)).any() for _, miss in rough):
                return
            drawn = (self._cleared(one) if i < _CLEARED else one for i, one in enumerate(drawn))
        for set_out, miss in self._with_misses(drawn, pair.product, scope, completed):
            yield set_out, miss
            if not tried and np.isfinite(miss).all() and (miss > hopeless).any():
                return
            tried.append((set_out, miss))
        least = np.inf
        while completed and tried and not scope.composed:
            set_out, miss = min(tried, key=lambda one: round(float(one[1].sum()), 4))
            if not 0 < miss.sum() < least or (miss > _SURVEY + _BY_A_SHIFT).any():
                return
            least, tried = miss.sum(), list(self._with_misses(set_out.shifted(), pair.product, scope, True))
            yield from tried

    @staticmethod
    def _cleared(set_out: SetOut) -> SetOut:
        """Or else a shift of it that has no blemish."""
        shifts = set_out.shifted() if set_out.is_regular and not set_out.is_clean else []
        return next((one for one in shifts if one.is_clean), set_out)

    def _with_misses(
        self, drawn: Iterable[SetOut], product: int, scope: Scope, completed: bool
    ) -> Iterator[tuple[SetOut, Array]]:
        """Of those that are in the scope."""
        has_layers = completed and any(one.always or scope.if_dark for one in self.plan.further)
        within_reach = _SURVEY + self._spill(scope)
        for set_out in filter(None, map(self._beside_locked, drawn)):
            if not self._least <= len(set_out) * self._supply[1, product] or len(set_out) > self.plan.problem.slots:
                continue
            if (scope.regular and not set_out.is_regular) or (scope.clean and not set_out.is_clean):
                continue
            rough = self._surveyed(set_out, product, scope, False)
            miss = rough * [1, not self._is_furnished]
            if not (completed and (miss <= within_reach).all()):
                miss = rough if scope.composed else miss  # or a climb would take one that is too dim for the most even
            elif scope.composed and not self.plan.arrays.fits(self.plan.with_arrays[0], set_out, product):
                continue
            elif self._is_furnished:
                miss = self._surveyed(set_out, product, scope, True)
            if completed and miss[0] <= within_reach[0]:
                self._effort.by_the_survey.note(set_out, miss[1] - max(within_reach[1], (_SURVEY + _STRETCH)[1]))
            if has_layers and (miss <= within_reach).all():
                self._effort.completed += 1
                miss = self._layers.completed(self._roughly(set_out, product), scope)[1]
            yield set_out, miss

    def _spill(self, scope: Scope) -> Array:
        return _SPILL if self.plan.sure_light[1].any() else _SPILL_IF_DARK * scope.if_dark

    def _roughly(self, set_out: SetOut, product: int) -> Option:
        plan = self.plan
        values = plan.arrays.roughly(plan.with_arrays[0], set_out, np.array([product]), self._is_furnished)[0]
        return Option(set_out.luminaires(plan.problem.candidates.products[product], GENERAL), values, 0.0, set_out)

    def _surveyed(self, set_out: SetOut, product: int, scope: Scope, own_shadows: bool) -> Array:
        """The worst miss of a mean and of a point, among the rows that no further layer lights."""
        plan, problem, first = self.plan, self.plan.problem, self.plan.arrays.first_alike
        if (key := (set_out, first[product], own_shadows)) not in self._misses:
            alike = np.flatnonzero(first == first[product])
            values = plan.arrays.roughly(plan.with_arrays[0], set_out, alike, own_shadows)
            self._misses[key] = np.zeros((6, len(problem.cost)), np.float32)
            base = problem.base + plan.sure_light[0]
            self._misses[key][:, alike] = worst_misses(problem.rows, base, values, self._kinds_of_row, 6)
            self._effort.surveyed += 1
            self._effort.pairs += (
                len(set_out) * len(problem.candidates.responses.patterns) * (_PROPERLY if own_shadows else 1)
            )
        return self._misses[key][: 2 if scope.if_dark else 4, product].reshape(-1, 2).max(axis=0)

    @cached_property
    def _kinds_of_row(self) -> Array:
        """Those of `_surveyed`, and then those that the survey cannot judge, since a layer always lights them."""
        plan = self.plan
        if_dark = np.any([0 * plan.sure_light[1], *(one.serves for one in plan.further if not one.always)], axis=0)
        return np.where(plan.sure_light[1], 4, 2 * if_dark) + ~plan.problem.rows.is_mean

    @cached_property
    def _is_furnished(self) -> bool:
        """Then the shadows of the nearest candidate will do for a mean, but not for a single point."""
        zones = self.plan.problem.candidates.zones
        return any(zone.area.task or zone.grid.covered_m2 > 0.02 * zone.grid.weights_m2.sum() for zone in zones)

    @cached_property
    def _beside_locked(self) -> Callable[[SetOut | None], SetOut | None]:
        return cache(partial(beside_locked, self.plan.problem))

    def _if_it_nearly_passes(self, general: Option, scope: Scope) -> Option | None:
        whole, miss = self._layers.completed(general, scope)
        if _WORTH_CHECKING < miss.max() < np.inf:
            self._remember(miss, whole.luminaires)
        if whole.set_out and np.isfinite(miss).all():
            self._effort.with_glare.note(whole.set_out, miss[1] - _SURVEY[1])
        if miss[0] <= _WORTH_CHECKING < miss[1] <= _SURVEY[1] and whole.set_out:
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
            whole, left = self._layers.completed(self._roughly(set_out, product), scope)
            self._remember(miss if np.isfinite(left).all() else miss + 1, whole.luminaires)

    def _merit(self, miss: Array, luminaires: list[LocalLuminaire]) -> float:
        """Enough light comes before even light, and twice the cost is worth a fifth less of a miss at a point."""
        return float(
            4 * miss[0] + min(miss[1], 1.0) + 0.2 * np.log2(self._layers.cost(Option(luminaires, np.zeros(0))))
        )

    def _each_drawn(self, variants: Variants) -> Iterator[SetOut]:
        for draw in variants:
            self._effort.drawn += draw not in self._drawn
            self._drawn.add(draw)
            yield from filter(None, [draw()])
