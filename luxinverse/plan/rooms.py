"""Which cells are rooms, and what each is called."""

from dataclasses import replace

import numpy as np
import shapely
from shapely import Geometry as Shape
from shapely import Polygon

from ..arrays import Array
from ..building import polygons
from ..building.doorways import is_roomy
from .cells import HAIR_M, cell_at, cut, edges_of
from .enclosing import Enclosure
from .labels import Label, naming_layers
from .lines import Lines, headings, joined, leftward, lengths
from .outlines import Outline
from .parting import parted
from .plan import PlanRoom
from .roles import Roles

THINNEST_WALL_M = 0.05  # as a wall of one line is raised
_THICKEST_WALL_M = 0.7
_SHAFT_M2, _GAP_M = 4.0, 1.25  # a cell with no door and no label is no room if it is smaller, or narrower
_FREE_STANDING_M2 = 12.0


def find_rooms(
    enclosure: Enclosure, labels: list[Label], outlines: list[Outline], ways_in: Array, treads: Array, roles: Roles
) -> tuple[list[PlanRoom], list[Polygon]]:
    """The rooms, and the cells that are open air. `ways_in` are the lines of doors."""
    cells = cut(enclosure.cells, edges_of(one.shape for one in outlines))
    open_air = [cell for cell in cells if enclosure.is_outside(cell)]
    cells = [cell for cell in cells if not enclosure.is_outside(cell)]
    sure = [label for label in labels if label.is_sure]
    home = _homes(cells, sure)
    shares = ([label for label, own in zip(sure, home, strict=True) if own == i] for i in range(len(cells)))
    parts = [part for cell, own in zip(cells, shares, strict=True) for part in parted(cell, own)]
    cells = [cell for cell, _ in parts]

    others = [label for label in labels if not label.is_sure]
    room_of = cell_at(cells, np.reshape([label.at for label in others], (-1, 2)))
    layers = naming_layers(sure + others, np.append(np.full(len(sure), -1), room_of), roles)
    steps = np.bincount(cell_at(cells, treads.mean(axis=1)) + 1, lengths(treads), len(cells) + 1)[1:]
    rooms = []
    for i, (cell, own) in enumerate(parts):
        more = [others[j] for j in np.flatnonzero(room_of == i)]
        room = _named(cell, own, [one for one in more if one.layer in layers or not (one.name or one.number)], outlines)
        is_stairs = not room.name and steps[i] > max(1.2 * cell.area, 5)  # a flight has 3.5 m of treads to a m²
        rooms.append(replace(room, name="Stairs") if is_stairs else room)
    rooms, left = _without_shafts(rooms, Lines(joined([ways_in, enclosure.bare, enclosure.filled])))
    outer = Lines(edges_of(open_air))
    open_air += [cell for cell in left if cell.area > 100 or len(outer.tree.query(cell, "dwithin", 0.25))]
    return _at_full_size(rooms, enclosure), open_air


def walls_round(rooms: list[PlanRoom], open_air: list[Polygon]) -> Shape:
    """All that is near a roofed room and is no floor, and a thin wall where the room has none."""
    roofed = [room.outline for room in rooms if room.roofed]
    near = polygons.pieces(polygons.union(_grown(outline, _THICKEST_WALL_M) for outline in roofed))
    free = polygons.union(polygons.grown(cell, HAIR_M) for cell in open_air)
    solid = polygons.without(polygons.union(Polygon(piece.exterior) for piece in near), free)
    solid = polygons.without(solid, polygons.union(room.outline for room in rooms if not room.roofed))
    solid = polygons.union([solid, *(_grown(outline, THINNEST_WALL_M) for outline in roofed)])
    floors = polygons.union(roofed)
    pieces = polygons.pieces(polygons.tidy(polygons.without(solid, floors)))
    return polygons.together(one for one in pieces if polygons.is_wider(one, 0.02) and one.dwithin(floors, 0.01))


def _grown(shape: Polygon, metres: float) -> Shape:
    return polygons.buffer(shape, metres, join_style="mitre", mitre_limit=2)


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
    drawn = [one for one in outlines if one.shape.contains(inner)]
    name = " / ".join(dict.fromkeys(label.name for label in chosen)) or next(
        (one.name for one in drawn if one.name), ""
    )
    numbers = [label.number for label in chosen] + [one.number for one in drawn]
    numbers += [label.number for label in others if not label.name and len(label.number) > 2][:1]
    areas = [label.area_m2 for label in chosen if label.area_m2]
    areas = areas or [label.area_m2 for label in others if label.area_m2 and not label.name][:1]
    roofed = not (chosen and all(label.is_outdoors for label in chosen))
    return PlanRoom(name, next(filter(None, numbers), ""), cell, sum(areas) or None, roofed)


def _without_shafts(rooms: list[PlanRoom], ways_in: Lines) -> tuple[list[PlanRoom], list[Polygon]]:
    """Less what has no name and no way in, and is small, or a strip, or the land round the building."""
    has_door = [len(ways_in.tree.query(room.outline, "dwithin", 0.35)) > 0 for room in rooms]
    doors_are_drawn = sum(has_door) > len(rooms) / 4
    points = shapely.STRtree([room.outline.point_on_surface() for room in rooms])

    def is_room(room: PlanRoom, has_a_door: bool) -> bool:
        cell = room.outline
        if room.name or room.number:
            return is_roomy(cell) or polygons.is_wider(cell, 0.58)
        if cell.interiors and _is_grounds(cell, points, ways_in, len(rooms)):
            return False
        is_large = polygons.is_wider(cell, _GAP_M) and (cell.area > _SHAFT_M2 or not doors_are_drawn)
        return is_roomy(cell) and (has_a_door or is_large)

    kept = list(map(is_room, rooms, has_door))
    left = [room.outline for room, is_kept in zip(rooms, kept, strict=True) if not is_kept]
    return [room for room, is_kept in zip(rooms, kept, strict=True) if is_kept], left


def _is_grounds(cell: Polygon, points: shapely.STRtree, ways_in: Lines, count: int) -> bool:
    """A border or a boundary wall has most rooms inside it, and no door or window of its own."""
    held = len(points.query(Polygon(cell.exterior), "contains")) - 1
    return held >= max((count - 1) / 3, 1) and not len(ways_in.tree.query(cell.exterior, "dwithin", 0.35))


def _at_full_size(rooms: list[PlanRoom], enclosure: Enclosure) -> list[PlanRoom]:
    """Each reaches its lines. But a wall of one line needs some thickness, which its two sides give up."""
    shut = joined(enclosure.shut)
    points = shut[:, :1] + np.array([0.1, 0.5, 0.9])[:, None] * (shut[:, 1:] - shut[:, :1])
    aside = 4 * HAIR_M * leftward(headings(shut))[:, None]
    is_single = ((cell_at(enclosure.cells, points + aside) >= 0) & (cell_at(enclosure.cells, points - aside) >= 0)).any(
        axis=1
    )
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
