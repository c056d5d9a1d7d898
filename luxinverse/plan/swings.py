"""The arcs that doors swing through, and where each door is when it is shut."""

from typing import NamedTuple

import numpy as np

from ..arrays import Array, unit
from .lines import NO_LINES, Lines, covered, cross, dot, headings, least, leftward, lengths, runs
from .linework import Linework

LEAF_M = (0.45, 1.6)  # from a cubicle's door to a loading door's leaf
_TURN = np.radians([0.3, 32])  # between the chords of an arc, however it was drawn
_SWEEP = np.radians([8, 190])
_OUT_OF_ROUND = 0.08  # of the radius: a swing may be part of an ellipse, or a spline
_FROM_A_WALL_M = 0.4  # to a hinge, with a frame and a side light between


class Arcs(NamedTuple):
    """In any unit."""

    centre: Array
    ends: Array  # [arc, end, xy]
    middle: Array
    radius: Array
    sweep: Array
    first: Array  # of its segments in the linework
    last: Array

    def only(self, which: Array) -> "Arcs":
        return Arcs(*(each[which] for each in self))

    def mapped(self, scale: float, shift: Array) -> "Arcs":
        centre, ends, middle = (points * scale + shift for points in self[:3])
        return self._replace(centre=centre, ends=ends, middle=middle, radius=self.radius * scale)

    def radii(self) -> Array:
        """[arc, end, centre and tip, xy]"""
        return np.stack([np.stack([self.centre] * 2, axis=1), self.ends], axis=2)


class Swings(NamedTuple):
    shut: Array  # each leaf where it closes its doorway, from its hinge
    symbols: Array  # which segments of the linework are arcs and open leaves


