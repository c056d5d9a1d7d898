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
from .cells import HAIR_M, Chords, cell_at, chords_of, cut, edges_of, once, sides_of, wide_parts
from .labels import Label
from .lines import NO_LINES, Lines, headings, joined, lengths

_WIDEST_OPENING_M = 8.0
_WIDEST_SINGLE_DOOR_M = 1.35
_MARGIN_M = 2 * _WIDEST_OPENING_M  # of open air round the drawing, so that no chord reaches its edge
_NOOK_M2 = 2.0
_PROUD_M = 0.12  # as far as a frame or a sill stands out of its wall


class Symbols(NamedTuple):
    """The segments that are drawn for something else than a wall."""

    swung: Array  # the leaves of doors that have a swing, shut
    doors: Array
    windows: Array
    either: Array  # of doors or of windows
    overhead: Array  # dashed ones of doors
    unknown: Array
    edges: Array  # of floors


@dataclass(eq=False)
class Enclosure:
    cells: list[Polygon]
    frame: Polygon
    shut: list[Array]  # all the lines that part cells
    filled: Array = field(default_factory=NO_LINES.copy)  # chords across gaps in which something unknown is drawn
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

    def shut_along(self, segments: Array) -> None:
        self.cells = cut(self.cells, segments)
        self.shut.append(segments)


def enclose(walls: Array, symbols: Symbols, labels: list[Label]) -> Enclosure:
    """`labels` are the sure ones."""
    points = joined([walls, symbols.doors, symbols.windows, symbols.either, symbols.edges]).reshape(-1, 2)
    frame = shapely.box(*(points.min(axis=0) - _MARGIN_M), *(points.max(axis=0) + _MARGIN_M))
    enclosure = Enclosure([frame], frame, [])
    enclosure.shut_along(walls)
    _shut_drawn_openings(enclosure, symbols)
    _shut_along_symbols(enclosure, symbols, Lines(walls))
    _shut_bare_doorways(enclosure, labels)
    _shut_gaps_to_the_outside(enclosure, labels)
    _shut_at_floor_edges(enclosure, symbols, labels)
    _shut_open_fronts(enclosure, labels)
    return enclosure


def _shut_drawn_openings(enclosure: Enclosure, symbols: Symbols) -> None:
    """Both faces of a wall go on past a gap that has a door or a window in it."""
    chords = chords_of(enclosure.cells, _WIDEST_OPENING_M)
    chords = chords.only(chords.at_wall_end | (chords.is_facing & (chords.width < WIDEST_DOORWAY_M)))
    depth = np.where(chords.at_wall_end, np.minimum(chords.thickness, 0.6), 0.15) + _PROUD_M
    drawn = joined([symbols.swung, symbols.doors, symbols.windows, symbols.either, symbols.overhead])
    is_named = Lines(drawn).cover(chords.ends, depth, _PROUD_M) >= 0.65
    others = chords.only(~is_named & chords.is_between_ends)
    others = others.only(Lines(symbols.unknown).cover(others.ends, others.thickness + 0.02, 0.02) >= 0.9)
    enclosure.filled = once(_parting(enclosure.cells, others, once(chords.only(is_named)))[0])
    enclosure.shut_along(joined([once(chords.only(is_named)), enclosure.filled]))


def _shut_along_symbols(enclosure: Enclosure, symbols: Symbols, walls: Lines) -> None:
    """Glazed screens and doors that are in no wall's gap. A leaf that stands open ends in the air, and is left out."""
    drawn = joined([symbols.doors, symbols.either, symbols.windows])
    beyond = drawn + np.array([-1, 1])[:, None] * 0.1 * headings(drawn)[:, None]
    is_held = (walls.distance(drawn, 1.0) < 0.2) | (Lines(joined([drawn, symbols.swung])).distance(beyond, 1.0) < 0.07)
    is_fixed = is_held.all(axis=1) | (lengths(drawn) > _WIDEST_SINGLE_DOOR_M)
    is_fixed[len(drawn) - len(symbols.windows) :] = True
    segments = joined([symbols.swung, drawn[is_fixed]])
    points = segments[:, :1] + np.array([0, 0.5, 1])[:, None] * (segments[:, 1:] - segments[:, :1])
    is_clear = Lines(edges_of(enclosure.cells)).distance(points, 1.0) > _PROUD_M
    enclosure.shut_along(segments[(is_clear & (cell_at(enclosure.cells, points) >= 0)).any(axis=1)])


