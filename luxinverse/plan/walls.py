"""Which lines are walls. A layer's name says so where it can; elsewhere a wall is two lines that run side by side."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import shapely

from ..arrays import Array
from ..geometry import mesh
from .lines import (
    LONGEST_M,
    NO_LINES,
    Lines,
    box_sides,
    covered,
    cross,
    distinct,
    divided,
    dot,
    extents,
    headings,
    joined,
    least,
    lengths,
    runs,
)
from .linework import Linework

_THICKNESS_M = (0.004, 0.7)  # from a pane up
_THINNER_THAN_A_SEAT_M = 0.33
_LONGER_THAN_FURNITURE_M = 2.5
_PANE_M = 0.065
_AXIS_M = 8.0  # a longer line that is mostly alone is one of a grid, and only happens to run by a wall
_SPECK_M = 0.04  # a stroke of a stipple
_STEP_M, _MOST_STEPS = 0.25, 200_000
_WIDEST_TILE_M = 0.62
_GOING_M, _FLIGHT_M, _FEWEST_TREADS = (0.17, 0.36), (0.6, 4.0), 5


class Walls(NamedTuple):
    segments: Array
    is_sure: Array  # which of them are named as walls
    panes: Array  # lines that are too close together for a wall's: glass, or a shut door
    taken: Array  # which segments of the linework these are, or are parts of
    treads: Array  # the lines that turned out to be stairs


class _Paired(NamedTuple):
    """Stretches of lines that have another beside them."""

    parts: Array
    of: Array  # the segment of the linework that each is of
    is_pane: Array

    def only(self, which: Array) -> "_Paired":
        return _Paired(*(each[which] for each in self))


_UNPAIRED = _Paired(NO_LINES, np.zeros(0, int), np.zeros(0, bool))


def readings(linework: Linework, roles: Array, doors: Array, has_labels: bool, is_told: bool) -> Iterator[Walls]:
    """Ways to read the walls, the likeliest first. `doors` are the leaves, shut. With `is_told`, names are all."""
    lower, upper = extents(linework.segments, linework.stroke_of)
    drawn = ~linework.dashed & (linework.lengths < LONGEST_M)
    drawn &= (upper - lower).max(axis=1, initial=0)[linework.stroke_of] > _SPECK_M
    patterns, treads = _patterns(linework, drawn & np.isin(roles, ("walls", "mixed")))
    named, mixed = (drawn & ~patterns & (roles == role) for role in ("walls", "mixed"))

    def walls(whole: Array, paired: _Paired = _UNPAIRED) -> Walls:
        taken = whole | np.isin(np.arange(len(whole)), paired.of)
        segments = joined([linework.segments[whole], paired.parts[~paired.is_pane]])
        is_sure, once = np.append(named[whole], paired.is_pane[~paired.is_pane]), distinct(segments)
        return Walls(segments[once], is_sure[once], paired.parts[paired.is_pane], taken, linework.segments[treads])

    if is_told:
        yield walls(named)
        return
    fixed = joined([doors, linework.segments[named | np.isin(roles, ("doors", "windows", "openings"))]])
    paired = _paired(linework, mixed, fixed)
    paired_m = lengths(paired.parts)
    if linework.lengths[named].sum() > paired_m.sum() / 2:
        layer = np.unique([source.layer for source in linework.sources], return_inverse=True)[1][linework.source_of]
        of_layer_m = np.bincount(layer[paired.of], paired_m, layer.max() + 1)
        is_like_walls = of_layer_m > 0.6 * np.bincount(layer, linework.lengths * mixed)
        yield walls(named, paired.only(is_like_walls[layer[paired.of]]))
    single = [walls(named | mixed)] if mixed.any() else []
    double = [walls(named, paired)] if len(paired_m) else []
    weight = (linework.lengths > 1.0) / np.maximum(linework.lengths, 4.0)  # a border counts as one wall
    is_double = (paired_m * weight[paired.of]).sum() > 0.3 * (linework.lengths * weight)[mixed].sum()
    if not (named.any() or len(doors) or has_labels):  # nothing says that this is a plan, so it must look like one
        is_square = mesh.main_angle(headings(linework.segments[mixed]), linework.lengths[mixed])[1] > 0.6
        single, double = single * is_square, double * bool(is_double)
    yield from double + single if is_double else single + double
    for some in ("rooms", "edges"):
        if (drawn & (roles == some)).any():
            yield walls(named | (drawn & (roles == some)))


def _paired(linework: Linework, mixed: Array, fixed: Array) -> _Paired:
    """`fixed` are the lines that are known to be of the building."""
    index = np.flatnonzero(mixed & (linework.lengths > 0.1))
    if not len(index):
        return _UNPAIRED
    own = linework.only(index)
    pieces, owner = divided(own.segments, max(_STEP_M, own.lengths.sum() / _MOST_STEPS))
    piece, line, apart, is_usual = _pairs(own, pieces, owner)
    first, last = runs(_round_corners(np.isin(np.arange(len(pieces)), piece), pieces, owner), owner)
    parts, part = np.stack([pieces[first, 0], pieces[last, 1]], axis=1), np.searchsorted(first, piece, "right") - 1
    is_pane = np.bincount(part, apart > _PANE_M, len(parts)) < 0.3 * np.bincount(part, minlength=len(parts))

    # What is neither large nor joined to a wall or a door is furniture. A frame may be between a pier and a pane.
    is_built = is_pane | (np.bincount(part, is_usual, len(parts)) > 0)
    one, other = Lines(parts).near(parts, 0.3)
    meet = (is_built[one] & is_built[other]) | shapely.dwithin(
        *shapely.linestrings(parts)[np.stack([one, other])], 0.03
    )
    a_part_of = np.full(len(own), -1)
    a_part_of[owner[first]] = np.arange(len(parts))
    partner = a_part_of[line]
    links = np.append(one[meet], part[partner >= 0]), np.append(other[meet], partner[partner >= 0])
    group = mesh.components(len(parts), *links)
    lower, upper = extents(parts, group)
    kept = (upper - lower).max(axis=1, initial=0) > _LONGER_THAN_FURNITURE_M
    kept[group[Lines(fixed).near(parts, 0.15)[0]]] = True
    return _Paired(parts, index[owner[first]], is_pane).only(kept[group])


def _pairs(linework: Linework, pieces: Array, owner: Array) -> tuple[Array, Array, Array, Array]:
    """A piece and a segment that may be the faces of a wall; how far apart they are; and whether that is usual."""
    found = Lines(linework.segments).beside(pieces.mean(axis=1), headings(pieces), _THICKNESS_M[1], _THICKNESS_M[1])
    piece, line, apart = found.ray, found.line, np.abs(found.distance)
    run_m = _run_lengths(linework.segments)
    shorter = np.minimum(run_m[owner[piece]], run_m[line])
    pairs = apart > _THICKNESS_M[0]
    usual = _usual_thicknesses(apart[pairs & (shorter > _LONGER_THAN_FURNITURE_M)])
    is_usual = _is_among(apart, usual)
    pairs &= is_usual | ((apart < _THINNER_THAN_A_SEAT_M) & (shorter > 2 * apart))

    def paired_share(group: Array) -> Array:
        return (np.bincount(group[owner], np.isin(np.arange(len(pieces)), piece[pairs])) / np.bincount(group[owner]))[
            group
        ]

    # The inner face of a small room is a loop like a table's, but has a wall all round it.
    is_stray = _things(linework, usual) & (paired_share(np.unique(linework.stroke_of, return_inverse=True)[1]) < 0.85)
    is_stray |= (linework.lengths > _AXIS_M) & (paired_share(np.arange(len(linework))) < 0.5)
    pairs &= ~is_stray[owner[piece]] & ~is_stray[line]
    return piece[pairs], line[pairs], apart[pairs], is_usual[pairs]


def _round_corners(marked: Array, pieces: Array, owner: Array) -> Array:
    """Round a corner, and past the end of a wall that joins, one face has no other."""
    first, last = runs(~marked & (np.bincount(owner, marked) > 0)[owner], owner)
    is_short = np.linalg.norm(pieces[last, 1] - pieces[first, 0], axis=1) < _THICKNESS_M[1] + _STEP_M / 2
    return marked | covered(len(pieces), first[is_short], last[is_short])


def _usual_thicknesses(apart: Array) -> Array:
    """A building's walls come in a few thicknesses, which its long lines show."""
    centimetres, counts = np.unique(np.round(apart, 2), return_counts=True)
    return centimetres[counts > max(0.06 * len(apart), 2 * _LONGER_THAN_FURNITURE_M / _STEP_M - 1)]


