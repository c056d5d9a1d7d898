"""The picked room's tasks: seeing them, and adding, retyping or dismissing one."""

# mypy: disable-error-code="valid-type"

from typing import Any, ClassVar

import bpy
import numpy as np
from bpy.props import EnumProperty

from ...arrays import vector
from ...design.brief import TaskRule
from ...design.standards.presets import STANDARDS
from ...errors import InputError
from ..read.scene import metres_per_unit
from ..state import rooms, tasks
from ..state.room_properties import TASK_KINDS
from .room_operators import FindAgain, OnRooms, building_of
from .widgets import Sidebar, hint


class LUXINVERSE_OT_add_task(OnRooms, FindAgain, bpy.types.Operator):
    """Add a task at the 3D cursor. Put that on the top, or on the wall, with Shift and the right mouse button"""

    bl_idname = "luxinverse.add_task"
    bl_label = "Add Task at Cursor"
    bl_property = "kind"
    bl_options: ClassVar = {"UNDO"}

    kind: EnumProperty(description="What is done there", items=TASK_KINDS)

    @classmethod
    def needs(cls, context: Any) -> str:
        whole = STANDARDS[context.scene.luxinverse.standard].is_whole
        return super().needs(context) or ("" if whole else "Tasks are judged only to a standard: choose one under Goal")

    def edit(self, context: Any) -> TaskRule:
        at, building = np.array(context.scene.cursor.location) * metres_per_unit(context.scene), building_of(context)
        if (index := rooms.holding(building, at[None])[0]) < 0 or building.rooms[index].skipped:
            raise InputError(
                "The 3D cursor is in no room that is lit. Put it on the task with Shift and a right click."
            )
        if at[2] - rooms.shape(building.rooms[index]).floor_z < 0.3:
            at[2] += 1.5 if self.kind in ("board", "shelf") else 0.8  # it was put on the floor
        building.active = index
        return TaskRule(at=vector(np.round(at, 4)), kind=self.kind)


class LUXINVERSE_PT_tasks(Sidebar, bpy.types.Panel):
    bl_label = "Tasks"
    bl_parent_id = "LUXINVERSE_PT_room"

    @classmethod
    def poll(cls, context: Any) -> bool:
        settings = context.scene.luxinverse
        return STANDARDS[settings.standard].is_whole and bool(
            (room := rooms.active(settings.building)) and not room.skipped
        )

    def draw_header_preset(self, context: Any) -> None:
        self.layout.label(text=str(sum(not task.dismissed for task in rooms.active(building_of(context)).tasks)))

    def draw(self, context: Any) -> None:
        layout, room = self.layout, rooms.active(building_of(context))
        if room.tasks:
            rows = min(len(room.tasks), 4)
            layout.template_list("LUXINVERSE_UL_tasks", "", room, "tasks", room, "active_task", rows=rows, maxrows=rows)
            task = room.tasks[min(room.active_task, len(room.tasks) - 1)]
            found = f"Found by its {task.found_from}" if task.found_from else "Added by you"
            hint(layout, context, f"{found}, {task.height_m:.2f} m high. Judged as: {tasks.row_label(room, task)}.")
        else:
            hint(layout, context, "No desk, worktop, bed, shelf or board was found here.")
        layout.operator_menu_enum("luxinverse.add_task", "kind", icon="ADD")


class LUXINVERSE_UL_tasks(bpy.types.UIList):
    def draw_item(self, _context: Any, layout: Any, _room: Any, task: Any, _icon: int, _owner: Any, _key: str) -> None:
        row = layout.row(align=True)
        row.prop(task, "judged", text="", icon="CHECKBOX_DEHLT" if task.dismissed else "CHECKBOX_HLT", emboss=False)
        words = row.row(align=True)
        words.active = not task.dismissed
        words.label(text=task.name.capitalize(), translate=False)
        words.prop(task, "task_kind", text="")

    def draw_filter(self, _context: Any, layout: Any) -> None:
        layout.label(text="Untick a task to dismiss it")


CLASSES = (LUXINVERSE_OT_add_task, LUXINVERSE_UL_tasks, LUXINVERSE_PT_tasks)
