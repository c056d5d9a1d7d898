"""The numbers of a photometric file, taken in order, with errors that give their line."""

import math
import re
from itertools import islice

import numpy as np

from ..arrays import Array
from ..errors import InputError
from ..text import excerpt

MAX_ANGLES = 3_601  # along one axis: every tenth of a degree
LARGEST = 1e12  # of any number, so that products of a few cannot overflow


def to_number(word: str) -> float | None:
    try:
        value = float(word)
    except ValueError:
        return None
    return value if abs(value) <= LARGEST else None


class Numbers:
    """Words separated by white space. Nothing is allocated for words that are not asked for."""

    def __init__(self, text: str, first_line: int = 1) -> None:
        self._text = self._rest = text
        self._first_line = first_line
        self._start = self._end = 0  # which words were taken last

    def error(self, cause: str, index: int = 0) -> InputError:
        """An error at one of the numbers that were taken last, or else at the end of the text."""
        word = next(islice(re.finditer(r"\S+", self._text), self._start + index, None), None)
        place = word.start() if word else len(self._text.rstrip())
        line = self._first_line + self._text.count("\n", 0, place)
        return InputError(f"line {line}: {cause}")

    def take(self, count: int, what: str) -> Array:
        words = self._rest.split(None, count)
        self._rest = words.pop() if len(words) > count else ""
        self._start, self._end = self._end, self._end + len(words)
        try:
            values = np.fromiter(map(float, words), float, len(words))
        except ValueError:
            values = np.array([math.nan])
        if not (np.abs(values) <= LARGEST).all():
            index = next(i for i, word in enumerate(words) if to_number(word) is None)
            raise self.error(f"{excerpt(words[index])} in the {what} is not a usable number", index)
        if len(words) < count:
            raise self.error(f"the file ends in the {what}, after {len(words)} of {count} numbers", count)
        return values

    def count(self, value: float, what: str, index: int = 0) -> int:
        """One of the numbers taken last, as the length of a list of angles."""
        if value != int(value) or not 1 <= value <= MAX_ANGLES:
            raise self.error(f"the number of {what} is {value:g}, not one of 1 to {MAX_ANGLES:,}", index)
        return int(value)

    def angles(self, count: int, what: str, low: float, high: float) -> Array:
        values = self.take(count, what)
        self.check_angles(values, what, low, high)
        return values

    def check_angles(self, values: Array, what: str, low: float, high: float) -> None:
        """The numbers taken last must lie in a range and never fall."""
        if (falls := values[1:] < values[:-1]).any():
            i = int(falls.argmax()) + 1
            raise self.error(f"the {what} must rise, but {values[i]:g} follows {values[i - 1]:g}", i)
        for i in (0, len(values) - 1):
            if not low <= values[i] <= high:
                raise self.error(f"the {what} must lie from {low:g} to {high:g}, not at {values[i]:g}", i)

    def left_over(self, most: int) -> int:
        """How many numbers follow those taken, counting no further than `most`."""
        words = self._rest.split(None, most)[:most]
        return next((i for i, word in enumerate(words) if to_number(word) is None), len(words))
