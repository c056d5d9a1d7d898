"""The fewest columns whose sum reaches 1 in every row, and a bound under that count.

A greedy start is improved by swaps, while rows that stay short gain weight (after the row-weighting local search of
Gao, Yao, Weise and Li). The work is fixed, so the answer does not depend on the machine.
"""

import math
from dataclasses import dataclass

import numpy as np

from ..arrays import Array

_SWAPS, _SWAPS_A_COLUMN, _MOST_SWAPS = 120, 50, 900  # to do with one column less
_PRICINGS, _POLISHES = 120, 3
_SHORT = 1e-6


@dataclass(eq=False)
class Covering:
    given: Array  # float32 [row, column]: what each gives, as a share of what a row needs
    places: Array  # [column, xyz]
    apart_m: float  # the least distance between two that are chosen
    costs: Array  # by column; they only decide between equal counts

    def __post_init__(self) -> None:
        self.shares = np.minimum(self.given, 1)
        self._near: dict[int, Array] = {}

    def fewest(self, start: list[int], bound: int) -> list[int]:
        """Rows that nothing can fill are filled as far as may be."""
        chosen = self._pruned(self._filled(start))
        while len(chosen) > bound and not self._lacking(chosen).any() and (fewer := self._one_less(chosen)) is not None:
            chosen = self._pruned(fewer)
        return self._polished(chosen)

    def bound(self) -> int:
        """Put any prices on the rows. No column earns more than the best one does, and together they must earn all."""
        shares = self.shares[self.shares.any(axis=1)]
        if not shares.size:
            return 0
        best, logarithms = float(1 / shares.max(axis=1).min()), np.zeros(len(shares), np.float32)
        for turn in range(_PRICINGS):
            prices = np.exp(logarithms - logarithms.max())
            earned = prices @ shares
            best = max(best, float(prices.sum() / earned.max()))
            mix = np.exp(40 * (earned / earned.max() - 1))
            given = shares @ (mix / mix.sum())
            logarithms -= (given / given.max()) * 2.0 / math.sqrt(1 + turn / 10)
        return math.ceil(best - 1e-3)

    def _lacking(self, chosen: list[int]) -> Array:
        lacking = 1 - self.shares[:, chosen].sum(axis=1)
        return np.where(lacking > _SHORT, lacking, 0).astype(np.float32)

    def _gains(self, chosen: list[int], weights: Array) -> Array:
        """Of adding each column; negative for one that is too near to a chosen one."""
        short = np.flatnonzero(lacking := self._lacking(chosen))
        gains = weights[short] @ np.minimum(self.shares[short], lacking[short, None])
        gains[self._crowded(chosen)] = -1
        return gains

    def _crowded(self, chosen: list[int]) -> Array:
        for column in (one for one in chosen if one not in self._near):
            self._near[column] = np.flatnonzero(
                np.linalg.norm(self.places - self.places[column], axis=1) < self.apart_m
            )
        return np.concatenate([np.zeros(0, int), *(self._near[one] for one in chosen)])

    def _losses(self, chosen: list[int], weights: Array) -> Array:
        own = self.shares[:, chosen]
        return weights @ (np.maximum(1 - own.sum(axis=1, keepdims=True) + own, 0) - self._lacking(chosen)[:, None])

    def _filled(self, start: list[int]) -> list[int]:
        chosen, weights = list(start), np.ones(len(self.shares), np.float32)
        weights[self.shares.sum(axis=1) < 1] = 0
        while self.shares.shape[1] and (gains := self._gains(chosen, weights).round(4)).max() > 0.01 * min(
            float(self._lacking(chosen) @ weights), 1.0
        ):
            chosen.append(int(gains.argmax()))
        return chosen

    def _pruned(self, chosen: list[int]) -> list[int]:
        chosen, weights = list(chosen), np.ones(len(self.shares), np.float32)
        while chosen and (losses := self._losses(chosen, weights)).min() < _SHORT:
            del chosen[int(losses.argmin())]
        return chosen

    def _one_less(self, whole: list[int]) -> list[int] | None:
        chosen, weights = list(whole), np.ones(len(self.shares), np.float32)
        del chosen[int(self._losses(chosen, weights).round(4).argmin())]
        for turn in range(min(_SWAPS + _SWAPS_A_COLUMN * len(chosen), _MOST_SWAPS) if chosen else 0):
            if not (lacking := self._lacking(chosen)).any():
                return chosen
            weights[lacking > 0] += 1
            # By turns, the one that has stayed longest and the one that is least missed, but never the newest.
            spare = 0 if turn % 2 or len(chosen) < 3 else int(self._losses(chosen, weights)[:-1].round(4).argmin())
            del chosen[spare]
            chosen.append(int(self._gains(chosen, weights).round(4).argmax()))
        return None

    def _polished(self, chosen: list[int]) -> list[int]:
        """Each in turn gives way to the cheapest that will do, and of those to the one that evens and spreads best."""
        graded = self.given[(self.given > 1).any(axis=1)]  # the other rows only count luminaires
        for _ in range(_POLISHES * len(chosen)):
            old, rest = chosen[0], chosen[1:]
            short = np.flatnonzero(lacking := self._lacking(rest))
            will_do = (self.shares[short] >= lacking[short, None] - _SHORT).all(axis=0) & self.shares.any(axis=0)
            will_do[self._crowded(rest)] = False
            able = np.flatnonzero(will_do)
            darkness = (1 / (0.1 + graded[:, rest].sum(axis=1, keepdims=True) + graded[:, able]) ** 2).sum(axis=0)
            crowding = (1 / np.linalg.norm(self.places[able, None] - self.places[rest], axis=2)).max(axis=1, initial=0)
            best = np.lexsort(((np.log(darkness + 1e-9) + crowding).round(3), self.costs[able]))[:1]
            chosen = [*rest, *(able[best].tolist() or [old])]
        return chosen
