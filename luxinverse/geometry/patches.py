"""Patches: their areas, points to send rays from, and which of them share a space."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from .. import cache
from ..arrays import Array, Vector
from ..compiled import device, inline, kernel, local_stack, spread
from . import mesh
from .bvh import Tree
from .cells import Cells, patch_hit
from .prepare import Geometry
from .rays import (
    GOLDEN,
    LIFT,
    about,
    along,
    dot,
    fraction,
    glass_chance,
    golden_turn,
    land,
    row,
    scaled,
    towards,
    trace,
)
from .subdivide import Pieces, lay_grid, subdivide

SAMPLES = 6  # on each patch
_FOCUS_MARGIN_M = 8.0
_PROBES, _FIRST_PROBES = 10, 5  # rays from a sample; a patch none of whose first rays gets far is hidden


class _Sides(NamedTuple):
    """Sides of pieces, sorted by patch."""

    starts: Array  # of each patch
    piece: Array
    back: Array
    area: Array


class _Samples(NamedTuple):
    origins: Array
    normals: Array
    sees: Array
    exposed: Array  # how many of a patch's are
    centre: Array
    normal: Array


@dataclass(frozen=True, eq=False)
class Patches:
    """Both sides of every surface. A piece is a triangle that winds anticlockwise seen from its patch."""

    key: str
    cells: Cells
    size: Array  # the grid's pitch in metres, as a scalar
    pieces: Array  # float32 [piece, corner, xyz], sorted by patch
    piece_patch: Array
    piece_triangle: Array
    piece_area: Array  # of glass and mirrors, only the share that stops light
    area: Array  # that light can reach
    origins: Array  # float32 [patch, sample, xyz], lifted off the surface
    normals: Array  # [patch, sample, xyz]
    centre: Array  # the origin nearest to the middle of the patch
    normal: Array  # there
    sees: Array  # [patch, sample]: a patch that a ray from the sample ends on, or -1
    exposed: Array  # false in a crevice, or inside a thin solid
    space: Array  # a label shared by patches between which light can travel; the last entry is the sky's

    def __len__(self) -> int:
        return len(self.area)

    def mean_of(self, by_triangle: Array) -> Array:
        """The area-weighted mean over each patch of a value given for each triangle."""
        total = np.bincount(self.piece_patch, self.piece_area * by_triangle[self.piece_triangle], len(self))
        return total / np.maximum(np.bincount(self.piece_patch, self.piece_area, len(self)), 1e-300)

    def spaces_around(self, geometry: Geometry, points: Array) -> Array:
        """The labels of the spaces that hold these points."""
        points = np.ascontiguousarray(points[:: len(points) // 2000 + 1])
        ways = np.vstack([np.eye(3), -np.eye(3)])
        sees = np.empty((len(points), len(ways)), np.int32)
        _look(geometry.tree, self.cells, points, ways, sees)
        return np.unique(self.space[sees[sees >= -1]])


def build_patches(geometry: Geometry, marked: Array, count: int, smallest_m: float, cut_out: bool) -> Patches:
    """About `count` patches on each side, finest around the `marked` points.

    All that sees the sky shares a space, unless the geometry is `cut_out` of a building: then most of that is the
    rooms next door, laid open by the cut.
    """
    bounds = np.stack([geometry.corners.min(axis=(0, 1)), geometry.corners.max(axis=(0, 1))])
    # Rounded outwards, so that moving a luminaire or a zone seldom changes the patches.
    low, high = np.floor(marked.min(axis=0) / 4) * 4, np.ceil(marked.max(axis=0) / 4) * 4
    focus = np.clip([low - _FOCUS_MARGIN_M, high + _FOCUS_MARGIN_M], *bounds)
    key = cache.digest(geometry.key, focus, count, smallest_m, cut_out)
    arrays = dict(cache.cached("patches", key, lambda: _build(geometry, bounds, focus, count, smallest_m, cut_out)))
    return Patches(key, Cells(*(arrays.pop(name) for name in Cells._fields)), **arrays)


def _build(
    geometry: Geometry, bounds: Array, focus: Array, count: int, smallest_m: float, cut_out: bool
) -> cache.Arrays:
    in_focus = mesh.areas(mesh.clip_to_box(geometry.corners, *focus)[0]).sum()
    size = max(float(np.sqrt(in_focus / count)), smallest_m)
    cells, whole, patch = subdivide(geometry, lay_grid(bounds, focus, size), size)
    total, tree = len(cells.codes), geometry.tree

    # From here on each side of a piece stands alone, unless a coincident face covers it.
    shown = np.empty(patch.shape, bool)
    spread(_show, len(whole.area), tree, whole, shown, grain=5000)
    patch, shown = patch.ravel(), shown.ravel()
    # A patch that is covered all over keeps its pieces, with no area, so that every patch has some.
    kept = np.flatnonzero(shown | (np.bincount(patch, shown, total) == 0)[patch])
    order, starts = mesh.sorted_by(patch[kept], total)
    kept = kept[order]
    back, piece = np.divmod(kept, len(whole.area))
    patch, triangle = patch[kept], whole.triangle[piece]
    sides = _Sides(starts, piece, back.astype(bool), whole.area[piece] * geometry.stops[triangle])
    corners = np.empty((len(piece), 3, 3), np.float32)

    shape = total, SAMPLES, 3
    (origins, normals), sees = np.empty((2, *shape), np.float32), np.empty(shape[:2], np.int32)
    found = _Samples(origins, normals, sees, np.empty(total, np.int8), *np.empty((2, total, 3)))
    spread(_sample, total, tree, cells, whole, sides, 2 * size, found, corners, grain=400)

    # Where the inside and the outside of a thin object share a patch, only the outside counts.
    seen, piece_area = found.exposed, sides.area * shown[kept]
    area = np.bincount(patch, piece_area, total) * np.where(seen > 0, seen / SAMPLES, 1.0)
    # A sliver's rays may start on the wrong side of a neighbour, so they join no spaces.
    joining = sees >= (0 if cut_out else -1)
    telling = joining & ((seen > 0) & (area > 1e-3 * size**2))[:, None]
    space = mesh.components(total + 1, np.nonzero(telling)[0], sees[telling])
    stray = np.flatnonzero((np.bincount(space)[space[:-1]] == 1) & (seen > 0) & joining[:, 0])
    space[stray] = space[sees[stray, 0]]
    return {
        **cells._asdict(),
        "size": np.array(size),
        "pieces": corners,
        "piece_patch": patch,
        "piece_triangle": triangle,
        "piece_area": piece_area.astype(np.float32),
        "area": area,
        "origins": origins,
        "normals": normals,
        "centre": found.centre,
        "normal": found.normal,
        "sees": np.maximum(sees, -1),
        "exposed": seen > 0,
        "space": space,
    }


@kernel
def _show(start: int, stop: int, tree: Tree, pieces: Pieces, shown: Array) -> None:
    for i in range(start, stop):
        for side in range(2):
            way = scaled(row(tree.faces, pieces.triangle[i]), 2.0 * side - 1)
            found = trace(tree, along(row(pieces.centre, i), way, -LIFT), way, 2 * LIFT, False)[0]
            shown[side, i] = found == pieces.triangle[i]


@kernel
def _look(tree: Tree, cells: Cells, points: Array, ways: Array, sees: Array) -> None:
    for i in range(len(points)):
        for way in range(len(ways)):
            sees[i, way] = _probe(tree, cells, row(points, i), row(ways, way), i * len(ways) + way, 0, 1, 0.0)[0]


@device
def _probe(
    tree: Tree, cells: Cells, origin: Vector, normal: Vector, number: int, first: int, last: int, far: float
) -> tuple[int, bool]:
    """Look among some of a sample's rays for one that gets `far`: its patch, -1 for the sky and -2 for none."""
    for probe in range(first, last):
        sine = 0.9 * np.sqrt(((number + 3 * probe) % _PROBES + 0.5) / _PROBES)
        direction = about(normal, (sine, 0.0, np.sqrt(1 - sine * sine)), golden_turn(number * _PROBES + probe))
        end = land(tree, origin, direction, glass_chance(number))
        if end.length > far or probe == last - 1:
            patch = patch_hit(tree, cells, end)
            return -2 if patch < 0 <= end.triangle else patch, end.length > far
    return -2, False


