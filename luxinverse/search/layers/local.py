"""The ways to set out a local layer: over a table, under a hood, before a board, on the wall at a bed or a basin."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from itertools import product

import numpy as np
import shapely

from ...arrays import UP, Array, unit
from ...building import polygons
from ...design.mounting.tiles import is_whole_tiles
from ...design.schemes.scheme import Layer, Place
from ...geometry.prepare import Geometry
from ...geometry.rays import AROUND, cast
from .ceiling import WholeCeiling, over
from .places import OVER_THE_EYES_M, Run
from .placing import apart_by
from .set_out import Body, SetOut, TileGrid, axes_at

PENDANT_PITCHES_M, _CEILING_PITCHES_M, _HOOD_PITCHES_M = (1.1, 0.8), (2.0, 1.4, 1.0, 0.7), (1.15, 1.6, 3.0)
_LINEAR_PITCHES_M = (3.0, 1.8, 1.45)
_BETWEEN_STRIPS_M = 0.02
_WASH_PITCHES_M, _WALL_PITCHES_M = (1.8, 1.3, 1.0, 0.75), (2.4, 1.6)
_THROWS = (0.45, 0.7)  # from a board to its row, over the height from the board's middle to the ceiling
_STEEP_THROW, _WINDOW_THROWS = 0.3, (0.3, 0.16)
_SUSPENSION_M = (0.3, 6.0)
_COVER_M = (0.35, 1.4)  # a cupboard or a hood is this far over its top
HOOD_M = 0.7  # what is deeper is no cupboard
_HEADROOM_M, _FROM_A_LADDER_M = 1.9, 3.6
_M2_A_WALL, _CLEAR_OF_WALL_LIGHTS_M = 45.0, 0.4
_UNDER_WALL_LIGHTS_M = 1.15  # furniture may be as high as a counter
_AISLE_PITCHES, _IN_A_NOOK = 3, 0.8  # that are tried; and of the widest pitch
_BEHIND_GLASS_M, _FROM_PENDANTS_M = 0.35, 0.45
_BESIDE_A_BED_M, _DOUBLE_BED_M = 0.2, 1.25
_CLOSEST_WASH_M, _IN_A_CORNER_M = 0.45, 0.8
_OVER_A_PICTURE_M, _TABLE_AT_A_WALL_M, _CLOSEST_WALL_LIGHTS_M = 0.15, 2.2, 1.0
_FROM_A_BLIND_M = 0.55
_WASH_REACH, _OVERHANG = 1.1, 1.25  # times the length of a board: that its row takes as a rule, and at most
_A_DESK_LAMP_M, _OVER_A_DESK_M = 1.7, 0.42  # of desk that one lights; and its head
_CROOKED_M = 0.05
_WIDE_CUBICLE_M = 1.0
_ON_A_BAR_M = 0.06  # all that are so near to a bar go to the same side of it
_NUDGE_M = 0.65  # a luminaire may be this far from where it is wanted


@dataclass(eq=False)
class Setter:
    """Each method gives the set-outs of one `place`, for some runs that are lit alike."""

    geometry: Geometry
    ceilings: list[WholeCeiling]
    layer: Layer
    floor_z: float
    body: Body
    sides_m: Array  # the product's own length and width
    hung: bool
    aimed: bool
    tiles: Callable[[WholeCeiling], TileGrid | None]
    pendants: list[Run]  # the tops that other layers hang over
    narrowest_m: float  # of its runs

    @property
    def is_let_in(self) -> bool:
        """Only then must it keep to the tiles."""
        return is_whole_tiles(self.sides_m, self.ceilings[0].module_m) if self.ceilings[0].module_m else False

    @property
    def _module_m(self) -> float:
        return self.ceilings[0].module_m * (self.is_let_in and not self._keeps_to_its_task)

    @property
    def _keeps_to_its_task(self) -> bool:
        """A small body over a top or a narrow cubicle lies anywhere in its tile, and not in the middle."""
        is_tight = self.layer.place == "over" or (self.layer.place == "cubicles" and self.narrowest_m < _WIDE_CUBICLE_M)
        return is_tight and self.side_m <= self.ceilings[0].module_m / 2

    @property
    def side_m(self) -> float:
        return float(self.sides_m[0])

    def set_outs(self, runs: list[Run]) -> list[SetOut]:
        ways: dict[Place, Callable[[list[Run]], Iterator[SetOut | None]]] = {
            "over": self._over,
            "wall_lights": self._wall_lights,
            "under": self._under,
            "hood": self._under,
            "bedhead": self._bedheads,
            "bedside": self._bedsides,
            "mirror": self._mirrors,
            "wash": lambda own: self._washes(own, _WASH_PITCHES_M, _THROWS),
            "behind": lambda own: self._washes(own, _WASH_PITCHES_M[2:0:-1], _THROWS[:1]),
            "above": self._above,
            "beside": self._beside,
            "on": self._on_desks,
            "walls": lambda own: (one for one in self._washes(own, _WALL_PITCHES_M, (0.6,)) if one and len(one) > 1),
            "shop_windows": self._shop_windows,
            "aisles": self._aisles,
            "nooks": self._nooks,
            "cubicles": self._nooks,
            "landings": self._landings,
            "flights": self._flights,
        }
        found = {
            np.hstack([one.points, one.along, one.normals if one.aims is None else one.aims]).round(3).tobytes(): one
            for one in ways[self.layer.place](runs)
            if one
        }
        return list(found.values())

    @property
    def has_one_way(self) -> bool:
        """Whether the first set-out that can be built is the one that a designer would draw, and the rest are not."""
        return self.layer.place in ("over", "behind") or self.aimed

    def _pitches(self, usual_m: tuple[float, ...]) -> list[float]:
        return list(dict.fromkeys(min(one, self.layer.spacing) for one in usual_m))

    def _over(self, runs: list[Run]) -> Iterator[SetOut | None]:
        if self.hung:
            pitches = self._pitches(_LINEAR_PITCHES_M * self.body.is_long + PENDANT_PITCHES_M)
            yield from sorted((self._hung(runs, pitch) for pitch in pitches), key=self._meets_a_beam)
        else:
            for pitch in self._pitches(_CEILING_PITCHES_M[: 2 if self.body.is_long else None]):
                yield self._on_the_ceiling(*_spaced(runs, pitch, module_m=self._module_m))

    def _meets_a_beam(self, pendants: SetOut) -> bool:
        beams = polygons.union(one.plan for ceiling in self.ceilings for one in ceiling.beams)
        return not self.body.is_long and bool(polygons.holds(polygons.grown(beams, 0.08), pendants.points).any())

    def _hung(self, runs: list[Run], pitch: float) -> SetOut:
        points, along, closest = _spaced(runs, pitch, closest_m=self.side_m + _BETWEEN_STRIPS_M)
        lowest = points[:, 2] + 0.75
        soffit = points[:, 2] + 0.1 + cast(self.geometry.tree, points + 0.1 * UP, UP)[1]
        highest = soffit.min() - _SUSPENSION_M[0] - 0.05 if self.body.is_long else np.inf
        points[:, 2] = np.maximum(min(self.floor_z + self.layer.height, highest), lowest)
        reach = soffit - points[:, 2]
        hung = SetOut(points, np.tile(-UP, (len(points), 1)), along, frozenset(["pendant"]))
        longest = min(closest, *(run.length_m for run in runs)) / (1 if self.body.is_long else 2)
        can_hang = (reach > _SUSPENSION_M[0]) & (reach < _SUSPENSION_M[1]) & ~self._before_glass(points, runs)
        return replace(hung, longest_m=longest).some(can_hang)

    def _before_glass(self, points: Array, runs: list[Run]) -> np.bool_:
        """Whether the decorative pendants of a single top would be in the way of a blind."""
        found, reach = cast(self.geometry.tree, points[:, None], AROUND)
        is_near = (reach < _FROM_A_BLIND_M) & (self.geometry.transmittance[found] > 0)
        return is_near.any() & (len(runs) == 1) & (not self.body.is_long)

    def _above(self, heads: list[Run]) -> Iterator[SetOut | None]:
        starts, _, _ = _spaced(heads, _WALL_PITCHES_M[1])
        ways = -_facing(heads, _WALL_PITCHES_M[1])
        yield self._on_walls(starts + _OVER_A_PICTURE_M * UP - 0.3 * ways, ways, 0.6)

    def _beside(self, feet: list[Run]) -> Iterator[SetOut | None]:
        points = np.array([one.centre for one in feet]) + self.layer.height * UP
        yield SetOut(points, np.tile(-UP, (len(points), 1)), _along(feet), frozenset(["standing"]))

    def _on_desks(self, desks: list[Run]) -> Iterator[SetOut | None]:
        """The head of a lamp reaches over the far half."""
        heads = [one._replace(centre=one.centre + one.width_m / 8 * self._to_the_wall(one, 0.4)) for one in desks]
        points, along, _ = _spaced(heads, _A_DESK_LAMP_M)
        yield SetOut(points + _OVER_A_DESK_M * UP, np.tile(-UP, (len(points), 1)), along, frozenset(["standing"]))

    def _aisles(self, runs: list[Run]) -> Iterator[SetOut | None]:
        """At one pitch, and also with the outer ones near the ends, where the light falls off."""
        height, longest = self.ceilings[0].height_m, max(run.length_m for run in runs)
        closest = max(self.side_m + 0.02, 0.25 * height)
        pitches = [longest / count for count in range(1, int(longest / closest) + 2)]
        regular = [
            one for one in pitches if one <= min(self.ceilings[0].widest_pitch_m, self.layer.spacing)
        ] or pitches[-1:]
        for pitch, reach in product(regular[:_AISLE_PITCHES], (1.0, 1.2)):
            yield self._on_the_ceiling(*_spaced(runs, pitch, reach, self._module_m))

    def _nooks(self, runs: list[Run]) -> Iterator[SetOut | None]:
        points, along, closest = _spaced(runs, self._nook_pitch_m, module_m=self._module_m)
        for way in (along, np.cross(UP, along))[: 1 + self.body.is_long]:
            yield self._on_the_ceiling(points, way, closest)

    @property
    def _nook_pitch_m(self) -> float:
        ceiling = self.ceilings[0]
        return _CEILING_PITCHES_M[0] if self.layer.place == "cubicles" else _IN_A_NOOK * ceiling.widest_pitch_m

    def _under(self, runs: list[Run]) -> Iterator[SetOut | None]:
        """The runs are the undersides."""
        widest = min(run.width_m for run in runs)
        is_a_hood, end_to_end = widest > HOOD_M, self.side_m + _BETWEEN_STRIPS_M
        for pitch, back in product(
            (end_to_end, *self._pitches(_HOOD_PITCHES_M) * is_a_hood), (0.0, 0.1)[: 2 - is_a_hood]
        ):
            counts = [max(int(run.length_m / pitch + 0.5 * (pitch > end_to_end) + 0.1), 1) for run in runs]
            moved = [run._replace(centre=run.centre + back * self._to_the_wall(run)) for run in runs]
            each = [run.spaced(run.length_m / count) for run, count in zip(moved, counts, strict=True)]
            points, along = np.vstack(each), np.repeat(_along(runs), counts, axis=0)
            mountings = frozenset(["surface", *["recessed"] * is_a_hood])
            longest = min(run.length_m / count for run, count in zip(runs, counts, strict=True)) + 0.02
            yield SetOut(points - 0.02 * UP, np.tile(-UP, (len(points), 1)), along, mountings, None, longest, widest)

    def _to_the_wall(self, run: Run, above_m: float = -0.1) -> Array:
        ways = np.array([run.across, -run.across])
        return ways[cast(self.geometry.tree, run.centre + above_m * UP, ways)[1].argmin()]

    def _bedheads(self, beds: list[Run]) -> Iterator[SetOut | None]:
        """Each bed's run leads to its head."""
        starts = np.array([bed.centre + bed.along * (bed.length_m / 2 - 0.5) for bed in beds])
        yield self._on_walls(polygons.at_height(starts, self.floor_z + self.layer.height), _along(beds), 1.1)

    def _bedsides(self, beds: list[Run]) -> Iterator[SetOut | None]:
        """A single bed has one over its head. A double one has one at each side; or, in a corner, over each pillow."""
        starts, ways = list[Array](), list[Array]()
        for bed in beds:
            chest = np.append((bed.centre + bed.along * (bed.length_m / 2 - 0.8))[:2], self.floor_z + self.layer.height)
            sides, aside = np.array([-bed.across, bed.across]), bed.width_m / 2 + _BESIDE_A_BED_M
            has_room = cast(self.geometry.tree, chest, sides)[1].min() > aside + _BESIDE_A_BED_M
            own = chest + sides * (aside if has_room else bed.width_m / 4) if bed.width_m > _DOUBLE_BED_M else [chest]
            starts, ways = [*starts, *own], ways + [bed.along] * len(own)
        yield self._on_walls(np.array(starts), np.array(ways), 1.4)

    def _mirrors(self, runs: list[Run]) -> Iterator[SetOut | None]:
        starts = polygons.at_height(_spaced(runs, 1.1)[0], self.floor_z + self.layer.height)
        found, reach = cast(self.geometry.tree, starts[:, None], AROUND)
        nearest = reach.argmin(axis=1)
        normals = self.geometry.normals[found[np.arange(len(starts)), nearest]]
        ways = normals * np.sign((normals * AROUND[nearest]).sum(axis=1, keepdims=True))
        yield self._on_walls(starts, unit(ways * [1, 1, 0]), 0.6)

    def _washes(
        self, runs: list[Run], pitches_m: tuple[float, ...], throws: tuple[float, ...]
    ) -> Iterator[SetOut | None]:
        """The row comes nearer than usual only to keep clear of pendants."""
        throws = (throws[0], _STEEP_THROW) if self.aimed else throws  # a flatter spot would dazzle
        rows = list(filter(None, self._wash_rows(runs, self._pitches(pitches_m), throws)))
        if rows and _STEEP_THROW not in throws and max(map(self._from_pendants_m, rows)) < _FROM_PENDANTS_M:
            rows += filter(None, self._wash_rows(runs, self._pitches(pitches_m), (_STEEP_THROW,)))
        gaps = list(map(self._from_pendants_m, rows))
        yield from (row for row, gap in zip(rows, gaps, strict=True) if gap > max(gaps) - 0.01)

    def _from_pendants_m(self, row: SetOut) -> float:
        """No more than is enough."""
        lines, points = [run._replace(width_m=0).plan for run in self.pendants], shapely.points(row.points[:, :2])
        return min([_FROM_PENDANTS_M, *(float(shapely.distance(line, points).min()) for line in lines)])

    def _shop_windows(self, fronts: list[Run]) -> Iterator[SetOut | None]:
        rows = [one._replace(centre=one.centre + _BEHIND_GLASS_M * one.facing) for one in fronts]
        for pitch in self._pitches(_WASH_PITCHES_M[:1]):
            toward = _facing(fronts, pitch, module_m=self._module_m)
            row = self._on_the_ceiling(*_spaced(rows, pitch, module_m=self._module_m), toward)
            yield from (self._aimed(row, throw) for throw in _WINDOW_THROWS)

    def _aimed(self, row: SetOut | None, throw: float) -> SetOut | None:
        return (
            replace(row, aims=unit(throw * row.toward - UP)) if row and self.aimed and row.toward is not None else row
        )

    def _wash_rows(self, runs: list[Run], pitches_m: list[float], throws: tuple[float, ...]) -> Iterator[SetOut | None]:
        for pitch, throw in product(pitches_m, throws):
            rows = []
            for run in runs:
                before = run.centre + 0.8 * run.facing
                rise = min(float(cast(self.geometry.tree, before[None], UP)[1][0]), 4.0)
                out = min(max(throw * rise, 0.6), max(self._way_before(run) / 2, _CLOSEST_WASH_M))
                butted = len(run.spaced(pitch)) * (self.side_m + _BETWEEN_STRIPS_M) / _WASH_REACH  # it may overhang
                length = max(run.length_m, butted) if butted < _OVERHANG * run.length_m else run.length_m
                rows.append(run._replace(centre=run.centre + out * run.facing, length_m=length))
            points, along, closest = _spaced(rows, pitch, _WASH_REACH, self._module_m)
            toward = -_facing(rows, pitch, _WASH_REACH, self._module_m)
            own = apart_by(points[:, :2], min(_IN_A_CORNER_M, 0.9 * closest))  # where two rows meet, one ends short
            yield self._aimed(self._on_the_ceiling(points[own], along[own], closest, toward[own]), throw)

    def _way_before(self, face: Run) -> float:
        """How far it is to any tall furniture, over which a row would light nothing."""
        starts = polygons.at_height(face.spaced(0.3) + 0.1 * face.facing, self.floor_z + OVER_THE_EYES_M)
        return 0.1 + float(np.percentile(cast(self.geometry.tree, starts, face.facing)[1].clip(0, 9), 20))

    def _wall_lights(self, walls: list[Run]) -> Iterator[SetOut | None]:
        """Behind every sofa, and on the first walls that have tables at them. Failing those, on one bare wall."""
        most, rows = 1 + int(sum(one.plan.area for one in self.ceilings) / _M2_A_WALL), list[SetOut]()
        for wall in sorted(walls, key=lambda one: not (one.width_m or len(self._tables_at(one)))):
            spaced = self._at_its_tables(wall)
            starts = polygons.at_height(spaced + 0.5 * wall.facing, self.floor_z + self.layer.height)
            around = np.array([-wall.along, wall.along, UP, -UP]) * _CLEAR_OF_WALL_LIGHTS_M
            found, reach = cast(self.geometry.tree, starts[:, None] + around, -wall.facing)
            shell = self.geometry.shell[found]
            is_plain = (np.abs(reach - 0.5) < 0.1) & (np.abs(reach - np.median(reach)) < 0.008)
            clear = (is_plain & (shell == shell[:, :1]) & (self.geometry.transmittance[found] == 0)).all(axis=1)
            top = starts + UP * (cast(self.geometry.tree, starts, UP)[1][:, None] - 0.03)
            clear &= np.abs(cast(self.geometry.tree, top, -wall.facing)[1] - 0.5) < 0.1  # or it is a cupboard's front
            clear &= (
                cast(self.geometry.tree, starts - 0.35 * wall.facing, -UP)[1] > self.layer.height - _UNDER_WALL_LIGHTS_M
            )
            is_called_for = wall.width_m or len(self._tables_at(wall))
            if clear.mean() > 0.7 and (len(rows) < most or wall.width_m) and (is_called_for or not rows):
                rows.append(self._on_walls(starts[clear], np.tile(-wall.facing, (clear.sum(), 1)), 0.6))
        yield _joined(rows) if rows else None

    def _at_its_tables(self, wall: Run) -> Array:
        """Places along a wall: one for each table that stands at it, or else evenly spaced."""
        along = self._tables_at(wall)
        if len(along) > 1 and np.diff(along).min() > _CLOSEST_WALL_LIGHTS_M and not wall.width_m:
            return wall.centre + np.outer(along, wall.along)
        if len(along) == 1 and not wall.width_m:  # a pair flanks it
            half = min(_CLOSEST_WALL_LIGHTS_M, wall.length_m / 2 - abs(along[0]) - 0.4)
            return wall.centre + np.outer(along + half * np.array([-1, 1] if half > 0.6 else [0]), wall.along)
        return wall.spaced(wall.length_m / 2 if wall.width_m else min(_WALL_PITCHES_M[0], wall.length_m / 2))

    def _tables_at(self, wall: Run) -> Array:
        """How far along it from its middle."""
        steps = np.reshape([one.centre for one in self.pendants], (-1, 3)) - wall.centre
        is_at_it = (steps @ wall.facing < _TABLE_AT_A_WALL_M) & (np.abs(steps @ wall.along) < wall.length_m / 2 - 0.4)
        return np.sort((steps @ wall.along)[is_at_it & (steps @ wall.facing > 0)])

    def _landings(self, runs: list[Run]) -> Iterator[SetOut | None]:
        """Where the ceiling is out of reach from a ladder, the light is better on a wall."""
        for pitch in 3.6, 1.8:
            points, along, closest = _spaced(runs, pitch)
            yield (overhead := self._on_the_ceiling(points, along, closest))
            high = cast(self.geometry.tree, points + _HEADROOM_M * UP, UP)[1] > _FROM_A_LADDER_M - _HEADROOM_M
            if overhead and high.any():
                starts, ways = points[high] + self.layer.height * UP, np.cross(UP, along[high])
                both = cast(self.geometry.tree, starts[:, None], np.stack([ways, -ways], axis=1))[1]
                on_walls = self._on_walls(starts, ways * np.where(both[:, :1] < both[:, 1:], 1, -1), 1.5)
                low = self._on_the_ceiling(points[~high], along[~high], closest)
                if len(on_walls) == high.sum():
                    yield replace(_joined([*filter(None, [low]), on_walls]), oddness=-1.0)

    def _flights(self, treads: list[Run]) -> Iterator[SetOut | None]:
        starts, ways = np.array([one.centre for one in treads]) + self.layer.height * UP, _along(treads)
        both = cast(self.geometry.tree, starts[:, None], np.stack([ways, -ways], axis=1))[1]
        reach = max(one.length_m for one in treads) / 2 + 0.4
        yield self._on_walls(starts, ways * np.where(both[:, :1] < both[:, 1:], 1, -1), reach)

    def _on_walls(self, starts: Array, ways: Array, reach_m: float) -> SetOut:
        """Where rays meet a wall that is not glass."""
        geometry = self.geometry
        found, reach = cast(geometry.tree, starts, ways)
        normals = geometry.normals[found] * -np.sign((geometry.normals[found] * ways).sum(axis=1, keepdims=True))
        met = (reach < reach_m) & (geometry.transmittance[found] == 0) & ((normals * ways).sum(axis=1) < -0.9)
        normals = unit(normals[met] * [1, 1, 0])
        return SetOut(starts[met] + reach[met, None] * ways[met], normals, np.cross(UP, normals), frozenset())

    def _on_the_ceiling(
        self, points: Array, along: Array, longest_m: float, toward: Array | None = None
    ) -> SetOut | None:
        """Each on the lowest ceiling over it: clear of its edges, square to it, and in whole tiles."""
        found, left = [], np.ones(len(points), bool)
        for ceiling in sorted(self.ceilings, key=lambda one: one.lead.sheet.corners[..., 2].mean()):
            tiles, axes = self.tiles(ceiling), axes_at(ceiling.parts[0].angle)
            ways = np.abs(along[:, :2] @ axes.T).argmax(axis=1)
            headings = axes[ways] if tiles or toward is None else along[:, :2]
            headings = headings if self.body.is_long or toward is not None else np.tile(axes[0], (len(points), 1))
            xy = self._nudged(ceiling, points[:, :2], headings)
            if tiles and self._keeps_to_its_task:
                xy = tiles.off_the_bars(xy, self.side_m)
            elif tiles and self.is_let_in:
                xy = np.reshape([self._in_a_tile(ceiling, tiles, *one) for one in zip(xy, ways, strict=True)], (-1, 2))
            set_out, free = ceiling.set_out(xy, headings, tiles)
            free &= left & (np.linalg.norm(xy - points[:, :2], axis=1) < _NUDGE_M)
            if toward is not None and not tiles:  # a row is straight, or ends short
                free &= np.abs(((xy - points[:, :2]) * toward[:, :2]).sum(axis=1)) < _CROOKED_M
            free &= over(ceiling.lead, xy)[0][:, 2] > points[:, 2] + (
                _HEADROOM_M if self.layer.place == "landings" else 0.3
            )
            if toward is not None or self.layer.place == "nooks":  # it would light only a cupboard's top
                free &= ~polygons.holds(ceiling.obstructions, xy)
            found += [replace(set_out, toward=toward, longest_m=longest_m).some(free)] * bool(free.any())
            left &= ~free
        return _joined(found) if found else None

    def _in_a_tile(self, ceiling: WholeCeiling, tiles: TileGrid, xy: Array, way: int) -> Array:
        """The nearest that is not cut by a wall."""
        steps, axes = np.indices((3, 3)).reshape(2, -1).T - 1, axes_at(tiles.angle)
        near = tiles.snapped(xy, np.array(self.body.tiles[:: 1 - 2 * way])) + tiles.module_m * steps @ axes
        is_cut = shapely.distance(ceiling.plan.boundary, shapely.points(near)) < tiles.module_m / 2 - 0.02
        is_cut |= ~polygons.holds(ceiling.plan, near)
        return near[(np.linalg.norm(near - xy - _ON_A_BAR_M * axes.sum(axis=0), axis=1) + 9 * is_cut).argmin()]

    def _nudged(self, ceiling: WholeCeiling, xy: Array, along: Array) -> Array:
        inner = polygons.grown(ceiling.plan, -max(self.body.width_m / 2 + ceiling.lead.gap_m, 0.3))
        cramped = ~ceiling.holds(xy, along, self.body.length_m, self.body.width_m) if len(xy) else np.zeros(0, bool)
        xy = xy.copy()
        if cramped.any() and not inner.is_empty:
            xy[cramped] = shapely.get_coordinates(shapely.shortest_line(inner, shapely.points(xy[cramped])))[::2]
        return xy


