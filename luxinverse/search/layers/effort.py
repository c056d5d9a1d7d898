"""When one try of the search ends. It is bounded by work and not by time, so that no design depends on the machine."""

from dataclasses import dataclass, field

import numpy as np

from .set_out import SetOut

# So many set-outs that are drawn, or surveyed; pairs of a luminaire and a sensor; or completed arrays.
_MOST_DRAWN, _MOST_SURVEYED, _MOST_PAIRS, _MOST_COMPLETED = 2000, 1500, 1e9, 800
_FEW_PARTS = 4  # a ceiling that has more takes so much longer to draw on
_MOST_IN_VAIN, _NEARER = 24, 0.03  # set-outs; and the share of a limit by which one must come nearer to count


@dataclass(eq=False)
class Effort:
    parts: int  # of the ceiling
    drawn: int = 0  # on an awkward ceiling thousands may come out irregular
    surveyed: int = 0
    pairs: float = 0.0
    completed: int = 0
    _nearest: float = np.inf
    _in_vain: set[SetOut] = field(default_factory=set)

    @property
    def spent(self) -> float:
        """The share of the try's work."""
        drawn = self.drawn * max(self.parts / _FEW_PARTS, 1)
        done = drawn, self.surveyed, self.pairs, self.completed, len(self._in_vain)
        return float(np.divide(done, (_MOST_DRAWN, _MOST_SURVEYED, _MOST_PAIRS, _MOST_COMPLETED, _MOST_IN_VAIN)).max())

    def note_bright_enough(self, set_out: SetOut, beyond_reach: float) -> None:
        """An array gives enough light, and its worst point misses by so much more than anything could make up.

        Where one after another does, and comes no nearer, the cause is not the array: another ceiling glares, or
        no place on this one can see a corner.
        """
        if beyond_reach < self._nearest - _NEARER or self._nearest <= 0:
            self._nearest = min(self._nearest, beyond_reach)
            self._in_vain.clear()
        else:
            self._in_vain.add(set_out)
