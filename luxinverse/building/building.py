"""A model's rooms, named and sorted into storeys, and the way from a point to its room."""

from collections import Counter, OrderedDict
from collections.abc import Iterable
from concurrent.futures import Executor, Future
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
import shapely
from shapely import Polygon

from .. import cache
from ..arrays import UP, Array, vector
from ..geometry.model import Model
from ..geometry.prepare import Geometry
from . import polygons
from .air import DEEPEST_HOOD_M, Air, cut_together, plan_of
from .doors import Doorway, doorways_of
from .finder import Place, find_places
from .floors import STEP_M, Floors
from .furniture_words import is_a_vehicle
from .room import Door, Room
from .solids import within_elements

MAX_ROOMS = 5_000
_STOREY_M = 1.6  # floors that differ by less are the split levels of one storey
_THROUGH_A_DOOR_M = 0.7
_REMEMBERED = 3  # geometries whose floors and air are kept for the next job

Memory = tuple[Floors, dict[tuple[bytes, float], Air]]
_known: OrderedDict[str, Memory] = OrderedDict()


def air_of(geometry: Geometry, room: Room, memory: Memory | None = None) -> Air:
    floors, airs = memory or _remembered(geometry)
    key = plan_of(room).wkb, room.floor_z
    if key not in airs:
        airs[key] = Air.of(floors, room)
    return airs[key]