def _shut_bare_doorways(enclosure: Enclosure, labels: list[Label]) -> None:
    """A gap as narrow as a door at the end of a wall, or a wider one between the ends of two."""
    chords = chords_of(enclosure.cells, WIDEST_DOORWAY_M)
    is_wall = chords.face > np.maximum(chords.thickness + 0.1, 0.35)  # and no pier or column
    is_narrow = chords.width < _WIDEST_SINGLE_DOOR_M
    chords = chords.only(chords.at_wall_end & (is_wall.astype(int) + is_narrow + chords.is_between_ends >= 2))
    chords, parts, sides = _parting(enclosure.cells, chords, NO_LINES)
    is_nook = np.array([part.area < _NOOK_M2 for part in parts] + [False])
    is_nook[cell_at(parts, _places(labels))] = False
    enclosure.bare = once(chords.only(~is_nook[sides].any(axis=1)))
    enclosure.shut_along(enclosure.bare)


def _shut_gaps_to_the_outside(enclosure: Enclosure, labels: list[Label]) -> None:
    """Wide gaps in an outer wall, such as a gate's or a shop window's."""
    chords = chords_of(enclosure.outside, _WIDEST_OPENING_M)
    _shut_from_outside(enclosure, chords.only(chords.is_between_ends), labels, needs_label=False)


def _shut_open_fronts(enclosure: Enclosure, labels: list[Label]) -> None:
    """A label still in the open air may stand in a bay with a wall missing."""
    if (cell_at(enclosure.outside, _places([one for one in labels if _is_indoors(one)])) >= 0).any():
        chords = chords_of(enclosure.outside, _WIDEST_OPENING_M)
        _shut_from_outside(enclosure, chords.only(chords.at_wall_end), labels, needs_label=True)


def _shut_from_outside(enclosure: Enclosure, chords: Chords, labels: list[Label], needs_label: bool) -> None:
    outside = enclosure.outside
    chords, parts, sides = _parting(outside, chords, NO_LINES)
    chords = chords.only(np.array([*map(enclosure.is_outside, parts), False])[sides].any(axis=1))
    chords, parts, sides = _parting(outside, chords, NO_LINES)
    walls = Lines(edges_of(outside))
    is_room = [
        not enclosure.is_outside(part) and _is_labelled(part, labels) is not False and _walled(part, walls) > 0.6
        and (not needs_label or bool(_is_labelled(part, labels)))
        for part in parts
    ]  # fmt: skip
    gaps = once(chords.only(np.array([*is_room, False])[sides].any(axis=1)))
    enclosure.unwalled += [part for part, is_one in zip(parts, is_room, strict=True) if is_one]
    enclosure.bare = joined([enclosure.bare, gaps])
    enclosure.shut_along(gaps)


def _shut_at_floor_edges(enclosure: Enclosure, symbols: Symbols, labels: list[Label]) -> None:
    """Where the façade is on another sheet, the floor's edge stands in for it. A porch has such an edge too."""
    outside, lines = enclosure.outside, joined([symbols.edges, symbols.unknown[lengths(symbols.unknown) > 1.0]])
    left = cut(outside, lines[lengths(lines) < 1000])
    if len(left) == len(outside):
        return
    open_air = polygons.union(polygons.grown(cell, 2 * HAIR_M) for cell in left if enclosure.is_outside(cell))
    walls = Lines(edges_of(outside))
    parts = [part for cell in outside for part in wide_parts(polygons.without(cell, open_air))]
    parts = [part for part in parts if is_roomy(part) and _walled(part, walls) > 0.6]
    nameless = [part for part in parts if _is_labelled(part, labels) is None]
    has_no_facade = sum(part.area for part in nameless) > 0.2 * sum(cell.area for cell in enclosure.inside)
    parts = [part for part in parts if _is_labelled(part, labels)] + (nameless if has_no_facade else [])
    if parts:
        taken = polygons.union(polygons.grown(part, 0.06) for part in parts)
        rest = [part for cell in outside for part in wide_parts(polygons.without(cell, taken))]
        enclosure.cells = enclosure.inside + parts + rest
        enclosure.unwalled += parts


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
    return any(map(_is_indoors, own)) if own else None


def _is_indoors(label: Label) -> bool:
    """An "entrance" or a "porch" that no walls close is outside the door."""
    return not label.is_outdoors and set(meanings_of(label.name)) != {"entrance_hall"}


def _places(labels: list[Label]) -> Array:
    return np.reshape([label.at for label in labels], (-1, 2))
