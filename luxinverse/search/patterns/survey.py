"""The light of a layout for the whole catalogue at once.

A few dozen beams span a catalogue. A layout's light is computed for each of them, and any product's is a mix of
those. Luminaires are points here, with the shadows of the nearest candidate position, and glare is left out.
"""

from collections import OrderedDict

import numpy as np

from ...arrays import Array
from ...compiled import kernel
from ...transport.direct import Sources, summed_lux
from ..candidates import Candidates
from ..limit_rows import Rows
from .drawn import Drawn

SURE = 0.004  # a shortfall that the survey cannot tell from none
_HELD_BYTES = 120 * 1024**2
# Stretching a layout can make up for misses of about this much, in an average and at a single point.
_MEAN_PLAY, _POINT_PLAY = 0.1, 0.4


class Survey:
    def __init__(self, candidates: Candidates) -> None:
        self.candidates, responses = candidates, candidates.responses
        usable = np.flatnonzero(candidates.suits.any(axis=0))
        self._beams, mix, self._indirect = responses.spanning(usable)
        self.mix = np.zeros((len(candidates.products), len(mix)), np.float32)  # [product, beam]
        self.mix[usable] = mix.T
        self._held: OrderedDict[Drawn, Array] = OrderedDict()

    def light(self, drawn: Drawn) -> Array:
        """[beam, sensor]"""
        if drawn not in self._held:
            lux = self._held[drawn] = self.light_from(drawn)
            if len(self._held) * lux.nbytes > _HELD_BYTES:
                self._held.popitem(last=False)
        return self._held[drawn]

    def light_from(self, drawn: Drawn, sources: Sources | None = None) -> Array:
        """`light`, which is not remembered. With `sources`, it has their shadows."""
        responses = self.candidates.responses
        sources = sources or Sources(drawn.positions, drawn.frames, drawn.sites[:, 0].copy(), responses.sources.visible)
        coupling = np.tensordot(drawn.weights[:, :2], responses.coupling[drawn.poses[:, :2]], 2)
        coupling *= len(drawn) / drawn.weights[:, :2].sum()
        lux = summed_lux(self._beams, sources, responses.gather.sensors)
        lux += responses.patterns @ (coupling @ self._indirect)
        return np.ascontiguousarray(lux.T)

    def values(self, rows: Rows, drawn: Drawn, products: Array | int) -> Array:
        """[product, row], or [row] for one product."""
        mix = self.mix[products]
        values = mix @ rows.of(self.light(drawn)) if mix.ndim > 1 else rows.of(mix @ self.light(drawn))
        for row, scale in rows.power_at(drawn.positions):
            values[..., row] += scale.sum() * self.candidates.watts[products]
        return values


def shortfalls(rows: Rows, base: Array, values: Array) -> tuple[Array, Array]:
    """For each row of `values`: the worst miss of a limit; and [2, row]: whether stretching, or squeezing, may help."""
    at_points, in_means = worst = worst_misses(rows, base, values, rows.is_mean, 2)
    stretch = (at_points > SURE) & (at_points < _POINT_PLAY) & (in_means < _MEAN_PLAY / 4)
    squeeze = (in_means > SURE) & (in_means < _MEAN_PLAY) & (at_points < _MEAN_PLAY)
    return worst.max(axis=0), np.stack([stretch, squeeze | (stretch & (at_points < _MEAN_PLAY))])


def worst_misses(rows: Rows, base: Array, values: Array, kind: Array, kinds: int) -> Array:
    """[kind of limit, row of `values`], as shares of the limit. `kind` is by row of the requirements."""
    limits = slice(0, rows.limits)
    lower, upper = ((bound - base)[limits].astype(np.float32) for bound in (rows.lower, rows.upper))
    worst, scale = np.zeros((kinds, len(values)), np.float32), (1 / rows.weight[limits]).astype(np.float32)
    _worst(lower, upper, scale, kind[limits].astype(np.int64), np.ascontiguousarray(values, np.float32), worst)
    return worst


@kernel
def _worst(lower: Array, upper: Array, scale: Array, kind: Array, values: Array, worst: Array) -> None:
    for i in range(len(values)):
        for row in range(len(lower)):
            miss = max(lower[row] - values[i, row], values[i, row] - upper[row])
            if miss > 0:
                worst[kind[row], i] = max(worst[kind[row], i], miss * scale[row])
