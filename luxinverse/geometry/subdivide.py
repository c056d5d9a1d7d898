"""Cutting triangles into pieces that each lie in one region of `cells`."""

from typing import NamedTuple

import numpy as np

from ..arrays import Array
from ..compiled import device, inline, kernel
from . import mesh
from .cells import MAX_PLANES, PARALLEL, Cells, cell_along, code_at, slot_at
from .prepare import Geometry
from .rays import along, dot, row, scaled

_MAX_CELLS = 6_000_000
_GROWTH = 1.6  # of each cell over the last, outside the focus
_MAX_CORNERS = 12 + MAX_PLANES
_DEPTH = 96
_SLACK = 1e-7


class Pieces(NamedTuple):
    corners: Array
    centre: Array
    area: Array
    triangle: Array  # that each was cut from


def lay_grid(bounds: Array, focus: Array, size: float) -> Cells:
    """Cells of `size` over the focus, growing from there to the model's bounds."""
    size = max(size, float(np.prod(focus[1] - focus[0] + size) / _MAX_CELLS) ** (1 / 3))
    axes, guide = [], []
    for axis in range(3):
        # The odd margins keep the grid's planes off the round numbers where surfaces lie.
        low, high = focus[0, axis] - 0.01371 * size, focus[1, axis] + 0.01937 * size
        count = int(np.ceil((high - low) / size))
        below = low - _growing(low - bounds[0, axis], size)[::-1]
        above = high + _growing(bounds[1, axis] - high, size)
        axes.append(np.concatenate([below, np.linspace(low, high, count + 1), above]))
        guide.append([low, count / (high - low), len(below), len(below) + count - 1])
    edges = np.full((3, max(map(len, axes)) + 1), np.inf)
    for axis, values in enumerate(axes):
        edges[axis, : len(values)] = values
    slot = np.zeros([len(values) - 1 for values in axes], np.int32)
    return Cells(edges, np.array(guide), slot, np.zeros((1, 4), np.int32), np.zeros((0, 4)), np.zeros(0, np.int32))


def _growing(reach: float, size: float) -> Array:
    if reach <= 0:
        return np.zeros(0)
    steps = np.cumsum(size * _GROWTH ** np.arange(1, 80))
    return steps[: np.searchsorted(steps, reach) + 1]


def subdivide(geometry: Geometry, grid: Cells, size: float) -> tuple[Cells, Pieces, Array]:
    """The cells with their planes and patches; the pieces; and [side, piece], the patch on each side."""
    cells = _with_planes(grid, geometry, _cut_all(grid, geometry), size)
    pieces = _cut_all(cells, geometry)
    order, starts = mesh.sorted_by(cells.slot.ravel()[_cell_numbers(cells, pieces.centre)], len(cells.spans))
    patch, codes = np.empty((2, len(order)), np.int32), np.empty(2 * len(order), np.int32)
    count = _number_patches(cells, geometry.tree.faces, pieces, order, starts, patch, codes)
    return cells._replace(codes=codes[:count].copy()), pieces, patch


def cell_indices(cells: Cells, points: Array) -> Array:
    return np.stack(np.unravel_index(_cell_numbers(cells, points), cells.slot.shape), axis=1)


def _cell_numbers(cells: Cells, points: Array) -> Array:
    numbers = np.empty(len(points), np.int64)
    _locate(cells, np.ascontiguousarray(points, float), numbers)
    return numbers


def _with_planes(grid: Cells, geometry: Geometry, pieces: Pieces, size: float) -> Cells:
    """Give each occupied cell a slot, and the largest of the planes that pass through it."""
    planes = geometry.tree.faces[:, :4]
    planes = planes * np.where(planes[:, :3] @ [0.31, 0.57, 0.76] < 0, -1.0, 1.0)[:, None]
    plane_of = mesh.label_rows(np.floor(planes * [500, 500, 500, 1000] + 0.4142))
    area = mesh.areas(geometry.corners)
    plane_area = np.bincount(plane_of, area)
    cell, slots = _cell_numbers(grid, pieces.centre), np.zeros_like(grid.slot)
    slots.ravel()[cell] = 1
    occupied = np.flatnonzero(slots)
    slots.ravel()[occupied] = np.arange(1, len(occupied) + 1)

    by_size = np.argsort(-plane_area, kind="stable")
    large = (plane_area[plane_of] > min(size, 0.2) ** 2)[pieces.triangle]
    rank = np.argsort(by_size)[plane_of][pieces.triangle[large]]
    slot, rank = np.divmod(np.unique(slots.ravel()[cell[large]].astype(np.int64) * len(area) + rank), len(area))
    plane = by_size[rank]
    kept = np.arange(len(slot)) - np.searchsorted(slot, slot) < MAX_PLANES
    starts = np.searchsorted(slot[kept], np.arange(len(occupied) + 2))
    spans = np.zeros((len(occupied) + 1, 4), np.int32)
    spans[:, 0], spans[:, 1] = starts[:-1], starts[1:]
    return grid._replace(slot=slots, spans=spans, planes=planes[mesh.largest_of_each(plane_of, area)[plane[kept]]])


