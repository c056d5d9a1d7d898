import numpy as np
import pytest

from luxinverse.photometry import order
from luxinverse.photometry.order import similarity_order


def as_in_the_paper(features, delta):
    distances = np.linalg.norm(features[:, None] - features, axis=2)
    done, rest = [0], list(range(1, len(features)))
    while rest:
        between = distances[np.ix_(done, rest)]
        i, j = np.unravel_index(between.argmin(), between.shape)
        done.insert(i + 1 if between[i, j] < delta else len(done), rest.pop(j))
    return done


@pytest.mark.parametrize("delta", [0, 1.0, 1.5, np.inf])
def test_it_is_algorithm_1(delta, monkeypatch):
    monkeypatch.setattr(order, "_HELD", 20)
    features = np.random.default_rng(0).normal(1000, 1, (200, 5))
    assert similarity_order(features, delta).tolist() == as_in_the_paper(features, delta)


def test_families_end_up_together():
    rng = np.random.default_rng(1)
    family = rng.integers(0, 12, 1000)
    features = rng.normal(0, 100, (12, 8))[family] + rng.normal(0, 1, (1000, 8))
    assert np.count_nonzero(np.diff(family[similarity_order(features)])) == 11


@pytest.mark.parametrize("count", [0, 1, 2, 3, 50])
def test_equal_rows_each_appear_once(count):
    assert sorted(similarity_order(np.ones((count, 4)))) == list(range(count))
