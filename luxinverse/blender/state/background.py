"""Work that the panel asks for while it draws, done later in slices by a timer."""

from typing import Any

import bpy

from ...steps import PAUSE_SECONDS, Steps, advance


class Background:
    """At most one piece of work at a time. It sees the window that asked for it as `bpy.context`."""

    def __init__(self) -> None:
        self._steps: Steps[None] | None = None
        self._window = 0
        self._timer = self._tick  # timers are known by identity, and each bound method is a new object

    @property
    def busy(self) -> bool:
        return self._steps is not None

    def start(self, steps: Steps[None], delay: float = 0.0) -> None:
        self.cancel()
        if not bpy.app.background:  # there timers never fire, and one left over hangs Blender at exit
            self._steps, self._window = steps, bpy.context.window.as_pointer()
            bpy.app.timers.register(self._timer, first_interval=delay, persistent=True)

    def cancel(self) -> None:
        if self._steps:
            self._steps.close()
            self._steps = None
            bpy.app.timers.unregister(self._timer)

    def _tick(self) -> float | None:
        steps, self._steps = self._steps, None  # left so if the work raises
        windows = [each for each in bpy.context.window_manager.windows if each.as_pointer() == self._window]
        if not (steps and windows):
            return None
        try:
            with bpy.context.temp_override(window=windows[0]):
                advance(steps)
        except StopIteration:
            redraw(bpy.context)
            return None
        self._steps = steps
        return PAUSE_SECONDS


def redraw(context: Any, *, views: bool = False) -> None:
    """As a rule the sidebars only: drawing the viewport again can be slow."""
    for window in context.window_manager.windows:
        for area in window.screen.areas:
            for region in area.regions if area.type == "VIEW_3D" else ():
                if region.type == "UI" or views:
                    region.tag_redraw()
