"""Lining a storey up with the one below, which may lie elsewhere on the sheet or have another origin."""

import numpy as np

from ..arrays import Array

SAME_STOREY_M = 1.6  # floors that differ by less are the split levels of one storey
MOST_CORNERS = 800  # of a storey; each is tried against each of the other's
_CELL_M = 0.1  # corners that agree to this stand over each other
_FEWEST = 3  # corners in agreement, under which it is chance


def shift_onto(corners: Array, below: Array) -> Array:
    """What to add to a storey's [corner, xy] so that most stand over those below, as outer walls and stairs do.

    Drawings that are nearly as good where they lie stay there. With no agreement, the middles are lined up.
    Both sets should be `thinned`.
    """
    if not (len(corners) and len(below)):
        return np.zeros(2)
    shifts = (below[:, None] - corners).reshape(-1, 2)
    middles = (below.min(axis=0) + below.max(axis=0) - corners.min(axis=0) - corners.max(axis=0)) / 2
    cells, counts = np.unique(np.round(shifts / _CELL_M).astype(np.int64) @ (1, 1j), return_counts=True)
    likely = cells[np.argsort(-counts, kind="stable")[:20]]
    agreeing = [_agreeing(shifts, np.array([cell.real, cell.imag]) * _CELL_M) for cell in likely]
    best = max(agreeing, key=lambda some: (len(some), -np.linalg.norm(some[0] - middles)))
    if len(_agreeing(shifts, np.zeros(2))) >= max(len(best) / 2, _FEWEST):
        return np.zeros(2)
    return np.median(best, axis=0) if len(best) >= _FEWEST else middles


def _agreeing(shifts: Array, shift: Array) -> Array:
    return shifts[(np.abs(shifts - shift) <= _CELL_M).all(axis=1)]


def thinned(corners: Array) -> Array:
    """One for each place, and of too many those farthest from the middle, where the outer walls are."""
    corners = corners[np.unique(np.round(corners / (2 * _CELL_M)), axis=0, return_index=True)[1]]
    return corners[np.argsort(-np.linalg.norm(corners - corners.mean(axis=0), axis=1))[:MOST_CORNERS]]
