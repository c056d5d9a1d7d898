"""The storeys that are raised from drawings: their settings, and raising those whose settings have changed."""

import json
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import asdict, dataclass, replace
from functools import lru_cache
from pathlib import Path
from typing import Any

import numpy as np

from ...arrays import Array
from ...errors import InputError
from ...plan.plan import NoRooms, Plan
from ...plan.settings import METRES, SUFFIXES, USUAL_HEIGHT_M, PlanSettings, Unit
from ...plan.stacking import shift_onto, thinned
from ..read import plan_import
from ..read.scene import metres_per_unit
from ..write import additions
from . import drawn_rooms, sources, values
from .model_properties import GUESS, UNITS

BETWEEN_M = 0.3  # from a ceiling to the floor above
_MOVED_M = 1e-3
_PATTERNS = ("walls", "doors", "windows", "labels", "furniture")


@dataclass(frozen=True)
class Made:
    """What a storey was raised with, and how it came to lie. Lengths are metres."""

    asked: str = ""
    changed_ns: int = 0  # when its file was
    unit: Unit = "m"
    height: float = 0.0
    level: float = 0.0
    shift: Sequence[float] = (0.0, 0.0)
    corners: Sequence[Sequence[float]] = ()  # of its rooms, before the shift


def made_of(entry: Any) -> Made:
    return _parsed(entry.made)


@lru_cache(maxsize=64)
def _parsed(text: str) -> Made:
    return Made(**json.loads(text or "{}"))


def active(scene: Any) -> Any:
    model = scene.luxinverse.model
    return model.plans[model.active_plan] if model.active_plan < len(model.plans) else None


def is_pending(entry: Any) -> bool:
    """Whether a setting differs from those that it was raised with."""
    return made_of(entry).asked != _asked(entry)


def add(scene: Any, path: Path, like: int | None = None) -> Any:
    """A storey on top of the others, yet to be raised. One that is `like` another is its sheet's next drawing."""
    model = scene.luxinverse.model
    taken, entry = {one.name for one in model.plans}, model.plans.add()
    entry.source.path = str(path)
    if like is not None:
        other = model.plans[like]
        _copy(other, entry, "unit", "use_height", "height_m", "listed")
        for layer in other.layers:
            _copy(layer, entry.layers.add(), "name", "role")
        for drawing in other.drawings:
            _copy(drawing, entry.drawings.add(), "name", "within", "rooms")
        if not other.within and len(side_by_side := [one for one in other.drawings if one.used]) > 1:
            other.within = side_by_side[0].within  # so they were the floors of one building
        entry.within = _next_drawing(model.plans, other)
    entry.name = next(name for n in range(len(taken) + 1, 2 * len(taken) + 2) if (name := f"Storey {n}") not in taken)
    return entry


def adopt(scene: Any, path: Path, settings: PlanSettings) -> None:
    """List the storey that the command line has raised. Its layers are listed when it is raised again."""
    empties = [obj for obj in scene.objects if plan_import.DRAWN in obj]
    if scene.luxinverse.model.plans or len(empties) != 1 or path.suffix.lower() not in SUFFIXES:
        return
    (empty,), entry = empties, add(scene, path)
    unit = next(key for key, metres in METRES.items() if metres == empty[plan_import.DRAWN][0])
    entry.name, entry.collection, entry.unit = empty["ifc_storey"], empty.users_collection[0], settings.unit or GUESS
    entry.within = _stored_box(settings.within, unit) if settings.within else ""
    entry.listed = json.dumps({key: own for key in _PATTERNS if (own := getattr(settings, key)) is not None})
    values.write(entry, vars(settings), ["height"])
    entry.made = json.dumps(asdict(Made(_asked(entry), unit=unit, height=settings.height or USUAL_HEIGHT_M)))


def remove(context: Any, index: int) -> None:
    """With what the user has set for its rooms. Those above it stay where they are until they are raised again."""
    settings = context.scene.luxinverse
    entry = settings.model.plans[index]
    lying = _as_it_lies(context.scene, entry)
    for rules in settings.rooms, settings.tasks:
        for place in reversed(range(len(rules))):
            if getattr(rules[place], "use_at", True) and _is_on(lying, rules[place].at_m):
                rules.remove(place)
    if entry.collection:
        plan_import.remove_plan(entry.collection)
    settings.model.plans.remove(index)
    settings.model.active_plan = max(index - 1, 0)


