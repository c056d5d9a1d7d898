"""A last look over a design that passes. A touch is kept only if the design can still be built, and still passes."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ...arrays import UP, Array
from ...building import polygons
from ...design.mounting.faults import fault_of
from ...design.schemes.scheme import GENERAL
from ...geometry import mesh
from ...photometry.families import family_of
from ...photometry.product import Product
from ...transport.lighting import LocalLuminaire
from ..problem import watts_of
from ..spacing import bodies, clashes
from .lighting_plan import LightingPlan
from .needs import Need
from .set_out import mounted

_FOR_ONE_STEP = 1.08  # times the watts, that doing with a single lumen step may take
_MOST_RAISED = 1.6  # times the lumens of the weakest
_NEARLY_IN_LINE_M, _UNSEEN_M, _IN_LINE_M = 0.6, 0.06, 0.01
_BETWEEN_BODIES_M = 0.2
_LIT_ALREADY_M = 0.65  # from a picture or a mirror to another luminaire

Touch = dict[int, LocalLuminaire]  # by the number of the luminaire that each replaces


@dataclass(eq=False)
class Finisher:
    plan: LightingPlan
    luminaires: list[LocalLuminaire]

    def finished(self) -> list[LocalLuminaire]:
        most_watts = _FOR_ONE_STEP * watts_of(self.luminaires)
        for touches in (*self._in_one_step(), *self._in_line()):
            trials = ([touch.get(i, one) for i, one in enumerate(self.luminaires)] for touch in touches)
            sound = (one for one in trials if watts_of(one) <= most_watts and self._passes(one))
            self.luminaires = next(sound, self.luminaires)
        for need in self.plan.extras:
            trials = (self.luminaires + one for one in self._with_room(need))
            self.luminaires = next(filter(self._meets_the_limits, trials), self.luminaires)
        return self.luminaires

    def _with_room(self, need: Need) -> Iterator[list[LocalLuminaire]]:
        """The options of an extra that keep off all the other luminaires, the cheapest first."""
        problem = self.plan.problem
        others = bodies([*self.luminaires, *problem.locked], False)
        options = self.plan.local.options(need, self.plan.colour, [], None)
        for option in sorted(options, key=lambda one: (one.is_off_scale, watts_of(one.luminaires))):
            poses, halves = bodies(option.luminaires, False)
            is_clear = not clashes(poses, halves + _BETWEEN_BODIES_M, *others, problem.spacing).any()
            gaps = np.linalg.norm(poses[:, None, 3] - others[0][:, 3], axis=2)
            is_doubled = need.layer.place in ("above", "mirror") and gaps.min() < _LIT_ALREADY_M
            if is_clear and not is_doubled and len(self.luminaires) + len(poses) <= problem.slots:
                yield option.luminaires

    def _in_one_step(self) -> Iterator[Iterator[Touch]]:
        """Luminaires that look alike get mixed up on site. So each family tries to do with one of its steps."""
        alike: dict[object, list[int]] = {}
        for i, one in enumerate(self.luminaires):
            alike.setdefault(family_of(one.product), []).append(i)
        for own in alike.values():
            steps = {self.luminaires[i].product.file: self.luminaires[i].product for i in own}
            if len(steps) > 1:
                yield self._each_step(own, sorted(steps.values(), key=lambda one: one.watts))

    def _each_step(self, numbers: list[int], steps: list[Product]) -> Iterator[Touch]:
        for step in (one for one in steps if one.lumens <= _MOST_RAISED * steps[0].lumens):
            own = ((i, self.luminaires[i]) for i in numbers)
            yield {i: one._replace(product=mounted(step, one.product.mounting)) for i, one in own}

    def _in_line(self) -> Iterator[Iterator[Touch]]:
        """What lights a nook or a cubicle moves onto the array's row or column, where it nearly is."""
        nooks = [need.plan for need in self.plan.needs if need.layer.place in ("nooks", "cubicles")]
        array = [one for one in self.luminaires if one.layer == GENERAL]
        for nook in nooks if array and not any(one.module_m for one in self.plan.ceilings) else ():
            own = [
                i
                for i, one in enumerate(self.luminaires)
                if one.layer != GENERAL and family_of(one.product) == family_of(array[0].product)
                if polygons.holds(nook, one.position)
            ]
            for axis in array[0].frame[:2] if own and abs(array[0].frame[2, 2]) > 0.999 else ():
                xy = np.array([self.luminaires[i].position for i in own])
                places, beside = xy @ axis, xy @ np.cross(UP, axis)
                rows = np.array([one.position for one in array]) @ axis
                for row in mesh.members(np.unique(places.round(2), return_inverse=True)[1]):
                    is_one_of_a_row = (np.abs(beside - beside[row[0]]) < 0.05).sum() > 1  # so it must keep its pitch
                    reach = _UNSEEN_M if is_one_of_a_row else _NEARLY_IN_LINE_M
                    yield self._moved([own[i] for i in row], axis, rows - places[row[0]], reach)

    def _moved(self, numbers: list[int], axis: Array, to_the_rows: Array, reach_m: float) -> Iterator[Touch]:
        nearest = to_the_rows[np.abs(to_the_rows).argmin()]
        if _IN_LINE_M < abs(nearest) < reach_m:
            own = ((i, self.luminaires[i]) for i in numbers)
            yield {i: one._replace(position=one.position + nearest * axis) for i, one in own}

    def _passes(self, trial: list[LocalLuminaire]) -> bool:
        problem, ceiling = self.plan.problem, self.plan.ceilings[0]
        airs = list(dict.fromkeys(plane.air for one in self.plan.ceilings for plane in one.planes if plane.air))
        for new, old in zip(trial, self.luminaires, strict=True):
            if new.position is not old.position:
                pose, half = bodies([new], False)
                place = new.position[None, :2], new.frame[None, 0, :2], 2 * half[0, 0] + 0.2, 2 * half[0, 1] + 0.2
                others = bodies([one for one in (*trial, *problem.locked) if one is not new], False)
                if (
                    fault_of(new, airs, False)
                    or clashes(pose, half + _BETWEEN_BODIES_M, *others, problem.spacing).any()
                    or ceiling.is_obstructed(*place).any()
                    or not ceiling.holds(*place).all()
                ):
                    return False
        return self._meets_the_limits(trial)

    def _meets_the_limits(self, trial: list[LocalLuminaire]) -> bool:
        problem = self.plan.problem
        return self.plan.local.passes_tables(trial) and problem.rows.shortfall(problem.exact(trial)) == 0
