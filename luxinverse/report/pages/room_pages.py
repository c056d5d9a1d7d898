"""A building's table of rooms, and a page for each distinct room."""

from dataclasses import replace

from ...building.room import Room
from ...design.result import Result
from ...design.standards.presets import PRESETS
from ..drawing.ceiling_plan import plan_box
from ..drawing.sheet import PAGE_WIDTH_MM, Frame
from ..entries import by_type
from ..markup import Markup, counted, facts, figure, join, table, tag
from ..places import RoomSummary
from ..units import Units
from . import drawings, listings, whole_room
from .limits import achieved, limit_table, missed_in_emergency, place_badge, ugr_figure

_SMALLEST_SCALE = 150  # at which a room's two plans still share a page


def pages(result: Result, places: list[RoomSummary]) -> list[list[RoomSummary]]:
    """The places on each page, the one that is drawn first. A copy whose neighbours change its verdict has its own."""
    shared: dict[object, list[RoomSummary]] = {}
    for place in places:
        if place.zones or place.entries or place.checks:
            name = place.room.name if place.room else ""
            judged = tuple(sorted((check.limit, check.required, check.met) for _, check in place.checks))
            types = tuple(sorted((entry.type_index, entry.group) for entry in place.entries))
            in_emergency = tuple(missed_in_emergency(check) for _, check in place.emergency_misses)
            shared.setdefault((result.same_as.get(name, name), judged, types, in_emergency), []).append(place)
    return list(shared.values())


def room_type(room: Room) -> str:
    if room.preset not in PRESETS:
        return "As marked"
    return PRESETS[room.preset].label + f" (guessed from its {room.guessed_from})" * bool(room.guessed_from)


def room_table(places: list[RoomSummary], paged: list[list[RoomSummary]], units: Units) -> Markup:
    links = {place: f"#room-{number}" for number, page in enumerate(paged, 1) for place in page}
    heads = ("Room", "Type", "Area", "Luminaires", "Power", "Average", "U0", "UGR", "Result")
    by_storey: dict[str, list[RoomSummary]] = {}
    for place in places:
        by_storey.setdefault(place.room.storey if place.room else "", []).append(place)
    rows: list[list[object]] = []
    for storey, members in by_storey.items():
        rows += [[storey]] * bool(storey)
        rows += [_row(place, links.get(place), units) for place in members]
    area = sum(place.room.area_m2 for place in places if place.room and not place.room.skipped)
    count, watts = sum(len(place.entries) for place in places), sum(place.watts for place in places)
    total = ["Total", "", units.area(area), figure(count), f"{figure(watts, 1)} W", "", "", "", ""]
    note = "Maintained illuminance. U0 is minimum over average, and UGR the highest figure that is judged."
    if guessed := {place.room.guessed_from for place in places if place.room and not place.room.skipped} - {""}:
        note += f" The type sets the limits; a guess is from the room's {' or '.join(sorted(guessed))}."
    if any(place.fails_only_in_emergency for place in places):
        note += " ✗ Emergency marks a room that fails only in an emergency."
    listed = tag("div", table(heads, rows, range(2, 9), total), class_="tight rooms")
    return tag("section", tag("h2", "Rooms"), tag("p", note, class_="note"), listed)


def room_page(number: int, page: list[RoomSummary], units: Units) -> Markup:
    place = page[0]
    title = place.title + f", and {counted(len(page) - 1, 'room')} like it" * bool(page[1:])
    several_zones = len({zone for zone, _ in place.own_checks}) > 1
    limits = limit_table(place.own_checks, units, several_zones) if place.own_checks else None
    return tag(
        "section",
        tag("h2", tag("span", title), place_badge(place)),
        _facts(page, units),
        tag("div", limits, class_="tight"),
        whole_room.surfaces_note(place, units),
        whole_room.task_table(place, units),
        whole_room.not_judged(place.not_judged),
        _drawings(place, units),
        listings.positions(place, units, "h3") if place.entries else None,
        id=f"room-{number}",
        class_="room",
    )


def _row(place: RoomSummary, link: str | None, units: Units) -> list[object]:
    room, zone = place.room, place.main_zone
    name = tag("a", place.title, href=link) if link else place.title
    area = units.area(room.area_m2) if room else ""
    hung, verdict = [len(place.entries), f"{figure(place.watts, 1)} W"], place_badge(place) or "–"
    if room and room.skipped and not place.checks:
        return [name, f"Skipped: {room.skipped}", area, *(hung if place.entries else ["", ""]), "", "", "", verdict]
    guess = tag("i", " (guess)", class_="guess") if room and room.guessed_from else None
    kind = join(PRESETS[room.preset].label, guess) if room and room.preset in PRESETS else ""
    levels: list[object] = [units.light(zone.average), figure(zone.uniformity, 2)] if zone else ["–", "–"]
    for name_of_zone, check in place.checks:
        if check.limit in ("average", "uniformity") and (not zone or name_of_zone == zone.name):
            levels[check.limit == "uniformity"] = _flagged(achieved(check, units), check.met)
    glare = [check for _, check in place.checks if check.is_of_glare]
    ugr = _flagged(ugr_figure(max((check.value for check in glare), default=None)), all(check.met for check in glare))
    return [name, kind, area, *hung, *levels, ugr, verdict]


def _flagged(text: str, met: bool) -> Markup:
    return join(text) if met else tag("b", text, class_="fail")


def _facts(page: list[RoomSummary], units: Units) -> Markup:
    place, room = page[0], page[0].room
    hung = [
        tag("p", f"{len(members)} × {members[0].type}: {members[0].placed.product.name}")
        for members in by_type(place.entries)
    ]
    height = room and (f"{units.length(room.height_m)} high" if room.height_m else "open to the sky")
    density = f", {units.density(place.watts, room.area_m2)}" if room and room.area_m2 else ""
    same = ", ".join(other.title for other in page[1:])
    in_emergency = " ".join(missed_in_emergency(check, units) for _, check in place.emergency_misses)
    return facts(
        [
            ("Storey", room and room.storey),
            ("Type", room and (f"Skipped: {room.skipped}" if room.skipped else room_type(room))),
            ("Size", room and f"{units.area(room.area_m2)}, {height}"),
            ("Luminaires", hung or "There are none."),
            ("Power", f"{figure(place.watts, 1)} W{density}"),
            ("Emergency", in_emergency and tag("b", in_emergency, class_="fail")),
            ("The same", same and f"{same}. They may be turned or mirrored: the schedule has their positions."),
        ]
    )


def _drawings(place: RoomSummary, units: Units) -> Markup:
    """The two plans side by side or one over the other, whichever draws them larger. A large room takes more pages."""
    low, high = plan_box(place)
    frames = Frame(units, PAGE_WIDTH_MM / 2 - 2, 105), Frame(units, tallest_mm=48)
    frame = min(frames, key=lambda frame: frame.scale_for(high - low, margin_mm=15))
    if frame.scale_for(high - low, margin_mm=15) > _SMALLEST_SCALE:
        frame = Frame(units, tallest_mm=125)
    shown: list[object] = [drawings.ceiling_figure(place, frame, "Ceiling plan")]
    main, notes = place.main_zone, None
    if main:
        words, figures = drawings.zone_figures(main, place, frame)
        shown, notes = shown + figures, tag("p", f"{main.name}: {words}", class_="note")
    wide = replace(frame, width_mm=PAGE_WIDTH_MM)
    others = [drawings.zone_section(zone, place, wide, "h3") for zone in place.drawn_zones if zone is not main]
    return join(tag("div", shown, class_="pair" if frame.width_mm < PAGE_WIDTH_MM else None), notes, others)
