"""Spaces that were drawn over one another, such as a flat over its rooms. No floor is lit twice."""

from typing import NamedTuple

import numpy as np
import shapely
from shapely import Geometry as Shape
from shapely import Polygon

from ..arrays import Array
from ..geometry.model import Space
from ..geometry.prepare import Geometry
from ..geometry.rays import visibility
from . import polygons
from .doorways import NARROWEST_ROOM_M, is_roomy
from .floors import HEADROOM_M
from .room_names import meanings_of
from .walls import HIGH_CUT_M, THICKEST_WALL_M

_SMALLEST_PLAN_M2 = 0.05


class Outline(NamedTuple):
    """A piece of a space's plan, in the model's coordinates."""

    space: Space
    plan: Polygon

    @property
    def bottom(self) -> float:
        return float(self.space.corners[..., 2].min())

    @property
    def top(self) -> float:
        return float(self.space.corners[..., 2].max())


class Overdrawn(NamedTuple):
    """A space that gives way to others."""

    whole: Outline
    others: list[Space]
    rest: list[Outline]  # what they leave of it that is large enough for a room

    @property
    def is_mostly_its_own(self) -> bool:
        return sum(one.plan.area for one in self.rest) > self.whole.plan.area / 2


def outlines_of(space: Space) -> list[Outline]:
    """A space may come in several pieces, or have no plan at all."""
    if not len(space.corners) or not np.isfinite(space.corners).all():
        return []
    origin = space.corners[0, 0]
    whole = polygons.mapped(polygons.footprint(space.corners - origin), np.eye(2), origin[:2])
    return [Outline(space, plan) for plan in polygons.pieces(whole) if plan.area >= _SMALLEST_PLAN_M2]


def settled(spaces: list[Space], geometry: Geometry | None = None) -> tuple[list[Outline], list[Overdrawn]]:
    """The outlines that stand as they were drawn, and the others. With no geometry, walls have no say."""
    outlines = [outline for space in spaces for outline in outlines_of(space)]
    pairs = _overlapping(outlines)
    bays = {i for pair in pairs for i, j in (pair, pair[::-1]) if _is_bay_of(outlines[i], outlines[j])}
    winners: dict[int, list[Outline]] = {}
    for i, j in (pair for pair in pairs if bays.isdisjoint(pair)):
        loser, winner = (i, j) if _gives_way(outlines[i], outlines[j], geometry) else (j, i)
        winners.setdefault(loser, []).append(outlines[winner])
    standing = [one for i, one in enumerate(outlines) if i not in winners and i not in bays]
    return standing, [_overdrawn(outlines[i], others) for i, others in sorted(winners.items())]


def _overlapping(outlines: list[Outline]) -> list[tuple[int, int]]:
    """On one floor, and by more than two spaces do that each take in the wall between them."""
    plans = np.array([one.plan for one in outlines], object)
    bottoms = np.array([one.bottom for one in outlines])
    first, second = shapely.STRtree(plans).query(plans) if outlines else np.zeros((2, 0), int)
    near = (first < second) & (np.abs(bottoms[first] - bottoms[second]) < HEADROOM_M)
    return [
        (i, j)
        for i, j in zip(first[near].tolist(), second[near].tolist(), strict=True)
        if not _is_stacked(outlines[i], outlines[j])
        and polygons.is_wider(polygons.overlap(plans[i], plans[j]), THICKEST_WALL_M)
    ]


def _is_stacked(one: Outline, other: Outline) -> bool:
    """As a room is on its crawl space, or on the void under its raised floor."""
    lower, upper = sorted((one, other), key=lambda outline: outline.bottom)
    return lower.bottom < lower.top <= upper.bottom + 0.05


def _is_bay_of(one: Outline, other: Outline) -> bool:
    """A parking space is no room of its own where the garage has a space."""
    return one.space.is_bay and one.plan.area < other.plan.area / 2 and not _own_part(one, other)


def _gives_way(one: Outline, other: Outline, geometry: Geometry | None) -> bool:
    """The one that has reached through a wall does, or else the larger, or else the one that says less."""
    if geometry and (own := _own_part(one, other)) and (theirs := _own_part(other, one)):
        shared = polygons.middle(polygons.overlap(one.plan, other.plan))
        level = max(one.bottom, other.bottom) + HIGH_CUT_M
        is_open = [_is_open(geometry, shared, part, level) for part in (own, theirs)]
        if is_open[0] != is_open[1]:
            return is_open[1]
    if abs(one.plan.area - other.plan.area) > 0.01 * one.plan.area:
        return bool(one.plan.area > other.plan.area)
    return _detail(one.space) < _detail(other.space)


def _detail(space: Space) -> tuple[float, bool]:
    return space.illuminance or 0.0, any(meanings_of(space.name))


def _own_part(one: Outline, other: Outline) -> list[Polygon]:
    return _roomy_pieces(polygons.without(one.plan, other.plan))


def _is_open(geometry: Geometry, point: Array, parts: list[Polygon], z: float) -> bool:
    targets = polygons.scatter(polygons.grown(parts[0], -NARROWEST_ROOM_M / 4), 16)
    start, ends = (geometry.to_room(polygons.at_height(one, z)) for one in (point, targets))
    return bool((visibility(geometry.tree, start, ends) == 1).mean() > 0.5)


def _overdrawn(whole: Outline, others: list[Outline]) -> Overdrawn:
    rest = _roomy_pieces(polygons.without(whole.plan, polygons.union(one.plan for one in others)))
    return Overdrawn(whole, [one.space for one in others], [Outline(whole.space, plan) for plan in rest])


def _roomy_pieces(shape: Shape) -> list[Polygon]:
    """Less the strips that walls stand on."""
    cores = polygons.grown(shape, -NARROWEST_ROOM_M / 2)
    opened = polygons.overlap(polygons.grown(cores, NARROWEST_ROOM_M / 2), shape)
    return [piece for piece in polygons.pieces(polygons.tidy(opened)) if is_roomy(piece)]
