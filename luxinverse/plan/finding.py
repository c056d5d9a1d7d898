"""From linework in metres to rooms, walls, openings and furniture."""

from dataclasses import dataclass

import numpy as np
import shapely
from shapely import Geometry as Shape
from shapely import Polygon

from ..arrays import Array
from ..errors import InputError
from .enclosing import Enclosure, Symbols, enclose
from .furniture import find_furniture
from .labels import Label, labels_of
from .lines import LONGEST_M, Lines, box_sides, distinct, extents, joined
from .linework import Linework
from .openings import Sign, find_openings, unnamed_fillings
from .outlines import Outline, find_outlines
from .plan import Furnishing, Opening, PlanRoom
from .roles import Roles
from .rooms import find_rooms, walls_round
from .swings import Arcs, Swings, find_swings
from .walls import Walls, readings

MAX_WALL_LINES = 100_000
_LARGEST_FURNITURE_M, _THICKEST_WINDOW_M = 4.0, 0.45
_SMALLEST_PLAN_M2 = 3.0  # of its largest room; less, and it is a drawing of something else
_ENOUGH = 0.7  # of the labels and the doors, that a reading of the walls must find rooms for


@dataclass(eq=False)
class Reading:
    """The rooms that one way of reading the walls gives."""

    walls: Walls
    symbols: Symbols
    enclosure: Enclosure
    rooms: list[PlanRoom]
    open_air: list[Polygon]
    score: float


@dataclass(eq=False)
class Found:
    reading: Reading
    roles: Array  # of each segment, as it turned out
    labels: list[Label]


@dataclass(eq=False)
class Built:
    walls: Shape
    openings: list[Opening]
    furniture: list[Furnishing]
    windows_are_guessed: bool


def find(linework: Linework, names: Array, arcs: Arcs, roles: Roles) -> Found | None:
    """`names` are the segments' roles by their names. The first reading that is good enough wins, or else the best."""
    is_door = np.isin(names, ("doors", "openings"))
    swings = find_swings(linework, arcs, is_door, np.isin(names, ("walls", "mixed", "windows")))
    kinds = _by_shape(linework, names, swings)
    outlines = find_outlines(linework, kinds)
    kinds[np.isin(linework.stroke_of, [one.strokes for one in outlines])] = "rooms"
    labels, best = labels_of(linework.texts, roles), None
    has_labels = any(label.is_sure for label in labels)
    for walls in readings(linework, kinds, swings.shut, has_labels, roles.settings.walls is not None):
        if len(walls.segments) > MAX_WALL_LINES:
            raise InputError(
                f"{len(walls.segments):,} of its lines may be walls, and the limit is {MAX_WALL_LINES:,}. "
                "Name the walls' layers under [plan] walls, or one drawing under [plan] within"
            )
        if len(walls.segments) and (reading := _read(linework, kinds, walls, swings, labels, outlines, roles)):
            best = reading if best is None or reading.score > best.score + 0.1 else best
            if best.score >= _ENOUGH:
                break
    if best is None:
        return None
    return Found(best, np.where(best.walls.taken, "walls", kinds), labels)


def build(linework: Linework, found: Found, rooms: list[PlanRoom]) -> Built:
    """For those of the rooms that are to be raised."""
    reading, symbols = found.reading, found.reading.symbols
    walls = walls_round(rooms, reading.open_air)
    roofed = [room.outline for room in rooms if room.roofed]
    signs: dict[Sign, Array] = {
        "swung": symbols.swung,
        "doors": joined([symbols.doors, reading.enclosure.gates]),
        "windows": symbols.windows,
        "either": joined([symbols.either, reading.enclosure.filled]),
        "bare": reading.enclosure.bare,
        "panes": symbols.panes,
    }
    is_guessed = not len(symbols.windows) and not len(symbols.either)
    has_no_doors = not len(symbols.swung) and not len(symbols.doors) and not len(symbols.either)
    if is_guessed or has_no_doors:
        windows, doors = unnamed_fillings(roofed, walls, joined([reading.walls.segments, symbols.unknown]))
        signs["windows"] = windows if is_guessed else signs["windows"]
        signs["doors"] = doors if has_no_doors else signs["doors"]
    furniture = find_furniture(linework.only(np.isin(found.roles, ("furniture", "mixed")) & ~linework.dashed), rooms)
    return Built(walls, find_openings(roofed, walls, signs), furniture, is_guessed)


