"""What a job returns. Coordinates are world metres, and light is maintained lux at full accuracy."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from enum import StrEnum

import numpy as np

from ..arrays import Array, Vector, unit
from ..building.room import Room
from ..daylight.figures import ZoneDaylight
from ..geometry.drawn import Drawn
from ..geometry.model import Material
from ..language import Phrase, filled
from .brief import Brief, Luminaire, Zone
from .codes.records import Compliance
from .controls.records import Leni, RoomControls
from .emergency import Contour, Exit, PointOfEmphasis, Route, Sign
from .existing.seat import ExistingType, Seat
from .finding import Finding, texts

Earlier = Sequence[tuple[str, Sequence[Luminaire]]]  # of each design: its label, and what it has in the other rooms


class Outcome(StrEnum):
    PASSED = "passed"
    FAILED = "failed"
    NOT_CALCULATED = "not calculated"
    SKIPPED = "skipped"  # nothing was asked of it


@dataclass(frozen=True, eq=False)
class Mesh:
    """Triangles to colour. They wind anticlockwise as seen from the side that is measured."""

    vertices: Array
    triangles: Array

    @property
    def probes(self) -> Array:
        """Each vertex, 5 mm in front of its faces. That tells apart those of a wall and a floor that meet."""
        a, b, c = self.vertices[self.triangles].transpose(1, 0, 2)
        facing = np.repeat(np.cross(b - a, c - a), 3, axis=0)
        sums = [np.bincount(self.triangles.ravel(), along, len(self.vertices)) for along in facing.T]
        return self.vertices + 0.005 * unit(np.transpose(sums))


@dataclass(frozen=True)
class Check:
    """One limit of one zone, judged."""

    limit: str  # the brief's key; glare is "ugr_table" or "ugr_observers"
    label: str  # such as "Average" or "UGR (table)"
    unit: str  # "lx", or empty
    required: float
    value: float
    at_most: bool
    met: bool
    where: Vector | None = None  # the worst point, for a limit that has one
    room: str = ""  # a zone that spans rooms is judged in each
    source: str = ""  # of the figure that is required

    @property
    def decimals(self) -> int:
        """That a figure with no unit is usually given with."""
        return 2 if self.limit.endswith("uniformity") else int(self.is_of_glare or self.limit == "ratio")

    def with_unit(self, value: float, decimals: int | None = None) -> str:
        """For a finding. Without `decimals`, it has as many as it needs."""
        template = ("{value:g}" if decimals is None else f"{{value:.{decimals}f}}") + f" {self.unit}".rstrip()
        return filled(template, value=float(value))

    def decimals_from(self, usual: int) -> int:
        """As many as it takes not to show a near miss as a hit, or the reverse."""
        return decimals_that_agree(self.value, self.required, self.at_most, self.met, usual)

    @property
    def is_of_glare(self) -> bool:
        return self.limit in ("ugr_table", "ugr_observers")


def decimals_that_agree(value: float, limit: float, at_most: bool, met: bool, usual: int) -> int:
    """The fewest from `usual` with which the value, as it is printed, gets the same verdict."""
    shown = ((decimals, round(float(value), decimals)) for decimals in range(usual, usual + 9))
    return next((decimals for decimals, one in shown if (one <= limit if at_most else one >= limit) == met), usual)


@dataclass(eq=False)
class SurfaceResult:
    """A further surface that a zone answers for: a wall, the ceiling, faces, or what lies around a task."""

    role: str
    points: Array
    normals: Array  # zero for cylindrical illuminance
    lux: Array
    weights: Array  # the share of the surface that each point stands for

    @property
    def average(self) -> float:
        return float(self.lux @ self.weights)

    @property
    def uniformity(self) -> float:
        return float(self.lux.min()) / self.average if self.average > 0 else 0.0


@dataclass(eq=False)
class ZoneResult:
    name: str
    points: Array
    normals: Array
    lux: Array
    checks: list[Check]
    ugr: float | None = None  # the highest of the figures that the zone's `ugr_method` judges
    ugr_table: float | None = None
    ugr_observers: float | None = None
    area_m2: float = 0.0  # of the marked faces, border included; 0 for a list of points
    height_m: float = 0.0
    border_m: float = 0.0
    spacing_m: float = 0.0
    fine_grid: Mesh | None = None  # a finer grid over the zone; None for a list of points
    fine_lux: Array | None = None  # at its vertices
    weights: Array | None = None  # the share of the zone that each point stands for; None where all count alike
    room: str = ""  # empty if it spans several
    asked: Zone | None = None  # its limits; of a room's own zone, as its preset and the rules gave them
    calculated: bool = True
    role: str = "working plane"  # or "task", "tread" or "ramp"
    surfaces: list[SurfaceResult] = field(default_factory=list)
    modelling: float | None = None  # cylindrical over horizontal illuminance at eye height, in the mean

    @property
    def name_in_its_room(self) -> str:
        """Such as "desk 2" or "stairs"."""
        if isinstance(self.name, Phrase) and "part" in self.name.values:
            return self.name.values["part"]
        return self.name.removeprefix(f"{self.room}, ")

    @property
    def is_furniture(self) -> bool:
        """Whether it is a task of its room, and no zone that the brief marks."""
        return self.role == "task" and not (self.asked and (self.asked.object or self.asked.points))

    @property
    def average(self) -> float:
        return float(np.average(self.lux, weights=self.weights))

    @property
    def minimum(self) -> float:
        return float(self.lux.min())

    @property
    def maximum(self) -> float:
        return float(self.lux.max())

    @property
    def uniformity(self) -> float:
        return self.minimum / self.average if self.average > 0 else 0.0

    @property
    def variation(self) -> float:
        """Sigma / mu."""
        spread = np.sqrt(np.average((self.lux - self.average) ** 2, weights=self.weights))
        return float(spread) / self.average if self.average > 0 else 0.0


@dataclass(eq=False)
class Energy:
    """A design's year. The name of the room is empty for luminaires that are in none."""

    groups: Array  # each luminaire's control group in its room: from 1, by falling daylight; 0 for none
    watts: dict[str, Array]  # by room, the mean of each hour
    kwh_without_daylight: dict[str, float]  # by room
    standby_kwh: dict[str, float] = field(default_factory=dict)  # by room: the part of its kWh that gives no light

    def kwh(self, room: str | None = None) -> float:
        """Of one room, or of all."""
        return sum(float(own.sum(dtype=float)) for name, own in self.watts.items() if room in (None, name)) / 1000

    def kwh_without(self, room: str | None = None) -> float:
        return sum(own for name, own in self.kwh_without_daylight.items() if room in (None, name))

    def saving(self, room: str | None = None) -> float:
        """As a share."""
        return 1 - self.kwh(room) / self.kwh_without(room) if self.kwh_without(room) else 0.0


