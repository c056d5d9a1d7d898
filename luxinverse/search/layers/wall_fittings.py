"""The set-outs of layers on walls: at beds, over basins and pictures, by tables and sofas, and on stairs."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from ...arrays import UP, Array, unit
from ...building import polygons
from ...geometry.rays import AROUND, cast
from .places import Run
from .set_out import SetOut
from .site import HEADROOM_M, WALL_PITCHES_M, Site, along_each, facing_at, joined, spaced_along

_FROM_A_LADDER_M = 3.6
_M2_A_WALL, _CLEAR_OF_WALL_LIGHTS_M = 45.0, 0.4
_UNDER_WALL_LIGHTS_M = 1.15  # furniture may be as high as a counter
_BESIDE_A_BED_M, _DOUBLE_BED_M, _BETWEEN_TWINS_M = 0.2, 1.25, 1.0
_OVER_A_PICTURE_M, _TABLE_AT_A_WALL_M, _CLOSEST_WALL_LIGHTS_M = 0.15, 2.2, 1.0
_BY_A_WINDOW_M = 0.3  # its curtain takes
_A_BASIN_M = 0.85  # of a vanity
_LONGEST_TABLE_M = 2.6  # what is longer is a counter
_TO_A_BEDHEAD_M = 1.4  # from the chest of whoever lies there to the wall


@dataclass(eq=False)
class WallFittings:
    site: Site

    def above(self, heads: list[Run]) -> Iterator[SetOut | None]:
        starts, _, _ = spaced_along(heads, WALL_PITCHES_M[1])
        ways = -facing_at(heads, WALL_PITCHES_M[1])
        yield self.site.on_walls(starts + _OVER_A_PICTURE_M * UP - 0.3 * ways, ways, 0.6)

    def bedheads(self, beds: list[Run]) -> Iterator[SetOut | None]:
        """Each bed's run leads to its head."""
        starts = np.array([bed.centre + bed.along * (bed.length_m / 2 - 0.5) for bed in beds])
        yield self.site.on_walls(
            polygons.at_height(starts, self.site.floor_z + self.site.layer.height), along_each(beds), 1.1
        )

    def bedsides(self, beds: list[Run]) -> Iterator[SetOut | None]:
        """A single bed has one beside it. A double one has one at each side; or, in a corner, over each pillow."""
        starts, ways = list[Array](), list[Array]()
        for bed in beds:
            chest = np.append(
                (bed.centre + bed.along * (bed.length_m / 2 - 0.8))[:2], self.site.floor_z + self.site.layer.height
            )
            sides, aside = np.array([-bed.across, bed.across]), bed.width_m / 2 + _BESIDE_A_BED_M
            has_room = cast(self.site.geometry.tree, chest, sides)[1].min() > aside + _BESIDE_A_BED_M
            if not len(self.site.on_walls(chest[None], bed.along[None], _TO_A_BEDHEAD_M)) or self._is_furniture(
                chest, bed.along
            ):
                starts.append(chest + bed.along * 0.45)  # its head stands free, so the light is on the wall beside it
                ways.append(sides[cast(self.site.geometry.tree, chest, sides)[1].argmin()])
                continue
            if bed.width_m > _DOUBLE_BED_M:
                own = list(chest + sides * (aside if has_room else bed.width_m / 4))
            else:
                own = [self._beside_a_single_bed(bed, chest, [one for one in beds if one is not bed])]
            starts, ways = [*starts, *own], ways + [bed.along] * len(own)
        yield self.site.on_walls(np.array(starts), np.array(ways), _TO_A_BEDHEAD_M)

    def _beside_a_single_bed(self, bed: Run, chest: Array, others: list[Run]) -> Array:
        """On the side that has a bedside table, or else more room. Over its head, if that side is shared or no good."""
        if any(one.plan.dwithin(bed.plan, _BETWEEN_TWINS_M) for one in others):
            return chest
        tree, sides = self.site.geometry.tree, np.array([-bed.across, bed.across])
        places = chest + sides * (bed.width_m / 2 + _BESIDE_A_BED_M)
        room = cast(tree, chest, sides)[1]
        has_a_table = cast(tree, places + 0.6 * bed.along, -UP)[1] < self.site.layer.height - 0.3
        for side in np.lexsort([-room.round(1), ~has_a_table]):
            ends = places[side] + np.outer([-_BY_A_WINDOW_M, _BY_A_WINDOW_M], bed.across)
            is_plain = len(self.site.on_walls(ends, np.tile(bed.along, (2, 1)), _TO_A_BEDHEAD_M)) == 2
            if is_plain and room[side] > bed.width_m / 2 + 0.4 and not self._is_furniture(places[side], bed.along):
                return np.asarray(places[side])
        return chest

    def _is_furniture(self, start: Array, way: Array) -> bool:
        """Whether what lies that way ends under the ceiling."""
        top = start + UP * (cast(self.site.geometry.tree, start[None], UP)[1][0] - 0.03)
        low, high = cast(self.site.geometry.tree, np.array([start, top]), way)[1]
        return bool(high > low + 0.25)

    def mirrors(self, runs: list[Run]) -> Iterator[SetOut | None]:
        starts = polygons.at_height(spaced_along(runs, _A_BASIN_M)[0], self.site.floor_z + self.site.layer.height)
        found, reach = cast(self.site.geometry.tree, starts[:, None], AROUND)
        nearest = reach.argmin(axis=1)
        normals = self.site.geometry.normals[found[np.arange(len(starts)), nearest]]
        ways = normals * np.sign((normals * AROUND[nearest]).sum(axis=1, keepdims=True))
        yield self.site.on_walls(starts, unit(ways * [1, 1, 0]), 0.6)

    def wall_lights(self, walls: list[Run]) -> Iterator[SetOut | None]:
        """Behind every sofa, and on the first walls that have tables at them. Failing those, on one bare wall."""
        most, rows = 1 + int(sum(one.plan.area for one in self.site.ceilings) / _M2_A_WALL), list[SetOut]()
        for wall in sorted(walls, key=lambda one: not (one.width_m or len(self._tables_at(one)))):
            spaced = self._at_its_tables(wall)
            starts = polygons.at_height(spaced + 0.5 * wall.facing, self.site.floor_z + self.site.layer.height)
            around = np.array([-wall.along, wall.along, UP, -UP]) * _CLEAR_OF_WALL_LIGHTS_M
            found, reach = cast(self.site.geometry.tree, starts[:, None] + around, -wall.facing)
            shell = self.site.geometry.shell[found]
            is_plain = (np.abs(reach - 0.5) < 0.1) & (np.abs(reach - np.median(reach)) < 0.008)
            clear = (is_plain & (shell == shell[:, :1]) & (self.site.geometry.transmittance[found] == 0)).all(axis=1)
            top = starts + UP * (cast(self.site.geometry.tree, starts, UP)[1][:, None] - 0.03)
            clear &= (
                np.abs(cast(self.site.geometry.tree, top, -wall.facing)[1] - 0.5) < 0.1
            )  # or it is a cupboard's front
            clear &= (
                cast(self.site.geometry.tree, starts - 0.35 * wall.facing, -UP)[1]
                > self.site.layer.height - _UNDER_WALL_LIGHTS_M
            )
            is_called_for = wall.width_m or len(self._tables_at(wall))
            if clear.mean() > 0.7 and (len(rows) < most or wall.width_m) and (is_called_for or not rows):
                rows.append(self.site.on_walls(starts[clear], np.tile(-wall.facing, (clear.sum(), 1)), 0.6))
        yield joined(rows) if rows else None

    def _at_its_tables(self, wall: Run) -> Array:
        """Places along a wall: one for each table that stands at it, or else evenly spaced."""
        along = self._tables_at(wall)
        if len(along) > 1 and np.diff(along).min() > _CLOSEST_WALL_LIGHTS_M and not wall.width_m:
            return wall.centre + np.outer(along, wall.along)
        if len(along) == 1 and not wall.width_m:  # a pair flanks it
            half = min(_CLOSEST_WALL_LIGHTS_M, wall.length_m / 2 - abs(along[0]) - 0.4)
            return wall.centre + np.outer(along + half * np.array([-1, 1] if half > 0.6 else [0]), wall.along)
        return wall.spaced(wall.length_m / 2 if wall.width_m else min(WALL_PITCHES_M[0], wall.length_m / 2))

    def _tables_at(self, wall: Run) -> Array:
        """How far along it from its middle."""
        steps = (
            np.reshape([one.centre for one in self.site.pendants if one.length_m < _LONGEST_TABLE_M], (-1, 3))
            - wall.centre
        )
        is_at_it = (steps @ wall.facing < _TABLE_AT_A_WALL_M) & (np.abs(steps @ wall.along) < wall.length_m / 2 - 0.4)
        return np.sort((steps @ wall.along)[is_at_it & (steps @ wall.facing > 0)])

    def landings(self, runs: list[Run]) -> Iterator[SetOut | None]:
        """Where the ceiling is out of reach from a ladder, the light is better on a wall."""
        for pitch in 3.6, 1.8:
            points, along, closest = spaced_along(runs, pitch)
            yield (overhead := self.site.on_the_ceiling(points, along, closest))
            high = cast(self.site.geometry.tree, points + HEADROOM_M * UP, UP)[1] > _FROM_A_LADDER_M - HEADROOM_M
            if overhead and high.any():
                starts, ways = points[high] + self.site.layer.height * UP, np.cross(UP, along[high])
                both = cast(self.site.geometry.tree, starts[:, None], np.stack([ways, -ways], axis=1))[1]
                on_walls = self.site.on_walls(starts, ways * np.where(both[:, :1] < both[:, 1:], 1, -1), 1.5)
                low = self.site.on_the_ceiling(points[~high], along[~high], closest)
                if len(on_walls) == high.sum():
                    yield replace(joined([*filter(None, [low]), on_walls]), oddness=-1.0)

    def flights(self, treads: list[Run]) -> Iterator[SetOut | None]:
        starts, ways = np.array([one.centre for one in treads]) + self.site.layer.height * UP, along_each(treads)
        both = cast(self.site.geometry.tree, starts[:, None], np.stack([ways, -ways], axis=1))[1]
        reach = max(one.length_m for one in treads) / 2 + 0.4
        yield self.site.on_walls(starts, ways * np.where(both[:, :1] < both[:, 1:], 1, -1), reach)
