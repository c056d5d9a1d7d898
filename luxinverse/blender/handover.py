"""The papers that need the scene: its units, and the IFC file that it came from."""

from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from ..arrays import Array
from ..design.result import Result
from ..ifc.writer import write_ifc
from ..report.units import System
from .ifc_fixtures import fixtures_of
from .read.ifc_links import Labels
from .read.ifc_source import open_source, to_file_coordinates
from .read.scene import metres_per_unit
from .read.spaces import read_space, world_matrix

_ABOVE_SPACE_M = 1.5  # a space often ends under the ceiling that its luminaires are on


def scene_units(scene: Any) -> System:
    return "imperial" if scene.unit_settings.system == "IMPERIAL" else "metric"


def report_options(scene: Any) -> dict[str, Any]:
    """The keywords of `write_report`."""
    panel = scene.luxinverse
    return {
        "project": panel.project or None,
        "client": panel.client,
        "author": panel.author,
        "units": scene_units(scene),
    }


def export_ifc(context: Any, result: Result, path: Path, design: int = 0) -> list[str]:
    """Write the scene's IFC file with a design's luminaires in it, and return warnings."""
    file, source, faults = open_source(context.scene)
    spaces, shift = _Spaces(context, result), to_file_coordinates(context.scene, file)
    fixtures = [
        replace(one, matrix=shift @ one.matrix, space=spaces.around(one.room, one.matrix[:3, 3]))
        for one in fixtures_of(result, design)
    ]
    write_ifc(file, source, fixtures, path)
    return [f"{path.name} lacks what could not be read of {source.name}'s faulty records."] if faults else []


class _Spaces:
    """The scene's IFC spaces. A room that the user merged has several, and one that was found has none."""

    def __init__(self, context: Any, result: Result) -> None:
        labels, depsgraph = Labels(context.scene), context.evaluated_depsgraph_get()
        to_metres = np.diag([metres_per_unit(context.scene)] * 3 + [1.0])
        self._objects = {room.name: room.object for room in result.rooms}
        self._ids: dict[str, str] = {}
        self._corners: dict[str, Array] = {}
        for obj in context.scene.objects:
            if obj.type == "MESH" and (label := labels.of(obj)) and label.role == "space" and label.global_id:
                self._ids[obj.name] = label.global_id
                if space := read_space(obj.name, label, obj, to_metres @ world_matrix(obj, depsgraph), {}):
                    self._corners[obj.name] = space.corners
        self._boxes = np.reshape([_box(corners) for corners in self._corners.values()], (-1, 2, 3))

    def around(self, room: str, point: Array) -> str:
        """A GlobalId: of its room's own space if it is in that, or else of the one around it, or else the room's."""
        own, names = self._objects.get(room, ""), list(self._corners)
        low, high = self._boxes[:, 0], self._boxes[:, 1]
        near = np.flatnonzero(((low <= point) & (point <= high + np.array([0, 0, _ABOVE_SPACE_M]))).all(axis=1))
        holding = [names[i] for i in near[np.argsort(-low[near, 2])] if _covers(self._corners[names[i]], point)]
        return self._ids.get(own if own in holding or not holding else holding[0], "")


def _box(corners: Array) -> tuple[Array, Array]:
    return corners.min(axis=(0, 1)), corners.max(axis=(0, 1))


def _covers(corners: Array, point: Array) -> bool:
    """Whether some triangle lies over or under the point."""
    here = corners[..., :2] - point[:2]
    following = np.roll(here, -1, axis=1)
    turns = here[..., 0] * following[..., 1] - here[..., 1] * following[..., 0]
    has_area = np.abs(turns.sum(axis=1)) > 1e-6
    return bool((has_area & ((turns >= -1e-9).all(axis=1) | (turns <= 1e-9).all(axis=1))).any())
