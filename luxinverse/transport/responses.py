"""The search's light model: lux at every sensor for any product at any candidate pose.

Direct light is computed when asked for. Indirect light has low rank twice over: across the sensors, and
across the catalogue. So a pose needs one small matrix, and nothing of size poses x products x sensors is held.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from itertools import chain
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_matrix

from .. import cache
from ..arrays import Array
from ..compiled import kernel, spread
from ..geometry.rays import LIFT
from ..photometry.product import Product
from . import lattice
from .candela import SHARED_C, SHARED_GAMMA, Beams, angles_of, beams_of, shared_beams, source_size
from .direct import Sensors, Sources, quick_lux, shadows, weighted_lux
from .gather import Gather
from .mirrors import mirrored_ways
from .views import Views

SENSOR_RANK = 64
# An open office or a stair hall has more places that are lit apart. At the usual rank its dark ones err by a fifth.
_LARGE_SENSOR_RANK, _MANY_SENSORS = 144, 1500
PRODUCT_RANK = 48
BEAM_RANK = 40
_RINGS = 32  # directions are binned in rings of gamma, and each ring in sectors about as wide
_SECTORS = np.maximum(np.round(_RINGS * np.sin((np.arange(_RINGS) + 0.5) * np.pi / _RINGS) / 2), 1).astype(int) * 4
_BINS = int(_SECTORS.sum())
_SOLID_ANGLES = np.repeat(-2 * np.pi * np.diff(np.cos(np.linspace(0, np.pi, _RINGS + 1))) / _SECTORS, _SECTORS)
_MOST_COUPLINGS, _TELLING_CLUSTERS = 5_000_000, 600  # of a sensor and a cluster; beyond that, so many give the patterns
_RAYS_AT_ONCE = 2_000_000
_SIZES_M = np.array([0.0, 0.3, 0.6, 0.9, 1.2, 1.5, 1.8, 2.4, 3.0])


Group = tuple[slice, Array]  # some sensors, and their shares of a mean


class Poses(NamedTuple):
    """Candidate positions, and the orientations that each allows."""

    positions: Array  # [site, xyz]
    frames: Array  # [site, 3, 3], before any turn or tilt
    turns: Array  # [turn, 3, 3], relative to a site's frame
    site: Array  # of each pose, rising
    turn: Array  # of each pose


@dataclass(frozen=True, eq=False)
class SizeClass:
    products: Array
    size_m: tuple[float, float]
    beams: Beams


@dataclass(frozen=True, eq=False)
class Responses:
    gather: Gather
    products: list[Product]
    point_sources: bool
    classes: list[SizeClass]
    sources: Sources  # one for each pose
    patterns: Array  # [sensor, sensor rank]
    coupling: Array  # [pose, sensor rank, product rank]
    mix: Array  # [product rank, product]
    direct_at: Array  # the sensors whose direct light matters; an observer's does not

    def shadows_from(self, positions: Array, aims: Array) -> Array:
        return _shadows(self.gather, self.direct_at, positions, aims)

    def spanning(self, products: Array) -> tuple[Beams, Array, Array]:
        """A few beams that span some products; [beam, product], the mix of each; and the beams' own `mix`."""
        beams, basis, norms = _spanning(tuple(self.classes), tuple(products.tolist()))
        return beams, basis * norms, (self.mix[:, products] / norms) @ basis.T

    def strengths(self, product: int) -> Array:
        """[pose, sensor rank]: times `patterns`, the indirect lux."""
        flat = self.coupling.reshape(-1, len(self.mix))
        return (flat @ np.ascontiguousarray(self.mix[:, product])).reshape(len(self.coupling), -1)

    def direct(self, product: int, sources: Sources) -> Array:
        """[source, sensor], from the product's own table and size."""
        one = self.products[product]
        return quick_lux(beams_of(one), source_size(one, self.point_sources), sources, self.gather.sensors)[..., 0]

    def catalogue_at(self, pose: int) -> Array:
        """[sensor, product]: the whole catalogue at one pose."""
        lux = self.patterns @ self.coupling[pose] @ self.mix
        here = self.sources.some(slice(pose, pose + 1))
        for one in self.classes:
            where = one.products if len(self.classes) > 1 else slice(None)
            lux[:, where] += quick_lux(one.beams, one.size_m, here, self.gather.sensors)[0]
        return lux

    def weighted(self, weights: Array, poses: Array | slice = slice(None)) -> Array:
        """[pose, product]: the weighted sum of the lux at the sensors."""
        total = (weights.astype(np.float32) @ self.patterns) @ self.coupling[poses] @ self.mix
        sources = self.sources.some(poses)
        for one in self.classes:
            where = one.products if len(self.classes) > 1 else slice(None)
            total[:, where] += weighted_lux(one.beams, one.size_m, sources, self.gather.sensors, weights)
        return total


