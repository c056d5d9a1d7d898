"""The report's section on emergency lighting."""

from collections import Counter

from ...design.emergency import A_PROPOSAL
from ...design.result import Check, Design, EmergencyDesign, Result, ZoneResult
from ..drawing.escape_plan import escape_plans
from ..emergency_parts import EmergencyParts, emergency_lumens, emergency_misses, emergency_parts
from ..entries import Entry, by_type, file_name
from ..markup import Markup, counted, facts, figure, join, table, tag
from ..places import storeys
from ..units import Units
from .limits import achieved, badge, missed_in_emergency, required

_MOST_IN_ONE_COLUMN = 12


def emergency_section(result: Result, design: Design, units: Units) -> Markup | None:
    if not (scene := design.emergency):
        return None
    parts, misses = emergency_parts(design), emergency_misses(design)
    return tag(
        "section",
        tag("h2", tag("span", "Emergency lighting"), badge(scene.feasible)),
        _verdict(scene, len(misses)),
        _figures(scene, parts),
        _assumed(result, scene),
        _failures(misses, units),
        _limits(scene, units),
        _products(parts, units),
        escape_plans(storeys(result, design), [check for _, check in misses], units),
        _areas(scene.zones, units),
        id="emergency",
        class_="emergency",
    )


def _verdict(scene: EmergencyDesign, misses: int) -> Markup:
    words = f"{counted(misses, 'limit')} not met" if misses else "Every limit is met"
    said = tag("strong", f"{words} in an emergency"), tag("p", f"Judged to {scene.standard}."), tag("p", A_PROPOSAL)
    return tag("div", said, class_=f"verdict {'fail' if misses else 'pass'}")


def _figures(scene: EmergencyDesign, parts: EmergencyParts) -> Markup:
    count, combined = len(scene.luminaires), len(parts.combined)
    tiles = [
        (count, f"emergency luminaire{'s' * (count != 1)}" + f", {combined} combined" * bool(combined)),
        *([(scene.bound, "lower bound")] if scene.bound else []),
        (len(parts.signs), f"exit sign{'s' * (len(parts.signs) != 1)}"),
        (len(parts.exits), f"final exit{'s' * (len(parts.exits) != 1)}"),
    ]
    return tag("div", (tag("div", tag("b", figure(number)), words) for number, words in tiles), class_="tiles")


def _assumed(result: Result, scene: EmergencyDesign) -> Markup:
    given = sum(not one.inferred for one in scene.exits), sum(not one.inferred for one in scene.routes)
    said = [
        ("Light", "Direct light only, from the emergency luminaires alone, with the doors shut."),
        ("Maintenance factor", f"{result.brief.maintenance_factor:g}, applied to the emergency flux."),
        (
            "Lower bound",
            scene.bound
            and "Room by room, from the exits inwards, no fewer of these products in the positions tried would do.",
        ),
        ("Given", any(given) and f"The designer marked {counted(given[0], 'exit')} and {counted(given[1], 'route')}."),
        ("Not judged", "Duration, response time, wiring, and the length and width of the ways out."),
        ("Limits", "From secondary sources; one marked as unsourced is from memory. This is no certificate."),
    ]
    return tag("div", facts(said), class_="note")


def _failures(misses: list[tuple[str, Check]], units: Units) -> Markup | None:
    by_area: dict[str, list[str]] = {}
    for area, check in misses:
        by_area.setdefault(area, []).append(missed_in_emergency(check, units))
    listed = (tag("li", tag("b", area, class_="fail"), ": ", " ".join(words)) for area, words in by_area.items())
    return join(tag("h3", "What fails"), tag("ul", listed)) if misses else None


def _limits(scene: EmergencyDesign, units: Units) -> Markup:
    """Each limit once, with the worst figure in the building."""
    alike: dict[tuple[str, float], list[Check]] = {}
    for check in scene.all_checks:
        alike.setdefault((check.label, check.required), []).append(check)
    rows, labels = [], [label for label, _ in alike]
    for own in sorted(alike.values(), key=lambda own: (all(one.met for one in own), labels.index(own[0].label))):
        worst = min(own, key=lambda check: (check.met, -check.value if check.at_most else check.value))
        source, missed = tag("span", worst.source, class_="source"), sum(not one.met for one in own) or "–"
        rows.append((worst.label, source, required(worst, units), achieved(worst, units), missed, badge(worst.met)))
    listed = table(("Limit", "Source", "Required", "Worst", "Misses", "Result"), rows, range(2, 6))
    return tag("div", tag("h3", "Limits"), tag("div", listed, class_="tight"), class_="whole")


def _areas(zones: list[ZoneResult], units: Units) -> Markup | None:
    rows = [_area_row(zone, units) for zone in sorted(zones, key=lambda zone: all(one.met for one in zone.checks))]
    half = (len(rows) + 1) // 2
    columns = [rows[:half], rows[half:]] if len(rows) > _MOST_IN_ONE_COLUMN else [rows]
    heads = ("Area", "Minimum", "Required", "Max/min", "Result")
    tables = (tag("div", table(heads, own, range(1, 5)), class_="tight") for own in columns)
    return join(tag("h3", "Areas"), tag("div", tables, class_="pair areas" if columns[1:] else None)) if rows else None


def _area_row(zone: ZoneResult, units: Units) -> list[object]:
    def shown(check: Check) -> Markup:
        return tag("span" if check.met else "b", achieved(check, units), class_=None if check.met else "fail")

    least, ratio = (next((one for one in zone.checks if one.limit == key), None) for key in ("minimum", "ratio"))
    others = [missed_in_emergency(one, units) for one in zone.checks if not one.met and one not in (least, ratio)]
    return [
        join(zone.name, [tag("small", words, class_="fail") for words in others]),
        shown(least) if least else units.light(zone.minimum),
        required(least, units) if least else "–",
        shown(ratio) if ratio else "–",
        badge(all(check.met for check in zone.checks)),
    ]


def _products(parts: EmergencyParts, units: Units) -> Markup | None:
    rows = [_product_row(members, "Dedicated") for members in by_type(parts.dedicated)]
    rows += [_product_row(members, "Combined") for members in by_type(parts.combined)]
    for signs in parts.sign_types:
        sign, arrows = signs[0].placed, Counter(one.placed.arrow for one in signs)
        about = f"Pictogram {units.size(sign.height_m)} high. Arrows: "
        about += ", ".join(f"{count} {arrow}" for arrow, count in arrows.most_common())
        reach = units.length(sign.viewing_distance_m)
        rows.append([signs[0].type, join(sign.name, tag("small", about)), "Sign", "–", reach, figure(len(signs))])
    heads = ("Type", "Product", "Use", "Emergency flux", "Viewing distance", "Quantity")
    note = "A combined luminaire is the emergency version of one in the bill of quantities. The others are not in it."
    listed = tag("div", table(heads, rows, range(3, 6)), class_="tight"), tag("p", note, class_="note")
    return tag("div", tag("h3", "Products and signs"), listed, class_="whole") if rows else None


def _product_row(members: list[Entry], use: str) -> list[object]:
    product, lumens = members[0].placed.product, [emergency_lumens(one) for one in members]
    source = ", ".join(filter(None, (product.maker, file_name(product.file), product.mounting)))
    flux = " to ".join(dict.fromkeys((figure(min(lumens)), figure(max(lumens)))))
    return [members[0].type, join(product.name, tag("small", source)), use, f"{flux} lm", "–", figure(len(members))]
