"""The report's lists: luminaire types, positions, assumptions and warnings."""

import math
import re
from itertools import zip_longest

import numpy as np

from ..design.brief import STANDING_POWER, Zone
from ..design.presets import PRESETS
from ..design.result import Design, Result, ZoneResult
from ..photometry.beam import beam_angle
from .ceiling_plan import type_colour
from .markup import Markup, facts, figure, lux_figure, table, tag
from .polar import polar_curve
from .room_axes import RoomAxes, tilt
from .schedule import Entry

_ROWS_KEPT_TOGETHER = 15
_MOST_SKIPPED = 20


def file_name(path: str) -> str:
    """A report is handed to others, who have no use for its author's folders, of whatever system."""
    return re.split(r"[/\\]", path.rstrip("/\\"))[-1]


def luminaire_types(entries: list[Entry]) -> list[Markup]:
    by_type: dict[str, list[Entry]] = {}
    for entry in entries:
        by_type.setdefault(entry.type, []).append(entry)
    return [_type_card(members) for members in by_type.values()]


def _type_card(members: list[Entry]) -> Markup:
    first, product = members[0], members[0].placed.product
    length, width, _ = (figure(1000 * side) for side in product.luminous_size_m)
    size = f"Ø {length} mm" if product.round and length == width else f"{length} × {width} mm"
    efficacy = f", {figure(product.lumens / product.watts)} lm/W" if product.watts > 0 else ""
    total = sum(entry.placed.watts for entry in members)
    upward = round(100 * (1 - product.downward_fraction))
    said = facts(
        [
            ("Maker", product.maker),
            ("Description", product.description[:300] if product.description != product.name else None),
            ("File", file_name(product.file)),
            ("Quantity", f"{len(members)}, drawing {figure(total, 1)} W in all"),
            ("Each", f"{product.watts:g} W, {figure(product.lumens)} lm{efficacy}"),
            ("Beam", f"{beam_angle(product):.0f}°" + (f", {upward} % of the light upward" if upward else "")),
            ("Luminous size", size if any(product.luminous_size_m) else "not given"),
            ("Notes", " ".join(product.warnings)),
        ]
    )
    mark = tag("span", first.type, class_="type", style=f"background:{type_colour(first)}")
    return tag("div", tag("div", tag("h3", mark, product.name), said), polar_curve(product), class_="card")


def positions(entries: list[Entry], room: RoomAxes) -> Markup:
    """Side by side where the table is narrow. Tilt and dimming appear only where there is some."""
    tilted = any(tilt(entry.placed) for entry in entries)
    dimmed = any(entry.placed.dimming != 1 for entry in entries)
    heads = ["Mark", "x", "y", "z", "C0", *["Tilt", "Towards"] * tilted, *["Level"] * dimmed, "W"]
    rows = []
    for entry in entries:
        placed = entry.placed
        upright = abs(placed.c0[2]) > 0.999
        rows.append(
            [
                f"{entry.type}{entry.number}{'*' * placed.locked}",
                *(figure(value, 3) for value in (*room.locate(placed.position), placed.position[2])),
                ("up" if placed.c0[2] > 0 else "down") if upright else f"{room.bearing(placed.c0):g}°",
                *[f"{tilt(placed):g}°", f"{room.bearing(placed.aim):g}°" if tilt(placed) % 180 else "–"] * tilted,
                *[f"{100 * placed.dimming:.0f} %"] * dimmed,
                figure(placed.watts, 1),
            ]
        )
    note = (
        "Photometric centres in metres: x and y from the plan's datum, z as in the model. "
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
    return tag("section", tag("h2", "Positions"), tag("p", note, class_="note"), listed, class_=style)


def zone_words(zone: ZoneResult, asked: Zone | None) -> str:
    words = f"Average {lux_figure(zone.average)} lx, U0 {figure(zone.uniformity, 2)}, from "
    words += f"{figure(len(zone.points))} points" if len(zone.points) != 1 else "1 point"
    if zone.spacing_m:
        words += f" at most {zone.spacing_m:.3g} m apart"
        words += f", {zone.height_m:g} m above the surface" if zone.height_m else ", on the surface"
        words += f", leaving out a border of {zone.border_m:g} m" if zone.border_m else ""
    if zone.fine_grid and zone.fine_lux is not None:
        a, b, c = zone.fine_grid.vertices[zone.fine_grid.triangles.T]
        lux, areas = zone.fine_lux[zone.fine_grid.triangles], np.linalg.norm(np.cross(b - a, c - a), axis=1)
        average = float(np.average(lux.mean(axis=1), weights=areas))
        words += ". The finer grid that is drawn, out to the zone's edges, averages "
        words += f"{lux_figure(average)} lx with a minimum of {lux_figure(lux.min())} lx"
    if asked and asked.preset in PRESETS:
        words += f". Preset: {PRESETS[asked.preset].label}"
    return words + "."


def assumptions(result: Result, design: Design) -> Markup:
    brief, goal = result.brief, result.brief.goal
    searched = bool(result.seconds.get("search"))
    dimmed = any(placed.dimming != 1 for placed in design.luminaires)
    standing = f"{100 * STANDING_POWER:g} % + {100 * (1 - STANDING_POWER):g} % × light level"
    size = "are points" if brief.point_sources else "have their luminous size"
    said = [
        ("Maintenance factor", f"{brief.maintenance_factor:g}, applied to every lux value."),
        ("Light", f"Direct and diffusely reflected, without daylight. Luminaires {size}."),
        ("Quality", brief.quality.capitalize()),
        ("Search", searched and _search_words(result)),
        ("Catalogue", searched and (", ".join(map(file_name, brief.catalogue)) or "The generic range.")),
        ("Dimming", dimmed and f"Power = rated power × ({standing}). A luminaire that is off draws none."),
        (
            "Cost",
            design.cost is not None
            and f"Purchase prices from {file_name(goal.prices or 'the price list')}, plus energy for "
            f"{goal.years:g} years of {figure(goal.hours_per_year)} hours at {goal.energy_price:g} a kWh.",
        ),
        (
            "Presets",
            any(zone.preset for zone in brief.zones)
            and "After EN 12464-1, from secondary sources. This report does not certify compliance.",
        ),
    ]
    rows = [
        (one.name, one.origin, figure(one.reflectance, 2), figure(one.transmittance, 2) if one.transmittance else "–")
        for one in result.materials
    ]
    materials = table(("Material", "Taken from", "Reflectance", "Transmittance"), rows, range(2, 4))
    return tag("section", tag("h2", "Assumptions"), facts(said), tag("div", materials, class_="tight"))


def _search_words(result: Result) -> str:
    goal = result.brief.goal
    aim = {
        "power": "The least power",
        "cost": "The least cost",
        "variation": "The most even light",
        "difference": "The least difference from the target",
    }[goal.minimize]
    layout = "in regular rows" if goal.layout == "grid" else "at free positions"
    types = "one type" if goal.max_types == 1 else f"at most {goal.max_types} types"
    return f"{aim}, {layout}, with at most {goal.max_luminaires} luminaires of {types}."


def warnings(result: Result) -> Markup | None:
    notes = list(result.warnings)
    notes += [f"{file_name(file)} was skipped: {reason}" for file, reason in result.skipped[:_MOST_SKIPPED]]
    if len(result.skipped) > _MOST_SKIPPED:
        notes.append(f"{figure(len(result.skipped) - _MOST_SKIPPED)} more files were skipped.")
    return tag("section", tag("h2", "Warnings"), tag("ul", (tag("li", note) for note in notes))) if notes else None
