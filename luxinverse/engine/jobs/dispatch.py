"""Getting requests carried out: from the cache, in this process, or by an executor.

An answer depends on its request alone, so one that is lost with its process is simply asked for again.
"""

from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Executor, Future, wait
from dataclasses import dataclass
from functools import partial
from typing import Any

from ... import compiled
from ...design.finding import Finding
from ...errors import Cancelled, InputError, LuxinverseError
from ...language import phrase
from ..room.design import Device
from ..stages import Stages
from .job import Job
from .processes import Lost, Processes, our_fault
from .requests import Answer, Work, carry_out, carry_out_packed, packed, recalled, remember, unpacked_answer

_FEW = 2  # requests are done here sooner than processes start
_WAITING = 48  # requests at once with the caller's executor, whose size is not known. Each holds a catalogue
_TRIES = 3  # the last of them alone, in case it was memory that ran out


@dataclass(eq=False)
class Request:
    tag: Any
    work: Work
    job_key: str
    make_job: Callable[[], Job]  # called only if the answer is not in the cache
    tries: int = 0


Done = tuple[Request, Answer | str]  # the answer, or why there is none


class Dispatcher:
    def __init__(self, stages: Stages, device: Device, executor: Executor | None) -> None:
        self._stages, self._device, self._executor = stages, device, executor
        self.findings: list[Finding] = []  # of the estimates that were given up, since no room's verdict shows them
        self._own = Processes(compiled.CORES)  # which starts none until it is asked
        self._has_sent = False

    def expect(self, requests: int) -> None:
        """Get ready for about so many."""
        if self._is_worth_sending(requests) and not self._executor:
            self._own.start_ahead(min(requests, compiled.CORES))

    def close(self) -> None:
        self._own.shutdown(cancel_futures=True)

    def answers(self, requests: Iterable[Request], stages_here: Callable[[Request], Stages]) -> Iterator[Done]:
        """As they come. Raises `Cancelled` once the user wants to stop."""
        held: list[Request] = []
        last_tries: list[Request] = []
        running: dict[Future[bytes], Request] = {}
        try:
            for request in requests:
                self._check_stop()
                if (answer := recalled(self._key(request))) is not None:
                    yield request, answer
                    continue
                held.append(request)
                if self._is_worth_sending(len(held)):
                    running |= {self._send(one): one for one in held}
                    held.clear()
                elif len(held) > _FEW:
                    yield self._here(one := held.pop(0), stages_here(one))
                yield from self._finished(running, _WAITING if self._executor else 2 * compiled.CORES, last_tries)
            for request in held:
                yield self._here(request, stages_here(request))
            yield from self._finished(running, 0, last_tries)
            for request in last_tries:
                running[self._send(request)] = request
                yield from self._finished(running, 0, [])
        finally:
            for future in running:
                future.cancel()

    def _is_worth_sending(self, waiting: int) -> bool:
        if self._device.visibility == "gpu":  # only this process can draw
            return False
        return bool(self._executor or self._has_sent or (waiting > _FEW and compiled.CORES > 1))

    def _send(self, request: Request) -> Future[bytes]:
        """To the caller's executor, until that breaks, as the standard library's does when one process dies."""
        request.tries += 1
        data = packed(request.work, request.make_job())
        if self._executor:
            try:
                return self._executor.submit(carry_out_packed, *data)
            except BrokenExecutor:
                self._executor = None
        self._has_sent = True
        return self._own.submit(self._own.carry_out_packed, *data)

    def _finished(self, running: dict[Future[bytes], Request], most: int, last_tries: list[Request]) -> Iterator[Done]:
        while True:
            for future in [one for one in running if one.done()]:
                request = running.pop(future)
                if not _is_lost(future) or request.tries == _TRIES:
                    yield self._outcome(request, partial(_answer_of, future))
                elif request.tries == _TRIES - 1:
                    last_tries.append(request)
                else:
                    running[self._send(request)] = request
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
        except Lost as error:
            return self._given_up(request, str(error))
        except LuxinverseError as error:
            if self._device.visibility == "gpu":
                raise
            return request, str(error)
        except Exception as error:
            return self._given_up(request, our_fault(error))
        remember(self._key(request), answer)
        return request, answer

    def _given_up(self, request: Request, cause: str) -> Done:
        if request.work.task == "estimate":
            words = phrase(" had no say in the choice of products, so a cheaper design may exist. ")
            self.findings.append(request.make_job().areas[0].warning("search", words, cause))
        return request, cause

    def _key(self, request: Request) -> str:
        return request.work.key(request.job_key, self._device.visibility == "gpu")

    def _check_stop(self) -> None:
        if self._stages.progress.stop_requested():
            raise Cancelled("Stopped before there was a design.")


def _is_lost(future: Future[bytes]) -> bool:
    """Each executor has its own error for a lost worker, so this is any but our own refusals."""
    error = Lost() if future.cancelled() else future.exception()
    return error is not None and (isinstance(error, Lost) or not isinstance(error, LuxinverseError))


def _answer_of(future: Future[bytes]) -> Answer:
    return unpacked_answer(future.result())