def build_responses(
    gather: Gather, views: Views, poses: Poses, groups: list[Group], direct_at: Array, products: list[Product],
    products_key: str, point_sources: bool, tick: Callable[[float], None],
) -> Responses:  # fmt: skip
    """The mean over each of `groups` of sensors survives the loss of rank. `tick` hears of progress."""
    room = gather.room
    classes = _size_classes(tuple(products), point_sources)
    place = cache.digest(room.geometry.key, gather.key, direct_at, poses.positions, poses.frames)
    eyes = poses.positions, poses.frames[:, 2]
    visible = cache.cached("shadows", place, lambda: {"visible": _shadows(gather, direct_at, *eyes)})["visible"]
    frames = poses.turns[poses.turn] @ poses.frames[poses.site]
    sources = Sources(poses.positions[poses.site], frames, poses.site, visible)
    colours = [product.cct for product in products]
    key = cache.digest(place, room.key, views.name, *poses[2:], *chain(*groups), products_key, colours)
    parts = cache.cached("responses", key, lambda: _indirect(gather, views, poses, groups, classes, products, tick))
    return Responses(gather, products, point_sources, classes, sources, direct_at=direct_at, **parts)


def tabulate(products: list[Product], point_sources: bool) -> None:
    """Do and remember the part of `build_responses` that needs no room."""
    _table(tuple(_size_classes(tuple(products), point_sources)))


def _shadows(gather: Gather, direct_at: Array, positions: Array, aims: Array) -> Array:
    visible = np.zeros((len(positions), len(gather.patch)), np.float32)
    sensors = Sensors(*(column[direct_at] for column in gather.sensors))
    visible[:, direct_at] = shadows(gather.room.geometry.tree, positions, aims, sensors)
    return visible


@lru_cache(maxsize=4)
def _table(classes: tuple[SizeClass, ...]) -> tuple[Array, Array]:
    """[angle, product]: the whole catalogue; and the lumens that each product has by that."""
    table = classes[0].beams.candela
    if len(classes) > 1:
        table = np.empty((len(table), sum(len(one.products) for one in classes)), np.float32)
        for one in classes:
            table[:, one.products] = one.beams.candela
    return table, np.maximum(np.asarray(_quadrature()[1].sum(axis=0), np.float32)[0] @ table, 1e-20)


@lru_cache(maxsize=4)
def _binned(classes: tuple[SizeClass, ...], turn: bytes) -> Array:
    """[bin, product]: where each lumen goes."""
    table, lumens = _table(classes)
    return _flux_in_bins(np.frombuffer(turn).reshape(3, 3)) @ table / lumens


@lru_cache(maxsize=8)
def _spanning(classes: tuple[SizeClass, ...], products: tuple[int, ...]) -> tuple[Beams, Array, Array]:
    table = np.empty((len(classes[0].beams.candela), len(products)), np.float32)
    for one in classes:
        own = np.isin(one.products, products)
        table[:, np.searchsorted(products, one.products[own])] = one.beams.candela[:, own]
    # Each direction counts by its solid angle, and each product alike.
    weight = np.sqrt(np.asarray(_quadrature()[1].sum(axis=0), np.float32)).T
    norms = np.maximum(np.linalg.norm(table * weight, axis=0), 1e-20)
    table /= norms
    basis = _row_space((table * weight)[weight[:, 0] > 0], BEAM_RANK, keep=np.ones((1, len(products))))
    return classes[0].beams._replace(candela=np.ascontiguousarray(table @ basis.T)), basis, norms


@lru_cache(maxsize=6)
def _size_classes(products: tuple[Product, ...], point_sources: bool) -> list[SizeClass]:
    """For work on the whole catalogue, products of about one size share their samples of the luminous area."""
    sizes = np.array([source_size(product, point_sources) for product in products])
    nearest = _SIZES_M[np.abs(sizes[..., None] - _SIZES_M).argmin(axis=2)]
    label = np.unique(nearest @ [100, 1], return_inverse=True)[1]
    classes = []
    for i in range(label.max() + 1):
        members = np.flatnonzero(label == i)
        width, length = np.median(sizes[members], axis=0)
        classes.append(SizeClass(members, (width, length), shared_beams([products[j] for j in members])))
    return classes


