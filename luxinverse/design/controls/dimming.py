"""Daylight control: a job's luminaires in a few groups, each dimmed in each hour as far as the limits allow.

By day the averages must be met, and each point must have the least that the zone's limits ask of any. Uniformity
against the real average, maxima and glare are judged at night only: no dimming can hold them against the sun.
"""

from itertools import combinations, product
from typing import NamedTuple

import numpy as np

from ...arrays import Array
from ...compiled import device, kernel
from ...daylight.weather import hours_within
from ...daylight.year import Year
from ...transport.lighting import Lighting, LocalLuminaire
from ..brief import LOWEST_DIMMING, Daylight
from ..measure.measured import MeasuredArea
from ..measure.surface import MARGIN, CalculationSurface
from ..standards.requirements import Average, FineMinimum, value_of
from .energy import STANDBY_W, Timetable, hourly_watts, power_line

MOST_GROUPS = 3
_DISTINCT = 1.35  # times the daylight of the next, for a group to be worth a circuit of its own
_DARK_LUX = 1.0  # an hour in which no limit gets this much daylight counts in full
# The levels that each group is tried at, and the finer ones that each then comes down to.
_STEPS = np.array([0, 1 / 3, 2 / 3, 1])
_TRIED = {"stepped": _STEPS, "continuous": np.append(0, np.linspace(LOWEST_DIMMING, 1, 19))}
_SETTINGS = {"stepped": _STEPS, "continuous": np.append(0, np.linspace(LOWEST_DIMMING, 1, 181))}
_MOST_WATCHED = 12  # limits that are tested for every setting


class _DayLimit(NamedTuple):
    surface: CalculationSurface
    lux: float
    of_mean: bool  # or else of each point

    @property
    def rows(self) -> int:
        return 1 if self.of_mean else len(self.surface.places)


class Control:
    def __init__(
        self, zones: list[MeasuredArea], lighting: Lighting, year: Year, asked: Daylight, factor: float
    ) -> None:
        """`factor` is the maintenance factor."""
        self._lighting, self._factor, self._kind = lighting, factor, asked.control
        self._limits = [limit for zone in zones for limit in _limits_of(zone)]
        self.use = hours_within(*asked.hours, year.length)
        self._needed = np.array([one.lux for one in self._limits for _ in range(one.rows)])
        daylight = self._rows(year.lux)
        helped = (self.use[year.hours] > 0) & (daylight.max(axis=0, initial=0) >= _DARK_LUX)
        self._hours, self._daylight = year.hours[helped], np.ascontiguousarray(daylight[:, helped].T, np.float32)
        # What each point usually gets, which a sunbeam does not sway.
        self._usual = np.exp(np.log(year.lux[:, helped] + _DARK_LUX).mean(axis=1)) if helped.any() else np.zeros(0)
        self._on_plane = np.zeros(len(year.lux))
        for zone in (zone for zone in zones if zone.is_lit):
            self._on_plane[zone.own.sensors] = zone.grid.weights_m2

    @property
    def full_hours(self) -> float:
        """About how many hours at full power a year comes to, before there is a design."""
        if self._kind == "none" or not len(self._hours):
            return float(self.use.sum())
        covered = np.minimum(self._daylight / self._needed, 1)
        return float(self.use.sum() - self.use[self._hours] @ (covered.min(axis=1) + covered.mean(axis=1)) / 2)

    def kwh(self, luminaires: list[LocalLuminaire]) -> float:
        return self._kwh(luminaires, self.timetable(luminaires))

    def timetable(self, luminaires: list[LocalLuminaire]) -> Timetable:
        """Luminaires are left without control where its standby would take more than it saves."""
        plain = Timetable(np.zeros(len(luminaires), int), np.ones((1, len(self.use)), np.float32))
        if self._kind == "none" or not len(self._hours) or not luminaires:
            return plain
        each = [self._lighting.of(one) for one in luminaires]
        lux = self._factor * np.column_stack([light.direct + light.indirect for light in each])
        lit = lux * self._on_plane[:, None] + 1e-12
        group = _groups(np.log(self._usual) @ lit**2 / (lit**2).sum(axis=0))  # by the daylight where each is brightest
        members = group == np.arange(group.max() + 1)[:, None]
        gives = self._rows(lux @ members.T)
        # Levels and daylight are kept in single precision, so a limit is met with the margin that the search leaves.
        # One that fails at night is held where it stands.
        needed = np.minimum(self._needed * (1 + MARGIN), gives.sum(axis=1) * (1 - 1e-9))

        rated, dimming = np.array([(one.product.watts, one.level) for one in luminaires]).T
        standing, rising = (members @ part for part in power_line(rated, dimming))
        tried = np.array(list(product(_TRIED[self._kind], repeat=len(members))))
        watts = np.where(tried > 0, standing + rising * tried, STANDBY_W * members.sum(axis=1)).sum(axis=1)
        found = np.zeros((len(self._hours), len(members)))
        tables = tried[np.argsort(watts, kind="stable")], _SETTINGS[self._kind], np.zeros(_MOST_WATCHED, np.int64)
        _dim(np.ascontiguousarray(gives), needed, self._daylight, *tables, found)

        levels = np.ones((len(members) + 1, len(self.use)), np.float32)
        levels[1:, self._hours] = found.T
        return min(plain, Timetable(group + 1, levels), key=lambda one: self._kwh(luminaires, one))

    def _kwh(self, luminaires: list[LocalLuminaire], timetable: Timetable) -> float:
        rated, dimming = [one.product.watts for one in luminaires], [one.level for one in luminaires]
        return float(hourly_watts(rated, dimming, timetable, self.use).sum()) / 1000

    def _rows(self, lux: Array) -> Array:
        """[limit, column] from [sensor, column]."""
        rows = (one.surface.mean(lux)[None] if one.of_mean else one.surface.lux(lux) for one in self._limits)
        return np.vstack([lux[:0], *rows])


