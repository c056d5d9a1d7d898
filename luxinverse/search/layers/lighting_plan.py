"""All the layers of a job, and the options that each has once the general layer is given."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np

from ...arrays import Array
from ...building import polygons
from ...design.schemes.character import MAKESHIFT, OUT_OF_CHARACTER
from ...design.schemes.scheme import GENERAL, Layer
from ...design.standards.requirements import Average
from ...geometry.rays import GOLDEN
from ...photometry.colour import colour_of
from ...photometry.families import families, family_of
from ...photometry.product import Product
from ..problem import Problem
from .arrays import Arrays
from .ceiling import WholeCeiling
from .ground import Ground
from .keeping_clear import OtherLayers
from .needs import Need
from .options import ArrayLight, LocalLight, Option, beside_locked
from .set_out import Body, TileGrid

_SMALL_CEILING_M2 = 6.0  # one of several may do with its neighbour's light
_FURTHER_ARRAYS, _FURTHER_VARIANTS = 14, 2  # that are tried on each ceiling but the largest
_FROM_THE_WALLS = 1.15  # an array keeps off them, so it gives more than the mean of all candidates
_FOR_A_MEAN = 48  # poses, spread over a ceiling
_BESIDE_A_NOOK = 0.45  # of the widest pitch: an array that comes so near lights it already
_FOR_AN_AISLE = 30  # in ranks: more than any scheme tells apart
_AMPLE = 1.3  # times the average that is required
_BESIDE_ITS_FAMILY = 0.1
_OFF_THE_CEILING = ("under", "hood", "bedhead", "bedside", "mirror", "flights", "wall_lights", "above", "beside", "on")
_OVERALL = ("own", "ceiling", "cylindrical")


class Further(NamedTuple):
    """A layer besides the array on the largest ceiling."""

    source: Need | WholeCeiling
    always: bool
    serves: Array  # by row
    is_a_stand_in: bool = False  # for a product that the catalogue lacks: it is left out where that does better

    @property
    def place(self) -> str:
        return self.source.layer.place if isinstance(self.source, Need) else ""


@dataclass(eq=False)
class LightingPlan:
    problem: Problem
    ceilings: list[WholeCeiling]
    needs: list[Need]
    catalogue: list[Product]  # for the local layers
    ranks: Array  # [mounting plane, product]: 0 for the scheme's first choice there
    extras: list[Need]  # that a design gets once it passes

    def __post_init__(self) -> None:
        self.arrays = ArrayLight(self.problem)
        self.local = LocalLight(self.problem, self.ceilings, self.catalogue, self.needs)
        arrays_on = lru_cache(maxsize=None)(self._arrays_on)
        self.drafts = lru_cache(maxsize=None)(lambda ceiling, body: arrays_on(ceiling).drafts(body))
        self.compositions = lru_cache(maxsize=None)(lambda ceiling, *keys: arrays_on(ceiling).around_furniture(*keys))
        self.kept_clear = lambda ceiling: arrays_on(ceiling).ground.clear
        self._is_of_the_general_family = lru_cache(maxsize=None)(self._takes_the_general_family)
        self._options = lru_cache(maxsize=None)(self._options_of)

    @cached_property
    def with_arrays(self) -> list[WholeCeiling]:
        """The largest first. A stairwell has only its landings' lights."""
        stairs = [air for need in self.needs if need.is_general and self._is_met(need) for air in need.airs]
        return [one for one in self.ceilings if not any(one.lead.air is air for air in stairs)]

    @cached_property
    def further(self) -> list[Further]:
        serves = self.local.answers_for
        ceilings = [
            Further(one, one.plan.area >= _SMALL_CEILING_M2, serves([], polygons.grown(one.plan, 0.5)))
            for one in self.with_arrays[1:]
        ]
        return ceilings + [
            Further(need, need.always, serves(need.surfaces, need.plan), self._is_a_stand_in(need))
            for need in self.needs
        ]

    @cached_property
    def lacking(self) -> list[Layer]:
        """The layers that the scheme has for this room, and for which the catalogue has nothing of their own."""
        wanted = (need for need in self.needs if need.always and need.surfaces and need.layer.tasks)
        wanted = (need for need in wanted if need.layer.products[0] != GENERAL)
        return list(dict.fromkeys(need.layer for need in wanted if not self._own_products(need, [])))

    @cached_property
    def colour(self) -> int | None:
        """The general layer's products are of one, or state none."""
        stated = [*(one.product for one in self.problem.locked), *self.problem.candidates.products]
        there = set(map(colour_of, self.catalogue))
        of_scheme = (int(one) for one in self.ceilings[0].scheme.cct if one in there)
        return next(filter(None, map(colour_of, stated)), next(of_scheme, None))

    def general_products(self, ceiling: WholeCeiling) -> list[int]:
        problem = self.problem
        row = problem.candidates.planes.index(ceiling.lead)
        own = problem.candidates.spots.plane == row
        return [
            one for one in np.flatnonzero(problem.candidates.suits[row]).tolist() if (problem.allowed(one) & own).any()
        ]

    def with_the_steps_beside(self, product: int, among: tuple[int, ...]) -> list[int]:
        products = self.problem.candidates.products
        own = (one for one in among if family_of(products[one]) == family_of(products[product]))
        steps = sorted(own, key=lambda one: -products[one].lumens)
        return steps[max(steps.index(product) - 1, 0) : steps.index(product) + 2]

    def rank_of(self, ceiling: WholeCeiling, product: int) -> int:
        """Down an aisle a long body comes first, and a linear one first of all, even if it cannot be let in."""
        rank = int(self.ranks[self.problem.candidates.planes.index(ceiling.lead), product])
        if not ceiling.aisles:
            return rank
        one, order = self.problem.candidates.products[product], rank % MAKESHIFT
        is_long = Body.of(one, 0.0).is_long
        place = order + (_FOR_AN_AISLE * (one.sort == "panel") if is_long else MAKESHIFT)
        return place + (OUT_OF_CHARACTER if rank >= OUT_OF_CHARACTER else 0)

    def options(self, layer: Further, general: Product | None, tiles: TileGrid | None) -> list[Option]:
        """Layers that take nothing from the general one share their options among all its products."""
        family = general and self._follows_the_general(layer) and family_of(general)
        is_fixed = layer.place in _OFF_THE_CEILING
        return self._options(layer.source, family or None, None if is_fixed else tiles)

    def beside(self, layer: Further, general: Option) -> list[Option]:
        """Its options with this array. What carries the array on into a nook, a cubicle or an aisle must match it."""
        if not (array := general.set_out):
            return self.options(layer, None, None)
        product = general.luminaires[0].product
        options = self.options(layer, product, array.tiles)
        place = layer.place
        if place in ("nooks", "cubicles", "aisles"):
            others = [one for one in options if family_of(one.luminaires[0].product) != family_of(product)]
            options = (
                others or [one for one in options if one.luminaires[0].product.lumens <= product.lumens] or options
            )
        if place == "over":  # what looks like the array is better of its lumen step
            options = [
                one._replace(oddness=one.oddness - (one.luminaires[0].product.file == product.file)) for one in options
            ]
        if place == "nooks" and layer.always:
            reach = _BESIDE_A_NOOK * self.with_arrays[0].widest_pitch_m
            options = [one for one in options if one.set_out and one.set_out.distance_to(array) > reach]
        if place == "nooks":
            options = [one for one in options if one.set_out and one.set_out.is_parallel_to(array)] or options
            options = [
                one for one in options if one.luminaires[0].product.file == product.file or layer.always
            ] or options
        return options

    @cached_property
    def sure_light(self) -> tuple[Array, Array]:
        """The most that the layers which are always there can add to each row; and the rows that wait for others."""
        most, waiting = np.zeros(len(self.problem.base)), np.zeros(len(self.problem.base), bool)
        for layer in (one for one in self.further if one.always):
            if self._follows_the_general(layer):
                waiting |= layer.serves
            elif options := self.options(layer, None, None):
                values = np.array([one.values for one in options])
                most += np.where(self.problem.rows.lower > -1e14, values.max(axis=0), values.min(axis=0))
        return most, waiting

    @cached_property
    def own_share(self) -> float:
        """The least part of a room's light that the largest array gives, beside layers of its own family."""
        areas = [one.plan.area for one in self.with_arrays]
        needs = (one for one in self.further if one.always and isinstance(one.source, Need))
        return areas[0] / sum(areas) * (_BESIDE_ITS_FAMILY if any(map(self._follows_the_general, needs)) else 1.0)

    def surplus(self, values: Array, base: Array | None = None) -> Array:
        """By what share the brightest working plane gets more than an ample margin over its average.

        `values` have the rows on their last axis.
        """
        means = self._means_of_working_planes
        lux = values[..., means] + (0 if base is None else base[means])
        return np.asarray((lux / self.problem.rows.lower[means] / _AMPLE - 1).max(axis=-1, initial=0.0))

    @cached_property
    def _means_of_working_planes(self) -> list[int]:
        rows, zones = self.problem.rows, self.problem.candidates.zones
        planes = {id(zone.own) for zone in zones if zone.area.role_in_results == "working plane"}
        means = (span.start for span, band in rows.bands if not band.own and id(band.surface) in planes)
        return [row for row in means if rows.lower[row] > 0]

    def light_of_one(self, ceiling: WholeCeiling) -> tuple[Array, Array]:
        """[mean, product]: what one luminaire adds to each room's overall means; and what each lacks, without and with
        the most that the other layers give.
        """
        problem, candidates, rows = self.problem, self.problem.candidates, self.problem.rows
        airs, each, lacking = [plane.air for plane in ceiling.planes], [], []
        zones = (
            zone
            for zone in candidates.zones
            if zone.area.role_in_results != "task" and (zone.air in airs or not any(airs))
        )
        overall = {
            id(one)
            for zone in zones
            for one in zone.surfaces
            if one.role in _OVERALL and zone.required(Average, one.role)
        }
        own = np.isin(candidates.spots.plane, [candidates.planes.index(plane) for plane in ceiling.planes])
        there = np.flatnonzero(own)[np.argsort(np.arange(own.sum()) * GOLDEN % 1)[:_FOR_A_MEAN]]
        for span, band in rows.bands:
            if not band.own and id(band.surface) in overall:
                prices = np.zeros(len(rows.lower))
                prices[span] = 1
                weighted = candidates.responses.weighted(
                    rows.sensor_weights(prices, len(candidates.responses.patterns)), there
                )
                each.append(_FROM_THE_WALLS * weighted.mean(axis=0))
                lacking.append((rows.lower - problem.base)[span.start] - np.array([0, self.sure_light[0][span.start]]))
        return np.reshape(each, (-1, len(candidates.products))), np.reshape(lacking, (-1, 2)).T

    def _arrays_on(self, ceiling: WholeCeiling) -> Arrays:
        sure = (one for one in self.further if one.always)
        built = (one.source for one in sure if self._follows_the_general(one) or self.options(one, None, None))
        lit = [need for need in built if isinstance(need, Need)]
        hung = [need for need in lit if need.layer.hung and self._has_its_first_choice(need)]
        drawn = {need: places for need in lit if (places := self._usual_places(need)) is not None}
        clear = OtherLayers(self.problem.candidates.zones, ceiling, lit, hung, drawn).kept_clear()
        return Arrays(Ground(ceiling, clear, self.problem.slots))

    def _usual_places(self, need: Need) -> Array | None:
        """Of a layer that shows on the ceiling's plan, unless the general layer has a say in them."""
        is_seen = need.layer.place in ("over", "wall_lights")
        options = self._options(need, None, None) if is_seen and not self._takes_the_general_family(need) else []
        usual = min(options, key=lambda one: (one.is_off_scale, len(one.luminaires)), default=None)
        return usual.set_out.points if usual and usual.set_out else None

    def _has_its_first_choice(self, need: Need) -> bool:
        first = need.layer.products[0]
        return first == GENERAL or bool(self.local.products(need, self.colour, first, []))

    def _is_a_stand_in(self, need: Need) -> bool:
        return need.layer.place in ("under", "hood") and not self._has_its_first_choice(need)

    def _own_products(self, need: Need, general: list[Product]) -> bool:
        return any(
            self.local.products(need, self.colour, sort, general) for sort in need.layer.products if sort != GENERAL
        )

    def _is_met(self, need: Need) -> bool:
        return GENERAL in need.layer.products or self._own_products(need, [])

    def _follows_the_general(self, layer: Further) -> bool:
        return self._is_of_the_general_family(layer.source)

    def _takes_the_general_family(self, need: Need | WholeCeiling) -> bool:
        if not self.with_arrays:
            return False
        if not isinstance(need, Need):
            return True
        sorts = {GENERAL, *(one.sort for one in self.problem.candidates.products)}
        first = next(
            (sort for sort in need.layer.products if sort in sorts or self.local.products(need, self.colour, sort, [])),
            None,
        )
        return first in sorts

    def _options_of(self, source: Need | WholeCeiling, family: object, tiles: TileGrid | None) -> list[Option]:
        general = [one for one in self.problem.candidates.products if family_of(one) == family]
        if isinstance(source, Need):
            return self.local.options(source, self.colour, sorted(general, key=lambda one: one.lumens), tiles)
        return list(self._further_arrays(source, general))

    def _further_arrays(self, ceiling: WholeCeiling, general: list[Product]) -> Iterator[Option]:
        """Of the general layer's family, or else of the ceiling's own first choice."""
        products, usable = self.problem.candidates.products, self.general_products(ceiling)
        first = [i for i in usable if self.rank_of(ceiling, i) == min(self.rank_of(ceiling, j) for j in usable)]
        own = [i for i in usable if products[i] in general] or [
            products.index(one) for family in families(products[i] for i in first)[:1] for one in family
        ]
        for product in own:
            drafts = self.drafts(ceiling, Body.of(products[product], ceiling.module_m))
            drafts = sorted([one for one in drafts if one.is_regular] or drafts, key=lambda one: one.size)
            drawn = (
                beside_locked(self.problem, draw())
                for one in drafts[:_FURTHER_ARRAYS]
                for draw in one.variants[:_FURTHER_VARIANTS]
            )
            set_outs = list(filter(None, drawn))
            for set_out in [one for one in set_outs if one.is_regular] or set_outs:
                yield from filter(None, [self.arrays.properly(ceiling, set_out, product)])
