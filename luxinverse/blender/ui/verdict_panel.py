"""The top of the sidebar, which is in sight without scrolling: the verdict, and Live."""

from typing import Any, ClassVar

import bpy

from ...design.standards.presets import STANDARDS
from .. import job, live
from ..state import results, rooms, survey
from ..state.emergency_summary import PLACE
from ..state.summary import judged
from ..write import false_colour
from .action import Action
from .widgets import Sidebar, button, hint, paragraph

_MOST_ROOMS = 3
_MOST_CHECKS = 8


class LUXINVERSE_OT_live(Action, bpy.types.Operator):
    """Let the colours and verdicts follow as you move luminaires, and design a room again when its limits change"""

    bl_idname = "luxinverse.live"
    bl_label = "Live"
    bl_options: ClassVar = {"INTERNAL"}

    def act(self, context: Any) -> None:
        live.switch(context, not live.state.on)


class LUXINVERSE_PT_verdict(Sidebar, bpy.types.Panel):
    bl_label = "Verdict"
    bl_options: ClassVar = {"HIDE_HEADER"}

    def draw(self, context: Any) -> None:
        job.warm_up()
        layout, (_, design) = self.layout, results.shown(context.scene)
        if not design:
            return
        changes, box = survey.latest(context).changes, layout.box()
        if live.state.checks:
            _previewed(box)
        elif changes:
            row = box.row()
            row.alert = True
            row.label(text="Out of date", icon="ERROR")
            paragraph(box, context, " ".join(changes), boxed=True)
        else:
            _verdict(box, context, design)
        if live.state.trouble:
            paragraph(box, context, live.state.trouble, "ERROR", boxed=True)
        row = box.row(align=True)
        row.operator("luxinverse.calculate")
        row.operator("luxinverse.live", depress=live.state.on)
        row.operator("luxinverse.false_colour", text="Colours", depress=false_colour.is_visible(context))


def _previewed(layout: Any) -> None:
    column, room = layout.column(align=True), None
    shown = sorted(live.state.checks, key=lambda check: check.met)[:_MOST_CHECKS]  # no miss may be left out for a pass
    for check in filter(shown.__contains__, live.state.checks):
        if check.room != room:
            column.label(text=f"Live: {check.room}" if (room := check.room) else "Live", translate=False)
        row = column.row()
        row.alert = not check.met
        row.label(text=f"{check.label}  {judged(check)}", icon="CHECKMARK" if check.met else "CANCEL")


def _verdict(layout: Any, context: Any, design: Any) -> None:
    """A room that has no design yet keeps the building from passing."""
    building = context.scene.luxinverse.building
    known = rooms.verdicts(building)
    asked = [(index, room, rooms.verdict(known, room)) for index, room in enumerate(building.rooms) if not room.skipped]
    missed = [(index, room) for index, room, verdict in asked if verdict and not verdict.met]
    unlit, row = sum(not verdict for _, _, verdict in asked), layout.row()
    row.alert = not design.feasible
    if len(asked) > 1 and (missed or unlit):
        text = f"{len(asked) - len(missed) - unlit} of {len(asked)} rooms meet their limits"
        row.label(text=text, icon="INFO" if design.feasible else "CANCEL")
    else:
        text = "All limits are met" if design.feasible else "Some limits are not met"
        row.label(text=text, icon="CHECKMARK" if design.feasible else "CANCEL")
    hint(layout, context, f"{design.name}: {design.count} luminaires, {design.watts:,.0f} W", boxed=True)
    whole = design.standard in STANDARDS and STANDARDS[design.standard].is_whole
    hint(
        layout,
        context,
        f"To {design.standard}" if whole else "Basic limits: walls, ceiling and tasks are not judged",
        boxed=True,
    )
    if escape := next((line for line in design.lines if line.room == PLACE and line.kind in ("met", "missed")), None):
        hint(layout, context, f"Emergency lighting: {escape.text.lower()}", boxed=True)
    if unlit:
        hint(layout, context, f"Not lit yet: {unlit}")
    if missed and len(asked) > 1:
        column = layout.column(align=True)
        for index, room in missed[:_MOST_ROOMS]:
            button(column, "show_room", {"index": index}, text=room.name, icon="CANCEL", translate=False)
        if len(missed) > _MOST_ROOMS:
            hint(layout, context, f"And {len(missed) - _MOST_ROOMS} more: list Limits Not Met, in step 1.")


CLASSES = (LUXINVERSE_OT_live, LUXINVERSE_PT_verdict)
