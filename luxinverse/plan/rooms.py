"""Which cells are rooms, and what each is called."""

from dataclasses import replace

import numpy as np
import shapely
from shapely import Geometry as Shape
from shapely import Polygon

from ..arrays import Array
from ..building import polygons
from ..building.doorways import is_roomy
from ..geometry import mesh
from .cells import HAIR_M, cell_at, cut, edges_of
from .enclosing import Enclosure, Symbols
from .labels import Label, naming_layers
from .lines import Lines, headings, joined, leftward, lengths
from .outlines import Outline
from .parting import parted
from .plan import PlanRoom
from .roles import Roles

THINNEST_WALL_M = 0.05  # as a wall of one line is raised
_THICKEST_WALL_M = 0.7
_SHAFT_M2, _GAP_M = 4.0, 1.25  # a cell with no door and no label is no room if it is smaller, or narrower
_ORNAMENT_M = 0.16  # what is thinner on the outside of a wall is a railing, a sill or a fin
_CUBICLE_M2, _SCREEN_M = 3.5, 0.065  # the most that a cubicle has, and that its screens are thick


def find_rooms(
    enclosure: Enclosure, labels: list[Label], symbols: Symbols, outlines: list[Outline], treads: Array, roles: Roles
) -> tuple[list[PlanRoom], list[Polygon]]:
    """The rooms, and the cells that are open air."""
    cells = cut(enclosure.cells, edges_of(one.shape for one in outlines))
    open_air = [cell for cell in cells if enclosure.is_outside(cell)]
    cells = [cell for cell in cells if not enclosure.is_outside(cell)]
    sure = [label for label in labels if label.is_sure]
    doors = Lines(enclosure.ways_in(symbols))
    cells = _with_cubicles(cells, sure, doors) if not outlines else cells
    home = _homes(cells, sure)
    shares = ([label for label, own in zip(sure, home, strict=True) if own == i] for i in range(len(cells)))
    parts = [part for cell, own in zip(cells, shares, strict=True) for part in parted(cell, own)]
    cells = [cell for cell, _ in parts]

    others = [label for label in labels if not label.is_sure]
    room_of = cell_at(cells, np.reshape([label.at for label in others], (-1, 2)))
    layers = naming_layers(sure + others, np.append(np.full(len(sure), -1), room_of), len(cells), roles)
    steps = np.bincount(cell_at(cells, treads.mean(axis=1)) + 1, lengths(treads), len(cells) + 1)[1:]
    rooms = []
    for i, (cell, own) in enumerate(parts):
        more = [others[j] for j in np.flatnonzero(room_of == i)]
        room = _named(cell, own, [one for one in more if one.layer in layers or not (one.name or one.number)], outlines)
        is_stairs = (
            not room.name and max(1.2 * cell.area, 5) < steps[i] < 5.5 * cell.area
        )  # metres of tread; tiles have more
        rooms.append(replace(room, name="Stairs") if is_stairs else room)
    rooms, grounds = _without_grounds(rooms, doors, Lines(joined([symbols.windows, symbols.panes])), open_air)
    rooms, open_air = _without_shafts(rooms, doors), open_air + grounds
    return _at_full_size(rooms, enclosure), open_air


def walls_round(rooms: list[PlanRoom], open_air: list[Polygon]) -> Shape:
    """All that is near a roofed room and is no floor, and a thin wall where the room has none."""
    roofed = [room.outline for room in rooms if room.roofed]
    near = polygons.pieces(polygons.union(_grown(outline, _THICKEST_WALL_M) for outline in roofed))
    free = polygons.union(polygons.grown(cell, HAIR_M) for cell in open_air)
    solid = polygons.without(polygons.union(Polygon(piece.exterior) for piece in near), free)
    solid = polygons.without(solid, polygons.union(room.outline for room in rooms if not room.roofed))
    solid = _without_films(solid, _ORNAMENT_M).simplify(_ORNAMENT_M / 8)
    solid = polygons.union([solid, *(_grown(outline, THINNEST_WALL_M) for outline in roofed)])
    floors = polygons.union(roofed)
    # Rooms that are open to each other may miss by a hair, which must not become a wall.
    pieces = polygons.pieces(polygons.tidy(_without_films(polygons.without(solid, floors), HAIR_M)))
    return polygons.together(one for one in pieces if one.dwithin(floors, 0.01))


