"""A brief in a building: its jobs, and the running of each once, with its twins copied."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from concurrent.futures import Executor
from dataclasses import replace
from functools import cached_property
from typing import Self

import numpy as np

from ..daylight.epw import read_weather
from ..daylight.year import Site
from ..design.brief import Brief, Luminaire
from ..design.result import Result
from ..errors import Cancelled, InputError
from ..geometry.model import Model
from . import twins
from .daylight_job import JobDaylight
from .dispatch import Dispatcher, Order
from .division import divide
from .groups import Group
from .job import Job
from .one_job import Device, Quote, unmeasured
from .orders import Answer, Work, carry_out
from .reach import Reach
from .stages import Span, Stages, Tally

_NEARBY_M = 8.0  # a model that ends within this of its one lit room is taken whole

Results = dict[Reach, Result]


class Project:
    def __init__(
        self, model: Model, brief: Brief, searching: bool, stages: Stages, device: Device, executor: Executor | None
    ) -> None:
        self.brief, self.stages, self.device = brief, stages, device
        asked = brief.daylight
        weather = read_weather(asked.weather) if asked and asked.weather else None
        with stages.timed("precompute"):
            stages.begin("Finding the rooms", 0.02)
            self.division = division = divide(model, brief, searching)
        self.building = building = division.building
        whole = self._whole(division.groups)
        self.reaches = [Reach(building, group, bool(whole)) for group in whole or division.groups]
        self.rooms = {room for reach in self.reaches for room in reach.group.rooms}
        kept = {room.name for room in division.kept}
        self.given = [
            replace(one, locked=True) if searching and one.room not in kept else one
            for one in self.located(list(brief.luminaires))
        ]
        self.site: Site | None = None
        if asked:
            around = None if whole else replace(building.model, objects={}, groups={}, spaces=[], warnings=[])
            self.site = Site(around, model.north if asked.north is None else asked.north, asked.ground, weather)
        # For the least cost, a building's rooms share a price for the watt, so that twins stay alike.
        goals = ("energy", "cost") if len(self.reaches) == 1 else ("energy",)
        self._designs_by_day = bool(searching and weather and brief.goal.minimize in goals)
        self.stopped = False
        self._keys: dict[Reach, str] = {}
        self._dispatcher = Dispatcher(stages, device, executor)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._dispatcher.close()

    def located(self, luminaires: list[Luminaire], reach: Reach | None = None) -> list[Luminaire]:
        """Each with the name of its room. Those that were added for a job belong to its rooms."""
        building, places = self.building, np.reshape([one.position for one in luminaires], (-1, 3))
        own = [room for one in ([reach] if reach else self.reaches) for room in one.group.rooms if room]
        lit = [area.room for area in reach.group.areas if area.room and area.is_lit] if reach else []
        if not luminaires or (reach and len(set(lit)) == 1 and not reach.whole):
            return [replace(one, room=lit[0].name) for one in luminaires]
        rooms = building.rooms_at(places, list(dict.fromkeys(own if reach else [*building.rooms, *own])))
        if not reach:  # one that hangs above a gallery's void may say that it is for the room below
            named = {room.name: room for room in building.rooms}
            rooms = [named.get(one.room, room) for one, room in zip(luminaires, rooms, strict=True)]
        return [replace(one, room=room.name if room else "") for one, room in zip(luminaires, rooms, strict=True)]

    def own(self, reach: Reach, luminaires: list[Luminaire]) -> list[Luminaire]:
        names = {room.name for room in reach.group.rooms if room}
        return [one for one in luminaires if reach.whole or one.room in names]

    def added(self, reach: Reach, result: Result, number: int = 0) -> list[Luminaire]:
        return result.designs[number].luminaires[len(self.own(reach, self.given)) :]

    def luminaires(self, results: Results, number: int = 0) -> list[Luminaire]:
        """Those given, then those added, of one of the designs."""
        return self.given + [one for reach, result in results.items() for one in self.added(reach, result, number)]

    def job(self, reach: Reach) -> Job:
        job = reach.job(self.brief, self.own(reach, self.given))
        return self._by_day(job) if self._designs_by_day else job

    def daylight(self, own: Mapping[Reach, Sequence[Luminaire]], span: Span) -> dict[Reach, JobDaylight | str]:
        """Of each job with these luminaires, or why there is none."""
        tally, found = Tally(self.stages, span, sum(len(reach.group.rooms) for reach in own)), {}

        def job(reach: Reach) -> Job:
            return self._by_day(reach.job(self.brief, list(own[reach])))

        for reach, answer in self._answers(dict.fromkeys(own, Work("daylight")), job, tally):
            assert isinstance(answer, JobDaylight | str)
            if isinstance(answer, str) and len(self.reaches) == 1:
                raise InputError(answer)
            found[reach] = answer
            tally.count(len(reach.group.rooms))
        return found

    def alone(self, work: Work) -> Results:
        """Where there is one job, it has this process, the GPU and the whole progress bar."""
        (reach,) = self.reaches
        result = carry_out(work, self.job(reach), self.stages, self.device, alone=True)
        assert isinstance(result, Result)
        self.stopped = result.stopped
        return {reach: self._adopted(reach, result)}

    def quotes(self, reaches: list[Reach], work: Work, span: Span) -> dict[Reach, Quote]:
        """Of the jobs that could be quoted for. Rooms of one size and use share a quote, however they are furnished."""
        alike: dict[object, Reach] = {}
        firsts = {
            reach: reach if self.own(reach, self.given) else alike.setdefault(twins.build_of(reach) or reach, reach)
            for reach in reaches
        }
        distinct = dict.fromkeys(firsts.values(), work)
        tally = Tally(self.stages, span, len(distinct))
        found = {}
        for reach, answer in self._answers(distinct, None, tally):
            found[reach] = answer
            tally.count(1)
        return {reach: quote for reach in reaches if isinstance(quote := found[firsts[reach]], Quote)}

    def run(
        self, works: dict[Reach, Work], span: Span, job: Callable[[Reach], Job] | None = None, tell: bool = False
    ) -> Results:
        """Do each job's work. Twins are copied, unless `job` makes the jobs. `tell` reports each room."""
        results: Results = {}
        tally, waiting = Tally(self.stages, span, sum(len(reach.group.rooms) for reach in works)), dict(works)

        def finish(reach: Reach, result: Result) -> None:
            results[reach] = result
            del waiting[reach]
            tally.count(len(reach.group.rooms))
            final = tell and (result.best.feasible or works[reach].closest)
            for name in dict.fromkeys(zone.room for zone in result.best.zones if zone.room) if final else ():
                luminaires = [one for one in result.best.luminaires if one.room == name]
                self.stages.room_finished(name, bool(result.best.verdict(name)), luminaires)

        try:
            for turn in range(3):  # the first of each kind, then of those that could not be copied, then the rest
                kinds = {
                    reach: reach if job or turn == 2 or self._designs_by_day else (self._kin[reach][0], work)
                    for reach, work in waiting.items()
                }
                leads = {kind: reach for reach, kind in reversed(kinds.items())}
                for lead, answer in self._answers({one: works[one] for one in leads.values()}, job, tally):
                    finish(
                        lead,
                        self._adopted(lead, answer) if isinstance(answer, Result) else self._failed(lead, str(answer)),
                    )
                    for twin in [one for one in waiting if kinds[one] == kinds[lead]]:
                        if copy := self._copy(results[lead], lead, twin):
                            finish(twin, copy)
        except Cancelled:
            self.stopped = True
        cause = "The run was stopped before it had a design."
        return {reach: results.get(reach) or self._failed(reach, cause) for reach in works}

    def run_shared(
        self, own: dict[Reach, list[Luminaire]], everyone: list[Luminaire], span: Span, searched: bool
    ) -> Results:
        """Those of some jobs that other rooms' luminaires shine into, calculated with these on as well."""
        shared = {reach: borrowed for reach in own if not reach.whole and (borrowed := reach.borrowed(everyone))}
        works = dict.fromkeys(shared, Work("calculate", searched=searched))
        results = self.run(works, span, lambda reach: reach.job(self.brief, own[reach], shared[reach]))
        for reach, result in results.items():
            result.best.luminaires = own[reach]
        return results

    def _by_day(self, job: Job) -> Job:
        asked = self.brief.daylight and replace(self.brief.daylight, weather=None)  # its path is no part of the key
        # Daylight comes in by way of sills and eaves, so the outside must be solved too.
        return replace(job, site=self.site, cut_out=False, brief=replace(job.brief, daylight=asked))

    @cached_property
    def _kin(self) -> twins.Kin:
        with self.stages.timed("precompute"):
            return twins.kin_of(self.reaches)

    def _answers(
        self, works: dict[Reach, Work], job: Callable[[Reach], Job] | None, tally: Tally
    ) -> Iterator[tuple[Reach, Answer | str]]:
        """The largest start first, so that no core waits long at the end."""
        if self.stopped:
            raise Cancelled("Stopped before there was a design.")
        by_size = sorted(works, key=lambda reach: -sum(room.area_m2 for room in reach.group.rooms if room))
        orders = (self._order(reach, works[reach], job) for reach in by_size)
        with self.stages.timed("search" if any(work.shelf for work in works.values()) else "check"):
            for order, answer in self._dispatcher.answers(orders, lambda _: tally.part()):
                yield order.tag, answer

    def _order(self, reach: Reach, work: Work, job: Callable[[Reach], Job] | None) -> Order:
        """Jobs are too large to keep, but the key of each room's own is kept."""
        if not job and reach in self._keys:
            return Order(reach, work, self._keys[reach], lambda: self.job(reach))
        made = (job or self.job)(reach)
        if not job:
            self._keys[reach] = made.key
        return Order(reach, work, made.key, lambda: made)

    def _adopted(self, reach: Reach, result: Result) -> Result:
        """With the luminaires that were given as they were, and the rest in their rooms."""
        given = self.own(reach, self.given)
        for design in result.designs:
            design.luminaires = given + self.located(design.luminaires[len(given) :], reach)
        return result

    def _failed(self, reach: Reach, cause: str) -> Result:
        return unmeasured(self.brief, reach.group.areas, self.own(reach, self.given), cause)

    def _copy(self, result: Result, lead: Reach, twin: Reach) -> Result | None:
        given = self.own(twin, self.given)
        for move in (way.after(self._kin[lead][1][0]) for way in self._kin[twin][1]):
            if twins.can_copy(result, move, self.own(lead, self.given), given):
                return twins.copied(result, move, lead, twin, given)
        return None

    def _whole(self, groups: list[Group]) -> list[Group]:
        """One job for everything, where there is one thing to light and the model is little more than that."""
        lit = [group for group in groups if any(area.is_lit for area in group.areas)] or groups[:1]
        if len(lit) > 1 or self.division.kept or (self.brief.rooms and len(self.building.rooms) > 1):
            return []
        box, extent = Reach(self.building, lit[0], False).box, self.building.geometry.extent
        if box is not None and ((extent[0] < box[0] - _NEARBY_M) | (extent[1] > box[1] + _NEARBY_M)).any():
            return []
        areas = sorted((area for group in groups for area in group.areas), key=lambda area: area.number)
        return [Group(areas, lit[0].carriers)]
