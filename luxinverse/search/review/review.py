"""The general layer of a design is redrawn, where that clears it of marks for little more power, or makes it pass.

The other layers stay. Each try starts from the drawing as it is, or from an even grid, and takes the best small change
for as long as there is one. The best drawings that seem to pass then have the final calculation.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ...arrays import Array
from ...building import polygons
from ...transport.lighting import LocalLuminaire
from ..layers.completing import Price
from ..layers.keeping_clear import MANY_TABLES
from ..layers.lighting_plan import LightingPlan
from ..layers.set_out import sides_of
from .backdrop import SeenRoom
from .drawn import DrawnDesign
from .marks import Backdrop, marks_of
from .redrawing import Redrawing, lines_of
from .weighing import UNSURE, Trial, Weighing

_WORTH_A_LOOK, _WORTH_A_CHANGE = 0.5, 0.18  # in marks
_MIXED_STEPS, _A_PATCH, _A_TURN = 0.7, 0.5, 0.04  # marks too: each small change makes a drawing less plain
_LARGEST_BARE_M2 = 100.0  # with no furniture to follow, a larger room takes seconds and gains little
_EVEN_STARTS, _TURNS, _MOST_CHECKS = 2, 7, 8


class Redrawn(NamedTuple):
    marks: float
    luminaires: list[LocalLuminaire]


def reviewed(plan: LightingPlan, luminaires: list[LocalLuminaire], price: Price) -> list[LocalLuminaire]:
    """A design that passes, or a plainer one."""
    if not (design := DrawnDesign.of(plan, luminaires)):
        return luminaires
    clear = plan.kept_clear(design.ceiling)
    if clear.is_bare and not clear.has_tasks and design.ceiling.plan.area > _LARGEST_BARE_M2:
        return luminaires
    review = Review(design, price, passes=True)
    better = review.redrawn(review.marks - _WORTH_A_CHANGE) if review.marks >= _WORTH_A_LOOK else None
    return better.luminaires if better else luminaires


def made_to_pass(plan: LightingPlan, luminaires: list[LocalLuminaire], price: Price) -> Redrawn | None:
    """A design that fails, redrawn."""
    design = DrawnDesign.of(plan, luminaires)
    return Review(design, price, passes=False).redrawn(np.inf) if design else None


@dataclass(eq=False)
class Review:
    design: DrawnDesign
    price: Price
    passes: bool  # as it is

    @cached_property
    def faults(self) -> Array:
        return np.asarray(marks_of(self._backdrops[self.design.way], self.design.drawing[None])[0])

    @property
    def marks(self) -> float:
        is_mixed = len({one.product.file for one in self.design.array}) > 1
        return float(self.faults.sum() + _MIXED_STEPS * is_mixed + _A_PATCH * bool(self.design.patches))

    @cached_property
    def weighing(self) -> Weighing:
        return Weighing(self.design, self.price, self._room.box, self.passes)

    def redrawn(self, most_marks: float) -> Redrawn | None:
        design = self.design
        if design.plan.problem.clock.over():
            return None
        starts = [self._best(design.drawing[None], design.way)]
        runs_between_tables = len(polygons.pieces(self._room.clear.served)) >= MANY_TABLES and not design.body.is_long
        if not runs_between_tables:
            starts += [one for way in self._ways for one in self._even_starts(way)]
        for start in filter(None, starts):
            self._improve(start)
        return next(self._checked(most_marks), None)

    @cached_property
    def _room(self) -> SeenRoom:
        design, plan = self.design, self.design.plan
        others = [*design.others, *plan.problem.locked, *design.to_come]
        return SeenRoom(
            design.ceiling, plan.kept_clear(design.ceiling), plan.problem.candidates.zones, design.axes, others
        )

    @cached_property
    def _ways(self) -> list[int]:
        design = self.design
        is_bound = design.ceiling.module_m or design.ceiling.aisles
        may_turn = design.body.is_long and not (is_bound or self._room.clear.is_crossed_by(design.axes[1 - design.way]))
        return [design.way, 1 - design.way][: 1 + may_turn]

    @cached_property
    def _backdrops(self) -> dict[int, Backdrop]:
        halves = sides_of(self.design.array[0].product) / 2
        halves = halves if self.design.body.is_long else np.full(2, halves[0])
        return {way: self._room.backdrop(halves[:: 1 - 2 * way].copy()) for way in self._ways}

    @cached_property
    def _redrawings(self) -> dict[int, Redrawing]:
        room = self._room
        tiles_are_laid = room.ceiling.given_tiles or any(one.product.mounting == "recessed" for one in room.others)
        wanted, on_a_tile = [one.places for one in room.wanted], self.design.drawing[0] if tiles_are_laid else None
        return {
            way: Redrawing(backdrop, room.box, wanted, room.ceiling.module_m, on_a_tile)
            for way, backdrop in self._backdrops.items()
        }

    def _best(self, drawings: Array, way: int, turns: int = 0) -> Trial | None:
        return self.weighing.best(drawings, way, marks_of(self._backdrops[way], drawings).sum(axis=1) + _A_TURN * turns)

    def _even_starts(self, way: int) -> list[Trial]:
        """The best grids, each with another count of lines."""
        lines, redrawing = lines_of(self.design.drawing[:, 1]), self._redrawings[way]
        starts = [lines, *redrawing.centred_lines(1, range(max(len(lines) - 1, 1), len(lines) + 3))]
        by_count: dict[tuple[int, ...], Trial] = {}
        for trial in sorted((one for own in starts for one in self._in_turn(own, way)), key=lambda one: one.merit):
            by_count.setdefault(tuple(len(lines_of(places)) for places in trial.drawing.T), trial)
        return list(by_count.values())[:_EVEN_STARTS]

    def _in_turn(self, across: Array, way: int) -> Iterator[Trial]:
        """Each direction takes its best even lines, given those of the other."""
        for axis in 0, 1, 0:
            if not (trial := self._best(self._redrawings[way].grids(axis, across), way)):
                return
            yield trial
            across = lines_of(trial.drawing[:, axis])

    def _improve(self, trial: Trial) -> None:
        for turn in range(1, _TURNS + 1):
            found = self._best(self._redrawings[trial.way].near(trial.drawing), trial.way, turn)
            if not found or found.merit > trial.merit - 0.01:
                return
            trial = found

    def _checked(self, most_marks: float) -> Iterator[Redrawn]:
        """Where the final calculation finds less than the quick light, later drawings allow for that."""
        problem, weighing = self.design.plan.problem, self.weighing
        base, checks, seen = weighing.base, 0, set[object]()
        for trial in sorted((one for one in weighing.passing if one.merit < most_marks), key=lambda one: one.merit):
            key = trial.step, trial.way, np.unique(trial.drawing.round(2), axis=0).tobytes()
            if key in seen or (weighing.misses(trial.values, base) > UNSURE / (1 + checks)).any():
                continue
            seen.add(key)
            if not (whole := self.design.redrawn(trial.drawing, trial.way, trial.step)):
                continue
            if problem.rows.shortfall(exact := problem.exact(whole)) == 0:
                yield Redrawn(trial.merit, whole)
            base, checks = np.where(problem.rows.misses(exact) > 0, exact - trial.values, base), checks + 1
            if checks == _MOST_CHECKS:
                return
