"""Screening arrays by the survey, which is quick and rough: which pairs of a draft and a product are worth a try."""

import heapq
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from functools import cache, cached_property, partial
from itertools import islice
from typing import NamedTuple

import numpy as np

from ...arrays import Array
from ...design.schemes.scheme import GENERAL
from ...photometry.families import family_of
from ..patterns.survey import worst_misses
from .completing import Completer, Price, Scope
from .composing import DOWNLIGHT
from .draft import Draft, Variants
from .effort import Effort
from .lighting_plan import LightingPlan
from .options import Option, beside_locked
from .set_out import Body, SetOut, is_small

# Misses of a mean and of a single point, as shares of the limit: by which the survey may be wrong; which another
# margin at the walls may make up; and which the spill may, from a layer that is always there or from one for the dark.
SURVEY, STRETCH = np.array([0.035, 0.1]), np.array([0.1, 0.4])
_SPILL, _SPILL_IF_DARK = np.array([0.45, 0.9]), np.array([0.06, 0.15])
_BY_A_SHIFT = np.array([0.01, 0.15])  # that shifting the array may make up
_ESTIMATED = np.array([0.25, 0.35])  # an array that misses by no more says how many it would take
_SUPPLY = (0.9, 2.3)  # times the light that the overall means lack, by the lumen method
_ESTIMATES_SHARE, _ESTIMATED_VARIANTS = 0.15, 3  # of a try's work; and of a draft
_OUT_OF_THE_RUNNING = 2.0  # times the cost of the cheapest estimate
_VARIANTS, _FEWEST_VARIANTS = 64, 6  # of a draft, which the products share
_PLAINEST = 9  # of them tell its true count
_CLEARED = 2  # of them are shifted to clear a blemish
PROPERLY = 3  # times the survey's work


class Pair(NamedTuple):
    cost: float
    number: int
    product: int
    draft: Draft


