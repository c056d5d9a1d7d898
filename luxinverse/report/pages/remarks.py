"""What the reader should know besides the figures: assumptions, warnings and routine notes."""

import math

from ...design.brief import STANDING_POWER, Goal
from ...design.products.left_out import by_reason, summary
from ...design.result import Design, Result
from ..entries import file_name
from ..markup import Markup, facts, figure, table, tag
from ..places import is_building
from ..units import Units

_MOST_SKIPPED = 20


def assumptions(result: Result, design: Design, units: Units) -> Markup:
    brief, goal = result.brief, result.brief.goal
    searched = bool(result.seconds.get("search"))
    dimmed = any(placed.dimming != 1 for placed in design.luminaires)
    standing = f"{100 * STANDING_POWER:g} % + {100 * (1 - STANDING_POWER):g} % × light level"
    size = "are points" if brief.point_sources else "have their luminous size"
    yearly = f"{figure(design.energy.kwh())} kWh" if design.energy else f"{figure(goal.hours_per_year)} hours"
    said = [
        ("Maintenance factor", f"{brief.maintenance_factor:g}, applied to every light level."),
        ("Units", units.imperial and "1 fc = 10.764 lx. Warnings and notes quote lux and metres."),
        ("Light", f"Direct and reflected, in three colours. Limits are judged at night. Luminaires {size}."),
        ("Quality", brief.quality.capitalize()),
        ("Search", searched and _search_words(result)),
        ("Catalogue", searched and (", ".join(map(file_name, brief.catalogue)) or "The generic range.")),
        ("Dimming", dimmed and f"Power = rated power × ({standing}). A luminaire that is off draws none."),
        (
            "Cost",
            design.cost is not None
            and f"{_price_words(design, goal)}, plus energy for "
            f"{goal.years:g} years of {yearly} at {goal.energy_price:g} a kWh.",
        ),
        (
            "Presets",
            any(zone.asked and zone.asked.preset for zone in design.zones)
            and "After EN 12464-1, from secondary sources; those for homes are Luxinverse's own. "
            "A figure that is marked as unsourced is from memory. This report does not certify compliance.",
        ),
    ]
    rows = [
        (one.name, one.origin, figure(one.reflectance, 2), figure(one.transmittance, 2) if one.transmittance else "–")
        for one in result.materials
    ]
    materials = table(("Material", "Taken from", "Reflectance", "Transmittance"), rows, range(2, 4))
    return tag("section", tag("h2", "Assumptions"), facts(said), tag("div", materials, class_="tight"))


def _price_words(design: Design, goal: Goal) -> str:
    if goal.prices:
        return f"Purchase prices from {file_name(goal.prices)}"
    listed = sum(placed.product.price or 0.0 for placed in design.luminaires)
    bill = design.energy.kwh() * goal.years * goal.energy_price if design.energy else design.watts * goal.cost_of_a_watt
    if listed and math.isclose(design.cost or 0.0, listed + bill):
        return "List prices from the GLDF files"
    return f"An assumed {goal.luminaire_price:g} for each luminaire"


def _search_words(result: Result) -> str:
    goal = result.brief.goal
    if result.brief.is_one_for_one:
        return f"{goal.aim.sentence}, in the places of the existing luminaires, with one product for a type in a room."
    layout = "in regular rows" if goal.layout == "grid" else "at free positions"
    types = "one type" if goal.max_types == 1 else f"at most {goal.max_types} types"
    each = " in each room" if result.brief.rooms and is_building(result) else ""
    return f"{goal.aim.sentence}, {layout}, with at most {goal.max_luminaires} luminaires of {types}{each}."


def warnings(result: Result, first: list[str]) -> Markup | None:
    """Those that are not in the verdict already. The design's own come `first`."""
    said = [*first, *result.warnings]
    said += [f"{file_name(file)} was skipped: {reason}" for file, reason in result.skipped[:_MOST_SKIPPED]]
    if len(result.skipped) > _MOST_SKIPPED:
        said.append(f"{figure(len(result.skipped) - _MOST_SKIPPED)} more files were skipped.")
    return tag("section", tag("h2", "Warnings"), tag("ul", (tag("li", one) for one in said))) if said else None


def notes(result: Result) -> Markup | None:
    said = [tag("li", note) for note in result.notes] + _left_out(result.left_out)
    return tag("section", tag("h2", "Notes"), tag("ul", said, class_="routine")) if said else None


def _left_out(files: list[tuple[str, str]]) -> list[Markup]:
    """One line, which opens into the list."""
    listed = (tag("p", tag("b", reason), ": ", ", ".join(names)) for reason, names in by_reason(files).items())
    return [tag("li", tag("details", tag("summary", summary(files)), listed))] if files else []
