"""Filling a cache on the core that a job's steps in Python leave idle."""

from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

from .. import compiled


@contextmanager
def on_a_spare_core(remember: Callable[[], object]) -> Iterator[None]:
    """Call it during the block, if the job has several cores. Its faults are left to the call that needs the answer."""
    with ThreadPoolExecutor(1) as pool:
        if compiled.CORES > 1:
            pool.submit(remember)
        yield
