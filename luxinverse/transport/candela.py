"""Candela tables in the form that compiled loops read."""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ..arrays import Array, Vector
from ..compiled import inline
from ..photometry.product import Product

_STEPS = 4  # look-up entries a degree

# One grid for a whole catalogue: it has the usual planes and angles, and is finer where spots are.
SHARED_C = np.linspace(0, 360, 49)
SHARED_GAMMA = np.unique(np.concatenate([np.linspace(0, 180, 73), np.linspace(0, 15, 31), [89.99, 90.01]]))


class Beams(NamedTuple):
    """One or more products on the same angles."""

    c: Array
    gamma: Array
    c_index: Array  # the interval that holds the start of each look-up step
    gamma_index: Array
    candela: Array  # float32 [gamma * len(c) + c, product]


def _beams(c: Array, gamma: Array, candela: Array) -> Beams:
    def index(knots: Array) -> Array:
        starts = np.arange(int(knots[-1]) * _STEPS + 2) / _STEPS
        return np.clip(np.searchsorted(knots, starts, side="right") - 1, 0, len(knots) - 2).astype(np.int32)

    table = np.require(candela, np.float32, ["C", "W"])
    return Beams(np.array(c, float), np.array(gamma, float), index(c), index(gamma), table)


@lru_cache(maxsize=4096)
def beams_of(product: Product) -> Beams:
    """A product on its own angles."""
    return _beams(product.c_angles, product.gamma_angles, product.candela.T.reshape(-1, 1))


def shared_beams(products: list[Product]) -> Beams:
    table = np.empty((len(SHARED_GAMMA) * len(SHARED_C), len(products)), np.float32)
    block = np.empty((32, len(SHARED_GAMMA), len(SHARED_C)), np.float32)  # to be turned while the CPU holds it
    for start in range(0, len(products), len(block)):
        for out, product in zip(block, some := products[start : start + len(block)], strict=False):
            by_gamma = _resampler(np.asarray(product.gamma_angles, float).tobytes(), SHARED_GAMMA.tobytes())
            by_c = _resampler(np.asarray(product.c_angles, float).tobytes(), SHARED_C.tobytes())
            np.matmul(by_gamma, product.candela.T.astype(np.float32) @ by_c.T, out=out)
        table[:, start : start + len(some)] = block[: len(some)].reshape(len(some), -1).T
    return _beams(SHARED_C, SHARED_GAMMA, table)


@lru_cache(maxsize=256)
def _resampler(old: bytes, new: bytes) -> Array:
    knots, wanted = np.frombuffer(old), np.frombuffer(new)
    place = np.interp(wanted, knots, np.arange(len(knots)))
    return np.maximum(1 - np.abs(place[:, None] - np.arange(len(knots))), 0).astype(np.float32)


def source_size(product: Product, point_sources: bool) -> tuple[float, float]:
    """The luminous rectangle along C0 and C90. An ellipse becomes the rectangle with its second moments."""
    scale = 0.0 if point_sources else math.sqrt(3) / 2 if product.round else 1.0
    return scale * product.luminous_size_m[0], scale * product.luminous_size_m[1]


def angles_of(local: Array) -> tuple[Array, Array]:
    """C and gamma, in degrees, of directions in a luminaire's frame."""
    x, y, z = np.moveaxis(local, -1, 0)
    return np.degrees(np.arctan2(y, x)) % 360, np.degrees(np.arctan2(np.hypot(x, y), z))


@inline
def _degrees(y: float, x: float) -> float:
    """atan2 in [0, 360], to a thousandth of a degree and several times faster than the library's."""
    a, b = abs(x), abs(y)
    t = min(a, b) / (max(a, b) + 1e-300)
    s = t * t
    angle = t * (57.28810 + s * (-18.92477 + s * (10.32132 + s * (-4.877762 + s * 1.193763))))
    angle = 90 - angle if b > a else angle
    angle = 180 - angle if x < 0 else angle
    return 360 - angle if y < 0 else angle


@inline
def _interval(knots: Array, index: Array, angle: float) -> tuple[int, float]:
    i = index[int(angle * _STEPS)]
    while angle > knots[i + 1] and i < len(knots) - 2:
        i += 1
    return i, (angle - knots[i]) / (knots[i + 1] - knots[i])


@inline
def corner_weights(beams: Beams, local: Vector, scale: float) -> tuple[int, int, tuple[float, ...]]:
    """Rows `first`, `first + 1`, `second`, `second + 1` of the table surround a direction; their weights."""
    x, y, z = local
    i, s = _interval(beams.c, beams.c_index, _degrees(y, x))
    j, t = _interval(beams.gamma, beams.gamma_index, _degrees(math.sqrt(x * x + y * y), z))
    near, far = scale * (1 - t), scale * t
    first = j * len(beams.c) + i
    weights = np.float32(near * (1 - s)), np.float32(near * s), np.float32(far * (1 - s)), np.float32(far * s)
    return first, first + len(beams.c), weights  # type: ignore[return-value]
