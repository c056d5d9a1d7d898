"""A room's calculation surfaces after EN 12464-1: each wall, the ceiling, faces, and what lies around a task.

Each has the standard's grid and border, and keeps that border from tall furniture too.
"""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from shapely import Geometry as Shape

from ...arrays import UP, Array
from ...building import polygons
from ...building.air import Air
from ...building.floors import HEADROOM_M
from ...building.parts import Part, parts_of
from ...building.wall_runs import wall_runs
from ...geometry.rays import LIFT, cast, visibility
from ...geometry.sheets import cell_centres, cell_counts
from ...language import phrase
from .grids import Grid, border_of, clear_of, standard_spacing
from .surface import CalculationSurface, Role

SHORTEST_WALL_M = 2.0
BELOW_CEILING_M = 0.05  # so that the stray uplight of a flush luminaire cannot pass for a bright ceiling
_MOST_POINTS = {"wall": 240, "ceiling": 240, "cylindrical": 150, "surround": 120, "background": 60}
# An odd number of upright planes is as good as twice as many, since opposite planes see a source alike.
SIDES = 3
_INSIDE_M, _RECESS_M = 0.3, 0.35  # a wall is sought from this far inside the room, and as far behind its line
_AT_EYES_M = 1.5  # a parapet, or an island under a hood, is open at about this height
_CLEAR_M = 0.5  # before a point on a wall
_TALL_M = 1.6  # furniture that rises above people's eyes
_LEAST_SHARE = 0.2  # of a wall must show, for it to be judged
_SURROUND_M, _BACKGROUND_M = 0.5, 3.0


