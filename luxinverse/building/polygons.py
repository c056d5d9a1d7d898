"""Questions about polygons in a plane, and the way between them and triangles.

Shapes are combined here and nowhere else, because GEOS may refuse to: see `_safely`.
"""

import hashlib
from collections import OrderedDict
from collections.abc import Callable, Iterable
from contextlib import suppress
from typing import Any

import numpy as np
import shapely
from shapely import Geometry as Shape
from shapely import Polygon

from ..arrays import Array, unit
from ..errors import InputError
from ..geometry import mesh

NOTHING = Polygon()
_HAIR_M = 1e-3  # faces that are meant to meet may miss each other by this much
# Shapes are combined on this grid. In floating point, edges that nearly coincide can lose a whole triangle unnoticed.
_GRID_M = 1e-6
_MENDING_GRIDS_M = (0.0, 1e-5, 1e-4, _HAIR_M)  # tried in turn; at 0 no corner moves
_ASKEW = np.array([[np.cos(0.37), np.sin(0.37)], [-np.sin(0.37), np.cos(0.37)]])
_STEPS = 0.7548776662466927, 0.5698402909980532  # one over the plastic number, and its square
_MANY_TRIANGLES, _MANY_CORNERS, _MANY_POINTS = 64, 100, 1000
_MOST_REMEMBERED = 8192

_remembered: OrderedDict[tuple[str, bytes], bytes] = OrderedDict()


def pieces(shape: Shape) -> list[Polygon]:
    """The polygons of a shape, largest first, in an order that rounding cannot change."""
    if isinstance(shape, Polygon):
        return [shape] if shape.area > 0 else []
    found = [one for one in shapely.get_parts(shapely.get_parts(shape)) if one.geom_type == "Polygon" and one.area > 0]
    return sorted(found, key=lambda one: (-round(one.area, 3), *np.round(one.bounds, 2)))


def _safely(operation: Callable[..., Any], *shapes: Shape | Array, **settings: Any) -> Any:
    """What a function of shapely gives for shapes, or arrays of them, even where one is not sound.

    An outline may cross itself by a hair after it was turned or offset, and GEOS then often refuses it. Testing each
    shape first would slow every run, so shapes are mended only after a refusal, and no more coarsely than it takes.
    """
    with suppress(shapely.errors.GEOSException):
        return operation(*shapes, **settings)
    for grid_m in _MENDING_GRIDS_M:
        with suppress(shapely.errors.GEOSException):
            return operation(*(_mended(one, grid_m) for one in shapes), **settings)
    width, depth = np.ptp(np.vstack([shapely.get_coordinates(one) for one in shapes]), axis=0)
    raise InputError(
        f"A part of the model, {width:.3g} by {depth:.3g} m in plan, has outlines that cannot be made sense of. Look "
        "for faces that cross each other or lie far away."
    )


def _mended(shapes: Shape | Array, grid_m: float) -> Shape | Array:
    """Each with only its parts of the highest dimension, since an overlay takes no mixture."""
    if isinstance(shapes, np.ndarray):
        return np.array([_mended(one, grid_m) for one in shapes.flat], object).reshape(shapes.shape)
    whole = _areas(shapes) if shapely.get_dimensions(shapes) == 2 else shapes
    valid = shapely.make_valid(whole, method="structure", keep_collapsed=False)
    return shapely.set_precision(shapely.set_precision(valid, grid_m), 0)


def intersection(first: Shape | Array, second: Shape | Array) -> Any:
    """Of lines too, and of arrays of shapes. For two areas, use `overlap`."""
    return _safely(shapely.intersection, first, second)


def difference(first: Shape | Array, second: Shape | Array) -> Any:
    """Of lines too, and of arrays of shapes. For two areas, use `without`."""
    return _safely(shapely.difference, first, second)


def noded(lines: Shape | Array) -> Shape:
    """Lines, cut wherever they meet."""
    return _safely(shapely.union_all, lines, grid_size=_GRID_M)


def buffer(shapes: Shape | Array, metres: float | Array, quad_segs: int = 16, **style: Any) -> Any:
    """Shapely's, with round corners unless `style` says otherwise."""
    return _safely(shapely.buffer, shapes, distance=metres, quad_segs=quad_segs, **style)


def union(shapes: Iterable[Shape]) -> Shape:
    listed = np.array([*shapes, NOTHING], object)
    return _areas(_safely(shapely.union_all, listed, grid_size=_GRID_M)) if len(listed) > 1 else NOTHING