@dataclass(eq=False)
class Daylit:
    """The daylight in the zones, which is the same for every design."""

    zones: list[ZoneDaylight | None]  # as `Design.zones`; None where it could not be calculated
    north: float
    place: str = ""  # these three need weather
    year_hours: int = 0
    hours: Array | None = None  # of the year: those that have daylight


@dataclass(eq=False)
class EmergencyDesign:
    """The scene when the mains fail. A luminaire's `dimming` is the share of its file's light that it then gives."""

    standard: str
    luminaires: list[Luminaire]  # those whose layer is not "emergency" are also among the design's own
    signs: list[Sign]
    exits: list[Exit]
    routes: list[Route]
    zones: list[ZoneResult]
    checks: list[Check]  # that there are exits, and that each room has a way out
    emphasis: list[PointOfEmphasis]
    contours: list[Contour]
    bound: int | None = None  # under the count of luminaires, where they were searched for

    @property
    def dedicated(self) -> list[Luminaire]:
        return [one for one in self.luminaires if one.layer == "emergency"]

    @property
    def all_checks(self) -> list[Check]:
        return self.checks + [check for zone in self.zones for check in zone.checks]

    @property
    def feasible(self) -> bool:
        return all(check.met for check in self.all_checks)


@dataclass(eq=False)
class Verdict:
    """How a zone fares under the existing lighting."""

    name: str
    room: str
    role: str
    average: float
    checks: list[Check]


def verdict_of(zones: Sequence[Verdict | ZoneResult], room: str | None = None) -> bool | None:
    """In normal use: of the room of this name, or of all. None where there are no limits."""
    met = [check.met for zone in zones for check in zone.checks if room in (None, check.room)]
    return all(met) if met else None


