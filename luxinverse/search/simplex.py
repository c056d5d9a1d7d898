"""A dense dual simplex for the small programmes behind the lower bound.

scipy's HiGHS takes about ten times as long on these, mostly in setting up, and a search solves hundreds.
Only the duals matter, and any duals give a true bound, so rounding here can cost tightness but not truth.
"""

from typing import NamedTuple

import numpy as np

from ..arrays import Array
from ..compiled import kernel

_TINY = 1e-9


class Solution(NamedTuple):
    x: Array
    duals: Array
    reduced_costs: Array


def least_cost_cover(cost: Array, matrix: Array, needed: Array) -> Solution:
    """The least cost @ x with matrix @ x ≥ needed and x ≥ 0. No cost may be negative."""
    rows, columns = matrix.shape
    table = np.zeros((rows + 1, columns + 1))
    table[:rows, :columns], table[:rows, columns], table[rows, :columns] = matrix, -needed, cost
    outside, inside = np.arange(columns), columns + np.arange(rows)  # variables, then each row's slack
    _pivot_until_feasible(table, outside, inside, (table[:rows, :columns] ** 2).sum(axis=1), 10 * rows + 50)
    values, reduced = np.zeros((2, rows + columns))
    values[inside], reduced[outside] = table[:rows, columns], np.maximum(table[rows, :columns], 0)
    return Solution(values[:columns], reduced[columns:], reduced[:columns])


@kernel
def _pivot_until_feasible(table: Array, outside: Array, inside: Array, norms: Array, most: int) -> None:
    """Each row gives a variable inside the basis in terms of those outside; the last row gives the cost."""
    rows, columns = len(inside), len(outside)
    for _ in range(most):
        leaving, steepest = -1, 0.0
        for i in range(rows):
            if table[i, columns] < -_TINY and table[i, columns] ** 2 > steepest * (1 + norms[i]):
                leaving, steepest = i, table[i, columns] ** 2 / (1 + norms[i])
        entering, least, pivots = -1, np.inf, table[leaving]
        for j in range(columns if leaving >= 0 else 0):
            if pivots[j] > _TINY and table[rows, j] + _TINY < least * pivots[j]:
                entering, least = j, (table[rows, j] + _TINY) / pivots[j]
        if entering < 0:
            return
        scale, pivots[entering] = 1 / pivots[entering], -1.0
        for j in range(columns + 1):
            pivots[j] *= -scale
        for i in range(rows + 1):
            own, norm = table[i], 0.0
            factor = 0.0 if i == leaving else own[entering]
            own[entering] -= factor
            for j in range(columns + 1):
                own[j] += factor * pivots[j]
                norm += own[j] * own[j]
            if i < rows:
                norms[i] = norm - own[columns] ** 2
        inside[leaving], outside[entering] = outside[entering], inside[leaving]
