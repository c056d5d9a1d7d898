"""The few places that the best array leaves dark, where no rule of the scheme saw a nook.

The row beside such a place takes a higher lumen step, which nobody sees. Failing that, it gets a light of its own.
"""

import numpy as np
from scipy.spatial import cKDTree

from ...arrays import Array
from ...photometry.families import family_of
from ..penalty import scores
from ..problem import Problem
from .lighting_plan import LightingPlan
from .options import Option, beside_locked
from .set_out import Body, SetOut

_MOST_ROWS, _MOST_RAISED, _IN_LINE_M = 4, 0.67, 0.2  # rows; their share of the array
_HOPEFUL = 12  # sets of rows, to which one more is added
_UNSEEN = 1.6  # times the lumens of the other rows
_MOST = 0.08  # of the array's count, and two in any case
_REACH_M, _STEP_M = 1.8, 0.15  # from the dark place, and between the places that are tried
_APART_M = 0.55  # between two bodies


def with_rows_stepped_up(plan: LightingPlan, whole: Option, array: SetOut, product: int, base: Array) -> Option | None:
    """The array's luminaires come first in `whole`. None if a few rows of one stronger product will not do."""
    problem, ceiling, products = plan.problem, plan.with_arrays[0], plan.problem.candidates.products
    family, lumens = family_of(products[product]), products[product].lumens
    steps = [
        i
        for i in plan.general_products(ceiling)
        if family_of(products[i]) == family and lumens < products[i].lumens <= _UNSEEN * lumens
    ]
    usual = plan.arrays.one_by_one(ceiling, array, product)
    for step in sorted(steps, key=lambda i: products[i].lumens):
        if len(stronger := plan.arrays.one_by_one(ceiling, array, step)) != len(usual) or len(usual) != len(array):
            continue
        gains = np.array([new.values - old.values for new, old in zip(stronger, usual, strict=True)], np.float32)
        if (raised := _rows_to_raise(problem, array, base + whole.values, gains)) is not None:
            general = [(stronger if up else usual)[i].luminaires[0] for i, up in enumerate(raised)]
            return Option(general + whole.luminaires[len(array) :], whole.values + raised @ gains)
    return None


def _rows_to_raise(problem: Problem, array: SetOut, values: Array, gains: Array) -> Array | None:
    """Which nodes: as few as will do. `gains` is [node, row of the requirements]."""
    along = array.along[0, :2]
    places = (array.points[:, :2] @ np.array([along, along[::-1] * [-1, 1]]).T).T
    rows = np.unique(np.abs(places[:, :, None] - places[:, None]).reshape(-1, len(array)) < _IN_LINE_M, axis=0)

    hopeful, passing = np.zeros((1, len(array)), bool), list[Array]()
    for _ in range(_MOST_ROWS):
        raised = np.unique((hopeful[:, None] | rows).reshape(-1, len(array)), axis=0)
        raised = raised[raised.sum(axis=1) < min([_MOST_RAISED * len(array), *map(np.sum, passing)])]
        left = scores(problem.scoring, values, added := raised @ gains).round(9)
        nearest = np.lexsort([raised.sum(axis=1), left])[:_HOPEFUL]
        will_do = np.array([problem.rows.shortfall(values + added[i]) == 0 for i in nearest], bool)
        hopeful, passing = raised[nearest[~will_do]], [*passing, *raised[nearest[will_do]]]
    return min(passing, key=np.sum, default=None)


def with_dark_places_lit(plan: LightingPlan, whole: Option, array: SetOut, product: int, base: Array) -> Option | None:
    """One luminaire of the array's product at a time, in line with its rows. None if a few will not do."""
    problem, ceiling = plan.problem, plan.with_arrays[0]
    luminaires, values = list(whole.luminaires), whole.values
    for _ in range(max(round(_MOST * len(array)), 2)):
        if (dark := darkest(problem, base + values)) is None:
            break
        places = _places_near(plan, array, product, dark, np.array([one.position for one in luminaires]))
        if not places or not (found := plan.arrays.one_by_one(ceiling, places, product)):
            return None
        best = min(found, key=lambda one: round(float(scores(problem.scoring, base + values, one.values[None])[0]), 9))
        luminaires, values = luminaires + [one._replace(layer="task") for one in best.luminaires], values + best.values
    is_met = problem.rows.shortfall(base + values) == 0 and len(luminaires) <= problem.slots
    return Option(luminaires, values) if is_met else None


def darkest(problem: Problem, values: Array) -> Array | None:
    """In plan: the point that misses most, or the middle of the surface whose mean does."""
    rows = problem.rows
    misses = rows.misses(values) / rows.weight
    row = int(misses.argmax())
    for span, band in rows.bands if misses[row] else ():
        if span.start <= row < span.stop:
            return (band.surface.places[row - span.start] if band.own else band.surface.places.mean(axis=0))[:2]
    return None


def _places_near(plan: LightingPlan, array: SetOut, product: int, dark: Array, taken: Array) -> SetOut | None:
    ceiling, along = plan.with_arrays[0], array.along[0, :2]
    body, step = Body.of(plan.problem.candidates.products[product], ceiling.module_m), ceiling.module_m or _STEP_M
    axes = np.array([along, along[::-1] * [-1, 1]])
    rows, reach = array.points[:, :2] @ axes.T, np.arange(-round(_REACH_M / step), round(_REACH_M / step) + 1) * step
    nearest = rows[np.linalg.norm(rows - dark @ axes.T, axis=1).argmin()]
    u, v = (nearest + np.round((dark @ axes.T - nearest) / step) * step + reach[:, None]).T
    uv = np.column_stack([np.repeat(u, len(v)), np.tile(v, len(u))])
    is_clear = cKDTree(taken[:, :2] @ axes.T / (np.array(body[:2]) + _APART_M)).query(
        uv / (np.array(body[:2]) + _APART_M), p=np.inf
    )[0]
    headings = np.tile(along, (len(uv), 1))
    places, free = ceiling.set_out(uv @ axes, headings, array.tiles)
    free &= (is_clear >= 1) & ceiling.holds(uv @ axes, headings, body.length_m, body.width_m)
    in_line = (np.abs(uv[:, None] - rows) < step / 2).any(axis=(1, 2))
    free &= in_line | ~(free & in_line).any()
    return beside_locked(plan.problem, places.some(free))
