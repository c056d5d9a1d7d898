"""What all the add-on's operators share."""

from typing import Any, ClassVar

import bpy

from ...errors import LuxinverseError


class Action:
    """An operator that says why it is disabled, and turns named errors into reports."""

    bl_options: ClassVar = {"UNDO"}

    @classmethod
    def needs(cls, context: Any) -> str:
        """What is missing before the operator can run, or nothing."""
        return ""

    def act(self, context: Any) -> str | None:
        """Do the work. May return a sentence for the status bar."""
        raise NotImplementedError

    @classmethod
    def poll(cls: Any, context: Any) -> bool:
        if reason := cls.needs(context):
            cls.poll_message_set(reason)
        return not reason

    def execute(self: Any, context: Any) -> set[str]:
        try:
            if sentence := self.act(context):
                self.report({"INFO"}, sentence)
        except LuxinverseError as error:
            self.report({"ERROR"}, str(error))
            return {"CANCELLED"}
        return {"FINISHED"}


def enter_object_mode(context: Any) -> None:
    """An undo step made in Edit Mode holds only the mesh. Without a window there is nothing to undo."""
    if context.mode != "OBJECT" and not bpy.app.background:
        bpy.ops.object.mode_set(mode="OBJECT")


def select_only(context: Any, obj: Any) -> None:
    for other in context.selected_objects:
        other.select_set(False)
    obj.select_set(True)
    context.view_layer.objects.active = obj