def together(some: Iterable[Polygon]) -> Shape:
    """The `union` of some `pieces` of one shape, which takes no work."""
    found = list(some)
    return found[0] if len(found) == 1 else shapely.MultiPolygon(found) if found else NOTHING


def overlap(first: Shape, second: Shape) -> Shape:
    return _areas(_safely(shapely.intersection, first, second, grid_size=_GRID_M))


def without(shape: Shape, other: Shape) -> Shape:
    return _areas(_safely(shapely.difference, shape, other, grid_size=_GRID_M))


def _areas(shape: Shape) -> Shape:
    """Less the lines and points that are left where shapes only touch."""
    return shape if shape.geom_type in ("Polygon", "MultiPolygon") else shapely.MultiPolygon(pieces(shape))


def grown(shape: Shape, metres: float) -> Shape:
    """Larger, or smaller if `metres` is negative. Corners stay sharp."""
    return buffer(shape, metres, join_style="mitre", mitre_limit=8, cap_style="square") if metres else shape


def closed(shape: Shape, gap_m: float) -> Shape:
    """With every gap, notch and hole that is narrower than this filled in."""
    return grown(grown(shape, gap_m / 2), -gap_m / 2)


def is_wider(shape: Shape, width_m: float) -> bool:
    return not buffer(shape, -width_m / 2, quad_segs=2).is_empty


def tidy(polygon: Shape) -> Shape:
    """Without corners that turn by nothing."""
    simple = shapely.simplify(_valid(polygon), _HAIR_M / 2)
    return shapely.orient_polygons(simple if simple.is_valid else _valid(simple))


def _valid(shape: Shape) -> Shape:
    return _areas(_safely(shapely.make_valid, shape, method="structure", keep_collapsed=False))


def holds(shape: Shape, points: Array) -> Array:
    """Which points lie in a shape or on its edge. A third coordinate is ignored."""
    x, y = points[..., 0], points[..., 1]
    if x.size > _MANY_POINTS and shapely.get_num_coordinates(shape) == 5 and shape.equals(shape.envelope):
        left, bottom, right, top = shape.bounds
        return (x >= left) & (x <= right) & (y >= bottom) & (y <= top)
    shapely.prepare(shape)
    return np.asarray(shapely.intersects_xy(shape, x, y))


def mapped(shape: Shape, matrix: Array, shift: Array | float = 0.0) -> Shape:
    return shapely.transform(shape, lambda points: points @ matrix + shift)


def packed(shapes: Iterable[Shape]) -> Array:
    """For the cache."""
    return np.frombuffer(shapely.GeometryCollection(list(shapes)).wkb, np.uint8)


def unpacked(data: Array) -> list[Shape]:
    return list(shapely.from_wkb(data.tobytes()).geoms)


def bounds(shape: Shape) -> Array:
    """The lower and the upper corner."""
    return np.reshape(shape.bounds, (2, 2))


def rings(shape: Shape) -> list[Array]:
    """The corners of every outline and hole, with the inside on their left."""
    oriented = map(shapely.orient_polygons, pieces(shape))
    return [shapely.get_coordinates(ring)[:-1] for one in oriented for ring in (one.exterior, *one.interiors)]


def edges(shape: Shape) -> Array:
    """[edge, end, xy]"""
    pairs = [np.stack([ring, np.roll(ring, -1, axis=0)], axis=1) for ring in rings(shape)]
    return np.concatenate([*pairs, np.zeros((0, 2, 2))])


def along_edges(shape: Shape, step_m: float) -> tuple[Array, Array]:
    """Points about this far apart around a shape, and the direction out of it at each."""
    start, end = edges(shape).transpose(1, 0, 2)
    length = np.linalg.norm(end - start, axis=1)
    running = np.cumsum(length)
    count = int(np.clip(running[-1] / step_m, 8, 2000))
    wanted = (np.arange(count) + 0.5) / count * running[-1]
    edge = np.searchsorted(running, wanted)
    heading = unit(end - start)[edge]
    return end[edge] - (running[edge] - wanted)[:, None] * heading, heading[:, ::-1] * [1, -1]


def middle(shape: Shape) -> Array:
    """The centroid, or where that is near an edge or outside, the point farthest from every edge."""
    radius = shapely.maximum_inscribed_circle(shape, 0.02)
    centroid = shape.centroid
    central = shape.contains(centroid) and shape.boundary.distance(centroid) > 0.8 * radius.length
    return shapely.get_coordinates(centroid if central else radius)[0]