@dataclass(eq=False)
class Existing:
    """The light fixtures that the model has."""

    types: list[ExistingType]
    seats: list[Seat]
    zones: list[Verdict]
    hours_per_year: float
    is_the_design: bool = False  # the result is of these, and of nothing else

    @property
    def watts(self) -> float:
        return float(sum(seat.old.watts for seat in self.seats))

    @property
    def kwh(self) -> float:
        return self.watts * self.hours_per_year / 1000

    @property
    def feasible(self) -> bool:
        return bool(self.seats) and verdict_of(self.zones) is not False

    @property
    def assumed(self) -> bool:
        """Whether its figures rest on generic photometry."""
        return any(one.assumed for one in self.types)

    def verdict(self, room: str) -> bool | None:
        return verdict_of(self.zones, room)

    def in_room(self, room: str) -> list[Luminaire]:
        return [seat.old for seat in self.seats if seat.place.room == room]


@dataclass(eq=False)
class Change:
    """From the existing lighting to a design. The figures count the old luminaires that stay, in any room."""

    removed: Array  # by seat
    is_new: Array  # by luminaire of the design
    watts: float
    kwh: float  # a year
    investment: float
    saving: float  # of money, a year

    @property
    def payback_years(self) -> float | None:
        """Simple: with no interest, and with no lamps saved. None if it never pays."""
        return self.investment / self.saving if self.saving > 0 else None


@dataclass(eq=False)
class Design:
    label: str  # such as "Least power" or "Fewest luminaires"
    luminaires: list[Luminaire]
    zones: list[ZoneResult]  # the brief's own, in its order, then one for each room that is lit
    surface_lux: Array  # at the vertices of `Result.surfaces`
    cost: float | None = None  # purchase plus energy, where every product has a price
    difference: float | None = None  # relative distance from the target, where there is one
    findings: list[Finding] = field(default_factory=list)  # which limit fails, where, and what would help
    energy: Energy | None = None  # where there is weather
    suspensions_m: Array | None = None  # from each luminaire up to what it hangs from, or down a lamp's stem; or 0
    emergency: EmergencyDesign | None = None
    unjudged_emergency: list[Luminaire] = field(default_factory=list)  # given in a brief that asks for none
    change: Change | None = None  # where the model has luminaires, and this differs from them
    controls: list[RoomControls] = field(default_factory=list)  # of each room that has luminaires
    leni: Leni | None = None  # where the brief has `energy_asked`
    compliance: Compliance | None = None  # where it names an energy code

    @property
    def feasible(self) -> bool:
        in_normal_use = all(check.met for zone in self.zones for check in zone.checks)
        by_the_code = not self.compliance or self.compliance.met
        return in_normal_use and by_the_code and (not self.emergency or self.emergency.feasible)

    @property
    def installed(self) -> list[Luminaire]:
        """`luminaires`, and then those that are only for emergencies."""
        return self.luminaires + (self.emergency.dedicated if self.emergency else self.unjudged_emergency)

    @property
    def watts(self) -> float:
        return float(sum(placed.watts for placed in self.luminaires))

    @property
    def kwh(self) -> float | None:
        """A year's, of the normal lighting with its controls. None where there is neither weather nor a LENI."""
        return self.energy.kwh() if self.energy else self.leni.normal_kwh if self.leni else None

    @property
    def warnings(self) -> list[str]:
        return texts(self.findings)

    def outcome(self, room: str | None = None) -> Outcome:
        """Of the room of this name, or of the whole design."""
        judged = [(zone, check) for zone in self.zones for check in zone.checks if room in (None, check.room)]
        escapes = [one.met for one in (self.emergency.all_checks if self.emergency else ()) if room in (None, one.room)]
        if not all(escapes):
            return Outcome.FAILED
        if not judged:
            return Outcome.SKIPPED
        if not any(zone.calculated for zone, _ in judged):
            return Outcome.NOT_CALCULATED
        by_the_code = room is not None or not self.compliance or self.compliance.met  # which judges the building
        return Outcome.PASSED if by_the_code and all(check.met for _, check in judged) else Outcome.FAILED

    def verdict(self, room: str) -> bool | None:
        """Whether the room of this name meets its limits. None if it has none, as when it is skipped."""
        outcome = self.outcome(room)
        return None if outcome is Outcome.SKIPPED else outcome is Outcome.PASSED

    def controls_of(self, room: str) -> RoomControls | None:
        return next((one for one in self.controls if one.room == room), None)

    @property
    def sensor_count(self) -> int:
        """Of both kinds."""
        return sum(len(one.sensors) + len(one.photosensors) for one in self.controls)

    @property
    def switching_groups(self) -> list[str]:
        """The name of each luminaire's group in its room. Empty where the design has no controls."""
        names = {i: group.name for room in self.controls for group in room.groups for i in group.luminaires}
        return [names.get(i, "") for i in range(len(self.luminaires))]

    def watts_in(self, room: str) -> float:
        return float(sum(placed.watts for placed in self.luminaires if placed.room == room))


