"""What all patterns have in common. The search need not know which is which."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from typing import NamedTuple

from ...arrays import Array

Counts = tuple[int, ...]
Stretch = tuple[float, ...]  # each from -1 to 1; 0 is what a designer would draw first

CLOSEST_PITCH_M = 0.15


class Arrangement(NamedTuple):
    """One of a pattern's ways to hold some luminaires."""

    size: int  # about how many
    oddness: float  # 0 for square cells, and more for one that a designer would draw later
    pitch_m: float
    counts: Counts


class Nodes(NamedTuple):
    uv: Array  # [node, 2], on the sheet
    angles: Array | float = 0.0  # of C0 against the sheet's u
    targets: Array | None = None  # [node, xyz]: what each is aimed at


class Pattern(ABC):
    tiles: tuple[int, int] | None = None  # that each luminaire takes, along its axes
    is_upright = False  # it lights a board, a wall or a picture
    has_angles = False  # each node has its own
    is_aimed = False  # its nodes have targets
    is_whole = False  # no node may be left out, not even for a column

    @abstractmethod
    def arrangements(self, most: int) -> Iterator[Arrangement]:
        """In any order, with up to about this many luminaires."""

    @abstractmethod
    def play(self, counts: Counts) -> tuple[bool, ...]:
        """For each number of an arrangement's stretch, whether it changes anything."""

    @abstractmethod
    def nodes(self, counts: Counts, stretch: Stretch) -> Nodes | None:
        """None where it cannot be drawn."""


def pitch_of(length_m: float, count: int, stretch: float) -> float:
    """Half a pitch from the ends. Stretched, a quarter; squeezed, four fifths. In steps of 5 mm, for setting out."""
    return int(200 * length_m / (count - stretch * (0.5 if stretch > 0 else 0.6)) + 1e-3) / 200
