"""From walls with gaps in them to closed cells: each step shuts what it has a reason to, the surest first."""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
import shapely
from shapely import Polygon

from ..arrays import Array
from ..building import polygons
from ..building.doorways import is_roomy
from ..building.room_names import meanings_of
from ..building.walls import WIDEST_DOORWAY_M
from .cells import HAIR_M, THICKEST_M, Chords, cell_at, chords_of, cut, edges_of, once, sides_of, wide_parts
from .labels import Label
from .lines import NO_LINES, Lines, headings, joined, lengths

_WIDEST_OPENING_M = 8.0
_WIDEST_SINGLE_DOOR_M = 1.35
_MARGIN_M = 2 * _WIDEST_OPENING_M  # of open air round the drawing, so that no chord reaches its edge
_NOOK_M2, _NOOK_AMONG_LABELS_M2 = 2.0, 12.0  # a part with no label that is smaller belongs to the room before it
_MOSTLY = 0.6  # of the edge of a room that is open to the outside; a yard in the angle of two wings has half
_NEARLY_ALL = 0.85
_DEEPEST_REVEAL_M = 0.55  # a door that is set back further stands in a recess of the room
_BALCONY_M2 = 60.0
_PROUD_M = 0.12  # as far as a frame or a sill stands out of its wall


class Symbols(NamedTuple):
    """The segments that are drawn for something else than a wall."""

    swung: Array  # the leaves of doors that have a swing, shut
    doors: Array
    windows: Array
    either: Array  # of doors or of windows
    panes: Array  # the same by their looks, and shut
    overhead: Array  # dashed ones of doors
    unknown: Array
    edges: Array  # of floors


@dataclass(eq=False)
class Enclosure:
    cells: list[Polygon]
    frame: Polygon
    shut: list[Array]  # all the lines that part cells
    filled: Array = field(default_factory=NO_LINES.copy)  # chords across gaps in which something unknown is drawn
    gates: Array = field(default_factory=NO_LINES.copy)  # across gaps with a door that slides before them or lifts
    bare: Array = field(default_factory=NO_LINES.copy)  # and across gaps in which nothing is
    unwalled: list[Polygon] = field(default_factory=list)  # cells that were shut where no wall is drawn

    def is_outside(self, cell: Polygon) -> bool:
        return bool(cell.bounds[0] < self.frame.bounds[0] + 1)

    @property
    def outside(self) -> list[Polygon]:
        return [cell for cell in self.cells if self.is_outside(cell)]

    @property
    def inside(self) -> list[Polygon]:
        return [cell for cell in self.cells if not self.is_outside(cell)]

    def ways_in(self, symbols: Symbols) -> Array:
        """The lines of all that may be a door."""
        return joined([symbols.swung, symbols.doors, symbols.either, self.gates, self.filled, self.bare])

    def shut_along(self, segments: Array) -> None:
        self.cells = cut(self.cells, segments)
        self.shut.append(segments)


def enclose(walls: Array, symbols: Symbols, labels: list[Label]) -> Enclosure:
    """`labels` are the sure ones."""
    points = joined([walls, symbols.doors, symbols.windows, symbols.either, symbols.panes, symbols.edges]).reshape(
        -1, 2
    )
    frame = shapely.box(*(points.min(axis=0) - _MARGIN_M), *(points.max(axis=0) + _MARGIN_M))
    enclosure = Enclosure([frame], frame, [])
    enclosure.shut_along(walls)
    _shut_drawn_openings(enclosure, symbols)
    _shut_along_symbols(enclosure, symbols, Lines(walls))
    _shut_along_panes(enclosure, symbols.panes)
    _shut_bare_doorways(enclosure, labels)
    _shut_gaps_to_the_outside(enclosure, labels, WIDEST_DOORWAY_M)
    _shut_at_floor_edges(enclosure, symbols, labels)
    for widest in _WIDEST_OPENING_M / 2 + 1, _WIDEST_OPENING_M:  # the narrower first: it may close all behind it
        _shut_gaps_to_the_outside(enclosure, labels, widest)
    return enclosure