def _indirect(
    gather: Gather, views: Views, poses: Poses, groups: list[Group], classes: list[SizeClass],
    products: list[Product], tick: Callable[[float], None],
) -> cache.Arrays:  # fmt: skip
    room = gather.room
    middle = room.channels[len(room.channels) // 2]
    is_whole = len(gather.patch) * len(room.area) <= _MOST_COUPLINGS
    telling = np.linspace(0, len(room.area) - 1, min(_TELLING_CLUSTERS, len(room.area))).astype(int)
    lux = gather.by_cluster(middle) if is_whole else gather.from_some_clusters(middle, telling)
    patterns, to_strengths = _factorise(lux, groups)
    strengths = [
        to_strengths.T @ lux if is_whole and one is middle else gather.by_cluster(one, to_strengths)
        for one in room.channels
    ]
    by_cluster = np.zeros((len(strengths), len(room.area) + 1, patterns.shape[1]), np.float32)  # the last is for none
    by_cluster[:, :-1] = np.transpose(strengths, (0, 2, 1))
    surfaces = room.cluster, np.stack([channel.reflectance for channel in room.channels], axis=1), by_cluster
    colours = np.array([room.shares(product.cct) for product in products], np.float32).T  # [channel, product]
    directions, solid_angles = views.survey_directions()
    bins = _bin_of(directions)
    share = solid_angles / np.bincount(bins, solid_angles)[bins]

    def survey(sites: Array, use: Callable[[int, Array], None]) -> None:
        """Hand over each site's [channel x bin, rank]: the strength of each pattern for a lumen sent into each bin."""
        eyes = poses.positions[sites], poses.frames[sites]
        key = cache.digest(room.patches.key, views.name, len(directions), *eyes)
        patch = cache.cached("views", key, lambda: {"patch": views.look(*eyes, directions).patch})["patch"]

        def some_sites(start: int, stop: int) -> None:
            sums = np.empty((len(colours), _BINS, patterns.shape[1]), np.float32)  # small enough to stay in the CPU
            for i in range(start, stop):
                sums.fill(0)
                _sum_bins(patch[i], bins, share, *surfaces, sums)
                if gather.mirrors is not None:
                    _add_images(*_images(gather, eyes[0][i], eyes[1][i]), to_strengths, sums)
                use(sites[i], sums.reshape(-1, patterns.shape[1]))

        spread(some_sites, len(sites), grain=4)

    count = len(poses.positions)
    tried = [
        (colours[:, None] * _binned(tuple(classes), turn.tobytes())).reshape(-1, len(products))
        for turn in poses.turns[:: max(len(poses.turns) // 2, 1)][:2]
    ]
    basis = np.eye(len(products), dtype=np.float32)
    if len(products) > PRODUCT_RANK:
        found: dict[int, Array] = {}
        survey(
            np.unique(np.linspace(0, count - 1, 12).astype(int)), lambda site, sums: found.update({site: sums.T.copy()})
        )
        some = np.vstack([found[site] for site in sorted(found)])
        basis = _row_space(np.vstack([some @ flux for flux in tried]), PRODUCT_RANK, keep=np.ones((1, len(products))))
    if len(poses.turns) <= 2:
        flux = np.stack([binned @ basis.T for binned in tried])
    else:
        table, lumens = _table(tuple(classes))
        blends = [table @ (basis * colour / lumens).T for colour in colours]
        flux = np.stack([np.vstack([to_bins @ one for one in blends]) for to_bins in map(_flux_in_bins, poses.turns)])

    coupling = np.empty((len(poses.site), patterns.shape[1], len(basis)), np.float32)
    starts = np.searchsorted(poses.site, np.arange(count + 1))

    def couple(site: int, sums: Array) -> None:
        for pose in range(starts[site], starts[site + 1]):
            coupling[pose] = sums.T @ flux[poses.turn[pose]]

    step = int(np.clip(_RAYS_AT_ONCE // len(directions), 1, 64))
    for start in range(0, count, step):
        tick(start / count)
        survey(np.arange(start, min(start + step, count)), couple)
    mix = basis * np.array([product.lumens for product in products], np.float32)
    return {"patterns": patterns, "coupling": coupling, "mix": mix}


def _images(gather: Gather, position: Array, frame: Array) -> tuple[Array, Array, Array]:
    """For each way by which a mirror shows a site to a sensor: the sensor, the bin, and the lux for a lumen."""
    assert gather.mirrors is not None
    ways = mirrored_ways(gather.room.geometry.tree, gather.mirrors, position + LIFT * frame[2], gather.sensors)
    found = np.nonzero(ways[..., 3])
    bins = _bin_of(ways[found][:, :3] @ frame.T)
    return np.ascontiguousarray(found[0]), bins, ways[found][:, 3] / _SOLID_ANGLES[bins]


def _factorise(lux: Array, groups: list[Group]) -> tuple[Array, Array]:
    """Patterns that span the columns of `lux`, and the matrix that gives their strengths. Both are [sensor, rank].

    They are exact in each group's mean, and as good for a dim group as a bright one.
    """
    scale, means = np.ones((len(lux), 1), np.float32), np.zeros((len(groups), len(lux)))
    for i, (group, shares) in enumerate(groups):
        scale[group], means[i, group] = np.sqrt((lux[group] ** 2).mean()) if lux.size else 0, shares
    scale = np.maximum(scale, 1e-4 * scale.max(initial=0) + 1e-20)
    rank = (_LARGE_SENSOR_RANK if len(lux) > _MANY_SENSORS else SENSOR_RANK) + len(groups)
    basis = _row_space((lux / scale).T, rank, keep=means)
    return np.ascontiguousarray(basis.T * scale), np.ascontiguousarray(basis.T / scale)


def _row_space(matrix: Array, rank: int, keep: Array) -> Array:
    """Orthonormal rows that span `keep` and as much as they can of the rows of `matrix`: a randomised SVD."""
    width = matrix.shape[1]
    if width <= rank:
        return np.eye(width, dtype=np.float32)
    kept = np.linalg.qr(keep.T)[0].astype(np.float32)
    rest = matrix - matrix @ kept @ kept.T
    sketch = np.random.default_rng(0).standard_normal((width, min(rank + 16, width)), np.float32)
    for _ in range(2):
        sketch = np.linalg.qr(rest.T @ np.linalg.qr(rest @ sketch)[0])[0] if len(rest) > rank else sketch
    reduced = rest @ sketch
    best = sketch @ np.linalg.eigh(reduced.T.astype(float) @ reduced)[1][:, ::-1][:, : rank - len(keep)]
    return np.ascontiguousarray(np.linalg.qr(np.hstack([kept, best]))[0].T, np.float32)


def _bin_of(directions: Array) -> Array:
    c, gamma = angles_of(directions)
    ring = np.minimum(gamma / 180 * _RINGS, _RINGS - 1).astype(int)
    return (np.cumsum(_SECTORS) - _SECTORS)[ring] + (c / 360 * _SECTORS[ring]).astype(int) % _SECTORS[ring]


@lru_cache(maxsize=1)
def _quadrature() -> tuple[Array, csr_matrix]:
    """Directions, closest where beams are narrow, and the lumens along each for a candela at each table row."""
    count = 40_000
    edges = np.cos(np.pi * np.linspace(0, 1, count + 1) ** 0.8)
    directions = lattice.spiral((edges[1:] + edges[:-1]) / 2)
    c, gamma = angles_of(directions)
    i, s = np.divmod(np.interp(c, SHARED_C, np.arange(len(SHARED_C))) * (1 - 1e-12), 1)
    j, t = np.divmod(np.interp(gamma, SHARED_GAMMA, np.arange(len(SHARED_GAMMA))) * (1 - 1e-12), 1)
    rows = (j * len(SHARED_C) + i).astype(int)[:, None] + [0, 1, len(SHARED_C), len(SHARED_C) + 1]
    weights = np.stack([(1 - s) * (1 - t), s * (1 - t), (1 - s) * t, s * t], axis=1)
    lumens = (weights * -2 * np.pi * np.diff(edges)[:, None]).astype(np.float32)
    shape = count, len(SHARED_C) * len(SHARED_GAMMA)
    return directions, csr_matrix((lumens.ravel(), rows.ravel(), np.arange(count + 1) * 4), shape)


def _flux_in_bins(turn: Array) -> csr_matrix:
    """Times a table on the shared angles: the lumens that a luminaire so turned sends into each bin."""
    directions, lumens = _quadrature()
    count = len(directions)
    ones = np.ones(count, np.float32)
    return csr_matrix((ones, (_bin_of(directions @ turn), np.arange(count))), (_BINS, count)) @ lumens


@kernel
def _sum_bins(
    patch: Array, bins: Array, share: Array, cluster: Array, reflectance: Array, by_cluster: Array, sums: Array
) -> None:
    for i in range(len(bins)):
        for channel in range(len(sums) if patch[i] >= 0 else 0):
            weight = np.float32(share[i] * reflectance[patch[i], channel])
            out, strengths = sums[channel, bins[i]], by_cluster[channel, cluster[patch[i]]]
            for k in range(len(out)):
                out[k] += weight * strengths[k]


@kernel
def _add_images(sensors: Array, bins: Array, lux: Array, to_strengths: Array, sums: Array) -> None:
    """The light of a luminaire's images is put into the same patterns as the reflected light."""
    for i in range(len(bins)):
        for channel in range(len(sums)):
            weight, out, strengths = np.float32(lux[i]), sums[channel, bins[i]], to_strengths[sensors[i]]
            for k in range(len(out)):
                out[k] += weight * strengths[k]
