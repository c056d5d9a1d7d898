"""Direct light at measuring points: intensity x cosine / r², integrated over the luminous area.

It is exact, with shadow rays. Views carry only the first reflection, so their resolution does not show here.
"""

import math
from typing import NamedTuple

import numpy as np

from ..arrays import Array, Vector
from ..compiled import CORES, flat, inline, kernel, spread
from ..geometry.bvh import Tree
from ..geometry.rays import LIFT, along, dot, row, towards, transmission_past, visibility
from .candela import Beams, corner_weights

_GAUSS = 0.5 / math.sqrt(3)
_MOST_PANELS = 24
_FEW = 0.08  # of a matrix's entries, under which skipping the zeros beats BLAS

_Pose = tuple[Vector, Vector, Vector, Vector]  # C0, C90, the aim and the position


class Sensors(NamedTuple):
    points: Array
    normals: Array


def joined(parts: list[Sensors]) -> Sensors:
    return Sensors(np.concatenate([part.points for part in parts]), np.concatenate([part.normals for part in parts]))


class Sources(NamedTuple):
    """Places and orientations for a luminaire, with the shadows cast from each place."""

    positions: Array
    frames: Array
    site: Array  # a row of `visible`
    visible: Array  # float32 [site, sensor]

    def some(self, which: Array | slice) -> "Sources":
        return Sources(self.positions[which], self.frames[which], self.site[which], self.visible)


