"""The drawings on one sheet, and which of them are plans."""

import numpy as np
import shapely

from ..arrays import Array
from ..geometry import mesh
from .lines import Lines
from .plan import Drawing, PlanRoom
from .settings import Corner

_APART_M = 1.5  # rooms that are closer have only a wall or a duct between them
_MARGIN_M = 1.0


def sort_drawings(
    rooms: list[PlanRoom], doors: Array, within: tuple[Corner, Corner] | None
) -> tuple[list[Drawing], list[PlanRoom]]:
    """The drawings from the left, and the rooms that are wanted.

    Beside one that has doors, or else names, one with none is an elevation, a legend or a title block.
    """
    shapes = np.array([room.outline for room in rooms], object)
    groups = mesh.members(mesh.components(len(rooms), *shapely.STRtree(shapes).query(shapes, "dwithin", _APART_M)))
    groups.sort(
        key=lambda group: (round(shapely.total_bounds(shapes[group])[0] / 5), -shapely.total_bounds(shapes[group])[3])
    )
    has_door = np.isin(np.arange(len(rooms)), Lines(doors).tree.query(shapes, "dwithin", 0.35)[0])
    has_name = np.array([bool(room.name or room.number) and room.name != "Stairs" for room in rooms])
    is_plan = np.array([has_door[group].any() or has_name[group].mean() >= 0.5 for group in groups])
    wanted = np.zeros(len(rooms), bool)
    if within:
        wanted = shapely.contains(shapely.envelope(shapely.multipoints(within)), shapely.point_on_surface(shapes))
    else:
        wanted[
            np.concatenate([group for group, one in zip(groups, is_plan, strict=True) if one or not is_plan.any()])
        ] = True
    drawings = []
    for number, group in enumerate(groups, 1):
        corners = shapely.total_bounds(shapes[group]) + np.array([-1, -1, 1, 1]) * _MARGIN_M / 2
        left, bottom, right, top = np.round(corners, 1).tolist()
        drawings.append(
            Drawing(f"Drawing {number}", ((left, bottom), (right, top)), len(group), bool(wanted[group].any()))
        )
    return drawings, [room for room, is_wanted in zip(rooms, wanted, strict=True) if is_wanted]