@dataclass(eq=False)
class RoomSurfaces:
    air: Air
    grid: Grid  # of the area that they belong to
    eye_height_m: float
    left_out: list[str] = field(default_factory=list)  # with the reason, as they are met

    def surfaces(self, role: Role) -> list[CalculationSurface]:
        if role == "wall":
            return self._walls()
        build, missing = {
            "ceiling": (self._ceiling, phrase("The ceiling: it is glass, or there is none.")),
            "cylindrical": (self._faces, phrase("Cylindrical illuminance: there is no room to stand.")),
            "surround": (self._surround, phrase("The surround of a task: walls and furniture take it up.")),
            "background": (self._background, phrase("The background of a task: no free floor lies in it.")),
        }[role]
        points, normals, weights = build()
        if not len(points):
            self.left_out.append(missing)
            return []
        return [
            CalculationSurface(role, points, normals, weights / weights.sum(), SIDES if role == "cylindrical" else 1)
        ]

    def _walls(self) -> list[CalculationSurface]:
        walls, lost = [], dict[str, float]()
        for run in wall_runs(self.air.free):
            length = float(np.linalg.norm(run[:, 1] - run[:, 0], axis=1).sum())
            found = (
                self._wall(run, length)
                if length >= SHORTEST_WALL_M - 1e-3
                else phrase("is shorter than {length:g} m", length=SHORTEST_WALL_M)
            )
            if isinstance(found, CalculationSurface):
                walls.append(found)
            elif found:
                lost[found] = lost.get(found, 0.0) + length
        self.left_out += [
            phrase("{length:.1f} m of wall that {reason}.", length=metres, reason=reason)
            for reason, metres in lost.items()
        ]
        return walls

    def _wall(self, run: Array, length: float) -> CalculationSurface | str:
        """Or else why it is not judged. That is empty where no wall stands, since the room is open there."""
        geometry, air = self.air.geometry, self.air
        sides = np.array([length, self._top - air.z])
        border = border_of(float(sides.min()))
        along, height = _cells(np.full(2, border), sides - border, _MOST_POINTS["wall"])[0].T
        feet, inward = _along(run, along)
        starts = polygons.at_height(feet, air.z + height) + _INSIDE_M * inward
        found, reach = cast(geometry.tree, starts, -inward)
        under_stairs = (air.level_under(starts) == air.z) & polygons.holds(air.under_stairs, starts)
        in_room = air.holds(starts) & air.is_over_its_floor(starts) & ~under_stairs
        solid = in_room & (reach < _INSIDE_M + _RECESS_M) & (np.abs(geometry.normals[found, 2]) < 0.5)
        glass = solid & (geometry.transmittance[found] > 0)
        normals = geometry.normals[found] * np.sign((geometry.normals[found] * inward).sum(axis=1, keepdims=True))
        points, kept = starts - np.minimum(reach, 1.0)[:, None] * inward, solid & ~glass
        kept[kept] = self._stand_free(points[kept], normals[kept], border)
        at_eyes = in_room & (np.abs(starts[:, 2] - air.level_under(starts) - _AT_EYES_M) < 0.5)
        if at_eyes.any() and solid[at_eyes].mean() < _LEAST_SHARE:
            return ""
        if glass.sum() > 2 * (solid & ~glass).sum() or (glass.any() and not kept.any()):
            return phrase("is glass")
        if kept.sum() < max(_LEAST_SHARE * in_room.sum(), 3):
            return phrase("furniture or stairs hide")
        return CalculationSurface.even("wall", points[kept], normals[kept])

    def _stand_free(self, points: Array, normals: Array, border: float) -> Array:
        """Which points of a wall have no furniture before them, over them, or within the border beside them.

        Nor may they be within the border over tall furniture.
        """
        tree, eyes, aside = self.air.geometry.tree, points + 0.05 * normals, np.cross(UP, normals)
        ends = [eyes + _CLEAR_M * normals, eyes + _CLEAR_M * normals + border * UP, eyes + border * UP]
        ends += [eyes + border * way * aside + out * normals for way in (-1, 1) for out in (0, _CLEAR_M / 2)]
        free = (visibility(tree, eyes, np.array(ends)) > 0).all(axis=0)
        overhead = eyes[:, 2] + cast(tree, eyes + 0.1 * normals, UP)[1]
        below = cast(tree, eyes + 0.1 * normals, -UP)[1]
        free &= (below > border) | (eyes[:, 2] - below < self.air.level_under(eyes) + _TALL_M)
        return free & (overhead > self.air.level_under(eyes) + HEADROOM_M)

    @cached_property
    def _top(self) -> float:
        """Of the walls."""
        air = self.air
        levels = air.ceiling_z[np.isfinite(air.ceiling_z)]
        return float(np.percentile(levels, 90, method="lower")) if len(levels) else air.z + 2.5

    def _ceiling(self) -> tuple[Array, Array, Array]:
        geometry, air = self.air.geometry, self.air
        feet, weights = self._over_the_floor(polygons.NOTHING, _MOST_POINTS["ceiling"])
        starts = air.over(feet)
        found, reach = cast(geometry.tree, starts, UP)
        normals = geometry.normals[found] * -np.sign(geometry.normals[found, 2:])
        points = starts + np.minimum(reach, 1e3)[:, None] * UP + BELOW_CEILING_M * normals
        glass = (found >= 0) & (geometry.transmittance[found] > 0)
        kept = (found >= 0) & ~glass & (points[:, 2] > feet[:, 2] + HEADROOM_M - BELOW_CEILING_M)
        kept &= (cast(geometry.tree, points, -UP)[1] > _CLEAR_M) & air.holds(points) & ~air.is_over_the_ceiling(points)
        if kept.any() and not kept.all():
            lost = weights[~kept].sum()
            self.left_out.append(
                phrase("{area:.1f} m² of ceiling that is glass, open, too low, or close over furniture.", area=lost)
            )
        return points[kept], normals[kept], weights[kept]

    def _faces(self) -> tuple[Array, Array, Array]:
        feet, weights = self._over_the_floor(self.air.standing.tall, _MOST_POINTS["cylindrical"])
        eyes = feet + self.eye_height_m * UP
        kept = self.air.holds(eyes) & (cast(self.air.geometry.tree, eyes, UP)[1] > HEADROOM_M - self.eye_height_m)
        return *around_heads(eyes[kept]), np.repeat(weights[kept], SIDES)

    def _surround(self) -> tuple[Array, Array, Array]:
        band = polygons.without(polygons.grown(self._task, _SURROUND_M), self._task)
        return self._band(band, float(self.grid.sensors.points[:, 2].mean()), _MOST_POINTS["surround"])

    def _background(self) -> tuple[Array, Array, Array]:
        inner = polygons.grown(self._task, _SURROUND_M)
        band = polygons.without(polygons.grown(inner, _BACKGROUND_M), inner)
        return self._band(band, None, _MOST_POINTS["background"])

    @cached_property
    def _task(self) -> Shape:
        return polygons.footprint(np.concatenate([sheet.corners for sheet in self.grid.sheets]))

    def _band(self, band: Shape, level: float | None, most: int) -> tuple[Array, Array, Array]:
        """At a level, or else on the floor."""
        air = self.air
        plan = polygons.overlap(band, polygons.union(part.plan for part in self._parts(air.standing.tall)))
        count = int(np.clip(plan.area / 0.25**2, 8, most))
        points = polygons.at_height(polygons.scatter(plan, count) if plan.area > 0.1 else np.zeros((0, 2)), air.z + 1.0)
        floor = np.maximum(air.level_under(points), air.floor_under(points))
        points[:, 2] = floor if level is None else level + LIFT
        eyes = points + LIFT * UP
        kept = air.holds(eyes) & (points[:, 2] + cast(air.geometry.tree, eyes, UP)[1] > floor + HEADROOM_M)
        return points[kept], np.tile(UP, (kept.sum(), 1)), np.ones(kept.sum())

    def _parts(self, furniture: Shape) -> list[Part]:
        """Of the floor, less their borders."""
        found = []
        for part in self._whole_parts:
            plan = polygons.overlap(part.plan, clear_of(self.air.free, furniture, border_of(part.width_m)))
            found += [Part(plan, part.angle)] * (not plan.is_empty)
        return found

    @cached_property
    def _whole_parts(self) -> list[Part]:
        return parts_of(self.air.free)

    def _over_the_floor(self, furniture: Shape, most: int) -> tuple[Array, Array]:
        """The places of a grid, on each level that people walk on, and the square metres that each stands for."""
        parts, places, weights = self._parts(furniture), [np.zeros((0, 2))], [np.zeros(0)]
        total = sum(part.plan.area for part in parts)
        for part in parts:
            centres, cell_m2 = _cells(part.box[0], part.box[1], max(most * np.ptp(part.box, axis=0).prod() / total, 1))
            places.append(own := centres[polygons.holds(part.plan, centres @ part.axes)] @ part.axes)
            weights.append(np.full(len(own), cell_m2))
        feet, which = self.air.feet(np.concatenate(places))
        return feet, np.concatenate(weights)[which]


