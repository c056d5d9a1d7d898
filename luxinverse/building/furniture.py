"""The furniture at which people do something: its tops and faces, told by its name or else by its shape."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely
from shapely import Geometry as Shape

from ..arrays import UP, Array
from ..geometry import mesh
from ..geometry.rays import AROUND, LIFT, cast
from ..geometry.sheets import Sheet
from . import polygons
from .air import DEEPEST_HOOD_M, Air, without_islands
from .building import Building
from .floors import HEADROOM_M
from .furniture_words import UNNAMED, fitting_by_name, furnishing_by_name, kind_by_name
from .parts import level_sheets
from .room import Furnishing

TOPS, UPRIGHTS = ("desk", "table", "worktop", "bench", "counter"), ("board", "shelf")
CLEAR_M = 0.4  # over a top, and before a face: with less, nobody works there

_LEVEL = 0.99  # the Z of a normal
_SEAT_M, _TABLE_M, _COUNTER_M = 0.62, 0.84, 1.25  # the highest of each. A coffee table is as low as a seat
_SMALLEST_M2, _SMALLEST_UNNAMED_M2, _NARROWEST_M = 0.2, 0.45, 0.3
_DEEPEST_SILL_M = 0.5
_BED_SIDES_M, _BED_HEIGHTS_M = np.array([[0.8, 1.85], [2.2, 2.35]]), (0.35, 0.75)
# The reading area of DIN 5035-3, from memory: its sides, how far its middle is from the bed's head, and its height.
_READING_M, _READING_FROM_HEAD_M, _READING_HEIGHT_M = np.array([0.3, 0.9]), 0.75, 1.1
_LOWEST_SHELF_M, _SHORTEST_FACE_M = 0.3, 0.6
_DEEPEST_BOARD_M = 0.8  # with the feet of its stand
_BOARD_M = np.array([[1.2, 0.6, 1.7], [8.0, 1.2, 2.4]])  # the least and the most of a board's width, foot and head
_THICKEST_BOARD_M, _SMALLEST_FURNISHING_M = 0.12, 0.3


@dataclass(frozen=True, eq=False)
class Piece:
    """In the coordinates of the geometry."""

    kind: str
    sheet: Sheet
    named: bool = True  # or else only its shape suggests the kind
    body: Shape | None = None  # the plan of a bed
    top_m: float = 0.0  # of a bed that is known by its shape, above the floor


@dataclass(eq=False)
class Furniture:
    """Of one room."""

    building: Building
    air: Air

    def pieces(self) -> list[Piece]:
        tops = list(self._tops())
        taken = polygons.union(polygons.footprint(one.sheet.corners).convex_hull for one in tops)
        basins = (one for one in self._basins() if not polygons.holds(taken, one.sheet.corners.mean(axis=(0, 1))))
        return [*tops, *basins, *self._beds(), *self._boards(), *self._shelves()]

    def fittings(self) -> set[str]:
        """What else stands in the room that tells its use, by `fitting_by_name`."""
        building = self.building
        within = polygons.holds(self.air.plan, building.geometry.corners[self._near].mean(axis=1))
        names = list(building.model.objects) or [""]
        owners = np.unique(building.owner[building.geometry.source[self._near[within]]])
        return {fitting_by_name(names[one], building.model.sorts.get(names[one], "")) for one in owners} - {""}

    def furnishings(self) -> tuple[Furnishing, ...]:
        kinds, found = self._told_by(furnishing_by_name), []
        for kind in filter(None, np.unique(kinds).tolist()):
            for plan, _, head in self._bodies(kinds == kind):
                if plan.dwithin(self.air.plan, 0.05) and _rectangle(plan)[1].max() > _SMALLEST_FURNISHING_M:
                    corners = polygons.at_height(shapely.get_coordinates(plan.minimum_rotated_rectangle)[:4], head)
                    found.append(Furnishing(kind, self.building.geometry.to_world(corners)))
        return tuple(found)

    def top_at(self, point: Array) -> Sheet | None:
        """The level surface that a point lies on or just over, whatever it belongs to, unless it is a floor."""
        for z, plan, _ in self._levels(np.ones(len(self._near), bool)):
            if -0.05 < point[2] - z < CLEAR_M and polygons.holds(plan, point) and self._height(plan, z) > 0.3:
                return level_sheets(plan, z)[0]
        return None

    @cached_property
    def _plan(self) -> Shape:
        """The room's, and what lies beside it in no room, as a worktop under a hood or a high cupboard does."""
        plan = polygons.grown(without_islands(self.air.plan), DEEPEST_HOOD_M)
        near = (one for one in map(self.building.air, self.building.rooms_near(plan)) if one is not self.air)
        others = polygons.union(one.plan for one in near if abs(one.z - self.air.z) < HEADROOM_M)
        return polygons.union([polygons.without(plan, others), self.air.plan])

    @cached_property
    def _near(self) -> Array:
        """The triangles that stand in the room."""
        geometry, air = self.building.geometry, self.air
        top = max([air.z, *(tread.z for tread in air.treads)]) + max(min(air.height_m, 15) - 0.01, 2.2)
        near = geometry.triangles_in(*np.column_stack([polygons.bounds(self._plan), [air.z + 0.02, top]]))
        centres = geometry.corners[near].mean(axis=1)
        own = polygons.holds(polygons.grown(air.plan, 0.005), centres) | polygons.holds(self._plan, centres)
        return near[own & (centres[:, 2] > air.z - 0.02)]

    @cached_property
    def _kinds(self) -> Array:
        return self._told_by(kind_by_name)

    def _told_by(self, reading: Callable[[str, str], str]) -> Array:
        """What the name of each triangle that stands in the room says."""
        building = self.building
        owners, which = np.unique(building.owner[building.geometry.source[self._near]], return_inverse=True)
        names = list(building.model.objects) or [""]
        kinds = [reading(names[owner], building.model.sorts.get(names[owner], "")) for owner in owners]
        return np.array(kinds, str)[which]

    def _levels(self, which: Array) -> Iterator[tuple[float, Shape, str]]:
        """Each level surface that lies open in the room, the highest first, with what its name says."""
        geometry, air = self.building.geometry, self.air
        which = which & (np.abs(geometry.normals[self._near, 2]) > _LEVEL)
        corners, kinds = geometry.corners[self._near[which]], self._kinds[which]
        heights, steps = corners[..., 2].mean(axis=1), np.array([tread.z for tread in air.treads])
        level = np.floor(-heights / 0.005 + 0.4142).astype(np.int64)
        reach = max([air.z, *steps]) + _COUNTER_M + 0.01
        for same in mesh.members(level - level.min()) if len(level) else []:
            z = float(heights[same].max())
            if z > reach or mesh.areas(corners[same]).sum() < _SMALLEST_M2:
                continue
            floors = polygons.union(tread.plan for tread in air.treads if abs(tread.z - z) < 0.01)
            for kind in np.unique(kinds[same]):
                plan = polygons.closed(polygons.footprint(corners[same[kinds[same] == kind]]), 0.02)
                for piece in polygons.pieces(polygons.without(polygons.overlap(plan, self._plan), floors)):
                    if self._is_a_top(piece, z):
                        yield z, piece, str(kind)

    def _is_a_top(self, plan: Shape, z: float) -> bool:
        in_room = polygons.overlap(plan, self.air.plan).area > plan.area / 2
        if plan.area < _SMALLEST_M2 or not polygons.is_wider(plan, _NARROWEST_M if in_room else _DEEPEST_SILL_M):
            return False
        points = polygons.at_height(polygons.scatter(plan, 24), z + 4 * LIFT)
        clear = cast(self.building.geometry.tree, points, UP)[1] >= CLEAR_M
        return bool(clear.mean() > 0.5 and self.air.sees(points[clear]).mean() > 0.5)

    def _height(self, plan: Shape, z: float) -> float:
        return z - float(self.air.level_under(np.append(polygons.middle(plan), z - 0.02)[None])[0])

    def _tops(self) -> Iterator[Piece]:
        for z, plan, kind in self._levels(np.isin(self._kinds, (*TOPS, UNNAMED))):
            height = self._height(plan, z)
            if kind == UNNAMED and _is_bed_shaped(plan, height):
                yield Piece("bed", self._reading_area(plan, z), False, plan, height)
            if not _SEAT_M <= height <= _COUNTER_M:
                continue
            if kind != UNNAMED:
                yield Piece(kind, level_sheets(plan, z)[0])
            elif plan.area >= _SMALLEST_UNNAMED_M2:
                yield Piece("table" if height <= _TABLE_M else "worktop", level_sheets(plan, z)[0], named=False)

    def _bodies(self, which: Array, gap_m: float = 0.02) -> Iterator[tuple[Shape, float, float]]:
        """The plan, the foot and the head of each thing among some triangles. Parts this close are one thing."""
        geometry, own = self.building.geometry, self._near[which]
        shells = (
            [geometry.corners[own[shell]].reshape(-1, 3) for shell in mesh.members(geometry.shell[own])]
            if len(own)
            else []
        )
        hulls = np.array(
            [polygons.buffer(shapely.MultiPoint(points[:, :2]).convex_hull, 1e-3, 1) for points in shells], object
        )
        for plan in polygons.pieces(polygons.closed(polygons.union(hulls), gap_m)):
            z = np.concatenate([shells[i][:, 2] for i in np.flatnonzero(shapely.intersects(plan, hulls))])
            yield plan, float(z.min()), float(z.max())

    def _basins(self) -> Iterator[Piece]:
        """Each is judged at its rim, under its taps."""
        for plan, _, head in self._bodies(self._kinds == "basin"):
            plan = polygons.overlap(plan, self.air.plan)
            if polygons.is_wider(plan, 0.2):
                starts = polygons.at_height(polygons.scatter(plan, 64), min(head + 0.01, self.air.z + _COUNTER_M))
                rim = float(np.percentile(starts[:, 2] - cast(self.building.geometry.tree, starts, -UP)[1], 85))
                if self._height(plan, rim) > 0.3:
                    yield Piece("basin", level_sheets(plan, rim + 0.01)[0])

    def _beds(self) -> Iterator[Piece]:
        for plan, foot, _ in self._bodies(self._kinds == "bed"):
            if _rectangle(plan)[1].max() > 1.5 and polygons.holds(self.air.plan, polygons.middle(plan)):
                yield Piece("bed", self._reading_area(plan, foot), body=plan)

    def _reading_area(self, plan: Shape, z: float) -> Sheet:
        """The head of a bed is the end that is nearer to a wall."""
        centre, sides, axes = _rectangle(plan)
        floor = float(self.air.level_under(np.append(centre, z)[None])[0])
        lengthwise = np.flatnonzero(sides >= min(sides.max(), _BED_SIDES_M[0, 1]))
        ways, halves = np.vstack([axes[lengthwise], -axes[lengthwise]]), np.tile(sides[lengthwise] / 2, 2)
        reach = cast(self.building.geometry.tree, np.append(centre, floor + 1.6), polygons.at_height(ways, 0.0))[1]
        end = int(np.round(reach - halves, 2).argmin())
        way = ways[end]
        area = shapely.box(*-_READING_M / 2, *_READING_M / 2)
        middle = centre + way * (halves[end] - _READING_FROM_HEAD_M)
        return level_sheets(
            polygons.mapped(area, np.array([way, [-way[1], way[0]]]), middle), floor + _READING_HEIGHT_M
        )[0]

    def _boards(self) -> Iterator[Piece]:
        for plan, foot, head in self._bodies(self._kinds == "board"):
            if not polygons.is_wider(plan, _DEEPEST_BOARD_M):  # or else its name misleads
                yield from (Piece("board", face) for face in self._faces(plan, foot, head))
        geometry, own = self.building.geometry, self._near[self._kinds == UNNAMED]
        for shell in mesh.members(geometry.shell[own]) if len(own) else []:
            points = geometry.corners[own[shell]].reshape(-1, 3)
            foot, head = points[:, 2].min(), points[:, 2].max()
            heights = np.array([foot, head]) - self.air.z
            if ((heights >= _BOARD_M[0, 1:]) & (heights <= _BOARD_M[1, 1:])).all():
                plan = polygons.buffer(shapely.MultiPoint(points[:, :2]).convex_hull, 1e-3, 1)
                thickness, width = np.sort(_rectangle(plan)[1])
                on_a_wall = (
                    plan.dwithin(self.air.plan.boundary, _THICKEST_BOARD_M)
                    and self._height(plan, foot) > _BOARD_M[0, 1]
                )
                solid = not geometry.transmittance[own[shell]].any()
                if solid and on_a_wall and thickness < _THICKEST_BOARD_M and _BOARD_M[0, 0] <= width <= _BOARD_M[1, 0]:
                    yield from (Piece("board", face, named=False) for face in self._faces(plan, foot, head)[:1])

    def _shelves(self) -> Iterator[Piece]:
        named = list(self._bodies(self._kinds == "shelf", gap_m=0.1))
        for plan, foot, head in named:
            yield from (
                Piece("shelf", face) for face in self._faces(plan, max(foot, self.air.z + _LOWEST_SHELF_M), head)
            )
        centres = self.building.geometry.corners[self._near].mean(axis=1)
        for row in polygons.pieces(self.air.shelving):
            own = polygons.holds(polygons.grown(row, 0.01), centres) & (
                centres[:, 2] < self.air.z + self.air.height_m - 0.1
            )
            if own.any() and (self._kinds[own] == UNNAMED).mean() > 0.5:
                faces = self._faces(row, self.air.z + _LOWEST_SHELF_M, float(centres[own, 2].max()))
                yield from (Piece("shelf", face, named=False) for face in faces)

    def _faces(self, plan: Shape, foot: float, head: float) -> list[Sheet]:
        """The long sides of a thing before which there is room to stand."""
        if head - foot < _SHORTEST_FACE_M:
            return []
        faces, outline = [], shapely.simplify(plan, 0.05)
        edges = polygons.edges(plan.minimum_rotated_rectangle if plan.area > 0.7 * plan.convex_hull.area else outline)
        lengths = np.linalg.norm(edges[:, 1] - edges[:, 0], axis=1)
        for start, end in edges[lengths >= max(_SHORTEST_FACE_M, min(0.9 * lengths.max(), 2.0))]:
            face = upright_sheet(start, end, foot, head)
            points, normals = face.samples(24)
            clear = cast(self.building.geometry.tree, points, normals)[1] >= CLEAR_M
            if (clear & self.air.holds(points + 0.1 * normals)).mean() > 0.5:
                faces.append(face)
        return faces

    def wall_at(self, point: Array, width_m: float, height_m: float) -> Sheet | None:
        """A rectangle about the nearest point of whatever stands upright nearby."""
        geometry = self.building.geometry
        eye = point + 0.05 * np.append(polygons.middle(self.air.plan) - point[:2], 0) / self.air.plan.length
        found, reach = cast(geometry.tree, eye, AROUND)
        if found[nearest := reach.argmin()] < 0:
            return None
        normal = geometry.normals[found[nearest], :2] * -np.sign(geometry.normals[found[nearest]] @ AROUND[nearest])
        normal /= np.linalg.norm(normal)
        middle = eye[:2] + normal * reach[nearest] * (AROUND[nearest, :2] @ normal)
        along = np.array([-normal[1], normal[0]]) * width_m / 2
        return upright_sheet(middle - along, middle + along, point[2] - height_m / 2, point[2] + height_m / 2)


