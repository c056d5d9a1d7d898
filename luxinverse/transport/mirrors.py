"""Light that goes from a luminaire to a point by way of mirrors alone: each chain of them shows an image of it.

Glass and polish count as mirrors. Light that lands on a matt surface on its way is the radiosity's: its rays bend too.
"""

from typing import NamedTuple

import numpy as np

from ..arrays import Array, Vector
from ..compiled import inline, kernel, spread
from ..geometry.bvh import PLANE, Tree
from ..geometry.prepare import Geometry
from ..geometry.rays import (
    LIFT,
    LONGEST_CHAIN,
    PLANE_BITS,
    about,
    along,
    dot,
    glass_chance,
    golden_turn,
    land,
    passed_on,
    reflected,
    row,
    scaled,
    towards,
    trace,
    transmission,
)
from ..geometry.shine import UNNUMBERED
from . import lattice
from .candela import Beams, corner_weights
from .direct import Sensors

MOST_CHAINS = 32
_EYES, _RAYS = 64, 512
_FAINTEST = 3e-4  # of what the points see, for a chain to count
_NEAR_M = 2e-3  # the faces of one mirror lie this close to its plane
_GAUSS = np.array([(-1, -1), (-1, 1), (1, -1), (1, 1)]) * 0.5 / 3**0.5
_STRONG = 0.3  # a weaker chain gives too little light for the size of a luminaire to matter


class Mirrors(NamedTuple):
    """Each is [chain, mirror], from the point to the luminaire."""

    number: Array  # its PLANE; 0 beyond the end of the chain
    plane: Array  # and [normal, offset]
    box: Array  # and [lower xyz, upper xyz]
    strong: Array  # by chain


