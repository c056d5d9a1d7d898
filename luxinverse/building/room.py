"""A room, as plain data in the model's coordinates."""

from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from ..arrays import Array, Vector

CeilingType = Literal["tiles", "plaster", "slab", "roof"]
TaskKind = Literal["desk", "table", "worktop", "bench", "counter", "bed", "shelf", "board", "basin"]
FurnishingKind = Literal[
    "chair",
    "seat",
    "banquette",
    "coffee_table",
    "screen",
    "feature",
    "picture",
    "mirror",
    "dressing_table",
    "mannequin",
    "wardrobe",
    "bedside_table",
    "billiard_table",
    "appliance",
    "shower",
    "bath",
    "urinal",
    "machine",
    "plant",
    "lounger",
    "couch",
    "vehicle",
]

USUAL_TILE_M = 0.6


@dataclass(frozen=True)
class Ceiling:
    type: CeilingType = "plaster"
    module_m: float = 0.0  # of tiles. An oblong tile counts as square ones of its shorter side

    @property
    def words(self) -> str:
        others = {"plaster": "plaster", "slab": "a bare slab", "roof": "a pitched roof"}
        return others.get(self.type, f"tiles of {1000 * self.module_m:.0f} mm")


@dataclass(frozen=True)
class Door:
    position: Vector  # its middle, on the floor
    to: str | None  # the room that it leads to; None for the outside
    width_m: float


@dataclass(frozen=True, eq=False, kw_only=True)
class Task:
    """A place where people look: a desk, a worktop, the head of a bed, a shelf face, a board."""

    name: str = ""  # such as "desk 2"
    kind: str
    preset: str  # the row that it is judged by
    corners: Array  # [triangle, corner, xyz]
    axes: Array  # rows: along it, across it, and its normal
    at: Vector  # a point on it
    height_m: float  # of that point, above the floor
    found_from: str = ""  # "name" or "shape"; empty for one that the user added
    dismissed: bool = False
    body: Array | None = None  # [corner, xyz]: the outline of a bed, of which the task is only a part

    def described(self) -> dict[str, Any]:
        own = {key: getattr(self, key) for key in ("name", "kind", "preset", "at", "height_m", "dismissed")}
        return own | {"found_from": self.found_from or None}


@dataclass(frozen=True, eq=False)
class Furnishing:
    """Furniture that no limit is asked of, but that a scheme's light follows or avoids."""

    kind: str
    outline: Array  # [corner, xyz]: the rectangle around it, at the level of its top


@dataclass(frozen=True, eq=False, kw_only=True)
class Room:
    name: str  # no two rooms of a building have the same
    number: str = ""
    storey: str = ""
    outline: Array  # [corner, xy], anticlockwise; the first corner is not repeated
    holes: tuple[Array, ...] = ()  # columns, cores and voids
    floor_z: float
    height_m: float  # from the floor to what is overhead, at the median; 0 under the open sky
    area_m2: float
    inside: Vector  # a point in its air, well away from the walls
    preset: str | None = None  # None where the zones that are marked in it say what it needs
    guessed_from: str = ""  # "name", "doors", "furniture" or "shape"; empty where the user chose the preset
    skipped: str = ""  # why it is not to be lit, such as "a lift"
    outdoors: bool = False  # a terrace or a car park: a room with no walls
    object: str = ""  # the space that it was read from
    author_name: str = ""  # as the model has it, where `name` had to differ
    in_a_home: bool = False  # by the names of the building's rooms
    stated_lux: float | None = None  # the illuminance that the model's author asks for
    space_type: str = ""  # that an energy code is to take it for; empty for what its preset suggests
    tasks: tuple[Task, ...] = ()
    furnishings: tuple[Furnishing, ...] = ()
    doors: tuple[Door, ...] = ()
    ceiling: Ceiling | None = None  # the largest

    def described(self) -> dict[str, Any]:
        """An entry of `luxinverse rooms --json`."""
        words = {key: getattr(self, key) for key in ("name", "number", "storey", "preset")}
        notes = {"guessed_from": self.guessed_from or None, "skipped": self.skipped or None}
        figures = {key: round(getattr(self, key), 3) + 0.0 for key in ("area_m2", "floor_z", "height_m")}
        outline, *holes = ((np.round(ring, 4) + 0.0).tolist() for ring in (self.outline, *self.holes))
        shape = {"inside": np.round(self.inside, 3).tolist(), "outline": outline, "holes": holes}
        held = {
            "tasks": [task.described() for task in self.tasks],
            "doors": [vars(door) for door in self.doors],
            "ceiling": self.ceiling and {"type": self.ceiling.type, "module": self.ceiling.module_m or None},
        }
        return words | notes | figures | shape | held
