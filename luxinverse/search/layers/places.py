"""What local layers serve in a room: its tasks, walls, nooks and stairs, each as a straight run."""

from collections.abc import Iterator
from itertools import combinations
from typing import NamedTuple

import numpy as np
import shapely
from shapely import Geometry as Shape

from ...arrays import UP, Array, unit
from ...building import polygons
from ...building.air import Air
from ...building.parts import Part, parts_of
from ...design.measure.measured import MeasuredArea
from ...design.measure.surface import CalculationSurface
from ...geometry.rays import cast

OVER_THE_EYES_M = 1.7  # furniture that is higher hides the wall behind it, and shades whoever stands before it
NEARLY_SQUARE = 1.2  # length over width
_ASKEW = np.array([0.93, 0.37, 0.0])  # level runs are turned to point this way rather than the other
_ROUNDING = 0.513  # off a half, which tables of round sizes would fall to either side of
_BOARDS = ("board", "lecture_board")
_GAP_M, _LEVEL_GAP_M, _SHORTEST_SIDE_M = 0.5, 0.15, 2.5
_DEEPEST_SHELVES_M = 1.3
_PANE_STEP_M, _NARROWEST_FRONT_M, _FRONT_M = 0.1, 1.4, (0.75, 2.0)
_NARROWEST_LANDING_M, _LARGEST_LANDING_M2, _WELL_M = 0.9, 15.0, 0.8


class Run(NamedTuple):
    """A rectangle, level or upright. In the coordinates of the geometry."""

    centre: Array
    along: Array
    length_m: float
    width_m: float
    facing: Array = UP

    def spaced(self, pitch_m: float, reach: float = 1.0, closest_m: float = 1e-3) -> Array:
        """Points along its middle, about so far apart. With more `reach` the outer ones are nearer to its ends."""
        count = max(min(int(self.length_m / pitch_m + _ROUNDING), int(self.length_m / closest_m)), 1)
        return self.centre + (np.arange(count) - (count - 1) / 2)[:, None] * reach * self.length_m / count * self.along

    def stands_before(self, wall: "Run") -> bool:
        step = self.centre - wall.centre
        is_near = abs(step @ wall.facing) < _GAP_M + 0.2 and abs(step @ wall.along) < wall.length_m / 2
        return bool(self.facing @ wall.facing > 0.99 and is_near)

    @property
    def across(self) -> Array:
        return np.cross(UP, self.along)

    @property
    def plan(self) -> Shape:
        ends, sides = self.along * self.length_m / 2, self.across * (self.width_m * abs(self.facing[2]) + 0.01) / 2
        return shapely.Polygon(
            (self.centre + np.array([ends + sides, ends - sides, -ends - sides, sides - ends]))[:, :2]
        )


def kind_of(area: MeasuredArea) -> str:
    """Of a task, also of one that the user marked. Empty for anything else."""
    if area.area.task:
        return area.area.task.kind
    if area.area.role_in_results != "task" or not area.is_lit or not area.air:
        return ""
    normals = area.grid.sensors.normals
    if normals[:, 2].min() > 0.9:
        return "desk" if np.ptp(area.grid.sensors.points[:, 2]) < 0.05 else ""
    is_flat = (normals @ normals[0]).min() > 0.98 and abs(normals[0, 2]) < 0.35
    return "" if not is_flat else "board" if area.zone.preset in _BOARDS else "shelf"


def runs_of(area: MeasuredArea) -> list[Run]:
    """An L-shaped top has two."""
    points, normals = area.grid.sensors
    corners = [sheet.corners for sheet in area.grid.sheets]
    if abs(normals[0, 2]) < 0.5:
        return [upright_run(np.concatenate(corners).reshape(-1, 3) if corners else points, normals[0])]
    plan = (
        polygons.footprint(np.concatenate(corners))
        if corners
        else shapely.MultiPoint(points[:, :2]).buffer(0.2).envelope
    )
    wider = parts_of(polygons.grown(polygons.closed(plan, 0.6), 0.1))  # a part is wider than a worktop
    parts = [Part(own, one.angle) for one in wider if (own := polygons.overlap(one.plan, plan)).area] or [
        Part(plan, 0.0)
    ]
    return [level_run(part, float(points[:, 2].mean())) for part in parts]


def low_shelves_of(areas: list[MeasuredArea]) -> Shape:
    """The plan of the long ones that have a face to each side, and that one can see over."""
    faces = [(run, one.air) for one in areas if kind_of(one) == "shelf" for run in runs_of(one)]
    low = [run for run, air in faces if air and run.centre[2] + run.width_m / 2 < air.z + OVER_THE_EYES_M]
    pairs = combinations((run for run in low if run.length_m > _SHORTEST_SIDE_M), 2)
    back_to_back = (
        shapely.convex_hull(polygons.union([first.plan, second.plan]))
        for first, second in pairs
        if first.facing @ second.facing < -0.99 and (first.centre - second.centre) @ first.facing > 0
        if np.linalg.norm(first.centre - second.centre) < _DEEPEST_SHELVES_M
    )
    return polygons.union(back_to_back)


