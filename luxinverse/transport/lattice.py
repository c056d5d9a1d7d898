"""Fibonacci lattices on the sphere, after Martin Roberts, "How to evenly distribute points on a sphere more
effectively than the canonical Fibonacci Lattice" (2020).

Integrate with `canonical` only. The others move points away from or towards the poles, and a downlight is
brightest at the pole.
"""

import numpy as np

from ..arrays import Array

_GOLDEN_RATIO = (1 + 5**0.5) / 2
_OFFSETS = ((600_000, 214.0), (400_000, 75.0), (11_000, 27.0), (890, 10.0), (177, 3.33), (24, 1.33), (0, 0.33))
_POLE_OFFSETS = ((40_000, 25.0), (1000, 10.0), (80, 3.33), (0, 2.66))


def spiral(cosines: Array) -> Array:
    """Unit vectors with these Z, each a golden angle further round than the last."""
    turn = 2 * np.pi * np.arange(len(cosines)) / _GOLDEN_RATIO
    sines = np.sqrt(np.maximum(1 - cosines**2, 0))
    return np.stack([np.cos(turn) * sines, np.sin(turn) * sines, cosines], axis=1)


def _with_epsilon(count: int, epsilon: float) -> Array:
    return spiral(1 - 2 * (np.arange(count) + epsilon) / (count - 1 + 2 * epsilon))  # Roberts, Eq. 2


def canonical(count: int) -> Array:
    """Each point stands for the same solid angle."""
    return _with_epsilon(count, 0.5)


def offset(count: int) -> Array:
    """The largest distance between the closest two points."""
    return _with_epsilon(count, next(epsilon for least, epsilon in _OFFSETS if count >= least))


def with_poles(count: int) -> Array:
    """As well spaced as `offset`, with a point in the hole at each pole."""
    epsilon = next(epsilon for least, epsilon in _POLE_OFFSETS if count >= least)
    points = _with_epsilon(count, epsilon)
    points[0], points[-1] = (0, 0, 1), (0, 0, -1)
    return points


def best_on_average(count: int) -> Array:
    """The largest mean distance to the nearest neighbour."""
    return _with_epsilon(count, 0.36)


def cosine_weighted(count: int) -> Array:
    """The hemisphere about +Z, each point standing for the same form factor."""
    return spiral(np.sqrt(1 - (np.arange(count) + 0.5) / count))


def cone(half_angle: float, step: float) -> Array:
    """Aiming directions about `step` degrees apart within `half_angle` of +Z, the axis first."""
    points = offset(max(round((3.3 / np.radians(step)) ** 2), 2))
    return np.vstack([[0, 0, 1.0], points[points[:, 2] >= np.cos(np.radians(half_angle))]])
