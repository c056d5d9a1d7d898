"""Which of a scheme's layers a job has a use for, and where."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property, reduce
from itertools import repeat

import numpy as np
import shapely
from shapely import Geometry as Shape

from ...arrays import UP, unit
from ...building import polygons
from ...building.air import Air
from ...building.parts import Part
from ...design.measure.measured import MeasuredArea
from ...design.measure.surface import CalculationSurface
from ...design.schemes.scheme import GENERAL, Layer, Scheme
from ...design.standards.requirements import OVERLIT
from ...geometry.rays import cast
from .ceiling import WholeCeiling
from .floor_lamps import places_for_lamps
from .furnished_walls import has_one_of, head_on_a_wall, wall_behind, walls_for_lights
from .furnishings import furnishings_of, workplace
from .local import HOOD_M, undersides
from .places import (
    NEARLY_SQUARE,
    Run,
    flights_of,
    glazed_fronts,
    in_rows,
    kind_of,
    landings_of,
    level_run,
    runs_of,
    wall_run,
)
from .wanted_places import SHORTEST_LIT_SHELF_M

_LEAST_BAY_M2, _SHALLOWEST_BAY_M = 1.5, 0.7
_AT_A_WALL_M, _SHORTEST_ROW_M = 0.3, 1.5
_BESIDE_A_ROW_M, _SHORTEST_BAY_M = 0.55, 0.9
_DISPLAY_M, _A_DISPLAY_M = 1.2, 2.1  # the depth of a shop window, and the length that a pair of spots lights
_WIDEST_DISPLAY_M = 4.6  # a wider front with nothing in it is a view into the shop
_OVERHANG_M = 0.3  # of a hood, at each end of its range
_ON_A_WALL_M = 0.9  # a shelf's face is at most this far from the wall that it stands against


@dataclass(eq=False)
class Need:
    """Some places that one layer lights alike, with one product."""

    layer: Layer
    always: bool  # or else only if they would be dark
    scheme: Scheme
    airs: list[Air]  # of the rooms that they lie in, the lowest first: a stairwell may be several
    runs: list[Run]
    surfaces: list[CalculationSurface] = field(default_factory=list)  # that it answers for,
    plan: Shape = polygons.NOTHING  # and any point that lies in this

    @property
    def is_general(self) -> bool:
        """Whether it takes the place of its room's array."""
        return self.layer.place == "landings"

    def joined(self, other: "Need") -> "Need":
        airs, plan = sorted([*self.airs, *other.airs], key=lambda air: air.z), polygons.union([self.plan, other.plan])
        return replace(self, airs=airs, runs=self.runs + other.runs, plan=plan)


def needs_of(areas: list[MeasuredArea], ceilings: list[WholeCeiling]) -> list[Need]:
    found: list[Need] = []
    for room in _rooms(areas, ceilings):
        for layer, always in (*zip(room.scheme.always, repeat(True)), *zip(room.scheme.if_dark, repeat(False))):
            found += (need for need in room.needs(layer, always, found) if not _is_served(need, found))
    found = _with_one_row_to_a_wall(found)
    stairs = [need for need in found if need.is_general]
    return [reduce(Need.joined, stairs), *(need for need in found if not need.is_general)] if stairs else found


def extras_of(areas: list[MeasuredArea], ceilings: list[WholeCeiling]) -> list[Need]:
    """One for each piece of furniture, so that one which cannot have its light leaves the others theirs.

    A shop's windows are seen together, so they are lit alike.
    """
    layers = ((room, layer) for room in _rooms(areas, ceilings) for layer in room.scheme.extras)
    found = (need for room, layer in layers for need in room.needs(layer, True, []))
    return [
        replace(need, runs=runs)
        for need in found
        for runs in ([need.runs] if need.layer.place == "shop_windows" else [[run] for run in need.runs])
    ]


def _rooms(areas: list[MeasuredArea], ceilings: list[WholeCeiling]) -> Iterator["_Room"]:
    for air in dict.fromkeys(area.air for area in areas if area.air and area.is_lit):
        if own := [one for one in ceilings if any(plane.air is air for plane in one.planes)]:
            yield _Room(air, [area for area in areas if area.air is air and area.is_lit], own, own[0].scheme)


def _with_one_row_to_a_wall(needs: list[Need]) -> list[Need]:
    """A wall that has a board or shelves gets no second row of washers."""
    rows = [run for one in needs if one.always and one.layer.place in ("wash", "behind") for run in one.runs]
    return [
        one for one in needs if one.layer.place != "walls" or not any(run.stands_before(one.runs[0]) for run in rows)
    ]


def _is_served(need: Need, earlier: list[Need]) -> bool:
    """By a layer that is always in the same place."""
    sure = [run for one in earlier if one.always and _is_one_place(one.layer, need.layer) for run in one.runs]
    return all(any(np.allclose(run.centre, one.centre) for one in sure) for run in need.runs)


