"""Whether a brief makes sense, wherever it came from: ranges, sizes and contradictions."""

import difflib
import json
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, fields
from functools import cache
from typing import Any, Literal, get_args, get_origin, get_type_hints

import numpy as np

from ...errors import InputError
from ...language import languages
from ...photometry.names import is_among
from ...photometry.traits import CCT_RANGE, CRI_RANGE, KINDS, MOUNTINGS
from ...plan.settings import HEIGHTS_M, PlanSettings
from ..brief import (
    MAX_LUMINAIRES,
    MAX_POINTS,
    Brief,
    Correction,
    Daylight,
    Emergency,
    EnergySettings,
    Luminaire,
    Mount,
    RoomRule,
    TaskRule,
    Zone,
)
from ..codes.tables import SPACE_LABELS
from ..report_settings import MOST_LETTERS, PAGES, ReportSettings
from ..standards.asked import LIMITS
from ..standards.emergency import EMERGENCY_STANDARDS
from ..standards.presets import EN_12464, PRESETS, STANDARDS

MAX_SURFACES = 500  # mounts, and zones
MAX_ROOM_RULES = 10_000
MAX_CORRECTIONS = 100_000
MAX_LINKS = 50
MAX_ROTATIONS = 360
MAX_ESCAPE_POINTS = 2_000  # in each list of [emergency]
MAX_SAMPLES = 2_000_000  # of a painted target
MAX_COORDINATE_M = 1e8

# The keys of a zone that a room may have.
ROOM_LIMITS = (*LIMITS, "power_density", "ugr_method", "eye_height", "height", "border")
_CARRIED = tuple(one for one in MOUNTINGS if one != "standing")  # by a mount; only a product can be said to stand
WORDS = {"kind": KINDS, "kinds": KINDS, "mounting": _CARRIED, "space_type": tuple(SPACE_LABELS)}
_PLACES = ("within", "position", "points", "target_at", "rotations", "at", "merge", "split", "module_origin")

_LUX = (0, 1_000_000)
RANGES: dict[str, tuple[float, float]] = {
    "maintenance_factor": (0.01, 1),
    "seed": (0, 2**63 - 1),
    "spacing": (0, 1000),
    "drop": (0, 1000),
    "tilt": (0, 180),
    "module": (0, 100),
    "wall_distance": (0, 1000),
    "hang_at": (0.1, 1000),
    "cct": CCT_RANGE,
    "cri": CRI_RANGE,
    "watts": (0.01, 100_000),
    "lumens": (0.1, 10_000_000),
    "emergency_lumens": (0.1, 10_000_000),
    "emergency_share": (0.001, 1),
    "share": (0.001, 1),
    "power_density": (0.001, 10_000),
    "max_building_types": (1, MAX_LUMINAIRES),
    "height": (0, 1000),
    "border": (0, 1000),
    "average": _LUX,
    "uniformity": (0, 1),
    "minimum": _LUX,
    "maximum": _LUX,
    "ugr": (1, 100),
    "eye_height": (0, 100),
    "wall": _LUX,
    "ceiling": _LUX,
    "cylindrical": _LUX,
    "max_luminaires": (1, MAX_LUMINAIRES),
    "max_types": (1, MAX_LUMINAIRES),
    "seconds": (0, 1_000_000),
    "min_spacing": (0, 1000),
    "alternatives": (1, 5),
    "luminaire_price": (0, 1e9),
    "sensor_price": (0, 1e9),
    "years": (0, 200),
    "hours_per_year": (0, 8784),
    "energy_price": (0, 1_000_000),
    "dimming": (0, 1),
    "north": (-360, 360),
    "turn": (-360, 360),
    "ground": (0, 1),
    "blind_transmittance": (0, 1),
}

Fault = tuple[str, str]  # a key, and what is wrong with it


@dataclass(frozen=True)
class TablePlace:
    """A table of the brief file: the top level, [goal], or one of several such as [[zone]]."""

    table: str = ""
    number: int | None = None  # counted from 1
    name: str = ""

    def __str__(self) -> str:
        parts = (self.table, self.number, self.name and f'"{self.name}"')
        return " ".join(str(part) for part in parts if part)


class BriefError(InputError):
    """Knows its table and key, so that the reader of a file can add the line."""

    def __init__(self, place: TablePlace, key: str, cause: str) -> None:
        super().__init__(f"In {place}: {cause}" if place.table else cause)
        self.place = place
        self.key = key


