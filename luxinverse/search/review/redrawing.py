"""The drawings that may be tried in place of one: even grids, and those that differ from it by a line or a luminaire.

A drawing is [luminaire, uv]. Many are [drawing, luminaire, uv], padded with NaN.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...arrays import Array
from ..layers.draft import crossings
from .marks import AVOIDED, IN_LINE_M, Backdrop

_MOVES_M, _FARTHEST_MOVE_M = np.array([0.1, 0.2, 0.4, 0.6]), 0.9
_NEAREST_MARGIN_M, _MARGINS = 0.45, 14  # that are tried at each end of an even row
_PHASE_M = 0.1
_WIDEST = 1.15  # times the scheme's widest pitch


@dataclass(eq=False)
class Redrawing:
    backdrop: Backdrop
    box: Array  # the lower and the upper corner of the ceiling
    wanted: list[Array]  # the places at each thing
    module_m: float
    on_a_tile: Array | None  # a place for a luminaire, if the tiles cannot be laid anew

    def centred_lines(self, axis: int, counts: range) -> Iterator[Array]:
        """Of each count that there is, the even lines that come nearest to halving their cells."""
        (low, high), sets = self.box[:, axis], self._even_lines[axis]
        for count in counts:
            if len(own := sets[np.isfinite(sets).sum(axis=1) == count, :count]):
                middles = low + (high - low) * (np.arange(count) + 0.5) / count
                yield own[np.abs(own - middles).sum(axis=1).round(3).argmin()]

    def grids(self, axis: int, across: Array) -> Array:
        """Each set of even lines crossed with these, less the crossings that are not free."""
        own = self._even_lines[axis]
        pair = np.broadcast_arrays(own[:, :, None], across)[:: 1 - 2 * axis]
        nodes = np.stack(pair, axis=-1).reshape(len(own), -1, 2)
        is_free = self._is_free(nodes)
        order = np.argsort(~is_free, axis=1, kind="stable")[:, : max(is_free.sum(axis=1).max(), 1), None]
        return np.take_along_axis(np.where(is_free[..., None], nodes, np.nan), order, axis=1)

    def near(self, drawing: Array) -> Array:
        found = [*self._with_one_more_or_less(drawing)]
        for axis in range(2):
            found += [*self._with_a_line_moved(drawing, axis), *self._with_a_line_more_or_less(drawing, axis)]
            found += self._with_a_row_respaced(drawing, axis)
        return padded([one for one in found if len(one)])

    def _is_free(self, nodes: Array) -> Array:
        room = self.backdrop
        cells = np.nan_to_num((nodes - room.origin) / room.cell_m + 0.5).astype(int)
        u, v = np.moveaxis(cells.clip(0, np.array(room.misplaced.shape) - 1), -1, 0)
        return np.asarray((room.misplaced[u, v] < AVOIDED) & ~np.isnan(nodes).any(axis=-1))

    def _closest_m(self, axis: int) -> float:
        return float(max(self.backdrop.closest_m, 2 * self.backdrop.half_m[axis] + 0.3))

    @cached_property
    def _even_lines(self) -> list[Array]:
        """By axis, [set, line], padded with NaN."""
        each = self._on_tiles if self.module_m else self._anywhere
        return [padded([one[:, None] for one in each(axis)])[..., 0] for axis in range(2)]

    def _anywhere(self, axis: int) -> Iterator[Array]:
        (low, high), widest = self.box[:, axis], _WIDEST * self.backdrop.widest_m
        nearest = _NEAREST_MARGIN_M + self.backdrop.half_m[axis]
        margins = np.linspace(nearest, max(min(0.8 * widest, (high - low) / 2), nearest), _MARGINS)
        yield from np.array([(low + high) / 2, *self._anchors[axis], *(low + margins), *(high - margins)])[:, None]
        for first, last in crossings(low + margins, high - margins).tolist():
            gaps = np.arange(max(np.ceil((last - first) / widest), 1), (last - first) / self._closest_m(axis))
            yield from (np.linspace(first, last, int(count) + 1) for count in gaps[:4])

    def _on_tiles(self, axis: int) -> Iterator[Array]:
        (low, high), module, widest = self.box[:, axis], self.module_m, _WIDEST * self.backdrop.widest_m
        middle, step = ((low + high) / 2, _PHASE_M) if self.on_a_tile is None else (self.on_a_tile[axis], module)
        nearest = _NEAREST_MARGIN_M / 2 + self.backdrop.half_m[axis]
        places = middle + step * np.arange(np.ceil((low + nearest - middle) / step), (high - nearest - middle) / step)
        yield np.array([middle])
        yield from places[:, None]
        for pitch in module * np.arange(np.ceil(self._closest_m(axis) / module - 1e-6), widest / module):
            for first in places[places < low + 0.8 * widest]:
                whole = np.arange(first, high - nearest, pitch)
                yield from (one for one in (whole, whole[:-1]) if len(one) > 1 and one[-1] > high - 0.8 * widest)

    @cached_property
    def _anchors(self) -> list[Array]:
        """By axis, the places at which a line would be in line with something."""
        room = self.backdrop
        each = [(room.others[:, i], room.wanted[:, i], room.mirrors[room.mirrors[:, 0] == i, 2 + i]) for i in range(2)]
        return [lines_of(np.concatenate(own)) for own in each]

    def _whole_tiles(self, steps_m: Array) -> Array:
        return self.module_m * np.round(steps_m / self.module_m) if self.module_m else steps_m

    def _moves(self, drawing: Array, axis: int, line: float) -> Array:
        lines = lines_of(drawing[:, axis])
        others = lines[np.abs(lines - line) > IN_LINE_M]
        mirrored = self.box[:, axis].sum() - others
        running_on = [(others[1:] + others[:-1]) / 2, 2 * others[1:] - others[:-1], 2 * others[:-1] - others[1:]]
        steps = np.concatenate([self._anchors[axis], others, mirrored, *running_on]) - line
        steps = self._whole_tiles(np.concatenate([steps[np.abs(steps) < _FARTHEST_MOVE_M], _MOVES_M, -_MOVES_M]))
        return lines_of(steps[np.abs(steps) > 0.01])

    def _with_a_line_moved(self, drawing: Array, axis: int) -> Iterator[Array]:
        """Alone, or with all the others, or so that they close up evenly. Or only one of its luminaires."""
        at, way, lines = drawing[:, axis], np.eye(2)[axis], lines_of(drawing[:, axis])
        for line in lines:
            is_on_it = np.abs(at - line) < IN_LINE_M
            shares = [is_on_it, *np.eye(len(at))[is_on_it][: len(at) * (is_on_it.sum() > 1)], np.ones(len(at))]
            if not self.module_m and len(lines) > 2:
                shares += [(at - end) / (line - end) for end in lines[[0, -1]] if end != line]
            steps = self._moves(drawing, axis, line)[:, None, None] * np.array(shares, float)
            yield from drawing + steps.reshape(-1, len(at), 1) * way
        if self.module_m and self.on_a_tile is None:
            yield from (drawing + step * way for step in np.arange(-2, 4) * _PHASE_M if step)

    def _with_a_line_more_or_less(self, drawing: Array, axis: int) -> Iterator[Array]:
        lines, across = lines_of(drawing[:, axis]), lines_of(drawing[:, 1 - axis])
        yield from (drawing[np.abs(drawing[:, axis] - line) > IN_LINE_M] for line in lines)
        for line in self._new_lines(lines, axis):
            nodes = crossings(np.array([line]), across)[:, :: 1 - 2 * axis]
            yield np.vstack([drawing, nodes[self._is_free(nodes)]])

    def _new_lines(self, lines: Array, axis: int) -> Array:
        beyond = [2 * lines[0] - lines[1], 2 * lines[-1] - lines[-2]] if len(lines) > 1 else []
        places = np.concatenate([(lines[1:] + lines[:-1]) / 2, beyond, self._anchors[axis]])
        places = lines_of(lines[0] + self._whole_tiles(places - lines[0]))
        return places[np.abs(places[:, None] - lines).min(axis=1) > 0.5 * self._closest_m(axis)]

    def _with_a_row_respaced(self, drawing: Array, axis: int) -> Iterator[Array]:
        """Between its own ends, as in one leg of a corridor."""
        for line in lines_of(drawing[:, 1 - axis]):
            is_on_it = np.abs(drawing[:, 1 - axis] - line) < IN_LINE_M
            own = drawing[is_on_it, axis]
            for count in range(max(len(own) - 1, 2), (len(own) + 2) * (len(own) > 1)):
                places = own.min() + self._whole_tiles(np.linspace(0, np.ptp(own), count))
                yield np.vstack([drawing[~is_on_it], crossings(places, np.array([line]))[:, :: 1 - 2 * axis]])

    def _with_one_more_or_less(self, drawing: Array) -> Iterator[Array]:
        """Or with those that a thing wants, in place of any that would crowd them."""
        yield from (np.delete(drawing, i, axis=0) for i in range(len(drawing)))
        u, v = (lines_of(drawing[:, axis]) for axis in range(2))
        nodes = np.vstack([crossings(u, v), crossings(self._new_lines(u, 0), v), crossings(u, self._new_lines(v, 1))])
        is_empty = np.linalg.norm(nodes[:, None] - drawing, axis=2).min(axis=1) > 0.7 * self.backdrop.closest_m
        yield from (np.vstack([drawing, node]) for node in nodes[is_empty & self._is_free(nodes)])
        for wanted in self.wanted:
            places = drawing[0] + self._whole_tiles(wanted - drawing[0])
            is_clear = np.linalg.norm(drawing[:, None] - places, axis=2).min(axis=1) > self.backdrop.closest_m
            yield np.vstack([drawing[is_clear], places])


def lines_of(places: Array) -> Array:
    """In order, and each once."""
    places = np.sort(places)
    return places[np.diff(places, prepend=-np.inf) > IN_LINE_M]


def padded(drawings: list[Array]) -> Array:
    table = np.full((len(drawings), max(map(len, drawings)), drawings[0].shape[1]), np.nan)
    for row, one in zip(table, drawings, strict=True):
        row[: len(one)] = one
    return table
