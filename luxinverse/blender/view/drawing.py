"""A drawing's lines in a plan, light enough to read on Blender's dark ground, and its picked layer in colour."""

from typing import Any

import bpy
import gpu
from gpu_extras.batch import batch_for_shader

from ..state import plans
from ..write import false_colour
from . import plan

_LINES, _OVER_COLOURS, _LAYER = (0.8, 0.82, 0.85, 0.55), (0.0, 0.0, 0.0, 0.3), (1.0, 0.2, 0.8, 1.0)
_MOST_KEPT = 16

_batches: dict[tuple[int, int, int | None], Any] = {}  # a sheet may have a million lines, so they stay on the GPU


def draw() -> None:
    """The view's clipping leaves out the other storeys."""
    context = bpy.context
    entries, coloured = context.scene.luxinverse.model.plans, false_colour.is_visible(context)
    if not (entries and context.space_data.overlay.show_overlays and plan.is_on(context.screen, context.area)):
        return
    gpu.state.blend_set("ALPHA")
    for entry in entries:
        if (obj := plans.drawing_of(entry)) and obj.mode == "OBJECT" and obj.visible_get():
            _lines(context, obj, None, _OVER_COLOURS if coloured else _LINES, 1)
            if entry == plans.active(context.scene) and entry.active_layer >= 0:
                _lines(context, obj, entry.active_layer, _LAYER, 2)
    gpu.state.blend_set("NONE")


def forget() -> None:
    _batches.clear()


def _lines(context: Any, obj: Any, layer: int | None, colour: tuple[float, ...], width: float) -> None:
    shader, key = gpu.shader.from_builtin("POLYLINE_UNIFORM_COLOR"), (obj.data.session_uid, len(obj.data.edges), layer)
    if key not in _batches:
        if len(_batches) >= _MOST_KEPT:
            forget()
        points = plans.own_lines(obj, layer).reshape(-1, 3)
        _batches[key] = batch_for_shader(shader, "LINES", {"pos": points}) if len(points) else None
    if batch := _batches[key]:
        shader.uniform_float("viewportSize", (context.region.width, context.region.height))
        shader.uniform_float("lineWidth", width * (context.preferences.system.ui_scale or 1.0))
        shader.uniform_float("color", colour)
        with gpu.matrix.push_pop():
            gpu.matrix.multiply_matrix(obj.matrix_world)
            batch.draw(shader)
