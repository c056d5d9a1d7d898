"""A drawing to scale: metres become millimetres on paper, with dimension chains and a scale bar."""

import itertools
import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ...arrays import Array
from ..markup import Markup, figure, tag
from ..units import Units

PAGE_WIDTH_MM = 178.0
LETTER_MM = 1.35  # the width of a digit in a drawing's lettering

_UNSEEN_MM = 0.04
_SAME_M = 0.005  # closer than this, two marks of a dimension chain are one


def path_data(lines: Iterable[Array], *, closed: bool = False) -> str:
    end = "Z" if closed else ""
    return "".join("M" + " ".join(["%.2f,%.2f"] * len(line)) % tuple(line.ravel().tolist()) + end for line in lines)


def thinned(line: Array) -> Array:
    """Without most of the points that lie too near to the line between their neighbours to show on paper."""
    for _ in range(4):
        before, here, after = line[:-2:2], line[1:-1:2], line[2::2]
        chord, offset = after - before, here - before
        along = ((offset * chord).sum(axis=1) / np.maximum((chord * chord).sum(axis=1), 1e-12)).clip(0, 1)
        spare = np.linalg.norm(offset - along[:, None] * chord, axis=1) < _UNSEEN_MM
        line = np.delete(line, 1 + 2 * np.flatnonzero(spare), axis=0)
    return line


def svg(width: float, height: float, label: str, *children: Any) -> Markup:
    box = f"0 0 {width:.2f} {height:.2f}"
    return tag("svg", children, viewBox=box, width=f"{width:.2f}mm", role="img", aria_label=label)


@dataclass(frozen=True)
class Frame:
    """The room that a drawing has on the page, and its units."""

    units: Units
    width_mm: float = PAGE_WIDTH_MM
    tallest_mm: float = 150.0  # without the margin
    largest_scale: int = 1

    def scale_for(self, size_m: Array, margin_mm: float) -> int:
        needed = 1000 * max(size_m[0] / (self.width_mm - margin_mm - 4), size_m[1] / self.tallest_mm)
        return max(self.units.scale(needed), self.largest_scale)


class Drawing:
    """Holds the box from `low` to `high`, at the largest usual scale that fits the frame."""

    def __init__(self, low: Array, high: Array, frame: Frame, *, margin_mm: float) -> None:
        size = np.maximum(high - low, 0.2)
        self.low, self.high = (low + high - size) / 2, (low + high + size) / 2
        self.units, self.width, self.scale = frame.units, frame.width_mm, frame.scale_for(size, margin_mm)
        self.mm_per_m = 1000 / self.scale
        width, height = (size * self.mm_per_m).tolist()
        self.left = max(margin_mm, (self.width - width) / 2)
        self.bottom = height + 5
        self.height = self.bottom + margin_mm + 6
        self.parts: list[Markup] = []
        self._lettered: list[tuple[float, float, float]] = []

    def paper(self, points: ArrayLike) -> Array:
        return (np.asarray(points) - self.low) * [self.mm_per_m, -self.mm_per_m] + [self.left, self.bottom]

    def add(self, element: str, *children: Any, **attributes: Any) -> None:
        self.parts.append(tag(element, *children, **attributes))

    def letter(self, text: str, at: ArrayLike, style: str) -> bool:
        """Centre text on a place on the paper, unless other text is in the way."""
        x, y = np.asarray(at).tolist()
        half = LETTER_MM * len(text) / 2 + 0.3
        if any(abs(y - v) < 2.6 and abs(x - u) < half + other for u, v, other in self._lettered):
            return False
        self._lettered.append((x, y, half))
        self.add("text", text, x=x, y=y + 0.8, class_=style)
        return True

    def segments(self, segments: Array, style: str) -> None:
        """Draw what lies on the sheet of [segment, end, xy]."""
        start, step = segments[:, 0], segments[:, 1] - segments[:, 0]
        safe = np.where(np.abs(step) < 1e-9, 1e-9, step)
        a, b = (self.low - 1e-3 - start) / safe, (self.high + 1e-3 - start) / safe
        shares = np.stack([np.minimum(a, b).max(axis=1), np.maximum(a, b).min(axis=1)], axis=1).clip(0, 1)
        ends = self.paper((start[:, None] + shares[..., None] * step[:, None])[shares[:, 0] < shares[:, 1]])
        # Finely meshed furniture has thousands of pieces too short to print; most of them round away.
        ends = np.unique(ends.round(1).reshape(-1, 4), axis=0).reshape(-1, 2, 2)
        self.add("path", d=path_data(ends[(ends[:, 0] != ends[:, 1]).any(axis=1)]), class_=style)

    def dimensions(self, marks: ArrayLike, axis: int, offset_mm: float) -> None:
        """A chain below the drawing (axis 0) or to its left. Tight, equal steps are joined."""
        values = np.sort(np.asarray(marks))
        values = values[np.diff(values, prepend=-np.inf) > _SAME_M]
        if len(values) < 2:
            return
        at = (values - self.low[axis]) * self.mm_per_m
        steps = [self.units.dimension(step) for step in np.diff(values).tolist()]
        parts = [tag("path", d=f"M{at[0] - 1:.2f},0H{at[-1] + 1:.2f}", class_="thin")]
        parts.append(tag("path", d="".join(f"M{x:.2f},-1.6v3.2m-.7,-.9l1.4,-1.4" for x in at), class_="thin"))
        first = 0
        for step, run in itertools.groupby(steps):
            count = len(list(run))
            spans = [(i, i + 1, step) for i in range(first, first + count)]
            if count > 1 and at[first + 1] - at[first] < LETTER_MM * (len(step) + 1):
                spans = [(first, first + count, f"{count} × {step}")]
            for start, end, text in spans:
                if at[end] - at[start] >= LETTER_MM * len(text):
                    y = -1.9 if end - start > 1 else -0.8
                    parts.append(tag("text", text, x=float(at[start] + at[end]) / 2, y=y))
            first += count
        x, y = (self.left - offset_mm, self.bottom) if axis else (self.left, self.bottom + offset_mm)
        self.add("g", parts, transform=f"translate({x:.2f} {y:.2f}) rotate({-90 * axis})")

    def finish(self, label: str) -> Markup:
        longest = self.width / 6 / self.mm_per_m / self.units.metres
        decade = 10.0 ** math.floor(math.log10(longest))
        bar = max(step * decade for step in (1, 2, 5) if step * decade <= longest * 1.001)
        right, y, length = self.width - 1, self.height - 2, bar * self.units.metres * self.mm_per_m
        self.add("path", d=f"M{right:.2f},{y - 1:.2f}v1h{-length:.2f}v-1", class_="thin")
        self.add("text", f"{bar:g} {self.units.length_unit}", x=right - length / 2, y=y - 1)
        self.add("text", f"1:{figure(self.scale)} on {self.units.paper}", x=right - length - 3, y=y, class_="end")
        return svg(self.width, self.height, label, self.parts)
