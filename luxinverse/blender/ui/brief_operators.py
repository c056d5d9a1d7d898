"""Setting up a job: the example, and marking where lights may go and where light is needed."""

# mypy: disable-error-code="valid-type"

from typing import Any

import bpy
import numpy as np
from bpy.props import EnumProperty, IntProperty
from mathutils import Euler

from ...errors import InputError
from .. import opening
from ..read.scene import GENERATED
from ..state.properties import FORMAT, apply_preset
from ..state.settings import brief_to_scene
from ..view import plan
from ..write import example_building, marks, painting
from .action import Action, enter_object_mode

_GROUP_NAMES = {"mounts": "Lights may go", "zones": "Light needed"}
_ROLE = EnumProperty(
    name="Role",
    description="Which list to change",
    items=[("mounts", "Mount", "Where lights may go"), ("zones", "Zone", "Where light is needed")],
)
INDEX = IntProperty(description="The entry's place in its list, from 0", min=0)


def entry_at(entries: Any, index: int) -> Any:
    if index >= len(entries):
        raise InputError(f"There is no entry number {index}.")
    return entries[index]


class LUXINVERSE_OT_load_example(Action, bpy.types.Operator):
    """Add a small office building that is ready to optimise, as a new scene. Your own scenes stay as they are"""

    bl_idname = "luxinverse.load_example"
    bl_label = "Load Example"

    def act(self, context: Any) -> str:
        enter_object_mode(context)
        window = opening.window_of(context)
        window.scene = scene = bpy.data.scenes.new("Luxinverse Example")
        with context.temp_override(window=window, scene=scene, view_layer=scene.view_layers[0]):
            brief_to_scene(context, example_building.build(context))
        if context.area and context.area.type == "VIEW_3D":
            plan.leave(context.screen, context.area)
            _look_at(context.space_data.region_3d, scene)
        return "The example is a new scene. Your own is in the scene menu, at the top right"


class LUXINVERSE_OT_mark(Action, bpy.types.Operator):
    bl_idname = "luxinverse.mark"
    bl_label = "Mark Selection"

    role: _ROLE

    @classmethod
    def description(cls, context: Any, properties: Any) -> str:
        use = "Let luminaires go on" if properties.role == "mounts" else "Judge the light on"
        if context.mode == "EDIT_MESH":
            return f"{use} the selected faces"
        return f"{use} the selected objects. To take only some faces, select them in Edit Mode"

    @classmethod
    def needs(cls, context: Any) -> str:
        if _chosen(context):
            return ""
        return "Select some faces" if context.mode == "EDIT_MESH" else "Select an object, or faces in Edit Mode"

    def act(self, context: Any) -> str:
        settings = context.scene.luxinverse
        settings.format = FORMAT
        entries, chosen = getattr(settings, self.role), _chosen(context)
        if context.mode == "EDIT_MESH":
            count = 0
            for obj in chosen:
                group = _unused_name(obj, _GROUP_NAMES[self.role])
                count += marks.mark_selected_faces(obj, group)
                self._add(entries, obj).vertex_group = group
            return f"Faces marked: {count}"
        listed = {entry.object for entry in entries if not entry.vertex_group}
        for obj in chosen:
            if obj not in listed:
                entry = self._add(entries, obj)
                if _is_slab_or_room(obj):
                    entry.facing = "down" if self.role == "mounts" else "up"
        return f"Objects marked: {len(chosen)}"

    def _add(self, entries: Any, obj: Any) -> Any:
        entry = entries.add()
        entry.object = obj
        if self.role == "zones":
            apply_preset(entry, "office")
        return entry