@dataclass(frozen=True, eq=False)
class TiledCeiling:
    """One sheet of tiles, in plan."""

    room: str
    rings: tuple[Array, ...]  # [corner, xy]: its outlines and holes
    module_m: float
    x_axis: Vector  # along the tiles
    corner: Vector | None = None  # of any tile; None where they are laid out around the luminaires


@dataclass(frozen=True, eq=False)
class Plan:
    """Horizontal sections of a storey, as [segment, end, xyz]."""

    x_axis: Vector  # the room's own horizontal axis nearest to +X
    walls: Array  # cut just under the luminaires
    furniture: Array  # cut below desk height
    tiled: tuple[TiledCeiling, ...] = ()
    drawn: Drawn | None = None  # where the storey was raised from a 2D drawing
    north: float | None = None  # degrees anticlockwise from +Y; older results do not know it


@dataclass(eq=False)
class Result:
    brief: Brief
    designs: list[Design]  # the best first, then the alternatives
    surfaces: Mesh  # the lit sides of the room, subdivided and lifted a few millimetres
    plan: Plan  # of the lowest storey that has a zone
    materials: list[Material]  # as used, the brief's overrides applied
    floor_area_m2: float  # under the zones, each part counted once; 0 if unknown
    lower_bound_watts: float | None = None
    visibility: str = "cpu"
    seconds: dict[str, float] = field(default_factory=dict)  # "precompute", "search" and "check"
    findings: list[Finding] = field(default_factory=list)  # about the model and the catalogue, not one design
    left_out: list[tuple[str, str]] = field(default_factory=list)  # files that the search could not use, and why
    skipped: list[tuple[str, str]] = field(default_factory=list)  # unreadable files, each with its reason
    stopped: bool = False  # the user ended the search early
    cut_short: bool = False  # the cap on its time did
    rooms: list[Room] = field(default_factory=list)  # with [[room]] all of them; otherwise those that have a zone
    plans: dict[str, Plan] = field(default_factory=dict)  # by storey, from the lowest up
    same_as: dict[str, str] = field(default_factory=dict)  # for a room that has a copy of another's design, that room
    too_bright: bool = False  # the figures rest on finishes that `finishes = "auto"` would replace with darker ones
    daylight: Daylit | None = None
    existing: Existing | None = None

    @property
    def best(self) -> Design:
        return self.designs[0]

    @property
    def warnings(self) -> list[str]:
        return texts(self.findings)

    @property
    def notes(self) -> list[str]:
        """Routine, and no cause for alarm."""
        return texts((one for one in self.findings if one.code != "not_judged"), routine=True)

    def not_judged(self, design: Design) -> dict[str, list[str]]:
        """By room, each with its reason. What lies in no room is under the empty name."""
        found: dict[str, list[str]] = {}
        for finding in dict.fromkeys(one for one in (*self.findings, *design.findings) if one.code == "not_judged"):
            found.setdefault(finding.room, []).append(finding.text)
        return found

    @property
    def is_calculated(self) -> bool:
        return self.best.outcome() is not Outcome.NOT_CALCULATED


@dataclass(eq=False)
class Preview:
    """The rooms that an edit has touched."""

    rooms: list[Room]
    checks: list[Check]
    colours: list[tuple[int, Array, Array]]  # 0 for the zones or 1 for the surfaces, some vertices on show, their lux
    luminaires: list[Luminaire]  # the whole building's
    redesigned: bool
    suspensions_m: Array | None = None  # as a design's, once a room is redesigned
