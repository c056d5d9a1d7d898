"""What a suite of rooms sees of the building, and the job that is cut out of it for them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

import numpy as np
import shapely

from ...arrays import Array, phasor
from ...building import polygons
from ...building.building import Building
from ...building.room import Room
from ...design.brief import Brief, Luminaire
from ...design.marks.areas import Face
from ...design.rooms import finishes
from ...design.standards.presets import STANDARDS
from ...geometry import mesh
from ...geometry.model import Model
from ...geometry.rays import LIFT, cast
from ...geometry.sheets import Sheet
from ...transport import lattice
from ...transport.quality import QUALITIES, Quality, sized, sized_alone
from ..jobs.job import Job
from .poles import poles_of
from .suites import Suite

_WALL_M = 0.6  # around a room's own box, for its reveals and the faces that bound it
_REACH_M = 6.0  # light that goes farther from its room than this hardly comes back
_OVER_ITS_HEIGHT_M = 3.0  # a room may reach so much higher in places, as under a ridge or up a stairwell
_STRAY = 0.002  # of the rays from a room may end outside its job
_EYES, _RAYS = 32, 512
_NOTICEABLE = 0.04  # a fall in the mean reflectance of a room, which takes about a twentieth of its light


@dataclass(eq=False)
class Cutout:
    """What a suite's rooms see of the building, in the coordinates of its geometry."""

    building: Building
    suite: Suite
    whole: bool  # the job takes the whole model

    @cached_property
    def eyes(self) -> Array:
        found = [self.building.air(room).eyes for room in self.suite.rooms if room]
        found += [area.samples(self.building) for area in self.suite.areas if not area.room]
        return np.vstack([eyes[mesh.spread_out(eyes, _EYES)] for eyes in found])

    @cached_property
    def rays(self) -> tuple[Array, Array]:
        """[eye, direction]: the triangle that is met, glass included, and how far off."""
        return cast(self.building.geometry.tree, self.eyes[:, None], self.directions)

    @property
    def directions(self) -> Array:
        """[eye, direction, xyz]: each eye has its own."""
        return _directions(len(self.eyes))

    @cached_property
    def _seen(self) -> tuple[Array, Array]:
        """The triangles that the rays meet, and how many meet each."""
        return np.unique(self.rays[0][self.rays[0] >= 0], return_counts=True)

    @cached_property
    def neighbours(self) -> list[Room]:
        """The other rooms that can be seen through openings and glass."""
        beyond = self._ends[1]
        if not len(beyond):
            return []
        near = [room for room in self._rooms_in(beyond.min(axis=0), beyond.max(axis=0)) if room not in self.suite.rooms]
        found = []
        for room in near:
            air = self.building.air(room)
            low, high = self._box_of(room)[:, 2] + (_WALL_M, -_WALL_M)
            inside = beyond[(beyond[:, 2] > low) & (beyond[:, 2] < high) & polygons.holds(air.plan, beyond)]
            if len(inside) >= 3 and air.holds(inside[:: len(inside) // 64 + 1]).mean() * len(inside) >= 3:
                found.append(room)
        return found

    @property
    def seen_m2(self) -> float:
        """The floors of its own rooms and of those."""
        return sum(room.area_m2 for room in (*self.suite.rooms, *self.neighbours) if room)

    @cached_property
    def box(self) -> Array | None:
        """The lower and upper corner of all that matters to the light, or None for everything."""
        if self.whole or not self._is_indoors:
            return None
        own = _around([self._box_of(room) for room in self.suite.rooms if room])
        farthest = own + np.array([[-_REACH_M], [_REACH_M]])
        return np.clip(_around([own, self._ends[0], *map(self._box_of, self.neighbours)]), *farthest)

    def borrowed(self, luminaires: list[Luminaire]) -> list[Luminaire]:
        """Those of other rooms that may shine into this suite's."""
        own, near = ({room.name for room in rooms if room} for rooms in (self.suite.rooms, self.neighbours))
        everywhere = any(room is None or room.outdoors for room in self.suite.rooms)
        others = [one for one in luminaires if one.room not in own and (everywhere or one.room in near or not one.room)]
        if self.box is None or not others:
            return others
        places = self.building.geometry.to_room(np.array([one.position for one in others]))
        inside = ((places > self.box[0]) & (places < self.box[1])).all(axis=1)
        return [one for one, near in zip(others, inside, strict=True) if near]

    def job(self, brief: Brief, luminaires: list[Luminaire], borrowed: Sequence[Luminaire] = ()) -> Job:
        geometry = self.building.geometry

        def in_world(sheet: Sheet) -> Sheet:
            return sheet.moved(geometry.axes, geometry.origin)

        areas = [
            replace(one, faces=tuple(Face(in_world(sheet), role) for sheet, role in one.faces))
            for one in self.suite.areas
        ]
        mount_surfaces = [replace(one, sheet=in_world(one.sheet)) for one in self.suite.mount_surfaces]
        quality = self._quality(brief)
        settings = replace(
            brief, mounts=(), zones=(), rooms=(), tasks=(), luminaires=(), corrections=(), exclude=(), daylight=None
        )
        settings = replace(settings, energy=None)
        cars = self.building.cars if STANDARDS[brief.standard].is_whole else np.zeros(0, int)
        left_out = np.concatenate([self._poles([*luminaires, *borrowed]), cars])
        model = self._model(brief.finishes, left_out)
        job = Job(model, settings, areas, mount_surfaces, luminaires, quality, self._beside, list(borrowed))
        is_as_surveyed = self.box is not None and not len(left_out)
        surveyed = {room.name: self.building.air(room).surveyed for room in job.rooms if is_as_surveyed}
        return replace(job, interior_only=bool(brief.rooms), cut_out=self.box is not None, surveyed=surveyed)

    @property
    def shade(self) -> int:
        """The mean reflectance of what the rooms see, as the model has it, in fifths."""
        geometry, model, (seen, rays) = self.building.geometry, self.building.model, self._seen
        shades = np.array([one.reflectance for one in model.materials])[model.material_of[geometry.source[seen]]]
        return round(5 * float(np.average(shades, weights=rays))) if len(seen) else 0

    def is_too_bright(self) -> bool:
        """Whether the rooms would be noticeably darker with `finishes = "auto"`."""
        geometry, model = self.building.geometry, self.building.model
        seen, rays = self._seen
        if not len(seen) or not any(area.is_lit for area in self.suite.areas):
            return False
        own = model.material_of[geometry.source[seen]]
        shades = np.array([one.reflectance for one in (*model.materials, *(f.material for f in finishes.FINISHES))])
        auto = self._finished("auto", geometry.corners[seen], seen, own)
        return bool(np.average(shades[own] - shades[auto], weights=rays) > _NOTICEABLE)

    def _quality(self, brief: Brief) -> Quality:
        name = brief.quality
        if not self._is_indoors or (self.whole and brief.daylight):  # few rays find a window, so none can be spared
            return QUALITIES[name]
        floor_m2 = sum(room.area_m2 for room in self.suite.rooms if room)
        return sized_alone(name, floor_m2, len(self.building.geometry.corners)) if self.whole else sized(name, floor_m2)

    @property
    def _is_indoors(self) -> bool:
        return all(room and not room.outdoors and room.height_m for room in self.suite.rooms)

    @cached_property
    def _beside(self) -> list[Room]:
        airs = [self.building.air(room) for room in self.suite.rooms if room]
        others = self.neighbours if self.box is not None else []
        return [room for room in others if any(air.is_open_to(self.building.air(room)) for air in airs)]

    def _poles(self, luminaires: list[Luminaire]) -> Array:
        if all(room and not room.outdoors for room in self.suite.rooms):
            return np.zeros(0, int)
        geometry = self.building.geometry
        heads = [one.sheet.corners.mean(axis=(0, 1)) for one in self.suite.mount_surfaces]
        return poles_of(
            geometry, np.reshape([*heads, *(geometry.to_room(np.array(one.position)) for one in luminaires)], (-1, 3))
        )

    @cached_property
    def _next_door(self) -> Array:
        """The triangles in the box that lie within rooms out of sight. Furniture may move there, and change nothing."""
        assert self.box is not None
        building, geometry = self.building, self.building.geometry
        near = geometry.triangles_in(*self.box)
        corners, hidden = geometry.corners[near], np.zeros(len(near), bool)
        low, high = corners.min(axis=1), corners.max(axis=1)
        ours = [room for room in self.suite.rooms if room] + self.neighbours
        for room in self._rooms_in(*self.box):
            air = building.air(room)
            if room in ours or not room.height_m:
                continue
            lower, upper = np.column_stack([polygons.bounds(air.plan), [air.z - 0.005, air.z + 2.1]])
            between = (high[:, 2] > air.z + 0.005) & ((low > lower) & (high < upper)).all(axis=1)
            if between.any():
                hidden[between] |= polygons.holds(self._out_of_sight(room, ours), corners[between]).all(axis=1)
        return near[hidden]

    def _out_of_sight(self, room: Room, ours: list[Room]) -> shapely.Geometry:
        """A room's plan, less where it overlaps ours on the same level."""
        air, own = self.building.air(room), list(map(self.building.air, ours))
        level = any(
            abs(its.z - air.z) < one.height_m - 0.3 or air.z < its.z < air.z + room.height_m
            for one, its in zip(ours, own, strict=True)
        )
        taken = polygons.grown(polygons.union(one.plan for one in own), 0.05)
        return polygons.grown(polygons.without(air.plan, taken) if level else air.plan, -0.005)

    def _rooms_in(self, low: Array, high: Array) -> list[Room]:
        """Those that may reach into a box."""
        building = self.building
        near = building.rooms_near(shapely.envelope(shapely.linestrings([low[:2], high[:2]])))
        return [
            room
            for room in near
            if low[2] - (room.height_m or np.inf) - _OVER_ITS_HEIGHT_M < building.air(room).z < high[2]
        ]

    def _model(self, choice: str, left_out: Array) -> Model:
        geometry, model = self.building.geometry, self.building.model
        if self.box is None and choice == "model" and not len(left_out):
            return model
        if self.box is None:
            triangle = np.setdiff1d(np.arange(len(geometry.corners)), left_out)
            corners = geometry.corners[triangle]
        else:
            near = np.setdiff1d(geometry.triangles_in(*self.box), np.concatenate([self._next_door, left_out]))
            corners, part = mesh.clip_to_box(geometry.corners[near], *self.box)
            triangle = near[part]
        source = geometry.source[triangle]
        material_of = self._finished(choice, corners, triangle, model.material_of[source])
        owner = self.building.owner[source]
        names = list(model.objects)
        return Model(
            geometry.to_world(corners.reshape(-1, 3)),
            np.arange(3 * len(corners), dtype=np.int32).reshape(-1, 3),
            material_of.astype(np.int32),
            model.face_of[source],
            [*model.materials, *(finish.material for finish in finishes.FINISHES)],
            {names[owner[own[0]]]: own for own in mesh.members(owner)} if names else {},
        )

    def _finished(self, choice: str, corners: Array, triangle: Array, material_of: Array) -> Array:
        """Each triangle's material, the standard finishes following the model's own."""
        if choice == "model":
            return material_of
        geometry, model = self.building.geometry, self.building.model
        airs = [self.building.air(room) for room in self.suite.rooms if room]
        floor_z = min([air.z for air in airs] or [self.eyes[:, 2].min() - 0.8])
        top = max((air.ceiling_z.max() for air in airs), default=floor_z)
        levels = [tread.z for air in airs for tread in air.treads] + [air.z for air in airs]
        levels += [z for room in self.neighbours if (z := self.building.air(room).z) < top - 0.5]
        seen, rays = self._seen
        every = np.concatenate([corners, geometry.corners[seen]]), np.concatenate([triangle, seen])
        role = finishes.roles(every[0], geometry.normals[every[1]], floor_z, np.unique(levels))
        own = np.concatenate([material_of, model.material_of[geometry.source[seen]]])
        standard = finishes.replaced(
            choice, model.materials, own, role, np.repeat(np.arange(len(corners), len(own)), rays)
        )
        return np.where(standard, len(model.materials) + role, own)[: len(corners)]

    @cached_property
    def _ends(self) -> tuple[Array, Array]:
        """The box in which nearly all the rays end, and where some do outside the rooms, through glass too."""
        tree = self.building.geometry.tree
        found, distance = (column.ravel() for column in self.rays)
        ways = self.directions.reshape(-1, 3)
        starts = np.repeat(self.eyes, _RAYS, axis=0)
        ends = []
        for _ in range(5):
            hit = found >= 0
            points, ways = (column.compress(hit, 0) for column in (starts + distance[:, None] * ways, ways))
            ends.append(points - 0.02 * ways)
            if not len(glass := np.flatnonzero(self.building.geometry.transmittance[found[hit]] > 0)):
                break
            starts, ways = points[glass] + 2 * LIFT * ways[glass], ways[glass]
            found, distance = cast(tree, starts, ways)
        box = np.percentile(np.vstack([ends[0], self.eyes]).T.copy(), [100 * _STRAY, 100 - 100 * _STRAY], axis=1)
        every = np.vstack(ends)
        return box + np.array([[-0.1], [0.1]]), every.compress(~self._is_own(every), 0).astype(np.float32)

    def _is_own(self, points: Array) -> Array:
        own = np.zeros(len(points), bool)
        for air in (self.building.air(room) for room in self.suite.rooms if room):
            level = (points[:, 2] > air.z - 0.2) & (
                points[:, 2] < max(air.z + 2.2, min(air.ceiling_z.min(), air.z + 9))
            )
            own |= level & polygons.holds(air.plan, points)
        return own

    def _box_of(self, room: Room) -> Array:
        air = self.building.air(room)
        top = air.ceiling_z[np.isfinite(air.ceiling_z)].max(initial=air.z + 2.5)
        return np.column_stack([polygons.bounds(air.plan), [air.z, top]]) + np.array([[-_WALL_M], [_WALL_M]])


@lru_cache(maxsize=2)
def _directions(eyes: int) -> Array:
    turns = phasor(2 * np.pi * 0.618034 * np.arange(eyes))[:, None]
    x, y, z = lattice.canonical(_RAYS).T
    level = (x + 1j * y) * turns
    return np.stack([level.real, level.imag, np.broadcast_to(z, level.shape)], axis=-1)


def _around(boxes: list[Array]) -> Array:
    return np.stack([np.min(boxes, axis=(0, 1)), np.max(boxes, axis=(0, 1))])
