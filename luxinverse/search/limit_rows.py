"""Requirements and goals as rows: each is a linear function of the light that must lie between two values.

Glare is linear too (see `discomfort_allowed`). Rows are scaled as a `Band`'s are.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..arrays import Array
from ..design.goals import POWER, Aim
from ..design.measure.glare import discomfort_allowed
from ..design.measure.measured import MeasuredArea
from ..design.measure.surface import MARGIN, UNBOUNDED, Band, Role, mean_band
from ..design.standards.requirements import (
    Average,
    FineAverage,
    Maximum,
    Minimum,
    ObserverGlare,
    PowerDensity,
    Requirement,
    Uniformity,
    value_of,
)

_FINE_MARGINS = (0.005, 0.02)  # on the average and the minimum, for a grid of 0.1 m that is laid another way
_AVERAGE_OVER_MINIMUM = 2.0
_USUAL_LUX = 300.0
_GLARE_WEIGHT = 0.25

# How far the search's model may be from the final calculation, for an average and for a single point.
_MEAN_TOLERANCE, _POINT_TOLERANCE = 0.002, 0.008


class GlareRows(NamedTuple):
    area: MeasuredArea
    rows: slice
    scale: float  # of discomfort; indirect light counts against it
    allowed: float
    observers: slice  # of the sensors


class FineRows(NamedTuple):
    """The search takes these from the area's points and guards, and the final calculation from its fine grid."""

    area: MeasuredArea
    rows: slice
    scale: float  # of maintained lux
    of_average: bool  # or else of the darkest place around each guard


@dataclass(frozen=True, eq=False)
class Rows:
    """First the limits, then the goal's rows, then (for variation) the mean that divides them."""

    bands: list[tuple[slice, Band]]
    glare: list[GlareRows]
    fine: list[FineRows]
    power: list[tuple[MeasuredArea, int]]  # the row of each limit on W/m², which does not depend on the light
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
        for rows, (surface, own, shared, *_) in self.bands:
            if own:
                np.multiply(surface.lux(lux.T).T, own * self.factor, out=values[..., rows])
            if shared:
                mean = lux[..., surface.sensors] @ surface.shares.astype(lux.dtype)
                values[..., rows] += mean[..., None] * (shared * self.factor)
        return values

    def power_at(self, positions: Array) -> list[tuple[int, Array]]:
        """For each limit on W/m²: its row, and what a watt at each of these positions adds to it."""
        return [(row, area.density_at(positions) / (area.required(PowerDensity) or 1)) for area, row in self.power]

    def without_glare(self, values: Array) -> Array:
        values = values.copy()
        for glare in self.glare:
            values[..., glare.rows] = 0
        return values

    def sensor_weights(self, prices: Array, sensors: int) -> Array:
        """The transpose of `of`."""
        weights = np.zeros(sensors)
        for rows, (surface, own, shared, *_) in self.bands:
            if own:
                weights[surface.sensors] += np.repeat(own * prices[rows] / surface.sides, surface.sides)
            weights[surface.sensors] += shared * prices[rows].sum() * surface.shares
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


def build_rows(areas: list[MeasuredArea], aim: Aim, factor: float, evenness: list[float] | None = None) -> Rows:
    """`evenness` raises the uniformity that each area must have."""
    size = 0

    def taken(rows: int) -> slice:
        nonlocal size
        return slice(size, size := size + rows)

    limits = (_limit_bands(area, evenness[i] if evenness else 0) for i, area in enumerate(areas))
    bands, fine = [(taken(band.size), band) for own in limits for band in own], []
    for area, band in ((one, _fine_band(one, asked)) for one in areas for asked in one.between_points):
        bands.append((taken(band.size), band))
        fine.append(FineRows(area, bands[-1][0], band.own or band.shared, not band.own))
    glare = []
    for area in areas:
        if area.glare and (ugr := area.required(ObserverGlare)):
            (observers,), allowed = area.surfaces_of("observers"), discomfort_allowed(ugr) * (1 - MARGIN)
            scale = _GLARE_WEIGHT / (allowed * 0.25 * _level(area))  # a quarter of it reaches an eye indirectly
            glare.append(GlareRows(area, taken(len(observers.points)), scale, allowed, observers.sensors))
    power = [(area, taken(1).start) for area in areas if area.required(PowerDensity)]
    first_goal = size
    bands += [(taken(band.size), band) for band in _goal_bands(areas, aim)]
    return Rows(bands, glare, fine, power, *_bounds(size, bands, power), first_goal, aim.fit == "mean", factor)


