"""Warnings about one design, in an architect's words."""

import numpy as np

from ..arrays import Vector
from ..design.brief import Placement
from ..design.result import Check, Design, ZoneResult
from ..design.zones import MeasuredZone
from ..transport.lighting import Light

_DARK_SPOT = 0.9  # of the least light that the zone's limits allow


def _at(point: Vector) -> str:
    return "({:.2f}, {:.2f}, {:.2f}) m".format(*point)


def _figure(check: Check, value: float) -> str:
    """With enough digits to tell a narrow miss from the limit."""
    usual = 0 if check.unit else 2 if check.limit == "uniformity" else 1
    miss = abs(check.value - check.required)
    digits = next((n for n in range(usual, usual + 3) if miss >= 10.0**-n), usual + 3)
    return f"{value:.{digits}f} {check.unit}".strip()


def shortfalls(design: Design) -> list[str]:
    """Which limit fails, where, and by how much."""
    return [
        f'Zone "{zone.name}" fails its limit: {check.label} is {_figure(check, check.value)}'
        + (f" at {_at(check.where)}" if check.where else "")
        + f", which is {_figure(check, abs(check.value - check.required))} {'over' if check.at_most else 'under'} "
        + f"{check.required:g} {check.unit}".strip()
        + "."
        for zone in design.zones
        for check in zone.checks
        if not check.met
    ]


def unlit(placements: list[Placement], lights: list[Light]) -> list[str]:
    return [
        f'No light reaches any zone from "{placed.product.name}" at {_at(placed.position)}. Is it inside a solid?'
        for placed, light in zip(placements, lights, strict=True)
        if placed.dimming > 0 and not (light.direct + light.indirect).any()
    ]


def dark_spot(zone: MeasuredZone, result: ZoneResult) -> list[str]:
    """A search can hide darkness between the points that it is judged on."""
    needed = max(zone.brief.minimum or 0, (zone.brief.uniformity or 0) * result.average)
    if not zone.fine or result.fine_lux is None or result.fine_grid is None:
        return []
    lux = np.where(zone.fine.between, result.fine_lux, np.inf)
    if lux.min() >= _DARK_SPOT * min(needed or 0.5 * result.minimum, result.minimum):
        return []
    return [
        f'Zone "{result.name}" has a dark spot between its points: a finer grid finds {lux.min():.0f} lx at '
        f"{_at(result.fine_grid.vertices[lux.argmin()])}, against a minimum of {result.minimum:.0f} lx on the points. "
        "A smaller spacing would take it into account."
    ]


def remedies(design: Design, capped: bool, rows: bool, more_types: bool) -> list[str]:
    """What would help with each kind of limit that the closest design fails."""
    tips: dict[str, None] = {}
    for zone in design.zones:
        for check in (check for check in zone.checks if not check.met):
            if zone.maximum < 0.1 and not check.at_most:
                tips[f'mark a mount in sight of zone "{zone.name}", which no light reaches'] = None
            elif check.limit.startswith("ugr"):
                tips[
                    "add low-glare products with a stated luminous area to the catalogue, or raise the UGR limit"
                ] = None
            elif check.at_most:
                tips["raise the maximum, allow dimming, or add weaker products with wider beams"] = None
            else:
                if capped:
                    tips[
                        f"allow more than {len(design.luminaires)} luminaire{'s' * (len(design.luminaires) != 1)}"
                    ] = None
                if check.where:
                    tips["mark a mount nearer to the darkest point, or give the zone a wider border"] = None
                    tips |= {"use a free layout": None} if rows else {}
                    tips |= {"allow more types": None} if more_types else {}
                else:
                    tips["add stronger products, mark more room for mounts, or use lighter finishes"] = None
    return [f"What would help: {'; '.join(tips)}."] if tips else []
