"""A layout once it is drawn: its poses, and the candidate poses whose indirect light they borrow."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ...arrays import Array
from ...design.mounting.planes import MountingPlane
from ...geometry.rays import LIFT, cast


@dataclass(frozen=True, eq=False)
class Drawn:
    plane: MountingPlane
    points: Array  # on the sheet
    normals: Array
    positions: Array
    frames: Array
    sites: Array  # [node, 4], nearest first
    poses: Array
    weights: Array
    oddness: float  # 0 for what a designer would draw first

    def __len__(self) -> int:
        return len(self.positions)

    def some(self, kept: Array) -> "Drawn":
        each = "points", "normals", "positions", "frames", "sites", "poses", "weights"
        return replace(self, **{key: getattr(self, key)[kept] for key in each})

    @cached_property
    def room_m(self) -> Array:
        """The least free distance from a node along its C0, and along its C90."""
        eyes = (self.positions + LIFT * self.frames[:, 2])[:, None, None]
        ways = self.frames[:, None, :2] * np.array([1, -1])[:, None, None]
        return cast(self.plane.geometry.tree, eyes, ways)[1].min(axis=(0, 1))

    @cached_property
    def pitch_m(self) -> Array:
        """The least distance from a node to one beside it, along C0 and along C90."""
        some = slice(0, None, len(self) // 8 + 1)
        steps = np.abs((self.positions - self.positions[some, None]) @ self.frames[some, :2].transpose(0, 2, 1))
        return np.where((steps[..., ::-1] < 0.02) & (steps > 1e-6), steps, np.inf).min(axis=(0, 1))
