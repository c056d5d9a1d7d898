"""Parting an open plan between its labels, where no wall does."""

from collections.abc import Iterator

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

_LONGEST_CHORD_M = 15.0
_APART_M = 1.8  # labels that are closer are of one place
_ISLAND_M2 = 4.0  # a cut goes on through a column
_MOST_CHORDS, _MOST_LABELS = 80, 40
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
    for cuts in ([*_along_walls(whole), *_between(whole, labels, False)], _between(whole, labels, True)):
        tried = [
            (cost + _misfit(parts, labels, places), line)
            for line, cost in cuts
            if (parts := _parts(whole, line, places))
        ]
        for _, line in sorted(tried, key=lambda one: one[0]):
            if parts := _parts(cell, line, places):
                owner = _owners(parts, places)
                shares = (
                    [label for label, own in zip(labels, owner, strict=True) if own == i] for i in range(len(parts))
                )
                return [each for part, own in zip(parts, shares, strict=True) for each in parted(part, own)]
    return [(cell, labels)]


def _along_walls(cell: Polygon) -> Iterator[tuple[Array, float]]:
    chords = chords_of([cell], _LONGEST_CHORD_M)
    chords = chords.only(distinct(chords.ends, 0.05))
    costs = chords.width * np.where(chords.is_facing, _FACING, 1.0)
    for i in np.argsort(costs, kind="stable")[:_MOST_CHORDS]:
        yield chords.ends[i], float(costs[i])


def _between(cell: Polygon, labels: list[Label], right_across: bool) -> Iterator[tuple[Array, float]]:
    """Square to the walls, half way between labels that follow each other and differ."""
    edges = polygons.edges(cell)
    angle = mesh.main_angle(headings(edges), lengths(edges))[0]
    places, walls = np.array([label.at for label in labels]), Lines(edges)
    for axis in np.array([[np.cos(angle), np.sin(angle)], [-np.sin(angle), np.cos(angle)]]):
        order = np.argsort(dot(places, axis), kind="stable")
        for one, other in zip(order[:-1], order[1:], strict=True):  # noqa: RUF007
            same = (labels[one].name, labels[one].number) == (labels[other].name, labels[other].number)
            if same or dot(places[other] - places[one], axis) < _APART_M:
                continue
            middle, ways = (places[one] + places[other]) / 2, np.array([1, -1])[:, None] * leftward(axis)
            reach = walls.reach(np.stack([middle, middle]), ways, cell.length)
            if right_across or (np.isfinite(reach).all() and polygons.holds(cell, middle)):
                reach = np.full(2, cell.length) if right_across else reach
                yield middle + ways * reach[:, None], _FREE * float(reach.sum()) + 1


def _parts(cell: Polygon, line: Array, places: Array) -> list[Polygon]:
    """Nothing unless it parts some labels from others, and leaves a room for each."""
    knife = shapely.linestrings(line).buffer(HAIR_M, cap_style="square")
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
