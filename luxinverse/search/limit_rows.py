"""Limits and goals as rows: each is a linear function of the light that must lie between two values.

Uniformity is linear too (each point ≥ U0 x average), and so is glare (see `discomfort allowed`). Rows are
scaled so that missing one by 0.01 x its `weight` is missing its limit by 1 %.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..arrays import Array
from ..design.brief import Zone
from ..design.measure.fine_grid import AVERAGE_SHARE, MINIMUM_SHARE
from ..design.measure.glare import discomfort_allowed
from ..design.measure.limits import AVERAGES, ZoneLimits

UNBOUNDED = 1e15
_MARGIN = 1e-4  # so that a design still passes when it is calculated again from a rounded file
_FINE_MARGINS = (0.005, 0.02)  # on the average and the minimum, for a grid of 0.1 m that is laid another way
_AVERAGE_OVER_MINIMUM = 2.0
_USUAL_LUX = 300.0
_GLARE_WEIGHT = 0.25

# How far the search's model may be from the final calculation, for an average and for a single point.
_MEAN_TOLERANCE, _POINT_TOLERANCE = 0.002, 0.008


class GlareRows(NamedTuple):
    zone: ZoneLimits
    rows: slice
    scale: float  # of discomfort; indirect light counts against it
    allowed: float


class FineRows(NamedTuple):
    """The search takes these from the zone's points and guards, and the final calculation from its fine grid."""

    zone: ZoneLimits
    rows: slice
    scale: float  # of maintained lux
    of_average: bool  # or else of the darkest place around each guard


class _Part(NamedTuple):
    """Rows `own` x lux[sensors] + `shared` x mean(lux[group]). With no sensors, one row."""

    sensors: slice | None
    own: float
    group: slice
    shared: float
    lower: Array | float = -UNBOUNDED
    upper: Array | float = UNBOUNDED
    weight: float = 1.0
    shares: Array | None = None  # of the group's sensors in the mean

    @property
    def size(self) -> int:
        return self.sensors.stop - self.sensors.start if self.sensors else 1


@dataclass(frozen=True, eq=False)
class Rows:
    """First the limits, then the goal's rows, then (for variation) the mean that divides them."""

    parts: list[tuple[slice, _Part]]
    glare: list[GlareRows]
    fine: list[FineRows]
    power: list[tuple[ZoneLimits, int]]  # the row of each limit on W/m², which does not depend on the light
    lower: Array
    upper: Array
    weight: Array
    tolerance: Array
    limits: int
    relative: bool
    factor: float  # maintenance

    def of(self, lux: Array) -> Array:
        """From initial lux with sensors on the last axis. Glare's rows are left at zero."""
        values = np.zeros((*lux.shape[:-1], len(self.lower)), lux.dtype)
        for rows, part in self.parts:
            if part.sensors:
                np.multiply(lux[..., part.sensors], part.own * self.factor, out=values[..., rows])
            if part.shared and part.shares is not None:
                values[..., rows] += (lux[..., part.group] @ part.shares.astype(lux.dtype))[..., None] * (
                    part.shared * self.factor
                )
        return values

    def power_at(self, positions: Array) -> list[tuple[int, Array]]:
        """For each limit on W/m²: its row, and what a watt at each of these positions adds to it."""
        return [(row, zone.density_at(positions) / (zone.zone.brief.power_density or 1)) for zone, row in self.power]

    def without_glare(self, values: Array) -> Array:
        values = values.copy()
        for glare in self.glare:
            values[glare.rows] = 0
        return values

    def sensor_weights(self, prices: Array, sensors: int) -> Array:
        """The transpose of `of`."""
        weights = np.zeros(sensors)
        for rows, part in self.parts:
            if part.sensors:
                weights[part.sensors] += part.own * prices[rows]
            if part.shares is not None:
                weights[part.group] += part.shared * prices[rows].sum() * part.shares
        return weights * self.factor

    @cached_property
    def is_mean(self) -> Array:
        """Which rows are averages, not single points."""
        return self.tolerance < _POINT_TOLERANCE * self.weight / 2

    def misses(self, values: Array) -> Array:
        return np.maximum(self.lower - values, 0) + np.maximum(values - self.upper, 0)

    def shortfall(self, values: Array) -> float:
        """The worst miss of any limit, as a share of the limit."""
        return float((self.misses(values) / self.weight)[: self.limits].max(initial=0))

    def slipped(self, values: Array) -> Array:
        """-1 for a limit's row that is too low, 1 for one that is too high, and 0 for any other."""
        return np.sign(values - np.clip(values, self.lower, self.upper)) * (np.arange(len(values)) < self.limits)

    @property
    def needs_light(self) -> bool:
        return bool((self.lower[: self.limits] > 0).any())


