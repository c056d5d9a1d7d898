"""When one try of the search ends. It is bounded by work and not by time, so that no design depends on the machine."""

from dataclasses import dataclass, field
from functools import partial

import numpy as np

from .set_out import SetOut

# So many set-outs that are drawn, or surveyed; pairs of a luminaire and a sensor; or completed arrays.
_MOST_DRAWN, _MOST_SURVEYED, _MOST_PAIRS, _MOST_COMPLETED = 2000, 1500, 1e9, 800
_FEW_PARTS = 4  # a ceiling that has more takes so much longer to draw on
_SURVEYED_IN_VAIN, _WORKED_OUT_IN_VAIN = 24, 16  # set-outs
_NEARER = 0.03  # the share of a limit by which one must come nearer to count


@dataclass(eq=False)
class InVain:
    """Arrays that give enough light, and whose worst point misses by more than anything could make up.

    Where one after another does, and comes no nearer, the cause is not the array: another ceiling glares, or no place
    on this one can see a corner.
    """

    most: int
    _nearest: float = np.inf
    _since: set[SetOut] = field(default_factory=set)

    @property
    def share(self) -> float:
        return len(self._since) / self.most

    def note(self, set_out: SetOut, beyond_reach: float) -> None:
        if beyond_reach < self._nearest - _NEARER or self._nearest <= 0:
            self._nearest = min(self._nearest, beyond_reach)
            self._since.clear()
        else:
            self._since.add(set_out)


@dataclass(eq=False)
class Effort:
    parts: int  # of the ceiling
    drawn: int = 0  # on an awkward ceiling thousands may come out irregular
    surveyed: int = 0
    pairs: float = 0.0
    completed: int = 0
    by_the_survey: InVain = field(default_factory=partial(InVain, _SURVEYED_IN_VAIN))
    with_glare: InVain = field(default_factory=partial(InVain, _WORKED_OUT_IN_VAIN))  # which the survey cannot see

    @property
    def spent(self) -> float:
        """The share of the try's work."""
        drawn = self.drawn * max(self.parts / _FEW_PARTS, 1) / _MOST_DRAWN
        done = self.surveyed / _MOST_SURVEYED, self.pairs / _MOST_PAIRS, self.completed / _MOST_COMPLETED
        return max(drawn, *done, self.by_the_survey.share, self.with_glare.share)
