"""What a designer would mark in a ceiling plan. A mark of 1 is a fault for which the plan would be sent back.

All is along the ceiling's own axes. A drawing is the places of the general luminaires, padded with NaN.
"""

import math
from typing import NamedTuple

import numpy as np

from ...arrays import Array
from ...compiled import device, inline, kernel

FAULTS = (
    "misplaced",
    "stray",
    "near miss",
    "uneven",
    "hole",
    "lopsided",
    "unpaired",
    "pitch",
    "bare edge",
    "unlit",
    "dark floor",
)
IN_LINE_M = 0.015
AVOIDED, NO_ROOM = 0.7, 3.0  # the marks of a luminaire over a sofa, say; and where there can be none

_NEARLY_IN_LINE_M, _UNSEEN_M = (0.65, 0.3), 0.04  # plainly not, and nearly; and off another layer's line, or a pitch
_SEEN_TOGETHER_M = 2.3  # a luminaire of another layer that is farther off is not compared
_A_STRAY, _ALONE_IN_A_LINE, _A_NEAR_MISS, _CROWDED = 1.0, 0.16, 0.45, 0.6
_UNEVEN, _CHANGE = 1.0, (0.05, 0.3)  # the logarithm of one gap over the next: unseen, and plain
_IF_MIRRORED, _IF_PARTED = 0.3, 0.5  # shares of that: for gaps such as a, b, a; and across a table or a bed
_FILLS_A_HOLE = 0.45  # of a cell's shorter side: a luminaire so near to the empty crossing
_LOPSIDED, _MARGINS = 0.6, (0.15, 0.5)  # the difference of a row's two margins over their sum
_OFF_ITS_IMAGE_M = (0.1, 0.5)
_TOO_FAR, _STRETCHED, _LONG_CELL = 0.55, 0.9, (1.5, 3.2)
_DENSE, _A_BLANKET = 0.5, (0.55, 0.38)  # the closest pitch over the widest
_A_BARE_EDGE, _WIDE_MARGIN = 0.7, (0.62, 1.1)  # in pitches
_OUT_OF_REACH = (1.0, 1.8)  # in the radii of a wanted place
_LIGHTS_FROM = 0.75  # of a body's sides: a batten that only points at a place does little for it
_FAR_TOO_CLOSE, _FAR_TOO_WIDE = 0.7, 1.25  # times the closest pitch, and the widest
_TOUCHING_M, _A_PASSAGE = 0.02, 1.1  # between two bodies; and its width, in widest pitches
_LESS_SEEN = 1.5  # times, is a step off another layer's line
_CLOSE_ROW, _USUAL_ROW = (
    0.6,
    0.7,
)  # in widest pitches: the least that a margin is held against; and where a row has none
_FEW, _MANY = 4, 12  # luminaires. A fault among fewer counts for no more
_NONE = -1


class Backdrop(NamedTuple):
    """All that a drawing is judged against. Its maps are [u, v], from the centre of their first cell."""

    origin: Array
    cell_m: float
    misplaced: Array  # the mark of a luminaire in each cell
    missed: Array  # and that of a crossing which has none
    parts_rows: Array  # where something else accounts for a longer gap
    margins: Array  # [axis, lower or upper, to furniture or to the wall, u, v]
    half_m: Array  # half the sides of a luminaire
    closest_m: float
    widest_m: float
    evenness: Array  # by axis, how much that counts: across aisles, the shelves set the rows
    others: Array  # [luminaire, uv]: those of other layers that the eye lines up with ours
    mirrors: Array  # [axis of a thing: 0 or 1, its mark, the thing's middle in u and v, and its reach along each]
    wanted: Array  # [place: u, v, the radius along each, its mark, and the share of that which other layers leave]
    floor: Array  # [sample: u, v, its mark, how far it is from other layers' light]
    lit_within_m: Array  # of a luminaire, the floor is well lit; and not at all


def marks_of(backdrop: Backdrop, drawings: Array) -> Array:
    """[drawing, fault] from [drawing, luminaire, uv]."""
    marks, size = np.zeros((len(drawings), len(FAULTS))), drawings.shape[1]
    scratch = np.empty((size, 2, 2), np.int64), np.empty((4 * size, 2))
    _marks(backdrop, np.ascontiguousarray(drawings, float), *scratch, marks)
    return marks


