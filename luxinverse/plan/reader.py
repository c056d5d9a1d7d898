"""Reading a 2D plan, with no settings or with some."""

from collections import Counter
from dataclasses import replace
from pathlib import Path

import numpy as np
import shapely

from ..arrays import Array
from ..building import polygons
from ..errors import InputError
from ..geometry.drawn import Drawn
from ..geometry.model import Model
from . import notes
from .drawings import sort_drawings
from .files import open_drawing, without_collecting
from .finding import Found, build, find
from .linework import Linework
from .plan import Layer, NoRooms, Plan, PlanRoom, Role
from .raising import as_model, raise_plan
from .roles import Roles, listed
from .settings import HEIGHTS_M, METRES, USUAL_HEIGHT_M, PlanSettings, Unit
from .swings import Arcs, arcs_of
from .unfolding import Unfolded, unfold
from .units import HEADER_UNITS, NAMES, UnitGuess, agree_with_labels, guess_unit, unit_by_areas

_ALL_GUESSED = PlanSettings()


def read_plan(path: Path, settings: PlanSettings = _ALL_GUESSED) -> Plan:
    """Raises `NoRooms` for a drawing that can be shown but has none, and `InputError` for one that cannot be read."""
    try:
        _check(settings)
        with without_collecting():
            document = open_drawing(Path(path))
            unfolded = unfold(document, Roles(settings).is_wanted)
            return plan_of(unfolded, HEADER_UNITS.get(document.header.get("$INSUNITS", 0)), settings)
    except NoRooms as error:
        raise NoRooms(f"{path}: {error}.", error.plan) from error
    except InputError as error:
        raise InputError(f"{path}: {error}.") from error


def read_plan_model(path: Path, settings: PlanSettings | None = None) -> Model:
    """The model that Blender would be given, with what was guessed as its warnings. It needs no Blender."""
    plan = read_plan(path, settings or _ALL_GUESSED)
    drawn = {path.stem: Drawn(METRES[plan.unit])}
    return replace(as_model(raise_plan(plan), path.stem), warnings=list(plan.notes), drawn=drawn)


def plan_of(unfolded: Unfolded, stated: Unit | None, settings: PlanSettings) -> Plan:
    sheet = _Sheet(unfolded, stated, settings)
    guess = (
        UnitGuess(settings.unit, "") if settings.unit else guess_unit(sheet.linework, sheet.names, sheet.arcs, stated)
    )
    found = sheet.find(guess.unit)
    if found and not settings.unit and (better := unit_by_areas(guess.unit, found.reading.rooms)) != guess.unit:
        again = sheet.find(better)
        if again and agree_with_labels(again.reading.rooms):
            guess, found = UnitGuess(better, "the areas in its labels"), again
    blank = sheet.blank(guess, found)
    if not found:
        raise NoRooms(_why_no_rooms(blank, settings), blank)
    return sheet.raised(blank, found)


