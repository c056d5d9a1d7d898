"""Where an array's rows may cross one direction of a ceiling: at one pitch, and centred between its walls."""

import math
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ...arrays import Array

# From a wall to the first row, in pitches. A half gives the most even light; less lights the walls.
_MARGINS = (0.5, 0.4, 0.3, 0.6)
_MARGINS_ON_TILES = (0.24, 0.92)
_TOLD_APART = 1.04  # times the rows of another array: a difference that its lumen step would not make up as well
_AISLE_M = 0.15  # besides the room that is kept around each table
_CLOSEST_TO_A_WALL_M = 0.44
_OFF_CENTRE = 0.5  # the oddness of rows that the tiles push to one side


class Lines(NamedTuple):
    at: Array
    pitch_m: float  # of a single row, the width that it lights
    oddness: float = 0.0
    in_aisles: bool = False  # the furniture sets them, and not their pitch
    in_bays: bool = False  # the beams do

    @property
    def are_fixed(self) -> bool:
        return self.in_aisles or self.in_bays

    def within(self, low: float, high: float) -> Array:
        """Run on at their pitch."""
        if self.are_fixed:
            return self.at[(self.at > low) & (self.at < high)]
        first, last = np.ceil((np.array([low, high]) - self.at[0]) / self.pitch_m)
        return self.at[0] + self.pitch_m * np.arange(first, last)


def centred(low: float, high: float, count: int, pitch_m: float) -> Array:
    return (low + high) / 2 + pitch_m * (np.arange(count) - (count - 1) / 2)


def merged(places: Array, within_m: float) -> Array:
    ordered = np.sort(places)
    groups = np.split(ordered, np.flatnonzero(np.diff(ordered) > within_m) + 1)
    return np.array([one.mean() for one in groups if len(one)])


def thinned(ways: list[Lines]) -> list[Lines]:
    """Of a great many rows, one more makes no other design. So their counts go up by a share."""
    counts: list[int] = []
    for count in sorted({len(one.at) for one in ways}):
        counts += [count] * (not counts or count >= math.floor(_TOLD_APART * counts[-1] + 0.01))
    return [one for one in ways if len(one.at) in counts]


def free_lines(low: float, high: float, closest_m: float, from_walls_m: float) -> Iterator[Lines]:
    """Pitches are in steps of 5 cm where that is near enough, for setting out."""
    span = high - low
    yield Lines(centred(low, high, 1, 0), span)
    for count in range(2, int(span / closest_m) + 2):
        exact = {min(span / (count - 1 + 2 * m), (span - 2 * from_walls_m) / (count - 1)): m for m in _MARGINS[::-1]}
        for pitch, margin in exact.items():
            step = 0.05 if count * 0.05 < 0.15 * pitch else 0.01
            if (pitch := math.floor(pitch / step + 1e-6) * step) >= closest_m:
                yield Lines(centred(low, high, count, pitch), pitch, 2 * abs(margin - 0.48))


def lines_in_bays(edges: Array, closest_m: float, from_beams_m: float = 0.0) -> Iterator[Lines]:
    """Centred in each bay, and as many in each as its width takes. Or in every second or third of many narrow ones.

    `edges` are the walls and the middles of the beams. Rows close up to keep `from_beams_m` from those middles.
    """
    widths, middles = np.diff(edges), (edges[1:] + edges[:-1]) / 2

    def in_a_bay(low: float, high: float, count: int) -> Array:
        even = centred(low, high, count, (high - low) / count)
        first = max(even[0], low + from_beams_m * (low > edges[0]))
        last = min(even[-1], high - from_beams_m * (high < edges[-1]))
        if count == 1:
            return np.array([first + last - even[0]])
        return np.linspace(first, last, count) if last - first >= (count - 1) * closest_m else even

    for count in range(1, int(widths.max() / closest_m) + 1):
        counts = np.round(widths / widths.max() * count + 0.05).astype(int)
        rows = [in_a_bay(*bay, n) for bay, n in zip(pairwise(edges), counts, strict=True) if n]
        yield Lines(np.concatenate(rows), float((widths / np.maximum(counts, 1))[counts > 0].max()), in_bays=True)
    for every, first in (2, 0), (2, 1), (3, 1):
        if len(at := middles[first::every]) > 1 and (len(middles) - 1 - 2 * first) % every == 0:
            yield Lines(at, float(np.diff(at).max()), _OFF_CENTRE, in_bays=True)


