"""Cutting a storey in plan: the cells that its walls leave free.

A cut above the door heads passes over furniture and closes doorways, but misses what lies under a sloping roof. Cuts
lower down find that, and sills, but meet furniture too. So a wall is whatever the high cut meets, and whatever a low
cut meets that has no open air over it at the height of the high one.
"""

from itertools import compress
from typing import NamedTuple

import numpy as np
import shapely
from shapely import Geometry as Shape
from shapely import Polygon

from ..arrays import UP, Array
from ..geometry import mesh
from ..geometry.prepare import Geometry
from ..geometry.rays import FAR, cast
from . import polygons
from .floors import HEADROOM_M, STEP_M, Floors

LOW_CUTS_M, HIGH_CUT_M = (0.4013, 1.2013), 2.1513  # off round figures, at which faces lie
WIDEST_DOORWAY_M = 2.6  # spaces with a wider opening between them are one room
THICKEST_WALL_M = 0.55
_JOINT_M = 0.02  # walls that miss each other by twice this still meet
_NARROWEST_WAY_M = 0.56  # less is the inside of a wall, or a gap that nobody passes
_SLIT_M, _DETAIL_M, _CRACK_M = 0.006, 0.003, 0.001


class Cut(NamedTuple):
    cells: list[Polygon]  # from wall face to wall face
    tall: Shape  # where there is air at the high cut


def cut_storey(floors: Floors, floor: Shape, z: float) -> Cut:
    """`floor` is the plan of a floor at level `z`."""
    if floor.is_empty:
        return Cut([], polygons.NOTHING)
    geometry, stairs = floors.geometry, polygons.grown(floors.stairs_at(z), -2 * _JOINT_M)
    high, triangle = section(geometry, z + HIGH_CUT_M, floor)
    upper_cells = polygons.pieces(polygons.without(floor, thickened(high)))
    tall = polygons.together(cell for cell in upper_cells if _is_air(geometry, cell, z))

    low = np.concatenate([section(geometry, z + height, floor)[0] for height in LOW_CUTS_M])
    roofed = cast(geometry.tree, polygons.at_height(low.mean(axis=1), z + HIGH_CUT_M), UP)[0] >= 0
    under_air = polygons.holds(tall, low).all(axis=1) & polygons.holds(tall, low.mean(axis=1))
    uncovered = polygons.difference(_lines(low[roofed & ~under_air]), polygons.grown(tall, _JOINT_M / 2))
    standing = np.concatenate([_segments(uncovered), low[~roofed]])
    # What hangs at the high cut with nothing under it or beside it, such as a lamp shade, is no wall.
    upright = polygons.pieces(thickened(high[np.abs(geometry.normals[triangle, 2]) < 0.3]))
    shapely.prepare(grounded := _lines(low))
    footing = thickened(low)
    upper = _without_spurs(polygons.together(piece for piece in upright if grounded.intersects(piece)), footing)
    walls = polygons.without(polygons.union([upper, thickened(standing)]), stairs)

    faces = shapely.linestrings(np.concatenate([standing, high[polygons.holds(upper, high.mean(axis=1))]]))
    sheets = shapely.STRtree(faces)
    cells = [
        piece
        for free in polygons.pieces(polygons.without(floor, walls))
        for core in polygons.pieces(polygons.grown(free, _JOINT_M - _NARROWEST_WAY_M / 2))
        for piece in _up_to_the_walls(core, free, floor, sheets, stairs)[:1]
    ]
    return Cut(_joined_under_beams(geometry, cells, floor, footing, z), tall)


def section(geometry: Geometry, z: float, around: Shape) -> tuple[Array, Array]:
    """[segment, end, xy] with each face's front on its right, and the triangle of each segment."""
    (x0, y0), (x1, y1) = polygons.bounds(around) + np.array([[-0.1], [0.1]])
    near = geometry.triangles_in(np.array([x0, y0, z]), np.array([x1, y1, z]))
    near = near[(geometry.corners[near, :, 2].max(axis=1) > z)]
    segments = mesh.section(geometry.corners[near], z)[:, :, :2]
    heading, normals = segments[:, 1] - segments[:, 0], geometry.normals[near]
    backwards = heading[:, 1] * normals[:, 0] < heading[:, 0] * normals[:, 1]
    segments[backwards] = segments[backwards, ::-1]
    sound = np.abs(heading).max(axis=1, initial=0) > 1e-5
    return segments[sound], near[sound]


def _lines(segments: Array) -> Shape:
    return shapely.multilinestrings(shapely.linestrings(segments)) if len(segments) else shapely.LineString()


def _segments(lines: Shape) -> Array:
    points, line = shapely.get_coordinates(shapely.get_parts(lines), return_index=True)
    return np.stack([points[:-1], points[1:]], axis=1)[line[:-1] == line[1:]]


def thickened(segments: Array) -> Shape:
    return polygons.remembered("thickened", _thickened, np.round(segments, 6)) if len(segments) else polygons.NOTHING


