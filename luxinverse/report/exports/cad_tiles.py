"""The grids of tiled ceilings, which lie so that the luminaires take whole tiles."""

from collections import Counter
from typing import NamedTuple

import numpy as np
import shapely
from shapely import Geometry as Shape

from ...arrays import Array
from ...building import polygons
from ...design.brief import Luminaire
from ...design.mounting.clearance import tiles_taken
from ...design.result import TiledCeiling
from ..drawing.room_axes import tilt
from .cad_symbols import SQUARE, axes_at, half_size, reach, turn_of

_ON_THE_GRID_M = 0.005  # positions have been through float32
_MOST_TRIED = 12  # luminaires that a grid is laid around in turn; a regular layout needs one
_MOST_LINES = 2000  # each way, which is 1.2 km of the usual tiles
_BAR_M = 0.024  # the width of a T-bar


class _Grid(NamedTuple):
    turn: float
    corner: Array  # of a tile, in the world


def tile_lines(ceilings: tuple[TiledCeiling, ...], luminaires: list[Luminaire]) -> list[Array]:
    """[end, xy] for each stretch of a grid's lines. None runs through a recessed luminaire."""
    lines, of_rooms = [], dict[tuple[str, float], _Grid]()
    downwards = [one for one in luminaires if tilt(one) < 90 and one.product.mounting != "wall"]
    places = np.reshape([one.position for one in downwards], (-1, 3))
    for ceiling, plan in sorted(((one, _plan(one)) for one in ceilings), key=lambda pair: -pair[1].area):
        own = [downwards[i] for i in np.flatnonzero(polygons.holds(plan, places))]
        key = ceiling.room, ceiling.module_m
        grid = _grid(ceiling, plan, [one for one in own if one.layer == "general"] or own, of_rooms.get(key))
        of_rooms.setdefault(key, grid)
        let_in = polygons.union(_opening(one) for one in own if one.product.mounting == "recessed")
        lines += _lines(grid, ceiling.module_m, polygons.without(plan, let_in))
    return lines


def _plan(ceiling: TiledCeiling) -> Shape:
    outlines, holes = (
        polygons.union(shapely.Polygon(ring) for ring in ceiling.rings if shapely.LinearRing(ring).is_ccw == outer)
        for outer in (True, False)
    )
    return polygons.without(outlines, holes)


def _opening(placed: Luminaire) -> Shape:
    corners = SQUARE * (half_size(placed.product) - _BAR_M) @ axes_at(turn_of(placed))
    return shapely.Polygon(corners + placed.position[:2])


def _grid(ceiling: TiledCeiling, plan: Shape, luminaires: list[Luminaire], beside: _Grid | None) -> _Grid:
    """The one that is given. Or else that which most luminaires fit, and if several do, the room's or a centred one."""
    turn, module = float(np.arctan2(ceiling.x_axis[1], ceiling.x_axis[0])), ceiling.module_m
    if ceiling.corner is not None:
        return _Grid(turn, np.array(ceiling.corner[:2]))
    low, high = polygons.bounds(polygons.mapped(plan, axes_at(turn).T))
    whole = np.floor((high - low + _ON_THE_GRID_M) / module).clip(1) * module
    grids = [*filter(None, [beside]), _Grid(turn, (low + high - whole) / 2 @ axes_at(turn))]
    if not luminaires:
        return grids[0]
    turns = Counter(round(turn_of(one) % (np.pi / 2), 7) for one in luminaires)
    for own_turn in turn, turns.most_common(1)[0][0]:
        for one in luminaires[:: -(-len(luminaires) // _MOST_TRIED)]:
            to_a_corner = _taken([one], own_turn, module)[0] * module / 2 @ axes_at(own_turn)
            grids.append(_Grid(own_turn, one.position[:2] - to_a_corner))
    places = np.array([one.position[:2] for one in luminaires])
    taken = {one: _taken(luminaires, one, module) for one in {grid.turn for grid in grids}}

    def fitting(grid: _Grid) -> tuple[int, int]:
        """The luminaires that are in the middle of their tiles, and those that are square to them."""
        tiles = (places - grid.corner) @ axes_at(grid.turn).T / module - taken[grid.turn] / 2
        centred = (np.abs(tiles - tiles.round()) * module < _ON_THE_GRID_M).all(axis=1)
        squared = sum(count for one, count in turns.items() if abs(np.sin(2 * (one - grid.turn))) < 1e-3)
        return int(centred.sum()), squared * (not all(one.product.round for one in luminaires))

    return max(grids, key=fitting)


def _taken(luminaires: list[Luminaire], turn: float, module_m: float) -> Array:
    """[luminaire, axis]. One that fills no whole number of tiles hangs from the middle of one."""
    return tiles_taken(2 * np.array([reach(one, axes_at(turn)) for one in luminaires]), module_m).clip(1)


def _lines(grid: _Grid, module_m: float, plan: Shape) -> list[Array]:
    axes = axes_at(grid.turn)
    local = polygons.mapped(polygons.mapped(plan, np.eye(2), -grid.corner), axes.T)
    if local.is_empty or np.ptp(box := polygons.bounds(local), axis=0).max() > _MOST_LINES * module_m:
        return []
    ends = []
    for axis in 0, 1:
        first, last = (box[:, axis] + [_ON_THE_GRID_M, -_ON_THE_GRID_M]) / module_m
        for across in module_m * np.arange(np.ceil(first), last):
            ends.append(np.where(np.arange(2) == axis, across, box))
    stretches = shapely.get_parts(polygons.intersection(shapely.linestrings(np.reshape(ends, (-1, 2, 2))), local))
    return [shapely.get_coordinates(one)[[0, -1]] @ axes + grid.corner for one in stretches if one.length > _BAR_M]