def undersides(geometry: Geometry, top: Run, ceiling_z: float) -> list[Run]:
    """Of the cupboards, shelves or hood over a top: the line along each that is nearest to the top's middle."""
    offsets = np.arange(-top.width_m / 2 + 0.025, top.width_m / 2, 0.05)
    spine = top.spaced(0.05)
    reach = cast(geometry.tree, spine[:, None] + offsets[:, None] * top.across + 0.02 * UP, UP)[1] + 0.02
    covered = (reach > _COVER_M[0]) & (reach < min(_COVER_M[1], ceiling_z - top.centre[2] - 0.2))
    level = np.where(covered.sum(axis=1) > 3, np.where(covered, reach, 9.0).min(axis=1), 0.0)
    found = []
    for stretch in np.split(np.arange(len(spine)), np.flatnonzero(np.abs(np.diff(level)) > 0.05) + 1):
        band = offsets[covered[stretch].mean(axis=0) > 0.8]
        if level[stretch[0]] and len(stretch) >= 10 and len(band) > 3:
            aside = float(np.clip(0, band[0] + 0.05, band[-1] - 0.05))
            centre = spine[stretch].mean(axis=0) + aside * top.across + float(np.median(level[stretch])) * UP
            width = 2 * min(aside - band[0], band[-1] - aside) + 0.05
            found.append(Run(centre, top.along, len(stretch) * top.length_m / len(spine), float(width)))
    return found


