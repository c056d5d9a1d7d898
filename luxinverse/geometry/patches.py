"""Patches: their areas, points to send rays from, and which of them share a space.

Of a box that is cut out of a building, nine patches in ten lie within walls or next door. So each first sends a few
scouts, and only those that may share a space with the marked points are looked at closely.
"""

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
_SCOUTING = 1, 4, 0, 2, 3, 5  # the samples in the order in which they send a scout, so that the first two lie apart
_FLAT_SCOUTS = 2  # will do if they agree, since a flat patch lies in one region of its cell
_SLIVER = 1e-3  # of a cell's area: the rays of so small a patch may start on the wrong side of a neighbour


class _Sides(NamedTuple):
    """Sides of pieces, sorted by patch."""

    starts: Array  # of each patch
    piece: Array
    back: Array
    area: Array


class _Samples(NamedTuple):
    origins: Array
    normals: Array
    middle: Array  # of each patch


class _Sight(NamedTuple):
    """As in `Patches`."""

    stand_in: Array
    sees: Array
    exposed: Array  # how many of a patch's samples are
    centre: Array
    normal: Array


@dataclass(frozen=True, eq=False)
class Patches:
    """Both sides of every surface. A piece is a triangle that winds anticlockwise seen from its patch."""

    key: str  # of their shapes, whichever are lit
    cells: Cells
    size: Array  # the grid's pitch in metres, as a scalar
    pieces: Array  # float32 [piece, corner, xyz], sorted by patch
    piece_patch: Array
    piece_triangle: Array
    piece_area: Array  # of glass and mirrors, only the share that stops light
    area: Array  # that light can reach
    origins: Array  # float32 [patch, sample, xyz], lifted off the surface
    normals: Array  # [patch, sample, xyz]
    stand_in: Array  # [patch, sample]: that sample if it is exposed, and else one that is
    centre: Array  # the origin nearest to the middle of the patch
    normal: Array  # there
    sees: Array  # [patch, sample]: a patch that a ray from the sample ends on, or -1
    exposed: Array  # false in a crevice, or inside a thin solid
    space: Array  # a label shared by patches between which light can travel; the last entry is the sky's
    lit: Array  # those in the spaces that hold the marked points. What the others see may not be known

    def __len__(self) -> int:
        return len(self.area)

    def mean_of(self, by_triangle: Array) -> Array:
        """The area-weighted mean over each patch of a value given for each triangle."""
        total = np.bincount(self.piece_patch, self.piece_area * by_triangle[self.piece_triangle], len(self))
        return total / np.maximum(np.bincount(self.piece_patch, self.piece_area, len(self)), 1e-300)

    def sample(self, patch: Array, number: Array) -> tuple[Array, Array]:
        """Origins and normals, which are exposed if any of their patch's are."""
        rows = patch * SAMPLES + self.stand_in[patch, number]
        return self.origins.reshape(-1, 3).take(rows, 0), self.normals.reshape(-1, 3).take(rows, 0)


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
    laid = cache.cached("patches", key, lambda: _lay(geometry, bounds, focus, count, smallest_m, cut_out))
    cells = Cells(*(laid[name] for name in Cells._fields))
    seeds = _patches_around(geometry.tree, cells, marked)
    regions = np.unique(laid["region"][seeds])
    found = cache.cached(
        "spaces", cache.digest(key, regions), lambda: _explore(geometry.tree, cells, laid, regions, cut_out)
    )
    lit = np.isin(found["space"][:-1], np.unique(found["space"][seeds])) & (found["area"] > 0)
    shapes = ("size", "pieces", "piece_patch", "piece_triangle", "piece_area", "origins", "normals")
    return Patches(key, cells, lit=lit, **{name: laid[name] for name in shapes}, **found)


