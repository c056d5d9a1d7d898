"""Getting requests carried out: from the cache, in this process, or by an executor."""

from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, Executor, Future, wait
from dataclasses import dataclass
from functools import partial
from typing import Any

from ... import compiled
from ...errors import Cancelled, InputError, LuxinverseError
from ..room.design import Device
from ..stages import Stages
from .job import Job
from .processes import Processes, our_fault
from .requests import Answer, Work, carry_out, carry_out_packed, packed, recalled, remember, unpacked_answer

_FEW = 2  # requests are done here sooner than processes start
_WAITING = 256  # requests at once with the caller's executor, whose size is not known


@dataclass(eq=False)
class Request:
    tag: Any
    work: Work
    job_key: str
    make_job: Callable[[], Job]  # called only if the answer is not in the cache


Done = tuple[Request, Answer | str]  # the answer, or why there is none


class Dispatcher:
    def __init__(self, stages: Stages, device: Device, executor: Executor | None) -> None:
        self._stages, self._device, self._executor = stages, device, executor
        self._own: Processes | None = None

    def close(self) -> None:
        if self._own:
            self._own.shutdown(cancel_futures=True)

    def answers(self, requests: Iterable[Request], stages_here: Callable[[Request], Stages]) -> Iterator[Done]:
        """As they come. Raises `Cancelled` once the user wants to stop."""
        held: list[Request] = []
        running: dict[Future[bytes], Request] = {}
        try:
            for request in requests:
                self._check_stop()
                if (answer := recalled(self._key(request))) is not None:
                    yield request, answer
                    continue
                held.append(request)
                if executor := self._executor_for(len(held)):
                    function = self._own.carry_out_packed if self._own else carry_out_packed
                    running |= {executor.submit(function, *packed(one.work, one.make_job())): one for one in held}
                    held.clear()
                elif len(held) > _FEW:
                    yield self._here(one := held.pop(0), stages_here(one))
                yield from self._finished(running, _WAITING if self._executor else 2 * compiled.CORES)
            for request in held:
                yield self._here(request, stages_here(request))
            yield from self._finished(running, 0)
        finally:
            for future in running:
                future.cancel()

    def _executor_for(self, waiting: int) -> Executor | None:
        if self._device.visibility == "gpu":  # only this process can draw
            return None
        if not self._executor and not self._own and waiting > _FEW and compiled.CORES > 1:
            self._own = Processes(compiled.CORES)
        return self._executor or self._own

    def _finished(self, running: dict[Future[bytes], Request], most: int) -> Iterator[Done]:
        while True:
            for future in [one for one in running if one.done()]:
                yield self._outcome(running.pop(future), partial(_answer_of, future))
            if len(running) <= most:
                return
            self._check_stop()
            wait(running, 0.1, FIRST_COMPLETED)

    def _here(self, request: Request, stages: Stages) -> Done:
        self._check_stop()
        device = self._device if self._device.visibility == "gpu" else Device("cpu", None)
        return self._outcome(request, lambda: carry_out(request.work, request.make_job(), stages, device))

    def _outcome(self, request: Request, get: Callable[[], Answer]) -> Done:
        """A room that cannot be done costs only that room."""
        try:
            answer = get()
        except Cancelled:
            raise
        except InputError as error:
            return request, str(error)
        except LuxinverseError as error:
            if self._device.visibility == "gpu":
                raise
            return request, str(error)
        except Exception as error:
            return request, our_fault(error)
        remember(self._key(request), answer)
        return request, answer

    def _key(self, request: Request) -> str:
        return request.work.key(request.job_key, self._device.visibility == "gpu")

    def _check_stop(self) -> None:
        if self._stages.progress.stop_requested():
            raise Cancelled("Stopped before there was a design.")


def _answer_of(future: Future[bytes]) -> Answer:
    return unpacked_answer(future.result())