def check_brief(brief: Brief, *, searching: bool = False) -> None:
    """Raise InputError at the first fault. `searching` adds what a search needs and a calculation doesn't."""
    _raise_first(TablePlace(), _top_faults(brief))
    for table in ("reflectance", "transmittance"):
        _raise_first(TablePlace(table), _share_faults(getattr(brief, table)))
    for place, faults in _repeated_tables(brief):
        _raise_first(place, faults)
    _raise_first(TablePlace("plan"), _plan_faults(brief.plan or PlanSettings()))
    _raise_first(TablePlace("product_for"), _fixed_product_faults(brief))
    _raise_first(TablePlace("goal"), _field_faults(brief.goal))
    if brief.daylight:
        _raise_first(TablePlace("daylight"), _daylight_faults(brief.daylight))
    _raise_first(TablePlace("emergency"), _emergency_faults(brief.emergency or Emergency()))
    _raise_first(TablePlace("energy"), _field_faults(brief.energy or EnergySettings()))
    check_report(brief.report)
    if searching:
        _raise_first(TablePlace("goal"), _search_faults(brief))


def check_report(report: ReportSettings) -> None:
    _raise_first(TablePlace("report"), _report_faults(report))


def _report_faults(report: ReportSettings) -> Iterator[Fault]:
    yield from _field_faults(report)
    for key, most in MOST_LETTERS.items():
        if len(getattr(report, key) or "") > most:
            yield key, f"{key} has more than {most} letters."
    for page in report.pages or ():
        if page not in PAGES:
            yield "pages", f'pages holds "{page}", but must be a list of some of {", ".join(PAGES)}.'
    if report.language not in languages() and not report.language.lower().endswith(".po"):
        yield "language", f'language is "{report.language}", but must be {", ".join(languages())} or a .po file.'


def _repeated_tables(brief: Brief) -> Iterator[tuple[TablePlace, Iterator[Fault]]]:
    for number, mount in enumerate(brief.mounts, 1):
        yield TablePlace("mount", number, mount.object), _mount_faults(mount)
    for number, zone in enumerate(brief.zones, 1):
        yield TablePlace("zone", number, zone.name), _zone_faults(zone)
    for number, rule in enumerate(brief.rooms, 1):
        yield TablePlace("room", number, rule.name or ""), _room_faults(rule)
    for number, task in enumerate(brief.tasks, 1):
        yield TablePlace("task", number), _task_faults(task, brief)
    for number, placed in enumerate(brief.luminaires, 1):
        yield TablePlace("luminaire", number), _placement_faults(placed)
    for number, correction in enumerate(brief.corrections, 1):
        yield TablePlace("product", number), _correction_faults(correction)
    for number, fixture in enumerate(brief.fixtures, 1):
        yield TablePlace("fixture", number, fixture.type), _field_faults(fixture)


@cache
def field_types(kind: type) -> dict[str, Any]:
    return get_type_hints(kind)


def choices(hint: Any) -> tuple[str, ...]:
    """The words that a field allows, or none if it is not a choice."""
    if get_origin(hint) is Literal:
        return get_args(hint)
    return next((get_args(part) for part in get_args(hint) if get_origin(part) is Literal), ())


def _raise_first(place: TablePlace, faults: Iterator[Fault]) -> None:
    for key, cause in faults:
        raise BriefError(place, key, cause)


def _out_of_range(what: str, value: float, low: float, high: float) -> str:
    percent = f" For {value:g} %, write {value / 100:g}." if high == 1 and 1 < value <= 100 else ""
    return f"{what} is {value:g}, but must be from {low:.10g} to {high:.10g}.{percent}"


def _did_you_mean(word: object, known: Sequence[str]) -> str:
    near = difflib.get_close_matches(str(word)[:100], known, n=1, cutoff=0.55)
    return f' Did you mean "{near[0]}"?' if near else ""


def _field_faults(part: Any) -> Iterator[Fault]:
    for field in fields(part):
        key, value = field.name, getattr(part, field.name)
        words = choices(field_types(part.__class__)[key]) or WORDS.get(key)
        if value is None:
            continue
        for each in value if key in ("kinds", "cct") and isinstance(value, tuple | list) else [value]:
            if words and each not in words:
                yield key, f'{key} is "{each}", but must be one of {", ".join(words)}.{_did_you_mean(each, words)}'
            if key in RANGES and not RANGES[key][0] <= each <= RANGES[key][1]:
                yield key, _out_of_range(key, each, *RANGES[key])
        if key in _PLACES and not _bounded(value):
            yield key, f"{key} must hold finite numbers under {MAX_COORDINATE_M:,.0f}."
        if key in ("aim", "c0", "normals") and not _directions(value):
            yield key, f"{key} must point somewhere: three finite numbers, not all zero."


def _bounded(values: Sequence[Any]) -> bool:
    return bool((np.abs(np.asarray(values, dtype=float)) < MAX_COORDINATE_M).all())


