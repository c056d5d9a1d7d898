"""What any product would do at any pose, as rows; and what a whole design really does."""

from collections import OrderedDict
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.spatial import cKDTree

from ..arrays import Array
from ..design.brief import dimmed_power
from ..design.measure.footprint import throw_m
from ..design.measure.glare import SightLines
from ..design.measure.measured import MeasuredArea
from ..design.mounting.clearance import Clearance, half_size
from ..design.mounting.planes import MountingPlane
from ..design.standards.requirements import TableGlare
from ..photometry.order import similarity_order
from ..transport.direct import Sources
from ..transport.lighting import Lighting, LocalLuminaire
from ..transport.responses import Poses, Responses
from .limit_rows import Rows

_HELD_BYTES = 300 * 1024**2
_NEAR_SITES = 21  # a position and the two rings around it


@dataclass(eq=False)
class Spots:
    """Some poses. Those that are not candidates take their indirect light from candidates nearby."""

    sources: Sources
    zones: list[MeasuredArea]
    clearance: Clearance
    plane: Array  # of each
    borrowed: tuple[Array, Array] | None = None  # [spot, 4]: candidate poses and their weights

    @cached_property
    def sight_lines(self) -> dict[MeasuredArea, SightLines]:
        return {zone: zone.glare.sight_lines(*self.sources[:2]) for zone in self.zones if zone.glare}


class Suitable(NamedTuple):
    on: Array  # [mounting plane, product]
    general: Array  # by product: it may light a whole floor, and not only a board or a picture


