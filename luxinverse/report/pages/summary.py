"""The report's first page: the verdict, the main figures, the light levels and the alternatives."""

import math

from ...design.finding import texts
from ...design.result import Design, Result
from ...design.standards.presets import STANDARDS
from ..emergency_parts import emergency_misses
from ..entries import by_type, entries
from ..markup import Markup, counted, figure, join, table, tag
from ..places import RoomSummary
from ..units import Units
from .limits import achieved, badge, missed, missed_in_emergency, ugr_figure

__all__ = ["achieved"]  # the command line and the panel word a check as the report does

_NEAR_BOUND = 1.25  # a design that draws more than this many times the bound learns little from it
_MOST_MISSES = 6  # that the verdict on a building names
_TOO_BRIGHT = (
    "The model's surfaces are whiter than real finishes, so the rooms will be darker than this report says. "
    'Set finishes to "auto", or give the real reflectances.'
)


def too_bright(result: Result, design: Design) -> Markup | None:
    if not result.too_bright:
        return None
    words = next((one.text for one in design.findings if one.code == "too_bright"), _TOO_BRIGHT)
    return tag("div", tag("strong", "These light levels are too high"), tag("p", words), class_="verdict caution")


def design_warnings(design: Design) -> list[str]:
    """Without the one that has a box of its own."""
    return texts(one for one in design.findings if one.code != "too_bright")


def verdict(result: Result, design: Design, place: RoomSummary, units: Units) -> Markup:
    checks, failed = place.checks, [(zone, check) for zone, check in place.checks if not check.met]
    words = f"{len(failed)} of {len(checks)} limits not met" if checks[1:] else "Limit not met"
    # The engine's warnings say where a limit fails and what would help; without them, name the limits.
    notes = design_warnings(design) or [f"{zone}: {missed(check, units)}" for zone, check in failed]
    words = "Fails in an emergency" if place.fails_only_in_emergency else words
    return _box(result, place.verdict, words, [*notes, _emergency_words(design)])


def building_verdict(result: Result, design: Design, places: list[RoomSummary], units: Units) -> Markup:
    judged = [place for place in places if place.room and place.verdict is not None]
    failed = [place for place in places if place.verdict is False]
    passed = sum(bool(place.verdict) for place in judged)
    notes = [f"{place.title}: {_misses(place, units)}" for place in failed[:_MOST_MISSES]]
    if failed[_MOST_MISSES:]:
        notes.append(f"The table of rooms has {len(failed) - _MOST_MISSES} more.")
    skipped = sum(bool(place.room and place.room.skipped) for place in places)
    tally = [f"{passed} of {counted(len(judged), 'room')} {'passes' if passed == 1 else 'pass'}."] * bool(judged)
    tally += [f"{counted(skipped, 'room')} {'was' if skipped == 1 else 'were'} skipped."] * bool(skipped)
    rooms = len(judged) - passed
    words = f"{counted(rooms, 'room')} {'misses' if rooms == 1 else 'miss'} a limit" if rooms else "Limit not met"
    met = not failed if any(place.checks for place in places) else None
    names = {place.room.name for place in places if place.room}
    notes += [missed_in_emergency(check, units) for _, check in emergency_misses(design) if check.room not in names]
    if design.emergency and not design.emergency.feasible:
        only = all(place.verdict_in_normal_use is not False for place in places)
        met, words = False, f"{words} in an emergency" if only else words
    return _box(result, met, words, [" ".join(tally), *notes, _emergency_words(design)])


def _misses(place: RoomSummary, units: Units) -> str:
    said = [missed(check, units) for _, check in place.checks if not check.met]
    in_emergency = dict.fromkeys(missed_in_emergency(check, units) for _, check in place.emergency_misses)
    return " ".join([*said, *["In an emergency:"] * bool(in_emergency), *in_emergency])


def _emergency_words(design: Design) -> str:
    if not (scene := design.emergency):
        return ""
    counts = f"{counted(len(scene.luminaires), 'luminaire')} and {counted(len(scene.signs), 'sign')}"
    link = tag("a", "Emergency lighting", href="#emergency")
    return join(link, f": {counts}. It {'meets' if scene.feasible else 'does not meet'} {scene.standard}.")


