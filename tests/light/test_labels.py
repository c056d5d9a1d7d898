"""The compiled helpers for labels, against numpy and scipy."""

import numpy as np
import pytest
from scipy.sparse import coo_matrix
from scipy.sparse.csgraph import connected_components

from luxinverse.geometry import mesh


@pytest.mark.parametrize("edges", [0, 100, 300, 2000])
def test_components(edges):
    first, second = np.random.default_rng(edges).integers(500, size=(2, edges))
    graph = coo_matrix((np.ones(edges), (first, second)), (500, 500))
    assert np.array_equal(mesh.components(500, first, second), connected_components(graph, directed=False)[1])


def test_sorting_by_label_is_stable():
    labels = np.random.default_rng(0).integers(50, size=200)
    order, starts = mesh.sorted_by(labels, 60)
    assert np.array_equal(order, np.argsort(labels, kind="stable"))
    assert np.array_equal(starts, np.searchsorted(labels[order], np.arange(61)))
