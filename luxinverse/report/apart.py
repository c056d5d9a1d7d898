"""Making the report in a child process, so that Blender's window stays free and the work can be stopped."""

from collections.abc import Callable, Mapping
from pathlib import Path
from typing import IO, Any

from .. import calls, wire
from ..design.packing import unpack
from ..design.report_settings import ReportSettings
from ..errors import LuxinverseError
from ..files import replacing
from ..progress import Progress
from ..steps import Steps
from .units import System


def write_apart(
    packed: bytes,
    path: Path,
    design: int,
    progress: Progress,
    *,
    units: System,
    views: Mapping[str, bytes] | None = None,
    **settings: Any,
) -> Steps[list[str]]:
    """`write_report` for a packed result. Closing the generator ends the process, and leaves the file as it was."""
    progress.report("Drawing the report's pages", 0.1)
    steps = made_apart(
        packed, path.name, design, lambda stage: progress.report(stage, 0.5), units=units, views=views, **settings
    )
    try:
        answer = yield from calls.until(progress.stop_requested, steps, "Stopped. No report was written.")
    except calls.Died as fate:
        raise LuxinverseError(f"The process that writes the report {fate}.") from fate
    with replacing(path) as draft:
        draft.write_bytes(answer["blocks"][0])
    return answer["warnings"]


def made_apart(
    packed: bytes,
    name: str,
    design: int,
    on_news: Callable[[str], None] = lambda _: None,
    *,
    units: System,
    views: Mapping[str, bytes] | None = None,
    **settings: Any,
) -> Steps[wire.Message]:
    """A message whose block is the content of a file of this name."""
    views = views or {}
    request = {"path": name, "design": design, "units": units, "rooms": list(views), "settings": settings}
    return calls.call("report.apart", packed, *views.values(), on_news=on_news, **request)


def serve(incoming: IO[bytes], outgoing: IO[bytes]) -> None:
    calls.answer(incoming, outgoing, _made)


def _made(request: wire.Message, tell: Callable[[str], None]) -> calls.Answer:
    from .document import document
    from .html import contents_of

    packed, *views = map(bytes, request["blocks"])
    settings, by_room = ReportSettings(**request["settings"]), dict(zip(request["rooms"], views, strict=True))
    made = document(unpack(packed), request["design"], settings, request["units"], by_room)
    tell("Typesetting the report")
    data, warnings = contents_of(made, Path(request["path"]))
    return [data], {"warnings": warnings}
