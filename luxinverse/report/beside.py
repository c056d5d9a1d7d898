"""Making a large building's report on another core, while this one writes the scene and the IFC file."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Any

from .. import calls
from ..design.packing import pack
from ..design.result import Result
from ..errors import LuxinverseError
from ..files import replacing
from .apart import made_apart
from .html import write_report

Page = Callable[[Path, Mapping[str, Any]], None]  # writes the web page, with these keywords of `write_report`


@contextmanager
def making_the_page(result: Result, options: Mapping[str, Any]) -> Iterator[Page]:
    """The other process's page is used only if the result and the options are then still as they are now."""
    if not calls.is_worth_a_process(len(result.best.luminaires)):
        yield lambda path, final: _write_here(result, path, final)
        return
    packed = pack(result)
    with ExitStack() as running:
        made = running.enter_context(calls.meanwhile(made_apart(packed, "report.html", 0, **options)))

        def page(path: Path, final: Mapping[str, Any]) -> None:
            data = None
            if final == options and pack(result) == packed:
                with suppress(LuxinverseError):  # this process then meets the same fault, or does better
                    data = made.result()["blocks"][0]
            running.close()
            if data is None:
                _write_here(result, path, final)
            else:
                with replacing(path) as draft:
                    draft.write_bytes(data)

        yield page


def _write_here(result: Result, path: Path, options: Mapping[str, Any]) -> None:
    write_report(result, path, **options)
