"""A request: a job and what to do with it, as plain data that any process or machine can carry out."""

import gc
from contextlib import suppress
from dataclasses import dataclass, fields, replace
from functools import cached_property, lru_cache
from typing import Literal

import numpy as np

from ... import cache
from ...arrays import Array
from ...building.air import Surveyed
from ...building.room import Room
from ...daylight.weather import Weather
from ...daylight.year import Site
from ...design.brief import Mount
from ...design.marks.areas import CalculationArea, Face, MountingSurface
from ...design.packing import pack, unpack
from ...design.products.chosen import Chosen
from ...design.result import Result
from ...design.schemes.scheme import Layer, Scheme
from ...design.standards.requirements import KINDS
from ...errors import InputError
from ...geometry.sheets import Sheet
from ...photometry.product import Product
from ...progress import Progress
from ...transport.quality import Quality
from ..room.choice import Choice
from ..room.daylight import JobDaylight, daylight_job
from ..room.design import ON_CPU, Device, Estimate, Tries, calculate_job, design_job, estimate_job
from ..room.one_for_one import replace_job
from ..stages import Stages
from .interiors import keep_facing
from .job import Job

Answer = Result | Estimate | JobDaylight

_PARTS = (
    Job,
    CalculationArea,
    MountingSurface,
    Sheet,
    Surveyed,
    Quality,
    Choice,
    Chosen,
    Site,
    Weather,
    JobDaylight,
    Scheme,
    Layer,
    *KINDS,
)


@dataclass(frozen=True, eq=False)
class PackedChoice:
    """Products that are packed once, however many requests take them along, and unpacked once in each process."""

    choice: Choice

    @cached_property
    def key(self) -> str:
        choice = self.choice
        names = [field.name for field in fields(Product) if field.type is not Array]
        known = [(one.lumens, *(_in_order(getattr(one, name)) for name in names)) for one in choice.products]
        return cache.digest(
            choice.key, known, choice.preferred, [choice.prices.get(one.file) for one in choice.products]
        )

    @cached_property
    def packed(self) -> bytes:
        return pack((self.choice,), _PARTS)


@dataclass(frozen=True, eq=False)
class Work:
    task: Literal["estimate", "design", "calculate", "daylight"]
    products: PackedChoice | None = None
    closest: bool = True  # if no design meets the limits, look for the closest
    rows: tuple[int, int] | None = None  # that its array must have, to be like another room's
    searched: bool = False  # what is calculated was searched for, so it must hold on the fine grid
    preferred: tuple[tuple[str, ...], ...] = ()  # sets of files for the general layer, each tried if the last fails

    @property
    def settings(self) -> tuple[object, ...]:
        return self.closest, self.rows, self.searched, self.preferred

    def key(self, job_key: str, on_gpu: bool) -> str:
        products = self.products and self.products.key
        return cache.digest(cache.engine_key(), job_key, self.task, products, self.settings, on_gpu)


def carry_out(
    work: Work, job: Job, stages: Stages | None = None, device: Device = ON_CPU, alone: bool = False
) -> Answer:
    stages = stages or Stages(Progress())
    if work.task == "estimate" and work.products:
        return estimate_job(job, work.products.choice, stages, device)
    if work.task == "daylight":
        return daylight_job(job, stages)
    if work.products and job.seats:
        result = replace_job(job, work.products.choice, stages, device)
    elif work.products:
        result = _first_to_pass(work, work.products.choice, job, stages, device, alone)
    else:
        result = calculate_job(job, stages, device, work.searched)
    if not alone:  # a building goes by its estimates' reasons, and those for a catalogue take long to pack
        result.left_out = []
    if job.interior_only and all(rooms := [area.room for area in job.areas]):
        keep_facing(result, list(filter(None, dict.fromkeys(rooms))), job.beside)
    return result


def _first_to_pass(work: Work, choice: Choice, job: Job, stages: Stages, device: Device, alone: bool) -> Result:
    """Or else the closest with the first products. It is all one request, so a hard room keeps no core waiting."""
    local = {file for surface in job.mount_surfaces for file in surface.chosen.local.values()}
    first, *others = [choice.preferring(files, local) for files in work.preferred] or [choice]
    tries = Tries(job, stages, device)
    for one in (first, *others) if others else ():
        with suppress(InputError):  # none of these can be fixed here
            result = design_job(tries, one, alone, False, work.rows)
            if result.best.feasible or result.stopped:
                return result
            if result.cut_short:
                break
        gc.collect()  # or the large arrays of every search would add up
    return design_job(tries, first, alone, work.closest, work.rows)


def packed(work: Work, job: Job) -> tuple[bytes, bytes]:
    """A request as bytes from which nothing is ever run."""
    return pack((job, work.task, *work.settings), _PARTS), work.products.packed if work.products else b""


def carry_out_packed(request: bytes, products: bytes) -> bytes:
    """What executors are given to run."""
    job, task, *settings = unpack(request, _PARTS)
    work = Work(task, _unpacked_choice(products) if products else None, *settings)
    return _packed_answer(carry_out(work, _rejoined(job)))


def unpacked_answer(data: bytes) -> Answer:
    answer = unpack(data, _PARTS)
    return Estimate(*answer) if isinstance(answer, tuple) else answer


def remember(key: str, answer: Answer) -> None:
    """Unless the clock had a say in it."""
    if not isinstance(answer, Result) or not (answer.stopped or answer.cut_short):
        cache.store("job", key, {"answer": np.frombuffer(_packed_answer(answer), np.uint8)})


def recalled(key: str) -> Answer | None:
    known = cache.stored("job", key)
    return None if known is None else unpacked_answer(known["answer"].tobytes())


def _in_order(value: object) -> object:
    """A set's order differs from process to process."""
    return sorted(value) if isinstance(value, frozenset) else value


def _packed_answer(answer: Answer) -> bytes:
    return pack(answer, _PARTS)


@lru_cache(maxsize=8)
def _unpacked_choice(data: bytes) -> PackedChoice:
    return PackedChoice(unpack(data, _PARTS)[0])


def _rejoined(job: Job) -> Job:
    """Areas and mounting surfaces that shared a room or a mount before they were packed do so again."""
    rooms: dict[str, Room] = {}
    mounts: dict[Mount, Mount] = {}

    def shared(room: Room | None) -> Room | None:
        return room and rooms.setdefault(room.name, room)

    areas = [replace(one, room=shared(one.room), faces=tuple(Face(*face) for face in one.faces)) for one in job.areas]
    mount_surfaces = [
        replace(one, room=shared(one.room), mount=mounts.setdefault(one.mount, one.mount)) for one in job.mount_surfaces
    ]
    return replace(
        job, areas=areas, mount_surfaces=mount_surfaces, beside=[rooms.get(one.name, one) for one in job.beside]
    )
