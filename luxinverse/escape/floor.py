"""The empty floor, on which emergency light is judged: low furniture and parked cars cast no shadows on it."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely
from shapely import Geometry as Shape

from ..arrays import UP, Array, unit
from ..building import polygons
from ..building.air import Air
from ..building.building import Building
from ..building.floors import HEADROOM_M
from ..building.walls import THICKEST_WALL_M
from ..geometry.bvh import Tree, without
from ..geometry.rays import AROUND, LIFT, cast
from ..transport.direct import Sensors

DENSE_M = 0.1
_LOW_FURNITURE_M = 1.35
_BESIDE_FURNITURE_M = 0.3


@dataclass(eq=False)
class EmptyFloor:
    building: Building

    @cached_property
    def tree(self) -> Tree:
        return without(self.building.geometry.tree, np.concatenate([self._low_furniture(), self.building.cars]))

    def feet(self, air: Air, plan_points: Array) -> Array:
        """Those at which one can stand on the floor or a tier."""
        points = polygons.at_height(plan_points, air.z)
        if any(tread.is_tier for tread in air.treads):
            points[:, 2] = air.level_under(polygons.at_height(points, np.inf))
        rise = 0.21 - cast(self.tree, points + 0.21 * UP, -UP)[1]  # of a finish, a rug or a gentle slope
        points[:, 2] += np.where(np.abs(rise) < 0.2, rise, 0.0)
        return self.standing(air, points)

    def standing(self, air: Air, points: Array, headroom_m: float = HEADROOM_M - 0.1) -> Array:
        """Those that have headroom, and are in no cupboard."""
        points = points[cast(self.tree, points + 2 * LIFT * UP, UP)[1] > headroom_m]
        return points[air.sees(points + min(headroom_m, 1.6) * UP)]

    def beside_tall_furniture(self, air: Air) -> Shape:
        pieces = polygons.pieces(air.standing.tall)
        cars = self.building.geometry.corners[self.building.cars]
        parked = polygons.footprint(cars[np.abs(cars[:, 0, 2] - air.z - 1) < 1.5]) if len(cars) else polygons.NOTHING
        return polygons.union(
            polygons.buffer(one, _BESIDE_FURNITURE_M, 2) for one in pieces if not one.intersects(parked)
        )

    def outer_face(self, inner: Array, outward: Array) -> Array:
        """Of the wall or the door at a point of a room's edge."""
        start = inner + (THICKEST_WALL_M + 0.2) * outward
        reach = cast(self.tree, start + np.array([[0, 0, 1.0], [0, 0, 2.3], [0, 0, 2.5]]), -outward)[1].min()
        return start - min(float(reach), THICKEST_WALL_M + 0.2) * outward

    def before(self, air: Air, piece: Array) -> tuple[Array, Array]:
        """The way that a thing at a wall faces, and a point just clear of it. It may be modelled, or only marked."""
        start = shapely.get_coordinates(
            shapely.shortest_line(polygons.grown(air.plan, -0.6) or air.plan.centroid, shapely.Point(piece[:2]))
        )[0]
        step = np.append(start - piece[:2], 0.0)
        if np.linalg.norm(step) < 0.05:  # it stands free, and faces the most open side
            step = AROUND[cast(self.tree, piece + 0.4 * AROUND, AROUND)[1].round(3).argmax()] * 0.5
        normal, far = unit(step), float(np.linalg.norm(step))
        return normal, piece + normal * (
            far - min(float(cast(self.tree, (piece + step)[None], -normal)[1][0]), far) + 0.03
        )

    def _low_furniture(self) -> Array:
        """The triangles of whatever stands on a room's floor, is not high, and is no step."""
        geometry = self.building.geometry
        order = np.argsort(geometry.shell, kind="stable")
        starts = np.flatnonzero(np.diff(geometry.shell[order], prepend=-1))
        lower = np.minimum.reduceat(geometry.corners[order].min(axis=1), starts)
        upper = np.maximum.reduceat(geometry.corners[order].max(axis=1), starts)
        loose = np.zeros(len(starts), bool)
        for air in map(self.building.air, self.building.rooms):
            is_low = (
                (lower[:, 2] > air.z - 0.03) & (upper[:, 2] > air.z + 0.25) & (upper[:, 2] < air.z + _LOW_FURNITURE_M)
            )
            steps = polygons.grown(polygons.union(tread.plan for tread in air.treads), 0.15)
            middles = (lower[is_low] + upper[is_low]) / 2
            loose[is_low] |= polygons.holds(air.free, middles) & ~polygons.holds(steps, middles)
        return np.flatnonzero(np.isin(geometry.shell, geometry.shell[order[starts[loose]]]))


def dense_points(plan: Shape) -> Array:
    """A grid over a plan, with points along its edges and at its corners."""
    found = [np.zeros((0, 2))]
    for piece in polygons.pieces(plan):
        lower, upper = polygons.bounds(piece)
        grid = lower + DENSE_M * (np.indices(np.ceil((upper - lower) / DENSE_M).astype(int)).reshape(2, -1).T + 0.5)
        found += [grid[polygons.holds(piece, grid)], shapely.get_coordinates(piece.boundary.segmentize(DENSE_M))]
    return np.vstack(found)


def level_sensors(points: Array) -> Sensors:
    return Sensors(np.ascontiguousarray(points, float), np.tile(UP, (len(points), 1)))