@inline
def _put(table: Array, i: int, vector: Vector) -> None:
    table[i, 0], table[i, 1], table[i, 2] = vector


@inline
def _place_samples(tree: Tree, pieces: Pieces, sides: _Sides, patch: int, found: _Samples, corners: Array) -> Vector:
    """Spread by area. It also copies the corners of the patch's pieces, and returns its middle."""
    first, last = sides.starts[patch], sides.starts[patch + 1]
    total, middle = 1e-300, (0.0, 0.0, 0.0)
    for i in range(first, last):
        total, middle = total + sides.area[i], along(middle, row(pieces.centre, sides.piece[i]), sides.area[i])
        for corner in range(3):
            _put(corners[i], corner, row(pieces.corners[sides.piece[i]], 2 - corner if sides.back[i] else corner))
    i, before = first, 0.0
    for sample in range(SAMPLES):
        wanted = (sample + 0.5) / SAMPLES * total
        while before + sides.area[i] < wanted and i < last - 1:
            i, before = i + 1, before + sides.area[i]
        depth = np.sqrt(min(max((wanted - before) / (sides.area[i] + 1e-300), 0.01), 0.99))
        across = 0.02 + 0.96 * fraction((patch * SAMPLES + sample) * GOLDEN)
        own = pieces.corners[sides.piece[i]]
        point = along(scaled(row(own, 0), 1 - depth), row(own, 1), depth * (1 - across))
        normal = scaled(row(tree.faces, pieces.triangle[sides.piece[i]]), -1.0 if sides.back[i] else 1.0)
        _put(found.origins[patch], sample, along(along(point, row(own, 2), depth * across), normal, LIFT))
        _put(found.normals[patch], sample, normal)
    return scaled(middle, 1 / total)


