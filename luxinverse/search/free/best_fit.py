"""The least variation or difference, with luminaires at free positions.

The VNS works on a shortlist. Between its runs, slots try the whole catalogue at once, and the products that do
best there make the next shortlist.
"""

import numpy as np

from ...arrays import Array
from ...geometry.mesh import spread_out
from ..penalty import scores
from ..problem import Problem
from .shortlist_search import Pick, Walk, shortlist_size
from .target_matching import Pursuit

_SWEEP = 4e8  # poses x sensors x products in one sweep of the catalogue
_ROUNDS = 12
_PATIENCE = 4
_STARTS = 6  # of the pursuit, in each round
_EXACT = 1e-11


def sweep(problem: Problem, rest: Array, poses: Array) -> Array:
    """[pose, product]: the score with one more luminaire. Glare is left to the VNS."""
    candidates = problem.candidates
    table = np.stack(
        [scores(problem.scoring, rest, problem.rows.of(candidates.responses.catalogue_at(pose).T)) for pose in poses]
    )
    return np.where(candidates.fits[poses] & np.isfinite(problem.cost), table, np.inf)


def first_shortlist(problem: Problem, size: int) -> list[int]:
    """The best products for a design of a few or of many luminaires, and a spread of the others."""
    candidates = problem.candidates
    places = candidates.spots.sources.positions
    work = len(problem.cost) * len(candidates.responses.patterns)
    poses = np.arange(len(places))
    if problem.slots > 1 or len(poses) * work > 4 * _SWEEP:
        poses = spread_out(places, int(np.clip(_SWEEP / work / 8, 4, 48)))
    ranked = np.argsort(sweep(problem, problem.base, poses).min(axis=0), kind="stable")
    usable = np.flatnonzero(np.isfinite(problem.cost) & candidates.fits.any(axis=0))
    diverse = usable[spread_out(candidates.looks[usable], size)] if len(usable) else usable
    return usable_among(problem, [*ranked[: size if problem.slots == 1 else size // 4], *diverse], size)


def usable_among(problem: Problem, products: list[int], size: int) -> list[int]:
    usable = (
        int(one) for one in dict.fromkeys(products) if np.isfinite(problem.cost[one]) and problem.allowed(one).any()
    )
    return [one for one, _ in zip(usable, range(size), strict=False)]


def best_fit(problem: Problem) -> None:
    size = shortlist_size(problem, 40 if problem.thorough else 12)
    products, base, calm = first_shortlist(problem, size), problem.base, 0
    picks = _best_alone(problem, products) if problem.slots > 1 else []
    pursuit = Pursuit(problem) if Pursuit.suits(problem) and not problem.clock.over() else None
    for turn in range((_ROUNDS if problem.thorough else 1) if products else 0):
        before = problem.best
        if pursuit:
            products, picks = _nearest_real(problem, pursuit.search(base, _STARTS if turn else 2 * _STARTS), base, size)
        walk = Walk(problem, products, problem.slots, picks)
        walk.base = base
        walk.restart(problem.ceiling, problem.max_types)
        walk.run(1 if pursuit else 4)
        for repair in range(6):
            if walk.calibrate(margin=0.1 * repair**2) or problem.rows.shortfall(walk.values()) > 0.03:
                break
            walk.restart(problem.ceiling, problem.max_types)
        picks, base = walk.picks, walk.base
        calm = calm + 1 if problem.best is before else 0
        if calm == _PATIENCE or problem.clock.over() or not picks or (problem.best and problem.best.score < _EXACT):
            break
        if calm == _PATIENCE - 1:  # the pursuit has nothing new, so the VNS has the last word
            pursuit = None
        if not pursuit:
            products = usable_among(problem, [one for one, _ in picks] + _substitutes(problem, walk, size), size)


def _nearest_real(
    problem: Problem, ideal: list[tuple[int, Array]], base: Array, size: int
) -> tuple[list[int], list[Pick]]:
    """The products that come closest to each ideal luminaire, and a design of the very closest."""
    total, ranked = base + sum(column for _, column in ideal), []
    for pose, column in ideal:
        ranked.append(np.argsort(sweep(problem, total - column, np.array([pose]))[0], kind="stable")[:size])
    products = usable_among(problem, np.array(ranked).T.ravel().tolist(), size)
    picks = {pose: int(own[0]) for (pose, _), own in zip(ideal, ranked, strict=True) if own[0] in products}
    return products, [(product, pose) for pose, product in picks.items()]


def _best_alone(problem: Problem, products: list[int]) -> list[Pick]:
    """Changing the product of many luminaires at once is a long step for the VNS, so each gets a run of its own."""
    walks: list[Walk] = []
    for product in products:
        if not (walks and problem.clock.over()):
            walks.append(Walk(problem, [product], problem.slots))
            walks[-1].restart(problem.ceiling, 1, streams=1)
    for kept, length in (8, 0.2), (3, 1):
        walks = sorted(walks, key=lambda walk: walk.score)[:kept]
        for walk in walks:
            walk.run(length)
    return min(walks, key=lambda walk: walk.score).picks if walks else []


def _substitutes(problem: Problem, walk: Walk, size: int) -> list[int]:
    candidates, total, picks = problem.candidates, walk.values(), walk.picks
    lists = []
    for product, pose in picks[:: len(picks) // 4 + 1]:
        table = sweep(problem, total - problem.block(product)[pose], candidates.near[pose, :9])
        lists.append(np.argsort(table.min(axis=0), kind="stable")[:size])
        lists.append(
            np.argsort(np.linalg.norm(candidates.looks - candidates.looks[product], axis=1), kind="stable")[:size]
        )
    return np.array(lists).T.ravel().tolist()
