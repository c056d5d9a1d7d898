"""A draft: the set-outs of the general layer that have about one count, before any of them is drawn."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...arrays import Array
from .set_out import SetOut

Variants = list[Callable[[], SetOut | None]]


@dataclass(eq=False)
class Draft:
    """Each of its set-outs is drawn when it is asked for, the plainest first."""

    size: float  # about how many luminaires
    rows: tuple[int, int]  # along the ceiling's length, and across it
    is_regular: bool
    listed: Callable[[], Variants]
    ways: int = 1  # so many variants in a row differ only in how their bays are set out. The first runs straight on
    follows_walls: bool = False
    blemishes: int = 0  # that it is known to have before it is drawn

    @cached_property
    def variants(self) -> Variants:
        return self.listed()


def crossings(u: Array, v: Array) -> Array:
    return np.column_stack([np.repeat(u, len(v)), np.tile(v, len(u))])
