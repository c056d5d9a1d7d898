"""Where downlights may stand in one direction of a furnished room: centred in a way, or on the furniture."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ...arrays import Array
from .lines import centred, merged

BESIDE_M = 0.45  # a way is this much wider on each side than the places for a luminaire in it
CLOSEST, _WIDEST = 0.58, 1.3  # in pitches, between neighbours
_ASIDE_M, _ACROSS_A_THING = (0.0, 0.45, 0.65, 0.9), 2.2  # from its edge; and in pitches
_ONE_LINE_M, _SLACK_M = 0.02, 0.03
_LEADING_WAYS, LEADING_THINGS, _MOST = 8, 8, 12
_UNEVEN = 2.0  # the oddness of a row whose gaps differ by as much as their mean


class Stations(NamedTuple):
    at: Array
    oddness: float


@dataclass(eq=False)
class Direction:
    ways: Array  # [way, its low and high side], the largest first
    things: Array  # the same of the furniture that light is composed around
    lit: Array  # the places of the other layers' luminaires
    wanted: Array  # and those that should have a downlight
    pitch_m: float
    module_m: float = 0.0
    tile_m: float = 0.0  # the middle of any tile

    @cached_property
    def datums(self) -> Array:
        """The lines that the furniture and the other layers draw on the ceiling."""
        return np.unique(self._on_tiles(np.concatenate([self.things.mean(axis=1), self.lit])))

    def stations(self, low: float, high: float, most: int = _MOST) -> list[Stations]:
        """For a way, the plainest first. Those of the larger ways run on through it."""
        found: dict[bytes, Stations] = {}
        for whole in (*self._centred(low, high), *self._shared):
            at = whole[(whole > low - _SLACK_M) & (whole < high + _SLACK_M)]
            if len(at) and (key := at.tobytes()) not in found and self._fills(at, low, high):
                found[key] = Stations(at, self._oddness(at, low, high))
        return sorted(found.values(), key=lambda one: round(one.oddness, 3))[:most]

    def around(self, thing: int) -> list[Stations]:
        """On the axis of a piece of furniture, or to both sides of it."""
        low, high = self.things[thing].tolist()
        spans = [self.pitch_m, *(high - low + 2 * aside for aside in _ASIDE_M)]
        rows = (self._even(low, high, count, span / (count - 1)) for span in spans for count in (2, 3))
        spaced = {one.tobytes(): one for one in rows if CLOSEST <= (one[1] - one[0]) / self.pitch_m <= _ACROSS_A_THING}
        return [Stations(at, 0.0) for at in (self._even(low, high, 1, 1.0), *spaced.values())]

    @cached_property
    def _shared(self) -> list[Array]:
        found = [one for low, high in self.ways[:_LEADING_WAYS].tolist() for one in self._centred(low, high)]
        middles = merged(self.things.mean(axis=1), 0.3)
        between = (middles[1:] + middles[:-1]) / 2
        found += map(self._on_tiles, [middles, between, np.sort([*middles, *between]), merged(self.lit, _ONE_LINE_M)])
        for place in merged(np.append(self.wanted, self.lit), _ONE_LINE_M)[:LEADING_THINGS].tolist():
            found.append(self._even(place, place, 21, self.pitch_m))
        for i, (low, high) in enumerate(self.things[:LEADING_THINGS].tolist()):
            found += [self._even(low, high, count, self.pitch_m) for count in (20, 21)]
            found += [one.at for one in self.around(i)]
        return list({one.tobytes(): one for one in found}.values())

    def _centred(self, low: float, high: float) -> Iterator[Array]:
        span = high - low + 2 * BESIDE_M
        for count in range(max(int(span / self.pitch_m), 1), int(span / self.pitch_m) + 3):
            widest = (high - low) / max(count - 1, 1)
            for pitch in {min(span / count, widest), min(span / (count - 0.3), widest)}:
                yield self._even(low, high, count, pitch)
                yield from [self._even(low - 0.02, high - 0.02, count, pitch)] * bool(self.module_m)

    def _even(self, low: float, high: float, count: int, pitch_m: float) -> Array:
        step = self.module_m or 0.05
        at = centred(low, high, count, max(int(pitch_m / step + (0.3 if self.module_m else 1e-6)), 1) * step)
        return (at - at[0] + self._on_tiles(at[:1])).round(3)

    def _on_tiles(self, at: Array) -> Array:
        if self.module_m:
            at = self.tile_m + self.module_m * np.floor((at - self.tile_m) / self.module_m + 0.501)
        return at.round(3)

    def _fills(self, at: Array, low: float, high: float) -> bool:
        steps = np.diff(at) / self.pitch_m
        is_spaced = ((steps >= CLOSEST) & (steps <= (_WIDEST if len(at) > 2 else 1.6))).all()
        return bool(is_spaced and max(at[0] - low, high - at[-1]) < self.pitch_m)

    def _oddness(self, at: Array, low: float, high: float) -> float:
        """A row looks meant if it is centred in its way or on a piece of furniture, or keeps to the datums."""
        steps, middle = np.diff(at), (at[0] + at[-1]) / 2
        off_centre = abs(middle - (low + high) / 2) / self.pitch_m
        is_on_datums = (np.abs(at[:, None] - self.datums) < _ONE_LINE_M).any(axis=1).all()
        if is_on_datums or (np.abs(self.things.mean(axis=1) - middle) < _ONE_LINE_M).any():
            off_centre /= 4
        if len(at) == 1:
            return 2 * off_centre
        uneven = _UNEVEN * np.ptp(steps) / steps.mean() / (4 if is_on_datums else 1)
        return float(2 * off_centre + uneven + abs(np.log(steps.mean() / self.pitch_m)) / 2)
