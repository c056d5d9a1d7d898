"""The figure that a search brings down: the squares of the limits' misses, then the goal."""

from typing import NamedTuple

import numpy as np

from ..arrays import Array
from ..compiled import device, flat, inline, kernel, prefetch
from .limit_rows import Rows

_LIMITS_FIRST = 1e3
_RUN = 64  # rows


class Scoring(NamedTuple):
    lower: Array
    upper: Array
    limits: int
    relative: bool


def scoring_of(rows: Rows) -> Scoring:
    return Scoring(rows.lower.astype(np.float32), rows.upper.astype(np.float32), rows.limits, rows.relative)


def scores(scoring: Scoring, rest: Array, columns: Array) -> Array:
    """The score of `rest` plus each row of `columns`."""
    out = np.empty(len(columns))
    _scores(scoring, rest.astype(np.float32), np.ascontiguousarray(columns, np.float32), out)
    return out


@inline
def _squares(lower: Array, upper: Array, rest: Array, column: Array, start: int, stop: int) -> float:
    total = zero = np.float32(0)
    for i in range(start, stop):
        value = rest[i] + column[i]
        under, over = lower[i] - value, value - upper[i]
        miss = under if under > over else over
        miss = miss if miss > zero else zero
        total += miss * miss
    return 1.0 * float(total)


@inline
def score_below(scoring: Scoring, rest: Array, column: Array, enough: float, telling: int) -> tuple[float, int]:
    """The score, or as much of it as shows that it is not below `enough`.

    Rows are added up in runs, from the `telling` one on. The run that decides is returned, to start the next with:
    a design's neighbours mostly fail where it is weak. `rest` and `column` are `flat`.
    """
    lower, upper, first, count = flat(scoring.lower), flat(scoring.upper), scoring.limits, len(scoring.lower)
    weight, missed, start = 1.0 if first == count else _LIMITS_FIRST, 0.0, telling
    while True:
        missed += weight * _squares(lower, upper, rest, column, start, min(start + _RUN, first))
        if missed >= enough:
            return missed, start
        start = start + _RUN if start + _RUN < first else 0
        if start == telling:
            break
    goal = _squares(lower, upper, rest, column, first, count)
    if scoring.relative and first < count:
        mean = rest[count - 1] + column[count - 1]
        goal = goal / mean**2 if mean > 1e-5 else 1e6
    return missed + goal, telling


@inline
def expect(column: Array, telling: int) -> None:
    """Have the start of a `flat` column at hand when `score below` comes to it. Memory is slower than the sums."""
    for row in range(0, _RUN, 16):
        prefetch(column, telling + row)


@device
def score(scoring: Scoring, rest: Array, column: Array) -> float:
    return score_below(scoring, flat(rest), flat(column), np.inf, 0)[0]


@kernel
def _scores(scoring: Scoring, rest: Array, columns: Array, out: Array) -> None:
    for i in range(len(columns)):
        out[i] = score(scoring, rest, columns[i])
