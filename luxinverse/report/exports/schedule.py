"""schedule.csv: one row for each luminaire."""

import csv
import re
from pathlib import Path

from ...design.result import Result
from ...files import replacing
from ..drawing.room_axes import tilt
from ..entries import Entry, traits
from ..markup import printable
from ..places import RoomSummary, places

# A cell may also start after a semicolon, in a spreadsheet that is set up for decimal commas.
_FORMULA_START = re.compile(r"""(^|;)(?=[\s"]*[-=+@－＝＋＠])""")

# Readers may go by position, so new columns come last.
_COLUMNS = (
    *("number", "type", "name", "maker", "file", "x", "y", "z", "plan_x", "plan_y", "rotation", "tilt"),
    *("aim_x", "aim_y", "aim_z", "c0_x", "c0_y", "c0_z", "dimming", "lumens", "watts", "locked"),
    *("storey", "room", "room_number", "kind", "mounting", "cct", "cri", "control_group", "layer"),
)


def write_schedule(result: Result, path: str | Path, design: int = 0) -> None:
    """UTF-8 with a byte-order mark, without which Excel garbles accents."""
    rows = {one.number: _row(one, place) for place in places(result, result.designs[design]) for one in place.entries}
    with replacing(Path(path)) as draft, draft.open("w", encoding="utf-8-sig", newline="") as stream:
        csv.writer(stream).writerows([_COLUMNS, *(rows[number] for number in sorted(rows))])


def _row(entry: Entry, place: RoomSummary) -> list[object]:
    placed, product, room = entry.placed, entry.placed.product, place.axes
    numbers = (
        *(*placed.position, *room.locate(placed.position), room.bearing(placed.c0), tilt(placed)),
        *(*placed.aim, *placed.c0, placed.dimming, round(product.lumens * placed.dimming), placed.watts),
    )
    home = place.room
    where = (home.storey, home.name, home.number) if home and home.name == placed.room else ("", placed.room, "")
    known = traits(product)
    return [
        *(entry.number, entry.type, *map(text_cell, (product.name, product.maker, product.file))),
        *(*map(_number, numbers), "yes" if placed.locked else "no"),
        *map(text_cell, (*where, known.kind, known.mounting)),
        *map(_number, (known.cct, known.cri, entry.group or None)),
        placed.layer,
    ]


def text_cell(text: str | None) -> str:
    """Which a spreadsheet will not take for a formula."""
    return _FORMULA_START.sub(r"\1'", printable(text or ""))


def _number(number: float | None) -> str:
    return "" if number is None else f"{round(number, 4) + 0.0:.4f}".rstrip("0").rstrip(".")
