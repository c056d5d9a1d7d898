"""The fewest kWh a year, or the least cost with them.

Dimming makes the year's energy no sum over the luminaires, so it cannot steer the search. Designs that meet the limits
at night are drawn up instead, and each is run through the year: those on offer, the most efficient products' own, and
other layouts of the best of those.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import cache
from typing import TYPE_CHECKING

import numpy as np

from ..design.brief import Goal
from ..design.controls.dimming import Control
from ..transport.lighting import LocalLuminaire
from .free.best_fit import usable_among
from .problem import Found, Problem
from .solve import Solver

if TYPE_CHECKING:
    from .layers.choose import SchemeSolver

Offers = list[tuple[str, Found]]

_PRODUCTS, _REDRAWN, _LAYOUTS = 6, 2, 6
_WORTH_A_CHANGE = 0.995


def by_energy(solver: Solver, control: Control, offered: Offers, most: int) -> Offers:
    """The offers, led by the best design by its year. It is never worse than any of them."""
    problem = solver.problem
    figure = _yearly(solver.goal, control, problem.locked, solver.price_of)

    def alone(product: int) -> Problem:
        cost = np.where(np.arange(len(problem.cost)) == product, problem.cost, np.inf)
        return replace(problem, cost=cost, max_types=1, thorough=False)

    # Dimmed by day, the last luminaire is no longer wasted, so fractions of one count.
    least = solver.bound.single(problem.cost, problem.slots, whole=False)
    ranked = [product for product in np.argsort(least, kind="stable")[:200].tolist() if np.isfinite(least[product])]
    tried = [found for _, found in offered]
    tried += filter(None, (solver.answer(alone(product)) for product in usable_among(problem, ranked, _PRODUCTS)))
    leading = dict.fromkeys(solver.index_of(found.luminaires[0]) for found in sorted(tried, key=figure))
    for product in list(leading)[:_REDRAWN]:
        tried += solver.variants(alone(product), _LAYOUTS)
    return _led(solver.goal, figure, offered, tried)[:most]


def led_by_the_year(solver: "SchemeSolver", control: Control, offered: Offers, most: int) -> Offers:
    """The same for a room with a scheme, of whose designs those with the least power are tried."""

    def price_of(luminaires: list[LocalLuminaire]) -> float:
        return sum(solver.prices.get(one.product.file, 0.0) for one in luminaires)

    figure = _yearly(solver.goal, control, solver.plan.problem.locked, price_of)
    return _led(solver.goal, figure, offered, [*(found for _, found in offered), *solver.several(_LAYOUTS)])[:most]


def _yearly(
    goal: Goal, control: Control, locked: list[LocalLuminaire], price_of: Callable[[list[LocalLuminaire]], float]
) -> Callable[[Found], float]:
    @cache
    def figure(found: Found) -> float:
        kwh = control.kwh(locked + found.luminaires)
        return price_of(found.luminaires) + kwh * goal.years * goal.energy_price if goal.aim.counts_prices else kwh

    return figure


def _led(goal: Goal, figure: Callable[[Found], float], offered: Offers, tried: list[Found]) -> Offers:
    first, best = min((found for _, found in offered), key=figure), min(tried, key=figure)
    best = best if figure(best) < _WORTH_A_CHANGE * figure(first) else first
    by_the_watt = [(goal.aim.by_the_watt, offered[0][1]), *offered[1:]]
    return [(goal.aim.label, best), *((label, one) for label, one in by_the_watt if one.bill != best.bill)]
