"""Algorithm 1 of Leira, Fernández and Besuievsky: an order in which similar luminaires are neighbours."""

import numpy as np

from ..arrays import Array

_BATCH = 16  # rows of distances computed at once; one alone would cost nearly as much
_HELD = 1_000  # rows kept for later


def similarity_order(features: Array, threshold: float | None = None) -> Array:
    """Sort the rows of `features`, starting from the first.

    At each step the unsorted row nearest to any sorted row joins: right after that row if their Euclidean
    distance is under `threshold` (the paper's delta), and otherwise at the end. The paper gives no value
    for it. The default exceeds nine in ten of those distances, which keeps real product families together.
    """
    if len(features) < 2:
        return np.arange(len(features))
    steps = _joining_steps(np.asarray(features, dtype=float))
    if threshold is None:
        threshold = float(np.percentile([distance for _, _, distance in steps], 90))
    following, last = [0] * len(features), 0
    for row, nearest, distance in steps:
        before = nearest if distance < threshold else last
        following[row], following[before] = following[before], row
        if before == last:
            last = row
    order = [0]
    for _ in steps:
        order.append(following[order[-1]])
    return np.array(order)


def _joining_steps(features: Array) -> list[tuple[int, int, float]]:
    """Each row as it joins, with the sorted row nearest to it and their distance. No n x n matrix exists."""
    features = features - features.mean(axis=0)
    squares = np.einsum("ij,ij->i", features, features)
    # The product of a row of `left` and a column of `right` is a squared distance.
    left = np.column_stack([-2 * features, squares, np.ones(len(squares))])
    right = np.vstack([features.T, np.ones(len(squares)), squares])

    gap = np.full(len(features), np.inf)  # squared, from each unsorted row to the sorted ones
    nearest = np.zeros(len(features), dtype=int)
    unsorted = np.ones(len(features), dtype=bool)
    held: dict[int, Array] = {}
    steps, row = [], 0
    for _ in range(len(features) - 1):
        unsorted[row], gap[row] = False, np.inf
        if row not in held:
            if len(held) > _HELD:
                held.clear()
            batch = [row, *_likely_next(gap, held)]
            held.update(zip(batch, map(np.copy, left[batch] @ right), strict=True))
        distances = held.pop(row)
        closer = np.flatnonzero((distances < gap) & unsorted)
        gap[closer], nearest[closer] = distances[closer], row
        row = int(gap.argmin())
        steps.append((row, int(nearest[row]), max(gap[row], 0.0) ** 0.5))
    return steps


def _likely_next(gap: Array, held: dict[int, Array]) -> list[int]:
    wanted = gap.copy()
    wanted[list(held)] = np.inf
    rows = np.argpartition(wanted, min(_BATCH, len(gap) - 1))[:_BATCH]
    return rows[np.isfinite(wanted[rows])].tolist()