class Candidates:
    def __init__(
        self, responses: Responses, poses: Poses, planes: list[MountingPlane], zones: list[MeasuredArea],
        lighting: Lighting, suitable: Suitable, rows: bool,
    ) -> None:  # fmt: skip
        """For `rows` the poses only sample the light, so they need not keep their distance from the walls."""
        self.responses, self.poses, self.planes, self.zones = responses, poses, planes, zones
        self.lighting, self.products = lighting, responses.products
        self.suits, self.general = suitable
        self.geometry = lighting.room.geometry
        plane = np.searchsorted([one.sites.stop for one in planes], poses.site, side="right")
        gaps = np.array([0.0 if rows else one.gap_m for one in planes])[plane]
        self.spots = Spots(responses.sources, zones, Clearance(self.geometry, *responses.sources[:2], gaps), plane)
        self.half_sizes = np.array([half_size(product, responses.point_sources) for product in self.products])
        self.watts = np.array([product.watts for product in self.products])
        self.placed: dict[object, Spots | None] = {}  # the poses of the layouts that have been tried
        self._held: OrderedDict[tuple[object, int], Array] = OrderedDict()

    @cached_property
    def fits(self) -> Array:
        """[pose, product]"""
        return np.stack([self.fits_at(product, self.spots) for product in range(len(self.products))], axis=1)

    def fits_at(self, product: int, spots: Spots) -> Array:
        suits = self.suits[spots.plane, product]
        return (
            suits & spots.clearance.fits(self.products[product], self.responses.point_sources) if suits.any() else suits
        )

    @cached_property
    def throw_m(self) -> float:
        return min(throw_m(zone, self.poses.positions) for zone in self.zones)

    @cached_property
    def near(self) -> Array:
        """[pose, i]: the neighbourhood by position, nearest first. A turn counts as a step."""
        positions, frames = self.responses.sources[:2]
        sites = self.poses.positions
        step = float(np.median(cKDTree(sites).query(sites, k=2)[0][:, 1])) if len(sites) > 1 else 1.0
        places = np.hstack([positions / max(step, 1e-3), 0.5 * frames[:, 0], 4 * frames[:, 2]])
        count = min(_NEAR_SITES * min(round(len(positions) / len(sites)), 3), len(positions))
        return np.ascontiguousarray(cKDTree(places).query(places, k=list(range(1, count + 1)))[1], np.int64)

    @cached_property
    def looks(self) -> Array:
        """[product, feature]: its beam's shape and, as a logarithm, its output. Close rows give like light."""
        lumens = np.array([product.lumens for product in self.products])
        shapes = np.empty((len(lumens), 12 * 8), np.float32)
        for members, beams in ((one.products, one.beams) for one in self.responses.classes):
            table = beams.candela.reshape(len(beams.gamma), len(beams.c), -1)
            rings = np.searchsorted(beams.gamma, [0, 10, 20, 30, 40, 50, 60, 70, 80, 105, 135, 165])
            shapes[members] = table[rings, :-1:6].reshape(shapes.shape[1], -1).T
        return np.column_stack([np.sqrt(shapes / lumens[:, None] / 8), 0.5 * np.log(lumens)])

    def in_order(self, products: Array) -> Array:
        """Sorted by Algorithm 1, so that neighbours in the list are alike."""
        return products[similarity_order(self.looks[products])]

    def block(self, rows: Rows, product: int) -> Array:
        """[pose, row] over all the candidate poses."""
        return self._remembered((rows, product), lambda: self.columns(rows, product, self.spots))

    def columns(self, rows: Rows, product: int, spots: Spots) -> Array:
        """[spot, row]"""
        strengths = self._remembered((None, product), lambda: self.responses.strengths(product))
        if spots.borrowed:
            strengths = (strengths[spots.borrowed[0]] * spots.borrowed[1][..., None]).sum(axis=1)
        indirect = strengths @ self.responses.patterns.T
        values = rows.of(self.responses.direct(product, spots.sources) + indirect)
        for zone, span, scale, allowed, observers in rows.glare:
            assert zone.glare
            discomfort = zone.glare.judged_discomfort(self.products[product], spots.sight_lines[zone])
            values[:, span] = scale * (discomfort - allowed * np.maximum(indirect[:, observers], 0))
        for row, by_spot in rows.power_at(spots.sources.positions):
            values[:, row] = by_spot * self.watts[product]
        return values

    def most_earned(self, weights: Array) -> Array:
        """For each product, the weighted sum of the lux at the sensors from the pose where that is highest."""

        def build() -> Array:
            return np.maximum(self.responses.weighted(weights) * self.fits, 0).max(axis=0).astype(float)

        return self._remembered((weights.tobytes(), -1), build)

    def passes_tables(self, product: int, spots: Spots) -> Array:
        """Where the product's UGR table meets the limit of every zone that it is in sight of."""
        passes = np.ones(len(spots.sources.site), bool)
        for zone in self.zones:
            if zone.glare and (limit := zone.required(TableGlare)) is not None:
                passes &= ~(zone.glare.table_ratings(self.products[product], spots.sight_lines[zone]) > limit)
        return passes

    def judged_areas(self, locked: list[LocalLuminaire]) -> list[MeasuredArea]:
        """The areas, with no observers where a table would rate every luminaire that the search could place."""

        def needs_observers(zone: MeasuredArea) -> bool:
            glare = zone.glare
            if not glare or not glare.general or glare.for_observers(locked):
                return True
            lines = self.spots.sight_lines[zone]
            return any(
                (glare.is_for_observers(one, lines) & self.fits[:, i]).any() for i, one in enumerate(self.products)
            )

        return [zone if needs_observers(zone) else replace(zone, glare=None) for zone in self.zones]

    def exact(self, rows: Rows, luminaires: list[LocalLuminaire]) -> Array:
        """The rows of a design by the final calculation."""
        light = self.lighting.total(luminaires)
        values = rows.of(light.direct + light.indirect)
        for zone, span, scale, allowed, observers in rows.glare:
            assert zone.glare
            values[span] = scale * (
                zone.glare.discomfort_of(zone.glare.for_observers(luminaires)) - allowed * light.indirect[observers]
            )
        for row, each in rows.power_at(np.reshape([one.position for one in luminaires], (-1, 3))):
            values[row] = each @ np.array([one.product.watts * dimmed_power(one.level) for one in luminaires])
        return values

    def with_fine_grids(self, rows: Rows, luminaires: list[LocalLuminaire], values: Array) -> Array:
        """The `exact` rows of a whole design, with those of the fine grids put right. These do not add up."""
        values, light = values.copy(), self.lighting.total(luminaires) if rows.fine else None
        lux = {}
        for zone, span, scale, of_average in rows.fine:
            fine = zone.grid.fine
            assert fine and light
            if zone not in lux:
                lux[zone] = fine.lux(self.lighting, luminaires, light)
            direct, indirect = lux[zone]
            value = (
                (direct + indirect) @ fine.shares
                if of_average
                else fine.darkest(self.lighting, luminaires, direct, indirect)[0]
            )
            values[span] = scale * rows.factor * value
        return values

    def luminaires(self, product: int, spots: Spots, which: Array | slice, level: float) -> list[LocalLuminaire]:
        pairs = zip(spots.sources.positions[which], spots.sources.frames[which], strict=True)
        return [LocalLuminaire(self.products[product], position, frame, level) for position, frame in pairs]

    def _remembered(self, key: tuple[object, int], build: Callable[[], Array]) -> Array:
        if key not in self._held:
            self._held[key] = build()
            while sum(array.nbytes for array in self._held.values()) > _HELD_BYTES and len(self._held) > 2:
                self._held.popitem(last=False)
        self._held.move_to_end(key)
        return self._held[key]
