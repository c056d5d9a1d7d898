"""What was made of a drawing. Lengths are metres, and coordinates the drawing's own."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Literal, NamedTuple

import numpy as np

from ..arrays import Array
from ..errors import InputError
from .settings import USUAL_HEIGHT_M, ChosenRole, Corner, Unit

if TYPE_CHECKING:
    from shapely import Geometry as Shape
    from shapely import Polygon

# "rooms" are outlines of rooms, and "edges" those of floors. What is "mixed" is told apart by its shape.
Role = Literal[ChosenRole, "rooms", "stairs", "edges", "mixed", "hidden"]
OpeningKind = Literal["door", "window", "passage"]  # a passage is a doorway with no leaf


class Layer(NamedTuple):
    name: str
    role: Role
    entities: int


class Drawing(NamedTuple):
    """One of those on a sheet."""

    name: str
    within: tuple[Corner, Corner]  # the setting that picks it
    rooms: int
    chosen: bool


@dataclass(frozen=True, eq=False)
class PlanRoom:
    name: str
    number: str
    outline: "Polygon"
    stated_m2: float | None = None  # the area that its label gives
    roofed: bool = True


class Opening(NamedTuple):
    kind: OpeningKind
    corners: Array  # [corner, xy]: its two jambs in one face of the wall, and then, going round, those in the other


class Furnishing(NamedTuple):
    name: str
    outline: "Polygon"
    foot: float
    top: float


@dataclass(frozen=True, eq=False)
class Plan:
    unit: Unit
    stated_unit: Unit | None  # in the file's header
    layers: list[Layer]
    lines: Array  # [line, end, xy]: all that is shown
    line_layers: Array  # each line's index into `layers`
    height: float = USUAL_HEIGHT_M
    drawings: list[Drawing] = field(default_factory=list)
    rooms: list[PlanRoom] = field(default_factory=list)
    walls: "Shape | None" = None  # all that is between and around the rooms, with the openings still shut
    openings: list[Opening] = field(default_factory=list)
    furniture: list[Furnishing] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)  # what was guessed

    @property
    def origin(self) -> Array:
        """Whole metres near the plan, from which to reckon where digits are scarce."""
        return np.median(self.lines[:, 0], axis=0).round() if len(self.lines) else np.zeros(2)


class NoRooms(InputError):
    """The drawing was read, but no room was found. Its lines and layers can still be shown."""

    def __init__(self, message: str, plan: Plan | None = None) -> None:
        super().__init__(message)
        self.plan = plan
