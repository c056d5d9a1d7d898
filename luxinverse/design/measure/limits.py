"""All the points that a brief measures, and its limits judged on them."""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from ...arrays import Array, vector
from ...building import polygons
from ...errors import InputError
from ...geometry.prepare import Geometry
from ...transport.direct import Sensors, joined
from ...transport.lighting import Light, LocalLuminaire
from ..brief import MAX_POINTS
from ..result import Check
from .fine_grid import AVERAGE_SHARE, MINIMUM_SHARE
from .glare import Glare, rating
from .grids import MeasuredZone, target_lux
from .surroundings import Surroundings

LABELS = {
    "average": "Average",
    "minimum": "Minimum",
    "maximum": "Maximum",
    "uniformity": "Uniformity U0",
    "wall": "Walls",
    "ceiling": "Ceiling",
    "cylindrical": "Cylindrical",
    "ugr_table": "UGR (table)",
    "ugr_observers": "UGR (observers)",
    "power_density": "Power density",
    "fine_average": "Average on a 0.1 m grid",
    "fine_minimum": "Minimum on a 0.1 m grid",
}
AVERAGES = ("average", "wall", "ceiling", "cylindrical")
WORST_UGR = 99.0  # stands for a product that cannot be rated


class GlareFigures(NamedTuple):
    table: float | None = None
    observers: float | None = None
    worst_eye: Array | None = None


