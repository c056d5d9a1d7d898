"""Limits as the report words them: what was required, what was achieved, and the verdict."""

import math

from ...design.result import Check
from ..markup import Markup, facts, figure, table, tag
from ..places import RoomSummary
from ..units import METRIC, Units


def limit_table(checks: list[tuple[str, Check]], units: Units, name_zones: bool = True) -> Markup:
    """Each check comes with the name of its zone."""
    rows, last = [], None
    for zone, check in checks:
        named = ["" if zone == last else zone] * name_zones
        source = tag("span", check.source, class_="source")
        rows.append((*named, check.label, source, required(check, units), achieved(check, units), badge(check.met)))
        last = zone
    heads = (*["Zone"] * name_zones, "Limit", "Source", "Required", "Achieved", "Result")
    return table(heads, rows, range(len(heads) - 3, len(heads)))


def glare_note(checks: list[tuple[str, Check]]) -> Markup | None:
    judged = {check.limit for _, check in checks}
    methods = {
        "ugr_table": (
            "UGR (table)",
            "The luminaire's UGR table (CIE 190), read for the room. EN 12464-1 refers to this one.",
        ),
        "ugr_observers": (
            "UGR (observers)",
            "The worst view of observers at eye height in the modelled room (CIE 117).",
        ),
    }
    if not judged & set(methods):
        return None
    said = ((term, f"{'Judged' if key in judged else 'Not judged'}. {text}") for key, (term, text) in methods.items())
    return tag("div", facts(said), class_="note")


def badge(met: bool) -> Markup:
    return tag("span", "✓ Pass" if met else "✗ Fail", class_="badge pass" if met else "badge fail")


def place_badge(place: RoomSummary) -> Markup | None:
    if place.fails_only_in_emergency:
        return tag("a", "✗ Emergency", href="#emergency", class_="badge fail")
    return None if place.verdict is None else badge(place.verdict)


def ugr_figure(value: float | None) -> str:
    return figure(value, 1) if value is not None and math.isfinite(value) else "–"


def missed(check: Check, units: Units) -> str:
    return f"{check.label} is {achieved(check, units)}, and must be {required(check, units)}."


def missed_in_emergency(check: Check, units: Units = METRIC) -> str:
    plainly = {"exits": "No final exit was found.", "way_out": "It has no way out."}
    return plainly.get(check.limit) or missed(check, units)


def required(check: Check, units: Units) -> str:
    _, limit, unit = _converted(check, units)
    return f"{'≤' if check.at_most else '≥'} {limit:g} {unit}".strip()


def achieved(check: Check, units: Units = METRIC) -> str:
    """With as many decimals as it takes not to show a near miss as a hit, or the reverse."""
    if not math.isfinite(check.value):
        return "not calculable"
    value, limit, unit = _converted(check, units)
    coarse = value >= (100 if unit == "fc" else 10)
    usual = 2 if check.unit == "W/m²" else check.decimals if not unit else 0 if coarse else 1
    for decimals in range(usual, usual + 5):
        shown = round(value, decimals)
        if (shown <= limit if check.at_most else shown >= limit) == check.met:
            break
    return f"{figure(value, decimals)} {unit}".strip()


def _converted(check: Check, units: Units) -> tuple[float, float, str]:
    """The value, the limit and their unit. A limit has three digits, or more if three would belie the verdict."""
    if not units.imperial or check.unit not in ("lx", "W/m²"):
        return check.value, check.required, check.unit
    value = check.value * units.per_area
    for digits in range(3, 7):
        limit = float(f"{check.required * units.per_area:.{digits}g}")
        if (value <= limit if check.at_most else value >= limit) == check.met:
            break
    return value, limit, "fc" if check.unit == "lx" else "W/ft²"