def tiled_lines(low: float, high: float, module_m: float, taken: int, corner: float | None) -> Iterator[Lines]:
    """A whole number of tiles apart. With no `corner`, the tiles will be laid out around them."""
    span = high - low
    for count, pitch in [(1, span), *_tiled_pitches(span, module_m, taken)]:
        at = centred(low, high, count, pitch)
        off = (
            0.0 if corner is None else (corner + taken * module_m / 2 - at[0] + module_m / 2) % module_m - module_m / 2
        )
        shifts = {off, off + module_m} if off < 0.02 - module_m / 2 else {off}
        for shift in sorted(shifts):
            margins = np.array([at[0] + shift - low, high - at[-1] - shift]) / pitch
            least = max(_MARGINS_ON_TILES[0], (taken + 0.5) * module_m / 2 / pitch)  # or it lies against the wall
            if count == 1 or ((margins >= least) & (margins <= _MARGINS_ON_TILES[1])).all():
                yield Lines(at + shift, pitch, float(np.abs(margins - 0.48).sum()) + _OFF_CENTRE * (abs(shift) > 0.05))


def lines_for_walls(walls: Array, pitch_m: float, first_m: float, step_m: float) -> Iterator[Lines]:
    """The two ways to run rows of this pitch through a plan of several parts that suit most of its walls.

    `walls` is [wall: its place, 1 or -1 for the side that the room is on, its length]. Rows lie a whole number of
    steps from `first_m`.
    """
    places, sides, lengths = walls.T
    phases = first_m + step_m * np.arange(max(round(pitch_m / step_m), 1))
    margins = (((phases[:, None] - places) * sides - _CLOSEST_TO_A_WALL_M) % pitch_m + _CLOSEST_TO_A_WALL_M) / pitch_m
    faults = np.abs(margins - _MARGINS[1])
    oddness = faults @ lengths / lengths.sum() + faults.max(axis=1)
    for i in np.argsort(oddness.round(4), kind="stable")[:2]:
        at = Lines(phases[i : i + 1], pitch_m).within(
            places.min() + _CLOSEST_TO_A_WALL_M, places.max() - _CLOSEST_TO_A_WALL_M
        )
        yield from [Lines(at, pitch_m, float(oddness[i]))] * (len(at) > 1)


def lines_through(places: Array, low: float, high: float) -> Iterator[Lines]:
    """Where some tables stand in even rows: those rows, run on to the walls, and the aisles between them."""
    rows = merged(places, 0.3)
    if len(rows) > 1 and np.ptp(steps := np.diff(rows)) < 0.15:
        for shift in 0.0, steps.mean() / 2:
            at = Lines(rows + shift, float(steps.mean())).within(low + 0.4, high - 0.4)
            yield from _with_end_rows(Lines(at, float(steps.mean())), low, high) if len(at) else ()


def lines_between(spans: Array, low: float, high: float) -> Iterator[Lines]:
    """Down the middle of each aisle that some tables leave. `spans` is [table, its low and high side]."""
    spans = spans[np.argsort(spans[:, 0])]
    starts, ends = np.maximum.accumulate([low, *spans[:, 1]]), np.append(spans[:, 0], high)
    at = ((starts + ends) / 2)[
        (ends - starts > _AISLE_M) & ((starts + ends) / 2 > low + 0.5) & ((starts + ends) / 2 < high - 0.5)
    ]
    if len(at):
        yield Lines(at, float(np.diff(at).mean()) if len(at) > 1 else high - low, in_aisles=True)


def _with_end_rows(lines: Lines, low: float, high: float) -> Iterator[Lines]:
    """As they are; and with one more before each wall that they leave far off."""
    yield lines
    margin = _MARGINS[2] * lines.pitch_m
    ends = [one for one in (low + margin, high - margin) if np.abs(lines.at - one).min() > 0.56 * lines.pitch_m]
    yield from [Lines(np.sort([*lines.at, *ends]), lines.pitch_m, _OFF_CENTRE)] * bool(ends)


def _tiled_pitches(span: float, module_m: float, taken: int) -> Iterator[tuple[int, float]]:
    for step in range(taken + 1, int(span / module_m) + 1):
        most = int(span / (step * module_m) + 0.6)
        yield from ((count, step * module_m) for count in (most - 1, most) if count > 1)
