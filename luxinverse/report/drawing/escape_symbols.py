"""The symbols of an emergency lighting plan, as closed outlines about the origin, for a size of 1."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike

from ...arrays import Array, unit

_QUARTER = np.linspace(-np.pi / 4, np.pi / 4, 4)

# An emergency luminaire is a crossed circle, two of whose quarters are filled: this one, and the opposite one.
QUARTER = np.vstack([[0.0, 0.0], np.stack([np.cos(_QUARTER), np.sin(_QUARTER)], axis=1)])
BOX = np.array([(1.0, 1.0), (-1, 1), (-1, -1), (1, -1)])
DIAMOND = np.array([(1.0, 0.0), (0, 1), (-1, 0), (0, -1)])
# These point along X.
ARROW = np.array([(1, 0), (0.05, 0.8), (0.05, 0.27), (-1, 0.27), (-1, -0.27), (0.05, -0.27), (0.05, -0.8)])
ARROWHEAD = np.array([(1, 0), (-0.8, 0.7), (-0.8, -0.7)])
SIGN = BOX * [1.0, 1.35]  # it faces along X


def placed(shape: Array, at: ArrayLike, size: float, heading: ArrayLike = (1, 0)) -> Array:
    x, y = unit(np.asarray(heading, float)[:2])
    return np.asarray(np.asarray(at)[:2] + size * shape @ [[x, y], [-y, x]])


def arrows_along(line: Array, apart: float) -> Iterator[tuple[Array, Array]]:
    """Places and headings, evenly along a line in plan. The shortest has one."""
    legs = [(start, end - start) for start, end in pairwise(line) if (start != end).any()]
    ends = np.cumsum([np.linalg.norm(step) for _, step in legs])
    count = max(round(ends[-1] / apart), 1) if legs else 0
    for far in ((number + 0.5) * ends[-1] / count for number in range(count)):
        start, step = legs[leg := int(np.searchsorted(ends, far))]
        yield start + step - (ends[leg] - far) * unit(step), unit(step)
