"""Finding rooms in bare geometry, level by level."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from shapely import Geometry as Shape
from shapely import Polygon

from ..arrays import UP, Array
from ..geometry.prepare import Geometry
from ..geometry.rays import FAR, LIFT, cast, visibility
from . import polygons
from .doorways import NARROWEST_ROOM_M, is_roomy, part_at_doorways
from .floors import HEADROOM_M, HIGHEST_PLATFORM_M, PLATFORM_WIDTH_M, STEP_M, Floors
from .solids import is_boxed, within_solids
from .walls import LOW_CUTS_M, THICKEST_WALL_M, cut_storey

_MOST_OPEN = 0.25  # of a room's perimeter may give on to the open air
_THINNEST_FLOOR_M = 0.08  # less is a ceiling board, if the floor beneath it is a slab
_DEEPEST_LAYER_M = 0.6
_BEYOND_WIDE_PARTS_M = 4.0  # that a room's sharp corners, niches and narrow passages may reach
_LEAST_BRINK = 0.4  # of the perimeter of a rack's top is a sheer drop, even if it runs from wall to wall


class Place(NamedTuple):
    """A floor between walls, or outdoors, in the coordinates of the geometry."""

    plan: Polygon
    z: float
    roofed: bool
    walled: bool


def find_places(floors: Floors, known: Sequence[Place] = ()) -> list[Place]:
    """From the lowest level up, on the floor that the `known` places leave."""
    geometry = floors.geometry
    places: list[Place] = []
    for level in floors.levels:
        # What lies lower than a head above a floor is furniture, unless it is a platform that the floor leaves out.
        below = [*(place for place in known if place.z < level + 3 * STEP_M), *places]
        taken = polygons.union(place.plan for place in below if level - place.z < HEADROOM_M + STEP_M)
        floor = polygons.without(floors.plan_at(level), taken)
        floor = polygons.together(piece for piece in polygons.pieces(floor) if is_roomy(piece))
        floor = _near_wide_parts(floor) if known else floor
        for cell in filter(is_roomy, cut_storey(floors, floor, level).cells):
            found = (_place(floors, plan, level) for plan in part_at_doorways(geometry, cell, level))
            places += [place for place in found if place and not _is_ceiling_void(geometry, place, [*below, *places])]
    closed = [place for place in places if place.roofed and place.walled]
    # The known rooms show what air looks like in this model.
    solid = within_solids(geometry, [place[:2] for place in (*closed, *known)])[: len(closed)]
    left_out = {id(one) for one, within in zip(closed, solid, strict=True) if within or is_boxed(geometry, *one[:2])}
    places = [place for place in places if id(place) not in left_out]
    tops = {id(place) for place in places if _is_top(floors, place, [*known, *places])}
    floored = [place for place in (*known, *places) if id(place) not in tops]
    return [place for place in places if id(place) not in tops or any(_adjoins(place, one) for one in floored)]


def _near_wide_parts(floor: Shape) -> Shape:
    """Known rooms leave the floor under all their walls. It holds no room, and would have the whole storey cut."""
    wide = polygons.buffer(floor, -0.98 * NARROWEST_ROOM_M / 2, quad_segs=2)
    near = polygons.grown(wide.envelope, _BEYOND_WIDE_PARTS_M)
    return floor if near.covers(floor.envelope) else polygons.overlap(floor, near)


def _place(floors: Floors, plan: Polygon, level: float) -> Place | None:
    """None where nobody can stand."""
    tree = floors.geometry.tree
    points = polygons.at_height(polygons.scatter(plan, 128), level + STEP_M + 0.01)
    depth, headroom = cast(tree, points, -UP)[1], cast(tree, points, UP)[1]
    on_floor = depth <= 2 * STEP_M + 0.02
    standing = on_floor & (depth + headroom >= HEADROOM_M)
    if (standing | polygons.holds(floors.stairs_at(level), points)).mean() < 0.15 or not on_floor.any():
        return None
    chosen = standing if standing.any() else on_floor
    z = float(np.sort(points[chosen, 2] - depth[chosen])[chosen.sum() // 2])
    edge, outward = polygons.along_edges(plan, 0.25)
    inner, outer = (polygons.at_height(edge + step * outward, z + LOW_CUTS_M[1] - 0.1) for step in (-0.05, 0.7))
    open_air = (visibility(tree, inner, outer) == 1) & (cast(tree, outer, UP)[0] < 0)
    return Place(plan, round(z, 6), bool((headroom < FAR).mean() >= 0.5), bool(open_air.mean() <= _MOST_OPEN))


def _is_top(floors: Floors, place: Place, places: list[Place]) -> bool:
    """The top of a rack or a shelf in a tall room: no stairs lead to it, and no rail guards its edge.

    A gallery may have been drawn without either, but it is wide and has a room under it.
    """
    if not (place.roofed and place.walled) or floors.is_reached(place.plan, place.z):
        return False
    lower = [one.plan for one in places if one.z < place.z - HIGHEST_PLATFORM_M and one.plan.dwithin(place.plan, 0.1)]
    under = polygons.overlap(polygons.union(lower), place.plan).area > place.plan.area / 2
    if not lower or (under and polygons.is_wider(place.plan, PLATFORM_WIDTH_M)):
        return False
    edge, outward = polygons.along_edges(place.plan, 0.25)
    inner, outer = (polygons.at_height(edge + step * outward, place.z + LOW_CUTS_M[0]) for step in (-0.05, 0.15))
    sheer = cast(floors.geometry.tree, outer, -UP)[1] > LOW_CUTS_M[0] + HIGHEST_PLATFORM_M
    return bool((sheer & (visibility(floors.geometry.tree, inner, outer) == 1)).mean() >= _LEAST_BRINK)


def _adjoins(place: Place, other: Place) -> bool:
    """Whether a door could lead from one to the other."""
    return other.roofed and abs(place.z - other.z) <= STEP_M and place.plan.dwithin(other.plan, THICKEST_WALL_M)


def _is_ceiling_void(geometry: Geometry, place: Place, lower: list[Place]) -> bool:
    """A tall void over a suspended ceiling: its floor is a board, between a floor and a roof that are slabs."""
    if not place.roofed or not (lower := [one for one in lower if one.z < place.z - HEADROOM_M]):
        return False
    point = polygons.middle(place.plan)
    if not (beneath := [one for one in lower if polygons.holds(one.plan, point)]):
        return False
    points = polygons.scatter(place.plan, 16)
    own, under = (polygons.at_height(points, z) for z in (place.z, beneath[-1].z))
    roof = own + UP * np.minimum(cast(geometry.tree, own + 2 * LIFT * UP, UP)[1] + 2 * LIFT, 1e3)[:, None]
    slabs = min(_thickness(geometry, under, -UP), _thickness(geometry, roof, UP))
    return _thickness(geometry, own, -UP) < _THINNEST_FLOOR_M <= slabs


def _thickness(geometry: Geometry, points: Array, way: Array) -> float:
    """From points on a face to the last face that follows closely behind it."""
    total = np.zeros(len(points))
    for _ in range(6):
        step = cast(geometry.tree, points + way * (total[:, None] + 2 * LIFT), way)[1] + 2 * LIFT
        total += np.where(step < _DEEPEST_LAYER_M, step, 0)
    return float(np.median(total))
