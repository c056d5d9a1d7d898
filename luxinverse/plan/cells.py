"""The free floor between lines, and the chords that might close its gaps."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
import shapely
from shapely import Polygon

from ..arrays import Array
from ..building import polygons
from .lines import Lines, cross, distinct, dot, headings, joined, least, leftward, lengths

HAIR_M = 0.005  # half the width that a line is given, so that lines which nearly meet do meet
NARROWEST_M = 0.56  # anything narrower is the inside of a wall, or a slip of the pen. Off the round figures
THICKEST_M = 0.9  # of a wall that has openings
_SHORTEST_FACE_M = 0.03
_IN_LINE_M = 0.08


class Chords(NamedTuple):
    """Each continues a face of a wall past a corner that juts out, as far as the next thing."""

    ends: Array  # [chord, end, xy], with the wall's side on the right
    thickness: Array  # of the wall at the corner, or infinity where that is no wall's end
    face: Array  # the length of the face that it continues
    is_facing: Array  # it ends at another such corner, or at the end of a wall
    is_between_ends: Array  # a wall ends at both of its ends

    def only(self, which: Array) -> "Chords":
        return Chords(*(each[which] for each in self))

    @property
    def width(self) -> Array:
        return lengths(self.ends)

    @property
    def at_wall_end(self) -> Array:
        return np.isfinite(self.thickness)


def cut(cells: Iterable[Polygon], segments: Array) -> list[Polygon]:
    """What is left of these cells between the lines, less all that is too narrow to be floor."""
    lines, found = Lines(segments), []
    for cell in cells:
        if not len(crossing := lines.tree.query(cell, "intersects")):
            found.append(cell)
            continue
        merged = shapely.line_merge(shapely.multilinestrings(lines.tree.geometries[np.sort(crossing)]))
        strokes = polygons.buffer(shapely.get_parts(merged), HAIR_M, cap_style="square", join_style="mitre")
        found += wide_parts(polygons.without(cell, polygons.union(strokes)))
    return found


def wide_parts(shape: shapely.Geometry) -> list[Polygon]:
    found = []
    for piece in polygons.pieces(shape):
        if piece.area > NARROWEST_M**2:
            piece = polygons.tidy(piece)
            for core in polygons.pieces(_moved(piece, -NARROWEST_M / 2)):
                parts = polygons.pieces(polygons.overlap(_moved(core, NARROWEST_M / 2), piece))
                found += [part for one in parts[:1] for part in polygons.pieces(polygons.tidy(one))]
    return found


def _moved(shape: Polygon, metres: float) -> shapely.Geometry:
    return polygons.buffer(shape, metres, join_style="mitre", mitre_limit=2.5)


def edges_of(cells: Iterable[shapely.Geometry]) -> Array:
    """With the inside on their left."""
    return joined(map(polygons.edges, cells))


def cell_at(cells: list[Polygon], points: Array) -> Array:
    """The index of the cell that each point is in, or -1."""
    flat = points.reshape(-1, 2)
    found = np.full(len(flat), -1)
    cell, point = shapely.STRtree(shapely.points(flat)).query(np.array(cells, object), "contains")
    found[point] = cell
    return found.reshape(points.shape[:-1])


def chords_of(cells: list[Polygon], longest: float) -> Chords:
    rings = [ring for cell in cells for ring in polygons.rings(cell)]
    edges = joined(np.stack([ring, np.roll(ring, -1, axis=0)], axis=1) for ring in rings)
    ring_of = np.repeat(np.arange(len(rings)), [len(ring) for ring in rings])
    firsts = np.cumsum([0, *map(len, rings)])
    before = np.concatenate([firsts[:0], *(np.roll(np.arange(a, a + len(r)), 1) for a, r in zip(firsts, rings))])  # noqa: B905
    way, length, lines = headings(edges), lengths(edges), Lines(edges)
    turn = np.arctan2(cross(way[before], way), dot(way[before], way))
    juts = (turn < -np.radians(35)) | (turn > np.radians(179))  # at the start of each edge
    is_end = np.zeros(len(edges), bool)
    is_end[before[juts]] = True
    is_end &= juts & (length < THICKEST_M)

    corner = np.flatnonzero(juts)
    face, sense = np.append(before[corner], corner), np.repeat([1.0, -1.0], len(corner))
    kept = length[face] > _SHORTEST_FACE_M
    face, sense, start = face[kept], sense[kept], np.tile(edges[corner, 0], (2, 1))[kept]
    heading, into_wall = way[face] * sense[:, None], -leftward(way[face])
    through = lines.crossings(start - 0.02 * heading + 1e-3 * into_wall, into_wall, THICKEST_M)
    thickness = least(len(start), through.ray, through.distance) + 1e-3
    # At a wall's end its other face is just round the corner. At a bend in a wall of one line it is not.
    exits = through.distance <= thickness[through.ray]
    ray, far = through.ray[exits], through.line[exits]
    way_round = _between(length, ring_of, face[ray], far)
    thickness[ray[(ring_of[far] != ring_of[face[ray]]) | (way_round > 2 * THICKEST_M)]] = np.inf

    met = lines.crossings(start + HAIR_M * into_wall, heading, longest)
    is_ahead = (met.sine > 0) & (met.distance > 0.05)  # from the floor into a wall
    reach = least(len(start), met.ray[is_ahead], met.distance[is_ahead])
    meets_end = least(len(start), met.ray[is_ahead & is_end[met.line]], met.distance[is_ahead & is_end[met.line]])
    end = start + heading * np.minimum(reach, longest)[:, None]
    to_corner, corner_at = _corners_in_line(start, end, edges[corner, 0])
    at_corner = np.isfinite(to_corner)
    end[at_corner] = corner_at[at_corner]
    across = lines.crossings(end + 0.02 * heading - 0.2 * into_wall, into_wall, THICKEST_M + 0.2)
    is_thin = np.bincount(across.ray, minlength=len(start)) >= 2  # the ray goes in, and out again
    is_facing = at_corner | (np.isfinite(meets_end) & (meets_end <= reach))
    ends = np.stack([start, end], axis=1) + HAIR_M * into_wall[:, None]  # on the line that was drawn
    ends[sense < 0] = ends[sense < 0, ::-1]
    chords = Chords(ends, thickness, length[face], is_facing, is_facing & is_thin & np.isfinite(thickness))
    return chords.only((at_corner | np.isfinite(reach)) & (lengths(ends) > NARROWEST_M / 2))


def sides_of(chords: Chords, whole: list[Polygon], parts: list[Polygon]) -> Array:
    """[chord, side]: the first of the parts that one comes to from each chord, within the whole, or -1."""
    middle, out = chords.ends.mean(axis=1), leftward(headings(chords.ends))
    starts, ways = np.vstack([middle, middle]), np.vstack([out, -out])
    steps = np.arange(0.05, THICKEST_M + 0.2, 0.15)
    found = cell_at(parts, starts[:, None] + steps[:, None] * ways[:, None])
    found[steps > Lines(edges_of(whole)).reach(starts, ways, steps[-1])[:, None]] = -1
    return found[np.arange(len(found)), (found >= 0).argmax(axis=1)].reshape(2, -1).T


def once(chords: Chords) -> Array:
    """Both jambs give the same chord."""
    return chords.ends[distinct(chords.ends, 0.01)]


def _between(length: Array, ring_of: Array, one: Array, other: Array) -> Array:
    """The length of the edges between two of one ring, the shorter way round."""
    running = np.cumsum(length)
    first, last = np.minimum(one, other), np.maximum(one, other)
    direct = running[last] - running[first] - length[last]
    return np.minimum(direct, np.bincount(ring_of, length)[ring_of[one]] - direct - length[one] - length[other])


def _corners_in_line(start: Array, end: Array, corners: Array) -> tuple[Array, Array]:
    """How far along each ray the first corner lies that it passes closely, or infinity; and that corner."""
    rays = np.stack([start, end], axis=1)
    ray, corner = shapely.STRtree(shapely.points(corners)).query(shapely.linestrings(rays), "dwithin", _IN_LINE_M)
    offset, heading = corners[corner] - start[ray], headings(rays)[ray]
    ahead = dot(offset, heading)
    is_ahead = ahead > NARROWEST_M / 2
    ray, corner, cost = ray[is_ahead], corner[is_ahead], (ahead + 2 * np.abs(cross(offset, heading)))[is_ahead]
    best, at = least(len(start), ray, cost), end.copy()
    at[ray[cost == best[ray]]] = corners[corner[cost == best[ray]]]
    return best, at
