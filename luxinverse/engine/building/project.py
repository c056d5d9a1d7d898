"""A brief in a building: its jobs, and the running of each once, with its repeats copied."""

import copy
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from contextlib import ExitStack
from dataclasses import replace
from functools import cached_property
from typing import Self

import numpy as np

from ...arrays import Array
from ...building.building import Building
from ...building.finder import Place
from ...building.room import Room
from ...daylight.epw import read_weather
from ...daylight.weather import hours_within
from ...daylight.year import Site
from ...design.brief import Brief, Goal, Luminaire, RoomRule
from ...design.controls.use import Use
from ...design.finding import Finding
from ...design.result import Result
from ...errors import Cancelled, InputError
from ...geometry.model import Model
from ...language import phrase
from ..jobs.dispatch import Dispatcher, Request
from ..jobs.job import Job
from ..jobs.requests import Answer, Work, carry_out
from ..room.daylight import JobDaylight
from ..room.design import Device, Estimate, unmeasured
from ..stages import Span, Stages, Tally
from . import typical
from .cutout import Cutout
from .division import Division, divide
from .suites import Suite
from .survey import floors_left_out

_NEARBY_M = 8.0  # a model that ends within this of its one lit room is taken whole
_HOURS_STEP = 50  # so that a small edit seldom changes the price of a watt, which is part of every job

Results = dict[Cutout, Result]


