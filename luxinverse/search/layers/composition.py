"""Which of many groups of downlights make the calmest ceiling: few groups on few lines, and no dark place left.

Every fault is priced in luminaires.
"""

from dataclasses import dataclass
from functools import cache, cached_property
from typing import NamedTuple

import numpy as np

from ...arrays import Array
from .stations import CLOSEST

_DARKNESS, _FARTHEST = 16.0, 1.3  # with this weight an empty ceiling is best at about one to a cell; and in pitches
_A_GROUP, _A_LINE, _A_SINGLE, _A_NEAR_MISS, _SQUEEZED = 2.4, 1.3, 1.0, 5.0, 1.2
_CROWDING = 12.0  # for each pitch by which two groups are nearer than one
_SEEN_TOGETHER_M = 2.5
_OFF_THE_BEAT, _A_BEAT, _RUNS_ON = (
    2.0,
    0.2,
    1.8,
)  # for a group that carries a row on at another pitch; its log; in pitches
_BESIDE_A_DATUM = 0.6
_ON_A_DATUM = 0.6  # of a line's price
_ONE_LINE_M, _NEARLY_IN_LINE_M = 0.005, 0.5
_STARTS, _MOST_GROUPS, _BARRED = 6, 12, 1e4


class Group(NamedTuple):
    """A row or a small array."""

    u: Array
    v: Array
    oddness: float
    way: int
    squeezed: float = 0.0  # about how many of its luminaires only just have room

    @property
    def nodes(self) -> Array:
        nodes = np.empty((len(self.u), len(self.v), 2))
        nodes[..., 0], nodes[..., 1] = self.u[:, None], self.v
        return nodes.reshape(-1, 2)


class Composition(NamedTuple):
    nodes: Array
    faults: float


