"""The compiled loops of `mesh.py`. They are apart so that a process which only draws plans need not import numba."""

from ..arrays import Array
from ..compiled import inline, kernel


@inline
def _root(parent: Array, node: int) -> int:
    while parent[node] != node:
        parent[node] = node = parent[parent[node]]
    return node


@kernel
def connect(first: Array, second: Array, parent: Array) -> None:
    """Union and find. A parent always comes before its child, so one pass turns parents into labels."""
    for i in range(len(first)):
        a, b = _root(parent, parent[first[i]]), _root(parent, parent[second[i]])
        parent[max(a, b)] = min(a, b)
    count = 0
    for node in range(len(parent)):
        is_root = parent[node] == node
        parent[node] = count if is_root else parent[parent[node]]
        count += is_root


@kernel
def deal(labels: Array, places: Array, order: Array) -> None:
    for i in range(len(labels)):
        order[places[labels[i]]] = i
        places[labels[i]] += 1