def _limits_of(area: MeasuredArea) -> list[_DayLimit]:
    between = value_of(area.between_points, FineMinimum) or 0.0
    means = [_DayLimit(one, area.required(Average, one.role) or 0.0, True) for one in area.surfaces]
    points = [
        _DayLimit(one, between if one.role == "guards" else area.least_lux(one.role), False) for one in area.surfaces
    ]
    return [limit for limit in means + points if limit.lux]


def _groups(daylight: Array) -> Array:
    """From the logarithm of each luminaire's daylight: the most groups that are distinct, the brightest first."""
    values = np.unique(np.round(daylight, 2))
    gaps = np.sort(np.argsort(-np.diff(values), kind="stable")[:24])
    for count in range(MOST_GROUPS, 1, -1):
        ways = []
        for cuts in combinations((values[gaps] + values[gaps + 1]) / 2, count - 1):
            group = count - 1 - np.searchsorted(cuts, np.round(daylight, 2))
            means = np.bincount(group, daylight) / np.bincount(group)
            ways.append((((daylight - means[group]) ** 2).sum(), (-np.diff(means)).min(), group))
        if ways and (best := min(ways, key=lambda way: way[0]))[1] >= np.log(_DISTINCT):
            return best[2]
    return np.zeros(len(daylight), int)


@device
def _lack(gives: Array, needed: Array, daylight: Array, levels: Array, limit: int) -> float:
    lack = needed[limit] - daylight[limit]
    for group in range(len(levels)):
        lack -= gives[limit, group] * levels[group]
    return lack


@device
def _worst(gives: Array, needed: Array, daylight: Array, levels: Array) -> int:
    """The limit that is missed by most, or -1."""
    worst, most = -1, 0.0
    for limit in range(len(needed)):
        lack = _lack(gives, needed, daylight, levels, limit)
        if lack > most * needed[limit]:
            worst, most = limit, lack / needed[limit]
    return worst


@device
def _meets(gives: Array, needed: Array, daylight: Array, levels: Array, watched: Array) -> bool:
    """Nearly every setting fails on one of the few limits that others have failed on, which are `watched`."""
    for limit in watched:
        if _lack(gives, needed, daylight, levels, limit) > 0:
            return False
    worst = _worst(gives, needed, daylight, levels)
    if worst >= 0:
        for i in range(len(watched) - 1, 0, -1):
            watched[i] = watched[i - 1]
        watched[0] = worst
    return worst < 0


@kernel
def _dim(
    gives: Array, needed: Array, daylight: Array, tried: Array, settings: Array, watched: Array, out: Array
) -> None:
    """For each hour, the first of `tried` that meets the limits, with each group then as low as it will go."""
    for hour in range(len(daylight)):
        day, levels = daylight[hour], out[hour]
        for setting in range(len(tried)):
            for group in range(len(levels)):
                levels[group] = tried[setting, group]
            if _meets(gives, needed, day, levels, watched):
                break
        for group in range(len(levels)):
            spare = levels[group]
            for limit in range(len(needed)):
                if gives[limit, group] > 0:
                    spare = min(spare, -_lack(gives, needed, day, levels, limit) / gives[limit, group])
            for level in settings:
                if level >= levels[group] - spare:
                    levels[group] = min(level, levels[group])
                    break
