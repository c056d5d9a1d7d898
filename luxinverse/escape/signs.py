"""Exit signs: one over each door on the way out, and more until one is in sight ahead from everywhere on a route."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy.spatial import cKDTree

from ..arrays import UP, Array, unit
from ..building import polygons
from ..building.parts import parts_of
from ..geometry.rays import cast, visibility
from .needs import RoomNeeds

SIGN_HEIGHT_M, SIGN_WATTS = 0.15, 2.0  # of the generic sign
_EYES_M, _OVER_A_DOOR_M, _HIGHEST_M = 1.6, 2.25, 2.5
_STEP_M, _UNDER_IT_M = 0.5, 1.0  # nearer than this, one has reached a sign
_SLANT = np.cos(np.radians(80))
_FROM_LUMINAIRES_M = 0.5


class LocalSign(NamedTuple):
    position: Array
    facing: Array
    direction: Array
    double_sided: bool


@dataclass(eq=False)
class Signposting:
    needs: RoomNeeds
    luminaires: Array  # [luminaire, xyz], which signs keep clear of
    beyond: list[LocalSign]  # of the rooms that this one is open to

    @property
    def reach_m(self) -> float:
        return self.needs.standard.sign_heights * SIGN_HEIGHT_M

    @cached_property
    def placed(self) -> tuple[list[LocalSign], Array]:
        """The signs, and the places from which none can be seen."""
        signs, (eyes, _) = list(self._over_doors()), self._walkers
        unseen = ~self._seen(signs + self.beyond).any(axis=0)
        spare = list(self._hung()) if unseen.any() else []
        seen = self._seen(spare)
        while unseen.any() and len(spare) and (gains := (seen & unseen).sum(axis=1)).max():
            signs.append(spare[best := int(gains.argmax())])
            unseen &= ~seen[best]
        return signs, eyes[unseen]

    def _over_doors(self) -> Iterator[LocalSign]:
        needs = self.needs
        is_signed = needs.is_on_a_route or needs.room.area_m2 > needs.standard.open_area_m2
        for passage in (one for one in needs.onward if is_signed and one.kind == "door"):
            side = passage.side(needs.room)
            point = self._under_the_ceiling(side.at - 0.08 * side.outward, _OVER_A_DOOR_M)
            yield LocalSign(point, -side.outward, side.outward, False)

    @cached_property
    def _steps(self) -> tuple[Array, Array, Array]:
        """Feet along the room's lines, with the direction in which each was reached and in which it goes on."""
        needs, feet, before, after = self.needs, [], [], []
        level = [polygons.at_height(one, needs.air.z) for one in (*needs.lines.branches, *needs.marks.routes)]
        for line in (*level, needs.down_the_stairs):
            ways = unit(np.diff(line, axis=0) * [1, 1, 0])
            for i, (start, end) in enumerate(pairwise(line)):
                count = max(round(float(np.linalg.norm(end - start)) / _STEP_M), 1)
                feet += list(np.linspace(start, end, count, endpoint=False))
                before += [ways[max(i - 1, 0)], *[ways[i]] * (count - 1)]
                after += [ways[i]] * count
        return np.reshape(feet, (-1, 3)), np.reshape(before, (-1, 3)), np.reshape(after, (-1, 3))

    @cached_property
    def _walkers(self) -> tuple[Array, Array]:
        """Their eyes and their directions. Those beside the lines may look any way."""
        feet, _, ways = self._steps
        beside = [one.sensors.points[::29] for one in self.needs.areas if one.role == "escape route"]
        feet = np.vstack([feet, *beside * bool(self.needs.onward)])
        eyes, ways = feet + _EYES_M * UP, np.vstack([ways, np.zeros((len(feet) - len(ways), 3))])
        clear = self.needs.air.holds(eyes) & polygons.holds(polygons.grown(self.needs.air.free, -0.15), eyes)
        return eyes[clear], ways[clear]

    def _hung(self) -> Iterator[LocalSign]:
        """Across the way of those who come. The lines' own places come first, and of those their bends."""
        (feet, before, after), (eyes, ways) = self._steps, self._walkers
        order = np.argsort((before * after).sum(axis=1).round(3), kind="stable")
        beside = eyes[~ways.any(axis=1)] - _EYES_M * UP
        goals = np.vstack([feet, *(one.side(self.needs.room).at for one in self.needs.onward)])
        toward = unit((goals[cKDTree(goals).query(beside)[1]] - beside) * [1, 1, 0]) if len(beside) else beside
        feet, before, after = (
            np.vstack([one[order], more]) for one, more in ((feet, beside), (before, toward), (after, toward))
        )
        inside = (
            polygons.holds(polygons.grown(self.needs.air.free, -0.3), feet) & after.any(axis=1) & before.any(axis=1)
        )
        taken = cKDTree(np.vstack([self.luminaires, np.full(3, 1e9)]) * [1, 1, 0.2])
        for foot, came, goes in zip(feet[inside], before[inside], after[inside], strict=True):
            point = self._under_the_ceiling(foot, _HIGHEST_M)
            if taken.query(point * [1, 1, 0.2])[0] > _FROM_LUMINAIRES_M and point[2] > foot[2] + 1.95:
                yield LocalSign(point, -self._squared(came), self._squared(goes), True)

    @cached_property
    def _headings(self) -> Array:
        axes = np.vstack([part.axes for part in parts_of(self.needs.air.plan)] or [np.eye(2)])
        return polygons.at_height(np.vstack([axes, -axes]), 0.0)

    def _squared(self, way: Array) -> Array:
        """A sign hangs square to the walls."""
        return self._headings[(self._headings @ way).round(6).argmax()]

    def _under_the_ceiling(self, foot: Array, height_m: float) -> Array:
        headroom = _EYES_M + float(cast(self.needs.floor.tree, (foot + _EYES_M * UP)[None], UP)[1][0])
        return foot + min(height_m, headroom - SIGN_HEIGHT_M) * UP

    def _seen(self, signs: list[LocalSign]) -> Array:
        """[sign, walker]. One counts if it is not behind the walker, and does not send them back."""
        eyes, ways = self._walkers
        if not (signs and len(eyes)):
            return np.zeros((len(signs), len(eyes)), bool)
        places, facing, direction, both = (np.array(one) for one in zip(*signs, strict=True))
        steps = (places[:, None] - eyes) * [1, 1, 0]
        far = np.linalg.norm(steps, axis=2)
        slant = -np.einsum("swx,sx->sw", unit(steps), facing)
        is_read = np.where(both[:, None], np.abs(slant), slant) > _SLANT
        is_ahead = (np.einsum("swx,wx->sw", unit(steps), ways) > -0.35) & (
            np.einsum("swx,sx->sw", unit(steps), direction) > -0.8
        )
        seen = ((is_read & is_ahead) | (far < _UNDER_IT_M)) & (far <= self.reach_m)
        sign, walker = np.nonzero(seen)
        seen[sign, walker] = visibility(self.needs.floor.tree, eyes[walker], places[sign]) > 0
        return seen
