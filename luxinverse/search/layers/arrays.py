"""The general layer of one ceiling, as a designer would draw it: in one direction and at one pitch.

Nothing irregular is drawn and then penalised. What is not regular is marked so, and tried only if all else fails.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cache, cached_property, partial
from itertools import product

import numpy as np
import shapely

from ...building import polygons
from ..patterns.chords import Chords
from ..patterns.pattern import Counts, Pattern
from ..patterns.rings import Rings
from .aisle_rows import AisleRows
from .along_walls import AlongWalls
from .composing import DOWNLIGHT, Composer
from .cross_aisles import with_cross_aisles
from .draft import Draft, Variants
from .ground import RECTANGULAR, Ground
from .lattices import Lattices
from .legs import Leg, legs_of
from .placing import apart_by
from .set_out import Body, SetOut, TileGrid

_ASKEW, _IN_WEDGES = 0.35, 0.5  # radians between two directions; and a share of a ceiling
_WALL_PITCHES, _PULLS = 16, (1.5, 3.0, 6.0)
_LARGEST_COMPOSED_M2 = (150.0, 400.0)  # as a second choice, and as the first. In more, the eye sees only the array


@dataclass(eq=False)
class Arrays:
    ground: Ground

    def drafts(self, body: Body) -> list[Draft]:
        if not self.ground.ceiling.aisles:
            return self._over_open_floor(body)
        rows = [one for one in self._aisle_rows.drafts(body) if one.size <= self.ground.most]
        return rows + [replace(one, is_regular=False) for one in self._over_open_floor(body)]

    @cached_property
    def _aisle_rows(self) -> AisleRows:
        return AisleRows(self.ground.ceiling, self.ground.clear, self.ground.pitches_m[0])

    @cached_property
    def _lattices(self) -> Lattices:
        return Lattices(self.ground)

    def _over_open_floor(self, body: Body) -> list[Draft]:
        parts = self.ground.ceiling.lit_parts
        if self._sprawls:
            return [one for one in self._along_walls(body) if one.size <= self.ground.most]
        legs = legs_of(parts) if len(parts) > 1 and not self.ground.wide else []
        drafts = list(self._lines(legs, body)) if legs else []
        if not any(leg.bends for leg in legs):
            drafts += [one for way in range(1 + body.is_long) for one in self._lattices.drafts(body, way)]
        drafts += [one for pattern in self._patterns for one in self._drawn_by(pattern, body)]
        drafts += self._along_walls(body)
        return [one for one in drafts if one.size <= 1.15 * self.ground.most]

    @cached_property
    def _sprawls(self) -> bool:
        """Whether it has legs that run every way, or much of it lies in wedges."""
        parts = self.ground.ceiling.lit_parts
        askew = (one for one in parts if self.ground.squared(one).angle != self.ground.main.angle)
        wedges = (one for one in parts if one.plan.area < RECTANGULAR * np.ptp(one.walls, axis=0).prod())
        is_skewed = len({round(2 * one.angle / _ASKEW) for one in askew}) > 2
        is_skewed |= sum(one.plan.area for one in wedges) > _IN_WEDGES * sum(one.plan.area for one in parts)
        return len(parts) > 1 and bool(self.ground.wide) and not self.ground.ceiling.module_m and is_skewed

    def _along_walls(self, body: Body) -> Iterator[Draft]:
        """On any other ceiling they are a last resort."""
        ceiling, (closest, widest), walls = self.ground.ceiling, self.ground.pitches_m, self._walls
        tiles = ceiling.usual_tiles

        def drawn(pitch_m: float, pull: float) -> SetOut | None:
            xy, along = walls.evened(pitch_m, pull)
            if tiles:
                xy, along = tiles.snapped(xy, np.array(body.tiles)), np.tile(self.ground.main.axes[0], (len(xy), 1))
            set_out = self.ground.placer.placed(xy, along, body, tiles, 0.0, pull)
            return set_out and replace(set_out, is_regular=set_out.is_regular and self._sprawls, blemishes=0)

        for pitch in np.geomspace(max(closest, body.length_m + 0.3), widest, _WALL_PITCHES).tolist():
            size = len(walls.seeds(pitch).xy) if self._sprawls else walls.about(pitch)
            variants: Variants = [cache(partial(drawn, pitch, pull)) for pull in _PULLS]
            yield Draft(size, (round(size), 0), self._sprawls, variants.copy, follows_walls=True)

    @cached_property
    def _walls(self) -> AlongWalls:
        return AlongWalls(polygons.closed(polygons.union(one.plan for one in self.ground.ceiling.parts), 0.05))

    def around_furniture(self, body: Body, keeps_to_aisles: bool) -> list[Draft]:
        """Rows that end with their shelves; or tartan grids, in a room that has furniture to pay heed to."""
        ceiling, clear = self.ground.ceiling, self.ground.clear
        if ceiling.aisles and keeps_to_aisles:
            return [one for one in with_cross_aisles(self._aisle_rows, body) if one.size <= self.ground.most]
        is_bare = clear.is_bare and not clear.has_tasks
        largest_m2 = _LARGEST_COMPOSED_M2[body == DOWNLIGHT or bool(ceiling.scheme.follows)]
        if is_bare or self._sprawls or ceiling.plan.area > largest_m2:
            return []
        each = (
            Composer(ceiling, clear, self.ground.main.axes, self.ground.pitches_m, body, way)
            for way in range(1 + body.is_long)
        )
        return [draft for one in each for draft in one.drafts() if draft.size <= self.ground.most]

    def _lines(self, legs: list[Leg], body: Body) -> Iterator[Draft]:
        (closest, widest), module = self.ground.pitches_m, self.ground.ceiling.module_m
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
        nodes, ceiling, axes = (
            [leg.nodes(pitch_m, to_the_ends)[0] for leg in legs],
            self.ground.ceiling,
            self.ground.main.axes,
        )
        ways = [int(np.abs(axes @ leg.heading).argmax()) for leg in legs]
        tiles, taken = ceiling.given_tiles, [np.array(body.tiles[:: 1 - 2 * way]) for way in ways]
        if ceiling.module_m and not tiles:  # a row of tiles runs down the middle of the largest leg in each direction
            first = [ways.index(1 - axis) if 1 - axis in ways else 0 for axis in range(2)]
            centre = np.array([(nodes[leg][0] @ axes.T)[axis] for axis, leg in enumerate(first)])
            sizes = np.array([taken[leg][axis] for axis, leg in enumerate(first)])
            tiles = TileGrid.around(ceiling.module_m, self.ground.main.angle, centre, sizes)
        xy = np.vstack([tiles.snapped(own, size) if tiles else own for own, size in zip(nodes, taken, strict=True)])
        headings = [
            leg.heading if body.is_long else part.axes[0] for leg, part in zip(legs, ceiling.lit_parts, strict=True)
        ]
        along = np.repeat(headings, list(map(len, nodes)), axis=0)
        once = apart_by(xy, 0.5 * pitch_m)
        return self.ground.placer.placed(xy[once], along[once], body, tiles, 0.0, strain + to_the_ends)

    @cached_property
    def _patterns(self) -> list[Pattern]:
        """For a ceiling that is one part, and no rectangle."""
        main = self.ground.main
        if self.ground.is_round and not self.ground.ceiling.module_m:
            return [Rings(shapely.get_coordinates(main.plan.centroid)[0], math.sqrt(main.plan.area / math.pi))]
        steps = np.abs(np.diff(polygons.edges(main.plan), axis=1)[:, 0] @ main.axes.T)
        is_skewed = steps.min(axis=1).max() > 0.3 and main.plan.area < RECTANGULAR * np.ptp(main.walls, axis=0).prod()
        return [Chords(main, 0), Chords(main, 1)] * bool(
            is_skewed and len(self.ground.ceiling.parts) == 1 and not self.ground.ceiling.module_m
        )

    def _drawn_by(self, pattern: Pattern, body: Body) -> Iterator[Draft]:
        def drawn(counts: Counts, stretch: float, oddness: float) -> SetOut | None:
            if not (nodes := pattern.nodes(counts, (stretch, stretch))):
                return None
            along = np.broadcast_to(np.stack([np.cos(nodes.angles), np.sin(nodes.angles)], axis=-1), nodes.uv.shape)
            return self.ground.placer.placed(nodes.uv, along, body, None, 0.0, oddness + stretch)

        closest, widest = self.ground.pitches_m
        for one in pattern.arrangements(self.ground.most):
            variants = [cache(partial(drawn, one.counts, stretch, one.oddness)) for stretch in (0.0, 0.5)]
            yield Draft(one.size, (one.size, 0), closest <= one.pitch_m <= widest, partial(list, variants))
