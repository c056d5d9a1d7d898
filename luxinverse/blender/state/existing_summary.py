"""Before and after, in the panel's words."""

from collections.abc import Iterator

from ...design.result import Design, Result
from ...report.before_and_after import payback, rows, type_line
from .summary import Line

PLACE = "existing lighting"  # of these lines, where others have a room's
OF_A_TYPE = "note"  # the kind of a line whose text is a type's title, and whose value says how it was counted


def lines(result: Result, design: Design) -> Iterator[Line]:
    if not (existing := result.existing):
        return
    own = [Line("zone", "Before → After" if design.change else "As It Is")] if existing.seats else []
    own += [Line("fact", row.label, " → ".join(filter(None, row[1:]))) for row in rows(result, design)]
    own += [Line("text", words) for words in [payback(result, design)] if words]
    own += [Line("advice", one.text) for one in result.findings if one.code == "existing_assumed"]
    own += [Line(OF_A_TYPE, kind.stated.title, f"{kind.count} × {type_line(kind)}.") for kind in existing.types]
    yield from (line._replace(room=PLACE) for line in own)