def _directions(values: Sequence[Any]) -> bool:
    return _bounded(values) and bool((np.abs(np.reshape(values, (-1, 3))).max(axis=1) > 1e-9).all())


def _top_faults(brief: Brief) -> Iterator[Fault]:
    for key, count, most in (
        ("mounts", len(brief.mounts), MAX_SURFACES),
        ("zones", len(brief.zones), MAX_SURFACES),
        ("[[room]] tables", len(brief.rooms), MAX_ROOM_RULES),
        ("[[task]] tables", len(brief.tasks), MAX_ROOM_RULES),
        ("[[product]] tables", len(brief.corrections), MAX_CORRECTIONS),
        ("[[fixture]] tables", len(brief.fixtures), MAX_ROOM_RULES),
        ("links", len(brief.links), MAX_LINKS),
        ("luminaires", len(brief.luminaires), MAX_LUMINAIRES),
        ("points", sum(len(zone.points) for zone in brief.zones), MAX_POINTS),
        ("target samples", sum(len(zone.target_at) for zone in brief.zones), MAX_SAMPLES),
    ):
        if count > most:
            yield key, f"There are {count:,} {key}; the limit is {most:,}."
    yield from _field_faults(brief)
    if brief.standard not in STANDARDS:
        yield "standard", unknown_standard(brief.standard)


def unknown_standard(name: str) -> str:
    return f'standard cannot be "{name[:60]}". Choose {" or ".join(map(json.dumps, STANDARDS))}.'


def _task_faults(task: TaskRule, brief: Brief) -> Iterator[Fault]:
    yield from _field_faults(task)
    if not STANDARDS[brief.standard].is_whole:
        yield "at", f'tasks are judged only to a standard. Add standard = "{EN_12464.name}" at the top.'
    if task.preset is not None and task.preset not in PRESETS:
        yield "preset", f'preset is "{task.preset}", but must be one of {", ".join(PRESETS)}.'
    if task.size is not None and not all(0.1 <= side <= 100 for side in task.size):
        yield "size", "size must give two lengths from 0.1 to 100 m."


def _plan_faults(plan: PlanSettings) -> Iterator[Fault]:
    if plan.height is not None and not HEIGHTS_M[0] <= plan.height <= HEIGHTS_M[1]:
        yield "height", f"{_out_of_range('height', plan.height, *HEIGHTS_M)} It is in metres, whatever the unit."
    yield from _field_faults(plan)
    if plan.within is not None and not np.ptp(plan.within, axis=0).all():
        yield "within", "within needs two opposite corners of a box round the drawing, in metres."


def _share_faults(shares: dict[str, float]) -> Iterator[Fault]:
    return ((name, _out_of_range(f'"{name}"', value, 0, 1)) for name, value in shares.items() if not 0 <= value <= 1)


def _mount_faults(mount: Mount) -> Iterator[Fault]:
    yield from _field_faults(mount)
    if not mount.object:
        yield "object", "object is missing: name the object on which luminaires may go."
    if not 1 <= len(mount.rotations) <= MAX_ROTATIONS:
        yield "rotations", f"rotations must list from 1 to {MAX_ROTATIONS} angles, such as [0, 90]."
    if mount.cct is not None and (np.shape(mount.cct) != (2,) or mount.cct[0] > mount.cct[1]):
        yield "cct", "cct must give the lowest colour temperature and then the highest, such as [3000, 4000]."
    if mount.hang_at is not None and mount.mounting not in (None, "pendant", "track"):
        yield "hang_at", f'hang_at is for pendants, but mounting is "{mount.mounting}".'


def _correction_faults(correction: Correction) -> Iterator[Fault]:
    yield from _field_faults(correction)
    if correction.emergency_lumens and correction.emergency_share:
        yield "emergency_share", "give either emergency_lumens or emergency_share, not both."
    if correction == Correction(file=correction.file):
        yield "file", "there is nothing to correct. Give watts, lumens, kind, mounting, cct, cri or an emergency flux."


def _fixed_product_faults(brief: Brief) -> Iterator[Fault]:
    for preset, file in brief.product_for.items():
        if preset not in PRESETS:
            yield preset, f'"{preset}" is not a preset. Choose from: {", ".join(PRESETS)}.'
        if is_among(file, brief.exclude):
            yield preset, f"the product for {preset} is also excluded: {file}."


