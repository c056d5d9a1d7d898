"""Points against a room's outline, in plan."""

import numpy as np

from ...arrays import Array
from ...building.room import Room


def distance_outside(room: Room, points: Array) -> Array:
    """In plan, from the room's outline. It is negative inside."""
    inside, nearest = np.zeros(len(points), bool), np.full(len(points), np.inf)
    for ring in (room.outline, *room.holes):
        for start, end in zip(ring, np.roll(ring, -1, axis=0), strict=True):
            edge, offsets = end - start, points[:, :2] - start
            along = (offsets @ edge / max(edge @ edge, 1e-18)).clip(0, 1)
            nearest = np.minimum(nearest, np.linalg.norm(offsets - along[:, None] * edge, axis=1))
            spanned = (points[:, 1] >= start[1]) != (points[:, 1] >= end[1])
            inside ^= spanned & ((edge[0] * offsets[:, 1] > edge[1] * offsets[:, 0]) == (edge[1] > 0))
    return np.where(inside, -nearest, nearest)


def spot_for_name(room: Room, axes: Array, half: Array, lights: Array, clear_m: float) -> Array | None:
    """Where a box of twice `half` along the rows of `axes` fits in the room: near its middle, and clear of lights."""
    corners = room.outline @ axes.T
    shares = np.stack(np.meshgrid(*[np.linspace(0.1, 0.9, 9)] * 2), axis=-1).reshape(-1, 2)
    spots = corners.min(axis=0) + shares * np.ptp(corners, axis=0)
    rim = np.concatenate([spots + half * [x, y] for x in (-1, 0, 1) for y in (-1, 1)])
    fits = distance_outside(room, rim @ axes).reshape(-1, len(spots)).max(axis=0) < 0.05
    gaps = (np.abs(spots[:, None] - lights @ axes.T) - half).max(axis=2).min(axis=1, initial=np.inf)
    merit = 3 * np.minimum(gaps / clear_m, 1) - np.linalg.norm(shares - 0.5, axis=1)
    return spots[np.where(fits, merit, -np.inf).argmax()] @ axes if fits.any() else None
