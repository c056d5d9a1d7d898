"""The doors, windows and passages in rooms' walls, from what is drawn in those."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Literal, NamedTuple

import numpy as np
import shapely
from shapely import Geometry as Shape
from shapely import Polygon

from ..arrays import Array
from ..building import polygons
from ..building.walls import WIDEST_DOORWAY_M
from .cells import THICKEST_M, cell_at, edges_of
from .lines import PARALLEL, Lines, cross, divided, dot, headings, joined, leftward, lengths, runs
from .plan import Opening, OpeningKind

Sign = Literal["swung", "doors", "windows", "either", "bare", "panes"]  # where two lie in one place, the earlier counts
Span = tuple[float, float]

_NARROWEST_M: dict[Sign, float] = {
    "swung": 0.45,
    "doors": 0.55,
    "windows": 0.3,
    "either": 0.45,
    "bare": 0.5,
    "panes": 0.3,
}
_PROUD_M = 0.15  # as far as a symbol stands out of its wall
_MULLION_M = 0.13
_THICKEST_INNER_WALL_M = 0.65  # more, and there is a cupboard behind the door
_SINGLE_DOOR_M, _THICKEST_LEAF_M = 1.25, 0.07


class _Found(NamedTuple):
    sign: Sign
    corners: Array
    room: int
    is_outer: bool


def find_openings(rooms: list[Polygon], walls: Shape, signs: dict[Sign, Array]) -> list[Opening]:
    found = list(_in_walls(rooms, walls, signs))
    has_windows = any(one.sign in ("windows", "either", "panes") for one in found)
    bare = np.bincount([one.room for one in found if one.sign == "bare" and one.is_outer], minlength=len(rooms))
    shapes = np.array([Polygon(one.corners) for one in found], object)
    tree = shapely.STRtree(shapes)
    kept: dict[int, Opening] = {}
    for i in sorted(range(len(found)), key=lambda i: (list(signs).index(found[i].sign), -round(shapes[i].area, 3))):
        earlier = [shapes[other] for other in tree.query(shapes[i]) if other in kept]
        is_new = sum(polygons.overlap(shapes[i], other).area for other in earlier) < 0.3 * shapes[i].area
        if is_new and (kind := _kind(found[i], has_windows, bare[found[i].room] == 1)):
            kept[i] = Opening(kind, found[i].corners)
    return [kept[i] for i in sorted(kept)]


def unnamed_fillings(rooms: list[Polygon], walls: Shape, drawn: Array) -> tuple[Array, Array]:
    """Windows and shut doors that are drawn like the walls, on the edges of the rooms.

    A window is a stretch of an outer wall with more lines than on both sides of it, or which is much thinner. A door is
    such a thin stretch, of a door's width, in an inner wall.
    """
    pieces, edge = divided(edges_of(rooms), 0.1)
    middles, out = pieces.mean(axis=1), -leftward(headings(pieces))
    depth = Lines(polygons.edges(walls)).reach(middles + 0.01 * out, out, THICKEST_M) + 0.01
    is_wall = np.isfinite(depth) & polygons.holds(walls, middles + 0.01 * out)
    pieces, edge, middles, out, depth = (each[is_wall] for each in (pieces, edge, middles, out, depth))
    is_outer = cell_at(rooms, middles + out * (depth[:, None] + 0.05)) < 0

    def stretches(marked: Array, between_jambs: bool = False) -> Array:
        first, last = runs(marked, edge)
        starts, ends = runs(np.ones(len(edge), bool), edge)
        found = np.stack([pieces[first, 0], pieces[last, 1]], axis=1)
        is_whole = np.isin(first, starts) & np.isin(last, ends)  # then the wall just has more leaves
        return found[(lengths(found) > _NARROWEST_M["doors"]) & ~(is_whole & between_jambs)]

    def thin(among: Array, share: float) -> Array:
        return among & (depth < share * np.percentile(depth[among], 75)) if among.any() else among

    outer = np.flatnonzero(is_outer)
    beside = Lines(drawn).beside(middles[outer], headings(pieces[outer]), depth[outer] + 0.02, 0.03)
    places = np.unique(outer[beside.ray] * 1000 + np.round((beside.distance + 1) / 0.004).astype(int))
    count = np.bincount(places // 1000, minlength=len(pieces))
    plain = max(float(np.percentile(count[outer], 20)), 2) if len(outer) else 0
    windows = joined([stretches(count > plain, between_jambs=True), stretches(thin(is_outer, 0.4) & (count >= 2))])
    doors = stretches(thin(~is_outer, 0.7) & (depth < _THICKEST_LEAF_M))
    return windows, doors[lengths(doors) < _SINGLE_DOOR_M]


def _kind(found: _Found, has_windows: bool, is_only_gap: bool) -> OpeningKind | None:
    """Where windows are drawn, a bare gap in an outer wall is a door. Where none is, it is more likely a window."""
    width = lengths(found.corners[:2])
    if found.sign in ("swung", "doors"):
        return "door"
    if found.sign == "panes":
        return "window" if found.is_outer else None
    if found.sign == "windows" or (found.sign == "either" and found.is_outer):
        return "window"
    if not found.is_outer:
        return "passage" if found.sign == "bare" else "door" if width < WIDEST_DOORWAY_M else "window"
    if width > WIDEST_DOORWAY_M:
        return None
    return "door" if is_only_gap and (has_windows or width < _SINGLE_DOOR_M) else "window"


def _in_walls(rooms: list[Polygon], walls: Shape, signs: dict[Sign, Array]) -> Iterator[_Found]:
    own = [polygons.edges(room) for room in rooms]
    edges, room_of = joined(own), np.repeat(np.arange(len(rooms)), list(map(len, own)))
    way, faces = headings(edges), Lines(polygons.edges(walls))
    spans: dict[int, dict[Sign, list[Span]]] = defaultdict(lambda: defaultdict(list))
    for sign, segments in signs.items():
        for i, span in _spans(edges, Lines(segments), faces, 0.01 if sign == "doors" else _PROUD_M):
            spans[i][sign].append(span)
    placed = [(sign, edge, span) for edge in sorted(spans) for sign, span in _resolved(spans[edge], list(signs))]
    if not placed:
        return
    edge = np.array([one[1] for one in placed])
    jambs = edges[edge, :1] + np.array([one[2] for one in placed])[..., None] * way[edge, None]
    out = -leftward(way[edge])
    starts = jambs[:, :1] + np.linspace(0.15, 0.85, 5)[:, None] * (jambs[:, 1:] - jambs[:, :1]) + 0.01 * out[:, None]
    depths = faces.reach(starts.reshape(-1, 2), np.repeat(out, 5, axis=0), THICKEST_M).reshape(-1, 5) + 0.01
    usual = np.median(depths, axis=1)
    depth = np.where(depths < usual[:, None] + 0.2, depths, 0).max(axis=1)
    is_outer = cell_at(rooms, jambs.mean(axis=1) + out * (depth[:, None] + 0.05)) < 0
    in_a_wall = np.isfinite(usual) & polygons.holds(walls, starts[:, 2]) & (is_outer | (usual < _THICKEST_INNER_WALL_M))
    for i in np.flatnonzero(in_a_wall):
        corners = np.vstack([jambs[i], jambs[i, ::-1] + out[i] * depth[i]])
        yield _Found(placed[i][0], corners, int(room_of[edge[i]]), bool(is_outer[i]))


def _spans(edges: Array, lines: Lines, faces: Lines, proud: float) -> Iterator[tuple[int, Span]]:
    """How far along an edge each line starts and ends that lies in the wall behind it."""
    edge, line = lines.near(edges, THICKEST_M)
    way, offsets = headings(edges)[edge], lines.segments[line] - edges[edge, :1]
    along = np.clip(np.sort(dot(offsets, way[:, None]), axis=1), 0, lengths(edges)[edge, None])
    behind = cross(offsets.mean(axis=1), way)
    kept = (np.abs(cross(way, headings(lines.segments)[line])) < 2 * PARALLEL) & (behind > -proud)
    kept &= along[:, 1] > along[:, 0] + 0.01
    edge, along, behind, way = edge[kept], along[kept], behind[kept], way[kept]
    starts = edges[edge, 0] + along.mean(axis=1)[:, None] * way - 0.01 * leftward(way)
    for i in np.flatnonzero(behind < faces.reach(starts, -leftward(way), THICKEST_M) + proud):
        yield int(edge[i]), (float(along[i, 0]), float(along[i, 1]))


def _resolved(spans: dict[Sign, list[Span]], order: list[Sign]) -> Iterator[tuple[Sign, Span]]:
    """The lines of each sign as whole openings, less what an earlier sign took."""
    taken: list[Span] = []
    for sign in order:
        for whole in _merged(spans.get(sign, [])):
            rest = [whole]
            for start, end in taken:
                rest = [
                    (a, b) for low, high in rest for a, b in ((low, min(high, start)), (max(low, end), high)) if a < b
                ]
            for span in rest:
                if span[1] - span[0] >= _NARROWEST_M[sign]:
                    taken.append(span)
                    yield "windows" if sign == "doors" and span != whole else sign, span  # beside a swing: a side light


def _merged(spans: list[Span]) -> list[Span]:
    merged: list[Span] = []
    for start, end in sorted(spans):
        if merged and start < merged[-1][1] + _MULLION_M:
            merged[-1] = merged[-1][0], max(end, merged[-1][1])
        else:
            merged.append((start, end))
    return merged
