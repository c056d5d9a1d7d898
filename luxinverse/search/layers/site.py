"""What every way to set out a local layer needs: the room, the product, and how to fix it to a wall or a ceiling."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
import shapely

from ...arrays import UP, Array, unit
from ...building import polygons
from ...design.mounting.tiles import is_whole_tiles
from ...design.schemes.scheme import Layer
from ...geometry.prepare import Geometry
from ...geometry.rays import cast
from .ceiling import WholeCeiling, outlines, over
from .places import Run
from .set_out import Body, SetOut, TileGrid, axes_at

_CROOKED_M = 0.05  # out of its place in a row
_WIDE_CUBICLE_M = 1.4  # has the middle of a tile near its own
_ON_A_BAR_M = 0.06  # all that are so near to a bar go to the same side of it
_NUDGE_M = 0.65  # a luminaire may be this far from where it is wanted


BETWEEN_STRIPS_M, HEADROOM_M, WALL_PITCHES_M = 0.02, 1.9, (2.4, 1.6)


@dataclass(eq=False)
class Site:
    """A layer with one product, in its room."""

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
    def module_m(self) -> float:
        """That a row's pitch is a whole number of."""
        module = self.ceilings[0].module_m
        return module * (self.is_let_in and not self._keeps_to_its_task)

    @property
    def _keeps_to_its_task(self) -> bool:
        """A small body in a close row or a narrow cubicle need not be in the very middle of its tile."""
        module, place = self.ceilings[0].module_m, self.layer.place
        is_close = place == "over" and (self.layer.spacing < 1.5 * module or self.narrowest_m < module)
        return (is_close or (place == "cubicles" and self.narrowest_m < _WIDE_CUBICLE_M)) and self.side_m <= module / 2

    @property
    def has_one_way(self) -> bool:
        """Whether the first set-out that can be built is the one that a designer would draw, and the rest are not."""
        return self.layer.place in ("over", "behind") or self.aimed

    @property
    def side_m(self) -> float:
        return float(self.sides_m[0])

    def pitches(self, usual_m: tuple[float, ...]) -> list[float]:
        return list(dict.fromkeys(min(one, self.layer.spacing) for one in usual_m))

    def to_the_wall(self, run: Run, above_m: float = -0.1) -> Array:
        ways = np.array([run.across, -run.across])
        return ways[cast(self.geometry.tree, run.centre + above_m * UP, ways)[1].argmin()]

    def on_walls(self, starts: Array, ways: Array, reach_m: float) -> SetOut:
        """Where rays meet a wall that is not glass."""
        geometry = self.geometry
        found, reach = cast(geometry.tree, starts, ways)
        normals = geometry.normals[found] * -np.sign((geometry.normals[found] * ways).sum(axis=1, keepdims=True))
        met = (reach < reach_m) & (geometry.transmittance[found] == 0) & ((normals * ways).sum(axis=1) < -0.9)
        normals = unit(normals[met] * [1, 1, 0])
        return SetOut(starts[met] + reach[met, None] * ways[met], normals, np.cross(UP, normals), frozenset())

    def on_the_ceiling(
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
            if toward is not None and not tiles:  # a row is straight and even, or has a gap
                free &= np.linalg.norm(xy - points[:, :2], axis=1) < _CROOKED_M
            free &= over(ceiling.lead, xy)[0][:, 2] > points[:, 2] + (
                HEADROOM_M if self.layer.place == "landings" else 0.3
            )
            if toward is not None or self.layer.place == "nooks":  # it would light only a cupboard's top
                free &= ~shapely.intersects(ceiling.obstructions, outlines(xy, headings, self.side_m, 0.0, 0.01))
            found += [replace(set_out, toward=toward, longest_m=longest_m).some(free)] * bool(free.any())
            left &= ~free
        return joined(found) if found else None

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


def along_each(runs: list[Run]) -> Array:
    return np.array([run.along for run in runs])


def spaced_along(
    runs: list[Run], pitch_m: float, reach: float = 1.0, module_m: float = 0.0, closest_m: float = 1e-3
) -> tuple[Array, Array, float]:
    """The points along all the runs, the direction at each, and the least distance between two of one run."""
    each = [run.spaced(pitch_m, reach, closest_m) for run in runs]
    if module_m:  # whole tiles apart, and so many that the row is as long as before
        step = module_m * max(int(reach * pitch_m / module_m + 0.2), 1)
        each = [run._replace(length_m=len(run.spaced(step)) * step).spaced(step) for run in runs]
    closest = min((float(np.linalg.norm(one[1] - one[0])) for one in each if len(one) > 1), default=np.inf)
    return np.vstack(each), np.repeat(along_each(runs), list(map(len, each)), axis=0), closest + 1e-3


def facing_at(runs: list[Run], pitch_m: float, reach: float = 1.0, module_m: float = 0.0) -> Array:
    """At each of the `spaced_along` points."""
    return np.vstack([np.tile(run.facing, (len(spaced_along([run], pitch_m, reach, module_m)[0]), 1)) for run in runs])


def joined(parts: list[SetOut]) -> SetOut:
    points, normals, along = (np.vstack([getattr(one, key) for one in parts]) for key in ("points", "normals", "along"))
    toward = np.vstack([0 * one.points if one.toward is None else one.toward for one in parts])
    mountings = frozenset.intersection(
        *(one.mountings for one in parts if not one.on_walls.all()), frozenset(["recessed", "surface", "pendant"])
    )
    return replace(parts[0], points=points, normals=normals, along=along, toward=toward, mountings=mountings)
