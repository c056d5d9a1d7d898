"""Warnings about one design, in an architect's words."""

import numpy as np

from ...arrays import Vector
from ...design.brief import Goal, Luminaire
from ...design.measure.grids import MeasuredZone
from ...design.result import Check, Design, ZoneResult
from ...search.spacing import bodies, clashes
from ...transport.lighting import Light, LocalLuminaire

_MISLEADING = 0.93  # of the average on the points
_OVERLIT = 1.5  # times the average that is asked for
_DARK_SPOT = 0.9  # of the least light that the zone's limits allow


def at(point: Vector) -> str:
    return "({:.2f}, {:.2f}, {:.2f}) m".format(*point)


def _figure(check: Check, value: float) -> str:
    """With enough digits to tell a narrow miss from the limit."""
    usual = 0 if check.unit == "lx" else 2 if check.limit == "uniformity" else 1
    miss = abs(check.value - check.required)
    digits = next((n for n in range(usual, usual + 3) if miss >= 10.0**-n), usual + 3)
    return f"{value:.{digits}f} {check.unit}".strip()


def shortfalls(title: str, checks: list[Check]) -> list[str]:
    """Which limit fails, where, and by how much."""
    return [f"{title} fails its limit: {_missed(check)}." for check in checks if not check.met]


def between_points(title: str, missed: list[Check]) -> list[str]:
    """For a design that meets its limits on the zone's points, perhaps, but not on the fine grid."""
    words = {"fine_average": "is darker between its points", "fine_minimum": "has a dark spot between its points"}
    return [f"{title} {words[check.limit]}: {_missed(check)}." for check in missed]


def _missed(check: Check) -> str:
    return (
        f"{check.label} is {_figure(check, check.value)}"
        + (f" at {at(check.where)}" if check.where else "")
        + f", which is {_figure(check, abs(check.value - check.required))} "
        + ("over " if check.at_most else "under ")
        + f"{check.required:g} {check.unit}".strip()
    )


def misplaced(placed: list[Luminaire], lights: list[Light], zones: list[ZoneResult]) -> list[str]:
    """Luminaires that can hardly be where they were meant to be. The first of each kind is named."""
    lowest = min(zone.points[:, 2].min() for zone in zones)
    lit = [(one, light) for one, light in zip(placed, lights, strict=True) if one.dimming > 0]
    dark = [one for one, light in lit if not (light.direct + light.indirect).any()]
    low = [one for one, _ in lit if one.aim[2] < -0.7 and one.position[2] < lowest]
    return _first_of(dark, "lights no zone. Is it inside a solid?") + _first_of(
        low, "hangs below every zone. Is its drop too long?"
    )


def overlapping(placed: list[Luminaire], luminaires: list[LocalLuminaire], point_sources: bool) -> list[str]:
    """The search never makes these, but a user can: a copy that was not moved, say."""
    if not luminaires:
        return []
    poses, halves = bodies(luminaires, point_sources)
    some = [placed[i] for i in np.flatnonzero(clashes(poses, halves, poses, halves, 0.0))]
    return _first_of(some, "overlaps another luminaire.")


def _first_of(some: list[Luminaire], fault: str) -> list[str]:
    more = f" So do {len(some) - 1} more." if len(some) > 1 else ""
    return [f'"{some[0].product.name}" at {at(some[0].position)} {fault}{more}'] if some else []


def out_of_reach(title: str, zone: ZoneResult) -> list[str]:
    dark = np.flatnonzero(zone.lux == 0)
    if not 0 < len(dark) < len(zone.lux):
        return []
    return [
        f"{title} gets no light at all on {len(dark)} of its points, such as {at(zone.points[dark[0]])}. "
        "Are they outside the room, or in another?"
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
        f"{zone.area.title} has a dark spot between its points: a finer grid finds {lux.min():.0f} lx at "
        f"{at(result.fine_grid.vertices[lux.argmin()])}, against a minimum of {result.minimum:.0f} lx on the points. "
        "A smaller spacing would take it into account."
    ]


def misleading_average(zone: MeasuredZone, result: ZoneResult) -> list[str]:
    """Narrow beams that happen to fall on the points make the zone look brighter than it is."""
    if result.fine_lux is None or result.fine_grid is None:
        return []
    average = float(result.fine_lux[result.fine_grid.triangles].mean())
    if average >= _MISLEADING * result.average or result.average < 1:
        return []
    return [
        f"{zone.area.title} averages {result.average:.0f} lx on its points but {average:.0f} lx on a finer grid: "
        f"the beams are too narrow for a spacing of {zone.spacing_m:.2f} m."
    ]


def is_lavish(design: Design) -> bool:
    """Whether every zone gets far more than its average, and not for want of a smaller number of luminaires."""
    averages = [check for zone in design.zones for check in zone.checks if check.limit == "average"]
    added = sum(not one.locked for one in design.luminaires)
    return added > 2 and bool(averages) and all(check.value > _OVERLIT * check.required > 0 for check in averages)


def overlit(design: Design, goal: Goal) -> list[str]:
    """One array must serve every zone, and the hardest zone sets its power."""
    if len(design.zones) == 1 and design.feasible and is_lavish(design):
        (check,) = (check for check in design.zones[0].checks if check.limit == "average")
        return [
            f'"{design.zones[0].name}" gets {check.value / check.required:.1f} times the light that it needs, for the '
            "sake of its other limits. Products with wider beams or less glare would use less power."
        ]
    if goal.layout != "grid" or len(design.zones) < 2 or len({zone.room for zone in design.zones}) > 1:
        return []
    return [
        f'Zone "{zone.name}" gets {check.value / check.required:.1f} times the light that it needs, for the sake of '
        "another zone. More types, a mount of its own for that one, or a free layout would use less power."
        for zone in design.zones
        for check in zone.checks
        if check.limit == "average" and check.value > _OVERLIT * check.required > 0
    ]
