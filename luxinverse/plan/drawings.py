"""The drawings on one sheet, and which of them are plans."""

import numpy as np
import shapely

from ..arrays import Array
from ..building.room_names import pattern_of, plain_words
from ..geometry import mesh
from .lines import Lines
from .linework import Text
from .plan import Drawing, PlanRoom
from .settings import Corner

_APART_M = 1.5  # rooms that are closer have only a wall or a duct between them
_MARGIN_M = 1.0
_AT_A_DOOR_M = 0.35
# The words of titles. One that has both kinds, such as "Floor plan, section B", is a plan's.
_PLAN = "plan floor level grundriss *geschoss étage niveau planta pianta piano plattegrond план этаж*"
_SIDE_VIEW = """section elevation *schnitt *ansicht coupe façade sección alzado corte fachada sezione prospetto
    doorsnede snit opstalt разрез фасад"""


def sort_drawings(
    rooms: list[PlanRoom], doors: Array, swings: Array, texts: list[Text], within: tuple[Corner, Corner] | None
) -> tuple[list[Drawing], list[PlanRoom]]:
    """The drawings from the left, and the rooms that are wanted.

    Beside one that has doors, or else names, one with none is an elevation, a legend or a title block. A section
    may have both, so beside one that has swings, one with none is also told by its title.
    """
    shapes = np.array([room.outline for room in rooms], object)
    groups = mesh.members(mesh.components(len(rooms), *shapely.STRtree(shapes).query(shapes, "dwithin", _APART_M)))
    groups.sort(
        key=lambda group: (round(shapely.total_bounds(shapes[group])[0] / 5), -shapely.total_bounds(shapes[group])[3])
    )
    has_door, has_swing = (
        np.isin(np.arange(len(rooms)), Lines(some).tree.query(shapes, "dwithin", _AT_A_DOOR_M)[0])
        for some in (doors, swings)
    )
    has_name = np.array([bool(room.name or room.number) and room.name != "Stairs" for room in rooms])
    is_plan = np.array([has_door[group].any() or has_name[group].mean() >= 0.5 for group in groups])
    if has_swing.any():
        boxes = np.array([shapely.box(*shapely.total_bounds(shapes[group])) for group in groups], object)
        is_plan &= np.array([has_swing[group].any() for group in groups]) | ~_titled_as_side_views(boxes, texts)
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


def _titled_as_side_views(boxes: Array, texts: list[Text]) -> Array:
    """A title is over or under the nearest drawing, and within its size of it. Beside a section are its levels."""
    titles: list[set[str]] = [set() for _ in boxes]
    for text in texts:
        words = plain_words(" ".join(text.lines))
        if kind := next((kind for kind in (_PLAN, _SIDE_VIEW) if pattern_of(kind).search(words)), None):
            apart = shapely.distance(boxes, shapely.Point(text.at))
            nearest = int(apart.argmin())
            left, bottom, right, top = boxes[nearest].bounds
            if apart[nearest] < max(right - left, top - bottom) and not bottom - _MARGIN_M / 2 <= text.at[1] <= top:
                titles[nearest].add(kind)
    return np.array([kinds == {_SIDE_VIEW} for kinds in titles])