def _without_films(shape: Shape, width: float) -> Shape:
    return polygons.overlap(shape, _grown(_grown(shape, -width / 2), width / 2 + 1e-4))


def _grown(shape: Shape, metres: float) -> Shape:
    return polygons.buffer(shape, metres, join_style="mitre", mitre_limit=2)


def _with_cubicles(cells: list[Polygon], labels: list[Label], doors: Lines) -> list[Polygon]:
    """A small cell behind a screen is a cubicle or a worktop, and part of the room. So is a row of them.

    Where all walls are as thin as screens, one with a door is a room.
    """
    shapes = np.array(cells, object)
    tree = shapely.STRtree(shapes)
    one, other = tree.query(shapes, "dwithin", _SCREEN_M + 2 * HAIR_M)
    all_are_thin = (one != other).sum() > 0.6 * (tree.query(shapes, "dwithin", 0.4).shape[1] - len(cells))
    is_small = (shapely.area(shapes) < _CUBICLE_M2) | ~np.array([is_roomy(cell) for cell in cells], bool)
    if all_are_thin:
        is_small[doors.tree.query(shapes, "dwithin", 0.1)[0]] = False
    is_labelled = np.isin(np.arange(len(cells)), cell_at(cells, np.reshape([label.at for label in labels], (-1, 2))))
    is_small &= ~(is_labelled & all_are_thin)
    rows = is_small[one] & is_small[other] & ~(is_labelled[one] & is_labelled[other])
    group = np.arange(len(cells))
    for row in mesh.members(mesh.components(len(cells), one[rows], other[rows])):
        beside = np.unique(other[np.isin(one, row) & ~is_small[other] & ~(is_labelled[other] & is_labelled[row].any())])
        if is_small[row[0]] and len(beside):
            reach = polygons.union(_grown(cells[i], 2 * _SCREEN_M) for i in row)
            group[row] = max(beside, key=lambda i: polygons.overlap(reach, cells[i]).area)
        elif not all_are_thin:
            group[row] = row[0]
    merged = (
        [cells[row[0]]]
        if len(row) == 1
        else polygons.pieces(polygons.closed(polygons.union(shapes[row]), 2 * _SCREEN_M))
        for row in mesh.members(group)
    )
    return [cell for some in merged for cell in some]


def _homes(cells: list[Polygon], labels: list[Label]) -> Array:
    """The cell of each label. One that is too large for a small room may spill out of it, or stand beside it."""
    places = np.reshape([label.at for label in labels], (-1, 2))
    home, tree = cell_at(cells, places), shapely.STRtree(cells)
    for i, label in enumerate(labels):
        if home[i] >= 0 and (home == home[i]).sum() == 1:
            continue
        point = shapely.Point(label.at)
        reach = max(label.reach_m, 1.0) if label.area_m2 else 0.3 * (home[i] < 0)
        near = [j for j in tree.query(point, "dwithin", reach) if j not in home and is_roomy(cells[j])]
        fitting = [j for j in near if not label.area_m2 or abs(np.log(cells[j].area / label.area_m2)) < 0.2]
        home[i] = min(fitting, key=lambda j: cells[j].distance(point), default=home[i])
    return home


def _named(cell: Polygon, sure: list[Label], others: list[Label], outlines: list[Outline]) -> PlanRoom:
    centre = np.array(cell.centroid.coords[0])
    others = sorted(others, key=lambda label: float(np.linalg.norm(label.at - centre)))
    chosen = sure or [label for label in others if label.name][:1]
    inner = cell.point_on_surface()
    drawn = [one for one in outlines if one.shape.contains(inner) and cell.area > one.shape.area / 4]
    name = " / ".join(dict.fromkeys(label.name for label in chosen)) or next(
        (one.name for one in drawn if one.name), ""
    )
    numbers = [label.number for label in chosen] + [one.number for one in drawn]
    numbers += [label.number for label in others if not label.name and len(label.number) > 2][:1]
    areas = [label.area_m2 for label in chosen if label.area_m2]
    areas = areas or [label.area_m2 for label in others if label.area_m2 and not label.name][:1]
    roofed = not (chosen and all(label.is_outdoors for label in chosen))
    return PlanRoom(name, next(filter(None, numbers), ""), cell, sum(areas) or None, roofed)


