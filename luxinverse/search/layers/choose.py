"""From a scheme to its design: what is tried first, what next, and which alternatives are offered."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain, groupby, islice

import numpy as np

from ...building import polygons
from ...design.brief import Goal
from ...design.goals import CLOSEST, COST, FEWEST, POWER, other_products
from ...design.schemes.character import MAKESHIFT
from ...design.standards.requirements import OVERLIT, Average
from ...photometry.families import family_of
from ...photometry.product import Product
from ...transport.lighting import LocalLuminaire
from ..dimming import dimmed
from ..problem import Found, watts_of
from ..review.review import Redrawn, made_to_pass, reviewed
from .completing import Price, Scope
from .dark_places import with_dark_places_lit, with_rows_stepped_up
from .finish import Finisher
from .lighting_plan import LightingPlan
from .search import LayerSearch
from .set_out import is_small

_WORTH_A_BLEMISH, _FAR_LESS = (
    0.9,
    0.75,
)  # of the cost and the light, and of the watts, of a design that is far too bright
_TRIES_FOR_LESS, _DEARER_FOR_LESS = 6, 1.15  # of designs; times the cost
_FOR_A_PLAIN_ARRAY = 0.8  # of the cost of a tartan grid
_FAIRLY_PLAIN = 3.0  # in marks, for a design that is redrawn so that it passes
_DEARER = 1.8  # an alternative may cost this many times the best design
_WATTS_A_LUMINAIRE = 150  # the fewest are still to be a fair design, so this many watts count as one more


@dataclass(eq=False)
class SchemeSolver:
    plan: LightingPlan
    goal: Goal
    prices: dict[str, float]
    rows: tuple[int, int] | None = None  # that the array must have, to be like another room's
    is_regular: bool = True
    _is_reviewed: bool = False
    _scope: Scope | None = None  # in which the best design was found

    def best(self, closest: bool) -> Found:
        """A regular design of the scheme's first choice of product, if there is one; else of the next; and so on."""
        problem = self.plan.problem
        nothing = Found([], 0.0, 0.0, problem.rows.shortfall(problem.exact([])) == 0)
        if problem.slots <= 0 or nothing.feasible or not self.plan.ceilings:
            return nothing
        search = LayerSearch(self.plan, self._price(self.goal.aim.counts_prices))
        found = next(filter(None, self._tries(search, closest)), None)
        found = self._calmer(found, search) if found and self._scope and self._is_overlit(found) else found
        if found and self.is_regular and not (self.rows or self._is_reviewed):
            found = replace(found, luminaires=reviewed(self.plan, found.luminaires, search.price))
        return self._finished(found) if found else self._closest(search) if closest else nothing

    def _tries(self, search: LayerSearch, closest: bool) -> Iterator[Found | None]:
        """What a designer would do first comes first: one luminaire more, rather than a makeshift product."""
        for _, group in groupby(self._by_rank, self._how_makeshift):
            marked: list[Redrawn] = []
            for products in (ranked := list(group)):
                yield self._least(search, Scope(products, False, True, self.rows))
                nearest = None if self.rows else search.came_nearest(products)
                if redrawn := nearest and made_to_pass(self.plan, nearest, search.price):
                    is_plain = redrawn.marks < _FAIRLY_PLAIN and self._excess(redrawn.luminaires) <= OVERLIT
                    yield self._taken(redrawn, search) if is_plain else None
                    marked.append(redrawn)
                stepped = search.patched(products, with_rows_stepped_up)
                yield None if stepped and self._is_overlit(stepped) else stepped
            self._scope = None
            yield from (search.patched(products, with_dark_places_lit) for products in ranked * closest)
            if marked and closest:
                yield self._taken(min(marked, key=lambda one: one.marks), search)
        if closest:
            for products in self._by_rank * self._has_aisles:
                yield self._least(search, Scope(products, True, composed=True, keeps_to_aisles=False))
            self.is_regular = False
            for products, along_walls in ((own, way) for own in self._by_rank for way in (False, True)):
                yield self._least(search, Scope(products, False, False, along_walls=along_walls))

    def _taken(self, redrawn: Redrawn, search: LayerSearch) -> Found:
        self._is_reviewed = True
        return Found(redrawn.luminaires, sum(search.price(one.product) for one in redrawn.luminaires), 0.0, True)

    def _how_makeshift(self, products: tuple[int, ...]) -> int:
        return max((self.plan.rank_of(self.plan.with_arrays[0], one) // MAKESHIFT for one in products), default=0)

    @property
    def _has_aisles(self) -> bool:
        return any(one.aisles for one in self.plan.with_arrays[:1])

    def estimates(self) -> np.ndarray:
        if not self.plan.with_arrays:
            return np.full(len(self.plan.problem.cost), np.inf)
        search = LayerSearch(self.plan, self._price(self.goal.aim.counts_prices))
        # Also of the makeshifts: one of those takes the lead where the first choice wastes power.
        return np.min([search.estimates(products) for products in self._by_rank], axis=0)

    @property
    def ranks(self) -> np.ndarray:
        """By product, on the largest ceiling."""
        return self.plan.ranks[self.plan.problem.candidates.planes.index(self.plan.ceilings[0].lead)]

    def offers(self, best: Found, most: int) -> list[tuple[str, Found]]:
        """The best design, then its alternatives. No two have the same bill."""
        if not best.feasible:
            return [(CLOSEST, best)]
        offered = [(self.goal.aim.label, best)]
        for label, found in self._alternatives(best, offered) if most > 1 and self._scope else ():
            if found and (found := self._finished(found)).bill not in [one.bill for _, one in offered]:
                offered.append((label, found))
            if len(offered) == most or self.plan.problem.clock.over():
                break
        return offered

    def several(self, most: int) -> list[Found]:
        """The designs that take the least power."""
        designs = LayerSearch(self.plan, self._price(False)).designs(self._scope) if self._scope else iter(())
        return list(map(self._finished, islice(designs, most)))

    def _least(self, search: LayerSearch, scope: Scope) -> Found | None:
        """Blemishes and the layers for dark places come in where the room would fail or be far too bright."""
        found, self._scope = None, scope
        for own in self._in_turn(scope):
            cheaper = next(search.designs(own, _WORTH_A_BLEMISH * found.cost if found else np.inf), None)
            if cheaper and (not found or self._is_dimmer(cheaper, found)):
                found, self._scope = cheaper, own
            if found and (self._scope.composed or not self._is_overlit(found)):
                break
        if found and self._scope.composed and self._follows_the_furniture(scope):  # it may have had to be dense
            plainer = next(search.designs(clean := scope._replace(clean=True), _FOR_A_PLAIN_ARRAY * found.cost), None)
            found, self._scope = (plainer, clean) if plainer else (found, self._scope)
        return found

    def _in_turn(self, scope: Scope) -> list[Scope]:
        """A tartan grid has no rows to share with another room, and is no last resort."""
        clean, composed, dark = scope._replace(clean=True), scope._replace(composed=True), scope._replace(if_dark=True)
        if scope.composed:
            return [scope]
        if scope.rows or not scope.regular or not self.plan.with_arrays:
            return [clean, dark]
        if self._has_aisles:  # cross aisles are to light the dark corners themselves
            return [clean, composed, dark]
        first = [composed, clean] if self._follows_the_furniture(scope) else [clean, composed]
        return [*first, composed._replace(if_dark=True), dark]

    def _follows_the_furniture(self, scope: Scope) -> bool:
        """Downlights do by choice; other bodies if the scheme says so, or has something to keep off."""
        ceiling, products = self.plan.with_arrays[0], self.plan.problem.candidates.products
        clear, are_small = self.plan.kept_clear(ceiling), all(is_small(products[one]) for one in scope.products)
        keeps_off = not polygons.without(clear.avoided, clear.screens).is_empty
        return bool(clear.things and not ceiling.aisles and (ceiling.scheme.follows or are_small or keeps_off))

    def _calmer(self, flood: Found, tried: LayerSearch) -> Found:
        """For a room that gets far too much: the least power of any product of its sort, if that is far less."""
        scope = self._scope
        assert scope
        alike = self._of_its_sort(scope.products[0]) if scope.products else ()  # a stairwell has no array
        search, price = LayerSearch(self.plan, self._price(False)), self._price(self.goal.aim.counts_prices)
        wider, limit = scope._replace(products=alike), _FAR_LESS * watts_of(flood.luminaires)
        designs = search.designs(wider, limit)
        stepped = (tried.patched(one, with_rows_stepped_up) for one in [scope.products])
        for calm in filter(None, chain(islice(designs, _TRIES_FOR_LESS), stepped)) if alike else ():
            cost, is_less = sum(price(one.product) for one in calm.luminaires), watts_of(calm.luminaires) < limit
            if is_less and cost < _DEARER_FOR_LESS * flood.cost:
                self._scope = wider
                return replace(calm, cost=cost)
        return flood

    def _of_its_sort(self, product: int) -> tuple[int, ...]:
        """Those that are no makeshift, and not too weak for the scheme."""
        ceiling, products = self.plan.with_arrays[0], self.plan.problem.candidates.products
        suiting = (one for own in self._by_rank for one in own if self.plan.rank_of(ceiling, one) < MAKESHIFT)
        alike = (one for one in suiting if products[one].sort == products[product].sort)
        return tuple(one for one in alike if products[one].lumens >= 0.99 * ceiling.scheme.least_lumens)

    def _alternatives(self, best: Found, offered: list[tuple[str, Found]]) -> Iterator[tuple[str, Found | None]]:
        scope, counts_prices = self._scope, self.goal.aim.counts_prices
        assert scope

        def first(price: Price, scope: Scope, share: float) -> Found | None:
            limit = share * sum(price(one.product) for one in best.luminaires)
            return next(LayerSearch(self.plan, price).designs(scope, limit), None)

        fewest = first(lambda one: 1 + one.watts / _WATTS_A_LUMINAIRE, scope, 0.999)
        yield FEWEST, fewest if fewest and len(fewest.luminaires) < len(best.luminaires) else None
        yield (POWER if counts_prices else COST).label, first(self._price(not counts_prices), scope, 0.995)
        products = self.plan.problem.candidates.products
        for number in range(1, 5) if self.plan.with_arrays else ():
            used = {family_of(one.product) for _, found in offered for one in found.luminaires}
            others = ([i for i in own if family_of(products[i]) not in used] for own in self._by_rank)
            tries = (
                first(self._price(counts_prices), scope._replace(products=tuple(own)), _DEARER) for own in others if own
            )
            if not (found := next(filter(None, tries), None)):
                return
            yield other_products(number), found

    @cached_property
    def _by_rank(self) -> list[tuple[int, ...]]:
        plan, ranked = self.plan, dict[int, tuple[int, ...]]()
        for product in plan.general_products(plan.with_arrays[0]) if plan.with_arrays else []:
            rank = plan.rank_of(plan.with_arrays[0], product)
            ranked[rank] = (*ranked.get(rank, ()), product)
        return [ranked[rank] for rank in sorted(ranked)] or [()]

    def _closest(self, search: LayerSearch) -> Found:
        """Where no product passes by its UGR table, that is left out too."""
        problem = self.plan.problem
        if not search.nearest and problem.tables and not problem.clock.stopped:
            glaring = replace(self, plan=replace(self.plan, problem=replace(problem, tables=False)))
            return replace(glaring.best(closest=True), feasible=False)
        luminaires = search.nearest[1] if search.nearest else []
        return Found(luminaires, watts_of(luminaires), 0.0, False)

    def _is_dimmer(self, first: Found, second: Found) -> bool:
        return self._excess(first.luminaires) <= _WORTH_A_BLEMISH * self._excess(second.luminaires)

    def _is_overlit(self, found: Found) -> bool:
        return self._excess(found.luminaires) > OVERLIT

    def _excess(self, luminaires: list[LocalLuminaire]) -> float:
        """How many times its average the brightest room gets."""
        problem = self.plan.problem
        light = problem.candidates.lighting.total(problem.locked + luminaires)
        lux = problem.rows.factor * (light.direct + light.indirect)
        planes = (zone for zone in problem.candidates.zones if zone.area.role_in_results == "working plane")
        return max((float(zone.own.mean(lux)) / (zone.required(Average) or np.inf) for zone in planes), default=0.0)

    def _finished(self, found: Found) -> Found:
        luminaires, price = Finisher(self.plan, found.luminaires).finished(), self._price(self.goal.aim.counts_prices)
        return self._dimmed(replace(found, luminaires=luminaires, cost=sum(price(one.product) for one in luminaires)))

    def _dimmed(self, found: Found) -> Found:
        return (
            replace(found, luminaires=dimmed(self.plan.problem, found.luminaires, True)) if self.goal.dimming else found
        )

    def _price(self, counts_prices: bool) -> Price:
        def cost(product: Product) -> float:
            return self.prices.get(product.file, self.goal.luminaire_price) + self.goal.cost_of_a_watt * product.watts

        return (lambda product: max(cost(product), 1e-6)) if counts_prices else lambda product: max(product.watts, 1e-6)