def _is_among(thickness: Array, usual: Array) -> Array:
    return np.asarray((np.abs(thickness[:, None] - usual) < 0.011).any(axis=1))


def _things(linework: Linework, usual: Array) -> Array:
    """Which segments are of a loop that has the size of a piece of furniture, and is too stout for a wall."""
    stroke = np.unique(linework.stroke_of, return_inverse=True)[1]
    hulls = shapely.convex_hull(shapely.multipoints(linework.segments.reshape(-1, 2), indices=np.repeat(stroke, 2)))
    width, length = box_sides(hulls)
    about = linework.segments - linework.segments[np.unique(stroke, return_index=True)[1], :1][stroke]
    area = np.abs(np.bincount(stroke, cross(about[:, 0], about[:, 1]))) / 2
    is_loop = np.abs(np.bincount(stroke, linework.lengths) / np.maximum(shapely.length(hulls), 1e-9) - 1) < 0.15
    is_stout = (width > _THINNER_THAN_A_SEAT_M) & ~_is_among(width, usual) & (area > 0.55 * shapely.area(hulls))
    return np.asarray((is_loop & is_stout & (length < 2 * _LONGER_THAN_FURNITURE_M))[stroke])


def _run_lengths(segments: Array) -> Array:
    """For each segment, the length of the straight or gently curved line that it is a piece of."""
    ends = np.round(segments.reshape(-1, 2), 3) + 0.0
    node = np.unique(ends.view(complex), return_inverse=True)[1].ravel()
    away = np.stack([headings(segments), -headings(segments)], axis=1).reshape(-1, 2)
    order, links = np.argsort(node, kind="stable"), []
    for step in range(1, 4):  # up to four lines meet at a point
        one, other = order[:-step], order[step:]
        goes_on = (node[one] == node[other]) & (dot(away[one], away[other]) < -0.95)
        links.append(np.stack([one[goes_on], other[goes_on]]) // 2)
    run = mesh.components(len(segments), *np.hstack(links))
    return np.bincount(run, lengths(segments))[run]


def _patterns(linework: Linework, among: Array) -> tuple[Array, Array]:
    """Lines of one length that follow each other closely, as tiles and boards do; and which of them are treads."""
    index = np.flatnonzero(among & (linework.lengths > _FLIGHT_M[0]))
    segments, is_pattern = linework.segments[index], np.zeros(len(linework), bool)
    middles, length = segments.mean(axis=1), lengths(segments)
    found = Lines(segments).beside(middles, headings(segments), _WIDEST_TILE_M, _WIDEST_TILE_M)
    apart = np.abs(found.distance)
    follows = (np.abs(length[found.ray] - length[found.line]) < 0.1) & (apart > _GOING_M[0])
    follows &= np.linalg.norm(middles[found.ray] - middles[found.line], axis=1) < apart + 0.03
    one, other, apart = found.ray[follows], found.line[follows], apart[follows]
    row = mesh.components(len(index), one, other)
    going = least(len(index), one, apart)
    for members in mesh.members(row):
        going[members] = np.median(going[members]) if len(members) >= _FEWEST_TREADS else np.inf
    is_even = np.abs(apart - going[one]) < 0.02  # the wall beyond the last one is at some other distance
    row, is_tread = mesh.components(len(index), one[is_even], other[is_even]), is_pattern.copy()
    for members in mesh.members(row):
        if len(members) >= _FEWEST_TREADS:
            depth, step = np.hypot(*np.ptp(middles[members], axis=0)), np.median(going[members])
            is_pattern[index[members]] = is_long = depth > (_FEWEST_TREADS - 1.2) * step
            is_tread[index[members]] = is_long and step < _GOING_M[1] and length[members[0]] < _FLIGHT_M[1]
    # A pattern may end at a wall's face, which has the other face close behind it.
    at_an_end = np.bincount(one[is_even], minlength=len(index)) < 2
    is_backed = np.abs(found.distance) < going[found.ray] - 0.02
    is_backed &= (np.abs(found.distance) > 0.05) & (length[found.line] > length[found.ray] - 0.1)
    is_pattern[index[at_an_end & np.isin(np.arange(len(index)), found.ray[is_backed])]] = False
    return is_pattern, is_tread & is_pattern
