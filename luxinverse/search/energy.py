"""The fewest kWh a year, or the least cost with them.

Dimming makes the year's energy no sum over the luminaires, so it cannot steer the search. Designs that meet the limits
at night are drawn up instead, and each is run through the year: those on offer, the most efficient products' own, and
other layouts of the best of those.
"""

from dataclasses import replace
from functools import cache

import numpy as np

from ..design.controls.dimming import Control
from .alternatives import bill_of
from .free.best_fit import usable_among
from .problem import Found, Problem
from .solve import Solver

_PRODUCTS, _REDRAWN, _LAYOUTS = 6, 2, 6
_WORTH_A_CHANGE = 0.995


def by_energy(solver: Solver, control: Control, offered: list[tuple[str, Found]], most: int) -> list[tuple[str, Found]]:
    """The offers, led by the best design by its year. It is never worse than any of them."""
    problem, goal = solver.problem, solver.goal

    @cache
    def figure(found: Found) -> float:
        kwh = control.kwh(problem.locked + found.luminaires)
        return (
            solver.price_of(found.luminaires) + kwh * goal.years * goal.energy_price if goal.aim.counts_prices else kwh
        )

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

    first, best = min((found for _, found in offered), key=figure), min(tried, key=figure)
    best = best if figure(best) < _WORTH_A_CHANGE * figure(first) else first
    by_the_watt = [(goal.aim.by_the_watt, offered[0][1]), *offered[1:]]
    others = [(label, one) for label, one in by_the_watt if bill_of(solver, one) != bill_of(solver, best)]
    return [(goal.aim.label, best), *others][:most]
