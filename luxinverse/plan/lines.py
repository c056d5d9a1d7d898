"""Questions about many straight segments at once. Segments are [segment, end, xy]."""

from collections.abc import Iterable
from functools import cached_property
from typing import NamedTuple

import numpy as np
import shapely

from ..arrays import Array, unit

NO_LINES = np.zeros((0, 2, 2))
LONGEST_M = 1000.0  # no building has a longer line
PARALLEL = 0.1  # the sine of the angle within which lines run together; the chords of two arcs differ by that much
_MOST_PAIRS = 2_000_000  # looked at in one step, which bounds the memory


class Crossings(NamedTuple):
    ray: Array
    line: Array
    distance: Array  # along the ray
    sine: Array  # of the angle from the ray to the line


class Lines:
    """Segments, with an index."""

    def __init__(self, segments: Array) -> None:
        self.segments = segments

    @cached_property
    def tree(self) -> shapely.STRtree:
        return shapely.STRtree(shapely.linestrings(self.segments))

    def crossings(self, starts: Array, headings: Array, reach: Array | float) -> Crossings:
        """Every line that each ray meets."""
        reach = np.broadcast_to(reach, len(starts))
        rays = shapely.linestrings(np.stack([starts, starts + headings * reach[:, None]], axis=1))
        found = [Crossings(*np.zeros((2, 0), int), *np.zeros((2, 0)))]
        step = max(50 * _MOST_PAIRS // max(len(self.segments), 1), 1)  # a ray is near a fiftieth of them at most
        for first in range(0, len(rays), step):
            ray, line = self.tree.query(rays[first : first + step])
            ray += first
            along, offset = self.segments[line, 1] - self.segments[line, 0], self.segments[line, 0] - starts[ray]
            across = cross(headings[ray], along)
            with np.errstate(divide="ignore", invalid="ignore"):
                distance, share = cross(offset, along) / across, cross(offset, headings[ray]) / across
            met = (distance >= 0) & (distance <= reach[ray]) & (share >= -1e-9) & (share <= 1 + 1e-9)
            found.append(Crossings(ray[met], line[met], distance[met], across[met] / np.hypot(*along[met].T)))
        return Crossings(*map(np.concatenate, zip(*found, strict=True)))

    def reach(self, starts: Array, headings: Array, limit: float) -> Array:
        """How far each ray goes, or infinity."""
        found = self.crossings(starts, headings, limit)
        return least(len(starts), found.ray, found.distance)

    def beside(self, points: Array, along: Array, right: Array | float, left: Array | float) -> Crossings:
        """The lines that run past each point in its direction. A distance is to the left, or negative."""
        right = np.broadcast_to(right, len(points))
        found = self.crossings(points - leftward(along) * right[:, None], leftward(along), right + left)
        kept = np.abs(found.sine) > np.sqrt(1 - PARALLEL**2)
        return Crossings(found.ray[kept], found.line[kept], (found.distance - right[found.ray])[kept], found.sine[kept])

    def cover(self, segments: Array, right: Array | float, left: Array | float, count: int = 20) -> Array:
        """The share of each of these segments that some line runs beside."""
        shares = (np.arange(count) + 0.5) / count
        along = segments[:, 1] - segments[:, 0]
        points = (segments[:, None, 0] + shares[:, None] * along[:, None]).reshape(-1, 2)
        sides = (np.repeat(np.broadcast_to(side, len(segments)), count) for side in (right, left))
        found = self.beside(points, np.repeat(unit(along), count, axis=0), *sides)
        return np.bincount(np.unique(found.ray) // count, minlength=len(segments)) / count

    def distance(self, points: Array, limit: float) -> Array:
        """From each point to the nearest line, but no more than `limit`."""
        flat = shapely.points(points.reshape(-1, 2))
        found = np.full(len(flat), limit)
        if len(flat) and len(self.segments):
            (point, _), distance = self.tree.query_nearest(flat, limit, return_distance=True, all_matches=False)
            found[point] = distance
        return found.reshape(points.shape[:-1])

    def near(self, segments: Array, distance: float) -> tuple[Array, Array]:
        """Pairs of one of these segments and a line."""
        first, second = self.tree.query(shapely.linestrings(segments), "dwithin", distance)
        return first, second


def joined(some: Iterable[Array]) -> Array:
    return np.concatenate([NO_LINES, *some])


def distinct(segments: Array, grain: float = 1e-4) -> Array:
    """The indices that leave out those which are drawn again, either way round."""
    ends = np.round(segments / grain).astype(np.int64)
    way = ends[:, 1] - ends[:, 0]
    backward = np.where(way[:, 0] == 0, way[:, 1], way[:, 0]) < 0
    keys = np.ascontiguousarray(np.where(backward[:, None, None], ends[:, ::-1], ends).reshape(-1, 4))
    return np.sort(np.unique(keys.view("V32"), return_index=True)[1])


def lengths(segments: Array) -> Array:
    return np.linalg.norm(segments[..., 1, :] - segments[..., 0, :], axis=-1)


def headings(segments: Array) -> Array:
    return unit(segments[..., 1, :] - segments[..., 0, :])


def leftward(directions: Array) -> Array:
    return directions[..., ::-1] * [-1, 1]


def cross(first: Array, second: Array) -> Array:
    return first[..., 0] * second[..., 1] - first[..., 1] * second[..., 0]


def dot(first: Array, second: Array) -> Array:
    return np.asarray((first * second).sum(axis=-1))


def least(count: int, index: Array, values: Array) -> Array:
    """For each index the least of its values, or infinity."""
    found = np.full(count, np.inf)
    np.minimum.at(found, index, values)
    return found


def divided(segments: Array, step: float) -> tuple[Array, Array]:
    """Equal pieces of each segment that are no longer than `step`, and the segment that each is of."""
    counts = np.maximum(np.ceil(lengths(segments) / step), 1).astype(int)
    owner = np.repeat(np.arange(len(segments)), counts)
    place = np.arange(len(owner)) - np.repeat(np.cumsum(counts) - counts, counts)
    shares = (place[:, None] + [0, 1]) / counts[owner, None]
    return segments[owner, :1] + shares[..., None] * (segments[owner, 1:] - segments[owner, :1]), owner


def runs(marked: Array, owner: Array) -> tuple[Array, Array]:
    """The first and the last index of each unbroken stretch of marked pieces that have one owner."""
    goes_on = marked[:-1] & marked[1:] & (owner[:-1] == owner[1:])
    return np.flatnonzero(marked & ~np.append(False, goes_on)), np.flatnonzero(marked & ~np.append(goes_on, False))


def covered(count: int, first: Array, last: Array) -> Array:
    """Which of so many indices lie in one of these stretches."""
    steps = np.bincount(first, minlength=count + 1) - np.bincount(last + 1, minlength=count + 1)
    return np.cumsum(steps[:-1]) > 0


def box_sides(shapes: Array) -> tuple[Array, Array]:
    """The width and the length of the smallest box round each shape."""
    boxes = shapely.oriented_envelope(shapes)
    mean = shapely.length(boxes) / np.where(shapely.get_dimensions(boxes) == 2, 4, 2)
    spread = np.sqrt(np.maximum(mean**2 - shapely.area(boxes), 0))
    return mean - spread, mean + spread


def extents(segments: Array, group: Array) -> tuple[Array, Array]:
    """The lower and the upper corner of each group, by its number."""
    count = int(group.max(initial=-1)) + 1
    lower, upper = np.full((count, 2), np.inf), np.full((count, 2), -np.inf)
    np.minimum.at(lower, group, segments.min(axis=1))
    np.maximum.at(upper, group, segments.max(axis=1))
    return lower, upper