def _patches_around(tree: Tree, cells: Cells, points: Array) -> Array:
    """Some that these points see, and -1 for the sky."""
    points = np.ascontiguousarray(points[:: len(points) // 2000 + 1])
    ways = np.vstack([np.eye(3), -np.eye(3)])
    sees = np.empty((len(points), len(ways)), np.int32)
    _look(tree, cells, points, ways, sees)
    return sees[sees >= -1]


def _lay(geometry: Geometry, bounds: Array, focus: Array, count: int, smallest_m: float, cut_out: bool) -> cache.Arrays:
    """All that does not depend on which spaces are lit."""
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

    origins, normals = np.empty((2, total, SAMPLES, 3), np.float32)
    samples = _Samples(origins, normals, np.empty((total, 3)))
    spread(_place_samples, total, tree, whole, sides, samples, corners, grain=2000)
    piece_area = sides.area * shown[kept]
    area = np.bincount(patch, piece_area, total)

    scouts, region = np.zeros((total, 0), np.int32), np.zeros(total + 1, np.int32)
    if cut_out:
        scouts, got_far = np.full((total, SAMPLES), -1, np.int32), np.zeros((total, SAMPLES), bool)
        spread(_scout, total, tree, cells, samples, 2 * size, scouts, got_far, grain=1000)
        region = _joined(scouts, got_far & (scouts >= 0) & (area > SAMPLES * _SLIVER * size**2)[:, None])
    return {
        **cells._asdict(),
        **samples._asdict(),
        "size": np.array(size),
        "pieces": corners,
        "piece_patch": patch,
        "piece_triangle": triangle,
        "piece_area": piece_area.astype(np.float32),
        "area": area,
        "scouts": scouts,  # [patch, sample]: the patch on which its first ray ends, however near, or -1
        "region": region,  # a label shared by patches that their scouts alone show to be in one space
    }


def _explore(tree: Tree, cells: Cells, laid: cache.Arrays, regions: Array, cut_out: bool) -> cache.Arrays:
    """Look from the patches of some regions, from all that those see, and from all whose scouts end on them."""
    total, size, region = len(cells.codes), float(laid["size"]), laid["region"]
    samples = _Samples(*(laid[name] for name in _Samples._fields))
    stand_in, sees = np.zeros((total, SAMPLES), np.int8), np.full((total, SAMPLES), -2, np.int32)
    sight = _Sight(stand_in, sees, np.zeros(total, np.int8), *np.zeros((2, total, 3)))
    wanted, done = np.zeros(total + 1, bool), np.zeros(total, bool)  # by region, and by patch
    wanted[regions] = True
    while len(new := np.flatnonzero(wanted[region[:-1]] & ~done)):
        spread(_look_from, len(new), new, tree, cells, samples, 2 * size, sight, grain=400)
        done[new] = True
        telling = (sight.exposed > 0) & (laid["area"] > _SLIVER * size**2)
        seen = sees[new[telling[new]]]
        wanted[region[seen[seen >= 0]]] = True
        wanted[region[np.flatnonzero(np.append(sight.exposed > 0, False).take(laid["scouts"])) // SAMPLES]] = True
    return _spaces(sight, laid["area"], size, cut_out)


def _spaces(sight: _Sight, whole_area: Array, size: float, cut_out: bool) -> cache.Arrays:
    sees, exposed = sight.sees, sight.exposed > 0
    # Where the inside and the outside of a thin object share a patch, only the outside counts.
    area = whole_area * np.where(exposed, sight.exposed / SAMPLES, 1.0)
    joining = sees >= (0 if cut_out else -1)
    space = _joined(sees, joining & (exposed & (area > _SLIVER * size**2))[:, None])
    stray = np.flatnonzero((np.bincount(space)[space[:-1]] == 1) & exposed & joining[:, 0])
    space[stray] = space[sees[stray, 0]]
    return sight._asdict() | {"area": area, "sees": np.maximum(sees, -1), "exposed": exposed, "space": space}


def _joined(ends: Array, joins: Array) -> Array:
    """A label for each patch, and last for the sky, from some of the rays of their samples."""
    rays = np.flatnonzero(joins)
    return mesh.components(len(ends) + 1, rays // SAMPLES, ends.ravel()[rays])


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


@kernel
def _place_samples(
    start: int, stop: int, tree: Tree, pieces: Pieces, sides: _Sides, samples: _Samples, corners: Array
) -> None:
    for patch in range(start, stop):
        _put(samples.middle, patch, _spread_over(tree, pieces, sides, patch, samples, corners))


@inline
def _spread_over(tree: Tree, pieces: Pieces, sides: _Sides, patch: int, found: _Samples, corners: Array) -> Vector:
    """Its samples, by area. It also copies the corners of the patch's pieces, and returns its middle."""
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
def _is_flat(samples: _Samples, patch: int, point: Vector, normal: Vector) -> bool:
    """Whether all its origins lie in a plane."""
    is_flat = True
    for sample in range(SAMPLES):
        is_flat &= abs(dot(along(point, row(samples.origins[patch], sample), -1.0), normal)) < LIFT / 10
    return is_flat


@inline
def _agree(ends: Array, got_far: Array) -> bool:
    """Whether the first two scouts met surfaces, both near or both far."""
    first, second = _SCOUTING[0], _SCOUTING[1]
    return got_far[first] == got_far[second] and min(ends[first], ends[second]) >= 0


@kernel
def _scout(
    start: int, stop: int, tree: Tree, cells: Cells, samples: _Samples, far: float, ends: Array, got_far: Array
) -> None:
    for patch in range(start, stop):
        origins, normals = samples.origins[patch], samples.normals[patch]
        is_flat = _is_flat(samples, patch, row(origins, 0), row(normals, 0))
        for turn, sample in enumerate(_SCOUTING):
            if turn == _FLAT_SCOUTS and is_flat and _agree(ends[patch], got_far[patch]):
                break
            origin, normal = row(origins, sample), row(normals, sample)
            end, got_far[patch, sample] = _probe(tree, cells, origin, normal, patch * SAMPLES + sample, 0, 1, far)
            ends[patch, sample] = max(end, -1)


@inline
def _keep_exposed(sight: _Sight, patch: int, exposed: Array) -> None:
    """The exposed samples, if there are any, take the places of the rest."""
    stand_in, sees, count = sight.stand_in[patch], sight.sees[patch], 0
    for sample in range(SAMPLES):
        stand_in[sample] = sample
        if exposed[sample]:
            stand_in[count], sees[count], count = sample, sees[sample], count + 1
    for sample in range(count, SAMPLES if count else 0):
        stand_in[sample], sees[sample] = stand_in[sample % count], sees[sample % count]
    sight.exposed[patch] = count


@inline
def _find_centre(samples: _Samples, sight: _Sight, patch: int) -> None:
    """The middle of a patch that is flat and all exposed, or else the sample nearest to it."""
    origins, middle, nearest, least = samples.origins[patch], row(samples.middle, patch), 0, np.inf
    for sample in sight.stand_in[patch]:
        distance = towards(row(origins, sample), middle)[1]
        if distance < least:
            nearest, least = sample, distance
    normal = towards((0.0, 0.0, 0.0), row(samples.normals[patch], nearest))[0]
    lifted = along(middle, normal, LIFT)
    is_plain = sight.exposed[patch] == SAMPLES and _is_flat(samples, patch, lifted, normal)
    _put(sight.centre, patch, lifted if is_plain else row(origins, nearest))
    _put(sight.normal, patch, normal)


@kernel
def _look_from(
    start: int, stop: int, patches: Array, tree: Tree, cells: Cells, samples: _Samples, far: float, sight: _Sight
) -> None:
    exposed = local_stack(np.int8)
    for patch in patches[start:stop]:
        any_exposed = False
        for first, last in (0, _FIRST_PROBES), (_FIRST_PROBES, _PROBES):
            for sample in range(SAMPLES):
                if first == 0 or (any_exposed and not exposed[sample]):
                    origin, normal = row(samples.origins[patch], sample), row(samples.normals[patch], sample)
                    seen, got_far = _probe(tree, cells, origin, normal, patch * SAMPLES + sample, first, last, far)
                    sight.sees[patch, sample], exposed[sample], any_exposed = seen, got_far, any_exposed or got_far
        _keep_exposed(sight, patch, exposed)
        _find_centre(samples, sight, patch)
