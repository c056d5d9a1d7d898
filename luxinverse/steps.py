"""Long work as generators, because Blender allows no Python threads and its window must not stall."""

import time
from collections.abc import Generator
from typing import TypeVar

T = TypeVar("T")

# A generator yields None where it may be paused, and WAIT when it has nothing to do for the moment.
Steps = Generator[bool | None, None, T]
WAIT = True
SLICE_SECONDS = 0.04
PAUSE_SECONDS = 0.01


def advance(steps: Steps[T]) -> None:
    """Run for one slice of time. Raises `StopIteration` at the end."""
    deadline = time.perf_counter() + SLICE_SECONDS
    while next(steps) is not WAIT and time.perf_counter() < deadline:
        pass


def finish(steps: Steps[T]) -> T:
    while True:
        try:
            if next(steps) is WAIT:
                time.sleep(PAUSE_SECONDS)
        except StopIteration as end:
            return end.value