def build_rows(zones: list[ZoneLimits], goal: str, factor: float, evenness: list[float] | None = None) -> Rows:
    """`evenness` raises the uniformity that each zone must have."""
    limits: list[_Part] = []
    for i, zone in enumerate(zones):
        limits += _limit_parts(zone, max(zone.zone.brief.uniformity or 0, evenness[i] if evenness else 0))
    parts, glare, count = [], [], 0
    for part in limits:
        parts.append((slice(count, count := count + part.size), part))
    fine = []
    for zone in zones:
        for part in _fine_parts(zone):
            parts.append((rows := slice(count, count := count + part.size), part))
            fine.append(FineRows(zone, rows, part.own or part.shared, not part.sensors))
    for zone in zones:
        if zone.judges("observers") and zone.zone.brief.ugr:
            span, allowed = zone.spans["observers"], discomfort_allowed(zone.zone.brief.ugr) * (1 - _MARGIN)
            scale = _GLARE_WEIGHT / (allowed * 0.25 * _level(zone))  # a quarter of it reaches an eye indirectly
            glare.append(GlareRows(zone, slice(count, count := count + span.stop - span.start), scale, allowed))
    power = [(zone, (count := count + 1) - 1) for zone in zones if zone.zone.brief.power_density]
    first_goal = count
    for part in _goal_parts(zones, goal):
        parts.append((slice(count, count := count + part.size), part))

    lower, upper, weight = np.full(count, -UNBOUNDED), np.zeros(count), np.full(count, _GLARE_WEIGHT)
    tolerance = np.full(count, 4 * _POINT_TOLERANCE)
    for rows, part in parts:
        lower[rows], upper[rows], weight[rows] = part.lower, part.upper, part.weight
        tolerance[rows] = _POINT_TOLERANCE if part.sensors else _MEAN_TOLERANCE
    for _, row in power:
        upper[row], weight[row], tolerance[row] = 1, 1, 0
    bounds = lower, upper, weight, tolerance * weight
    return Rows(parts, glare, fine, power, *bounds, first_goal, goal == "variation", factor)


def _level(zone: ZoneLimits) -> float:
    brief = zone.zone.brief
    aimed = zone.target.mean() if zone.target is not None else None
    return float(brief.average or brief.minimum or aimed or brief.maximum or _USUAL_LUX)


def _limit_parts(zone: ZoneLimits, uniformity: float) -> list[_Part]:
    brief, own, parts = zone.zone.brief, zone.spans["average"], []
    for key in AVERAGES:
        needed = getattr(brief, key)
        if key == "average" and uniformity and not (needed or brief.minimum):
            needed = 1.0  # darkness is not uniform
        if needed:
            weight = max((zone.spans[key].stop - zone.spans[key].start) ** 0.5 / 4, 1.0)
            parts.append(
                _Part(
                    None,
                    0,
                    zone.spans[key],
                    weight / needed,
                    weight * (1 + _MARGIN),
                    weight=weight,
                    shares=zone.shares(key),
                )
            )
    if brief.minimum or brief.maximum is not None:
        scale = 1 / max(brief.minimum or brief.maximum or 0, 1e-3)
        lower = brief.minimum * scale * (1 + _MARGIN) if brief.minimum else -UNBOUNDED
        upper = UNBOUNDED if brief.maximum is None else brief.maximum * scale * (1 - _MARGIN)
        parts.append(_Part(own, scale, own, 0, lower, upper))
    if uniformity:
        parts.append(
            _Part(
                own,
                1 / (uniformity * _level(zone)),
                own,
                -(1 + _MARGIN) / _level(zone),
                lower=0,
                shares=zone.zone.shares,
            )
        )
    return parts


def _fine_parts(zone: ZoneLimits) -> list[_Part]:
    (average, least), own, parts = zone.between_points, zone.spans["average"], []
    if average:
        weight = max((own.stop - own.start) ** 0.5 / 4, 1.0)
        scale = weight / (AVERAGE_SHARE * average * (1 + _FINE_MARGINS[0]))
        parts.append(_Part(None, 0, own, scale, weight, weight=weight, shares=zone.zone.shares))
    if least:
        guards = zone.spans["guards"]
        parts.append(_Part(guards, 1 / (MINIMUM_SHARE * least * (1 + _FINE_MARGINS[1])), guards, 0, 1.0))
    return parts


def rows_without_glare(zones: list[ZoneLimits], factor: float) -> Rows:
    return build_rows([ZoneLimits(zone.zone, None, zone.spans) for zone in zones], "power", factor)


def average_rows(zones: list[ZoneLimits], factor: float) -> Rows:
    """Only as much light as each zone asks for, however it is spread."""
    eased = []
    for zone in zones:
        brief = zone.zone.brief
        level = brief.average or (brief.minimum and _AVERAGE_OVER_MINIMUM * brief.minimum)
        area = replace(zone.zone.area, zone=Zone(average=level, spacing=zone.zone.spacing_m))
        eased.append(ZoneLimits(replace(zone.zone, area=area), None, zone.spans))
    return build_rows(eased, "power", factor)


def _goal_parts(zones: list[ZoneLimits], goal: str) -> list[_Part]:
    """Their squares add up to the square of Eq. 8 made relative, or of Eq. 9."""
    if goal == "difference":
        aimed = [(zone.spans["average"], zone.target) for zone in zones if zone.target is not None]
        scale = 1 / max(float(np.linalg.norm(np.concatenate([target for _, target in aimed]))), 1e-9)
        return [_Part(span, scale, span, 0, scale * target, scale * target) for span, target in aimed]
    if goal == "variation":
        # Each zone about its own mean. The first zone's mean sets the scale for all.
        spans = [zone.spans["average"] for zone in zones]
        scale = 1 / (_USUAL_LUX * sum(span.stop - span.start for span in spans) ** 0.5)
        parts = [
            _Part(span, scale, span, -scale, 0, 0, shares=zone.zone.shares)
            for span, zone in zip(spans, zones, strict=True)
        ]
        return [*parts, _Part(None, 0, spans[0], 1 / _USUAL_LUX, shares=zones[0].zone.shares)]
    return []
