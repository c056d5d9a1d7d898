"""A set-out: the places of a layer's luminaires, before any product is chosen. And a product's luminaires at those."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ...arrays import UP, Array, frame, unit
from ...design.mounting.clearance import half_size
from ...design.mounting.tiles import is_whole_tiles, tiles_taken
from ...photometry.product import Product
from ...transport import lattice
from ...transport.candela import angles_of
from ...transport.lighting import LocalLuminaire

SMALL_M = 0.42  # the body of a downlight is no larger
_ELONGATED = 1.3  # length over width
_SIDES_M = np.array([0.2, 0.42, 0.63, 1.27, 1.6, 2.5, 100])  # products of about one size share their set-outs
_ASYMMETRIC = 0.12  # of its light goes to one side, in the mean
_OFF_A_WALL_M, _BAR_M = 0.02, 0.05
BY_NODE = ("points", "normals", "along", "toward", "aims")


class TileGrid(NamedTuple):
    module_m: float
    angle: float
    corner: tuple[float, float]  # of a tile, along the grid's own axes

    @classmethod
    def around(cls, module_m: float, angle: float, centre: Array, tiles: Array) -> "TileGrid":
        """The grid in which a luminaire of so many tiles has this centre, which is along the grid's own axes."""
        u, v = np.round((centre - tiles * module_m / 2 + 1e-5) % module_m, 4).tolist()
        return cls(module_m, round(angle, 5), (u, v))

    @property
    def axes(self) -> Array:
        return axes_at(self.angle)

    def off_the_bars(self, xy: Array, width_m: float) -> Array:
        """The nearest places at which a small body lies within one tile."""
        centres, axes = self.snapped(xy, np.ones(2)), axes_at(self.angle)
        play = max(self.module_m / 2 - width_m / 2 - _BAR_M, 0.0)
        return centres + np.clip((xy - centres) @ axes.T, -play, play) @ axes

    def snapped(self, xy: Array, tiles: Array) -> Array:
        """The nearest centres of whole tiles."""
        axes, first = axes_at(self.angle), np.array(self.corner) + self.module_m * tiles / 2
        return (first + self.module_m * np.floor((xy @ axes.T - first) / self.module_m + 0.499)) @ axes


class Body(NamedTuple):
    """The room that a product takes on a ceiling."""

    length_m: float
    width_m: float
    tiles: tuple[int, int] = (1, 1)  # along and across it

    @classmethod
    def of(cls, product: Product, module_m: float) -> "Body":
        sides = sides_of(product)
        if module_m and "recessed" in (product.mountings or {"recessed"}) and is_whole_tiles(sides, module_m):
            along, across = tiles_taken(sides, module_m).tolist()
            return cls(along * module_m, across * module_m, (along, across))
        length, width = _SIDES_M[np.searchsorted(_SIDES_M, sides)].tolist()
        return cls(length, width if sides[0] > _ELONGATED * sides[1] else length)

    @property
    def is_long(self) -> bool:
        return self.length_m > self.width_m


