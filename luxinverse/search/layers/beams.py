"""The beams, trusses and ducts that part a ceiling into bays, also where its luminaires hang below them."""

from typing import NamedTuple

import numpy as np
import shapely
from shapely import Geometry as Shape

from ...arrays import UP, Array
from ...building import polygons
from ...building.air import Air
from ...building.parts import Part
from ...geometry.rays import cast

WIDEST_BEAM_M, NARROWEST_BAY_M = 0.9, 1.3  # closer ones are joists, under which an array runs on
_SHALLOWEST_M, _DEEPEST_M, _LOWEST_M = 0.12, 1.5, 2.05
_SECTIONS, _STEP_M = 9, 0.04
_SPANS = 0.7  # of the sections that cross a place must meet a beam there


class Beams(NamedTuple):
    """Those that run one way."""

    across: Array  # the direction in plan in which they follow each other
    at: Array  # their middles, in that direction
    plan: Shape
    widest_m: float


def beams_over(air: Air, whole: Part, z: float) -> list[Beams]:
    """`z` is the level of the luminaires."""
    eye_z, found = max(air.z + _LOWEST_M, z - _DEEPEST_M), []
    for axis in range(2):
        (low, start), (high, end) = whole.box[:, [axis, 1 - axis]]
        steps, axes = np.arange(low + _STEP_M / 2, high, _STEP_M), whole.axes[[axis, 1 - axis]]
        sections = np.linspace(start, end, 2 * _SECTIONS + 1)[1::2]
        eyes = polygons.at_height((np.stack(np.meshgrid(steps, sections), axis=-1) @ axes).reshape(-1, 2), eye_z)
        inside = polygons.holds(whole.plan, eyes).reshape(_SECTIONS, -1)
        is_under = np.array([_downstands(one) for one in cast(air.geometry.tree, eyes, UP)[1].reshape(_SECTIONS, -1)])
        is_beam = (is_under & inside).sum(axis=0) >= np.maximum(_SPANS * inside.sum(axis=0), 2)
        sides = low + _STEP_M * np.flatnonzero(np.diff(is_beam, prepend=False, append=False)).reshape(-1, 2)
        sides = sides[(sides[:, 0] > low + NARROWEST_BAY_M / 2) & (sides[:, 1] < high - NARROWEST_BAY_M / 2)]
        if len(sides) and np.median(np.diff([low, *sides.mean(axis=1), high])) >= NARROWEST_BAY_M:
            strips = polygons.mapped(polygons.union(shapely.box(sides[:, 0], start, sides[:, 1], end)), axes)
            plan, widest_m = polygons.overlap(strips, whole.plan), float(np.diff(sides).max())
            found.append(Beams(axes[0], sides.mean(axis=1), plan, widest_m))
    return found


def _downstands(heights: Array) -> Array:
    """Which places of a section lie between a step down and the next step up."""
    steps, is_under = np.diff(heights), np.zeros(len(heights), bool)
    rises = np.flatnonzero(steps > _SHALLOWEST_M)
    for fall in np.flatnonzero(steps < -_SHALLOWEST_M):
        for rise in rises[(rises > fall) & (rises <= fall + WIDEST_BEAM_M / _STEP_M)][:1]:
            is_under[fall + 1 : rise + 1] = True
    return is_under