@dataclass(eq=False)
class Composer:
    groups: list[Group]
    datums: tuple[Array, Array]  # the lines that the furniture draws
    others: Array  # the downlights of other layers, whose lines are drawn already
    samples: Array  # of the floor
    from_others_m: Array  # by sample: how far it seems to be from the other layers' light
    areas_m2: Array  # by sample: what it stands for
    pitch_m: float

    def __post_init__(self) -> None:
        self._price = cache(self._price_of)
        self._beside = cache(self._price_beside)

    def best(self, most: int) -> list[Composition]:
        prices, first = self._prices(()), dict[int, int]()
        for i in np.argsort(prices, kind="stable").tolist():
            if len(first) < _STARTS:
                first.setdefault(self.groups[i].way, i)
        found = {self._improved(self._completed((i,))) for i in first.values()}
        return list(map(self._composition, sorted(sorted(found), key=self._price)[:most]))

    def darkness_of(self, nodes: Array) -> float:
        reach = np.linalg.norm(self.samples[:, None] - nodes, axis=2).min(axis=1, initial=np.inf)
        return float(self._darkness(np.minimum(reach, self.from_others_m)).sum())

    def _completed(self, chosen: tuple[int, ...], barred: tuple[int, ...] = ()) -> tuple[int, ...]:
        while len(chosen) < _MOST_GROUPS:
            prices = self._prices(chosen)
            prices[[*chosen, *barred]] = _BARRED
            if chosen and prices.min() >= 0:
                break
            chosen = (*chosen, int(prices.argmin()))
        return tuple(sorted(chosen))

    def _improved(self, chosen: tuple[int, ...]) -> tuple[int, ...]:
        """Each group in turn makes way for others."""
        for left_out in chosen:
            trial = self._completed(tuple(one for one in chosen if one != left_out), (left_out,))
            chosen = min(chosen, trial, key=self._price)
        return chosen

    def _price_of(self, chosen: tuple[int, ...]) -> float:
        each = (self._prices(chosen[:k], slice(i, i + 1))[0] for k, i in enumerate(chosen))
        return round(float(sum(each)), 3)

    def _prices(self, chosen: tuple[int, ...], of: slice = slice(None)) -> Array:
        """What each group would add to these."""
        now = np.min([self._darkness(self.from_others_m), *self._dark[list(chosen)]], axis=0)
        prices = self._own[of] + np.minimum(self._dark[of], now).sum(axis=1) - now.sum()
        prices += sum(self._beside(i)[of] for i in chosen)
        for (lines, on), datums, others in zip(self._lines, self.datums, self.others.T, strict=True):
            drawn = np.append(lines[on[list(chosen)].any(axis=0)], others)
            off, off_datums = (np.abs(lines[:, None] - one).min(axis=1, initial=np.inf) for one in (drawn, datums))
            is_new, on_a_datum = off > _ONE_LINE_M, off_datums <= _ONE_LINE_M
            each = _A_LINE * np.where(on_a_datum, _ON_A_DATUM, 1.0)
            each += _BESIDE_A_DATUM * (~on_a_datum & (off_datums < _NEARLY_IN_LINE_M / 2))
            prices += on[of] @ (each * is_new).astype(np.float32)
        return prices.round(4)

    def _price_beside(self, other: int) -> Array:
        """Groups keep apart, but two rows may share the luminaire at which they meet."""
        least, second, shared = self._gaps(self.groups[other].u, self.groups[other].v)
        gap = np.where(shared > 0, second.min(axis=0), np.hypot(*least)) / self.pitch_m
        crowding = np.where((gap < CLOSEST) | (shared > 1), _BARRED, _CROWDING * np.maximum(1 - gap, 0) - shared)
        steps = [np.diff(one).mean() for one in self.groups[other][:2] if len(one) > 1]
        is_in_line = (least == 0).any(axis=0) & (shared == 0) & (gap < _RUNS_ON)
        beat = np.abs(np.log(gap * self.pitch_m / min(steps) + 1e-6)) if steps else 0.0
        return crowding + _near_misses(least, second) + _OFF_THE_BEAT * is_in_line * np.minimum(beat / _A_BEAT, 1)

    def _gaps(self, *at: Array) -> tuple[Array, Array, Array]:
        """From every group to the crossings of some lines.

        [axis, group]: to the nearest line, and to the nearest that it is not on. And [group]: the crossings it shares.
        """
        least, shared = np.zeros((2, len(self.groups))), np.ones(len(self.groups))
        second = least.copy()
        for axis, (lines, on) in enumerate(self._lines):
            off = np.abs(lines[:, None] - at[axis])
            is_on = off < _ONE_LINE_M
            apart, (which, firsts) = np.where(is_on, _BARRED, off).min(axis=1), self._members[axis]
            second[axis] = np.minimum.reduceat(apart[which], firsts)
            shared *= (common := on @ is_on.any(axis=1).astype(np.float32))
            least[axis] = np.where(common > 0, 0.0, second[axis])
        return least, second, shared

    def _composition(self, chosen: tuple[int, ...]) -> Composition:
        nodes = np.unique(np.vstack([self.groups[i].nodes for i in chosen]), axis=0)
        lighter = self.darkness_of(nodes[:0]) - self.darkness_of(nodes)
        return Composition(nodes, self._price(chosen) + lighter - len(nodes))

    def _darkness(self, metres: Array) -> Array:
        cells = self.areas_m2 / self.pitch_m**2
        return (_DARKNESS * cells * np.minimum(metres / self.pitch_m, _FARTHEST) ** 3).astype(np.float32)

    @cached_property
    def _own(self) -> Array:
        counts = np.array([len(one.u) * len(one.v) for one in self.groups])
        oddness = np.array([one.oddness for one in self.groups])
        squeezed = np.array([one.squeezed for one in self.groups])
        missed = np.max([0 * counts, *(_near_misses(*self._gaps(*one[:, None])[:2]) for one in self.others)], axis=0)
        return missed + counts + _SQUEEZED * squeezed + _A_GROUP + _A_SINGLE * (counts == 1) + oddness * np.sqrt(counts)

    @cached_property
    def _dark(self) -> Array:
        """[group, sample]"""
        squares = np.zeros((len(self.groups), len(self.samples)), np.float32)
        for axis in range(2):
            sets = {id(at): at for at in ((one.u, one.v)[axis] for one in self.groups)}
            each = {key: np.abs(self.samples[:, axis, None] - at).min(axis=1) ** 2 for key, at in sets.items()}
            squares += np.array([each[id(one[axis])] for one in self.groups], np.float32)
        return self._darkness(np.sqrt(squares))

    @cached_property
    def _lines(self) -> list[tuple[Array, Array]]:
        """By axis: the places of all lines, and [group, line] which each group stands on."""
        found = []
        for sets in [one.u for one in self.groups], [one.v for one in self.groups]:
            lines, which = np.unique(np.concatenate(sets), return_inverse=True)
            on = np.zeros((len(sets), len(lines)), np.float32)
            on[np.repeat(np.arange(len(sets)), list(map(len, sets))), which] = 1
            found.append((lines, on))
        return found

    @cached_property
    def _members(self) -> list[tuple[Array, Array]]:
        """By axis: the lines of one group after another, and where each group's begin."""
        each = (np.nonzero(on) for _, on in self._lines)
        return [(lines, np.searchsorted(groups, np.arange(len(self.groups)))) for groups, lines in each]


def _near_misses(least: Array, second: Array) -> Array:
    """Two lines that nearly meet look a mistake, and the more so the nearer their luminaires are."""
    seen = np.clip(_SEEN_TOGETHER_M / (least[::-1] + 1e-6), 0, 1) ** 2
    return np.asarray(_A_NEAR_MISS * ((second < _NEARLY_IN_LINE_M) * seen).sum(axis=0))
