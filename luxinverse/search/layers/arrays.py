"""The general layer of one ceiling, as a designer would draw it: in one direction and at one pitch.

Nothing irregular is drawn and then penalised. What is not regular is marked so, and tried only if all else fails.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cache, cached_property, partial
from itertools import product

import numpy as np
import shapely
from shapely import Geometry as Shape

from ...arrays import Array
from ...building import polygons
from ...building.parts import Part, with_alcoves
from ...geometry import mesh
from ..patterns.chords import Chords
from ..patterns.pattern import Counts, Pattern
from ..patterns.rings import Rings
from .aisle_rows import AisleRows
from .along_walls import AlongWalls
from .ceiling import WholeCeiling
from .composing import DOWNLIGHT, Composer
from .draft import Draft, Variants, crossings
from .edges import Rule, Walls
from .legs import Leg, legs_of
from .lines import (
    Lines,
    centred,
    free_lines,
    lines_between,
    lines_for_walls,
    lines_in_bays,
    lines_through,
    thinned,
    tiled_lines,
)
from .placing import FROM_WALLS_M, LOPSIDED, KeptClear, Placer, apart_by
from .set_out import Body, SetOut, TileGrid

# The longest cell, over its width: for points of light; for rows of long bodies; and as a last resort.
_LONGEST_CELL, _LONGEST_IN_ROWS, _LONGEST_AT_ALL = 1.55, 2.2, 3.6
_LONGEST_ON_TILES = 1.7  # as a second best, since tiles leave few pitches to choose from
_CLOSEST_M, _CLOSEST = 0.9, 0.3  # pitch, and its share of the ceiling's height
_CROWDED = 0.55  # of the widest pitch
_OUT_OF_STEP = 0.5  # of an array counts as blemishes where it ignores the beams, or crosses the other layers
_ONE_ROW = 1.25  # times the widest pitch: the width that a single row may light, in a room or in a bay
_AT_A_WALL = (0.2, 0.62)  # in pitches: the margins with which an array can run on into a bay
_BESIDE_A_HOOD_M = 0.9  # into bays this deep, an array may run on
_BY_A_WALL_M, _OF_A_WALL, _DEEPEST_CUPBOARD_M = 0.45, 0.25, 1.5
_SHORTEST_WALL_M = 1.5
_OFF_CENTRE = 0.1  # of a leg's width, that its one row may be
_LEAST_CLOSED_UP, _FEW_OFF_PITCH = 24, 0.45  # luminaires; and the share of them in short bays that nobody would mark
_CLOSED_UP_FROM = (0.42, 0.56)  # pitches between a wall and the last row
_ASKEW, _IN_WEDGES = 0.35, 0.5  # radians between two directions; and a share of a ceiling
_WALL_PITCHES, _PULLS = 16, (1.5, 3.0, 6.0)
_LARGEST_COMPOSED_M2 = (150.0, 400.0)  # as a second choice, and as the first. In more, the eye sees only the array
_SHIFT_M, _MOST_SHIFTS = 0.2, 2
_RECTANGULAR, _ROUND = 0.85, 0.9  # of its box, or of the circle around it, that a part fills


@dataclass(eq=False)
class Arrays:
    ceiling: WholeCeiling
    clear: KeptClear
    most: int

    def drafts(self, body: Body) -> list[Draft]:
        if not self.ceiling.aisles:
            return self._over_open_floor(body)
        rows = [one for one in self._aisle_rows.drafts(body) if one.size <= self.most]
        return rows + [replace(one, is_regular=False) for one in self._over_open_floor(body)]

    @cached_property
    def _aisle_rows(self) -> AisleRows:
        return AisleRows(self.ceiling, self.clear)

    def _over_open_floor(self, body: Body) -> list[Draft]:
        parts = self.ceiling.lit_parts
        if self._sprawls:
            return [one for one in self._along_walls(body) if one.size <= self.most]
        legs = legs_of(parts) if len(parts) > 1 and not self._wide else []
        drafts = list(self._lines(legs, body)) if legs else []
        if not any(leg.bends for leg in legs):
            drafts += [one for way in range(1 + body.is_long) for one in self._lattices(body, way)]
        drafts += [one for pattern in self._patterns for one in self._drawn_by(pattern, body)]
        drafts += self._along_walls(body)
        return [one for one in drafts if one.size <= 1.15 * self.most]

    @cached_property
    def _sprawls(self) -> bool:
        """Whether it has legs that run every way, or much of it lies in wedges."""
        parts = self.ceiling.lit_parts
        askew = (one for one in parts if self._squared(one).angle != self._main.angle)
        wedges = (one for one in parts if one.plan.area < _RECTANGULAR * np.ptp(one.walls, axis=0).prod())
        is_skewed = len({round(2 * one.angle / _ASKEW) for one in askew}) > 2
        is_skewed |= sum(one.plan.area for one in wedges) > _IN_WEDGES * sum(one.plan.area for one in parts)
        return len(parts) > 1 and bool(self._wide) and not self.ceiling.module_m and is_skewed

    def _along_walls(self, body: Body) -> Iterator[Draft]:
        """On any other ceiling they are a last resort."""
        ceiling, (closest, widest), walls = self.ceiling, self._pitches_m, self._walls
        tiles = ceiling.given_tiles
        if ceiling.module_m and not tiles:
            tiles = TileGrid.around(ceiling.module_m, self._main.angle, self._main.walls.mean(axis=0), np.ones(2))

        def drawn(pitch_m: float, pull: float) -> SetOut | None:
            xy, along = walls.evened(pitch_m, pull)
            if tiles:
                xy, along = tiles.snapped(xy, np.array(body.tiles)), np.tile(self._main.axes[0], (len(xy), 1))
            set_out = self._placer.placed(xy, along, body, tiles, 0.0, pull)
            return set_out and replace(set_out, is_regular=set_out.is_regular and self._sprawls, blemishes=0)

        for pitch in np.geomspace(max(closest, body.length_m + 0.3), widest, _WALL_PITCHES).tolist():
            size = len(walls.seeds(pitch).xy) if self._sprawls else walls.about(pitch)
            variants: Variants = [cache(partial(drawn, pitch, pull)) for pull in _PULLS]
            yield Draft(size, (round(size), 0), self._sprawls, variants.copy, follows_walls=True)

    @cached_property
    def _walls(self) -> AlongWalls:
        return AlongWalls(polygons.closed(polygons.union(one.plan for one in self.ceiling.parts), 0.05))

    def around_furniture(self, body: Body) -> list[Draft]:
        """Tartan grids, in a room that has furniture to pay heed to."""
        ceiling, clear = self.ceiling, self.clear
        is_bare = clear.is_bare and not clear.has_tasks
        largest_m2 = _LARGEST_COMPOSED_M2[body == DOWNLIGHT or bool(ceiling.scheme.follows)]
        if is_bare or self._sprawls or ceiling.aisles or ceiling.plan.area > largest_m2:
            return []
        each = (
            Composer(ceiling, clear, self._main.axes, self._pitches_m, body, way) for way in range(1 + body.is_long)
        )
        return [draft for one in each for draft in one.drafts() if draft.size <= self.most]

    @cached_property
    def _wide(self) -> list[Part]:
        parts = self.ceiling.lit_parts
        return parts if len(parts) == 1 else [part for part in parts if not self.ceiling.is_narrow(part)]

    @cached_property
    def _main(self) -> Part:
        """The part that the array is set out on. Where beams cut a ceiling into narrow bays, all of it."""
        first = (self._wide or self.ceiling.lit_parts)[0]
        plan = first.plan if self._wide else polygons.closed(self.ceiling.plan, 1.0)
        return Part(plan, tiles.angle if (tiles := self.ceiling.given_tiles) else first.angle)

    @cached_property
    def _pitches_m(self) -> tuple[float, float]:
        return max(_CLOSEST_M, _CLOSEST * self.ceiling.height_m), self.ceiling.widest_pitch_m

    @cached_property
    def _boxes(self) -> list[Array]:
        """That rows may be centred in: all the wide parts, the main one, and those less what other layers light,
        or less the cupboards along their walls.
        """
        main, boxes = self._main, [replace(part, angle=self._main.angle).walls for part in self._wide]
        whole = np.array([np.min(boxes, axis=0)[0], np.max(boxes, axis=0)[1]]) if boxes else main.walls
        taken, tall = (polygons.mapped(one, main.axes.T) for one in (self._taken, self.ceiling.obstructions))
        found = [whole, main.walls, with_alcoves(main)[0].walls, (beside := _trimmed(main.walls, taken, _OF_A_WALL))]
        step = self.ceiling.module_m or 0.01  # each new way to lay the tiles would need the other layers set out anew
        for box in whole, beside:
            found.append(
                box + step * np.round((_trimmed(box, tall, 0.0, _DEEPEST_CUPBOARD_M) - box) / step + [[0.2], [-0.2]])
            )
        found += [main.box] * bool(np.abs(main.box - main.walls).max() > _BESIDE_A_HOOD_M)
        return [box for i, box in enumerate(found) if not any(np.allclose(box, one, atol=0.05) for one in found[:i])]

    @cached_property
    def _taken(self) -> Shape:
        return polygons.overlap(polygons.union(self.clear[:3]), self._main.plan)

    def _lattices(self, body: Body, way: int) -> Iterator[Draft]:
        """The bodies lie along the main part's axis number `way`."""
        lengthwise = int(np.ptp(self._main.walls, axis=0).argmax())
        way = lengthwise if not body.is_long else way
        parts = self.ceiling.lit_parts
        ways = 3 if self._wide and len(parts) > 1 else 1

        def listed(us: list[Lines], vs: list[Lines], oddness: Array, pairs: Array) -> Variants:
            return [
                cache(partial(self._movable, us[i], vs[j], body, way, float(oddness[i, j]), apart, (0, 0)))
                for i, j in pairs[np.argsort(oddness[*pairs.T].round(3), kind="stable")].tolist()
                for apart in range(ways)
            ]

        for box in self._boxes:
            us, vs = (self._in_bays(box, i, body, way) + thinned(self._across(box, i, body, way)) for i in range(2))
            counts = np.stack(np.meshgrid(*([len(one.at) for one in own] for own in (us, vs)), indexing="ij"), axis=-1)
            stretch, is_regular = self._cells(us, vs, body, way)
            oddness = 2 * np.maximum.outer(*([one.oddness for one in own] for own in (us, vs)))
            oddness += np.add.outer(*([self._ignores_beams(one, i) for one in own] for i, own in enumerate((us, vs))))
            oddness = oddness + np.log(stretch) + 0.15 * (way != lengthwise)
            pairs = np.argwhere((stretch <= _LONGEST_AT_ALL) & (counts.prod(axis=-1) <= 2 * self.most))
            cover = sum(part.plan.area for part in parts) / np.ptp(box, axis=0).prod() if len(parts) > 1 else 1.0
            kinds = np.column_stack([counts[*pairs.T], is_regular[*pairs.T]])
            for own in sorted(mesh.members(mesh.label_rows(kinds)), key=min) if len(pairs) else ():
                across, down, regular = kinds[own[0]].tolist()
                rows = (across, down) if lengthwise == 0 else (down, across)
                variants = partial(listed, us, vs, oddness, pairs[np.sort(own)])
                yield Draft(across * down * cover, rows, bool(regular) and not self._is_round, variants, ways)
        yield from self._closed_up_lattices(body, way, lengthwise)

    def _closed_up_lattices(self, body: Body, way: int, lengthwise: int) -> Iterator[Draft]:
        if not self._straight_walls or self._beams:
            return
        ceiling, (closest, widest) = self.ceiling, self._pitches_m
        step, sides = ceiling.module_m or max(0.2, round(widest / 12, 1)), np.ptp(self._main.walls, axis=0)
        pitches = step * np.arange(math.ceil(closest / step), widest / step + 0.01)
        bodies = body[:2] if way == 0 else body[1::-1]
        us, vs = ([Lines(np.zeros(2), pitch) for pitch in pitches.tolist() if pitch > one + 0.3] for one in bodies)
        stretch, is_regular = self._cells(us, vs, body, way)

        def listed(pitch: tuple[float, float], oddness: float) -> Variants:
            given, taken, found = ceiling.given_tiles, body.tiles[:: 1 - 2 * way], []
            on_tiles = [given and given.corner[axis] + taken[axis] * given.module_m / 2 for axis in range(2)]
            for walls, farthest in product(self._straight_walls, _CLOSED_UP_FROM):
                u, v = (Rule(pitch[axis], bodies[axis], ceiling.module_m or 0.05, farthest) for axis in range(2))
                for (x, odd), (y, too) in product(walls.phases(0, u, on_tiles[0]), walls.phases(1, v, on_tiles[1])):
                    found.append((round(oddness + odd + too, 3), (x, y), (u, v), walls))
            return [cache(partial(self._closed_up, body, way, *one)) for one in sorted(found, key=lambda one: one[0])]

        for i, j in np.argwhere(is_regular).tolist():
            pitch = us[i].pitch_m, vs[j].pitch_m
            if (size := self._straight_walls[0].outline.area / math.prod(pitch)) >= _LEAST_CLOSED_UP:
                across, down = np.ceil(sides / pitch).astype(int).tolist()[:: 1 - 2 * lengthwise]
                oddness = math.log(stretch[i, j]) + 0.15 * (way != lengthwise)
                yield Draft(size, (across, down), True, partial(listed, pitch, oddness))

    @cached_property
    def _straight_walls(self) -> list[Walls]:
        """Of a ceiling whose parts are all square to each other, unless it is plain enough for rows to be centred."""
        parts = list(map(self._squared, self.ceiling.lit_parts))
        is_square = all(one.angle == self._main.angle for one in parts)
        is_boxy = all(one.plan.area > _RECTANGULAR * np.ptp(one.walls, axis=0).prod() for one in parts)
        if not (self._wide and is_square and is_boxy and (len(parts) > 1 or self.ceiling.module_m)):
            return []
        alcoves = [one for one in map(self._squared, self.ceiling.alcoves) if one.angle == self._main.angle]
        return [Walls.around(parts), *[Walls.around([*parts, *alcoves])] * bool(alcoves)]

    def _closed_up(
        self, body: Body, way: int, oddness: float, phases: tuple[float, float], rules: tuple[Rule, Rule], walls: Walls
    ) -> SetOut | None:
        main, ceiling, pitches = self._main, self.ceiling, [one.pitch_m for one in rules]
        uv, off_pitch = walls.nodes(phases, rules)
        tiles, taken = ceiling.given_tiles, np.array(body.tiles[:: 1 - 2 * way])
        if ceiling.module_m and not tiles:
            tiles = TileGrid.around(ceiling.module_m, main.angle, np.array(phases), taken)
        along = np.tile(main.axes[way], (len(uv), 1))
        set_out = self._placer.placed(uv @ main.axes, along, body, tiles, 0.85 * min(pitches), oddness + off_pitch)
        return set_out and self._marked(set_out, body, pitches, LOPSIDED * (off_pitch > _FEW_OFF_PITCH))

    @cached_property
    def _beams(self) -> dict[int, Array]:
        """By axis, the places of those that cross it."""
        return {
            axis: np.sort(np.sign(way) * beams.at)
            for beams, axis in product(self.ceiling.beams, range(2))
            if abs(way := beams.across @ self._main.axes[axis]) > 0.999
        }

    def _in_bays(self, box: Array, axis: int, body: Body, way: int) -> list[Lines]:
        if (at := self._beams.get(axis)) is None:
            return []
        low, high = np.sort([box[:, axis], self._boxes[0][:, axis]], axis=0)[[0, 1], [0, 1]]
        edges = np.array([low, *at[(at > low) & (at < high)], high])
        return list(lines_in_bays(edges, self._closest_m(axis, body, way)))

    def _ignores_beams(self, lines: Lines, axis: int) -> bool:
        return axis in self._beams and not lines.in_bays

    def _closest_m(self, axis: int, body: Body, way: int) -> float:
        return max(0.6 * self._pitches_m[0], (body.length_m if axis == way else body.width_m) + 0.05)

    def _across(self, box: Array, axis: int, body: Body, way: int) -> list[Lines]:
        ceiling, (low, high) = self.ceiling, box[:, axis].tolist()
        tables = [polygons.bounds(polygons.mapped(one, self._main.axes.T))[:, axis] for one in self._tables]
        aisles = list(lines_between(np.array(tables), low, high)) if len(tables) > 2 and box is self._boxes[0] else []
        aisles += self._for_all_walls(axis, body.tiles[axis != way]) if box is self._boxes[0] else []
        if ceiling.module_m:
            corner = ceiling.given_tiles.corner[axis] if ceiling.given_tiles else None
            return [
                *aisles,
                *tiled_lines(low, high, ceiling.module_m, body.tiles[axis != way], corner),
            ]
        closest = self._closest_m(axis, body, way)
        lines = [*aisles, *free_lines(low, high, closest, ceiling.lead.mount.wall_distance)]
        centres = (self.clear.centres @ self._main.axes.T)[:, axis]
        return lines + (list(lines_through(centres, low, high)) if len(centres) and box is self._boxes[0] else [])

    def _for_all_walls(self, axis: int, tiles: int) -> list[Lines]:
        """Nothing for a ceiling of one part, whose rows are centred."""
        ceiling, (closest, widest) = self.ceiling, self._pitches_m
        edges = polygons.edges(polygons.mapped(polygons.tidy(self._placer.outline.simplify(0.15)), self._main.axes.T))
        steps = edges[:, 1] - edges[:, 0]
        is_wall = (np.abs(steps[:, 1 - axis]) > _SHORTEST_WALL_M) & (np.abs(steps[:, axis]) < 0.2)
        if not ceiling.has_a_wing or is_wall.sum() < 2:
            return []
        run = steps[is_wall, 1 - axis]
        walls = np.column_stack([edges[is_wall, :, axis].mean(axis=1), np.sign(run) * (2 * axis - 1), np.abs(run)])
        module, given = ceiling.module_m, ceiling.given_tiles
        first, step = (given.corner[axis] + tiles * module / 2, module) if given else (0.0, 0.1)
        pitches = (module or 0.2) * np.arange(tiles + 1, widest / (module or 0.2) + 0.01)
        return [
            one for pitch in pitches[pitches >= closest].tolist() for one in lines_for_walls(walls, pitch, first, step)
        ]

    @cached_property
    def _tables(self) -> list[shapely.Polygon]:
        return polygons.pieces(self.clear.served)

    def _cells(self, us: list[Lines], vs: list[Lines], body: Body, way: int) -> tuple[Array, Array]:
        """[u, v]: how much longer than wide the cell is, and whether the array is regular."""

        def both(value: Callable[[Lines], float]) -> Array:
            return np.array(np.meshgrid(*([value(one) for one in own] for own in (us, vs)), indexing="ij"))

        pitch, count = both(lambda one: one.pitch_m), both(lambda one: len(one.at))
        single, in_aisles, (closest, widest) = count == 1, both(lambda one: one.in_aisles) > 0, self._pitches_m
        short, in_bays = pitch.argmin(axis=0), both(lambda one: one.in_bays) > 0
        stretch = np.where(np.choose(short, single), 1.0, pitch.max(axis=0) / pitch.min(axis=0))
        in_rows = (body.is_long & (way == short)) | bool(self.ceiling.module_m) | single.any(axis=0)
        in_rows |= not self.clear.never.is_empty  # beds leave only rows of it
        spaced = ((pitch >= closest) | single) & (pitch <= widest * np.where(single | in_bays, _ONE_ROW, 1.0))
        crosswise = body.is_long & single[way] & ((pitch * count)[1 - way] > 1.5 * (pitch * count)[way])
        is_regular = (stretch <= np.where(in_rows, _LONGEST_IN_ROWS, _LONGEST_CELL)) & spaced.all(axis=0) & ~crosswise
        down_aisles = in_aisles[0] != in_aisles[1]  # such rows have only their own pitch to keep
        keeps_its_pitch = (in_aisles | (spaced & ~single)).all(axis=0)
        return np.where(down_aisles, 1.0, stretch), np.where(down_aisles, keeps_its_pitch, is_regular)

    def _movable(
        self, u: Lines, v: Lines, body: Body, way: int, oddness: float, apart: int, steps: tuple[int, int]
    ) -> SetOut | None:
        """Among cupboards or bays nobody sees that an array is a little off centre, to clear or to reach them."""
        metres = self.ceiling.module_m / 2 or _SHIFT_M
        x, y = (one._replace(at=one.at + step * metres) for one, step in zip((u, v), steps, strict=True))
        set_out = self._lattice(x, y, body, way, oddness + np.abs(steps).sum(), apart)
        if not set_out or not self._may_shift:
            return set_out
        onward = [(steps[0] + i, steps[1] + j) for i, j in ((1, 0), (-1, 0), (0, 1), (0, -1))]
        onward = [one for one in onward if np.abs(steps).sum() < np.abs(one).sum() <= _MOST_SHIFTS]
        onward = [
            one for one in onward if not any(step and lines.are_fixed for step, lines in zip(one, (u, v), strict=True))
        ]
        draws = [partial(self._movable, u, v, body, way, oddness, apart, one) for one in onward]
        return replace(set_out, shifted=cache(lambda: [one for draw in draws if (one := draw())]))

    @cached_property
    def _may_shift(self) -> bool:
        """Not where a row must keep to the middle of a corridor, nor in an empty rectangle."""
        ceiling = self.ceiling
        is_plain = ceiling.obstructions.is_empty and len(ceiling.parts) == 1
        return not (ceiling.given_tiles or is_plain or any(map(ceiling.is_narrow, ceiling.lit_parts)))

    def _lattice(self, u: Lines, v: Lines, body: Body, way: int, oddness: float, apart: int) -> SetOut | None:
        """A bay in which the rows would end badly may be set out from its own walls, at the same pitch.

        `apart` is in how many directions. The first is that in which the bay leads away, so its columns line up.
        """
        main, ceiling = self._main, self.ceiling
        tiles, taken = ceiling.given_tiles, np.array(body.tiles if way == 0 else body.tiles[::-1])
        if ceiling.module_m and not tiles:
            tiles = TileGrid.around(ceiling.module_m, main.angle, np.array([u.at[0], v.at[0]]), taken)
        xy = crossings(u.at, v.at) @ main.axes
        found = [(xy[polygons.holds(main.plan, xy)], main.axes[way])]
        for part in ceiling.lit_parts if self._wide else []:
            found += [self._run_on(part, u, v, way, apart)] if part is not self._wide[0] else []
        xy, along = np.vstack([one for one, _ in found]), np.vstack([np.tile(way, (len(one), 1)) for one, way in found])
        xy = tiles.snapped(xy, taken) if tiles else xy
        pitches = [one.pitch_m for one in (u, v) if len(one.at) > 1 and not one.in_aisles] or [0.0]
        set_out = self._placer.placed(xy, along, body, tiles, min(pitches), oddness)
        if set_out and apart > 1:
            return replace(set_out, is_regular=False)
        out_of_step = self._ignores_beams(u, 0) + self._ignores_beams(v, 1)
        out_of_step += body.is_long and self.clear.is_crossed_by(main.axes[way])
        marks = LOPSIDED * apart + out_of_step * max(LOPSIDED, round(_OUT_OF_STEP * len(xy)))
        return set_out and self._marked(set_out, body, pitches, marks)

    def _marked(self, set_out: SetOut, body: Body, pitches: list[float], blemishes: int) -> SetOut:
        """With these blemishes, and those of its cells."""
        is_striped = not body.is_long and max(pitches) > _LONGEST_CELL * min(pitches) and self.clear.never.is_empty
        if is_striped and max(pitches) > _LONGEST_ON_TILES * min(pitches):
            return replace(set_out, is_regular=False)
        is_crowded = len(pitches) > 1 and math.sqrt(math.prod(pitches)) < _CROWDED * self._pitches_m[1]
        return replace(set_out, blemishes=set_out.blemishes + blemishes + is_striped + is_crowded)

    @cached_property
    def _squared(self) -> Callable[[Part], Part]:
        """A part with the array's axes, if it is nearly square to them."""
        angle = self._main.angle
        return cache(lambda part: replace(part, angle=angle) if abs(np.sin(2 * (part.angle - angle))) < 0.1 else part)

    @cached_property
    def _placer(self) -> Placer:
        return Placer(self.ceiling, self.clear, self._main.axes, len(self._wide) > 1)

    def _run_on(self, part: Part, u: Lines, v: Lines, way: int, apart: int) -> tuple[Array, Array]:
        """The array's rows in another part. Where they would run down one side of it, it has its own at their pitch."""
        part, across = self._squared(part), []
        is_square = part.angle == self._main.angle
        is_beyond = (part.walls[0] > self._main.walls[1] - 0.5) | (part.walls[1] < self._main.walls[0] + 0.5)
        for (low, high), lines, is_apart in zip(part.walls.T.tolist(), (u, v), is_beyond + apart > 1, strict=True):
            pitch = max(min(lines.pitch_m, self._pitches_m[1]), 0.6) if len(lines.at) == 1 else lines.pitch_m
            at = lines._replace(pitch_m=pitch).within(low, high) if is_square else np.zeros(0)
            count = max(round((high - low) / pitch + (0.3 if is_apart else -0.05)), 1)
            is_lopsided = count == 1 and (len(at) != 1 or abs(at[0] - (low + high) / 2) > _OFF_CENTRE * (high - low))
            needs_its_own = is_lopsided or not len(at) or (is_apart and self._ends_badly(at, pitch, low, high))
            if needs_its_own and not (lines.are_fixed and len(at)):
                at = centred(low, high, min(count, 1 + max(int((high - low - 2 * FROM_WALLS_M[0]) / pitch), 0)), pitch)
            across.append(at)
        xy = crossings(*across) @ part.axes
        return xy[polygons.holds(part.plan, xy)], part.axes[way]

    @staticmethod
    def _ends_badly(at: Array, pitch_m: float, low: float, high: float) -> bool:
        margins = np.array([at[0] - low, high - at[-1]])
        return bool(
            (margins < max(_AT_A_WALL[0] * pitch_m, FROM_WALLS_M[0])).any() or margins.max() > _AT_A_WALL[1] * pitch_m
        )

    def _lines(self, legs: list[Leg], body: Body) -> Iterator[Draft]:
        (closest, widest), module = self._pitches_m, self.ceiling.module_m
        step, grouped = module or 0.05, dict[tuple[int, bool], list[tuple[bool, float, float]]]()
        pitches = step * np.arange(math.ceil((body.length_m + 0.2) / step), 2 * widest / step)
        for pitch, to_the_ends in product(pitches.tolist(), (False, True)):
            drawn = [leg.nodes(pitch, to_the_ends) for leg in legs]
            strain = float(np.average([one for _, one in drawn], weights=[leg.length_m for leg in legs]))
            count = len(apart_by(np.vstack([nodes for nodes, _ in drawn]), 0.5 * pitch))
            is_regular = closest <= pitch <= widest and (strain <= 1 or bool(module))
            grouped.setdefault((count, is_regular), []).append((to_the_ends, strain, pitch))
        for (count, is_regular), own in grouped.items():
            plainest = [one for way in (False, True) for one in sorted(one for one in own if one[0] == way)[:3]]
            variants = [cache(partial(self._line, legs, body, *one)) for one in plainest]
            yield Draft(count, (count, 1), is_regular, partial(list, variants))

    def _line(self, legs: list[Leg], body: Body, to_the_ends: bool, strain: float, pitch_m: float) -> SetOut | None:
        nodes, ceiling, axes = [leg.nodes(pitch_m, to_the_ends)[0] for leg in legs], self.ceiling, self._main.axes
        ways = [int(np.abs(axes @ leg.heading).argmax()) for leg in legs]
        tiles, taken = ceiling.given_tiles, [np.array(body.tiles[:: 1 - 2 * way]) for way in ways]
        if ceiling.module_m and not tiles:  # a row of tiles runs down the middle of the largest leg in each direction
            first = [ways.index(1 - axis) if 1 - axis in ways else 0 for axis in range(2)]
            centre = np.array([(nodes[leg][0] @ axes.T)[axis] for axis, leg in enumerate(first)])
            sizes = np.array([taken[leg][axis] for axis, leg in enumerate(first)])
            tiles = TileGrid.around(ceiling.module_m, self._main.angle, centre, sizes)
        xy = np.vstack([tiles.snapped(own, size) if tiles else own for own, size in zip(nodes, taken, strict=True)])
        headings = [
            leg.heading if body.is_long else part.axes[0] for leg, part in zip(legs, ceiling.lit_parts, strict=True)
        ]
        along = np.repeat(headings, list(map(len, nodes)), axis=0)
        once = apart_by(xy, 0.5 * pitch_m)
        return self._placer.placed(xy[once], along[once], body, tiles, 0.0, strain + to_the_ends)

    @cached_property
    def _is_round(self) -> bool:
        plan = self._main.plan
        return (
            len(self.ceiling.parts) == 1 and plan.area > _ROUND * math.pi * shapely.minimum_bounding_radius(plan) ** 2
        )

    @cached_property
    def _patterns(self) -> list[Pattern]:
        """For a ceiling that is one part, and no rectangle."""
        main = self._main
        if self._is_round and not self.ceiling.module_m:
            return [Rings(shapely.get_coordinates(main.plan.centroid)[0], math.sqrt(main.plan.area / math.pi))]
        steps = np.abs(np.diff(polygons.edges(main.plan), axis=1)[:, 0] @ main.axes.T)
        is_skewed = steps.min(axis=1).max() > 0.3 and main.plan.area < _RECTANGULAR * np.ptp(main.walls, axis=0).prod()
        return [Chords(main, 0), Chords(main, 1)] * bool(
            is_skewed and len(self.ceiling.parts) == 1 and not self.ceiling.module_m
        )

    def _drawn_by(self, pattern: Pattern, body: Body) -> Iterator[Draft]:
        def drawn(counts: Counts, stretch: float, oddness: float) -> SetOut | None:
            if not (nodes := pattern.nodes(counts, (stretch, stretch))):
                return None
            along = np.broadcast_to(np.stack([np.cos(nodes.angles), np.sin(nodes.angles)], axis=-1), nodes.uv.shape)
            return self._placer.placed(nodes.uv, along, body, None, 0.0, oddness + stretch)

        closest, widest = self._pitches_m
        for one in pattern.arrangements(self.most):
            variants = [cache(partial(drawn, one.counts, stretch, one.oddness)) for stretch in (0.0, 0.5)]
            yield Draft(one.size, (one.size, 0), closest <= one.pitch_m <= widest, partial(list, variants))


def _trimmed(walls: Array, taken: Shape, least_share: float, deepest_m: float = np.inf) -> Array:
    """A box, less the strip along each wall that any of some things takes so much of."""
    box = walls.copy()
    for piece in polygons.pieces(polygons.overlap(taken, shapely.box(*walls.ravel()))):
        own = polygons.bounds(piece)
        gaps, depths = np.abs(own - walls), np.abs(own[::-1] - walls)
        end, axis = np.unravel_index(np.argmin(np.round(gaps, 1) + depths / np.ptp(walls, axis=0)), gaps.shape)
        is_long = np.ptp(own[:, 1 - axis]) > least_share * np.ptp(walls[:, 1 - axis])
        if gaps[end, axis] < _BY_A_WALL_M and is_long and depths[end, axis] < deepest_m:
            box[end, axis] = (max, min)[end](box[end, axis], own[1 - end, axis])
    return box if (box[1] - box[0] > 0.8).all() else walls
