"""Ray casting. Every surface is two-sided, and glass and mirrors pass a share of the rays on."""

import math
from typing import NamedTuple

import numpy as np

from ..arrays import Array, Vector
from ..compiled import device, flat, inline, kernel, local_stack, spread
from .bvh import COLUMNS, FINISH, PLANE, RANK, TRANSMITTANCE, Tree
from .slabs import WIDTH, boxes_met, lowest_bit

LIFT = 5e-4  # metres by which a ray starts off its surface
COINCIDENT = 1e-4  # parallel faces closer than this are one face
FAR = 1e30
GOLDEN = (math.sqrt(5) - 1) / 2
_TURNS = (np.arange(24) + 0.37) * np.pi / 12
AROUND = np.stack([np.cos(_TURNS), np.sin(_TURNS), np.zeros(24)], axis=1)  # level directions, none along an axis
_EDGE = 1e-7  # triangles overlap by this much, so that no ray slips between two
PLANE_BITS, LONGEST_CHAIN = 15, 3
_MOST_FACES = 40  # of glass and mirrors, on the way of one ray


class Landing(NamedTuple):
    """Where a ray ends."""

    triangle: int  # -1 for the sky
    origin: Vector  # of its last straight stretch
    direction: Vector
    distance: float  # along that
    length: float  # of the whole way
    chain: int  # the PLANE of each mirror on the way, the last in the lowest bits; 0 for a straight ray


@inline
def row(table: Array, i: int) -> Vector:
    return np.float64(table[i, 0]), np.float64(table[i, 1]), np.float64(table[i, 2])  # type: ignore[return-value]


@inline
def dot(a: Vector, b: Vector) -> float:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


@inline
def along(origin: Vector, direction: Vector, distance: float) -> Vector:
    return (
        origin[0] + distance * direction[0],
        origin[1] + distance * direction[1],
        origin[2] + distance * direction[2],
    )


@inline
def scaled(a: Vector, factor: float) -> Vector:
    return a[0] * factor, a[1] * factor, a[2] * factor


@inline
def towards(origin: Vector, target: Vector) -> tuple[Vector, float]:
    """The unit direction and the distance."""
    step = along(target, origin, -1.0)
    distance = math.sqrt(dot(step, step)) + 1e-12
    return scaled(step, 1 / distance), distance


@inline
def about(normal: Vector, local: Vector, turn: tuple[float, float]) -> Vector:
    """Take a direction given about +Z to one about `normal`, turned by an angle's (cosine, sine)."""
    x, y = local[0] * turn[0] - local[1] * turn[1], local[0] * turn[1] + local[1] * turn[0]
    sign = 1.0 if normal[2] >= 0 else -1.0
    a = -1 / (sign + normal[2])
    b = normal[0] * normal[1] * a
    first = (1 + sign * normal[0] * normal[0] * a, sign * b, -sign * normal[0])
    second = (b, sign + normal[1] * normal[1] * a, -normal[1])
    return along(along(scaled(normal, local[2]), first, x), second, y)


@inline
def fraction(value: float) -> float:
    """`value % 1`, without the library's slow call."""
    return value - math.floor(value)


@inline
def golden_turn(index: int) -> tuple[float, float]:
    angle = 2 * math.pi * fraction(GOLDEN * index)
    return math.cos(angle), math.sin(angle)


@inline
def glass_chance(index: int) -> float:
    """An evenly spread number in (0, 1) for a ray, unrelated to the golden angle of its direction."""
    return fraction(0.5 + index * 0.7548776662466927) + 1e-12


@inline
def trace(tree: Tree, origin: Vector, direction: Vector, limit: float, any_hit: bool) -> tuple[int, float]:
    """The nearest triangle within `limit` and its distance, or -1. With `any_hit`, the first found."""
    return _walk(flat(tree.boxes), flat(tree.links), flat(tree.faces), origin, direction, limit, any_hit)


