"""Poles. Photometry is measured without one, so a pole is left out of the light of the luminaire that it carries."""

import numpy as np

from ...arrays import UP, Array
from ...geometry import mesh
from ...geometry.prepare import Geometry
from ...geometry.rays import cast

_LOWEST_M, _THICKEST_M, _LARGEST_PLAN_M2 = 2.0, 0.5, 6.0
_LONGEST_ARM_M, _HEAD_M = 2.5, 1.0  # from its axis to a luminaire, and from its top


def poles_of(geometry: Geometry, heads: Array) -> Array:
    """The triangles of the slender things under the open sky that have one of these points at their top."""
    found = [np.zeros(0, int)]
    slim = np.flatnonzero(geometry.shell_plan_m2[geometry.shell] < _LARGEST_PLAN_M2)
    for shell in mesh.members(geometry.shell[slim]) if len(heads) else []:
        corners = geometry.corners[slim[shell]]
        foot, top = corners[..., 2].min(), corners[..., 2].max()
        if top - foot < _LOWEST_M or not len(shaft := mesh.section(corners, (foot + top) / 2).reshape(-1, 3)):
            continue
        tip = np.append(shaft[:, :2].mean(axis=0), top)
        carries = (np.linalg.norm((heads - tip)[:, :2], axis=1) < _LONGEST_ARM_M) & (
            np.abs(heads[:, 2] - top) < _HEAD_M
        )
        around = tip + np.array([[1.0, 1, 0], [1, -1, 0], [-1, 1, 0], [-1, -1, 0]]) * 1.5 - 0.5 * UP
        if (
            carries.any()
            and np.ptp(shaft, axis=0).max() < _THICKEST_M
            and (cast(geometry.tree, around, UP)[0] < 0).all()
        ):
            found.append(slim[shell])
    return np.concatenate(found)