@dataclass(eq=False)
class Building:
    model: Model
    geometry: Geometry
    rooms: list[Room] = field(default_factory=list)  # by storey, from the lowest up
    cavities: list[Place] = field(default_factory=list)  # these two are no rooms
    roofless: list[Place] = field(default_factory=list)  # walled floors under the open sky
    remarks: list[str] = field(default_factory=list)  # warnings about spaces that could not be taken as they are
    _airs: dict[Room, Air] = field(default_factory=dict, init=False)
    _doorways: dict[Air, list[Doorway]] = field(default_factory=dict, init=False)
    _indexed: tuple[list[Room], shapely.STRtree] | None = field(default=None, init=False)  # until `rooms` is replaced

    @cached_property
    def places(self) -> list[Room]:
        """All that a mark may lie in: the rooms, and the terraces, yards and floors that no space covers."""
        found = self.rooms_of(self.places_beside([]))
        others = []
        for room in found:
            level = [plan_of(one) for one in self.rooms if abs(one.floor_z - room.floor_z) < 3 * STEP_M]
            rest = polygons.without(plan_of(room), polygons.grown(polygons.union(level), 0.01))
            for plan in polygons.pieces(rest):
                if plan.area > 0.99 * room.area_m2:
                    others.append(room)
                elif polygons.is_wider(plan, 0.74):
                    others.append(self.shaped(room, plan))
        named = [replace(room, name="Outdoors" if room.outdoors else "Open area") for room in others]
        taken = {room.name for room in self.rooms}
        return self.rooms + with_unique_names(with_storeys(named, self.model, self.rooms), taken)

    def uncovered(self, pool: Executor) -> "Future[list[Place]]":
        """The walled and roofed floors that lie in none of the rooms. The search shares no shape with the caller."""
        known, solid = self.as_places(self.rooms), self._solid_of

        def search() -> list[Place]:
            places = _but_solids(find_places(Floors(self.geometry), known), known, self.geometry, solid)
            return [one for one in places if one.roofed and one.walled]

        return pool.submit(search)

    def as_places(self, rooms: list[Room]) -> list[Place]:
        return [Place(shapely.from_wkb(air.plan.wkb), air.z, True, True) for air in map(self.air, rooms)]

    def places_beside(self, known: list[Place]) -> list[Place]:
        """All that the walls give, on the floor that the known places leave."""
        return _but_solids(_places(self.geometry, known), known, self.geometry, self._solid_of)

    @property
    def floors(self) -> Floors:
        return self._memory[0]

    @cached_property
    def _solid_of(self) -> Array:
        """For each triangle of the geometry, the number of its object if that is known to be solid, or else -1."""
        is_solid = np.array([name in self.model.solids for name in self.model.objects] or [False])
        owner = self.owner[self.geometry.source]
        return np.where(is_solid[owner], owner, -1)

    def air(self, room: Room) -> Air:
        if room not in self._airs:
            self._airs[room] = air_of(self.geometry, room, self._memory)
        return self._airs[room]

    @cached_property
    def _memory(self) -> Memory:
        return _remembered(self.geometry)

    @cached_property
    def owner(self) -> Array:
        """For each triangle of the model, the number of its object."""
        owner = np.zeros(len(self.model.triangles), np.int32)
        for number, triangles in enumerate(self.model.objects.values()):
            owner[triangles] = number
        return owner

    @cached_property
    def cars(self) -> Array:
        """The triangles of the geometry that are those of parked vehicles."""
        sorts = self.model.sorts
        is_a_car = np.array([is_a_vehicle(name, sorts.get(name, "")) for name in self.model.objects] or [False])
        return np.flatnonzero(is_a_car[self.owner[self.geometry.source]])

    def rooms_near(self, plan: shapely.Geometry, reach_m: float = 0.0) -> list[Room]:
        """On any storey, those within this distance of a plan in the geometry's coordinates."""
        if not self._indexed or self._indexed[0] is not self.rooms:
            self._indexed = self.rooms, shapely.STRtree([self.air(room).plan for room in self.rooms])
        return [self.rooms[i] for i in np.sort(self._indexed[1].query(plan, "dwithin", reach_m))]

    def rooms_at(self, points: Array, among: list[Room]) -> list[Room | None]:
        """For points in the model's coordinates: the room with the highest floor under each."""
        found: list[Room | None] = [None] * len(points)
        for margin in 0.3, 0.0:  # a luminaire on a wall may lie just outside the plan
            for room in sorted(among, key=lambda room: room.floor_z):
                over = points[:, 2] > room.floor_z - 0.05
                for i in np.flatnonzero(over & polygons.holds(polygons.grown(plan_of(room), margin), points)):
                    earlier = found[i]
                    if earlier is None or earlier.floor_z < room.floor_z + _STOREY_M:
                        found[i] = room
        for i in (i for i, room in enumerate(found) if room is None):
            level = (room for room in among if 0 < points[i, 2] - room.floor_z < room.height_m)
            near = (
                room for room in level if plan_of(room).convex_hull.dwithin(shapely.Point(points[i]), DEEPEST_HOOD_M)
            )
            local = self.geometry.to_room(points[i : i + 1])
            found[i] = next((room for room in near if self.air(room).is_in_plan(local)[0]), None)
        return found

    def doorways(self, air: Air) -> list[Doorway]:
        if air not in self._doorways:
            self._doorways[air] = doorways_of(air.plan, air.z, self.geometry, self.model, self.owner)
        return self._doorways[air]

    def with_doors(self, rooms: list[Room]) -> list[Room]:
        """Each with its doors, and the one of these rooms that each leads to."""
        geometry, airs = self.geometry, list(map(self.air, rooms))
        beyond = [one.middle + _THROUGH_A_DOOR_M * one.outward + UP for air in airs for one in self.doorways(air)]
        others = iter(self.rooms_at(geometry.to_world(np.reshape(beyond, (-1, 3))), rooms))

        def door(room: Room, doorway: Doorway, other: Room | None) -> Door:
            is_beside = other and other is not room and other.floor_z + other.height_m > room.floor_z + 1
            position = vector(np.round(geometry.to_world(doorway.middle), 3) + 0.0)
            return Door(position, other.name if other and is_beside else None, round(doorway.width_m, 1))

        return [
            replace(room, doors=tuple(door(room, one, next(others)) for one in self.doorways(air)))
            for room, air in zip(rooms, airs, strict=True)
        ]

    def shaped(self, room: Room, plan: Polygon) -> Room:
        """A room with this plan, in the model's coordinates, and the figures that follow from it."""
        return self.all_shaped([(room, plan)])[0]

    def all_shaped(self, plans: Iterable[tuple[Room, Polygon]]) -> list[Room]:
        rooms = [_with_plan(room, plan) for room, plan in plans]
        cut_together(map(self.air, rooms))
        return [replace(room, height_m=round(self.air(room).height_m, 4)) for room in rooms]

    def rooms_of(self, places: Iterable[Place]) -> list[Room]:
        turn, origin = self.geometry.axes[:2, :2], self.geometry.origin
        return self.all_shaped(
            (replace(blank_room(z + origin[2]), outdoors=not walled), polygons.mapped(plan, turn, origin[:2]))
            for plan, z, _, walled in places
        )


