"""The place of one fixture, and how a product sits in it."""

from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from ...arrays import UP, Array, Vector, frame, unit, vector
from ...photometry.product import Product
from ..brief import Facing, Luminaire

FLUSH_M = 0.02  # from a surface to the photometric centre of what is let into it, as for any new luminaire
_PROUD_M = 0.06  # at most, of a new luminaire that is fixed to one
_THROWS = 0.1  # of its intensity points one way in plan: a symmetrical beam has none, and a wall washer about half
_SHINES_AHEAD = 0.75  # of its light; a product with less also shines up
_OBLONG = 1.1  # times as long as wide


@dataclass(frozen=True, kw_only=True)
class Place:
    """In the model's coordinates."""

    mounting: str  # "recessed", "surface", "pendant", "wall" or "pole"
    position: Vector  # of the light of the fixture that is there
    facing: Vector  # away from what carries it
    along: Vector  # the length of its body, at right angles to that
    size_m: Vector  # of its body: along, across, and towards `facing`
    gap_m: float = 0.0  # from `position` back to its ceiling or wall
    room: str = ""
    moved_m: float = 0.0  # out of the slab or the wall that the model has it in

    @property
    def bared(self) -> "Place":
        """With the old body taken down: what is fixed to a surface lies close to it, however deep that was."""
        return self.at_gap(min(self.gap_m, _PROUD_M)) if self.mounting in ("surface", "wall") else self

    def at_gap(self, gap_m: float) -> "Place":
        position = np.array(self.position) + (gap_m - self.gap_m) * np.array(self.facing)
        return replace(self, position=vector(position.round(6)), gap_m=gap_m)

    def holding(self, product: Product, facing: Facing | None = None, turn: float = 0.0) -> Luminaire:
        """Its length lies along that of the place. `turn` is from C0 towards C90."""
        on_a_wall = self.mounting == "wall"
        facing = facing or ("down" if on_a_wall and hangs_plumb(product) else "out")
        aim = {"out": np.array(self.facing), "down": -UP, "up": UP}[facing]
        if on_a_wall and facing != "out":
            return self._plumb(product, aim, turn)
        length, width = _sides(product)
        c0 = np.cross(aim, self.along) if width > _OBLONG * length else np.array(self.along)
        return self._luminaire(product, aim, c0, turn)

    def _plumb(self, product: Product, aim: Array, turn: float) -> Luminaire:
        """It throws its light away from the wall, or else has its length along it, and stands clear of it."""
        length, width = sides = _sides(product)
        quarter = _throw(product)
        quarter = int(length >= width) if quarter is None else quarter
        out = unit(np.multiply(self.facing, (1, 1, 0)))
        c0 = _turned(aim, out, -90.0 * quarter)
        return self.at_gap(max(self.gap_m, sides[quarter % 2] / 2 + 0.01))._luminaire(product, aim, c0, turn)

    def _luminaire(self, product: Product, aim: Array, c0: Array, turn: float) -> Luminaire:
        c0 = _turned(aim, c0, turn)
        return Luminaire(product, self.position, vector(aim.round(9)), vector(c0.round(9)), room=self.room)


def hangs_plumb(product: Product) -> bool:
    """A wall light that throws one way, or up as well, is measured hanging plumb. A bulkhead is measured face on."""
    return _throw(product) is not None or product.downward_fraction < _SHINES_AHEAD


def _turned(aim: Array, c0: Array, degrees: float) -> Array:
    x, y, _ = frame(aim, c0)
    return np.cos(np.radians(degrees)) * x + np.sin(np.radians(degrees)) * y


def _sides(product: Product) -> list[float]:
    return np.maximum(product.body_size_m[:2], product.luminous_size_m[:2]).tolist()


@lru_cache(maxsize=4096)
def _throw(product: Product) -> int | None:
    """The quarter turns from C0 to the side that gets most of its light, if one does."""
    c, gamma = np.meshgrid(np.arange(0, 360, 15.0), np.arange(2.5, 180, 5.0))
    flux = product.intensity(c, gamma) * np.sin(np.radians(gamma))
    x, y = ((flux * np.sin(np.radians(gamma)) * side(np.radians(c))).sum() for side in (np.cos, np.sin))
    return round(np.arctan2(y, x) / (np.pi / 2)) % 4 if np.hypot(x, y) > _THROWS * flux.sum() else None
