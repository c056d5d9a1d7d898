"""The report's first page: the verdict, the main figures, each limit judged, and the alternatives."""

import math

from ..design.result import Check, Design, Result
from .markup import Markup, facts, figure, join, lux_figure, table, tag
from .schedule import entries


def verdict(result: Result, design: Design) -> Markup:
    checks = [(zone, check) for zone in design.zones for check in zone.checks]
    failed = [(zone, check) for zone, check in checks if not check.met]
    if failed:
        style, words = ("fail", f"{len(failed)} of {len(checks)} limits not met" if checks[1:] else "Limit not met")
    elif checks:
        style, words = "pass", "Every limit is met"
    else:
        style, words = "none", "No limits were set"
    # The engine's warnings say where a limit fails and what would help; without them, name the limits.
    notes = design.warnings or [
        f"{zone.name}: {check.label} is {achieved(check)}, and must be {_required(check)}." for zone, check in failed
    ]
    stopped = ["The search was stopped early: a better design may exist."] if result.stopped else []
    return tag("div", tag("strong", words), (tag("p", note) for note in notes + stopped), class_=f"verdict {style}")


def main_figures(result: Result, design: Design) -> Markup:
    area, bound = result.floor_area_m2, result.lower_bound_watts
    types = _type_count(design)
    tiles = [
        (f"{figure(design.watts, 1)} W", "installed power"),
        (f"{figure(design.watts / area, 2)} W/m²", f"over {figure(area, 1)} m² of floor") if area else None,
        (figure(len(design.luminaires)), _luminaires_of(len(design.luminaires), types)),
        (f"{figure(math.floor(bound * 10) / 10, 1)} W", "lower bound") if bound and math.isfinite(bound) else None,
        (figure(design.cost), f"cost over {result.brief.goal.years:g} years") if design.cost is not None else None,
        (f"{design.difference:.1%}", "from the target") if design.difference is not None else None,
    ]
    row = tag("div", (tag("div", tag("b", tile[0]), tile[1]) for tile in tiles if tile), class_="tiles")
    if not bound or not math.isfinite(bound):
        return row
    words = "No design on these positions, with this catalogue, meets the limits with less than the lower bound."
    if design.feasible and design.watts >= bound:
        saving = math.ceil(round(1000 * (1 - bound / design.watts), 3)) / 10
        words += f" At most {saving:g} % of this design's power could be saved." if saving else " This one reaches it."
    return join(row, tag("p", words, class_="note"))


def limits(design: Design) -> Markup | None:
    rows = [
        (zone.name if first == 0 else "", check.label, _required(check), achieved(check), _badge(check.met))
        for zone in design.zones
        for first, check in enumerate(zone.checks)
    ]
    if not rows:
        return None
    heads = ("Zone", "Limit", "Required", "Achieved", "Result")
    return tag("section", tag("h2", "Limits"), table(heads, rows, range(2, 5)), _glare_note(design))


def zone_figures(design: Design) -> Markup:
    rows = [
        (
            zone.name,
            *(f"{lux_figure(lux)} lx" for lux in (zone.average, zone.minimum, zone.maximum)),
            figure(zone.uniformity, 2),
            figure(zone.variation, 3),
            *(_ugr(value) for value in (zone.ugr_table, zone.ugr_observers)),
        )
        for zone in design.zones
    ]
    heads = ("Zone", "Average", "Minimum", "Maximum", "U0", "σ/μ", "UGR table", "UGR observers")
    note = "Maintained illuminance at the zone's points. U0 is minimum over average."
    return tag("section", tag("h2", "Light levels"), table(heads, rows, range(1, 8)), tag("p", note, class_="note"))


def alternatives(result: Result, chosen: Design) -> Markup | None:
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
                *(["–" if design.cost is None else figure(design.cost)] if priced else []),
                f"{lux_figure(zone.average)} lx",
                figure(zone.uniformity, 2),
                _ugr(zone.ugr),
                _badge(design.feasible),
            )
        )
    heads = ("Design", "Luminaires", "Power", *(["Cost"] if priced else []), "Average", "U0", "UGR", "Limits")
    note = f"Average, U0 and UGR are those of {chosen.zones[0].name}." if chosen.zones[1:] else None
    body = table(heads, rows, range(1, len(heads)))
    return tag("section", tag("h2", "Alternatives"), body, note and tag("p", note, class_="note"), class_="whole")


def _glare_note(design: Design) -> Markup | None:
    judged = {check.limit for zone in design.zones for check in zone.checks}
    methods = {
        "ugr_table": (
            "UGR (table)",
            "The luminaire's UGR table (CIE 190), read for this room. EN 12464-1 refers to this one.",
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


def _type_count(design: Design) -> int:
    return len({entry.type for entry in entries(design.luminaires)})


def _luminaires_of(count: int, types: int) -> str:
    return "luminaire" if count == 1 else "luminaires" + (f" of {types} types" if types > 1 else "")


def _ugr(value: float | None) -> str:
    return figure(value, 1) if value is not None and math.isfinite(value) else "–"


def _badge(met: bool) -> Markup:
    return tag("span", "✓ Pass" if met else "✗ Fail", class_="badge pass" if met else "badge fail")


def _required(check: Check) -> str:
    return f"{'≤' if check.at_most else '≥'} {check.required:g} {check.unit}".strip()


def achieved(check: Check) -> str:
    """With as many decimals as it takes not to show a near miss as a hit, or the reverse."""
    if not math.isfinite(check.value):
        return "not calculable"
    usual = 2 if check.limit == "uniformity" else 0 if check.unit and check.value >= 10 else 1
    for decimals in range(usual, usual + 5):
        shown = round(check.value, decimals)
        if (shown <= check.required if check.at_most else shown >= check.required) == check.met:
            break
    return f"{figure(check.value, decimals)} {check.unit}".strip()
