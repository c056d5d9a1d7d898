"""Drawing the CAD plans on another core, while this one puts the result in the scene."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import IO

from ... import calls, children, wire
from ...design.packing import pack, unpack
from ...design.result import Result
from ...errors import LuxinverseError
from .cad_plans import cad_plans

Plans = Callable[[], dict[str, bytes]]  # waits for `cad_plans`


@contextmanager
def drawing_cad_plans(result: Result, helper: children.Child | None = None) -> Iterator[Plans]:
    """A `helper` has come to `serve`, or is on its way. If the other process fails, this one draws them."""
    is_ready = helper is not None and _is_ready(helper)
    if not is_ready and not calls.is_worth_a_process(len(result.best.luminaires)):
        yield lambda: cad_plans(result)
        return
    packed = pack(result)
    steps = calls.ask(helper, packed) if helper and is_ready else calls.call("report.exports.cad_beside", packed)
    with calls.meanwhile(steps) as drawn:

        def plans() -> dict[str, bytes]:
            with suppress(LuxinverseError):
                answer = drawn.result()
                return dict(zip(answer["names"], map(bytes, answer["blocks"]), strict=True))
            return cad_plans(result)

        yield plans


def _is_ready(helper: children.Child) -> bool:
    with suppress(OSError):  # Windows's answer if the process has gone
        return helper.stdout is not None and wire.has_data(helper.stdout)
    return False


def serve(incoming: IO[bytes], outgoing: IO[bytes]) -> None:
    calls.answer(incoming, outgoing, _drawn)


def _drawn(request: wire.Message, _tell: object) -> calls.Answer:
    plans = cad_plans(unpack(bytes(request["blocks"][0])))
    return list(plans.values()), {"names": list(plans)}
