"""Low-rank radiosity: Eq. 1 to 3 of Leira, Fernández and Besuievsky.

RF ≈ UVᵀ. Vᵀ averages the patches of each of k clusters by area, and a row of U is a patch's reflectance
times its cluster's form factors. By Sherman-Morrison-Woodbury only the k x k matrix I - VᵀU is inverted.
"""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import lapack

from .. import cache
from ..arrays import Array
from ..compiled import kernel, spread
from ..errors import InputError
from ..room.bvh import Tree
from ..room.cells import Cells, patch_hit
from ..room.clusters import build_clusters
from ..room.geometry import Geometry
from ..room.patches import SAMPLES, Patches, build_patches
from ..room.rays import about, glass_chance, golden_turn, land, row
from . import lattice
from .quality import Quality

_ORIGINS = 128  # on each cluster
_DARKEST = 1e-4  # the symmetric form divides by reflectance
_BRIGHTEST = 0.99  # a closed room that absorbs nothing has no solution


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
    reflectance: Array  # of each patch
    transfer: Array  # [i, j]: lux on cluster i, over all bounces, for a lumen that leaves cluster j

    def by_cluster(self, by_patch: Array) -> Array:
        return np.bincount(self.cluster + 1, by_patch, len(self.area) + 1)[1:]

    def by_patch(self, by_cluster: Array) -> Array:
        return np.append(by_cluster, 0.0)[self.cluster]

    def indirect_lux(self, reflected_lumens: Array) -> Array:
        """Lux on each cluster, given the first reflection from each patch: the last term of Eq. 3."""
        return self.transfer @ self.by_cluster(reflected_lumens).astype(np.float32)


def solve_room(geometry: Geometry, reflectance: Array, marked: Array, quality: Quality) -> Radiosity:
    """`reflectance` is by triangle. Only the spaces that hold a `marked` point are solved."""
    patches = build_patches(geometry, marked, quality.patches, quality.smallest_patch_m)
    spaces = patches.spaces_around(geometry, marked)
    shape_key = cache.digest(patches.key, spaces, quality)
    shape = cache.cached("factors", shape_key, lambda: _form_factors(geometry, patches, spaces, quality))
    cluster, area = shape["cluster"], shape["area"]
    # Glass is met only by the light that it stops, so its reflectance is taken as a share of that.
    by_patch = np.minimum(patches.mean_of(reflectance / (1 - geometry.transmittance)), _BRIGHTEST)

    def invert() -> cache.Arrays:
        mean = np.bincount(cluster + 1, by_patch * patches.area, len(area) + 1)[1:] / area
        return {"transfer": _all_bounces(shape["exchange"], area, mean)}

    key = cache.digest(shape_key, by_patch)
    transfer = cache.cached("transfer", key, invert)["transfer"]
    return Radiosity(shape_key, key, geometry, patches, quality, cluster, area, shape["sky"], by_patch, transfer)


def _all_bounces(exchange: Array, area: Array, reflectance: Array) -> Array:
    """The inverse of Eq. 2. By reciprocity it can be made symmetric, and Cholesky's method is the quickest."""
    if not len(area):
        return exchange
    reflectance = np.maximum(reflectance, _DARKEST)
    scale = np.sqrt(reflectance / area).astype(np.float32)
    system = exchange * scale * -scale[:, None]
    system.flat[:: len(area) + 1] += 1
    factor, failed = lapack.spotrf(system.T, overwrite_a=True)
    if failed:
        raise InputError("The room's materials absorb almost no light, so its brightness has no limit.")
    half = lapack.spotri(factor, overwrite_c=True)[0].T
    half.flat[:: len(area) + 1] = (half.diagonal() - 1) / 2
    scale = (1 / np.sqrt(reflectance * area)).astype(np.float32)
    half *= scale
    half *= scale[:, None]
    return np.ascontiguousarray(half + half.T)


def _form_factors(geometry: Geometry, patches: Patches, spaces: Array, quality: Quality) -> cache.Arrays:
    cluster = build_clusters(geometry, patches, spaces, quality.clusters)
    count = int(cluster.max()) + 1
    lit = np.flatnonzero(cluster >= 0)
    lit = lit[np.argsort(cluster[lit], kind="stable")]
    area = np.bincount(cluster[lit], patches.area[lit], count)

    running = np.cumsum(np.repeat(patches.area[lit] / area[cluster[lit]] / SAMPLES, SAMPLES))
    chosen = np.searchsorted(running, np.arange(count)[:, None] + (np.arange(_ORIGINS) + 0.5) / _ORIGINS)
    samples = lit[chosen // SAMPLES].ravel(), (chosen % SAMPLES).ravel()
    hits = np.zeros((count, count + 1), np.float32)
    rays = patches.origins[samples], patches.normals[samples], lattice.cosine_weighted(quality.cluster_rays)
    spread(_count_hits, count, geometry.tree, patches.cells, cluster, *rays, hits)

    sent = np.maximum(hits.sum(axis=1), 1)
    sky = hits[:, -1] / sent
    exchange = _balance(hits[:, :-1], sent / area, area * (1 - sky))
    return {"cluster": cluster, "area": area, "sky": sky, "exchange": exchange}


def _balance(hits: Array, rays_per_m2: Array, kept_m2: Array) -> Array:
    """Area x form factor, made reciprocal and made to sum to the area whose light stays in the scene.

    Counts alone obey only one of the two laws. With both, flux is conserved whatever the reflectance.
    """
    density = rays_per_m2.astype(np.float32)
    exchange = (hits + hits.T) / (density[:, None] + density)
    scale = np.ones(len(hits), np.float32)
    wanted = kept_m2.astype(np.float32)
    for _ in range(24):
        scale = np.clip(np.sqrt(scale * wanted / np.maximum(exchange @ scale, 1e-20)), 0.5, 2.0)
    exchange *= scale
    exchange *= scale[:, None]
    return exchange


@kernel
def _count_hits(
    start: int, stop: int, tree: Tree, cells: Cells, cluster: Array, origins: Array, normals: Array,
    directions: Array, hits: Array,
) -> None:  # fmt: skip
    """The last column, which is also column -1, counts the rays that are lost."""
    for source in range(start, stop):
        turn = golden_turn(source)
        for i in range(len(directions)):
            sample = source * _ORIGINS + i % _ORIGINS
            origin, direction = row(origins, sample), about(row(normals, sample), row(directions, i), turn)
            hit = land(tree, origin, direction, glass_chance(i + source))
            patch = patch_hit(tree, cells, origin, direction, hit)
            if hit[0] < 0:
                hits[source, -1] += 1
            elif patch >= 0:
                hits[source, cluster[patch]] += 1