def _zone_faults(zone: Zone) -> Iterator[Fault]:
    yield from _field_faults(zone)
    if not zone.object and not zone.points:
        yield "object", "object is missing: name the object that needs light, or list points."
    if zone.object and zone.points:
        yield "points", "give either an object or points, not both."
    if zone.spacing == 0:
        yield "spacing", "spacing must be more than 0. Leave it out for the EN 12464-1 grid."
    if zone.normals and len(zone.normals) != len(zone.points):
        yield "normals", f"there are {len(zone.normals)} normals for {len(zone.points)} points."
    places = "target_at" if zone.target_at else "points"
    if (zone.target or zone.target_at) and len(zone.target) != len(getattr(zone, places)):
        counts = f"{len(zone.target)} values for {len(getattr(zone, places))}"
        yield "target", f"target needs one value for each of {places}, but has {counts}."
    if not _bounded(zone.target) or min(zone.target, default=0) < 0:
        yield "target", "target must hold finite lux values, none below 0."
    for key in ("minimum", "average"):
        floor = getattr(zone, key)
        if floor is not None and zone.maximum is not None and floor > zone.maximum:
            limits = f"{key} {floor:g} lx is above maximum {zone.maximum:g} lx"
            yield "maximum", f"the limits contradict each other: {limits}."


def _room_faults(rule: RoomRule) -> Iterator[Fault]:
    yield from _field_faults(rule)
    if rule.preset is not None and rule.preset not in PRESETS:
        yield "preset", f'preset is "{rule.preset}", but must be one of {", ".join(PRESETS)}.'
    for key, known in [(key, ROOM_LIMITS) for key in rule.limits] + [(key, field_types(Mount)) for key in rule.mount]:
        if key not in known:
            yield key, f'unknown key "{key}".'
    yield from _mount_faults(Mount(**{"object": "overhead", **rule.mount}))
    figures = {key: value for key, value in rule.limits.items() if not isinstance(value, bool)}
    yield from _zone_faults(Zone(object="floor", **figures))
    for key in ("rename", "merge", "split"):
        if getattr(rule, key) and rule.at is None and rule.name is None:
            yield key, f"{key} needs name or at, to say which room is meant."
    if rule.split and rule.split[0][:2] == rule.split[1][:2]:
        yield "split", "split needs two points that lie apart in plan."


def _placement_faults(placed: Luminaire) -> Iterator[Fault]:
    yield from _field_faults(placed)
    if not 0 <= placed.emergency <= 1:
        yield "emergency", _out_of_range("emergency", placed.emergency, 0, 1)
    if not np.cross(placed.aim, placed.c0).any():
        yield "c0", "c0 lies along aim; it must point across it."


def _daylight_faults(daylight: Daylight) -> Iterator[Fault]:
    yield from _field_faults(daylight)
    if len(daylight.hours) != 2 or not all(0 <= hour <= 24 for hour in daylight.hours):
        yield "hours", "hours must give two times of day from 0 to 24, such as [8, 18]."
    elif daylight.hours[0] == daylight.hours[1] or tuple(daylight.hours) == (24, 0):
        yield "hours", "hours begin and end at the same time. For all day, write [0, 24]."


def _emergency_faults(asked: Emergency) -> Iterator[Fault]:
    yield from _field_faults(asked)
    if asked.standard not in EMERGENCY_STANDARDS:
        names = " or ".join(map(json.dumps, EMERGENCY_STANDARDS))
        yield "standard", f'standard cannot be "{asked.standard[:60]}". Choose {names}.'
    if any(len(route) < 2 for route in asked.routes):
        yield "routes", "each route needs two points or more: [[[x, y, z], [x, y, z]], ...]."
    lists = {key: getattr(asked, key) for key in ("exits", "closed", "equipment", "high_risk")}
    for key, points in (lists | {"routes": [point for route in asked.routes for point in route]}).items():
        if len(points) > MAX_ESCAPE_POINTS:
            yield key, f"{key} has {len(points):,} points; the limit is {MAX_ESCAPE_POINTS:,}."
        if not _bounded(points):
            yield key, f"{key} must hold finite numbers under {MAX_COORDINATE_M:,.0f}."


def _search_faults(brief: Brief) -> Iterator[Fault]:
    goal = brief.goal
    if goal.aim.needs_weather and not brief.has_weather:
        yield "minimize", "the least energy needs a weather file for the daylight. Give one, or seek the least power."
    if brief.most_luminaires < len(brief.luminaires):
        placed = len(brief.luminaires)
        yield "max_luminaires", f"max_luminaires is {goal.max_luminaires}, but {placed} are already placed."
    if brief.is_one_for_one and goal.aim.fit:
        yield "minimize", "one for one seeks the least power, cost or energy. Choose one of these, or another layout."
    if goal.aim.fit == "target" and not any(zone.target for zone in brief.zones):
        yield "minimize", "the least difference needs a target in some zone."
