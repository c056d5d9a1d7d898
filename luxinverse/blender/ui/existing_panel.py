"""The sidebar's section on the lighting that the model has already, and its buttons."""

# mypy: disable-error-code="valid-type"

from typing import Any, ClassVar

import bpy
from bpy.props import BoolProperty

from ..read.fixtures import fixture_objects
from ..read.ifc_links import Labels
from ..state import existing, results, survey
from ..state.existing_summary import OF_A_TYPE, PLACE
from ..write import lights
from .action import Action, enter_object_mode
from .figures import figures
from .job_operators import SetAndSolve
from .widgets import Sidebar, button, fold, hint, labelled, optional, paragraph

_NO_FIXTURES = "The model has no light fixtures. Link the electrical model, under Model"


class _OnFixtures(SetAndSolve):
    @classmethod
    def needs(cls, context: Any) -> str:
        return super().needs(context) if existing.counts(context) else _NO_FIXTURES


class LUXINVERSE_OT_judge_existing(_OnFixtures, bpy.types.Operator):
    """Light the model with its own fixtures, in place of all but the locked luminaires, and judge it"""

    bl_idname = "luxinverse.judge_existing"
    bl_label = "Judge as It Is"
    task = "calculate"

    def _prepare(self, context: Any) -> None:
        existing.list_types(context)
        lights.place(context, [])


class LUXINVERSE_OT_replace_existing(_OnFixtures, bpy.types.Operator):
    """Design new lighting, and compare it with what is there: limits, power, energy and payback"""

    bl_idname = "luxinverse.replace_existing"
    bl_label = "Replace the Lighting"
    task = "optimize"

    one_for_one: BoolProperty(
        name="One for One", description="Keep to the places of the old fixtures", default=True, options={"SKIP_SAVE"}
    )

    def _prepare(self, context: Any) -> None:
        existing.list_types(context)
        goal = context.scene.luxinverse.goal
        if self.one_for_one or goal.layout == "existing":
            goal.layout = "existing" if self.one_for_one else "grid"


class LUXINVERSE_OT_list_fixtures(Action, bpy.types.Operator):
    """List the types of the model's light fixtures, to give each its photometric file or its wattage"""

    bl_idname = "luxinverse.list_fixtures"
    bl_label = "List Their Types"

    def act(self, context: Any) -> None:
        existing.list_types(context)


class LUXINVERSE_OT_select_fixtures(Action, bpy.types.Operator):
    """Select the fixtures of this type"""

    bl_idname = "luxinverse.select_fixtures"
    bl_label = "Select Them"
    bl_options: ClassVar = {"UNDO", "INTERNAL"}

    @classmethod
    def needs(cls, context: Any) -> str:
        return "" if _picked(context) else "Pick a type in the list"

    def act(self, context: Any) -> None:
        enter_object_mode(context)
        for obj in context.selected_objects:
            obj.select_set(False)
        for obj, stated, _ in fixture_objects(context, Labels(context.scene)):
            obj.select_set(stated.title == _picked(context).name)


class LUXINVERSE_UL_fixture_types(bpy.types.UIList):
    def draw_item(
        self, _context: Any, layout: Any, _data: Any, row: Any, _icon: int, _owner: Any, _active: str
    ) -> None:
        is_counted = row.use in ("replace", "keep") or (row.use != "skip" and not row.left_out)
        watts = row.watts if row.use_watts else row.stated_watts
        is_known = row.file.path or watts or row.use_lumens
        icon = "BLANK1" if not is_counted else "LIGHT_DATA" if row.file.path else "LIGHT" if is_known else "ERROR"
        split = layout.split(factor=0.8)
        split.active = is_counted
        split.label(text=f"{row.count} × {row.name}", icon=icon, translate=False)
        split.label(text=f"{watts:g} W" if is_counted and watts and (row.use_watts or not row.file.path) else "")


class LUXINVERSE_PT_existing(Sidebar, bpy.types.Panel):
    bl_label = "Existing Lighting"

    @classmethod
    def poll(cls, context: Any) -> bool:
        return bool(existing.counts(context))

    def draw(self, context: Any) -> None:
        layout, counts = self.layout, existing.counts(context)
        _, design = results.shown(context.scene)
        lines = [line for line in (design.lines if design else ()) if line.room == PLACE]
        types = f"{len(counts)} type{'s' * (len(counts) > 1)}"
        paragraph(layout, context, f"The model has {counts.total():,} light fixtures, of {types}.")
        column = layout.column(align=True)
        column.operator("luxinverse.judge_existing")
        row = column.row(align=True)
        button(row, "replace_existing", {"one_for_one": True}, text="One for One")
        button(row, "replace_existing", {"one_for_one": False}, text="Redesign")
        figures(layout, context, lines, current=not survey.latest(context).changes)
        if not existing.is_listed(context):
            layout.operator("luxinverse.list_fixtures")
            return
        own = context.scene.luxinverse.existing
        layout.template_list("LUXINVERSE_UL_fixture_types", "", own, "types", own, "active", rows=3)
        if picked := _picked(context):
            _type(
                layout,
                context,
                picked,
                [one.value for one in lines if (one.kind, one.text) == (OF_A_TYPE, picked.name)],
            )


def _type(layout: Any, context: Any, row: Any, counted_as: list[str]) -> None:
    paragraph(layout, context, row.name)
    for words in counted_as or [f"They seem to be {row.left_out}."] * bool(row.left_out):
        hint(layout, context, words)
    labelled(layout, row, "use")
    if row.use == "skip" or (row.left_out and row.use == "automatic"):
        return
    _file(layout, "Photometry", row.file)
    column = layout.column(align=True)
    stated = f"{row.stated_watts:g} W, as the model says" if row.stated_watts else "Power: none is stated"
    optional(column, row, "watts", "Power as in the file" if row.file.path else stated)
    optional(column, row, "lumens", "Flux as in the file" if row.file.path else "Flux by the power and the lamp")
    if not row.file.path:
        labelled(layout, row, "lamp")
    if body := fold(layout, "fixture_type", "Mounting and Replacement"):
        labelled(body, row, "mounting")
        labelled(body, row, "facing")
        body.prop(row, "turn")
        _file(body, "Replace With", row.replacement)
        body.operator("luxinverse.select_fixtures")


def _file(layout: Any, label: str, source: Any) -> None:
    split = layout.split(factor=0.4)
    split.label(text=label)
    split.prop(source, "path", text="")


def _picked(context: Any) -> Any:
    own = context.scene.luxinverse.existing
    return own.types[own.active] if 0 <= own.active < len(own.types) else None


CLASSES = (
    LUXINVERSE_OT_judge_existing,
    LUXINVERSE_OT_replace_existing,
    LUXINVERSE_OT_list_fixtures,
    LUXINVERSE_OT_select_fixtures,
    LUXINVERSE_UL_fixture_types,
    LUXINVERSE_PT_existing,
)
