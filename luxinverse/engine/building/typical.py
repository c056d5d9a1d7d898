"""Rooms that are the same, also when moved, turned or mirrored. One is solved, and the others get its result.

Two rooms are the same if they are asked the same, and if thousands of rays from the same places in each meet the same
materials at the same distances. That holds however their faces are cut into triangles.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import accumulate

import numpy as np
from scipy.spatial import cKDTree

from ...arrays import Array, Vector, vector
from ...building import polygons
from ...building.parts import own_angle
from ...design.brief import Luminaire
from ...design.finding import quoted, titled_zone
from ...design.marks.areas import CalculationArea, MountingSurface
from ...design.result import Design, Mesh, Result, ZoneResult
from ...geometry import mesh
from ...geometry.prepare import Geometry
from ...geometry.rays import cast
from ...geometry.sheets import Sheet
from ...photometry.product import Product
from ..jobs.job import sheet_figures
from .cutout import Cutout

_SAME_M = 2e-3
_SAME_RAY_M = 0.01
_MEASURED = 1e-3  # of its peak, by which a beam may differ from its mirror image
_OTHER_RAYS = 0.001  # may differ: those that graze an edge, or meet a door's handle
_TURNS = 8  # in which the rays are cast, so that few are for rooms that differ
_WALLS_APART_M = 1e-3  # on average. Beyond this, too many of the rays that graze them differ


@dataclass(frozen=True, eq=False)
class Move:
    """From one room to its repeat: a point becomes `point @ turn + shift`."""

    turn: Array
    shift: Array

    @property
    def mirrors(self) -> bool:
        return bool(np.linalg.det(self.turn) < 0)

    def of(self, points: Array) -> Array:
        return np.asarray(points) @ self.turn + self.shift

    def of_point(self, point: Vector) -> Vector:
        return vector(self.of(np.array(point)))

    def after(self, other: "Move") -> "Move":
        """From where `other` leads to where this does."""
        turn = other.turn.T @ self.turn
        return Move(turn, self.shift - other.shift @ turn)

    def of_luminaire(self, one: Luminaire, room: str) -> Luminaire:
        aim, c0 = (vector(np.round(np.array(way) @ self.turn, 9)) for way in (one.aim, one.c0))
        return replace(one, position=vector(np.round(self.of(np.array(one.position)), 6)), aim=aim, c0=c0, room=room)


STAY = Move(np.eye(3), np.zeros(3))
Kin = dict[Cutout, tuple[Cutout, list[Move]]]  # the first room that is the same as each, and the ways from that to it


def kin_of(cutouts: list[Cutout]) -> Kin:
    kin: Kin = {}
    firsts: dict[object, list[Cutout]] = {}
    for cutout in cutouts:
        alike = firsts.setdefault(_likeness(cutout) or cutout, [])
        same = (
            (first, ways) for first in alike if _is_as_large(first, cutout) and (ways := list(_moves(first, cutout)))
        )
        kin[cutout] = next(same, (cutout, [STAY]))
        alike += [cutout] * (kin[cutout][0] is cutout)
    return kin


def build_of(cutout: Cutout) -> tuple[object, ...] | None:
    """What rooms have in common that differ only in their furniture, windows and doors."""
    if not (likeness := _likeness(cutout, with_desks=False)) or not (room := cutout.suite.rooms[0]):
        return None
    return *likeness, round(cutout.building.air(room).plan.length + 0.0137, 1), cutout.shade


def _likeness(cutout: Cutout, with_desks: bool = True) -> tuple[object, ...] | None:
    """What repeats have in common, to be compared before any ray is cast. None for a suite that can have no repeat."""
    suite = cutout.suite
    if (
        len(suite.rooms) > 1
        or not (room := suite.rooms[0])
        or any(area.zone.points or area.zone.target for area in suite.areas)
    ):
        return None
    if any(mount_surface.mount.aim and any(mount_surface.mount.aim[:2]) for mount_surface in suite.mount_surfaces):
        return None
    unnamed = {"object": "", "vertex_group": None, "facing": None, "within": None}
    areas = [area for area in suite.areas if with_desks or not area.is_level_task]
    zones = [(replace(area.zone, name="", **unnamed), area.requirements) for area in areas]  # type: ignore[arg-type]
    mounts = [mount_surface.settings for mount_surface in suite.mount_surfaces]
    return (
        round(room.area_m2 + 0.0137, 1),
        round(room.height_m + 0.00137, 2),
        *zones,
        *mounts,
    )


def _is_as_large(first: Cutout, second: Cutout) -> bool:
    a, b = (cutout.building.air(room).plan for cutout in (first, second) for room in cutout.suite.rooms if room)
    return bool(abs(a.area - b.area) <= _WALLS_APART_M * a.length)


def _moves(first: Cutout, second: Cutout) -> Iterator[Move]:
    """The ways, in world coordinates, in which the first suite's room is the second's. They are of one likeness."""
    geometry, model = first.building.geometry, first.building.model
    kinds: dict[object, int] = {}
    kind = np.array([kinds.setdefault((one.figures, one.origin), len(kinds)) for one in model.materials])

    def differing(move: Move, eyes: slice) -> int:
        met, far = (part[eyes] for part in first.rays)
        found, distance = cast(geometry.tree, move.of(first.eyes[eyes])[:, None], first.directions[eyes] @ move.turn)
        ours, theirs = (np.where(one < 0, -1, kind[model.material_of[geometry.source[one]]]) for one in (met, found))
        return int(((np.abs(far - distance) > _SAME_RAY_M) | (ours != theirs)).sum())

    found_for: set[bool] = set()
    for move in _plan_moves(first, second):
        if False in found_for or move.mirrors in found_for:  # one will do, and a turn is better than a mirror
            return
        if not all(_keeps_tiles(one, move, geometry) for one in first.suite.mount_surfaces):
            continue
        if not _lays_sheets_alike(first, second, move):
            continue
        counts = accumulate(differing(move, slice(start, None, _TURNS)) for start in range(_TURNS))
        if all(count <= _OTHER_RAYS * first.rays[0].size for count in counts):
            turn = geometry.axes.T @ move.turn @ geometry.axes
            found_for.add(move.mirrors)
            yield Move(turn, geometry.to_world(move.shift) - geometry.origin @ turn)


def _lays_sheets_alike(first: Cutout, second: Cutout, move: Move) -> bool:
    """Tasks are numbered across the plan, so a turned room has them in another order."""

    def alike(ours: list[Sheet], theirs: list[Sheet]) -> bool:
        return len(ours) == len(theirs) and all(
            np.allclose(sheet_figures(a.moved(move.turn, move.shift)), sheet_figures(b), atol=5 * _SAME_M)
            for a, b in zip(ours, theirs, strict=True)
        )

    ours, theirs = first.suite, second.suite
    pairs = [(ours.areas[i], area) for i, area in zip(_counterparts(first, second, move), theirs.areas, strict=True)]
    return alike(*([one.sheet for one in suite.mount_surfaces] for suite in (ours, theirs))) and all(
        a.requirements == b.requirements and alike([face.sheet for face in a.faces], [face.sheet for face in b.faces])
        for a, b in pairs
    )


def _counterparts(first: Cutout, second: Cutout, move: Move) -> list[int]:
    """For each area of the second room, the place of the same among the first's. `move` is in the geometry's terms."""

    def middle(area: CalculationArea) -> Array:
        corners = area.faces[0].sheet.corners
        return np.average(corners.mean(axis=1), axis=0, weights=mesh.areas(corners))

    tasks = {i: move.of(middle(area)) for i, area in enumerate(first.suite.areas) if area.role == "task"}
    return [
        min(tasks, key=lambda j: float(np.linalg.norm(tasks[j] - middle(area)))) if i in tasks else i
        for i, area in enumerate(second.suite.areas)
    ]


def _keeps_tiles(mount_surface: MountingSurface, move: Move, geometry: Geometry) -> bool:
    """Whether a tile grid that has an origin lies alike in both rooms."""
    mount = mount_surface.mount
    if not mount.module or mount.module_origin is None:
        return True
    origin = geometry.to_room(np.array([*mount.module_origin, 0.0]))
    tiles = ((move.of(origin) - origin) * [1, 1, 0]) @ (mount_surface.sheet.axes[:2] @ move.turn).T / mount.module
    return bool(np.abs(tiles - np.round(tiles)).max() * mount.module < _SAME_M)


def can_copy(result: Result, move: Move, ours: list[Luminaire], theirs: list[Luminaire]) -> bool:
    """`ours` are the luminaires that the solved room was given, and `theirs` those of its repeat."""
    design = result.best
    if not result.is_calculated or len(ours) != len(theirs):
        return False
    if move.mirrors and not all(map(_is_symmetric, {one.product for one in design.luminaires})):
        return False
    if not ours:
        return True
    moved = [move.of_luminaire(one, "") for one in ours]
    distance, near = cKDTree([one.position for one in theirs]).query([one.position for one in moved])
    return bool(distance.max() < _SAME_M) and all(
        (a.product.file, a.dimming) == (b.product.file, b.dimming)
        and np.allclose([a.aim, a.c0], [b.aim, b.c0], atol=1e-4)
        for a, b in zip(moved, (theirs[i] for i in near), strict=True)
    )


def copied(result: Result, move: Move, first: Cutout, repeat: Cutout, given: list[Luminaire]) -> Result:
    room = repeat.suite.areas[0].room
    assert room
    design, geometry = result.best, first.building.geometry
    local = Move(geometry.axes @ move.turn @ geometry.axes.T, geometry.to_room(move.of(geometry.origin)))
    order = _counterparts(first, repeat, local)
    added = [move.of_luminaire(one, room.name) for one in design.luminaires[len(given) :]]
    zones = [
        replace(_zone(zone, move, room.name), name=area.zone.name, asked=area.zone)
        for zone, area in zip((design.zones[i] for i in order), repeat.suite.areas, strict=True)
    ]
    moved = Design(design.label, given + added, zones, design.surface_lux)
    titles = _titles([first.suite.areas[i] for i in order], repeat.suite.areas)
    moved.findings = [one.retold(room.name, titles, move.of_point) for one in design.findings]
    same_as = {room.name: design.zones[0].room}
    return replace(result, designs=[moved], surfaces=_mesh(result.surfaces, move), same_as=same_as)


def _titles(typical: list[CalculationArea], repeated: list[CalculationArea]) -> dict[str, str]:
    """Each way in which a finding names the typical room or a zone of it, and the same for the repeat."""
    titles = {}
    for old, new in zip(typical, repeated, strict=True):
        titles[old.title] = new.title
        for form in quoted, titled_zone:
            titles.setdefault(form(old.zone.name), form(new.zone.name))
        titles[quoted(old.room_name)] = quoted(new.room_name)
    return titles


def _zone(zone: ZoneResult, move: Move, room: str) -> ZoneResult:
    return replace(
        zone,
        points=np.round(move.of(zone.points), 6),
        normals=np.round(zone.normals @ move.turn, 9) + 0.0,
        checks=[replace(one, room=room, where=one.where and move.of_point(one.where)) for one in zone.checks],
        surfaces=[
            replace(one, points=np.round(move.of(one.points), 6), normals=one.normals @ move.turn + 0.0)
            for one in zone.surfaces
        ],
        fine_grid=zone.fine_grid and _mesh(zone.fine_grid, move),
        room=room,
    )


def _mesh(own: Mesh, move: Move) -> Mesh:
    return Mesh(move.of(own.vertices), own.triangles[:, ::-1] if move.mirrors else own.triangles)


@lru_cache(maxsize=64)
def _is_symmetric(product: Product) -> bool:
    """About its C0 plane, so that it is its own mirror image."""
    mirrored = product.intensity(-product.c_angles[:, None], product.gamma_angles)
    return bool(np.abs(mirrored - product.candela).max() <= _MEASURED * product.peak_candela)


def _plan_moves(first: Cutout, second: Cutout) -> Iterator[Move]:
    """Those that lay one plan on the other, the unmirrored ones first."""
    a, b = (cutout.building.air(room) for cutout in (first, second) for room in cutout.suite.rooms if room)
    start, end = own_angle(a.plan), own_angle(b.plan)
    for flip in 1, -1:
        for quarter in 0, 2, 1, 3:
            turn = np.eye(3)
            turn[:2, :2] = _rotation(-start) @ np.diag([1, flip]) @ _rotation(end + quarter * np.pi / 2)
            shift = np.append(b.plan.centroid.coords[0], b.z) - np.append(a.plan.centroid.coords[0], a.z) @ turn
            if polygons.mapped(a.plan, turn[:2, :2], shift[:2]).hausdorff_distance(b.plan) < 5 * _SAME_M:
                yield Move(turn, shift)


def _rotation(angle: float) -> Array:
    cos, sin = np.round([np.cos(angle), np.sin(angle)], 15)
    return np.array([[cos, sin], [-sin, cos]])
