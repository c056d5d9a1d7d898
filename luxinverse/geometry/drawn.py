"""The way between a model and the drawing or the file that it came from."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Array


@dataclass(frozen=True)
class Drawn:
    """How a storey lies in its source: world xy = (source xy × `unit_m`, turned by `turn`) + `shift_m`."""

    unit_m: float = 1.0
    shift_m: tuple[float, float] = (0.0, 0.0)  # as where the storeys of one sheet were stacked, or by a false origin
    turn: float = 0.0  # degrees anticlockwise

    def in_source(self, points: ArrayLike) -> Array:
        """[..., xy], of world points with or without their z."""
        cos, sin = np.cos(np.radians(self.turn)), np.sin(np.radians(self.turn))
        return (np.asarray(points, float)[..., :2] - self.shift_m) @ np.array([[cos, -sin], [sin, cos]]) / self.unit_m
