"""Finding the patch at a point of a surface.

Space is divided by a grid, and each cell again by the large planes that pass through it. A patch is all the
surface in one such region that faces one of six ways. So patches follow the room's area, not its triangles,
and none of them reaches under a wall, however thin the wall is.
"""

from typing import NamedTuple

from ..arrays import Array, Vector
from ..compiled import inline
from .bvh import Tree
from .rays import Landing, along, dot, row, scaled

MAX_PLANES = 10  # in one cell
ON_PLANE = 1e-3
PARALLEL = 0.99


class Cells(NamedTuple):
    edges: Array  # [axis, i], padded with infinity
    guide: Array  # [axis]: the start and pitch of the evenly spaced part, its first cell and its last
    slot: Array  # [x, y, z]: a row of `spans`; row 0 is for empty cells
    spans: Array  # [slot]: first plane, end of planes, first patch, end of patches
    planes: Array  # [plane]: unit normal and offset
    codes: Array  # [patch]: a bit for the side of each plane of its cell, times 8, plus the way it faces


@inline
def cell_along(cells: Cells, axis: int, value: float) -> int:
    guess = cells.guide[axis, 2] + (value - cells.guide[axis, 0]) * cells.guide[axis, 1]
    i = int(min(max(guess, cells.guide[axis, 2]), cells.guide[axis, 3]))
    while i > 0 and value < cells.edges[axis, i]:
        i -= 1
    while value >= cells.edges[axis, i + 1]:
        i += 1
    return min(i, cells.slot.shape[axis] - 1)


@inline
def slot_at(cells: Cells, point: Vector) -> int:
    x, y, z = cell_along(cells, 0, point[0]), cell_along(cells, 1, point[1]), cell_along(cells, 2, point[2])
    return cells.slot[x, y, z]


@inline
def code_at(cells: Cells, slot: int, point: Vector, normal: Vector) -> int:
    # The uneven weights keep surfaces at exactly 45 degrees from flickering between two ways.
    x, y, z = abs(normal[0]), 1.01 * abs(normal[1]), 1.02 * abs(normal[2])
    axis = 2 if z >= max(x, y) else 1 if y >= x else 0
    code = 2 * axis + (1 if normal[axis] > 0 else 0)
    bit = 8
    for i in range(cells.spans[slot, 0], cells.spans[slot, 1]):
        side = dot(row(cells.planes, i), point) + cells.planes[i, 3]
        facing = dot(row(cells.planes, i), normal)
        if abs(side) < ON_PLANE and abs(facing) > PARALLEL:
            side = facing
        code += bit if side > 0 else 0
        bit *= 2
    return code


@inline
def patch_at(cells: Cells, point: Vector, normal: Vector) -> int:
    slot = slot_at(cells, point)
    code = code_at(cells, slot, point, normal)
    for patch in range(cells.spans[slot, 2], cells.spans[slot, 3]):
        if cells.codes[patch] == code:
            return patch
    # Rounding, or a curve's next facet, can put a point on the wrong side of one plane.
    for patch in range(cells.spans[slot, 2], cells.spans[slot, 3]):
        wrong = cells.codes[patch] ^ code
        if wrong & 7 == 0 and wrong & (wrong - 1) == 0:
            return patch
    return -1


@inline
def facing_normal(tree: Tree, triangle: int, direction: Vector) -> Vector:
    """The normal of the side of a triangle that a ray meets."""
    normal = row(tree.faces, triangle)
    return scaled(normal, -1.0 if dot(normal, direction) > 0 else 1.0)


@inline
def patch_hit(tree: Tree, cells: Cells, end: Landing) -> int:
    """The patch where a ray ended, or -1."""
    if end.triangle < 0:
        return -1
    point = along(end.origin, end.direction, end.distance)
    return patch_at(cells, point, facing_normal(tree, end.triangle, end.direction))
