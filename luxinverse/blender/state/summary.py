"""A design in the panel's words: short lines, each of a kind that `LuxinverseLine` lists."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from ...arrays import Vector, vector
from ...daylight.figures import ZoneDaylight
from ...design.brief import Luminaire
from ...design.finding import titled_task
from ...design.products.left_out import by_reason
from ...design.result import Check, Design, Energy, Result, ZoneResult
from ...report.pages.summary import achieved
from .rooms import place_of


class Line(NamedTuple):
    kind: str
    text: str
    value: str = ""
    room: str = ""  # the place of the listed room that it is about
    at: Vector | None = None
    lacks_room: bool = False  # the text is for a reader who knows which room is meant


# The codes of the findings that say why a design fails.
MISSES = ("limit_missed", "emergency_limit_missed", "not_calculated", "no_exit", "no_way_out", "over_allowance")


_GLARE = {
    "table": "Glare is judged by the luminaire's UGR table.",
    "observers": "Glare is judged by observers in the room.",
    "auto": "Glare is judged by the UGR table of the general lighting, and by observers for any other.",
    "both": "Glare is judged both by the luminaire's UGR table and by observers in the room.",
}
_MOST_GAP = 0.25  # a lower bound that is further away says little about the design


def lines(result: Result, design: Design) -> Iterator[Line]:
    places = {room.name: place_of(room) for room in result.rooms} if result.brief.rooms else {}
    yield from (Line("too_bright", str(one.words[0])) for one in design.findings if one.code == "too_bright")
    for number, zone in enumerate(design.zones):
        place = places.get(zone.room, "") if number >= len(result.brief.zones) else ""
        if zone.is_furniture:
            yield _task(zone)._replace(room=place)
            continue
        yield from (line._replace(room=place) for line in _zone(zone, brief=bool(place)))
        if result.daylight and (daylight := result.daylight.zones[number]):
            yield from (line._replace(room=place) for line in _daylight(daylight))
        if place and design.energy and zone.name == zone.room:
            yield from (line._replace(room=place) for line in _energy(design.energy, zone.room))
    for name, place in places.items():
        yield from (
            line._replace(room=place) for line in _products(one for one in design.luminaires if one.room == name)
        )
    yield from _scope(result, design, places)
    yield from _totals(result, design)
    if result.stopped:
        yield Line("advice", "The search was stopped early, so a better design may exist.")
    yield from _findings(design, places)
    yield from (Line("note", warning) for warning in result.warnings)
    yield from (Line("remark", note) for note in result.notes)
    yield from (Line("left_out", why, "\n".join(names)) for why, names in by_reason(result.left_out).items())


def _findings(design: Design, places: dict[str, str]) -> Iterator[Line]:
    """The misses first."""
    worrying = (one for one in design.findings if one.code != "too_bright" and not one.routine)
    tasks = {titled_task(zone.name): vector(zone.points.mean(axis=0)) for zone in design.zones if zone.is_furniture}
    for one in sorted(worrying, key=lambda one: one.code not in MISSES):
        place = places.get(one.room, "")
        text = one.under_its_title(f'Room "{one.room}"') if place else one.text
        at = one.where or tasks.get(one.words[0])
        yield Line("advice", text, one.code, place, at, lacks_room=text != one.text)


def _zone(zone: ZoneResult, *, brief: bool) -> Iterator[Line]:
    """A zone that spans rooms is judged in each."""
    yield Line("zone", zone.name)
    rooms = list(dict.fromkeys(check.room for check in zone.checks))
    for room in rooms:
        if len(rooms) > 1:
            yield Line("text", f"In {room}:" if room else "Outside the rooms:")
        for check in (check for check in zone.checks if check.room == room):
            yield Line("met" if check.met else "missed", check.label, judged(check), at=check.where)
    if zone.modelling is not None:
        yield Line("fact", "Modelling", f"{zone.modelling:.2f}")
    if not brief:
        yield from _unjudged(zone)
        if zone.asked and zone.asked.ugr is not None:
            yield Line("text", _GLARE[zone.asked.ugr_method])


def _task(zone: ZoneResult) -> Line:
    """In one line: its first miss, or else its average."""
    name = zone.name.removeprefix(f"{zone.room}, ").capitalize()
    if not (check := min(zone.checks, key=lambda check: check.met, default=None)):
        return Line("fact", name, f"{zone.average:.0f} lx")
    text, at = name if check.limit == "average" else f"{name}: {check.label}", vector(zone.points.mean(axis=0))
    return Line("met" if check.met else "missed", text, judged(check), at=check.where or at)


def _scope(result: Result, design: Design, places: dict[str, str]) -> Iterator[Line]:
    """What was not judged and the sources: for a listed room under it, and else with the results."""
    for room, texts in result.not_judged(design).items():
        place = places.get(room, "") if design.verdict(room) is not None else ""
        yield from (Line("not_judged", text if place or not room else f"{room}: {text}", room=place) for text in texts)
    labels: dict[tuple[str, str], dict[str, None]] = {}
    for zone in design.zones:
        for check in (check for check in zone.checks if check.source):
            labels.setdefault((places.get(check.room, ""), check.source), {})[
                "Tasks" if zone.is_furniture else check.label
            ] = None
    yield from (Line("source", source, ", ".join(own), place) for (place, source), own in labels.items())


def _daylight(zone: ZoneDaylight) -> Iterator[Line]:
    yield Line("fact", "Daylight factor", f"{zone.mean_factor:.1f} %")
    if zone.en_17037:
        yield Line("fact", "sDA, no blinds", f"{zone.sda:.0f} %")
        if zone.sda_with_blinds is not None:
            yield Line("fact", "sDA with blinds", f"{zone.sda_with_blinds:.0f} %")
        yield Line("fact", "ASE", f"{zone.ase:.0f} %")
        yield Line("fact", "EN 17037", zone.en_17037_words)


def _energy(energy: Energy, room: str | None) -> Iterator[Line]:
    if energy.kwh_without(room):
        yield Line("fact", "Energy a year", f"{energy.kwh(room):,.0f} kWh")
        yield Line("fact", "Daylight saves", f"{100 * energy.saving(room):.0f} %")


def _totals(result: Result, design: Design) -> Iterator[Line]:
    yield Line("zone", "Luminaires")
    yield Line("fact", "Power", f"{design.watts:,.1f} W")
    if result.floor_area_m2:
        yield Line("fact", "Power density", f"{design.watts / result.floor_area_m2:.2f} W/m²")
    if design.energy:
        yield from _energy(design.energy, None)
        if result.floor_area_m2:
            yield Line("fact", "kWh/m² a year", f"{design.energy.kwh() / result.floor_area_m2:.1f}")
    if design.cost is not None:
        yield Line("fact", "Lifetime cost", f"{design.cost:,.0f}")
    if design.difference is not None:
        yield Line("fact", "Off target by", f"{100 * design.difference:.1f} %")
    yield from _products(design.luminaires)
    if result.lower_bound_watts and math.isfinite(result.lower_bound_watts):
        yield _bound(result.lower_bound_watts, design, result.brief.goal.layout == "grid")


def _products(luminaires: Iterable[Luminaire]) -> Iterator[Line]:
    for name, count in Counter(each.product.name for each in luminaires).most_common():
        yield Line("text", f"{count} × {name}")


def judged(check: Check) -> str:
    """Such as "512 ≥ 500 lx"."""
    if check.limit == "buildable":
        return "none" if check.met else f"{check.value:.0f}"
    signs = "≥≤" if check.met else "<>"
    value = achieved(check).removesuffix(check.unit).strip()
    return f"{value} {signs[check.at_most]} {check.required:g} {check.unit}".strip()


def _bound(watts: float, design: Design, in_rows: bool) -> Line:
    sentence = (
        "With these positions and products, one type and no dimming, no design meets the limits on less than "
        f"{math.floor(watts):,} W."
    )
    gap = design.watts / watts - 1
    if not design.feasible or not -0.005 < gap <= _MOST_GAP:
        return Line("footnote", sentence)
    if gap < 0.005:
        return Line("text", f"{sentence} This one reaches that.")
    hint = " A free layout can come closer than rows." if in_rows and gap > 0.1 else ""
    return Line("text", f"{sentence} This one uses {100 * gap:.0f} % more.{hint}")


def _unjudged(zone: ZoneResult) -> Iterator[Line]:
    limits = {check.limit for check in zone.checks}
    for limit, label, value in (
        ("average", "Average", f"{zone.average:.0f} lx"),
        ("uniformity", "Uniformity", f"{zone.uniformity:.2f}"),
        ("minimum", "Minimum", f"{zone.minimum:.0f} lx"),
        ("maximum", "Maximum", f"{zone.maximum:.0f} lx"),
    ):
        if limit not in limits:
            yield Line("fact", label, value)
