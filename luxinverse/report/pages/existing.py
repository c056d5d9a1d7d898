"""The report's section on the lighting that was there: before and after, each room, and each type."""

from ...design.result import Design, Existing, Result, verdict_of
from ..before_and_after import average_before, payback, rows
from ..markup import Markup, figure, join, table, tag
from ..units import Units
from .limits import badge, missed

_ASSUMED = (
    "Some of the existing luminaires have generic photometry, so their light levels and verdicts are estimates. "
    "The table of types says what was assumed."
)


def comparison(result: Result, design: Design) -> Markup | None:
    """For the first page."""
    if not (result.existing and (figures := rows(result, design))):
        return None
    heads = ("", "Before", "After") if design.change else ("", "As it is")
    body = table(heads, (row[: len(heads)] for row in figures), range(1, 3))
    said = payback(result, design), _ASSUMED * result.existing.assumed
    title = "Before and after" if design.change else "The existing lighting"
    return tag("section", tag("h2", title), body, (tag("p", text) for text in said if text), class_="whole")


def existing_section(result: Result, design: Design, units: Units) -> Markup | None:
    if not (existing := result.existing):
        return None
    rooms = _rooms(result, existing, design, units) if existing.seats and not existing.is_the_design else None
    notes = tag("p", _basis(result, existing, design), class_="note") if existing.seats else None
    return tag("section", tag("h2", "Existing lighting"), rooms, _types(existing), notes, id="existing")


def _rooms(result: Result, existing: Existing, design: Design, units: Units) -> Markup | None:
    lines = []
    for room in (room for room in result.rooms if existing.verdict(room.name) is not None):
        old = existing.in_room(room.name)
        checks = (check for zone in existing.zones for check in zone.checks if check.room == room.name)
        misses = list(dict.fromkeys(missed(check, units) for check in checks if not check.met))
        after = next((zone.average for zone in design.zones if zone.room == room.name), None)
        lines.append(
            (
                join(room.name, tag("small", " ".join(misses)) if misses and old else None),
                *_figures(len(old), sum(one.watts for one in old), average_before(existing, room.name), units),
                badge(bool(existing.verdict(room.name))),
                *_figures(
                    sum(one.room == room.name for one in design.luminaires), design.watts_in(room.name), after, units
                ),
                badge(bool(verdict_of(design.zones, room.name))),
            )
        )
    figures = "Count", "Power", "Average"
    return (
        table(("Room, and what it missed", *figures, "Before", *figures, "After"), lines, range(1, 9))
        if lines
        else None
    )


def _figures(count: int, watts: float, lux: float | None, units: Units) -> tuple[int, str, str]:
    return count, f"{figure(watts)} W", "–" if lux is None else units.light(lux)


def _types(existing: Existing) -> Markup:
    lines = []
    for kind in existing.types:
        product, title = kind.product, kind.stated.title
        if product and (product.watts or not kind.assumed):
            figures = product.mounting, f"{figure(product.watts, 1)} W", f"{figure(product.lumens)} lm"
        else:
            figures = product.mounting if product else "–", "–", "–"
        basis = kind.basis or f"not counted: {kind.left_out}"
        lines.append((join(title, tag("small", f"{basis[:1].upper()}{basis[1:]}.")), kind.count, *figures))
    return table(("Type, and where its figures come from", "Count", "Mounting", "Power", "Flux"), lines, range(1, 5))


def _basis(result: Result, existing: Existing, design: Design) -> str:
    goal = result.brief.goal
    words = [
        f"The existing lighting burns for {figure(existing.hours_per_year)} hours a year with no controls, and is "
        "judged with the same maintenance factor as a new design."
    ]
    if change := design.change:
        words.append(
            f"{int(change.removed.sum())} of its {len(existing.seats)} luminaires are taken out. Any that stay count "
            f"before and after. Payback is simple, at {goal.energy_price:g} for a kWh: it counts the installed price "
            "of the new luminaires, and no interest, lamp changes, controls or emergency lighting."
        )
    return " ".join(words)
