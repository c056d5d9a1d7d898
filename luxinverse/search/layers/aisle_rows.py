"""The general layer over rows of shelves: a row down the middle of each aisle, which runs on from wall to wall.

Open floor beside the shelves gets more rows of the same. All rows have their luminaires on the same cross lines.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cache, cached_property, partial
from itertools import product

import numpy as np
import shapely

from ...arrays import Array
from ...building import polygons
from .ceiling import WholeCeiling, outlines
from .draft import Draft, crossings
from .lines import Lines, centred, free_lines, lines_in_bays, merged, tiled_lines
from .placing import BETWEEN_LAYERS_M, KeptClear
from .set_out import Body, SetOut, TileGrid

_ONE_AISLE_M = 0.5  # aisles whose middles are nearer lie end to end
_NARROWEST_STRIP_M = 1.1  # of open floor that takes a row
_OFF_A_WALL_M, _OFF_A_BEAM_M, _OFF_PENDANTS_M, _BETWEEN_BODIES_M = 0.2, 0.2, 0.55, 0.02
_LOST = 0.15  # of the places in the aisles may have no room
_STANDS_ACROSS = 0.3  # of a ceiling's width, that the shelves on an end wall must take for all rows to end before them


@dataclass(eq=False)
class AisleRows:
    """All is along the aisles and across them."""

    ceiling: WholeCeiling
    clear: KeptClear
    closest_m: float  # pitch, of bodies that are not long

    def drafts(self, body: Body) -> Iterator[Draft]:
        alike: dict[tuple[int, int], list[tuple[Lines, Lines]]] = {}
        for stations, rows in product(self._stations(body), self.rows):
            alike.setdefault((len(stations.at), len(rows.at)), []).append((stations, rows))
        for counts, own in alike.items():
            own.sort(key=lambda pair: round(pair[0].oddness + pair[1].oddness, 3))
            variants = [cache(partial(self._drawn, *pair, body)) for pair in own]
            size = polygons.holds(self.ceiling.plan, crossings(own[0][0].at, own[0][1].at) @ self.axes).sum()
            yield Draft(float(size), counts, True, partial(list, variants))

    @property
    def axes(self) -> Array:
        return self.ceiling.aisle_axes

    def bounds(self, shape: shapely.Geometry) -> Array:
        return polygons.bounds(polygons.mapped(shape, self.axes.T))

    @cached_property
    def box(self) -> Array:
        return self.bounds(self.ceiling.plan)

    @cached_property
    def _aisle_middles(self) -> Array:
        clear = (polygons.pieces(polygons.overlap(one.plan, self.ceiling.plan)) for one in self.ceiling.aisles)
        sides = np.array([self.bounds(own[0])[:, 1] for own in clear])  # less a beam that runs down one
        return merged(sides.mean(axis=1), _ONE_AISLE_M)

    @cached_property
    def rows(self) -> list[Lines]:
        """Those of the aisles and of the open floor beside them, the plainest first."""
        aisles, widest = self._aisle_middles, self.ceiling.widest_pitch_m
        usual = min(float(np.median(np.diff(aisles))), widest) if len(aisles) > 1 else widest
        found: dict[bytes, Lines] = {}
        for pitch in usual, min(widest, 1.25 * usual), 0.7 * usual:
            counts = [max(round((high - low) / pitch), 1) for low, high in self._strips]
            beside = [
                centred(low, high, n, (high - low) / n) for (low, high), n in zip(self._strips, counts, strict=True)
            ]
            at = np.sort(np.concatenate([aisles, *beside]))
            found.setdefault(at.tobytes(), Lines(at, pitch, abs(math.log(pitch / usual))))
        return list(found.values())

    @cached_property
    def _strips(self) -> list[Array]:
        """The two sides of each stretch of open floor beside the shelves."""
        shelves = [self.bounds(one) for one in polygons.pieces(self.ceiling.shelves)]
        taken = [one[:, 1] for one in shelves if np.ptp(one[:, 0]) > np.ptp(one[:, 1])]
        spans = np.array([*taken, *(self.bounds(one.plan)[:, 1] for one in self.ceiling.aisles)])
        spans = spans[np.argsort(spans[:, 0])]
        starts, ends = np.maximum.accumulate([self.box[0, 1], *spans[:, 1]]), np.append(spans[:, 0], self.box[1, 1])
        return [one for one in np.column_stack([starts, ends]) if one[1] - one[0] > _NARROWEST_STRIP_M]

    @cached_property
    def ends(self) -> tuple[float, float]:
        return self.ends_before(_STANDS_ACROSS)

    def ends_before(self, share: float) -> tuple[float, float]:
        """The end walls; or the shelves and the rows of washers before those, if they take this share of the width."""
        low, high = self.box[:, 0].tolist()
        for shape in polygons.closed(self.ceiling.shelves, 0.1), self.clear.strips:
            for (start, left), (end, right) in (self.bounds(one).tolist() for one in polygons.pieces(shape)):
                if right - left > max(end - start, share * np.ptp(self.box[:, 1])):
                    low = max(low, end) if start < low + _NARROWEST_STRIP_M else low
                    high = min(high, start) if end > high - _NARROWEST_STRIP_M else high
        return (low, high) if high - low > _NARROWEST_STRIP_M else (self.box[0, 0], self.box[1, 0])

    def _stations(self, body: Body) -> list[Lines]:
        """Between the ends, and on past those wherever no shelves stand across."""
        low, high = self.box[:, 0].tolist()
        found = self.between(*self.ends, body)
        found = [one._replace(at=one.within(low, high)) if len(one.at) > 1 else one for one in found]
        to_the_walls = self.between(low, high, body) if self.ends != (low, high) else []
        return found + [one._replace(oddness=one.oddness + 0.5) for one in to_the_walls]

    def between(self, low: float, high: float, body: Body) -> list[Lines]:
        ceiling = self.ceiling
        closest = body.length_m + _BETWEEN_BODIES_M if body.is_long else self.closest_m
        beams = ceiling.beams_across(self.axes[0])
        if self.keeps_to_tiles(body):
            found = list(tiled_lines(low, high, ceiling.module_m, body.tiles[0], None))
        elif ((beams > low - _NARROWEST_STRIP_M / 2) & (beams < high + _NARROWEST_STRIP_M / 2)).any():
            first, last = min(low, self.ends[0]), max(high, self.ends[1])  # a bay may run on beyond the stretch
            edges = np.array([first, *beams[(beams > first) & (beams < last)], last])
            from_beams_m = (max(one.widest_m for one in ceiling.beams) + body.length_m) / 2 + _OFF_A_BEAM_M
            in_bays = (one._replace(at=one.within(low, high)) for one in lines_in_bays(edges, closest, from_beams_m))
            found = [one for one in in_bays if (np.abs(one.at[:, None] - beams) > from_beams_m - 0.01).all()]
        else:
            found = list(free_lines(low, high, closest, body.length_m / 2 + _OFF_A_WALL_M))
        widest, found = min(ceiling.widest_pitch_m, ceiling.aisle_spacing_m), [one for one in found if len(one.at)]
        return [one for one in found if one.pitch_m <= widest] or sorted(found, key=lambda one: one.pitch_m)[:1]

    def keeps_to_tiles(self, body: Body) -> bool:
        module = self.ceiling.module_m
        return bool(module) and math.isclose(body.length_m, body.tiles[0] * module)

    def _drawn(self, stations: Lines, rows: Lines, body: Body) -> SetOut | None:
        uv = crossings(stations.at, rows.at)
        return self.placed(uv, np.zeros(len(uv), int), body, stations.oddness + rows.oddness)

    def placed(self, uv: Array, ways: Array, body: Body, oddness: float) -> SetOut | None:
        """Less the places that have no room, or that another layer lights. `ways` are the axes that each lies along."""
        ceiling, clear, xy, along = self.ceiling, self.clear, uv @ self.axes, self.axes[ways]
        tiles = ceiling.usual_tiles
        if tiles and self.keeps_to_tiles(body):
            taken = np.array(body.tiles[:: 1 if abs(self.axes[0] @ tiles.axes[0]) > 0.7 else -1])
            tiles = ceiling.given_tiles or TileGrid.around(*tiles[:2], xy[len(xy) // 2] @ tiles.axes.T, taken)
            xy = tiles.snapped(xy, taken)
        set_out, free = ceiling.set_out(xy, along, tiles)
        free &= ceiling.holds(xy, along, body.length_m, 0.0)  # a row may run close by a column
        free &= ~shapely.intersects(ceiling.obstructions, outlines(xy, along, body.length_m, body.width_m, 0.0))
        in_an_aisle = polygons.holds(polygons.union(one.plan for one in ceiling.aisles), xy)
        lost = int((in_an_aisle & ~free).sum())
        is_flush = (clear.places[:, None] == clear.downlights).all(axis=2).any(axis=1)
        for others, gap in (clear.downlights, BETWEEN_LAYERS_M + 0.03), (clear.places[~is_flush], _OFF_PENDANTS_M):
            free &= ~shapely.intersects(shapely.multipoints(others), outlines(xy, along, *body[:2], gap))
        free &= ~shapely.intersects(polygons.union([clear.strips, clear.never]), outlines(xy, along, *body[:2], -0.05))
        set_out = replace(set_out, oddness=oddness, gaps=lost, is_regular=bool(lost <= _LOST * in_an_aisle.sum()))
        return set_out.some(free) if free.any() else None
