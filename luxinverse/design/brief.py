"""The brief: where luminaires may go, what light is needed where, and what to minimise.

Field names are the keys of the brief file. Lengths are metres, angles degrees and light levels maintained
lux. `None` means "no limit", or "choose for me".
"""

import math
from dataclasses import dataclass, field, replace
from typing import Any, Literal

from ..arrays import Vector
from ..building.room import CeilingType, TaskKind
from ..photometry.product import Product
from ..photometry.traits import Mounting
from ..plan.settings import PlanSettings
from .goals import AIMS, Aim
from .report_settings import ReportSettings
from .schemes.scheme import Purpose
from .standards.presets import BASIC, EN_12464

MAX_POSITIONS = 50_000
MAX_POINTS = 50_000
MAX_LUMINAIRES = 2_000

Visibility = Literal["auto", "gpu", "cpu"]
LuminaireLayer = Literal[Purpose, "emergency"]
Lamp = Literal["led", "fluorescent", "compact_fluorescent", "halogen", "incandescent", "discharge"]
Facing = Literal["out", "down", "up"]
Fixing = Literal["recessed", "surface", "pendant", "wall"]
EnergyCode = Literal["ASHRAE 90.1-2022", "ASHRAE 90.1-2019", "IECC 2021"]
BuildingType = Literal["office", "education", "hospital", "hotel", "restaurant", "sport", "retail", "factory", "home"]

# Dimmed power = watts x (STANDING_POWER + (1 - STANDING_POWER) x level); a luminaire at level 0 is off.
STANDING_POWER = 0.1
LOWEST_DIMMING = 0.1


def dimmed_power(level: float) -> float:
    """The share of its rated watts that a luminaire draws at this share of its light."""
    return 1.0 - (1 - STANDING_POWER) * (1 - level) if level > 0 else 0.0


@dataclass(frozen=True, kw_only=True)
class Surface:
    """Some faces of one object."""

    object: str = ""
    vertex_group: str | None = None
    facing: Literal["up", "down"] | None = None
    within: tuple[Vector, Vector] | None = None


@dataclass(frozen=True, kw_only=True)
class Mount(Surface):
    spacing: float = 0.6  # of free positions; 0 is one at each face's centre
    drop: float | None = None  # 0.02, or 0.15 where the mount allows tilt
    rotations: tuple[float, ...] = (0.0, 90.0)
    aim: Vector | None = None  # straight out of the surface
    tilt: float = 0.0  # half-angle of the cone about the aim in which a luminaire may point
    module: float = 0.0  # rows snap to the centres of ceiling tiles of this size
    module_origin: tuple[float, float] | None = None  # a corner of a tile, in plan; the grid is centred
    wall_distance: float = 0.0  # from a luminaire's centre
    hang_at: float | None = None  # pendants hang plumb, at this height above the floor
    kinds: tuple[str, ...] = ()  # of product; those that suit the zones' presets
    mounting: str | None = None  # those that the surface can carry
    cct: tuple[float, float] | None = None  # the lowest and the highest colour temperature, in kelvin
    cri: float | None = None  # at least
    ceiling_type: CeilingType | None = None  # as the model's names and slopes say


@dataclass(frozen=True, kw_only=True)
class Zone(Surface):
    """The limits are final: whoever builds a zone fills them in from the preset, which is only a label."""

    name: str = ""
    points: tuple[Vector, ...] = ()
    normals: tuple[Vector, ...] = ()
    height: float | None = None  # 0.8 above a floor, 0 on anything else
    border: float | None = None  # 0.5 on a floor, 0 on anything else
    spacing: float | None = None  # the EN 12464-1 grid
    preset: str | None = None
    average: float | None = None
    uniformity: float | None = None
    minimum: float | None = None
    maximum: float | None = None
    ugr: float | None = None
    ugr_method: Literal["both", "table", "observers", "auto"] = "both"  # "auto" is the standard's way
    eye_height: float = 1.2  # above the floor, for glare and cylindrical illuminance
    wall: float | None = None  # average on the walls around the zone, at least
    ceiling: float | None = None  # average on the ceiling above it, at least
    cylindrical: float | None = None  # average at eye height, at least
    power_density: float | None = None  # W/m², at most: the luminaires of its room over the zone's area
    target: tuple[float, ...] = ()  # lux at each of `points`, or at each of `target_at`
    target_at: tuple[Vector, ...] = ()  # painted samples; a zone's point takes the nearest


