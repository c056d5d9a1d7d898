"""Parting an open plan between its labels, where no wall does."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import combinations, pairwise, product

import numpy as np
import shapely
from shapely import Polygon

from ..arrays import Array
from ..building import polygons
from ..building.doorways import is_roomy
from ..geometry import mesh
from .cells import HAIR_M, cell_at, chords_of
from .labels import Label
from .lines import Lines, distinct, dot, headings, leftward, lengths

_LONGEST_CHORD_M = 40.0
_APART_M = 1.8  # labels that are closer are of one place
_ISLAND_M2 = 4.0  # a cut goes on through a column
_MOST_CUTS, _EACH_PAIR, _MOST_LABELS = 200, 10, 40  # which bound the time
# The cost of a cut is in metres. It is its length, times this where it joins two corners or starts from none,
_FACING, _FREE = 0.6, 1.5
_STATED = 25.0  # and this for each part whose area is off its label's by a factor of e,
_OFF_CENTRE = 0.6  # and this for each metre between a part's middle and its label


def parted(cell: Polygon, labels: list[Label]) -> list[tuple[Polygon, list[Label]]]:
    """Parts, each with its labels: one, unless no cut will do."""
    if not 1 < len(labels) <= _MOST_LABELS:
        return [(cell, labels)]
    whole = Polygon(cell.exterior, [hole for hole in cell.interiors if Polygon(hole).area > _ISLAND_M2])
    places = np.array([label.at for label in labels])
    for cuts in ([*_along_walls(whole), *_between(whole, labels, False)], [*_between(whole, labels, True)]):
        best, least = [], np.inf
        for lines, cost in sorted(cuts, key=lambda one: one[1])[:_MOST_CUTS]:
            if cost < least and (parts := _parts(whole, lines, places)):
                cost += _misfit(parts, labels, places)
                if cost < least and (parts := _parts(cell, lines, places)):
                    best, least = parts, cost
        if best:
            owner = _owners(best, places)
            shares = ([label for label, own in zip(labels, owner, strict=True) if own == i] for i in range(len(best)))
            return [each for part, own in zip(best, shares, strict=True) for each in parted(part, own)]
    return [(cell, labels)]


def _along_walls(cell: Polygon) -> Iterator[tuple[Array, float]]:
    """One chord, or as many as it takes to get round one or two islands of rooms and back."""
    chords = chords_of([cell], _LONGEST_CHORD_M)
    chords = chords.only(distinct(chords.ends, 0.05) if len(chords.ends) else np.zeros(0, int))
    chords = chords.only(chords.face > 0.1)
    costs = chords.width * np.where(chords.is_facing, _FACING, 1.0)
    rings = shapely.get_rings(cell)
    ring_of = shapely.distance(shapely.points(chords.ends)[..., None], rings).argmin(axis=2)
    joining: dict[tuple[int, ...], list[int]] = defaultdict(list)
    for i in np.argsort(costs, kind="stable"):
        joining[tuple(sorted(ring_of[i].tolist()))].append(i)
    loops: list[Sequence[int]] = []
    for (one, other), own in list(joining.items()):
        loops += [[i] for i in own] if one == other else combinations(own[:_EACH_PAIR], 2)
        for third in range(other + 1, len(rings)) if one != other else ():
            loops += product(own[:4], joining[one, third][:4], joining[other, third][:4])
    for loop in loops:
        yield chords.ends[list(loop)], float(costs[list(loop)].sum())


def _between(cell: Polygon, labels: list[Label], right_across: bool) -> Iterator[tuple[Array, float]]:
    """Square to the walls, half way between labels that follow each other and differ."""
    edges = polygons.edges(cell)
    angle = mesh.main_angle(headings(edges), lengths(edges))[0]
    places, walls = np.array([label.at for label in labels]), Lines(edges)
    for axis in np.array([[np.cos(angle), np.sin(angle)], [-np.sin(angle), np.cos(angle)]]):
        order = np.argsort(dot(places, axis), kind="stable")
        for one, other in pairwise(order):
            same = (labels[one].name, labels[one].number) == (labels[other].name, labels[other].number)
            if same or dot(places[other] - places[one], axis) < _APART_M:
                continue
            middle, ways = (places[one] + places[other]) / 2, np.array([1, -1])[:, None] * leftward(axis)
            reach = walls.reach(np.stack([middle, middle]), ways, cell.length)
            if right_across or (np.isfinite(reach).all() and polygons.holds(cell, middle)):
                reach = np.full(2, cell.length) if right_across else reach
                yield (middle + ways * reach[:, None])[None], _FREE * float(reach.sum()) + 1


def _parts(cell: Polygon, lines: Array, places: Array) -> list[Polygon]:
    """Nothing unless it parts some labels from others, and leaves a room for each."""
    knife = shapely.multilinestrings(lines).buffer(HAIR_M, cap_style="square")
    parts = polygons.pieces(polygons.without(cell, knife))
    if len(parts) < 2 or len(labelled := set(_owners(parts, places).tolist())) < 2:
        return []
    return [part for part in parts if is_roomy(part)] if all(is_roomy(parts[i]) for i in labelled) else []


def _owners(parts: list[Polygon], places: Array) -> Array:
    owner = cell_at(parts, places)
    for i in np.flatnonzero(owner < 0):
        owner[i] = shapely.distance(parts, shapely.Point(places[i])).argmin()
    return owner


def _misfit(parts: list[Polygon], labels: list[Label], places: Array) -> float:
    cost, owner = 0.0, _owners(parts, places)
    for i, part in enumerate(parts):
        own = np.flatnonzero(owner == i)
        stated = [labels[one].area_m2 or 0.0 for one in own]
        if stated and all(stated):
            cost += _STATED * abs(np.log(part.area / sum(stated)))
        elif stated:
            cost += _OFF_CENTRE * part.centroid.distance(shapely.Point(places[own].mean(axis=0)))
    return cost
