"""The full-accuracy light of one luminaire. Light adds up, so each is computed and remembered alone."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from .. import cache
from ..arrays import Array
from ..photometry.luminaire import Luminaire
from .beam import beams_of, source_size
from .direct import Sensors, exact_lux
from .gather import Gather
from .views import Views


class Lamp(NamedTuple):
    """A product in room coordinates."""

    product: Luminaire
    position: Array
    frame: Array
    level: float = 1.0


class Light(NamedTuple):
    """Initial lux: no maintenance factor."""

    direct: Array  # at the sensors
    indirect: Array
    on_clusters: Array  # indirect


class Lighting:
    def __init__(self, gather: Gather, views: Views, point_sources: bool) -> None:
        self.gather, self.views, self.point_sources = gather, views, point_sources
        self.room = gather.room

    def of(self, lamp: Lamp) -> Light:
        def build() -> cache.Arrays:
            size = source_size(lamp.product, self.point_sources)
            view, lumens = self.views.from_luminaire(lamp.product, lamp.position, lamp.frame, size)
            indirect, on_clusters = self.gather.indirect_lux(view, lumens, lamp.position)
            return Light(self._direct(lamp, self.gather.sensors, 0.0), indirect, on_clusters)._asdict()

        key = self._key(lamp, self.room.key, self.gather.key, self.views.name)
        return Light(*(lamp.level * part for part in cache.cached("light", key, build, on_disk=False).values()))

    def total(self, lamps: list[Lamp]) -> Light:
        count = len(self.gather.patch)
        total = Light(np.zeros(count), np.zeros(count), np.zeros(len(self.room.area)))
        for lamp in lamps:
            total = Light(*(a + b for a, b in zip(total, self.of(lamp), strict=True)))
        return total

    def direct_at(self, lamps: list[Lamp], sensors: Sensors, blur_m: float = 0.0) -> Array:
        """Direct light at other points than the gather's."""
        place = cache.digest(self.room.geometry.key, *sensors, blur_m)

        def one(lamp: Lamp) -> Array:
            def build() -> cache.Arrays:
                return {"lux": self._direct(lamp, sensors, blur_m).astype(np.float32)}

            return lamp.level * cache.cached("direct", self._key(lamp, place), build, on_disk=False)["lux"]

        return sum(map(one, lamps), np.zeros(len(sensors.points)))

    def _direct(self, lamp: Lamp, sensors: Sensors, blur_m: float) -> Array:
        shape = beams_of(lamp.product), source_size(lamp.product, self.point_sources)
        return exact_lux(self.room.geometry.tree, *shape, lamp.position, lamp.frame, sensors, blur_m)

    def _key(self, lamp: Lamp, *more: str) -> str:
        # Rounded, so that a luminaire that has been through Blender's single precision is still known.
        pose = np.round(np.vstack([lamp.frame, lamp.position]) * 1e4 + 0.1234).astype(np.int64)
        return cache.digest(photometry_key(lamp.product), self.point_sources, pose, *more)


@lru_cache(maxsize=65_536)
def photometry_key(product: Luminaire) -> str:
    return cache.digest(product.c_angles, product.gamma_angles, product.candela, product.luminous_size_m, product.round)