def around_heads(eyes: Array) -> tuple[Array, Array]:
    """The points and normals of the upright planes that stand for a cylinder, each turned a little from the last."""
    turns = (np.arange(SIDES) + np.arange(len(eyes))[:, None] * 0.618034).ravel() * 2 * np.pi / SIDES
    return np.repeat(eyes, SIDES, axis=0), np.stack([np.cos(turns), np.sin(turns), 0 * turns], axis=1)


def _cells(lower: Array, upper: Array, most: float) -> tuple[Array, float]:
    """The centres of the standard's grid, or of about `most` cells if that is fewer, and the area of one."""
    sides = upper - lower
    counts = cell_counts(sides, max(standard_spacing(sides), float(np.sqrt(sides.prod() / most))))
    return cell_centres(lower, upper, counts), float((sides / counts).prod())


def _along(run: Array, distances: Array) -> tuple[Array, Array]:
    """Points so far along some edges, and the way into the room at each."""
    steps = run[:, 1] - run[:, 0]
    ends = np.cumsum(lengths := np.linalg.norm(steps, axis=1))
    edge = np.searchsorted(ends, distances)
    heading = (steps / lengths[:, None])[edge]
    points = run[edge, 1] - (ends[edge] - distances)[:, None] * heading
    return points, polygons.at_height(heading[:, ::-1] * [-1, 1], 0.0)
