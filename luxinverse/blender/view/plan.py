"""Looking down on one storey. The view's own clipping takes away what is above and below, so nothing is hidden."""

from typing import Any

import numpy as np

from ...arrays import Array
from ..read.scene import metres_per_unit
from ..state import rooms

_EARLIER = "luxinverse_view"  # on a screen: by the number of each 3D view that shows a plan, how it was before
_VIEW = ("view_perspective", "view_rotation", "view_location", "view_distance", "lock_rotation")
_SPACE = ("clip_start", "clip_end")
_BELOW_M, _CUT_M = 0.3, 1.8  # from the floor: the cut passes through doors and windows, and over most furniture
_SENSOR_MM = 72.0  # Blender's viewport sees this width at the distance of its lens
_FILL = 0.8  # of the part of the view that no sidebar covers


def is_on(screen: Any, area: Any) -> bool:
    return area in (views := _views(screen)) and str(views.index(area)) in screen.get(_EARLIER, {})


def area_of(context: Any) -> Any:
    """The 3D view that the user is in, or else the first."""
    views = _views(context.screen) if context.screen else []
    return context.area if context.area in views else next(iter(views), None)


def enter(context: Any, area: Any, *, whole_storey: bool = True) -> None:
    _remember(context.screen, area)
    _look(context.scene, area, whole_storey=whole_storey)


def enter_at(context: Any, area: Any, floor_z: float, points: Array) -> None:
    """Look down on a floor that need have no rooms yet, and frame these [point, xy]. All are in metres."""
    _remember(context.screen, area)
    _aim(context.scene, area, floor_z - _BELOW_M, floor_z + _CUT_M, points)


def floor_in_view(context: Any, area: Any) -> float | None:
    """Roughly, the level that a plan shows."""
    if not is_on(context.screen, area):
        return None
    space = area.spaces.active
    return (space.region_3d.view_location.z - space.clip_end / 2) * metres_per_unit(context.scene) + _BELOW_M


def leave(screen: Any, area: Any) -> None:
    stored, space = _stored(screen), area.spaces.active
    earlier = stored.pop(str(_views(screen).index(area)), {})
    for key, value in earlier.items():
        setattr(space if key in _SPACE else space.region_3d, key, value)
    if stored:
        screen[_EARLIER] = stored
    else:
        screen.pop(_EARLIER, None)


def follow(context: Any) -> None:
    """Another room is picked: plans move to its storey, and every view shows it."""
    for window in context.window_manager.windows:
        for area in _views(window.screen):
            if is_on(window.screen, area) and rooms.active(window.scene.luxinverse.building):
                _look(window.scene, area, whole_storey=None)
            area.tag_redraw()


def _look(scene: Any, area: Any, *, whole_storey: bool | None) -> None:
    """With None, the view is framed anew only if the picked room is out of sight."""
    building = scene.luxinverse.building
    picked = rooms.active(building)
    own = rooms.shape(picked)
    storey = [rooms.shape(row) for row in building.rooms if row.storey == picked.storey]
    low = min(one.floor_z for one in storey if one.floor_z > own.floor_z - 1) - _BELOW_M
    high = own.floor_z + min(_CUT_M, 0.9 * own.height_m or _CUT_M)
    points = np.concatenate([one.rings[0] for one in ([own] if whole_storey is False else storey)])
    _aim(scene, area, low, high, points, unless_seen=own.inside[:2] if whole_storey is None else None)


def _aim(scene: Any, area: Any, low: float, high: float, points: Array, unless_seen: Any = None) -> None:
    scale, space = metres_per_unit(scene), area.spaces.active
    view, (centre, size) = space.region_3d, open_part(area)
    metres = metres_a_pixel(scene, area)
    middle = np.array(view.view_location[:2]) * scale + centre * metres
    if unless_seen is None or (np.abs(unless_seen - middle) > size * metres / 2).any():
        middle = (points.min(axis=0) + points.max(axis=0)) / 2
        metres = ((np.ptp(points, axis=0) + 1) / (_FILL * size)).max()
    view.view_perspective, view.view_rotation, view.lock_rotation = "ORTHO", (1, 0, 0, 0), True
    view.view_location = np.append(middle - centre * metres, (low + high) / 2) / scale
    view.view_distance = metres / scale * max(area.width, area.height, 1) * space.lens / _SENSOR_MM
    # A parallel view keeps what lies within half of `clip_end` of its pivot.
    space.clip_start, space.clip_end = 0.01 / scale, (high - low) / scale


def metres_a_pixel(scene: Any, area: Any) -> float:
    space = area.spaces.active
    across = metres_per_unit(scene) * space.region_3d.view_distance * _SENSOR_MM / space.lens
    return across / max(area.width, area.height, 1)


def open_part(area: Any) -> tuple[Any, Any]:
    """The middle, from the view's own, and the size of what the toolbar and the sidebar leave free, in pixels."""
    widths = {region.type: region.width for region in area.regions}
    left, right = widths.get("TOOLS", 0), widths.get("UI", 0)
    return np.array([(left - right) / 2, 0]), np.maximum([area.width - left - right, area.height], 100)


def _remember(screen: Any, area: Any) -> None:
    if not is_on(screen, area):
        space = area.spaces.active
        earlier = {key: getattr(space.region_3d, key) for key in _VIEW} | {key: getattr(space, key) for key in _SPACE}
        earlier |= {key: list(earlier[key]) for key in ("view_rotation", "view_location")}
        screen[_EARLIER] = _stored(screen) | {str(_views(screen).index(area)): earlier}


def _views(screen: Any) -> list[Any]:
    return [area for area in screen.areas if area.type == "VIEW_3D"]


def _stored(screen: Any) -> dict[str, Any]:
    return screen[_EARLIER].to_dict() if _EARLIER in screen else {}
