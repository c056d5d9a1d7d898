"""What a user may say about a drawing. Field names are the keys of a brief's `[plan]` table."""

from dataclasses import dataclass
from typing import Literal

Unit = Literal["mm", "cm", "dm", "m", "in", "ft"]
ChosenRole = Literal["walls", "doors", "windows", "labels", "furniture", "ignored"]
Corner = tuple[float, float]

METRES: dict[Unit, float] = {"mm": 0.001, "cm": 0.01, "dm": 0.1, "m": 1.0, "in": 0.0254, "ft": 0.3048}
SUFFIXES = (".dxf", ".dwg")
USUAL_HEIGHT_M = 2.7
HEIGHTS_M = (2.0, 30.0)  # nobody stands under less, and no hall that is drawn as one plan is higher


@dataclass(frozen=True, kw_only=True)
class PlanSettings:
    """What is `None` is guessed. Layers are named by patterns with `*` and `?`, in which case does not count."""

    unit: Unit | None = None
    walls: tuple[str, ...] | None = None
    doors: tuple[str, ...] | None = None
    windows: tuple[str, ...] | None = None
    labels: tuple[str, ...] | None = None
    furniture: tuple[str, ...] | None = None
    within: tuple[Corner, Corner] | None = None  # opposite corners round one drawing of a sheet, in metres
    height: float | None = None  # from the floor to the ceiling
    roles: tuple[tuple[str, ChosenRole], ...] = ()  # of single layers, by their exact names; the rest stay guessed
