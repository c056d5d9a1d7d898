"""The rooms that the user has drawn. Their outlines are kept, so that a new neighbour can share their walls."""

import json
import zlib
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import bpy
import numpy as np
from mathutils import Vector

from ...arrays import UP, Array
from ...ifc.labels import Label
from ...plan.stacking import SAME_STOREY_M
from ..read.ifc_links import Labels
from ..read.presence import GENERATED
from ..read.scene import metres_per_unit
from ..read.spaces import read_storeys
from ..write import additions
from . import rooms, values

if TYPE_CHECKING:
    from ...plan.drawn_rooms import DrawnRoom, Shell
    from ...plan.raising import PartKind

_ALL = "luxinverse_drawn_rooms"  # on the collection that holds those of the rooms
_BUILT = "luxinverse_outlined"  # on an object that was built of an outline
_NEAR_M = 0.3  # a wall, floor or ceiling of the model that is this near is the room's
_ABOVE_M = 0.05  # but under a ceiling that is higher by more than this, the room hangs its own


def add(context: Any, corners: Array, name: str, level: float, height: float) -> Any:
    """Build a room of [corner, xy] in metres, with whichever of walls, floor and ceiling the model lacks there."""
    import shapely

    from ...plan.drawn_rooms import DrawnRoom, fitted, outline_of, require_height

    scene = context.scene
    require_height(height)
    room = DrawnRoom(name or free_name(scene), outline_of(corners), level, height)
    others = _other_rooms(scene)  # while a deleted room that is still listed is known for a drawn one
    _forget_deleted(scene)
    entries, model = scene.luxinverse.model.drawn, _Surroundings(context)
    room = replace(room, outline=fitted(room, [*map(_room, entries), *others]))
    entry = entries.add()
    entry.name, entry.level_m, entry.height_m = room.name, level, height
    entry.outline = json.dumps(shapely.get_coordinates(room.outline)[:-1].round(5).tolist())
    entry.walls, entry.floor, entry.ceiling = (not has for has in model.around(room))
    entry.space = model.has_spaces or not model.surfaces
    build(context)
    return entry


def change(context: Any, index: int, height: float, **parts: bool) -> None:
    from ...plan.drawn_rooms import fitted, require_height

    require_height(height)
    entries = context.scene.luxinverse.model.drawn
    others = [_room(one) for place, one in enumerate(entries) if place != index and _stands(context.scene, one)]
    fitted(replace(_room(entries[index]), height=height), others)
    for key, value in (parts | {"height_m": height}).items():
        setattr(entries[index], key, value)
    _forget_deleted(context.scene)
    build(context)


def delete(context: Any, index: int) -> None:
    """With what the user has set for it."""
    settings = context.scene.luxinverse
    entry = settings.model.drawn[index]
    for rules in settings.rooms, settings.tasks:
        for place in reversed(range(len(rules))):
            if getattr(rules[place], "use_at", True) and _holds(entry, rules[place].at_m):
                rules.remove(place)
    _clear(entry)
    settings.model.drawn.remove(index)
    _forget_deleted(context.scene)
    build(context)


def picked(scene: Any) -> int | None:
    """Which of them the picked room is."""
    if not (row := rooms.active(scene.luxinverse.building)):
        return None
    inside, entries = rooms.shape(row).inside, scene.luxinverse.model.drawn
    return next((index for index, entry in enumerate(entries) if _holds(entry, inside)), None)


def is_drawn(scene: Any, point: Any) -> bool:
    return any(_holds(entry, point) for entry in scene.luxinverse.model.drawn)


def inside(entry: Any) -> Array:
    """A point in the room, in world metres."""
    import shapely

    middle = shapely.get_coordinates(shapely.maximum_inscribed_circle(_room(entry).outline, 0.02))[0]
    return np.append(middle, entry.level_m + 1.0)


def outlines(scene: Any, level: float) -> list[Array]:
    entries = [one for one in scene.luxinverse.model.drawn if abs(one.level_m - level) < SAME_STOREY_M]
    return [np.array(json.loads(one.outline)) for one in entries if _stands(scene, one)]


def free_name(scene: Any) -> str:
    taken = {one.name for one in (*scene.luxinverse.building.rooms, *scene.luxinverse.model.drawn)}
    return next(name for number in range(1, len(taken) + 2) if (name := f"Room {number}") not in taken)


def build(context: Any) -> None:
    """Those whose shape has changed. The others keep whatever the user has done to their objects."""
    from ...plan.drawn_rooms import shells_of

    scene = context.scene
    entries = [one for one in scene.luxinverse.model.drawn if not one.made or _stands(scene, one)]
    with additions.replacing_objects(scene):
        for entry, shell in zip(entries, shells_of(list(map(_room, entries))), strict=True):
            facts = entry.level_m, entry.height_m, entry.floor, entry.ceiling, [shape.wkb for shape in shell]
            if entry.made != (made := f"{zlib.crc32(repr(facts).encode()):08x}"):
                _clear(entry)
                _build(context, entry, shell)
                entry.made = made


