"""One call in a child process of its own: so that a window stays free, a crash is a message, or two cores work."""

import threading
import traceback
from collections.abc import Callable, Iterator, Mapping, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import closing, contextmanager, suppress
from typing import IO, Any, TypeVar

from . import children, wire
from .errors import Cancelled, InputError, LuxinverseError
from .steps import WAIT, Steps, finish

T = TypeVar("T")

_MANY_LUMINAIRES = 200

Answer = tuple[Sequence[bytes], Mapping[str, Any]]  # the blocks and the fields of a message


class Died(LuxinverseError):
    """The process gave no answer. The text continues a sentence whose subject is that process."""


def is_worth_a_process(luminaires: int) -> bool:
    """The papers of fewer are made about as soon as a process starts."""
    return luminaires >= _MANY_LUMINAIRES and children.CORES > 1


def call(
    module: str, *blocks: bytes, on_news: Callable[[str], None] = lambda _: None, **fields: Any
) -> Steps[wire.Message]:
    """The answer of a module whose `serve` calls `answer`, or its error. Closing the generator ends the process."""
    return (yield from ask(children.start(module, **children.ONE_THREAD), *blocks, on_news=on_news, **fields))


def ask(
    process: children.Child, *blocks: bytes, on_news: Callable[[str], None] = lambda _: None, **fields: Any
) -> Steps[wire.Message]:
    """The same, of a process that has been started."""
    with process:
        assert process.stdin and process.stdout
        try:
            while True:
                while process.poll() is None and not wire.has_data(process.stdout):
                    yield WAIT
                message = yield from wire.read(process.stdout)
                if message["kind"] == "ready":
                    yield from wire.write(process.stdin, "call", *blocks, **fields)
                elif message["kind"] == "news":
                    on_news(message["text"])
                elif message["kind"] == "error":
                    raise (InputError if message["is_input"] else LuxinverseError)(message["text"])
                else:
                    return message
        except (OSError, EOFError) as error:
            raise Died(children.fate(process.wait())) from error
        finally:
            process.kill()


def answer(
    incoming: IO[bytes], outgoing: IO[bytes], work: Callable[[wire.Message, Callable[[str], None]], Answer]
) -> None:
    """The child's side. `work` gets the call, and a way to send news of its progress."""

    def send(kind: str, *blocks: bytes, **fields: Any) -> None:
        finish(wire.write(outgoing, kind, *blocks, **fields))

    with suppress(BrokenPipeError, EOFError, KeyboardInterrupt):  # the parent has gone, or tells of it
        send("ready")
        request = finish(wire.read(incoming))
        try:
            blocks, fields = work(request, lambda text: send("news", text=text))
        except LuxinverseError as error:
            send("error", text=str(error), is_input=isinstance(error, InputError))
        except Exception as error:
            traceback.print_exc()
            send("error", text=f"Luxinverse failed with {type(error).__name__}: {error}", is_input=False)
        else:
            send("done", *blocks, **fields)


def until(is_stopped: Callable[[], bool], steps: Steps[T], words: str) -> Steps[T]:
    """The same steps, which a stop ends with `Cancelled`."""
    with closing(steps):
        while not is_stopped():
            try:
                yield next(steps)
            except StopIteration as end:
                return end.value
    raise Cancelled(words)


@contextmanager
def meanwhile(steps: Steps[T]) -> Iterator[Future[T]]:
    """A thread takes the steps of a call, until they are done or the block ends."""
    ended = threading.Event()
    with ThreadPoolExecutor(1) as pool:
        try:
            yield pool.submit(finish, until(ended.is_set, steps, "Nobody waits for the answer."))
        finally:
            ended.set()
