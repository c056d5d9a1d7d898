"""Candela tables in the form that compiled loops read."""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ..arrays import Array, Vector
from ..compiled import flat, inline, kernel, spread
from ..photometry.product import Product

_AT_ONCE = 512  # products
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
    table = np.empty((len(SHARED_GAMMA), len(SHARED_C), len(products)), np.float32)
    for start in range(0, len(products), _AT_ONCE):
        some = products[start : start + _AT_ONCE]
        c = np.array([_places(np.asarray(one.c_angles, float).tobytes(), SHARED_C.tobytes()) for one in some])
        gamma = np.array(
            [_places(np.asarray(one.gamma_angles, float).tobytes(), SHARED_GAMMA.tobytes()) for one in some]
        )
        values = np.concatenate([one.candela.ravel() for one in some], dtype=np.float32)
        starts = np.cumsum([0, *(one.candela.size for one in some)])
        angles = np.array([len(one.gamma_angles) for one in some])
        spread(_resample, len(some), values, starts, angles, c, gamma, start, table, grain=128)
    return _beams(SHARED_C, SHARED_GAMMA, table.reshape(-1, len(products)))


@lru_cache(maxsize=256)
def _places(knots: bytes, wanted: bytes) -> Array:
    """Where some angles lie among others, as an index with a fraction."""
    own = np.frombuffer(knots)
    return np.interp(np.frombuffer(wanted), own, np.arange(len(own))) * (1 - 1e-12)


@kernel
def _resample(
    start: int, stop: int, values: Array, starts: Array, angles: Array, c: Array, gamma: Array, first: int, table: Array
) -> None:
    known = flat(values)
    for block in range(start, stop, 16):  # few enough for the CPU to hold their tables, and enough to fill its lines
        for j in range(table.shape[0]):
            for product in range(block, min(block + 16, stop)):
                ring, step = int(gamma[product, j]), angles[product]
                t = gamma[product, j] - ring
                for i in range(table.shape[1]):
                    plane = int(c[product, i])
                    a, s = starts[product] + plane * step + ring, c[product, i] - plane
                    near = known[a] + t * (known[a + 1] - known[a])
                    far = known[a + step] + t * (known[a + step + 1] - known[a + step])
                    table[j, i, first + product] = near + s * (far - near)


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
    i, at = flat(index)[int(angle * _STEPS)], flat(knots)
    while angle > at[i + 1] and i < len(knots) - 2:
        i += 1
    return i, (angle - at[i]) / (at[i + 1] - at[i])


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
