"""schedule.csv: one row for each luminaire, and for each exit sign."""

import csv
import re
from pathlib import Path

from ...design.result import Design, Result
from ...files import replacing
from ..drawing.room_axes import tilt
from ..emergency_parts import SignEntry, emergency_lumens, emergency_parts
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
_EMERGENCY_COLUMNS = ("emergency", "emergency_lumens", "emergency_watts", "arrow", "viewing_distance")

Row = dict[str, object]


def write_schedule(result: Result, path: str | Path, design: int = 0) -> None:
    """UTF-8 with a byte-order mark, without which Excel garbles accents."""
    chosen = result.designs[design]
    found, columns = places(result, chosen), _COLUMNS + _EMERGENCY_COLUMNS * bool(chosen.emergency)
    rows = {one.number: _row(one, place) for place in found for one in place.entries}
    _add_emergency(rows, chosen, found)
    with replacing(Path(path)) as draft, draft.open("w", encoding="utf-8-sig", newline="") as stream:
        csv.writer(stream).writerows(
            [columns, *([rows[number].get(key) for key in columns] for number in sorted(rows))]
        )


def _add_emergency(rows: dict[int, Row], design: Design, found: list[RoomSummary]) -> None:
    """`dimming`, `lumens` and `watts` are those of normal use, so that their sums stay the design's."""
    parts, by_room = emergency_parts(design), {place.room.name: place for place in found if place.room}
    for entry in parts.dedicated:
        own = {"emergency": "dedicated", "emergency_watts": _number(entry.placed.product.watts)}
        dark = dict.fromkeys(("dimming", "lumens", "watts"))
        rows[entry.number] = _row(entry, by_room.get(entry.placed.room, found[-1])) | dark | own
    for entry in parts.combined:
        rows[entry.number]["emergency"] = "combined"
    for entry in (*parts.dedicated, *parts.combined):
        rows[entry.number]["emergency_lumens"] = round(emergency_lumens(entry))
    for sign in parts.signs:
        rows[sign.number] = _sign_row(sign, by_room.get(sign.placed.room, found[-1]))


def _sign_row(entry: SignEntry, place: RoomSummary) -> Row:
    """It aims where it faces, and its C0 runs along its face."""
    sign, room = entry.placed, place.axes
    numbers = (*sign.position, *room.locate(sign.position), room.bearing(entry.along), 90, *sign.facing, *entry.along)
    first = entry.number, entry.type, text_cell(sign.name), "", "", *map(_number, numbers)
    return dict(zip(_COLUMNS, first, strict=False)) | {
        **dict(zip(("storey", "room", "room_number"), map(text_cell, _where(sign.room, place)), strict=True)),
        **{"locked": "no", "kind": "exit_sign", "mounting": "pendant" if sign.double_sided else "wall"},
        **{"layer": "emergency", "emergency": "sign", "emergency_watts": _number(sign.watts)},
        **{"arrow": sign.arrow, "viewing_distance": _number(sign.viewing_distance_m)},
    }


def _where(room: str, place: RoomSummary) -> tuple[str, str, str]:
    home = place.room
    return (home.storey, home.name, home.number) if home and home.name == room else ("", room, "")


def _row(entry: Entry, place: RoomSummary) -> Row:
    placed, product, room = entry.placed, entry.placed.product, place.axes
    numbers = (
        *(*placed.position, *room.locate(placed.position), room.bearing(placed.c0), tilt(placed)),
        *(*placed.aim, *placed.c0, placed.dimming, round(product.lumens * placed.dimming), placed.watts),
    )
    where, known = _where(placed.room, place), traits(product)
    cells = [
        *(entry.number, entry.type, *map(text_cell, (product.name, product.maker, product.file))),
        *(*map(_number, numbers), "yes" if placed.locked else "no"),
        *map(text_cell, (*where, known.kind, known.mounting)),
        *map(_number, (known.cct, known.cri, entry.group or None)),
        placed.layer,
    ]
    return dict(zip(_COLUMNS, cells, strict=True))


def text_cell(text: str | None) -> str:
    """Which a spreadsheet will not take for a formula."""
    return _FORMULA_START.sub(r"\1'", printable(text or ""))


def _number(number: float | None) -> str:
    return "" if number is None else f"{round(number, 4) + 0.0:.4f}".rstrip("0").rstrip(".")
