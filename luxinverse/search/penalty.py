"""The figure that a search brings down: the squares of the limits' misses, then the goal."""

from typing import NamedTuple

import numpy as np

from ..arrays import Array
from ..compiled import LANES, device, flat, inline, kernel, squared_excess
from .limit_rows import Rows

_LIMITS_FIRST = 1e3
_RUN = 64  # rows
_HARDEST = LANES  # rows: so few that those of a whole shortlist stay in the CPU
_SAMPLED_POSES = 60  # are enough to tell which rows those are
_SURE = 0.999  # allows for rounding


class Scoring(NamedTuple):
    lower: Array
    upper: Array
    limits: int
    relative: bool


class Sieve(NamedTuple):
    """The hardest limits alone. Most columns fail by these, and their other rows need not come from memory."""

    rows: Array
    blocks: Array  # float32 [kind, pose, those rows and then zeros]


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


def sieve_of(scoring: Scoring, base: Array, blocks: Array) -> Sieve:
    """The hardest limits are those that would take the most luminaires, placed at random: mostly corners and edges."""
    limits = slice(0, scoring.limits)
    usual = blocks[:, :: blocks.shape[1] // _SAMPLED_POSES + 1, limits].mean(axis=(0, 1), dtype=float)
    hardness = (scoring.lower - base)[limits] / np.maximum(usual, 1e-20)
    rows = np.argsort(-hardness, kind="stable")[:_HARDEST]
    own = np.zeros((*blocks.shape[:2], _HARDEST), np.float32)
    own[..., : len(rows)] = blocks.take(rows, axis=2)
    return Sieve(rows, own)


@inline
def note_lacks(scoring: Scoring, sieve: Sieve, rest: Array, lacks: Array) -> None:
    """How far the sieve's rows are below their limits. `rest` and `lacks` are `flat`."""
    lower, rows = flat(scoring.lower), flat(sieve.rows)
    for i in range(_HARDEST):
        lacks[i] = lower[rows[i]] - rest[rows[i]] if i < len(sieve.rows) else np.float32(0)


@inline
def least_score(scoring: Scoring, lacks: Array, sieve: Sieve, column: int) -> float:
    """What the sieve's rows add to the score of a column, which is counted through all the blocks."""
    total = squared_excess(lacks, flat(sieve.blocks), column * _HARDEST)
    return float(total) * (_SURE if scoring.limits == len(scoring.lower) else _SURE * _LIMITS_FIRST)


@device
def score(scoring: Scoring, rest: Array, column: Array) -> float:
    return score_below(scoring, flat(rest), flat(column), np.inf, 0)[0]


@kernel
def _scores(scoring: Scoring, rest: Array, columns: Array, out: Array) -> None:
    for i in range(len(columns)):
        out[i] = score(scoring, rest, columns[i])
