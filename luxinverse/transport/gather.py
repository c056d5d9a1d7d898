"""Reflected light at measuring points.

Each point has its own row of U: the patches that its cosine-weighted rays meet. Such rays mostly miss the
small bright spot of a narrow beam, so the first reflection is also traced the other way, from where the
luminaire's light lands. Multiple importance sampling (Veach and Guibas, 1995) joins the two estimates.

A large room has many luminaires, and a point gets very little from each of those far off. So each of them takes only a
part of that point's rays, and together they take all.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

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

_MANY_SENSORS, _ENOUGH_RAYS = 2000, 500  # more sensors than these share the rays until each has about so many
_COUPLINGS_AT_ONCE = 2_500_000  # of a sensor and a cluster
_PARTS = 8  # of a sensor's rays, each of which is spread over its whole hemisphere
_ORDER = np.argsort([0, 4, 2, 6, 1, 5, 3, 7])  # of the parts, so that the first two or four of them are as well
_FAR_M, _FAR = 5.0, 2.5  # from the middle of the place that a luminaire lights; and times the radius of that


class Emission(NamedTuple):
    """Of one luminaire, or of a bank."""

    view: View
    lumens: Array  # along each of its directions
    cct: float | None
    bright_spots: int


@dataclass(frozen=True, eq=False)
class Gather:
    key: str
    room: Radiosity
    sensors: Sensors
    patch: Array  # [sensor, ray], -1 for the sky
    density: Array  # float32: how many of the sensor's rays meet a square metre there

    @property
    def is_large(self) -> bool:
        return len(self.patch) > _MANY_SENSORS

    @cached_property
    def mirrors(self) -> Mirrors | None:
        return mirrors_seen(self.room.geometry, self.sensors)

    def from_some_clusters(self, channel: Channel, clusters: Array) -> Array:
        """Those columns of `by_cluster`."""
        unit_lumens = (clusters[:, None] == np.arange(len(self.room.area))).astype(np.float32)
        bounced = np.ascontiguousarray(channel.exchanged(unit_lumens).T)
        return np.vstack([first[:, clusters] + later @ bounced for _, first, later in self._seen(channel)])

    def by_cluster(self, channel: Channel, blends: Array | None = None) -> Array:
        """[sensor, cluster]: indirect lux for a lumen of first reflection that leaves each cluster.

        With `blends`, which is [sensor, blend], it is for those sums of the sensors.
        """
        if blends is None:
            return np.vstack([first + channel.exchanged(later) for _, first, later in self._seen(channel)])
        sums = np.zeros((2, blends.shape[1], len(self.room.area)), np.float32)
        for sensors, *seen in self._seen(channel):
            sums += [blends[sensors].T @ one for one in seen]
        return sums[0] + channel.exchanged(sums[1])

    def _seen(self, channel: Channel) -> Iterator[tuple[slice, Array, Array]]:
        """Some sensors, and their lux for a lumen that leaves each cluster, and for a lux that falls on it.

        For all the sensors of an open office at once, these would be the largest arrays of its job.
        """
        room, step = self.room, _COUPLINGS_AT_ONCE // (len(self.room.area) + 1)
        for start in range(0, len(self.patch), step):
            patch = self.patch[start : start + step]
            first, later = np.zeros((2, len(patch), len(room.area) + 1), np.float32)
            spread(_sum_by_cluster, len(patch), patch, room.cluster, channel.reflectance, first, later, grain=64)
            first[:, :-1] /= room.area.astype(np.float32)
            yield slice(start, start + step), first[:, :-1], later[:, :-1]

    def indirect_lux(self, emissions: Sequence[Emission]) -> Iterator[tuple[Array, Array, Array]]:
        """For each emission: lux at sensors and on clusters, and the lumens that leave a square metre of each patch.

        The later bounces of all are solved at once, since reading the matrix takes longer than using it.
        """
        room = self.room
        landed = [np.bincount(one.view.patch + 1, one.lumens, len(room.cluster) + 1)[1:] for one in emissions]
        bounced = [
            channel.all_bounces(np.array([room.by_cluster(one * channel.reflectance) for one in landed]))
            for channel in room.channels
        ]
        for i, one in enumerate(emissions):
            yield self._gathered(one, landed[i] * (room.cluster >= 0), [own[i] for own in bounced])

    def _gathered(self, emission: Emission, landed: Array, bounced: list[Array]) -> tuple[Array, Array, Array]:
        """`landed` are the lumens on each patch, and `bounced` each channel's lux on the clusters."""
        room, (view, lumens, cct, count), patch = self.room, emission, emission.view.patch
        on_clusters, reflectance = np.zeros(len(room.area), np.float32), np.zeros(len(landed))
        exitance = np.zeros((len(landed) + 1, 2), np.float32)  # the last row is the sky's
        for share, channel, own in zip(room.shares(cct).tolist(), room.channels, bounced, strict=True):
            exitance[:-1, 1] += channel.reflectance * room.by_patch(share * own)
            on_clusters += share * own
            reflectance += share * channel.reflectance
        reflected = lumens * np.append(reflectance * (room.cluster >= 0), 0.0)[patch]
        lux, total = np.zeros(len(self.patch)), reflected.sum()
        if total <= 0:
            return lux, on_clusters, exitance[:, 0]
        exitance[:-1, 0] = landed * reflectance / np.maximum(room.patches.area, 1e-12)  # Eq. 4

        # Spots are picked by flux from the rays in the order of their clusters, which spreads them evenly.
        order = np.argsort(room.cluster[patch].astype(np.int16), kind="stable")
        rays = order[np.searchsorted(np.cumsum(reflected[order]), (np.arange(count) + 0.5) / count * total)]
        points, normals = view.point[rays].astype(float), room.geometry.normals[view.triangle[rays]]
        normals = np.where(view.front[rays, None], normals, -normals)
        spots = np.column_stack([points + LIFT * normals, normals, exitance[patch[rays], 0]])
        known = self.sensors, self.patch, self.density, self._parts_taken(points)
        spread(_combine, len(lux), room.geometry.tree, *known, exitance, spots, count / total, lux, grain=32)
        return lux, on_clusters, exitance[:, 0] + exitance[:, 1]

    def _parts_taken(self, spots: Array) -> Array:
        """[sensor, 2]: into how many parts its rays and the spots are cut for one luminaire, and which is taken."""
        middle = spots.mean(axis=0)
        far_m = max(_FAR_M, _FAR * float(np.median(np.linalg.norm(spots - middle, axis=1))))
        distance = np.linalg.norm(self.sensors.points - middle, axis=1) * self.is_large
        parts = np.select([distance > 2 * far_m, distance > far_m], [_PARTS, _PARTS // 2], 1)
        return np.column_stack([parts, (np.arange(len(parts)) + int(middle.sum() * 7.3 % _PARTS)) % parts])


def gather_at(room: Radiosity, sensors: Sensors, rays: int = 0) -> Gather:
    """Unless `rays` says how many each sensor has, they share the quality's."""
    budget = room.quality.gather_rays
    fewest = max(min(budget // _MANY_SENSORS, _ENOUGH_RAYS), budget // (3 * _MANY_SENSORS))
    rays = rays or int(np.clip(budget // len(sensors.points), fewest, budget // 30))

    def build() -> cache.Arrays:
        shape = len(sensors.points), rays
        patch, density = np.empty(shape, np.int32), np.empty(shape, np.float32)
        scene = room.geometry.tree, room.patches.cells
        order = np.argsort(_ORDER[np.arange(rays) % _PARTS], kind="stable")
        spread(_look_around, shape[0], *scene, sensors, lattice.cosine_weighted(rays), order, patch, density)
        return {"patch": patch, "density": density}

    key = cache.digest(room.patches.key, *sensors, rays)
    return Gather(key, room, sensors, **cache.cached("gather", key, build))


@kernel
def _look_around(
    start: int, stop: int, tree: Tree, cells: Cells, sensors: Sensors, directions: Array, order: Array, patch: Array,
    density: Array,
) -> None:  # fmt: skip
    for sensor in range(start, stop):
        normal, turn = row(sensors.normals, sensor), golden_turn(sensor)
        origin = along(row(sensors.points, sensor), normal, LIFT)
        for k, i in enumerate(order):
            direction = about(normal, row(directions, i), turn)
            end = land(tree, origin, direction, glass_chance(i + sensor))
            patch[sensor, k] = patch_hit(tree, cells, end)
            cosines = directions[i, 2] * abs(dot(direction, row(tree.faces, end.triangle)))
            # Spots are traced in straight lines, so none stands in for a ray that a mirror has bent.
            density[sensor, k] = FAR if end.chain else len(directions) * cosines / (math.pi * end.length**2) + 1e-20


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
    start: int, stop: int, tree: Tree, sensors: Sensors, patch: Array, density: Array, taken: Array, exitance: Array,
    spots: Array, spots_per_lumen: float, lux: Array,
) -> None:  # fmt: skip
    rays = patch.shape[1]
    for sensor in range(start, stop):
        total, parts, part = 0.0, taken[sensor, 0], taken[sensor, 1]
        start_ray, stop_ray = rays * part // parts, rays * (part + 1) // parts
        for i in range(start_ray, stop_ray):
            first, later = exitance[patch[sensor, i], 0], exitance[patch[sensor, i], 1]
            total += first * (1 - _left_to_spots(spots_per_lumen * first / density[sensor, i])) + later
        total *= rays / (stop_ray - start_ray)
        normal = row(sensors.normals, sensor)
        origin = along(row(sensors.points, sensor), normal, LIFT)
        for i in range(part, len(spots), parts):
            direction, distance = towards(origin, row(spots, i))
            leaving = -(direction[0] * spots[i, 3] + direction[1] * spots[i, 4] + direction[2] * spots[i, 5])
            if leaving > 0 and dot(direction, normal) > 0:
                here = rays * leaving * dot(direction, normal) / (math.pi * distance**2)
                weight = _left_to_spots(spots_per_lumen * spots[i, 6] / here)
                if weight > 0:
                    total += parts * weight * here / spots_per_lumen * transmission(tree, origin, direction, distance)
        lux[sensor] = total / rays
