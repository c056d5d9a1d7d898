"""Lines of equal light on a room's floor."""

import numpy as np

from ..arrays import Array
from ..building import polygons
from ..building.air import Air

_CELL_M, _MOST_CELLS = 0.2, 8000


def floor_grid(air: Air) -> tuple[Array, Array]:
    """Points just over the floor, and the triangles between them."""
    lower, upper = polygons.bounds(air.plan)
    counts = np.ceil((upper - lower) / max(_CELL_M, np.sqrt(air.plan.area / _MOST_CELLS))).astype(int) + 1
    xy = lower + 0.03 + np.indices(counts).reshape(2, -1).T * (upper - lower - 0.06) / np.maximum(counts - 1, 1)
    number = np.arange(len(xy)).reshape(counts)
    quads = np.stack([number[:-1, :-1], number[1:, :-1], number[1:, 1:], number[:-1, 1:]], axis=-1).reshape(-1, 4)
    inside = polygons.holds(air.free, xy)
    triangles = quads[:, [0, 1, 2, 0, 2, 3]].reshape(-1, 3)
    points = polygons.at_height(xy[inside], air.level_under(polygons.at_height(xy[inside], air.z + 2.0)) + 0.01)
    return points, (np.cumsum(inside) - 1)[triangles[inside[triangles].all(axis=1)]]


def contour(points: Array, triangles: Array, lux: Array, level: float) -> Array:
    """[segment, end, xyz]"""
    ends = np.stack([triangles, np.roll(triangles, -1, axis=1)], axis=-1)
    crossed = (lux[ends[..., 0]] >= level) != (lux[ends[..., 1]] >= level)
    first, second = ends[crossed].T
    shares = (level - lux[first]) / (lux[second] - lux[first])
    return (points[first] + shares[:, None] * (points[second] - points[first])).reshape(-1, 2, 3)