def _without_grounds(
    rooms: list[PlanRoom], doors: Lines, windows: Lines, open_air: list[Polygon]
) -> tuple[list[PlanRoom], list[Polygon]]:
    """Less the land inside a sheet's border or a boundary wall, which is returned too.

    Like an open office round its core, it has rooms within it. But it has no door or window of its own, and either it
    is closed by one line or few doors lead onto it.
    """
    shapes = np.array([room.outline for room in rooms], object)
    inner, beyond = shapely.STRtree(shapely.point_on_surface(shapes)), shapely.STRtree([*shapes, *open_air])

    def is_grounds(room: PlanRoom) -> bool:
        cell = room.outline
        if room.name or not cell.interiors:
            return False
        held = len(inner.query(Polygon(cell.exterior), "contains")) - 1
        if held < max((len(rooms) - 1) / 3, 1) or any(
            len(one.tree.query(cell.exterior, "dwithin", 0.35)) for one in (doors, windows)
        ):
            return False
        reached = np.unique(
            beyond.query(doors.tree.geometries[doors.tree.query(cell, "dwithin", 0.35)], "dwithin", 0.35)[1]
        )
        is_one_line = len(beyond.query(cell.exterior, "dwithin", _SCREEN_M)) > 1
        return is_one_line or (len(doors.segments) > 0 and len(reached) - 1 <= max(held / 3, 2))

    found = list(map(is_grounds, rooms))
    return [room for room, one in zip(rooms, found, strict=True) if not one], list(shapes[np.array(found, bool)])


def _without_shafts(rooms: list[PlanRoom], doors: Lines) -> list[PlanRoom]:
    """Less what has no name and no way in, and is small or a strip."""
    has_door = [len(doors.tree.query(room.outline, "dwithin", 0.35)) > 0 for room in rooms]
    doors_are_drawn = sum(has_door) > len(rooms) / 4

    def is_room(room: PlanRoom, has_a_door: bool) -> bool:
        cell = room.outline
        if room.name or room.number:
            return polygons.is_wider(cell, 0.58)
        is_large = polygons.is_wider(cell, _GAP_M) and (cell.area > _SHAFT_M2 or not doors_are_drawn)
        return is_roomy(cell) and (has_a_door or is_large)

    return [room for room, has_a_door in zip(rooms, has_door, strict=True) if is_room(room, has_a_door)]


def _at_full_size(rooms: list[PlanRoom], enclosure: Enclosure) -> list[PlanRoom]:
    """Each reaches its lines. But a wall of one line needs some thickness, which its two sides give up."""
    shut = joined(enclosure.shut)
    cells = [*(room.outline for room in rooms), *enclosure.outside]
    points = shut[:, :1] + np.array([0.1, 0.5, 0.9])[:, None] * (shut[:, 1:] - shut[:, :1])
    aside = 4 * HAIR_M * leftward(headings(shut))[:, None]
    left, right = cell_at(cells, points + aside), cell_at(cells, points - aside)
    is_inside = (cell_at(cells, points) >= 0).all(axis=1)  # as a screen is, or what was taken for furniture
    is_single = ((left >= 0) & (right >= 0)).any(axis=1) & ~is_inside
    thin = shapely.STRtree(
        polygons.buffer(shapely.linestrings(shut[is_single]), THINNEST_WALL_M / 2, cap_style="square")
    )
    shapes = [_grown(room.outline, HAIR_M) for room in rooms]
    tree, found = shapely.STRtree(shapes), []
    for i, (room, shape) in enumerate(zip(rooms, shapes, strict=True)):
        taken = [
            *thin.geometries[thin.query(shape, "intersects")],
            *(shapes[j] for j in tree.query(shape, "overlaps") if j < i),
        ]
        pieces = polygons.pieces(polygons.tidy(polygons.without(shape, polygons.union(taken))))
        found += [replace(room, outline=piece) for piece in pieces[:1]]
    return found
