"""A bounding volume hierarchy over triangles, eight boxes to a node, split by the surface area heuristic."""

from typing import NamedTuple

import numpy as np

from ..arrays import Array, unit
from ..compiled import STACK_DEPTH, inline, kernel
from .slabs import WIDTH

LEAF_SIZE = 2
_BINS = 12
_FREE_LEVELS = STACK_DEPTH // WIDTH - 10  # below these, halving keeps any tree within a ray's stack

# Columns of Tree.faces after the three planes: the triangle's own, and those that give barycentrics.
# TRANSMITTANCE is face on. FINISH is a row of Tree.optics, and 0 if matt. PLANE is shared by the faces of one mirror.
TRANSMITTANCE, RANK, FINISH, PLANE, COLUMNS = range(12, 17)


class Tree(NamedTuple):
    boxes: Array  # float32 [node, lower xyz then upper xyz, child]
    links: Array  # [node, child]: a node, or ~(first triangle * 8 + count) for a leaf
    faces: Array  # [triangle, COLUMNS], in the order of the leaves
    optics: Array  # [finish, cosine, through or mirrored]


def build_tree(corners: Array) -> tuple[Tree, Array]:
    """The tree, and the order in which it holds the triangles. Of coincident ones, rays see the first."""
    count = len(corners)
    margin = 1e-6 * (100 + np.abs(corners).max(axis=1))  # for rounding a box, and a ray's origin, to single precision
    bounds = np.hstack([corners.min(axis=1) - margin, corners.max(axis=1) + margin])
    order, most = np.arange(count, dtype=np.int32), count // 2 + 1
    boxes, links = np.empty((most, 6, WIDTH), np.float32), np.empty((most, WIDTH), np.int32)
    scratch = np.zeros((STACK_DEPTH, 4), np.int64), np.zeros((WIDTH, 2), np.int64), np.zeros((_BINS + 1, 8))
    nodes = _grow(bounds, order, boxes, links, *scratch)
    faces, matt = _face_planes(corners[order], order), np.zeros((1, 2, 2))
    return Tree(boxes[:nodes].copy(), links[:nodes].copy(), faces, matt), order


def without(tree: Tree, triangles: Array) -> Tree:
    """The same tree, in which no ray meets these: the first barycentric of every point is far outside them."""
    faces = tree.faces.copy()
    faces[triangles, 7] = -1e9
    return tree._replace(faces=faces)


def _face_planes(corners: Array, rank: Array) -> Array:
    origin, first, second = corners[:, 0], corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0]
    normal = np.cross(first, second)
    scaled = normal / (normal**2).sum(axis=1, keepdims=True)
    faces = np.zeros((len(corners), COLUMNS))
    for column, axis in (0, unit(normal)), (4, np.cross(second, scaled)), (8, np.cross(scaled, first)):
        faces[:, column : column + 3] = axis
        faces[:, column + 3] = -(axis * origin).sum(axis=1)
    faces[:, RANK] = rank
    return faces


@inline
def _clear(box: Array) -> None:
    for axis in range(3):
        box[axis], box[axis + 3] = np.inf, -np.inf


@inline
def _widen(box: Array, other: Array) -> None:
    for axis in range(3):
        box[axis] = min(box[axis], other[axis])
        box[axis + 3] = max(box[axis + 3], other[axis + 3])


@inline
def _half_area(box: Array) -> float:
    x, y, z = box[3] - box[0], box[4] - box[1], box[5] - box[2]
    return x * y + y * z + z * x


@inline
def _bin(bounds: Array, axis: int, low: float, high: float) -> int:
    return min(int((bounds[axis] + bounds[axis + 3] - low) / (high - low) * _BINS), _BINS - 1)


@inline
def _partition(bounds: Array, order: Array, start: int, stop: int, bins: Array) -> int:  # noqa: C901
    """Reorder order[start:stop] into the two cheapest groups, and return where the second begins."""
    best, choice = np.inf, (-1, 0, 0.0, 0.0)
    running = bins[_BINS]
    for axis in range(3):
        low, high = np.inf, -np.inf
        for i in range(start, stop):
            centre = bounds[order[i], axis] + bounds[order[i], axis + 3]
            low, high = min(low, centre), max(high, centre)
        if high - low < 1e-9:
            continue
        for b in range(_BINS):
            _clear(bins[b])
            bins[b, 6] = 0
        for i in range(start, stop):
            b = _bin(bounds[order[i]], axis, low, high)
            _widen(bins[b], bounds[order[i]])
            bins[b, 6] += 1
        _clear(running)
        held = 0.0
        for b in range(_BINS - 1, 0, -1):
            _widen(running, bins[b])
            held += bins[b, 6]
            bins[b, 7] = held * _half_area(running)
        _clear(running)
        held = 0.0
        for b in range(1, _BINS):
            _widen(running, bins[b - 1])
            held += bins[b - 1, 6]
            cost = held * _half_area(running) + bins[b, 7]
            if cost < best:
                best, choice = cost, (axis, b, low, high)
    axis, split, low, high = choice
    if axis < 0:
        return (start + stop) // 2
    middle = start
    for i in range(start, stop):
        if _bin(bounds[order[i]], axis, low, high) < split:
            order[i], order[middle] = order[middle], order[i]
            middle += 1
    return middle


@inline
def _enclose(box: Array, bounds: Array, order: Array, start: int, stop: int) -> None:
    _clear(box)
    for i in range(start, stop):
        _widen(box, bounds[order[i]])


@kernel
def _grow(bounds: Array, order: Array, boxes: Array, links: Array, tasks: Array, spans: Array, bins: Array) -> int:
    """A node starts as one child, and its largest child is split until it has WIDTH of them."""
    tasks[0, 2] = len(order)
    nodes, waiting = 1, 1
    while waiting:
        waiting -= 1
        node, depth = tasks[waiting, 0], tasks[waiting, 3]
        for child in range(WIDTH):
            start, stop = (tasks[waiting, 1], tasks[waiting, 2]) if child == 0 else (0, 0)
            largest, most = -1, -1.0
            for other in range(child):
                count = spans[other, 1] - spans[other, 0]
                size = _half_area(boxes[node, :, other]) if depth < _FREE_LEVELS else count
                if count > LEAF_SIZE and size > most:
                    largest, most = other, size
            if largest >= 0:
                first, stop = spans[largest, 0], spans[largest, 1]
                start = _partition(bounds, order, first, stop, bins) if depth < _FREE_LEVELS else (first + stop) // 2
                spans[largest, 1] = start
                _enclose(boxes[node, :, largest], bounds, order, first, start)
            spans[child, 0], spans[child, 1] = start, stop
            _enclose(boxes[node, :, child], bounds, order, start, stop)
        for child in range(WIDTH):
            start, stop = spans[child, 0], spans[child, 1]
            if stop - start <= LEAF_SIZE:
                links[node, child] = ~(start * 8 + stop - start)
            else:
                links[node, child] = nodes
                tasks[waiting, 0], tasks[waiting, 1] = nodes, start
                tasks[waiting, 2], tasks[waiting, 3] = stop, depth + 1
                nodes, waiting = nodes + 1, waiting + 1
    return nodes
