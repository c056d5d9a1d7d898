"""Type names and small vector helpers that every package shares."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = NDArray[Any]
Vector = tuple[float, float, float]

UP = np.array([0.0, 0.0, 1.0])
LUMINANCE = np.array([0.2126, 0.7152, 0.0722])  # of linear Rec. 709 red, green and blue


def unit(vectors: ArrayLike) -> Array:
    """Scale along the last axis to length one. A zero vector stays zero."""
    values = np.asarray(vectors, dtype=float)
    return values / np.maximum(np.linalg.norm(values, axis=-1, keepdims=True), 1e-300)


def vector(values: ArrayLike) -> Vector:
    x, y, z = np.asarray(values, dtype=float).tolist()
    return x + 0.0, y + 0.0, z + 0.0  # adding zero turns -0.0 into 0.0


def frame(aim: ArrayLike, c0: ArrayLike) -> Array:
    """A luminaire's axes as rows: C = 0, C = 90 and gamma = 0. C = 90 lies along c0 x aim."""
    forward = unit(aim)
    across = unit(_cross(np.asarray(c0, dtype=float), forward))
    return np.stack(np.broadcast_arrays(_cross(forward, across), across, forward), axis=-2)


def _cross(a: Array, b: Array) -> Array:
    """Several times quicker than numpy's for a few vectors."""
    return a[..., [1, 2, 0]] * b[..., [2, 0, 1]] - a[..., [2, 0, 1]] * b[..., [1, 2, 0]]


def phasor(radians: ArrayLike) -> Array:
    """As a complex `np.exp`, which crashes under Wine."""
    return np.cos(radians) + 1j * np.sin(radians)


def outline(size: Array, is_round: bool, corners: int = 24) -> Array:
    """[corner, xy] about the origin: a rectangle of this size, or an ellipse with so many corners."""
    turns = np.linspace(0, 2 * np.pi, corners, endpoint=False)
    ring = np.c_[np.cos(turns), np.sin(turns)] if is_round else np.array([(1, 1), (-1, 1), (-1, -1), (1, -1)])
    return ring * size / 2
