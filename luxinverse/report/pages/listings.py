"""The report's lists of luminaires: the bill of quantities, the types and the positions."""

import math
from itertools import zip_longest

from ...photometry.beam import beam_angle
from ..drawing.ceiling_plan import type_colour
from ..drawing.polar import polar_curve
from ..drawing.room_axes import tilt
from ..entries import Entry, by_type, file_name, traits
from ..markup import Markup, facts, figure, join, table, tag
from ..places import RoomSummary
from ..units import Units

_ROWS_KEPT_TOGETHER = 15
_LAYERS = {"general": "the whole room", "task": "tasks", "wall": "walls, boards or shelves", "step": "stairs"}


def bill(entries: list[Entry]) -> Markup | None:
    if not entries:
        return None
    rows = []
    for members in by_type(entries):
        product = members[0].placed.product
        known = traits(product)
        source = ", ".join(filter(None, (product.maker, file_name(product.file))))
        doubts = product.warnings and tag("small", " ".join(product.warnings), class_="doubt")
        rows.append(
            [
                _type_mark(members[0]),
                join(product.name, tag("small", source), doubts),
                *((word or "–").replace("_", " ") for word in (known.kind, known.mounting)),
                f"{known.cct:.0f} K" if known.cct else "–",
                f"{known.cri:.0f}" if known.cri else "–",
                join(f"{product.watts:g} W", tag("small", f"{figure(product.lumens)} lm")),
                figure(len(members)),
                f"{figure(sum(entry.placed.watts for entry in members), 1)} W",
            ]
        )
    heads = ("Type", "Product", "Kind", "Mounting", "Colour", "CRI", "Each", "Quantity", "Power")
    total = ["Total", *[""] * 6, figure(len(entries)), f"{figure(sum(one.placed.watts for one in entries), 1)} W"]
    listed = tag("div", table(heads, rows, range(4, 9), total), class_="tight bill")
    style = "whole" if len(rows) <= _ROWS_KEPT_TOGETHER else None
    return tag("section", tag("h2", "Bill of quantities"), listed, class_=style)


def luminaire_types(entries: list[Entry], units: Units) -> Markup | None:
    cards = [_type_card(members, units) for members in by_type(entries)]
    return tag("section", tag("h2", "Luminaire schedule"), cards) if cards else None


def _type_mark(entry: Entry) -> Markup:
    return tag("span", entry.type, class_="type", style=f"background:{type_colour(entry)}")


def _type_card(members: list[Entry], units: Units) -> Markup:
    first, product = members[0], members[0].placed.product
    length, width, _ = product.luminous_size_m
    size = f"Ø {units.size(length)}" if product.round and length == width else units.size(length, width)
    efficacy = f", {figure(product.lumens / product.watts)} lm/W" if product.watts > 0 else ""
    total = sum(entry.placed.watts for entry in members)
    upward = round(100 * (1 - product.downward_fraction))
    said = facts(
        [
            ("Maker", product.maker),
            ("Description", product.description[:300] if product.description != product.name else None),
            ("Kind", traits(product).words()),
            ("Lights", ", ".join(dict.fromkeys(_LAYERS[entry.placed.layer] for entry in members))),
            ("File", file_name(product.file)),
            ("Quantity", f"{len(members)}, drawing {figure(total, 1)} W in all"),
            ("Each", f"{product.watts:g} W, {figure(product.lumens)} lm{efficacy}"),
            ("Beam", f"{beam_angle(product):.0f}°" + (f", {upward} % of the light upward" if upward else "")),
            ("Luminous size", size if any(product.luminous_size_m) else "not given"),
            ("Notes", " ".join(product.warnings)),
        ]
    )
    return tag("div", tag("div", tag("h3", _type_mark(first), product.name), said), polar_curve(product), class_="card")


def positions(place: RoomSummary, units: Units, heading: str = "h2") -> Markup:
    """Side by side where the table is narrow. Tilt and dimming appear only where there is some."""
    entries, room = place.entries, place.axes
    tilted = any(tilt(entry.placed) for entry in entries)
    dimmed = any(entry.placed.dimming != 1 for entry in entries)
    heads = ["Mark", "x", "y", "z", "C0", *["Tilt", "Towards"] * tilted, *["Level"] * dimmed, "W"]
    rows = []
    for entry in entries:
        placed = entry.placed
        upright = abs(placed.c0[2]) > 0.999
        rows.append(
            [
                f"{entry.mark}{'*' * placed.locked}",
                *(units.coordinate(value) for value in (*room.locate(placed.position), placed.position[2])),
                ("up" if placed.c0[2] > 0 else "down") if upright else f"{room.bearing(placed.c0):g}°",
                *[f"{tilt(placed):g}°", f"{room.bearing(placed.aim):g}°" if tilt(placed) % 180 else "–"] * tilted,
                *[f"{100 * placed.dimming:.0f} %"] * dimmed,
                figure(placed.watts, 1),
            ]
        )
    note = (
        f"Photometric centres in {'feet' if units.imperial else 'metres'}: "
        "x and y from the plan's datum, z as in the model. "
        "Angles run anticlockwise from the plan's right."
        + " Tilt is from straight down." * tilted
        + " * Placed by the designer and kept." * any(entry.placed.locked for entry in entries)
    )
    if not tilted and len(rows) >= 6:
        half = math.ceil(len(rows) / 2)
        rows = [[*left, "", *right] for left, right in zip_longest(rows[:half], rows[half:], fillvalue=())]
        heads = [*heads, "", *heads]
    listed = tag("div", table(heads, rows, range(1, len(heads))), class_="tight positions")
    style = "whole" if len(rows) <= _ROWS_KEPT_TOGETHER else None
    return tag("section", tag(heading, "Positions"), tag("p", note, class_="note"), listed, class_=style)