def _cut_all(cells: Cells, geometry: Geometry) -> Pieces:
    stack, sizes = np.zeros((_DEPTH + 1, _MAX_CORNERS, 3)), np.zeros(_DEPTH + 1, np.int64)
    room = 4 * len(geometry.corners) + 400_000
    while True:
        pieces = Pieces(np.empty((room, 3, 3)), np.empty((room, 3)), np.empty(room), np.empty(room, np.int32))
        count = _cut(cells, np.ascontiguousarray(geometry.corners), geometry.tree.faces, stack, sizes, pieces)
        if count <= room:
            return Pieces(*(column[:count] for column in pieces))
        room = count


@inline
def _span(polygon: Array, size: int, normal: tuple[float, float, float]) -> tuple[float, float]:
    low, high = np.inf, -np.inf
    for i in range(size):
        value = dot(row(polygon, i), normal)
        low, high = min(low, value), max(high, value)
    return low + _SLACK, high - _SLACK


@device
def _knife(cells: Cells, polygon: Array, size: int, facing: tuple[float, float, float]) -> tuple[float, ...]:
    """A plane that runs through the polygon, or four zeros."""
    for axis in range(3):
        normal = (1.0 * (axis == 0), 1.0 * (axis == 1), 1.0 * (axis == 2))
        low, high = _span(polygon, size, normal)
        first, last = cell_along(cells, axis, low), cell_along(cells, axis, high)
        if first < last:
            return normal[0], normal[1], normal[2], -cells.edges[axis, (first + last + 1) // 2]
    x = y = z = 0.0
    for i in range(size):
        x, y, z = x + polygon[i, 0] / size, y + polygon[i, 1] / size, z + polygon[i, 2] / size
    slot = slot_at(cells, (x, y, z))
    for i in range(cells.spans[slot, 0], cells.spans[slot, 1]):
        normal = row(cells.planes, i)
        low, high = _span(polygon, size, normal)
        if low < -cells.planes[i, 3] < high and abs(dot(normal, facing)) <= PARALLEL:
            return normal[0], normal[1], normal[2], cells.planes[i, 3]
    return 0.0, 0.0, 0.0, 0.0


@device
def _clip(polygon: Array, size: int, knife: tuple[float, ...], sign: float, part: Array) -> int:
    count, normal = 0, (knife[0], knife[1], knife[2])
    for i in range(size):
        j = (i + 1) % size
        here = sign * (dot(row(polygon, i), normal) + knife[3])
        there = sign * (dot(row(polygon, j), normal) + knife[3])
        for crossing in range(2):
            if count < _MAX_CORNERS and (here * there < 0 if crossing else here >= 0):
                share = here / (here - there) if crossing else 0.0
                for axis in range(3):
                    part[count, axis] = polygon[i, axis] + share * (polygon[j, axis] - polygon[i, axis])
                count += 1
    return count


@kernel
def _cut(cells: Cells, corners: Array, faces: Array, stack: Array, sizes: Array, pieces: Pieces) -> int:
    """Halve each triangle until no plane runs through its parts. Counts on when the output is full."""
    count, polygon = 0, stack[_DEPTH]
    for triangle in range(len(corners)):
        for k in range(9):
            stack[0, k // 3, k % 3] = corners[triangle, k // 3, k % 3]
        sizes[0], waiting = 3, 1
        while waiting:
            waiting -= 1
            size = sizes[waiting]
            for k in range(3 * size):
                polygon[k // 3, k % 3] = stack[waiting, k // 3, k % 3]
            knife = _knife(cells, polygon, size, row(faces, triangle))
            if abs(knife[0]) + abs(knife[1]) + abs(knife[2]) > 0 and waiting + 2 < _DEPTH:
                for sign in (1.0, -1.0):
                    sizes[waiting] = _clip(polygon, size, knife, sign, stack[waiting])
                    waiting += 1
                continue
            for i in range(1, size - 1):
                a, b, c = row(polygon, 0), row(polygon, i), row(polygon, i + 1)
                (x, y, z), (u, v, w) = along(b, a, -1.0), along(c, a, -1.0)
                area = np.sqrt((y * w - z * v) ** 2 + (z * u - x * w) ** 2 + (x * v - y * u) ** 2) / 2
                if area > 1e-13 and count < len(pieces.area):
                    pieces.triangle[count], pieces.area[count], out = triangle, area, pieces.corners[count]
                    for axis in range(3):
                        out[0, axis], out[1, axis], out[2, axis] = a[axis], b[axis], c[axis]
                        pieces.centre[count, axis] = (a[axis] + b[axis] + c[axis]) / 3
                count += area > 1e-13
    return count


@kernel
def _locate(cells: Cells, points: Array, numbers: Array) -> None:
    for i in range(len(points)):
        number = 0
        for axis in range(3):
            number = number * cells.slot.shape[axis] + cell_along(cells, axis, points[i, axis])
        numbers[i] = number


@kernel
def _number_patches(
    cells: Cells, faces: Array, pieces: Pieces, order: Array, starts: Array, patch: Array, codes: Array
) -> int:
    """A patch for each code that occurs in each slot. `order` and `starts` give the slots' pieces."""
    count = 0
    for slot in range(len(cells.spans)):
        cells.spans[slot, 2] = count
        for i in order[starts[slot] : starts[slot + 1]]:
            for side in range(2):
                normal = scaled(row(faces, pieces.triangle[i]), 1.0 - 2 * side)
                codes[count], own = code_at(cells, slot, row(pieces.centre, i), normal), cells.spans[slot, 2]
                while codes[own] != codes[count]:
                    own += 1
                patch[side, i], count = own, max(count, own + 1)
        cells.spans[slot, 3] = count
    return count