@kernel
def _marks(room: Backdrop, drawings: Array, beside: Array, holes: Array, marks: Array) -> None:
    for i in range(len(drawings)):
        at, count = drawings[i], 0
        while count < len(at) and not math.isnan(at[count, 0]):
            count += 1
        _find_neighbours(at, count, beside)
        marks[i, 0] = _misplaced(room, at, count)
        marks[i, 1] = _strays(room, at, count, beside)
        marks[i, 2] = _near_misses(room, at, count)
        marks[i, 3] = _uneven(room, at, count, beside)
        marks[i, 4] = _holes(room, at, count, beside, holes)
        marks[i, 5] = _lopsided(room, at, count, beside)
        marks[i, 6] = _unpaired(room, at, count)
        marks[i, 7] = _pitch(room, at, count, beside)
        marks[i, 8] = _bare_edges(room, at, count, beside)
        marks[i, 9] = _unlit(room, at, count)
        marks[i, 10] = _dark_floor(room, at, count)


@inline
def _ramp(value: float, unseen: float, plain: float) -> float:
    return min(max((value - unseen) / (plain - unseen), 0.0), 1.0)


@inline
def _cell(room: Backdrop, axis: int, place_m: float) -> int:
    return int(min(max((place_m - room.origin[axis]) / room.cell_m + 0.5, 0), room.missed.shape[axis] - 1))


@inline
def _between_bodies(room: Backdrop, axis: int, step_m: float, halves: float) -> float:
    return float(max(abs(step_m) - halves * room.half_m[axis], 0.0))


@device
def _find_neighbours(at: Array, count: int, beside: Array) -> None:
    """[luminaire, axis, lower or upper]: the next in its line."""
    for i in range(count):
        for axis in range(2):
            beside[i, axis, 0] = beside[i, axis, 1] = _NONE
            for j in range(count):
                if j != i and abs(at[j, 1 - axis] - at[i, 1 - axis]) < IN_LINE_M:
                    step = at[j, axis] - at[i, axis]
                    side = int(step > 0)
                    known = beside[i, axis, side]
                    if known == _NONE or abs(step) < abs(at[known, axis] - at[i, axis]):
                        beside[i, axis, side] = j


@inline
def _gap(at: Array, beside: Array, i: int, axis: int, side: int) -> float:
    """0 where there is none."""
    if i == _NONE or beside[i, axis, side] == _NONE:
        return 0.0
    return 1.0 * abs(at[beside[i, axis, side], axis] - at[i, axis])


@device
def _is_parted(room: Backdrop, at: Array, i: int, axis: int, step_m: float) -> bool:
    own, end, across = (
        _cell(room, axis, at[i, axis]),
        _cell(room, axis, at[i, axis] + step_m),
        _cell(room, 1 - axis, at[i, 1 - axis]),
    )
    for cell in range(min(own, end), max(own, end), 2):
        if room.parts_rows[across, cell] if axis else room.parts_rows[cell, across]:
            return True
    return False


@device
def _misplaced(room: Backdrop, at: Array, count: int) -> float:
    """A whole row that is too near to a wall is one fault, and not one for each luminaire."""
    total = 0.0
    for i in range(count):
        mark = room.misplaced[_cell(room, 0, at[i, 0]), _cell(room, 1, at[i, 1])]
        for j in range(i):
            du, dv = at[i, 0] - at[j, 0], at[i, 1] - at[j, 1]
            clear = math.hypot(_between_bodies(room, 0, du, 2.0), _between_bodies(room, 1, dv, 2.0))
            mark += _CROWDED * (_ramp(math.hypot(du, dv), room.closest_m, _FAR_TOO_CLOSE * room.closest_m))
            mark += 2 * NO_ROOM * (clear < _TOUCHING_M)
        total += mark**2
    return math.sqrt(total)


@device
def _strays(room: Backdrop, at: Array, count: int, beside: Array) -> float:
    alone = total = 0.0
    has_a_grid = False
    for i in range(count):
        lines, with_others, has_room = 0, 0, True
        for axis in range(2):
            is_in_line, is_with_others = max(beside[i, axis, 0], beside[i, axis, 1]) != _NONE, False
            for j in range(len(room.others)):
                is_with_others |= abs(room.others[j, 1 - axis] - at[i, 1 - axis]) < _UNSEEN_M
            is_a_passage = (
                _margin(room, at, i, axis, 0)[1] + _margin(room, at, i, axis, 1)[1] < _A_PASSAGE * room.widest_m
            )
            lines, with_others = lines + is_in_line, with_others + (is_with_others and not is_in_line)
            has_room &= is_in_line or not is_a_passage
        total += _A_STRAY * (lines == 0 and count > 1) / (1 + with_others)
        alone += _ALONE_IN_A_LINE * (lines == 1 and has_room) / (1 + with_others)
        has_a_grid |= lines == 2
    return total + alone * has_a_grid


