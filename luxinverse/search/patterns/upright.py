"""Luminaires for something upright: a straight row before a board, and spots aimed at a picture."""

import math
from collections.abc import Iterator

import numpy as np
import shapely
from shapely import Geometry as Shape

from ...arrays import UP, Array, unit
from ...building import polygons
from ...design.mounting.planes import MountingPlane
from ...geometry.sheets import Sheet
from .pattern import Arrangement, Counts, Nodes, Pattern, Stretch, pitch_of

_CLOSEST_M = 0.2
_IN_LINE_M, _CLEARLY_M = 0.005, 0.2
_ANGLE = math.radians(30)  # from the vertical: steeper light grazes a picture, and flatter light is mirrored in it


class _Before(Pattern):
    is_upright = is_whole = True

    def __init__(self, plane: MountingPlane, lit: Sheet) -> None:
        self._plane, self._sheet = plane, plane.sheet
        self._out = unit(lit.normal * [1, 1, 0])
        self._along = np.cross(UP, self._out)
        own = np.stack([self._along, self._out, UP])
        corners = lit.corners.reshape(-1, 3) @ own.T
        self.centre = (corners.min(axis=0) + corners.max(axis=0)) / 2 @ own
        self.width_m, _, self.height_m = np.ptp(corners, axis=0).tolist()
        self.rise_m = max(float(plane.sheet.corners[..., 2].mean()) - plane.drop_m - self.centre[2], 0.5)
        self.heading = heading = unit(self._along @ plane.sheet.axes[:2].T)
        # C0 stays with the room's axis that is nearest to the wall, as the mount's rotations mean it.
        self._angle = (math.atan2(heading[1], heading[0]) + math.pi / 4) % (math.pi / 2) - math.pi / 4

    def arrangements(self, most: int) -> Iterator[Arrangement]:
        for count in range(1, min(most, max(int(self.width_m / _CLOSEST_M), 2)) + 1):
            yield Arrangement(count, 0.0, self.width_m / count, (count,))

    def _uv(self, offsets_m: Array, out_m: float) -> Array:
        points = self.centre + offsets_m[:, None] * self._along + out_m * self._out + self.rise_m * UP
        return points @ self._sheet.axes[:2].T

    def _in_tiles(self, uv: Array) -> Array:
        """Each node in the nearest whole tiles, where the ceiling has any."""
        if not (module := self._plane.mount.module):
            return uv
        first = self._plane.tile_corner + module * np.array(self.tiles or (1, 1)) / 2
        return first + module * np.floor((uv - first) / module + 0.499)


class Wash(_Before):
    """One straight row, parallel to the board or wall. It is as long as that, or runs on across the room."""

    def __init__(self, plane: MountingPlane, lit: Sheet, tiles: tuple[int, int] | None = None) -> None:
        super().__init__(plane, lit)
        self.tiles = tiles
        self.detour_m = float(plane.plan.distance(shapely.points(self._uv(np.zeros(1), self._out_m(0))[0])))
        line = polygons.intersection(shapely.LineString(self._uv(np.array([-1e3, 1e3]), self._out_m(0))), plane.plan)
        ends = (shapely.get_coordinates(line) - self._uv(np.zeros(1), 0)) @ self.heading
        self._across_m = 2 * min(ends.max(initial=0), -ends.min(initial=0), 1.5 * self.width_m)

    def arrangements(self, most: int) -> Iterator[Arrangement]:
        for arrangement in super().arrangements(most):
            yield arrangement._replace(counts=(arrangement.size, False))
            if arrangement.size > 1 and self._across_m > 1.2 * self.width_m:
                yield Arrangement(arrangement.size, 0.0, self._across_m / arrangement.size, (arrangement.size, True))

    @property
    def strip(self) -> Shape:
        """Of the ceiling, which an array leaves to the row."""
        ends = np.array([-0.5, 0.5]) * self.width_m
        return shapely.Polygon(np.vstack([self._uv(ends, -0.1), self._uv(ends[::-1], self._out_m(0.8))]))

    def in_line(self, counts: Counts, stretch: Stretch, others: Array) -> Stretch:
        """The nearest stretch at which each node is in line with one of some others, or clearly not."""
        play = [] if self.tiles else np.linspace(-1, 1, 201).round(2).tolist()
        for along in sorted([stretch[0], *play], key=lambda one: abs(one - stretch[0])):
            nodes = self.nodes(counts, tried := (float(along), *stretch[1:]))
            apart = np.abs((nodes.uv[:, None] - others) @ self.heading).min(axis=1)
            if ((apart < _IN_LINE_M) | (apart > _CLEARLY_M)).all():
                return tried
        return stretch

    def _out_m(self, stretch: float) -> float:
        return round(self.rise_m * (0.62 + 0.3 * stretch), 2)

    def play(self, counts: Counts) -> tuple[bool, ...]:
        return counts[0] > 1, True

    def nodes(self, counts: Counts, stretch: Stretch) -> Nodes:
        count, across = counts
        # A board's ends are lit from one side only, so its row reaches further than an array would.
        length_m = self._across_m if across else self.width_m * (1 + 0.15 * (1 + stretch[0]) / count)
        pitch = pitch_of(length_m, count, stretch[0])
        if module := self._plane.mount.module:
            pitch = module * max(round(pitch / module), 1)
        uv = self._uv(pitch * (np.arange(count) - (count - 1) / 2), self._out_m(stretch[1]))
        return Nodes(self._in_tiles(uv), 0.0 if module else self._angle)


class Spotlights(_Before):
    """Side by side on the nearest stretch of a track or ceiling, each aimed at its own share of the picture."""

    is_aimed = True

    def __init__(self, plane: MountingPlane, lit: Sheet) -> None:
        super().__init__(plane, lit)
        width = float(np.ptp(plane.sheet.extent[:, :2], axis=0).min())
        self._track = polygons.grown(plane.plan, -min(0.499 * width, 0.2)) or plane.plan

    @property
    def detour_m(self) -> float:
        """From the best place for a spot to the nearest that there is."""
        return float(self._track.distance(shapely.points(self._uv(np.zeros(1), self.rise_m * math.tan(_ANGLE))[0])))

    def play(self, counts: Counts) -> tuple[bool, ...]:
        return counts[0] > 1, counts[0] > 1, True

    def nodes(self, counts: Counts, stretch: Stretch) -> Nodes | None:
        (count,), (apart, splay, tilt) = counts, stretch
        shares = self.width_m / count * (np.arange(count) - (count - 1) / 2)
        wanted = shapely.points(self._uv(shares * 2.0 ** (1 + apart), self.rise_m * math.tan(_ANGLE)))
        uv = shapely.get_coordinates(shapely.shortest_line(self._track, wanted))[::2]
        # A little under the middle, since the foot of a picture is farther off.
        low = self.centre + self.height_m * (0.3 * tilt - 0.12) * UP
        return Nodes(self._in_tiles(uv), self._angle, low + (shares * (1 + 0.7 * splay))[:, None] * self._along)
