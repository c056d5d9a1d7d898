"""The air of one room: where it is, what is under it and what is over it. No normal is trusted."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import shapely
from scipy.spatial import cKDTree
from shapely import Geometry as Shape

from .. import cache, compiled
from ..arrays import UP, Array
from ..geometry import mesh
from ..geometry.prepare import Geometry
from ..geometry.rays import AROUND, FAR, cast, visibility
from ..geometry.sheets import Sheet, gather_sheets
from . import polygons
from .doorways import is_roomy
from .floors import HEADROOM_M, STEP_M, Deck, Floors
from .overhead import showing
from .room import Room
from .solids import is_boxed
from .standing import Standing, shelving_in
from .walls import HIGH_CUT_M, LOW_CUTS_M, Cut, cut_storey

LEVEL = 0.35  # a face looks up or down if the Z of its normal exceeds this: slopes up to 70°
DEEPEST_HOOD_M = 1.2
_EYE_STEP_M, _MOST_EYES = 0.5, 600
_OFF_WALLS_M = 0.03  # the cuts say nothing of what lies nearer to a wall, where an eye could be inside a cupboard
_FRINGE_M = 0.45  # a reveal, a niche or a skirting lies this far outside a room's plan at most
_BESIDE_M, _WIDEST_DOOR_M = 0.1, 1.5
_NARROWEST_LANDING_M, _LARGEST_ISLAND_M2 = 0.9, 15.0
_LOWEST_MOUNT_M = 1.9


@dataclass(frozen=True, eq=False)
class Surveyed:
    """What takes long to find out about a room's air, as plain data in the model's coordinates."""

    shapes: Array  # packed: the plans of the treads, where there is air at the high cut, and the cells
    tread_levels: Array
    is_tier: Array


@dataclass(eq=False)
class Air:
    """In the coordinates of the geometry."""

    floors: Floors
    plan: Shape
    z: float  # of the floor

    _known: tuple[list[Deck], Cut] | None = field(default=None, init=False)

    @classmethod
    def of(cls, floors: Floors, room: Room) -> "Air":
        geometry = floors.geometry
        plan = polygons.mapped(plan_of(room), np.eye(2), -geometry.origin[:2])
        return cls(floors, polygons.mapped(plan, geometry.axes[:2, :2].T), room.floor_z - geometry.origin[2])

    @cached_property
    def surveyed(self) -> Surveyed:
        geometry, shapes = self.geometry, [*(one.plan for one in self.treads), self._cut.tall, *self._cut.cells]
        return Surveyed(
            polygons.packed(polygons.mapped(one, geometry.axes[:2, :2], geometry.origin[:2]) for one in shapes),
            np.array([one.z for one in self.treads]) + geometry.origin[2],
            np.array([one.is_tier for one in self.treads], bool),
        )

    def adopt(self, surveyed: Surveyed) -> None:
        """What was found in a whole building holds for a box that is cut out of it."""
        origin, turn = self.geometry.origin, self.geometry.axes[:2, :2].T
        shapes = [polygons.mapped(one, turn, -origin[:2] @ turn) for one in polygons.unpacked(surveyed.shapes)]
        treads = list(map(Deck, (surveyed.tread_levels - origin[2]).tolist(), shapes, surveyed.is_tier.tolist()))
        tall, *cells = shapes[len(treads) :]
        self._known = treads, Cut(cells, tall)

    @property
    def geometry(self) -> Geometry:
        return self.floors.geometry

    @cached_property
    def free(self) -> Shape:
        """The plan less the walls, cupboards and voids that its author may have drawn it over."""
        cells = [cell for cell in self._cut.cells if self._is_lived_in(cell)]
        return polygons.union(cells) if sum(cell.area for cell in cells) > 0.2 * self.plan.area else self.plan

    @cached_property
    def treads(self) -> list[Deck]:
        if self._known:
            return self._known[0]
        return [
            one
            for one in self.floors.treads_at(self.z)
            if polygons.overlap(one.plan, self.plan).area > one.plan.area / 2
        ]

    @cached_property
    def places(self) -> Array:
        """Points spread over the floor and the stairs, where people's feet would be."""
        count = int(np.clip(self.free.area / _EYE_STEP_M**2, 24, _MOST_EYES))
        inner = polygons.grown(self.free, -_OFF_WALLS_M)
        feet = self.feet(polygons.scatter(self.free if inner.is_empty else inner, count))[0]
        boxed = self._is_boxed_in(self.over(feet))
        return feet if boxed.all() else feet[~boxed]

    def _is_boxed_in(self, eyes: Array) -> Array:
        """Which are inside a machine or a cupboard, as an eye is that a duct over it keeps low."""
        geometry, boxed = self.geometry, np.zeros(len(eyes), bool)
        low = eyes[:, 2] < self.z + HIGH_CUT_M - 0.01
        found = cast(geometry.tree, eyes[low, None], AROUND[::4])[0]
        shells = geometry.shell[found]
        is_one_shell = (found >= 0).all(axis=1) & (shells == shells[:, :1]).all(axis=1)
        boxed[low] = is_one_shell & (geometry.shell_plan_m2[shells[:, 0]] < self.plan.area / 2)
        return boxed

    def feet(self, plan_points: Array) -> tuple[Array, Array]:
        """Where people stand over some points in plan, and the point that each is over. A stairwell has many levels."""
        top = polygons.at_height(plan_points, self.level_under(polygons.at_height(plan_points, np.inf)))
        feet, which = [top], [np.arange(len(top))]
        for z, plan, _ in (Deck(self.z, self.stair_foot), *self.treads):
            under = np.flatnonzero((top[:, 2] > z + HEADROOM_M) & polygons.holds(plan, top))
            under = under[self.level_under(polygons.at_height(top[under], z + HEADROOM_M)) == z]
            feet.append(polygons.at_height(top[under], z))
            which.append(under)
        return np.vstack(feet), np.concatenate(which)

    def level_under(self, points: Array) -> Array:
        """Of the floor, or of the highest tread or tier under each point."""
        levels = np.full(len(points), self.z)
        for tread in self.treads:
            on = (tread.z <= points[:, 2]) & polygons.holds(tread.plan, points)
            levels[on] = np.maximum(levels[on], tread.z)
        return levels

    @cached_property
    def stair_foot(self) -> Shape:
        """The floor from which the stairs start, where it lies under a landing."""
        first = polygons.union(tread.plan for tread in self.treads if tread.z < self.z + 2 * STEP_M)
        low = polygons.union(tread.plan for tread in self.treads if tread.z < self.z + HEADROOM_M + STEP_M)
        landings = (one.plan for one in self.treads if polygons.is_wider(one.plan, _NARROWEST_LANDING_M))
        clear = (piece for plan in landings for piece in polygons.pieces(polygons.without(plan, low)))
        return polygons.union(piece for piece in clear if piece.dwithin(first, _BESIDE_M))

    @cached_property
    def under_stairs(self) -> Shape:
        """The plan of the stairs and tiers, less the floor that leads to them."""
        return polygons.without(polygons.union(tread.plan for tread in self.treads), self.stair_foot)

    @cached_property
    def eyes(self) -> Array:
        """Points that are surely in the room's air: over the furniture, and halfway down from there."""
        high = self.over(self.places)
        below = cast(self.geometry.tree, high, -UP)[1]
        return np.vstack([high, high - UP * np.minimum(below / 2, 1.05)[:, None]])

    def over(self, feet: Array) -> Array:
        """Points above the furniture and under the ceiling."""
        tall = polygons.holds(self._cut.tall, feet) & (feet[:, 2] <= self.z + STEP_M)
        return feet + UP * np.where(tall, HIGH_CUT_M - 0.001, LOW_CUTS_M[1])[:, None]

    @cached_property
    def ceiling_z(self) -> Array:
        """The level of what is overhead at each of `places`; infinite under the sky."""
        high = self.over(self.places)
        reach = cast(self.geometry.tree, high, UP)[1]
        return np.where(reach < FAR, high[:, 2] + reach, np.inf)

    @cached_property
    def height_m(self) -> float:
        covered = np.isfinite(self.ceiling_z)
        return float(np.median(self.ceiling_z[covered])) - self.z if covered.mean() >= 0.5 else 0.0

    def floor_under(self, points: Array) -> Array:
        """The level of the finished floor, with its rugs, ramps and single steps."""
        reach = cast(self.geometry.tree, polygons.at_height(points, self.z + STEP_M + 0.01), -UP)[1]
        return np.where(reach <= 2 * STEP_M + 0.02, self.z + STEP_M + 0.01 - reach, self.z)

    def holds(self, points: Array) -> Array:
        """Which points are in this air: not in a wall or in furniture, nor over the ceiling, nor next door."""
        inside = self.is_in_plan(points) & (points[:, 2] > self.z - STEP_M - 0.01)
        inside[inside] = self.sees(points[inside])
        return inside

    def is_in_plan(self, points: Array) -> Array:
        """With its reveals and niches, and what lies under a hood or a high cupboard, which the plan takes for wall."""
        inside = polygons.holds(self.with_fringe, points)
        if (low := ~inside & (points[:, 2] < self.z + HIGH_CUT_M)).any():
            low[low] = polygons.holds(self._within_a_hood, points[low])
            inside[low] = points[low, 2] + cast(self.geometry.tree, points[low], UP)[1] < self.z + HIGH_CUT_M
        return inside

    def sees(self, points: Array) -> Array:
        """Which points are in sight from the room. A range under its hood is, though the plan leaves it out."""
        tree, eyes, asked = self.geometry.tree, self.eyes, np.arange(len(points))
        seen = np.zeros(len(points), bool)
        for count in (3, 16, 96) if len(points) else ():  # nearly all see one of the nearest
            near = self._eye_tree.query(points[asked], k=list(range(1, min(count, len(eyes)) + 1)))[1]
            seen[asked] = (visibility(tree, points[asked, None], eyes[near]) == 1).any(axis=1)
            if not len(asked := asked[~seen[asked]]):
                break
        return seen

    @cached_property
    def open_air_share(self) -> float:
        """Of its edge: where one looks out at eye height, with no glass between and the sky overhead."""
        edge, outward = polygons.along_edges(self.plan, 0.25)
        eyes, outward = polygons.at_height(edge - 0.1 * outward, self.z + 1.7), polygons.at_height(outward, 0.0)
        tree = self.geometry.tree
        return float(((cast(tree, eyes, outward)[1] > 1.0) & (cast(tree, eyes + outward, UP)[0] < 0)).mean())

    def is_over_its_floor(self, points: Array) -> Array:
        """Which points look down on this room's floor, its furniture or its stairs, and not on a gallery."""
        below = points[:, 2] - cast(self.geometry.tree, points, -UP)[1]
        return below < self.level_under(points) + HIGH_CUT_M

    def is_over_the_ceiling(self, points: Array) -> Array:
        """Which points are up a gap in a flat ceiling that is narrower than they are high in it, and no stairwell."""
        level = self.z + self.height_m
        over = np.zeros(len(points), bool)
        if points[:, 2].max(initial=level) < level + 0.3 or (flat := np.abs(self.ceiling_z - level) < 0.1).mean() < 0.7:
            return over
        stairs = polygons.grown(polygons.union(tread.plan for tread in self.treads), _FRINGE_M)
        up, heights = (points[:, 2] > level + 0.3) & ~polygons.holds(stairs, points), np.round(points[:, 2], 1)
        for z in np.unique(heights[up]):
            high = self.places[self.ceiling_z > z - 0.15, :2]
            over[up & (heights == z)] = cKDTree(self.places[flat, :2]).query(high)[0].max(initial=0) < z - level
        return over

    @cached_property
    def standing(self) -> Standing:
        islands = polygons.without(without_islands(self.plan), self.plan)
        return Standing(self.geometry, self.z, self.plan, self.free, self._cut.tall, islands, self.treads)

    def is_open_to(self, other: "Air") -> bool:
        """Whether two rooms lie side by side with no wall between them, for more than a door's width."""
        if abs(self.z - other.z) > LOW_CUTS_M[1] or not self.plan.dwithin(other.plan, _BESIDE_M):
            return False
        return len(self.opening_to(other)) * self.plan.length / len(self._edge[0]) > _WIDEST_DOOR_M

    @cached_property
    def _edge(self) -> tuple[Array, Array]:
        return polygons.along_edges(self.plan, 0.1)

    def opening_to(self, other: "Air") -> Array:
        """Points of its edge, about 0.1 m apart, at which no wall parts it from another room."""
        edge, outward = self._edge
        across = polygons.holds(other.plan, edge + _BESIDE_M * outward)
        level = max(self.z, other.z) + LOW_CUTS_M[1]
        ends = (polygons.at_height((edge + step * outward)[across], level) for step in (-_BESIDE_M, _BESIDE_M))
        return edge[across][visibility(self.geometry.tree, *ends) == 1]

    @cached_property
    def shelving(self) -> Shape:
        """The plan of furniture that is long and stands above eye level. There are aisles between its rows."""
        return shelving_in(self.floors, self.z, self.plan, self._cut.tall)

    @cached_property
    def overhead(self) -> list[Sheet]:
        """The surfaces that can be seen straight up from the room, facing down, but for beams, rafters and glass."""
        covered = self.ceiling_z[np.isfinite(self.ceiling_z)]
        if not len(covered):
            return []
        (x0, y0), (x1, y1) = polygons.bounds(self.plan)
        box = np.array([[x0, y0, min(self.z + _LOWEST_MOUNT_M, covered.max() - 0.4)], [x1, y1, covered.max() + 0.3]])
        near = self.geometry.triangles_in(*box)
        near = near[np.abs(self.geometry.normals[near, 2]) > LEVEL]
        key, column = self._column

        def build() -> cache.Arrays:
            sheets = self._showing(near[self.geometry.transmittance[near] == 0], box) or self._showing(near, box)
            by_number = np.argsort(column)
            places = [by_number[np.searchsorted(column, one.face, sorter=by_number)] for one in sheets]
            parts = (part for one, own in zip(sheets, places, strict=True) for part in (one.corners, own, one.axes))
            return {str(number): part for number, part in enumerate(parts)}

        parts = list(cache.cached("overhead", cache.digest(key, self.free.wkb), build).values())
        return [Sheet(parts[i], column[parts[i + 1]], parts[i + 2]) for i in range(0, len(parts), 3)]

    def _showing(self, triangles: Array, box: Array) -> list[Sheet]:
        corners, source = mesh.clip_to_box(self.geometry.corners[triangles], *box)
        corners, part = polygons.clip_to_plan(corners, self.free)
        sheets = gather_sheets(corners, triangles[source[part]]) if len(corners) else []
        return showing(sheets, self.free.area, self.treads, self._is_overhead)

    def _is_overhead(self, points: Array) -> Array:
        below = points[:, 2] - cast(self.geometry.tree, points, -UP)[1]
        on_stairs = np.zeros(len(points), bool)
        for tread in self.treads:
            on_stairs |= (np.abs(below - tread.z) < 0.01) & (points[:, 2] > tread.z + HEADROOM_M)
        seen = on_stairs | (below < np.minimum(self.z + HIGH_CUT_M, points[:, 2] - 0.3))
        return seen & self.holds(points) & ~self.is_over_the_ceiling(points)

    def _is_lived_in(self, cell: Shape) -> bool:
        """A cell is the room itself, or another part of it that has floor to stand on."""
        if cell.area > self.plan.area / 2:
            return True
        points = polygons.at_height(polygons.scatter(cell, 24), self.z + STEP_M)
        headroom = cast(self.geometry.tree, points, UP)[1] + STEP_M
        return is_roomy(cell) and bool((headroom >= HEADROOM_M).any()) and not is_boxed(self.geometry, cell, self.z)

    @cached_property
    def _cut(self) -> Cut:
        if self._known:
            return self._known[1]
        tall, *cells = polygons.unpacked(cache.cached("cut", self._column[0], self._new_cut)["shapes"])
        return Cut(cells, tall)

    def _new_cut(self) -> cache.Arrays:
        """Once `_column` is known, this only reads the shapes that rooms share, so threads may call it."""
        cut = cut_storey(self.floors, self.floors.plan_at(self.z, self.plan), self.z)
        return {"shapes": polygons.packed([cut.tall, *cut.cells])}

    @cached_property
    def _column(self) -> tuple[str, Array]:
        """`Geometry.column`, with a digest that also covers the plan, and the stairs and platforms that bear on it."""
        box = polygons.bounds(self.plan) + np.array([[-2 * _FRINGE_M], [2 * _FRINGE_M]])
        key, triangles = self.geometry.column(box)
        decks = [(one.z, one.plan.wkb) for one in self.floors.raised_near(self.z, shapely.box(*box.ravel()))]
        return cache.digest(key, self.plan.wkb, self.z, decks), triangles

    @cached_property
    def with_fringe(self) -> Shape:
        return polygons.grown(without_islands(self.plan), _FRINGE_M)

    @cached_property
    def _within_a_hood(self) -> Shape:
        return polygons.grown(self.plan, DEEPEST_HOOD_M)

    @cached_property
    def _eye_tree(self) -> cKDTree:
        return cKDTree(self.eyes)


def cut_together(airs: Iterable[Air]) -> None:
    """On every core, and into the cache, where each will find its own. It is most of the work of knowing a room."""
    uncut = {air._column[0]: air for air in airs if not cache.stored("cut", air._column[0])}
    cuts: dict[str, cache.Arrays] = {}
    compiled.each(lambda key: cuts.update({key: uncut[key]._new_cut()}), list(uncut))
    for key, cut in cuts.items():
        cache.store("cut", key, cut)


def without_islands(plan: Shape) -> Shape:
    """With its small holes filled: columns, and whatever stands under a hood or a duct."""
    holes = [hole for one in polygons.pieces(plan) for hole in map(shapely.Polygon, one.interiors)]
    small = [hole for hole in holes if hole.area < _LARGEST_ISLAND_M2]
    return polygons.union([plan, *small]) if small else plan


def plan_of(room: Room) -> shapely.Polygon:
    """In the model's coordinates."""
    return shapely.Polygon(room.outline, room.holes)
