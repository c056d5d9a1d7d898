"""Reflected light at measuring points.

Each point has its own row of U: the patches that its cosine-weighted rays meet. Such rays mostly miss the
small bright spot of a narrow beam, so the first reflection is also traced the other way, from where the
luminaire's light lands. Multiple importance sampling (Veach and Guibas, 1995) joins the two estimates.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from .. import cache
from ..arrays import Array
from ..compiled import inline, kernel, spread
from ..geometry.bvh import Tree
from ..geometry.cells import Cells, patch_hit
from ..geometry.rays import FAR, LIFT, about, along, dot, glass_chance, golden_turn, land, row, towards, transmission
from . import lattice
from .direct import Sensors
from .mirrors import Mirrors, mirrors_seen
from .radiosity import Channel, Radiosity
from .views import View


@dataclass(frozen=True, eq=False)
class Gather:
    key: str
    room: Radiosity
    sensors: Sensors
    patch: Array  # [sensor, ray], -1 for the sky
    density: Array  # float32: how many of the sensor's rays meet a square metre there

    @cached_property
    def mirrors(self) -> Mirrors | None:
        return mirrors_seen(self.room.geometry, self.sensors)

    def by_cluster(self, channel: Channel, blends: Array | None = None) -> Array:
        """[sensor, cluster]: indirect lux for a lumen of first reflection that leaves each cluster.

        With `blends`, which is [sensor, blend], it is for those sums of the sensors.
        """
        room = self.room
        first, later = (np.zeros((len(self.patch), len(room.area) + 1), np.float32) for _ in range(2))
        spread(_sum_by_cluster, len(first), self.patch, room.cluster, channel.reflectance, first, later, grain=64)
        if blends is not None:
            first, later = blends.T @ first, blends.T @ later
        return first[:, :-1] / room.area.astype(np.float32) + channel.exchanged(later[:, :-1])

    def indirect_lux(self, view: View, lumens: Array, cct: float | None) -> tuple[Array, Array, Array]:
        """From one luminaire's view and the lumens along each direction: lux at sensors and on clusters, and the
        lumens that leave a square metre of each patch.
        """
        room, patch = self.room, view.patch
        landed = np.bincount(patch + 1, lumens, len(room.cluster) + 1)[1:] * (room.cluster >= 0)
        on_clusters, reflectance = np.zeros(len(room.area), np.float32), np.zeros(len(landed))
        exitance = np.zeros((len(landed) + 1, 2), np.float32)  # the last row is the sky's
        for share, channel in zip(room.shares(cct).tolist(), room.channels, strict=True):
            own = share * channel.all_bounces(room.by_cluster(landed * channel.reflectance))
            exitance[:-1, 1] += channel.reflectance * room.by_patch(own)
            on_clusters += own
            reflectance += share * channel.reflectance
        reflected = lumens * np.append(reflectance * (room.cluster >= 0), 0.0)[patch]
        lux, total, count = np.zeros(len(self.patch)), reflected.sum(), room.quality.bright_spots
        if total <= 0:
            return lux, on_clusters, exitance[:, 0]
        exitance[:-1, 0] = landed * reflectance / np.maximum(room.patches.area, 1e-12)  # Eq. 4

        # Spots are picked by flux from the rays in the order of their clusters, which spreads them evenly.
        order = np.argsort(room.cluster[patch].astype(np.int16), kind="stable")
        rays = order[np.searchsorted(np.cumsum(reflected[order]), (np.arange(count) + 0.5) / count * total)]
        points, normals = view.point[rays].astype(float), room.geometry.normals[view.triangle[rays]]
        normals = np.where(view.front[rays, None], normals, -normals)
        spots = np.column_stack([points + LIFT * normals, normals, exitance[patch[rays], 0]])
        known = self.sensors, self.patch, self.density
        spread(_combine, len(lux), room.geometry.tree, *known, exitance, spots, count / total, lux, grain=32)
        return lux, on_clusters, exitance[:, 0] + exitance[:, 1]


def gather_at(room: Radiosity, sensors: Sensors, rays: int = 0) -> Gather:
    """Unless `rays` says how many each sensor has, they share the quality's."""
    budget = room.quality.gather_rays
    rays = rays or int(np.clip(budget // len(sensors.points), budget // 2000, budget // 30))

    def build() -> cache.Arrays:
        shape = len(sensors.points), rays
        patch, density = np.empty(shape, np.int32), np.empty(shape, np.float32)
        scene = room.geometry.tree, room.patches.cells
        spread(_look_around, shape[0], *scene, sensors, lattice.cosine_weighted(rays), patch, density)
        return {"patch": patch, "density": density}

    key = cache.digest(room.patches.key, *sensors, rays)
    return Gather(key, room, sensors, **cache.cached("gather", key, build))


@kernel
def _look_around(
    start: int, stop: int, tree: Tree, cells: Cells, sensors: Sensors, directions: Array, patch: Array,
    density: Array,
) -> None:  # fmt: skip
    for sensor in range(start, stop):
        normal, turn = row(sensors.normals, sensor), golden_turn(sensor)
        origin = along(row(sensors.points, sensor), normal, LIFT)
        for i in range(len(directions)):
            direction = about(normal, row(directions, i), turn)
            end = land(tree, origin, direction, glass_chance(i + sensor))
            patch[sensor, i] = patch_hit(tree, cells, end)
            cosines = directions[i, 2] * abs(dot(direction, row(tree.faces, end.triangle)))
            # Spots are traced in straight lines, so none stands in for a ray that a mirror has bent.
            density[sensor, i] = FAR if end.chain else len(directions) * cosines / (math.pi * end.length**2) + 1e-20


@kernel
def _sum_by_cluster(
    start: int, stop: int, patch: Array, cluster: Array, reflectance: Array, first: Array, later: Array
) -> None:
    for sensor in range(start, stop):
        for seen in patch[sensor]:
            if seen >= 0:
                first[sensor, cluster[seen]] += 1 / patch.shape[1]
                later[sensor, cluster[seen]] += reflectance[seen] / patch.shape[1]


@inline
def _left_to_spots(spots_per_ray: float) -> float:
    """The share of a place's light that the spots answer for: none until they lie closer there than the rays."""
    return min(max(0.5 * (spots_per_ray - 1), 0.0), 1.0)


@kernel
def _combine(
    start: int, stop: int, tree: Tree, sensors: Sensors, patch: Array, density: Array, exitance: Array,
    spots: Array, spots_per_lumen: float, lux: Array,
) -> None:  # fmt: skip
    rays = patch.shape[1]
    for sensor in range(start, stop):
        total = 0.0
        for i in range(rays):
            first, later = exitance[patch[sensor, i], 0], exitance[patch[sensor, i], 1]
            total += first * (1 - _left_to_spots(spots_per_lumen * first / density[sensor, i])) + later
        normal = row(sensors.normals, sensor)
        origin = along(row(sensors.points, sensor), normal, LIFT)
        for i in range(len(spots)):
            direction, distance = towards(origin, row(spots, i))
            leaving = -(direction[0] * spots[i, 3] + direction[1] * spots[i, 4] + direction[2] * spots[i, 5])
            if leaving > 0 and dot(direction, normal) > 0:
                here = rays * leaving * dot(direction, normal) / (math.pi * distance**2)
                weight = _left_to_spots(spots_per_lumen * spots[i, 6] / here)
                if weight > 0:
                    total += weight * here / spots_per_lumen * transmission(tree, origin, direction, distance)
        lux[sensor] = total / rays