@inline
def _keep_exposed(found: _Samples, patch: int, exposed: Array) -> None:
    """The exposed samples, if there are any, take the places of the rest."""
    origins, normals, sees, count = found.origins[patch], found.normals[patch], found.sees[patch], 0
    for sample in range(SAMPLES):
        if exposed[sample]:
            _put(origins, count, row(origins, sample))
            _put(normals, count, row(normals, sample))
            sees[count], count = sees[sample], count + 1
    for sample in range(count, SAMPLES if count else 0):
        _put(origins, sample, row(origins, sample % count))
        _put(normals, sample, row(normals, sample % count))
        sees[sample] = sees[sample % count]
    found.exposed[patch] = count


@inline
def _find_centre(found: _Samples, patch: int, middle: Vector) -> None:
    """The middle of a patch that is flat and all exposed, or else the sample nearest to it."""
    origins, nearest, least = found.origins[patch], 0, np.inf
    for sample in range(SAMPLES):
        distance = towards(row(origins, sample), middle)[1]
        if distance < least:
            nearest, least = sample, distance
    normal = towards((0.0, 0.0, 0.0), row(found.normals[patch], nearest))[0]
    lifted, is_flat = along(middle, normal, LIFT), found.exposed[patch] == SAMPLES
    for sample in range(SAMPLES):
        is_flat &= abs(dot(along(lifted, row(origins, sample), -1.0), normal)) < LIFT / 10
    _put(found.centre, patch, lifted if is_flat else row(origins, nearest))
    _put(found.normal, patch, normal)


@kernel
def _sample(
    start: int, stop: int, tree: Tree, cells: Cells, pieces: Pieces, sides: _Sides, far: float, found: _Samples,
    corners: Array,
) -> None:  # fmt: skip
    exposed = local_stack(np.int8)
    for patch in range(start, stop):
        middle, any_exposed = _place_samples(tree, pieces, sides, patch, found, corners), False
        for first, last in (0, _FIRST_PROBES), (_FIRST_PROBES, _PROBES):
            for sample in range(SAMPLES):
                if first == 0 or (any_exposed and not exposed[sample]):
                    origin, normal = row(found.origins[patch], sample), row(found.normals[patch], sample)
                    seen, got_far = _probe(tree, cells, origin, normal, patch * SAMPLES + sample, first, last, far)
                    found.sees[patch, sample], exposed[sample], any_exposed = seen, got_far, any_exposed or got_far
        _keep_exposed(found, patch, exposed)
        _find_centre(found, patch, middle)