class Project:
    def __init__(
        self,
        model: Model,
        brief: Brief,
        searching: bool,
        stages: Stages,
        device: Device,
        executor: Executor | None,
        *,
        ahead: bool = False,
    ) -> None:
        """`ahead` is for one that will be entered: idle cores may start on what it will need."""
        self.asked, self.stages, self.device = brief, stages, device
        self.hours_per_year: float | None = None  # in place of the brief's, once the daylight is known
        asked = brief.daylight
        weather = read_weather(asked.weather) if asked and asked.weather else None
        self._dispatcher, self._beside = Dispatcher(stages, device, executor), ThreadPoolExecutor(1)
        self._uncovered: Future[list[Place]] | None = None
        self.division = division = self._divided(model, searching, ahead)
        self.building = building = division.building
        whole = self._whole(division.suites)
        self.cutouts = [Cutout(building, suite, bool(whole)) for suite in whole or division.suites]
        self.rooms = {room for cutout in self.cutouts for room in cutout.suite.rooms}
        kept = {room.name for room in division.kept}
        self.given = [
            replace(one, locked=True) if searching and one.room not in kept else one
            for one in self.located(list(brief.luminaires))
        ]
        self.site: Site | None = None
        if asked:
            around = None if whole else replace(building.model, objects={}, groups={}, spaces=[], warnings=[])
            self.site = Site(around, model.north if asked.north is None else asked.north, asked.ground, weather)
        # For the least cost, a building's rooms share a price for the watt, so that repeats stay alike.
        aim = brief.goal.aim
        by_day = aim.counts_the_year and (len(self.cutouts) == 1 or not aim.counts_prices)
        self._designs_by_day = bool(searching and weather and by_day)
        self.stopped = False
        self._keys: dict[Cutout, str] = {}
        self._lights_every_space = bool(searching and model.spaces and not brief.zones and division.asks_for_all)

    def _divided(self, model: Model, searching: bool, ahead: bool) -> Division:
        """Where the rooms are all to be lit as they are found, what follows is known before the brief is divided."""
        is_foreseen = bool(
            ahead and searching and model.spaces and not self.asked.zones and self.asked.rooms == (RoomRule(),)
        )

        def on_rooms(building: Building) -> None:
            self._uncovered = building.uncovered(self._beside) if is_foreseen else None

        with ExitStack() as on_failure, self.stages.timed("precompute"):
            on_failure.push(self)
            self.stages.begin("Finding the rooms", 0.02)
            self._dispatcher.expect(len(model.spaces) if is_foreseen else 0)
            division = divide(model, self.asked, searching, on_rooms)
            on_failure.pop_all()
        return division

    def __enter__(self) -> Self:
        """No job needs to know of the floor that the spaces leave, so it is sought while they run."""
        if self._lights_every_space and not self._uncovered:
            self._uncovered = self.building.uncovered(self._beside)
        return self

    def __exit__(self, *_: object) -> None:
        self._dispatcher.close()
        self._beside.shutdown()

    @property
    def findings(self) -> list[Finding]:
        """Those that belong to no job."""
        lead = phrase("No space covers this floor, so it is neither lit nor judged")
        uncovered = self._uncovered.result() if self._uncovered else []
        return [
            *self.division.findings,
            *self._dispatcher.findings,
            *floors_left_out(self.building, "not_judged", lead, uncovered),
        ]

    @property
    def brief(self) -> Brief:
        return self._priced_for(None)

    @cached_property
    def _mean_share(self) -> float:
        assert self.use
        return self.use.mean_share(self.rooms)

    @cached_property
    def use(self) -> Use | None:
        """Where the brief has controls."""
        if not (asked := self.asked.energy_asked):
            return None
        areas = [area for cutout in self.cutouts for area in cutout.suite.areas if area.room]
        presets = {area.room: area.zone.preset for area in reversed(areas) if area.zone.preset}
        rooms = dict.fromkeys([*self.building.rooms, *(area.room for area in areas if area.room)])
        is_day = None
        if self.site and self.site.weather:
            is_day = np.isin(np.arange(len(self.site.weather.direct)), self.site.skies.hours)
        return Use(self.asked, asked, [replace(one, preset=presets.get(one, one.preset)) for one in rooms], is_day)

    @property
    def hours_of_use(self) -> Array:
        """The share of each hour of the weather's year."""
        if self.use and self.use.hours.each is not None:
            return self.use.hours.each
        assert self.asked.daylight and self.site and self.site.weather
        return hours_within(*self.asked.daylight.hours, len(self.site.weather.direct))

    def _priced_for(self, rooms: Iterable[Room | None] | None) -> Brief:
        """With the hours at full power that a watt in these rooms, or else in all, is to be priced by."""
        goal, hours = self.asked.goal, self.hours_per_year
        if self.use and goal.aim.counts_prices:
            hours = (hours or self.use.hours.total) * (
                self._mean_share if rooms is None else self.use.mean_share(rooms)
            )
            hours = float(_HOURS_STEP * np.ceil(round(hours / _HOURS_STEP, 6)))
        return replace(self.asked, goal=replace(goal, hours_per_year=hours)) if hours else self.asked

    def aiming_at(self, goal: Goal, given: list[Luminaire]) -> Self:
        """The same jobs for another goal, to be run while this project is open."""
        other = copy.copy(self)
        other.asked, other.given, other._keys = replace(self.asked, goal=goal), given, {}
        other._designs_by_day &= goal.aim.counts_the_year
        return other

    def is_kept(self, cutout: Cutout) -> bool:
        """Whether its luminaires are to stay as they are."""
        return any(area.room in self.division.kept for area in cutout.suite.areas)

    def located(self, luminaires: list[Luminaire], cutout: Cutout | None = None) -> list[Luminaire]:
        """Each with the name of its room. Those that were added for a job belong to its rooms."""
        building, places = self.building, np.reshape([one.position for one in luminaires], (-1, 3))
        own = [room for one in ([cutout] if cutout else self.cutouts) for room in one.suite.rooms if room]
        lit = [area.room for area in cutout.suite.areas if area.room and area.is_lit] if cutout else []
        if not luminaires or (cutout and len(set(lit)) == 1 and not cutout.whole):
            return [replace(one, room=lit[0].name) for one in luminaires]
        rooms = building.rooms_at(places, list(dict.fromkeys(own if cutout else [*building.rooms, *own])))
        if not cutout:  # one that hangs above a gallery's void may say that it is for the room below
            named = {room.name: room for room in building.rooms}
            rooms = [named.get(one.room, room) for one, room in zip(luminaires, rooms, strict=True)]
        return [replace(one, room=room.name if room else "") for one, room in zip(luminaires, rooms, strict=True)]

    def own(self, cutout: Cutout, luminaires: list[Luminaire]) -> list[Luminaire]:
        names = {room.name for room in cutout.suite.rooms if room}
        return [one for one in luminaires if cutout.whole or one.room in names]

    def added(self, cutout: Cutout, result: Result, number: int = 0) -> list[Luminaire]:
        return result.designs[number].luminaires[len(self.own(cutout, self.given)) :]

    def luminaires(self, results: Results, number: int = 0) -> list[Luminaire]:
        """Those given, then those added, of one of the designs."""
        return self.given + [one for cutout, result in results.items() for one in self.added(cutout, result, number)]

    def job(self, cutout: Cutout) -> Job:
        job = cutout.job(self._priced_for(cutout.suite.rooms), self.own(cutout, self.given))
        return self._by_day(cutout, job) if self._designs_by_day else job

    def daylight(self, own: Mapping[Cutout, Sequence[Luminaire]], span: Span) -> dict[Cutout, JobDaylight | str]:
        """Of each job with these luminaires, or why there is none."""
        tally, found = Tally(self.stages, span, sum(len(cutout.suite.rooms) for cutout in own)), {}

        def job(cutout: Cutout) -> Job:
            return self._by_day(cutout, cutout.job(self.brief, list(own[cutout])))

        for cutout, answer in self._answers(dict.fromkeys(own, Work("daylight")), job, tally):
            assert isinstance(answer, JobDaylight | str)
            if isinstance(answer, str) and len(self.cutouts) == 1:
                raise InputError(answer)
            found[cutout] = answer
            tally.count(len(cutout.suite.rooms))
        return found

    def alone(self, work: Work) -> Results:
        """Where there is one job, it has this process, the GPU and the whole progress bar."""
        (cutout,) = self.cutouts
        result = carry_out(work, self.job(cutout), self.stages, self.device, alone=True)
        assert isinstance(result, Result)
        self.stopped = result.stopped
        return {cutout: self._adopted(cutout, result)}

    def estimates(self, cutouts: list[Cutout], work: Work, span: Span) -> dict[Cutout, Estimate]:
        """Of the jobs that have one. Rooms of one size and use share an estimate, however they are furnished."""
        alike: dict[object, Cutout] = {}
        firsts = {
            cutout: cutout
            if self.own(cutout, self.given)
            else alike.setdefault(typical.build_of(cutout) or cutout, cutout)
            for cutout in cutouts
        }
        distinct = dict.fromkeys(firsts.values(), work)
        tally = Tally(self.stages, span, len(distinct))
        found = {}
        for cutout, answer in self._answers(distinct, None, tally):
            found[cutout] = answer
            tally.count(1)
        return {cutout: estimate for cutout in cutouts if isinstance(estimate := found[firsts[cutout]], Estimate)}

    def run(
        self, works: dict[Cutout, Work], span: Span, job: Callable[[Cutout], Job] | None = None, tell: bool = False
    ) -> Results:
        """Do each job's work. Repeats are copied, unless `job` makes the jobs. `tell` reports each room."""
        results: Results = {}
        tally, waiting = Tally(self.stages, span, sum(len(cutout.suite.rooms) for cutout in works)), dict(works)

        def finish(cutout: Cutout, result: Result) -> None:
            results[cutout] = result
            del waiting[cutout]
            tally.count(len(cutout.suite.rooms))
            final = tell and (result.best.feasible or works[cutout].closest)
            for name in dict.fromkeys(zone.room for zone in result.best.zones if zone.room) if final else ():
                luminaires = [one for one in result.best.luminaires if one.room == name]
                self.stages.room_finished(name, bool(result.best.verdict(name)), luminaires)

        try:
            for turn in range(3):  # the first of each kind, then of those that could not be copied, then the rest
                kinds = {
                    cutout: cutout if job or turn == 2 or self._designs_by_day else (self._kin[cutout][0], work)
                    for cutout, work in waiting.items()
                }
                of_kind: dict[object, list[Cutout]] = {}
                for cutout, kind in kinds.items():
                    of_kind.setdefault(kind, []).append(cutout)
                firsts = {kind: of_kind[kind][0] for kind in reversed(kinds.values())}
                for first, answer in self._answers({one: works[one] for one in firsts.values()}, job, tally):
                    finish(
                        first,
                        self._adopted(first, answer)
                        if isinstance(answer, Result)
                        else self._failed(first, str(answer)),
                    )
                    for repeat in of_kind[kinds[first]][1:]:
                        if copied := self._copy(results[first], first, repeat):
                            finish(repeat, copied)
        except Cancelled:
            self.stopped = True
        cause = phrase("The run was stopped before it had a design.")
        return {cutout: results.get(cutout) or self._failed(cutout, cause) for cutout in works}

    def run_shared(
        self, own: dict[Cutout, list[Luminaire]], everyone: list[Luminaire], span: Span, searched: bool
    ) -> Results:
        """Those of some jobs that other rooms' luminaires shine into, calculated with these on as well."""
        shared = {cutout: borrowed for cutout in own if not cutout.whole and (borrowed := cutout.borrowed(everyone))}
        works = dict.fromkeys(shared, Work("calculate", searched=searched))
        results = self.run(works, span, lambda cutout: cutout.job(self.brief, own[cutout], shared[cutout]))
        for cutout, result in results.items():
            result.best.luminaires = own[cutout]
        return results

    def _by_day(self, cutout: Cutout, job: Job) -> Job:
        asked = self.brief.daylight and replace(self.brief.daylight, weather=None)  # its path is no part of the key
        if asked and (use := self.use) and use.hours.each is not None:
            rooms = list(filter(None, cutout.suite.rooms))
            job = replace(job, use=use.hours.each * use.mean_share(rooms))
            if rooms and all(use.rooms[room.name].scheme.daylight_control == "none" for room in rooms):
                asked = replace(asked, control="none")
        # Daylight comes in by way of sills and eaves, so the outside must be solved too.
        return replace(job, site=self.site, cut_out=False, brief=replace(job.brief, daylight=asked))

    @cached_property
    def _kin(self) -> typical.Kin:
        with self.stages.timed("precompute"):
            return typical.kin_of(self.cutouts)

    def _answers(
        self, works: dict[Cutout, Work], job: Callable[[Cutout], Job] | None, tally: Tally
    ) -> Iterator[tuple[Cutout, Answer | str]]:
        """The largest start first, so that no core waits long at the end."""
        if self.stopped:
            raise Cancelled("Stopped before there was a design.")
        by_size = sorted(works, key=lambda cutout: -_size_m2(cutout, works[cutout]))
        requests = (self._request(cutout, works[cutout], job) for cutout in by_size)
        with self.stages.timed("search" if any(work.products for work in works.values()) else "check"):
            for request, answer in self._dispatcher.answers(requests, lambda _: tally.part()):
                yield request.tag, answer

    def _request(self, cutout: Cutout, work: Work, job: Callable[[Cutout], Job] | None) -> Request:
        """Jobs are too large to keep, but the key of each room's own is kept."""
        if not job and cutout in self._keys:
            return Request(cutout, work, self._keys[cutout], lambda: self.job(cutout))
        made = (job or self.job)(cutout)
        if not job:
            self._keys[cutout] = made.key
        return Request(cutout, work, made.key, lambda: made)

    def _adopted(self, cutout: Cutout, result: Result) -> Result:
        """With the luminaires that were given as they were, and the rest in their rooms."""
        given = self.own(cutout, self.given)
        for design in result.designs:
            design.luminaires = given + self.located(design.luminaires[len(given) :], cutout)
        return result

    def _failed(self, cutout: Cutout, cause: str) -> Result:
        return unmeasured(self.brief, cutout.suite.areas, self.own(cutout, self.given), cause)

    def _copy(self, result: Result, first: Cutout, repeat: Cutout) -> Result | None:
        given = self.own(repeat, self.given)
        for move in (way.after(self._kin[first][1][0]) for way in self._kin[repeat][1]):
            if typical.can_copy(result, move, self.own(first, self.given), given):
                return typical.copied(result, move, first, repeat, given)
        return None

    def _whole(self, suites: list[Suite]) -> list[Suite]:
        """One job for everything, where there is one thing to light and the model is little more than that."""
        lit = [suite for suite in suites if any(area.is_lit for area in suite.areas)] or suites[:1]
        if len(lit) > 1 or self.division.kept or (self.asked.rooms and len(self.building.rooms) > 1):
            return []
        box, extent = Cutout(self.building, lit[0], False).box, self.building.geometry.extent
        if box is not None and ((extent[0] < box[0] - _NEARBY_M) | (extent[1] > box[1] + _NEARBY_M)).any():
            return []
        areas = sorted((area for suite in suites for area in suite.areas), key=lambda area: area.number)
        return [Suite(areas, lit[0].mount_surfaces)]


def _size_m2(cutout: Cutout, work: Work) -> float:
    """What its time goes by. A calculation has the luminaires of all the rooms in sight."""
    return cutout.seen_m2 if work.task == "calculate" else sum(room.area_m2 for room in cutout.suite.rooms if room)