def _by_shape(linework: Linework, names: Array, swings: Swings) -> Array:
    """A small block with no telling name is a door if it has a swing, and furniture unless it is slim."""
    kinds = names.astype("U9")
    for depth in range(linework.inserts_of.shape[1]):
        placed = np.flatnonzero((linework.inserts_of[:, depth] >= 0) & (kinds == "mixed"))
        if not len(placed):
            continue
        insert = np.unique(linework.inserts_of[placed, depth], return_inverse=True)[1]
        lower, upper = extents(linework.segments[placed], insert)
        is_small = (upper - lower).max(axis=1, initial=0) < _LARGEST_FURNITURE_M
        order = np.argsort(insert, kind="stable")
        points = shapely.multipoints(
            linework.segments[placed[order]].reshape(-1, 2), indices=np.repeat(insert[order], 2)
        )
        width = box_sides(points)[0]
        has_swing = np.bincount(insert, swings.symbols[placed]) > 0
        kinds[placed[(is_small & (width > _THICKEST_WINDOW_M))[insert]]] = "furniture"
        kinds[placed[(is_small & has_swing)[insert]]] = "doors"
    kinds[swings.symbols] = "swings"
    return kinds


def _read(
    linework: Linework,
    kinds: Array,
    walls: Walls,
    swings: Swings,
    labels: list[Label],
    outlines: list[Outline],
    roles: Roles,
) -> Reading | None:
    dashed = linework.dashed

    def drawn(*some: str, among: Array = ~dashed) -> Array:
        segments = linework.segments[
            np.isin(kinds, some) & among & (linework.lengths > 0.02) & (linework.lengths < LONGEST_M)
        ]
        return segments[distinct(segments)]

    symbols = Symbols(
        swung=swings.shut,
        doors=drawn("doors"),
        windows=drawn("windows"),
        either=drawn("openings"),
        panes=walls.panes,
        overhead=drawn("doors", "openings", among=dashed),
        unknown=drawn("mixed", among=~dashed & ~walls.taken),
        edges=drawn("edges"),
    )
    sure = [label for label in labels if label.is_sure]
    enclosure = enclose(walls.segments, symbols, sure)
    enclosure.cells = _without_furniture(enclosure, walls)
    treads = joined([walls.treads, drawn("stairs", among=linework.lengths < 4)])
    rooms, open_air = find_rooms(enclosure, labels, symbols, outlines, treads, roles)
    if max((room.outline.area for room in rooms if room.roofed), default=0) < _SMALLEST_PLAN_M2:
        return None
    return Reading(walls, symbols, enclosure, rooms, open_air, _score(rooms, sure, swings.shut))


def _without_furniture(enclosure: Enclosure, walls: Walls) -> list[Polygon]:
    """What stands free in a room, and was only guessed to be a wall, is more likely a row of desks."""
    sure, tree = Lines(walls.segments[walls.is_sure]), shapely.STRtree(enclosure.cells)
    cells, lost = list(enclosure.cells), set()
    for i, cell in enumerate(cells):
        kept = []
        for hole in map(Polygon, cell.interiors):
            held = tree.query(hole, "contains")
            has_rooms = any(enclosure.cells[one].area > _SMALLEST_PLAN_M2 for one in held)
            if has_rooms or enclosure.is_outside(cell) or len(sure.tree.query(hole, "intersects")):
                kept.append(hole.exterior)
            else:
                lost.update(held.tolist())
        cells[i] = Polygon(cell.exterior, kept)
    return [cell for i, cell in enumerate(cells) if i not in lost]


def _score(rooms: list[PlanRoom], labels: list[Label], doors: Array) -> float:
    """The share of the labels and the doors that are in or at a room. Two labels in one count once."""
    tree = shapely.STRtree([room.outline for room in rooms])
    places = shapely.points(
        np.reshape([label.at for label in labels if label.is_known and not label.is_outdoors], (-1, 2))
    )
    labelled = len(np.unique(tree.query(places, "dwithin", 0.2)[1]))
    served = len(np.unique(tree.query(shapely.points(doors.mean(axis=1)), "dwithin", 0.5)[0]))
    return (min(labelled, len(places)) + served + 0.5) / (len(places) + len(doors) + 0.5)