def shadows(tree: Tree, positions: Array, aims: Array, sensors: Sensors) -> Array:
    """`Sources.visible` for these places."""
    eyes, ends = positions + LIFT * aims, sensors.points + LIFT * sensors.normals
    step = max(500_000 // max(len(ends), 1), 1)
    parts = [visibility(tree, eyes[i : i + step, None], ends).astype(np.float32) for i in range(0, len(eyes), step)]
    return np.concatenate(parts) if parts else np.zeros((0, len(ends)), np.float32)


def exact_lux(
    tree: Tree, beams: Beams, size_m: tuple[float, float], position: Array, frame: Array, sensors: Sensors,
    blur_m: float = 0.0,
) -> Array:  # fmt: skip
    """One luminaire, with a shadow ray to each part of its area. `blur_m` tames it on a surface close by."""
    lux = np.zeros(len(sensors.points))
    spread(
        _exact, len(lux), tree, beams, np.array(size_m), np.vstack([frame, position]), sensors, blur_m, lux, grain=4000
    )
    return lux


def quick_lux(beams: Beams, size_m: tuple[float, float], sources: Sources, sensors: Sensors) -> Array:
    """[source, sensor, product], with the shadows of each source's centre."""
    lux = np.zeros((len(sources.site), len(sensors.points), beams.candela.shape[1]), np.float32)
    grain = 30_000 // (len(sensors.points) * (1 + lux.shape[2] // 64)) + 1
    spread(_quick, len(lux), beams, np.array(size_m), sources, sensors, lux, grain=grain)
    return lux


def summed_lux(beams: Beams, sources: Sources, sensors: Sensors) -> Array:
    """[sensor, product]: `quick_lux` of points, summed over the sources."""
    lux = np.zeros((len(sensors.points), beams.candela.shape[1]), np.float32)
    _summed(beams, sources, sensors, lux)
    return lux


def weighted_lux(
    beams: Beams, size_m: tuple[float, float], sources: Sources, sensors: Sensors, weights: Array
) -> Array:
    """[source, product]: the weighted sum of `quick_lux` over the sensors, as one matrix product."""
    parts = []
    for start in range(0, len(sources.site), 1024):
        some = sources.some(slice(start, start + 1024))
        shares = np.zeros((len(some.site), len(beams.candela)), np.float32)
        spread(_scatter, len(shares), beams, np.array(size_m), some, sensors, weights, shares, grain=32)
        if np.count_nonzero(shares[:: len(shares) // 8 + 1], axis=1).mean() < _FEW * len(beams.candela):
            parts.append(np.zeros((len(shares), beams.candela.shape[1]), np.float32))
            spread(_sparse_product, len(shares), shares, beams.candela, parts[-1], grain=len(shares) // CORES)
        else:
            used = np.flatnonzero(shares.any(axis=0)).max(initial=0) + 1  # rows for uplight seldom are
            parts.append(shares[:, :used] @ beams.candela[:used])
    return np.concatenate(parts) if len(parts) > 1 else parts[0]


@inline
def _parts(size: Array, local: Vector, widest: float) -> tuple[int, int]:
    """Sample counts for each side: two Gauss points for each panel, whose angle is at most `widest`."""
    if size[0] + size[1] == 0:
        return 1, 1
    x, y = max(abs(local[0]) - size[0] / 2, 0.0), max(abs(local[1]) - size[1] / 2, 0.0)
    panel = widest * math.sqrt(x * x + y * y + local[2] * local[2]) + 1e-9
    first, second = min(size[0] / panel, _MOST_PANELS), min(size[1] / panel, _MOST_PANELS)
    return 2 * math.ceil(first) if first > 0.2 else 1, 2 * math.ceil(second) if second > 0.2 else 1


@inline
def _offset(i: int, count: int) -> float:
    return 0.0 if count == 1 else (i // 2 + 0.5 + (_GAUSS if i & 1 else -_GAUSS)) / (count // 2) - 0.5


@inline
def _part(size: Array, local: Vector, normal: Vector, counts: tuple[int, int], k: int) -> tuple[Vector, float]:
    """From part k of the luminous area: the step to the sensor, and the lux there for a candela."""
    step = local
    if counts[0] + counts[1] > 2:
        i, j = divmod(k, counts[1])
        step = (local[0] - size[0] * _offset(i, counts[0]), local[1] - size[1] * _offset(j, counts[1]), local[2])
    squared = dot(step, step) + 1e-12
    return step, max(-dot(step, normal), 0.0) / (squared * math.sqrt(squared) * counts[0] * counts[1])


@inline
def _pose(sources: Sources, source: int) -> _Pose:
    frame = sources.frames[source]
    return row(frame, 0), row(frame, 1), row(frame, 2), row(sources.positions, source)


@inline
def _seen_from(pose: _Pose, sensors: Sensors, i: int) -> tuple[Vector, Vector]:
    """The step to a sensor and its normal, in the luminaire's frame."""
    c0, c90, aim, position = pose
    step, normal = along(row(sensors.points, i), position, -1.0), row(sensors.normals, i)
    return (dot(c0, step), dot(c90, step), dot(aim, step)), (dot(c0, normal), dot(c90, normal), dot(aim, normal))


@inline
def _add_light(table: Array, count: int, corners: tuple[int, int, tuple[float, ...]], out: Array) -> None:
    """Of `count` products in a `flat` table, from `corner_weights`."""
    first, second, w = corners
    a, b = first * count, second * count
    if count == 1:  # setting up the loop would cost more than all the rest
        out[0] += w[0] * table[a] + w[1] * table[a + 1] + w[2] * table[b] + w[3] * table[b + 1]
        return
    for k in range(count):
        out[k] += w[0] * table[a + k] + w[1] * table[a + count + k] + w[2] * table[b + k] + w[3] * table[b + count + k]


@kernel
def _exact(
    start: int, stop: int, tree: Tree, beams: Beams, size: Array, pose: Array, sensors: Sensors, blur: float,
    lux: Array,
) -> None:  # fmt: skip
    centre, table, suspect = row(pose, 3), beams.candela, -1
    for i in range(start, stop):
        local, normal = _seen_from((row(pose, 0), row(pose, 1), row(pose, 2), centre), sensors, i)
        eye = along(row(sensors.points, i), row(sensors.normals, i), LIFT)
        counts = _parts(size, local, 1.0 if blur else 0.2)
        for k in range(counts[0] * counts[1]):
            step, scale = _part(size, local, normal, counts, k)
            a, b, w = corner_weights(beams, step, scale * dot(step, step) / (dot(step, step) + blur * blur + 1e-30))
            light = w[0] * table[a, 0] + w[1] * table[a + 1, 0] + w[2] * table[b, 0] + w[3] * table[b + 1, 0]
            if light > 0:
                part = along(along(centre, row(pose, 0), local[0] - step[0]), row(pose, 1), local[1] - step[1])
                direction, distance = towards(eye, along(part, row(pose, 2), LIFT))
                share, suspect = transmission_past(tree, eye, direction, distance, suspect)
                lux[i] += light * share


@kernel
def _quick(start: int, stop: int, beams: Beams, size: Array, sources: Sources, sensors: Sensors, lux: Array) -> None:
    table, products = flat(beams.candela), beams.candela.shape[1]
    for source in range(start, stop):
        pose, visible = _pose(sources, source), sources.visible[sources.site[source]]
        for i in range(len(visible)):
            if visible[i] == 0:
                continue
            local, normal = _seen_from(pose, sensors, i)
            counts, out = _parts(size, local, 0.6), flat(lux[source, i])
            for k in range(counts[0] * counts[1]):
                step, scale = _part(size, local, normal, counts, k)
                _add_light(table, products, corner_weights(beams, step, scale * visible[i]), out)


@kernel
def _summed(beams: Beams, sources: Sources, sensors: Sensors, lux: Array) -> None:
    table, products = flat(beams.candela), beams.candela.shape[1]
    for source in range(len(sources.site)):
        pose, visible = _pose(sources, source), sources.visible[sources.site[source]]
        for i in range(len(visible)):
            if visible[i] == 0:
                continue
            step, normal = _seen_from(pose, sensors, i)
            squared = dot(step, step) + 1e-12
            scale = visible[i] * max(-dot(step, normal), 0.0) / (squared * math.sqrt(squared))
            _add_light(table, products, corner_weights(beams, step, scale), flat(lux[i]))


@kernel
def _scatter(
    start: int, stop: int, beams: Beams, size: Array, sources: Sources, sensors: Sensors, weights: Array,
    shares: Array,
) -> None:  # fmt: skip
    for source in range(start, stop):
        pose, visible, out = _pose(sources, source), sources.visible[sources.site[source]], flat(shares[source])
        for i in range(len(visible)):
            share = weights[i] * visible[i]
            if share == 0:
                continue
            local, normal = _seen_from(pose, sensors, i)
            counts = _parts(size, local, 0.6)
            for k in range(counts[0] * counts[1]):
                step, scale = _part(size, local, normal, counts, k)
                a, b, w = corner_weights(beams, step, scale * share)
                out[a] += w[0]
                out[a + 1] += w[1]
                out[b] += w[2]
                out[b + 1] += w[3]


@kernel
def _sparse_product(start: int, stop: int, shares: Array, table: Array, out: Array) -> None:
    for k in range(len(table)):
        for source in range(start, stop):
            share, sums, candela = shares[source, k], out[source], table[k]
            for product in range(len(sums) if share != 0 else 0):
                sums[product] += share * candela[product]