def rows_without_glare(areas: list[MeasuredArea], factor: float) -> Rows:
    return build_rows([replace(area, glare=None, target=None) for area in areas], POWER, factor)


def average_rows(areas: list[MeasuredArea], factor: float) -> Rows:
    """Only as much light as each area asks for, however it is spread."""
    eased = []
    for one in areas:
        level = one.required(Average) or _AVERAGE_OVER_MINIMUM * (one.required(Minimum) or 0)
        area = replace(one.area, requirements=(Average(level),))
        eased.append(MeasuredArea(area, one.air, replace(one.grid, fine=None), one.surfaces))
    return build_rows(eased, POWER, factor)


def _bounds(
    size: int, bands: list[tuple[slice, Band]], power: list[tuple[MeasuredArea, int]]
) -> tuple[Array, Array, Array, Array]:
    """Each row's lower and upper bound, weight and tolerance. Those that are left over are of glare."""
    lower, upper, weight = np.full(size, -UNBOUNDED), np.zeros(size), np.full(size, _GLARE_WEIGHT)
    tolerance = np.full(size, 4 * _POINT_TOLERANCE)
    for rows, band in bands:
        lower[rows], upper[rows], weight[rows] = band.lower, band.upper, band.weight
        tolerance[rows] = _POINT_TOLERANCE if band.own else _MEAN_TOLERANCE
    for _, row in power:
        upper[row], weight[row], tolerance[row] = 1, 1, 0
    return lower, upper, weight, tolerance * weight


def _level(area: MeasuredArea, role: Role = "own") -> float:
    """About the lux that a surface is to get."""
    aimed = area.target.mean() if area.target is not None else None
    average, minimum, maximum = (area.required(kind, role) for kind in (Average, Minimum, Maximum))
    return float(average or minimum or aimed or maximum or _USUAL_LUX)


def _limit_bands(area: MeasuredArea, evenness: float) -> list[Band]:
    """The means first."""
    asked = list(area.area.requirements)
    if evenness > (area.required(Uniformity) or 0):
        asked = [*(one for one in asked if one.key != "uniformity"), Uniformity(evenness)]
    if value_of(asked, Uniformity) and not (area.required(Average) or area.required(Minimum)):
        asked.insert(0, Average(1.0))  # darkness is not uniform
    pairs = ((one, surface) for one in asked for surface in area.surfaces_of(one.role))
    bands = [band for one, surface in pairs for band in one.bands(surface, _level(area, one.role))]
    return sorted(_two_sided(bands), key=lambda band: bool(band.own))


def _two_sided(bands: list[Band]) -> list[Band]:
    """A minimum and a maximum on the same points share their rows."""
    joined: list[Band] = []
    for band in bands:
        last = joined[-1] if joined else None
        if last and last.surface is band.surface and not (last.shared or band.shared):
            joined[-1] = last._replace(upper=band.upper * (last.own / band.own))
        else:
            joined.append(band)
    return joined


def _fine_band(area: MeasuredArea, requirement: Requirement) -> Band:
    if isinstance(requirement, FineAverage):
        return mean_band(area.own, requirement.value * (1 + _FINE_MARGINS[0]))
    return Band(area.surfaces_of("guards")[0], 1 / (requirement.value * (1 + _FINE_MARGINS[1])), 0, 1.0)


def _goal_bands(areas: list[MeasuredArea], aim: Aim) -> list[Band]:
    """Their squares add up to the square of Eq. 8 made relative, or of Eq. 9."""
    if aim.fit == "target":
        aimed = [(area.own, area.target) for area in areas if area.target is not None]
        scale = 1 / max(float(np.linalg.norm(np.concatenate([target for _, target in aimed]))), 1e-9)
        return [Band(surface, scale, 0, scale * target, scale * target) for surface, target in aimed]
    if aim.fit == "mean":
        # Each area about its own mean. The first area's mean sets the scale for all.
        scale = 1 / (_USUAL_LUX * sum(len(area.own.points) for area in areas) ** 0.5)
        return [*(Band(area.own, scale, -scale, 0, 0) for area in areas), Band(areas[0].own, 0, 1 / _USUAL_LUX)]
    return []