def _is_one_place(first: Layer, second: Layer) -> bool:
    return first.place == second.place or {first.place, second.place} == {"under", "hood"}


@dataclass(eq=False)
class _Room:
    air: Air
    areas: list[MeasuredArea]
    ceilings: list[WholeCeiling]
    scheme: Scheme

    def needs(self, layer: Layer, always: bool, earlier: list[Need]) -> Iterator[Need]:
        blank = Need(layer, always, self.scheme, [self.air], [])
        if layer.tasks:
            yield from self._of_tasks(blank, {id(one) for need in earlier if need.always for one in need.surfaces})
            yield from self._of_furnishings(blank)
        elif layer.place == "walls":
            things = furnishings_of(self.air, self.areas)
            walls = (wall for area in self.areas for wall in area.surfaces_of("wall"))
            yield from (
                replace(blank, runs=[run], surfaces=[wall])
                for wall in walls
                if (run := wall_run(wall)) and not has_one_of(("screen", "mirror"), run, things)
            )
        elif layer.place == "aisles":
            yield from self._of_aisles(blank)
        elif layer.place == "wall_lights":
            yield from [replace(blank, runs=sides)] if (sides := walls_for_lights(self.air, self.areas)) else []
        elif layer.place == "shop_windows":
            fronts = [own for front in glazed_fronts(self.air) for own in self._before_displays(front)]
            yield from [replace(blank, runs=fronts)] * bool(fronts)
        elif layer.place in ("landings", "flights"):
            runs = landings_of(self.areas) if layer.place == "landings" else list(flights_of(self.areas))
            stairs = polygons.grown(polygons.union(tread.plan for tread in self.air.treads), 0.5)
            yield from [replace(blank, runs=runs, plan=stairs)] * bool(runs)
        else:
            yield from self._of_nooks(blank, [one for one in earlier if one.always and one.layer.place == "over"])

    @cached_property
    def _aisles(self) -> list[Part]:
        """Those that the general layer does not run down."""
        found = (one for ceiling in self.ceilings for one in ceiling.cross_aisles)
        return [one for one in found if self.air.plan.contains(one.plan.centroid)]

    def _before_displays(self, front: Run) -> Iterator[Run]:
        """Its stretches before a mannequin, or a table at which nobody sits. Else all of it, but not by aisles."""
        behind = Run(front.centre + front.facing * _DISPLAY_M / 2, front.along, front.length_m, _DISPLAY_M).plan
        things = [(kind, top) for kind, top in furnishings_of(self.air, self.areas) if behind.intersects(top.plan)]
        tables = [run for one in self.areas if kind_of(one) == "table" for run in runs_of(one)]
        tables = [run for run in tables if behind.intersects(run.plan) and all(kind != "chair" for kind, _ in things)]
        displays = [top for kind, top in things if kind == "mannequin"] + tables
        if front.length_m < _WIDEST_DISPLAY_M and not (displays or things or any(one.aisles for one in self.ceilings)):
            places = front.spaced(_A_DISPLAY_M)
            yield from (front._replace(centre=place, length_m=front.length_m / len(places)) for place in places)
        for one in displays:
            step = (one.centre - front.centre) @ front.along
            yield front._replace(centre=front.centre + step * front.along, length_m=one.length_m)

    def _has_its_row(self, face: Run) -> bool:
        if any(abs(face.along[:2] @ one.aisle_axes[0]) > 0.99 for one in self.ceilings if one.aisles):
            return True
        return any(polygons.holds(one.plan, face.centre + 0.3 * face.facing) for one in self._aisles)

    def _of_aisles(self, blank: Need) -> Iterator[Need]:
        if self._aisles:
            plan = polygons.grown(polygons.union(one.plan for one in self._aisles), 0.6)
            yield replace(blank, runs=[run for one in self._aisles for run in self._between_beams(one)], plan=plan)

    def _between_beams(self, aisle: Part) -> list[Run]:
        whole, bays = level_run(aisle, self.air.z + 1.0), polygons.union(one.plan for one in self.ceilings)
        stretches = polygons.pieces(polygons.overlap(bays, whole._replace(width_m=0.1).plan))
        runs = (level_run(Part(one, aisle.angle), whole.centre[2]) for one in stretches)
        return [run._replace(width_m=whole.width_m) for run in runs if run.length_m > _SHORTEST_ROW_M] or [whole]

    def _of_nooks(self, blank: Need, lit: list[Need]) -> Iterator[Need]:
        """But not one that a layer over its shower, say, lights already."""
        has_cubicles = any(layer.place == "cubicles" for layer in self.scheme.always)
        small = [part for ceiling in self.ceilings for part in ceiling.small_parts]
        alcoves = [part for ceiling in self.ceilings for part in ceiling.alcoves]
        parts = small if blank.layer.place == "cubicles" else alcoves + small * (not has_cubicles)
        parts = [part for part in parts if polygons.holds(self.air.plan, polygons.middle(part.plan))]
        middles = np.reshape([run.centre for need in lit for run in need.runs], (-1, 3))
        parts = [part for part in parts if not (blank.always and polygons.holds(part.plan, middles).any())]
        if blank.always and blank.layer.place == "nooks":  # a recess or a gap between cupboards is lit only if dark
            parts = [part for part in parts if self._is_walked_into(part)]
        for own in [parts] * bool(parts) if blank.layer.place == "cubicles" else [[part] for part in parts]:
            plan = polygons.grown(polygons.union(part.plan for part in own), 0.35)
            yield replace(blank, runs=[level_run(part, self.air.z + 1.0) for part in own], plan=plan)

    def _is_walked_into(self, nook: Part) -> bool:
        clear = polygons.without(nook.plan, polygons.union(one.obstructions for one in self.ceilings))
        return bool(clear.area > _LEAST_BAY_M2 and polygons.is_wider(clear, _SHALLOWEST_BAY_M))

    def _of_tasks(self, blank: Need, lit: set[int]) -> Iterator[Need]:
        """Tasks that are alike are lit alike, so one dark desk of many gets no light of its own.

        `lit` are the ids of the surfaces that have a layer already.
        """
        alike: dict[object, Need] = {}
        tasks = (area for area in self.areas if kind_of(area) in blank.layer.tasks)
        # Among the array, one more of its kind would look a stray.
        is_among_the_array = not (blank.always or blank.layer.hung) and blank.layer.products[0] == GENERAL
        for area in (area for area in tasks if not is_among_the_array or needs_more(area, self.areas)):
            for run in self._runs(area, blank.layer):
                would_raise_the_room = id(area.own) not in lit and needs_more(area, self.areas, OVERLIT - 0.01)
                always = blank.always or (blank.layer.place == "over" and would_raise_the_room)
                size = () if always else (kind_of(area), round(2 * run.length_m))
                key = (*size, blank.layer.place == "under" and run.width_m > HOOD_M)
                need = alike.setdefault(key, replace(blank, always=always, runs=[], surfaces=[]))
                need.runs.append(run)
                need.surfaces += area.surfaces * (blank.layer.place != "behind")
        for need in alike.values():
            runs = in_rows(need.runs) if blank.layer.place in ("wash", "under", "hood", "over") else need.runs
            if blank.layer.place in ("wash", "behind") and blank.layer.products[0] != "spot":
                runs = [bay for run in runs for bay in self._bay_by_bay(run)]
            yield replace(need, runs=runs)

    def _bay_by_bay(self, face: Run) -> list[Run]:
        """A row before a face is set out in each bay that the beams part it into."""
        line = face._replace(centre=face.centre + _DISPLAY_M / 2 * face.facing).plan
        beams = polygons.union(one.plan for ceiling in self.ceilings for one in ceiling.beams)
        spans = (
            shapely.get_coordinates(one) @ face.along[:2] for one in polygons.pieces(polygons.without(line, beams))
        )
        bays = [
            face._replace(
                centre=face.centre + ((at.min() + at.max()) / 2 - face.centre @ face.along) * face.along,
                length_m=float(np.ptp(at)),
            )
            for at in spans
        ]
        return [one for one in bays if one.length_m > _SHORTEST_BAY_M] or [face]

    def _of_furnishings(self, blank: Need) -> Iterator[Need]:
        """Nothing is asked of them, so they are never dark."""
        things, place = furnishings_of(self.air, self.areas), blank.layer.place
        own = [one for one in things if one.kind in blank.layer.tasks and blank.always]
        if place == "over":
            runs = in_rows([run for one in own for run in workplace(one, self.air, things)])
        elif place == "mirror":
            runs = [one.top for one in own]
        elif place == "beside":
            runs = places_for_lamps([one.top for one in own], self.air, self.areas)
        else:
            runs = [run for one in own for run in head_on_a_wall(one.top, self.air) if place == "above"]
        yield from [replace(blank, runs=runs)] * bool(runs)

    def _runs(self, area: MeasuredArea, layer: Layer) -> list[Run]:
        if layer.place in ("bedhead", "bedside"):
            return bodies_of(area)
        runs, air = runs_of(area), self.air
        if layer.place == "behind":
            return [wall for run in runs[:1] for wall in wall_behind(run, air, self.areas)]
        if layer.place == "wash":
            behind = [run.centre - _ON_A_WALL_M * run.facing for run in runs]
            return [
                run
                for run, point in zip(runs, behind, strict=True)
                if kind_of(area) == "board" or not (polygons.holds(air.plan, point) or self._has_its_row(run))
                if kind_of(area) == "board" or run.length_m >= SHORTEST_LIT_SHELF_M
            ]
        runs = list(map(self._along_its_wall, runs))
        if layer.place == "over" and layer.products[0] == "spot":
            runs = [own for run in runs for own in self._between_the_rows(run)]
        covers = [self._covers(run, layer) for run in runs]
        if layer.place in ("under", "hood"):
            if sum(map(bool, covers)) == 1:  # then its cupboards may run on into the corner of an L
                covers = [
                    self._covers(_across_the_corners(run, runs), layer)
                    for run, own in zip(runs, covers, strict=True)
                    if own
                ]
            return [one for own in covers for one in own if layer.place == "under" or one.width_m > HOOD_M]
        runs = [
            run
            for run, own in zip(runs, covers, strict=True)
            if layer.place == "mirror" or sum(one.length_m for one in own) < run.length_m / 2
        ]
        return [run for run in runs if layer.standing in ("anywhere", self._standing(run))]

    def _between_the_rows(self, top: Run) -> list[Run]:
        """Shortened at both ends, so that its spots leave the rows of the aisles whole."""
        half = top.length_m / 2
        for ceiling in (one for one in self.ceilings if one.aisles):
            across = ceiling.aisle_axes[1]
            gap = min(abs((np.array(one.plan.centroid.coords[0]) - top.centre[:2]) @ across) for one in ceiling.aisles)
            half = min(half, (gap - _BESIDE_A_ROW_M) / max(abs(top.along[:2] @ across), 1e-3) * 2)
        return [top._replace(length_m=2 * half)] * bool(half > 0)

    def _along_its_wall(self, top: Run) -> Run:
        """A top that is nearly square has no direction of its own."""
        if top.length_m > NEARLY_SQUARE * top.width_m:
            return top
        ways = np.array([top.along, -top.along, top.across, -top.across])
        reach = cast(self.air.geometry.tree, top.centre + 0.3 * UP, ways)[1]
        return top if reach.argmin() > 1 else Run(top.centre, top.across, top.width_m, top.length_m)

    def _covers(self, top: Run, layer: Layer) -> list[Run]:
        """A shelf down the middle of an island lets light in from both sides, so only a layer for those counts it."""
        is_for_islands = layer.place == "under" and layer.standing == "free"
        found = undersides(self.air.geometry, top, ceiling_z := self.air.z + self.air.height_m)
        if layer.place == "hood" and any(one.width_m > HOOD_M for one in found):  # it is lit from end to end
            found = undersides(self.air.geometry, top._replace(length_m=top.length_m + 2 * _OVERHANG_M), ceiling_z)
        return [one for one in found if one.width_m > HOOD_M or self._standing(top) == "at_a_wall" or is_for_islands]

    def _standing(self, run: Run) -> str:
        walls = self.air.plan.boundary.buffer(_AT_A_WALL_M)
        return "free" if polygons.intersection(run.plan.boundary, walls).length < 0.3 * run.plan.length else "at_a_wall"