def upright_sheet(start: Array, end: Array, foot: float, head: float) -> Sheet:
    """It faces to the right of the way from `start` to `end`, and stands just clear of what it covers."""
    along = np.append((end - start) / np.linalg.norm(end - start), 0.0)
    normal = np.cross(along, UP)
    quad = np.array([[*start, foot], [*end, foot], [*end, head], [*start, head]]) + 4 * LIFT * normal
    return Sheet(quad[[[0, 1, 2], [0, 2, 3]]], np.zeros(2, int), np.stack([along, UP, normal]))


def _rectangle(plan: Shape) -> tuple[Array, Array, Array]:
    """The smallest around a plan: its centre, its two sides, and their directions as rows."""
    corners = shapely.get_coordinates(plan.minimum_rotated_rectangle)[:4]
    steps = corners[[1, 3]] - corners[0]
    sides = np.linalg.norm(steps, axis=1)
    return corners.mean(axis=0), sides, steps / sides[:, None]


def _is_bed_shaped(plan: Shape, height_m: float) -> bool:
    sides = np.sort(_rectangle(plan)[1])
    fits = ((sides >= _BED_SIDES_M[0]) & (sides <= _BED_SIDES_M[1])).all()
    return bool(fits and _BED_HEIGHTS_M[0] <= height_m <= _BED_HEIGHTS_M[1])