def _shut_drawn_openings(enclosure: Enclosure, symbols: Symbols) -> None:
    """Both faces of a wall go on past a gap that has a door or a window in it."""
    chords = chords_of(enclosure.cells, _WIDEST_OPENING_M)
    chords = chords.only(chords.at_wall_end | (chords.is_facing & (chords.width < WIDEST_DOORWAY_M)))
    depth = np.where(chords.thickness < _DEEPEST_REVEAL_M, chords.thickness, 0.05) + _PROUD_M
    drawn = joined([symbols.swung, symbols.doors, symbols.windows, symbols.either, symbols.overhead])
    is_named = Lines(drawn).cover(chords.ends, depth, _PROUD_M) >= 0.65
    gates = chords.only(is_named)
    gates = gates.only(Lines(joined([symbols.doors, symbols.overhead])).cover(gates.ends, 0.0, _PROUD_M) >= 0.65)
    enclosure.gates = once(gates)
    others = chords.only(~is_named & chords.at_wall_end)
    has_panes = Lines(symbols.panes).cover(others.ends, others.thickness + 0.02, 0.02) >= 0.65
    has_lines = Lines(symbols.unknown).cover(others.ends, others.thickness + 0.02, 0.02) >= 0.75
    others = others.only(has_panes | (has_lines & others.is_between_ends))
    enclosure.filled = once(_parting(enclosure.cells, others, once(chords.only(is_named)))[0])
    enclosure.shut_along(joined([once(chords.only(is_named)), enclosure.filled]))


def _shut_along_symbols(enclosure: Enclosure, symbols: Symbols, walls: Lines) -> None:
    """Glazed screens and doors that are in no wall's gap. A leaf that stands open ends in the air, and is left out."""
    drawn = joined([symbols.doors, symbols.either, symbols.windows])
    beyond = drawn + np.array([-1, 1])[:, None] * 0.1 * headings(drawn)[:, None]
    is_held = (walls.distance(drawn, 1.0) < 0.2) | (Lines(joined([drawn, symbols.swung])).distance(beyond, 1.0) < 0.07)
    is_fixed = is_held.all(axis=1) | (lengths(drawn) > _WIDEST_SINGLE_DOOR_M)
    is_fixed[len(symbols.doors) + len(symbols.either) :] = True
    segments = joined([symbols.swung, drawn[is_fixed]])
    points = segments[:, :1] + np.array([0, 0.5, 1])[:, None] * (segments[:, 1:] - segments[:, :1])
    is_clear = Lines(edges_of(enclosure.cells)).distance(points, 1.0) > _PROUD_M
    enclosure.shut_along(segments[(is_clear & (cell_at(enclosure.cells, points) >= 0)).any(axis=1)])


def _shut_along_panes(enclosure: Enclosure, panes: Array) -> None:
    """Only against the outside. Indoors, two close lines in no wall's gap are as likely the edges of two desks."""
    outside = enclosure.outside
    if len(left := cut(outside, panes)) > len(outside):
        open_air = polygons.union(cell for cell in left if enclosure.is_outside(cell))
        enclosure.shut_along(panes[shapely.dwithin(shapely.linestrings(panes), open_air.boundary, 2 * _PROUD_M)])


def _shut_bare_doorways(enclosure: Enclosure, labels: list[Label]) -> None:
    """A gap as narrow as a door at the end of a wall, or a wider one between the ends of two."""
    chords = chords_of(enclosure.cells, WIDEST_DOORWAY_M)
    is_wall = chords.face > np.maximum(chords.thickness + 0.1, 0.35)  # and no pier or column
    is_narrow = chords.width < _WIDEST_SINGLE_DOOR_M
    chords = chords.only(chords.at_wall_end & (is_wall.astype(int) + is_narrow + chords.is_between_ends >= 2))
    chords, parts, sides = _parting(enclosure.cells, chords, NO_LINES)
    is_labelled = np.isin(np.arange(len(parts)), cell_at(parts, _places(labels)))
    largest = _NOOK_AMONG_LABELS_M2 if is_labelled.sum() > len(parts) / 2 else _NOOK_M2
    is_nook = ~is_labelled & (shapely.area(np.array(parts, object)) < largest)
    enclosure.bare = once(chords.only(~is_nook[sides].any(axis=1)))
    enclosure.shut_along(enclosure.bare)


def _shut_gaps_to_the_outside(enclosure: Enclosure, labels: list[Label], widest: float) -> None:
    """Such as a gate's, a shop window's, or the open front of a bay."""
    outside = enclosure.outside
    chords = chords_of(outside, widest)
    is_wall = chords.face > np.minimum(chords.thickness, THICKEST_M) + 0.1
    chords = chords.only(
        chords.is_between_ends | (is_wall & (widest <= WIDEST_DOORWAY_M or _has_stray_labels(enclosure, labels)))
    )
    chords, parts, sides = _parting(outside, chords, NO_LINES)
    is_open = np.array([enclosure.is_outside(part) for part in parts], bool)
    chords, parts, sides = _parting(outside, chords.only(is_open[sides].any(axis=1)), NO_LINES)
    walls = Lines(edges_of(outside))

    def is_room(i: int) -> bool:
        """With no label, it takes gaps between the ends of walls, or next to no gap at all."""
        is_labelled = _is_labelled(parts[i], labels)
        if enclosure.is_outside(parts[i]) or is_labelled is False:
            return False
        is_likely = is_labelled or chords.is_between_ends[(sides == i).any(axis=1)].all()
        return _walled(parts[i], walls) > (_MOSTLY if is_likely else _NEARLY_ALL if widest <= WIDEST_DOORWAY_M else 1)

    rooms = [i for i in np.unique(sides) if is_room(i)]
    gaps = once(chords.only(np.isin(sides, rooms).any(axis=1)))
    enclosure.unwalled += [parts[i] for i in rooms if widest > WIDEST_DOORWAY_M]
    enclosure.bare = joined([enclosure.bare, gaps])
    enclosure.shut_along(gaps)