@dataclass(eq=False)
class ZoneLimits:
    zone: MeasuredZone
    target: Array | None
    spans: dict[str, slice] = field(default_factory=dict)  # of all the sensors: by AVERAGES, "observers" and "guards"
    glare: Glare | None = None

    @property
    def is_lit(self) -> bool:
        return self.zone.area.is_lit

    @property
    def between_points(self) -> tuple[float, float]:
        """The average and the minimum that are required, where the design must hold on the fine grid too; else 0."""
        brief = self.zone.brief
        if not self.zone.fine or brief.spacing is not None:
            return 0.0, 0.0
        least = max(brief.minimum or 0, (brief.uniformity or 0) * (brief.average or 0))
        return brief.average or 0.0, least if least and len(self.zone.fine.guards) else 0.0

    @property
    def lumens_needed(self) -> float:
        """Roughly. A listed point counts as a square metre."""
        brief, area = self.zone.brief, sum(sheet.area for sheet in self.zone.sheets) or len(self.zone.weights_m2)
        return area * max(2 * (brief.minimum or 0), *(getattr(brief, key) or 0 for key in AVERAGES))

    def shares(self, key: str) -> Array:
        """Of the sensors of a span, in its mean."""
        count = self.spans[key].stop - self.spans[key].start
        return self.zone.shares if key == "average" else np.full(count, 1 / count)

    def density_at(self, positions: Array) -> Array:
        """The W/m² that a watt at each position adds: over the floor of its room, or over the zone outside any."""
        air, sheets = self.zone.air, self.zone.sheets
        if air and self.zone.area.room and not self.zone.area.room.outdoors:
            return polygons.holds(polygons.grown(air.plan, 0.01), positions) / air.plan.area
        return np.full(len(positions), 1 / (sum(sheet.area for sheet in sheets) or len(self.zone.weights_m2)))

    def judges(self, method: str) -> bool:
        return self.glare is not None and self.zone.brief.ugr_method in ("both", method)

    def discomfort(self, luminaires: list[LocalLuminaire]) -> Array:
        span = self.spans["observers"]
        total = np.zeros(span.stop - span.start)
        for luminaire in luminaires if self.glare else []:
            assert self.glare
            lines = self.glare.sight_lines(luminaire.position[None], luminaire.frame[None])
            total += luminaire.level**2 * self.glare.discomfort(luminaire.product, lines)[0]
        return total

    def glare_figures(self, luminaires: list[LocalLuminaire], light: Light) -> GlareFigures:
        if not self.glare:
            return GlareFigures()
        tabular = []
        for luminaire in luminaires:
            lines = self.glare.sight_lines(luminaire.position[None], luminaire.frame[None])
            if luminaire.level > 0 and not np.isnan(value := self.glare.table_ratings(luminaire.product, lines)[0]):
                tabular.append(float(np.clip(value + 8 * np.log10(luminaire.level), 0, WORST_UGR)))
        seen = rating(self.discomfort(luminaires), light.indirect[self.spans["observers"]])
        eye = self.glare.eyes[seen.reshape(len(self.glare.eyes), -1).max(axis=1).argmax()]
        return GlareFigures(max(tabular, default=None), float(seen.max()), eye)

    def checks(self, geometry: Geometry, lux: Array, glare: GlareFigures, density: float) -> list[Check]:
        """`lux` is maintained, at all the sensors; `density` is in W/m²."""
        brief, own, points = self.zone.brief, lux[self.spans["average"]], self.zone.sensors.points
        darkest, average = points[own.argmin()], float(own @ self.zone.shares)
        figures: list[tuple[str, float | None, float | None, Array | None]] = [
            ("average", brief.average, average, None),
            ("minimum", brief.minimum, own.min(), darkest),
            ("maximum", brief.maximum, own.max(), points[own.argmax()]),
            ("uniformity", brief.uniformity, own.min() / average if average > 0 else 0, darkest),
            *(
                (key, getattr(brief, key), lux[self.spans[key]].mean(), None)
                for key in AVERAGES[1:]
                if key in self.spans
            ),
            ("ugr_table", brief.ugr if self.judges("table") else None, glare.table, None),
            ("ugr_observers", brief.ugr if self.judges("observers") else None, glare.observers, glare.worst_eye),
            ("power_density", brief.power_density, density, None),
        ]
        checks = []
        for key, required, value, where in figures:
            if required is not None and value is not None:
                at_most = key in ("maximum", "power_density") or key.startswith("ugr")
                met = bool(value <= required if at_most else value >= required)
                unit = (
                    "" if key == "uniformity" or key.startswith("ugr") else "W/m²" if key == "power_density" else "lx"
                )
                place = None if where is None else vector(geometry.to_world(where))
                checks.append(Check(key, LABELS[key], unit, required, float(value), at_most, met, place, self.room))
        return checks

    def fine_checks(self, geometry: Geometry, average: float, darkest: tuple[Array, Array] | None) -> list[Check]:
        """From the maintained lux on the fine grid."""
        needed, least = self.between_points
        figures: list[tuple[str, float, float, Array | None]] = (
            [("fine_average", AVERAGE_SHARE * needed, average, None)] if needed else []
        )
        if darkest:
            lux, places = darkest
            figures.append(("fine_minimum", MINIMUM_SHARE * least, lux.min(), places[lux.argmin()]))
        return [
            Check(
                key,
                LABELS[key],
                "lx",
                round(required, 3),
                float(value),
                False,
                bool(value >= required),
                None if where is None else vector(geometry.to_world(where)),
                self.room,
            )
            for key, required, value, where in figures
        ]

    @property
    def room(self) -> str:
        return self.zone.area.room.name if self.zone.area.room else ""


def gather_limits(
    geometry: Geometry, zones: list[MeasuredZone], reflectance: Array
) -> tuple[list[ZoneLimits], Sensors]:
    """`reflectance` is by triangle."""
    parts: list[Sensors] = []
    limits, count = [], 0
    for zone in zones:
        around, one = Surroundings(geometry, zone), ZoneLimits(zone, target_lux(geometry, zone))
        groups = {"average": zone.sensors}
        for key, sensors in (("wall", around.walls), ("ceiling", around.ceiling), ("cylindrical", around.cylindrical)):
            if getattr(zone.brief, key) is not None:
                groups[key] = sensors()
        if zone.brief.ugr is not None:
            groups["observers"] = around.observers()
            one.glare = Glare(geometry.tree, around.eyes, around.room_sides_m, around.reflectances(reflectance))
        if zone.fine and one.between_points[1]:
            groups["guards"] = Sensors(*(column[zone.fine.guards] for column in zone.fine.sensors))
        for key, group in groups.items():
            one.spans[key] = slice(count, count := count + len(group.points))
            parts.append(group)
        limits.append(one)
    if count > MAX_POINTS:
        raise InputError(f"The zones have {count:,} points; the limit is {MAX_POINTS:,}. Use a wider spacing.")
    return limits, joined(parts)
