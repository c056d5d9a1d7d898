"""Compiling hot loops with numba, and running them on every core.

Kernels release the GIL and are spread over short-lived threads. That compiles several times faster than
numba's own `parallel=True`, and no thread outlives a call, which Blender requires. Kernels allocate
nothing: the caller passes the output arrays, so numba's reference counting is switched off.
"""

import itertools
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from llvmlite import ir
from numba.core import cgutils, event, types
from numba.extending import intrinsic

from . import children
from .files import probe
from .kernel_store import folder_for

Function = TypeVar("Function", bound=Callable[..., Any])

CORES = children.CORES  # that this process's kernels use: a worker among others takes fewer
STACK_DEPTH = 256
LANES = 32  # of float32: two cache lines

_OPTIONS: dict[str, Any] = {
    "nogil": True,
    "error_model": "numpy",
    "fastmath": {"nsz", "arcp", "contract", "reassoc"},  # infinities keep their meaning
    "no_cfunc_wrapper": True,
    "_nrt": False,
}


@cache
def kernel_folder() -> Path | None:
    folder = folder_for(Path(__file__).parent, numba.__version__)
    try:
        folder.mkdir(parents=True, exist_ok=True)
        probe(folder, 1 << 16)
    except OSError:
        return None  # a full or read-only disk: compile in memory
    return folder


def kernel(function: Function) -> Function:
    """Compile a function that Python calls, and keep the machine code on disk."""
    compiled = numba.njit(**_OPTIONS)(function)
    if folder := kernel_folder():
        before, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(folder)  # type: ignore[attr-defined]
        try:
            compiled.enable_caching()
        finally:
            numba.config.CACHE_DIR = before  # type: ignore[attr-defined]
        store = compiled._cache
        store.save_overload = _ignoring_disk_faults(store.save_overload)
        store.load_overload = _ignoring_disk_faults(store._load_overload)  # without setting up the compiler: 0.2 s
    return cast(Function, compiled)


def _ignoring_disk_faults(function: Callable[..., Any]) -> Callable[..., Any]:
    """A disk that fills up, or a path too long for Windows, costs a start its time and no more."""

    def attempt(*arguments: Any) -> Any:
        with suppress(OSError):
            return function(*arguments)

    return attempt


def device(function: Function, forceinline: bool = False) -> Function:
    """Compile a function that only kernels call."""
    options: dict[str, Any] = {**_OPTIONS, "no_cpython_wrapper": True, "forceinline": forceinline}
    compiled: Any = numba.njit(**options)(function)
    # Left alone, numba compiles a copy for each constant that the function is called with.
    template = compiled.get_call_template
    compiled.get_call_template = lambda kinds, named: template(tuple(map(types.unliteral, kinds)), named)
    return cast(Function, compiled)


def inline(function: Function) -> Function:
    """A `device` function so small that a call would cost more than its body."""
    return device(function, forceinline=True)


@intrinsic
def _stack(_typing: Any, kind: Any) -> Any:
    def build(context: Any, builder: Any, _signature: Any, _arguments: Any) -> Any:
        return cgutils.alloca_once(builder, context.get_data_type(kind.dtype), size=STACK_DEPTH)

    return types.CPointer(kind.dtype)(kind), build


local_stack = cast(Callable[[type], Any], _stack)
"""Inside compiled code: STACK_DEPTH numbers of a numpy type on the machine's stack."""


@intrinsic
def _flat(_typing: Any, array: Any) -> Any:
    def build(context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        return context.make_array(array)(context, builder, arguments[0]).data

    return (types.CPointer(array.dtype)(array), build) if array.layout == "C" else None


flat = cast(Callable[[Any], Any], _flat)
"""Inside compiled code: the numbers of a contiguous array, under one index that is never negative.

An array costs a call some ten arguments, and each index a test of its sign. This costs one, and none.
"""


@intrinsic
def _squared_excess(_typing: Any, first: Any, second: Any, _start: Any) -> Any:
    def build(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        kind = ir.VectorType(ir.FloatType(), LANES)
        addresses = arguments[0], builder.gep(arguments[1], [arguments[2]])
        excess = builder.fsub(*(builder.load(builder.bitcast(one, kind.as_pointer()), align=4) for one in addresses))
        zeros = ir.Constant(kind, None)
        excess = builder.select(builder.fcmp_ordered(">", excess, zeros), excess, zeros)
        sums = builder.fmul(excess, excess)
        while (half := sums.type.count // 2) > 0:
            halves = (ir.Constant(ir.VectorType(cgutils.int32_t, half), list(range(i, i + half))) for i in (0, half))
            sums = builder.fadd(*(builder.shuffle_vector(sums, sums, lanes) for lanes in halves))
        return builder.extract_element(sums, cgutils.int32_t(0))

    is_single = first == second == types.CPointer(types.float32)
    return (types.float32(first, second, types.int64), build) if is_single else None


squared_excess = cast(Callable[[Any, Any, int], float], _squared_excess)
"""Inside compiled code: the sum of max(first[i] - second[start + i], 0)² over LANES `flat` float32 numbers.

numba unrolls so short a loop, and then takes its numbers one at a time.
"""


def spread(function: Callable[..., Any], count: int, *arguments: Any, grain: int = 1) -> None:
    """Call `function(start, stop, *arguments)` over range(count), in pieces of at least `grain`."""
    pieces = min(count // max(grain, 1), 8 * CORES)
    if pieces < 2 or CORES < 2:
        function(0, count, *arguments)
        return
    pieces -= pieces % CORES if pieces > CORES else 0  # so that no core waits for an odd one
    edges = [count * i // pieces for i in range(pieces + 1)]
    each(lambda span: function(*span, *arguments), list(itertools.pairwise(edges)))


def each(function: Callable[[Any], Any], items: list[Any]) -> None:
    """Call a function that spends its time in kernels on each item, on every core."""
    waiting = iter(items)

    def work() -> None:
        for item in waiting:
            function(item)

    others = min(CORES, len(items)) - 1
    with ThreadPoolExecutor(max(others, 1)) as pool:
        started = [pool.submit(work) for _ in range(others)]
        work()
        for thread in started:
            thread.result()


@contextmanager
def on_compile(notify: Callable[[bool], None]) -> Iterator[None]:
    """Call `notify` when numba starts compiling instead of loading, and with False when it has finished."""

    class Listener(event.Listener):
        depth = 0  # a kernel's callees are compiled while it is

        def on_start(self, _event: Any) -> None:
            self.depth += 1
            if self.depth == 1:
                notify(True)

        def on_end(self, _event: Any) -> None:
            self.depth -= 1
            if self.depth == 0:
                notify(False)

    with event.install_listener("numba:compile", Listener()):
        yield