def main_figures(result: Result, design: Design, units: Units) -> Markup:
    area, types = result.floor_area_m2, len(by_type(entries(design.luminaires)))
    bound = result.lower_bound_watts if math.isfinite(result.lower_bound_watts or 0) else None
    least = f"{figure(math.floor((bound or 0) * 10) / 10, 1)} W"
    near = bound and design.watts <= _NEAR_BOUND * bound
    tiles = [
        (f"{figure(design.watts, 1)} W", "installed power"),
        (units.density(design.watts, area), f"over {units.area(area)} of floor") if area else None,
        (figure(len(design.luminaires)), _luminaires_of(len(design.luminaires), types)),
        (f"{figure(design.energy.kwh())} kWh", "a year") if design.energy else None,
        (least, "lower bound") if near else None,
        (figure(design.cost), f"cost over {result.brief.goal.years:g} years") if design.cost is not None else None,
        (f"{design.difference:.1%}", "from the target") if design.difference is not None else None,
    ]
    row = tag("div", (tag("div", tag("b", tile[0]), tile[1]) for tile in tiles if tile), class_="tiles")
    if not bound:
        return row
    mix = "one type" if result.brief.goal.max_types == 1 else "any mix of types"
    words = f"Lower bound: with these positions and products, {mix} and no dimming, "
    words += f"no design meets the limits with less than {least}."
    if not near:
        words += " That is too far below this design to say how much could really be saved."
    elif design.feasible and design.watts >= bound:
        saving = math.ceil(round(1000 * (1 - bound / design.watts), 3)) / 10
        words += f" At most {saving:g} % of this design's power could be saved." if saving else " This one reaches it."
    return join(row, tag("p", words, class_="note"))


def zone_figures(design: Design, units: Units) -> Markup:
    rows = [
        (
            zone.name,
            *(units.light(lux) for lux in (zone.average, zone.minimum, zone.maximum)),
            figure(zone.uniformity, 2),
            figure(zone.variation, 3),
            *(ugr_figure(value) for value in (zone.ugr_table, zone.ugr_observers)),
        )
        for zone in design.zones
        if not zone.is_furniture
    ]
    heads = ("Zone", "Average", "Minimum", "Maximum", "U0", "σ/μ", "UGR table", "UGR observers")
    note = "Maintained illuminance at the zone's points. U0 is minimum over average."
    return tag("section", tag("h2", "Light levels"), table(heads, rows, range(1, 8)), tag("p", note, class_="note"))


def alternatives(result: Result, chosen: Design, units: Units) -> Markup | None:
    if len(result.designs) < 2 or not chosen.zones:
        return None
    priced = any(design.cost is not None for design in result.designs)
    rows = []
    for design in result.designs:
        zone = design.zones[0]
        names = list(dict.fromkeys(placed.product.name for placed in design.luminaires))
        products = ", ".join(names[:3]) + (f" and {len(names) - 3} more" if names[3:] else "")
        label = join(tag("b", design.label), " (this report)") if design is chosen else design.label
        rows.append(
            (
                join(label, tag("small", products)),
                len(design.luminaires),
                f"{figure(design.watts, 1)} W",
                *([figure(design.energy.kwh())] if design.energy else []),
                *(["–" if design.cost is None else figure(design.cost)] if priced else []),
                units.light(zone.average),
                figure(zone.uniformity, 2),
                ugr_figure(zone.ugr),
                badge(design.feasible),
            )
        )
    money = ["kWh a year"] * bool(chosen.energy) + ["Cost"] * priced
    heads = ("Design", "Luminaires", "Power", *money, "Average", "U0", "UGR", "Limits")
    note = f"Average, U0 and UGR are those of {chosen.zones[0].name}." if chosen.zones[1:] else None
    body = table(heads, rows, range(1, len(heads)))
    return tag("section", tag("h2", "Alternatives"), body, note and tag("p", note, class_="note"), class_="whole")


def _box(result: Result, met: bool | None, if_missed: str, notes: list[str]) -> Markup:
    if met is None:
        style, words = "none", "No limits were set"
    elif not met:
        style, words = "fail", if_missed
    elif result.too_bright:
        style, words = "none", "The limits are met only with the model's own finishes"
    else:
        style, words = "pass", "Every limit is met"
    stopped = ["The search was stopped early: a better design may exist."] if result.stopped else []
    scope = [one.text for one in result.findings if one.code == "standard"]
    scope += [f"Judged to {result.brief.standard}."] * STANDARDS[result.brief.standard].is_whole
    said = (tag("p", note) for note in notes + stopped + scope if note)
    return tag("div", tag("strong", words), said, class_=f"verdict {style}")


def _luminaires_of(count: int, types: int) -> str:
    return "luminaire" if count == 1 else "luminaires" + (f" of {types} types" if types > 1 else "")