def level_run(part: Part, z: float) -> Run:
    sides = np.ptp(part.walls, axis=0)
    along = np.append(part.axes[int(sides[1] > sides[0] + 0.01)], 0.0)
    return Run(np.append(part.walls.mean(axis=0) @ part.axes, z), along, float(sides.max()), float(sides.min()))


def upright_run(points: Array, normal: Array) -> Run:
    facing = unit(normal * [1, 1, 0])
    axes = np.stack([np.cross(UP, facing), facing, UP])
    lower, upper = (points @ axes.T).min(axis=0), (points @ axes.T).max(axis=0)
    return Run((lower + upper) / 2 @ axes, axes[0], float(upper[0] - lower[0]), float(upper[2] - lower[2]), facing)


def in_rows(faces: list[Run]) -> list[Run]:
    """Runs that stand side by side, or end to end at one level, become one."""
    rows: list[Run] = []
    faces = [one._replace(along=-one.along) if one.facing[2] and one.along @ _ASKEW < 0 else one for one in faces]
    for face in sorted(faces, key=lambda one: round(float(one.centre @ one.along), 3)):
        for i, row in enumerate(rows):
            step, halves = face.centre - row.centre, (row.length_m + face.length_m) / 2
            is_level = row.facing[2] > 0.9
            in_line = abs(row.along @ face.along) > 0.99 and abs(step @ row.across) < 0.2
            in_line &= abs(step[2]) < 0.03 if is_level else row.facing @ face.facing > 0.99
            if in_line and step @ row.along < halves + (_LEVEL_GAP_M if is_level else _GAP_M):
                length = max(float(step @ row.along) + halves, row.length_m)
                rows[i] = row._replace(centre=row.centre + row.along * (length - row.length_m) / 2, length_m=length)
                break
        else:
            rows.append(face)
    return rows


def wall_run(wall: CalculationSurface) -> Run | None:
    """None for one that curves. Its points keep a border, which is given back."""
    facing = unit(np.median(wall.normals, axis=0))
    if (wall.normals @ facing > 0.98).mean() < 0.8:
        return None
    run = upright_run(wall.points, facing)
    return run._replace(length_m=run.length_m + 1.0)


def sides_of_room(air: Air) -> Iterator[Run]:
    """Its straight walls, whether or not anything is asked of them."""
    for ends in polygons.edges(polygons.tidy(air.plan.simplify(0.12))):
        if np.linalg.norm(step := ends[1] - ends[0]) > _SHORTEST_SIDE_M:
            yield upright_run(polygons.at_height(ends, air.z), np.array([-step[1], step[0], 0.0]))


def glazed_fronts(air: Air) -> Iterator[Run]:
    """The stretches of its walls that are glass from the knee to over the head."""
    for side in sides_of_room(air):
        feet = side.spaced(_PANE_STEP_M) + 0.2 * side.facing
        found, reach = cast(air.geometry.tree, feet[:, None] + np.outer(_FRONT_M, UP), -side.facing)
        is_glass = ((reach < 0.7) & (air.geometry.transmittance[found] > 0)).all(axis=1)
        panes = np.flatnonzero(is_glass)
        for own in np.split(panes, np.flatnonzero(np.diff(panes) > 3) + 1):  # a mullion parts nothing
            if len(own) * _PANE_STEP_M >= _NARROWEST_FRONT_M:
                centre = (feet[own[0]] + feet[own[-1]]) / 2 - 0.2 * side.facing + UP
                yield side._replace(centre=centre, length_m=len(own) * _PANE_STEP_M)


def landings_of(areas: list[MeasuredArea]) -> list[Run]:
    """None, if there is a floor too large to be one."""
    faces = [face for area in areas if area.is_lit for face in area.area.faces if face.role in ("floor", "tread")]
    plans = [
        (plan, float(face.sheet.corners[..., 2].max()))
        for face in faces
        for plan in polygons.pieces(polygons.footprint(face.sheet.corners))
    ]
    flights = polygons.closed(
        polygons.union(one for one, _ in plans if not polygons.is_wider(one, _NARROWEST_LANDING_M)), _WELL_M
    )
    beside = ((piece, z) for plan, z in plans for piece in polygons.pieces(polygons.without(plan, flights)))
    wide = [(plan, z) for plan, z in beside if polygons.is_wider(plan, _NARROWEST_LANDING_M)]
    if any(plan.area > _LARGEST_LANDING_M2 for plan, _ in wide):
        return []
    return [level_run(parts_of(plan)[0], z) for plan, z in wide]


def flights_of(areas: list[MeasuredArea]) -> Iterator[Run]:
    """The middle tread of each."""
    treads = [face.sheet for area in areas if area.is_lit for face in area.area.faces if face.role == "tread"]
    plans = ((polygons.footprint(sheet.corners), float(sheet.corners[..., 2].max())) for sheet in treads)
    steps = sorted(
        (one for one in plans if not polygons.is_wider(one[0], _NARROWEST_LANDING_M)), key=lambda one: one[1]
    )
    breaks = np.flatnonzero(np.diff([z for _, z in steps]) > 0.26) + 1
    for flight in (one for one in np.split(np.arange(len(steps)), breaks) if len(one) > 2):
        plan, z = steps[flight[len(flight) // 2]]
        yield from (level_run(part, z) for part in parts_of(plan.minimum_rotated_rectangle)[:1])
