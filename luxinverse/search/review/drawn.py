"""A design taken apart for its review: the array that may be redrawn, and all else. And put together again."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...arrays import Array
from ...building import polygons
from ...design.mounting.tiles import is_whole_tiles
from ...design.schemes.scheme import GENERAL
from ...photometry.families import family_of
from ...transport.lighting import LocalLuminaire
from ..layers.ceiling import WholeCeiling
from ..layers.completing import crowded
from ..layers.lighting_plan import LightingPlan
from ..layers.set_out import Body, TileGrid, axes_at, sides_of
from ..spacing import bodies

_MOST_LUMINAIRES, _LARGEST_M2 = 48, 400.0  # in more, the eye sees only the array
_SQUARE, _LEVEL_M, _SERVES_WITHIN_M, _OFF_A_TILE_M = 0.999, 0.1, 0.5, 0.005


@dataclass(eq=False)
class DrawnDesign:
    plan: LightingPlan
    array: list[LocalLuminaire]  # with the lights of its family that only mend dark places
    patches: list[LocalLuminaire]  # such lights of other families, which a new drawing does without
    others: list[LocalLuminaire]  # that stay

    @classmethod
    def of(cls, plan: LightingPlan, luminaires: list[LocalLuminaire]) -> "DrawnDesign | None":
        """None unless the room has one level ceiling of a modest size, with an array that is square to it."""
        general = [one for one in luminaires if one.layer == GENERAL]
        if len(plan.with_arrays) != 1 or not 0 < len(general) <= _MOST_LUMINAIRES:
            return None
        ceiling = plan.with_arrays[0]
        if not (ceiling.lead.air and ceiling.lead.is_level) or ceiling.cross_aisles or ceiling.plan.area > _LARGEST_M2:
            return None
        sure = [need for need in plan.needs if need.always and need.layer.place in ("over", "cubicles")]
        served = polygons.grown(polygons.union(run.plan for need in sure for run in need.runs), _SERVES_WITHIN_M)
        design, first = cls(plan, [], [], []), general[0]
        for one in luminaires:
            is_level = abs(one.position[2] - first.position[2]) < _LEVEL_M
            is_a_patch = one.layer == "task" and is_level and not polygons.holds(served, one.position)
            is_alike = family_of(one.product) == family_of(first.product)
            is_turned = Body.of(one.product, 0.0).is_long and abs(one.frame[0] @ first.frame[0]) < _SQUARE
            if (one.layer == GENERAL or is_a_patch) and is_alike and not is_turned:
                design.array.append(one)
            else:
                (design.patches if is_a_patch else design.others).append(one)
        is_square = all(np.abs(design.axes @ one.frame[0, :2]).max() > _SQUARE for one in design.array)
        return design if is_square and design.steps else None

    @property
    def luminaires(self) -> list[LocalLuminaire]:
        return self.array + self.patches + self.others

    @property
    def ceiling(self) -> WholeCeiling:
        return self.plan.with_arrays[0]

    @cached_property
    def axes(self) -> Array:
        return axes_at(tiles.angle if (tiles := self.ceiling.given_tiles) else self.ceiling.lit_parts[0].angle)

    @cached_property
    def drawing(self) -> Array:
        return np.array([one.position[:2] for one in self.array]) @ self.axes.T

    @cached_property
    def body(self) -> Body:
        return Body.of(self.array[0].product, self.ceiling.module_m)

    @cached_property
    def way(self) -> int:
        """The axis that the bodies lie along."""
        poses, halves = bodies(self.array[:1], False)
        return int(np.abs(self.axes @ poses[0, halves[0].argmax(), :2]).argmax())

    @cached_property
    def steps(self) -> list[int]:
        """The family's products that are no worse a choice than those that the array has, the weakest first."""
        plan, products, family = self.plan, self.plan.problem.candidates.products, family_of(self.array[0].product)
        own = (i for i in plan.general_products(self.ceiling) if family_of(products[i]) == family)
        ranks, used = {i: plan.rank_of(self.ceiling, i) for i in own}, {one.product.file for one in self.array}
        worst = max((rank for i, rank in ranks.items() if products[i].file in used), default=-1)
        return sorted((i for i, rank in ranks.items() if rank <= worst), key=lambda i: products[i].lumens)

    @cached_property
    def to_come(self) -> list[LocalLuminaire]:
        """The extras that will want a place on the ceiling."""
        overhead = (need for need in self.plan.extras if need.layer.place in ("shop_windows", "over"))
        firsts = (self.plan.local.options(need, self.plan.colour, [], None)[:1] for need in overhead)
        return [one for options in firsts for option in options for one in option.luminaires]

    def redrawn(self, drawing: Array, way: int, step: int) -> list[LocalLuminaire] | None:
        """With another array. None unless every luminaire has room, is in its tile, and passes by its UGR table."""
        plan, ceiling, xy = self.plan, self.ceiling, drawing @ self.axes
        along, tiles = np.tile(self.axes[way], (len(xy), 1)), ceiling.given_tiles
        taken = np.array(self.body.tiles[:: 1 - 2 * way])
        if ceiling.module_m and not tiles:
            tiles = TileGrid.around(ceiling.module_m, math.atan2(self.axes[0, 1], self.axes[0, 0]), drawing[0], taken)
        set_out, is_free = ceiling.set_out(xy, along, tiles)
        if tiles and is_whole_tiles(sides_of(self.array[0].product), tiles.module_m):
            is_free &= np.abs(tiles.snapped(xy, taken) - xy).max(axis=1) < _OFF_A_TILE_M
        is_free &= ceiling.holds(xy, along, *sides_of(self.array[0].product))
        if not (is_free.all() and plan.arrays.fits(ceiling, set_out, step)):
            return None
        whole = set_out.luminaires(plan.problem.candidates.products[step], GENERAL) + self.others
        return whole if not crowded(whole, plan.problem.spacing) and plan.local.passes_tables(whole) else None
