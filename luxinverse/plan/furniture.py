"""The furniture that can be told: blocks by their names, and tables by the seats at them."""

from collections.abc import Iterator

import numpy as np
import shapely
from shapely import Polygon

from ..arrays import Array
from ..building import polygons
from ..building.furniture_words import UNNAMED, fitting_by_name, kind_by_name
from ..geometry import mesh
from .layer_words import own_name
from .lines import box_sides, extents, headings
from .linework import Linework
from .plan import Furnishing, PlanRoom

# The name that each kind gets, and its usual foot and top. A top alone is enough where people sit.
_SHAPES = {
    "desk": ("Desk", 0.71, 0.75),
    "table": ("Table", 0.71, 0.75),
    "bench": ("Workbench", 0.86, 0.9),
    "worktop": ("Worktop", 0.0, 0.9),
    "counter": ("Counter", 0.0, 0.9),
    "basin": ("Basin", 0.7, 0.85),
    "bed": ("Bed", 0.0, 0.55),
    "shelf": ("Shelf", 0.0, 1.8),
    "bath": ("Bath", 0.0, 0.55),
    "wc": ("WC", 0.0, 0.42),
    "sofa": ("Sofa", 0.0, 0.45),
}
_LARGEST_M = 8.0
_SEAT_M, _TOP_M = (0.25, 0.85), (0.45, 2.2)  # across
_SMALLEST_TOP_M2, _SHORTEST_TOP_M = 0.28, 0.64  # a pupil's desk, and no armchair
_MOST_LINES = 100_000


def find_furniture(linework: Linework, rooms: list[PlanRoom]) -> list[Furnishing]:
    """`linework` is all that may be furniture. Each piece is cut to the room that holds most of it."""
    if not len(linework) or not rooms:
        return []
    named, is_told = _named(linework)
    found = [*named, *(("table", top) for top in _tables(linework.only(~is_told)))]
    tree, placed = shapely.STRtree([room.outline for room in rooms]), []
    for kind, shape in found:
        for room in tree.query(shape.point_on_surface(), "within")[:1]:
            name, foot, top = _SHAPES[kind]
            inside = polygons.pieces(polygons.overlap(shape, rooms[room].outline))[:1]
            placed += [
                Furnishing(name, one, foot, top)
                for one in inside
                if shape.area * 0.6 < one.area < rooms[room].outline.area * 0.7
            ]
    return placed


def _named(linework: Linework) -> tuple[list[tuple[str, Polygon]], Array]:
    """And which segments are theirs, or those of something named that is not raised."""
    found, is_told = [], np.zeros(len(linework), bool)
    for depth in range(linework.inserts_of.shape[1]):
        placed = np.flatnonzero((linework.inserts_of[:, depth] >= 0) & ~is_told)
        for members in mesh.members(linework.inserts_of[placed, depth]):
            own = linework.only(placed[members])
            name = own_name(own.sources[own.source_of[0]].blocks[depth])
            kind = next((one for one in (kind_by_name(name), fitting_by_name(name)) if one in _SHAPES), "")
            if not kind or np.ptp(own.segments.reshape(-1, 2), axis=0).max() > _LARGEST_M:
                is_told[placed[members]] = kind_by_name(name) != UNNAMED and "table" in name.casefold()  # a low one
                continue
            is_told[placed[members]] = True
            tops = list(_tables(own)) if kind in ("desk", "table", "bench") else []
            found += [(kind, shape) for shape in tops or _body(own.segments, kind)]
    return found, is_told


def _body(segments: Array, kind: str) -> list[Polygon]:
    """What its lines close, so that an L stays an L; or else the box round them."""
    box = shapely.oriented_envelope(shapely.multipoints(segments.reshape(-1, 2)))
    closed = (
        polygons.pieces(polygons.union(_faces(segments)))[:1] if kind in ("desk", "table", "worktop", "counter") else []
    )
    return [Polygon(one.exterior).simplify(0.01) for one in closed if one.area > 0.3 * box.area] or polygons.pieces(box)


def _tables(linework: Linework) -> Iterator[Polygon]:
    """Closed shapes of a table's size that have something of a seat's size beside them."""
    lower, upper = extents(linework.segments, linework.stroke_of)
    size = (upper - lower).max(axis=1, initial=0)
    large = linework.only((size[linework.stroke_of] > _TOP_M[0]) & (size[linework.stroke_of] < _LARGEST_M))
    loops = [Polygon(corners) for corners in large.strokes() if len(corners) == 5 and (corners[0] == corners[-1]).all()]
    faces = np.append(_faces(large.segments), [loop for loop in loops if loop.is_valid])  # whatever is drawn on them
    faces = shapely.polygons(shapely.get_exterior_ring(faces[shapely.area(faces) > _SMALLEST_TOP_M2]))
    width, length = box_sides(faces)
    is_top = (width > _TOP_M[0]) & (width < _TOP_M[1]) & (length > _SHORTEST_TOP_M)
    tops = faces[is_top & (shapely.area(faces) > 0.55 * width * length)]
    is_shaped = np.bincount(linework.stroke_of, minlength=len(size)) > 2  # a seat's outline, or the curve of its back
    is_seat = (size > _SEAT_M[0]) & (size < _SEAT_M[1]) & is_shaped
    seats = shapely.points((lower[is_seat] + upper[is_seat]) / 2)
    tree = shapely.STRtree(tops)
    seats = np.delete(seats, tree.query(seats, "within")[0])
    seated = tops[np.unique(tree.query(seats, "dwithin", 0.45)[1])]
    for piece in polygons.pieces(polygons.closed(polygons.union(seated), 0.05)):  # desks that stand together
        box = shapely.oriented_envelope(piece)
        yield box if piece.area > 0.95 * box.area else Polygon(piece.exterior).simplify(0.01)


def _faces(segments: Array) -> Array:
    if not 0 < len(segments) <= _MOST_LINES:
        return np.zeros(0, object)
    longer = segments + np.array([-0.04, 0.04])[:, None] * headings(segments)[:, None]  # which closes rounded corners
    lines = polygons.noded(shapely.linestrings(np.round(longer, 3)))
    return np.asarray(shapely.get_parts(shapely.polygonize(shapely.get_parts(lines))))