def mirrors_seen(geometry: Geometry, sensors: Sensors) -> Mirrors | None:
    """The chains that matter most around some points."""
    tree = geometry.tree
    if len(tree.optics) == 1:
        return None
    eyes = (sensors.points + 2 * LIFT * sensors.normals)[:: len(sensors.points) // _EYES + 1]
    codes = np.zeros((len(eyes), _RAYS * _EYES // len(eyes)), np.int64)
    spread(_look_for_chains, len(eyes), tree, np.array(eyes), lattice.canonical(codes.shape[1]), codes, grain=16)
    counts: dict[tuple[int, ...], int] = {}
    for code, count in zip(*np.unique(codes[codes > 0], return_counts=True), strict=True):
        whole = [one for i in range(LONGEST_CHAIN, -1, -1) if (one := int(code >> PLANE_BITS * i) % 2**PLANE_BITS)]
        for chain in (tuple(whole[:length]) for length in range(1, min(len(whole), LONGEST_CHAIN) + 1)):
            counts[chain] = counts.get(chain, 0) + count * (UNNUMBERED not in chain)
    chains = sorted((one for one in counts if counts[one] > _FAINTEST * codes.size), key=lambda one: -counts[one])
    return _described(geometry, chains[:MOST_CHAINS]) if chains else None


def mirrored_lux(
    tree: Tree, mirrors: Mirrors, beams: Beams, size_m: tuple[float, float], position: Array, frame: Array,
    sensors: Sensors,
) -> Array:  # fmt: skip
    lux = np.zeros(len(sensors.points))
    offsets = np.vstack([[0, 0], _GAUSS * size_m])[: 5 if max(size_m) else 1]
    parts = position + LIFT * frame[2] + offsets @ frame[:2]
    spread(_shine, len(lux), tree, mirrors, beams, parts, np.array(frame), sensors, lux, grain=4000)
    return lux


def mirrored_ways(tree: Tree, mirrors: Mirrors, position: Array, sensors: Sensors) -> Array:
    """[sensor, chain, 4]: the direction in which the light sets out, and the lux for a candela."""
    ways = np.zeros((len(sensors.points), len(mirrors.number), 4), np.float32)
    _list_ways(tree, mirrors, position[None], sensors, ways)
    return ways


def _described(geometry: Geometry, chains: list[tuple[int, ...]]) -> Mirrors:
    faces, shape = geometry.tree.faces, (len(chains), LONGEST_CHAIN)
    mirrors = Mirrors(np.zeros(shape), np.zeros((*shape, 4)), np.zeros((*shape, 6)), np.zeros(len(chains), bool))
    for i, chain in enumerate(chains):
        strength = 1.0
        for k, number in enumerate(chain):
            own = np.flatnonzero(faces[:, PLANE] == number)
            corners = geometry.corners[own].reshape(-1, 3)
            mirrors.number[i, k], mirrors.plane[i, k] = number, faces[own[0], :4]
            mirrors.box[i, k] = np.append(corners.min(axis=0) - _NEAR_M, corners.max(axis=0) + _NEAR_M)
            strength *= (1 - geometry.stops[own] - geometry.transmittance[own]).max()
        mirrors.strong[i] = strength > _STRONG
    return mirrors


@kernel
def _look_for_chains(start: int, stop: int, tree: Tree, eyes: Array, directions: Array, codes: Array) -> None:
    for eye in range(start, stop):
        turn = golden_turn(eye)
        for i in range(len(directions)):
            direction = about((0.0, 0.0, 1.0), row(directions, i), turn)
            codes[eye, i] = land(tree, row(eyes, eye), direction, glass_chance(i + eye)).chain


@inline
def _to_plane(mirrors: Mirrors, chain: int, k: int, origin: Vector, direction: Vector) -> tuple[Vector, float]:
    normal = row(mirrors.plane[chain], k)
    return normal, -(dot(normal, origin) + mirrors.plane[chain, k, 3]) / dot(normal, direction)


@inline
def _is_in(box: Array, point: Vector) -> bool:
    return box[0] < point[0] < box[3] and box[1] < point[1] < box[4] and box[2] < point[2] < box[5]


@inline
def _way(tree: Tree, mirrors: Mirrors, chain: int, source: Vector, eye: Vector, facing: Vector) -> tuple[Vector, float]:
    """The direction in which light leaves the source for the eye, and the lux there for a candela."""
    image, count = source, 0
    for k in range(LONGEST_CHAIN - 1, -1, -1):
        if mirrors.number[chain, k]:
            normal, count = row(mirrors.plane[chain], k), count + 1
            image = along(image, normal, -2 * (dot(normal, image) + mirrors.plane[chain, k, 3]))
    first, length = towards(eye, image)
    lux = dot(first, facing) / length**2
    for with_rays in range(2):  # nearly all ways miss a mirror's box, which takes no ray to tell
        origin, direction, left = eye, first, length
        for k in range(count):
            normal, distance = _to_plane(mirrors, chain, k, origin, direction)
            point = along(origin, direction, distance)
            if not (lux > 0 and 0 < distance < left and _is_in(mirrors.box[chain, k], point)):
                return first, 0.0
            if with_rays:
                near = min(_NEAR_M / abs(dot(normal, direction)), distance)
                found = trace(tree, along(point, direction, -near), direction, 2 * near, False)[0]
                if found < 0 or tree.faces[found, PLANE] != mirrors.number[chain, k]:
                    return first, 0.0
                lux *= passed_on(tree, found, direction)[1] * transmission(tree, origin, direction, distance - near)
            direction = reflected(direction, normal)
            clear = min(_NEAR_M / abs(dot(normal, direction)), (left - distance) / 2)
            origin, left = along(point, direction, clear), left - distance - clear
    return scaled(direction, -1.0), lux * transmission(tree, origin, direction, left)


@kernel
def _shine(
    start: int, stop: int, tree: Tree, mirrors: Mirrors, beams: Beams, parts: Array, frame: Array, sensors: Sensors,
    lux: Array,
) -> None:  # fmt: skip
    table = beams.candela
    for i in range(start, stop):
        facing = row(sensors.normals, i)
        eye = along(row(sensors.points, i), facing, LIFT)
        for chain in range(len(mirrors.number)):
            first, last = (1, len(parts)) if mirrors.strong[chain] and len(parts) > 1 else (0, 1)
            for part in range(first, last):
                way, scale = _way(tree, mirrors, chain, row(parts, part), eye, facing)
                if scale > 0:
                    local = dot(row(frame, 0), way), dot(row(frame, 1), way), dot(row(frame, 2), way)
                    a, b, w = corner_weights(beams, local, scale / (last - first))
                    lux[i] += w[0] * table[a, 0] + w[1] * table[a + 1, 0] + w[2] * table[b, 0] + w[3] * table[b + 1, 0]


@kernel
def _list_ways(tree: Tree, mirrors: Mirrors, source: Array, sensors: Sensors, ways: Array) -> None:
    for i in range(len(sensors.points)):
        facing = row(sensors.normals, i)
        eye = along(row(sensors.points, i), facing, LIFT)
        for chain in range(len(mirrors.number)):
            way, lux = _way(tree, mirrors, chain, row(source, 0), eye, facing)
            out = ways[i, chain]
            out[0], out[1], out[2], out[3] = way[0], way[1], way[2], lux