def _shut_at_floor_edges(enclosure: Enclosure, symbols: Symbols, labels: list[Label]) -> None:
    """Where the façade is on another sheet, the floor's edge stands in for it. A porch has such an edge too."""
    parts = _within(enclosure, symbols.edges)
    nameless = [part for part in parts if _is_labelled(part, labels) is None]
    windows = Lines(joined([symbols.windows, symbols.either]))  # which look out on a balcony
    nameless = [
        part for part in nameless if not len(windows.tree.query(part, "dwithin", 0.4)) or part.area > _BALCONY_M2
    ]
    area = sum(part.area for part in nameless)
    has_no_facade = len(nameless) > 3 or area > 0.2 * sum(cell.area for cell in enclosure.inside)
    _take_from_outside(enclosure, [part for part in parts if _is_labelled(part, labels)] + nameless * has_no_facade)
    if _has_stray_labels(enclosure, labels):
        parts = _within(enclosure, joined([symbols.edges, symbols.unknown[lengths(symbols.unknown) > 0.3]]))
        _take_from_outside(enclosure, [part for part in parts if _is_labelled(part, labels)])


def _within(enclosure: Enclosure, lines: Array) -> list[Polygon]:
    """The parts of the outside that these lines close off, and that are mostly walled."""
    outside = enclosure.outside
    if len(left := cut(outside, lines)) == len(outside):
        return []
    open_air = polygons.union(polygons.grown(cell, 2 * HAIR_M) for cell in left if enclosure.is_outside(cell))
    walls = Lines(edges_of(outside))
    parts = [part for cell in outside for part in wide_parts(polygons.without(cell, open_air))]
    return [part for part in parts if is_roomy(part) and _walled(part, walls) > _MOSTLY]


def _take_from_outside(enclosure: Enclosure, parts: list[Polygon]) -> None:
    if parts:
        taken = polygons.union(polygons.grown(part, 0.06) for part in parts)
        rest = [part for cell in enclosure.outside for part in wide_parts(polygons.without(cell, taken))]
        enclosure.cells = enclosure.inside + parts + rest
        enclosure.unwalled += parts


def _has_stray_labels(enclosure: Enclosure, labels: list[Label]) -> bool:
    return bool((cell_at(enclosure.outside, _places([one for one in labels if _is_indoors(one)])) >= 0).any())


def _parting(cells: list[Polygon], chords: Chords, others: Array) -> tuple[Chords, list[Polygon], Array]:
    """Those that have two different parts on their sides, once they and the others are shut; the parts; the sides."""
    if not len(chords.ends):
        return chords, cells, np.zeros((0, 2), int)
    parts = [part for part in cut(cells, joined([once(chords), others])) if is_roomy(part)]
    sides = sides_of(chords, cells, parts)
    parting = (sides >= 0).all(axis=1) & (sides[:, 0] != sides[:, 1])
    return chords.only(parting), parts, sides[parting]


def _walled(part: Polygon, walls: Lines) -> float:
    """The share of its edge that is wall."""
    return float((walls.distance(polygons.along_edges(part, 0.25)[0], 1.0) < 0.05).mean())


def _is_labelled(part: Polygon, labels: list[Label]) -> bool | None:
    """True if a label says that it is indoors, False if it has only others, and None if it has none."""
    own = [label for label, is_in in zip(labels, polygons.holds(part, _places(labels)), strict=True) if is_in]
    own = [label for label in own if label.is_known]
    return any(map(_is_indoors, own)) if own else None


def _is_indoors(label: Label) -> bool:
    """An "entrance" or a "porch" that no walls close is outside the door."""
    return label.is_known and not label.is_outdoors and set(meanings_of(label.name)) != {"entrance_hall"}


def _places(labels: list[Label]) -> Array:
    return np.reshape([label.at for label in labels], (-1, 2))
