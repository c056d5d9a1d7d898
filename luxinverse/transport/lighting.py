"""The full-accuracy light of one luminaire. Light adds up, so each is computed and remembered alone."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from .. import cache
from ..arrays import Array
from ..photometry.product import Product
from .candela import beams_of, source_size
from .direct import Sensors, exact_lux
from .gather import Gather, gather_at
from .mirrors import mirrored_lux
from .views import Views


class LocalLuminaire(NamedTuple):
    """A product in room coordinates."""

    product: Product
    position: Array
    frame: Array
    level: float = 1.0
    layer: str = "general"


class Light(NamedTuple):
    """Initial lux: no maintenance factor."""

    direct: Array  # at the sensors
    indirect: Array
    on_clusters: Array  # indirect
    exitance: Array  # float32: the lumens that leave a square metre of each patch, and last of the sky


class Lighting:
    def __init__(self, gather: Gather, views: Views, point_sources: bool) -> None:
        self.gather, self.views, self.point_sources = gather, views, point_sources
        self.room = gather.room

    def of(self, luminaire: LocalLuminaire) -> Light:
        def build() -> cache.Arrays:
            size = source_size(luminaire.product, self.point_sources)
            view, lumens = self.views.from_luminaire(luminaire.product, luminaire.position, luminaire.frame, size)
            lux, *on_surfaces = self.gather.indirect_lux(view, lumens, luminaire.product.cct)
            sensors = self.gather.sensors
            indirect = lux + self._mirrored(luminaire, sensors)
            return Light(self._direct(luminaire, sensors, 0.0), indirect, *on_surfaces)._asdict()

        key = self._key(luminaire, self.room.key, self.gather.key, self.views.name)
        return Light(
            *(float(luminaire.level) * part for part in cache.cached("light", key, build, on_disk=False).values())
        )

    def total(self, luminaires: list[LocalLuminaire]) -> Light:
        count = len(self.gather.patch)
        total = Light(
            np.zeros(count),
            np.zeros(count),
            np.zeros(len(self.room.area)),
            np.zeros(len(self.room.cluster) + 1, np.float32),
        )
        for luminaire in luminaires:
            total = Light(*(a + b for a, b in zip(total, self.of(luminaire), strict=True)))
        return total

    def direct_at(self, luminaires: list[LocalLuminaire], sensors: Sensors, blur_m: float = 0.0) -> Array:
        """Direct light at other points than the gather's, with that of the luminaires' images in mirrors."""
        place = cache.digest(self.gather.key, *sensors, blur_m)

        def one(luminaire: LocalLuminaire) -> Array:
            def build() -> cache.Arrays:
                lux = self._direct(luminaire, sensors, blur_m) + self._mirrored(luminaire, sensors)
                return {"lux": lux.astype(np.float32)}

            return luminaire.level * cache.cached("direct", self._key(luminaire, place), build, on_disk=False)["lux"]

        return sum(map(one, luminaires), np.zeros(len(sensors.points)))

    def indirect_at(self, light: Light, sensors: Sensors) -> Array:
        """Reflected light at other points than the gather's, from fewer rays."""
        patch = gather_at(self.room, sensors, self.room.quality.cluster_rays).patch
        return np.asarray(light.exitance[patch].mean(axis=1, dtype=float))

    def _direct(self, luminaire: LocalLuminaire, sensors: Sensors, blur_m: float) -> Array:
        shape = beams_of(luminaire.product), source_size(luminaire.product, self.point_sources)
        return exact_lux(self.room.geometry.tree, *shape, luminaire.position, luminaire.frame, sensors, blur_m)

    def _mirrored(self, luminaire: LocalLuminaire, sensors: Sensors) -> Array | float:
        if (mirrors := self.gather.mirrors) is None:
            return 0.0
        shape = beams_of(luminaire.product), source_size(luminaire.product, self.point_sources)
        return mirrored_lux(self.room.geometry.tree, mirrors, *shape, luminaire.position, luminaire.frame, sensors)

    def _key(self, luminaire: LocalLuminaire, *more: str) -> str:
        # Rounded, so that a luminaire that has been through Blender's single precision is still known.
        pose = np.round(np.vstack([luminaire.frame, luminaire.position]) * 1e4 + 0.1234).astype(np.int64)
        return cache.digest(photometry_key(luminaire.product), self.point_sources, pose, *more)


@lru_cache(maxsize=65_536)
def photometry_key(product: Product) -> str:
    beam = product.c_angles, product.gamma_angles, product.candela
    return cache.digest(*beam, product.luminous_size_m, product.round, product.cct)
