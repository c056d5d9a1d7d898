"""Low-rank radiosity: Eq. 1 to 3 of Leira, Fernández and Besuievsky.

RF ≈ UVᵀ. Vᵀ averages the patches of each of k clusters by area, and a row of U is a patch's reflectance
times its cluster's form factors. By Sherman-Morrison-Woodbury only the k x k matrix I - VᵀU needs an inverse.
Reciprocity makes it symmetric, and its Cholesky factor serves as that inverse at a third of the cost.
"""

import functools
from dataclasses import dataclass

import numpy as np
from scipy.linalg import blas, lapack

from .. import cache, compiled
from ..arrays import Array
from ..compiled import kernel, spread
from ..errors import InputError
from ..geometry.bvh import Tree
from ..geometry.cells import Cells, patch_hit
from ..geometry.clusters import build_clusters
from ..geometry.patches import SAMPLES, Patches, build_patches
from ..geometry.prepare import Geometry
from ..geometry.rays import about, glass_chance, golden_turn, land, row
from ..photometry.colour import channel_shares
from . import lattice
from .quality import Quality

ORIGINS = 128  # on each cluster
_DARKEST = 1e-4  # the symmetric form divides by reflectance
_BRIGHTEST = 0.99  # a closed room that absorbs nothing has no solution
_FAINT_TINT, _NEUTRAL_K = (
    0.04,
    3500,
)  # the root mean square of reflectances about their greys, by this light
_SKY, _NOWHERE = -2, -1  # where a ray ends, if not on a cluster


@dataclass(frozen=True, eq=False)
class Channel:
    """How light of one colour bounces."""

    reflectance: Array  # of each patch
    mean: Array  # and of each cluster
    factor: Array  # upper triangular, in Fortran's order
    weight: Array  # 1 / sqrt(reflectance x area) of each cluster, which makes the system symmetric

    def all_bounces(self, lumens: Array) -> Array:
        """Lux on the clusters from the lumens that first leave them, on the last axis: the last term of Eq. 3."""
        return np.maximum(self.exchanged(lumens), 0)

    def exchanged(self, lumens: Array) -> Array:
        """The same for lumens of either sign."""
        sent = (lumens * self.weight).astype(np.float32)
        if not sent.size:
            return sent
        if sent.size == len(self.weight):
            total = blas.strsv(self.factor, blas.strsv(self.factor, sent.ravel(), trans=1))
        else:
            total = lapack.spotrs(self.factor, sent.T)[0].T
        return (total - sent) * self.weight


@dataclass(frozen=True, eq=False)
class Radiosity:
    """How light bounces in one room."""

    shape_key: str  # changes with the patches and clusters
    key: str  # changes with the reflectances too
    geometry: Geometry
    patches: Patches
    quality: Quality
    cluster: Array  # of each patch, or -1
    area: Array  # of each cluster
    sky: Array  # the share of each cluster's light that leaves the scene
    channels: tuple[Channel, ...]  # red, green and blue; or only one, where all is grey

    def shares(self, cct: float | None) -> Array:
        """Of the channels, in the lumens of a light."""
        return channel_shares(cct) if len(self.channels) > 1 else np.ones(1)

    def by_cluster(self, by_patch: Array) -> Array:
        return np.bincount(self.cluster + 1, by_patch, len(self.area) + 1)[1:]

    def by_patch(self, by_cluster: Array) -> Array:
        return np.append(by_cluster, 0.0)[self.cluster]


def solve_room(geometry: Geometry, reflectance: Array, marked: Array, quality: Quality, cut_out: bool) -> Radiosity:
    """`reflectance` is `Geometry.scattered`. Only the spaces that hold a `marked` point are solved."""
    patches = build_patches(geometry, marked, quality.patches, quality.smallest_patch_m, cut_out)
    shape_key = cache.digest(patches.key, patches.lit, quality)
    shape = cache.cached("factors", shape_key, lambda: _form_factors(geometry, patches, quality))
    cluster, area = shape["cluster"], shape["area"]
    colours = reflectance[:1] if (reflectance == reflectance[0]).all() else reflectance
    by_patch = [np.minimum(patches.mean_of(one), _BRIGHTEST) for one in colours]
    by_patch = _grey_if_nearly(by_patch, patches.area * (cluster >= 0)) if cut_out else by_patch

    exchanges = functools.cache(lambda: _exchanges(shape))

    def channel(own: Array) -> Channel:
        mean = np.maximum(np.bincount(cluster + 1, own * patches.area, len(area) + 1)[1:] / area, _DARKEST)
        factor = cache.cached(
            "transfer",
            cache.digest(shape_key, own),
            lambda: {"factor": _factorise(*exchanges(), area, mean, last=own is by_patch[-1])},
            on_disk=False,  # writing it would take as long as making it does
        )
        return Channel(own, mean, factor["factor"], (1 / np.sqrt(mean * area)).astype(np.float32))

    key, channels = cache.digest(shape_key, *by_patch), tuple(map(channel, by_patch))
    return Radiosity(shape_key, key, geometry, patches, quality, cluster, area, shape["sky"], channels)


