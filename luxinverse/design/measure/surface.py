"""A calculation surface: points with normals and weights, and a role. And the linear rows that are made of one."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np

from ...arrays import Array

UNBOUNDED = 1e15
MARGIN = 1e-4  # so that a design still passes when it is calculated again from a rounded file

Role = Literal[
    "own",  # the working plane or the task that an area is
    "wall",
    "ceiling",
    "cylindrical",
    "surround",
    "background",
    "observers",
    "guards",  # they watch the fine grid for the search
]


@dataclass(frozen=True, eq=False)
class CalculationSurface:
    """In the coordinates of the geometry."""

    role: Role
    points: Array  # [sensor, xyz]
    normals: Array
    shares: Array  # of each sensor in the mean
    sides: int = 1  # sensors in a row that make one point, whose lux is their mean
    span: slice | None = None  # among all the sensors of its job

    @classmethod
    def even(cls, role: Role, points: Array, normals: Array, sides: int = 1) -> "CalculationSurface":
        return cls(role, points, normals, np.full(len(points), 1 / len(points)), sides)

    @property
    def sensors(self) -> slice:
        assert self.span
        return self.span

    @property
    def places(self) -> Array:
        """[point, xyz]"""
        return self.points[:: self.sides]

    @property
    def centre(self) -> Array:
        return self.shares @ self.points

    def lux(self, at_sensors: Array) -> Array:
        """At each point, from the lux at all the job's sensors, which are on the first axis."""
        own = at_sensors[self.sensors]
        return own if self.sides == 1 else own.reshape(-1, self.sides, *own.shape[1:]).mean(axis=1)

    def mean(self, at_sensors: Array) -> Array:
        return self.shares @ at_sensors[self.sensors]


class Band(NamedTuple):
    """Rows that must lie between two values: `own` x the lux at each point + `shared` x the surface's mean.

    With `own` at 0 there is one row. Rows are scaled so that a miss of 0.01 x `weight` is one of 1 % of the limit.
    """

    surface: CalculationSurface
    own: float
    shared: float
    lower: Array | float = -UNBOUNDED
    upper: Array | float = UNBOUNDED
    weight: float = 1.0

    @property
    def size(self) -> int:
        return len(self.surface.places) if self.own else 1


def mean_band(surface: CalculationSurface, lux: float, margin: float = 0.0) -> Band:
    """A mean stands for many points, so it weighs more than one of them."""
    weight = max(len(surface.points) ** 0.5 / 4, 1.0)
    return Band(surface, 0, weight / lux, weight * (1 + margin), weight=weight)
