"""The drafts of a ceiling that are tartan grids: where their luminaires may be, and the set-outs that they give."""

from dataclasses import dataclass, field, replace
from functools import cached_property, partial, reduce

import numpy as np
from shapely import Geometry as Shape

from ...arrays import Array
from ...building import polygons
from .ceiling import WholeCeiling
from .draft import Draft
from .placing import BETWEEN_LAYERS_M, LOPSIDED, OFF_A_WALL_M, KeptClear
from .set_out import Body, SetOut, TileGrid
from .tartan import Composition, Tartan

DOWNLIGHT = Body(0.16, 0.16)  # all small bodies share its grids
_FROM_OBSTRUCTIONS_M, _BESIDE_A_BODY_M = 0.3, 0.12  # to its middle, and to its side
_AT_A_THING_M, _BY_A_WALL_M = 0.15, 0.5


@dataclass(eq=False)
class Composer:
    ceiling: WholeCeiling
    clear: KeptClear
    axes: Array  # as rows
    pitches_m: tuple[float, float]  # the closest and the widest
    body: Body
    way: int  # the axis that its length lies along
    _known: dict[bytes, SetOut | None] = field(default_factory=dict, init=False)

    def drafts(self) -> list[Draft]:
        return [
            Draft(len(one), (len(one), 0), True, partial(list, [partial(_itself, one)]), blemishes=one.blemishes)
            for one in self._set_outs(self._plainest)
        ]

    @cached_property
    def _plainest(self) -> list[Composition]:
        return self._tartan.compositions()

    @cached_property
    def _least_faults(self) -> float:
        return min((one.faults for one in self._plainest), default=0.0)

    def _set_outs(self, compositions: list[Composition]) -> list[SetOut]:
        for one in compositions:
            if one.nodes.tobytes() not in self._known:
                self._known[one.nodes.tobytes()] = self._set_out(one)
        return list(filter(None, (self._known[one.nodes.tobytes()] for one in compositions)))

    def _set_out(self, composition: Composition) -> SetOut | None:
        """None unless all its places are free."""
        ceiling, axes, uv, tiles = self.ceiling, self.axes, composition.nodes, self.ceiling.given_tiles
        if ceiling.module_m and not tiles:
            taken = np.array(self.body.tiles[:: 1 - 2 * self.way])
            tiles = TileGrid.around(ceiling.module_m, float(np.arctan2(axes[0, 1], axes[0, 0])), uv[0], taken)
        set_out, is_free = ceiling.set_out(uv @ axes, np.tile(axes[self.way], (len(uv), 1)), tiles)
        marks = max(round(composition.faults - self._least_faults), 0)
        marks += LOPSIDED * (self.body.is_long and self.clear.is_crossed_by(axes[self.way]))
        mended = partial(self._lighting, composition)
        return replace(set_out, oddness=composition.faults, blemishes=marks, lighting=mended) if is_free.all() else None

    def _lighting(self, composition: Composition, dark: Array) -> list[SetOut]:
        """Grids like it that bring light nearer to some places. Their faults are counted as ever."""
        tartan = reduce(Tartan.also_lighting, dark @ self.axes.T, self._tartan)
        return self._set_outs(self._tartan.composed(tartan.near(composition.grid)))

    @cached_property
    def _tartan(self) -> Tartan:
        ceiling, clear, half = self.ceiling, self.clear, self.body.width_m / 2
        lit_parts = polygons.union(part.plan for part in ceiling.open_parts)
        inner = polygons.grown(ceiling.plan, -half - OFF_A_WALL_M - 0.02)
        shaded = polygons.grown(ceiling.obstructions, max(_FROM_OBSTRUCTIONS_M, half + _BESIDE_A_BODY_M))
        chains = polygons.grown(clear.chains, half + BETWEEN_LAYERS_M + _BESIDE_A_BODY_M)
        taken = polygons.union([polygons.grown(clear.furniture, half), shaded, chains])
        on_the_floor = polygons.without(polygons.union(clear.things), clear.screens)  # a screen explains no hole
        things = polygons.grown(polygons.union([on_the_floor, clear.strips, ceiling.obstructions]), _AT_A_THING_M)
        unlit = polygons.union(
            [ceiling.obstructions, clear.never, clear.served, polygons.without(clear.avoided, clear.screens)]
        )
        return Tartan(
            walls=polygons.bounds(self._turned(lit_parts)),
            free=self._with_room_for_its_length(self._turned(polygons.without(inner, taken))),
            floor=self._turned(polygons.without(lit_parts, unlit)),
            lit=self._turned(polygons.union([clear.never, clear.served, clear.strips])),
            by_walls=self._turned(
                polygons.without(lit_parts, polygons.grown(lit_parts, -_BY_A_WALL_M * clear.walls_count))
            ),
            missed=self._turned(polygons.without(inner, things)),
            things=list(map(self._turned, clear.things)),
            others=clear.places @ self.axes.T,
            wanted=clear.wanted @ self.axes.T if self.body == DOWNLIGHT or ceiling.scheme.follows else np.zeros((0, 2)),
            body=np.array(self.body[:2])[:: 1 - 2 * self.way],
            closest_m=self.pitches_m[0],
            widest_m=self.pitches_m[1],
            module_m=ceiling.module_m,
            tiles=ceiling.given_tiles,
            bed=self._turned(clear.never) if len(polygons.pieces(clear.never)) == 1 else polygons.NOTHING,
            beams=(ceiling.beams_across(self.axes[0]), ceiling.beams_across(self.axes[1])),
        )

    def _turned(self, shape: Shape) -> Shape:
        return polygons.mapped(shape, self.axes.T)

    def _with_room_for_its_length(self, free: Shape) -> Shape:
        reach, left = (self.body.length_m - self.body.width_m) / 2 - _BESIDE_A_BODY_M, free
        for share in (-1, -0.5, 0.5, 1) if reach > 0 else ():
            left = polygons.overlap(left, polygons.mapped(free, np.eye(2), share * reach * np.eye(2)[self.way]))
        return left


def _itself(set_out: SetOut) -> SetOut:
    return set_out