@inline
def _three(faces: Array, start: int) -> Vector:
    return faces[start], faces[start + 1], faces[start + 2]


@inline
def _plane_at(faces: Array, start: int, point: Vector) -> float:
    return dot(_three(faces, start), point) + faces[start + 3]


@inline
def _meets(faces: Array, triangle: int, origin: Vector, direction: Vector, limit: float) -> tuple[bool, float]:
    """Whether a ray meets a triangle within `limit`, and the distance to its plane."""
    face = triangle * COLUMNS
    distance = -_plane_at(faces, face, origin) / dot(_three(faces, face), direction)
    point = along(origin, direction, distance)
    u, v = _plane_at(faces, face + 4, point), _plane_at(faces, face + 8, point)
    return (distance > 1e-9) & (distance < limit) & (min(u, v, 1 - u - v) >= -_EDGE), distance


@device
def _walk(  # noqa: C901
    boxes: Array, links: Array, faces: Array, origin: Vector, direction: Vector, limit: float, any_hit: bool
) -> tuple[int, float]:
    inverse = (1 / (direction[0] + 1e-30), 1 / (direction[1] + 1e-30), 1 / (direction[2] + 1e-30))
    stack, entered, entries = local_stack(np.int32), local_stack(np.float32), local_stack(np.float32)
    found, nearest, waiting, link = -1, limit, 0, 0
    while True:
        if link >= 0:
            met, first = boxes_met(boxes, link, origin, inverse, limit, entries), waiting
            if met and not met & (met - 1):
                link = links[link * WIDTH + lowest_bit(met)]
                continue
            while met:  # the nearest goes on top
                child, place = lowest_bit(met), waiting
                while place > first and entered[place - 1] < entries[child]:
                    stack[place], entered[place] = stack[place - 1], entered[place - 1]
                    place -= 1
                stack[place], entered[place] = links[link * WIDTH + child], entries[child]
                met, waiting = met & (met - 1), waiting + 1
        else:
            start = ~link >> 3
            for i in range(start, start + (~link & 7)):
                is_met, distance = _meets(faces, i, origin, direction, limit)
                if not is_met:
                    continue
                if any_hit:
                    return i, distance
                wins, face, other = distance < nearest, i * COLUMNS, found * COLUMNS
                normal = _three(faces, face)
                if found >= 0 and distance > nearest - COINCIDENT and abs(dot(normal, _three(faces, other))) > 0.999:
                    wins = faces[face + RANK] < faces[other + RANK]
                if wins:
                    found, nearest, limit = i, distance, min(limit, distance + COINCIDENT)
        waiting -= 1
        while waiting >= 0 and entered[waiting] > limit:
            waiting -= 1
        if waiting < 0:
            return found, nearest
        link = stack[waiting]


@inline
def passed_on(tree: Tree, triangle: int, direction: Vector) -> tuple[float, float]:
    """The shares of a ray that a face lets through and that it mirrors."""
    table, steps = tree.optics[int(tree.faces[triangle, FINISH])], tree.optics.shape[1] - 1
    place = abs(dot(direction, row(tree.faces, triangle))) * steps
    i = min(int(place), steps - 1)
    far, near = place - i, 1 - (place - i)
    return near * table[i, 0] + far * table[i + 1, 0], near * table[i, 1] + far * table[i + 1, 1]


@inline
def reflected(direction: Vector, normal: Vector) -> Vector:
    return along(direction, normal, -2 * dot(direction, normal))