class _Sheet:
    """Shapes are found about an origin in the drawing, as they are rounded to a grid of micrometres."""

    def __init__(self, unfolded: Unfolded, stated: Unit | None, settings: PlanSettings) -> None:
        self._unfolded, self._stated, self._settings = unfolded, stated, settings
        self.linework, self._roles = unfolded.linework, Roles(settings)
        shown = {self.linework.sources[i].layer for i in np.unique(self.linework.source_of)}
        self._layers = sorted(shown | {text.layer for text in self.linework.texts} | set(unfolded.hidden))
        self._roles.check(self._layers)
        self.names = self._roles.of_segments(self.linework)
        self.arcs: Arcs = arcs_of(self.linework, np.isin(self.names, ("doors", "openings", "mixed", "walls")))

    def find(self, unit: Unit) -> Found | None:
        if not len(self.linework):
            return None
        return find(self._local(unit), self.names, self.arcs.mapped(METRES[unit], -self._origin(unit)), self._roles)

    def blank(self, guess: UnitGuess, found: Found | None) -> Plan:
        """Its lines and layers, with no rooms yet."""
        linework = self.linework
        index = {name: i for i, name in enumerate(self._layers)}
        layer_of = np.array([index.get(source.layer, 0) for source in linework.sources], int)[linework.source_of]
        counts = np.bincount(layer_of[np.diff(linework.stroke_of, prepend=-1) != 0], minlength=len(index))
        texts = Counter(text.layer for text in linework.texts) + self._unfolded.hidden
        layers = [
            Layer(name, self._role(name, layer_of == i, found), int(counts[i]) + texts[name])
            for name, i in index.items()
        ]
        lines = linework.segments * METRES[guess.unit]
        plan = Plan(guess.unit, self._stated, layers, lines, layer_of, self._settings.height or USUAL_HEIGHT_M)
        return replace(plan, notes=[*notes.on_unit(plan, guess.sign), *notes.on_file(self._unfolded)])

    def raised(self, blank: Plan, found: Found) -> Plan:
        origin, settings, reading = self._origin(blank.unit), self._settings, found.reading

        def placed(shape: shapely.Geometry, way: int = 1) -> shapely.Geometry:
            return polygons.mapped(shape, np.eye(2), way * origin)

        doors = reading.enclosure.ways_in(reading.symbols) + origin
        everywhere = [replace(room, outline=placed(room.outline)) for room in reading.rooms]
        texts = [one._replace(at=one.at * METRES[blank.unit]) for one in self.linework.texts]
        drawings, wanted = sort_drawings(everywhere, doors, reading.symbols.swung + origin, texts, settings.within)
        if not any(room.roofed for room in wanted):
            boxes = " or ".join(str([list(corner) for corner in one.within]) for one in drawings[:8])
            problem = f"no room lies in [plan] within, which is in metres. The drawings are in {boxes}"
            raise NoRooms(problem, replace(blank, drawings=drawings))
        near = [room for room, there in zip(reading.rooms, everywhere, strict=True) if there in wanted]
        built = build(self._local(blank.unit), found, near)
        plan = replace(
            blank,
            drawings=drawings,
            rooms=_with_names(wanted),
            walls=placed(built.walls),
            openings=[one._replace(corners=one.corners + origin) for one in built.openings],
            furniture=[one._replace(outline=placed(one.outline)) for one in built.furniture],
        )
        unwalled = placed(polygons.union(reading.enclosure.unwalled))
        shut = [room.name for room in plan.rooms if unwalled.contains(room.outline.point_on_surface())]
        tree = shapely.STRtree([room.outline for room in reading.rooms])
        names = {name for room in reading.rooms for name in (room.name, *room.name.split(" / "))}
        lost = [
            one.name
            for one in found.labels
            if one.is_sure and one.is_known and not one.is_outdoors
            if one.name not in names or not len(tree.query(shapely.Point(one.at), "dwithin", one.reach_m + 1))
        ]
        said = [
            *notes.on_layers(plan.layers, settings),
            *notes.on_drawings(drawings, settings),
            *notes.on_raising(plan, settings, built.windows_are_guessed, shut),
            *notes.on_labels([] if settings.within else lost),
        ]
        return replace(plan, notes=plan.notes + said)

    def _origin(self, unit: Unit) -> Array:
        return np.median(self.linework.segments[:, 0] * METRES[unit], axis=0).round()

    def _local(self, unit: Unit) -> Linework:
        return self.linework.mapped(METRES[unit], -self._origin(unit))

    def _role(self, layer: str, own: Array, found: Found | None) -> Role:
        """What most of its lines turned out to be. A layer with no name to go by, and several things, is mixed."""
        named = self._roles.of_layer(layer)
        if layer in self._unfolded.hidden:
            return "hidden"
        has_labels = found and any(label.is_sure and label.layer == layer for label in found.labels)
        if named != "mixed" or not found:
            return (
                "doors" if named == "openings" else "labels" if has_labels and named in ("ignored", "rooms") else named
            )
        length = self.linework.lengths[own]
        for role in ("walls", "doors", "windows", "furniture", "rooms"):
            if length[np.char.replace(found.roles[own], "swings", "doors") == role].sum() > 0.9 * length.sum() > 0:
                return role
        if np.isin(found.roles[own], ("walls", "swings", "doors", "windows", "furniture")).any():
            return "mixed"
        return "labels" if has_labels else "ignored"


def _with_names(rooms: list[PlanRoom]) -> list[PlanRoom]:
    """From the top left. A room with no label is called by its number, or is given one."""
    rooms = sorted(rooms, key=lambda room: (-round(room.outline.bounds[3]), round(room.outline.bounds[0], 2)))
    taken = {room.name for room in rooms} | {f"Room {room.number}" for room in rooms}
    free = (name for number in range(1, 3 * len(rooms) + 2) if (name := f"Room {number}") not in taken)
    return [
        room if room.name else replace(room, name=f"Room {room.number}" if room.number else next(free))
        for room in rooms
    ]


def _why_no_rooms(plan: Plan, settings: PlanSettings) -> str:
    if not len(plan.lines):
        return " ".join(["the drawing shows no lines, so it has no walls.", *plan.notes[1:]]).rstrip(".")
    width, depth = np.ptp(plan.lines.reshape(-1, 2), axis=0)
    names = [one.name + " (frozen or off)" * (one.role == "hidden") for one in plan.layers]
    return (
        f"no walls that close a room were found{' on the layers of [plan] walls' * bool(settings.walls)}. Name the "
        f"walls' layers under [plan] walls; the drawing has {listed(names)}. In {NAMES[plan.unit]} it measures "
        f"{width:,.1f} × {depth:,.1f} m: if that is wrong, give [plan] unit"
    )


def _check(settings: PlanSettings) -> None:
    if settings.unit is not None and settings.unit not in METRES:
        raise InputError(f"[plan] unit must be one of {listed(list(METRES))}")
    if settings.height is not None and not HEIGHTS_M[0] <= settings.height <= HEIGHTS_M[1]:
        raise InputError(f"[plan] height must be from {HEIGHTS_M[0]:g} to {HEIGHTS_M[1]:g} m")
