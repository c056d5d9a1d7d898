"""Which lines are walls. A layer's name says so where it can; elsewhere a wall is two lines that run side by side."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import shapely

from ..arrays import Array
from ..geometry import mesh
from .lines import NO_LINES, Lines, distinct, divided, extents, headings, joined, least, lengths, runs
from .linework import Linework

_THICKNESS_M = (0.015, 0.62)  # from double glazing up
_THINNER_THAN_A_DESK_M = 0.42
_LONGER_THAN_FURNITURE_M = 2.5
_LONGEST_M = 1000.0
_SPECK_M = 0.04  # a stroke of a stipple
_STEP_M, _MOST_STEPS = 0.25, 200_000
_GOING_M, _FLIGHT_M, _FEWEST_TREADS = (0.17, 0.36), (0.6, 4.0), 5


class Walls(NamedTuple):
    segments: Array
    taken: Array  # which segments of the linework they are, or are parts of
    treads: Array  # those that turned out to be stairs
    is_sure: Array  # which of `segments` are named as walls


def readings(linework: Linework, roles: Array, doors: Array, is_told: bool) -> Iterator[Walls]:
    """Ways to read the walls, the likeliest first. `doors` are the leaves, shut. With `is_told`, names are all."""
    lower, upper = extents(linework.segments, linework.stroke_of)
    drawn = ~linework.flags([source.dashed for source in linework.sources]) & (linework.lengths < _LONGEST_M)
    drawn &= (upper - lower).max(axis=1, initial=0)[linework.stroke_of] > _SPECK_M
    treads = _treads(linework, drawn & np.isin(roles, ("walls", "mixed")))
    named, mixed = (drawn & ~treads & (roles == role) for role in ("walls", "mixed"))

    def walls(whole: Array, parts: Array = NO_LINES, of: Array | None = None) -> Walls:
        taken = whole.copy()
        taken[[] if of is None else of] = True
        segments, is_sure = (
            joined([linework.segments[whole], parts]),
            np.append(named[whole], np.zeros(len(parts), bool)),
        )
        once = distinct(segments)
        return Walls(segments[once], taken, linework.segments[treads], is_sure[once])

    if is_told:
        yield walls(named)
        return
    fixed = joined([doors, linework.segments[named | np.isin(roles, ("doors", "windows", "openings"))]])
    parts, of = _paired(linework, mixed, fixed)
    long = linework.lengths > 1.0
    layer_of = np.unique([source.layer for source in linework.sources], return_inverse=True)[1][linework.source_of]
    paired_m = np.bincount(layer_of[of], lengths(parts), layer_of.max() + 1)
    is_like_walls = (paired_m > 0.6 * np.bincount(layer_of, linework.lengths * mixed))[layer_of[of]]
    if linework.lengths[named].sum() > lengths(parts).sum() / 2:
        yield walls(named, parts[is_like_walls], of[is_like_walls])
    single = [walls(named | mixed)] if mixed.any() else []
    double = [walls(named, parts, of)] if len(parts) else []
    is_double = lengths(parts)[long[of]].sum() > 0.3 * linework.lengths[mixed & long].sum()
    yield from double + single if is_double else single + double
    for some in ("rooms", "edges"):
        if (drawn & (roles == some)).any():
            yield walls(named | (drawn & (roles == some)))


def _paired(linework: Linework, mixed: Array, fixed: Array) -> tuple[Array, Array]:
    """The stretches of lines that have another beside them, and the segment that each is of."""
    index = np.flatnonzero(mixed & (linework.lengths > 0.1))
    index = index[distinct(linework.segments[index])]
    segments, run_m = linework.segments[index], _run_lengths(linework)[index]
    if not len(index):
        return NO_LINES, index
    pieces, owner = divided(segments, max(_STEP_M, lengths(segments).sum() / _MOST_STEPS))
    found = Lines(segments).beside(pieces.mean(axis=1), headings(pieces), _THICKNESS_M[1], _THICKNESS_M[1])
    apart, own, other = np.abs(found.distance), run_m[owner[found.ray]], run_m[found.line]
    is_slender = (apart < _THINNER_THAN_A_DESK_M) & (np.maximum(own, other) > 1.5 * apart)
    pairs = (apart > _THICKNESS_M[0]) & (is_slender | (np.minimum(own, other) > _LONGER_THAN_FURNITURE_M))
    marked = np.bincount(found.ray[pairs], minlength=len(pieces)) > 0
    for _ in range(2):  # round a corner, and past the end of a wall that joins, one face has no other
        same = owner[1:] == owner[:-1]
        marked = marked | np.append(marked[1:] & same, False) | np.append(False, marked[:-1] & same)
    first, last = runs(marked, owner)
    parts, of = np.stack([pieces[first, 0], pieces[last, 1]], axis=1), owner[first]

    # What is neither large nor joined to a wall or a door is furniture.
    part_of = np.cumsum(np.isin(np.arange(len(pieces)), first)) - 1
    some_part = np.full(len(segments), -1)
    some_part[of] = np.arange(len(of))
    partner = some_part[found.line[pairs]]
    one, two = Lines(parts).near(parts, 0.03)
    links = np.append(one, part_of[found.ray[pairs]][partner >= 0]), np.append(two, partner[partner >= 0])
    group = np.unique(mesh.components(len(parts), *links), return_inverse=True)[1]
    lower, upper = extents(parts, group)
    kept = (upper - lower).max(axis=1, initial=0) > _LONGER_THAN_FURNITURE_M
    kept[group[Lines(fixed).near(parts, 0.15)[0]]] = True
    return parts[kept[group]], index[of[kept[group]]]


def _run_lengths(linework: Linework) -> Array:
    """For each segment, the length of the straight or gently curved line that it is a piece of."""
    way = headings(linework.segments)
    breaks = (np.diff(linework.stroke_of) != 0) | ((way[1:] * way[:-1]).sum(axis=1) < 0.95)
    run = np.append(0, np.cumsum(breaks))
    return np.bincount(run, linework.lengths)[run]


def _treads(linework: Linework, among: Array) -> Array:
    """Lines of one length that follow each other at the going of a stair."""
    index = np.flatnonzero(among & (linework.lengths > _FLIGHT_M[0]) & (linework.lengths < _FLIGHT_M[1]))
    segments, treads = linework.segments[index], np.zeros(len(linework), bool)
    middles, length = segments.mean(axis=1), lengths(segments)
    found = Lines(segments).beside(middles, headings(segments), _GOING_M[1], _GOING_M[1])
    apart = np.abs(found.distance)
    alike = np.abs(length[found.ray] - length[found.line]) < 0.1
    alike &= np.linalg.norm(middles[found.ray] - middles[found.line], axis=1) < apart + 0.03
    follows = alike & (apart > _GOING_M[0])
    flight = mesh.components(len(index), found.ray[follows], found.line[follows])
    going = least(len(index), found.ray[follows], apart[follows])
    for members in mesh.members(flight):
        if len(members) >= _FEWEST_TREADS:
            depth = shapely.minimum_bounding_radius(shapely.multipoints(middles[members])) * 2
            treads[index[members]] = depth > (_FEWEST_TREADS - 1.2) * np.median(going[members])
    return treads