def _thickened(segments: Array) -> Shape:
    # Cuts at two heights meet a wall's triangles at different points. Without those they are the same, and count once.
    joined = _joined(_distinct(_segments(_joined(_distinct(segments), 1e-5))), _DETAIL_M)
    return polygons.union(polygons.buffer(joined, _JOINT_M, 8, cap_style="square", join_style="mitre", mitre_limit=2))


def _distinct(segments: Array) -> Array:
    ends = np.sort(segments @ [1, 1j], axis=1)
    return segments[np.sort(np.unique(mesh.label_rows(np.round(ends.view(float) * 1e6)), return_index=True)[1])]


def _joined(segments: Array, detail_m: float) -> Array:
    return np.asarray(shapely.simplify(shapely.get_parts(shapely.line_merge(_lines(segments))), detail_m))


def _is_air(geometry: Geometry, cell: Polygon, z: float) -> bool:
    """Whether a cell of the high cut looks down on the floor or its furniture, and is no void over a ceiling."""
    if not polygons.is_wider(cell, 0.1):
        return False
    points = polygons.at_height(polygons.scatter(cell, 48), z + HIGH_CUT_M)
    roofed = cast(geometry.tree, points, UP)[0] >= 0
    deep = cast(geometry.tree, points, -UP)[1] > HIGH_CUT_M - LOW_CUTS_M[1]
    return bool(deep[roofed].mean() >= 0.3 if roofed.any() else deep.all())


def _without_spurs(upper: Shape, footing: Shape) -> Shape:
    """A door's head rests on a wall at each end. A rafter's foot or a bracket juts out from one, over free floor."""
    footing = polygons.grown(footing, _DETAIL_M / 10)
    spurs = [
        piece
        for piece in polygons.pieces(polygons.without(upper, footing))
        if 2 * shapely.minimum_bounding_radius(polygons.intersection(polygons.grown(piece, _DETAIL_M), footing))
        < THICKEST_WALL_M
    ]
    return polygons.without(upper, polygons.grown(polygons.union(spurs), _DETAIL_M / 5)) if spurs else upper


def _joined_under_beams(geometry: Geometry, cells: list[Polygon], floor: Shape, low: Shape, z: float) -> list[Polygon]:
    """A low beam meets the high cut as a door's head does, but it spans more than a doorway."""
    covered = [(_headroom(geometry, cell, z) < FAR).mean() > 0.5 for cell in cells]
    whole = polygons.union(compress(cells, covered))
    between = polygons.overlap(polygons.closed(whole, THICKEST_WALL_M), floor)
    beams = []
    shapely.prepare(near := polygons.grown(whole, _DETAIL_M))
    gaps = _long(polygons.without(between, whole))
    if not gaps.is_empty:
        gaps = _long(polygons.without(gaps, polygons.union([*compress(cells, np.logical_not(covered)), low])))
    for gap in filter(near.intersects, polygons.pieces(gaps)):
        sides = polygons.pieces(polygons.overlap(gap, near))
        wide = [polygons.grown(side, THICKEST_WALL_M) for side in sides if side.length > 2 * WIDEST_DOORWAY_M]
        if len(wide) > 1 and np.median(_headroom(geometry, gap, z)) >= HEADROOM_M:
            beams.append(polygons.overlap(gap, polygons.union(wide)))
    if not beams:
        return cells
    strips = polygons.overlap(polygons.grown(polygons.union(beams), _JOINT_M), between)
    return polygons.pieces(polygons.tidy(polygons.union([*cells, strips])))


def _long(shape: Shape) -> Shape:
    return polygons.together(one for one in polygons.pieces(shape) if one.length > 2 * WIDEST_DOORWAY_M)


def _headroom(geometry: Geometry, plan: Shape, z: float) -> Array:
    return cast(geometry.tree, polygons.at_height(polygons.scatter(plan, 16), z + STEP_M), UP)[1] + STEP_M


def _up_to_the_walls(
    core: Polygon, free: Polygon, floor: Shape, sheets: shapely.STRtree, stairs: Shape
) -> list[Polygon]:
    """Grow the core of a cell back to the walls' true faces. A wall of no thickness within it stays as a slit."""
    cell = polygons.overlap(
        polygons.overlap(polygons.grown(core, _NARROWEST_WAY_M / 2), polygons.grown(free, _JOINT_M)), floor
    )
    # Where such a wall's faces miss each other by a hair, a crack is left along it, which would hide it.
    inner = polygons.without(polygons.grown(polygons.grown(cell, _CRACK_M), -0.8 * _SLIT_M - _CRACK_M), stairs)
    within = polygons.intersection(sheets.geometries[sheets.query(inner, "intersects")], inner)
    cell = polygons.without(cell, polygons.union(polygons.buffer(within, _SLIT_M, 8, cap_style="square")))
    return polygons.pieces(polygons.tidy(cell))