def arcs_of(linework: Linework, among: Array) -> Arcs:
    """Every run of like chords that keeps turning one way, be it an arc, a bulge, a spline or loose lines."""
    segments, length = linework.segments, linework.lengths
    way = headings(segments)
    turn = np.arctan2(cross(way[:-1], way[1:]), dot(way[:-1], way[1:]))
    linked = among[:-1] & among[1:] & (np.abs(segments[:-1, 1] - segments[1:, 0]).max(axis=1) < 1e-3 * length[1:])
    linked &= (np.abs(turn) > _TURN[0]) & (np.abs(turn) < _TURN[1]) & (np.abs(np.log(length[:-1] / length[1:])) < 1)
    first, last = runs(linked, np.sign(turn)) if len(linked) else np.zeros((2, 0), int)
    turned = np.append(0, np.cumsum(turn))
    count, last = last - first + 1, last + 1
    sweep = np.abs(turned[last] - turned[first]) * (count + 1) / count
    start, middle, end = segments[first, 0], segments[(first + last + 1) // 2, 0], segments[last, 1]
    a, b = start - middle, end - middle
    with np.errstate(divide="ignore", invalid="ignore"):
        offset = leftward(dot(b, b)[:, None] * a - dot(a, a)[:, None] * b) / (2 * cross(a, b))[:, None]
    radius = np.linalg.norm(offset, axis=1)
    quarters = np.stack([segments[(3 * first + last + 3) // 4, 0], segments[(first + 3 * last + 1) // 4, 0]])
    error = np.abs(np.linalg.norm(quarters - middle - offset, axis=2) - radius).max(axis=0)
    arcs = Arcs(middle + offset, np.stack([start, end], axis=1), middle, radius, sweep, first, last)
    return arcs.only((sweep > _SWEEP[0]) & (sweep < _SWEEP[1]) & (error < _OUT_OF_ROUND * radius))


def with_leaves(arcs: Arcs, segments: Array) -> Array:
    """Which arcs have a line along one of their radii, and of about that length."""
    return np.bincount(_leaves(arcs, Lines(segments))[0] // 2, minlength=len(arcs.radius)) > 0


def find_swings(linework: Linework, arcs: Arcs, is_door: Array, is_wall: Array) -> Swings:
    """`is_door` marks what is named as doors, and `is_wall` all that might be walls."""
    segments, symbols = linework.segments, np.zeros(len(linework), bool)
    arcs = arcs.only((arcs.radius > LEAF_M[0]) & (arcs.radius < LEAF_M[1]))
    if not len(arcs.radius):
        return Swings(NO_LINES, symbols)
    pool = np.flatnonzero((is_door | is_wall) & (linework.lengths > LEAF_M[0] / 2))
    radius, leaf = _leaves(arcs, Lines(segments[pool]))
    has_leaf = np.bincount(radius, minlength=2 * len(arcs.radius)).reshape(-1, 2) > 0
    walls = Lines(segments[is_wall & ~_marked(arcs, pool[leaf], len(linework))])

    radii = arcs.radii()
    to_wall = np.where(_meets_its_pair(radii), 0.0, walls.distance(arcs.ends, 0.5))
    in_the_clear = walls.distance(radii.mean(axis=2), 0.2)
    # Shut, a leaf ends at a jamb and lies in a gap. Open, it is drawn, and at most stands against a wall.
    shut = (to_wall + 0.35 * has_leaf - 0.6 * in_the_clear * (arcs.sweep > 1)[:, None]).argmin(axis=1)
    each = np.arange(len(shut))
    is_square = np.abs(arcs.sweep - np.pi / 2) < 0.2
    is_drawn_so = (has_leaf.any(axis=1) | (is_square & (in_the_clear[each, shut] > 0.15))) & (to_wall[each, shut] < 0.3)
    is_swing = (is_door[arcs.first] | is_drawn_so) & (walls.distance(arcs.centre, 1.0) < _FROM_A_WALL_M)
    is_swing |= is_door[arcs.first] & has_leaf.any(axis=1) & is_square  # as in a glazed screen

    leaves = radii[each, shut]
    both_ways = (arcs.sweep > 2.6) & (to_wall.min(axis=1) > walls.distance(arcs.middle, 0.5) + 0.1)
    leaves[both_ways, 1] = arcs.middle[both_ways]
    stands_open = is_swing[radius // 2] & ((radius % 2 != shut[radius // 2]) | both_ways[radius // 2])
    symbols = _marked(arcs.only(is_swing | is_door[arcs.first]), pool[leaf[stands_open]], len(linework))
    return Swings(leaves[is_swing], symbols)


def _leaves(arcs: Arcs, lines: Lines) -> tuple[Array, Array]:
    """Pairs of a radius, of which each arc has two, and a line that lies along it. An arc may run on past its leaf."""
    radii = arcs.radii().reshape(-1, 2, 2)
    size, way = lengths(radii), headings(radii)
    found = lines.crossings(radii.mean(axis=1) - 0.12 * size[:, None] * leftward(way), leftward(way), 0.24 * size)
    offsets = (lines.segments[found.line] - radii[found.ray, :1]) / size[found.ray, None, None]
    along, aside = dot(offsets, way[found.ray, None]), np.abs(cross(offsets, way[found.ray, None]))
    fits = (np.abs(np.sort(along, axis=1) - [0, 1]) < 0.2).all(axis=1) & (aside < 0.1 + 0.12 * along).all(axis=1)
    radius, line, aside = found.ray[fits], found.line[fits], aside[fits].sum(axis=1)
    # Of a narrow swing's two radii, a line is the nearer one's.
    pair = np.unique(radius // 2 * len(lines.segments) + line, return_inverse=True)[1]
    nearer = aside <= least(len(pair), pair, aside)[pair]
    return radius[nearer], line[nearer]


def _meets_its_pair(radii: Array) -> Array:
    """The two leaves of a double door end at each other, from opposite sides."""
    flat = radii.reshape(-1, 2, 2)
    tips = np.stack([flat[:, 1], flat[:, 1] + 1e-3 * unit(flat[:, 1] - flat[:, 0])], axis=1)
    one, other = Lines(tips).near(tips, 0.12)
    return (least(len(flat), one, dot(headings(flat[one]), headings(flat[other]))) < -0.95).reshape(-1, 2)


def _marked(arcs: Arcs, others: Array, count: int) -> Array:
    marked = covered(count, arcs.first, arcs.last)
    marked[others] = True
    return marked
