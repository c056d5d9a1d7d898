"""The options for each layer: a product in a set-out, with what that adds to every row of the requirements."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np
from scipy.spatial import cKDTree
from shapely import Geometry as Shape

from ...arrays import Array
from ...building import polygons
from ...design.measure.surface import CalculationSurface
from ...design.mounting.clearance import Clearance, half_size
from ...design.mounting.faults import fault_of
from ...design.schemes.character import Sifting, is_industrial, is_shielded
from ...design.schemes.scheme import GENERAL
from ...design.standards.requirements import OVERLIT, ColourRendering, TableGlare
from ...photometry.colour import colour_of
from ...photometry.families import families
from ...photometry.product import Product
from ...transport.direct import Sources
from ...transport.lighting import LocalLuminaire
from ..candidates import Spots
from ..patterns.drawn import Drawn
from ..patterns.survey import Survey
from ..problem import Problem
from ..spacing import clashes, packed
from .ceiling import WholeCeiling
from .local import set_outs_of
from .needs import Need
from .set_out import Body, SetOut, TileGrid, sides_of
from .site import Site

_FAMILIES = 2  # that are tried for a local layer
_FOR_A_TASK = 1.6  # times the scheme's most lumens
_STRIPS_FILL = (0.65, 0.84)  # of their cupboards: at least, and as a rule
_BACKGROUNDS, _USUAL_BACKGROUND = 2.0, 0.45
_WEAKER, _STRONGER = 2.1, 1.6  # times than a layer asks for, that a product may be at a pinch
_BESIDE_LOCKED_M = 0.35
_SECOND_CHOICE = 1.0  # in oddness
_HELD = 96  # surveyed set-outs


class Option(NamedTuple):
    luminaires: list[LocalLuminaire]
    values: Array  # by row
    oddness: float = 0.0
    set_out: SetOut | None = None
    extras: int = 0  # of a whole design: its layers that are off scale, or there only because a place was dark
    general: "Option | None" = None  # of a whole design: its array
    is_off_scale: bool = False  # of a layer: its product is weaker or stronger than it asks for, or its row unusual


@dataclass(eq=False)
class ArrayLight:
    """Of set-outs on the ceilings, whose reflected light is borrowed from the candidate poses nearby."""

    problem: Problem

    def __post_init__(self) -> None:
        self._surveyed = lru_cache(_HELD)(self._survey_of)
        self._spots = lru_cache(_HELD)(self._spots_of)
        self._drawn = lru_cache(_HELD)(self._drawn_of)

    def roughly(self, ceiling: WholeCeiling, set_out: SetOut, products: Array, own_shadows: bool) -> Array:
        """[product, row], of products that lie alike. By the survey: as points, and with no glare."""
        surveyed = self._surveyed(ceiling, set_out, self.first_alike[products[0]], own_shadows)
        values = self._survey.mix[products] @ surveyed
        for glare in self.problem.rows.glare:  # in the dark, the loss of rank may leave less than no background
            values[:, glare.rows] = np.minimum(values[:, glare.rows], 0)
        for row, scale in self.problem.rows.power_at(set_out.points):
            values[:, row] += scale.sum() * self.problem.candidates.watts[products]
        return values

    def fits(self, ceiling: WholeCeiling, set_out: SetOut, product: int) -> bool:
        """At every place; and it passes by its UGR table there."""
        return bool(self.problem.allowed(product, self._spots(ceiling, set_out, self.first_alike[product])).all())

    def properly(self, ceiling: WholeCeiling, set_out: SetOut, product: int) -> Option | None:
        """None unless it `fits`."""
        if not self.fits(ceiling, set_out, product):
            return None
        problem, spots = self.problem, self._spots(ceiling, set_out, self.first_alike[product])
        values = problem.candidates.columns(problem.rows, product, spots).sum(axis=0)
        return Option(
            set_out.luminaires(problem.candidates.products[product], GENERAL), values, set_out.oddness, set_out
        )

    def columns(self, ceiling: WholeCeiling, places: SetOut, product: int) -> Array:
        """[place, row]"""
        spots = self._spots(ceiling, places, self.first_alike[product])
        return self.problem.candidates.columns(self.problem.rows, product, spots)

    def one_by_one(self, ceiling: WholeCeiling, places: SetOut, product: int) -> list[Option]:
        """A single luminaire at each place where it fits."""
        problem, spots = self.problem, self._spots(ceiling, places, self.first_alike[product])
        luminaires = places.luminaires(problem.candidates.products[product], GENERAL)
        values = problem.candidates.columns(problem.rows, product, spots)
        return [Option([luminaires[i]], values[i]) for i in np.flatnonzero(problem.allowed(product, spots))]

    @cached_property
    def first_alike(self) -> Array:
        """By product: the first that lies as it does. Some have their length along C90."""
        lengthwise = self.problem.candidates.half_sizes.argmax(axis=1)
        return np.array([(lengthwise == one).argmax() for one in lengthwise])

    def _survey_of(self, ceiling: WholeCeiling, set_out: SetOut, product: int, own_shadows: bool) -> Array:
        rows, sources = self.problem.rows, self._spots(ceiling, set_out, product).sources if own_shadows else None
        values = rows.of(light := self._survey.light_from(self._drawn(ceiling, set_out, product), sources))
        for glare in rows.glare:
            values[:, glare.rows] = -glare.scale * glare.allowed * light[:, glare.observers]
        return values

    def _spots_of(self, ceiling: WholeCeiling, set_out: SetOut, product: int) -> Spots:
        candidates, drawn = self.problem.candidates, self._drawn(ceiling, set_out, product)
        visible = candidates.responses.shadows_from(drawn.positions, drawn.frames[:, 2])
        sources = Sources(drawn.positions, drawn.frames, np.arange(len(drawn)), visible)
        clearance = Clearance(candidates.geometry, drawn.positions, drawn.frames, min(ceiling.lead.gap_m, 0.1))
        planes = np.full(len(drawn), candidates.planes.index(ceiling.lead))
        return Spots(sources, candidates.zones, clearance, planes, (drawn.poses, drawn.weights))

    def _drawn_of(self, ceiling: WholeCeiling, set_out: SetOut, product: int) -> Drawn:
        poses, (positions, frames) = (
            self.problem.candidates.poses,
            set_out.poses(self.problem.candidates.products[product]),
        )
        own = np.concatenate([np.array(plane.sites) for plane in ceiling.planes])
        distance, near = cKDTree(poses.positions[own]).query(positions, k=list(range(1, min(len(own), 4) + 1)))
        sites, weights = own[near], 1 / (distance + 1e-3) ** 2
        turned = np.abs(np.einsum("nkx,nx->nk", poses.frames[sites][:, :, 0], frames[:, 0])) < 0.7
        weights = (weights / weights.sum(axis=1, keepdims=True)).astype(np.float32)
        nearest = np.searchsorted(poses.site, sites) + turned
        return Drawn(ceiling.lead, positions, set_out.normals, positions, frames, sites, nearest, weights, 0.0)

    @cached_property
    def _survey(self) -> Survey:
        return Survey(self.problem.candidates)


@dataclass(eq=False)
class LocalLight:
    """Of local layers, by the final calculation. A family's other lumen steps are its middle one, scaled."""

    problem: Problem
    ceilings: list[WholeCeiling]
    catalogue: list[Product]
    needs: list[Need]

    def products(self, need: Need, colour: int | None, sort: str, general: list[Product]) -> list[list[Product]]:
        """The families of a sort that a layer may use. `general` is that of the general layer."""
        if sort == GENERAL or (general and general[0].sort == sort):
            return [general] * bool(general)
        zones = (zone for zone in self.problem.candidates.zones if zone.air in need.airs)
        cri = max((zone.required(ColourRendering) or 0 for zone in zones), default=0)
        own = [
            one
            for one in self.catalogue
            if one.sort == sort and (one.cri or cri) >= cri and colour_of(one) in (colour, None)
        ]
        sifting = Sifting(
            [one for one in own if "kit" not in one.features and ("led" in one.features or not self._has_led)]
        )
        sifting.keep_sealed(need.scheme)
        sifting.keep(lambda one: (one.cri or 0) >= max(need.scheme.cri, need.layer.cri), "")
        sifting.keep(lambda one: need.scheme.sealed or not is_industrial(one), "")
        if sort == "downlight" or (sort == "linear" and need.scheme.shielded):
            sifting.keep(is_shielded, "")
        return families(sifting.products)

    def options(self, need: Need, colour: int | None, general: list[Product], tiles: TileGrid | None) -> list[Option]:
        """Of the first sort of product that can be built there; on landings and under a hood, of the next one too."""
        if chosen := self._of_the_chosen(need, tiles):
            return chosen
        by_sort = filter(None, self._by_sort(need, colour, general, tiles))
        first, second = next(by_sort, []), next(by_sort, []) if need.is_general or need.layer.place == "hood" else []
        if need.is_general:
            return first + [one._replace(oddness=one.oddness + _SECOND_CHOICE) for one in second]
        return first + [one._replace(is_off_scale=True) for one in second]

    def _of_the_chosen(self, need: Need, tiles: TileGrid | None) -> list[Option]:
        """With the user's product for its layer. Where the room has places for that sort, only those take it."""
        purpose = need.layer.purpose
        files = {
            plane.chosen.local.get(purpose) for one in self.ceilings for plane in one.planes if plane.air in need.airs
        }
        if not (product := next((one for one in self.catalogue if one.file in files), None)):
            return []
        others = (one for one in self.needs if one.always and one.layer.purpose == purpose and one.airs == need.airs)
        if product.sort not in need.layer.products and any(product.sort in one.layer.products for one in others):
            return []
        ways = (self._of_family(need, [product], tiles, hung) for hung in (need.layer.hung, not need.layer.hung))
        return [one._replace(is_off_scale=False) for one in next(filter(None, ways), [])]

    def _by_sort(
        self, need: Need, colour: int | None, general: list[Product], tiles: TileGrid | None
    ) -> Iterator[list[Option]]:
        for number, sort in enumerate(need.layer.products):
            hung = need.layer.hung and number == 0
            usable = sorted(
                self.products(need, colour, sort, general), key=lambda own: hung and not _hangs_well(own[0], need)
            )
            each = (self._of_family(need, family, tiles, hung) for family in usable)
            found = [
                own
                for own, _ in zip(filter(None, each), range(_FAMILIES if need.always and not hung else 1), strict=False)
            ]
            yield [option for own in found for option in own]

    def answers_for(self, surfaces: list[CalculationSurface], plan: Shape) -> Array:
        """Which rows are of these surfaces, of points in this plan, or of a mean that mostly lies in it."""
        rows, spans = self.problem.rows, {(one.sensors.start, one.sensors.stop) for one in surfaces}
        served = np.zeros(len(rows.lower), bool)
        for span, band in rows.bands:
            inside = polygons.holds(plan, band.surface.places) | (
                (band.surface.sensors.start, band.surface.sensors.stop) in spans
            )
            served[span] = inside if band.own else inside.mean() > 0.3
        return served

    def _of_family(self, need: Need, family: list[Product], tiles: TileGrid | None, hung: bool) -> list[Option]:
        least, most = need.layer.least_lumens, need.layer.most_lumens
        if family[0].sort in ("downlight", "pendant", "spot"):
            most = min(most, _FOR_A_TASK * need.scheme.most_lumens)
        family = [one for one in family if least / _WEAKER <= one.lumens <= _STRONGER * most] or family
        problem, typical = self.problem, family[len(family) // 2]
        ceilings = [one for one in self.ceilings if any(plane.air in need.airs for plane in one.planes)]
        shape = Body.of(typical, ceilings[0].module_m), sides_of(typical), hung, typical.sort == "spot"
        air, pendants = need.airs[0], [run for one in self.needs if one.layer.hung for run in one.runs]
        narrowest = min(run.width_m for run in need.runs)
        site = Site(
            air.geometry, ceilings, need.layer, air.z, *shape, lambda one: self._tiles(one, tiles), pendants, narrowest
        )
        options: list[Option] = []
        for one in set_outs_of(site, need.runs):
            if not (self._suits(one, typical, need) and (set_out := self._buildable(one, typical, need))):
                continue
            lit = set_out.luminaires(typical, need.layer.purpose)
            is_usual = not (site.has_one_way and any(not one.is_off_scale for one in options))
            is_usual &= typical.sort != "strip" or _filled(set_out, typical, need) > _STRIPS_FILL[1]
            tasks, given = [one for one in need.surfaces if one.role == "own"], 0.0
            for product in family:
                scaled = [one._replace(level=product.lumens / typical.lumens) for one in lit]
                if self.passes_tables(own := set_out.luminaires(product, need.layer.purpose)):
                    values = problem.candidates.exact(problem.rows, scaled).astype(np.float32)
                    weaker, given = given, self._excess(values, tasks) * (product.lumens >= 0.99 * least)
                    if weaker >= 1 and given > OVERLIT:  # it would light the room by flooding its task
                        break
                    is_on_scale = 0.99 * least <= product.lumens <= 1.01 * most and is_usual
                    option = Option(own, values, set_out.oddness, set_out, is_off_scale=not is_on_scale)
                    options += [option] * (not self._dazzles(values, need))
        return options

    def _excess(self, values: Array, surfaces: list[CalculationSurface]) -> float:
        """How many times its average the darkest of some surfaces gets; 0 if none is to have one."""
        rows, spans = self.problem.rows, {one.sensors.start for one in surfaces}
        means = [span.start for span, band in rows.bands if not band.own and band.surface.sensors.start in spans]
        return min((float(values[row] / rows.lower[row]) for row in means if rows.lower[row] > 0), default=0.0)

    def _suits(self, set_out: SetOut, product: Product, need: Need) -> bool:
        """Strips run on without gaps."""
        is_broken = product.sort == "strip" and _filled(set_out, product, need) < _STRIPS_FILL[0]
        return set_out.takes(product) and not is_broken

    def _dazzles(self, values: Array, need: Need) -> bool:
        """Against the brightest background that the room is likely to have. An accent must not make it brighter."""
        rows, most = self.problem.rows, _USUAL_BACKGROUND if need.layer.products[0] == "spot" else _BACKGROUNDS
        return any((values[glare.rows] > most * rows.weight[glare.rows]).any() for glare in rows.glare)

    def _buildable(self, set_out: SetOut, product: Product, need: Need) -> SetOut | None:
        """Less the places that cannot be built or that a locked luminaire has, unless those are most of a row."""
        points = self.problem.candidates.responses.point_sources
        luminaires = set_out.luminaires(product, need.layer.purpose)
        sound = np.array([not fault_of(one, need.airs, points) for one in luminaires])
        sound &= np.any([air.holds(set_out.points + 0.02 * set_out.normals) for air in need.airs], axis=0)  # no facade
        poses, half = packed(*set_out.poses(product)), np.tile(half_size(product, points), (len(set_out), 1))
        sound &= ~clashes(poses, 0.94 * half, poses, 0.94 * half, self.problem.spacing)
        are_apart = need.layer.hung and not need.surfaces and len(need.runs) > 1  # such as the machines of a workshop
        return beside_locked(self.problem, set_out.some(sound)) if sound.mean() > 0.5 * (not are_apart) else None

    def passes_tables(self, luminaires: list[LocalLuminaire]) -> bool:
        limits = ((zone.glare, zone.required(TableGlare)) for zone in self.problem.candidates.zones)
        ratings = ((glare.by_table(luminaires), limit) for glare, limit in limits if glare and limit)
        return not self.problem.tables or all(not rating or rating.value <= limit for rating, limit in ratings)

    @staticmethod
    def _tiles(ceiling: WholeCeiling, of_the_array: TileGrid | None) -> TileGrid | None:
        return (of_the_array if ceiling.module_m and not ceiling.given_tiles else None) or ceiling.usual_tiles

    @cached_property
    def _has_led(self) -> bool:
        return any("led" in one.features for one in self.catalogue)


def beside_locked(problem: Problem, set_out: SetOut | None) -> SetOut | None:
    """It leaves a gap for a locked luminaire, but is otherwise whole."""
    if not set_out or not problem.locked:
        return set_out
    level = np.broadcast_to(np.diag([1.0, 1.0, -1.0]), (len(set_out), 3, 3))
    clear = ~clashes(
        packed(set_out.points, level), np.full(2, _BESIDE_LOCKED_M), *problem.locked_bodies, problem.spacing
    )
    return set_out if clear.all() else set_out.some(clear) if clear.any() else None


def _filled(set_out: SetOut, product: Product, need: Need) -> float:
    return float(len(set_out) * sides_of(product)[0] / sum(run.length_m for run in need.runs))


def _hangs_well(product: Product, need: Need) -> bool:
    """An office takes a pendant that is made as one, and a workshop or a store a plain batten on chains."""
    is_made_to_hang = product.mounting == "pendant"
    return is_made_to_hang if need.scheme.shielded or product.sort != "linear" else not is_made_to_hang
