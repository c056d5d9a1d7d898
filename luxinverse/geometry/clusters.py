"""Clusters of patches: the rank of the low-rank radiosity."""

import numpy as np

from ..arrays import Array
from ..compiled import kernel, spread
from . import mesh
from .bvh import Tree
from .patches import Patches
from .prepare import Geometry
from .rays import cast, row, shade, visibility
from .subdivide import cell_indices

_SHELTER_M = 1.0
_NARROWEST = 3.0  # patches across a cluster: a small room needs no more than that gives
_OUTDOORS = 4  # times wider where only the sky is in sight
_TRIES = 12
_COVERED = 0.98  # of the area; the crumbs that make up the rest join a cluster that they face


def build_clusters(geometry: Geometry, patches: Patches, budget: int) -> Array:
    """Each patch's cluster, or -1 if it is not lit.

    A cluster's patches lie close together, face the same way and are in sight of its largest one, so light
    cannot cross a wall by way of a cluster.
    """
    lit = np.flatnonzero(patches.lit)
    cluster = np.full(len(patches), -1, np.int32)
    if not len(lit):
        return cluster
    cell = cell_indices(patches.cells, patches.centre[lit])
    # The floor under a desk is kept apart from the floor beside it, whose light it would otherwise swallow.
    sheltered = cast(geometry.tree, patches.centre[lit], patches.normal[lit])[1] < _SHELTER_M
    outdoors = (patches.sees[lit] < 0).all(axis=1)
    kinds = np.column_stack([patches.cells.codes[lit] & 7, patches.space[lit], sheltered, outdoors])
    shape = np.array(patches.cells.slot.shape)
    # Far from the focus patches are huge, and must not crowd out the room's own.
    weight = np.minimum(patches.area[lit], patches.size**2) / np.where(outdoors, _OUTDOORS**2, 1)
    width = max(np.sqrt(weight.sum() / budget) / patches.size, _NARROWEST)
    by_size, eyes = np.argsort(-patches.area[lit], kind="stable"), _eyes(geometry, patches, lit)
    splitting = 1.0  # how many times more the lines of sight make, which take rays to tell
    for left in range(_TRIES, -1, -1):
        block = cell * np.maximum(np.round(shape / width), 1) // shape // np.where(outdoors, _OUTDOORS, 1)[:, None]
        blocks = _needed(label := mesh.label_rows(np.hstack([block, kinds])), weight)
        if splitting * blocks <= budget or not left:
            splitting = _needed(label := _in_sight(geometry, eyes, by_size, label), weight) / blocks
            if splitting * blocks <= budget:
                break
        width *= max(np.sqrt(splitting * blocks / budget), 1.08)
    area = np.bincount(label, weight)
    kept = np.sort(np.argsort(-area, kind="stable")[: int(1.2 * budget)])
    number = np.full(len(area), -1)
    number[kept] = np.arange(len(kept))
    cluster[lit] = number[label]

    crumbs = lit[cluster[lit] < 0]
    faced = patches.sees[crumbs]
    distance = np.linalg.norm(patches.centre[faced] - patches.centre[crumbs, None], axis=2)
    distance[(faced < 0) | (cluster[faced] < 0)] = np.inf
    nearest = np.arange(len(crumbs)), distance.argmin(axis=1)
    cluster[crumbs] = np.where(np.isfinite(distance[nearest]), cluster[faced[nearest]], -1)
    return cluster


def _needed(label: Array, weight: Array) -> int:
    """How many of the largest groups cover nearly all."""
    running = np.cumsum(np.sort(np.bincount(label, weight))[::-1])
    return int(np.searchsorted(running, _COVERED * running[-1])) + 1


def _eyes(geometry: Geometry, patches: Patches, lit: Array) -> Array:
    """A few centimetres up, to see over the bulge of a curved surface; less where that is blocked."""
    raised = patches.centre[lit] + 0.25 * patches.size * patches.normal[lit]
    free = visibility(geometry.tree, patches.centre[lit], raised) == 1
    return np.where(free[:, None], raised, patches.centre[lit])


def _in_sight(geometry: Geometry, eyes: Array, by_size: Array, group: Array) -> Array:
    """Split each group into parts whose members see the part's largest patch."""
    order, starts = mesh.sorted_by(group[by_size], group.max() + 1)
    leader_of = np.full(len(group), -1)
    spread(_follow_leaders, len(starts) - 1, geometry.tree, eyes, by_size[order], starts, leader_of, grain=200)
    return (np.cumsum(leader_of == np.arange(len(group))) - 1)[leader_of]


@kernel
def _follow_leaders(
    start: int, stop: int, tree: Tree, eyes: Array, members: Array, starts: Array, leader_of: Array
) -> None:
    for group in range(start, stop):
        for first in range(starts[group], starts[group + 1]):
            leader = members[first]
            if leader_of[leader] < 0:
                leader_of[leader] = leader
                for member in members[first + 1 : starts[group + 1]]:
                    if leader_of[member] < 0 and shade(tree, row(eyes, member), row(eyes, leader)) == 1:
                        leader_of[member] = leader
