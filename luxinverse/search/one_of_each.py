"""Taking one option for each group of fixed places: the cheapest combination that meets the limits, or the closest.

Light adds up, so each limit is a set of rows that are linear in the options. Few of a surface's rows ever bind. The
search works on those that have, and takes in more until its answer holds on all.
"""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from ..arrays import Array

Combination = tuple[int, ...]  # a column for each group

_ANY_MISS = 0.15  # a missed limit counts as this much of a miss, besides its size
_STRICT = 1e3
_DARK = 0.999
_FOR_THE_WATTS = 0.5  # in the closest design, doubling the power must make up for a miss of about a third
_MOST_SWEEPS = _MOST_ROUNDS = 12


@dataclass(frozen=True, eq=False)
class Limit:
    """Its miss is the most that any row comes to, as a share of the limit. It is met where that is 0 or less."""

    fixed: Array  # [row]: what is there whatever is chosen
    rows: Array  # [row, column]
    weight: float = 1.0
    is_a_wish: bool = False  # it counts only where the limits cannot be met
    by_ratio: bool = False  # a least amount, of which each doubling counts the same, however far short it falls

    def weighed(self, miss: Array) -> Array:
        size = -np.log1p(-np.minimum(miss, _DARK)) if self.by_ratio else np.log1p(miss)
        return self.weight * size + _ANY_MISS * (miss > 0) * (not self.is_a_wish)

    def misses(self, chosen: Combination) -> Array:
        return self.fixed + self.rows[:, list(chosen)].sum(axis=1)


@dataclass(eq=False)
class OneOfEach:
    groups: Sequence[range]  # of columns
    cost: Array  # by column
    watts: Array
    limits: Sequence[Limit]

    def __post_init__(self) -> None:
        self._active = [np.unique((one.fixed[:, None] + one.rows).argmax(axis=0)) for one in self.limits]

    def cheapest(self, margin: float = 0.0, but: Collection[Combination] = ()) -> Combination | None:
        """None if it finds none that meets every limit with this margin."""
        start = tuple(own[int(self.cost[own].argmin())] for own in self.groups)
        found = self._search(start, margin, but, strict=True)
        is_met = all(one.is_a_wish or one.misses(found).max() + margin <= 0 for one in self.limits)
        return found if is_met and found not in but else None

    def closest(self) -> Combination:
        start = tuple(own[int(self.watts[own].argsort()[len(own) // 2])] for own in self.groups)
        return self._search(start, 0.0, (), strict=False)

    def _search(self, chosen: Combination, margin: float, but: Collection[Combination], strict: bool) -> Combination:
        moves = list(combinations(range(len(self.groups)), min(len(self.groups), 2)))
        for _ in range(_MOST_ROUNDS):
            for _ in range(_MOST_SWEEPS):
                before = chosen
                for move in moves:
                    chosen = self._best_with(chosen, move, margin, but, strict)
                if chosen == before or len(moves) == 1:
                    break
            worst = [int(one.misses(chosen).argmax()) for one in self.limits]
            if all(row in active for row, active in zip(worst, self._active, strict=True)):
                break
            self._active = [np.union1d(active, [row]) for row, active in zip(worst, self._active, strict=True)]
        return chosen

    def _best_with(
        self, chosen: Combination, move: tuple[int, ...], margin: float, but: Collection[Combination], strict: bool
    ) -> Combination:
        """Of all the combinations that differ from it only in some groups."""
        grids = np.meshgrid(*(own if i in move else [chosen[i]] for i, own in enumerate(self.groups)), indexing="ij")
        tried = np.stack([grid.ravel() for grid in grids], axis=1)
        others, varied = [one for i, one in enumerate(chosen) if i not in move], tried[:, list(move)]
        missed = np.zeros(len(tried))
        for limit, active in zip(self.limits, self._active, strict=True):
            if not (strict and limit.is_a_wish):
                rows = limit.rows[active]
                held = limit.fixed[active] + rows[:, others].sum(axis=1)
                miss = np.maximum((held[:, None] + rows[:, varied].sum(axis=2)).max(axis=0) + margin, 0)
                missed += limit.weighed(miss)
        bill = np.log((self.cost if strict else self.watts)[tried].sum(axis=1) + 1e-9)
        score = _STRICT * missed + bill if strict else missed + _FOR_THE_WATTS * bill
        for one in but:
            score[(tried == one).all(axis=1)] = np.inf
        return tuple(tried[score.argmin()].tolist())
