"""What the whole standard adds to a room's page: its tasks, its surfaces, and what was not judged."""

from ...design.result import Check, ZoneResult
from ...design.standards.presets import PRESETS
from ..markup import Markup, figure, join, table, tag
from ..places import RoomSummary
from ..units import Units
from .limits import achieved, badge, required

_MODELLING = "Modelling is {}: cylindrical over horizontal illuminance at eye height. 0.30 to 0.60 is recommended."


def task_table(place: RoomSummary, units: Units) -> Markup | None:
    if not (tasks := [zone for zone in place.zones if zone.is_furniture]):
        return None
    floor = place.room.floor_z if place.room else 0.0
    rows = [
        (
            zone.name.removeprefix(f"{zone.room}, ").capitalize(),
            join(
                PRESETS[zone.asked.preset].label if zone.asked and zone.asked.preset else "", _sources(zone.checks[:1])
            ),
            units.length(float(zone.points[:, 2].mean()) - floor),
            *(_judged([one for one in zone.checks if one.limit == key], units) for key in ("average", "uniformity")),
            _judged([one for one in zone.checks if one.limit not in ("average", "uniformity")], units, named=True),
            badge(all(one.met for one in zone.checks)),
        )
        for zone in tasks
    ]
    heads = ("Task", "Judged as", "Height", "Average", "U0", "Further limits", "Result")
    return join(tag("h3", "Tasks"), tag("div", table(heads, rows, range(2, 7)), class_="tight"))


def surfaces_note(place: RoomSummary, units: Units) -> Markup | None:
    """The table of limits has only the worst wall."""
    said = []
    for zone in (zone for zone in place.zones if not zone.is_furniture):
        said += [_each_surface(zone, units), _MODELLING.format(figure(zone.modelling, 2)) if zone.modelling else ""]
    return tag("p", " ".join(filter(None, said)), class_="note") if any(said) else None


def not_judged(texts: list[str], heading: str = "h3") -> Markup | None:
    listed = tag("ul", (tag("li", text) for text in texts), class_="routine")
    return tag("div", tag(heading, "Not judged"), listed, class_="whole") if texts else None


def _each_surface(zone: ZoneResult, units: Units) -> str:
    walls = [units.light(one.average) for one in zone.surfaces if one.role == "wall"]
    return f"Its {len(walls)} walls get {', '.join(walls)}; the table has the worst." if len(walls) > 1 else ""


def _judged(checks: list[Check], units: Units, named: bool = False) -> Markup:
    def line(check: Check) -> Markup:
        text = f"{check.label} " * named + achieved(check, units)
        return tag(
            "div",
            text if check.met else tag("b", text, class_="fail"),
            tag("i", f" ({required(check, units)})", class_="guess"),
        )

    return join(map(line, checks))


def _sources(checks: list[Check]) -> Markup:
    return join(tag("small", check.source) for check in checks)
