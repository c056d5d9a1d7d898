"""The general layer of one ceiling, as a designer would draw it: in one direction and at one pitch.

Nothing irregular is drawn and then penalised. What is not regular is marked so, and tried only if all else fails.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cache, cached_property, partial
from itertools import product
from typing import NamedTuple

import numpy as np
import shapely
from scipy.spatial import cKDTree
from shapely import Geometry as Shape

from ...arrays import Array
from ...building import polygons
from ...building.parts import Part, with_alcoves
from ..patterns.chords import Chords
from ..patterns.pattern import Counts, Pattern
from ..patterns.rings import Rings
from .ceiling import WholeCeiling
from .legs import Leg, legs_of
from .lines import Lines, centred, free_lines, lines_between, lines_for_walls, lines_through, tiled_lines
from .set_out import Body, SetOut, TileGrid

# The longest cell, over its width: for points of light; for rows of long bodies; and as a last resort.
_LONGEST_CELL, _LONGEST_IN_ROWS, _LONGEST_AT_ALL = 1.55, 2.2, 3.6
_LONGEST_ON_TILES = 1.7  # as a second best, since tiles leave few pitches to choose from
_CLOSEST_M, _CLOSEST = 0.9, 0.3  # pitch, and its share of the ceiling's height
_CROWDED = 0.55  # of the widest pitch
_ONE_ROW = 1.25  # times the widest pitch: the width that a single row may light
_FROM_WALLS, _FROM_WALLS_M = 0.22, (0.4, 0.6)  # in pitches, and within these: a nearer row is hard against a wall
_AT_A_WALL = (0.2, 0.62)  # in pitches: the margins with which an array can run on into a bay
_LOST = 0.1  # of an array's places may be lost to columns and beams
# A share of the widest pitch, as to the corner of its cell; and the share of the ceiling that may be farther off.
_REACH, _EVENLY, _LOPSIDED = (0.8, 0.07), (0.7, 0.05), 2  # an array that is not even has so many blemishes
_OFF_A_WALL_M = 0.25  # a body that is nearer looks wedged
_SPILL_M = 0.6  # of another layer, beyond its own places
_BESIDE_A_HOOD_M = 0.9  # into bays this deep, an array may run on
_BY_A_WALL_M, _OF_A_WALL, _DEEPEST_CUPBOARD_M = 0.45, 0.25, 1.5
_SHORTEST_WALL_M = 1.5
_NUDGE = 0.34  # of a pitch, by which one of too few to lose any may move instead
_BESIDE_A_ROW_M = 0.3  # beyond the strip that a row of washers lights
_OFF_CENTRE = 0.1  # of a leg's width, that its one row may be
_SHIFT_M, _MOST_SHIFTS = 0.2, 2
_GIVEN_UP, _GIVEN_TO_BEDS = 0.34, 0.6  # of its places may give way to the pendants of tables, and to beds
_FOLLOWS = 0.75  # of many tables lie on the places of an array that follows them
_RECTANGULAR, _ROUND = 0.85, 0.9  # of its box, or of the circle around it, that a part fills


class KeptClear(NamedTuple):
    """What the general layer leaves to the others."""

    never: Shape = polygons.NOTHING  # such as what lies over a bed
    served: Shape = polygons.NOTHING  # such as what lies over a table that has a pendant
    strips: Shape = polygons.NOTHING  # along a wall, such as that of a board's row
    centres: Array = np.zeros((0, 2))  # of the tables that are served
    seats: Shape = polygons.NOTHING  # around those: a downlight over a diner's head is a blemish


class Draft(NamedTuple):
    """Set-outs of about one count. Each is drawn when it is asked for, the plainest first."""

    size: float  # about how many luminaires
    rows: tuple[int, int]  # along the ceiling's length, and across it
    is_regular: bool
    variants: list[Callable[[], SetOut | None]]
    ways: int = 1  # so many variants in a row differ only in how their bays are set out. The first runs straight on


@dataclass(eq=False)
class Arrays:
    ceiling: WholeCeiling
    clear: KeptClear
    most: int

    def drafts(self, body: Body) -> list[Draft]:
        parts = self.ceiling.lit_parts
        legs = legs_of(parts) if len(parts) > 1 and not self._wide else []
        drafts = list(self._lines(legs, body)) if legs else []
        if not any(leg.bends for leg in legs):
            drafts += [one for way in range(1 + body.is_long) for one in self._lattices(body, way)]
        drafts += [one for pattern in self._patterns for one in self._drawn_by(pattern, body)]
        return [one for one in drafts if one.size <= 1.15 * self.most]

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
    def _near_a_row(self) -> Shape:
        return polygons.grown(self.clear.strips, _BESIDE_A_ROW_M)

    @cached_property
    def _taken(self) -> Shape:
        return polygons.overlap(polygons.union(self.clear[:3]), self._main.plan)

    def _lattices(self, body: Body, way: int) -> Iterator[Draft]:
        """The bodies lie along the main part's axis number `way`."""
        lengthwise = int(np.ptp(self._main.walls, axis=0).argmax())
        way = lengthwise if not body.is_long else way
        area = sum(part.plan.area for part in self.ceiling.lit_parts)
        for box in self._boxes:
            grouped: dict[tuple[int, int, bool], list[tuple[float, Lines, Lines]]] = {}
            for u, v in product(*(self._across(box, axis, body, way) for axis in range(2))):
                if len(u.at) * len(v.at) <= 2 * self.most and (cell := self._cell(u, v, body, way)) is not None:
                    oddness = 2 * max(u.oddness, v.oddness) + cell[0] + 0.15 * (way != lengthwise)
                    grouped.setdefault((len(u.at), len(v.at), cell[1]), []).append((oddness, u, v))
            for (across, down, is_regular), own in grouped.items():
                own.sort(key=lambda one: round(one[0], 3))
                cover = area / np.ptp(box, axis=0).prod() if len(self.ceiling.lit_parts) > 1 else 1.0
                ways = 3 if self._wide and len(self.ceiling.lit_parts) > 1 else 1
                variants = [
                    cache(partial(self._movable, u, v, body, way, oddness, apart, (0, 0)))
                    for oddness, u, v in own
                    for apart in range(ways)
                ]
                rows = (across, down) if lengthwise == 0 else (down, across)
                yield Draft(across * down * cover, rows, is_regular and not self._is_round, [*variants], ways)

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
        closest = max(0.6 * self._pitches_m[0], (body.length_m if axis == way else body.width_m) + 0.05)
        lines = [*aisles, *free_lines(low, high, closest, ceiling.lead.mount.wall_distance)]
        centres = (self.clear.centres @ self._main.axes.T)[:, axis]
        return lines + (list(lines_through(centres, low, high)) if len(centres) and box is self._boxes[0] else [])

    def _for_all_walls(self, axis: int, tiles: int) -> list[Lines]:
        """Nothing for a ceiling of one part, whose rows are centred."""
        ceiling, (closest, widest) = self.ceiling, self._pitches_m
        edges = polygons.edges(polygons.mapped(polygons.tidy(self._outline.simplify(0.15)), self._main.axes.T))
        steps = edges[:, 1] - edges[:, 0]
        is_wall = (np.abs(steps[:, 1 - axis]) > _SHORTEST_WALL_M) & (np.abs(steps[:, axis]) < 0.2)
        if len(self._wide) < 2 or is_wall.sum() < 2:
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
    def _outline(self) -> Shape:
        """Without columns and beams."""
        return polygons.closed(polygons.union(part.plan for part in self.ceiling.parts), 0.9)

    @cached_property
    def _tables(self) -> list[shapely.Polygon]:
        return polygons.pieces(self.clear.served)

    def _cell(self, u: Lines, v: Lines, body: Body, way: int) -> tuple[float, bool] | None:
        """Its oddness and whether it is regular; or None for one that nobody would draw."""
        pitch, single = np.array([u.pitch_m, v.pitch_m]), np.array([len(u.at), len(v.at)]) == 1
        if u.in_aisles != v.in_aisles:  # rows down the aisles have only their own pitch to keep
            along = u if v.in_aisles else v
            return 0.0, len(along.at) > 1 and self._pitches_m[0] <= along.pitch_m <= self._pitches_m[1]
        short, (closest, widest) = int(pitch.argmin()), self._pitches_m
        ratio = 1.0 if single[short] else float(pitch.max() / pitch.min())
        if ratio > _LONGEST_AT_ALL:
            return None
        in_rows = (body.is_long and way == short) or bool(self.ceiling.module_m) or single.any()
        in_rows |= not self.clear.never.is_empty  # beds leave only rows of it
        spaced = ((pitch >= closest) | single) & (pitch <= widest * np.where(single, _ONE_ROW, 1.0))
        sides = pitch * [len(u.at), len(v.at)]
        crosswise = body.is_long and single[way] and sides[1 - way] > 1.5 * sides[way]
        is_regular = ratio <= (_LONGEST_IN_ROWS if in_rows else _LONGEST_CELL) and spaced.all() and not crosswise
        return math.log(ratio), bool(is_regular)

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
            one for one in onward if not any(step and lines.in_aisles for step, lines in zip(one, (u, v), strict=True))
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
        xy = _crossings(u.at, v.at) @ main.axes
        found = [(xy[polygons.holds(main.plan, xy)], main.axes[way])]
        for part in ceiling.lit_parts if self._wide else []:
            found += [self._run_on(part, u, v, way, apart)] if part is not self._wide[0] else []
        xy, along = np.vstack([one for one, _ in found]), np.vstack([np.tile(way, (len(one), 1)) for one, way in found])
        xy = tiles.snapped(xy, taken) if tiles else xy
        pitches = [one.pitch_m for one in (u, v) if len(one.at) > 1 and not one.in_aisles] or [0.0]
        set_out = self._placed(xy, along, body, tiles, min(pitches), oddness)
        is_striped = not body.is_long and max(pitches) > _LONGEST_CELL * min(pitches) and self.clear.never.is_empty
        if set_out and (apart > 1 or (is_striped and max(pitches) > _LONGEST_ON_TILES * min(pitches))):
            return replace(set_out, is_regular=False)
        is_crowded = len(pitches) > 1 and math.sqrt(math.prod(pitches)) < _CROWDED * self._pitches_m[1]
        return set_out and replace(set_out, blemishes=set_out.blemishes + _LOPSIDED * apart + is_striped + is_crowded)

    def _run_on(self, part: Part, u: Lines, v: Lines, way: int, apart: int) -> tuple[Array, Array]:
        """The array's rows in another part. Where they would run down one side of it, it has its own at their pitch."""
        is_square = abs(np.sin(2 * (part.angle - self._main.angle))) < 0.1
        part, across = replace(part, angle=self._main.angle) if is_square else part, []
        is_beyond = (part.walls[0] > self._main.walls[1] - 0.5) | (part.walls[1] < self._main.walls[0] + 0.5)
        for (low, high), lines, is_apart in zip(part.walls.T.tolist(), (u, v), is_beyond + apart > 1, strict=True):
            pitch = max(min(lines.pitch_m, self._pitches_m[1]), 0.6) if len(lines.at) == 1 else lines.pitch_m
            at = lines._replace(pitch_m=pitch).within(low, high) if is_square else np.zeros(0)
            count = max(round((high - low) / pitch + (0.3 if is_apart else -0.05)), 1)
            is_lopsided = count == 1 and (len(at) != 1 or abs(at[0] - (low + high) / 2) > _OFF_CENTRE * (high - low))
            needs_its_own = is_lopsided or not len(at) or (is_apart and self._ends_badly(at, pitch, low, high))
            if needs_its_own and not (lines.in_aisles and len(at)):
                at = centred(low, high, min(count, 1 + max(int((high - low - 2 * _FROM_WALLS_M[0]) / pitch), 0)), pitch)
            across.append(at)
        xy = _crossings(*across) @ part.axes
        return xy[polygons.holds(part.plan, xy)], part.axes[way]

    @staticmethod
    def _ends_badly(at: Array, pitch_m: float, low: float, high: float) -> bool:
        margins = np.array([at[0] - low, high - at[-1]])
        return bool(
            (margins < max(_AT_A_WALL[0] * pitch_m, _FROM_WALLS_M[0])).any() or margins.max() > _AT_A_WALL[1] * pitch_m
        )

    def _lines(self, legs: list[Leg], body: Body) -> Iterator[Draft]:
        (closest, widest), module = self._pitches_m, self.ceiling.module_m
        step, grouped = module or 0.05, dict[tuple[int, bool], list[tuple[bool, float, float]]]()
        pitches = step * np.arange(math.ceil((body.length_m + 0.2) / step), 2 * widest / step)
        for pitch, to_the_ends in product(pitches.tolist(), (False, True)):
            drawn = [leg.nodes(pitch, to_the_ends) for leg in legs]
            strain = float(np.average([one for _, one in drawn], weights=[leg.length_m for leg in legs]))
            count = len(_apart(np.vstack([nodes for nodes, _ in drawn]), 0.5 * pitch))
            is_regular = closest <= pitch <= widest and (strain <= 1 or bool(module))
            grouped.setdefault((count, is_regular), []).append((to_the_ends, strain, pitch))
        for (count, is_regular), own in grouped.items():
            plainest = [one for way in (False, True) for one in sorted(one for one in own if one[0] == way)[:3]]
            variants = [cache(partial(self._line, legs, body, *one)) for one in plainest]
            yield Draft(count, (count, 1), is_regular, [*variants])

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
        once = _apart(xy, 0.5 * pitch_m)
        return self._placed(xy[once], along[once], body, tiles, 0.0, strain + to_the_ends)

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
            return self._placed(nodes.uv, along, body, None, 0.0, oddness + stretch)

        closest, widest = self._pitches_m
        for one in pattern.arrangements(self.most):
            variants = [cache(partial(drawn, one.counts, stretch, one.oddness)) for stretch in (0.0, 0.5)]
            yield Draft(one.size, (one.size, 0), closest <= one.pitch_m <= widest, [*variants])

    def _placed(
        self, xy: Array, along: Array, body: Body, tiles: TileGrid | None, pitch_m: float, oddness: float
    ) -> SetOut | None:
        """Less the places that have no room, or that another layer lights."""
        ceiling, clear, apart = self.ceiling, self.clear, _apart(xy, max(0.55 * pitch_m, body.width_m + 0.1))
        if not len(apart):
            return None
        crowded, xy, along = len(xy) - len(apart), xy[apart], along[apart]
        roomy = self._has_room(xy, along, body, pitch_m)
        if has_moved := bool(1 < len(xy) < 1 / _LOST and roomy.sum() == len(xy) - 1):
            xy[~roomy] = self._nudged(xy[~roomy], along[~roomy], body, pitch_m)
            roomy = self._has_room(xy, along, body, pitch_m)
        set_out, free = ceiling.set_out(xy, along, tiles)
        free &= roomy
        never, served = (polygons.holds(polygons.grown(one, body.width_m / 2), xy) for one in clear[:2])
        is_due = ~polygons.holds(self._islands, xy) & (len(self._wide) < 2 or polygons.holds(self._inside(1.2), xy))
        lost = int((~free & ~served & is_due).sum()) + crowded
        followed = (cKDTree(xy).query(clear.centres)[0] < 0.4).sum() if served.any() else 0
        follows = followed >= max(_FOLLOWS * len(clear.centres), 1)
        given_up = 0 if follows else int((never | served).sum())
        is_regular = lost <= _LOST * len(xy) and given_up <= (_GIVEN_TO_BEDS if never.any() else _GIVEN_UP) * len(xy)
        kept = free & ~never & ~served
        is_regular = is_regular and bool(kept.any()) and self._covers_the_ceiling(xy[kept], *_REACH)
        oddness += 0.3 * (lost + given_up)
        awkward = ceiling.is_obstructed(xy, along, body.length_m, body.width_m)
        awkward |= polygons.holds(clear.seats, xy) | polygons.holds(self._near_a_row, xy)
        awkward |= ~polygons.holds(self._inside(round(body.width_m + 2 * _OFF_A_WALL_M, 1)), xy)
        blemishes = int((awkward & kept).sum()) + (has_moved and bool(roomy.all()))
        blemishes += _LOPSIDED * (is_regular and not self._covers_the_ceiling(xy[kept], *_EVENLY))
        set_out = replace(set_out, oddness=oddness, gaps=lost, is_regular=bool(is_regular), blemishes=blemishes)
        return set_out.some(kept) if kept.any() else None

    def _covers_the_ceiling(self, xy: Array, pitches: float, out_of_reach: float) -> bool:
        """Whether nearly all of it that no other layer lights is near a luminaire."""
        reach = cKDTree(xy).query(self._left_to_it)[0]
        return bool((reach > pitches * self._pitches_m[1]).sum() <= out_of_reach * len(reach))

    @cached_property
    def _left_to_it(self) -> Array:
        others = polygons.grown(polygons.union([*self.clear[:3], polygons.grown(self.clear.never, _SPILL_M)]), _SPILL_M)
        plan = polygons.without(polygons.union(part.plan for part in self.ceiling.lit_parts), others)
        return polygons.scatter(plan, 200) if plan.area > 1 else np.zeros((0, 2))

    def _has_room(self, xy: Array, along: Array, body: Body, pitch_m: float) -> Array:
        inside = self._inside(round(2 * float(np.clip(_FROM_WALLS * pitch_m, *_FROM_WALLS_M)), 1))
        return self.ceiling.holds(xy, along, body.length_m, body.width_m) & polygons.holds(inside, xy)

    def _nudged(self, xy: Array, along: Array, body: Body, pitch_m: float) -> Array:
        """The nearest place with room in the row or the column of one luminaire, or else its own."""
        step, axes = self.ceiling.module_m or 0.05, self._main.axes
        moves = np.arange(0, _NUDGE * pitch_m + 1e-6, step)[:, None, None] * np.vstack([axes, -axes])
        places = xy + moves.reshape(-1, 2)
        return places[self._has_room(places, np.tile(along, (len(places), 1)), body, pitch_m).argmax()]

    @cached_property
    def _inside(self) -> Callable[[float], Shape]:
        """What lies half of some width from the walls. A leg that is too narrow for that keeps its middle."""
        narrow = [part.plan for part in self.ceiling.lit_parts if part.width_m < 1.5]
        return cache(lambda width_m: polygons.union([polygons.grown(self._outline, -width_m / 2), *narrow]))

    @cached_property
    def _islands(self) -> Shape:
        """Hoods, rooflights and their like, which nobody expects a luminaire in."""
        holes = polygons.without(polygons.union(part.plan for part in self.ceiling.parts), self.ceiling.plan)
        return polygons.grown(polygons.union(one for one in polygons.pieces(holes) if polygons.is_wider(one, 1.0)), 0.2)


def _crossings(u: Array, v: Array) -> Array:
    return np.column_stack([np.repeat(u, len(v)), np.tile(v, len(u))])


def _apart(xy: Array, least_m: float) -> Array:
    """The indices of those that are not too near to an earlier one."""
    near = cKDTree(xy).query_pairs(least_m, output_type="ndarray") if len(xy) > 1 else np.zeros((0, 2), int)
    return np.setdiff1d(np.arange(len(xy)), near[:, 1])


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
