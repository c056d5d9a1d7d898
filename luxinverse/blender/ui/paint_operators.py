"""Painting the light that a zone should get."""

# mypy: disable-error-code="valid-type"

from dataclasses import replace
from typing import Any

import bpy

from ...design.brief import Brief
from ...design.packing import unpack
from ...design.result import Result
from ...errors import InputError
from ...progress import Progress
from ...steps import Steps
from ...worker.tasks import solve
from .. import job
from ..gpu.hemicubes import make_renderer
from ..read.scene import read_model, read_model_steps
from ..state.settings import read_zone
from ..write import false_colour, painting
from .action import Action, enter_object_mode, select_only
from .brief_operators import INDEX, entry_at
from .job_operators import JobOperator


class LUXINVERSE_OT_paint_target(JobOperator, bpy.types.Operator):
    """Start or finish weight-painting the light wanted, on a canvas over the zone, and seek that target"""

    bl_idname = "luxinverse.paint_target"
    bl_label = "Paint a Target"

    index: INDEX

    def invoke(self, context: Any, event: Any) -> set[str]:
        return self.execute(context) if self._canvas(context) else super().invoke(context, event)

    def act(self, context: Any) -> None:
        if not (canvas := self._canvas(context)):
            self._paint(context, solve("calculate", read_model(context), self._brief(context), "cpu", Progress(), None))
        elif canvas.mode == "WEIGHT_PAINT":
            bpy.ops.object.mode_set(mode="OBJECT")
            painting.hide_canvases(context)
        else:
            self._paint(context, None)

    def work(self, run: job.Run, context: Any) -> Steps[str]:
        brief = self._brief(context)
        model = yield from read_model_steps(context)
        unlit = unpack((yield from job.worker.solve("calculate", model, brief, "cpu", run, make_renderer())))
        yield from job.until_idle(context)
        if brief != self._brief(context):
            raise InputError("The zone was edited while its canvas was being made. Try again.")
        self._paint(context, unlit)
        return "Paint the light that you want"

    def _zone(self, context: Any) -> Any:
        return entry_at(context.scene.luxinverse.zones, self.index)

    def _canvas(self, context: Any) -> Any:
        zones = context.scene.luxinverse.zones
        canvas = zones[self.index].canvas if self.index < len(zones) else None
        return canvas if canvas and canvas.name in context.view_layer.objects else None

    def _brief(self, context: Any) -> Brief:
        """Calculating this, with no luminaires, gives the work plane as a fine grid."""
        if not (zone := self._zone(context)).object:
            raise InputError("Only a zone on an object can be painted.")
        return Brief(zones=(replace(read_zone(zone), ugr=None),), quality="draft")

    def _paint(self, context: Any, unlit: Result | None) -> None:
        enter_object_mode(context)
        zone = self._zone(context)
        grid = unlit.best.zones[0].fine_grid if unlit else None
        canvas = painting.make_canvas(context, zone, grid) if grid else zone.canvas
        context.scene.luxinverse.goal.minimize = "difference"
        if false_colour.is_visible(context):
            false_colour.set_visible(context, False)
        canvas.hide_viewport = False
        canvas.hide_set(False)
        select_only(context, canvas)
        bpy.ops.object.mode_set(mode="WEIGHT_PAINT")


class LUXINVERSE_OT_remove_target(Action, bpy.types.Operator):
    """Delete the canvas and what was painted on it"""

    bl_idname = "luxinverse.remove_target"
    bl_label = "Remove Target"

    index: INDEX

    def act(self, context: Any) -> None:
        settings = context.scene.luxinverse
        zone = entry_at(settings.zones, self.index)
        if zone.canvas and zone.canvas.mode != "OBJECT":
            bpy.ops.object.mode_set(mode="OBJECT")
        painting.remove_canvas(zone)
        if settings.goal.minimize == "difference" and not any(z.canvas or z.listed for z in settings.zones):
            settings.goal.minimize = "power"


CLASSES = (LUXINVERSE_OT_paint_target, LUXINVERSE_OT_remove_target)
