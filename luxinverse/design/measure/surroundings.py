"""What lies around any zone, in a room or not: the walls in sight of it, its ceiling, and people's eyes."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...arrays import UP, Array, unit
from ...building.air import Air
from ...errors import InputError
from ...geometry import mesh
from ...geometry.prepare import Geometry
from ...geometry.rays import AROUND, FAR, LIFT, cast, visibility
from ...transport import lattice
from ..marks.areas import CalculationArea
from .grids import Grid
from .room_surfaces import BELOW_CEILING_M, SIDES, around_heads
from .surface import CalculationSurface, Role

VIEWS = np.array([[1.0, 0, 0], [0, 1, 0], [-1, 0, 0], [0, -1, 0]])  # observers look along the room's axes
_OBSERVERS, _FACES = 48, 150
_SURFACE_POINTS = 120


@dataclass(eq=False)
class Surroundings:
    geometry: Geometry
    area: CalculationArea
    air: Air | None
    grid: Grid

    def surfaces(self, role: Role) -> list[CalculationSurface]:
        return [{"wall": self._walls, "ceiling": self._ceiling, "cylindrical": self._cylindrical}[role]()]

    @cached_property
    def _standing(self) -> Array:
        """Places in the air over the zone, or in front of it if it is on a wall."""
        points, normals = self.grid.sensors
        room = cast(self.geometry.tree, points + LIFT * normals, normals)[1]
        return points + normals * np.minimum(room / 2, np.where(normals[:, 2] > 0.7, 0.3, 2.5))[:, None]

    @cached_property
    def floor(self) -> float:
        """Outside any room, nearly the lowest level that can be seen."""
        if self.air:
            return self.air.z
        points = self._standing[:: len(self._standing) // 64 + 1]
        down = unit(np.vstack([AROUND[::2] - UP, AROUND[1::2] - 0.4 * UP, [-UP]]))
        reach = cast(self.geometry.tree, points[:, None], down)[1]
        levels = (points[:, None, 2] + reach * down[:, 2])[reach < FAR]
        return float(np.percentile(levels, 15)) if len(levels) else float(points[:, 2].min())

    @cached_property
    def eyes(self) -> Array:
        eyes = self._standing * [1, 1, 0] + (self.floor + self.area.zone.eye_height) * UP
        air = self.air
        if air and air.treads:
            eyes[:, 2] = air.level_under(self._standing) + self.area.zone.eye_height
        eyes = eyes[mesh.spread_out(eyes, _OBSERVERS, apart=0.7)]
        free = air.holds(eyes) if air else np.ones(len(eyes), bool)
        return eyes[free] if free.any() else eyes

    def observers(self) -> CalculationSurface:
        """Each eye, looking each of VIEWS."""
        return CalculationSurface.even(
            "observers", np.repeat(self.eyes, len(VIEWS), axis=0), np.tile(VIEWS, (len(self.eyes), 1))
        )

    def _cylindrical(self) -> CalculationSurface:
        points = self._standing[mesh.spread_out(self._standing, _FACES, apart=0.0)] * [1, 1, 0] + self.eyes[0, 2] * UP
        return CalculationSurface.even("cylindrical", *around_heads(points), sides=SIDES)

    def _ceiling(self) -> CalculationSurface:
        order = np.argsort(np.arange(len(self._standing)) * 0.7548776662 % 1)[:_SURFACE_POINTS]
        starts = self._standing[order] * [1, 1, 0] + self._overhead * UP
        found, reach = cast(self.geometry.tree, starts, UP)
        if (found < 0).all():
            raise InputError(f"{self.area.title} has a limit for its ceiling, but nothing is above it.")
        normals = self.geometry.normals[found] * -np.sign(self.geometry.normals[found, 2:])
        points = starts + reach[:, None] * UP + BELOW_CEILING_M * normals
        return CalculationSurface.even("ceiling", points[found >= 0], normals[found >= 0])

    def _walls(self) -> CalculationSurface:
        """Even points on the upright surfaces in sight that go on above people's heads."""
        tree, eyes = self.geometry.tree, self.eyes * [1, 1, 0] + self._overhead * UP
        reach = cast(tree, eyes[:, None], AROUND)[1]
        ends = (eyes[:, None] + reach[..., None] * AROUND)[reach < FAR]
        missing = InputError(f"{self.area.title} has a limit for its walls, but none is in sight of it.")
        if not len(ends):
            raise missing
        top = self.floor + self._headroom
        box = [*ends.min(axis=0)[:2] - 0.01, self.floor], [*ends.max(axis=0)[:2] + 0.01, top]
        upright = (np.abs(self.geometry.normals[:, 2]) < 0.3) & (self.geometry.transmittance == 0)
        corners = mesh.clip_to_box(self.geometry.corners[upright], *np.array(box))[0]
        if not len(corners):
            raise missing
        points, triangle = mesh.points_on(corners, 8 * _SURFACE_POINTS)
        normals = unit(mesh.area_vectors(corners))[triangle]
        points, normals = np.vstack([points, points]), np.vstack([normals, -normals])
        raised = points * [1, 1, 0] + max(self._overhead, top - 0.3) * UP + 0.05 * normals
        seen = visibility(tree, points[:, None] + LIFT * normals[:, None], eyes[:16]).max(axis=1) == 1
        kept = np.flatnonzero(seen & (cast(tree, raised, -normals)[1] < 0.35))
        if not len(kept):
            raise missing
        kept = kept[np.argsort(np.arange(len(kept)) * 0.7548776662 % 1)[: 2 * _SURFACE_POINTS]]
        return CalculationSurface.even("wall", points[kept], normals[kept])

    @cached_property
    def room_sides_m(self) -> Array:
        """From wall to wall along the room's two axes."""
        reach = cast(self.geometry.tree, self.eyes[:, None] * [1, 1, 0] + self._overhead * UP, VIEWS)[1]
        return np.median(reach[:, :2] + reach[:, 2:], axis=0)

    def reflectances(self, by_triangle: Array) -> tuple[float, float, float]:
        """The means for ceiling, walls and floor, as the eyes see them. The sky counts as black."""
        directions = lattice.canonical(128)
        found = cast(self.geometry.tree, self.eyes[:, None], directions)[0]
        rise = np.where(
            found < 0, directions[:, 2], np.abs(self.geometry.normals[found, 2]) * np.sign(directions[:, 2])
        )
        seen = np.where(found < 0, 0, by_triangle[found])
        ceiling, walls, floor = (
            round(float(seen[kind].mean()), 2) if kind.any() else 0.0
            for kind in (rise > 0.5, np.abs(rise) <= 0.5, rise < -0.5)
        )
        return ceiling, walls, floor

    @cached_property
    def _headroom(self) -> float:
        reach = cast(self.geometry.tree, self.eyes, UP)[1]
        return float(np.median(reach[reach < FAR])) + self.area.zone.eye_height if reach.min() < FAR else 3.0

    @property
    def _overhead(self) -> float:
        """A level above furniture and below the ceiling."""
        return self.floor + min(2.1, 0.85 * self._headroom)