def _grey_if_nearly(colours: list[Array], area: Array) -> list[Array]:
    """Most rooms of a real building have a coloured door or handle, which would treble the work and change nothing."""
    if len(colours) == 1 or not area.any():
        return colours
    grey = channel_shares(_NEUTRAL_K) @ np.array(colours)
    tint = np.sqrt(np.average(np.square(colours - grey).mean(axis=0), weights=area))
    return [grey] if tint < _FAINT_TINT else colours


def _exchanges(shape: cache.Arrays) -> tuple[Array, Array]:
    """Area x form factor in the upper half of a matrix, from the rays of `_form_factors`; and a scale for each cluster.

    Counts obey either reciprocity or the conservation of flux. Scaled to obey both, they suit any reflectance.
    """
    area = shape["area"]
    upper = np.zeros((len(area), len(area)), np.float32, order="F")
    spread(_exchange, len(area), shape["ends"], shape["rays_per_m2"], upper.T, grain=len(area) // compiled.CORES)
    scale, kept_m2 = np.ones(len(area), np.float32), (area * (1 - shape["sky"])).astype(np.float32)
    for _ in range(24 if len(area) else 0):
        scale = np.clip(np.sqrt(scale * kept_m2 / np.maximum(blas.ssymv(1, upper, scale), 1e-20)), 0.5, 2.0)
    return upper, scale


def _factorise(exchanges: Array, scale: Array, area: Array, reflectance: Array, last: bool) -> Array:
    """Eq. 2. The matrix is large, so the `last` channel works in `exchanges` itself."""
    if not len(area):
        return exchanges
    system = exchanges if last else np.zeros(exchanges.shape, np.float32, order="F")
    weight = (scale * np.sqrt(reflectance / area)).astype(np.float32)
    spread(_symmetric_system, len(area), exchanges.T, weight, system.T, grain=500)
    factor, failed = lapack.spotrf(system, overwrite_a=True, clean=False)
    if failed:
        raise InputError("The room's materials absorb almost no light, so its brightness has no limit.")
    return factor


def ray_origins(patches: Patches, cluster: Array, area: Array) -> tuple[Array, Array]:
    """ORIGINS points on each cluster in turn, spread by area, and their normals."""
    lit = np.flatnonzero(cluster >= 0)
    lit = lit[np.argsort(cluster[lit], kind="stable")]
    running = np.cumsum(np.repeat(patches.area[lit] / area[cluster[lit]] / SAMPLES, SAMPLES))
    chosen = np.searchsorted(running, np.arange(len(area))[:, None] + (np.arange(ORIGINS) + 0.5) / ORIGINS)
    patch, number = np.divmod(chosen.ravel(), SAMPLES)
    return patches.sample(lit[patch], number)


def _form_factors(geometry: Geometry, patches: Patches, quality: Quality) -> cache.Arrays:
    cluster = build_clusters(geometry, patches, quality.clusters)
    count = int(cluster.max()) + 1
    area = np.bincount(cluster + 1, patches.area, count + 1)[1:]
    ends = np.empty((count, quality.cluster_rays), np.int16)
    rays = *ray_origins(patches, cluster, area), lattice.cosine_weighted(quality.cluster_rays)
    spread(_follow_rays, count, geometry.tree, patches.cells, cluster, *rays, ends)

    sent = np.maximum((ends != _NOWHERE).sum(axis=1), 1)
    sky = (ends == _SKY).sum(axis=1) / sent
    return {"cluster": cluster, "area": area, "sky": sky, "ends": ends, "rays_per_m2": sent / area}


@kernel
def _follow_rays(
    start: int, stop: int, tree: Tree, cells: Cells, cluster: Array, origins: Array, normals: Array,
    directions: Array, ends: Array,
) -> None:  # fmt: skip
    for source in range(start, stop):
        turn = golden_turn(source)
        for i in range(len(directions)):
            sample = source * ORIGINS + i % ORIGINS
            origin, direction = row(origins, sample), about(row(normals, sample), row(directions, i), turn)
            end = land(tree, origin, direction, glass_chance(i + source))
            patch = patch_hit(tree, cells, end)
            ends[source, i] = _SKY if end.triangle < 0 else _NOWHERE if patch < 0 else cluster[patch]


@kernel
def _exchange(start: int, stop: int, ends: Array, rays_per_m2: Array, lower: Array) -> None:
    """Area x form factor, from the rays both ways between two clusters: these rows of a lower triangle."""
    for source in range(stop):
        for end in ends[source]:
            if end >= 0 and start <= max(source, end) < stop:
                share = (2 if end == source else 1) / (rays_per_m2[source] + rays_per_m2[end])
                lower[max(source, end), min(source, end)] += share


@kernel
def _symmetric_system(start: int, stop: int, exchanges: Array, weight: Array, lower: Array) -> None:
    for i in range(start, stop):
        known, out = exchanges[i], lower[i]
        for j in range(i + 1):
            out[j] = -known[j] * weight[i] * weight[j]
        out[i] += 1
