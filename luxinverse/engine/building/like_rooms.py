"""Rooms that are nearly the same size get the same array."""

from collections import Counter

import numpy as np

from ...arrays import Array
from ...building.parts import Part, own_angle
from .cutout import Cutout
from .project import Results

_ALIKE = 0.13  # by which their sides and heights may differ
_RECTANGULAR = 0.9


def usual_rows(types: list[list[Cutout]], results: Results) -> dict[Cutout, tuple[int, int]]:
    """For each room whose array is not the usual one among those like it: that one's rows, along and across."""
    wanted: dict[Cutout, tuple[int, int]] = {}
    for cutouts in types:
        known = {one: found for one in cutouts if results[one].best.feasible and (found := _array_of(one, results))}
        while known:
            sizes = np.log([sides for sides, _ in known.values()])
            alike = np.abs(sizes[:, None] - sizes).max(axis=2) < _ALIKE
            group = [one for one, near in zip(known, alike[alike.sum(axis=1).argmax()], strict=True) if near]
            counts = Counter(known[one][1] for one in group)
            usual = max(counts, key=lambda rows: (counts[rows], rows[0] * rows[1], rows))
            wanted |= {one: usual for one in group if known.pop(one)[1] != usual}
    return wanted


def _array_of(cutout: Cutout, results: Results) -> tuple[Array, tuple[int, int]] | None:
    """Of a rectangular room: its length, width and height, and the rows of its general layer."""
    (room, *others), general = (
        cutout.suite.rooms,
        [one for one in results[cutout].best.luminaires if one.layer == "general"],
    )
    if not room or others or not general or any(one.locked for one in general):
        return None
    plan = cutout.building.air(room).plan
    part = Part(plan, own_angle(plan))
    sides = np.ptp(part.walls, axis=0)
    places = cutout.building.geometry.to_room(np.array([one.position for one in general]))[:, :2] @ part.axes.T
    along, across = (
        1 + int((np.diff(np.sort(places[:, axis])) > 0.1).sum()) for axis in (sides.argmax(), 1 - sides.argmax())
    )
    return (
        (np.array([*np.sort(sides), room.height_m]), (along, across))
        if plan.area > _RECTANGULAR * sides.prod()
        else None
    )