@dataclass(eq=False)
class Screening:
    plan: LightingPlan
    price: Price
    layers: Completer
    effort: Effort = field(default_factory=partial(Effort, 1), init=False)  # of the try that `pairs` began
    _misses: dict[tuple[SetOut, int, bool], Array] = field(default_factory=dict, init=False)
    _drawn: set[object] = field(default_factory=set, init=False)

    def estimates(self, products: tuple[int, ...]) -> Array:
        """About how many of each product the array would take; infinite for those that will not do."""
        problem, scope = self.plan.problem, Scope(products, if_dark=False)
        counts, cheapest = np.full(len(problem.cost), np.inf), dict[object, float]()
        for pair in self.pairs(scope):
            family = family_of(one := problem.candidates.products[pair.product])
            if self.effort.spent > _ESTIMATES_SHARE or pair.cost > _OUT_OF_THE_RUNNING * min(
                [np.inf, *cheapest.values()]
            ):
                break
            is_in_the_running = pair.cost < 1.2 * cheapest.get(family, np.inf)
            for set_out, miss in islice(self.screened(pair, scope), _ESTIMATED_VARIANTS * is_in_the_running):
                if (miss <= _ESTIMATED).all():
                    counts[pair.product] = min(counts[pair.product], len(set_out) * (1 + 2 * miss.sum()))
                    cheapest[family] = min(cheapest.get(family, np.inf), counts[pair.product] * self.price(one))
        return counts

    def by_true_cost(self, guessed: list[Pair]) -> Iterator[Pair]:
        """A draft is only drawn when its turn comes."""
        drawn, products = list[Pair](), self.plan.problem.candidates.products
        for pair in guessed:
            while drawn and drawn[0].cost <= pair.cost:
                yield heapq.heappop(drawn)
            if self.effort.spent > 1:
                break
            plainest = (one for one in self._each_drawn(pair.draft.variants[:_PLAINEST]) if one.is_regular)
            size = (len(next(plainest, ())) or pair.draft.size) + pair.draft.blemishes
            heapq.heappush(drawn, pair._replace(cost=size * self.price(products[pair.product])))
        yield from sorted(drawn)

    def pairs(self, scope: Scope) -> list[Pair]:
        """By cost. The count of a draft is a guess where its ceiling is no rectangle, so the cost errs low."""
        plan, pairs = self.plan, list[Pair]()
        ceiling, products = plan.with_arrays[0], plan.problem.candidates.products
        self.effort = Effort(len(plan.ceilings[0].parts))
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
                pairs += [Pair(cost, len(pairs), product, draft)] * (scope.rows in (None, draft.rows))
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

    def screened(self, pair: Pair, scope: Scope, completed: bool = False) -> Iterator[tuple[SetOut, Array]]:
        """Each variant with its worst misses of a mean and of a point, unless the plainest is hopeless.

        The one that comes nearest is then shifted, for as long as that helps.
        """
        hopeless, tried = SURVEY + STRETCH + self._spill(scope) * (not completed), list[tuple[SetOut, Array]]()
        variants = pair.draft.variants[:: pair.draft.ways if scope.clean else 1]
        variants = variants[
            : max(_FEWEST_VARIANTS, _VARIANTS // len(scope.products)) if completed else _FEWEST_VARIANTS
        ]
        drawn = self._each_drawn(variants)
        if scope.clean:
            plainest = islice(self._each_drawn(variants), 1)
            rough = self.with_misses(plainest, pair.product, scope._replace(clean=False), False)
            if any((miss > hopeless + self._spill(scope)).any() for _, miss in rough):
                return
            drawn = (self._cleared(one) if i < _CLEARED else one for i, one in enumerate(drawn))
        for set_out, miss in self.with_misses(drawn, pair.product, scope, completed):
            yield set_out, miss
            if not tried and np.isfinite(miss).all() and (miss > hopeless).any():
                return
            tried.append((set_out, miss))
        least = np.inf
        while completed and tried and not scope.composed:
            set_out, miss = min(tried, key=lambda one: round(float(one[1].sum()), 4))
            if not 0 < miss.sum() < least or (miss > SURVEY + _BY_A_SHIFT).any():
                return
            least, tried = miss.sum(), list(self.with_misses(set_out.shifted(), pair.product, scope, True))
            yield from tried

    @staticmethod
    def _cleared(set_out: SetOut) -> SetOut:
        """Or else a shift of it that has no blemish."""
        shifts = set_out.shifted() if set_out.is_regular and not set_out.is_clean else []
        return next((one for one in shifts if one.is_clean), set_out)

    def with_misses(
        self, drawn: Iterable[SetOut], product: int, scope: Scope, completed: bool
    ) -> Iterator[tuple[SetOut, Array]]:
        """Of those that are in the scope."""
        has_layers = completed and any(one.always or scope.if_dark for one in self.plan.further)
        within_reach = SURVEY + self._spill(scope)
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
                self.effort.by_the_survey.note(set_out, miss[1] - max(within_reach[1], (SURVEY + STRETCH)[1]))
            if has_layers and (miss <= within_reach).all():
                self.effort.completed += 1
                miss = self.layers.completed(self.roughly(set_out, product), scope)[1]
            yield set_out, miss

    def _spill(self, scope: Scope) -> Array:
        return _SPILL if self.plan.sure_light[1].any() else _SPILL_IF_DARK * scope.if_dark

    def roughly(self, set_out: SetOut, product: int) -> Option:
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
            self.effort.surveyed += 1
            self.effort.pairs += (
                len(set_out) * len(problem.candidates.responses.patterns) * (PROPERLY if own_shadows else 1)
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

    def _each_drawn(self, variants: Variants) -> Iterator[SetOut]:
        for draw in variants:
            self.effort.drawn += draw not in self._drawn
            self._drawn.add(draw)
            yield from filter(None, [draw()])