def _along(runs: list[Run]) -> Array:
    return np.array([run.along for run in runs])


def _spaced(
    runs: list[Run], pitch_m: float, reach: float = 1.0, module_m: float = 0.0, closest_m: float = 1e-3
) -> tuple[Array, Array, float]:
    """The points along all the runs, the direction at each, and the least distance between two of one run."""
    each = [run.spaced(pitch_m, reach, closest_m) for run in runs]
    if module_m:  # whole tiles apart, and so many that the row is as long as before
        step = module_m * max(int(reach * pitch_m / module_m + 0.2), 1)
        each = [run._replace(length_m=len(run.spaced(step)) * step).spaced(step) for run in runs]
    closest = min((float(np.linalg.norm(one[1] - one[0])) for one in each if len(one) > 1), default=np.inf)
    return np.vstack(each), np.repeat(_along(runs), list(map(len, each)), axis=0), closest + 1e-3


def _facing(runs: list[Run], pitch_m: float, reach: float = 1.0, module_m: float = 0.0) -> Array:
    """At each of the `_spaced` points."""
    return np.vstack([np.tile(run.facing, (len(_spaced([run], pitch_m, reach, module_m)[0]), 1)) for run in runs])


def _joined(parts: list[SetOut]) -> SetOut:
    points, normals, along = (np.vstack([getattr(one, key) for one in parts]) for key in ("points", "normals", "along"))
    toward = np.vstack([0 * one.points if one.toward is None else one.toward for one in parts])
    mountings = frozenset.intersection(
        *(one.mountings for one in parts if not one.on_walls.all()), frozenset(["recessed", "surface", "pendant"])
    )
    return replace(parts[0], points=points, normals=normals, along=along, toward=toward, mountings=mountings)
