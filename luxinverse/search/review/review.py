"""The general layer of a design that passes is redrawn, where that clears it of marks for little more power.

The other layers stay. Each try starts from the drawing as it is, or from an even grid, and takes the best small change
for as long as there is one. The best drawings that seem to pass then have the final calculation.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ...arrays import Array
from ...building import polygons
from ...design.schemes.scheme import GENERAL
from ...photometry.families import family_of
from ...transport.lighting import LocalLuminaire
from ..layers.ceiling import WholeCeiling
from ..layers.completing import Price
from ..layers.keeping_clear import MANY_TABLES
from ..layers.lighting_plan import LightingPlan
from ..layers.set_out import Body, TileGrid, axes_at, sides_of
from ..patterns.survey import worst_misses
from ..problem import watts_of
from ..spacing import bodies, clashes
from .backdrop import Room
from .marks import Backdrop, marks_of
from .quick_light import QuickLight
from .redrawing import Redrawing, lines_of

_WORTH_A_LOOK, _WORTH_A_CHANGE = 0.5, 0.18  # in marks
_A_DOUBLING, _MOST_DEARER, _MOST_WATTS = 1.1, 1.4, 1.2  # the marks that twice the cost is worth; times the design's
_A_FEW = 4  # luminaires are added to both sides of those ratios, or a small room could never have one more
_A_FLOOD = 2.5  # the marks for twice an ample average
_A_SAVING = 0.25  # of that, for half its cost: the search has looked for savings already
_TWICE_AS_MANY, _HALF_AS_MANY, _A_TURN = 0.45, 0.5, 0.04  # luminaires; and each small change makes it less plain
_MIXED_STEPS, _MIXED_WAYS, _A_PATCH = 0.7, 0.2, 0.5
_A_MISS, _UNSURE = np.array([12.0, 5.0]), np.array([0.004, 0.02])  # marks for a whole limit; of a mean, and of a point
_MOST_LUMINAIRES, _LARGEST_M2 = 48, 400.0
_LIT, _LIT_TO_PASS = 160, 400  # of the drawings of one turn, the plainest have their light worked out
_KEPT = 12  # of those that pass
_EVEN_STARTS, _TURNS, _MOST_CHECKS = 2, 7, 8
_SQUARE, _SERVES_WITHIN_M = 0.999, 0.5
_CLOSEST_M, _CLOSEST, _A_SMALL_BODY_M = (0.95, 1.35), 0.36, 0.3  # pitch of small bodies, and of others; and in heights


class Trial(NamedTuple):
    merit: float  # in marks: its own, its cost's and its misses'
    drawing: Array
    way: int
    step: int
    values: Array  # by row, of the array alone


class Redrawn(NamedTuple):
    marks: float
    luminaires: list[LocalLuminaire]


def reviewed(plan: LightingPlan, luminaires: list[LocalLuminaire], price: Price) -> list[LocalLuminaire]:
    """A design that passes, or a plainer one."""
    review = Review.of(plan, luminaires, price)
    better = review.redrawn(review.marks - _WORTH_A_CHANGE) if review and review.marks >= _WORTH_A_LOOK else None
    return better.luminaires if better else luminaires


def made_to_pass(plan: LightingPlan, luminaires: list[LocalLuminaire], price: Price) -> Redrawn | None:
    """A design that fails, redrawn."""
    review = Review.of(plan, luminaires, price)
    return replace(review, passes=False).redrawn(np.inf) if review else None


def _patches(plan: LightingPlan, luminaires: list[LocalLuminaire], general: LocalLuminaire) -> list[LocalLuminaire]:
    """The task lights on the ceiling that are there only because the array left a place dark, or out."""
    overhead = [one for one in luminaires if one.layer == "task" and one.position[2] > general.position[2] - 0.1]
    sure = [need for need in plan.needs if need.always and need.layer.place in ("over", "cubicles", "aisles")]
    served = polygons.grown(polygons.union(run.plan for need in sure for run in need.runs), _SERVES_WITHIN_M)
    return [one for one in overhead if not polygons.holds(served, one.position)]


@dataclass(eq=False)
class Review:
    plan: LightingPlan
    price: Price
    array: list[LocalLuminaire]  # with the lights of its family that only mend dark places
    others: list[LocalLuminaire]  # that stay
    patches: list[LocalLuminaire]  # of other families, which a new drawing does without
    passes: bool = True  # as it is
    _passing: list[Trial] = field(default_factory=list, init=False)

    @classmethod
    def of(cls, plan: LightingPlan, luminaires: list[LocalLuminaire], price: Price) -> "Review | None":
        """None unless the room has one level ceiling of a size that the eye takes in, and a square array on it."""
        general = [one for one in luminaires if one.layer == GENERAL]
        if len(plan.with_arrays) != 1 or not 0 < len(general) <= _MOST_LUMINAIRES:
            return None
        ceiling = plan.with_arrays[0]
        if not (ceiling.lead.air and ceiling.lead.is_level) or ceiling.cross_aisles or ceiling.plan.area > _LARGEST_M2:
            return None
        patches = _patches(plan, luminaires, general[0])
        family, level = family_of(general[0].product), general[0].position[2]
        alike = [one for one in patches if family_of(one.product) == family and abs(one.position[2] - level) < 0.01]
        array, taken = general + alike, set(map(id, general + patches))
        others = [one for one in luminaires if id(one) not in taken]
        review = cls(plan, price, array, others, [one for one in patches if id(one) not in set(map(id, alike))])
        is_square = all(np.abs(review.axes @ one.frame[0, :2]).max() > _SQUARE for one in array)
        return review if is_square and review.steps else None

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
    def _ways_of_each(self) -> Array:
        """The axis that each body lies along."""
        poses, halves = bodies(self.array, False)
        return np.asarray(np.abs(poses[:, halves[0].argmax(), :2] @ self.axes.T).argmax(axis=1))

    @property
    def way(self) -> int:
        return int(self._ways_of_each[0])

    @cached_property
    def steps(self) -> list[int]:
        """The family's products that are no worse a choice than the one that the array has, the weakest first."""
        plan, products = self.plan, self.plan.problem.candidates.products
        family = [
            i for i in plan.general_products(self.ceiling) if family_of(products[i]) == family_of(self.array[0].product)
        ]
        used = {one.product.file for one in self.array}
        worst = max((plan.rank_of(self.ceiling, i) for i in family if products[i].file in used), default=-1)
        return sorted((i for i in family if plan.rank_of(self.ceiling, i) <= worst), key=lambda i: products[i].lumens)

    @cached_property
    def faults(self) -> Array:
        return np.asarray(marks_of(self._backdrops[self.way], self.drawing[None])[0])

    @cached_property
    def marks(self) -> float:
        steps, is_turned = {one.product.file for one in self.array}, self._body.is_long and np.ptp(self._ways_of_each)
        return float(
            self.faults.sum()
            + _MIXED_STEPS * (len(steps) > 1)
            + _MIXED_WAYS * is_turned
            + _A_PATCH * bool(self.patches)
        )

    def redrawn(self, most_marks: float) -> Redrawn | None:
        if self.plan.problem.clock.over():
            return None
        starts = self._best(self.drawing[None], self.way)
        follows_tables = len(polygons.pieces(self._room.clear.served)) >= MANY_TABLES and not self._body.is_long
        if not follows_tables:
            starts += [one for way in self._ways for one in self._even_starts(way)]
        for start in starts:
            self._improve(start)
        return next(self._checked(most_marks), None)

    @cached_property
    def _room(self) -> Room:
        zones, others = self.plan.problem.candidates.zones, [*self.others, *self.plan.problem.locked, *self._to_come]
        closest_m = max(_CLOSEST_M[self._body.width_m > _A_SMALL_BODY_M], _CLOSEST * self.ceiling.height_m)
        return Room(self.ceiling, self.plan.kept_clear(self.ceiling), zones, self.axes, others, closest_m)

    @property
    def _to_come(self) -> list[LocalLuminaire]:
        """The extras that will want a place on the ceiling."""
        overhead = (need for need in self.plan.extras if need.layer.place in ("shop_windows", "over"))
        firsts = (self.plan.local.options(need, self.plan.colour, [], None)[:1] for need in overhead)
        return [one for options in firsts for option in options for one in option.luminaires]

    @cached_property
    def _body(self) -> Body:
        return Body.of(self.array[0].product, self.ceiling.module_m)

    @cached_property
    def _ways(self) -> list[int]:
        may_turn = self._body.is_long and not self._room.clear.is_crossed_by(self.axes[1 - self.way])
        return [self.way, 1 - self.way][: 1 + (may_turn and not (self.ceiling.module_m or self.ceiling.aisles))]

    @cached_property
    def _backdrops(self) -> dict[int, Backdrop]:
        halves = sides_of(self.array[0].product) / 2
        halves = halves if self._body.is_long else np.full(2, halves[0])
        return {way: self._room.backdrop(halves[:: 1 - 2 * way].copy()) for way in self._ways}

    @cached_property
    def _redrawings(self) -> dict[int, Redrawing]:
        are_laid = self.ceiling.given_tiles or any(one.product.mounting == "recessed" for one in self._room.others)
        wanted, on_a_tile = [one.places for one in self._room.wanted], self.drawing[0] if are_laid else None
        return {
            way: Redrawing(backdrop, self._room.box, wanted, self.ceiling.module_m, on_a_tile)
            for way, backdrop in self._backdrops.items()
        }

    @cached_property
    def _lights(self) -> dict[int, QuickLight]:
        return {way: QuickLight(self.plan, self.ceiling, self.axes, self._room.box, way, self.steps) for way in (0, 1)}

    @cached_property
    def _base(self) -> Array:
        """The other layers' light, and by how much the quick light errs for the array as it is."""
        problem, products = self.plan.problem, self.plan.problem.candidates.products
        lumens = np.array([products[i].lumens for i in self.steps])
        quick = sum(
            self._lights[way].rows_of(place[None, None])[np.abs(lumens - one.product.lumens).argmin()][0]
            for one, place, way in zip(self.array, self.drawing, self._ways_of_each.tolist(), strict=True)
        )
        return np.asarray(problem.exact(self.array + self.others) - quick)

    @cached_property
    def _surplus(self) -> float:
        """That is known to be needed."""
        exact = self.plan.problem.exact
        return float(self.plan.surplus(exact(self.array + self.others + self.patches))) if self.passes else 0.0

    def _even_starts(self, way: int) -> list[Trial]:
        """The best of each count of lines. From some plain sets of lines, each direction is chosen in turn."""
        redrawing, found = self._redrawings[way], dict[tuple[int, ...], Trial]()
        low, high = self._room.box[:, 1]
        count, sets = len(lines := lines_of(self.drawing[:, 1])), redrawing.even_lines(1)
        starts = [lines]
        for own in (sets[np.isfinite(sets).sum(axis=1) == n, :n] for n in range(max(count - 1, 1), count + 3)):
            centred = low + (high - low) * (np.arange(own.shape[1]) + 0.5) / own.shape[1]
            starts += list(own[np.abs(own - centred).sum(axis=1).round(3).argsort(kind="stable")[:1]])
        for across in starts:
            for axis in 0, 1, 0:
                for trial in self._best(redrawing.grids(axis, across), way):
                    across = lines_of(trial.drawing[:, axis])
                    key = tuple(len(lines_of(places)) for places in trial.drawing.T)
                    found[key] = min(found.get(key, trial), trial, key=lambda one: one.merit)
                    break
                else:
                    break
        return sorted(found.values(), key=lambda one: one.merit)[:_EVEN_STARTS]

    def _improve(self, trial: Trial) -> None:
        for turn in range(1, _TURNS + 1):
            found = self._best(self._redrawings[trial.way].near(trial.drawing), trial.way, turn)
            if not found or found[0].merit > trial.merit - 0.01:
                return
            trial = found[0]

    def _best(self, drawings: Array, way: int, turns: int = 0) -> list[Trial]:
        """The best one, if there is any. Those that seem to pass are kept for the final calculation."""
        problem, products = self.plan.problem, self.plan.problem.candidates.products
        counts = np.isfinite(drawings[..., 0]).sum(axis=1)
        marks = marks_of(self._backdrops[way], drawings).sum(axis=1)
        more = np.log2((counts + _A_FEW) / (len(self.array) + _A_FEW))
        marks += np.maximum(_TWICE_AS_MANY * more, -_HALF_AS_MANY * more) + _A_TURN * turns
        marks[(counts == 0) | (counts + len(self.others) > problem.slots)] = np.inf
        own = self._plainest(marks, counts)
        if not len(own):
            return []
        values = np.array(self._lights[way].rows_of(drawings[own]))  # [step, drawing, row]
        misses = self._misses(values.reshape(-1, values.shape[2]), self._base).reshape(*values.shape[:2], 2)
        fixed, prices = (
            self._cost(self.others + _A_FEW * self.array[:1]),
            np.array([self.price(products[i]) for i in self.steps]),
        )
        dearer = (fixed + np.outer(prices, counts[own])) / (fixed + self._cost(self.array + self.patches))
        merits = marks[own] + _A_DOUBLING * np.log2(dearer) * np.where(dearer < 1, _A_SAVING, 1)
        merits += np.maximum(misses - _UNSURE, 0) @ _A_MISS
        merits += _A_FLOOD * np.maximum(self.plan.surplus(values, self._base) - self._surplus, 0)
        merits = merits.round(3)

        def first(merits: Array, most: int) -> list[Trial]:
            steps, numbers = np.unravel_index(merits.argsort(axis=None, kind="stable")[:most], merits.shape)
            return [
                Trial(
                    merits[step, i], drawings[own[i], : counts[own[i]]], way, self.steps[step], values[step, i].copy()
                )
                for step, i in zip(steps, numbers, strict=True)
                if np.isfinite(merits[step, i])
            ]

        staying = watts_of(self.others + _A_FEW * self.array[:1])
        watts = np.outer(problem.candidates.watts[self.steps], counts[own]) + staying
        is_modest = (dearer <= _MOST_DEARER) & (watts <= _MOST_WATTS * (staying + watts_of(self.array + self.patches)))
        may_do = (misses <= _UNSURE).all(axis=2) & (is_modest | (not self.passes))
        self._passing += first(np.where(may_do, merits, np.inf), _KEPT)
        return first(merits, 1)

    def _plainest(self, marks: Array, counts: Array) -> Array:
        """Some of each count, since the marks know nothing of how much light there must be."""
        order = np.argsort(marks.round(3), kind="stable")
        order = order[np.isfinite(marks[order])]
        ranks, most = np.zeros(len(order)), _LIT if self.passes else _LIT_TO_PASS
        for count in np.unique(counts[order]):
            is_own = counts[order] == count
            ranks[is_own] = np.arange(is_own.sum())
        return order[np.argsort(marks[order].round(3) + 2 * ranks / most, kind="stable")[:most]]

    def _misses(self, values: Array, base: Array) -> Array:
        """[drawing, of a mean or of a point]"""
        rows = self.plan.problem.rows
        return np.asarray(worst_misses(rows, base, values, ~rows.is_mean, 2).T)

    def _cost(self, luminaires: list[LocalLuminaire]) -> float:
        return sum(self.price(one.product) for one in luminaires)

    def _checked(self, most_marks: float) -> Iterator[Redrawn]:
        """Where the final calculation finds less than the quick light, later drawings allow for that."""
        problem, base, checks, seen = self.plan.problem, self._base.copy(), 0, set()
        for trial in sorted((one for one in self._passing if one.merit < most_marks), key=lambda one: one.merit):
            key = trial.step, trial.way, np.unique(trial.drawing.round(2), axis=0).tobytes()
            if key in seen or (self._misses(trial.values[None], base)[0] > _UNSURE / (1 + checks)).any():
                continue
            seen.add(key)
            if not (whole := self._built(trial)):
                continue
            if problem.rows.shortfall(exact := problem.exact(whole)) == 0:
                yield Redrawn(trial.merit, whole)
            base = np.where(problem.rows.misses(exact) > 0, exact - trial.values, base)
            if (checks := checks + 1) == _MOST_CHECKS:
                return

    def _built(self, trial: Trial) -> list[LocalLuminaire] | None:
        """None unless every luminaire has room."""
        plan, ceiling, xy = self.plan, self.ceiling, trial.drawing @ self.axes
        along, tiles = np.tile(self.axes[trial.way], (len(xy), 1)), ceiling.given_tiles
        if ceiling.module_m and not tiles:
            angle, taken = math.atan2(self.axes[0, 1], self.axes[0, 0]), self._body.tiles[:: 1 - 2 * trial.way]
            tiles = TileGrid.around(ceiling.module_m, angle, trial.drawing[0], np.array(taken))
        set_out, is_free = ceiling.set_out(xy, along, tiles)
        is_free &= ceiling.holds(xy, along, *sides_of(self.array[0].product))
        if not (is_free.all() and plan.arrays.fits(ceiling, set_out, trial.step)):
            return None
        whole = set_out.luminaires(plan.problem.candidates.products[trial.step], GENERAL) + self.others
        poses, halves = bodies(whole, False)
        is_sound = not clashes(poses, 0.94 * halves, poses, 0.94 * halves, plan.problem.spacing).any()
        return whole if is_sound and plan.local.passes_tables(whole) else None
