"""Rows that are centred on each part of a ceiling and line up from part to part. A line is a single row."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...arrays import Array
from .pattern import CLOSEST_PITCH_M, Arrangement, Counts, Nodes, Pattern, Stretch, pitch_of

_LONGEST_CELL = 3.6  # pitch over pitch: a crowded line down the middle of a room is not an array
_NARROW_M = 2.8  # one line in less than this may stand half a tile off its middle, for it has no choice


@dataclass(frozen=True)
class Tiles:
    corner: float
    module: float
    taken: int  # by a luminaire
    lopsided: bool  # rows may stand half a tile off centre


@dataclass(frozen=True, eq=False)
class Axis:
    """Where rows may cross one direction."""

    spans: Array  # [span, 2]: each has its own centred rows
    margin_m: float = 0.0
    most: int = 10**6  # in a span
    tiles: Tiles | None = None

    @cached_property
    def longest_m(self) -> float:
        return float(np.ptp(self.spans, axis=1).max())

    def counts(self, lead: int) -> list[int]:
        """For each span, when the longest has `lead` rows."""
        return [max(round(lead * (high - low) / self.longest_m - 1e-6), 1) for low, high in self.spans.tolist()]

    def leads(self) -> range:
        closest = self.tiles.module * self.tiles.taken if self.tiles else CLOSEST_PITCH_M
        return range(1, min(max(int(self.longest_m / closest + 0.01), 1), self.most) + 1)

    def lines(self, lead: int, stretch: float) -> Array | None:
        found = []
        for (low, high), count in zip(self.spans.tolist(), self.counts(lead), strict=True):
            pitch = pitch_of(high - low, count, stretch)
            if count > 1:
                pitch = min(pitch, (high - low - 2 * self.margin_m) / (count - 1))
            if self.tiles:
                if (on_tiles := _on_tiles(self.tiles, low, high, count, pitch, self.margin_m)) is None:
                    return None
                found.append(on_tiles)
            elif count > 1 and pitch < CLOSEST_PITCH_M:
                return None
            else:
                found.append((low + high) / 2 + pitch * (np.arange(count) - (count - 1) / 2))
        return np.concatenate(found)


class RegularRows(Pattern):
    def __init__(self, axes: Array, u: Axis, v: Axis, cover: float = 1.0) -> None:
        """`axes` are its own on the sheet, as rows. `cover` is the share of its nodes that lie on the ceiling."""
        self._axes, self._u, self._v, self._cover = axes, u, v, cover
        self.tiles = (u.tiles.taken, v.tiles.taken) if u.tiles and v.tiles else None

    def arrangements(self, most: int) -> Iterator[Arrangement]:
        u, v = self._u, self._v
        for across in u.leads():
            if sum(u.counts(across)) * self._cover > most:
                return
            for down in v.leads():
                size = max(round(sum(u.counts(across)) * sum(v.counts(down)) * self._cover), 1)
                if size > most:
                    break
                (short, many), (long, _) = sorted([(u.longest_m / across, across), (v.longest_m / down, down)])
                if u.most == 1 or v.most == 1:
                    yield Arrangement(
                        size, 0.0, (v.longest_m / down if u.most == 1 else u.longest_m / across), (across, down)
                    )
                elif long <= _LONGEST_CELL * short or many == 1:
                    yield Arrangement(size, math.log(long / short), math.sqrt(long * short), (across, down))

    def play(self, counts: Counts) -> tuple[bool, ...]:
        return counts[0] > 1, counts[1] > 1

    def nodes(self, counts: Counts, stretch: Stretch) -> Nodes | None:
        u, v = self._u.lines(counts[0], stretch[0]), self._v.lines(counts[1], stretch[1])
        if u is None or v is None:
            return None
        local = np.column_stack([np.repeat(u, len(v)), np.tile(v, len(u))])
        return Nodes(local @ self._axes, math.atan2(self._axes[0, 1], self._axes[0, 0]))


def _on_tiles(tiles: Tiles, low: float, high: float, count: int, pitch_m: float, margin_m: float) -> Array | None:
    """The centres of luminaires in whole tiles, a whole number of tiles apart."""
    inset = max(margin_m - tiles.taken * tiles.module / 2, 0)
    first = math.ceil((low + inset - tiles.corner) / tiles.module - 0.02)
    room = math.floor((high - inset - tiles.corner) / tiles.module + 0.02) - first - tiles.taken
    wanted = pitch_m / tiles.module
    step = min(max(round(wanted), tiles.taken), room // (count - 1)) if count > 1 else tiles.taken
    if room < 0 or step < tiles.taken:
        return None
    start = ((low + high) / 2 - tiles.corner) / tiles.module - first - (step * (count - 1) + tiles.taken) / 2
    places = start + step * np.arange(count)
    if abs(start % 1 - 0.5) < 0.02:  # half a tile out
        if count % 2 == 0:
            wider = (wanted >= step or step == tiles.taken) and start > 0
            places += np.repeat([-0.5, 0.5], count // 2) * (1 if wider else -1)
        elif not tiles.lopsided and (count > 1 or high - low > _NARROW_M):
            return None
    places = np.floor(places + 0.47)
    places -= min(places[0], 0) + max(places[-1] - room, 0)
    return tiles.corner + (first + places + tiles.taken / 2) * tiles.module