@inline
def _just_misses(du: float, dv: float, unseen_m: float, seen_together_m: float) -> float:
    off = min(abs(du), abs(dv))
    is_seen = off > unseen_m and math.hypot(du, dv) < seen_together_m
    return _ramp(off, _NEARLY_IN_LINE_M[0], _NEARLY_IN_LINE_M[1]) * is_seen


@device
def _near_misses(room: Backdrop, at: Array, count: int) -> float:
    own = with_others = 0.0
    for i in range(count):
        worst = 0.0
        for j in range(i):
            own += _just_misses(at[i, 0] - at[j, 0], at[i, 1] - at[j, 1], IN_LINE_M, 2 * room.widest_m)
        for j in range(len(room.others)):
            du, dv = at[i, 0] - room.others[j, 0], at[i, 1] - room.others[j, 1]
            worst = max(worst, _just_misses(_LESS_SEEN * du, _LESS_SEEN * dv, _UNSEEN_M, _LESS_SEEN * _SEEN_TOGETHER_M))
        with_others += worst
    return _A_NEAR_MISS * (2 * math.sqrt(own) + 2 * with_others / max(count, _FEW))


@device
def _uneven(room: Backdrop, at: Array, count: int, beside: Array) -> float:
    total = 0.0
    for i in range(count):
        for axis in range(2):
            lower, upper = _gap(at, beside, i, axis, 0), _gap(at, beside, i, axis, 1)
            if min(lower, upper) > 0:
                mark = _ramp(abs(math.log(upper / lower)), _CHANGE[0], _CHANGE[1])
                before, after = (
                    _gap(at, beside, beside[i, axis, 0], axis, 0),
                    _gap(at, beside, beside[i, axis, 1], axis, 1),
                )
                if min(abs(after - lower), abs(before - upper)) < _UNSEEN_M:
                    mark *= _IF_MIRRORED
                if _is_parted(room, at, i, axis, upper if upper > lower else -lower):
                    mark *= _IF_PARTED
                total += mark * room.evenness[axis]
    return _UNEVEN * total / math.sqrt(max(count, _FEW))