class LUXINVERSE_OT_mark_again(Action, bpy.types.Operator):
    """Make the selected faces this entry's faces, and keep its other settings"""

    bl_idname = "luxinverse.mark_again"
    bl_label = "Use Selected Faces Instead"

    role: _ROLE
    index: INDEX

    @classmethod
    def needs(cls, context: Any) -> str:
        return "" if context.mode == "EDIT_MESH" and len(_chosen(context)) == 1 else "Select faces of one object"

    def act(self, context: Any) -> str:
        settings = context.scene.luxinverse
        entry, (obj,) = entry_at(getattr(settings, self.role), self.index), _chosen(context)
        reusable = entry.object == obj and _owns_mark(entry)
        group = entry.vertex_group if reusable else _unused_name(obj, _GROUP_NAMES[self.role])
        count = marks.mark_selected_faces(obj, group)
        entry.object, entry.vertex_group, entry.facing = obj, group, "any"
        return f"Faces marked: {count}"


class LUXINVERSE_OT_unmark(Action, bpy.types.Operator):
    """Remove this entry. The object stays, and so does a vertex group of your own"""

    bl_idname = "luxinverse.unmark"
    bl_label = "Remove"

    role: _ROLE
    index: INDEX

    def act(self, context: Any) -> None:
        entries = getattr(context.scene.luxinverse, self.role)
        entry = entry_at(entries, self.index)
        if _owns_mark(entry):
            marks.unmark(entry.object, entry.vertex_group)
        if self.role == "zones":
            painting.remove_canvas(entry)
        entries.remove(self.index)


def _look_at(view: Any, scene: Any) -> None:
    """From above and in front, where the legend will be."""
    corners = np.concatenate([obj.bound_box for obj in scene.objects])
    view.view_perspective, view.view_rotation = "PERSP", Euler(np.radians([40, 0, 12])).to_quaternion()
    view.view_location, view.view_distance = corners.mean(axis=0), 2.2 * np.ptp(corners, axis=0).max()


def _chosen(context: Any) -> list[Any]:
    if context.mode == "EDIT_MESH":
        objects = [obj for obj in context.objects_in_mode_unique_data if obj.data.total_face_sel]
    else:
        objects = [obj for obj in context.selected_objects if obj.type not in ("LIGHT", "CAMERA")]
    return [obj for obj in objects if GENERATED not in obj]


def _unused_name(obj: Any, stem: str) -> str:
    names = (f"{stem} {number}" if number > 1 else stem for number in range(1, len(obj.vertex_groups) + 2))
    return next(name for name in names if name not in obj.vertex_groups)


def _owns_mark(entry: Any) -> bool:
    """Whether the entry's group was made by marking, here, and serves no other entry in any scene."""
    obj, group = entry.object, entry.vertex_group
    if not (obj and group and obj.type == "MESH") or obj.library or obj.data.library:
        return False
    entries = [each for scene in bpy.data.scenes for each in (*scene.luxinverse.mounts, *scene.luxinverse.zones)]
    users = sum(bool(each.object) and (each.object.data, each.vertex_group) == (obj.data, group) for each in entries)
    return users == 1 and marks.attribute_name(group) in obj.data.attributes


def _is_slab_or_room(obj: Any) -> bool:
    """Whether much of a mesh is level and it has upright sides too, so that only some faces can be meant."""
    if obj.type != "MESH" or not (polygons := obj.data.polygons):
        return False
    normals, areas = np.empty((len(polygons), 3), np.float32), np.empty(len(polygons), np.float32)
    polygons.foreach_get("normal", normals.ravel())
    polygons.foreach_get("area", areas)
    cofactors = np.array(obj.matrix_world.to_3x3().adjugated())  # carries area vectors into the world
    vectors = (normals * areas[:, None]) @ cofactors
    sizes, heights = np.linalg.norm(vectors, axis=1), np.abs(vectors[:, 2])
    return sizes[heights > 0.9 * sizes].sum() > 0.25 * sizes.sum() and (heights < 0.1 * sizes).any()


CLASSES = (LUXINVERSE_OT_load_example, LUXINVERSE_OT_mark, LUXINVERSE_OT_mark_again, LUXINVERSE_OT_unmark)