def with_storeys(rooms: list[Room], model: Model, known: list[Room]) -> list[Room]:
    """A room with no storey gets the author's at its level, or that of a known room, or a number."""
    levels = {z: name for name, z in model.storeys.items()}
    named = [room for room in (*known, *rooms) if room.storey]
    levels |= {room.floor_z: room.storey for room in named if room.storey not in model.storeys}
    if not levels:
        starts: list[float] = []
        for z in sorted(room.floor_z for room in rooms):
            starts += [z] if not starts or z > starts[-1] + _STOREY_M else []
        levels = {z: f"Storey {number}" for number, z in enumerate(starts, 1)}

    def storey(room: Room) -> str:
        return levels[max((z for z in levels if z <= room.floor_z + 0.7), default=min(levels))]

    return [room if room.storey else replace(room, storey=storey(room)) for room in rooms]


def with_unique_names(rooms: list[Room], taken: set[str]) -> list[Room]:
    """Rooms that share a name get their number after it, or else a count."""
    counts, used, named = Counter(room.name for room in rooms), set(taken), []
    for room in rooms:
        name = room.name
        if counts[name] > 1 and room.number and room.number not in name:
            name = f"{name} {room.number}"
        stem, count = name, 1
        while name in used or (name != room.name and name in counts):
            name = f"{stem} ({(count := count + 1)})"
        used.add(name)
        named.append(replace(room, name=name))
    return named


def blank_room(floor_z: float) -> Room:
    return Room(name="", outline=np.zeros((0, 2)), floor_z=floor_z, height_m=0, area_m2=0, inside=(0, 0, 0))


def _with_plan(room: Room, plan: Polygon) -> Room:
    outline, *holes = polygons.rings(plan)
    inside = vector(np.append(polygons.middle(plan), room.floor_z + 1.0))
    return replace(room, outline=outline, holes=tuple(holes), area_m2=float(plan.area), inside=inside)


def _remembered(geometry: Geometry) -> Memory:
    _known.setdefault(geometry.key, (Floors(geometry), {}))
    _known.move_to_end(geometry.key)
    while len(_known) > _REMEMBERED:
        _known.popitem(last=False)
    return _known[geometry.key]


def _but_solids(places: list[Place], known: list[Place], geometry: Geometry, solid_of: Array) -> list[Place]:
    """A model that would have no room left is one hollow element, as some programs export a whole building."""
    within = within_elements(geometry, [(place.plan, place.z) for place in places], solid_of)
    rest = [place for place, is_within in zip(places, within, strict=True) if not is_within]
    return rest if known or any(place.roofed and place.walled for place in rest) else places


def _places(geometry: Geometry, known: list[Place]) -> list[Place]:
    def build() -> cache.Arrays:
        places = find_places(_remembered(geometry)[0], known)
        plans = polygons.packed(place.plan for place in places)
        return {"plans": plans, "facts": np.reshape([place[1:] for place in places], (-1, 3)).astype(float)}

    stored = cache.cached("places", cache.digest(geometry.key, [(one.plan.wkb, one.z) for one in known]), build)
    plans = polygons.unpacked(stored["plans"])
    facts = stored["facts"].tolist()
    return [Place(plan, z, bool(roofed), bool(walled)) for plan, (z, roofed, walled) in zip(plans, facts, strict=True)]
