import numba
import numpy as np
import pytest

from luxinverse.compiled import flat, local_stack
from luxinverse.search.penalty import Scoring, least_score, note_lacks, score_below, scores, sieve_of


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


@numba.njit
def sifted(scoring, sieve, rest, column):
    lacks = local_stack(np.float32)
    note_lacks(scoring, sieve, flat(rest), lacks)
    return least_score(scoring, lacks, sieve, column)


@pytest.mark.parametrize(("rows", "limits"), [(1, 1), (20, 20), (200, 200), (200, 130), (70, 0)])
def test_the_sieve_never_makes_a_column_look_worse_than_it_is(rows, limits):
    random = np.random.default_rng(rows)
    lower, rest = random.uniform([[1], [0]], [[2], [0.5]], (2, rows)).astype("f")
    blocks, scoring = random.uniform(-0.2, 2, (3, 7, rows)).astype("f"), Scoring(lower, lower + 9, limits, False)
    sieve, whole = sieve_of(scoring, rest, blocks), scores(scoring, rest, blocks.reshape(-1, rows))
    least = np.array([sifted(scoring, sieve, rest, column) for column in range(len(whole))])
    assert (least <= whole).all()
    if len(sieve.rows) == rows:
        assert least == pytest.approx(whole, rel=2e-3)
