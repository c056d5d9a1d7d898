"""From an array's places to a set-out: which of them have room, and what a designer would mark in it."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache, cached_property
from typing import NamedTuple

import numpy as np
import shapely
from scipy.spatial import cKDTree
from shapely import Geometry as Shape

from ...arrays import Array
from ...building import polygons
from .ceiling import WholeCeiling, outlines
from .set_out import Body, SetOut, TileGrid

_FROM_WALLS, FROM_WALLS_M = 0.22, (0.4, 0.6)  # in pitches, and within these: a nearer row is hard against a wall
_LOST = 0.1  # of an array's places may be lost to columns and beams
# A share of the widest pitch, as to the corner of its cell; and the share of the ceiling that may be farther off.
_REACH, _EVENLY, LOPSIDED = (0.8, 0.07), (0.7, 0.05), 2  # an array that is not even has so many blemishes
OFF_A_WALL_M = 0.25  # a body that is nearer looks wedged
_SPILL_M = 0.6  # of another layer, beyond its own places
_NUDGE, _MOVED = 0.34, 0.04  # of a pitch, by which a luminaire may move to clear a column; and of an array, that may
_BESIDE_A_ROW_M = 0.3  # beyond the strip that a row of washers lights
_GIVEN_UP, _GIVEN_TO_BEDS = 0.34, 0.6  # of its places may give way to the pendants of tables, and to beds
_OFF_ITS_TABLE_M = 0.35
SMALL_M = 0.42  # the body of a downlight is no larger
BETWEEN_LAYERS_M = 0.35
_WANTED_WITHIN = 0.55  # of the widest pitch
_AWKWARD = 2  # blemishes for a luminaire that is plainly in the wrong place
_FOLLOWS = 0.75  # of many tables lie on the places of an array that follows them


class KeptClear(NamedTuple):
    """What the general layer leaves to the others."""

    never: Shape = polygons.NOTHING  # such as what lies over a bed
    served: Shape = polygons.NOTHING  # such as what lies over a table that has a pendant
    strips: Shape = polygons.NOTHING  # along a wall, such as that of a board's row
    centres: Array = np.zeros((0, 2))  # of the tables that are served
    avoided: Shape = polygons.NOTHING  # a luminaire here is a blemish: over a diner or a sofa, or just before a screen
    headings: Array = np.zeros((0, 2))  # of the linear luminaires that hang among it, or of the view to a board
    things: tuple[Shape, ...] = ()  # the plan of each top, bed and sofa, on which rows may be centred
    places: Array = np.zeros((0, 2))  # about where the other layers' luminaires will be
    downlights: Array = np.zeros((0, 2))  # those of them that are in the ceiling
    chains: Shape = polygons.NOTHING  # the lines along which battens hang
    screens: Shape = polygons.NOTHING  # what is avoided before them. A downlight there is left out
    wanted: Array = np.zeros((0, 2))  # where a downlight belongs: inside a door, before a fridge, over a coffee table
    has_tasks: bool = False
    walls_count: bool = False  # the standard asks light on them

    def is_crossed_by(self, heading: Array) -> bool:
        return bool(len(self.headings) and (np.abs(self.headings @ heading) < 0.1).all())

    @property
    def is_bare(self) -> bool:
        return not self.things and self.furniture.is_empty

    @property
    def furniture(self) -> Shape:
        return polygons.union([self.never, self.served, self.strips, self.avoided])


@dataclass(eq=False)
class Placer:
    ceiling: WholeCeiling
    clear: KeptClear
    axes: Array  # of the array, as rows
    has_bays: bool  # so its rows are not due at every place that lies in the ceiling

    def placed(
        self, xy: Array, along: Array, body: Body, tiles: TileGrid | None, pitch_m: float, oddness: float
    ) -> SetOut | None:
        """Less the places that have no room, or that another layer lights."""
        ceiling, clear, apart = self.ceiling, self.clear, apart_by(xy, max(0.55 * pitch_m, body.width_m + 0.1))
        if not len(apart):
            return None
        crowded, xy, along = len(xy) - len(apart), xy[apart], along[apart]
        roomy = self._has_room(xy, along, body, pitch_m)
        blocked = np.flatnonzero(~roomy & (len(xy) < 1 / _LOST or polygons.holds(self._inside(1.2), xy)))
        blocked = blocked[: len(blocked) * (len(xy) > 1 and len(blocked) <= max(1, _MOVED * len(xy)))]
        for i in blocked:
            xy[i] = self._nudged(xy[i, None], along[i, None], body, pitch_m)
        roomy = self._has_room(xy, along, body, pitch_m) if len(blocked) else roomy
        set_out, free = ceiling.set_out(xy, along, tiles)
        free &= roomy
        never, at_tables = (polygons.holds(one, xy) for one in self._kept_clear_of(body.width_m)[:2])
        if not clear.chains.is_empty:
            at_tables |= shapely.intersects(clear.chains, outlines(xy, along, *body[:2], BETWEEN_LAYERS_M + 0.05))
        served = at_tables | polygons.holds(clear.strips, xy)
        served |= polygons.holds(clear.screens, xy) & (body.length_m <= SMALL_M)
        over_a_cupboard = polygons.holds(ceiling.obstructions, xy) & free  # where it would light nothing
        free &= ~over_a_cupboard
        is_due = (
            ~polygons.holds(self._islands, xy)
            & ~over_a_cupboard
            & (not self.has_bays or polygons.holds(self._inside(1.2), xy))
        )
        lost = int((~free & ~served & is_due).sum()) + crowded
        followed = (cKDTree(xy).query(clear.centres)[0] < 0.4).sum() if served.any() else 0
        follows = followed >= max(_FOLLOWS * len(clear.centres), 1)
        given_up = 0 if follows else int((never | served).sum())
        is_regular = lost <= _LOST * len(xy) and given_up <= (_GIVEN_TO_BEDS if never.any() else _GIVEN_UP) * len(xy)
        kept = free & ~never & ~served
        is_regular = is_regular and bool(kept.any()) and self._covers_the_ceiling(xy[kept], *_REACH)
        oddness += 0.3 * (lost + given_up)
        awkward = ceiling.is_obstructed(xy, along, body.length_m, body.width_m)
        awkward |= polygons.holds(self._near_a_row, xy) | self._is_avoided(xy, along, body)
        awkward |= ~polygons.holds(self._inside(round(body.width_m + 2 * OFF_A_WALL_M, 1)), xy)
        blemishes = (
            _AWKWARD * int((awkward & kept).sum()) + int(roomy[blocked].sum()) + self._lopsided_holes(xy[at_tables])
        )
        blemishes += _AWKWARD * int(over_a_cupboard.sum())
        blemishes += LOPSIDED * (is_regular and not self._covers_the_ceiling(xy[kept], *_EVENLY))
        if body.length_m <= SMALL_M:  # downlights are better composed around a bed
            blemishes += bool(never.any()) or (not tiles and self._is_out_of_line(xy[kept]))
            blemishes += self._unlit(xy[kept]) if kept.any() else 0
        set_out = replace(set_out, oddness=oddness, gaps=lost, is_regular=bool(is_regular), blemishes=blemishes)
        return set_out.some(kept) if kept.any() else None

    def _is_out_of_line(self, xy: Array) -> bool:
        """With the downlights of another layer beside them, by so little that it looks a mistake."""
        steps = np.abs((xy[:, None] - self.clear.downlights) @ self.axes.T)
        return bool(((steps.min(axis=2) > 0.05) & (steps.min(axis=2) < 0.35) & (steps.max(axis=2) < 2.0)).any())

    def _unlit(self, xy: Array) -> int:
        """How many of the places that want a downlight have none near."""
        reach = cKDTree(np.vstack([xy, self.clear.downlights])).query(self.clear.wanted)[0]
        return int((reach > _WANTED_WITHIN * self.ceiling.widest_pitch_m).sum())

    def _is_avoided(self, xy: Array, along: Array, body: Body) -> Array:
        ends, avoided = along * (body.length_m - body.width_m) / 2, self._kept_clear_of(body.width_m)[2]
        shapes = avoided, self.clear.strips
        return np.any([polygons.holds(one, xy + end * ends) for one in shapes for end in (-1, 0, 1)], axis=0)

    def _lopsided_holes(self, given_up: Array) -> int:
        """An array may leave a hole for a table, if the table is in the middle of it."""
        tables = polygons.pieces(self._kept_clear_of(0.0)[1]) if len(given_up) else []
        nearest = shapely.distance(np.array(tables)[:, None], shapely.points(given_up)).argmin(axis=0) if tables else []
        middles = ((given_up[nearest == i].mean(axis=0), tables[i].centroid) for i in np.unique(nearest))
        return sum(table.distance(shapely.Point(hole)) > _OFF_ITS_TABLE_M for hole, table in middles)

    def _covers_the_ceiling(self, xy: Array, pitches: float, out_of_reach: float) -> bool:
        """Whether nearly all of it that no other layer lights is near a luminaire."""
        reach = cKDTree(xy).query(self._left_to_it)[0]
        return bool((reach > pitches * self.ceiling.widest_pitch_m).sum() <= out_of_reach * len(reach))

    @cached_property
    def _left_to_it(self) -> Array:
        others = polygons.grown(polygons.union([*self.clear[:3], polygons.grown(self.clear.never, _SPILL_M)]), _SPILL_M)
        lit = polygons.union(part.plan for part in self.ceiling.lit_parts)
        plan = polygons.without(lit, polygons.union([others, self.clear.avoided]))
        return polygons.scatter(plan, 200) if plan.area > 1 else np.zeros((0, 2))

    def _has_room(self, xy: Array, along: Array, body: Body, pitch_m: float) -> Array:
        inside = self._inside(round(2 * float(np.clip(_FROM_WALLS * pitch_m, *FROM_WALLS_M)), 1))
        return self.ceiling.holds(xy, along, body.length_m, body.width_m) & polygons.holds(inside, xy)

    def _nudged(self, xy: Array, along: Array, body: Body, pitch_m: float) -> Array:
        """The nearest place with room in the row or the column of one luminaire, or else its own."""
        step, axes = self.ceiling.module_m or 0.05, self.axes
        moves = np.arange(0, _NUDGE * pitch_m + 1e-6, step)[:, None, None] * np.vstack([axes, -axes])
        places = xy + moves.reshape(-1, 2)
        return places[self._has_room(places, np.tile(along, (len(places), 1)), body, pitch_m).argmax()]

    @cached_property
    def _inside(self) -> Callable[[float], Shape]:
        """What lies half of some width from the walls. A leg that is too narrow for that keeps its middle."""
        narrow = [part.plan for part in self.ceiling.lit_parts if part.width_m < 1.5]
        return cache(lambda width_m: polygons.union([polygons.grown(self.outline, -width_m / 2), *narrow]))

    @cached_property
    def _islands(self) -> Shape:
        """Hoods, rooflights and their like, which nobody expects a luminaire in."""
        holes = polygons.without(polygons.union(part.plan for part in self.ceiling.parts), self.ceiling.plan)
        return polygons.grown(polygons.union(one for one in polygons.pieces(holes) if polygons.is_wider(one, 1.0)), 0.2)

    @cached_property
    def outline(self) -> Shape:
        """Without columns and beams."""
        return polygons.closed(polygons.union(part.plan for part in self.ceiling.parts), 0.9)

    @cached_property
    def _near_a_row(self) -> Shape:
        return polygons.grown(self.clear.strips, _BESIDE_A_ROW_M)

    @cached_property
    def _kept_clear_of(self) -> Callable[[float], list[Shape]]:
        never, served, avoided = self.clear.never, self.clear.served, self.clear.avoided
        return cache(lambda width_m: [polygons.grown(one, width_m / 2) for one in (never, served, avoided)])


def apart_by(xy: Array, least_m: float) -> Array:
    """The indices of those that are not too near to an earlier one."""
    near = cKDTree(xy).query_pairs(least_m, output_type="ndarray") if len(xy) > 1 else np.zeros((0, 2), int)
    return np.setdiff1d(np.arange(len(xy)), near[:, 1])