@inline
def land(tree: Tree, origin: Vector, direction: Vector, chance: float) -> Landing:
    """Follow a ray until a surface stops it. `chance` decides whether glass and mirrors do."""
    length, chain = 0.0, 0
    for faces in range(_MOST_FACES + 1):
        found, distance = trace(tree, origin, direction, FAR, False)
        if found < 0 or tree.faces[found, FINISH] == 0 or faces == _MOST_FACES:
            break
        through, mirrored = passed_on(tree, found, direction)
        if chance >= through + mirrored:
            break
        origin, length = along(origin, direction, distance), length + distance + LIFT
        if chance < through:
            chance /= through
        else:
            chance, direction = (chance - through) / mirrored, reflected(direction, row(tree.faces, found))
            if not chain >> PLANE_BITS * LONGEST_CHAIN:
                chain = (chain << PLANE_BITS) + int(tree.faces[found, PLANE])
        origin = along(origin, direction, LIFT)
    return Landing(found, origin, direction, distance, length + distance, chain)


@inline
def transmission(tree: Tree, origin: Vector, direction: Vector, distance: float) -> float:
    """The share of light that travels this far: a shadow ray."""
    return transmission_past(tree, origin, direction, distance, -1)[0]


@inline
def transmission_past(
    tree: Tree, origin: Vector, direction: Vector, distance: float, suspect: int
) -> tuple[float, int]:
    """`transmission`, and the opaque triangle that stops the ray, or -1.

    That is the `suspect` for a ray close by, which it will mostly stop too, with no walk through the tree.
    """
    if suspect >= 0 and _meets(flat(tree.faces), suspect, origin, direction, distance)[0]:
        return 0.0, suspect
    passed, left, any_hit = 0.0, 1.0, True
    while left > 0:
        found, step = trace(tree, along(origin, direction, passed), direction, distance - passed, any_hit)
        if found < 0:
            break
        if tree.faces[found, TRANSMITTANCE] == 0:
            return 0.0, found
        if any_hit:
            any_hit = False  # panes have to be counted in order
        else:
            left *= passed_on(tree, found, direction)[0]
            passed += step + LIFT
    return left, -1


@inline
def shade(tree: Tree, origin: Vector, target: Vector) -> float:
    """`transmission` between two points."""
    direction, distance = towards(origin, target)
    return transmission(tree, origin, direction, distance - COINCIDENT)


@kernel
def _cast(start: int, stop: int, tree: Tree, origins: Array, aims: Array, found: Array, lengths: Array) -> None:
    for i in range(start, stop):
        found[i], lengths[i] = trace(tree, row(origins, i), row(aims, i), FAR, False)


@kernel
def _shade(start: int, stop: int, tree: Tree, origins: Array, targets: Array, shares: Array) -> None:
    suspect = -1
    for i in range(start, stop):
        direction, distance = towards(row(origins, i), row(targets, i))
        shares[i], suspect = transmission_past(tree, row(origins, i), direction, distance - COINCIDENT, suspect)


def _flat(first: Array, second: Array) -> tuple[Array, Array, tuple[int, ...]]:
    shape = np.broadcast_shapes(np.shape(first), np.shape(second))
    a, b = np.empty((2, *shape))
    for axis in range(3):  # numpy is slow to spread rows of three
        a[..., axis], b[..., axis] = np.asarray(first)[..., axis], np.asarray(second)[..., axis]
    return a.reshape(-1, 3), b.reshape(-1, 3), shape[:-1]


def cast(tree: Tree, origins: Array, directions: Array) -> tuple[Array, Array]:
    """The first triangle, glass included, and its distance; -1 and FAR for none. Arguments broadcast."""
    starts, aims, shape = _flat(origins, directions)
    found, lengths = np.empty(len(starts), np.int32), np.empty(len(starts))
    spread(_cast, len(starts), tree, starts, aims, found, lengths, grain=5000)
    return found.reshape(shape), lengths.reshape(shape)


def visibility(tree: Tree, origins: Array, targets: Array) -> Array:
    """The share of light that gets from each origin to its target. Arguments broadcast."""
    starts, ends, shape = _flat(origins, targets)
    shares = np.empty(len(starts))
    spread(_shade, len(starts), tree, starts, ends, shares, grain=5000)
    return shares.reshape(shape)