def _across_the_corners(leg: Run, legs: list[Run]) -> Run:
    """One leg of a worktop, run on over the others that it meets."""
    line = shapely.LineString([(leg.centre + way * leg.along * (leg.length_m / 2 + 1))[:2] for way in (-1, 1)])
    whole = polygons.closed(polygons.union(one.plan for one in legs), 0.05)
    stretches = shapely.get_parts(polygons.intersection(line, whole))
    ends = (shapely.get_coordinates(max(stretches, key=lambda one: one.length)) - leg.centre[:2]) @ leg.along[:2]
    return leg._replace(centre=leg.centre + leg.along * (ends.max() + ends.min()) / 2, length_m=float(np.ptp(ends)))


def bodies_of(area: MeasuredArea) -> list[Run]:
    """Of a bed, a run that leads to its head. Of anything else, its own."""
    task, runs = area.area.task, runs_of(area)
    if not (task and task.body is not None and area.air):
        return runs
    corners = area.air.geometry.to_room(task.body)
    reading = runs[0]
    heading = reading.across * np.sign(
        unit(reading.centre - (corners.min(axis=0) + corners.max(axis=0)) / 2) @ reading.across
    )
    axes = np.stack([heading, reading.along])
    lower, upper = (corners @ axes.T).min(axis=0), (corners @ axes.T).max(axis=0)
    centre = polygons.at_height((lower + upper) / 2 @ axes, reading.centre[2])
    return [Run(centre, heading, *(upper - lower).tolist())]


def needs_more(task: MeasuredArea, areas: list[MeasuredArea], times: float = 1.0) -> bool:
    """Than so many times its room."""
    planes = (one for one in areas if one.air is task.air and one.area.role_in_results == "working plane")
    return (task.zone.average or 0) > times * min((one.zone.average or 0 for one in planes), default=0)
