import numba
import numpy as np
import pytest

from luxinverse.compiled import flat
from luxinverse.search.penalty import Scoring, score_below, scores


@numba.njit
def below(scoring, rest, column, enough, telling):
    return score_below(scoring, flat(rest), flat(column), enough, telling)[0]


@pytest.mark.parametrize(("rows", "limits"), [(1, 1), (64, 64), (200, 200), (200, 130), (70, 0)])
def test_a_score_is_cut_short_only_when_it_is_too_high(rows, limits):
    lower, rest, column = np.random.default_rng(rows).uniform([[1], [0], [0]], [[2], [0.5], [3]], (3, rows)).astype("f")
    scoring = Scoring(lower, lower + 0.01, limits, False)
    misses = (rest + column - np.clip(rest + column, scoring.lower, scoring.upper)) ** 2
    whole = misses.sum() if limits == rows else 1000 * misses[:limits].sum() + misses[limits:].sum()
    assert scores(scoring, rest, column[None])[0] == pytest.approx(whole, rel=1e-4)
    for telling in range(0, max(limits, 1), 64):
        assert below(scoring, rest, column, 1.01 * whole, telling) == pytest.approx(whole, rel=1e-4)
        assert 0.2 * whole <= below(scoring, rest, column, 0.2 * whole, telling) <= 1.001 * whole