def scatter(shape: Shape, count: int) -> Array:
    """Points spread evenly over a shape."""
    lower, upper = bounds(shape)
    if shapely.get_num_coordinates(shape) > _MANY_CORNERS and (share := shape.area / np.prod(upper - lower)) > 0.1:
        # Cutting it into triangles would be slow. This sequence covers its box evenly however early it ends.
        points = lower + (upper - lower) * ((0.5 + np.outer(np.arange(int(2 * count / share) + 16), _STEPS)) % 1)
        if len(inside := points[holds(shape, points)]) >= count:
            return inside[:count]
    return mesh.points_on(at_height(triangles(shape), 0.0), count)[0][:, :2]


def triangles(shape: Shape) -> Array:
    """[triangle, corner, xy]"""
    whole = shape if isinstance(shape, Polygon) and shape.area else shapely.MultiPolygon(pieces(shape))
    return shapely.get_coordinates(_safely(shapely.constrained_delaunay_triangles, whole)).reshape(-1, 4, 2)[:, :3]


def at_height(points: Array, z: Array | float) -> Array:
    return np.concatenate([points[..., :2], np.broadcast_to(z, points.shape[:-1])[..., None]], axis=-1)


def footprint(corners: Array) -> Shape:
    """What some triangles cover, seen along their third coordinate."""
    return remembered("footprint", _footprint, at_height(corners, 0.0))


def remembered(kind: str, build: Callable[[Array], Shape], points: Array) -> Shape:
    """For what is asked again and again about the same points. Threads may not share a shape, so each gets a copy."""
    key = kind, hashlib.sha256(np.ascontiguousarray(points).tobytes()).digest()
    if (known := _remembered.pop(key, None)) is None:
        known = build(points).wkb
    _remembered[key] = known
    if len(_remembered) > _MOST_REMEMBERED:
        _remembered.popitem(last=False)
    return shapely.from_wkb(known)


def _footprint(flat: Array) -> Shape:
    flat = flat[mesh.areas(flat) > 1e-9]
    faces = shapely.polygons(flat[:, :, :2])
    if len(faces) > _MANY_TRIANGLES:
        # Uniting a fine mesh face by face is slow. Its outline parts the plane into few cells, each covered or not.
        lines = noded(shapely.linestrings(_outline(flat)))
        cells = shapely.get_parts(shapely.polygonize(shapely.get_parts(lines)))
        # A cell's point is sought askew, or it might graze a level edge. It may well lie on a crack between two faces.
        points = mapped(shapely.point_on_surface(mapped(cells, _ASKEW)), _ASKEW.T)
        faces = cells[np.unique(shapely.STRtree(faces).query(points, "dwithin", _HAIR_M / 5)[0])]
    return tidy(closed(union(faces), 2 * _HAIR_M))


def _outline(flat: Array) -> Array:
    """The edges that do not have as many triangles on their left as on their right."""
    flat = np.where(mesh.area_vectors(flat)[:, 2, None, None] < 0, flat[:, ::-1], flat)
    vertex = mesh.weld(flat)
    ends = np.stack([vertex, np.roll(vertex, -1, axis=1)], axis=-1).reshape(-1, 2)
    edge = mesh.label_rows(np.sort(ends, axis=1))
    balance = np.bincount(edge, np.sign(ends[:, 0] - ends[:, 1]))
    places = np.zeros((vertex.max() + 1, 2))
    places[vertex] = flat[:, :, :2]
    return places[ends[np.unique(edge, return_index=True)[1][balance != 0]]]


def clip_to_plan(corners: Array, plan: Shape) -> tuple[Array, Array]:
    """The parts of triangles that lie over or under a plan, and the triangle that each came from. None is upright."""
    faces = shapely.polygons(corners[:, :, :2])
    shapely.prepare(loose := grown(plan, _HAIR_M))
    shapely.prepare(tight := grown(plan, -10 * _GRID_M))  # a face that only touches the plan has no part in it
    whole = shapely.covers(loose, faces)
    parts, sources = [corners[whole]], [np.flatnonzero(whole)]
    for i in np.flatnonzero(~whole & shapely.intersects(tight, faces) & (shapely.area(faces) > 1e-9)):
        flat, normal = triangles(overlap(faces[i], plan)), mesh.area_vectors(corners[i : i + 1])[0]
        parts.append(at_height(flat, corners[i, 0, 2] - (flat - corners[i, 0, :2]) @ normal[:2] / normal[2]))
        sources.append(np.full(len(flat), i))
    corners, source = np.concatenate(parts), np.concatenate(sources)
    sound = mesh.areas(corners) > 1e-9
    return corners[sound], source[sound]
