"""Keeping luminaires apart: by the minimum spacing, and so that their bodies do not overlap."""

import numpy as np

from ..arrays import Array
from ..compiled import device, inline, kernel
from ..design.mounting.clearance import half_size
from ..geometry.rays import along, dot, row
from ..transport.lighting import LocalLuminaire

_TOUCHING = 1e-4  # luminaires may butt end to end
_THICKNESS = 0.05
_ONE_PLACE = 0.02


def packed(positions: Array, frames: Array) -> Array:
    """[pose, 4, 3]: the frame, then the position."""
    return np.concatenate([frames, positions[:, None]], axis=1)


def bodies(luminaires: list[LocalLuminaire], point_sources: bool) -> tuple[Array, Array]:
    """The packed poses and the half sizes of one or more lamps."""
    poses = packed(
        np.array([luminaire.position for luminaire in luminaires]),
        np.array([luminaire.frame for luminaire in luminaires]),
    )
    return poses, np.array([half_size(luminaire.product, point_sources) for luminaire in luminaires])


def clashes(poses: Array, halves: Array, others: Array, other_halves: Array, spacing: float) -> Array:
    """Which packed poses are too close to any of the others. If both are one array, to any earlier one."""
    out = np.zeros(len(poses), bool)
    own = np.array(np.broadcast_to(halves, (len(poses), 2)), float, order="C")
    _clashes(poses, others, own, np.array(other_halves, float, order="C"), float(spacing), poses is others, out)
    return out


@inline
def _reach(pose: Array, half: Array, axis: tuple[float, float, float]) -> float:
    flat = half[0] * abs(dot(row(pose, 0), axis)) + half[1] * abs(dot(row(pose, 1), axis))
    return flat + (_THICKNESS * abs(dot(row(pose, 2), axis)) if half[0] + half[1] > 0 else 0.0)


@device
def clash(first: Array, first_half: Array, second: Array, second_half: Array, spacing: float) -> bool:
    step = along(row(first, 3), row(second, 3), -1.0)
    squared = dot(step, step)
    if squared < max(spacing - _TOUCHING, _ONE_PLACE) ** 2:
        return True
    if squared > (first_half[0] + first_half[1] + second_half[0] + second_half[1]) ** 2:
        return False
    for i in range(6):
        axis = row(first if i < 3 else second, i % 3)
        if abs(dot(step, axis)) > _reach(first, first_half, axis) + _reach(second, second_half, axis) - _TOUCHING:
            return False
    return True


@kernel
def _clashes(
    poses: Array, others: Array, halves: Array, other_halves: Array, spacing: float, same: bool, out: Array
) -> None:
    for i in range(len(poses)):
        for j in range(i if same else len(others)):
            if clash(poses[i], halves[i], others[j], other_halves[j], spacing):
                out[i] = True
                break