@dataclass(frozen=True, kw_only=True)
class RoomRule:
    """A [[room]] table: which rooms to light, and how. Later rules override earlier ones, key by key."""

    name: str | None = None  # filters, all of which must match: a pattern on the number or the name,
    storey: str | None = None  # a pattern on the storey,
    at: Vector | None = None  # and a point in the room
    preset: str | None = None
    skip: bool | None = None
    keep: bool | None = None  # judge the luminaires that the room has, and add none
    modified: bool | None = None  # the standard's higher illuminance
    tasks: bool | None = None  # False finds none
    rename: str | None = None
    merge: tuple[Vector, ...] = ()  # a point in each room that is to become part of this one
    split: tuple[Vector, Vector] | None = None  # two points of a line in plan, along which the room is cut
    limits: dict[str, Any] = field(default_factory=dict)  # keys of a zone; True is the preset's figure, False none
    mount: dict[str, Any] = field(default_factory=dict)  # keys of a mount
    product: str | None = None  # for its general layer, as `Product.file`
    task_product: str | None = None  # and for its other layers
    wall_product: str | None = None
    step_product: str | None = None
    space_type: str | None = None  # that the energy code takes it for


@dataclass(frozen=True, kw_only=True)
class TaskRule:
    """A [[task]] table. It changes the task at a point, or else adds one there."""

    at: Vector
    kind: TaskKind | None = None
    preset: str | None = None  # the row that its kind has in such a room
    size: tuple[float, float] | None = None  # of one that is added; the top that the point is on
    dismiss: bool = False


@dataclass(frozen=True, kw_only=True)
class FixtureRule:
    """A [[fixture]] table: what some of the model's own light fixtures are. Later rules override earlier ones."""

    type: str = "*"  # a pattern on the type's name or its description
    file: str | None = None  # their photometry, as `Product.file`; without it they get a generic one
    watts: float | None = None  # of one, with its ballast or driver
    lumens: float | None = None  # that leave one
    lamp: Lamp | None = None  # which gives a generic one its lumens for the watts
    mounting: Fixing | None = None
    facing: Facing | None = None  # where gamma = 0 points: "out" is away from the ceiling or the wall
    turn: float | None = None  # about the aim, for a file whose C0 plane does not lie as its size says
    skip: bool | None = None  # True: these are no luminaires. False: they are, whatever their name says
    keep: bool | None = None  # they stay in a new design
    replacement: str | None = None  # one for one: the product that takes their place


@dataclass(frozen=True, kw_only=True)
class Goal:
    minimize: Literal["power", "cost", "variation", "difference", "energy"] = "power"
    layout: Literal["grid", "free", "existing"] = "grid"
    max_luminaires: int = 200  # those already placed included
    max_types: int = 1  # of the luminaires that the search adds
    max_building_types: int = 6  # with [[room]]: in all the rooms together
    seconds: float = 60.0  # for each room
    min_spacing: float = 0.0  # between centres
    dimming: bool = False
    alternatives: int = 5  # the most designs to offer, the best one included
    prices: str | None = None  # the price list's absolute path
    luminaire_price: float = 100.0  # installed; of every product, where there is no price list
    years: float = 15.0
    hours_per_year: float = 2500.0
    energy_price: float = 0.25  # for a kWh, in the price list's currency

    @property
    def aim(self) -> Aim:
        return AIMS[self.minimize]

    @property
    def cost_of_a_watt(self) -> float:
        """The energy bill for one watt over the installation's life, undiscounted."""
        return self.years * self.hours_per_year * self.energy_price / 1000


@dataclass(frozen=True, kw_only=True)
class Daylight:
    weather: str | None = None  # an EPW file's absolute path; without it there is only the daylight factor
    north: float | None = None  # anticlockwise from +Y, seen from above; the model's own
    ground: float = 0.2  # its reflectance
    hours: tuple[float, float] = (8.0, 18.0)  # of use, in standard time on every day
    control: Literal["continuous", "stepped", "none"] = "continuous"
    blinds: bool = False  # shut against the sun, hour by hour
    blind_transmittance: float = 0.05  # diffuse: what LM-83 takes for a fabric that is not known


@dataclass(frozen=True, kw_only=True)
class Emergency:
    """The [emergency] table."""

    standard: str = "EN 1838:2024"
    catalogue: tuple[str, ...] = ()  # absolute; none means the brief's emergency products, or else the generic ones
    exits: tuple[Vector, ...] = ()  # all the final exits; none means the doors to the outside
    closed: tuple[Vector, ...] = ()  # doors that nobody is to escape by
    routes: tuple[tuple[Vector, ...], ...] = ()  # lines to light besides those that are found
    equipment: tuple[Vector, ...] = ()  # for fire and first aid, besides what the model has
    high_risk: tuple[Vector, ...] = ()  # a point on each such task, or in each such room
    luminaires: Literal["dedicated", "general"] = "dedicated"  # or emergency versions of the general ones
    lumens: float = 400.0  # of such a version, unless its product says
    share: float | None = None  # of its normal light, in place of `lumens`
    keep: bool = False  # judge the emergency luminaires that are given, and add none


