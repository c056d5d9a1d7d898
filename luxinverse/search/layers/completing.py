"""An array is completed by the further layers: each takes the option that serves best beside the others."""

from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import compress
from typing import NamedTuple

import numpy as np

from ...arrays import Array
from ...photometry.product import Product
from ...transport.lighting import LocalLuminaire
from ..patterns.survey import worst_misses
from ..penalty import scores
from ..spacing import bodies, clashes
from .lighting_plan import LightingPlan
from .options import Option
from .placing import BETWEEN_LAYERS_M
from .set_out import SetOut

_PENALTIES = (30.0, 1e3, 1e5, 1e9)  # what a miss costs, in luminaires. It rises, so light goes first where it does most
_FEW, _FEW_OF_AN_ARRAY = 4, 0.15
_FOR_ITS_LOOKS = 0.1  # of its cost, that the option which a designer would draw first may be dearer


Price = Callable[[Product], float]


class Scope(NamedTuple):
    """What one try may use."""

    products: tuple[int, ...]
    if_dark: bool  # the layers that are only for dark places
    regular: bool = True
    rows: tuple[int, int] | None = None  # that the array must have
    clean: bool = False  # only arrays with no gap and no blemish
    along_walls: bool = False  # only rows that follow the walls
    composed: bool = False  # grids that follow the furniture, in place of the arrays
    keeps_to_aisles: bool = True  # or else a room with shelves has a tartan grid


@dataclass(eq=False)
class Completer:
    plan: LightingPlan
    price: Price
    slip: Array  # by row: how much less the final calculation was found to give
    _clashes: dict[tuple[SetOut | None, SetOut], bool] = field(default_factory=dict, init=False)

    def completed(self, general: Option, scope: Scope) -> tuple[Option, Array]:
        """With the option of each further layer that serves best; and its misses, infinite if it cannot be built."""
        plan, problem, rows = self.plan, self.plan.problem, self.plan.problem.rows
        total = problem.base + self.slip + general.values
        dark = rows.misses(total) > 0
        left_out = (("walls",) if scope.if_dark else ("walls", "nooks")) * scope.composed  # its grid reaches those
        allowed = (one for one in plan.further if one.place not in left_out)
        layers = [one for one in allowed if one.always or (scope.if_dark and (dark & one.serves).any())]
        choices, is_extra = [], [False]
        for layer in layers:
            options = plan.beside(layer, general)
            clear = [one for one in options if not self._clash(one, general)]
            if options and layer.always and not clear:
                return general, np.full(2, np.inf)
            clear = [one for one in clear if layer.always or len(one.luminaires) <= _few(general)]
            choices += [[Option([], 0 * total)] * (layer.is_a_stand_in or not layer.always) + clear] * bool(clear)
            is_extra += [not layer.always] * bool(clear)
        chosen = [general, *self._without_collisions(total, choices)]
        luminaires = [one for option in chosen for one in option.luminaires]
        values = problem.base + np.sum([option.values for option in chosen], axis=0)
        extra = sum(len(option.luminaires) for option in compress(chosen, is_extra))
        if not 0 < len(luminaires) <= problem.slots or extra > _few(general) or crowded(luminaires, problem.spacing):
            return general, np.full(2, np.inf)
        miss, extras = self.worst(values + self.slip), sum(bool(one.luminaires) for one in compress(chosen, is_extra))
        extras += sum(one.is_off_scale for one in chosen)
        return Option(
            luminaires, values, sum(option.oddness for option in chosen), general.set_out, extras, general
        ), miss

    def worst(self, values: Array) -> Array:
        rows = self.plan.problem.rows
        return worst_misses(rows, 0 * values, values[None], ~rows.is_mean, 2)[:, 0]

    def _clash(self, local: Option, general: Option) -> bool:
        """A pendant's suspension needs the ceiling too."""
        if general.set_out and (key := (local.set_out, general.set_out)) not in self._clashes:
            (poses, halves), others = bodies(local.luminaires, False), bodies(general.luminaires, False)
            poses[[one.product.mounting == "pendant" for one in local.luminaires], 3, 2] = others[0][:, 3, 2].mean()
            if local.set_out and local.set_out.aims is not None:  # a spot takes its room however it is tilted
                poses[:, :3] = others[0][0, :3]
            self._clashes[key] = bool(clashes(poses, halves + BETWEEN_LAYERS_M, *others, 0.0).any())
        return bool(general.set_out and self._clashes[local.set_out, general.set_out])

    def _without_collisions(self, total: Array, choices: list[list[Option]]) -> list[Option]:
        """Where two layers want one place, the later takes another of its options, or is left out."""
        chosen, choices = self._best_of_each(total, choices), list(choices)
        for later in range(1, len(chosen)):
            if any(self._collide(one, chosen[later]) for one in chosen[:later]):
                clear = [own for own in choices[later] if not any(self._collide(one, own) for one in chosen[:later])]
                choices[: later + 1] = [*([one] for one in chosen[:later]), clear or [Option([], 0 * total)]]
                chosen = self._best_of_each(total, choices)
        return chosen

    def _collide(self, first: Option, second: Option) -> bool:
        if not (first.set_out and second.set_out):
            return False
        if (key := (first.set_out, second.set_out)) not in self._clashes:
            self._clashes[key] = crowded(first.luminaires + second.luminaires, self.plan.problem.spacing)
        return self._clashes[key]

    def _best_of_each(self, total: Array, choices: list[list[Option]]) -> list[Option]:
        """Each layer in turn takes its best option, given the others'."""
        values = [np.array([one.values for one in own], np.float32) for own in choices]
        costs = [np.array([self.cost(one) * _for_its_looks(one) for one in own]) for own in choices]
        chosen = [int(own.argmin()) for own in costs]
        total = total + sum(own[i] for own, i in zip(values, chosen, strict=True))
        unit = max((float(own.max()) for own in costs), default=1.0) / 4
        for penalty in (*_PENALTIES, _PENALTIES[-1]) if choices else ():
            for j, own in enumerate(values):
                rest = total - own[chosen[j]]
                chosen[j] = int((costs[j] / unit + penalty * scores(self.plan.problem.scoring, rest, own)).argmin())
                total = rest + own[chosen[j]]
        return [own[i] for own, i in zip(choices, chosen, strict=True)]

    def cost(self, option: Option) -> float:
        return sum(self.price(one.product) for one in option.luminaires)


def _few(general: Option) -> float:
    """How many luminaires dark places may take, before they make up for a poor array."""
    return max(_FEW, _FEW_OF_AN_ARRAY * len(general.luminaires)) if general.luminaires else np.inf


def crowded(luminaires: list[LocalLuminaire], spacing_m: float) -> bool:
    poses, halves = bodies(luminaires, False)
    return bool(clashes(poses, 0.94 * halves, poses, 0.94 * halves, spacing_m).any())


def _for_its_looks(option: Option) -> float:
    """The factor on its cost. A step that is off its layer's scale is taken only where nothing else passes."""
    return (1 + _FOR_ITS_LOOKS * float(np.clip(option.oddness, -1, 1))) * (1 + 2 * option.is_off_scale)