@dataclass(frozen=True, eq=False)
class SetOut:
    """In the coordinates of the geometry."""

    points: Array  # [node, xyz]: the centres of luminaires, or their places on a wall
    normals: Array  # out of what each is fixed to
    along: Array  # the level direction of its length
    mountings: frozenset[str]  # that are possible where it is no wall
    toward: Array | None = None  # the level direction in which each is to throw its light
    longest_m: float = np.inf
    widest_m: float = np.inf
    tiles: TileGrid | None = None
    aims: Array | None = None  # of spots, which do not shine straight down
    oddness: float = 0.0  # 0 for what a designer would draw first
    gaps: int = 0  # places of its grid that have no room for a luminaire
    is_regular: bool = True  # or else it is a last resort
    blemishes: int = 0  # what a designer would mark: a luminaire by a beam or over a cupboard, long or crowded cells
    shifted: "Callable[[], list[SetOut]]" = list  # the same array, a little to each side
    lighting: "Callable[[Array], list[SetOut]] | None" = None  # if it is composed: those like it that light some places

    def __len__(self) -> int:
        return len(self.points)

    @property
    def is_clean(self) -> bool:
        return self.is_regular and not self.gaps and not self.blemishes

    @property
    def on_walls(self) -> Array:
        return np.abs(self.normals[:, 2]) < 0.5

    def is_parallel_to(self, other: "SetOut") -> bool:
        return bool((np.abs(self.along @ other.along[0]) > 0.9).all())

    def distance_to(self, other: "SetOut") -> float:
        return float(np.linalg.norm(self.points[:, None, :2] - other.points[:, :2], axis=2).min())

    def some(self, kept: Array) -> "SetOut":
        each = {key: getattr(self, key) for key in BY_NODE}
        return replace(self, **{key: values[kept] for key, values in each.items() if values is not None})

    def takes(self, product: Product) -> bool:
        length, width = sides_of(product)
        on_walls, mountings = self.on_walls, product.mountings or self.mountings
        is_fixed = ("wall" in mountings or not on_walls.any()) and (bool(mountings & self.mountings) or on_walls.all())
        return bool(is_fixed and length <= self.longest_m and width <= self.widest_m)

    def poses(self, product: Product) -> tuple[Array, Array]:
        """Positions and frames. On a wall, one whose beam is not made to hang plumb shines straight out."""
        throw, on_walls = throw_of(product), self.on_walls[:, None]
        is_plumb = bool(throw.any() or product.downward_fraction < 0.85 or product.sort == "picture")
        aims = np.where(on_walls & is_plumb, -UP, self.normals if self.aims is None else self.aims)
        toward = np.where(on_walls, self.normals, 0.0 if self.toward is None else self.toward)
        along = unit(self.along - aims * (self.along * aims).sum(axis=1, keepdims=True))
        aside = np.cross(along, aims)
        turns = np.stack([frame(aims, c0) for c0 in (along, aside, -along, -aside)], axis=1)
        lengthwise = int(np.argmax(half_size(product, False)))
        merit = 10 * np.einsum("k,ntkx,nx->nt", throw, turns[:, :, :2], toward) + (np.arange(4) % 2 == lengthwise)
        frames = turns[np.arange(len(self)), np.round(merit, 3).argmax(axis=1)]
        return self.points + on_walls * self.normals * (_OFF_A_WALL_M + is_plumb * sides_of(product)[1] / 2), frames

    def luminaires(self, product: Product, layer: str) -> list[LocalLuminaire]:
        possible = self.mountings
        if self.tiles and not is_whole_tiles(sides_of(product), self.tiles.module_m):
            possible = possible - {"recessed"}
        ways = sorted(product.mountings_to_try, key=lambda one: one != "recessed" or self.aims is not None)
        overhead = next((one for one in ways if one in possible), product.mounting)
        return [
            LocalLuminaire(mounted(product, "wall" if on_a_wall else overhead), position, axes, 1.0, layer)
            for position, axes, on_a_wall in zip(*self.poses(product), self.on_walls, strict=True)
        ]


def axes_at(angle: float) -> Array:
    cos, sin = np.cos(angle), np.sin(angle)
    return np.array([[cos, sin], [-sin, cos]])


def is_small(product: Product) -> bool:
    """As a downlight is."""
    return bool(sides_of(product)[0] <= SMALL_M)


def sides_of(product: Product) -> Array:
    """Its length and its width."""
    return 2 * np.sort(half_size(product, False))[::-1]


@lru_cache(maxsize=4096)
def mounted(product: Product, mounting: str | None) -> Product:
    """As it is to be ordered and fixed."""
    return product if mounting == product.mounting else replace(product, mounting=mounting)


@lru_cache(maxsize=4096)
def throw_of(product: Product) -> Array:
    """The mean direction of its light along C0 and C90; zero for a beam that is about symmetrical."""
    directions = lattice.canonical(512)
    candela = product.intensity(*angles_of(directions))
    throw = candela @ directions[:, :2] / max(candela.sum(), 1e-9)
    return throw * (np.linalg.norm(throw) > _ASYMMETRIC)