@dataclass(frozen=True, kw_only=True)
class EnergySettings:
    """The [energy] table."""

    code: EnergyCode | None = None
    building: BuildingType | None = None  # guessed from the rooms
    occupancy: Literal["auto", "none"] = "auto"  # sensors, where they suit the room
    hours: Literal["building", "brief"] = "building"  # "brief": those of [daylight] or [goal], even at their defaults
    constant_illuminance: bool = False  # new luminaires are dimmed to the maintained level
    sensor_price: float = 0.0  # installed


@dataclass(frozen=True, kw_only=True)
class Correction:
    """A [[product]] table: what the user knows better than a file."""

    file: str  # as `Product.file`
    watts: float | None = None
    lumens: float | None = None
    kind: str | None = None
    mounting: Mounting | None = None
    cct: float | None = None
    cri: float | None = None
    emergency_lumens: float | None = None
    emergency_share: float | None = None


@dataclass(frozen=True)
class Luminaire:
    """A luminaire in the room. `aim` and `c0` are unit vectors at right angles."""

    product: Product
    position: Vector
    aim: Vector = (0.0, 0.0, -1.0)
    c0: Vector = (1.0, 0.0, 0.0)
    dimming: float = 1.0
    locked: bool = False  # given in the brief, not chosen by the search
    room: str = ""  # in a result, the name of the room that it hangs in
    layer: LuminaireLayer = "general"
    emergency: float = 0.0  # of a normal luminaire: the share of its light that it still gives when the mains fail

    @property
    def watts(self) -> float:
        return self.product.watts * dimmed_power(self.dimming)


@dataclass(frozen=True, kw_only=True)
class Brief:
    scene: str = ""  # absolute; the solver never opens it, it is handed a Model
    up: Literal["Z", "Y"] = "Z"
    catalogue: tuple[str, ...] = ()  # absolute; none means the generic range
    exclude: tuple[str, ...] = ()  # products to leave out, by `Product.file`
    corrections: tuple[Correction, ...] = ()
    product_for: dict[str, str] = field(default_factory=dict)  # by preset: the file that rooms of that type must use
    include_doubtful: bool = False  # let the search use files with unbelievable watts or efficacy
    maintenance_factor: float = 0.8
    point_sources: bool = False
    quality: Literal["draft", "normal", "fine"] = "normal"
    seed: int = 0
    finishes: Literal["model", "standard", "auto"] = "model"
    reflectance: dict[str, float] = field(default_factory=dict)  # by material; the solver applies these
    transmittance: dict[str, float] = field(default_factory=dict)
    mounts: tuple[Mount, ...] = ()
    zones: tuple[Zone, ...] = ()
    rooms: tuple[RoomRule, ...] = ()
    goal: Goal = Goal()
    luminaires: tuple[Luminaire, ...] = ()
    daylight: Daylight | None = None
    standard: str = BASIC.name
    tasks: tuple[TaskRule, ...] = ()
    schemes: str | None = None  # the absolute path of a file that changes ours
    emergency: Emergency | None = None
    links: tuple[str, ...] = ()  # absolute; more IFC models in the same coordinates
    plan: PlanSettings | None = None  # for a scene that is a 2D drawing
    fixtures: tuple[FixtureRule, ...] = ()
    energy: EnergySettings | None = None
    report: ReportSettings = field(default_factory=ReportSettings)

    def is_for_emergencies(self, luminaire: Luminaire) -> bool:
        """And so dark while the mains are on."""
        return luminaire.layer == "emergency" or bool(self.emergency and luminaire.product.kind == "emergency")

    @property
    def in_normal_use(self) -> "Brief":
        """Without its emergency lighting."""
        lit = tuple(one for one in self.luminaires if not self.is_for_emergencies(one))
        return replace(self, luminaires=lit, emergency=None)

    @property
    def most_products(self) -> int:
        """In all the rooms together."""
        return self.goal.max_building_types if self.rooms else self.goal.max_types

    @property
    def most_luminaires(self) -> float:
        """In all the rooms together. With [[room]], `max_luminaires` counts for each."""
        return math.inf if self.rooms else self.goal.max_luminaires

    @property
    def is_one_for_one(self) -> bool:
        return self.goal.layout == "existing"

    @property
    def energy_asked(self) -> EnergySettings | None:
        """A whole standard brings controls and LENI with it. The basic limits have them only with an [energy] table."""
        return self.energy or (None if self.standard == BASIC.name else EnergySettings())

    @property
    def has_weather(self) -> bool:
        return bool(self.daylight and self.daylight.weather)


def brief_for_rooms(scene: str = "", catalogue: tuple[str, ...] = ()) -> Brief:
    """For a model that comes with no brief: light every room, to the whole standard."""
    rooms, goal = (RoomRule(),), Goal(minimize="cost")
    return Brief(scene=scene, catalogue=catalogue, finishes="auto", rooms=rooms, goal=goal, standard=EN_12464.name)