@device
def _holes(room: Backdrop, at: Array, count: int, beside: Array, holes: Array) -> float:
    """Where three luminaires make the eye look for a fourth."""
    total, found = 0.0, 0
    for i in range(count):
        for corner in range(4):
            in_row, in_column = beside[i, 0, corner % 2], beside[i, 1, corner // 2]
            if min(in_row, in_column) != _NONE:
                u, v = at[in_row, 0], at[in_column, 1]
                reach = _FILLS_A_HOLE * min(abs(u - at[i, 0]), abs(v - at[i, 1]), room.widest_m)
                if not (_has_one(at, count, u, v, reach) or _has_one(holes, found, u, v, reach)):
                    total += room.missed[_cell(room, 0, u), _cell(room, 1, v)]
                    holes[found, 0], holes[found, 1] = u, v
                    found += 1
    return total


@device
def _has_one(at: Array, count: int, u: float, v: float, reach_m: float) -> bool:
    found = False
    for i in range(count):
        found |= (at[i, 0] - u) ** 2 + (at[i, 1] - v) ** 2 < reach_m**2
    return found


@device
def _lopsided(room: Backdrop, at: Array, count: int, beside: Array) -> float:
    """A margin may be measured to the wall, or to the furniture or the other layers' light before it."""
    total = 0.0
    for first in range(count):
        for axis in range(2):
            last, members = first, 1
            while beside[last, axis, 1] != _NONE:
                last, members = beside[last, axis, 1], members + 1
            if beside[first, axis, 0] == _NONE:
                least, most = _margin(room, at, first, axis, 0)
                nearest, farthest = _margin(room, at, last, axis, 1)
                off = max(least - farthest, nearest - most) / (min(most, farthest) + max(least, nearest))
                total += members * _ramp(off, _MARGINS[0], _MARGINS[1])
    return _LOPSIDED * total / max(count, 1)


@inline
def _margin(room: Backdrop, at: Array, i: int, axis: int, side: int) -> tuple[float, float]:
    u, v = _cell(room, 0, at[i, 0]), _cell(room, 1, at[i, 1])
    return room.margins[axis, side, 0, u, v], room.margins[axis, side, 1, u, v]


@device
def _unpaired(room: Backdrop, at: Array, count: int) -> float:
    """A luminaire beside a bed or a table should have its mirror image, if there is room for that."""
    total, things = 0.0, room.mirrors
    for k in range(len(things)):
        axis, unpaired, near = int(things[k, 0]), 0.0, 0
        for i in range(count):
            if abs(at[i, 0] - things[k, 2]) < things[k, 4] and abs(at[i, 1] - things[k, 3]) < things[k, 5]:
                u = at[i, 0] if axis else 2 * things[k, 2] - at[i, 0]
                v = 2 * things[k, 3] - at[i, 1] if axis else at[i, 1]
                off = np.inf
                for j in range(count):
                    off = min(off, (at[j, 0] - u) ** 2 + (at[j, 1] - v) ** 2)
                has_room = room.misplaced[_cell(room, 0, u), _cell(room, 1, v)] < AVOIDED
                unpaired += _ramp(math.sqrt(off), _OFF_ITS_IMAGE_M[0], _OFF_ITS_IMAGE_M[1]) * (has_room or off < 1)
                near += 1
        total += things[k, 1] * math.sqrt(unpaired / max(near, 1))
    return total


@device
def _pitch(room: Backdrop, at: Array, count: int, beside: Array) -> float:
    """Too wide or too close for the ceiling's height, or much wider one way than the other."""
    closest, widest = np.inf, 0.0
    for i in range(count):
        for axis in range(2):
            gap = _gap(at, beside, i, axis, 1)
            if gap > 0 and room.evenness[axis] == 1:
                closest = min(closest, gap)
                widest = max(widest, gap * (not _is_parted(room, at, i, axis, gap)))
    is_in_rows = room.half_m[0] != room.half_m[1]
    stretched = 0.0 if is_in_rows else _ramp(widest / closest, _LONG_CELL[0], _LONG_CELL[1])
    dense = (
        0.0 if is_in_rows else _ramp(closest / room.widest_m, _A_BLANKET[0], _A_BLANKET[1]) * _ramp(count, _FEW, _MANY)
    )
    return (
        _TOO_FAR * _ramp(widest, room.widest_m, _FAR_TOO_WIDE * room.widest_m) + _STRETCHED * stretched + _DENSE * dense
    )


@device
def _bare_edges(room: Backdrop, at: Array, count: int, beside: Array) -> float:
    """Where a row ends so far from the wall that it seems to lack a luminaire."""
    total, ends = 0.0, 0
    for i in range(count):
        for axis in range(2):
            for side in range(2):
                if beside[i, axis, side] == _NONE:
                    pitch = _gap(at, beside, i, axis, 1 - side)
                    pitch = max(pitch, _CLOSE_ROW * room.widest_m) if pitch > 0 else _USUAL_ROW * room.widest_m
                    margin = _margin(room, at, i, axis, side)[0] - room.half_m[axis] / 2
                    total, ends = total + _ramp(margin / pitch, _WIDE_MARGIN[0], _WIDE_MARGIN[1]), ends + 1
    return _A_BARE_EDGE * _FEW * total / max(ends, _FEW)


@device
def _unlit(room: Backdrop, at: Array, count: int) -> float:
    total, wanted = 0.0, room.wanted
    for j in range(len(wanted)):
        nearest = np.inf
        for i in range(count):
            du, dv = (
                _between_bodies(room, 0, at[i, 0] - wanted[j, 0], _LIGHTS_FROM),
                _between_bodies(room, 1, at[i, 1] - wanted[j, 1], _LIGHTS_FROM),
            )
            nearest = min(nearest, (du / wanted[j, 2]) ** 2 + (dv / wanted[j, 3]) ** 2)
        total += wanted[j, 4] * min(_ramp(math.sqrt(nearest), _OUT_OF_REACH[0], _OUT_OF_REACH[1]), wanted[j, 5])
    return total


@device
def _dark_floor(room: Backdrop, at: Array, count: int) -> float:
    total, floor = 0.0, room.floor
    for j in range(len(floor)):
        nearest = floor[j, 3] ** 2
        for i in range(count):
            du, dv = (
                _between_bodies(room, 0, at[i, 0] - floor[j, 0], 1.0),
                _between_bodies(room, 1, at[i, 1] - floor[j, 1], 1.0),
            )
            nearest = min(nearest, du * du + dv * dv)
        total += floor[j, 2] * _ramp(math.sqrt(nearest), room.lit_within_m[0], room.lit_within_m[1])
    return total


def left_unlit(steps_m: Array, radii_m: Array) -> Array:
    """The share of each wanted place's mark, from [place, luminaire, uv] between it and some bodies."""
    nearest = np.linalg.norm(steps_m / radii_m[:, None], axis=2).min(axis=1, initial=np.inf)
    return np.interp(nearest, _OUT_OF_REACH, (0.0, 1.0))
