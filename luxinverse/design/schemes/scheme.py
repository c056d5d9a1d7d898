"""A scheme and its layers. Field names are the keys of a file of schemes."""

from dataclasses import dataclass
from typing import Literal

from ..controls.records import Switching

Place = Literal[
    "over",  # each task, or along it
    "under",  # the cupboards over a task, or whatever else is
    "hood",  # under one only
    "bedhead",
    "bedside",
    "mirror",  # on the wall over a basin
    "above",  # on the wall over a picture or a mirror
    "on",  # a desk
    "beside",  # on the floor at a seat
    "behind",  # a row before the wall behind a counter
    "wash",  # a row before a board or a shelf. Spots are aimed at it
    "walls",  # a row before each wall
    "wall_lights",  # on the longest clear walls
    "shop_windows",  # a row behind each glazed front, aimed away from the glass
    "aisles",  # a row down each, between shelves
    "nooks",
    "cubicles",
    "landings",
    "flights",  # on the wall beside each
]
Purpose = Literal["general", "task", "wall", "step"]
BuildingUse = Literal["work", "home", "hotel"]

GENERAL = "general"  # as a sort of product: the family of the room's general layer
AXIS = "axis"  # as something to avoid: the line down the middle of a hall, along which players look up
DOOR = "door"  # as something to follow: each has a luminaire on its axis
HIGH_CEILING_M = 5.0


@dataclass(frozen=True, kw_only=True)
class Layer:
    """Luminaires with one purpose, besides the general lighting."""

    name: str
    place: Place
    purpose: Purpose = "task"
    tasks: tuple[str, ...] = ()  # the kinds of task or furnishing that it serves
    products: tuple[str, ...] = (GENERAL,)  # sorts, the first choice first
    standing: Literal["anywhere", "free", "at_a_wall"] = "anywhere"  # of those tasks
    hung: bool = False  # its first choice of product hangs over them
    height: float = 1.8  # of a pendant or a wall light, above the floor
    spacing: float = 1e3  # the widest along a row, in metres
    least_lumens: float = 0.0  # of one luminaire, where its family has such steps
    most_lumens: float = 1e6
    cri: float = 0.0  # that is preferred, if it is more than the scheme's


@dataclass(frozen=True, kw_only=True)
class Scheme:
    name: str
    rooms: tuple[str, ...] = ()  # presets
    buildings: tuple[str, ...] = ()  # their uses; none is any
    ceilings: tuple[str, ...] = ()  # their types; none is any
    around: tuple[str, ...] = ()  # it is only for a room with one task of these kinds, and no more
    cct: tuple[float, ...] = (4000.0,)  # those that suit, the first choice first
    cri: float = 0.0  # that is preferred
    shielded: bool = False  # low-glare optics are preferred
    least_lumens: float = 0.0  # of one luminaire of the general family, unless that will not do
    most_lumens: float = 1e6
    sealed: bool = False
    ball_proof: bool = False
    general: tuple[str, ...] = ("panel",)  # sorts of product: in tiles or plaster,
    exposed: tuple[str, ...] = ("linear",)  # on a slab or under a roof,
    high: tuple[str, ...] = ("high_bay",)  # and under any high ceiling
    pitch: float = 1.25  # the widest, in heights of the ceiling
    hang_at: float = 0.0  # under a slab that is well above this, the general layer hangs at this height
    clear_of: tuple[str, ...] = ()  # the kinds of task that no general luminaire may be over
    clear_by: float = 0.15  # or within so many metres of, in plan
    follows: tuple[str, ...] = ()  # the kinds of task that the general layer is set out around, or doors
    avoids: tuple[str, ...] = ()  # the furnishings that it is better not over or just before; or the room's axis
    always: tuple[Layer, ...] = ()
    if_dark: tuple[Layer, ...] = ()
    extras: tuple[Layer, ...] = ()  # that are often off, so the room passes both with them and without
    switching: Switching = "manual"
    switching_at_home: Switching = "manual"
    sensor_radius: float = 3.5  # in plan, within which a sensor sees what people do in such a room
    group_area: float = 30.0  # the most square metres that switch together
    daylight_control: Literal["zones", "if_it_saves", "none"] = "zones"  # the second needs weather to show it

    def sorts(self, ceiling_type: str | None, height_m: float) -> tuple[str, ...]:
        """For the general layer."""
        if height_m > HIGH_CEILING_M:
            return self.high
        return self.exposed if ceiling_type in ("slab", "roof") else self.general
