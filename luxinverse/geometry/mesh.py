"""Small questions about triangles given as [triangle, corner, xyz]."""

import numpy as np

from ..arrays import Array, phasor

_MIX = np.array([0x9E3779B97F4A7C15, 0xC2B2AE3D27D4EB4F, 0x165667B19E3779F9, 0xD6E8FEB86659FD93], np.uint64)


def area_vectors(corners: Array) -> Array:
    (x, y, z), (u, v, w) = (corners[:, 1] - corners[:, 0]).T, (corners[:, 2] - corners[:, 0]).T
    return np.stack([y * w - z * v, z * u - x * w, x * v - y * u], axis=1) / 2


def areas(corners: Array) -> Array:
    x, y, z = area_vectors(corners).T
    return np.sqrt(x * x + y * y + z * z)


def label_rows(rows: Array) -> Array:
    """Number the distinct rows of whole numbers. A 64-bit hash sorts far faster than the rows would."""
    mixed = np.zeros(len(rows), np.uint64)
    for i, column in enumerate(rows.astype(np.int64).view(np.uint64).T):
        mixed = (mixed ^ (mixed >> np.uint64(29)) ^ column) * _MIX[i % len(_MIX)]
    return np.unique(mixed, return_inverse=True)[1]


def weld(points: Array, tolerance: float = 1e-4) -> Array:
    """The same number for points that coincide, in the shape of `points` less its last axis."""
    return label_rows(np.floor(points.reshape(-1, 3) / tolerance + 0.4142)).reshape(points.shape[:-1])


def components(count: int, first: Array, second: Array) -> Array:
    """Label the connected parts of a graph given by its edges, in the order of their first nodes."""
    from .label_loops import connect

    labels = np.arange(count, dtype=np.int32)
    connect(np.ascontiguousarray(first, np.int64), np.ascontiguousarray(second, np.int64), labels)
    return labels


def totals(labels: Array, values: Array, count: int = 0) -> Array:
    """The sum of the rows of `values` for each label."""
    return np.stack([np.bincount(labels, column, count) for column in values.T], axis=1)


def largest_of_each(labels: Array, sizes: Array) -> Array:
    """The index of the largest member of each label, in the order of the labels."""
    order = np.lexsort((-sizes, labels))
    return order[np.flatnonzero(np.diff(labels[order], prepend=labels.min(initial=0) - 1))]


def sorted_by(labels: Array, count: int) -> tuple[Array, Array]:
    """A stable order for labels below `count`, and where each label starts in it. It takes no comparisons."""
    from .label_loops import deal

    starts, order = np.zeros(count + 1, np.int64), np.empty(len(labels), np.int64)
    np.cumsum(np.bincount(labels, minlength=count), out=starts[1:])
    deal(np.ascontiguousarray(labels, np.int32), starts.copy(), order)
    return order, starts


def members(labels: Array) -> list[Array]:
    """The indices that carry each label."""
    order = np.argsort(labels, kind="stable")
    return np.split(order, np.flatnonzero(np.diff(labels[order])) + 1) if len(order) else []


def main_angle(directions: Array, weights: Array) -> tuple[float, float]:
    """The angle within ±45° that most 2D directions follow or cross squarely, and the share that do."""
    if weights.sum() <= 0:
        return 0.0, 0.0
    fourfold = phasor(4 * np.arctan2(directions[:, 1], directions[:, 0]))
    bins = np.round(np.angle(fourfold) / (2 * np.pi) * 180).astype(int) % 180
    peak = np.bincount(bins, weights).argmax()
    near = np.abs((bins - peak + 90) % 180 - 90) <= 1
    # The weighted median is exact where the walls are, whatever stands nearly parallel to them.
    offsets = np.angle(fourfold[near] * phasor(-2 * np.pi * peak / 180))
    order = np.argsort(offsets)
    middle = order[np.searchsorted(np.cumsum(weights[near][order]), weights[near].sum() / 2)]
    return float(np.angle(fourfold[near][middle]) / 4), float(weights[near].sum() / weights.sum())


def points_on(corners: Array, count: int) -> tuple[Array, Array]:
    """Points spread evenly by area, and the triangle that each lies on."""
    steps = np.arange(count) + 0.5
    running = np.cumsum(areas(corners))
    wanted = steps / count * running[-1]
    chosen = np.searchsorted(running, wanted)
    before = np.concatenate([[0.0], running])[chosen]
    depth = np.sqrt((wanted - before) / (running[chosen] - before))[:, None]
    across = (steps * (np.sqrt(5) - 1) / 2 % 1)[:, None]
    a, b, c = corners[chosen].transpose(1, 0, 2)
    return a + depth * (b - a + across * (c - b)), chosen


def clip_to_box(corners: Array, lower: Array, upper: Array) -> tuple[Array, Array]:
    """The parts of the triangles inside a box, and the triangle that each came from."""
    source = np.arange(len(corners))
    for axis in range(3):
        for sign, limit in (1.0, lower[axis]), (-1.0, upper[axis]):
            depth = sign * (corners[:, :, axis] - limit)
            if (inside := depth >= -1e-5).all():
                continue
            kept = inside.sum(axis=1)
            parts, sources = [corners[kept == 3]], [source[kept == 3]]
            for count in 1, 2:
                if not len(rows := np.flatnonzero(kept == count)):
                    continue
                alone = (inside[rows] == (count == 1)).argmax(axis=1)
                turned = rows[:, None], (alone[:, None] + np.arange(3)) % 3
                a, b, c = corners[turned].transpose(1, 0, 2)
                da, db, dc = depth[turned].T[:, :, None]
                ab, ac = (a + (end - a) * np.clip(da / (da - d), 0, 1) for end, d in ((b, db), (c, dc)))
                for part in [(a, ab, ac)] if count == 1 else [(ab, b, c), (ab, c, ac)]:
                    parts.append(np.stack(part, axis=1))
                    sources.append(source[rows])
            corners, source = np.concatenate(parts), np.concatenate(sources)
    whole = areas(corners) > 1e-10
    return corners[whole], source[whole]


def section(corners: Array, height: float) -> Array:
    """Where the triangles cross a horizontal plane, as [segment, end, xyz]."""
    above = corners[:, :, 2] > height
    crossing = above != np.roll(above, -1, axis=1)
    a, b = corners[crossing], np.roll(corners, -1, axis=1)[crossing]
    return (a + (b - a) * ((height - a[:, 2:]) / (b[:, 2:] - a[:, 2:]))).reshape(-1, 2, 3)


def spread_out(points: Array, count: int, apart: float = 0.0) -> Array:
    """The indices of up to `count` rows, each as far as possible from those before, and at least `apart`."""
    chosen = [int(np.round(((points - points.mean(axis=0)) ** 2).sum(axis=1), 6).argmax())]
    gap, columns = np.full(len(points), np.inf), np.ascontiguousarray(points.T)
    while len(chosen) < count:
        gap = np.minimum(gap, np.sqrt(((columns - columns[:, chosen[-1], None]) ** 2).sum(axis=0)).round(4))
        if gap[farthest := int(gap.argmax())] <= apart:
            break
        chosen.append(farthest)
    return np.array(chosen)
