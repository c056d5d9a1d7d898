"""The room as the marks see it: maps of its ceiling, and what the furniture and the other layers ask of the array."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely
from scipy import ndimage
from shapely import Geometry as Shape

from ...arrays import Array
from ...building import polygons
from ...building.air import Air
from ...design.measure.measured import MeasuredArea
from ...design.schemes.scheme import DOOR
from ...transport.lighting import LocalLuminaire
from ..layers.ceiling import WholeCeiling
from ..layers.places import level_run
from ..layers.placing import BETWEEN_LAYERS_M, KeptClear
from ..layers.set_out import SMALL_M, is_small
from ..spacing import bodies
from .marks import AVOIDED, NO_ROOM, Backdrop, left_unlit
from .wanted import Wanted, wanted_in

_CELLS_A_HEIGHT, _USUAL_HEIGHT_M, _HIGH_M = 52, 2.6, 3.0
_FROM_A_WALL_M, _FROM_TALL_THINGS_M, _FROM_A_LUMINAIRE_M = (0.44, 0.2), (0.5, 0.18), (0.62, 0.25)  # clear; and wedged
_WEDGED, _OF_A_BODY, _TOUCHING_M = 0.65, 0.55, 0.06  # those distances are from this share of its sides
_A_HOLE, _A_HOLE_AT_A_THING, _A_HOLE_AT_A_SEAT = 0.9, 0.5, 0.15
_A_HOLE_AT_A_LAYER = 0.05, 0.2  # among downlights, and among larger bodies
_FILLED_WITHIN_M, _SERVED_M = 0.65, 0.45  # a crossing, and a wanted place, by another layer's luminaire
_FROM_A_BEAM_M, _FROM_A_BEDSIDE_M = (0.6, 0.0), (1.0, 0.55)  # where nothing is marked, and where it is `_SQUEEZED`
_UNPAIRED, _UNPAIRED_AT_A_BED, _AT_A_WALL_M, _BESIDE_A_THING_M = 0.22, 0.4, 0.3, 1.25
_OFF_AN_AISLE, _ACROSS_AISLES = ((0.05, 0.35), (0.0, 0.6)), 0.2  # metres and marks; and the evenness that is asked
_A_LEG = 2.5  # times as long as wide
_CLOSEST_M, _CLOSEST, _NARROW_M = (0.95, 1.35), 0.36, 0.3  # pitch of narrow bodies, and of others; and in heights
_WIDEST = 1.0  # in heights: a scheme may ask for a closer pitch, but nobody would mark this one
_SQUEEZED, _ELBOW_ROOM_M = 0.3, 0.35  # beside a seat, or a table that has its own light
_LIT_WITHIN, _DARK_M2 = np.array([0.46, 0.78]), 2.2  # in widest pitches; and the floor that makes one mark
_SAMPLES, _NARROWEST_WAY_M = 120, 0.6
_LOW, _WEAKER_M = 0.8, 0.95  # a luminaire under this share of the height counts as so much farther from the floor


@dataclass(eq=False)
class SeenRoom:
    ceiling: WholeCeiling
    clear: KeptClear
    areas: list[MeasuredArea]
    axes: Array  # as rows
    others: list[LocalLuminaire]  # that stay as they are

    def backdrop(self, half_m: Array) -> Backdrop:
        """For a body with these half sides along the axes."""
        others = self._other_bodies
        is_small_body = bool(2 * half_m.max() <= SMALL_M)
        points = [self._is_overhead(one) and is_small(one.product) and is_small_body for one in self.others]
        return Backdrop(
            origin=self._cells[0, 0],
            cell_m=self._cell_m,
            misplaced=self._misplaced(half_m),
            missed=self._missed(_A_HOLE_AT_A_LAYER[not is_small_body]),
            parts_rows=self._lit_otherwise | self._by_a_seat | self._shelves | ~self._inside,
            margins=self._margins,
            half_m=half_m,
            closest_m=max(_CLOSEST_M[bool(2 * half_m.min() > _NARROW_M)], _CLOSEST * self.ceiling.height_m),
            widest_m=max(self.ceiling.widest_pitch_m, _WIDEST * self.ceiling.height_m),
            evenness=np.where(np.abs(self.axes @ self._across_the_aisles) > 0.7, _ACROSS_AISLES, 1.0),
            others=np.ascontiguousarray(others[np.array(points, bool), 0]),
            mirrors=self._mirrors,
            wanted=self._wanted_places,
            floor=self._floor,
            lit_within_m=_LIT_WITHIN * max(self.ceiling.widest_pitch_m, 0.95 * self.ceiling.height_m),
        )

    @cached_property
    def box(self) -> Array:
        return polygons.bounds(polygons.mapped(self._outline, self.axes.T))

    @cached_property
    def wanted(self) -> list[Wanted]:
        """Along the axes."""
        found = wanted_in(self.ceiling, self.areas, self.clear.wanted)
        within = (one._replace(places=one.places[polygons.holds(self._outline, one.places)]) for one in found)
        return [Wanted(at @ self.axes.T, along @ self.axes.T, reach) for at, along, reach in within if len(at)]

    @property
    def _air(self) -> Air:
        assert self.ceiling.lead.air
        return self.ceiling.lead.air

    @cached_property
    def _outline(self) -> Shape:
        return polygons.closed(polygons.union(part.plan for part in self.ceiling.open_parts), 0.05)

    @property
    def _cell_m(self) -> float:
        return round(max(self.ceiling.height_m, _USUAL_HEIGHT_M) / _CELLS_A_HEIGHT, 2)

    @cached_property
    def _cells(self) -> Array:
        """[u, v, uv]. They lie evenly about the middle, so that a drawing and its mirror image get the same marks."""
        reach = np.ceil(np.ptp(self.box, axis=0) / 2 / self._cell_m).astype(int) + 1
        lines = (
            middle + self._cell_m * np.arange(-n, n + 1) for middle, n in zip(self.box.mean(axis=0), reach, strict=True)
        )
        return np.stack(np.meshgrid(*lines, indexing="ij"), axis=-1)

    def _mask(self, shape: Shape) -> Array:
        if shape.is_empty:
            return np.zeros(self._cells.shape[:2], bool)
        return polygons.holds(shape, self._cells.reshape(-1, 2) @ self.axes).reshape(self._cells.shape[:2])

    def _distance(self, mask: Array, half_m: Array) -> Array:
        """From the edge of a body in each cell."""
        if not mask.any():
            return np.full(mask.shape, np.inf)
        touched = ndimage.maximum_filter(mask, 2 * np.floor(half_m / self._cell_m).astype(int) + 1)
        return np.asarray(ndimage.distance_transform_edt(~touched, self._cell_m) - self._cell_m)

    @cached_property
    def _inside(self) -> Array:
        return self._mask(self._outline)

    @cached_property
    def _tall(self) -> Array:
        return self._mask(self.ceiling.obstructions) | (
            self._inside & ~self._mask(polygons.grown(self.ceiling.plan, 0.05))
        )

    @cached_property
    def _beams(self) -> Array:
        return self._mask(polygons.union(one.plan for one in self.ceiling.beams))

    @cached_property
    def _shelves(self) -> Array:
        return self._mask(self.ceiling.shelves)

    @cached_property
    def _left_to_others(self) -> Array:
        chains = polygons.grown(self.clear.chains, BETWEEN_LAYERS_M)
        return self._mask(polygons.union([self.clear.never, self.clear.served, chains]))

    @cached_property
    def _lit_otherwise(self) -> Array:
        by_one = self._distance(self._overhead, np.zeros(2)) < _FILLED_WITHIN_M
        return self._left_to_others | self._mask(self.clear.strips) | by_one

    def _is_overhead(self, luminaire: LocalLuminaire) -> bool:
        return luminaire.product.mounting not in ("wall", "standing") and luminaire.product.sort != "strip"

    @cached_property
    def _other_bodies(self) -> Array:
        """[luminaire, its middle or its half sides, uv]"""
        if not self.others:
            return np.zeros((0, 2, 2))
        poses, halves = bodies(self.others, False)
        sides = np.einsum("nka,nk->na", np.abs(poses[:, :2, :2] @ self.axes.T), halves)
        return np.stack([poses[:, 3, :2] @ self.axes.T, sides], axis=1)

    def _to_others(self, uv: Array) -> Array:
        """[place, luminaire, uv] to its body."""
        return np.maximum(np.abs(uv[:, None] - self._other_bodies[:, 0]) - self._other_bodies[:, 1], 0)

    @cached_property
    def _overhead(self) -> Array:
        own = self._other_bodies[np.array(list(map(self._is_overhead, self.others)), bool)]
        reach = np.maximum(own[:, 1], self._cell_m / 2)
        boxes = shapely.box(*(own[:, 0] - reach).T, *(own[:, 0] + reach).T)
        return self._mask(polygons.mapped(polygons.union(boxes), self.axes))

    @cached_property
    def _from_seats_m(self) -> Array:
        """Or from the tables that have their own light."""
        return self._distance(self._mask(polygons.union([self.clear.avoided, self.clear.served])), np.zeros(2))

    @property
    def _by_a_seat(self) -> Array:
        return np.asarray(self._from_seats_m < _ELBOW_ROOM_M)

    def _misplaced(self, half_m: Array) -> Array:
        things, half_width = (~self._inside, self._tall, self._overhead), np.full(2, half_m.min())
        higher = max(self.ceiling.height_m / _HIGH_M, 1.0)
        limits = higher * np.array(_FROM_A_WALL_M), _FROM_TALL_THINGS_M, _FROM_A_LUMINAIRE_M
        marks = sum(
            np.interp(self._distance(mask, _OF_A_BODY * half_m), (0, wedged, clear), (2 * _WEDGED, _WEDGED, 0.0))
            for mask, (clear, wedged) in zip(things, limits, strict=True)
        )
        is_avoided = self._mask(polygons.union([self.clear.avoided, self.clear.strips])) | self._shelves
        is_avoided |= self._mask(self._air.standing.tall) & (2 * half_m.max() <= SMALL_M)  # it would light only a top
        marks += np.interp(self._from_seats_m, (0, _ELBOW_ROOM_M), (_SQUEEZED, 0.0))
        marks += np.interp(self._distance(self._beams, half_width), _FROM_A_BEAM_M[::-1], (_SQUEEZED, 0.0))
        bedsides = self._other_bodies[np.array([one.product.sort == "bedside" for one in self.others], bool), 0]
        for place in bedsides:  # it would shine in the eyes of whoever lies there
            marks += np.interp(np.linalg.norm(self._cells - place, axis=2), _FROM_A_BEDSIDE_M[::-1], (_SQUEEZED, 0.0))
        has_no_room = self._distance(~self._inside | self._overhead, half_m) < _TOUCHING_M
        has_no_room |= self._distance(self._tall, half_m) < 0
        has_no_room |= self._distance(self._left_to_others, _OF_A_BODY * half_width) < 0
        return np.asarray(marks + AVOIDED * is_avoided + NO_ROOM * has_no_room + self._off_the_aisles)

    @property
    def _across_the_aisles(self) -> Array:
        return self.ceiling.aisle_axes[1] if self.ceiling.aisles else np.zeros(2)

    @cached_property
    def _off_the_aisles(self) -> Array:
        """Between shelves, and in a corridor, a luminaire belongs in the middle."""
        marks, ceiling = np.full(self._inside.shape, np.inf), self.ceiling
        legs = (one for one in ceiling.lit_parts if ceiling.is_narrow(one) and one.plan.area > _A_LEG * one.width_m**2)
        for way in ceiling.aisles or (legs if DOOR not in ceiling.scheme.follows else ()):
            run = level_run(way, 0.0)
            across = self.axes @ (self._across_the_aisles if ceiling.aisles else run.across[:2])
            off = np.abs((self._cells - self.axes @ run.centre[:2]) @ across) - ceiling.module_m / 4
            marks = np.minimum(marks, np.where(self._mask(way.plan), np.interp(off, *_OFF_AN_AISLE), np.inf))
        return np.nan_to_num(marks, posinf=0.0)

    def _missed(self, at_a_layer: float) -> Array:
        """Where another layer is, or a seat, hardly anyone misses a luminaire."""
        none = np.zeros(2)
        marks = np.where(self._tall & ~self._beams, _A_HOLE_AT_A_THING, _A_HOLE)
        marks[self._distance(self._mask(self.clear.avoided), none) < 0.1] = _A_HOLE_AT_A_SEAT
        marks[self._lit_otherwise | (self._distance(self._left_to_others, none) < 0.1)] = at_a_layer
        is_out = (self._distance(~self._inside, none) < _FROM_A_WALL_M[1]) | self._mask(self.clear.never)
        return np.where(is_out | (self._distance(self._shelves, none) < _FROM_TALL_THINGS_M[0]), 0.0, marks)

    @cached_property
    def _margins(self) -> Array:
        things = ~self._inside | self._tall | self._lit_otherwise | self._mask(self.clear.avoided)

        def to_the_last(mask: Array, axis: int) -> Array:
            cells = np.indices(mask.shape)[axis]
            return np.asarray(self._cell_m * (cells - np.maximum.accumulate(cells * mask, axis=axis) + 0.01))

        def on_both_sides(mask: Array, axis: int) -> list[Array]:
            return [to_the_last(mask, axis), np.flip(to_the_last(np.flip(mask, axis), axis), axis)]

        each = [np.stack([on_both_sides(mask, axis) for mask in (things, ~self._inside)], axis=1) for axis in range(2)]
        return np.ascontiguousarray(each, np.float32)

    @cached_property
    def _mirrors(self) -> Array:
        """The room's own axes, and its furniture's; but not in the direction in which a thing stands against a wall."""
        is_a_box = len(self.ceiling.open_parts) == 1 and not self.ceiling.aisles
        found = [(axis, _UNPAIRED / 2, *self.box.mean(axis=0), *np.ptp(self.box, axis=0)) for axis in (0, 1) * is_a_box]
        for thing in self.clear.things:
            sides = polygons.bounds(polygons.mapped(thing, self.axes.T))
            is_a_bed, reach = thing.intersects(self.clear.never), np.ptp(sides, axis=0) / 2 + _BESIDE_A_THING_M
            mark = (_UNPAIRED_AT_A_BED if is_a_bed else _UNPAIRED) / len(self.clear.things) ** 0.75
            is_free = (np.abs(sides - self.box) > _AT_A_WALL_M).all(axis=0)
            found += [(axis, mark, *sides.mean(axis=0), *reach) for axis in np.flatnonzero(is_free).tolist()]
        return np.reshape(found, (-1, 6)).astype(float)

    @cached_property
    def _wanted_places(self) -> Array:
        higher, found = max(self.ceiling.height_m / _USUAL_HEIGHT_M, 1.0), [np.zeros((0, 5))]
        for one in self.wanted:
            radii = higher * np.where(np.abs(one.along) > 0.7, one.reach.along_m, one.reach.across_m)
            found.append(np.column_stack([one.places, np.tile([*radii, one.mark_of_each], (len(one.places), 1))]))
        places = np.vstack(found)
        return np.column_stack([places, left_unlit(self._to_others(places[:, :2]), places[:, 2:4].clip(_SERVED_M))])

    @cached_property
    def _floor(self) -> Array:
        unlit = polygons.union(
            [self.ceiling.obstructions, self.ceiling.shelves, self.clear.never, self.clear.served, self.clear.avoided]
        )
        floor = polygons.grown(polygons.without(self._outline, unlit), -_NARROWEST_WAY_M / 2)
        if floor.area < 1:
            return np.zeros((0, 4))
        uv = polygons.scatter(floor, _SAMPLES) @ self.axes.T
        is_low = [one.position[2] - self._air.z < _LOW * self.ceiling.height_m for one in self.others]
        reach = np.linalg.norm(self._to_others(uv), axis=2) + _WEAKER_M * np.array(is_low)
        mark = floor.area / len(uv) / (_DARK_M2 * (self.ceiling.height_m / _USUAL_HEIGHT_M) ** 2)
        return np.column_stack([uv, np.full(len(uv), mark), reach.min(axis=1, initial=1e3)])
