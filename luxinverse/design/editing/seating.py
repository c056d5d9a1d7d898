"""Keeping a luminaire on the ceiling, in the room and in whole tiles, wherever it is put."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from ...arrays import UP, Array, frame, outline, vector
from ...photometry.product import Product
from ..brief import Luminaire, Mount
from ..mounting.outlines import axes_at, reach
from ..mounting.tiles import is_whole_tiles, tiles_taken
from .floor_plan import FloorPlan
from .grid import QUARTER
from .overhead import Hit, Overhead

_FLUSH_M, _HANGING_M = 0.02, 0.15  # under the ceiling, as the search sets them; a longer drop takes a suspension
_SUSPENSION_M, _LOWEST_PENDANT_M = (0.25, 0.5), 2.2
_HEADROOM_M = 1.9  # what is lower is furniture
_UNDER_THE_CEILING_M = 0.25  # a face that looks up from further below it is a cupboard's top
_LYING_M = 0.002
_WITHOUT_A_ROOM_M = 1.0  # under a luminaire, from where its ceiling is sought
_WALL_LIGHT_M, _OFF_A_WALL_M = 1.8, 0.02
_FLOOR_LAMP_M, _DESK_LAMP_M = (0.0, 1.45), (0.74, 1.16)  # the foot and the head of each, above the floor
_PLAY = 0.94  # of a body counts, as in the verdict
_NUDGE_M, _NUDGES = 0.05, 16
_ON_A_CEILING = frozenset({"recessed", "surface", "track"})
_PLUMB = np.cos(np.radians(1))


class Fixing(NamedTuple):
    """How a luminaire is held, wherever it goes."""

    hangs: bool
    metres: float  # a pendant's height above the floor, or else the drop under the ceiling
    is_square: bool = False  # to the ceiling, and so tilts with it


class Seated(NamedTuple):
    luminaire: Luminaire
    suspension_m: float = 0.0


class Tiles(NamedTuple):
    module_m: float
    turn: float
    corner: Array

    def squared(self, turn: float) -> float:
        return self.turn + round((turn - self.turn) / QUARTER) * QUARTER

    def snapped(self, one: Luminaire) -> Array:
        """The nearest place in plan at which it takes whole tiles."""
        axes = axes_at(self.turn)
        half = tiles_taken(2 * reach(one, axes), self.module_m).clip(1) / 2
        tiles = (one.position[:2] - self.corner) @ axes.T / self.module_m
        return self.corner + (np.floor(tiles - half + 0.5 + 1e-6) + half) * self.module_m @ axes


@dataclass(eq=False)
class Ceiling:
    """Of one room, or of a model that has none."""

    overhead: Overhead
    plan: FloorPlan | None
    mount: Mount  # what is asked of its luminaires, with the ceiling's own type
    tiles: Tiles | None

    @property
    def floor_z(self) -> float:
        return self.plan.floor_z if self.plan else 0.0

    def fixing_of(self, one: Luminaire) -> Fixing | None:
        """As it is held now. None for one on a wall, on a pole or under a cupboard."""
        xy, z = np.array(one.position[:2]), one.position[2]
        if not is_overhead(one) or not (hit := next(iter(self.overhead.over(xy, z - 0.01)), None) or self._over(one)):
            return None
        gap, is_low = hit.z - z, hit.z < self._lowest_z(z)
        if gap < -_FLUSH_M or (is_low and gap < _LYING_M):  # over the ceiling, or on the floor or a desk
            return self.usual(one)
        if gap <= max(_HANGING_M, one.product.body_size_m[2] + 0.05):
            return None if is_low else Fixing(False, max(gap, 0.0), bool(np.dot(one.aim, hit.normal) > _PLUMB))
        return Fixing(True, z - self.floor_z) if can_hang(one.product) else self.usual(one)

    def usual(self, one: Luminaire) -> Fixing:
        """For a new luminaire."""
        mount, mountings = self.mount, one.product.mountings
        is_asked = mount.hang_at is not None or mount.mounting == "pendant" or mount.ceiling_type == "roof"
        if not ("pendant" in mountings and (is_asked or not mountings & _ON_A_CEILING)):
            return Fixing(False, _FLUSH_M, True)
        if mount.hang_at is not None:
            return Fixing(True, mount.hang_at)
        height = (hit.z if (hit := self._over(one)) else one.position[2]) - self.floor_z
        return Fixing(True, height - float(np.clip(height - _LOWEST_PENDANT_M, *_SUSPENSION_M)))

    def keeps_to_tiles(self, product: Product, fixing: Fixing) -> bool:
        return bool(self.tiles and not fixing.hangs and is_let_in(product, self.tiles.module_m))

    def seated(self, one: Luminaire, fixing: Fixing) -> Seated | None:
        """At its place in plan. None if there is no ceiling, or no room for its body."""
        if not self._holds([one])[0] or not (hit := self._over(one)):
            return None
        if fixing.hangs:
            z = min(self.floor_z + fixing.metres, hit.z - one.product.body_size_m[2] - _FLUSH_M)
        else:
            z = hit.z - fixing.metres
        aim = (
            hit.normal.round(9)
            if fixing.is_square
            else -UP
            if fixing.hangs and -one.aim[2] > 0.7
            else np.array(one.aim)
        )
        c0 = np.array([*one.c0[:2], -np.dot(one.c0[:2], aim[:2]) / aim[2]]) if fixing.is_square else one.c0
        position, c0 = vector(np.round([*one.position[:2], z], 6)), vector(frame(aim, c0)[0].round(9))
        product = mounted(one.product, self._mounting(one.product, fixing))
        return Seated(
            replace(one, product=product, position=position, aim=vector(aim), c0=c0), (hit.z - z) * fixing.hangs
        )

    def nearest(self, one: Luminaire, fixing: Fixing, *, snap: bool = True) -> Seated | None:
        """Seated as near to its place as the walls and the tiles allow."""
        turn, step, count, wanted = self.plan.turn if self.plan else 0.0, _NUDGE_M, _NUDGES, np.array(one.position[:2])
        if snap and self.tiles and self.keeps_to_tiles(one.product, fixing):
            heading = float(np.arctan2(one.c0[1], one.c0[0]))
            one = one if one.product.round else turned(one, self.tiles.squared(heading) - heading)
            one, turn, step, count = moved_to(one, self.tiles.snapped(one)), self.tiles.turn, self.tiles.module_m, 2
        if (found := self.seated(one, fixing)) or not self.plan:
            return found
        import shapely

        places = one.position[:2] + (np.indices((2 * count + 1,) * 2).reshape(2, -1).T - count) * step @ axes_at(turn)
        places = places[shapely.covers(self.plan.polygon, shapely.polygons(places[:, None] + _rim(one)))]
        places = places[np.argsort(np.linalg.norm(places - wanted, axis=1), kind="stable")]
        return next(filter(None, (self.seated(moved_to(one, xy), fixing) for xy in places[:8])), None)

    def on_the_wall(self, one: Luminaire) -> Luminaire:
        """The nearest one. A product that is not made to hang plumb shines straight out of it."""
        if not self.plan:
            return one
        foot, inward = self.plan.nearest_wall(np.array(one.position[:2]))
        product, out, along = one.product, np.append(inward, 0), np.array([-inward[1], inward[0], 0])
        c0, c90, c180, c270 = product.intensity([0, 90, 180, 270], 45)
        throw = np.array([c0 - c180, c90 - c270]) / max(c0 + c90 + c180 + c270, 1e-9)
        is_plumb = np.linalg.norm(throw) > 0.1 or product.downward_fraction < 0.85 or product.sort == "picture"
        aim = -UP if is_plumb else out
        frames = frame(aim, np.array([along, np.cross(along, aim), -along, -np.cross(along, aim)]))
        lengthwise = np.arange(4) % 2 == np.argmax(product.body_size_m[:2])
        best = frames[(10 * (frames[:, :2] @ out) @ throw + lengthwise).argmax()]
        z = one.position[2] if one.position[2] > self.floor_z + 0.3 else self.floor_z + _WALL_LIGHT_M
        position = np.append(foot, z) + out * (_OFF_A_WALL_M + is_plumb * min(product.body_size_m[:2]) / 2)
        return replace(
            one, product=mounted(product, "wall"), position=vector(position), aim=vector(aim), c0=vector(best[0])
        )

    def on_the_floor(self, one: Luminaire) -> Seated:
        """A floor lamp; or a desk lamp, on a desk of the usual height."""
        foot, head = _DESK_LAMP_M if one.product.sort == "desk_lamp" else _FLOOR_LAMP_M
        return Seated(replace(one, position=vector([*one.position[:2], self.floor_z + head])), foot - head)

    def _lowest_z(self, z: float) -> float:
        if not self.plan:
            return z - _WITHOUT_A_ROOM_M
        return self.floor_z + min(_HEADROOM_M, 0.7 * self.plan.height_m or _HEADROOM_M)

    def _over(self, one: Luminaire) -> Hit | None:
        """A space that was modelled with no ceiling has one at its own height."""
        hits = self.overhead.over(np.array(one.position[:2]), self._lowest_z(one.position[2]))
        if not (self.plan and self.plan.height_m):
            return next(iter(hits), None)
        usual = Hit(self.floor_z + self.plan.height_m, -UP, False)
        lowest = next((hit for hit in hits if not hit.faces_up or hit.z > usual.z - _UNDER_THE_CEILING_M), None)
        return lowest or next(iter(hits), usual)

    def _holds(self, luminaires: Sequence[Luminaire]) -> Array:
        import shapely

        return shapely.covers(self.plan.polygon, bodies(luminaires)) if self.plan else np.ones(len(luminaires), bool)

    def _mounting(self, product: Product, fixing: Fixing) -> str | None:
        cuts_tiles = self.tiles and not is_let_in(product, self.tiles.module_m)
        is_solid = cuts_tiles or self.mount.ceiling_type in ("slab", "roof")
        possible = {"pendant"} if fixing.hangs else _ON_A_CEILING - ({"recessed"} if is_solid else set())
        return next((one for one in product.mountings_to_try if one in possible), product.mounting)


def is_overhead(one: Luminaire) -> bool:
    return one.aim[2] < -0.3 and one.product.mounting not in ("wall", "pole", "standing")


def is_for_walls(product: Product) -> bool:
    return product.mounting == "wall" and not product.mountings & {"recessed", "pendant"} and product.sort != "bulkhead"


def can_hang(product: Product) -> bool:
    return not product.mountings or "pendant" in product.mountings


def can_take(product: Product, fixing: Fixing) -> bool:
    return can_hang(product) if fixing.hangs else not product.mountings or bool(product.mountings & _ON_A_CEILING)


def is_let_in(product: Product, module_m: float) -> bool:
    return bool(module_m) and is_whole_tiles(np.array(product.body_size_m[:2]), module_m)


@lru_cache(maxsize=256)
def mounted(product: Product, mounting: str | None) -> Product:
    """As it is to be ordered and fixed."""
    return product if mounting == product.mounting else replace(product, mounting=mounting)


def moved_to(one: Luminaire, xy: Array) -> Luminaire:
    return replace(one, position=vector([*xy, one.position[2]]))


def turned(one: Luminaire, turn: float) -> Luminaire:
    """About the plumb line through it."""
    aim, c0 = (vector([*(way[:2] @ axes_at(turn)).round(12), way[2]]) for way in (one.aim, one.c0))
    return replace(one, aim=aim, c0=c0)


def with_product(one: Luminaire, product: Product) -> Luminaire:
    """Its length lies as before, whichever of its planes the file has that in."""
    before, after = (np.argmax(np.round(each.body_size_m[:2], 2)) for each in (one.product, product))
    return replace(one, product=product, c0=one.c0 if before == after else vector(frame(one.aim, one.c0)[1]))


def bodies(luminaires: Sequence[Luminaire]) -> Any:
    """Their polygons in plan."""
    import shapely

    return shapely.polygons(np.reshape([one.position[:2] + _rim(one) for one in luminaires], (-1, 4, 2)))


def overlapping(luminaires: Sequence[Luminaire], others: Sequence[Luminaire]) -> Array:
    """Which would be in the way of one of the others, or of its suspension."""
    import shapely

    if not (luminaires and (others := [one for one in others if is_overhead(one)])):
        return np.zeros(len(luminaires), bool)
    ours, theirs = (np.array([one.position[2] for one in each]) for each in (luminaires, others))
    is_free_of = np.array([not can_hang(one.product) for one in others]) & (theirs < ours[:, None] - 0.3)
    return (shapely.intersects(bodies(luminaires)[:, None], bodies(others)) & ~is_free_of).any(axis=1)


def _rim(one: Luminaire) -> Array:
    size = np.maximum(one.product.body_size_m[:2], 0.02)
    return outline(_PLAY * size, False) @ frame(one.aim, one.c0)[:2, :2]