def _build(context: Any, entry: Any, shell: "Shell") -> None:
    from ...plan.raising import SLAB_M

    scene, room = context.scene, _room(entry)
    if not entry.collection:
        parent = next((one for one in scene.collection.children_recursive if _ALL in one), None)
        parent = parent or additions.new_collection(scene, "Drawn Rooms")
        parent[_ALL] = True
        entry.collection = additions.new_collection(scene, room.name, parent)
    low, high = room.level, room.level + room.height
    parts: list[tuple[bool, PartKind, str, Any, float, float]] = [
        (entry.walls, "wall", f"Walls of {room.name}", shell.walls, low, high + SLAB_M),
        (entry.floor, "floor", f"Floor of {room.name}", shell.floor, low - SLAB_M, low),
        (entry.ceiling, "ceiling", f"Ceiling of {room.name}", shell.inside, high, high + SLAB_M),
        (entry.space, "space", room.name, shell.inside, low, high),
    ]
    built = [
        additions.add_solid(scene, entry.collection, kind, name, plan, foot, top)
        for wanted, kind, name, plan, foot, top in parts
        if wanted and not plan.is_empty
    ]
    scale = metres_per_unit(scene)
    storeys = read_storeys(context, Labels(scene), scale)
    if storeys and all(abs(level - low) > SAME_STOREY_M for level in storeys.values()):
        name = f"Level {low:g} m"
        label = Label("IfcBuildingStorey", "storey", name, storey=name)
        built.append(additions.add_labelled(entry.collection, label, None, (0, 0, low / scale)))
    for obj in built:
        obj[_BUILT] = True


def _clear(entry: Any) -> None:
    if collection := entry.collection:
        additions.remove([obj for obj in collection.objects if _BUILT in obj])
        if not (collection.objects or collection.children):
            bpy.data.collections.remove(collection)


def _stands(scene: Any, entry: Any) -> bool:
    return additions.is_in(scene, entry.collection)


def _forget_deleted(scene: Any) -> None:
    entries = scene.luxinverse.model.drawn
    for index in reversed(range(len(entries))):
        if not _stands(scene, entries[index]):
            _clear(entries[index])
            entries.remove(index)


def _room(entry: Any) -> "DrawnRoom":
    import shapely

    from ...plan.drawn_rooms import DrawnRoom

    level, height = values.tidy(entry.level_m), values.tidy(entry.height_m)
    return DrawnRoom(entry.name, shapely.Polygon(json.loads(entry.outline)), level, height, entry.walls)


def _holds(entry: Any, point: Any) -> bool:
    import shapely

    room = _room(entry)
    return room.level <= point[2] <= room.level + room.height and shapely.contains_xy(room.outline, *point[:2])


def _other_rooms(scene: Any) -> list["DrawnRoom"]:
    """The listed rooms of the model itself. A skipped one may be drawn over, as a better outline for it."""
    import shapely

    from ...plan.drawn_rooms import DrawnRoom

    shapes = [(row.name, rooms.shape(row)) for row in scene.luxinverse.building.rooms if not row.skipped]
    return [
        DrawnRoom(name, shapely.Polygon(shape.rings[0], shape.rings[1:]), shape.floor_z, shape.height_m)
        for name, shape in shapes
        if not is_drawn(scene, shape.inside)
    ]


class _Surroundings:
    """What the model has, apart from the drawn rooms. It holds Blender's data, so keep it for one step only."""

    def __init__(self, context: Any) -> None:
        labels, scene = Labels(context.scene), context.scene
        own = [obj for obj in scene.objects if GENERATED not in obj and _BUILT not in obj]
        self.has_spaces = any(labels.role(obj) == "space" for obj in own)
        self.surfaces = {
            obj
            for obj in own
            if (obj.is_instancer or (obj.type == "MESH" and obj.data.polygons))
            and labels.is_surface(obj)
            and not obj.hide_render
        }
        self._context, self._scale = context, metres_per_unit(scene)

    def around(self, room: "DrawnRoom") -> tuple[bool, bool, bool]:
        """Whether it has most of a room's walls, of its floor, and of a ceiling at its height or lower."""
        import shapely

        if not self.surfaces:
            return False, False, False
        shares, edge = (np.arange(40) + 0.5) / 40, room.outline.exterior
        on, ahead = (
            shapely.get_coordinates(shapely.line_interpolate_point(edge, shares + step, normalized=True))
            for step in (0, 1e-5)
        )
        inward = np.c_[(ahead - on)[:, ::-1] * (-1, 1), np.zeros(len(on))]
        inward /= np.linalg.norm(inward, axis=1, keepdims=True)
        at_floor = np.c_[on, np.full(len(on), room.level)] + _NEAR_M * inward
        overhead = at_floor + UP * (room.height - _NEAR_M)
        return (
            self._meets(overhead, -inward, 2 * _NEAR_M),
            self._meets(at_floor + _NEAR_M * UP, -UP, 2 * _NEAR_M),
            self._meets(overhead, UP, _NEAR_M + _ABOVE_M),
        )

    def _meets(self, starts: Array, ways: Array, reach_m: float) -> bool:
        """Whether most rays do. Hidden objects count, so each object is asked by itself."""
        depsgraph, met = self._context.evaluated_depsgraph_get(), np.zeros(len(starts), bool)
        rays = np.stack([starts, starts + ways * reach_m], axis=1) / self._scale
        for obj in (one.evaluated_get(depsgraph) for one in self.surfaces if one.type == "MESH"):
            to_own = np.array(obj.matrix_world.inverted_safe())
            own, box = rays @ to_own[:3, :3].T + to_own[:3, 3], np.array(obj.bound_box)
            near = ((own.min(axis=1) <= box.max(axis=0) + 1e-4) & (own.max(axis=1) >= box.min(axis=0) - 1e-4)).all(1)
            for index in np.flatnonzero(near & ~met & obj.is_evaluated):
                start, run = Vector(own[index, 0]), Vector(own[index, 1] - own[index, 0])
                met[index] = obj.ray_cast(start, run.normalized(), distance=run.length)[0]
        return bool(met.mean() > 0.5)
