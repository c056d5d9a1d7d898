"""All that a drawing shows, as plain arrays: straight segments, filled areas and texts, with blocks unfolded."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..arrays import Array


class Source(NamedTuple):
    """What some segments have in common, and what may tell their meaning."""

    layer: str
    blocks: tuple[str, ...] = ()  # the names of those that they are in, from the outermost
    dashed: bool = False  # which shows what is overhead, hidden or imaginary
    filled: bool = False  # the edge of a hatch, a solid or a wide polyline


class Text(NamedTuple):
    lines: tuple[str, ...]
    at: Array  # about its middle
    height: float
    layer: str


@dataclass(frozen=True, eq=False)
class Linework:
    segments: Array  # float64, [segment, end, xy]. Those of one stroke follow each other, end to start
    source_of: Array  # each segment's index into `sources`
    stroke_of: Array  # shared by the segments of one line, curve or loop
    inserts_of: Array  # [segment, depth]: a number for each placed block that it is in, from the outermost, or -1
    sources: list[Source]
    texts: list[Text]

    def __len__(self) -> int:
        return len(self.segments)

    @cached_property
    def lengths(self) -> Array:
        return np.linalg.norm(self.segments[:, 1] - self.segments[:, 0], axis=1)

    @cached_property
    def dashed(self) -> Array:
        return self.flags([source.dashed for source in self.sources])

    def flags(self, of_sources: list[bool]) -> Array:
        """For each segment, what holds for its source."""
        return np.array([*of_sources, False])[self.source_of]

    def only(self, which: Array) -> "Linework":
        return replace(
            self,
            segments=self.segments[which],
            source_of=self.source_of[which],
            stroke_of=self.stroke_of[which],
            inserts_of=self.inserts_of[which],
        )

    def mapped(self, scale: float, shift: Array | float = 0.0) -> "Linework":
        texts = [text._replace(at=text.at * scale + shift, height=text.height * scale) for text in self.texts]
        return replace(self, segments=self.segments * scale + shift, texts=texts)

    def strokes(self) -> list[Array]:
        """The corners of each stroke. A closed one ends where it starts."""
        cuts = np.flatnonzero(np.diff(self.stroke_of)) + 1
        return [np.vstack([run[:, 0], run[-1:, 1]]) for run in np.split(self.segments, cuts) if len(run)]