def raise_all(context: Any) -> int:
    """Raise the storeys that need it, and count them. If a file cannot be read, nothing is changed."""
    scene = context.scene
    entries = scene.luxinverse.model.plans
    if len({entry.name for entry in entries} - {""}) < len(entries):
        raise InputError("Each storey needs a name of its own.")
    before, now, readings = [_as_it_lies(scene, entry) for entry in entries], list[Made](), {}
    for index, (entry, lying) in enumerate(zip(entries, before, strict=True)):
        _adopt_move(entry, lying)
        below, path = now[-1] if now else None, Path(sources.resolve(entry.source))
        as_it_is = not is_pending(entry) and additions.is_in(scene, entry.collection)
        if as_it_is and _changed_ns(path) in (0, lying.changed_ns) and _agree(_placed(entry, lying, below), lying):
            now.append(lying)
        else:
            readings[index] = _read(path, _changed_ns(path), settings_of(entry))
            now.append(_placed(entry, _unplaced(entry, readings[index][0], path), below))
    with additions.replacing_objects(scene):
        for index, (plan, refusal) in readings.items():
            _replace(entries[index], plan, refusal, now[index])
    _carry_rules(scene.luxinverse, before, now)
    drawn_rooms.build(context)
    return len(readings)


def settings_of(entry: Any) -> PlanSettings:
    unit, within = None if entry.unit == GUESS else entry.unit, None
    if entry.within:  # it is in metres, so it holds only with one unit
        stored = json.loads(entry.within)
        unit = unit or stored["unit"]
        within = values.as_tuples((np.array(stored["corners"]) * METRES[unit]).tolist())
    roles = tuple(sorted((one.name, one.role) for one in entry.layers if one.role != GUESS))
    patterns: dict[str, Any] = {key: tuple(own) for key, own in json.loads(entry.listed or "{}").items()}
    return PlanSettings(unit=unit, within=within, roles=roles, **patterns, **values.read(entry, ["height"]))


def drawing_of(entry: Any) -> Any:
    """The object that holds its lines, or None."""
    return next((obj for obj in getattr(entry.collection, "objects", ()) if plan_import.DRAWING in obj), None)


def lines_of(scene: Any, entry: Any, layer: int | None = None) -> Array:
    """[line, end, xyz] in world metres, of one layer or of all."""
    if not (obj := drawing_of(entry)) or obj.mode != "OBJECT":
        return np.zeros((0, 2, 3))
    matrix = np.array(obj.parent.matrix_basis @ obj.matrix_basis if obj.parent else obj.matrix_basis)
    return (own_lines(obj, layer) @ matrix[:3, :3].T + matrix[:3, 3]) * metres_per_unit(scene)


def own_lines(obj: Any, layer: int | None) -> Array:
    """The same in the object's coordinates."""
    mesh = obj.data
    points, ends = np.empty((len(mesh.vertices), 3), np.float32), np.empty((len(mesh.edges), 2), np.int32)
    mesh.vertices.foreach_get("co", points.ravel())
    mesh.edges.foreach_get("vertices", ends.ravel())
    if layer is not None:
        layers = np.full(len(ends), -1, np.int32)
        if "layer" in mesh.attributes:
            mesh.attributes["layer"].data.foreach_get("value", layers)
        ends = ends[layers == layer]
    return points[ends]


def forget() -> None:
    _read.cache_clear()


@lru_cache(maxsize=4)  # a storey that only moves need not be read again
def _read(path: Path, _changed_ns: int, settings: PlanSettings) -> tuple[Plan, str]:
    """The plan, and why it has no rooms."""
    from ...plan.reader import read_plan

    try:
        return read_plan(path, settings), ""
    except NoRooms as error:
        if error.plan is None or not len(error.plan.lines):
            raise
        width, depth = np.ptp(error.plan.lines.reshape(-1, 2), axis=0)
        size = f"In {UNITS[error.plan.unit].lower()}, the sheet measures {width:,.1f} × {depth:,.1f} m."
        return error.plan, f"No walls that close a room were found. {size}"


def _changed_ns(path: Path) -> int:
    """0 for a file that is gone: what was raised from it is still good."""
    with suppress(OSError, ValueError):
        return path.stat().st_mtime_ns
    return 0


def _asked(entry: Any) -> str:
    file = entry.source.path.replace("\\", "/").rpartition("/")[2]  # so that moving the project is no change
    roles = sorted((one.name, one.role) for one in entry.layers if one.role != GUESS)
    figures = values.read(entry, ("height", "level", "shift"))
    return json.dumps([file, entry.name, entry.unit, entry.within, entry.raised, roles, figures])


def _unplaced(entry: Any, plan: Plan, path: Path) -> Made:
    outlines = [np.array(room.outline.exterior.coords) for room in plan.rooms]
    corners = thinned(np.concatenate(outlines) if outlines else plan.lines.reshape(-1, 2))
    return Made(_asked(entry), _changed_ns(path), plan.unit, plan.height, corners=corners.round(3).tolist())


def _placed(entry: Any, made: Made, below: Made | None) -> Made:
    given = values.read(entry, ("level", "shift"))
    level, shift = given["level"], given["shift"]
    if level is None:
        level = round(below.level + below.height + BETWEEN_M, 4) if below else 0.0
    if shift is None:
        own, under = (np.reshape(one.corners if one else (), (-1, 2)) for one in (made, below))
        shift = (shift_onto(own, under) + (below.shift if below else 0.0)).round(4).tolist()
    return replace(made, level=level, shift=list(shift))


