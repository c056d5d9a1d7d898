"""The merit of other drawings of a design's array: their marks, and as more marks their cost and what they miss by."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ...arrays import Array
from ..layers.completing import Price
from ..patterns.survey import worst_misses
from ..problem import watts_of
from .drawn import DrawnDesign
from .quick_light import QuickLight

UNSURE = np.array([0.004, 0.02])  # the miss of a mean, and of a point, that may be the quick light's error

_A_MISS = np.array([12.0, 5.0])  # the marks for missing each by a whole limit
_A_DOUBLING, _A_HALVING = 1.1, -0.28  # of the cost. Little is gained by that: the search has looked for savings already
_TWICE_AS_MANY, _HALF_AS_MANY = 0.45, 0.5  # luminaires
_A_FLOOD = 2.5  # twice an ample average
_MOST_DEARER, _MOST_WATTS = 1.4, 1.2  # times those of a design that passes
_A_FEW = 4  # luminaires are added to both sides of these ratios, or a small room could never have one more
_LIT, _LIT_TO_PASS = 160, 400  # of the drawings that are weighed at once, the plainest have their light worked out
_KEPT = 12  # of them that pass


class Trial(NamedTuple):
    merit: float  # the less the better
    drawing: Array
    way: int
    step: int
    values: Array  # by row, of the array alone


@dataclass(eq=False)
class Weighing:
    design: DrawnDesign
    price: Price
    box: Array  # of the ceiling
    passes: bool  # the design as it is
    passing: list[Trial] = field(default_factory=list, init=False)  # the best so far that seem to

    def best(self, drawings: Array, way: int, marks: Array) -> Trial | None:
        """Whether or not it passes."""
        design, counts = self.design, np.isfinite(drawings[..., 0]).sum(axis=1)
        more = np.log2((counts + _A_FEW) / (len(design.array) + _A_FEW))
        marks = marks + np.maximum(_TWICE_AS_MANY * more, -_HALF_AS_MANY * more)
        marks[(counts == 0) | (counts + len(design.others) > design.plan.problem.slots)] = np.inf
        if not len(own := self._plainest(marks, counts)):
            return None
        drawings, counts = drawings[own], counts[own]
        values = self._lights[way].rows_of(drawings)  # [step, drawing, row]
        misses, (dearer, hungrier) = self.misses(values, self.base), self._ratios(counts)
        merits = marks[own] + np.abs(np.log2(dearer)) * np.where(dearer > 1, _A_DOUBLING, _A_HALVING)
        merits += np.maximum(misses - UNSURE, 0) @ _A_MISS
        merits += _A_FLOOD * np.maximum(design.plan.surplus(values, self.base) - self._needed_surplus, 0)

        def first(merits: Array, most: int) -> list[Trial]:
            order = np.unravel_index(merits.argsort(axis=None, kind="stable")[:most], merits.shape)
            return [
                Trial(merits[step, i], drawings[i, : counts[i]], way, design.steps[step], values[step, i].copy())
                for step, i in zip(*order, strict=True)
                if np.isfinite(merits[step, i])
            ]

        may_do = (misses <= UNSURE).all(axis=2)
        may_do &= (not self.passes) | ((dearer <= _MOST_DEARER) & (hungrier <= _MOST_WATTS))
        self.passing += first(np.where(may_do, merits.round(3), np.inf), _KEPT)
        return next(iter(first(merits.round(3), 1)), None)

    def misses(self, values: Array, base: Array) -> Array:
        """The worst of a mean and of a point, in place of the last axis."""
        rows = self.design.plan.problem.rows
        worst = worst_misses(rows, base, values.reshape(-1, values.shape[-1]), ~rows.is_mean, 2)
        return np.asarray(worst.T.reshape(*values.shape[:-1], 2))

    @cached_property
    def base(self) -> Array:
        """The other layers' light, and by how much the quick light errs for the array as it is."""
        design, problem = self.design, self.design.plan.problem
        each = self._lights[design.way].rows_of(design.drawing[:, None])
        lumens = np.array([problem.candidates.products[i].lumens for i in design.steps])
        steps = [np.abs(lumens - one.product.lumens).argmin() for one in design.array]
        return np.asarray(problem.exact(design.array + design.others) - each[steps, np.arange(len(steps))].sum(axis=0))

    @cached_property
    def _needed_surplus(self) -> float:
        plan = self.design.plan
        return float(plan.surplus(plan.problem.exact(self.design.luminaires))) if self.passes else 0.0

    @cached_property
    def _lights(self) -> list[QuickLight]:
        return [QuickLight(self.design, self.box, way) for way in range(2)]

    def _ratios(self, counts: Array) -> list[Array]:
        """[step, drawing]: its cost over the design's, and its watts."""
        design, products = self.design, self.design.plan.problem.candidates.products
        staying, going = design.others + _A_FEW * design.array[:1], design.array + design.patches
        costs = [sum(self.price(one.product) for one in own) for own in (staying, going)]
        each = np.array([(self.price(products[i]), products[i].watts) for i in design.steps]).T
        totals = costs, [watts_of(staying), watts_of(going)]
        return [
            (stays + np.outer(own, counts)) / (stays + goes) for own, (stays, goes) in zip(each, totals, strict=True)
        ]

    def _plainest(self, marks: Array, counts: Array) -> Array:
        """Some of each count, since the marks know nothing of how much light there must be."""
        order = np.argsort(marks.round(3), kind="stable")
        order = order[np.isfinite(marks[order])]
        ranks, most = np.zeros(len(order)), _LIT if self.passes else _LIT_TO_PASS
        for count in np.unique(counts[order]):
            is_own = counts[order] == count
            ranks[is_own] = np.arange(is_own.sum())
        return order[np.argsort(marks[order].round(3) + 2 * ranks / most, kind="stable")[:most]]
