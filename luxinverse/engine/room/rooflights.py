"""Whether a room's daylight comes through a flat roof, for which EN 17037 has a rule of its own."""

import numpy as np

from ...building import polygons
from ...building.air import Air
from ...daylight.figures import Openings
from ...daylight.year import Year
from ...design.measure.measured import MeasuredArea

_FLAT = np.cos(np.radians(10))  # a steeper roof is inclined, and its openings count as windows
_MOST_POINTS = 200  # are enough for a share


def openings_of(area: MeasuredArea, year: Year) -> Openings:
    """They are horizontal if most of the overcast sky's light on the area has come down through a flat ceiling."""
    air, room, points, weights = area.air, area.area.room, area.grid.sensors.points, area.grid.weights_m2
    if not (air and room and room.height_m) or _is_pitched(air):
        return "vertical"
    some = slice(None, None, len(points) // _MOST_POINTS + 1)
    light = year.from_the_sky[area.own.sensors][some] * weights[some, None] * (1 + 2 * year.patches[:, 2])
    point, patch = np.nonzero(light)
    starts, ways = points[some][point], year.patches[patch]
    at_the_ceiling = starts + ways * ((air.z + room.height_m - starts[:, 2]) / ways[:, 2])[:, None]
    from_above = light[point, patch] @ polygons.holds(air.plan, at_the_ceiling)
    return "horizontal" if from_above > light.sum() / 2 else "vertical"


def _is_pitched(air: Air) -> bool:
    pitched_m2 = sum(sheet.area for sheet in air.overhead if np.median(np.abs(sheet.samples(16)[1][:, 2])) < _FLAT)
    return pitched_m2 > sum(sheet.area for sheet in air.overhead) / 2