def _agree(one: Made, other: Made) -> bool:
    return bool(np.allclose([one.level, *one.shift], [other.level, *other.shift], rtol=2e-7, atol=_MOVED_M))


def _as_it_lies(scene: Any, entry: Any) -> Made:
    """The user may have moved the storey by its empty."""
    made = made_of(entry)
    if not (empty := next((obj for obj in getattr(entry.collection, "objects", ()) if plan_import.DRAWN in obj), None)):
        return made
    x, y, z = (float(part) * metres_per_unit(scene) for part in empty.location)
    return replace(made, level=round(z, 4), shift=np.add(empty[plan_import.DRAWN][1:], (x, y)).round(4).tolist())


def _adopt_move(entry: Any, lying: Made) -> None:
    """A move by hand becomes a setting."""
    made = made_of(entry)
    if not _agree(made, replace(made, level=lying.level)):
        entry.use_level, entry.level_m = True, lying.level
    if not _agree(made, replace(made, shift=lying.shift)):
        entry.use_shift, entry.shift_m = True, lying.shift


def _replace(entry: Any, plan: Plan, refusal: str, made: Made) -> None:
    if entry.collection:
        plan_import.remove_plan(entry.collection)
    x, y = made.shift
    entry.collection = plan_import.add_plan(plan, entry.name, level=made.level, offset=(x, y), raised=entry.raised)
    for obj in entry.collection.objects:
        obj.hide_select = plan_import.DRAWING in obj
        obj.hide_viewport = obj.get("ifc_role") == "space"  # their triangles would cross the drawing
    entry.refusal, entry.notes = refusal, "\n".join(plan.notes)
    entry.height_m, entry.level_m, entry.shift_m = made.height, made.level, made.shift
    roles = {one.name: one.role for one in entry.layers}
    entry.layers.clear()
    for layer in plan.layers:
        row = entry.layers.add()
        row.name, row.taken_for, row.entities = layer
        row.role = roles.get(layer.name, GUESS)
    entry.made = json.dumps(asdict(replace(made, asked=_asked(entry))))  # a layer that had a role may be gone
    if not (entry.within and entry.drawings):  # a reader that is given one drawing need not tell of the others
        entry.drawings.clear()
        for drawing in plan.drawings:
            row = entry.drawings.add()
            row.name, row.rooms, row.used = drawing.name, drawing.rooms, drawing.chosen
            row.within = _stored_box(drawing.within, plan.unit)


def _stored_box(corners: Any, unit: Unit) -> str:
    return json.dumps({"unit": unit, "corners": (np.array(corners) / METRES[unit]).round(6).tolist()})


def _copy(source: Any, target: Any, *keys: str) -> None:
    for key in keys:
        setattr(target, key, getattr(source, key))


def _next_drawing(entries: Any, like: Any) -> str:
    """The first of the sheet that no storey has, or else the same again."""
    sheet = [one for one in entries if sources.resolve(one.source) == sources.resolve(like.source)]
    used = {one.within for one in sheet}
    used |= {drawing.within for one in sheet if not one.within for drawing in one.drawings if drawing.used}
    return next((one.within for one in like.drawings if one.rooms and one.within not in used), like.within)


def _is_on(storey: Made, point: Sequence[float]) -> bool:
    return storey.level - BETWEEN_M / 2 <= point[2] <= storey.level + storey.height


def _shows(entry: Any, point: Array) -> bool:
    """Whether a point, in the drawing's unit, is in the part of the sheet that this storey is raised from."""
    corners = np.array(json.loads(entry.within)["corners"]) if entry.within else np.array([point])
    return bool(((corners.min(axis=0) <= point) & (point <= corners.max(axis=0))).all())


def _carry_rules(settings: Any, before: list[Made], now: list[Made]) -> None:
    """Rules name rooms by points. These, and traced rooms, follow their place on the sheet, even to another storey."""
    entries, files = settings.model.plans, [sources.resolve(one.source) for one in settings.model.plans]

    def carried(point: Sequence[float]) -> list[float]:
        own = next((index for index, made in enumerate(before) if made.asked and _is_on(made, point)), None)
        if own is None:
            return list(point)
        on_sheet = np.subtract(point[:2], before[own].shift) / METRES[before[own].unit]
        homes = (i for i in (own, *range(len(now))) if files[i] == files[own] and _shows(entries[i], on_sheet))
        home = now[next(homes, own)]
        return [*(on_sheet * METRES[home.unit] + home.shift).tolist(), point[2] + home.level - before[own].level]

    for rule in (*settings.tasks, *(rule for rule in settings.rooms if rule.use_at)):
        rule.at_m = carried(rule.at_m)
    for rule in (rule for rule in settings.rooms if rule.shape):
        rule.shape = json.dumps({key: list(map(carried, points)) for key, points in json.loads(rule.shape).items()})
    for room in settings.model.drawn:
        corners = np.array([carried((x, y, room.level_m)) for x, y in json.loads(room.outline)])
        room.outline, room.level_m = json.dumps(corners[:, :2].round(5).tolist()), corners[0, 2]
